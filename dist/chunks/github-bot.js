import {
  ignoreStatus
} from "./github-client.js";
import {
  blobId
} from "./git-objects.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  oneLine
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";

// src/github/accounts.ts
function toAccount(user) {
  if (!user?.login || user.login === "ghost") return void 0;
  return { login: user.login, id: Number(user.id ?? 0), isBot: user.type === "Bot" };
}
var isLogin = (text) => /^[a-z\d][\w-]{0,38}(\[bot\])?$/i.test(text);
async function getProfile(repo, login) {
  if (!isLogin(login)) return void 0;
  const user = await ignoreStatus([404], repo.get("GET /users/{username}", { username: login }));
  const account = toAccount(user);
  return account && { ...account, name: user?.name ?? void 0, address: user?.email ?? void 0 };
}
async function getLoginById(repo, id) {
  const user = await ignoreStatus([404], repo.get("GET /user/{account_id}", { account_id: id }));
  return toAccount(user)?.login;
}
async function hasWriteAccess(repo, login) {
  const route = "GET /repos/{owner}/{repo}/collaborators/{username}/permission";
  const access = await ignoreStatus([404], repo.get(route, { username: login }));
  return ["admin", "maintain", "write"].includes(access?.permission ?? "none");
}

// src/state/key.ts
import { isDeepStrictEqual } from "node:util";
var InvalidRecordError = class extends OperationalError {
  constructor(key, problem) {
    const quoted = `'${key.replaceAll("'", "'\\''")}'`;
    super(
      `The state's record ${quoted} ${problem}, and was left as it is. A maintainer can find its last good value with \`gitgitgadget state log ${quoted}\` and put that back with \`gitgitgadget state set\`.`
    );
    this.problem = problem;
  }
  problem;
};
var isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
function canonicalJson(value) {
  if (Array.isArray(value))
    return `[${value.map((item) => canonicalJson(item ?? null)).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== void 0);
  const fields = keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${fields.join(",")}}`;
}
function keepUnknownFields(stored, known, next) {
  if (isDeepStrictEqual(known, next)) return stored ?? next;
  if (Array.isArray(stored) && Array.isArray(known) && Array.isArray(next)) {
    const originals = new Map(known.map((item, i) => [canonicalJson(item), stored[i]]));
    return next.map((item) => originals.get(canonicalJson(item)) ?? item);
  }
  if (!isObject(stored) || !isObject(known) || !isObject(next)) return next;
  return Object.fromEntries([
    ...Object.entries(stored).filter(([key]) => !Object.hasOwn(known, key)),
    ...Object.entries(next).map(([key, v]) => [key, keepUnknownFields(stored[key], known[key], v)])
  ]);
}
function textKey(key) {
  const keyBlob = key ? `${key}
` : "";
  return { object: blobId(keyBlob), keyBlob, decode: (text) => text, encode: (text) => text };
}
function defineRecord(key, schema) {
  const read = (text) => {
    let json;
    try {
      json = JSON.parse(text);
    } catch (error) {
      throw new InvalidRecordError(key, `is not JSON (${messageOf(error)})`);
    }
    const withoutNulls = isObject(json) ? Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null)) : json;
    const result = schema.safeParse(withoutNulls);
    if (result.success) return { json, value: result.data };
    const field = result.error.issues[0]?.path.join(".");
    throw new InvalidRecordError(
      key,
      field ? `has a wrong value in ${field}` : "is not a JSON object"
    );
  };
  return {
    ...textKey(key),
    decode: (text) => read(text).value,
    encode(next, stored) {
      if (stored === void 0) return `${canonicalJson(next)}
`;
      const { json, value } = read(stored);
      if (canonicalJson(value) === canonicalJson(next)) return stored;
      return `${canonicalJson(keepUnknownFields(json, value, next))}
`;
    }
  };
}

