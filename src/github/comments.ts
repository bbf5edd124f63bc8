import { toAccount } from "./accounts.ts";
import { type Bot, withKey, type AuthoredText } from "./bot.ts";
import { type Item, ignoreStatus } from "./client.ts";
import { formatPullRef, type PullRef } from "./pulls.ts";

export interface Comment extends AuthoredText {
  id: number;
  url: string;
  createdAt: string;
  updatedAt: string;
}

const LIST = "GET /repos/{owner}/{repo}/issues/{issue_number}/comments";
type ApiComment = Item<typeof LIST>;

/** Converts an issue comment or a review comment of the API. */
export function toComment(
  json: Pick<ApiComment, "id" | "html_url" | "body" | "user" | "created_at" | "updated_at">,
): Comment {
  return {
    id: Number(json.id),
    url: json.html_url,
    body: json.body ?? "",
    author: toAccount(json.user),
    createdAt: json.created_at,
    updatedAt: json.updated_at,
  };
}

/**
 * Reads and posts the conversation comments of pull requests. Every post has an idempotency key.
 */
export class Comments {
  readonly #cache = new Map<string, ApiComment[]>();

  constructor(private readonly bot: Bot) {}

  /**
   * Lists the comments of all authors, oldest first. The list is cached, and read again after each
   * post.
   */
  async all(pull: PullRef): Promise<Comment[]> {
    return (this.#cache.get(formatPullRef(pull)) ?? (await this.#read(pull))).map(toComment);
  }

  /** Finds the bot's comment with this key. */
  async find(pull: PullRef, key: string): Promise<Comment | undefined> {
    return (await this.all(pull)).find((comment) => this.bot.wrote(comment, key));
  }

  /**
   * Posts a comment, unless one with this key exists, and returns it. Returns undefined if a dry
   * run skips the post.
   */
  async post(pull: PullRef, key: string, body: string): Promise<Comment | undefined> {
    const existing = await this.find(pull, key);
    if (existing) return existing;
    const findOldest = async () =>
      (await this.#read(pull)).find((json) => this.bot.wrote(toComment(json), key));
    const posted = await pull.repo.write(
      "POST /repos/{owner}/{repo}/issues/{issue_number}/comments",
      { issue_number: pull.number, body: withKey(body, key) },
      { what: `comment on ${formatPullRef(pull)} (${key})`, onUnknownOutcome: findOldest },
    );
    if (!posted) return undefined;
    this.bot.learn(posted.user?.login);
    this.#cache.get(formatPullRef(pull))?.push(posted);
    // Another run may have posted the same comment at the same time. The run with the newer copy
    // deletes it.
    const winner = (await findOldest().catch(() => undefined)) ?? posted;
    if (winner.id < posted.id) await this.#delete(pull, Number(posted.id));
    return toComment(winner);
  }

  /** Creates the comment with this key, or edits it if its text is not `body`. */
  async upsert(pull: PullRef, key: string, body: string): Promise<Comment | undefined> {
    const comment = await this.post(pull, key, body);
    const wanted = withKey(body, key);
    if (!comment || comment.body === wanted) return comment;
    const edited = await pull.repo.write(
      "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: comment.id, body: wanted },
      { what: `edit the comment on ${formatPullRef(pull)} (${key})`, onUnknownOutcome: "repeat" },
    );
    const cached = this.#cache.get(formatPullRef(pull))?.find(({ id }) => id === comment.id);
    if (cached && edited) Object.assign(cached, edited);
    return edited ? toComment(edited) : comment;
  }

  async #read(pull: PullRef): Promise<ApiComment[]> {
    await this.bot.identify(pull.repo);
    const comments = await pull.repo.list(LIST, { issue_number: pull.number });
    this.#cache.set(formatPullRef(pull), comments);
    return comments;
  }

  async #delete(pull: PullRef, id: number): Promise<void> {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: id },
      {
        what: `remove a duplicate comment from ${formatPullRef(pull)}`,
        onUnknownOutcome: "repeat",
      },
    );
    await ignoreStatus([404], removal);
    this.#cache.delete(formatPullRef(pull));
  }
}
