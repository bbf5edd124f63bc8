import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { devNull } from "node:os";
import { OperationalError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { truncate } from "../util/text.ts";
import { MINUTE, SECOND } from "../util/time.ts";

export interface GitOptions {
  input?: Buffer | string;
  /**
   * Git settings for this command. They are passed in the environment, so they may hold a
   * credential.
   */
  config?: Record<string, string>;
  env?: Record<string, string>;
  timeLimit?: number;
  maxBytes?: number;
  /** If set, git is stopped after `maxBytes`, and the output up to there counts as a success. */
  truncate?: boolean;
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

/** The default time limit of a git command. */
export const GIT_TIME_LIMIT = 2 * MINUTE;
const BASE_CONFIG = { "gc.auto": "0", "maintenance.auto": "false", "core.hooksPath": devNull };

/**
 * Builds the environment for a git process, so that git behaves the same on every machine. It drops
 * the action's inputs, git's config files, and all `GIT_*` variables except those needed to run git
 * and reach a host.
 */
export function gitEnvironment(options: GitOptions = {}): Record<string, string> {
  const isInherited = (name: string) => !/^(INPUT_|GIT_(?!SSL_|SSH|EXEC_PATH|PROXY))/.test(name);
  const env: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (value !== undefined && isInherited(name)) env[name] = value;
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
 * Runs git commands in one repository. It uses node:child_process directly, to kill a process at
 * its time limit and to catch EPIPE when git does not read all of a large input.
 */
export class Git {
  readonly #idle: ChildProcessWithoutNullStreams[] = [];

  constructor(
    readonly dir: string,
    private readonly env: Record<string, string> = {},
  ) {}

  /**
   * Runs git and returns its exit code and output. Throws only if git cannot start or exceeds a
   * limit.
   */
  attempt(args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
    const { timeLimit = GIT_TIME_LIMIT, maxBytes = LIMITS.gitOutputBytes } = options;
    return new Promise((resolve, reject) => {
      const child = this.#start(args, options);
      const stop = (error: Error) => {
        clearTimeout(timer);
        child.kill();
        // Child processes of git may still hold the pipes open.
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
        if (size <= maxBytes) return;
        // Once the promise is resolved, `stop` only ends the process.
        if (options.truncate) resolve({ code: 0, stdout: Buffer.concat(stdout, maxBytes), stderr });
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
      // Ignore EPIPE. If git exits before it has read all input, its exit code tells why.
      child.stdin.on("error", () => undefined).end(options.input);
    });
  }

  /** Runs git and returns its output. Throws if the exit code is not 0. */
  async bytes(args: readonly string[], options?: GitOptions): Promise<Buffer> {
    const { code, stdout, stderr } = await this.attempt(args, options);
    if (code !== 0) throw new GitError(args, stderr || `exit code ${code}`);
    return stdout;
  }

  /**
   * Returns the output as UTF-8, without the final newline. Use `bytes` for patches, which may not
   * be UTF-8.
   */
  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, "");
  }

  async lines(args: readonly string[], options?: GitOptions): Promise<string[]> {
    const text = await this.text(args, options);
    return text ? text.split("\n") : [];
  }

  /**
   * Starts a long-lived command that waits for input. It does not keep Node alive. `stopIdle` ends
   * it.
   */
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

/** Formats the input for a command that reads one item per line. */
export const asLines = (items: Iterable<string>): string =>
  [...items].map((item) => `${item}\n`).join("");
