// Posts the parts of one mail on a pull request. Every comment has an idempotency key, and every
// step first looks for what an earlier run has posted. So a run can be interrupted at any point.
import type { Comments } from "../../github/comments.ts";
import type { PullRef } from "../../github/pulls.ts";
import type { Reviews } from "../../github/reviews.ts";
import { type LayoutBlock, layOut } from "./layout.ts";
import type { CommentPart } from "./comment-parts.ts";

export interface MailPosting {
  /** The prefix of the keys of all comments for this mail. */
  key: string;
  /** The commit of the patch that the mail is about. */
  commit?: string;
  /**
   * The first line, in Markdown, of the main comment, of an inline comment and of a continuation.
   */
  headings: { whole: string; inline: string; continued: string };
  parts: readonly CommentPart[];
  /** The attachments, and a note if the text is missing. They are added to the main comment. */
  extras: readonly LayoutBlock[];
}

export interface PostedComments {
  /** The review thread of each part that was posted in one, by the part's index. */
  threads: Map<number, number>;
  urls: string[];
}

/** After this many refused inline comments in a row, we assume that GitHub refuses the commit. */
const MAX_REFUSALS = 2;

const notesOf = (parts: readonly CommentPart[]): LayoutBlock[] =>
  parts.flatMap(({ note }) => (note ? { text: "", label: note } : []));

export class MailPoster {
  readonly #posted: PostedComments = { threads: new Map(), urls: [] };

  constructor(
    private readonly pull: PullRef,
    private readonly comments: Comments,
    private readonly reviews: Reviews,
    private readonly posting: MailPosting,
  ) {}

  /** Posts each part where it belongs. What GitHub refuses there goes to the conversation. */
  async post(): Promise<PostedComments> {
    const { key, parts, extras, headings } = this.posting;
    // The conversation is posted last, with all refused parts. If an earlier run got that far,
    // trying those parts inline again could show them twice.
    const isFinal = !!(await this.comments.find(this.pull, `${key}:rest.0`));
    const general = parts.filter(({ target }) => !target);
    const summary = this.#layOut(headings.whole, general, extras);
    const hasReview = await this.#postReview(summary[0] ?? "", isFinal);
    const refused = await this.#postInlineParts(hasReview, isFinal);

    if (hasReview) await this.#postInConversation("more", summary.slice(1));
    const rest = parts.filter((part) => (part.target ? refused.has(part) : !hasReview));
    const restExtras = hasReview ? [] : extras;
    if (rest.length || restExtras.length) {
      await this.#postInConversation("rest", this.#layOut(headings.whole, rest, restExtras));
    }
    return this.#posted;
  }

  /** Posts the parts with a target that are not posted yet. Returns those that GitHub refused. */
  async #postInlineParts(hasReview: boolean, isFinal: boolean): Promise<Set<CommentPart>> {
    const refused = new Set<CommentPart>();
    let refusalsInARow = 0;
    for (const part of this.posting.parts.filter(({ target }) => target)) {
      const isAnswer = part.target?.kind === "thread";
      const isInReview = hasReview && part.target?.kind === "line";
      const exists = isInReview || !!(await this.reviews.find(this.#keyOf(part, 0)));
      const mayTry = !isFinal && (isAnswer || refusalsInARow < MAX_REFUSALS);
      const isPosted = exists || (mayTry && (await this.#postInline(part)));
      if (!isAnswer) refusalsInARow = isPosted ? 0 : refusalsInARow + 1;
      if (isPosted) await this.#finish(part);
      else refused.add(part);
    }
    return refused;
  }

  /** Posts all comments on lines as one review. Returns whether that review now exists. */
  async #postReview(body: string, isFinal: boolean): Promise<boolean> {
    const { commit, parts } = this.posting;
    const key = `${this.posting.key}:review`;
    const lineComments = parts.flatMap((part) => {
      if (part.target?.kind !== "line") return [];
      const { path, line, side } = part.target;
      return { path, line, side, ...this.#commentsFor(part)[0] };
    });
    if (!commit || !lineComments.length) return false;
    if (!(await this.reviews.findReview(key))) {
      // If an earlier run began to post these comments one by one, continue that way.
      for (const comment of lineComments) if (await this.reviews.find(comment.key)) return false;
      if (isFinal || !(await this.reviews.submit(commit, { key, body }, lineComments)))
        return false;
    }
    const review = await this.reviews.findReview(key);
    if (review) this.#posted.urls.push(review.url);
    return true;
  }

  /**
   * Posts a part in its thread, or on its line or else its file. Returns false if GitHub refuses.
   */
  async #postInline(part: CommentPart): Promise<boolean> {
    const { target } = part;
    const { commit } = this.posting;
    const [keyed] = this.#commentsFor(part);
    if (target?.kind === "thread") {
      // GitHub needs the ID of the thread's first comment. A legacy record may name a later one.
      const comment = (await this.reviews.all()).find(({ id }) => id === target.thread);
      return !!comment && this.reviews.answer(comment.thread, keyed);
    }
    if (!target || !commit) return false;
    const { path } = target;
    const line = target.kind === "line" && { path, line: target.line, side: target.side };
    if (line && (await this.reviews.start(commit, line, keyed))) return true;
    return this.reviews.start(commit, { path }, keyed);
  }

  /** Notes the thread and URL of a posted part, and posts the text that did not fit its comment. */
  async #finish(part: CommentPart): Promise<void> {
    const [first, ...further] = this.#commentsFor(part);
    const comment = await this.reviews.find(first.key);
    if (!comment) return;
    this.#posted.threads.set(part.index, comment.thread);
    this.#posted.urls.push(comment.url);
    for (const keyed of further) {
      if (await this.reviews.find(keyed.key)) continue;
      const inConversation = await this.comments.find(this.pull, keyed.key);
      if (inConversation ?? (await this.reviews.answer(comment.thread, keyed))) continue;
      await this.comments.post(this.pull, keyed.key, keyed.body);
    }
  }

  /** Posts comments in the conversation. `name` becomes part of their keys. */
  async #postInConversation(name: string, bodies: readonly string[]): Promise<void> {
    for (const [index, body] of bodies.entries()) {
      const key = `${this.posting.key}:${name}.${index}`;
      const comment = await this.comments.post(this.pull, key, body);
      if (comment) this.#posted.urls.push(comment.url);
    }
  }

  #keyOf(part: CommentPart, sequence: number): string {
    return `${this.posting.key}:${part.index}.${sequence}`;
  }

  /** The key and body of each comment for an inline part. A long part needs several. */
  #commentsFor(part: CommentPart) {
    const { inline, continued } = this.posting.headings;
    const [first = "", ...further] = layOut(
      inline,
      [{ text: part.shortText }, ...notesOf([part])],
      continued,
    );
    const keyed = (body: string, sequence: number) => ({ key: this.#keyOf(part, sequence), body });
    return [keyed(first, 0), ...further.map((body, index) => keyed(body, index + 1))] as const;
  }

  #layOut(
    heading: string,
    parts: readonly CommentPart[],
    extras: readonly LayoutBlock[],
  ): string[] {
    const text = parts.map((part) => part.text).join("\n\n");
    return layOut(
      heading,
      [{ text }, ...notesOf(parts), ...extras],
      this.posting.headings.continued,
    );
  }
}
