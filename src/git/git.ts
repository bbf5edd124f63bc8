import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { devNull } from "node:os";
import { OperationalError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { truncate } from "../util/text.ts";
import { MINUTE, SECOND } from "../util/time.ts";

export interface GitOptions {
  input?: Buffer | string;
  /** Travels in the environment, so it may hold a credential. */
  config?: Record<string, string>;
  env?: Record<string, string>;
  timeLimit?: number;
  maxBytes?: number;
}

export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

export class GitError extends OperationalError {
  constructor(
    args: readonly string[],
    readonly detail: string,
  ) {
    super(`git ${args[0] ?? ""} failed: ${truncate(detail.trim(), 2000)}`);
  }
}

/** git printed more than `maxBytes`, and was stopped. */
export class GitOutputTooLargeError extends GitError {}
/** git ran past its time limit, and was stopped. */
export class GitTimeoutError extends GitError {}

const BASE_CONFIG = { "gc.auto": "0", "maintenance.auto": "false", "core.hooksPath": devNull };

/** The same behaviour on every machine: of git's settings, only those for reaching hosts pass. */
export function gitEnvironment(options: GitOptions = {}): Record<string, string> {
  const wanted = (name: string) => !/^(INPUT_|GIT_(?!SSL_|SSH|EXEC_PATH|PROXY))/.test(name);
  const env: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (value !== undefined && wanted(name)) env[name] = value;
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
    ...options.env,
  };
}

/**
 * Runs git in one repository, bytes in and out. It uses node:child_process, because a time limit
 * needs a handle on the process and a large input needs its EPIPE caught.
 */
export class Git {
  readonly #idle: ChildProcessWithoutNullStreams[] = [];

  constructor(
    readonly dir: string,
    private readonly env: Record<string, string> = {},
  ) {}

  /** Gives the exit code to the caller. Throws only if git cannot start or has to be stopped. */
  attempt(args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
    const { timeLimit = 2 * MINUTE, maxBytes = LIMITS.gitOutputBytes } = options;
    return new Promise((resolve, reject) => {
      const child = this.#start(args, options);
      const stop = (error: Error) => {
        clearTimeout(timer);
        child.kill();
        // git's own children may hold the pipes open.
        for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
        reject(error);
      };
      const timer = setTimeout(() => {
        stop(new GitTimeoutError(args, `it did not finish in ${timeLimit / SECOND} seconds`));
      }, timeLimit);
      const stdout: Buffer[] = [];
      let size = 0;
      let stderr = "";
      child.stdout.on("data", (chunk: Buffer) => {
        stdout.push(chunk);
        size += chunk.length;
        if (size > maxBytes)
          stop(new GitOutputTooLargeError(args, `it printed over ${maxBytes} bytes`));
      });
      child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
        stderr = (stderr + chunk).slice(-LIMITS.commentLength);
      });
      child.on("error", (error) => {
        stop(new GitError(args, `${error.message}. Is git installed, and does ${this.dir} exist?`));
      });
      child.on("close", (code) => {
        clearTimeout(timer);
        resolve({ code: code ?? 128, stdout: Buffer.concat(stdout), stderr });
      });
      // If git leaves before it has read everything, its exit code says why.
      child.stdin.on("error", () => undefined).end(options.input);
    });
  }

  async bytes(args: readonly string[], options?: GitOptions): Promise<Buffer> {
    const { code, stdout, stderr } = await this.attempt(args, options);
    if (code !== 0) throw new GitError(args, stderr || `exit code ${code}`);
    return stdout;
  }

  /** Output as UTF-8 without its last line end. Never for patches. */
  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, "");
  }

  async lines(args: readonly string[], options?: GitOptions): Promise<string[]> {
    const text = await this.text(args, options);
    return text ? text.split("\n") : [];
  }

  /** Starts a command that waits for input. It keeps nothing running, and ends with `stopIdle`. */
  startIdle(args: readonly string[]): ChildProcessWithoutNullStreams {
    const child = this.#start(args).on("error", () => undefined);
    child.stdin.on("error", () => undefined);
    child.stderr.resume();
    child.unref();
    for (const stream of [child.stdin, child.stdout, child.stderr]) (stream as Socket).unref();
    this.#idle.push(child);
    return child;
  }

  stopIdle(): void {
    for (const child of this.#idle.splice(0)) child.kill();
  }

  #start(args: readonly string[], options?: GitOptions): ChildProcessWithoutNullStreams {
    return spawn("git", args, { cwd: this.dir, env: { ...this.env, ...gitEnvironment(options) } });
  }
}

/** Input for a command that reads one item a line. */
export const asLines = (items: Iterable<string>): string =>
  [...items].map((item) => `${item}\n`).join("");
