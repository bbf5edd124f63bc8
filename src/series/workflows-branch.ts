// The mirror's default branch may hold only its workflows. A contributor who starts from that branch
// gets its commits, and those must never be sent as patches.
import { mainBranchOf } from "../config/routes.ts";
import { isProjectBranch } from "../config/tracked.ts";
import type { Pull } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { compare, type ComparedCommit } from "./compare.ts";
import * as messages from "./messages.ts";

/**
 * Returns the default branch and the project's main branch, if the default branch only holds the
 * workflows. That is so if the configuration does not name it as a base for patches.
 */
export async function findWorkflowsBranch(
  context: Context,
  { repo }: Pull,
): Promise<{ workflows: string; main: string } | undefined> {
  const { config, mirror } = context;
  const main = mainBranchOf(config);
  if (repo.name !== mirror.name || !main) return undefined;
  const workflows = await defaultBranchOf(context);
  return isProjectBranch(config, workflows) ? undefined : { workflows, main };
}

/** The parts of a commit that a rebase or an added sign-off does not change. */
const authorshipOf = ({ commit: { author, message } }: ComparedCommit) =>
  [author?.email, author?.date, message.split("\n", 1)[0]?.toLowerCase()].join(" ");

/** Throws a UserError if `commits` include a commit of the workflows' branch, or a copy of one. */
export async function checkNoWorkflowsCommit(
  context: Context,
  pull: Pull,
  commits: readonly ComparedCommit[],
): Promise<void> {
  const branches = await findWorkflowsBranch(context, pull);
  if (!branches) return;
  const setUp = (await compare(pull.repo, branches.main, branches.workflows))?.commits ?? [];
  const known = new Set(setUp.map(authorshipOf));
  const found = commits.filter((commit) => known.has(authorshipOf(commit)));
  const last = found.at(-1);
  if (!last) return;
  const areFirst = commits[found.length - 1] === last;
  const rebase = areFirst && messages.rebaseOnto(pull.repo.webUrl, pull.base.branch, last.sha);
  const ids = found.map(({ sha }) => sha);
  throw new UserError(messages.hasWorkflowsCommits(branches.workflows, ids, rebase));
}
