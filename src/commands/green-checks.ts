// Decides whether the checks let `/submit --when-green` send, and says why they do not start.
import { type Check, checkNamesInState, isGreen, listChecks } from "../github/checks.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { DAY } from "../util/time.ts";
import * as hints from "./green-messages.ts";
import * as messages from "./messages.ts";

/** If the checks will not start by themselves, says who can start them, once for each head. */
async function explainWait({ comments }: Context, pull: Pull, checks: readonly Check[]) {
  if (pull.locked) return;
  const head = pull.head.commit;
  const unapproved = checkNamesInState(checks, "unapproved");
  if (unapproved.length) {
    await comments.post(pull, `approval:${head}`, hints.needsApproval(unapproved));
  } else if (!checks.length && (await comments.find(pull, "retarget"))) {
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
  if (isGreen(checks)) return true;
  await explainWait(context, pull, checks);
  return false;
}
