// After a command, the same run does what waits on that pull request for a scheduled run, which
// may be hours away. It uses the scheduled run's own code, so the same checks apply.
import type { PullRef } from "../../github/pulls.ts";
import { resumePendingSends } from "../../outbox/index.ts";
import type { Context } from "../../run/context.ts";
import { processEach } from "../../run/job.ts";
import { type Level, Report } from "../../util/report.ts";
import { catchUpOnCommands } from "./index.ts";
import { type CommentId, responseKeys } from "../comments.ts";
import { processWaitingSubmits } from "../when-green/index.ts";
import { findWithdrawal } from "../withdrawal.ts";

/**
 * Passes messages on to the command's report, with failures as warnings: the command itself has
 * succeeded, and a scheduled run tries the rest again. It keeps outputs of its own.
 */
class WaitingWorkReport extends Report {
  constructor(private readonly parent: Report) {
    super();
  }

  override add(level: Level, text: string): void {
    this.parent.add(level === "failure" ? "warning" : level, text);
  }

  override progress(text: string): void {
    this.parent.progress(text);
  }

  override hide(secret: string | undefined): void {
    this.parent.hide(secret);
  }

  override explain(error: unknown): string {
    return this.parent.explain(error);
  }
}

/** Serves the missed commands, unfinished sends and waiting `/submit` of one pull request. */
export async function serveWaitingWork(
  commandContext: Context,
  place: PullRef,
  command: CommentId,
): Promise<void> {
  const report = new WaitingWorkReport(commandContext.report);
  const settings = { ...commandContext.settings, isExtraRun: true };
  const context = { ...commandContext, report, settings };
  // What the command itself has just left waiting is not tried again in the same run.
  const only = {
    url: `${place.repo.webUrl}/pull/${place.number}`,
    exceptCommand: responseKeys(command).answer,
  };
  const steps: [string, () => Promise<void>][] = [
    ["Missed commands", () => catchUpOnCommands(context, place, command)],
    ["Unfinished sends", () => resumePendingSends(context, findWithdrawal, only)],
    ["/submit --when-green", () => processWaitingSubmits(context, only)],
  ];
  await processEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step(),
  );
  for (const name of ["answered", "mails"])
    commandContext.report.count(name, Number(report.outputs[name] ?? 0));
}
