import { toAccount } from "./accounts.ts";
import { type Bot, withKey, type AuthoredText } from "./bot.ts";
import { type Item, ignoreStatus } from "./client.ts";
import { DuplicateCheck } from "./duplicate-check.ts";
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

  readonly #checks = new Map<string, { pull: PullRef; check: DuplicateCheck }>();

  /** Set `isBatch` to post many comments with few requests, and call `finishBatch` afterwards. */
  constructor(
    private readonly bot: Bot,
    private readonly isBatch = false,
  ) {}

  /** Lists the comments of all authors, oldest first. The list is cached. */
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
    const known = this.#cache.get(formatPullRef(pull)) ?? [];
    if (!known.includes(posted)) known.push(posted);
    const check = this.#checkOf(pull);
    if (check.postpone([key])) return toComment(posted);

    // Another run may have posted the same comment at the same time. The run with the newer copy
    // deletes it.
    const current = await this.#read(pull).catch(() => undefined);
    const ours = (current ?? []).map(toComment).filter((comment) => this.bot.wrote(comment));
    const knownIds = new Set(known.map(({ id }) => Number(id)));
    if (current) check.noteResult(ours.some(({ id }) => !knownIds.has(id)));
    const winner = ours.find((comment) => this.bot.wrote(comment, key)) ?? toComment(posted);
    if (winner.id < posted.id) await this.#delete(pull, Number(posted.id));
    return winner;
  }

  /** Deletes the newer copies of the batch's comments, if another run has posted them too. */
  async finishBatch(): Promise<void> {
    for (const { pull, check } of this.#checks.values()) {
      const keys = check.takePostponed();
      const all = keys.length ? (await this.#read(pull)).map(toComment) : [];
      for (const { id } of this.bot.newerCopies(all, keys)) await this.#delete(pull, id);
    }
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

  #checkOf(pull: PullRef): DuplicateCheck {
    const name = formatPullRef(pull);
    const entry = this.#checks.get(name) ?? { pull, check: new DuplicateCheck(this.isBatch) };
    this.#checks.set(name, entry);
    return entry.check;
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
