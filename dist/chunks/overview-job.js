import {
  completeOlderMails,
  overviewKeys,
  readOverview,
  repliesLastRead,
  storeCompletedMails
} from "./overview-read.js";
import {
  overviewMarkdown
} from "./overview-markdown.js";
import {
  repliesReadAt
} from "./overview-messages.js";
import {
  Branch,
  DiffReader,
  UpstreamHistory,
  ancestorTest,
  ancestors,
  authorKeys,
  commitInMessageId,
  findSentRoutes,
  firstParents,
  haveSameAuthor,
  intersectionSize,
  linksIn,
  messageIdsOf,
  messageSimilarity,
  multisetOf,
  normalizedMessage,
  originalsOf,
  patchworkSection,
  sentBaseOf,
  showPatchwork,
  signersOf,
  sizeOf,
  subjectKey,
  subjectSimilarity,
  textSimilarity,
  timeInMessageId,
  wordsOf
} from "./track-sent-route.js";
import {
  digest
} from "./state-digest.js";
import {
  setStatus
} from "./github-statuses.js";
import {
  allUpstreamConfigs,
  indexBy,
  listRefsOnce,
  listUpstreamRefs,
  resolveMainBranch,
  unique,
  upstreamConfigFor
} from "./track-upstream-config.js";
import {
  accepted,
  amended,
  commitUrl,
  dropped,
  empty,
  entered,
  indexed,
  isPartlyApplied,
  linkedTo,
  locked,
  noSuchBranch,
  patchesOfMatch,
  remainder,
  statusComment,
  topic,
  topicsUnreadable,
  vanished
} from "./track-messages.js";
import {
  followedKey,
  scanResultSchema,
  trackingKey
} from "./track-records.js";
import {
  closeWithLabels,
  labelFor,
  setLabels
} from "./github-labels.js";
import {
  listCommitsInRange
} from "./series-range.js";
import {
  trackedBranches
} from "./config-tracked.js";
import {
  processEach
} from "./run-job.js";
import {
  Notes,
  commitKey,
  formatPullRef,
  getPull,
  lastSent,
  listOpenPulls,
  locatePull,
  mailKey,
  mirrorNamesKey,
  pullKey,
  remoteFor,
  rootKey
} from "./run-context.js";
import {
  InvalidRecordError,
  canonicalJson,
  paragraphs
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  fetch
} from "./git-transfer.js";
import {
  GitError
} from "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  equalsIgnoringCase,
  truncate
} from "./util-text.js";
import {
  DAY,
  HOUR,
  SECOND,
  isoTime
} from "./util-time.js";

