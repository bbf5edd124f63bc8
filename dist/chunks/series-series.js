import {
  fetchBlobs,
  fetchCommits
} from "./git-partial-fetch.js";
import {
  fileTooLargeToDiff,
  listCommitsInRange,
  messageTooLong,
  messagesTooLong,
  noCommits,
  pathTooLong,
  tooManyCommits,
  tooManyFiles
} from "./series-range.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./git-commits.js";
import {
  formatPullRef
} from "./run-context.js";
import {
  isMissingRef
} from "./git-transfer.js";
import {
  objectSizes
} from "./git-objects.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  OperationalError,
  UserError
} from "./util-errors.js";

// src/series/file-sizes.ts
var BINARY_PROBE = 8e3;
async function countLines(git, blob) {
  const data = await git.bytes(["cat-file", "blob", blob]);
  if (data.subarray(0, BINARY_PROBE).includes(0)) return 0;
  let lines = 0;
  let end = data.indexOf(10);
  for (; end >= 0 && lines <= LIMITS.fileLines; end = data.indexOf(10, end + 1)) lines++;
  return lines;
}
async function findFileTooLargeToDiff(git, changes) {
  for (const [blob, bytes] of await objectSizes(git, blobsOf(changes))) {
    if (bytes <= LIMITS.fileLines) continue;
    if (bytes <= LIMITS.fileBytes && await countLines(git, blob) <= LIMITS.fileLines) continue;
    for (const [commit, files] of changes) {
      const file = files.find(({ before, after }) => before === blob || after === blob);
      if (file) return { commit, path: file.path, bytes };
    }
  }
  return void 0;
}
async function findFileTooLargeToMail(git, changes, maxBytes) {
  const sizes = await objectSizes(git, blobsOf(changes));
  const growthOf = ({ before = "", after = "" }) => (sizes.get(after) ?? 0) - (sizes.get(before) ?? 0);
  for (const [commit, files] of changes) {
    const total = files.reduce((sum, file) => sum + growthOf(file), 0);
    if (Math.abs(total) <= maxBytes) continue;
    for (const file of files.filter((one) => growthOf(one) * Math.sign(total) > maxBytes)) {
      const blob = (total > 0 ? file.after : file.before) ?? "";
      const bytes = Math.abs(growthOf(file));
      if (await countLines(git, blob)) return { commit, path: file.path, bytes };
    }
  }
  return void 0;
}

