// Turns the facts about a mirror into the steps that set it up, and into warnings about their effects.
import { shareHistory } from "../../github/admin.ts";
import type { Services } from "../../run/context.ts";
import { formatList } from "../../util/text.ts";
import { remoteOf } from "../connect.ts";
import { readOrWarn } from "../learn/project.ts";
import {
  listUnsyncedBranches,
  type ProjectWorkflow,
  readProjectWorkflows,
  warnAboutCiRuns,
} from "../project-workflows.ts";
import { copyBranch, pushBranch } from "./branch.ts";
import type { RepositoryFacts } from "./inspect.ts";
import { HUGE_HISTORY_ADVICE, nameOnServer } from "./main-branch.ts";
import { describeFiles } from "./messages.ts";
import { splitIntoTwoCommits } from "./registration.ts";
import { guardStep, inheritedRulesetWarnings, keepRulesetSteps } from "./rulesets.ts";
import {
  actionsSteps,
  defaultBranchStep,
  environmentSteps,
  featureSteps,
  labelSteps,
  policySteps,
  type Step,
} from "./settings.ts";

/** The common events for which GitHub reads workflows only from the default branch. */
const DEFAULT_BRANCH_EVENTS = [
  "schedule",
  "issues",
  "issue_comment",
  "pull_request_target",
  "workflow_run",
  "repository_dispatch",
];

/** Returns the step that copies the main branch, if the mirror lacks it. */
function copySteps(services: Services, facts: RepositoryFacts): Step[] {
  const { main } = facts.configuration;
  if (facts.heads.has(main)) return [];
  const { source, commit } = facts.mainCommit;
  const what = `copy the branch ${main}, with all its history, from ${source}`;
  const unknownSize = `  GitHub refuses a push over 2 GB. If the history is larger, stop here. ${HUGE_HISTORY_ADVICE}`;
  const copy = () => copyBranch(services, remoteOf(services, source), main, commit);
  const details = nameOnServer(services, source) ? [] : [unknownSize];
  return [{ what, details, stopsOnFailure: true, run: () => services.effects.perform(what, copy) }];
}

/** Returns the steps that write the workflows' branch, make it the default, and make GitHub notice. */
async function branchSteps(services: Services, facts: RepositoryFacts): Promise<Step[]> {
  const { mirror, effects } = services;
  const { heads, branch: name, files, info } = facts;
  const { main } = facts.configuration;
  let tip = heads.get(name);
  const pushStep = (what: string, changes: typeof files.changes, join?: string): Step => {
    const push = async () => (tip = await pushBranch(services, { name, tip, join, changes }));
    return { what, stopsOnFailure: true, run: () => effects.perform(what, push) };
  };
  const isSwitching = info.default_branch !== name;
  const isOverlooked = (path: string) =>
    !facts.listed.some((workflow) => workflow.path === path && workflow.state !== "deleted") &&
    !files.changes.some((change) => change.path === path) &&
    !files.kept.includes(path);
  const [first, second] =
    isSwitching || [...facts.workflows.keys()].some(isOverlooked)
      ? await splitIntoTwoCommits(files, facts.tree)
      : [files.changes];

  const related = tip && heads.has(main) && (await shareHistory(mirror, name, main));
  const join = related ? undefined : facts.mainCommit.commit;
  const update = `update the branch ${name}${join ? `, and join its history to ${main}` : ""}`;
  const what = tip ? update : `create the branch ${name}, which shares history with ${main}`;
  const details = describeFiles({ ...files, kept: [], notes: [] });
  return [
    ...(first.length || join ? [{ ...pushStep(what, first, join), details }] : []),
    ...(facts.formerDefault
      ? keepRulesetSteps(mirror, facts.rulesets ?? [], facts.formerDefault)
      : []),
    ...(isSwitching ? [defaultBranchStep(mirror, name)] : []),
    ...(second
      ? [pushStep(`push to ${name} again, so that GitHub notices the workflows`, second)]
      : []),
  ];
}

/**
 * Returns all steps in order. The environment must exist before the workflows do: otherwise GitHub
 * creates it on the first run, and lets every branch read its secrets.
 */
export async function planSteps(
  services: Services,
  facts: RepositoryFacts,
  addsGuard: boolean,
): Promise<Step[]> {
  const { mirror } = services;
  const { info, branch, configuration } = facts;
  return [
    ...(await actionsSteps(mirror)),
    ...featureSteps(mirror, info, configuration.config, facts.isFirstSetup),
    ...(await environmentSteps(mirror, branch)),
    // By default, GitHub blocks pull_request_target only in public repositories.
    ...(info.private ? [] : await policySteps(mirror)),
    ...(await labelSteps(mirror, configuration.config, configuration.main)),
    ...copySteps(services, facts),
    ...(await branchSteps(services, facts)),
    ...(addsGuard ? [guardStep(mirror, branch)] : []),
  ];
}

/** Warns about each of the project's workflows that runs only while its branch is the default. */
const strandedWorkflowWarnings = (
  workflows: ProjectWorkflow[],
  from: string,
  to: string,
): string[] =>
  workflows.flatMap(({ path, events }) => {
    const lost = DEFAULT_BRANCH_EVENTS.filter((event) => event in events);
    if (!lost.length) return [];
    return (
      `${path} will no longer run on ${formatList(lost)}, because ${from} will not be the default branch. ` +
      `To keep it, copy it to ${to} and make it check out ${from}, or use a fork as the mirror.`
    );
  });

/** What the user should know before agreeing to the plan. */
export interface Forecast {
  warnings: string[];
  /** True if the next sync would start the project's CI on very many branches. */
  floodsCi: boolean;
  /** True if the project has workflows, which sync can only push with a token of its own. */
  needsSyncToken: boolean;
}

export async function forecastEffects(
  services: Services,
  facts: RepositoryFacts,
): Promise<Forecast> {
  const { info, heads, formerDefault, branch, mainCommit } = facts;
  const { config, main } = facts.configuration;
  const read = async (at = mainCommit) =>
    (await readOrWarn(at.source, () => readProjectWorkflows(services, at))) ?? [];
  const unsynced = await listUnsyncedBranches(services, config, heads);
  const workflows = unsynced.length || formerDefault === main ? await read() : [];
  const flood = await warnAboutCiRuns(services, unsynced, () => Promise.resolve(workflows));
  const warnings = flood ? [`${flood.text} ${flood.remedy}`] : [];
  const commit = formerDefault && heads.get(formerDefault);
  if (formerDefault)
    warnings.push(...inheritedRulesetWarnings(facts.rulesets ?? [], formerDefault));
  if (formerDefault && commit) {
    const own =
      formerDefault === main ? workflows : await read({ source: services.mirror.name, commit });
    warnings.push(...strandedWorkflowWarnings(own, formerDefault, branch));
  }
  if (info.pull_request_creation_policy === "collaborators_only" && !facts.isFirstSetup) {
    warnings.push(
      "Only collaborators can open pull requests. To let everyone, change Settings > General > Features.",
    );
  }
  return { warnings, floodsCi: !!flood, needsSyncToken: !!unsynced.length && !!workflows.length };
}