// src/github/cache.ts
import { randomUUID } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
var isCacheAvailable = ({ env } = process) => !!(env.ACTIONS_CACHE_URL ?? env.ACTIONS_RESULTS_URL);
var CachedText = class {
  constructor(run2, name) {
    this.run = run2;
    this.#prefix = `gitgitgadget-${name}-`;
    this.#path = join(run2.settings.tempDir, `${this.#prefix}cache`);
  }
  run;
  #prefix;
  #path;
  #restored;
  /** Returns the most recently saved text, or undefined if there is none. */
  async restore() {
    this.#restored = this.run.settings.cachedTexts?.get(this.#prefix);
    await this.#withCache(async ({ restoreCache }) => {
      const key = await restoreCache([this.#path], this.#prefix, [this.#prefix]);
      if (key) this.#restored = await readFile(this.#path, "utf8");
    });
    return this.#restored;
  }
  /** Saves the text as a new cache entry, unless it equals the restored text. */
  async save(text) {
    if (text === this.#restored) return;
    this.run.settings.cachedTexts?.set(this.#prefix, text);
    await this.#withCache(
      ({ saveCache }) => this.run.effects.perform("save the cache", async () => {
        await writeFile(this.#path, text);
        await saveCache([this.#path], this.#prefix + randomUUID());
      })
    );
  }
  /**
   * Loads the cache library and calls `use`, if there is a cache. Removes the temporary file
   * afterwards.
   */
  async #withCache(use) {
    if (!isCacheAvailable()) return;
    const { report } = this.run;
    try {
      await use(await import("./github-cache-service.lazy.js"));
    } catch (error) {
      report.info(`Going on without the cache: ${report.explain(error)}`);
    } finally {
      await rm(this.#path, { force: true });
    }
  }
};

// src/track/match/model.ts
var lastPatches = ({ versions }) => versions.at(-1)?.patches ?? [];
var versionOf = ({ versions }, { patch }) => versions.find(({ patches }) => patches.includes(patch));

// src/track/upstream-status.ts
function statusInBranch(branch, closes, { versions }, found) {
  const contained = found.matches.filter(
    ({ commits: commits2 }) => commits2.every((id) => branch.contains(id))
  );
  const byPatch = indexBy(contained, ({ patch }) => [patch]);
  const contents = versions.toReversed().map(({ number: number3, patches }, age) => {
    const commitsByPatch = patches.map(({ commit }) => byPatch.get(commit.id)?.[0]?.commits ?? []);
    const withoutPatch = found.earlier.filter(
      (one) => one.version === number3 && branch.contains(one.commit)
    );
    const commits2 = [...commitsByPatch.flat(), ...withoutPatch.map(({ commit }) => commit)];
    const isWhole = patches.length ? commitsByPatch.every(({ length }) => length > 0) : !closes;
    const extent2 = isWhole ? age ? "earlier" : "whole" : "part";
    return { version: number3, commits: commits2, extent: extent2 };
  });
  const present = contents.filter(({ commits: commits2 }) => commits2.length);
  const best = present.find(({ extent: extent2 }) => extent2 !== "part") ?? present[0];
  const merge = best && branch.mergeOf(best.commits);
  if (!best || !merge) return void 0;
  const { extent, version, commits } = best;
  return { extent, version, merge, direct: commits.includes(merge) || void 0 };
}
function computeUpstreamStatus(query, found, upstream, upstreamConfig) {
  const { repository, closing } = upstreamConfig;
  const timeOf = ({ commits }) => Math.max(...commits.map((id) => upstream.commits.get(id)?.committer.time ?? 0));
  const toUpstreamMatch = (commits) => ({
    commits,
    branches: upstream.branches.filter((b) => commits.every((id) => b.contains(id))).map((b) => b.name),
    repository: upstream.repositoryOf(commits[0] ?? "")
  });
  const rankOf = ({ branches: branches2, repository: home }) => {
    if (!branches2.length) return Number(home !== repository);
    const pullRef = closing.findIndex((name) => branches2.includes(name));
    return pullRef < 0 ? 2 : 2 + closing.length - pullRef;
  };
  const ranked = (matches) => [...indexBy(matches, ({ commits }) => [commits.join()])].map(([key, same]) => {
    const match = toUpstreamMatch(same[0]?.commits ?? []);
    const rank = 2 * rankOf(match) + Number(same.some(({ isCertain: isCertain2 }) => isCertain2));
    const isAccepted = closing.some((name) => match.branches.includes(name));
    return { key, match, rank, time: isAccepted ? -timeOf(match) : timeOf(match) };
  }).sort((a, b) => b.rank - a.rank || b.time - a.time || a.key.localeCompare(b.key)).map(({ match }) => match);
  const byPatch = indexBy(found.matches, ({ patch }) => [patch]);
  const patches = lastPatches(query).map(({ commit, messageIds }) => ({
    commit: commit.id,
    subject: commit.subject,
    messageId: messageIds.at(-1),
    // Keep the best match, and every other one that is in a tracked branch.
    twins: ranked(byPatch.get(commit.id) ?? []).filter((match, i) => !i || match.branches.length)
  }));
  const branches = upstream.branches.flatMap((branch) => {
    const branchStatus = statusInBranch(branch, closing.includes(branch.name), query, found);
    return branchStatus ? [[branch.name, branchStatus]] : [];
  });
  const others = ranked([
    ...found.matches,
    ...found.earlier.map(({ commit }) => ({ commits: [commit] }))
  ]);
  const preferred = [
    ...patches.toReversed().flatMap((patch) => patch.twins.slice(0, 1)),
    ...others
  ];
  const [topic2] = preferred.flatMap(({ commits }) => commits).flatMap((id) => upstream.topics.get(id) ?? []);
  return {
    version: query.versions.at(-1)?.number ?? 1,
    head: patches.at(-1)?.commit ?? "",
    repository,
    patches,
    branches: Object.fromEntries(branches),
    topic: topic2
  };
}
var isFound = ({ patches, branches, topic: topic2 }) => !!topic2 || Object.keys(branches).length > 0 || patches.some(({ twins: matches }) => matches.length);
var labelsOf = ({ branches }) => Object.keys(branches).filter((name) => branches[name]?.extent !== "part");
var primaryUpstreamCommit = (patch) => patch?.twins[0]?.commits.at(-1);

// src/track/act.ts
var PARTLY_APPLIED = "partly applied";
var isClosing = ({ trackingRecord: { accepted: accepted2 } }) => !!accepted2 && !accepted2.closed;
var labelPlan = ({
  trackingRecord: { standing: status, partlyApplied },
  searchedBranches,
  release
}) => ({
  wanted: [
    ...status ? labelsOf(status) : [],
    ...partlyApplied ? [PARTLY_APPLIED] : [],
    ...release ? [`in ${release}`] : []
  ],
  isManaged: (label2) => searchedBranches.length > 0 && [...searchedBranches, PARTLY_APPLIED].some((name) => equalsIgnoringCase(labelFor(name), label2))
});
async function closeIfAccepted(context, task) {
  const { comments, report, settings } = context;
  const { pullRef, trackingRecord, progress } = task;
  const { standing: status, accepted: accepted2 } = trackingRecord;
  if (!status || !accepted2 || accepted2.closed) return;
  await postNotifications(context, task);
  const pull = await getPull(pullRef);
  if (pull) {
    const { wanted, isManaged } = labelPlan(task);
    const hasUnsent = pull.head.commit !== accepted2.head;
    const body = accepted(settings.serverUrl, status, accepted2, hasUnsent);
    await comments.post(pullRef, `accepted:${accepted2.head}`, body);
    if (task.pull && pull.open) {
      await closeWithLabels(pull, wanted, isManaged);
      report.count("closed");
    }
    await setLabels(pull, wanted, isManaged);
  }
  progress.closed = accepted2.head;
  progress.isClosed = true;
}
async function label({ report }, task) {
  const { pullRef, release, progress } = task;
  const { wanted, isManaged } = labelPlan(task);
  if (!isClosing(task)) {
    const pull = task.pull ?? (release ? await getPull(pullRef) : void 0);
    if (pull) await setLabels(pull, wanted, isManaged);
  }
  progress.release = release;
  if (release) report.count("released");
}
async function postNotifications({ comments }, { pullRef, trackingRecord, progress }) {
  for (const { key, body } of trackingRecord.news ?? []) {
    if (progress.posted.includes(key)) continue;
    await comments.post(pullRef, key, body);
    progress.posted.push(key);
  }
}
async function updateStatusComment(context, task) {
  const { comments, settings } = context;
  const { pullRef, trackingRecord, progress } = task;
  const { standing: status, accepted: accepted2 } = trackingRecord;
  const release = progress.release ?? accepted2?.release;
  const body = statusComment(settings.serverUrl, {
    ...trackingRecord,
    accepted: accepted2 && { ...accepted2, release }
  });
  if (status && !trackingRecord.quiet && digest(body) !== trackingRecord.shown) {
    const patchwork = await patchworkSection(context, task.url);
    await comments.upsert(pullRef, "upstream", paragraphs(patchwork, body));
    progress.shown = digest(body);
  }
  for (const patch of status?.patches ?? []) {
    const match = primaryUpstreamCommit(patch);
    if (match === trackingRecord.linked?.[patch.commit]) continue;
    const url = match && commitUrl(settings.serverUrl, patch.twins[0]?.repository ?? "", match);
    const commitStatus = {
      name: "upstream",
      state: "success",
      description: linkedTo(match),
      url
    };
    await ignoreStatus([404, 422], setStatus(pullRef.repo, patch.commit, commitStatus));
    progress.linked[patch.commit] = match ?? "";
  }
  progress.isDone = !isClosing(task) || !!progress.closed;
}
var STEPS = [closeIfAccepted, label, postNotifications, updateStatusComment];

// src/legacy/tracking-fields.ts
function withLegacyTrackingFields(record2, input) {
  const { branches, topic: topic2, tipCommit, searchedBranches, closingBranches } = input;
  const kept = Object.entries(record2.mergedIntoUpstream ?? {}).filter(
    ([name]) => !searchedBranches.includes(name)
  );
  const merges = Object.entries(branches).filter(
    ([name, { extent }]) => extent === "whole" || extent === "earlier" && !closingBranches.includes(name)
  ).map(([name, { merge }]) => [name, merge]);
  const all = [...kept, ...merges];
  return {
    ...record2,
    mergedIntoUpstream: all.length || record2.mergedIntoUpstream ? Object.fromEntries(all) : void 0,
    branchNameInGitsterGit: topic2 ?? record2.branchNameInGitsterGit,
    tipCommitInGitGit: tipCommit ?? (searchedBranches.length ? void 0 : record2.tipCommitInGitGit)
  };
}

// src/track/plan.ts
var MAX_LEGACY_DROP_AGE = 90 * DAY;
var wasKnownToLegacy = ({ record: record2, trackingRecord }, status) => !trackingRecord?.standing && (record2.tipCommitInGitGit ? record2.tipCommitInGitGit === primaryUpstreamCommit(status.patches.at(-1)) : Object.keys(record2.mergedIntoUpstream ?? {}).length > 0);
function unreportedAmendments(records, { standing: status, amendments }) {
  if (wasKnownToLegacy(records, status)) return [];
  return amendments.filter(({ key }) => !records.trackingRecord?.amendments?.includes(key));
}
function acceptanceOf({ record: record2, trackingRecord }, planInput) {
  const { result, upstreamConfig, searchedBranches, isListed, now } = planInput;
  const { head, patches, branches } = result.standing;
  const stored = trackingRecord?.accepted;
  const isMistaken = upstreamConfig.isRelease && !upstreamConfig.closing.includes(stored?.branch ?? "");
  const before = stored?.head === head && !isMistaken ? stored : void 0;
  const branch = upstreamConfig.closing.find(
    (name) => searchedBranches.includes(name) && branches[name]?.extent === "whole"
  );
  if (!branch)
    return before?.closed && !searchedBranches.includes(before.branch) ? before : void 0;
  if (before?.closed) return before;
  const commits = patches.flatMap(
    ({ twins: matches }) => matches.find((match) => match.branches.includes(branch))?.commits ?? []
  );
  const closed = !isListed && !trackingRecord && !!record2.mergedIntoUpstream?.[branch] || void 0;
  return {
    head,
    branch,
    commits: unique(commits),
    since: result.since,
    at: before?.at ?? isoTime(now),
    closed
  };
}
function branchChanges({ record: record2, trackingRecord }, planInput) {
  const { result, upstreamConfig, searchedBranches, now, dropNoticeHours } = planInput;
  const isStale = !trackingRecord && now - result.since * SECOND > MAX_LEGACY_DROP_AGE;
  const told = {};
  const entered2 = [];
  const dropped2 = [];
  for (const name of upstreamConfig.branches) {
    const branchStatus = result.standing.branches[name];
    const wasAnnounced = record2.mergedIntoUpstream?.[name] && (branchStatus || !isStale);
    const before = wasAnnounced ? { whole: true } : trackingRecord?.told?.[name];
    if (branchStatus) {
      const whole = branchStatus.extent !== "part";
      if (!before || whole && !before.whole) entered2.push(name);
      told[name] = { whole: whole || !!before?.whole };
    } else if (before && !searchedBranches.includes(name)) {
      told[name] = before;
    } else if (before) {
      const { goneSince = isoTime(now) } = trackingRecord?.told?.[name] ?? {};
      if (now - Date.parse(goneSince) >= dropNoticeHours * HOUR) dropped2.push(name);
      else told[name] = { whole: before.whole, goneSince };
    }
  }
  return { told, entered: entered2, dropped: dropped2 };
}
function legacyFields(record2, { result, upstreamConfig, searchedBranches }) {
  const { standing: status } = result;
  return withLegacyTrackingFields(record2, {
    branches: status.branches,
    topic: status.topic,
    tipCommit: primaryUpstreamCommit(status.patches.at(-1)),
    searchedBranches,
    closingBranches: upstreamConfig.closing
  });
}
function plan(records, planInput) {
  const { record: record2, trackingRecord } = records;
  const { result, upstreamConfig, serverUrl } = planInput;
  const { standing: status, remainder: remainder2 } = result;
  const { told, entered: entered2, dropped: dropped2 } = branchChanges(records, planInput);
  const next = legacyFields(record2, planInput);
  if (!trackingRecord?.standing && !isFound(status) && !dropped2.length && !Object.keys(told).length) {
    return { record: next, trackingRecord };
  }
  const accepted2 = acceptanceOf(records, planInput);
  const isClosing2 = !!accepted2 && !accepted2.closed;
  const isNewTopic = status.topic !== record2.branchNameInGitsterGit;
  const amendments = unreportedAmendments(records, result);
  const body = paragraphs(
    !isClosing2 && isNewTopic && status.topic && topic(serverUrl, upstreamConfig, status.topic),
    ...isClosing2 ? [] : entered2.map((name) => entered(serverUrl, status, name)),
    remainder2 && entered2.includes(remainder2.branch) && remainder(status, remainder2),
    !accepted2 && dropped2.length > 0 && dropped(dropped2, labelsOf(status)),
    amendments.length > 0 && amended(serverUrl, status, amendments, !!accepted2)
  );
  const newsCount = (trackingRecord?.newsCount ?? 0) + (body ? 1 : 0);
  const news = body ? [{ key: `upstream:${newsCount}:${digest(body)}`, body }] : [];
  const wasQuiet = trackingRecord?.standing ? trackingRecord.quiet : Object.keys(told).length > 0 || !isFound(status);
  return {
    record: next,
    trackingRecord: {
      ...trackingRecord,
      standing: status,
      told,
      partlyApplied: isPartlyApplied(status, upstreamConfig.closing) || void 0,
      amendments: unique([
        ...trackingRecord?.amendments ?? [],
        ...result.amendments.map(({ key }) => key)
      ]),
      quiet: wasQuiet && !body && !isClosing2 || void 0,
      news: [...trackingRecord?.news ?? [], ...news],
      newsCount,
      accepted: accepted2
    }
  };
}

// src/track/match/compare.ts
import * as z from "../vendor/zod.js";
var comparisonSchema = z.object({
  /** True if changed lines and context are equal, ignoring white space, as for `git patch-id`. */
  samePatch: z.boolean(),
  /** A hash of how the changed lines differ, or "" if they do not. A rebase does not change it. */
  difference: z.string(),
  /** A hash of the submitted patch's hunks, with context, in the files where the diffs differ. */
  shape: z.string(),
  /** The Dice coefficient of the changed lines: 0 if none is shared, 1 if all are. */
  lines: z.number(),
  /** The Dice coefficient of word pairs (bigrams). It stays high after small edits within lines. */
  words: z.number(),
  /** How many changed lines are in only one of the two diffs. */
  distance: z.number(),
  /** The fraction of the patch's files that the upstream commit also changes. */
  files: z.number()
});
var IDENTICAL = {
  samePatch: true,
  difference: "",
  shape: "",
  lines: 1,
  words: 1,
  distance: 0,
  files: 1
};
var UNREAD_LINES = 6;
var WORDS_PER_LINE = 5;
var isSamePath = (a, b) => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);
var nameOf = (path) => path.slice(path.lastIndexOf("/") + 1);
var stemOf = (path) => path.replace(/(?<=\w)\.\w+$/, "");
var isSameChange = (a, b) => a.before === b.before && a.after === b.after;
function pairFiles(ours, theirs) {
  const left = new Map(theirs.map((file) => [file.path, file]));
  const take = (file) => file && left.delete(file.path) ? file : void 0;
  const exact = ours.map((file) => take(left.get(file.path)));
  const byName = new Map([...left.values()].map((file) => [nameOf(file.path), file]));
  const byStem = new Map([...left.values()].map((file) => [stemOf(file.path), file]));
  const pairs = ours.map((file, index) => {
    const moved = byName.get(nameOf(file.path));
    const fits = moved && isSamePath(file.path, moved.path);
    return { file, other: exact[index] ?? take(fits ? moved : byStem.get(stemOf(file.path))) };
  });
  const both = pairs.flatMap(({ file, other }) => other ? [[file, other]] : []);
  const alone = [...pairs.flatMap(({ file, other }) => other ? [] : file), ...left.values()];
  const isWorthReading = both.length * 4 >= alone.length;
  const unequal = both.filter(([a, b]) => !isSameChange(a, b));
  return { both, alone, unequal, read: isWorthReading ? unequal : [] };
}
function filesToRead(ours, theirs) {
  const { read } = pairFiles(ours, theirs);
  return { ours: read.map(([file]) => file), theirs: read.map(([, file]) => file) };
}
var changedIn = (hunks) => hunks.filter((line) => !line.startsWith(" "));
var stripSpace = (line) => line.charAt(0) + line.slice(1).replace(/\s+/g, "");
function wordPairs(line) {
  const words = [...wordsOf(line), ""];
  return words.map((word, index) => `${line.charAt(0)}${words[index - 1] ?? ""} ${word}`);
}
function compareDiffs(ours, theirs, hunksOf) {
  const { both, alone, unequal, read } = pairFiles(ours, theirs);
  const hunks = read.map(([a, b]) => [hunksOf(a), hunksOf(b)]);
  const changed = hunks.map(([a, b]) => [changedIn(a), changedIn(b)]);
  const unread = unequal.length - read.length;
  const compareTokens = (split, weight) => {
    let shared = 2 * weight * (both.length - unequal.length);
    let total = shared + weight * (alone.length + 2 * unread);
    for (const [a, b] of changed) {
      const [x, y] = [multisetOf(a.flatMap(split)), multisetOf(b.flatMap(split))];
      shared += 2 * intersectionSize(x, y);
      total += sizeOf(x) + sizeOf(y);
    }
    return { dice: Math.round(100 * shared / (total || 1)) / 100, distance: total - shared };
  };
  const byLine = compareTokens(stripSpace, UNREAD_LINES);
  const edits = changed.map(([a, b]) => [...netLineChanges(b, a)].sort()).filter(({ length }) => length);
  const isFullyCompared = !alone.length && !unread;
  const normalize = (lines) => lines.map(stripSpace).join("\n");
  return {
    samePatch: isFullyCompared && both.length > 0 && hunks.every(([a, b]) => normalize(a) === normalize(b)),
    difference: isFullyCompared && !edits.length ? "" : digest([alone.map(({ path }) => path), edits]),
    shape: digest(hunks.map(([own]) => normalize(own))),
    lines: byLine.dice,
    distance: byLine.distance,
    words: compareTokens(wordPairs, UNREAD_LINES * WORDS_PER_LINE).dice,
    files: ours.length ? both.length / ours.length : Number(!theirs.length)
  };
}
function netLineChanges(lines, less) {
  const net = /* @__PURE__ */ new Map();
  const count = (line, by) => {
    const text = line.slice(1);
    const sum = (net.get(text) ?? 0) + (line.startsWith("+") ? by : -by);
    if (sum) net.set(text, sum);
    else net.delete(text);
  };
  for (const line of changedIn(lines)) count(line, 1);
  for (const line of changedIn(less)) count(line, -1);
  return net;
}

// src/track/match/regroup.ts
var MAX_PIECES = 8;
var hasSameLines = ({ diff }) => !diff.difference || diff.samePatch;
function findUnmatched(query, pairs) {
  const exact = pairs.filter(hasSameLines);
  return query.versions.flatMap((version, index) => {
    const patches = version.patches.filter(
      (patch) => !query.corrections?.patches[patch.commit.id] && !exact.some((pair) => pair.patch === patch)
    );
    const fromHere = query.versions.slice(index).flatMap((one) => one.patches);
    const taken = exact.filter(({ patch }) => fromHere.includes(patch));
    const related = pairs.filter(
      ({ patch, candidate, diff }) => patches.some(({ commit }) => haveSameAuthor(commit, candidate.commit)) && (patches.includes(patch) ? diff.files > 0 : !diff.difference) && !taken.some((pair) => pair.candidate === candidate)
    );
    const commits = unique(related.map(({ candidate }) => candidate));
    return commits.length && patches.length + commits.length > 2 ? { patches, commits } : [];
  });
}
function allSubsets(items) {
  const subsets = [[]];
  for (const item of items) subsets.push(...subsets.map((subset) => [...subset, item]));
  return subsets;
}
function possibleGroups({ patches, commits }, { filesOf }, branches) {
  const pathsOf = (change) => filesOf(change).map(({ path }) => path);
  const choices = (whole, all) => {
    const paths = new Set(pathsOf(whole));
    const fits = (piece) => pathsOf(piece).length > 0 && pathsOf(piece).every((path) => paths.has(path));
    const pieces = all.filter(fits);
    const subsets = pieces.length > MAX_PIECES ? [pieces] : allSubsets(pieces);
    return subsets.filter((set) => set.length > 1 && new Set(set.flatMap(pathsOf)).size === paths.size).sort((a, b) => a.length - b.length);
  };
  const rearranged = branches.map((branch) => ({
    patches,
    commits: commits.filter(({ commit }) => branch.contains(commit.id))
  })).filter((group) => group.patches.length > 1 && group.commits.length > 1);
  return [
    ...commits.flatMap(
      (one) => choices(one, patches).map((set) => ({ patches: set, commits: [one] }))
    ),
    ...patches.flatMap(
      (one) => choices(one, commits).map((set) => ({ patches: [one], commits: set }))
    ),
    ...rearranged
  ];
}
function netDifference({ patches, commits }, { filesOf, hunksOf }) {
  const linesOf = (changes) => changes.flatMap(filesOf).flatMap(
    (file) => hunksOf(file).map((line) => `${line.charAt(0)}${file.path}\0${line.slice(1)}`)
  );
  return netLineChanges(linesOf(patches), linesOf(commits));
}
function groupsThatAddUp(possible, diffs) {
  const hasLines = (patch) => netDifference({ patches: [patch], commits: [] }, diffs).size > 0;
  const all = possible.filter((group) => !netDifference(group, diffs).size);
  const plain = all.filter(({ patches, commits }) => patches.length === 1 || commits.length === 1);
  const explained = new Set(plain.flatMap(({ commits }) => commits));
  const isUnexplained = ({ patches, commits }) => patches.every(hasLines) && !commits.some((one) => explained.has(one));
  return [...plain, ...all.filter(isUnexplained)];
}
function applyGroups(matches, groups) {
  const grouped = groups.flatMap(
    ({ patches, commits }) => patches.map(({ commit }) => ({
      patch: commit.id,
      commits: commits.map((one) => one.commit.id)
    }))
  );
  const isPartOf = (match, group) => match.patch === group.patch && match.commits.every((id) => group.commits.includes(id));
  return [
    ...matches.filter((match) => !grouped.some((group) => isPartOf(match, group))),
    ...grouped
  ];
}

// src/track/match/superseded.ts
var appliedTo = (branch, { matches, earlier }) => unique([
  ...matches.flatMap(({ commits }) => commits),
  ...earlier.map(({ commit }) => commit)
]).filter((id) => branch.contains(id));
async function matchesByContent(query, found, branch, { commitIndex, diffs }) {
  const patches = lastPatches(query);
  const ids = appliedTo(branch, found);
  const present = patches.map(
    ({ commit }) => found.matches.find(
      ({ patch, commits: commits2 }) => patch === commit.id && commits2.every((id) => ids.includes(id))
    )
  );
  const missing = patches.filter((_, index) => !present[index]);
  const commits = ids.flatMap((id) => commitIndex.get(id) ?? []);
  const spare = commits.filter(
    ({ commit }) => !present.some((match) => match?.commits.includes(commit.id))
  );
  const [first, last, { tip }] = [patches[0], patches.at(-1), branch];
  const isCorrected = missing.some(({ commit }) => query.corrections?.patches[commit.id]);
  if (!first || !last || !tip || !missing.length || !spare.length || isCorrected) return [];
  await diffs.loadAllHunks([...patches, ...commits]);
  const pathsOf = (change) => diffs.filesOf(change).map(({ path }) => path);
  const paths = new Set([...patches, ...commits].flatMap(pathsOf));
  const differing = (await diffs.compareWithTip(last, tip)).filter(({ path }) => paths.has(path));
  const isApplied = !differing.length || !netDifference({ patches, commits }, diffs).size && await diffs.isAppliedAt({ parent: first.parent, commit: last.commit }, tip, paths);
  if (!isApplied) return [];
  return missing.flatMap((patch) => {
    const related = spare.filter(
      (one) => pathsOf(one).some((path) => pathsOf(patch).includes(path))
    );
    const same = related.find(
      (one) => !netDifference({ patches: [patch], commits: [one] }, diffs).size
    );
    const own = (same ? [same] : related).map(({ commit }) => commit.id);
    return own.length ? { patch: patch.commit.id, commits: own } : [];
  });
}
function versionOfMessages(query, pairs, ids) {
  const current = new Set(lastPatches(query).map(({ commit }) => normalizedMessage(commit)));
  const outdated = pairs.findLast(({ patch, candidate: { commit } }) => {
    if (!ids.includes(commit.id)) return false;
    const message = normalizedMessage(commit);
    return message === normalizedMessage(patch.commit) && !current.has(message);
  });
  return outdated && versionOf(query, outdated)?.number;
}

// src/track/differences.ts
var MAX_LINES_SHOWN = 100;
var MAX_LINE_LENGTH = 200;
function formatDifference(group, diffs, to) {
  const changes = [...netDifference(group, diffs)].map(([key, count]) => {
    const [path = "", text = ""] = key.split("\0");
    const sign = count > 0 === (to === "patches") ? "+" : "-";
    return { path, line: truncate(sign + text, MAX_LINE_LENGTH) };
  });
  const lines = [...indexBy(changes, ({ path }) => [path])].flatMap(([path, some]) => [
    `@@ ${path}`,
    ...["-", "+"].flatMap(
      (sign) => some.flatMap(({ line }) => line.startsWith(sign) ? line : [])
    )
  ]);
  const rest = lines.splice(MAX_LINES_SHOWN);
  return [...lines, ...rest.length ? [`@@ and ${rest.length} more lines`] : []].join("\n");
}
function findUnfinished({ matched, result }, upstream, closing) {
  const { branches } = result.standing;
  if (closing.some((name2) => branches[name2]?.extent === "whole")) return void 0;
  const name = closing.find((one) => one in branches);
  const branch = upstream.branches.find((one) => one.name === name);
  if (!branch) return void 0;
  const base = lastPatches(matched.query)[0]?.parent.id ?? "";
  const inBase = ancestors(upstream.commits, [base], result.since);
  const applied = appliedTo(branch, matched).filter((id) => !inBase.has(id));
  return applied.length ? { branch: branch.name, applied } : void 0;
}
async function explainDifferences(scans, closing, {
  upstream,
  commitIndex,
  diffs
}) {
  const commitsOf = (ids) => ids.flatMap((id) => commitIndex.get(id) ?? []);
  const amended2 = scans.flatMap(
    ({ matched, result, unreported }) => unreported.map((amendment) => {
      const indexes = patchesOfMatch(result.standing, amendment.commits);
      const patches = lastPatches(matched.query).filter((_, index) => indexes.includes(index));
      return { amendment, patches, commits: commitsOf(amendment.commits) };
    })
  );
  const outdated = scans.flatMap((scan) => {
    const unfinished = findUnfinished(scan, upstream, closing);
    if (!unfinished) return [];
    const { branch, applied } = unfinished;
    const remainder2 = { branch };
    scan.result.remainder = remainder2;
    const { branches, version } = scan.result.standing;
    if (branches[branch]?.version === version) return [];
    return { remainder: remainder2, patches: lastPatches(scan.matched.query), commits: commitsOf(applied) };
  });
  const members = ({ patches, commits }) => [...patches, ...commits];
  const squashed = amended2.filter(({ patches }) => patches.length > 1);
  await diffs.loadAllBlobs([...amended2, ...outdated].flatMap(members));
  await diffs.loadAllHunks([...squashed, ...outdated].flatMap(members));
  for (const group of outdated) group.remainder.lines = formatDifference(group, diffs, "patches");
  for (const group of amended2) {
    const {
      amendment,
      patches: [patch, ...others],
      commits
    } = group;
    if (!patch || others.length) {
      amendment.rangeDiff = formatDifference(group, diffs, "commits");
      continue;
    }
    const parts = await Promise.all(commits.map((commit) => diffs.rangeDiff(patch, commit)));
    amendment.rangeDiff = parts.filter(Boolean).join("\n\n");
  }
}

// src/track/match/evidence.ts
var SEND_DURATION = 600;
var isDatedAtSend = ({ times }, { commit }) => times.some((time) => Math.abs(commit.author.time - time) <= SEND_DURATION);
var hasMatchingMessageId = ({ patch, candidate }) => candidate.messageIds.some(
  (id) => patch.messageIds.includes(id) || commitInMessageId(id) === patch.commit.id
);
var isCertain = ({ corrections }, pair) => hasMatchingMessageId(pair) || pair.candidate.commit.id === pair.patch.commit.id || pair.candidate.commit.id === corrections?.patches[pair.patch.commit.id]?.twin;
var hasSameSubject = ({ patch, candidate }) => subjectKey(patch.commit) === subjectKey(candidate.commit);

// src/track/match/backports.ts
function originalTest({ sideBranch, closesOnSideBranch, versions }, patch, branches) {
  if (!sideBranch) return () => false;
  const named = originalsOf(patch.commit);
  const own = branches.find(({ name }) => name === sideBranch);
  const [firstSentAt = 0] = versions[0]?.times ?? [];
  const isOlder = ({ author, committer }) => committer.time < firstSentAt || !!closesOnSideBranch && author.time < firstSentAt - SEND_DURATION;
  return (commit) => !own?.reaches(commit.id) && (isOlder(commit) || named.some((start) => commit.id.startsWith(start)));
}

// src/track/match/candidates.ts
var MAX_WEAK_CANDIDATES = 3;
var MIN_TEXT_SIMILARITY = 0.4;
var MAX_RANKED_COMMITS = 50;
var FEW_COMMITS = 12;
function dropRuledOutPairs(query, pairs, exact) {
  const byPatch = indexBy(exact, ({ patch }) => [patch]);
  const byCommit = indexBy(exact, ({ candidate }) => [candidate]);
  return pairs.filter((pair) => {
    if (hasSameSubject(pair) || isCertain(query, pair)) return true;
    const { patch, candidate } = pair;
    const version = versionOf(query, pair);
    if (byCommit.get(candidate)?.some((other) => versionOf(query, other) === version)) return false;
    const dates = byPatch.get(patch)?.map((other) => other.candidate.commit.author.time);
    return dates?.some((time) => Math.abs(candidate.commit.author.time - time) <= SEND_DURATION) ?? true;
  });
}
var CommitIndex = class {
  constructor(upstream) {
    this.upstream = upstream;
    const all = upstream.recentCommits.flatMap((commit) => {
      const parent = upstream.commits.get(commit.parents[0] ?? "");
      const messageIds = messageIdsOf(commit, upstream.notes.get(commit.id));
      return parent ? [{ commit, parent, messageIds, links: linksIn(commit.message) }] : [];
    });
    this.#byId = new Map(all.map((candidate) => [candidate.commit.id, candidate]));
    this.#byMessageId = indexBy(all, ({ messageIds, links }) => [...messageIds, ...links]);
    this.#bySubmittedCommit = indexBy(
      all,
      ({ messageIds }) => messageIds.flatMap((id) => commitInMessageId(id) ?? [])
    );
    this.#bySendTime = indexBy(
      all,
      ({ messageIds }) => messageIds.flatMap((id) => timeInMessageId(id) ?? [])
    );
    this.#bySubject = indexBy(all, ({ commit }) => [subjectKey(commit)]);
    this.#byPerson = indexBy(all, ({ commit }) => [
      ...authorKeys(commit.author),
      ...signersOf(commit).filter((address) => address !== commit.committer.address.toLowerCase())
    ]);
  }
  upstream;
  #byId;
  /** By the Message-IDs in the commit's note and in its `Message-ID:` and `Link:` trailers. */
  #byMessageId;
  /** By the submitted commit ID that the commit's Message-ID starts with. */
  #bySubmittedCommit;
  /** By the time of sending that the commit's Message-ID contains. */
  #bySendTime;
  #bySubject;
  /** By the author's name and address, and by the address of each signer but the committer. */
  #byPerson;
  get branches() {
    return this.upstream.branches;
  }
  get(id) {
    return this.#byId.get(id);
  }
  /**
   * Pairs each patch of each version with its candidate commits. A patch that a maintainer has
   * corrected with `/match` gets only the commit that the maintainer named, if any.
   */
  pairs(query) {
    const { versions, since, corrections } = query;
    const isAllowed = this.#allowedFor(query);
    return versions.flatMap((version) => {
      const base = version.patches[0]?.parent.id ?? "";
      const isInBase = ancestorTest(this.upstream.commits, base, since);
      const byFirstMail = this.#byMessageId.get(version.messageIds[0] ?? "") ?? [];
      return version.patches.flatMap((patch) => {
        const isOriginal = originalTest(query, patch, this.upstream.branches);
        const isEligible = (candidate) => isAllowed(candidate) && !isOriginal(candidate.commit) && !isInBase(candidate.commit);
        const { id } = patch.commit;
        const correction = corrections?.patches[id];
        if (correction) {
          const candidate = this.get(correction.twin ?? "");
          return candidate ? [{ patch, candidate }] : [];
        }
        const itself = this.get(id);
        const byMessageId = [
          ...patch.messageIds.flatMap((mail) => this.#byMessageId.get(mail) ?? []),
          ...this.#bySubmittedCommit.get(id) ?? []
        ];
        const found = [
          ...(itself ? [itself, ...byMessageId] : byMessageId).filter(isAllowed),
          ...this.#findSimilar(patch, version, byMessageId, isEligible),
          ...byFirstMail.filter(isEligible)
        ];
        return unique(found).map((candidate) => ({ patch, candidate }));
      });
    });
  }
  /**
   * Finds upstream commits of the earlier versions whose patches are not known. There is no diff to
   * compare, so a commit needs a Message-ID of that version, or else the same author and a
   * Message-ID with the same time of sending.
   */
  earlier(query) {
    const isByAuthor = ({ commit }) => lastPatches(query).some((patch) => haveSameAuthor(patch.commit, commit));
    const unknown = query.versions.filter(({ patches }) => !patches.length);
    return unknown.flatMap(({ number: number3, messageIds }) => {
      const found = messageIds.flatMap((id) => [
        ...(this.#byMessageId.get(id) ?? []).filter(
          (candidate) => candidate.messageIds.includes(id)
        ),
        ...(this.#bySendTime.get(timeInMessageId(id)) ?? []).filter(isByAuthor)
      ]);
      const allowed = unique(found).filter(this.#allowedFor(query));
      return allowed.map(({ commit }) => ({ version: number3, commit: commit.id }));
    });
  }
  /** Returns a test for commits that are recent enough and were not rejected with `/match`. */
  #allowedFor({ since, corrections }) {
    return ({ commit }) => commit.committer.time >= since && !corrections?.rejected.includes(commit.id);
  }
  /**
   * Picks candidates for a patch by subject, author, date and commit message. `byMessageId` holds the
   * commits that were already found by Message-ID.
   */
  #findSimilar(patch, version, byMessageId, isEligible) {
    const { commit: sent } = patch;
    const hasNoMessageId = ({ messageIds }) => !messageIds.length;
    const hasSameAuthor = ({ commit }) => haveSameAuthor(sent, commit);
    const isDated = (candidate) => isDatedAtSend(version, candidate) || candidate.commit.author.time === sent.author.time;
    const textScore = ({ commit }) => textSimilarity(sent, commit);
    const overallScore = (candidate) => 2 * Number(hasSameAuthor(candidate)) + Number(isDated(candidate)) + messageSimilarity(sent, candidate.commit);
    const sameSubject = (this.#bySubject.get(subjectKey(sent)) ?? []).filter(isEligible);
    if (byMessageId.some((candidate) => hasMatchingMessageId({ patch, candidate }))) {
      return topByScore(MAX_WEAK_CANDIDATES, sameSubject.filter(hasNoMessageId), overallScore);
    }
    const people = authorKeys(sent.author);
    const byAuthor = unique(people.flatMap((key) => this.#byPerson.get(key) ?? [])).filter(
      isEligible
    );
    const withoutMessageId = byAuthor.filter(hasNoMessageId);
    const found = [
      ...topByScore(FEW_COMMITS, sameSubject, overallScore),
      ...withoutMessageId.length <= FEW_COMMITS ? withoutMessageId : topByScore(MAX_RANKED_COMMITS, withoutMessageId.filter(isDated), overallScore)
    ];
    if (sameSubject.some(hasSameAuthor)) return found;
    const similarSubjects = topByScore(
      MAX_RANKED_COMMITS,
      byAuthor,
      ({ commit }) => subjectSimilarity(sent, commit)
    );
    return [
      ...found,
      ...topByScore(MAX_WEAK_CANDIDATES, similarSubjects, textScore).filter(
        (candidate) => textScore(candidate) >= MIN_TEXT_SIMILARITY
      )
    ];
  }
};
function topByScore(count, all, scoreOf2) {
  return all.map((candidate) => ({ candidate, score: scoreOf2(candidate), id: candidate.commit.id })).sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1)).slice(0, count).map(({ candidate }) => candidate);
}

