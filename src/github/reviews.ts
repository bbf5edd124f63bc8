import { toAccount } from "./accounts.ts";
import { type Bot, withKey, type AuthoredText } from "./bot.ts";
import { hasStatus, type Item, ignoreStatus } from "./client.ts";
import { type Comment, toComment } from "./comments.ts";
import { DuplicateCheck } from "./duplicate-check.ts";
import { formatPullRef, type PullRef } from "./pulls.ts";

export interface ReviewComment extends Comment {
  /** The ID of the thread's first comment, which may be this one. */
  thread: number;
}

export interface Review extends AuthoredText {
  url: string;
}

/** A text to post, with its idempotency key. */
export interface KeyedText {
  key: string;
  body: string;
}

export interface DiffLinePosition {
  path: string;
  line: number;
  side: "LEFT" | "RIGHT";
}

const COMMENTS = "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments";
const REVIEWS = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
const OF_REVIEW = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}/comments";

type ApiReviewComment = Item<typeof COMMENTS>;

const toReviewComment = (json: ApiReviewComment): ReviewComment => ({
  ...toComment(json),
  thread: Number(json.in_reply_to_id ?? json.id),
});

const toReview = ({ user, body, html_url }: Item<typeof REVIEWS>): Review => ({
  author: toAccount(user),
  body,
  url: html_url,
});

/**
 * Reads and posts the reviews and review comments of one pull request. Every post has an
 * idempotency key, and the caller must first check with `find` or `findReview` that it does not
 * exist yet. The methods that post return false if GitHub rejects the commit, line or thread.
 */
export class Reviews {
  #comments: ApiReviewComment[] | undefined;
  #reviews: Item<typeof REVIEWS>[] | undefined;
  readonly #check: DuplicateCheck;

  /** Set `isBatch` to post many comments with few requests, and call `finishBatch` afterwards. */
  constructor(
    private readonly bot: Bot,
    private readonly pull: PullRef,
    isBatch = false,
  ) {
    this.#check = new DuplicateCheck(isBatch);
  }

  /** Lists the review comments of all authors, oldest first. */
  async all(): Promise<ReviewComment[]> {
    return (this.#comments ?? (await this.#readComments())).map(toReviewComment);
  }

  /** Finds the bot's review comment with this key. */
  async find(key: string): Promise<ReviewComment | undefined> {
    return (await this.all()).find((comment) => this.bot.wrote(comment, key));
  }

  /** Finds the bot's review with this key. */
  async findReview(key: string): Promise<Review | undefined> {
    const reviews = this.#reviews ?? (await this.#readReviews());
    return reviews.map(toReview).find((review) => this.bot.wrote(review, key));
  }

  /** Posts a review with its inline comments. GitHub accepts all of it or nothing. */
  async submit(
    commit: string,
    { key, body }: KeyedText,
    inlineComments: readonly (KeyedText & DiffLinePosition)[],
  ) {
    const comments = inlineComments.map(({ key, body, ...line }) => ({
      ...line,
      body: withKey(body, key),
    }));
    const review = { commit_id: commit, event: "COMMENT", body: withKey(body, key) } as const;
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews",
      { pull_number: this.pull.number, ...review, comments },
      {
        what: `review ${formatPullRef(this.pull)} (${key})`,
        onUnknownOutcome: async () =>
          (await this.#readReviews()).find((json) => this.bot.wrote(toReview(json), key)),
      },
    );
    const created = await this.#settle(write);
    if (created === "refused") return false;
    if (!created) return true;
    if (!this.#reviews?.includes(created)) this.#reviews?.push(created);
    // GitHub's answer to a review does not have its comments.
    const ofReview = { pull_number: this.pull.number, review_id: Number(created.id) };
    const listNew = () => this.pull.repo.list(OF_REVIEW, ofReview);
    await this.#notePosted(inlineComments, listNew as () => Promise<ApiReviewComment[]>);
    return true;
  }

  /** Starts a thread on a line, or on a whole file. */
  start(
    commit: string,
    place: DiffLinePosition | { path: string },
    keyed: KeyedText,
  ): Promise<boolean> {
    const where = "line" in place ? place : ({ ...place, subject_type: "file" } as const);
    const body = withKey(keyed.body, keyed.key);
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments",
      { pull_number: this.pull.number, commit_id: commit, ...where, body },
      this.#writeOptions(keyed),
    );
    return this.#finishPost(write, keyed);
  }

  /** Posts a reply in an existing thread. */
  answer(thread: number, keyed: KeyedText): Promise<boolean> {
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies",
      { pull_number: this.pull.number, comment_id: thread, body: withKey(keyed.body, keyed.key) },
      this.#writeOptions(keyed),
    );
    return this.#finishPost(write, keyed);
  }

