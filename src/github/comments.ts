import { toAccount } from "./accounts.ts";
import { type Bot, withKey, type Written } from "./bot.ts";
import { type Item, ignoreStatus } from "./client.ts";
import { nameOf, type PullRef } from "./pulls.ts";

export interface Comment extends Written {
  id: number;
  url: string;
  createdAt: string;
  updatedAt: string;
}

const LIST = "GET /repos/{owner}/{repo}/issues/{issue_number}/comments";
type ApiComment = Item<typeof LIST>;

/** Takes an issue comment or a review comment. */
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

/** The conversations of pull requests, and the one way to write into them: under a key. */
export class Comments {
  readonly #known = new Map<string, ApiComment[]>();

  constructor(private readonly bot: Bot) {}

  /** Everyone's comments, oldest first. Read once a run, and again after each post. */
  async all(pull: PullRef): Promise<Comment[]> {
    return (this.#known.get(nameOf(pull)) ?? (await this.#read(pull))).map(toComment);
  }

  async find(pull: PullRef, key: string): Promise<Comment | undefined> {
    return (await this.all(pull)).find((comment) => this.bot.wrote(comment, key));
  }

  /** Posts a comment, unless one with this key is there. Gives undefined in a dry run. */
  async post(pull: PullRef, key: string, body: string): Promise<Comment | undefined> {
    const existing = await this.find(pull, key);
    if (existing) return existing;
    const first = async () =>
      (await this.#read(pull)).find((json) => this.bot.wrote(toComment(json), key));
    const posted = await pull.repo.write(
      "POST /repos/{owner}/{repo}/issues/{issue_number}/comments",
      { issue_number: pull.number, body: withKey(body, key) },
      { what: `comment on ${nameOf(pull)} (${key})`, onUnknownOutcome: first },
    );
    if (!posted) return undefined;
    this.bot.learn(posted.user?.login);
    this.#known.get(nameOf(pull))?.push(posted);
    // Another run may have posted it at the same moment. The later of the two steps back.
    const winner = (await first().catch(() => undefined)) ?? posted;
    if (winner.id < posted.id) await this.#delete(pull, Number(posted.id));
    return toComment(winner);
  }

  /** Makes the comment with this key say `body`: posts it, edits it, or leaves it alone. */
  async upsert(pull: PullRef, key: string, body: string): Promise<Comment | undefined> {
    const comment = await this.post(pull, key, body);
    const wanted = withKey(body, key);
    if (!comment || comment.body === wanted) return comment;
    const edited = await pull.repo.write(
      "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: comment.id, body: wanted },
      { what: `edit the comment on ${nameOf(pull)} (${key})`, onUnknownOutcome: "repeat" },
    );
    const known = this.#known.get(nameOf(pull))?.find(({ id }) => id === comment.id);
    if (known && edited) Object.assign(known, edited);
    return edited ? toComment(edited) : comment;
  }

  async #read(pull: PullRef): Promise<ApiComment[]> {
    await this.bot.identify(pull.repo);
    const comments = await pull.repo.list(LIST, { issue_number: pull.number });
    this.#known.set(nameOf(pull), comments);
    return comments;
  }

  async #delete(pull: PullRef, id: number): Promise<void> {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: id },
      { what: `remove a doubled comment from ${nameOf(pull)}`, onUnknownOutcome: "repeat" },
    );
    await ignoreStatus([404], removal);
    this.#known.delete(nameOf(pull));
  }
}
