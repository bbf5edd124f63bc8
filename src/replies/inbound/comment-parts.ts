// Splits a reply into parts, and decides where on the pull request each is posted. It does no I/O.
import {
  type InlineComment,
  type PullDiffs,
  placeInPull,
  splitReview,
  type CommentTarget,
} from "../inline-comments/index.ts";
import type { MailRecord } from "../../state/records.ts";

/** A part of a mail that is posted as one comment. */
export interface CommentPart {
  /**
   * The part's position in the mail. It is in the comment's key, so it must be the same in every
   * run.
   */
  index: number;
  /** The text with the whole quote that it answers. */
  text: string;
  /** The text with a shortened quote, for a review thread, where GitHub shows the context. */
  shortText: string;
  /** The bot's own remark below the text, in Markdown. */
  note?: string;
  /** The line, file or review thread. Absent if the part goes to the conversation. */
  target?: Extract<CommentTarget<number>, { kind: "line" | "file" | "thread" }>;
}

export interface ReviewedPatch extends PullDiffs {
  message: string;
}

/** The thread ID that stands for the conversation. No real comment has this ID. */
const CONVERSATION = 0;
/** The most inline comments for one mail. GitHub fails on a review with very many. */
const MAX_INLINE_COMMENTS = 100;

const joined = (...texts: string[]) => texts.filter(Boolean).join("\n\n");

function merge(first: CommentPart, second: CommentPart): CommentPart {
  const [text, shortText] = [
    joined(first.text, second.text),
    joined(first.shortText, second.shortText),
  ];
  return { ...first, text, shortText, target: first.target ?? second.target };
}

/** Merges the parts that answer the same review thread into one comment. */
function joinThreads(parts: readonly CommentPart[]): CommentPart[] {
  const byTarget = new Map<string, CommentPart>();
  for (const part of parts) {
    const { target, index } = part;
    const key = target?.kind === "thread" ? `thread ${target.thread}` : `part ${index}`;
    const earlier = byTarget.get(key);
    byTarget.set(key, earlier ? merge(earlier, part) : part);
  }
  return [...byTarget.values()];
}

/** Gives each section of the mail its line, file or thread, if it has one. Drops empty sections. */
function toParts(
  sections: readonly InlineComment<number>[],
  patch: ReviewedPatch | undefined,
): CommentPart[] {
  const parts: CommentPart[] = [];
  let inlineCount = 0;
  for (const [index, { quote, excerpt, text: ownText, target: quoted }] of sections.entries()) {
    const shortText = joined(excerpt, ownText);
    if (!shortText) continue;
    const part: CommentPart = {
      index,
      text: ownText ? joined(quote, ownText) : excerpt,
      shortText,
    };
    parts.push(part);
    if (inlineCount >= MAX_INLINE_COMMENTS) continue;
    const target = patch ? placeInPull(quoted, patch) : quoted;
    if ("path" in target || (target.kind === "thread" && target.thread !== CONVERSATION)) {
      part.target = target;
      inlineCount++;
    }
  }
  return parts;
}

/** Puts a note about the mail's trailers below the last part that has one. */
export function withTrailerNote(parts: readonly CommentPart[], note: string): CommentPart[] {
  const at = parts.findLastIndex(({ text }) => /^[^>\n]{0,20}by\b/im.test(text));
  const holder = parts.at(at);
  return parts.map((part) => (note && part === holder ? { ...part, note } : part));
}

/** Plans the comments for a mail. `ancestors` are the records of its ancestors, the parent last. */
export function planCommentParts(
  text: string,
  ancestors: readonly MailRecord[],
  patch?: ReviewedPatch,
): CommentPart[] {
  const parent = ancestors.at(-1);
  const asOneComment = (thread: number | undefined): CommentPart[] => [
    { index: 0, text, shortText: text, target: thread ? { kind: "thread", thread } : undefined },
  ];
  // The record of a `/reply`, or of a mail that legacy GitGitGadget posted, has no text to match
  // quotes against. So the whole answer goes to the parent's thread.
  if (parent?.issueCommentId && !parent.reply) return asOneComment(parent.issueCommentId);

  const earlier = ancestors
    .flatMap(({ reply }) => reply?.parts ?? [])
    .map((part) => ({ text: part.text, thread: part.thread ?? CONVERSATION }));
  const sections = splitReview(text, {
    diff: patch?.patch ?? [],
    message: patch?.message,
    earlier,
  });
  const parts = toParts(sections, patch);
  if (!parts.some(({ target }) => target)) {
    const answersConversation = sections.some(({ target }) => target.kind === "thread");
    return asOneComment(answersConversation ? undefined : parent?.issueCommentId);
  }

  // Closing text with no quote, such as a signature, is merged into the part before it. So is a
  // closing quote with no answer, unless there is a review, whose summary can show it.
  const isReview = parts.some(({ target }) => target?.kind === "line");
  const isClosing = ({ index }: CommentPart) =>
    !sections[index]?.quote || (!isReview && !sections[index].text);
  const lastParts = parts.splice(parts.findLastIndex((part) => !isClosing(part)));
  parts.push(lastParts.reduce(merge));

  // A greeting becomes the summary of a review. Without a review, it is merged into the next part.
  const [first, second, ...rest] = parts;
  const isGreeting = first && second && !isReview && !sections[first.index]?.quote;
  return joinThreads(isGreeting ? [merge(first, second), ...rest] : parts);
}
