import {
  readCommits
} from "./git-commits.js";
import {
  coversBranch,
  isProjectBranch
} from "./config-tracked.js";
import {
  listName,
  mainBranchOf
} from "./config-routes.js";
import {
  branchTip,
  defaultBranchOf,
  formatPullRef,
  getPull,
  remoteFor
} from "./run-context.js";
import {
  code,
  escape,
  fence,
  paragraphs
} from "./github-bot.js";
import {
  GitHubError,
  hasStatus,
  ignoreStatus
} from "./github-client.js";
import {
  fetch,
  listRefs
} from "./git-transfer.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  formatList,
  formatShortList,
  plural,
  shortId,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  UserError
} from "./util-errors.js";
import {
  DAY,
  SECOND
} from "./util-time.js";

// src/series/messages.ts
var SPLIT = "Please split it into smaller series.";
var noCommonHistory = (base) => `This branch shares no history with ${code(base)}, or one of the two branches was deleted. Rebase onto the right branch, or choose another base with the Edit button beside the title.`;
var noCommits = (base) => `This pull request has no commits that ${code(base)} lacks, so there is nothing to send. Push your commits first.`;
var tooManyCommits = (count, base) => `This pull request has ${count} commits that ${code(base)} lacks, and a series can have at most ${LIMITS.seriesCommits}. If they are not all yours, choose the right base with the Edit button beside the title, or rebase onto ${code(base)}.`;
var tooManyFiles = (count) => `These commits change ${count} files, and a series can change at most ${LIMITS.seriesFiles}. ${SPLIT}`;
var messageTooLong = (commit) => `The message of ${shortId(commit)} is over ${LIMITS.commitMessageBytes} bytes. Please shorten it.`;
var messagesTooLong = `The commit messages add up to more than ${LIMITS.seriesMessageBytes / 2 ** 20} MiB. ${SPLIT}`;
var pathTooLong = (path) => `The path ${code(truncate(path, 100))} is too long. A path can have ${LIMITS.pathLength} characters and ${LIMITS.pathNesting} levels, and a name in it ${LIMITS.fileNameLength} characters. Please shorten it.`;
var unknownBasedOn = (name) => `The description says ${code(`Based-On: ${name}`)}, but there is no such branch or pull request. Name a branch of this repository, a pull request as ${code("#123")}, or a mail as ${code("<Message-ID>")}.`;
var notOnBasedOn = (name) => `The description says ${code(`Based-On: ${name}`)}, but this branch is not based on its current commits. Rebase onto it, or remove that line.`;
function basedOnMailNote({
  leftOutCount,
  commits
}) {
  const leftOut = leftOutCount ? `${plural(leftOutCount, "commit")} at the start of this branch` : "no commit of this branch";
  const first = code(truncate(commits[0]?.subject ?? "", 100));
  const series = `The series has ${plural(commits.length, "commit")}, starting with ${first}.`;
  const rule = "In a series that was not sent from here, I recognize only commits at the start of the branch with a `Message-ID:` trailer, as `git am -m` adds it, or with a `Link:` to the named mail. To leave out others, add that trailer to them, or add a `Based-On:` line with a branch or pull request.";
  return `\`Based-On:\` leaves out ${leftOut}. ${series}${commits.length > 1 ? ` ${rule}` : ""}`;
}
var resetTo = (url, ref) => fence(`git fetch ${url} ${ref}
git reset --keep FETCH_HEAD
git push --force-with-lease`, "sh");
function severalLists({ list, otherLists, cc }) {
  const isCopied = (address) => cc.join().toLowerCase().includes(address.toLowerCase());
  const others = otherLists?.filter(({ address }) => !isCopied(address)) ?? [];
  if (!others.length) return void 0;
  const names = formatList(others.map((other) => escape(listName(other))));
  const ccLine = code(`Cc: ${others.map(({ address }) => address).join(", ")}`);
  return `This series matches the routes of more than one list. It is addressed to **${escape(listName(list))}**, not to ${names}, because that route comes first in the configuration. To reach each list, split the series, or add ${ccLine} to the description.`;
}
var formatNumber = (number) => number.toLocaleString("en-US");
var fileTooLargeToDiff = ({ commit, path, bytes }) => `${code(truncate(path, 200))} in ${shortId(commit)} is too large: it has ${formatNumber(bytes)} bytes. A changed file can have at most ${LIMITS.fileBytes / 2 ** 20} MiB and ${formatNumber(LIMITS.fileLines)} lines. Remove the change to this file from the commit, and force-push.`;
var fileTooLargeToMail = ({ commit, path, bytes }, limit) => `The change to ${code(truncate(path, 200))} in ${shortId(commit)} has at least ${formatNumber(bytes)} bytes, and the list's limit for one mail is ${formatNumber(limit)} bytes. Split that commit, or leave out generated files.`;
var rebaseOnto = (url, branch, oldBase) => fence(
  `git fetch ${url} ${branch}
git rebase --onto FETCH_HEAD ${shortId(oldBase)}
git push --force-with-lease`,
  "sh"
);
var hasWorkflowsCommits = (branch, ids, rebase) => paragraphs(
  `This branch includes ${formatShortList(3, ids.map(shortId))} from ${code(branch)}. That branch only holds this repository's workflows, and its commits must not go to the list.`,
  rebase ? "To leave them out, run this on your branch:" : "Drop them with `git rebase -i`, and force-push.",
  rebase
);
var sourceNotAsked = (base, reason) => `The repository from which ${base} is synced could not be read, so it is unknown whether it already has some of these commits. Try again later, or check \`sync\` in the configuration. ${reason}`;

