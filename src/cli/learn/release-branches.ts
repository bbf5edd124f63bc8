// Recognizes a project's release branches by their names.
import { matchesName } from "../../config/routes.ts";

/** Matches a name with one version number in it, such as `release/7.1` or `1_36_stable`. */
const VERSIONED = /^([a-z/_.-]*)(\d+(?:[._-]\d+)*)([a-z/_.-]*)$/i;
/** The words that mark a release branch wherever they stand in its name. */
const RELEASE_WORD = /^(releases?|rel|stable|maint|maintenance|lts)$/i;
/** The words that may stand beside a version of several parts, as in `branch-3.1` or `6.1.y`. */
const NEUTRAL_WORD = /^(branch|rs|v|x|y)$/i;
/** The words that mark a branch for work in progress. */
const WORK_WORD = /^(staging|next|rc|test|wip|tmp|for|fix|prep|prepare|notes|bump|dependabot)$/i;
/** So many branches that differ only in their versions are a family, whatever their words are. */
const FAMILY_SIZE = 3;

/** Branches whose names differ only in the version number. */
interface BranchFamily {
  before: string;
  after: string;
  names: string[];
}

function groupIntoFamilies(branches: readonly string[]): BranchFamily[] {
  const families = new Map<string, BranchFamily>();
  for (const name of branches) {
    const [, before = "", version, after = ""] = VERSIONED.exec(name) ?? [];
    if (!version) continue;
    const family = families.get(`${before} ${after}`) ?? { before, after, names: [] };
    family.names.push(name);
    families.set(`${before} ${after}`, family);
  }
  return [...families.values()];
}

function isReleaseFamily({ before, after, names }: BranchFamily): boolean {
  const words = `${before} ${after}`.split(/[^a-z]+/i).filter(Boolean);
  if (words.some((word) => WORK_WORD.test(word))) return false;
  if (words.some((word) => RELEASE_WORD.test(word))) return true;
  const dotted = names.filter((name) => /\d\.[\dxy]/.test(name)).length;
  return dotted >= (words.every((word) => NEUTRAL_WORD.test(word)) ? 1 : FAMILY_SIZE);
}

/** Returns the simplest pattern that matches a family and no other branch, or else its names. */
function patternsFor({ before, after, names }: BranchFamily, others: readonly string[]): string[] {
  const wildcards = [...((before + after).length > 1 ? ["*"] : []), "[0-9]*", "[0-9]*[0-9]"];
  const pattern = wildcards
    .map((wildcard) => before + wildcard + after)
    .find(
      (candidate) =>
        names.every((name) => matchesName([candidate], name)) &&
        !others.some((name) => matchesName([candidate], name)),
    );
  return pattern ? [pattern] : names;
}

/** Returns patterns for the release branches among `branches`. Empty if none has a version. */
export function findReleasePatterns(branches: readonly string[], main: string): string[] {
  const candidates = branches.filter((name) => name !== main);
  const families = groupIntoFamilies(candidates).filter(isReleaseFamily);
  if (!families.length) return [];
  const unversioned = candidates.filter((name) => RELEASE_WORD.test(name));
  const releases = new Set([...families.flatMap(({ names }) => names), ...unversioned]);
  const others = branches.filter((name) => !releases.has(name));
  const patterns: string[] = [];
  for (const family of families) {
    const isCovered = family.names.every((name) => patterns.some((p) => matchesName([p], name)));
    if (!isCovered) patterns.push(...patternsFor(family, others));
  }
  return [...patterns, ...unversioned];
}
