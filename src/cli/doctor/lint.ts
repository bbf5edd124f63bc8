// Checks the lint settings against the commits that the project has accepted.
import { tmpdir } from "node:os";
import type { LintConfig } from "../../config/lint.ts";
import { mainBranchOf } from "../../config/routes.ts";
import type { Config } from "../../config/schema.ts";
import { GitError } from "../../git/git.ts";
import { Workspace } from "../../git/workspace.ts";
import type { LintPatch } from "../../lint/rule.ts";
import { formatList, oneLine } from "../../util/text.ts";
import { describeBlocked } from "../learn/messages.ts";
import type { ProjectSource } from "../learn/project.ts";
import { findCheckout, openLocalProject, openRemoteProject } from "../learn/sources.ts";
import { countBlocked, learnStyle, MAX_BLOCKED_SHARE, MIN_COMMITS } from "../learn/style.ts";
import {
  type DoctorCheck,
  type DoctorFinding,
  info,
  NO_CONFIG,
  skipped,
  warning,
} from "./finding.ts";

/** Says which settings would let the commits pass, as init would have learned them. */
function adviseSettings(patches: readonly LintPatch[], lint: LintConfig): string {
  const countErrors = (settings: LintConfig) =>
    countBlocked(patches, settings).byRule.reduce((sum, [, count]) => sum + count, 0);
  const errors = countErrors(lint);
  const helpful = learnStyle(patches)
    .findings.filter(({ key, value }) => countErrors({ ...lint, [key]: value }) < errors)
    .map(({ key, value }) => `\`${key}: ${value}\``);
  return helpful.length
    ? `To fit the project's history, set ${formatList(helpful)} under \`lint\`.`
    : "Set a rule to `warn` if the project accepts such commits. Keep the rules that protect the patch: see docs/learning.md.";
}

/** Reports the share of the commits that `lint` blocks. A share over the aim is a warning. */
export function judgeLint(
  patches: readonly LintPatch[],
  lint: LintConfig,
  branch: string,
): DoctorFinding[] {
  if (!patches.length) return [];
  const blocked = countBlocked(patches, lint);
  const text = describeBlocked(blocked, branch);
  if (blocked.total < MIN_COMMITS) return [info(`${text} The history is too short to judge.`)];
  const isFine = blocked.count <= MAX_BLOCKED_SHARE * blocked.total;
  return [isFine ? info(text) : warning(text, adviseSettings(patches, lint))];
}

async function judgeProject(
  { lint }: Config,
  open: () => Promise<ProjectSource | undefined>,
): Promise<DoctorFinding[]> {
  try {
    const source = await open();
    if (source) return judgeLint(await source.readPatches(), lint, source.name);
    return [skipped("This check needs the main branch.", "Push it, or correct `main-branch`.")];
  } catch (cause) {
    if (!(cause instanceof GitError)) throw cause;
    const text = `The history cannot be read: ${oneLine(cause.detail)}`;
    return [skipped(text, "Run doctor again later.")];
  }
}

/** Judges the lint settings by the mirror's main branch. */
export const checkLint: DoctorCheck = async function* (context) {
  const { config, mirror, info: repository } = context;
  if (!config) return yield NO_CONFIG;
  const main = mainBranchOf(config) ?? repository.default_branch;
  yield* await judgeProject(config, () => openRemoteProject(context, mirror.name, main));
};

/** Judges the lint settings by the current checkout. Returns undefined outside a checkout. */
export async function checkLintLocally(config: Config): Promise<DoctorFinding[] | undefined> {
  const checkout = await findCheckout(".");
  if (!checkout) return undefined;
  const main = mainBranchOf(config) ?? (await checkout.guessMainBranch());
  const workspace = new Workspace(tmpdir());
  try {
    return await judgeProject(config, () => openLocalProject(workspace, checkout, main));
  } finally {
    await workspace.dispose();
  }
}

/**
 * Like `checkLintLocally`, for a user who has not asked for this check. The checkout may belong to
 * another project, so the result is only a measurement, and never a warning.
 */
export async function measureLintLocally(config: Config): Promise<DoctorFinding[] | undefined> {
  const [finding] = (await checkLintLocally(config)) ?? [];
  if (!finding || finding.level === "skipped") return undefined;
  const advice =
    finding.remedy && ` This matters only if that is the project's checkout. ${finding.remedy}`;
  return [info(finding.text + advice)];
}
