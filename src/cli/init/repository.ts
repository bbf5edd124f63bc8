// init with a repository: look, show the plan, ask, and carry it out.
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
import { headsOf, remoteOf } from "../connect.ts";
import { ENVIRONMENT } from "../package.ts";
import { confirm, note, print } from "../terminal.ts";
import { branchSite, copyBranch, pushBranch } from "./branch.ts";
import type { InitOptions } from "./command.ts";
import { type Configuration, configure } from "./configuration.ts";
import { type FilePlan, LOCK_PATH, planFiles, wantedFiles } from "./files.ts";
import { writeFolder } from "./folder.ts";
import { describeFiles, leftInRepository, numbered } from "./messages.ts";
import {
  actionsSteps,
  defaultBranchStep,
  environmentSteps,
  labelSteps,
  policySteps,
  type Step,
  workflowSteps,
} from "./settings.ts";

/** The mirror as init finds it, and what it should hold. */
interface RepositoryFacts {
  info: RepositoryInfo;
  /** Tips by branch name. */
  heads: Map<string, string>;
  branch: string;
  configuration: Configuration;
  /** The configuration's text, also where that stays as it is. */
  configText: string;
  files: FilePlan;
}

const USUAL_BRANCH = "gitgitgadget";

/** A default branch that an earlier init made keeps its name. */
async function ownBranch({ mirror }: Services, info: RepositoryInfo, config?: Buffer) {
  if (!config || !(await readFile(mirror, LOCK_PATH))) return USUAL_BRANCH;
  const main = mainBranchOf(parseConfig(config, CONFIG_PATH));
  return main === info.default_branch ? USUAL_BRANCH : info.default_branch;
}

async function survey(services: Services, options: InitOptions): Promise<RepositoryFacts> {
  const { mirror } = services;
  const info = await describeRepository(mirror);
  if (!info.permissions?.admin) {
    throw new OperationalError(
      `Setting ${mirror.name} up takes an admin's token. Use one, or only --out DIR.`,
    );
  }
  const heads = await headsOf(services, mirror.name);
  const inherited = await readFile(mirror, CONFIG_PATH);
  const branch = options.branch ?? (await ownBranch(services, info, inherited));
  const site = await branchSite(services, heads.get(branch));
  const guessMain = async (source?: string) => {
    if (heads.has(info.default_branch) && info.default_branch !== branch)
      return info.default_branch;
    const theirs = source ? await headsOf(services, source) : heads;
    return ["main", "master"].find((name) => theirs.has(name)) ?? "main";
  };
  const present = await site.read(CONFIG_PATH);
  const parent = info.parent?.full_name;
  const configuration = await configure(options, { present, inherited, parent, guessMain });
  if (configuration.main === branch) {
    throw new OperationalError(
      `${branch} is the project's main branch. Give --branch another name.`,
    );
  }
  const files = await planFiles(wantedFiles(configuration, options.uses), site, options);
  const configText = configuration.text ?? decodeFile(present ?? Buffer.alloc(0));
  return { info, heads, branch, configuration, configText, files };
}

/** The tip of the main branch, and for a mirror that lacks it, the step that brings it. */
async function findMain(services: Services, { heads, configuration }: RepositoryFacts) {
  const { main, config } = configuration;
  const here = heads.get(main);
  if (here) return { commit: here, steps: [] };
  const sources = config.sync.filter(({ prefix }) => !prefix).map(({ from }) => from);
  for (const source of new Set([config.upstream.repository ?? [], sources].flat())) {
    const remote = remoteOf(services, source);
    const commit = (await headsOf(services, source)).get(main);
    if (!commit) continue;
    const what = `copy the branch ${main}, with all its history, from ${source}`;
    const run = () =>
      services.effects.perform(what, () => copyBranch(services, remote, main, commit));
    return { commit, steps: [{ what, run, vital: true }] };
  }
  throw new OperationalError(
    `${services.mirror.name} has no branch ${main}. Push the project's main branch, say with ` +
      "--upstream where to copy it from, or name it with --main-branch.",
  );
}

async function branchSteps(services: Services, found: RepositoryFacts): Promise<Step[]> {
  const { heads, branch: name, files, configuration } = found;
  const { main } = configuration;
  const { commit, steps } = await findMain(services, found);
  const tip = heads.get(name);
  const related = tip && heads.has(main) && (await shareHistory(services.mirror, name, main));
  if (related && !files.changes.length) return steps;
  const join = related ? undefined : commit;
  const update = `update the branch ${name}${join ? `, and join its history to ${main}` : ""}`;
  const what = tip ? update : `create the branch ${name}, which shares history with ${main}`;
  const push = () => pushBranch(services, { name, tip, join, changes: files.changes });
  const details = describeFiles({ ...files, kept: [] });
  return [
    ...steps,
    { what, details, vital: true, run: () => services.effects.perform(what, push) },
  ];
}

/** The environment comes before the workflows: GitHub would make it, open to every branch. */
async function planSteps(services: Services, found: RepositoryFacts): Promise<Step[]> {
  const { mirror } = services;
  const { info, branch, configuration } = found;
  const switching = info.default_branch !== branch;
  return [
    ...(await actionsSteps(mirror)),
    ...(await environmentSteps(mirror, branch)),
    // GitHub's default blocks the event only in a public repository.
    ...(info.private ? [] : await policySteps(mirror)),
    ...(await labelSteps(mirror, configuration.config, configuration.main)),
    ...(await branchSteps(services, found)),
    ...(switching ? [defaultBranchStep(mirror, branch)] : []),
    ...(await workflowSteps(mirror, switching && info.fork)),
  ];
}

async function agrees({ yes }: InitOptions): Promise<boolean> {
  const answer = yes ?? (await confirm("\nGo ahead?"));
  if (answer !== undefined) return answer;
  throw new OperationalError(
    "There was no answer, so nothing was changed. Add --yes to go ahead unasked.",
  );
}

/** Gives what was not done. */
async function carryOut({ report }: Services, steps: Step[]): Promise<Step[]> {
  const undone: Step[] = [];
  for (const [index, step] of steps.entries()) {
    try {
      if (step.vital) note(`Starting to ${step.what}`);
      await step.run();
    } catch (error) {
      report.fail(error, `Could not ${step.what}`);
      if (step.vital) return [...undone, ...steps.slice(index)];
      undone.push(step);
    }
  }
  return undone;
}

export async function initRepository(services: Services, options: InitOptions): Promise<void> {
  const { mirror } = services;
  note(`Looking at ${mirror.webUrl}`);
  const found = await survey(services, options);
  const steps = await planSteps(services, found);
  const plan = numbered(steps.map(({ what, details = [] }) => [what, ...details].join("\n")));
  print(steps.length ? `The plan for ${mirror.name}:\n${plan}` : `${mirror.name} is set up.`);
  for (const line of describeFiles({ ...found.files, changes: [] })) print(line);
  if (options.dryRun) return;
  if (steps.length && !(await agrees(options))) {
    print("Nothing was changed.");
    return;
  }

  const undone = await carryOut(services, steps);
  if (undone.length) process.exitCode = 1;
  if (options.out) {
    const wanted = wantedFiles({ ...found.configuration, text: found.configText }, options.uses);
    await writeFolder(options.out, wanted, options);
  }
  const secrets = (await ignoreStatus([403], listSecrets(mirror, ENVIRONMENT))) ?? [];
  const left = leftInRepository(mirror.name, found.configuration, {
    undone: undone.map(({ what }) => what),
    secrets,
  });
  print(`\nLeft to do:\n${numbered(left)}`);
}
