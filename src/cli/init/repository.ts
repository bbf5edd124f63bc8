// Runs init on a mirror: inspects it, shows a plan, asks for confirmation, and runs the plan.
import { CONFIG_PATH, parseConfig } from "../../config/parse.ts";
import { mainBranchOf } from "../../config/routes.ts";
import {
  describeRepository,
  listSecrets,
  type RepositoryInfo,
  shareHistory,
} from "../../github/admin.ts";
import { ignoreStatus } from "../../github/client.ts";
import { readFile } from "../../github/contents.ts";
import type { Services } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { decodeFile } from "../../util/text.ts";
import { listBranches, remoteOf } from "../connect.ts";
import { readOrWarn } from "../learn/project.ts";
import { openRemoteProject } from "../learn/sources.ts";
import { ENVIRONMENT } from "../package.ts";
import { confirm, note, print } from "../terminal.ts";
import { branchTree, copyBranch, pushBranch } from "./branch.ts";
import type { InitOptions } from "./options.ts";
import { type Configuration, configure } from "./configuration.ts";
import { type FilePlan, LOCK_PATH, planFiles, wantedFiles } from "./files.ts";
import { writeFolder } from "./folder.ts";
import { describeFiles, todoForMirror, numbered } from "./messages.ts";
import {
  actionsSteps,
  defaultBranchStep,
  environmentSteps,
  labelSteps,
  policySteps,
  type Step,
  workflowSteps,
} from "./settings.ts";

/** The mirror's current state, and the files that it should have. */
interface RepositoryFacts {
  info: RepositoryInfo;
  /** The commit ID of each branch, by name. */
  heads: Map<string, string>;
  /** The branch that holds, or will hold, the workflows. */
  branch: string;
  configuration: Configuration;
  /** The configuration's text. Unlike `configuration.text`, it is set even if nothing changes. */
  configText: string;
  files: FilePlan;
}

const DEFAULT_WORKFLOW_BRANCH = "gitgitgadget";

/**
 * Chooses the branch for the workflows. If an earlier init set up the default branch, that one is
 * kept.
 */
async function chooseWorkflowBranch({ mirror }: Services, info: RepositoryInfo, config?: Buffer) {
  if (!config || !(await readFile(mirror, LOCK_PATH))) return DEFAULT_WORKFLOW_BRANCH;
  const main = mainBranchOf(parseConfig(config, CONFIG_PATH));
  return main === info.default_branch ? DEFAULT_WORKFLOW_BRANCH : info.default_branch;
}

/** Opens the main branch of the upstream repository `source`, or else that of the mirror. */
async function openProject(services: Services, main: string, source: string | undefined) {
  const open = (name: string) => readOrWarn(name, () => openRemoteProject(services, name, main));
  return (source ? await open(source) : undefined) ?? open(services.mirror.name);
}

/** Reads the mirror's settings, branches and files, and plans the file changes. */
async function inspectMirror(services: Services, options: InitOptions): Promise<RepositoryFacts> {
  const { mirror } = services;
  const info = await describeRepository(mirror);
  if (!info.permissions?.admin) {
    throw new OperationalError(
      `Setting ${mirror.name} up needs an admin's token. Use one, or only --out DIR.`,
    );
  }
  const heads = await listBranches(services, mirror.name);
  const inherited = await readFile(mirror, CONFIG_PATH);
  const branch = options.branch ?? (await chooseWorkflowBranch(services, info, inherited));
  const tree = await branchTree(services, heads.get(branch));
  const guessMain = async (source?: string) => {
    if (heads.has(info.default_branch) && info.default_branch !== branch)
      return info.default_branch;
    const candidates = source ? await listBranches(services, source) : heads;
    return ["main", "master"].find((name) => candidates.has(name)) ?? "main";
  };
  const present = await tree.read(CONFIG_PATH);
  const parent = info.parent?.full_name;
  const configuration = await configure(options, {
    present,
    inherited,
    parent,
    guessMain,
    openProject: (main, source) => openProject(services, main, source),
    mirrorBranches: [...heads.keys()],
  });
  if (configuration.main === branch) {
    throw new OperationalError(
      `${branch} is the project's main branch. Give --branch another name.`,
    );
  }
  const files = await planFiles(wantedFiles(configuration, options.uses), tree, options);
  const configText = configuration.text ?? decodeFile(present ?? Buffer.alloc(0));
  return { info, heads, branch, configuration, configText, files };
}

/**
 * Finds the main branch's commit. If the mirror lacks that branch, also returns a step that copies
 * it.
 */
