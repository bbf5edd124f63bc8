import { toAccount } from "./accounts.ts";
import { type Bot, withKey, type AuthoredText } from "./bot.ts";
import { hasStatus, type Item, ignoreStatus } from "./client.ts";
import { type Comment, toComment } from "./comments.ts";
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

const toReviewComment = (json: Item<typeof COMMENTS>): ReviewComment => ({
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
  #comments: Item<typeof COMMENTS>[] | undefined;
  #reviews: Item<typeof REVIEWS>[] | undefined;

  constructor(
    private readonly bot: Bot,
    private readonly pull: PullRef,
  ) {}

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
    return this.#finishPost(write, inlineComments).finally(() => (this.#reviews = undefined));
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
    return this.#finishPost(write, [keyed]);
  }

  /** Posts a reply in an existing thread. */
  answer(thread: number, keyed: KeyedText): Promise<boolean> {
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies",
      { pull_number: this.pull.number, comment_id: thread, body: withKey(keyed.body, keyed.key) },
      this.#writeOptions(keyed),
    );
    return this.#finishPost(write, [keyed]);
  }

  /** Returns the options for posting a review comment: after a lost response, look for its key. */
  #writeOptions({ key }: KeyedText) {
    return {
      what: `comment on the diff of ${formatPullRef(this.pull)} (${key})`,
      onUnknownOutcome: async () =>
        (await this.#readComments()).find((json) => this.bot.wrote(toComment(json), key)),
    };
  }

  /**
   * Awaits a post, and returns false if GitHub rejected it. Then deletes duplicates, keeping the
   * oldest, because another run may have posted the same comments at the same time.
   */
  async #finishPost(
    write: Promise<Pick<Item<typeof REVIEWS>, "user"> | undefined>,
    written: readonly KeyedText[],
  ): Promise<boolean> {
    try {
      this.bot.learn((await write)?.user?.login);
    } catch (error) {
      if (hasStatus(error, 404, 422)) return false;
      throw error;
    } finally {
      this.#comments = undefined;
    }
    const all = await this.all();
    const duplicates = written.flatMap(({ key }) =>
      all.filter((c) => this.bot.wrote(c, key)).slice(1),
    );
    for (const { id } of duplicates) {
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
    return true;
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
