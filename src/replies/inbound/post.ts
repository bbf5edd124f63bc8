// Puts the pieces of one mail on a pull request. Each text has a key, and each step first looks for
// what an earlier run has left, so the steps can be repeated from any point.
import type { Comments } from "../../github/comments.ts";
import type { PullRef } from "../../github/pulls.ts";
import type { Reviews } from "../../github/reviews.ts";
import { type LayoutBlock, layOut } from "./layout.ts";
import type { CommentPart } from "./comment-parts.ts";

export interface Posting {
  /** The start of each key. */
  key: string;
  /** The patch that the mail is about. */
  commit?: string;
  /** Markdown: above the whole, above a remark, and above what continues either. */
  heads: { whole: string; remark: string; continued: string };
  pieces: readonly CommentPart[];
  /** Attachments, and why there is no text. They go with what is said in general. */
  extras: readonly LayoutBlock[];
}

export interface PostedComments {
  /** The review thread of each piece that is in one, by the piece's index. */
  threads: Map<number, number>;
  urls: string[];
}

/** After this many remarks in a row find no place, the commit is what GitHub refuses. */
const MAX_REFUSALS = 2;

export class Poster {
  readonly #shown: PostedComments = { threads: new Map(), urls: [] };

  constructor(
    private readonly pull: PullRef,
    private readonly comments: Comments,
    private readonly reviews: Reviews,
    private readonly posting: Posting,
  ) {}

  async post(): Promise<PostedComments> {
    const { key, pieces, extras, heads } = this.posting;
    // The conversation comes last. Once it has its share, no other place is tried again.
    const isSettled = !!(await this.comments.find(this.pull, `${key}:rest.0`));
    const general = pieces.filter(({ target }) => !target);
    const summary = this.#layOut(heads.whole, general, extras);
    const isReviewed = await this.#review(summary[0] ?? "", isSettled);

    const homeless = new Set(isReviewed ? [] : general);
    let refusals = 0;
    for (const piece of pieces.filter(({ target }) => target)) {
      const isInReview = isReviewed && piece.target?.kind === "line";
      const mayTry = !isSettled && (piece.target?.kind === "thread" || refusals < MAX_REFUSALS);
      const isThere = isInReview || !!(await this.reviews.find(this.#keyOf(piece, 0)));
      const isPlaced = isThere || (mayTry && (await this.#place(piece)));
      if (piece.target?.kind !== "thread") refusals = isPlaced ? 0 : refusals + 1;
      if (isPlaced) await this.#finish(piece);
      else homeless.add(piece);
    }

    if (isReviewed) await this.#converse("more", summary.slice(1));
    const rest = pieces.filter((piece) => homeless.has(piece));
    const others = isReviewed ? [] : extras;
    if (rest.length || others.length) {
      await this.#converse("rest", this.#layOut(heads.whole, rest, others));
    }
    return this.#shown;
  }

  /** Whether the remarks on lines stand in one review. */
  async #review(body: string, isSettled: boolean): Promise<boolean> {
    const { commit, pieces } = this.posting;
    const key = `${this.posting.key}:review`;
    const remarks = pieces.flatMap((piece) => {
      if (piece.target?.kind !== "line") return [];
      const { path, line, side } = piece.target;
      return { path, line, side, ...this.#keyed(piece)[0] };
    });
    if (!commit || !remarks.length) return false;
    if (!(await this.reviews.findReview(key))) {
      for (const remark of remarks) if (await this.reviews.find(remark.key)) return false;
      if (isSettled || !(await this.reviews.submit(commit, { key, body }, remarks))) return false;
    }
    const review = await this.reviews.findReview(key);
    if (review) this.#shown.urls.push(review.url);
    return true;
  }

  /** Tries the thread, or the line and then the file. */
  async #place(piece: CommentPart): Promise<boolean> {
    const { target } = piece;
    const { commit } = this.posting;
    const [keyed] = this.#keyed(piece);
    if (target?.kind === "thread") {
      // The older program may have noted an answer, and GitHub wants the thread's first comment.
      const comment = (await this.reviews.all()).find(({ id }) => id === target.thread);
      return !!comment && this.reviews.answer(comment.thread, keyed);
    }
    if (!target || !commit) return false;
    const { path } = target;
    const line = target.kind === "line" && { path, line: target.line, side: target.side };
    if (line && (await this.reviews.start(commit, line, keyed))) return true;
    return this.reviews.start(commit, { path }, keyed);
  }

  /** Notes where a piece stands, and adds what did not fit into its comment. */
  async #finish(piece: CommentPart): Promise<void> {
    const [first, ...further] = this.#keyed(piece);
    const comment = await this.reviews.find(first.key);
    if (!comment) return;
    this.#shown.threads.set(piece.index, comment.thread);
    this.#shown.urls.push(comment.url);
    for (const keyed of further) {
      if (await this.reviews.find(keyed.key)) continue;
      const inConversation = await this.comments.find(this.pull, keyed.key);
      if (inConversation ?? (await this.reviews.answer(comment.thread, keyed))) continue;
      await this.comments.post(this.pull, keyed.key, keyed.body);
    }
  }

  async #converse(name: string, bodies: readonly string[]): Promise<void> {
    for (const [index, body] of bodies.entries()) {
      const key = `${this.posting.key}:${name}.${index}`;
      const comment = await this.comments.post(this.pull, key, body);
      if (comment) this.#shown.urls.push(comment.url);
    }
  }

  #keyOf(piece: CommentPart, part: number): string {
    return `${this.posting.key}:${piece.index}.${part}`;
  }

  #keyed(piece: CommentPart) {
    const { remark, continued } = this.posting.heads;
    const [first = "", ...further] = layOut(remark, [{ text: piece.brief }], continued);
    const keyed = (body: string, part: number) => ({ key: this.#keyOf(piece, part), body });
    return [keyed(first, 0), ...further.map((body, index) => keyed(body, index + 1))] as const;
  }

  #layOut(head: string, pieces: readonly CommentPart[], extras: readonly LayoutBlock[]): string[] {
    const text = pieces.map((piece) => piece.text).join("\n\n");
    return layOut(head, [{ text }, ...extras], this.posting.heads.continued);
  }
}
