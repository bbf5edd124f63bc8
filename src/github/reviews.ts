import { toAccount } from "./accounts.ts";
import { type Bot, withKey, type Written } from "./bot.ts";
import { hasStatus, type Item, ignoreStatus } from "./client.ts";
import { type Comment, toComment } from "./comments.ts";
import { nameOf, type PullRef } from "./pulls.ts";

export interface ReviewComment extends Comment {
  /** The ID of the thread's first comment, which may be this one. */
  thread: number;
}

export interface Review extends Written {
  url: string;
}

export interface Keyed {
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
 * The reviews of one pull request, and the way to write them: under keys. Each write gives false if
 * GitHub refuses the place, and leaves looking for the key beforehand to its caller.
 */
export class Reviews {
  #comments: Item<typeof COMMENTS>[] | undefined;
  #reviews: Item<typeof REVIEWS>[] | undefined;

  constructor(
    private readonly bot: Bot,
    private readonly pull: PullRef,
  ) {}

  /** Everyone's review comments, oldest first. */
  async all(): Promise<ReviewComment[]> {
    return (this.#comments ?? (await this.#readComments())).map(toReviewComment);
  }

  async find(key: string): Promise<ReviewComment | undefined> {
    return (await this.all()).find((comment) => this.bot.wrote(comment, key));
  }

  async findReview(key: string): Promise<Review | undefined> {
    const reviews = this.#reviews ?? (await this.#readReviews());
    return reviews.map(toReview).find((review) => this.bot.wrote(review, key));
  }

  /** GitHub takes the review with all its remarks, or nothing. */
  async submit(
    commit: string,
    { key, body }: Keyed,
    remarks: readonly (Keyed & DiffLinePosition)[],
  ) {
    const comments = remarks.map(({ key, body, ...line }) => ({
      ...line,
      body: withKey(body, key),
    }));
    const review = { commit_id: commit, event: "COMMENT", body: withKey(body, key) } as const;
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews",
      { pull_number: this.pull.number, ...review, comments },
      {
        what: `review ${nameOf(this.pull)} (${key})`,
        onUnknownOutcome: async () =>
          (await this.#readReviews()).find((json) => this.bot.wrote(toReview(json), key)),
      },
    );
    return this.#settle(write, remarks).finally(() => (this.#reviews = undefined));
  }

  /** Starts a thread on a line, or on a whole file. */
  start(
    commit: string,
    place: DiffLinePosition | { path: string },
    keyed: Keyed,
  ): Promise<boolean> {
    const where = "line" in place ? place : ({ ...place, subject_type: "file" } as const);
    const body = withKey(keyed.body, keyed.key);
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments",
      { pull_number: this.pull.number, commit_id: commit, ...where, body },
      this.#options(keyed),
    );
    return this.#settle(write, [keyed]);
  }

  answer(thread: number, keyed: Keyed): Promise<boolean> {
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies",
      { pull_number: this.pull.number, comment_id: thread, body: withKey(keyed.body, keyed.key) },
      this.#options(keyed),
    );
    return this.#settle(write, [keyed]);
  }

  #options({ key }: Keyed) {
    return {
      what: `comment on the diff of ${nameOf(this.pull)} (${key})`,
      onUnknownOutcome: async () =>
        (await this.#readComments()).find((json) => this.bot.wrote(toComment(json), key)),
    };
  }

  /** Another run may have written the same at the same moment. The later copy is taken back. */
  async #settle(
    write: Promise<Pick<Item<typeof REVIEWS>, "user"> | undefined>,
    written: readonly Keyed[],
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
    const doubles = written.flatMap(({ key }) =>
      all.filter((c) => this.bot.wrote(c, key)).slice(1),
    );
    for (const { id } of doubles) {
      const removal = this.pull.repo.write(
        "DELETE /repos/{owner}/{repo}/pulls/comments/{comment_id}",
        { comment_id: id },
        { what: `remove a doubled comment from ${nameOf(this.pull)}`, onUnknownOutcome: "repeat" },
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
