import {
  LIMITS
} from "./util-limits.js";
import {
  truncate
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import {
  MINUTE,
  SECOND
} from "./util-time.js";

// src/git/git.ts
import { spawn } from "node:child_process";
import { devNull } from "node:os";
var GitError = class extends OperationalError {
  constructor(args, detail) {
    super(`git ${args[0] ?? ""} failed: ${truncate(detail.trim(), 2e3)}`);
    this.detail = detail;
  }
  detail;
};
var GitOutputTooLargeError = class extends GitError {
};
var GitTimeoutError = class extends GitError {
};
var GIT_TIME_LIMIT = 2 * MINUTE;
var BASE_CONFIG = { "gc.auto": "0", "maintenance.auto": "false", "core.hooksPath": devNull };
function gitEnvironment(options = {}) {
  const isInherited = (name) => !/^(INPUT_|GIT_(?!SSL_|SSH|EXEC_PATH|PROXY))/.test(name);
  const env = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (value !== void 0 && isInherited(name)) env[name] = value;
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
  /**
   * Runs git and returns its exit code and output. Throws only if git cannot start or exceeds a
   * limit.
   */
  attempt(args, options = {}) {
    const { timeLimit = GIT_TIME_LIMIT, maxBytes = LIMITS.gitOutputBytes } = options;
    return new Promise((resolve, reject) => {
      const child = this.#start(args, options);
      const stop = (error) => {
        clearTimeout(timer);
        child.kill();
        for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
        reject(error);
      };
      const timer = setTimeout(() => {
        stop(new GitTimeoutError(args, `it did not finish in ${timeLimit / SECOND} seconds`));
      }, timeLimit);
      const stdout = [];
      let size = 0;
      let stderr = "";
      child.stdout.on("data", (chunk) => {
        stdout.push(chunk);
        size += chunk.length;
        if (size <= maxBytes) return;
        if (options.truncate) resolve({ code: 0, stdout: Buffer.concat(stdout, maxBytes), stderr });
        stop(new GitOutputTooLargeError(args, `it printed over ${maxBytes} bytes`));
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
  /** Runs git and returns its output. Throws if the exit code is not 0. */
  async bytes(args, options) {
    const { code, stdout, stderr } = await this.attempt(args, options);
    if (code !== 0) throw new GitError(args, stderr || `exit code ${code}`);
    return stdout;
  }
  /**
   * Returns the output as UTF-8, without the final newline. Use `bytes` for patches, which may not
   * be UTF-8.
   */
  async text(args, options) {
    return (await this.bytes(args, options)).toString().replace(/\n$/, "");
  }
  async lines(args, options) {
    const text = await this.text(args, options);
    return text ? text.split("\n") : [];
  }
  /**
   * Starts a long-lived command that waits for input. It does not keep Node alive. `stopIdle` ends
   * it.
   */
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
  GitError,
  GitOutputTooLargeError,
  GitTimeoutError,
  gitEnvironment,
  Git,
  asLines
};