// src/series/series.ts
var pathsOf = (series) => [
  ...new Set([...series.changes.values()].flat().map(({ path }) => path))
];
var isLinear = (commits, base) => commits.every(
  ({ parents }, i) => parents.length === 1 && parents[0] === (commits[i - 1]?.id ?? base)
);
async function readRange(git, { base, head, count }) {
  const options = ["--reverse", "--topo-order", "--ignore-missing", `--max-count=${count}`];
  return readCommits(git, await git.lines(["rev-list", ...options, head, `^${base}`, "--"]));
}
async function linearCommitIds(git, range) {
  if (!range) return [];
  const commits = await readRange(git, range);
  return isLinear(commits, range.base) ? commits.map(({ id }) => id) : [];
}
var textBytes = ({ message, author }) => Buffer.byteLength(message + author.name + author.address);
function isPathTooLong(path) {
  if (path.length > LIMITS.pathLength) return true;
  const names = path.split("/");
  return names.length > LIMITS.pathNesting || names.some((n) => n.length > LIMITS.fileNameLength);
}
async function buildSeries(git, range, commits) {
  const oversized = commits.find((commit) => textBytes(commit) > LIMITS.commitMessageBytes);
  if (oversized) throw new UserError(messageTooLong(oversized.id));
  const bytes = commits.reduce((sum, commit) => sum + textBytes(commit), 0);
  if (bytes > LIMITS.seriesMessageBytes) throw new UserError(messagesTooLong);
  const changes = await changedFiles(
    git,
    commits.map(({ id }) => id)
  );
  const files = [...changes.values()].reduce((sum, { length }) => sum + length, 0);
  if (files > LIMITS.seriesFiles) throw new UserError(tooManyFiles(files));
  const longPath = [...changes.values()].flat().find(({ path }) => isPathTooLong(path));
  if (longPath) throw new UserError(pathTooLong(longPath.path));
  const { base, head } = range;
  return { git, base, head, commits, changes, prerequisites: [], publicBase: base };
}
async function checkFileSizes(git, changes) {
  const file = await findFileTooLargeToDiff(git, changes);
  if (file) throw new UserError(fileTooLargeToDiff(file));
}
async function localSeries(git, range, baseName) {
  if (!range.count) throw new UserError(noCommits(baseName));
  if (range.count > LIMITS.seriesCommits)
    throw new UserError(tooManyCommits(range.count, baseName));
  const series = await buildSeries(git, range, await readRange(git, range));
  await checkFileSizes(git, series.changes);
  return series;
}
var MAX_PREFETCHED_COMMITS = 30;
var lastFetches = /* @__PURE__ */ new WeakMap();
async function fetchCommitsOnce(git, pull, { head, count }, earlier) {
  const wants = [head, earlier?.head ?? head];
  const depth = Math.max(count, earlier?.count ?? 0) + 1;
  const key = [...wants, depth].join();
  if (lastFetches.get(git) === key) return;
  await fetchCommits(git, pull.repo.remote, wants, depth);
  lastFetches.set(git, key);
}
var repositoryOf = ({ workspace }, pull) => workspace.repository(`series ${formatPullRef(pull)}`);
async function prefetchCommits(services, pull, earlier) {
  const { head, commitCount: count } = pull;
  if (!count || count > MAX_PREFETCHED_COMMITS) return;
  try {
    await fetchCommitsOnce(
      await repositoryOf(services, pull),
      pull,
      { head: head.commit, count },
      earlier
    );
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
  }
}
async function fetchSeries({ workspace }, pull, range, earlier) {
  if (range.count > LIMITS.seriesCommits) {
    throw new UserError(tooManyCommits(range.count, pull.base.branch));
  }
  const { remote } = pull.repo;
  const git = await repositoryOf({ workspace }, pull);
  const count = range.count + (range.prerequisites?.count ?? 0);
  try {
    await fetchCommitsOnce(git, pull, { head: range.head, count }, earlier);
  } catch (error) {
    if (!earlier || !isMissingRef(error)) throw error;
    return fetchSeries({ workspace }, pull, range);
  }
  let commits = await readRange(git, range);
  if (!isLinear(commits, range.base)) {
    const ids = (await listCommitsInRange(pull.repo, range.base, range.head)).map(({ id }) => id);
    const fetched = await objectSizes(git, ids);
    commits = await readCommits(
      git,
      ids.filter((id) => fetched.has(id))
    );
  }
  const series = await buildSeries(git, range, commits);
  const [prerequisites, earlierCommits] = await Promise.all([
    linearCommitIds(git, range.prerequisites),
    linearCommitIds(git, earlier)
  ]);
  const currentChanges = new Map([...series.changes, ...await changedFiles(git, prerequisites)]);
  const earlierChanges = await changedFiles(git, earlierCommits);
  await fetchBlobs(git, remote, [...blobsOf(currentChanges), ...blobsOf(earlierChanges)]);
  await checkFileSizes(git, currentChanges);
  const canCompare = earlierCommits.length && !await findFileTooLargeToDiff(git, earlierChanges);
  return {
    ...series,
    prerequisites,
    leftOutCount: range.prerequisites?.count ?? range.unlistedCount,
    publicBase: (prerequisites.length ? range.prerequisites?.base : void 0) ?? range.base,
    earlier: canCompare ? earlier : void 0
  };
}

export {
  findFileTooLargeToMail,
  pathsOf,
  localSeries,
  prefetchCommits,
  fetchSeries
};
