import { createHash } from "node:crypto";
import { LIMITS } from "../util/limits.ts";
import { clip } from "../util/markdown.ts";
import { type Account, toAccount } from "./accounts.ts";
import { type Repo, ignoreStatus } from "./client.ts";

/** Any text that someone posted on GitHub: a comment, a review or a review comment. */
export interface AuthoredText {
  author?: Account;
  body: string;
}

const WORKFLOW_LOGIN = "github-actions[bot]";

/** The maximum length of a comment's text. It leaves room for the hidden key. */
export const MAX_BODY = LIMITS.commentLength - 200;

/** Formats a key as an HTML comment. A key that is too long or unsafe in one is hashed. */
function marker(key: string): string {
  const plain = /^[\w:.-]{1,100}$/.test(key) && !key.includes("--");
  const text = plain ? key : createHash("sha256").update(key).digest("hex").slice(0, 32);
  return `<!-- gitgitgadget ${text} -->`;
}

function lastLine(body: string): string {
  const text = body.trimEnd();
  return text.slice(text.lastIndexOf("\n") + 1);
}

/**
 * Cuts a text to fit into a comment, and appends a hidden idempotency key. A retry looks for that
 * key, so that it does not post the comment twice.
 */
export const withKey = (body: string, key: string): string =>
  `${clip(body, MAX_BODY)}\n\n${marker(key)}`;

/** Recognizes the comments and reviews that the bot itself posted. */
export class Bot {
  readonly #logins = new Set<string>();
  readonly #identifications = new Map<string, Promise<void>>();

  /**
   * Records a login as the bot's. It is either the configured one, or the author of something that
   * we just posted.
   */
  learn(login: string | undefined): void {
    if (login) this.#logins.add(login.toLowerCase());
  }

  /**
   * Asks GitHub whose token `repo` uses, once for each token. Skips installation tokens (`ghs_`),
   * for which GitHub does not answer.
   */
  identify(repo: Repo): Promise<void> {
    const { token } = repo.remote;
    const lookUpLogin = async () => {
      if (token.startsWith("ghs_")) return;
      this.learn(toAccount(await ignoreStatus([401, 403, 404], repo.get("GET /user")))?.login);
    };
    const identification = this.#identifications.get(token) ?? lookUpLogin();
    this.#identifications.set(token, identification);
    return identification;
  }

  /**
   * Whether the bot posted this text with a hidden key or, if `key` is given, with that key. Call
   * `identify` first. The REST API does not tell an App its own login, so every App counts as the
   * bot until that login is known.
   */
  wrote({ author, body }: AuthoredText, key?: string): boolean {
    const last = lastLine(body);
    const hasKey = key ? last === marker(key) : /^<!-- gitgitgadget \S+ -->$/.test(last);
    if (!author || !hasKey) return false;
    const login = author.login.toLowerCase();
    const knownApp = [...this.#logins].some((known) => known.endsWith("[bot]"));
    return login === WORKFLOW_LOGIN || this.#logins.has(login) || (author.isBot && !knownApp);
  }

  /** Returns the bot's duplicate texts: for each of these keys, all but the first that has it. */
  newerCopies<Text extends AuthoredText>(texts: readonly Text[], keys: readonly string[]): Text[] {
    return keys.flatMap((key) => texts.filter((text) => this.wrote(text, key)).slice(1));
  }

  /** Like `wrote`, but an App counts only once its login is known to be the bot's. */
  certainlyWrote(text: AuthoredText): boolean {
    const login = text.author?.login.toLowerCase() ?? "";
    return (login === WORKFLOW_LOGIN || this.#logins.has(login)) && this.wrote(text);
  }
}
