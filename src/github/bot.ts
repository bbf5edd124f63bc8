import { createHash } from "node:crypto";
import { LIMITS } from "../util/limits.ts";
import { clip } from "../util/markdown.ts";
import { type Account, toAccount } from "./accounts.ts";
import { type Repo, ignoreStatus } from "./client.ts";

/** Anything that someone wrote on GitHub: a comment, a review, a review comment. */
export interface Written {
  author?: Account;
  body: string;
}

const WORKFLOW_LOGIN = "github-actions[bot]";

/** The most that a comment can say in front of its key. */
export const MAX_BODY = LIMITS.commentLength - 200;

function marker(key: string): string {
  const plain = /^[\w:.-]{1,100}$/.test(key) && !key.includes("--");
  const text = plain ? key : createHash("sha256").update(key).digest("hex").slice(0, 32);
  return `<!-- gitgitgadget ${text} -->`;
}

const lastLine = (body: string) => body.trimEnd().split("\n").at(-1) ?? "";

/** Fits a text into a comment, and ends it in the hidden key by which a retry finds it. */
export const withKey = (body: string, key: string): string =>
  `${clip(body, MAX_BODY)}\n\n${marker(key)}`;

/** Tells what the bot wrote from what others did. */
export class Bot {
  readonly #logins = new Set<string>();
  readonly #asked = new Map<string, Promise<void>>();

  /** Notes an account as ours: the configured one, or the author of something we just wrote. */
  learn(login: string | undefined): void {
    if (login) this.#logins.add(login.toLowerCase());
  }

  /** Asks whose token this is. Only a person's token gets an answer, so the others save the call. */
  identify(repo: Repo): Promise<void> {
    const { token } = repo.remote;
    const ask = async () => {
      if (token.startsWith("ghs_")) return;
      this.learn(toAccount(await ignoreStatus([401, 403, 404], repo.get("GET /user")))?.login);
    };
    const asked = this.#asked.get(token) ?? ask();
    this.#asked.set(token, asked);
    return asked;
  }

  /**
   * Whether this is a keyed text of ours; with `key`, whether it is that one. Call `identify`
   * first. REST does not tell an App its own login, so until one is known any App may be us.
   */
  wrote({ author, body }: Written, key?: string): boolean {
    if (!author) return false;
    const login = author.login.toLowerCase();
    const knownApp = [...this.#logins].some((known) => known.endsWith("[bot]"));
    const ours = login === WORKFLOW_LOGIN || this.#logins.has(login) || (author.isBot && !knownApp);
    const last = lastLine(body);
    return ours && (key ? last === marker(key) : /^<!-- gitgitgadget \S+ -->$/.test(last));
  }
}