// src/track/match/origin.ts
function isLinked({ versions }, { patch, candidate }) {
  const isWrittenByAuthor = (id) => versions.some(
    ({ patches }) => patches.some(({ commit }) => linksIn(commit.message).includes(id))
  );
  return candidate.links.some((id) => patch.messageIds.includes(id) && !isWrittenByAuthor(id));
}
var isFarCloser = (one, other) => other.diff.distance > 0 && 2 * one.diff.distance <= other.diff.distance;
var hasMailDate = (version, { patch, candidate }) => candidate.commit.author.time !== patch.commit.author.time && isDatedAtSend(version, candidate);
function hasOtherMailDate({ times }, { patch, candidate }) {
  const { author, committer } = candidate.commit;
  const isMailDate = author.time !== patch.commit.author.time && committer.time - author.time > 60;
  const isFar = (time) => Math.abs(author.time - time) > HOUR / SECOND;
  return isMailDate && times.length > 0 && times.every(isFar);
}
function predatesSubmission({ versions }, { patch, candidate }) {
  const { author, committer } = candidate.commit;
  const isBefore = ({ times }) => times.length > 0 && committer.time < Math.min(...times) - DAY / SECOND;
  return author.time !== patch.commit.author.time && versions.every(isBefore);
}
function earlierVersionByDate({ versions }, version, pair) {
  if (hasMailDate(version, pair) || !version.times.length) return void 0;
  const earlier = versions.filter(({ number: number3 }) => number3 < version.number);
  const { time } = pair.candidate.commit.committer;
  const isTooEarly = time < Math.min(...version.times) - HOUR / SECOND;
  return earlier.findLast((one) => hasMailDate(one, pair)) ?? earlier.findLast(({ times }) => isTooEarly && times.some((sent) => sent <= time));
}
function originOf(query, pair, rivals) {
  const { patch, candidate } = pair;
  const version = versionOf(query, pair);
  if (!version) return void 0;
  const messageIds = candidate.messageIds.filter((id) => !patch.commit.message.includes(id));
  if (!messageIds.length && isLinked(query, pair)) return version;
  if (predatesSubmission(query, pair)) return void 0;
  const byDate = earlierVersionByDate(query, version, pair) ?? version;
  if (messageIds.length) {
    return [version, byDate].find((one) => messageIds.some((id) => one.messageIds.includes(id)));
  }
  if (hasOtherMailDate(byDate, pair)) return void 0;
  const isNewer = candidate.commit.committer.time >= patch.commit.committer.time;
  const earlier = rivals.filter((rival) => versionOf(query, rival) === byDate);
  const isCloser = earlier.length > 0 && earlier.every((rival) => isFarCloser(pair, rival));
  return isNewer && isCloser ? version : byDate;
}