async function findMain(services: Services, { heads, configuration }: RepositoryFacts) {
  const { main, config } = configuration;
  const here = heads.get(main);
  if (here) return { commit: here, steps: [] };
  const sources = config.sync.filter(({ prefix }) => !prefix).map(({ from }) => from);
  for (const source of new Set([config.upstream.repository ?? [], sources].flat())) {
    const remote = remoteOf(services, source);
    const commit = (await listBranches(services, source)).get(main);
    if (!commit) continue;
    const what = `copy the branch ${main}, with all its history, from ${source}`;
    const run = () =>
      services.effects.perform(what, () => copyBranch(services, remote, main, commit));
    return { commit, steps: [{ what, run, stopsOnFailure: true }] };
  }
  throw new OperationalError(
    `${services.mirror.name} has no branch ${main}. Push the project's main branch, say with ` +
      "--upstream where to copy it from, or name it with --main-branch.",
  );
}

/** Returns the steps that create or update the branch that holds the workflows. */
async function branchSteps(services: Services, facts: RepositoryFacts): Promise<Step[]> {
  const { heads, branch: name, files, configuration } = facts;
  const { main } = configuration;
  const { commit, steps } = await findMain(services, facts);
  const tip = heads.get(name);
  const related = tip && heads.has(main) && (await shareHistory(services.mirror, name, main));
  if (related && !files.changes.length) return steps;
  const join = related ? undefined : commit;
  const update = `update the branch ${name}${join ? `, and join its history to ${main}` : ""}`;
  const what = tip ? update : `create the branch ${name}, which shares history with ${main}`;
  const push = () => pushBranch(services, { name, tip, join, changes: files.changes });
  const details = describeFiles({ ...files, kept: [], notes: [] });
  return [
    ...steps,
    { what, details, stopsOnFailure: true, run: () => services.effects.perform(what, push) },
  ];
}

/**
 * Returns all steps in order. The environment must exist before the workflows do: otherwise GitHub
 * creates it on the first run, and lets every branch read its secrets.
 */
async function planSteps(services: Services, facts: RepositoryFacts): Promise<Step[]> {
  const { mirror } = services;
  const { info, branch, configuration } = facts;
  const switching = info.default_branch !== branch;
  return [
    ...(await actionsSteps(mirror)),
    ...(await environmentSteps(mirror, branch)),
    // By default, GitHub blocks pull_request_target only in public repositories.
    ...(info.private ? [] : await policySteps(mirror)),
    ...(await labelSteps(mirror, configuration.config, configuration.main)),
    ...(await branchSteps(services, facts)),
    ...(switching ? [defaultBranchStep(mirror, branch)] : []),
    ...(await workflowSteps(mirror, switching && info.fork)),
  ];
}

/** Asks whether to run the plan, unless --yes was given. */
async function confirmPlan({ yes }: InitOptions): Promise<boolean> {
  const answer = yes ?? (await confirm("\nGo ahead?"));
  if (answer !== undefined) return answer;
  throw new OperationalError(
    "There was no answer, so nothing was changed. Add --yes to skip the question.",
  );
}

/** Runs the steps in order, and returns those that failed or were not started. */
async function runSteps({ report }: Services, steps: Step[]): Promise<Step[]> {
  const undone: Step[] = [];
  for (const [index, step] of steps.entries()) {
    try {
      if (step.stopsOnFailure) note(`Starting to ${step.what}`);
      await step.run();
    } catch (error) {
      report.fail(error, `Could not ${step.what}`);
      if (step.stopsOnFailure) return [...undone, ...steps.slice(index)];
      undone.push(step);
    }
  }
  return undone;
}

export async function initRepository(services: Services, options: InitOptions): Promise<void> {
  const { mirror } = services;
  note(`Looking at ${mirror.webUrl}`);
  const facts = await inspectMirror(services, options);
  const steps = await planSteps(services, facts);
  const plan = numbered(steps.map(({ what, details = [] }) => [what, ...details].join("\n")));
  print(steps.length ? `The plan for ${mirror.name}:\n${plan}` : `${mirror.name} is set up.`);
  for (const line of describeFiles({ ...facts.files, changes: [] })) print(line);
  if (options.dryRun) return;
  if (steps.length && !(await confirmPlan(options))) {
    print("Nothing was changed.");
    return;
  }

  const undone = await runSteps(services, steps);
  if (undone.length) process.exitCode = 1;
  if (options.out) {
    const wanted = wantedFiles({ ...facts.configuration, text: facts.configText }, options.uses);
    await writeFolder(options.out, wanted, options);
  }
  const secrets = (await ignoreStatus([403], listSecrets(mirror, ENVIRONMENT))) ?? [];
  const left = todoForMirror(mirror.name, facts.configuration, {
    undone: undone.map(({ what }) => what),
    secrets,
  });
  print(`\nLeft to do:\n${numbered(left)}`);
}