  /** Deletes the newer copies of the batch's comments, if another run has posted them too. */
  async finishBatch(): Promise<void> {
    const keys = this.#check.takePostponed();
    if (keys.length) await this.#deleteCopies(await this.#readComments(), keys);
  }

  /** Returns the options for posting a review comment: after a lost response, look for its key. */
  #writeOptions({ key }: KeyedText) {
    return {
      what: `comment on the diff of ${formatPullRef(this.pull)} (${key})`,
      onUnknownOutcome: async () =>
        (await this.#readComments()).find((json) => this.bot.wrote(toComment(json), key)),
    };
  }

  /** Awaits a post, and returns what it has created. That is undefined in a dry run. */
  async #settle<Created extends Pick<Item<typeof REVIEWS>, "user">>(
    write: Promise<Created | undefined>,
  ): Promise<Created | "refused" | undefined> {
    try {
      const created = await write;
      this.bot.learn(created?.user?.login);
      return created;
    } catch (error) {
      if (hasStatus(error, 404, 422)) return "refused";
      // The post may have taken effect.
      this.#comments = this.#reviews = undefined;
      throw error;
    }
  }

  /** Awaits the post of one comment, and returns false if GitHub rejected it. */
  async #finishPost(write: Promise<ApiReviewComment | undefined>, keyed: KeyedText) {
    const created = await this.#settle(write);
    if (created === "refused") return false;
    if (created) await this.#notePosted([keyed], () => Promise.resolve([created]));
    return true;
  }

  /**
   * Adds new comments to the cached list. Unless that can wait, it also deletes duplicates, because
   * another run may have posted the same comments at the same time.
   */
  async #notePosted(written: readonly KeyedText[], listNew: () => Promise<ApiReviewComment[]>) {
    const keys = written.map(({ key }) => key);
    const before = this.#comments;
    const knownIds = new Set(before?.map(({ id }) => id));
    const isNew = ({ id }: ApiReviewComment) => !knownIds.has(id);
    // If a request fails from here on, the next look-up must read the list again.
    this.#comments = undefined;
    if (before && this.#check.postpone(keys)) {
      this.#comments = [...before, ...(await listNew()).filter(isNew)];
      return;
    }
    const all = await this.#readComments();
    const added = all.filter((json) => isNew(json) && this.bot.wrote(toComment(json)));
    const hasOtherRun = added.length > keys.length;
    if (before) this.#check.noteResult(hasOtherRun);
    // That run may have submitted reviews too.
    if (hasOtherRun) this.#reviews = undefined;
    await this.#deleteCopies(all, keys);
  }

  async #deleteCopies(all: readonly ApiReviewComment[], keys: readonly string[]): Promise<void> {
    for (const { id } of this.bot.newerCopies(all.map(toComment), keys)) {
      const removal = this.pull.repo.write(
        "DELETE /repos/{owner}/{repo}/pulls/comments/{comment_id}",
        { comment_id: id },
        {
          what: `remove a duplicate comment from ${formatPullRef(this.pull)}`,
          onUnknownOutcome: "repeat",
        },
      );
      await ignoreStatus([404], removal);
    }
  }

  async #readComments() {
    const { repo, number } = this.pull;
    await this.bot.identify(repo);
    return (this.#comments = await repo.list(COMMENTS, { pull_number: number }));
  }

  async #readReviews() {
    const { repo, number } = this.pull;
    await this.bot.identify(repo);
    return (this.#reviews = await repo.list(REVIEWS, { pull_number: number }));
  }
}
