// Learns from the list's copies of the bot's mails which Message-IDs the provider has given them.
import type { SourceMail } from "../../archive/types.ts";
import { isUnfinished, readEntries, storeEntry } from "../../outbox/entries.ts";
import { looksLike } from "../../outbox/own-mail.ts";
import {
  recordCopyId,
  recordReplacedId,
  replaceIdInComment,
  withReplacedId,
} from "../../outbox/replaced-ids.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { isReplyId, isSeriesId, ownIdOf } from "../../series/message-id.ts";
import { mailKey, pullKey } from "../../state/records.ts";
import type { Transaction } from "../../state/transaction.ts";
import { ExpectedError } from "../../util/errors.ts";
import { SECOND } from "../../util/time.ts";
import type { SentMail } from "../notices/match.ts";
import { readSentMails } from "../notices/sent-mails.ts";
import type { Session } from "./session.ts";

interface LearnedId {
  url: string;
  ownId: string;
  id: string;
  /** The ID that `id` replaces in the state. Absent if the list already has another copy. */
  replaces?: string;
}

interface KnownArrivals {
  /** The Message-IDs that were seen on the list. */
  arrived: readonly string[];
  /** The first Message-ID of each series whose mails were all seen there. */
  complete: readonly string[];
}

const localPartOf = (id: string) => id.slice(0, id.lastIndexOf("@"));

/** Finds the sent mail for a copy that does not name the bot's own Message-ID. */
function findSentMail(mail: SourceMail, sent: readonly SentMail[], taken: ReadonlySet<string>) {
  const series = sent.filter(({ messageId, list }) => isSeriesId(messageId) && list === mail.list);
  // Amazon SES names only the part before the "@", and the rest may have been guessed wrongly.
  const sameToken = series.find(
    ({ sentAs = "" }) => localPartOf(sentAs) === localPartOf(mail.messageId),
  );
  const similar = series.filter(({ messageId, sentAs, sendId, subject = "", time }) => {
    if (sentAs !== messageId || taken.has(messageId)) return false;
    // The mails of a send are dated one second apart, and the last one has the time of sending.
    const count = series.filter((other) => other.sendId === sendId).length;
    return looksLike(mail, { subject, time: time - count * SECOND });
  });
  return sameToken ?? similar.sort((a, b) => b.time - a.time)[0];
}

/** Finds the bot's own Message-ID for each mail, from its header or else by comparing it with sent mails. */
async function matchMails(
  { context }: Session,
  mails: readonly SourceMail[],
  { arrived, complete }: KnownArrivals,
): Promise<LearnedId[]> {
  await context.state.prefetch(mails.flatMap(({ originalId: id }) => (id ? mailKey(id) : [])));
  const sent = mails.every((mail) => mail.originalId)
    ? []
    : await readSentMails(context, { withReplies: false });
  const taken = new Set(arrived);
  const learned = new Map<string, LearnedId>();
  for (const mail of mails) {
    const id = mail.messageId;
    const ownId = mail.originalId ?? findSentMail(mail, sent, taken)?.messageId;
    if (learned.has(id) || !ownId || !(isSeriesId(ownId) || isReplyId(ownId))) continue;
    const {
      pullRequestURL: url,
      sentAs,
      reply,
    } = (await readOrSkip(context, mailKey(ownId))) ?? {};
    if (!url || reply) continue;
    // The first copy on the list keeps its place. Anyone can write the header that names our ID.
    const sends = (await readOrSkip(context, pullKey(url)))?.sent;
    const send = sends?.find((one) => one.mails.map(ownIdOf).includes(ownId));
    const hasArrived = taken.has(ownId) || complete.includes(ownIdOf(send?.mails[0]));
    const isFirst = sentAs ? localPartOf(sentAs) === localPartOf(id) : !hasArrived;
    learned.set(id, { url, ownId, id, replaces: isFirst ? (sentAs ?? ownId) : undefined });
    taken.add(ownId);
  }
  return [...learned.values()];
}

async function storeId({ context }: Session, transaction: Transaction, learned: LearnedId) {
  const { url, ownId, id, replaces } = learned;
  if (!replaces) return recordCopyId(transaction, ownId, id);
  await recordReplacedId(transaction, url, ownId, id);
  // The run that resumes an interrupted send then threads the remaining mails by the new ID.
  for (const entry of (await readEntries(transaction, url)).filter(isUnfinished)) {
    if (!entry.version?.sent.mails.map(ownIdOf).includes(ownId)) continue;
    const changes = withReplacedId(context.config, entry, ownId, id);
    await storeEntry(transaction, url, { ...entry, ...changes });
  }
}

/** Corrects the IDs and links in the bot's answers. A failure is only a warning. */
async function correctAnswers({ context, pulls }: Session, url: string, ids: readonly LearnedId[]) {
  const { bot, comments, config, report } = context;
  try {
    const pull = await pulls.get(url);
    if (typeof pull === "string") return;
    for (const comment of (await comments.all(pull)).filter((one) => bot.certainlyWrote(one))) {
      const body = ids.reduce(
        (text, { id, replaces = id }) => replaceIdInComment(config, text, replaces, id),
        comment.body,
      );
      if (body === comment.body) continue;
      await pull.repo.write(
        "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}",
        { comment_id: comment.id, body },
        { what: `correct the Message-ID in ${comment.url}`, onUnknownOutcome: "repeat" },
      );
    }
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(`The links to the mails of ${url} were not corrected: ${error.message}`);
  }
}

/**
 * Matches mails from the bot that have no record with the mails that it has sent, and stores their
 * IDs.
 */
export async function learnReplacedIds(
  session: Session,
  mails: readonly SourceMail[],
  arrivals: KnownArrivals,
): Promise<LearnedId[]> {
  const learned = await matchMails(session, mails, arrivals);
  if (!learned.length) return [];
  await session.context.state.update("note the provider's Message-IDs", async (transaction) => {
    await transaction.prefetch(learned.flatMap(({ ownId, id }) => [mailKey(ownId), mailKey(id)]));
    for (const one of learned) await storeId(session, transaction, one);
  });
  for (const url of new Set(learned.map((one) => one.url))) {
    await correctAnswers(
      session,
      url,
      learned.filter((one) => one.url === url),
    );
  }
  return learned;
}
