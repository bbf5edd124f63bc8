// Writes a pull request's records again from the traces that its sends left on GitHub. This is the
// last resort when the state was deleted or set back, and no copy of it exists.
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { labelledVersion, submittedIdIn } from "../run/lost-state.ts";
import { resolveCommitRange } from "../series/range.ts";
import { firstMailsOf, lastVersion } from "../series/versions.ts";
import { mailKey, type PullRecord, pullKey, rootKey } from "../state/records.ts";
import type { Transaction } from "../state/transaction.ts";
import { abandonSend, isUnfinished, readEntries } from "./entries.ts";
import { recordVersion } from "./sent-version.ts";
import { findLaterTag, findSuccessAnswer } from "./state-behind.ts";

/** Reads the bot's answers to `/submit` and `/resend`, oldest first. */
async function readAnswers({ bot, comments }: Services, pull: Pull) {
  return (await comments.all(pull)).flatMap((comment) => {
    const id = bot.wrote(comment) && submittedIdIn(comment);
    if (!id) return [];
    const [, version = 1, again] = /^v(\d+) went (again)?/m.exec(comment.body) ?? [];
    const commit = /^git fetch \S+ ([\da-f]{40})$/m.exec(comment.body)?.[1];
    return { id, version: Number(version), resend: !!again, commit };
  });
}

/** Ends the unfinished sends that GitHub shows as finished, and records their versions. */
async function endFinishedSends(services: Services, transaction: Transaction, pull: Pull) {
  const comments = await services.comments.all(pull);
  for (const entry of (await readEntries(transaction, pull.url)).filter(isUnfinished)) {
    const { version } = entry;
    const isLabelled =
      version && !version.sent.resend && version.sent.version <= labelledVersion(pull.labels);
    if (!isLabelled && !findSuccessAnswer(services, comments, entry)) continue;
    if (version) await recordVersion(transaction, pull.url, version);
    await abandonSend(transaction, pull.url, entry);
  }
}

/** Returns the record with the newest version that GitHub shows, or undefined if it is up to date. */
async function withNewestVersion(
  services: Services,
  transaction: Transaction,
  pull: Pull,
): Promise<PullRecord | undefined> {
  const record = await transaction.get(pullKey(pull.url));
  const entries = await readEntries(transaction, pull.url);
  const answers = (await readAnswers(services, pull)).filter(({ resend }) => !resend);
  const started = entries.filter(isUnfinished).map(({ version }) => version?.sent.version ?? 0);
  const known = Math.max(lastVersion(record), ...started);
  const shown = Math.max(labelledVersion(pull.labels), ...answers.map(({ version }) => version));

  let tag;
  let next = await findLaterTag(services, pull, Math.max(known, shown - 1), entries);
  next ??= shown > known ? await findLaterTag(services, pull, shown, entries) : undefined;
  for (; next; next = await findLaterTag(services, pull, next.version, entries)) tag = next;
  const iteration = Math.max(shown, tag?.version ?? 0);
  if (iteration <= lastVersion(record)) return undefined;

  // If nothing shows which commits were sent, assume the current ones. They are then not sent again.
  const answer = answers.findLast(({ version }) => version === iteration);
  const head = tag?.commit ?? answer?.commit ?? pull.head.commit;
  const firstMails = [...new Set([...firstMailsOf(record), ...answers.map(({ id }) => id)])];
  return {
    ...record,
    pullRequestURL: pull.url,
    baseCommit: (await resolveCommitRange(pull.repo, pull.base.branch, head))?.base,
    baseLabel: pull.base.label,
    headCommit: head,
    headLabel: pull.head.label,
    iteration,
    latestTag: tag?.name,
    coverLetterMessageId: firstMails.at(-1),
    referencesMessageIds: firstMails.length > 1 ? firstMails.slice(0, -1) : undefined,
  };
}

/**
 * Stores what GitHub shows about the sends of these pull requests, in one change. Returns a line for
 * each pull request whose last version changed.
 */
export function rebuildRecords(services: Services, pulls: readonly Pull[]): Promise<string[]> {
  return services.state.update("rebuild the records from GitHub", async (transaction) => {
    const lines: string[] = [];
    const openPRs: Record<string, string> = {};
    await transaction.prefetch(pulls.map(({ url }) => pullKey(url)));
    for (const pull of pulls) {
      const { url } = pull;
      const before = lastVersion(await transaction.get(pullKey(url)));
      await endFinishedSends(services, transaction, pull);
      const rebuilt = await withNewestVersion(services, transaction, pull);
      if (rebuilt) transaction.set(pullKey(url), rebuilt);
      if (rebuilt?.coverLetterMessageId) openPRs[url] = rebuilt.coverLetterMessageId;
      for (const { id, version } of await readAnswers(services, pull)) {
        const mail = { messageID: id, pullRequestURL: url, version };
        await transaction.change(mailKey(id), (stored) => stored ?? mail);
      }
      const after = lastVersion(await transaction.get(pullKey(url)));
      if (after > before) lines.push(`${formatPullRef(pull)}: the last version is v${after}.`);
    }
    await transaction.change(rootKey, (root) => ({
      allowedUsers: [],
      ...root,
      openPRs: { ...root?.openPRs, ...openPRs },
    }));
    return lines;
  });
}