// src/track/match/decide.ts
var MIN_DIFF_SIMILARITY = 0.45;
var MIN_REWORDED_SIMILARITY = { text: 0.6, lines: 0.5 };
var MIN_REWRITTEN_SIMILARITY = 0.8;
var DATE_TOLERANCE = 60;
function isSimilar(pair) {
  const { diff, patch, candidate } = pair;
  const isAlike = Math.max(diff.lines, diff.words) >= MIN_DIFF_SIMILARITY;
  if (!haveSameAuthor(patch.commit, candidate.commit)) {
    const isSigner = signersOf(patch.commit).includes(
      candidate.commit.author.address.toLowerCase()
    );
    return isSigner && isAlike && hasSameSubject(pair);
  }
  if (candidate.links.some((id) => patch.messageIds.includes(id))) {
    return isAlike || hasSameSubject(pair);
  }
  const { time } = candidate.commit.author;
  if (hasSameSubject(pair) || patch.mailTimes?.includes(time)) return isAlike;
  const isDated = time === patch.commit.author.time || patch.mailTimes?.some((sent) => Math.abs(time - sent) <= DATE_TOLERANCE);
  if (isDated && diff.lines >= MIN_REWRITTEN_SIMILARITY) return true;
  return diff.lines >= MIN_REWORDED_SIMILARITY.lines && textSimilarity(patch.commit, candidate.commit) >= MIN_REWORDED_SIMILARITY.text;
}
function isSomeoneElses({ patch, candidate }) {
  const signers = signersOf(candidate.commit);
  const isCredited = haveSameAuthor(patch.commit, candidate.commit) || [patch.commit.author.address.toLowerCase(), ...signersOf(patch.commit)].some(
    (one) => signers.includes(one) && one !== candidate.commit.committer.address.toLowerCase()
  );
  if (isCredited) return false;
  const isSignedByItsAuthor = signers.includes(candidate.commit.author.address.toLowerCase());
  const hasOtherMessage = normalizedMessage(patch.commit) !== normalizedMessage(candidate.commit);
  return candidate.messageIds.length > 0 || isSignedByItsAuthor && hasOtherMessage;
}
var isExact = (pair) => pair.diff.samePatch && !isSomeoneElses(pair);
function scoreOf(query, pair) {
  const { diff, patch, candidate } = pair;
  const version = versionOf(query, pair);
  const isDated = !!version && hasMailDate(version, pair);
  return diff.lines + diff.words + subjectSimilarity(patch.commit, candidate.commit) + Number(isDated);
}
function isSamePatchResent(query, one, other) {
  return versionOf(query, one) !== versionOf(query, other) && one.diff.files === 1 && one.diff.lines >= MIN_DIFF_SIMILARITY && one.diff.shape === other.diff.shape && one.diff.difference === other.diff.difference;
}
function findMostSimilar(query, ranked, predatesSureMatches) {
  const plausible = ranked.filter(isSimilar).flatMap((pair) => {
    const origin = originOf(query, pair, ranked);
    const isOwn = origin === versionOf(query, pair);
    return !origin || isOwn && predatesSureMatches(pair) ? [] : { pair, origin, isOwn };
  });
  const own = plausible.filter(({ isOwn }) => isOwn);
  const closest = own.filter(
    ({ pair, origin }) => !own.some((later) => later.origin.number > origin.number && isFarCloser(later.pair, pair))
  );
  return closest.find(({ pair }) => isLinked(query, pair)) ?? closest[0] ?? plausible[0];
}
function decideMatches(query, pairs) {
  const found = { matches: [], earlier: [] };
  const sureMatches = indexBy(
    pairs.filter((pair) => isCertain(query, pair) || isExact(pair)),
    ({ patch }) => [patch]
  );
  const predatesSureMatches = ({ patch, candidate }) => sureMatches.get(patch)?.every(
    (sure) => candidate.commit.author.time < sure.candidate.commit.author.time - SEND_DURATION
  );
  for (const [commit, commitPairs] of indexBy(pairs, ({ candidate }) => [candidate.commit.id])) {
    commitPairs.sort((a, b) => scoreOf(query, b) - scoreOf(query, a));
    const chosen = commitPairs.filter((pair) => isCertain(query, pair));
    for (const pair of commitPairs.filter(isExact)) {
      const version = versionOf(query, pair);
      if (!chosen.some((other) => versionOf(query, other) === version)) chosen.push(pair);
    }
    if (!chosen.length) {
      const best = findMostSimilar(query, commitPairs, predatesSureMatches);
      if (best?.isOwn) chosen.push(best.pair);
      else if (best) found.earlier.push({ version: best.origin.number, commit });
    }
    const repeats = commitPairs.filter(
      (pair) => chosen.some((one) => isSamePatchResent(query, one, pair))
    );
    for (const patch of unique([...chosen, ...repeats].map((pair) => pair.patch.commit.id))) {
      const isOwn = (pair) => pair.patch.commit.id === patch && isCertain(query, pair);
      found.matches.push({ patch, commits: [commit], isCertain: chosen.some(isOwn) });
    }
  }
  return found;
}
function amendmentKey(query, pairs, match) {
  const version = query.versions.at(-1);
  const commitPairs = pairs.filter(({ candidate }) => match.commits.includes(candidate.commit.id));
  const own = commitPairs.filter(
    ({ patch }) => patch.commit.id === match.patch && lastPatches(query).includes(patch)
  );
  const isUntouched = ({ diff, patch, candidate }) => !diff.difference && normalizedMessage(patch.commit) === normalizedMessage(candidate.commit);
  if (!version || !own.length || commitPairs.some(isUntouched)) return void 0;
  const isFromElsewhere = (pair) => !isCertain(query, pair) && originOf(query, pair, commitPairs) !== version;
  if (own.some(isFromElsewhere)) return void 0;
  return digest(
    own.map(({ diff, candidate }) => [diff.difference, normalizedMessage(candidate.commit)])
  );
}

