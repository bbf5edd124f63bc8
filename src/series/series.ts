import {
  blobsOf,
  changedFiles,
  type Commit,
  type FileChange,
  readCommits,
} from "../git/commits.ts";
import type { Git } from "../git/git.ts";
import { objectSizes } from "../git/objects.ts";
import { fetch, fetchMissing, isMissingRef } from "../git/transfer.ts";
import { nameOf, type Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { type SeriesRange, listSpan, type CommitRange } from "./range.ts";
import * as messages from "./messages.ts";

/** Commits in a repository that holds all that is needed to show them as patches. */
export interface Series {
  git: Git;
  /** The parent of the first commit. */
  base: string;
  head: string;
  /** Oldest first. May hold merges: lint is what refuses those. */
  commits: Commit[];
  /** By commit ID. */
  changes: Map<string, FileChange[]>;
  /** The commits between `publicBase` and `base`, oldest first, that are not sent. */
  prerequisites: string[];
  /** What the `base-commit:` footer names. */
  publicBase: string;
  /** The version to compare with, if one was asked for and GitHub still has it. */
  earlier?: CommitRange;
}

export const pathsOf = (series: Series): string[] => [
  ...new Set([...series.changes.values()].flat().map(({ path }) => path)),
];

const isChain = (commits: readonly Commit[], base: string) =>
  commits.every(
    ({ parents }, i) => parents.length === 1 && parents[0] === (commits[i - 1]?.id ?? base),
  );

async function walk(git: Git, { base, head, count }: CommitRange): Promise<Commit[]> {
  const options = ["--reverse", "--topo-order", "--ignore-missing", `--max-count=${count}`];
  return readCommits(git, await git.lines(["rev-list", ...options, head, `^${base}`, "--"]));
}

const textBytes = ({ message, author }: Commit) =>
  Buffer.byteLength(message + author.name + author.address);

function isOverlong(path: string): boolean {
  if (path.length > LIMITS.pathLength) return true;
  const names = path.split("/");
  return names.length > LIMITS.pathNesting || names.some((n) => n.length > LIMITS.fileNameLength);
}

async function describe(git: Git, span: CommitRange, commits: Commit[]): Promise<Series> {
  const wordy = commits.find((commit) => textBytes(commit) > LIMITS.commitMessageBytes);
  if (wordy) throw new UserError(messages.messageTooLong(wordy.id));
  const bytes = commits.reduce((sum, commit) => sum + textBytes(commit), 0);
  if (bytes > LIMITS.seriesMessageBytes) throw new UserError(messages.messagesTooLong);
  const changes = await changedFiles(
    git,
    commits.map(({ id }) => id),
  );
  const files = [...changes.values()].reduce((sum, { length }) => sum + length, 0);
  if (files > LIMITS.seriesFiles) throw new UserError(messages.tooManyFiles(files));
  const absurd = [...changes.values()].flat().find(({ path }) => isOverlong(path));
  if (absurd) throw new UserError(messages.pathTooLong(absurd.path));
  const { base, head } = span;
  return { git, base, head, commits, changes, prerequisites: [], publicBase: base };
}

/** The series of a repository on this machine. `baseName` is what a refusal calls the base. */
export async function localSeries(git: Git, span: CommitRange, baseName: string): Promise<Series> {
  if (!span.count) throw new UserError(messages.noCommits(baseName));
  if (span.count > LIMITS.seriesCommits)
    throw new UserError(messages.tooManyCommits(span.count, baseName));
  return describe(git, span, await walk(git, span));
}

/**
 * Fetches a series in two steps, whatever the length of the history below it: its commits with
 * their trees, then the blobs that they change. `earlier` comes along in the same two.
 */
export async function fetchSeries(
  { workspace }: Pick<Services, "workspace">,
  pull: Pull,
  extent: SeriesRange,
  earlier?: CommitRange,
): Promise<Series> {
  if (extent.count > LIMITS.seriesCommits) {
    throw new UserError(messages.tooManyCommits(extent.count, pull.base.branch));
  }
  const { remote } = pull.repo;
  const git = await workspace.repository(`series ${nameOf(pull)}`);
  const depth =
    Math.max(extent.count + (extent.prerequisites?.count ?? 0), earlier?.count ?? 0) + 1;
  const get = (wants: string[]) => fetch(git, remote, { wants, depth, filter: "blob:none" });
  try {
    await get([extent.head, earlier?.head ?? extent.head]);
  } catch (error) {
    if (!earlier || !isMissingRef(error)) throw error;
    return fetchSeries({ workspace }, pull, extent);
  }

  let commits = await walk(git, extent);
  if (!isChain(commits, extent.base)) {
    // Past a merge, a shallow history cannot tell the series from the branch that was merged.
    const ids = (await listSpan(pull.repo, extent.base, extent.head)).map(({ id }) => id);
    const here = await objectSizes(git, ids);
    commits = await readCommits(
      git,
      ids.filter((id) => here.has(id)),
    );
  }
  const series = await describe(git, extent, commits);

  const chainOf = async (span: CommitRange | undefined) => {
    const chain = span ? await walk(git, span) : [];
    return span && isChain(chain, span.base) ? chain.map(({ id }) => id) : [];
  };
  const [prerequisites, old] = await Promise.all([chainOf(extent.prerequisites), chainOf(earlier)]);
  const others = await changedFiles(git, [...prerequisites, ...old]);
  await fetchMissing(git, remote, [...blobsOf(series.changes), ...blobsOf(others)]);
  return {
    ...series,
    prerequisites,
    publicBase: (prerequisites.length ? extent.prerequisites?.base : undefined) ?? extent.base,
    earlier: old.length ? earlier : undefined,
  };
}
