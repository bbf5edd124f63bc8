import { mainBranchOf } from "../config/routes.ts";
import { isProjectBranch } from "../config/tracked.ts";
import { editPull, formatPullRef, type Pull } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { resolveCommitRange } from "../series/range.ts";
import { isMaintainer } from "../series/people.ts";
import * as messages from "./messages.ts";

/**
 * Corrects the base of a pull request that targets a default branch which only holds the mirror's
 * workflows: it is changed to the project's main branch.
 * Returns the pull request with its current base. Returns undefined if a maintainer or bot really
 * means to change the workflows, because that is not a patch series.
 */
export async function retarget(context: Context, pull: Pull): Promise<Pull | undefined> {
  const { config, mirror, comments, report } = context;
  const from = pull.base.branch;
  const to = mainBranchOf(config);
  if (pull.repo.name !== mirror.name || !to || from === to) return pull;
  if (isProjectBranch(config, from) || from !== (await defaultBranchOf(context))) return pull;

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
  const rebase = startsFromWorkflows
    ? messages.rebaseOnto(mirror.webUrl, to, before.base)
    : undefined;
  // Post the comment first. Once the base has changed, a later run could not tell that the comment
  // is missing.
  if (!pull.locked) await comments.post(pull, "retarget", messages.retargeted(from, to, rebase));
  await editPull(pull, `choose ${to} as the base of`, { base: to });
  return { ...pull, base: { branch: to, label: `${mirror.owner}:${to}` }, mergeable: undefined };
}