// src/track/match/squash.ts
var MIN_SQUASH_SIMILARITY = 0.75;
var MIN_SHARE_OF_PATCH = 0.7;
function distanceOf(group, diffs) {
  const net = /* @__PURE__ */ new Map();
  for (const [key, count] of netDifference(group, diffs)) {
    const [path = "", text = ""] = key.split("\0");
    for (const token of [stripSpace(`=${text}`), ...wordPairs(`+${text}`)]) {
      net.set(path + token, (net.get(path + token) ?? 0) + count);
    }
  }
  return [...net.values()].reduce((sum, count) => sum + Math.abs(count), 0);
}
function patchesIn(commit, all, diffs) {
  const commits = [commit];
  const distance = distanceOf({ patches: all, commits }, diffs);
  const gains = all.map((patch) => {
    const size = distanceOf({ patches: [patch], commits: [] }, diffs);
    const without = distanceOf({ patches: all.filter((one) => one !== patch), commits }, diffs);
    return size ? (without - distance) / size : -1;
  });
  const worst = Math.min(...gains);
  if ((worst + 1) / 2 < MIN_SHARE_OF_PATCH) {
    return patchesIn(commit, all.toSpliced(gains.indexOf(worst), 1), diffs);
  }
  const total = distanceOf({ patches: all, commits: [] }, diffs) + distanceOf({ patches: [], commits }, diffs);
  return { patches: 1 - distance / total >= MIN_SQUASH_SIMILARITY ? all : [], distance };
}
function possibleSquashes(query, pairs, unmatched, { filesOf }) {
  return unmatched.commits.flatMap((commit) => {
    const rivals = pairs.filter(({ candidate }) => candidate === commit);
    const isFromThisVersion = (pair) => unmatched.patches.includes(pair.patch) && originOf(query, pair, rivals) === versionOf(query, pair);
    if (rivals.some(hasSameLines) || !rivals.some(isFromThisVersion)) return [];
    const paths = new Set(filesOf(commit).map(({ path }) => path));
    const patches = unmatched.patches.filter(
      (patch) => filesOf(patch).some(({ path }) => paths.has(path))
    );
    return patches.length > 1 ? { patches, commits: [commit] } : [];
  });
}
function amendedSquashes(possible, exact, diffs) {
  const explained = new Set(exact.flatMap(({ commits }) => commits));
  const found = possible.flatMap(
    ({ patches, commits: [commit] }) => commit && !explained.has(commit) ? { commit, ...patchesIn(commit, patches, diffs) } : []
  );
  const fitting = found.filter(({ patches }) => patches.length > 1);
  return fitting.filter(
    (one) => !fitting.some(({ commit, distance }) => commit === one.commit && distance < one.distance)
  ).map(({ patches, commit }) => ({ patches, commits: [commit] }));
}

// src/track/match/index.ts
var keyOf = ({ patch, candidate }) => `${patch.commit.id} ${candidate.commit.id}`;
var hasSameTrees = ({ patch, candidate }) => patch.commit.tree === candidate.commit.tree && patch.parent.tree === candidate.parent.tree && patch.commit.tree !== patch.parent.tree;
async function compareAll(pairs, diffs, { comparisons }) {
  const { filesOf, hunksOf } = diffs;
  const fresh = pairs.filter((pair) => !hasSameTrees(pair) && !comparisons.get(keyOf(pair)));
  await diffs.loadFiles(fresh.flatMap(({ patch, candidate }) => [patch, candidate]));
  await diffs.loadHunks(
    fresh.flatMap(({ patch, candidate }) => {
      const { ours, theirs } = filesToRead(filesOf(patch), filesOf(candidate));
      return [[patch, ours], [candidate, theirs]];
    })
  );
  for (const pair of fresh) {
    comparisons.set(
      keyOf(pair),
      compareDiffs(filesOf(pair.patch), filesOf(pair.candidate), hunksOf)
    );
  }
  return (pair) => ({
    ...pair,
    diff: comparisons.get(keyOf(pair)) ?? IDENTICAL
  });
}
async function matchAll(all, commitIndex, diffs, cache) {
  const listed = all.map((query) => ({ query, pairs: commitIndex.pairs(query) }));
  const likely = listed.flatMap(({ pairs }) => pairs.filter(hasSameSubject));
  const withLikelyDiff = await compareAll(likely, diffs, cache);
  const exact = new Set(likely.filter((pair) => isExact(withLikelyDiff(pair))));
  const candidates = listed.map(({ query, pairs }) => {
    const known = pairs.filter((pair) => exact.has(pair));
    return { query, pairs: dropRuledOutPairs(query, pairs, known) };
  });
  const withDiff = await compareAll(
    candidates.flatMap(({ pairs }) => pairs),
    diffs,
    cache
  );
  const compared = candidates.map(({ query, pairs: bare }) => {
    const pairs = bare.map(withDiff);
    return { query, pairs, unmatched: findUnmatched(query, pairs) };
  });
  const members = ({ patches, commits }) => [...patches, ...commits];
  await diffs.loadFiles(compared.flatMap(({ unmatched }) => unmatched.flatMap(members)));
  const withGroups = compared.map(({ query, pairs, unmatched }) => ({
    query,
    pairs,
    possible: unmatched.flatMap((one) => possibleGroups(one, diffs, commitIndex.branches)),
    squashes: unmatched.flatMap((one) => possibleSquashes(query, pairs, one, diffs))
  }));
  await diffs.loadAllHunks(
    withGroups.flatMap(({ possible, squashes }) => [...possible, ...squashes].flatMap(members))
  );
  return withGroups.map(({ query, pairs, possible, squashes }) => {
    const { matches, earlier } = decideMatches(query, pairs);
    const exactGroups = groupsThatAddUp(possible, diffs);
    const groups = [...exactGroups, ...amendedSquashes(squashes, exactGroups, diffs)];
    return {
      query,
      pairs,
      matches: applyGroups(matches, groups),
      earlier: [...earlier, ...commitIndex.earlier(query)]
    };
  });
}

