// Plans the rulesets: those of the main branch stay there, and the workflows' branch can get one.
import type { Repo } from "../../github/client.ts";
import { type BranchRuleset, DEFAULT_BRANCH_PATTERN } from "../../github/rulesets.ts";
import type { Step } from "./settings.ts";

/** The ID by which a ruleset names the role of a repository's admins. */
const ADMIN_ROLE = 5;

const followsDefaultBranch = ({ include, exclude }: BranchRuleset) =>
  [...include, ...exclude].includes(DEFAULT_BRANCH_PATTERN);

/** Plans to make the rulesets for "the default branch" name `branch`, which is the default so far. */
export function keepRulesetSteps(repo: Repo, rulesets: BranchRuleset[], branch: string): Step[] {
  const rename = (patterns: string[]) => [
    ...new Set(patterns.map((p) => (p === DEFAULT_BRANCH_PATTERN ? `refs/heads/${branch}` : p))),
  ];
  return rulesets
    .filter((ruleset) => ruleset.isOwn && followsDefaultBranch(ruleset))
    .map(({ id, name, include, exclude }) => {
      const what = `make the ruleset "${name}" name ${branch} in place of the default branch, which changes`;
      const conditions = { ref_name: { include: rename(include), exclude: rename(exclude) } };
      const route = "PUT /repos/{owner}/{repo}/rulesets/{ruleset_id}";
      const run = () =>
        repo.write(route, { ruleset_id: id, conditions }, { what, onUnknownOutcome: "repeat" });
      return { what, run, stopsOnFailure: true };
    });
}

/** Warns about the rulesets that will leave `branch`, and that only their owner can change. */
export const inheritedRulesetWarnings = (rulesets: BranchRuleset[], branch: string): string[] =>
  rulesets
    .filter((ruleset) => !ruleset.isOwn && ruleset.isActive && followsDefaultBranch(ruleset))
    .map(
      ({ name, source }) =>
        `The ruleset "${name}" of ${source} follows the default branch, so it will leave ${branch}, ` +
        `and may refuse init's pushes. Ask an owner of ${source} to name ${branch} in it.`,
    );

const guardName = (branch: string) => `GitGitGadget: only admins change ${branch}`;

/** Whether a ruleset restricts updates of the workflows' branch, or an admin has turned ours off. */
export const isGuarded = (rulesets: BranchRuleset[], branch: string): boolean =>
  rulesets.some(
    ({ name, isActive, include, rules }) =>
      name === guardName(branch) ||
      (isActive && include.includes(`refs/heads/${branch}`) && rules.includes("update")),
  );

/** Plans a ruleset that lets only admins change the branch whose code runs with the secrets. */
export function guardStep(repo: Repo, branch: string): Step {
  const what = `add a ruleset that lets only admins change the branch ${branch}`;
  const run = () =>
    repo.write(
      "POST /repos/{owner}/{repo}/rulesets",
      {
        name: guardName(branch),
        target: "branch",
        enforcement: "active",
        conditions: { ref_name: { include: [`refs/heads/${branch}`], exclude: [] } },
        bypass_actors: [
          { actor_type: "RepositoryRole", actor_id: ADMIN_ROLE, bypass_mode: "always" },
        ],
        rules: [{ type: "update" }, { type: "deletion" }, { type: "non_fast_forward" }],
      },
      { what },
    );
  return { what, run };
}
