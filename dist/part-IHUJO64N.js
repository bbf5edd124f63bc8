import {
  branchTip,
  code,
  fence,
  getPull,
  unless
} from "./part-FKBFPS4A.js";
import {
  shortId,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Refusal
} from "./part-RF7WSTNF.js";

// src/series/messages.ts
var SPLIT = "Please split it into smaller series.";
var noCommonHistory = (base) => `This branch shares no history with ${code(base)}, or one of the two is gone. Rebase onto the right branch, or choose another base with the Edit button beside the title.`;
var noCommits = (base) => `This pull request has no commits that ${code(base)} lacks, so there is nothing to send. Push your commits first.`;
var tooManyCommits = (count, base) => `This pull request has ${count} commits that ${code(base)} lacks, and a series can have at most ${LIMITS.seriesCommits}. If they are not all yours, choose the right base with the Edit button beside the title, or rebase onto ${code(base)}.`;
var tooManyFiles = (count) => `These commits change ${count} files, and a series can change at most ${LIMITS.seriesFiles}. ${SPLIT}`;
var messageTooLong = (commit) => `The message of ${shortId(commit)} is over ${LIMITS.commitMessageBytes} bytes. Please shorten it.`;
var messagesTooLong = `The commit messages add up to more than ${LIMITS.seriesMessageBytes / 2 ** 20} MiB. ${SPLIT}`;
var pathTooLong = (path) => `The path ${code(truncate(path, 100))} is too long. A path can have ${LIMITS.pathLength} characters and ${LIMITS.pathNesting} levels, and a name in it ${LIMITS.fileNameLength} characters. Please shorten it.`;
var unknownBasedOn = (name) => `The description says ${code(`Based-On: ${name}`)}, but there is no such branch or pull request. Name a branch of this repository, or a pull request as ${code("#123")}.`;
var notOnBasedOn = (name) => `The description says ${code(`Based-On: ${name}`)}, but this branch does not build on its current commits. Rebase onto it, or remove that line.`;
var resetTo = (url, ref) => fence(`git fetch ${url} ${ref}
git reset --keep FETCH_HEAD
git push --force-with-lease`, "sh");

// src/series/extent.ts
var COMPARE = "GET /repos/{owner}/{repo}/compare/{basehead}";
var MAX_PREREQUISITES = 100;
async function compare(repo, base, head) {
  const params = { basehead: `${base}...${head}`, per_page: 1 };
  const result = await unless([404, 422], repo.get(COMPARE, params));
  if (!result) return void 0;
  const { merge_base_commit: mergeBase, ahead_by: count, behind_by: behind } = result;
  return { span: { base: mergeBase.sha, head, count }, behind };
}
async function measureSpan(repo, base, head) {
  return (await compare(repo, base, head))?.span;
}
async function listSpan(repo, base, head) {
  const { commits } = await repo.get(COMPARE, { basehead: `${base}...${head}` });
  return commits.map(({ sha, commit }) => ({ id: sha, subject: commit.message.split("\n", 1)[0] }));
}
async function resolveBasedOn(mirror, pull, name) {
  const number = /^#(\d{1,9})$/.exec(name)?.[1];
  if (number) return (await getPull({ repo: pull.repo, number: Number(number) }))?.head.commit;
  return /^(?!.*\.\.)[^\s~^:?*[\\]+$/.test(name) ? branchTip(mirror, name) : void 0;
}
async function wasRewritten(repo, tip, head) {
  const [ours, theirs] = await Promise.all([listSpan(repo, tip, head), listSpan(repo, head, tip)]);
  const subjects = new Set(theirs.map(({ subject }) => subject));
  return ours.some(({ subject }) => subjects.has(subject));
}
async function measureSeries(mirror, pull, basedOn) {
  const { repo, base, head } = pull;
  const whole = await measureSpan(repo, base.branch, head.commit);
  if (!whole) throw new Refusal(noCommonHistory(base.branch));
  if (!whole.count) throw new Refusal(noCommits(base.branch));
  if (!basedOn) return whole;
  const tip = await resolveBasedOn(mirror, pull, basedOn);
  if (!tip) throw new Refusal(unknownBasedOn(basedOn));
  const { span: own, behind } = await compare(repo, tip, head.commit) ?? {};
  if (!own) throw new Refusal(notOnBasedOn(basedOn));
  if (!own.count) throw new Refusal(noCommits(basedOn));
  const count = whole.count - own.count;
  if (behind && (count <= 0 || await wasRewritten(repo, tip, head.commit))) {
    throw new Refusal(notOnBasedOn(basedOn));
  }
  if (count <= 0) return whole;
  if (count > MAX_PREREQUISITES) return own;
  return { ...own, prerequisites: { base: whole.base, head: own.base, count } };
}

export {
  noCommits,
  tooManyCommits,
  tooManyFiles,
  messageTooLong,
  messagesTooLong,
  pathTooLong,
  resetTo,
  measureSpan,
  listSpan,
  measureSeries
};
