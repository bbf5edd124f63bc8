// Loads the commits of a series, from GitHub or from a local repository, and checks their size.
import {
  blobsOf,
  changedFiles,
  type Commit,
  type FileChange,
  readCommits,
} from "../git/commits.ts";
import type { Git } from "../git/git.ts";
import { objectSizes } from "../git/objects.ts";
import { fetchBlobs, fetchCommits } from "../git/partial-fetch.ts";
import { isMissingRef } from "../git/transfer.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { OperationalError, UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { findFileTooLargeToDiff } from "./file-sizes.ts";
import { type SeriesRange, listCommitsInRange, type CommitRange } from "./range.ts";
import * as messages from "./messages.ts";

/** The commits of a series, in a local repository that has all objects needed for their patches. */
export interface Series {
  git: Git;
  /** The parent of the first commit. */
  base: string;
  head: string;
  /** The commits, oldest first. They may include merges, which lint rejects later. */
  commits: Commit[];
  /** The files that each commit changes, by commit ID. */
  changes: Map<string, FileChange[]>;
  /** The IDs of the commits between `publicBase` and `base`, oldest first. They are not sent. */
  prerequisites: string[];
  /** How many commits `Based-On:` leaves out, even if they are not listed as prerequisites. */
  leftOutCount?: number;
  /** The commit for the `base-commit:` footer: `base`, or the parent of the first prerequisite. */
  publicBase: string;
  /**
   * The earlier version for the range-diff, if the caller asked for one and GitHub still has it.
   */
  earlier?: CommitRange;
}

/** Returns the paths that the series changes, each once. */
export const pathsOf = (series: Series): string[] => [
  ...new Set([...series.changes.values()].flat().map(({ path }) => path)),
];

/** Returns true if the commits form a straight line on top of `base`, with no merges. */
const isLinear = (commits: readonly Commit[], base: string) =>
  commits.every(
    ({ parents }, i) => parents.length === 1 && parents[0] === (commits[i - 1]?.id ?? base),
  );

/** Reads the commits of a range from the local repository, oldest first. */
async function readRange(git: Git, { base, head, count }: CommitRange): Promise<Commit[]> {
  const options = ["--reverse", "--topo-order", "--ignore-missing", `--max-count=${count}`];
  return readCommits(git, await git.lines(["rev-list", ...options, head, `^${base}`, "--"]));
}

/** Returns the IDs of a range's commits, or none if the range is absent or is not linear. */
async function linearCommitIds(git: Git, range: CommitRange | undefined): Promise<string[]> {
  if (!range) return [];
  const commits = await readRange(git, range);
  return isLinear(commits, range.base) ? commits.map(({ id }) => id) : [];
}

const textBytes = ({ message, author }: Commit) =>
  Buffer.byteLength(message + author.name + author.address);

function isPathTooLong(path: string): boolean {
  if (path.length > LIMITS.pathLength) return true;
  const names = path.split("/");
  return names.length > LIMITS.pathNesting || names.some((n) => n.length > LIMITS.fileNameLength);
}

/** Builds a Series from its commits. Throws a UserError if it exceeds one of the size limits. */
async function buildSeries(git: Git, range: CommitRange, commits: Commit[]): Promise<Series> {
  const oversized = commits.find((commit) => textBytes(commit) > LIMITS.commitMessageBytes);
  if (oversized) throw new UserError(messages.messageTooLong(oversized.id));
  const bytes = commits.reduce((sum, commit) => sum + textBytes(commit), 0);
  if (bytes > LIMITS.seriesMessageBytes) throw new UserError(messages.messagesTooLong);
  const changes = await changedFiles(
    git,
    commits.map(({ id }) => id),
  );
  const files = [...changes.values()].reduce((sum, { length }) => sum + length, 0);
  if (files > LIMITS.seriesFiles) throw new UserError(messages.tooManyFiles(files));
  const longPath = [...changes.values()].flat().find(({ path }) => isPathTooLong(path));
  if (longPath) throw new UserError(messages.pathTooLong(longPath.path));
  const { base, head } = range;
  return { git, base, head, commits, changes, prerequisites: [], publicBase: base };
}

/** Throws a UserError if one of the changed files is too large to diff. */
async function checkFileSizes(git: Git, changes: Series["changes"]): Promise<void> {
  const file = await findFileTooLargeToDiff(git, changes);
  if (file) throw new UserError(messages.fileTooLargeToDiff(file));
}