// src/util/markdown.ts
function backticks(text, atLeast) {
  let length = atLeast;
  for (const [run] of text.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}
function code(text) {
  const line = oneLine(text);
  const ticks = backticks(line, 1);
  const pad = ticks.length > 1 || !line ? " " : "";
  return `${ticks}${pad}${line}${pad}${ticks}`;
}
function fence(text, language = "") {
  const ticks = backticks(text, 3);
  return `${ticks}${language}
${text.replace(/\n$/, "")}
${ticks}`;
}
var escape = (text) => oneLine(text).replace(/[\\`*_[\]<>|~&$]/g, "\\$&").replace(/@|#|\bGH-(?=\d)|:(?=\/\/)|www(?=\.)/gi, "$&⁠");
function link(label, url) {
  const percent = (c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return `[${label}](${oneLine(url).replace(/[ ()<>\\|`]/g, percent)})`;
}
function table(head, rows) {
  const row = (cells) => `| ${cells.map((cell) => cell.replace(/(\\.)|\|/g, (_, escaped) => escaped ?? "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(row).join("\n");
}
var bullets = (items) => items.map((item) => `- ${item}`).join("\n");
var paragraphs = (...parts) => parts.filter(Boolean).join("\n\n");
function clip(markdown, length) {
  if (markdown.length <= length) return markdown;
  const notice = "\n\n(The rest is too long to show.)";
  let kept = "";
  let openFence = "";
  for (const line of markdown.split("\n")) {
    const ticks = /^`{3,}(?=[^`]*$)/.exec(line)?.[0] ?? "";
    let nextFence = openFence;
    if (!openFence) nextFence = ticks;
    else if (line === ticks && ticks.length >= openFence.length) nextFence = "";
    const room = length - kept.length - notice.length - 1;
    if (line.length + nextFence.length > room) {
      if (openFence && !ticks && room > openFence.length)
        kept += `${line.slice(0, room - openFence.length)}
`;
      break;
    }
    kept += `${line}
`;
    openFence = nextFence;
  }
  return `${kept}${openFence}${notice}`;
}

// src/github/bot.ts
import { createHash } from "node:crypto";
var WORKFLOW_LOGIN = "github-actions[bot]";
var MAX_BODY = LIMITS.commentLength - 200;
function marker(key) {
  const plain = /^[\w:.-]{1,100}$/.test(key) && !key.includes("--");
  const text = plain ? key : createHash("sha256").update(key).digest("hex").slice(0, 32);
  return `<!-- gitgitgadget ${text} -->`;
}
function lastLine(body) {
  const text = body.trimEnd();
  return text.slice(text.lastIndexOf("\n") + 1);
}
var withKey = (body, key) => `${clip(body, MAX_BODY)}

${marker(key)}`;
var Bot = class {
  #logins = /* @__PURE__ */ new Set();
  #identifications = /* @__PURE__ */ new Map();
  /**
   * Records a login as the bot's. It is either the configured one, or the author of something that
   * we just posted.
   */
  learn(login) {
    if (login) this.#logins.add(login.toLowerCase());
  }
  /**
   * Asks GitHub whose token `repo` uses, once for each token. Skips installation tokens (`ghs_`),
   * for which GitHub does not answer.
   */
  identify(repo) {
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
  wrote({ author, body }, key) {
    const last = lastLine(body);
    const hasKey = key ? last === marker(key) : /^<!-- gitgitgadget \S+ -->$/.test(last);
    if (!author || !hasKey) return false;
    const login = author.login.toLowerCase();
    const knownApp = [...this.#logins].some((known) => known.endsWith("[bot]"));
    return login === WORKFLOW_LOGIN || this.#logins.has(login) || author.isBot && !knownApp;
  }
  /** Returns the bot's duplicate texts: for each of these keys, all but the first that has it. */
  newerCopies(texts, keys) {
    return keys.flatMap((key) => texts.filter((text) => this.wrote(text, key)).slice(1));
  }
  /** Like `wrote`, but an App counts only once its login is known to be the bot's. */
  certainlyWrote(text) {
    const login = text.author?.login.toLowerCase() ?? "";
    return (login === WORKFLOW_LOGIN || this.#logins.has(login)) && this.wrote(text);
  }
};

export {
  toAccount,
  getProfile,
  getLoginById,
  hasWriteAccess,
  InvalidRecordError,
  canonicalJson,
  textKey,
  defineRecord,
  code,
  fence,
  escape,
  link,
  table,
  bullets,
  paragraphs,
  clip,
  MAX_BODY,
  withKey,
  Bot
};
