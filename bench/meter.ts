// Measures one run. Memory is read from /proc. On a system without it, the figure covers only the
// Node process.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { RequestLog } from "../sandbox/traffic.ts";
import type { Run, RunOptions } from "../sandbox/workflows.ts";
import { OperationalError } from "../src/util/errors.ts";

export interface Figures {
  /** The run's duration, without `waitSeconds`. */
  seconds: number;
  /** How long the run would have slept because of rate limits. */
  waitSeconds: number;
  /** How long the sandbox was busy answering, apart from the git that serves fetches and pushes. */
  serverSeconds: number;
  /** The peak memory of the action and its child processes together. */
  memoryBytes: number;
  /** The size of request and response bodies for the forge's git, the archive and the cache. */
  trafficBytes: number;
  /** The number of git requests to the forge and to the archive. */
  gitRequests: number;
  apiCalls: number;
  /** Requests of any kind, mails included. */
  requests: number;
  /** API writes, pushes and mails. */
  writes: number;
  /** The most git commands, ref listings or fetches, that one repository was sent. */
  commandsPerRepository: number;
}

export interface Measured extends Run {
  figures: Figures;
}

function tally(log: RequestLog) {
  const commands = new Map<string, number>();
  for (const { path } of log.filter(/^POST .*\/git-upload-pack/)) {
    commands.set(path, (commands.get(path) ?? 0) + 1);
  }
  return {
    trafficBytes: log.bytes("git") + log.bytes("archive") + log.bytes("cache"),
    gitRequests: log.count("git") + log.count("archive"),
    apiCalls: log.count("api"),
    requests: log.count(),
    writes: log.writes.length,
    commandsPerRepository: Math.max(0, ...commands.values()),
  };
}

export class Meter {
  /** Memory that is shared with the sampling thread. sampler.js describes its layout. */
  readonly #shared = new Int32Array(new SharedArrayBuffer(8));

  constructor(private readonly benchFolder: string) {
    new Worker(join(benchFolder, "sampler.js"), { workerData: this.#shared }).unref();
  }

  /** Measures `work`, which must report the ID of the process that it starts. */
  async watch<T>(sandbox: Sandbox, work: (started: (pid: number) => void) => Promise<T>) {
    const follow = (pid: number) => {
      Atomics.store(this.#shared, 0, pid);
      Atomics.notify(this.#shared, 0);
    };
    const before = sandbox.traffic.count();
    Atomics.store(this.#shared, 1, 0);
    const [start, idle] = [performance.now(), performance.eventLoopUtilization()];
    const result = await work(follow).finally(() => follow(0));
    const figures: Figures = {
      seconds: (performance.now() - start) / 1000,
      waitSeconds: 0,
      serverSeconds: performance.eventLoopUtilization(idle).active / 1000,
      memoryBytes: Atomics.load(this.#shared, 1) * 1024,
      ...tally(new RequestLog(sandbox.traffic.all.slice(before))),
    };
    return { result, figures };
  }

  /** Throws if the action fails. */
  async action(sandbox: Sandbox, start: (options: RunOptions) => Promise<Run>): Promise<Measured> {
    const file = join(sandbox.folder, "probe.json");
    const nodeArgs = ["--import", pathToFileURL(join(this.benchFolder, "probe.js")).href];
    const options = { nodeArgs, env: { BENCH_PROBE: file }, timeoutSeconds: 3600 };
    const { result: run, figures } = await this.watch(sandbox, (started) =>
      start({ ...options, started }),
    );
    if (run.code !== 0)
      throw new OperationalError(`${run.action} failed:\n${run.log.slice(-4000)}`);
    const probe = JSON.parse(readFileSync(file, "utf8")) as {
      skippedMs: number;
      peakBytes: number;
    };
    rmSync(file);
    sandbox.clock.shiftMs += probe.skippedMs;
    const memoryBytes = Math.max(figures.memoryBytes, probe.peakBytes);
    const own = { seconds: run.seconds, waitSeconds: probe.skippedMs / 1000, memoryBytes };
    return { ...run, figures: { ...figures, ...own } };
  }
}
