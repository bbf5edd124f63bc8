// Runs `gitgitgadget watch` against a sandbox. The program's pauses between rounds take no real
// time: it reports each one and waits, and `round()` moves the sandbox's clock on instead.
import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { RESOLVER_ARGS } from "./cache.ts";
import type { Sandbox } from "./sandbox.ts";

/** Takes over the pauses that have an abort signal, and lets other pauses pass at once. */
const PRELOAD = `import timers from "node:timers/promises";
  import { syncBuiltinESMExports } from "node:module";
  let shift = Number(process.env.SANDBOX_SHIFT);
  const now = Date.now;
  Date.now = () => now() + shift;
  timers.setTimeout = async (delay, value, { signal } = {}) => {
    if (!signal) return value;
    await new Promise((resolve) => {
      const wake = (next) => {
        if (typeof next === "number") shift = next;
        signal.removeEventListener("abort", wake);
        resolve();
      };
      signal.addEventListener("abort", wake);
      process.once("message", wake);
      process.send({ delay, memoryBytes: process.resourceUsage().maxRSS * 1024 });
    });
    return value;
  };
  syncBuiltinESMExports();`;

/** What the program reports when a round has ended. */
export interface WatcherPause {
  /** How long it wants to pause, in milliseconds. */
  delay: number;
  /** The peak memory of its Node process so far. */
  memoryBytes: number;
}

export class Watcher {
  log = "";
  readonly tempDir: string;
  readonly child: ChildProcess;
  /** Resolves to the exit code. */
  readonly ended: Promise<number | null>;
  /** Resolves when the current round has ended. */
  paused: Promise<WatcherPause>;

  /** `root` is the package's folder. */
  constructor(
    private readonly sandbox: Sandbox,
    root: string,
    args: string[] = [],
  ) {
    const { folder, smtp, token, clock, mirror } = sandbox;
    this.tempDir = mkdtempSync(join(folder, "watch-"));
    const smtpVariables = Object.entries(smtp.inputs).map(
      ([name, value]) => [name.toUpperCase().replace("-", "_"), value] as const,
    );
    const env = {
      ...{ PATH: process.env.PATH, HOME: folder, TMPDIR: this.tempDir, ...sandbox.env },
      ...{ GITHUB_TOKEN: token.value, SANDBOX_SHIFT: String(clock.shiftMs) },
      ...Object.fromEntries(smtpVariables),
    };
    const preload = ["--import", `data:text/javascript,${encodeURIComponent(PRELOAD)}`];
    const command = [
      ...RESOLVER_ARGS,
      ...preload,
      join(root, "dist/cli.js"),
      "watch",
      mirror.name,
      ...args,
    ];
    this.child = spawn(process.execPath, command, {
      env,
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream?.setEncoding("utf8").on("data", (text: string) => (this.log += text));
    this.ended = new Promise((resolve) => this.child.on("close", resolve));
    this.paused = this.#nextPause();
  }

  /** Lets the current pause pass, and waits for the end of the next round. */
  async round(): Promise<WatcherPause> {
    const { clock } = this.sandbox;
    const { delay } = await this.paused;
    clock.shiftMs += delay;
    this.paused = this.#nextPause();
    this.child.send(clock.shiftMs);
    return this.paused;
  }

  /** Sends SIGTERM, and returns the exit code. */
  stop(): Promise<number | null> {
    this.child.kill("SIGTERM");
    return this.ended;
  }

  #nextPause(): Promise<WatcherPause> {
    const paused = new Promise<WatcherPause>((resolve, reject) => {
      const fail = () => reject(new Error(`watch has ended:\n${this.log}`));
      this.child.once("close", fail).once("message", (pause: WatcherPause) => {
        this.child.off("close", fail);
        resolve(pause);
      });
    });
    // A test that stops the program does not wait for its next pause.
    paused.catch(() => undefined);
    return paused;
  }
}
