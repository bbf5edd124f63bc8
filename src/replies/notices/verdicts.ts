// Turns the notices of a run into verdicts, and tells each author about the new ones.
//
// A verdict is stored whether or not its comment could be posted. A later run then posts it from
// the record, and does not need the notice again.
import { listName } from "../../config/routes.ts";
import { processEach } from "../../run/job.ts";
import { isCurrentVerdict, stillHeld, type Verdict, verdictsKey } from "../../series/verdicts.ts";
import type { RawNotice } from "../../archive/types.ts";
import { commentKey } from "../inbound/comment-keys.ts";
import { postToAuthor, type Session } from "../inbound/session.ts";
import type { SourceResult } from "../inbound/sources.ts";
import { addArrivals, addVerdicts, isSameVerdict } from "./match.ts";
import { verdictComment, type VerdictGroup } from "./messages.ts";

/** How many verdicts the record keeps. */
const MAX_VERDICTS = 2000;

async function readNotices(
  { context }: Session,
  known: readonly Verdict[],
  rawNotices: readonly RawNotice[],
  arrived: ReadonlySet<string>,
): Promise<Verdict[]> {
  // These are imported only when needed, because they load the mail parser and the outbox.
  const { parseNotice } = await import("./parse.ts");
  const { readSentMails } = await import("./sent-mails.ts");
  const notices = [];
  for (const raw of rawNotices) notices.push(await parseNotice(raw));
  const mails = await readSentMails(context, { withReplies: true });
  return addVerdicts(known, notices, mails, arrived);
}

/** Groups the verdicts by comment, and returns the groups that have news for the author. */
function untoldGroups(verdicts: readonly Verdict[], waiting: ReadonlySet<string>): VerdictGroup[] {
  const groups = new Map<string, VerdictGroup>();
  for (const verdict of verdicts) {
    const key = `${verdict.kind} ${verdict.sendId}`;
    const earlier = groups.get(key);
    groups.set(key, earlier ? [...earlier, verdict] : [verdict]);
  }
  return [...groups.values()]
    .filter((group) => group.some(({ told }) => !told))
    .filter(([{ kind, sendId }]) => kind !== "arrived" || !waiting.has(sendId));
}

/** Posts the news, queues the change of the record, and returns all current verdicts. */
async function updateVerdicts(
  session: Session,
  notices: readonly RawNotice[],
  arrived: ReadonlySet<string>,
): Promise<Verdict[]> {
  const { context, lists, changes } = session;
  const stored = (await context.state.get(verdictsKey))?.verdicts ?? [];
  const known = stored.filter(isCurrentVerdict);
  const withNotices = notices.length ? await readNotices(session, known, notices, arrived) : known;
  const verdicts = addArrivals(withNotices, arrived).filter(isCurrentVerdict);
  const waiting = new Set(stillHeld(verdicts).map(({ sendId }) => sendId));

  const told = new Set<Verdict>();
  await processEach(
    context,
    untoldGroups(verdicts, waiting),
    ([{ url }]) => url,
    async (group) => {
      const [{ url, kind, sendId, list }] = group;
      const name = listName(lists.get(list) ?? { address: list });
      // A list sends one notice for each mail. Those of a later run are added to the same comment.
      const isPosted = await postToAuthor(session, url, commentKey(kind, sendId), (login) =>
        verdictComment(login, name, group, waiting.has(sendId)),
      );
      if (isPosted) context.report.count("notices");
      for (const verdict of group) told.add(verdict);
    },
  );

  const changed = verdicts
    .filter((verdict) => !known.includes(verdict) || (told.has(verdict) && !verdict.told))
    .map((verdict): Verdict => (told.has(verdict) ? { ...verdict, told: true } : verdict));
  if (!changed.length) return verdicts;
  changes.push((transaction) =>
    transaction.change(verdictsKey, (record) => {
      const others = (record?.verdicts ?? []).filter(
        (verdict) =>
          isCurrentVerdict(verdict) && !changed.some((one) => isSameVerdict(one, verdict)),
      );
      return { ...record, verdicts: [...others, ...changed].slice(-MAX_VERDICTS) };
    }),
  );
  return verdicts;
}

/**
 * Handles the notices that the sources have found, and returns all current verdicts. If that fails,
 * it returns undefined and takes back those sources' cursors, so that no notice is lost.
 */
export async function checkNotices(
  session: Session,
  results: readonly SourceResult[],
  arrived: ReadonlySet<string>,
): Promise<Verdict[] | undefined> {
  const notices = results.flatMap((result) => result.notices ?? []);
  try {
    return await updateVerdicts(session, notices, arrived);
  } catch (error) {
    session.context.report.fail(error, "The list's notices");
    for (const result of results) if (result.notices?.length) result.cursor = undefined;
    return undefined;
  }
}
