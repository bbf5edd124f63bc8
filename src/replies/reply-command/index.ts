// Builds the mails that a `/reply` sends, together with its writer's other comments that belong
// with it. parent.ts chooses the mail that each comment answers (its "parent"), and mail.ts composes
// one mail for each parent. The caller sends them through the outbox.
import type { Account } from "../../github/accounts.ts";
import type { Pull } from "../../github/pulls.ts";
import type { OutgoingMail } from "../../mail/compose.ts";
import type { Context } from "../../run/context.ts";
import { identityOf } from "../../series/people.ts";
import type { Transaction } from "../../state/transaction.ts";
import { UserError } from "../../util/errors.ts";
import { paragraphs } from "../../util/markdown.ts";
import { hasMailSource } from "../has-source.ts";
import { discussionKey } from "../records.ts";
import type { BodySection } from "./body.ts";
import { type KnownMail, KnownMails } from "./known-mails.ts";
import { composeReply, describeParent, writerOf } from "./mail.ts";
import * as messages from "./messages.ts";
import {
  chooseParent,
  type ParentQuery,
  type ReviewThreadComment,
  SeveralParentsError,
} from "./parent.ts";
import { type ParsedReply, parseReply, withoutNotification, writeAnswer } from "./text.ts";

/** A comment whose text is to be sent. */
export interface ReplyComment {
  id: number;
  url: string;
  /** The key by which the outbox knows the comment. */
  key: string;
  createdAt: string;
  /** The comment's Markdown, without the command. */
  text: string;
  /** The comment's place in a review thread. Absent if it is in the pull request's conversation. */
  place?: ReviewThreadComment;
  /** The ID of the GitHub review whose summary this is, or to which it belongs. */
  review?: number;
}

export interface ReplyCommandInput<Comment extends ReplyComment> {
  pull: Pull;
  commenter: Account;
  comment: Comment;
  /** The commenter's other comments that wait to be sent, oldest first. */
  waiting: readonly Comment[];
  /** Returns the text of the last cover letter that was sent. */
  readCoverText: () => Promise<string>;
}

/** The mails to send, and the comment (`receipt`) to post once they have been sent. */
export interface PreparedReply<Comment> {
  mails: OutgoingMail[];
  receipt: string;
  /** Those of the waiting comments that the mails include. */
  included: Comment[];
  /** Stores the records of the mails. */
  record: (transaction: Transaction) => Promise<void>;
}

/** A comment with the mail that it answers. */
interface PlacedComment extends BodySection {
  comment: ReplyComment;
  parent: KnownMail;
  /** True if the comment has no text of its own. */
  isEmpty: boolean;
  /** True if nothing in the comment points to a mail. */
  isFallback?: boolean;
}

type SharedQuery = Pick<ParentQuery, "writer" | "readCoverText">;

/** How many answered mails a pull request's record remembers. */
const KEPT_ANSWERS = 1000;

const isSummary = ({ review, place }: ReplyComment) => !!review && !place;

/** Returns the question which of several mails a comment answers. */
function askWhichMail(
  mails: KnownMails,
  candidates: readonly KnownMail[],
  { blocks, isByMail }: ParsedReply,
): string {
  const optionFor = (mail: KnownMail) => ({
    pointer: `<${mail.messageId}>`,
    subject: describeParent(mails, mail).subject,
    writer: writerOf(mail),
    text: mail.text,
  });
  const cover = optionFor({ messageId: mails.last.mails[0]?.messageId ?? "", record: {} });
  const own = (isByMail ? withoutNotification(blocks, "") : blocks).map(({ text }) => text);
  return messages.whichMail(candidates.map(optionFor), cover, own.join("\n").trim());
}

/** Chooses a comment's parent, and reduces the comment to what goes into the mail. */
async function placeComment(
  mails: KnownMails,
  shared: SharedQuery,
  comment: ReplyComment,
  isInWholeReview: boolean,
): Promise<PlacedComment> {
  const { place, createdAt } = comment;
  const parsed = parseReply(comment.text, place?.lines);
  const mayBeEmpty = isInWholeReview && !place;
  if (!mayBeEmpty && !writeAnswer(parsed.blocks)) throw new UserError(messages.nothingToSay());
  const query = { ...shared, parsed, place, createdAt };
  const parent = await chooseParent(mails, query, isInWholeReview).catch((error: unknown) => {
    if (!(error instanceof SeveralParentsError)) throw error;
    throw new UserError(askWhichMail(mails, error.candidates, parsed));
  });
  const isLastCover = parent.messageId === mails.last.mails[0]?.messageId;
  const text = parent.text ?? (isLastCover ? await shared.readCoverText() : "");
  // If the comment's first word is a link or Message-ID that names the parent, it is not sent.
  const typed = parsed.blocks.map((block, index) =>
    parent.isPointedAt && !index ? { ...block, text: block.text.replace(/^\s*\S+ */, "") } : block,
  );
  const blocks = parsed.isByMail ? withoutNotification(typed, text) : typed;
  const { position, isHunk, isFallback } = parent;
  const isEmpty = !writeAnswer(blocks);
  if (parent.unquotedLine)
    blocks.unshift({ isQuote: false, text: messages.aboutLine(parent.unquotedLine) });
  return { comment, parent, blocks, text, position, isHunk, isFallback, isEmpty };
}

