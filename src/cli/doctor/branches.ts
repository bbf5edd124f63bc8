import { mainBranchOf, matchesName } from "../../config/routes.ts";
import { GitError } from "../../git/git.ts";
import { shareHistory } from "../../github/admin.ts";
import { branchTip } from "../../github/contents.ts";
import { listed, oneLine } from "../../util/text.ts";
import { headsOf } from "../connect.ts";
import {
  type DoctorCheck,
  error,
  NO_CONFIG,
  runInit,
  type DoctorContext,
  warning,
} from "./finding.ts";

export const checkBranches: DoctorCheck = async function* (subject) {
  const { mirror, info, config } = subject;
  if (!config) return yield NO_CONFIG;
  const home = info.default_branch;
  const main = mainBranchOf(config) ?? home;
  if (!(await branchTip(mirror, main))) {
    yield error(`The main branch, ${main}, is not there.`, "Push it, or correct `main-branch`.");
  } else if (main !== home && !(await shareHistory(mirror, home, main))) {
    yield error(
      `${home} shares no history with ${main}, so GitHub cannot compare a topic with it.`,
      runInit(subject, `--branch ${home}`),
    );
  }
  const synced = config.sync.some((s) => !s.prefix && matchesName(s.branches ?? ["*"], main));
  if (main === home && synced) {
    yield error(
      `The main branch, ${main}, is the default branch, which sync never touches.`,
      `The workflows need a branch of their own. ${runInit(subject)}`,
    );
  }
};

/** The branches of a source, or why it cannot be read. */
async function tryHeads(subject: DoctorContext, source: string): Promise<string[] | string> {
  try {
    return [...(await headsOf(subject, source)).keys()];
  } catch (cause) {
    if (cause instanceof GitError) return oneLine(subject.report.explain(cause.detail));
    throw cause;
  }
}

export const checkUpstream: DoctorCheck = async function* (subject) {
  const { mirror, config } = subject;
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
    const heads = await tryHeads(subject, source);
    if (typeof heads === "string") {
      yield error(`${source} cannot be read: ${heads}`, "Correct its name in the configuration.");
      continue;
    }
    const patterns = expected.flatMap((entry) => (entry.source === source ? entry.patterns : []));
    const absent = [...new Set(patterns)].filter((p) => !heads.some((h) => matchesName([p], h)));
    if (!absent.length) continue;
    yield warning(`${source} has no branch ${listed(absent, "or")}.`, "Correct the configuration.");
  }
};
