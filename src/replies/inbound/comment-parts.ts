// Decides which stretch of a reply is shown where. Pure.
import {
  type PullDiffs,
  placeInPull,
  splitReview,
  type CommentTarget,
} from "../inline-comments/index.ts";
import type { ThreadMail } from "../records.ts";

/** A stretch of a mail that goes to one place. */
export interface CommentPart {
  /** Its place in the mail, which stays the same from run to run. */
  index: number;
  /** With all that it quotes. */
  text: string;
  /** For a place that shows what is quoted. */
  brief: string;
  /** Absent for the conversation. */
  target?: Extract<CommentTarget<number>, { kind: "line" | "file" | "thread" }>;
}

export interface ReviewedPatch extends PullDiffs {
  message: string;
}

/** Stands for the conversation, where a thread is expected. No comment has this ID. */
const CONVERSATION = 0;
/** GitHub gives up on a review with very many comments. */
const MAX_PLACES = 100;

const joined = (...texts: string[]) => texts.filter(Boolean).join("\n\n");

function merge(first: CommentPart, second: CommentPart): CommentPart {
  const [text, brief] = [joined(first.text, second.text), joined(first.brief, second.brief)];
  return { ...first, text, brief, target: first.target ?? second.target };
}

/** Answers to one thread become one comment. */
function joinThreads(pieces: readonly CommentPart[]): CommentPart[] {
  const byPlace = new Map<string, CommentPart>();
  for (const piece of pieces) {
    const { target, index } = piece;
    const place = target?.kind === "thread" ? `thread ${target.thread}` : `piece ${index}`;
    const earlier = byPlace.get(place);
    byPlace.set(place, earlier ? merge(earlier, piece) : piece);
  }
  return [...byPlace.values()];
}

/** `above` are the mails above this one, the parent last. */
export function planCommentParts(
  text: string,
  above: readonly ThreadMail[],
  patch?: ReviewedPatch,
): CommentPart[] {
  const parent = above.at(-1);
  const whole = (thread: number | undefined): CommentPart[] => [
    { index: 0, text, brief: text, target: thread ? { kind: "thread", thread } : undefined },
  ];
  // Of a /reply, and of what the older program mirrored, only the thread is known.
  if (parent?.issueCommentId && !parent.reply) return whole(parent.issueCommentId);

  const earlier = above
    .flatMap(({ reply }) => reply?.parts ?? [])
    .map((part) => ({ text: part.text, thread: part.thread ?? CONVERSATION }));
  const remarks = splitReview(text, { diff: patch?.patch ?? [], message: patch?.message, earlier });
  let places = 0;
  const pieces = remarks.flatMap(
    ({ quote, excerpt, text: own, target: found }, index): CommentPart[] => {
      // Placing reads the whole diff.
      const target = patch && places < MAX_PLACES ? placeInPull(found, patch) : found;
      const isPlace =
        "path" in target || (target.kind === "thread" && target.thread !== CONVERSATION);
      const brief = joined(excerpt, own);
      const piece = { index, text: own ? joined(quote, own) : excerpt, brief };
      return brief
        ? [{ ...piece, target: isPlace && ++places <= MAX_PLACES ? target : undefined }]
        : [];
    },
  );
  if (!places) {
    const answersConversation = remarks.some(({ target }) => target.kind === "thread");
    return whole(answersConversation ? undefined : parent?.issueCommentId);
  }

  // A signature goes with the last words. So does a last quote, unless a review's head takes it.
  const isReview = pieces.some(({ target }) => target?.kind === "line");
  const isTail = ({ index }: CommentPart) =>
    !remarks[index]?.quote || !(isReview || remarks[index].text);
  const tail = pieces.splice(pieces.findLastIndex((piece) => !isTail(piece)));
  pieces.push(tail.reduce(merge));

  // With no review to head, a greeting is not worth a comment of its own.
  const [first, second, ...rest] = pieces;
  const isGreeting = first && second && !isReview && !remarks[first.index]?.quote;
  return joinThreads(isGreeting ? [merge(first, second), ...rest] : pieces);
}
