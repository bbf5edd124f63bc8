// Finds the settings that fit a project, in its history, its files and its branches' names.
import { matchesName } from "../../config/routes.ts";
import { GitError, type Git } from "../../git/git.ts";
import type { LintPatch } from "../../lint/rule.ts";
import { detectMaintainersFiles } from "../../maintainers/detect.ts";
import { formatShortList, oneLine } from "../../util/text.ts";
import { note } from "../terminal.ts";
import { B4_CONFIG, b4Settings, parseB4Config } from "./b4-config.ts";
import { isCutShort } from "./history.ts";
import * as messages from "./messages.ts";
import { findReleasePatterns } from "./release-branches.ts";
import type { LearnedSetting } from "./setting.ts";
import { countBlocked, learnStyle } from "./style.ts";

/** A project's main branch, in a checkout or on a server. */
export interface ProjectSource {
  /** Names the branch and its repository, for messages. */
  name: string;
  git: Git;
  /** True for the user's own clone. */
  isCheckout?: boolean;
  /** The names of all branches of the repository. */
  branches: string[];
  readPatches(): Promise<LintPatch[]>;
  /** Lists the paths of the branch's files. Call it before `readFile`. */
  listFiles(): Promise<string[]>;
  readFile(path: string): Promise<string | undefined>;
}

export interface LearnedProject {
  settings: LearnedSetting[];
  /** The patterns of the release branches. */
  releases: string[];
  /** Sentences about the history as a whole. */
  remarks: string[];
}

/** Calls `read`. If git fails, prints a warning and returns undefined, so that init can go on. */
export async function readOrWarn<T>(what: string, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    note(messages.notRead(what, oneLine(error.detail)));
    return undefined;
  }
}

async function learnFromHistory(source: ProjectSource) {
  const patches = await source.readPatches();
  const style = learnStyle(patches);
  const settings = style.findings.map((finding) => ({
    path: ["lint", finding.key],
    value: finding.value,
    reason: messages.evidenceFor(finding, style),
  }));
  const remarks = [
    settings.length
      ? messages.describeBlocked(countBlocked(patches, style.lint), source.name)
      : messages.historyTooShort(style.total, source.name),
  ];
  if (source.isCheckout && (await isCutShort(source.git, style.total))) {
    remarks.push(`${messages.shallowClone} ${messages.learnAgain}`);
  }
  return { settings, remarks };
}

async function learnFromFiles(source: ProjectSource, list?: string): Promise<LearnedSetting[]> {
  const paths = await source.listFiles();
  const b4Text = paths.includes(B4_CONFIG) ? await source.readFile(B4_CONFIG) : undefined;
  const b4 = b4Text && (await readOrWarn(B4_CONFIG, () => parseB4Config(source.git, b4Text)));
  const settings = b4 ? b4Settings(b4, list) : [];
  const files = await detectMaintainersFiles(paths, (path) => source.readFile(path));
  if (files.length) {
    const value = files.length > 1 ? files : files[0];
    settings.push({ path: ["maintainers", "file"], value, reason: messages.maintainersFound });
  }
  return settings;
}

function learnFromBranches({ branches }: ProjectSource, patterns: string[]): LearnedSetting[] {
  if (!patterns.length) return [];
  const newestFirst = branches
    .filter((name) => matchesName(patterns, name))
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  const reason = `Found by name: ${formatShortList(3, newestFirst)}.`;
  return [{ path: ["upstream", "release-branches"], value: patterns, reason }];
}

/** Learns all that a new configuration can take from a project. `list` is the value of --list. */
export async function learnProject(
  source: ProjectSource,
  { main, list }: { main: string; list?: string },
): Promise<LearnedProject> {
  const history = await readOrWarn(`the history of ${source.name}`, () => learnFromHistory(source));
  const files = await readOrWarn(`the files of ${source.name}`, () => learnFromFiles(source, list));
  const releases = findReleasePatterns(source.branches, main);
  return {
    releases,
    settings: [
      ...(files ?? []),
      ...learnFromBranches(source, releases),
      ...(history?.settings ?? []),
    ],
    remarks: history?.remarks ?? [],
  };
}
