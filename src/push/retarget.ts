import { mainBranchOf, matchesName } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import { trackedBranches } from "../config/tracked.ts";
import { editPull, nameOf, type Pull } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { resolveCommitRange } from "../series/range.ts";
import { isMaintainer } from "../series/people.ts";
import * as messages from "./messages.ts";

/** Whether the configuration knows this branch as one that patches are made for. */
const isProjectBranch = (config: Config, branch: string) =>
  trackedBranches(config).has(branch) ||
  config.routes.some(({ base }) => base && matchesName(base, branch));

/**
 * Moves a pull request from a default branch that only holds the workflows to the main branch, and
 * gives it as it then is. Undefined if it is meant for the workflows, and so is no patch series.
 */
export async function retarget(context: Context, pull: Pull): Promise<Pull | undefined> {
  const { config, mirror, comments, report } = context;
  const [from, to] = [pull.base.branch, mainBranchOf(config)];
  if (pull.repo.name !== mirror.name || !to || from === to) return pull;
  if (isProjectBranch(config, from) || from !== (await defaultBranchOf(context))) return pull;

  const [before, after] = await Promise.all([
    resolveCommitRange(mirror, from, pull.head.commit),
    resolveCommitRange(mirror, to, pull.head.commit),
  ]);
  if (!after) {
    report.warn(`${nameOf(pull)} stays on ${from}: ${to} is missing, or has another history.`);
    return pull;
  }
  const onWorkflows = before !== undefined && before.count < after.count;
  const { author } = pull;
  if (
    onWorkflows &&
    author &&
    (author.isBot || (await isMaintainer(context, pull, author.login)))
  ) {
    report.info(`${nameOf(pull)} is a change to the workflows on ${from}, and is left alone.`);
    return undefined;
  }
  const rebase = onWorkflows ? messages.rebaseOnto(mirror.webUrl, to, before.base) : undefined;
  // First, because once the base has changed, no later run would know that there is this to say.
  if (!pull.locked) await comments.post(pull, "retarget", messages.retargeted(from, to, rebase));
  await editPull(pull, `choose ${to} as the base of`, { base: to });
  return { ...pull, base: { branch: to, label: `${mirror.owner}:${to}` }, mergeable: undefined };
}
