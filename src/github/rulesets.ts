// Reads the rulesets that protect a repository's branches.
import { ifAvailable } from "./admin.ts";
import type { Repo } from "./client.ts";

/** The pattern by which a ruleset names the default branch, whichever branch that is. */
export const DEFAULT_BRANCH_PATTERN = "~DEFAULT_BRANCH";

export interface BranchRuleset {
  id: number;
  name: string;
  /** The repository, organization or enterprise that the ruleset belongs to. */
  source: string;
  /** False for a ruleset of an organization or an enterprise, which cannot be changed here. */
  isOwn: boolean;
  isActive: boolean;
  /** Patterns for the names of refs. */
  include: string[];
  exclude: string[];
  /** The types of its rules, such as `deletion`. */
  rules: string[];
}

/** Lists the rulesets for branches. Returns undefined if the repository cannot have rulesets. */
export async function listBranchRulesets(repo: Repo): Promise<BranchRuleset[] | undefined> {
  const route = "GET /repos/{owner}/{repo}/rulesets";
  const listed = await ifAvailable(repo.list(route, { includes_parents: true }));
  if (!listed) return undefined;
  const rulesets: BranchRuleset[] = [];
  for (const summary of listed.filter(({ target = "branch" }) => target === "branch")) {
    // The listing leaves out conditions and rules.
    const details = await ifAvailable(
      repo.get(`${route}/{ruleset_id}`, { ruleset_id: summary.id }),
    );
    const { id, name, source, source_type, enforcement, conditions, rules } = details ?? summary;
    const { include = [], exclude = [] } = conditions?.ref_name ?? {};
    rulesets.push({
      id,
      name,
      source,
      include,
      exclude,
      isOwn: (source_type ?? "Repository") === "Repository",
      isActive: enforcement === "active",
      rules: rules?.map(({ type }) => type) ?? [],
    });
  }
  return rulesets;
}
