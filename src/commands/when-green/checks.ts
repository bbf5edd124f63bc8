// Decides whether the checks let `/submit --when-green` send, and says why they do not start.
import type { Check } from "../../github/check.ts";
import { checkNamesInState, isGreen, listChecks } from "../../github/checks.ts";
import { listFiles, readFile } from "../../github/contents.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { UserError } from "../../util/errors.ts";
import { DAY } from "../../util/time.ts";
import * as hints from "./messages.ts";
import * as messages from "../messages.ts";

/** Whether a workflow in the base branch mentions the event `pull_request`. */
async function hasPullWorkflow({ repo, base }: Pull): Promise<boolean> {
  for (const path of await listFiles(repo, ".github/workflows", base.branch)) {
    const text = /\.ya?ml$/.test(path) ? await readFile(repo, path, base.branch) : undefined;
    if (/^[^#\n]*(?<![.\w])pull_request(?![.\w])/m.test(text?.toString() ?? "")) return true;
  }
  return false;
}

/**
 * Whether the bot has moved the pull request, and its CI has not started since. An outside check,
 * such as one for sign-offs, passes all the same.
 */
async function lacksCiAfterMove({ comments }: Context, pull: Pull, checks: readonly Check[]) {
  if (checks.some(({ isWorkflow }) => isWorkflow)) return false;
  if (!(await comments.find(pull, "retarget"))) return false;
  return !checks.length || hasPullWorkflow(pull);
}

/** If the checks will not start by themselves, says who can start them, once for each head. */
async function explainWait(
  { comments }: Context,
  pull: Pull,
  checks: readonly Check[],
  lacksCi: boolean,
) {
  if (pull.locked) return;
  const head = pull.head.commit;
  const unapproved = checkNamesInState(checks, "unapproved");
  if (unapproved.length) {
    await comments.post(pull, `approval:${head}`, hints.needsApproval(unapproved));
  } else if (lacksCi) {
    await comments.post(pull, `start-checks:${head}`, hints.noCheckAfterMove(pull.base.branch));
  }
}

/**
 * Returns true if the checks have passed, and false while they are pending. Throws a `UserError` if
 * a check failed, or if the command is more than a day old.
 */
export async function checksPassed(
  context: Context,
  pull: Pull,
  askedAt: string,
): Promise<boolean> {
  const checks = await listChecks(pull.repo, pull.head.commit);
  const failed = checkNamesInState(checks, "failed");
  if (failed.length) throw new UserError(messages.checksFailed(failed));
  if (Date.now() > Date.parse(askedAt) + DAY) {
    const unfinished = checkNamesInState(checks, "running", "unapproved");
    throw new UserError(messages.waitedADay(unfinished, checks.length));
  }
  const lacksCi = await lacksCiAfterMove(context, pull, checks);
  if (isGreen(checks) && !lacksCi) return true;
  await explainWait(context, pull, checks, lacksCi);
  return false;
}
