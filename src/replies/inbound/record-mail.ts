// Builds the records that the state keeps for an imported mail.
import { FIDELITY } from "../../archive/types.ts";
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import { truncate } from "../../util/text.ts";
import { type ReplyPart, type MailRecord, mailKey } from "../../state/records.ts";
import { isAcknowledgement } from "../acknowledgement.ts";
import { discussionKey, type PostedMailEntry } from "../records.ts";
import { type GivenInMail, withGivenTrailers } from "../trailers/given.ts";
import { shortenQuotes } from "./layout.ts";
import type { ReplyTarget } from "./reply-target.ts";
import type { CommentPart } from "./comment-parts.ts";
import type { PostedComments } from "./post.ts";
import type { Session } from "./session.ts";
import type { PendingMail } from "./threading.ts";

export interface PostedReply {
  reply: PendingMail;
  url: string;
  mail: IncomingMail;
  target: ReplyTarget;
  parts: readonly CommentPart[];
  posted: PostedComments;
  given: GivenInMail;
  /** Whether the author of the series wrote the mail. */
  byAuthor: boolean;
}

/** Limits that keep the records small. */
const KEPT = { quoteLines: 6, name: 200, characters: 20_000, mails: 500 };

/** The mail's text, shortened for storage. It is needed to match quotes in later replies. */
function partsOf({ parts, posted }: PostedReply): ReplyPart[] {
  const texts = parts.map(({ text }) => shortenQuotes(text, KEPT.quoteLines));
  const fits = texts.reduce((sum, { length }) => sum + length, 0) <= KEPT.characters;
  const maxLength = fits ? Infinity : Math.ceil(KEPT.characters / parts.length);
  return parts.map(({ index }, at) => ({
    text: truncate(texts[at] ?? "", maxLength),
    thread: posted.threads.get(index),
  }));
}

/** Makes a record known to this run, and stores it at the end unless one exists by then. */
function store({ known, changes }: Session, messageId: string, record: MailRecord): void {
  known.set(messageId, record);
  changes.push((transaction) =>
    transaction.change(mailKey(messageId), (stored) => stored ?? record),
  );
}

/**
 * Records a mail that is not posted. It inherits from its parent, so that its answers are found.
 */
export function recordSkippedMail(
  session: Session,
  { messageId }: PendingMail,
  ancestors: readonly MailRecord[],
) {
  const { pullRequestURL, originalCommit, issueCommentId, version, below, aside } =
    ancestors.at(-1) ?? {};
  const inherited = { pullRequestURL, originalCommit, issueCommentId, version, below, aside };
  store(session, messageId, { ...inherited, messageID: messageId });
}

/** Records a posted mail, and adds it and its trailers to the pull request's discussion. */
export function recordPostedMail(session: Session, postedReply: PostedReply): void {
  const { reply, url, mail, target, posted } = postedReply;
  const { messageId, ancestors, list } = reply;
  const { from, replyTo, recipients, subject, date } = mail;
  const { below, commit, version, aside } = target;
  // Subscribers know a wrapped mail by its alias, so an answer must name that too.
  const references = reply.aliasId ? [...ancestors, reply.aliasId] : ancestors;
  const threads = [...new Set(posted.threads.values())];
  const source = session.sources.find(({ id }) => id === reply.sourceId);
  const lacksRecipients = source?.fidelity === FIDELITY.rebuilt || undefined;
  const headers = { from, replyTo, recipients, lacksRecipients, subject, date: date || undefined };
  store(session, messageId, {
    messageID: messageId,
    pullRequestURL: url,
    originalCommit: commit,
    issueCommentId: threads[0],
    version,
    below,
    aside,
    reply: { ...headers, references, list, parts: partsOf(postedReply) },
  });

  const writer = {
    from: from.address,
    name: truncate(from.name, KEPT.name),
    byAuthor: postedReply.byAuthor || undefined,
    automatic: mail.isAutomatic || undefined,
    acknowledgement: isAcknowledgement(mail.text, [from, ...recipients]) || undefined,
  };
  const entry = { messageId, ...writer, version, threads, urls: posted.urls };
  addToDiscussion(session, url, entry, postedReply.given);
}

/** All mails for one pull request share one change, because each change rewrites the whole record. */
function addToDiscussion(
  session: Session,
  url: string,
  entry: PostedMailEntry,
  given: GivenInMail,
): void {
  const added = session.discussed.get(url) ?? [];
  added.push({ entry, given });
  if (session.discussed.has(url)) return;
  session.discussed.set(url, added);
  session.changes.push((transaction) =>
    transaction.change(discussionKey(url), (discussion) => {
      const mails = discussion?.mails ?? [];
      const stored = new Set(mails.map(({ messageId }) => messageId));
      const missing = added.filter((mail) => !stored.has(mail.entry.messageId));
      if (!missing.length) return discussion;
      return {
        ...withGivenTrailers(
          discussion,
          missing.map((mail) => mail.given),
        ),
        mails: [...mails, ...missing.map((mail) => mail.entry)].slice(-KEPT.mails),
      };
    }),
  );
}
