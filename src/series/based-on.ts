// Finds the commits of a pull request's series, given the `Based-On:` footers of its description.
import type { Footers } from "../description/fields.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { mailKey, pullKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { listCommitsInRange, resolveSeriesRange, type SeriesRange } from "./range.ts";

const trailersOf = (message: string) => message.trim().split("\n\n").at(-1)?.split("\n") ?? [];
const isLinkTo = (line: string, id: string) => /^Link: /i.test(line) && line.includes(`/${id}`);

/**
 * Whether a commit was applied from a mail: it has the `Message-ID:` trailer that `git am -m` adds,
 * or a `Link:` trailer to one of these mails.
 */
const wasAppliedFromMail = (message: string, messageIds: readonly string[]): boolean =>
  trailersOf(message).some(
    (line) => /^Message-ID: *\S+@/i.test(line) || messageIds.some((id) => isLinkTo(line, id)),
  );

/** Returns the head commit of the version that this mail is part of, if this mirror sent it. */
async function headOfOwnSeries({ state }: Context, id: string): Promise<string | undefined> {
  const mail = await state.get(mailKey(id));
  const record = mail?.pullRequestURL ? await state.get(pullKey(mail.pullRequestURL)) : undefined;
  const sent = record?.sent?.find(({ mails }) => mails.some(({ messageId }) => messageId === id));
  // Legacy GitGitGadget stores only the last version's first mail.
  return sent?.head ?? (record?.coverLetterMessageId === id ? record.headCommit : undefined);
}

/**
 * Counts the commits at the start of a series that were applied from mails. The last commit never
 * counts, because the series needs at least one patch.
 */
export const countAppliedCommits = (
  commits: readonly { message: string }[],
  messageIds: readonly string[],
): number =>
  Math.max(
    commits.findIndex(
      ({ message }, index) =>
        index === commits.length - 1 || !wasAppliedFromMail(message, messageIds),
    ),
    0,
  );

async function lastAppliedCommit(pull: Pull, range: SeriesRange, messageIds: readonly string[]) {
  const commits = await listCommitsInRange(pull.repo, range.base, range.head);
  return commits[countAppliedCommits(commits, messageIds) - 1]?.id;
}

/**
 * Finds the commits to send. For a Message-ID of a series that this mirror sent, the commits of that
 * series are left out. For any other, the bot has no commits to compare with, so it leaves out those
 * at the start of the branch that were applied from mails.
 */
export async function resolvePullRange(
  context: Context,
  pull: Pull,
  { basedOn, basedOnMails = [] }: Pick<Footers, "basedOn" | "basedOnMails">,
): Promise<SeriesRange> {
  const without = (name?: string, tip?: string) => resolveSeriesRange(context, pull, name, tip);
  let range = await without(basedOn);
  let mismatch: UserError | undefined;
  for (const id of basedOnMails) {
    const tip = await headOfOwnSeries(context, id);
    try {
      const rest = tip ? await without(`<${id}>`, tip) : range;
      if (rest.count < range.count) range = rest;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      mismatch ??= error;
    }
  }
  const applied = basedOnMails.length && (await lastAppliedCommit(pull, range, basedOnMails));
  if (applied) return without(`<${basedOnMails[0] ?? ""}>`, applied);
  // The branch has neither the commits of that series, nor copies that were applied from its mails.
  if (mismatch) throw mismatch;
  return range;
}
