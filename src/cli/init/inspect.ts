// Reads a mirror's settings, branches and files, and works out the files that it should have.
import { gitSource } from "../../config/fields.ts";
import { CONFIG_PATH, parseConfig } from "../../config/parse.ts";
import { mainBranchOf } from "../../config/routes.ts";
import {
  describeRepository,
  ifAvailable,
  isEnterpriseServer,
  listWorkflows,
  type RepositoryInfo,
  type Workflow,
} from "../../github/admin.ts";
import { readFile } from "../../github/contents.ts";
import { type BranchRuleset, listBranchRulesets } from "../../github/rulesets.ts";
import type { Services } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { decodeFile } from "../../util/text.ts";
import { listBranches } from "../connect.ts";
import { readOrWarn } from "../learn/project.ts";
import { openRemoteProject } from "../learn/sources.ts";
import type { SourceCommit } from "../project-workflows.ts";
import { branchTree } from "./branch.ts";
import { type Configuration, configure } from "./configuration.ts";
import { type FilePlan, type FileTree, LOCK_PATH, planFiles, wantedFiles } from "./files.ts";
import { findMain, refuseHugeHistory } from "./main-branch.ts";
import type { InitOptions } from "./options.ts";
import { askFor, mayAsk } from "./questions.ts";
import { plannedWorkflows } from "./registration.ts";

/** The mirror's current state, and the files that it should have. */
export interface RepositoryFacts {
  info: RepositoryInfo;
  /** The commit ID of each branch, by name. */
  heads: Map<string, string>;
  /** The branch that holds, or will hold, the workflows. */
  branch: string;
  configuration: Configuration;
  /** The configuration's text. Unlike `configuration.text`, it is set even if nothing changes. */
  configText: string;
  /** The current files of `branch`. */
  tree: FileTree;
  files: FilePlan;
  /** The text that each of our workflows will have, by path. */
  workflows: Map<string, string>;
  /** The workflows that GitHub lists now. */
  listed: Workflow[];
  mainCommit: SourceCommit;
  /** True if the default branch has no configuration yet. */
  isFirstSetup: boolean;
  /** The project's branch that will stop being the default branch, if any. */
  formerDefault?: string;
  /** Absent if the repository cannot have rulesets. */
  rulesets?: BranchRuleset[];
  isEnterprise: boolean;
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

/** Asks where the project is. Only a mirror that already has branches can do without an upstream. */
const askForUpstream = (isEmpty: boolean) =>
  askFor(
    `Where does the project live? (OWNER/REPO or a git URL${isEmpty ? "" : "; Enter if it lives in this repository"})`,
    gitSource,
    { optional: !isEmpty },
  );

/** Reads the mirror's settings, branches and files, and plans the file changes. */
export async function inspectMirror(
  services: Services,
  options: InitOptions,
): Promise<RepositoryFacts> {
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
  const isNew = !present && !inherited && !options.config;
  const lacksSource = isNew && !parent && !options.upstream && (!heads.size || options.isGuided);
  const upstream =
    lacksSource && mayAsk(options) ? await askForUpstream(!heads.size) : options.upstream;
  // Learning reads upstream's recent history, which is wasted if it cannot be copied.
  if (upstream && !heads.size) await refuseHugeHistory(services, upstream);
  const configuration = await configure(
    { ...options, upstream },
    {
      present,
      inherited,
      parent,
      guessMain,
      openProject: (main, source) => openProject(services, main, source),
      mirrorBranches: [...heads.keys()],
    },
  );
  if (configuration.main === branch) {
    throw new OperationalError(
      `${branch} is the project's main branch. Give --branch another name.`,
    );
  }
  const mainCommit = await findMain(services, heads, configuration);
  // On an unknown server, write the workflows that need none of github.com's newer syntax.
  const isEnterprise = options.enterpriseServer ?? (await isEnterpriseServer(mirror)) ?? true;
  const files = await planFiles(wantedFiles(configuration, options.uses), tree, {
    ...options,
    enterpriseServer: isEnterprise,
  });
  const isSwitching = info.default_branch !== branch;
  const isProjectBranch = !inherited || info.default_branch === configuration.main;
  const formerDefault = heads.has(info.default_branch) ? info.default_branch : configuration.main;
  return {
    ...{ info, heads, branch, configuration, tree, files, mainCommit, isEnterprise },
    configText: configuration.text ?? decodeFile(present ?? Buffer.alloc(0)),
    workflows: await plannedWorkflows(files, tree),
    listed: (await ifAvailable(listWorkflows(mirror))) ?? [],
    isFirstSetup: !inherited,
    formerDefault: isSwitching && isProjectBranch ? formerDefault : undefined,
    rulesets: await listBranchRulesets(mirror),
  };
}