/** Reads a series from a local repository. `baseName` is the base's name in error messages. */
export async function localSeries(git: Git, range: CommitRange, baseName: string): Promise<Series> {
  if (!range.count) throw new UserError(messages.noCommits(baseName));
  if (range.count > LIMITS.seriesCommits)
    throw new UserError(messages.tooManyCommits(range.count, baseName));
  const series = await buildSeries(git, range, await readRange(git, range));
  await checkFileSizes(git, series.changes);
  return series;
}

/** A longer series is fetched only after its number of commits has been checked. */
const MAX_PREFETCHED_COMMITS = 30;

/** The heads and the depth of the last fetch of commits into each repository. */
const lastFetches = new WeakMap<Git, string>();

/** Fetches `count` commits of the pull request and their parent, and the earlier version too. */
async function fetchCommitsOnce(
  git: Git,
  pull: Pull,
  { head, count }: Omit<CommitRange, "base">,
  earlier?: CommitRange,
) {
  const wants = [head, earlier?.head ?? head];
  const depth = Math.max(count, earlier?.count ?? 0) + 1;
  const key = [...wants, depth].join();
  if (lastFetches.get(git) === key) return;
  await fetchCommits(git, pull.repo.remote, wants, depth);
  lastFetches.set(git, key);
}

const repositoryOf = ({ workspace }: Pick<Services, "workspace">, pull: Pull) =>
  workspace.repository(`series ${formatPullRef(pull)}`);

/**
 * Makes the first step of `fetchSeries` before the range is known, with GitHub's count of the
 * commits. If that count is wrong or the fetch fails, `fetchSeries` fetches again.
 */
export async function prefetchCommits(
  services: Pick<Services, "workspace">,
  pull: Pull,
  earlier?: CommitRange,
): Promise<void> {
  const { head, commitCount: count } = pull;
  if (!count || count > MAX_PREFETCHED_COMMITS) return;
  try {
    await fetchCommitsOnce(
      await repositoryOf(services, pull),
      pull,
      { head: head.commit, count },
      earlier,
    );
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
  }
}

/**
 * Fetches a series in two steps: first its commits with their trees, then the blobs that they
 * change. The older history is not fetched. If `earlier` is given, the same two steps also fetch
 * that earlier version, for the range-diff.
 */
export async function fetchSeries(
  { workspace }: Pick<Services, "workspace">,
  pull: Pull,
  range: SeriesRange,
  earlier?: CommitRange,
): Promise<Series> {
  if (range.count > LIMITS.seriesCommits) {
    throw new UserError(messages.tooManyCommits(range.count, pull.base.branch));
  }
  const { remote } = pull.repo;
  const git = await repositoryOf({ workspace }, pull);
  const count = range.count + (range.prerequisites?.count ?? 0);
  try {
    await fetchCommitsOnce(git, pull, { head: range.head, count }, earlier);
  } catch (error) {
    if (!earlier || !isMissingRef(error)) throw error;
    // GitHub may no longer have the earlier version. Try again without it.
    return fetchSeries({ workspace }, pull, range);
  }

  let commits = await readRange(git, range);
  if (!isLinear(commits, range.base)) {
    // The series has a merge. In a shallow history, git cannot tell the series' commits from those
    // of the merged branch, so ask GitHub for the list.
    const ids = (await listCommitsInRange(pull.repo, range.base, range.head)).map(({ id }) => id);
    const fetched = await objectSizes(git, ids);
    commits = await readCommits(
      git,
      ids.filter((id) => fetched.has(id)),
    );
  }
  const series = await buildSeries(git, range, commits);

  const [prerequisites, earlierCommits] = await Promise.all([
    linearCommitIds(git, range.prerequisites),
    linearCommitIds(git, earlier),
  ]);
  const currentChanges = new Map([...series.changes, ...(await changedFiles(git, prerequisites))]);
  const earlierChanges = await changedFiles(git, earlierCommits);
  await fetchBlobs(git, remote, [...blobsOf(currentChanges), ...blobsOf(earlierChanges)]);
  await checkFileSizes(git, currentChanges);
  const canCompare = earlierCommits.length && !(await findFileTooLargeToDiff(git, earlierChanges));
  return {
    ...series,
    prerequisites,
    leftOutCount: range.prerequisites?.count ?? range.unlistedCount,
    publicBase: (prerequisites.length ? range.prerequisites?.base : undefined) ?? range.base,
    earlier: canCompare ? earlier : undefined,
  };
}