// src/track/scan-cache.ts
import * as z2 from "../vendor/zod.js";
var SCAN_FORMAT = 5;
var byKey = (value) => z2.record(z2.string(), value);
var tablesSchema = z2.object({
  findings: byKey(scanResultSchema),
  comparisons: byKey(comparisonSchema),
  series: byKey(z2.array(z2.string())),
  releases: byKey(z2.string()),
  routes: byKey(z2.number())
});
var CacheTable = class {
  constructor(stored = {}) {
    this.stored = stored;
  }
  stored;
  #used = /* @__PURE__ */ new Map();
  get(key) {
    const value = this.#used.get(key) ?? this.stored[key];
    if (value !== void 0) this.#used.set(key, value);
    return value;
  }
  set(key, value) {
    this.#used.set(key, value);
  }
  /** Returns the entries that this run used, and the unused ones for which `shouldKeep` is true. */
  entriesToSave(shouldKeep = () => false) {
    const unused = Object.entries(this.stored).filter(([key]) => shouldKeep(key));
    return Object.fromEntries([...unused, ...this.#used]);
  }
};
function parse(text = "") {
  try {
    const { check, tables } = JSON.parse(text);
    return check === digest([SCAN_FORMAT, tables]) ? tablesSchema.parse(tables) : void 0;
  } catch {
    return void 0;
  }
}
var ScanCache = class {
  /** The scan result of each pull request. */
  findings;
  /** The comparisons of diffs, by "<submitted commit> <upstream commit>". */
  comparisons;
  /** The commit IDs of a version that legacy GitGitGadget sent, by "<head> <base>". */
  series;
  /** The first release of each accepted series, or "" if it has none yet. */
  releases;
  /** For `findSentRoutes`: the index of the route of each version that was sent without a stored one. */
  routes;
  /** The cache starts empty if `text` is absent, is damaged or has another format. */
  constructor(text) {
    const tables = parse(text);
    this.findings = new CacheTable(tables?.findings);
    this.comparisons = new CacheTable(tables?.comparisons);
    this.series = new CacheTable(tables?.series);
    this.releases = new CacheTable(tables?.releases);
    this.routes = new CacheTable(tables?.routes);
  }
  /**
   * Returns the text to save. Range-diffs are left out. Unused comparisons and commit lists are
   * kept while their patch is still tracked, because they are needed again when upstream changes.
   */
  serialize() {
    const findings = structuredClone(this.findings.entriesToSave());
    const all = Object.values(findings);
    for (const amendment of all.flatMap((one) => one.amendments)) delete amendment.rangeDiff;
    const live = new Set(
      all.flatMap(({ standing: status }) => status.patches.map((p) => p.commit))
    );
    const isLive = (key) => live.has(key.slice(0, 40));
    const tables = {
      findings,
      comparisons: this.comparisons.entriesToSave(isLive),
      series: this.series.entriesToSave(isLive),
      releases: this.releases.entriesToSave(),
      routes: this.routes.entriesToSave()
    };
    return canonicalJson({ check: digest([SCAN_FORMAT, tables]), tables });
  }
};

// src/track/versions.ts
var CLOCK_SKEW = 7 * DAY / SECOND;
var DEPTHS = [3, 6, 12, 24, 48];
var commitsIn = ({ sent = [] }) => sent.flatMap(({ mails }) => mails.flatMap(({ commit }) => commit ?? []));
var seriesKey = ({ headCommit, baseCommit }) => `${headCommit} ${baseCommit}`;
function listVersions(record2) {
  const { referencesMessageIds = [], coverLetterMessageId = "", sent = [] } = record2;
  const firstMails = [...referencesMessageIds, coverLetterMessageId];
  const { iteration = firstMails.length } = record2;
  const numbers = firstMails.map((_, index) => iteration - firstMails.length + 1 + index);
  return numbers.map((number3, index) => {
    const first = firstMails[index] ?? "";
    const head = sent.findLast(({ version }) => version === number3)?.head;
    const isKnown = number3 < iteration || head === record2.headCommit;
    const sends = sent.filter((one) => isKnown && one.version === number3 && one.head === head);
    const times = sends.map(({ sentAt }) => Date.parse(sentAt) / SECOND).filter(Boolean);
    const mails = sends.flatMap(
      ({ mails: all, sentAt }) => all.map((mail, i) => ({
        ...mail,
        time: Math.floor(Date.parse(sentAt) / SECOND) - (all.length - 1 - i)
      }))
    );
    return {
      number: number3,
      times: times.length ? times : [timeInMessageId(first) ?? []].flat(),
      messageIds: unique([first, ...mails.map(({ messageId }) => messageId)]),
      mails
    };
  });
}
function withPatches({ mails, ...version }, legacyCommits, findCommit, messageIdsOf2) {
  const toPatch = (id, messageIds, mailTimes) => {
    const commit = findCommit(id);
    const parent = findCommit(commit?.parents[0]);
    return commit && parent && { commit, parent, messageIds: unique(messageIds), mailTimes };
  };
  const mailsByCommit = indexBy(mails, ({ commit }) => commit ? [commit] : []);
  const storedPatches = [...mailsByCommit].map(([id, sent]) => {
    const messageIds = sent.map((mail) => mail.messageId);
    return toPatch(
      id,
      messageIds,
      sent.map(({ time }) => time)
    );
  });
  const nonMerges = legacyCommits.filter((id) => (findCommit(id)?.parents.length ?? 1) < 2);
  const firstMail = nonMerges.length === 1 ? version.messageIds.filter(Boolean) : [];
  const isOwn = (id) => Number(version.times.includes(timeInMessageId(id) ?? 0));
  const ownLast = (ids) => ids.sort((a, b) => isOwn(a) - isOwn(b));
  const legacyPatches = nonMerges.map((id) => {
    const stored = messageIdsOf2(id);
    return toPatch(id, ownLast([...firstMail.filter((mail) => !stored.includes(mail)), ...stored]));
  });
  const lastMail = ownLast(messageIdsOf2(nonMerges.at(-1) ?? "")).at(-1);
  const times = unique([...version.times, timeInMessageId(lastMail ?? "") ?? []].flat());
  const patches = [...storedPatches, ...legacyPatches];
  return { ...version, times, patches: patches.every((one) => one !== void 0) ? patches : [] };
}
var SubmissionReader = class {
  constructor(context, history, cache) {
    this.context = context;
    this.history = history;
    this.cache = cache;
  }
  context;
  history;
  cache;
  /** Fetches the commits that the records name, with their parents. */
  async fetch(all) {
    const named = ({ record: record2 }) => [
      ...commitsIn(record2),
      ...this.cache.series.get(seriesKey(record2)) ?? [],
      ...[record2.headCommit ?? [], record2.baseCommit ?? []].flat()
    ];
    await this.#fetchCommits(all, named, 2);
  }
  /**
   * Returns a time, in Unix seconds, before which no version can have been applied upstream.
   * Returns undefined if the submitted head commit no longer exists.
   */
  since({ record: record2 }) {
    const { commits } = this.history;
    const head = commits.get(record2.headCommit ?? "");
    if (!head) return void 0;
    const base = commits.get(record2.baseCommit ?? "");
    const written = Math.max(head.author.time, base?.committer.time ?? Infinity);
    const sent = listVersions(record2).flatMap(({ times }) => times);
    return Math.min(...sent, head.committer.time, written) - CLOCK_SKEW;
  }
  /**
   * Returns the versions of each pull request, oldest first. A pull request is left out if a commit
   * of its last version no longer exists. `upstream` holds upstream's commits back to `since`.
   */
  async versions(all, upstream, since) {
    const legacy = all.filter(({ record: record2 }) => !lastSent(record2));
    await this.#listLegacyCommits(legacy, upstream, since);
    const listOf = ({ record: record2 }) => this.cache.series.get(seriesKey(record2)) ?? [];
    await this.#fetchCommits(legacy, listOf, 2);
    const find = (id = "") => this.history.commits.get(id) ?? upstream.get(id);
    const parentsOf = (one) => [...commitsIn(one.record), ...listOf(one)].flatMap((id) => find(id)?.parents ?? []);
    await this.#fetchCommits(all, (one) => parentsOf(one).filter((id) => !find(id)), 1);
    const idsOf = await this.#messageIds(legacy.flatMap(listOf));
    const found = /* @__PURE__ */ new Map();
    for (const one of all) {
      const versions = listVersions(one.record).map((version, index, { length }) => {
        const isLegacy = index === length - 1 && !version.mails.length;
        return withPatches(version, isLegacy ? listOf(one) : [], find, idsOf);
      });
      if (versions.at(-1)?.patches.length) found.set(one, versions);
    }
    return found;
  }
  /**
   * Returns a function that gives the Message-IDs that the state holds for one of these commits.
   */
  async #messageIds(commits) {
    const { state } = this.context;
    const noted = new Map(
      await Promise.all(commits.map(async (id) => [id, await state.get(commitKey(id))]))
    );
    const { activeMessageIDs = {} } = await state.get(rootKey) ?? {};
    const active = indexBy(Object.keys(activeMessageIDs), (id) => [activeMessageIDs[id]]);
    return (commit) => {
      const ids = noted.get(commit) ?? [];
      return [...(active.get(commit) ?? []).filter((id) => !ids.includes(id)), ...ids];
    };
  }
  /**
   * Lists the commits in `baseCommit..headCommit` of each legacy record, and stores the list in the
   * cache. The base may be newer than the merge base, so the walk from the head also ends at the
   * first upstream commit. If it finds neither, GitHub's API is asked for the list.
   */
  async #listLegacyCommits(all, upstream, since) {
    const { series } = this.cache;
    const walk = ({ record: record2 }) => {
      const chain = [];
      let next = record2.headCommit ?? "";
      while (next !== record2.baseCommit && chain.length < LIMITS.seriesCommits) {
        const commit = this.history.commits.get(next) ?? upstream.get(next);
        if (commit?.parents.length !== 1) break;
        chain.push(commit);
        next = commit.parents[0] ?? "";
      }
      const ids = [...chain.map(({ id }) => id), next];
      const end = next === record2.baseCommit ? chain.length : ids.findIndex((id) => upstream.has(id));
      if (end < 0) return [next];
      const own = chain.slice(0, end);
      const isSure = next === record2.baseCommit || own.every((c) => c.committer.time >= since);
      if (end && isSure) series.set(seriesKey(record2), own.map(({ id }) => id).reverse());
      return [];
    };
    const pending = () => all.filter(({ record: record2 }) => !series.get(seriesKey(record2)));
    for (const depth of DEPTHS) await this.#fetchCommits(pending(), walk, depth);
    for (const one of pending()) walk(one);
    for (const { pull, record: record2 } of pending()) {
      const { baseCommit = pull.base.branch, headCommit = "" } = record2;
      const span = await ignoreStatus(
        [404, 422],
        listCommitsInRange(pull.repo, baseCommit, headCommit)
      );
      const ids = span?.map(({ id }) => id);
      if (ids?.at(-1) === headCommit) series.set(seriesKey(record2), ids);
    }
  }
  /**
   * Fetches the commits that `idsOf` gives for each pull request, in one batch for each repository.
   */
  async #fetchCommits(all, idsOf, depth) {
    for (const [repo, some] of indexBy(all, ({ pull }) => [pull.repo])) {
      await this.history.fetchCommits(repo.remote, some.flatMap(idsOf), depth);
    }
  }
};

// src/track/scan.ts
function hashScanInputs({
  record: record2,
  trackingRecord
}) {
  const { baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds } = record2;
  const sent = [baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds];
  const replaced = (record2.sent ?? []).flatMap(({ mails }) => mails.filter((m) => m.originalId));
  const { corrections } = trackingRecord ?? {};
  return digest([sent, record2.baseLabel, record2.sent?.length, corrections, ...replaced]);
}
var scanCacheKey = (indexKey, tracked) => digest([
  SCAN_FORMAT,
  indexKey,
  tracked.pull.url,
  hashScanInputs(tracked),
  tracked.trackingRecord?.standing
]);
async function loadStoredResults({ state }, { indexKey, upstreamConfig }) {
  const [root, followed] = await Promise.all([state.get(rootKey), state.get(followedKey)]);
  const notFound = {
    version: 0,
    head: "",
    repository: upstreamConfig.repository,
    patches: [],
    branches: {}
  };
  return (tracked) => {
    const since = followed?.surveyed?.[scanCacheKey(indexKey, tracked)];
    if (since === void 0 || root?.openPRs?.[tracked.pull.url] === void 0) return void 0;
    return { standing: tracked.trackingRecord?.standing ?? notFound, amendments: [], since };
  };
}
function toScanResult(matched, upstream, upstreamRepo) {
  const { query, pairs } = matched;
  const status = computeUpstreamStatus(query, matched, upstream, upstreamRepo.upstreamConfig);
  const amendments = status.patches.flatMap(({ commit: patch, twins: [match] }) => {
    const key = match && amendmentKey(query, pairs, { patch, commits: match.commits });
    return key ? { key, patch, commits: match.commits } : [];
  });
  const matchedIds = status.patches.flatMap(({ twins: [match] }) => match?.commits ?? []);
  status.messagesOf = versionOfMessages(query, pairs, matchedIds);
  return { standing: status, amendments, since: query.since };
}
async function createDiffReader(context, { upstreamConfig }, upstream, queries) {
  const repositoryOfPatch = new Map(
    queries.flatMap(
      ({ pull, versions }) => versions.flatMap(({ patches }) => patches.map((patch) => [patch, pull.repo.name]))
    )
  );
  const remotes = new Map(
    [
      ...context.repositories.map(({ name }) => name),
      upstreamConfig.repository,
      upstreamConfig.topics ?? []
    ].flat().map((name) => [name, remoteFor(context, name)])
  );
  const remoteOf = (change) => remotes.get(repositoryOfPatch.get(change) ?? upstream.repositoryOf(change.commit.id)) ?? context.mirror.remote;
  return new DiffReader(await context.workspace.repository("diffs"), remoteOf);
}
async function fetchAndScan(context, upstreamRepo, cache, all) {
  const { workspace, report } = context;
  const results = /* @__PURE__ */ new Map();
  const history = new UpstreamHistory(
    await workspace.repository(`submitted ${upstreamRepo.indexKey}`)
  );
  const submissions = new SubmissionReader(context, history, cache);
  await submissions.fetch(all);
  const dated = all.flatMap((tracked) => {
    const since = submissions.since(tracked);
    const corrections = tracked.trackingRecord?.corrections;
    const namedCommitTimes = Object.values(corrections?.patches ?? {}).flatMap(
      ({ time }) => time ?? []
    );
    if (since === void 0) return [];
    const seenInBranches = {
      ...tracked.record.mergedIntoUpstream,
      ...tracked.trackingRecord?.standing?.branches
    };
    const isPinned = namedCommitTimes.length > 0 || upstreamRepo.upstreamConfig.closing.some((name) => name in seenInBranches);
    return {
      ...tracked,
      tracked,
      corrections,
      isPinned,
      since: Math.min(since, ...namedCommitTimes)
    };
  });
  if (!dated.length) return results;
  const oldest = (some) => Math.min(...some.map(({ since }) => since));
  const upstream = await upstreamRepo.index(
    oldest(dated),
    oldest(dated.filter((one) => one.isPinned))
  );
  const { indexedSince } = upstream;
  report.progress(
    indexed(upstreamRepo.upstreamConfig.repository, upstream.commits.size, indexedSince)
  );
  const main = await resolveMainBranch(context);
  const { closing } = upstreamRepo.upstreamConfig;
  const queries = [...await submissions.versions(dated, upstream.commits, indexedSince)].map(
    ([one, versions]) => {
      const since = one.isPinned ? one.since : Math.max(one.since, indexedSince);
      const base = sentBaseOf(one);
      const sideBranch = base === main ? void 0 : base;
      return { ...one, versions, since, sideBranch, closesOnSideBranch: closing.includes(base) };
    }
  );
  const diffs = await createDiffReader(context, upstreamRepo, upstream, queries);
  const commitIndex = new CommitIndex(upstream);
  const readers = { upstream, commitIndex, diffs };
  const scans = [];
  for (const matched of await matchAll(queries, commitIndex, diffs, cache)) {
    const { query } = matched;
    for (const branch of upstream.branches.filter(({ name }) => closing.includes(name))) {
      matched.matches.push(...await matchesByContent(query, matched, branch, readers));
    }
    const result = toScanResult(matched, upstream, upstreamRepo);
    results.set(query.tracked, result);
    scans.push({ matched, result, unreported: unreportedAmendments(query.tracked, result) });
  }
  await explainDifferences(scans, closing, readers);
  return results;
}
async function scanUpstream(context, upstreamRepo, cache, all) {
  const keyOf2 = (tracked) => digest([upstreamRepo.indexKey, hashScanInputs(tracked)]);
  const results = /* @__PURE__ */ new Map();
  const storedResultOf = await loadStoredResults(context, upstreamRepo);
  for (const tracked of all) {
    const known = cache.findings.get(keyOf2(tracked)) ?? storedResultOf(tracked);
    if (known && !unreportedAmendments(tracked, known).length) results.set(tracked, known);
  }
  const rest = all.filter((tracked) => !results.has(tracked));
  if (!rest.length) return results;
  const found = await fetchAndScan(context, upstreamRepo, cache, rest);
  for (const tracked of rest) {
    const result = found.get(tracked);
    if (!result) {
      context.report.warn(
        vanished(formatPullRef(tracked.pull), tracked.record.headCommit ?? "")
      );
      continue;
    }
    results.set(tracked, result);
    cache.findings.set(keyOf2(tracked), result);
  }
  return results;
}
async function findReleases(upstreamRepo, cache, all) {
  const keyOf2 = ({ commits }) => digest([upstreamRepo.releasesKey, commits]);
  const rest = all.filter(
    (one) => cache.releases.get(keyOf2(one)) === void 0 && one.unreleasedIn !== upstreamRepo.releasesKey
  );
  if (rest.length) {
    const find = await upstreamRepo.releases(Math.min(...rest.map(({ since }) => since)));
    for (const one of rest) cache.releases.set(keyOf2(one), find(one.commits, one.since) ?? "");
  }
  return (accepted2) => cache.releases.get(keyOf2(accepted2));
}

