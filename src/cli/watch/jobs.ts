// Runs the jobs that are due in one round of `watch`.
import { randomUUID } from "node:crypto";
import { waitsKey } from "../../commands/records.ts";
import type { Context } from "../../run/context.ts";
import { type Job, runJob } from "../../run/job.ts";
import type { Settings } from "../../run/settings.ts";
import { SCHEDULED_WORKFLOWS } from "../../schedules/workflows.ts";
import { Report } from "../../util/report.ts";
import type { JobName } from "../package.ts";
import { JOBS } from "../run/run.ts";
import { noteEntry } from "../terminal.ts";
import { ChangeDetector } from "./changes.ts";
import { type JobOutcome, JobTimer, type RunKind } from "./timing.ts";

/**
 * The jobs of one group run one after another, and the groups run side by side. So a long sync or
 * send delays no reply, and no job ever runs twice at once.
 */
const GROUPS: readonly (readonly JobName[])[] = [
  ["handle-comment"],
  ["handle-push"],
  ["mirror-mailing-list"],
  ["sync-upstream", "update-prs"],
];

/** Returns a report that logs changes and problems only, so that idle runs leave the log empty. */
const quietReport = (job: JobName) =>
  new Report(({ level, text }) => {
    if (level !== "info") noteEntry({ level, text: `${job}: ${text}` });
  });

export class JobRunner {
  readonly #changes = new ChangeDetector();
  readonly #timers = new Map(
    SCHEDULED_WORKFLOWS.map(({ job, interval }) => [job, new JobTimer(interval)]),
  );
  readonly #busyGroups = new Set<readonly JobName[]>();
  readonly #running = new Set<Context>();
  #repliesReadAt: number | undefined;
  #isStopping = false;

  /** Looks for changes and runs the jobs that are due. Skips the groups that are still busy. */
  async runRound(context: Context): Promise<void> {
    const runGroup = async (group: readonly JobName[]) => {
      this.#busyGroups.add(group);
      for (const name of group) {
        await this.#runIfDue(name, context).catch((error: unknown) =>
          context.report.fail(error, name),
        );
      }
      this.#busyGroups.delete(group);
    };
    await Promise.all(GROUPS.filter((group) => !this.#busyGroups.has(group)).map(runGroup));
  }

  /** Makes the running jobs end after their current item, and starts no more. */
  stop(): void {
    this.#isStopping = true;
    for (const context of this.#running) context.deadline = 0;
  }

  async #runIfDue(name: JobName, context: Context): Promise<void> {
    const timer = this.#timers.get(name);
    // The fingerprint is taken before the run, so a change during the run causes another one.
    const fingerprint = this.#isStopping
      ? undefined
      : await this.#changes.fingerprint(name, context);
    if (!timer || !fingerprint) return;
    const kind = timer.due(fingerprint, Date.now());
    if (kind) {
      const outcome = await this.#run(name, kind, context.settings);
      timer.record(kind, fingerprint, outcome, Date.now());
    }
    if (name === "mirror-mailing-list" && !timer.hasFailed)
      this.#repliesReadAt = this.#changes.mailSeenAt ?? this.#repliesReadAt;
  }

  async #run(name: JobName, kind: RunKind, roundSettings: Settings): Promise<JobOutcome> {
    const { job } = await JOBS[name]();
    let hasWaitingWork = false;
    const run: Job["run"] = async (context, trigger) => {
      if (this.#isStopping) return;
      this.#running.add(context);
      await job.run(context, trigger).finally(() => this.#running.delete(context));
      if (name !== "handle-comment") return;
      // `/submit --when-green` waits for checks, and their results change no fingerprint.
      hasWaitingWork = Object.keys((await context.state.get(waitsKey))?.pulls ?? {}).length > 0;
    };
    const settings = {
      ...roundSettings,
      // A lease belongs to one run, so each needs an ID of its own.
      run: { id: `watch-${randomUUID()}`, attempt: 1 },
      isExtraRun: kind === "extra",
      repliesReadAt: this.#repliesReadAt,
    };
    const report = quietReport(name);
    await runJob({ ...job, run }, settings, { event: "schedule", payload: {} }, report);
    return { failed: report.failed, hasWaitingWork };
  }
}