// src/series/compare.ts
var COMPARE = "GET /repos/{owner}/{repo}/compare/{basehead}";
var MAX_LISTED = 250;
var isUnrelated = (error) => hasStatus(error, 404) || hasStatus(error, 422) && /no commit found|no common ancestor/i.test(error.message);
async function readSummary(repo, basehead) {
  try {
    const summary = await repo.get(COMPARE, { basehead, per_page: 1, page: 2 });
    return { ...summary, commits: [] };
  } catch (error) {
    if (isUnrelated(error) || !hasStatus(error, 422)) throw error;
    throw new OperationalError(
      `GitHub could not compare ${basehead}. Please try again later. ${error.message}`
    );
  }
}
async function listFromHistory(repo, head, summary) {
  const wanted = Math.min(summary.ahead_by, MAX_LISTED);
  const commits = [];
  if (!wanted) return commits;
  const inBase = /* @__PURE__ */ new Set([summary.merge_base_commit.sha]);
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/commits", { sha: head })) {
    for (const commit of page) {
      if (inBase.has(commit.sha)) for (const { sha } of commit.parents) inBase.add(sha);
      else commits.unshift(commit);
      if (commits.length === wanted) return commits;
    }
  }
  return commits;
}
async function readComparison(repo, base, head, listed) {
  const basehead = `${base}...${head}`;
  if (listed === 0) return readSummary(repo, basehead);
  try {
    return await repo.get(COMPARE, { basehead, ...listed && { per_page: listed } });
  } catch (error) {
    const mayBeSlow = error instanceof GitHubError && (error.status === 422 || error.status >= 500);
    if (!mayBeSlow || isUnrelated(error)) throw error;
  }
  const summary = await readSummary(repo, basehead);
  return { ...summary, commits: await listFromHistory(repo, head, summary) };
}
async function compare(repo, base, head, listed = 100) {
  try {
    const result = await readComparison(repo, base, head, listed);
    const { merge_base_commit: mergeBase, ahead_by: count, behind_by: behind, commits } = result;
    const baseTip = result.base_commit?.sha;
    return { range: { base: mergeBase.sha, head, count }, baseTip, behind, mergeBase, commits };
  } catch (error) {
    if (isUnrelated(error)) return void 0;
    throw error;
  }
}

// src/series/workflows-branch.ts
async function findWorkflowsBranch(context, { repo }) {
  const { config, mirror } = context;
  const main = mainBranchOf(config);
  if (repo.name !== mirror.name || !main) return void 0;
  const workflows = await defaultBranchOf(context);
  return isProjectBranch(config, workflows) ? void 0 : { workflows, main };
}
var authorshipOf = ({ commit: { author, message } }) => [author?.email, author?.date, message.split("\n", 1)[0]?.toLowerCase()].join(" ");
async function checkNoWorkflowsCommit(context, pull, commits) {
  const branches = await findWorkflowsBranch(context, pull);
  if (!branches) return;
  const setUp = (await compare(pull.repo, branches.main, branches.workflows))?.commits ?? [];
  const known = new Set(setUp.map(authorshipOf));
  const found = commits.filter((commit) => known.has(authorshipOf(commit)));
  const last = found.at(-1);
  if (!last) return;
  const areFirst = commits[found.length - 1] === last;
  const rebase = areFirst && rebaseOnto(pull.repo.webUrl, pull.base.branch, last.sha);
  const ids = found.map(({ sha }) => sha);
  throw new UserError(hasWorkflowsCommits(branches.workflows, ids, rebase));
}

