import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/util/text.ts
import { distance } from "./vendor/fastest-levenshtein.js";
var plural = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;
function listed(items, word = "and") {
  const last = items.at(-1) ?? "";
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${word} ${last}` : last;
}
var listedUpTo = (most, items) => listed(items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items);
var shortId = (id) => id.slice(0, 10);
var equalsIgnoringCase = (a, b) => a.toLowerCase() === b.toLowerCase();
var oneLine = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim();
function truncate(text, length) {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}
function nearest(word, candidates) {
  const edits = (candidate) => distance(word.toLowerCase(), candidate.toLowerCase());
  return candidates.toSorted((a, b) => edits(a) - edits(b))[0];
}
function decodeFile(bytes) {
  const [first, second] = bytes;
  let encoding = "utf-8";
  if (first === 255 && second === 254 || first && second === 0) encoding = "utf-16le";
  if (first === 254 && second === 255 || first === 0 && second) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

// src/util/time.ts
import { setTimeout as setTimeout2 } from "node:timers/promises";
var SECOND = 1e3;
var MINUTE = 60 * SECOND;
var HOUR = 60 * MINUTE;
var DAY = 24 * HOUR;
var isoTime = (time = Date.now()) => new Date(time).toISOString().replace(/\.\d+/, "");

// src/git/git.ts
import { spawn } from "node:child_process";
import { devNull } from "node:os";
var GitError = class extends Fault {
  constructor(args, detail) {
    super(`git ${args[0] ?? ""} failed: ${truncate(detail.trim(), 2e3)}`);
    this.detail = detail;
  }
  detail;
};
var GitOutputTooLarge = class extends GitError {
};
var GitTimeout = class extends GitError {
};
var BASE_CONFIG = { "gc.auto": "0", "maintenance.auto": "false", "core.hooksPath": devNull };
function gitEnvironment(options = {}) {
  const wanted = (name) => !/^(INPUT_|GIT_(?!SSL_|SSH|EXEC_PATH|PROXY))/.test(name);
  const env = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (value !== void 0 && wanted(name)) env[name] = value;
  }
  const config = Object.entries({ ...BASE_CONFIG, ...options.config });
  config.forEach(([key, value], index) => {
    env[`GIT_CONFIG_KEY_${index}`] = key;
    env[`GIT_CONFIG_VALUE_${index}`] = value;
  });
  return {
    ...env,
    GIT_CONFIG_COUNT: String(config.length),
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_ATTR_NOSYSTEM: "1",
    GIT_TERMINAL_PROMPT: "0",
    GIT_NO_LAZY_FETCH: "1",
    GIT_LITERAL_PATHSPECS: "1",
    LC_ALL: "C",
    ...options.env
  };
}
var Git = class {
  constructor(dir, env = {}) {
    this.dir = dir;
    this.env = env;
  }
  dir;
  env;
  #idle = [];
  /** Gives the exit code to the caller. Throws only if git cannot start or has to be stopped. */
  attempt(args, options = {}) {
    const { timeLimit = 2 * MINUTE, maxBytes = LIMITS.gitOutputBytes } = options;
    return new Promise((resolve, reject) => {
      const child = this.#start(args, options);
      const stop = (error) => {
        clearTimeout(timer);
        child.kill();
        for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
        reject(error);
      };
      const timer = setTimeout(() => {
        stop(new GitTimeout(args, `it did not finish in ${timeLimit / SECOND} seconds`));
      }, timeLimit);
      const stdout = [];
      let size = 0;
      let stderr = "";
      child.stdout.on("data", (chunk) => {
        stdout.push(chunk);
        size += chunk.length;
        if (size > maxBytes) stop(new GitOutputTooLarge(args, `it printed over ${maxBytes} bytes`));
      });
      child.stderr.setEncoding("utf8").on("data", (chunk) => {
        stderr = (stderr + chunk).slice(-LIMITS.commentLength);
      });
      child.on("error", (error) => {
        stop(new GitError(args, `${error.message}. Is git installed, and does ${this.dir} exist?`));
      });
      child.on("close", (code) => {
        clearTimeout(timer);
        resolve({ code: code ?? 128, stdout: Buffer.concat(stdout), stderr });
      });
      child.stdin.on("error", () => void 0).end(options.input);
    });
  }
  async bytes(args, options) {
    const { code, stdout, stderr } = await this.attempt(args, options);
    if (code !== 0) throw new GitError(args, stderr || `exit code ${code}`);
    return stdout;
  }
  /** Output as UTF-8 without its last line end. Never for patches. */
  async text(args, options) {
    return (await this.bytes(args, options)).toString().replace(/\n$/, "");
  }
  async lines(args, options) {
    const text = await this.text(args, options);
    return text ? text.split("\n") : [];
  }
  /** Starts a command that waits for input. It keeps nothing running, and ends with `stopIdle`. */
  startIdle(args) {
    const child = this.#start(args).on("error", () => void 0);
    child.stdin.on("error", () => void 0);
    child.stderr.resume();
    child.unref();
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.unref();
    this.#idle.push(child);
    return child;
  }
  stopIdle() {
    for (const child of this.#idle.splice(0)) child.kill();
  }
  #start(args, options) {
    return spawn("git", args, { cwd: this.dir, env: { ...this.env, ...gitEnvironment(options) } });
  }
};
var asLines = (items) => [...items].map((item) => `${item}
`).join("");

export {
  plural,
  listed,
  listedUpTo,
  shortId,
  equalsIgnoringCase,
  oneLine,
  truncate,
  nearest,
  decodeFile,
  SECOND,
  MINUTE,
  HOUR,
  DAY,
  isoTime,
  setTimeout2 as setTimeout,
  GitError,
  GitOutputTooLarge,
  GitTimeout,
  gitEnvironment,
  Git,
  asLines
};
