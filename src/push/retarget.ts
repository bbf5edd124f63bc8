import { editPull, formatPullRef, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { rebaseOnto } from "../series/messages.ts";
import { resolveCommitRange } from "../series/range.ts";
import { isMaintainer } from "../series/people.ts";
import { findWorkflowsBranch } from "../series/workflows-branch.ts";
import * as messages from "./messages.ts";

/**
 * Corrects the base of a pull request that targets a default branch which only holds the mirror's
 * workflows: it is changed to the project's main branch.
 * Returns the pull request with its current base. Returns undefined if a maintainer or bot really
 * means to change the workflows, because that is not a patch series.
 */
export async function retarget(context: Context, pull: Pull): Promise<Pull | undefined> {
  const { mirror, comments, report } = context;
  const branches = await findWorkflowsBranch(context, pull);
  if (branches?.workflows !== pull.base.branch) return pull;
  const { workflows: from, main: to } = branches;

  const [before, after] = await Promise.all([
    resolveCommitRange(mirror, from, pull.head.commit),
    resolveCommitRange(mirror, to, pull.head.commit),
  ]);
  if (!after) {
    report.warn(
      `${formatPullRef(pull)} stays on ${from}: ${to} is missing, or has another history.`,
    );
    return pull;
  }
  // A branch that was started from the workflows' branch has fewer commits on top of that one.
  const startsFromWorkflows = before !== undefined && before.count < after.count;
  const { author } = pull;
  if (
    startsFromWorkflows &&
    author &&
    (author.isBot || (await isMaintainer(context, pull, author.login)))
  ) {
    report.info(
      `${formatPullRef(pull)} is a change to the workflows on ${from}, and is left alone.`,
    );
    return undefined;
  }
  const rebase = startsFromWorkflows ? rebaseOnto(mirror.webUrl, to, before.base) : undefined;
  // Post the comment first. Once the base has changed, a later run could not tell that the comment
  // is missing.
  if (!pull.locked) await comments.post(pull, "retarget", messages.retargeted(from, to, rebase));
  await editPull(pull, `choose ${to} as the base of`, { base: to });
  return { ...pull, base: { branch: to, label: `${mirror.owner}:${to}` }, mergeable: undefined };
}