// src/track/persist.ts
var MAX_RELEASE_WAIT = 500 * DAY;
var ignoreInvalidRecord = (work) => work.catch((error) => {
  if (error instanceof InvalidRecordError) return void 0;
  throw error;
});
function mailRecordUpdates(url, before, after) {
  const oldPatches = before?.standing?.patches ?? [];
  const newPatches = after?.standing?.patches ?? [];
  const known = new Map(oldPatches.map((patch) => [patch.messageId, primaryUpstreamCommit(patch)]));
  return newPatches.flatMap((patch) => {
    const { messageId: messageID, commit: originalCommit } = patch;
    if (!messageID || known.get(messageID) === primaryUpstreamCommit(patch)) return [];
    const fresh = { messageID, pullRequestURL: url, originalCommit };
    const update = (mail = fresh) => ({
      ...mail,
      commitInGitGit: primaryUpstreamCommit(patch)
    });
    return { key: mailKey(messageID), update };
  });
}
async function storePlans(transaction, all) {
  const urls = all.map(({ tracked }) => tracked.pull.url);
  await transaction.prefetch([
    rootKey,
    followedKey,
    ...urls.map(pullKey),
    ...urls.map(trackingKey)
  ]);
  const root = await transaction.get(rootKey);
  const [openPRs, activeMessageIDs] = [{ ...root?.openPRs }, { ...root?.activeMessageIDs }];
  const current = [];
  const accepted2 = [];
  const mails = [];
  const surveyed = {};
  let isChanged = false;
  for (const scan of all) {
    const { tracked, indexKey, planInput } = scan;
    const { url } = tracked.pull;
    const before = {
      record: await transaction.get(pullKey(url)) ?? {},
      trackingRecord: await transaction.get(trackingKey(url))
    };
    if (hashScanInputs(before) !== hashScanInputs(tracked)) continue;
    current.push(scan);
    const isListed = url in openPRs;
    const { record: record2, trackingRecord } = plan(before, { ...planInput, isListed });
    if (!isListed) {
      openPRs[url] = record2.coverLetterMessageId ?? "";
      for (const { messageId, commit } of planInput.result.standing.patches) {
        if (messageId) activeMessageIDs[messageId] = commit;
      }
    }
    surveyed[scanCacheKey(indexKey, { ...tracked, trackingRecord })] = planInput.result.since;
    if (trackingRecord?.accepted && !trackingRecord.accepted.closed) accepted2.push(url);
    if (canonicalJson(before) === canonicalJson({ record: record2, trackingRecord })) continue;
    isChanged = true;
    transaction.set(pullKey(url), record2);
    transaction.set(trackingKey(url), trackingRecord);
    mails.push(...mailRecordUpdates(url, before.trackingRecord, trackingRecord));
  }
  await Promise.all(
    mails.map(({ key, update }) => ignoreInvalidRecord(transaction.change(key, update)))
  );
  const hasReopened = Object.keys(openPRs).length > Object.keys(root?.openPRs ?? {}).length;
  if (hasReopened) {
    transaction.set(rootKey, {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      activeMessageIDs
    });
  }
  if (isChanged || hasReopened || accepted2.length) {
    await transaction.change(followedKey, (was) => ({
      pulls: unique([...was?.pulls ?? [], ...accepted2]),
      surveyed
    }));
  }
  return current;
}
function applyProgress(trackingRecord, { posted, shown, linked, closed, release, isClosed }) {
  const { accepted: accepted2, news = [] } = trackingRecord;
  const links = Object.entries({ ...trackingRecord.linked, ...linked }).filter(
    ([, commit]) => commit
  );
  return {
    ...trackingRecord,
    news: isClosed && !accepted2 ? [] : news.filter(({ key }) => !posted.includes(key)),
    shown: shown ?? trackingRecord.shown,
    linked: links.length ? Object.fromEntries(links) : void 0,
    accepted: accepted2 && {
      ...accepted2,
      closed: accepted2.head === closed || accepted2.closed,
      release: release ?? accepted2.release
    }
  };
}
async function removeFromOpenPulls(transaction, urls) {
  const root = await transaction.get(rootKey);
  const open = Object.entries(root?.openPRs ?? {});
  if (!open.some(([url]) => urls.has(url))) return;
  const active = Object.entries(root?.activeMessageIDs ?? {});
  const mails = await Promise.all(
    active.map(([id]) => ignoreInvalidRecord(transaction.get(mailKey(id))))
  );
  const remaining = active.filter((_, index) => !urls.has(mails[index]?.pullRequestURL ?? ""));
  transaction.set(rootKey, {
    ...root,
    openPRs: Object.fromEntries(open.filter(([url]) => !urls.has(url))),
    activeMessageIDs: Object.fromEntries(remaining)
  });
}
async function storeProgress(transaction, all, now) {
  await transaction.prefetch([rootKey, followedKey, ...[...all.keys()].map(trackingKey)]);
  const ended = /* @__PURE__ */ new Set();
  for (const [url, progress] of all) {
    const before = await transaction.get(trackingKey(url));
    const trackingRecord = before?.standing ? applyProgress(before, progress) : before;
    const { accepted: accepted2 } = trackingRecord ?? {};
    if (canonicalJson([trackingRecord]) !== canonicalJson([before])) {
      const { unreleasedIn } = progress;
      transaction.set(trackingKey(url), {
        ...trackingRecord,
        accepted: accepted2 && { ...accepted2, unreleasedIn }
      });
    }
    const waits = accepted2 && !accepted2.release && now - Date.parse(accepted2.at) < MAX_RELEASE_WAIT;
    if (!accepted2 || progress.isDone && !waits) ended.add(url);
  }
  await removeFromOpenPulls(
    transaction,
    new Set([...all].flatMap(([url, { isClosed }]) => isClosed ? url : []))
  );
  await transaction.change(
    followedKey,
    (was) => was && { ...was, pulls: was.pulls.filter((url) => !ended.has(url)) }
  );
}

// src/track/pulls.ts
async function listTrackedPulls(context, moreKeys) {
  const { state, repositories, report } = context;
  const [root, followed, listings] = await Promise.all([
    state.get(rootKey),
    state.get(followedKey),
    Promise.all(repositories.map(listOpenPulls))
  ]);
  const pulls = new Map(listings.flat().map((pull) => [pull.url, pull]));
  const listed = new Set(Object.keys(root?.openPRs ?? {}));
  const absent = unique([...listed, ...followed?.pulls ?? []]).flatMap((url) => {
    const pullRef = !pulls.has(url) && locatePull(context, url);
    return pullRef ? { url, pullRef, isListed: listed.has(url) } : [];
  });
  await state.prefetch([
    ...[...pulls.keys()].map(pullKey),
    ...[...pulls.keys(), ...absent.map(({ url }) => url)].map(trackingKey),
    ...moreKeys([...pulls.keys()])
  ]);
  const hasValidRecords = async (url, name) => {
    try {
      await state.get(trackingKey(url));
      if (pulls.has(url)) await state.get(pullKey(url));
      return true;
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      report.fail(error, name);
      return false;
    }
  };
  const closed = [];
  await processEach(
    context,
    absent,
    ({ pullRef }) => formatPullRef(pullRef),
    async (one) => {
      const pull = one.isListed ? await getPull(one.pullRef) : void 0;
      if (pull?.open) pulls.set(pull.url, pull);
      else if (await hasValidRecords(one.url, formatPullRef(one.pullRef))) closed.push(one);
    }
  );
  const open = [];
  for (const [url, pull] of pulls) {
    const record2 = await hasValidRecords(url, formatPullRef(pull)) ? await state.get(pullKey(url)) : void 0;
    if (record2?.headCommit)
      open.push({ pull, record: record2, trackingRecord: await state.get(trackingKey(url)) });
  }
  return { all: [...pulls.values()], open, closed };
}

// src/track/upstream/amlog.ts
var AMLOG = "refs/notes/amlog";
var FETCH_ALL = { from: 3e3, to: 15e3 };
var NOTES_PER_READ = 5e3;
async function readAmlog(git, remote, tip, ids) {
  const fetchesAll = ids.length > FETCH_ALL.from && ids.length <= FETCH_ALL.to;
  await fetch(git, remote, {
    wants: [tip],
    depth: 1,
    filter: fetchesAll ? "blob:limit=1m" : "tree:0"
  });
  const sorted = ids.toSorted();
  const texts = /* @__PURE__ */ new Map();
  for (let start = 0; start < sorted.length; start += NOTES_PER_READ) {
    const notes = new Notes(git, remote, AMLOG);
    const some = sorted.slice(start, start + NOTES_PER_READ);
    for (const [id, text] of await notes.read(await notes.revision(tip), some)) texts.set(id, text);
    git.stopIdle();
  }
  return texts;
}

// src/track/upstream/releases.ts
var isRelease = (tag) => /^[a-z/_-]{0,40}\d+([._-]\d+){0,5}$/i.test(tag) && !/(^|[/_-])(rc|alpha|beta|pre|preview|dev|test|nightly|snapshot)(?![a-z])/i.test(tag);
function releaseFinder(commits, releases) {
  const timeOf = (id) => commits.get(id)?.committer.time ?? 0;
  const ordered = [...releases].sort(
    ([a, x], [b, y]) => timeOf(x) - timeOf(y) || a.localeCompare(b, "en", { numeric: true })
  );
  return (ids, since) => ordered.find(([, tip]) => {
    if (timeOf(tip) < since) return false;
    const line = [...firstParents(commits, tip)].map(({ id }) => id);
    const contents = ancestors(commits, line, since);
    return ids.every((id) => contents.has(id));
  })?.[0];
}

// src/track/upstream/topics.ts
var MERGE = /^Merge branch '([^']+)'(?: \(early part\))?(?: into \S+)?$/;
var PULL = /^Merge (?:(?:branch|tag) '[^']+' of )?[\w.@+-]+:\S/;
function nameTopics(commits, branches, published, isTracked) {
  const merges = [...commits.values()].filter(({ id, parents }) => parents.length === 2 && branches.some((b) => b.reaches(id))).sort((a, b) => b.committer.time - a.committer.time || a.id.localeCompare(b.id));
  const merged = merges.map(
    ({ subject, parents }) => [MERGE.exec(subject)?.[1] ?? "", parents[1] ?? ""]
  );
  const trunks = new Set(branches.flatMap(({ mainline }) => [...mainline]));
  for (const { id: merge, subject, parents } of merges) {
    if (!trunks.has(merge) || !PULL.test(subject)) continue;
    for (const { id } of firstParents(commits, parents[1] ?? "")) {
      if (trunks.has(id)) break;
      trunks.add(id);
    }
  }
  const tips = [
    ...merged.filter(([name, tip]) => published.get(name) === tip),
    ...published,
    ...merged
  ];
  const nearest = /* @__PURE__ */ new Map();
  for (const [name, tip] of tips) {
    if (!name || isTracked(name)) continue;
    let distance = 0;
    for (const { id } of firstParents(commits, tip)) {
      if (trunks.has(id)) break;
      if ((nearest.get(id)?.distance ?? Infinity) <= distance) break;
      nearest.set(id, { name, distance: distance++ });
    }
  }
  return new Map([...nearest].map(([id, { name }]) => [id, name]));
}

