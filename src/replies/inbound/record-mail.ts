// What a mirrored mail leaves in the state.
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import { truncate } from "../../util/text.ts";
import { discussionKey, type Part, type ThreadMail, threadMailKey } from "../records.ts";
import { collectTrailers } from "../trailers/parse.ts";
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
  origin: ReplyTarget;
  pieces: readonly CommentPart[];
  shown: PostedComments;
}

const KEPT = { quoteLines: 6, characters: 20_000, mails: 500, trailers: 1000, trailersAMail: 20 };

function partsOf({ pieces, shown }: PostedReply): Part[] {
  const texts = pieces.map(({ text }) => shortenQuotes(text, KEPT.quoteLines));
  const fits = texts.reduce((sum, { length }) => sum + length, 0) <= KEPT.characters;
  const share = fits ? Infinity : Math.ceil(KEPT.characters / pieces.length);
  return pieces.map(({ index }, at) => ({
    text: truncate(texts[at] ?? "", share),
    thread: shown.threads.get(index),
  }));
}

function store({ known, changes }: Session, messageId: string, record: ThreadMail): void {
  known.set(messageId, record);
  changes.push((transaction) =>
    transaction.change(threadMailKey(messageId), (stored) => stored ?? record),
  );
}

/** Records a mail that is not shown, so that answers to it find their way. */
export function recordSkippedMail(
  session: Session,
  { messageId }: PendingMail,
  above: readonly ThreadMail[],
) {
  store(session, messageId, { ...above.at(-1), messageID: messageId, reply: undefined });
}

export function recordPostedMail(session: Session, mirroring: PostedReply): void {
  const { reply, url, mail, origin, shown } = mirroring;
  const { messageId, ancestors, list } = reply;
  const { from, replyTo, recipients, subject, date } = mail;
  const { below, commit, version, aside } = origin;
  const threads = [...new Set(shown.threads.values())];
  const headers = { from, replyTo, recipients, subject, date: date || undefined };
  store(session, messageId, {
    messageID: messageId,
    pullRequestURL: url,
    originalCommit: commit,
    issueCommentId: threads[0],
    version,
    below,
    aside,
    reply: { ...headers, references: ancestors, list, parts: partsOf(mirroring) },
  });

  const entry = { messageId, from: from.address, threads, urls: shown.urls };
  const given = (aside ? [] : collectTrailers(mail.text))
    .slice(0, KEPT.trailersAMail)
    .map((trailer) => ({ trailer, messageId, below, commit, version }));
  session.changes.push((transaction) =>
    transaction.change(discussionKey(url), (discussion) => {
      const { mails = [], trailers = [] } = discussion ?? {};
      if (mails.some((other) => other.messageId === messageId)) return discussion;
      return {
        ...discussion,
        mails: [...mails, entry].slice(-KEPT.mails),
        trailers: [...trailers, ...given].slice(-KEPT.trailers),
      };
    }),
  );
}