/**
 * Returns the comments that go out together with `first`: the rest of its review, and the answers
 * to other places in the same mails. A summary joins its review's mail if there is only one.
 */
function chooseCombined(first: PlacedComment, all: readonly PlacedComment[]): PlacedComment[] {
  const reviewsOf = (some: readonly PlacedComment[]) =>
    some.flatMap((one) => one.comment.review ?? []);
  const parentsOf = (some: readonly PlacedComment[]) =>
    some.filter(({ position }) => position !== undefined).map(({ parent }) => parent);
  // Each added comment can bring in another review or mail, so repeat until none is added.
  let chosen = [first];
  for (let count = 0; count < chosen.length;) {
    count = chosen.length;
    const [reviews, ids] = [reviewsOf(chosen), parentsOf(chosen).map(({ messageId }) => messageId)];
    chosen = all.filter(
      (one) =>
        one === first ||
        reviews.includes(one.comment.review ?? 0) ||
        (one.position !== undefined && ids.includes(one.parent.messageId)),
    );
  }
  return chosen.map((one) => {
    if (!one.isFallback || !isSummary(one.comment)) return one;
    const [parent, ...others] = parentsOf(
      chosen.filter(({ comment }) => comment.review === one.comment.review),
    );
    const isOnly = parent && others.every(({ messageId }) => messageId === parent.messageId);
    return isOnly ? { ...one, parent } : one;
  });
}

/** Groups the comments that have text by their parent, in the order of the series. */
function groupByParent(mails: KnownMails, chosen: readonly PlacedComment[]) {
  const order = mails.versions.flatMap((version) =>
    version.mails.map(({ messageId }) => messageId),
  );
  const groups = new Map<string, { parent: KnownMail; sections: PlacedComment[] }>();
  for (const one of chosen.filter(({ isEmpty }) => !isEmpty)) {
    const { parent } = one;
    const earlier = groups.get(parent.messageId)?.sections ?? [];
    groups.set(parent.messageId, { parent, sections: [...earlier, one] });
  }
  return [...groups.values()].sort(
    (a, b) => order.indexOf(a.parent.messageId) - order.indexOf(b.parent.messageId),
  );
}

/** Builds the mails for a `/reply`. Throws a `UserError` if they cannot be sent. */
export async function buildReply<Comment extends ReplyComment>(
  context: Context,
  { pull, commenter, comment, waiting, readCoverText }: ReplyCommandInput<Comment>,
): Promise<PreparedReply<Comment>> {
  const isByAuthor = pull.author?.id === commenter.id;
  const [mails, writer, otherAuthor] = await Promise.all([
    KnownMails.read(context, pull),
    identityOf(pull, commenter.login),
    pull.author && !isByAuthor ? identityOf(pull, pull.author.login) : undefined,
  ]);
  if (!writer) throw new UserError(messages.noAddress());
  const shared = { writer: { account: commenter, address: writer.address }, readCoverText };
  const comments = [comment, ...waiting];
  const place = (one: ReplyComment) => {
    const review = comments.filter((other) => one.review && other.review === one.review);
    return placeComment(mails, shared, one, review.length > 1 && review.some(isSummary));
  };
  const first = await place(comment);
  const placed: PlacedComment[] = [];
  const refusedReviews = new Set<number | undefined>();
  for (const other of waiting) {
    try {
      placed.push(await place(other));
    } catch (error) {
      // A review is sent whole or not at all. Any other comment gets its own answer later.
      const isInReview = isSummary(comment) && other.review === comment.review;
      if (!(error instanceof UserError) || isInReview) throw error;
      const hasSummary = waiting.some((one) => isSummary(one) && one.review === other.review);
      if (hasSummary) refusedReviews.add(other.review);
    }
  }

  const others = placed.filter((one) => !refusedReviews.has(one.comment.review));
  const chosen = chooseCombined(first, [first, ...others]);
  const groups = groupByParent(mails, chosen);
  if (!groups.length) throw new UserError(messages.nothingToSay());
  const people = { writer, author: isByAuthor ? writer : otherAuthor, isByAuthor };
  const replies = await Promise.all(
    groups.map(({ parent, sections }) => {
      const threads = sections.map((section) => section.comment.place?.thread);
      const commentId = sections[0]?.comment.id ?? comment.id;
      return composeReply(mails, { parent, sections, commentId, threads, ...people });
    }),
  );
  const hasSource = await hasMailSource(context, replies[0]?.confirmation.list.address ?? "");
  const answered = groups.map(({ parent }) => ({
    parent: parent.messageId,
    account: commenter.id,
    command: comment.key,
  }));
  return {
    mails: replies.map(({ mail }) => mail),
    receipt: paragraphs(
      ...replies.map(({ confirmation }) => messages.replied(confirmation)),
      chosen.length > 1 && messages.combined(chosen.map((one) => one.comment.url)),
      !hasSource && messages.listNotRead(),
    ),
    included: waiting.filter((other) => chosen.some((one) => one.comment === other)),
    async record(transaction) {
      for (const reply of replies) await reply.record(transaction);
      await transaction.change(discussionKey(pull.url), (discussion) => ({
        ...discussion,
        answered: [...(discussion?.answered ?? []), ...answered].slice(-KEPT_ANSWERS),
      }));
    },
  };
}
