// The loop of `watch`. Each round reads the configuration, and lets jobs.ts run what is due.
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { GitHubError, ignoreStatus } from "../../github/client.ts";
import { ResponseCache } from "../../github/response-cache.ts";
import { type Context, createContext, createServices } from "../../run/context.ts";
import type { Settings } from "../../run/settings.ts";
import { BudgetExceededError } from "../../util/errors.ts";
import { collectGarbageEarly } from "../../util/heap.ts";
import { Report } from "../../util/report.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { withTimeLimit } from "../../util/time-limit.ts";
import { SECOND, sleep } from "../../util/time.ts";
import { readNamedFile, type RepositoryTarget, settingsAsGiven } from "../connect.ts";
import { note, noteEntry } from "../terminal.ts";
import { JobRunner } from "./jobs.ts";
import * as messages from "./messages.ts";
import { Backoff, ROUND } from "./timing.ts";

/** How long the running jobs may take to end after a signal. */
const STOP_TIME_LIMIT = 20 * SECOND;

/** Waits for `work`, but at most `limit` milliseconds. Returns whether it has ended. */
const endsWithin = (work: Promise<unknown>, limit: number) =>
  withTimeLimit(work, limit, "").then(
    () => true,
    () => false,
  );

const isOutage = (error: unknown) =>
  error instanceof BudgetExceededError || (error instanceof GitHubError && error.status >= 500);

/** Reads the mirror's current name and the current configuration. Both may change at any time. */
async function openRound(given: Settings, report: Report): Promise<Context> {
  const { mirror } = createServices(given, report, "background");
  const { id, full_name: repository } = await mirror.get("GET /repos/{owner}/{repo}");
  const source = given.config?.source;
  const config = source === undefined ? undefined : { text: await readNamedFile(source), source };
  const settings = { ...given, repository, repositoryId: Number(id), config };
  return createContext(createServices(settings, report, "background"));
}

/** Warns if the workflows would not recognize the comments that are posted with this token. */
async function checkAccount({ mirror, config, report }: Context): Promise<void> {
  const user = await ignoreStatus([401, 403, 404], mirror.get("GET /user"));
  if (user && !equalsIgnoringCase(user.login, config.bot ?? ""))
    report.warn(messages.unknownAccount(user.login));
}

class WatchLoop {
  readonly #runner = new JobRunner();
  readonly #backoff = new Backoff();
  readonly #stopper = new AbortController();
  /** The rounds that have not ended. A round with a long job overlaps the next ones. */
  readonly #rounds = new Set<Promise<unknown>>();
  #hasStarted = false;
  #configProblem: string | undefined;
  /** Ends the current wait of `run` early. */
  #wake: (() => void) | undefined;

  constructor(private readonly settings: Settings) {}

  stop(): void {
    if (!this.#stopper.signal.aborted) note(messages.stopping);
    this.#runner.stop();
    this.#stopper.abort();
    this.#wake?.();
  }

  /** Runs until `stop` is called. Returns false if a job was still running after the time limit. */
  async run(): Promise<boolean> {
    const { signal } = this.#stopper;
    const isStopped = () => signal.aborted;
    while (!isStopped()) {
      const startedAt = Date.now();
      const delay = await this.#interruptible(this.#startRound());
      // The bounds hold even if the system's clock is set to another time.
      const rest = Math.max(SECOND, Math.min(ROUND, startedAt + ROUND - Date.now()));
      if (!isStopped()) await sleep(delay ?? rest, undefined, { signal }).catch(() => undefined);
    }
    return endsWithin(Promise.all(this.#rounds), STOP_TIME_LIMIT);
  }

  /** Waits for `work`, or returns undefined as soon as `stop` is called. */
  #interruptible<T>(work: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      this.#wake = () => resolve(undefined);
      work.then(resolve, reject);
    });
  }

  /** Starts a round and waits a while for it. After an outage, returns the time to back off. */
  async #startRound(): Promise<number | undefined> {
    const report = new Report(noteEntry);
    let context: Context;
    try {
      context = await openRound(this.settings, report);
      if (!this.#hasStarted) {
        await checkAccount(context);
        note(messages.started(context.mirror.webUrl));
      }
    } catch (error) {
      return this.#handleFailure(error, report);
    }
    this.#hasStarted = true;
    this.#configProblem = undefined;
    this.#backoff.succeed();
    const round = this.#runner
      .runRound(context)
      .then(() => context.workspace.dispose())
      .catch((error: unknown) => report.fail(error))
      .finally(() => this.#rounds.delete(round));
    this.#rounds.add(round);
    await endsWithin(round, ROUND);
    return undefined;
  }

  #handleFailure(error: unknown, report: Report): number | undefined {
    // At the start, a wrong token, name or configuration ends the program: someone is looking.
    if (!this.#hasStarted && !isOutage(error)) throw error;
    const problem = report.explain(error);
    if (isOutage(error) || error instanceof GitHubError) {
      const delay = this.#backoff.fail(Date.now());
      report.warn(messages.tryingAgain(problem, delay));
      return delay;
    }
    // The last valid configuration is not used instead: the new one may be meant to pause the bot.
    if (problem !== this.#configProblem) report.add("failure", messages.badConfig(problem));
    this.#configProblem = problem;
    return undefined;
  }
}

/** Runs the `watch` command until it gets SIGTERM or SIGINT. */
export async function watch(target: RepositoryTarget): Promise<void> {
  collectGarbageEarly();
  const given = await settingsAsGiven(target);
  const tempDir = await mkdtemp(join(given.tempDir, "gitgitgadget-watch-"));
  const caches = { responseCache: new ResponseCache(), cachedTexts: new Map<string, string>() };
  const loop = new WatchLoop({ ...given, tempDir, ...caches, oauthSession: {} });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => loop.stop());
  try {
    note((await loop.run()) ? messages.stopped : messages.jobsAbandoned);
  } finally {
    await rm(tempDir, { recursive: true, force: true, maxRetries: 3 });
  }
  // Do not wait for a request that hangs, or for an abandoned job. Any job may be killed safely.
  process.exit();
}
