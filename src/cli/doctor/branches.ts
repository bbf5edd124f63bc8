import { mainBranchOf, matchesName } from "../../config/routes.ts";
import { GitError } from "../../git/git.ts";
import { shareHistory } from "../../github/admin.ts";
import { branchTip } from "../../github/contents.ts";
import { DEFAULT_BRANCH_PATTERN, listBranchRulesets } from "../../github/rulesets.ts";
import { formatList, oneLine } from "../../util/text.ts";
import { listBranches } from "../connect.ts";
import {
  listUnsyncedBranches,
  readProjectWorkflows,
  warnAboutCiRuns,
} from "../project-workflows.ts";
import {
  type DoctorCheck,
  error,
  NO_CONFIG,
  adviseInit,
  type DoctorContext,
  warning,
} from "./finding.ts";

/** Checks that the main branch exists, and that the default branch is set up to work with it. */
export const checkBranches: DoctorCheck = async function* (context) {
  const { mirror, info, config } = context;
  if (!config) return yield NO_CONFIG;
  const defaultBranch = info.default_branch;
  const main = mainBranchOf(config) ?? defaultBranch;
  if (!(await branchTip(mirror, main))) {
    yield error(`The main branch, ${main}, is not there.`, "Push it, or correct `main-branch`.");
  } else if (main !== defaultBranch && !(await shareHistory(mirror, defaultBranch, main))) {
    yield error(
      `${defaultBranch} shares no history with ${main}, so GitHub cannot compare a topic with it.`,
      adviseInit(context, `--branch ${defaultBranch}`),
    );
  }
  const synced = config.sync.some((s) => !s.prefix && matchesName(s.branches ?? ["*"], main));
  if (main === defaultBranch && synced) {
    yield error(
      `The main branch, ${main}, is the default branch, which sync never touches.`,
      `The workflows need a branch of their own. ${adviseInit(context)}`,
    );
  }
  const rulesets = main === defaultBranch ? [] : ((await listBranchRulesets(mirror)) ?? []);
  for (const { name, source, isActive, include } of rulesets) {
    const namesMain = include.includes("~ALL") || matchesName(include, `refs/heads/${main}`);
    if (!isActive || namesMain || !include.includes(DEFAULT_BRANCH_PATTERN)) continue;
    yield warning(
      `The ruleset "${name}" of ${source} protects the default branch, ${defaultBranch}, and not ${main}.`,
      "Name the branch that it is meant for, under Settings > Rules.",
    );
  }
};

/** Returns the branch names of a repository, or a string that says why it cannot be read. */
async function tryListBranches(context: DoctorContext, source: string): Promise<string[] | string> {
  try {
    return [...(await listBranches(context, source)).keys()];
  } catch (cause) {
    if (cause instanceof GitError) return oneLine(context.report.explain(cause.detail));
    throw cause;
  }
}

/**
 * Checks that every repository and branch named under `upstream` and `sync` exists, and that the
 * next sync does not start too many runs.
 */
export const checkUpstream: DoctorCheck = async function* (context) {
  const { mirror, config } = context;
  if (!config) return yield NO_CONFIG;
  const tracking = [config.upstream, ...config.routes.flatMap((route) => route.upstream ?? [])];
  const expected = [
    ...tracking.map(({ repository = mirror.name, branches = [], closing = [] }) => ({
      source: repository,
      patterns: [...branches, ...closing],
    })),
    ...tracking.flatMap(({ topics }) => (topics ? { source: topics, patterns: [] } : [])),
    ...config.sync.map(({ from, branches = [] }) => ({ source: from, patterns: branches })),
  ];
  for (const source of new Set(expected.map((entry) => entry.source))) {
    const heads = await tryListBranches(context, source);
    if (typeof heads === "string") {
      yield error(`${source} cannot be read: ${heads}`, "Correct its name in the configuration.");
      continue;
    }
    const patterns = expected.flatMap((entry) => (entry.source === source ? entry.patterns : []));
    const absent = [...new Set(patterns)].filter((p) => !heads.some((h) => matchesName([p], h)));
    if (!absent.length) continue;
    yield warning(
      `${source} has no branch ${formatList(absent, "or")}.`,
      "Correct the configuration.",
    );
  }
  if (!config.sync.length) return;
  const heads = await listBranches(context, mirror.name);
  const commit = heads.get(mainBranchOf(config) ?? context.info.default_branch);
  if (!commit) return;
  const flood = await warnAboutCiRuns(
    context,
    await listUnsyncedBranches(context, config, heads),
    () => readProjectWorkflows(context, { source: mirror.name, commit }),
  );
  if (flood) yield flood;
};