// src/series/lagging-base.ts
var scratchRepository = ({ workspace }, pull) => workspace.repository(`upstream of ${formatPullRef(pull)}`);
async function tipInSource(context, pull, { from, prefix = "" }) {
  const branch = pull.base.branch.slice(prefix.length);
  const remote = remoteFor(context, from);
  const isOnGitHub = remote.url !== from;
  const tip = isOnGitHub && await ignoreStatus([403], branchTip(context.mirror.sibling(from), branch));
  if (tip) return tip;
  const ref = `refs/heads/${branch}`;
  return (await listRefs(await scratchRepository(context, pull), remote, ["heads"], [ref])).get(
    ref
  );
}
async function newestSharedCommit(context, pull, source, { mergeBase, range }) {
  const git = await scratchRepository(context, pull);
  const remote = remoteFor(context, source.from);
  const wanted = { wants: [source.tip], filter: "tree:0" };
  await fetch(git, remote, { ...wanted, depth: 1 });
  const [tip] = await readCommits(git, [source.tip]);
  const baseTime = Date.parse(mergeBase.commit.committer?.date ?? "") / SECOND;
  const since = Math.min(baseTime, tip?.committer.time ?? baseTime) - DAY / SECOND;
  await fetch(git, remote, { ...wanted, since });
  const inSource = new Set(await git.lines(["rev-list", source.tip]));
  let searched = 0;
  const route = "GET /repos/{owner}/{repo}/commits";
  for await (const page of pull.repo.pages(route, { sha: range.head })) {
    const shared = page.find(({ sha }) => inSource.has(sha));
    searched += page.length;
    if (shared || searched > Math.min(range.count, LIMITS.seriesCommits)) return shared?.sha;
  }
  return void 0;
}
async function compareWithSource(context, pull, inMirror) {
  const { head, base } = inMirror.range;
  for (const entry of context.config.sync.filter((one) => coversBranch(one, pull.base.branch))) {
    const tip = await tipInSource(context, pull, entry);
    if (!tip) continue;
    if (tip === base || tip === inMirror.baseTip) return void 0;
    const direct = await compare(pull.repo, tip, head);
    if (direct) return direct;
    const shared = await newestSharedCommit(context, pull, { from: entry.from, tip }, inMirror);
    return shared ? compare(pull.repo, shared, head) : void 0;
  }
  return void 0;
}
var isByOnePerson = ({ commits, range }) => commits.length === range.count && new Set(commits.map(({ commit }) => `${commit.author?.email} ${commit.committer?.email}`)).size === 1;
async function withoutUpstreamCommits(context, pull, inMirror) {
  if (pull.repo.name !== context.mirror.name || !inMirror.range.count) return inMirror;
  try {
    const current = await compareWithSource(context, pull, inMirror);
    return current && current.range.count < inMirror.range.count ? current : inMirror;
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    const problem = sourceNotAsked(pull.base.branch, error.message);
    if (!isByOnePerson(inMirror)) throw new OperationalError(problem);
    context.report.warn(problem);
    return inMirror;
  }
}

// src/series/range.ts
var MAX_PREREQUISITES = 100;
var BRANCH_NAME = /^(?!.*\.\.)[^\s~^:?*[\\]+$/;
async function resolveCommitRange(repo, base, head) {
  return (await compare(repo, base, head, 0))?.range;
}
async function listCommitsInRange(repo, base, head) {
  const { commits } = await readComparison(repo, base, head);
  return commits.map(({ sha, commit }) => ({
    id: sha,
    subject: commit.message.split("\n", 1)[0],
    message: commit.message
  }));
}
async function resolveBasedOn(mirror, pull, name) {
  const number = /^#(\d{1,9})$/.exec(name)?.[1];
  if (number) return (await getPull({ repo: pull.repo, number: Number(number) }))?.head.commit;
  return BRANCH_NAME.test(name) ? branchTip(mirror, name) : void 0;
}
async function wasRewritten(repo, tip, head) {
  const [ours, theirs] = await Promise.all([
    listCommitsInRange(repo, tip, head),
    listCommitsInRange(repo, head, tip)
  ]);
  const subjects = new Set(theirs.map(({ subject }) => subject));
  return ours.some(({ subject }) => subjects.has(subject));
}
async function compareWithBasedOn({ mirror }, pull, full, basedOn, basedOnTip) {
  const { repo, head } = pull;
  const tip = basedOnTip ?? await resolveBasedOn(mirror, pull, basedOn);
  if (!tip) throw new UserError(unknownBasedOn(basedOn));
  const own = await compare(repo, tip, head.commit);
  if (!own) throw new UserError(notOnBasedOn(basedOn));
  if (!own.range.count) throw new UserError(noCommits(basedOn));
  const leavesOut = own.range.count < full.range.count;
  if (own.behind && (!leavesOut || await wasRewritten(repo, tip, head.commit))) {
    throw new UserError(notOnBasedOn(basedOn));
  }
  return leavesOut ? own : full;
}
async function resolveSeriesRange(context, pull, basedOn, basedOnTip) {
  const { repo, base, head } = pull;
  const inMirror = await compare(repo, base.branch, head.commit);
  if (!inMirror) throw new UserError(noCommonHistory(base.branch));
  const full = await withoutUpstreamCommits(context, pull, inMirror);
  if (!full.range.count) throw new UserError(noCommits(base.branch));
  const own = basedOn ? await compareWithBasedOn(context, pull, full, basedOn, basedOnTip) : full;
  await checkNoWorkflowsCommit(context, pull, own.commits);
  const leftOut = full.range.count - own.range.count;
  if (!leftOut) return own.range;
  if (leftOut > MAX_PREREQUISITES) return { ...own.range, unlistedCount: leftOut };
  return {
    ...own.range,
    prerequisites: { base: full.range.base, head: own.range.base, count: leftOut }
  };
}

export {
  compare,
  noCommits,
  tooManyCommits,
  tooManyFiles,
  messageTooLong,
  messagesTooLong,
  pathTooLong,
  basedOnMailNote,
  resetTo,
  severalLists,
  fileTooLargeToDiff,
  fileTooLargeToMail,
  rebaseOnto,
  findWorkflowsBranch,
  resolveCommitRange,
  listCommitsInRange,
  resolveSeriesRange
};
