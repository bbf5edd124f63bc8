// What went to the list, as far as an answer or a trailer needs to know.
import { destinationOf } from "../config/routes.ts";
import { parseDescription } from "../description/index.ts";
import type { Commit } from "../git/commits.ts";
import { asLines } from "../git/git.ts";
import { isMissingRef } from "../git/transfer.ts";
import { ignoreStatus } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import { parseMailboxes } from "../mail/address.ts";
import type { Context } from "../run/context.ts";
import { listSpan, resolveCommitRange } from "../series/range.ts";
import { fetchSeries } from "../series/series.ts";
import {
  commitKey,
  lastSent,
  type PullRecord,
  pullKey,
  type SentVersion,
} from "../state/records.ts";

export type SentMail = SentVersion["mails"][number];

export interface SentPatch {
  mail: SentMail;
  commit: Commit;
  diff: string;
}

export const commitsOf = ({ mails }: SentVersion): string[] =>
  mails.flatMap(({ commit }) => commit ?? []);

/** Works out the last version from the few fields that the older program keeps. */
async function reconstruct(
  context: Context,
  pull: Pull,
  record: PullRecord,
): Promise<SentVersion | undefined> {
  const {
    baseCommit,
    headCommit: head,
    coverLetterMessageId: first,
    iteration: version = 1,
  } = record;
  if (!baseCommit || !head || !first) return undefined;
  const [span, commits] = await Promise.all([
    resolveCommitRange(pull.repo, baseCommit, head),
    ignoreStatus([404, 422], listSpan(pull.repo, baseCommit, head)).then((found) => found ?? []),
  ]);
  const ids = await Promise.all(commits.map(({ id }) => context.state.get(commitKey(id))));
  const isSingle = commits.length === 1;
  const tag = (index: number) => {
    const position = `${String(index).padStart(String(commits.length).length, "0")}/${commits.length}`;
    const words = [
      pull.draft && "RFC",
      "PATCH",
      version > 1 && `v${version}`,
      commits.length > 1 && position,
    ];
    return `[${words.filter(Boolean).join(" ")}]`;
  };
  const patches = commits.map(({ id, subject = "" }, index) => ({
    messageId: (isSingle ? undefined : ids[index]?.at(-1)) ?? first,
    subject: `${tag(index + 1)} ${subject}`,
    commit: id,
  }));
  const cover = { messageId: first, subject: `${tag(0)} ${pull.title}` };
  const { list, cc } = destinationOf(context.config, pull.base.branch, []);
  return {
    version,
    base: span?.base ?? baseCommit,
    head,
    sentAt: "",
    list: list.address,
    cc: [...parseDescription(pull.body).cc, ...parseMailboxes(cc.join(", ")).mailboxes],
    mails: isSingle ? patches : [cover, ...patches],
  };
}

/** Oldest first. Empty if the pull request was never submitted. */
export async function sentVersions(context: Context, pull: Pull): Promise<SentVersion[]> {
  const record = await context.state.get(pullKey(pull.url));
  const older = record && !lastSent(record) ? await reconstruct(context, pull, record) : undefined;
  return [...(record?.sent ?? []), ...(older ? [older] : [])];
}

/** Empty if GitHub no longer has the version's commits. */
export async function fetchPatches(
  context: Context,
  pull: Pull,
  version: SentVersion,
): Promise<SentPatch[]> {
  const { base, head, mails } = version;
  try {
    const { git, commits } = await fetchSeries(context, pull, {
      base,
      head,
      count: commitsOf(version).length,
    });
    const input = asLines(commits.map(({ id }) => id));
    const log = await git.text(["diff-tree", "--stdin", "--always", "-p", "-M"], { input });
    const diffs = log.split(/^[\da-f]{40}$/m).slice(1);
    return commits.flatMap((commit, index) => {
      const mail = mails.find((sent) => sent.commit === commit.id);
      return mail ? [{ mail, commit, diff: diffs[index] ?? "" }] : [];
    });
  } catch (error) {
    if (isMissingRef(error)) return [];
    throw error;
  }
}
