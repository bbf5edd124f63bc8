// Versions of a series that legacy GitGitGadget sent. It stores only a few fields of the last one.
import { destinationOf } from "../config/routes.ts";
import { parseDescription } from "../description/index.ts";
import { ignoreStatus } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import { parseMailboxes } from "../mail/address.ts";
import type { Context } from "../run/context.ts";
import { type CommitRange, listCommitsInRange, resolveCommitRange } from "../series/range.ts";
import { commitKey, type PullRecord, type SentVersion } from "../state/records.ts";

/**
 * Asks GitHub for the commits of the last version. Undefined if there is none, or they are gone.
 */
export async function resolveLegacyRange(
  pull: Pull,
  record: PullRecord | undefined,
): Promise<CommitRange | undefined> {
  if (!record?.headCommit) return undefined;
  const base = record.baseCommit ?? pull.base.branch;
  const range = await resolveCommitRange(pull.repo, base, record.headCommit);
  return range?.count ? range : undefined;
}

/** The start of a subject, such as "[PATCH v2 03/10]". The cover letter has index 0. */
function subjectPrefix(pull: Pull, version: number, index: number, total: number): string {
  const position = `${String(index).padStart(String(total).length, "0")}/${total}`;
  const words = [pull.draft && "RFC", "PATCH", version > 1 && `v${version}`, total > 1 && position];
  return `[${words.filter(Boolean).join(" ")}]`;
}

/** Rebuilds the details of the last version. Undefined if the record has too few fields. */
export async function reconstructLegacyVersion(
  context: Context,
  pull: Pull,
  record: PullRecord,
): Promise<SentVersion | undefined> {
  const { baseCommit, headCommit: head, coverLetterMessageId: firstId } = record;
  const version = record.iteration ?? 1;
  if (!baseCommit || !head || !firstId) return undefined;
  const [range, commits = []] = await Promise.all([
    resolveCommitRange(pull.repo, baseCommit, head),
    ignoreStatus([404, 422], listCommitsInRange(pull.repo, baseCommit, head)),
  ]);
  const ids = await Promise.all(commits.map(({ id }) => context.state.get(commitKey(id))));
  // A single patch has no cover letter, so it is the first mail itself.
  const isSingle = commits.length === 1;
  const prefix = (index: number) => subjectPrefix(pull, version, index, commits.length);
  const patches = commits.map(({ id, subject = "" }, index) => ({
    messageId: isSingle ? firstId : (ids[index]?.at(-1) ?? firstId),
    subject: `${prefix(index + 1)} ${subject}`,
    commit: id,
  }));
  const cover = { messageId: firstId, subject: `${prefix(0)} ${pull.title}` };
  const { list, cc } = destinationOf(context.config, pull.base.branch, []);
  return {
    version,
    base: range?.base ?? baseCommit,
    head,
    sentAt: "",
    list: list.address,
    cc: [...parseDescription(pull.body).cc, ...parseMailboxes(cc.join(", ")).mailboxes],
    mails: isSingle ? patches : [cover, ...patches],
  };
}