// src/track/upstream/repository.ts
function refsUnder(refs, prefix, wanted) {
  const names = [...refs.keys()].filter((ref) => ref.startsWith(prefix) && !ref.endsWith("^{}"));
  const tip = (ref) => refs.get(`${ref}^{}`) ?? refs.get(ref) ?? "";
  const all = names.map((ref) => [ref.slice(prefix.length), tip(ref)]);
  return new Map(all.filter(([name]) => wanted(name)));
}
var UpstreamRepository = class _UpstreamRepository {
  constructor(context, upstreamConfig, refs, topicRefs) {
    this.context = context;
    this.upstreamConfig = upstreamConfig;
    const tracked = /* @__PURE__ */ new Set([...trackedBranches(context.config), ...upstreamConfig.branches]);
    this.#isTracked = (name) => tracked.has(name);
    this.#remote = remoteFor(context, upstreamConfig.repository);
    this.tips = refsUnder(refs, "refs/heads/", (name) => upstreamConfig.branches.includes(name));
    this.#topics = refsUnder(topicRefs ?? /* @__PURE__ */ new Map(), "refs/heads/", (name) => !tracked.has(name));
    this.#releases = refsUnder(refs, "refs/tags/", isRelease);
    this.#amlog = (upstreamConfig.topics ? topicRefs : refs)?.get(AMLOG);
    this.isComplete = !upstreamConfig.topics || !!topicRefs;
    this.indexKey = digest([
      upstreamConfig,
      [...tracked],
      [...this.tips],
      [...this.#topics],
      this.#amlog
    ]);
    this.releasesKey = digest([...this.#releases]);
  }
  context;
  upstreamConfig;
  /** The tip of each tracked branch that exists, by branch name. */
  tips;
  /** False if the topics repository could not be read. Matches may then be missing. */
  isComplete;
  /** A hash of the settings and refs that `index` reads, for use in cache keys. */
  indexKey;
  /** A hash of the release tags, for use in cache keys. */
  releasesKey;
  #topics;
  #releases;
  #amlog;
  #remote;
  #isTracked;
  #history;
  /**
   * Lists the refs. Throws if the upstream repository cannot be read, but only warns about an
   * unreadable topics repository or a missing branch.
   */
  static async open(context, upstreamConfig) {
    const { repository, topics, branches } = upstreamConfig;
    const [refs, topicRefs] = await Promise.all([
      listUpstreamRefs(context, upstreamConfig),
      topics ? listRefsOnce(context, topics) : void 0
    ]);
    const failed = topicRefs instanceof GitError;
    if (failed) context.report.warn(topicsUnreadable(topics ?? "", topicRefs.message));
    else if (topicRefs?.size === 0) context.report.warn(empty(topics ?? ""));
    const upstreamRepo = new _UpstreamRepository(
      context,
      upstreamConfig,
      refs,
      failed ? void 0 : topicRefs
    );
    for (const name of branches.filter((branch) => !upstreamRepo.tips.has(branch))) {
      context.report.warn(noSuchBranch(repository, name));
    }
    return upstreamRepo;
  }
  /**
   * Fetches and indexes the recent history. It always goes back to the time `needed`, and goes back
   * to the time `wanted` unless that takes too many commits.
   */
  async index(wanted, needed) {
    const { repository, topics = repository, branches: names } = this.upstreamConfig;
    const topicsRemote = remoteFor(this.context, topics);
    const history = await this.#open();
    const { commits } = history;
    const tips = [...this.tips.values()];
    const indexedSince = await history.fetchSinceWithinLimit(this.#remote, tips, wanted);
    const since = Math.min(indexedSince, needed);
    await history.fetchBranchesSince(this.#remote, tips, since);
    await history.fetchSince(topicsRemote, [...this.#topics.values()], since);
    const branches = names.flatMap((name) => {
      const tip = this.tips.get(name);
      return tip ? new Branch(name, commits, tip) : [];
    });
    const roots = [...branches.flatMap(({ mainline }) => [...mainline]), ...this.#topics.values()];
    const recentCommits = [...ancestors(commits, roots, since)].flatMap((id) => commits.get(id) ?? []).filter(({ parents, committer }) => parents.length === 1 && committer.time >= since);
    return {
      commits,
      indexedSince,
      branches,
      recentCommits,
      notes: await this.#readNotes(topicsRemote, recentCommits),
      topics: nameTopics(commits, branches, this.#topics, this.#isTracked),
      repositoryOf: (id) => branches.some((branch) => branch.reaches(id)) ? repository : topics
    };
  }
  /**
   * Fetches the releases made since a time, and returns a function to search them. Each tag's own
   * history is fetched, because a release may be made on a branch that is not tracked.
   */
  async releases(since) {
    const history = await this.#open();
    await history.fetchCommits(this.#remote, [...this.#releases.values()], 1);
    const isRecent = (id) => (history.commits.get(id)?.committer.time ?? -Infinity) >= since;
    const recent = new Map([...this.#releases].filter(([, id]) => isRecent(id)));
    await history.fetchBranchesSince(this.#remote, [...recent.values()], since);
    return releaseFinder(history.commits, recent);
  }
  async #open() {
    const name = `upstream ${digest(this.upstreamConfig)}`;
    return this.#history ??= new UpstreamHistory(await this.context.workspace.repository(name));
  }
  /** Fetches the amlog notes of these commits, and returns their texts by commit ID. */
  async #readNotes(remote, commits) {
    if (!this.#amlog || !commits.length) return /* @__PURE__ */ new Map();
    const git = await this.context.workspace.repository(`amlog ${digest(this.upstreamConfig)}`);
    return readAmlog(
      git,
      remote,
      this.#amlog,
      commits.map(({ id }) => id)
    );
  }
};

// src/track/job.ts
function createForEachUpstream(context) {
  const opened = /* @__PURE__ */ new Map();
  return async (items, configOf, work) => {
    const byConfig = indexBy(items, (item) => [configOf(item) ?? []].flat().map(digest));
    const groups = [...byConfig].flatMap(([key, some]) => {
      const upstreamConfig = some[0] && configOf(some[0]);
      return upstreamConfig ? { key, upstreamConfig, some } : [];
    });
    await processEach(
      context,
      groups,
      ({ upstreamConfig }) => upstreamConfig.repository,
      async ({ key, upstreamConfig, some }) => {
        if (!opened.has(key)) {
          opened.set(key, void 0);
          opened.set(key, await UpstreamRepository.open(context, upstreamConfig));
        }
        const upstreamRepo = opened.get(key);
        if (upstreamRepo) await work(upstreamRepo, some);
      }
    );
  };
}
async function scanOpenPulls(context, cache, forEachUpstream, open) {
  const { config, settings, report } = context;
  const routed = /* @__PURE__ */ new Map();
  await processEach(
    context,
    [...await findSentRoutes(context, cache, open)],
    ([{ pull }]) => formatPullRef(pull),
    async ([tracked, route]) => {
      routed.set(tracked, await upstreamConfigFor(context, sentBaseOf(tracked), route));
    }
  );
  const scans = [];
  await forEachUpstream(
    open,
    (tracked) => routed.get(tracked),
    async (upstreamRepo, some) => {
      if (!upstreamRepo.tips.size) return;
      const common = {
        upstreamConfig: upstreamRepo.upstreamConfig,
        searchedBranches: upstreamRepo.isComplete ? [...upstreamRepo.tips.keys()] : [],
        now: Date.now(),
        dropNoticeHours: config.upstream["drop-notice-hours"],
        serverUrl: settings.serverUrl
      };
      for (const [tracked, result] of await scanUpstream(context, upstreamRepo, cache, some)) {
        report.count("tracked");
        if (isFound(result.standing)) report.count("found");
        if (!upstreamRepo.isComplete && tracked.trackingRecord?.standing) continue;
        const { indexKey } = upstreamRepo;
        scans.push({ tracked, indexKey, planInput: { ...common, result } });
      }
    }
  );
  return scans;
}
var noProgress = (isClosed) => ({
  posted: [],
  linked: {},
  isClosed,
  isDone: false
});
async function tasksOf({ state, report }, planned, closed) {
  const urls = [...planned.map(({ tracked }) => tracked.pull), ...closed].map(({ url }) => url);
  await state.prefetch(urls.map(trackingKey));
  const tasks = [];
  for (const { tracked, planInput } of planned) {
    const { pull } = tracked;
    const trackingRecord = await state.get(trackingKey(pull.url)) ?? {};
    if (pull.locked) {
      if (trackingRecord.standing) report.warn(locked(formatPullRef(pull)));
      continue;
    }
    tasks.push({
      url: pull.url,
      pullRef: pull,
      pull,
      trackingRecord,
      searchedBranches: planInput.searchedBranches,
      progress: noProgress(false)
    });
  }
  for (const { url, pullRef } of closed) {
    const trackingRecord = await state.get(trackingKey(url));
    tasks.push({
      url,
      pullRef,
      trackingRecord: trackingRecord?.accepted ? trackingRecord : {},
      searchedBranches: [],
      progress: noProgress(true)
    });
  }
  return tasks;
}
async function addReleases(context, cache, forEachUpstream, tasks) {
  const inMirror = { repository: context.mirror.name, branches: [], closing: [] };
  const upstreamConfigs = [...await allUpstreamConfigs(context), inMirror];
  const configOf = (name) => upstreamConfigs.find(({ repository }) => repository === name);
  const mirrorNames = (await context.state.get(mirrorNamesKey))?.names ?? [];
  const waiting = tasks.flatMap((task) => {
    const { accepted: accepted2, standing: status } = task.trackingRecord;
    const name = status?.repository ?? "";
    const upstreamConfig = configOf(name) ?? (mirrorNames.includes(name) ? configOf(context.mirror.name) : void 0);
    return accepted2 && !accepted2.release ? { task, accepted: accepted2, upstreamConfig } : [];
  });
  await forEachUpstream(
    waiting,
    ({ upstreamConfig }) => upstreamConfig,
    async (upstreamRepo, some) => {
      const releaseOf = await findReleases(
        upstreamRepo,
        cache,
        some.map(({ accepted: accepted2 }) => accepted2)
      );
      for (const { task, accepted: accepted2 } of some) {
        const release = releaseOf(accepted2);
        if (release) task.release = release;
        else task.progress.unreleasedIn = upstreamRepo.releasesKey;
      }
    }
  );
}
var TRACKING_OUTPUTS = { tracked: 0, found: 0, closed: 0, released: 0 };
async function trackPulls(context, moreKeys) {
  const { state } = context;
  const cachedText = new CachedText(context, "upstream");
  const [{ all, open, closed }, cached] = await Promise.all([
    listTrackedPulls(context, moreKeys),
    cachedText.restore()
  ]);
  if (!open.length && !closed.length) return all;
  const cache = new ScanCache(cached);
  const forEachUpstream = createForEachUpstream(context);
  const scans = await scanOpenPulls(context, cache, forEachUpstream, open);
  const planned = await state.update(
    "note where the series stand",
    (transaction) => storePlans(transaction, scans)
  );
  const tasks = await tasksOf(context, planned, closed);
  await addReleases(context, cache, forEachUpstream, tasks);
  await cachedText.save(cache.serialize());
  const name = ({ pullRef }) => formatPullRef(pullRef);
  let pending = tasks;
  for (const step of STEPS) {
    const failed = new Set(
      await processEach(context, pending, name, (task) => step(context, task))
    );
    pending = pending.filter((task) => !failed.has(task));
  }
  const progress = new Map(tasks.map((task) => [task.url, task.progress]));
  await state.update(
    "note what the pull requests show",
    (transaction) => storeProgress(transaction, progress, Date.now())
  );
  await showPatchwork(context, open);
  return all.filter(({ url }) => !progress.get(url)?.isClosed);
}

// src/overview/job.ts
var SUMMARY_BYTES = 2e5;
async function run(context) {
  const { config, report } = context;
  const pulls = await trackPulls(context, (urls) => overviewKeys(context, urls));
  if (config.overview) await storeCompletedMails(context, await completeOlderMails(context, pulls));
  const lastRead = config.overview ? await repliesLastRead(context) : void 0;
  const overview = await readOverview(context, pulls, { lastRead });
  report.addSection(
    paragraphs(
      "## Open series",
      overviewMarkdown(overview, SUMMARY_BYTES),
      repliesReadAt(overview.health)
    )
  );
  if (config.overview) await (await import("./overview-issue.lazy.js")).publishOverview(context, overview);
}
var job = {
  name: "update-prs",
  outputs: TRACKING_OUTPUTS,
  priority: () => "background",
  run
};

export {
  job
};
