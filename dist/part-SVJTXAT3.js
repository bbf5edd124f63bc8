import {
  accepted,
  allTrackings,
  amended,
  commitUrl,
  digest,
  dropped,
  empty,
  entered,
  findingSchema,
  followedSlot,
  indexBy,
  indexed,
  linkedTo,
  locked,
  noSuchBranch,
  statusComment,
  topic,
  topicsUnreadable,
  trackSlot,
  trackingIndexOf,
  unique,
  unreadable,
  vanished
} from "./part-4PFLPAMG.js";
import {
  trackedBranches
} from "./part-JYBQOBGR.js";
import {
  setStatus
} from "./part-DSTUVACT.js";
import {
  closeWithLabels,
  labelFor,
  setLabels
} from "./part-BPSO3ICB.js";
import {
  listSpan
} from "./part-IHUJO64N.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./part-7JHTMNOF.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  DamagedRecord,
  Notes,
  canonicalJson,
  commitSlot,
  lastSent,
  locatePull,
  mailSlot,
  pullSlot,
  remoteFor,
  rootSlot
} from "./part-ES2IVJSS.js";
import {
  fetch,
  fetchMissing,
  getPull,
  isMissingRef,
  listOpenPulls,
  listRefs,
  nameOf,
  paragraphs,
  unless
} from "./part-FKBFPS4A.js";
import {
  importData
} from "./part-RKZJWGRK.js";
import {
  DAY,
  GitError,
  GitOutputTooLarge,
  GitTimeout,
  HOUR,
  SECOND,
  asLines,
  equalsIgnoringCase,
  isoTime,
  oneLine
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/github/cache.ts
import { randomUUID } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
var isOffered = ({ env } = process) => !!(env.ACTIONS_CACHE_URL ?? env.ACTIONS_RESULTS_URL);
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
  /** The newest text that was saved, if any. */
  async restore() {
    await this.#using(async ({ restoreCache }) => {
      const key = await restoreCache([this.#path], this.#prefix, [this.#prefix]);
      if (key) this.#restored = await readFile(this.#path, "utf8");
    });
    return this.#restored;
  }
  /** Saves nothing if the text is the one that was restored. */
  async save(text) {
    if (text === this.#restored) return;
    await this.#using(
      ({ saveCache }) => this.run.effects.perform("save the cache", async () => {
        await writeFile(this.#path, text);
        await saveCache([this.#path], this.#prefix + randomUUID());
      })
    );
  }
  async #using(use) {
    if (!isOffered()) return;
    const { report } = this.run;
    try {
      await use(await import("./part-2T6ASTEI.js"));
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

// src/track/standing.ts
function presenceIn(branch, closes, { versions }, found) {
  const held = found.matches.filter(({ commits: commits2 }) => commits2.every((id) => branch.holds(id)));
  const byPatch = indexBy(held, ({ patch }) => [patch]);
  const contents = versions.toReversed().map(({ number: number3, patches }, age) => {
    const twins = patches.map(({ commit }) => byPatch.get(commit.id)?.[0]?.commits ?? []);
    const loose = found.earlier.filter((one) => one.version === number3 && branch.holds(one.commit));
    const commits2 = [...twins.flat(), ...loose.map(({ commit }) => commit)];
    const isWhole = patches.length ? twins.every(({ length }) => length) : !closes;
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
function standingOf(sought, found, upstream, tracking) {
  const { repository, closing } = tracking;
  const timeOf = ({ commits }) => Math.max(...commits.map((id) => upstream.commits.get(id)?.committer.time ?? 0));
  const toTwin = (commits) => ({
    commits,
    branches: upstream.branches.filter((b) => commits.every((id) => b.holds(id))).map((b) => b.name),
    repository: upstream.homeOf(commits[0] ?? "")
  });
  const rankOf = ({ branches: branches2, repository: home }) => {
    if (!branches2.length) return Number(home !== repository);
    const place = closing.findIndex((name) => branches2.includes(name));
    return place < 0 ? 2 : 2 + closing.length - place;
  };
  const ranked = (matches) => [...indexBy(matches, ({ commits }) => [commits.join()])].map(([key, same]) => {
    const twin = toTwin(same[0]?.commits ?? []);
    const rank = 2 * rankOf(twin) + Number(same.some(({ isCertain: isCertain2 }) => isCertain2));
    const isAccepted = closing.some((name) => twin.branches.includes(name));
    return { key, twin, rank, time: isAccepted ? -timeOf(twin) : timeOf(twin) };
  }).sort((a, b) => b.rank - a.rank || b.time - a.time || a.key.localeCompare(b.key)).map(({ twin }) => twin);
  const byPatch = indexBy(found.matches, ({ patch }) => [patch]);
  const patches = lastPatches(sought).map(({ commit, messageIds }) => ({
    commit: commit.id,
    subject: commit.subject,
    messageId: messageIds.at(-1),
    twins: ranked(byPatch.get(commit.id) ?? []).filter((twin, i) => !i || twin.branches.length)
  }));
  const branches = upstream.branches.flatMap((branch) => {
    const presence = presenceIn(branch, closing.includes(branch.name), sought, found);
    return presence ? [[branch.name, presence]] : [];
  });
  const others = ranked([
    ...found.matches,
    ...found.earlier.map(({ commit }) => ({ commits: [commit] }))
  ]);
  const twins = [...patches.toReversed().flatMap((patch) => patch.twins.slice(0, 1)), ...others];
  const [topic2] = twins.flatMap(({ commits }) => commits).flatMap((id) => upstream.topics.get(id) ?? []);
  return {
    version: sought.versions.at(-1)?.number ?? 1,
    head: patches.at(-1)?.commit ?? "",
    repository,
    patches,
    branches: Object.fromEntries(branches),
    topic: topic2
  };
}
var isFound = ({ patches, branches, topic: topic2 }) => !!topic2 || Object.keys(branches).length > 0 || patches.some(({ twins }) => twins.length);
var labelsOf = ({ branches }) => Object.keys(branches).filter((name) => branches[name]?.extent !== "part");
var twinOf = (patch) => patch?.twins[0]?.commits.at(-1);

// src/track/act.ts
var isClosing = ({ track: { accepted: accepted2 } }) => !!accepted2 && !accepted2.closed;
var labelling = ({ track: { standing }, certain, release }) => ({
  wanted: [...standing ? labelsOf(standing) : [], ...release ? [`in ${release}`] : []],
  isOurs: (label2) => certain.some((name) => equalsIgnoringCase(labelFor(name), label2))
});
async function close(context, task) {
  const { comments, report, settings } = context;
  const { place, track, progress } = task;
  const { standing, accepted: accepted2 } = track;
  if (!standing || !accepted2 || accepted2.closed) return;
  await tell(context, task);
  const pull = await getPull(place);
  if (pull) {
    const { wanted, isOurs } = labelling(task);
    const hasUnsent = pull.head.commit !== accepted2.head;
    const body = accepted(settings.serverUrl, standing, accepted2, hasUnsent);
    await comments.post(place, `accepted:${accepted2.head}`, body);
    if (task.pull && pull.open) {
      await closeWithLabels(pull, wanted, isOurs);
      report.count("closed");
    }
    await setLabels(pull, wanted, isOurs);
  }
  Object.assign(progress, { closed: accepted2.head, isOver: true });
}
async function label({ report }, task) {
  const { place, release, progress } = task;
  const { wanted, isOurs } = labelling(task);
  const pull = !isClosing(task) && (task.pull ?? (release && await getPull(place)));
  if (pull) await setLabels(pull, wanted, isOurs);
  progress.release = release;
  if (release) report.count("released");
}
async function tell({ comments }, { place, track, progress }) {
  for (const { key, body } of track.news ?? []) {
    if (progress.posted.includes(key)) continue;
    await comments.post(place, key, body);
    progress.posted.push(key);
  }
}
async function detail({ comments, settings }, task) {
  const { place, track, progress } = task;
  const { standing, accepted: accepted2 } = track;
  const release = progress.release ?? accepted2?.release;
  const body = statusComment(settings.serverUrl, {
    ...track,
    accepted: accepted2 && { ...accepted2, release }
  });
  if (standing && !track.quiet && digest(body) !== track.shown) {
    await comments.upsert(place, "upstream", body);
    progress.shown = digest(body);
  }
  for (const patch of standing?.patches ?? []) {
    const twin = twinOf(patch);
    if (twin === track.linked?.[patch.commit]) continue;
    const url = twin && commitUrl(settings.serverUrl, patch.twins[0]?.repository ?? "", twin);
    const status = {
      name: "upstream",
      state: "success",
      description: linkedTo(twin),
      url
    };
    await unless([404, 422], setStatus(place.repo, patch.commit, status));
    progress.linked[patch.commit] = twin ?? "";
  }
  progress.isDone = !isClosing(task) || !!progress.closed;
}
var STEPS = [close, label, tell, detail];

// src/track/plan.ts
var STALE = 90 * DAY;
var wasKnown = ({ record: record2, track }, standing) => !track?.standing && (record2.tipCommitInGitGit ? record2.tipCommitInGitGit === twinOf(standing.patches.at(-1)) : Object.keys(record2.mergedIntoUpstream ?? {}).length > 0);
function untoldAmendments(records, { standing, amendments }) {
  if (wasKnown(records, standing)) return [];
  return amendments.filter(({ key }) => !records.track?.amendments?.includes(key));
}
function acceptanceOf({ record: record2, track }, situation) {
  const { finding, tracking, certain, isListed, now } = situation;
  const { head, patches, branches } = finding.standing;
  const before = track?.accepted?.head === head ? track.accepted : void 0;
  const branch = tracking.closing.find(
    (name) => certain.includes(name) && branches[name]?.extent === "whole"
  );
  if (!branch) return before?.closed && !certain.includes(before.branch) ? before : void 0;
  if (before?.closed) return before;
  const commits = patches.flatMap(
    ({ twins }) => twins.find((twin) => twin.branches.includes(branch))?.commits ?? []
  );
  const closed = !isListed && !track && !!record2.mergedIntoUpstream?.[branch] || void 0;
  return {
    head,
    branch,
    commits: unique(commits),
    since: finding.since,
    at: before?.at ?? isoTime(now),
    closed
  };
}
function branchNews({ record: record2, track }, situation) {
  const { finding, tracking, certain, now, dropNoticeHours } = situation;
  const isStale = !track && now - finding.since * SECOND > STALE;
  const told = {};
  const entered2 = [];
  const dropped2 = [];
  for (const name of tracking.branches) {
    const presence = finding.standing.branches[name];
    const inherited = record2.mergedIntoUpstream?.[name] && (presence ?? !isStale);
    const before = inherited ? { whole: true } : track?.told?.[name];
    if (presence) {
      const whole = presence.extent !== "part";
      if (!before || whole && !before.whole) entered2.push(name);
      told[name] = { whole: whole || !!before?.whole };
    } else if (before && !certain.includes(name)) {
      told[name] = before;
    } else if (before) {
      const { goneSince = isoTime(now) } = track?.told?.[name] ?? {};
      if (now - Date.parse(goneSince) >= dropNoticeHours * HOUR) dropped2.push(name);
      else told[name] = { whole: before.whole, goneSince };
    }
  }
  return { told, entered: entered2, dropped: dropped2 };
}
function olderFields(record2, { finding, tracking, certain }) {
  const { standing } = finding;
  const kept = Object.entries(record2.mergedIntoUpstream ?? {}).filter(
    ([name]) => !certain.includes(name)
  );
  const merges = Object.entries(standing.branches).filter(
    ([name, { extent }]) => extent === "whole" || extent === "earlier" && !tracking.closing.includes(name)
  ).map(([name, { merge }]) => [name, merge]);
  const all = [...kept, ...merges];
  return {
    ...record2,
    mergedIntoUpstream: all.length || record2.mergedIntoUpstream ? Object.fromEntries(all) : void 0,
    branchNameInGitsterGit: standing.topic ?? record2.branchNameInGitsterGit,
    tipCommitInGitGit: twinOf(standing.patches.at(-1)) ?? (certain.length ? void 0 : record2.tipCommitInGitGit)
  };
}
function plan(records, situation) {
  const { record: record2, track } = records;
  const { finding, tracking, serverUrl } = situation;
  const { standing } = finding;
  const { told, entered: entered2, dropped: dropped2 } = branchNews(records, situation);
  const next = olderFields(record2, situation);
  if (!track?.standing && !isFound(standing) && !dropped2.length && !Object.keys(told).length) {
    return { record: next, track };
  }
  const accepted2 = acceptanceOf(records, situation);
  const isClosing2 = !!accepted2 && !accepted2.closed;
  const isNewTopic = standing.topic !== record2.branchNameInGitsterGit;
  const amendments = untoldAmendments(records, finding);
  const body = paragraphs(
    !isClosing2 && isNewTopic && standing.topic && topic(serverUrl, tracking, standing.topic),
    ...isClosing2 ? [] : entered2.map((name) => entered(serverUrl, standing, name)),
    !accepted2 && dropped2.length > 0 && dropped(dropped2, labelsOf(standing)),
    amendments.length > 0 && amended(serverUrl, standing, amendments, !!accepted2)
  );
  const newsCount = (track?.newsCount ?? 0) + (body ? 1 : 0);
  const news = body ? [{ key: `upstream:${newsCount}:${digest(body)}`, body }] : [];
  const wasQuiet = track?.standing ? track.quiet : Object.keys(told).length > 0 || !isFound(standing);
  return {
    record: next,
    track: {
      ...track,
      standing,
      told,
      amendments: unique([
        ...track?.amendments ?? [],
        ...finding.amendments.map(({ key }) => key)
      ]),
      quiet: wasQuiet && !body && !isClosing2 || void 0,
      news: [...track?.news ?? [], ...news],
      newsCount,
      accepted: accepted2
    }
  };
}

// src/track/upstream/graph.ts
function ancestors(commits, tips, since = 0) {
  const reached = new Set(tips);
  for (const id of reached) {
    const commit = commits.get(id);
    if (commit && commit.committer.time >= since) for (const up of commit.parents) reached.add(up);
  }
  return reached;
}
function* firstParents(commits, tip) {
  for (let at = commits.get(tip); at; at = commits.get(at.parents[0] ?? "")) yield at;
}
function inOrder(commits, tip) {
  const order = [];
  const opened = /* @__PURE__ */ new Set();
  const stack = [tip];
  for (let top2 = stack.pop(); top2; top2 = stack.pop()) {
    if (typeof top2 !== "string") order.push(top2);
    else if (!opened.has(top2)) {
      opened.add(top2);
      const commit = commits.get(top2);
      if (commit) stack.push(commit, ...commit.parents.toReversed());
    }
  }
  return order;
}
var Branch = class {
  constructor(name, commits, tip) {
    this.name = name;
    this.mainline = new Set([...firstParents(commits, tip)].map(({ id }) => id));
    const newestFirst = inOrder(commits, tip).reverse();
    let merge = tip;
    newestFirst.forEach(({ id }, position) => {
      if (this.mainline.has(id)) merge = id;
      this.#entries.set(id, { merge, position });
    });
    const targetsOf = revertReader(newestFirst);
    const mergedLater = /* @__PURE__ */ new Map();
    for (const [position, commit] of newestFirst.entries()) {
      if (this.#reverted.has(commit.id)) continue;
      const [, side] = commit.parents;
      if (side && this.mainline.has(commit.id)) mergedLater.set(side, commit.id);
      const isBelow = ({ id }) => (this.#entries.get(id)?.position ?? 0) > position;
      for (const { id, parents } of targetsOf(commit, isBelow)) {
        this.#reverted.add(id);
        if (parents.length < 2) continue;
        const before = ancestors(commits, parents.slice(0, 1));
        const again = this.#entries.get(mergedLater.get(parents[1]) ?? "");
        for (const one of ancestors(commits, parents.slice(1))) {
          if (before.has(one)) continue;
          if (again) this.#entries.set(one, again);
          else this.#reverted.add(one);
        }
      }
    }
  }
  name;
  /** The line of first parents. */
  mainline;
  #entries = /* @__PURE__ */ new Map();
  #reverted = /* @__PURE__ */ new Set();
  /** Whether the commit is in the history, reverted or not. */
  reaches(id) {
    return this.#entries.has(id);
  }
  holds(id) {
    return this.reaches(id) && !this.#reverted.has(id);
  }
  /** The commit of the mainline that brought in the last of these. */
  mergeOf(ids) {
    const entries = ids.flatMap((id) => this.#entries.get(id) ?? []);
    return entries.sort((a, b) => a.position - b.position)[0]?.merge;
  }
};
function revertReader(newestFirst) {
  const byStart = indexBy(newestFirst, ({ id }) => [id.slice(0, 7)]);
  const bySubject = indexBy(newestFirst, ({ subject }) => [subject]);
  return ({ message, subject }, isBelow) => {
    const named = [...message.matchAll(/^This reverts commit\s([\da-f]{7,40})\b/gm)];
    if (named.length) {
      return named.flatMap(
        ([, start = ""]) => (byStart.get(start.slice(0, 7)) ?? []).filter(({ id }) => id.startsWith(start))
      );
    }
    const quoted = /^Revert "(.+)"$/.exec(subject)?.[1];
    const target = quoted && bySubject.get(quoted)?.find(isBelow);
    return target ? [target] : [];
  };
}

// src/track/match/text.ts
var wordsOf = (text) => text.match(/[\p{L}\p{N}_]+/gu) ?? [];
function bagOf(items) {
  const bag = /* @__PURE__ */ new Map();
  for (const item of items) bag.set(item, (bag.get(item) ?? 0) + 1);
  return bag;
}
function sizeOf(bag) {
  let size = 0;
  for (const count of bag.values()) size += count;
  return size;
}
function sharedBy(a, b) {
  let shared = 0;
  for (const [item, count] of a) shared += Math.min(count, b.get(item) ?? 0);
  return shared;
}
var likeness = (a, b) => 2 * sharedBy(a, b) / (sizeOf(a) + sizeOf(b) || 1);
var subjectKey = ({ subject }) => wordsOf(subject.replace(/^(\[[^\]]{0,40}\] ?){1,5}/, "").toLowerCase()).join(" ") || subject;
function authorKeys({ name, address }) {
  const [own = "", relay] = name.split(" via ");
  const words = wordsOf(own.normalize("NFD").replace(new RegExp("\\p{M}", "gu"), "").toLowerCase()).join(" ");
  return [relay ? "" : address.toLowerCase(), words].filter(Boolean);
}
var TRAILER = /^([a-z][\w-]{0,40} ?:\s|\(cherry picked from commit )/i;
var KNOWN_TRAILER = /^([\w-]{1,40}-by|cc|link|message-id|fixes|closes|change-id):\s/i;
function splitTrailers({ message }) {
  const lines = message.split("\n").map((line) => line.trimEnd());
  const paragraphs2 = lines.join("\n").trim().split(/\n{2,}/);
  const last = () => paragraphs2.length > 1 ? paragraphs2.at(-1)?.split("\n") : void 0;
  const trailers = [];
  if (last()?.every((line) => TRAILER.test(line))) trailers.push(paragraphs2.pop());
  while (last()?.some((line) => KNOWN_TRAILER.test(line))) trailers.push(paragraphs2.pop());
  return { text: paragraphs2.join("\n\n"), trailers: trailers.reverse().join("\n") };
}
var withoutTrailers = (commit) => splitTrailers(commit).text;
var wordingOf = (commit) => oneLine(withoutTrailers(commit));
function remembered(compute) {
  const known = /* @__PURE__ */ new WeakMap();
  return (commit) => {
    const value = known.get(commit) ?? compute(commit);
    known.set(commit, value);
    return value;
  };
}
var subjectBag = remembered((commit) => bagOf(subjectKey(commit).split(" ")));
var wordingBag = remembered(
  (commit) => bagOf(new Set(wordsOf(withoutTrailers(commit).toLowerCase())))
);
var subjectLikeness = (a, b) => likeness(subjectBag(a), subjectBag(b));
var wordingLikeness = (a, b) => likeness(wordingBag(a), wordingBag(b));
var textLikeness = (a, b) => Math.max(subjectLikeness(a, b), wordingLikeness(a, b));
var authorOf = remembered(({ author }) => authorKeys(author));
var haveSameAuthor = (a, b) => authorOf(a).some((key) => authorOf(b).includes(key));
var messageIdsIn = (text) => [...text.matchAll(/^Message-ID:\s{0,20}<?([^\s<>]+)/gim)].map(([, id = ""]) => id);
function messageIdsOf(commit, note = "") {
  const trailers = /^Message-ID:/im.test(commit.message) ? splitTrailers(commit).trailers : "";
  return [note, trailers].flatMap(messageIdsIn);
}
function linksIn(message) {
  const parts = [...message.matchAll(/^Link: *(\S+)/gim)].flatMap(
    ([, url = ""]) => url.split(/[/#?=<>]/)
  );
  return parts.map((part) => part.replaceAll("%40", "@")).filter((part) => part.includes("@"));
}
var signersOf = ({ message }) => [
  ...message.matchAll(
    /^(?:Signed-off|Co-authored|[\w-]{0,20}patch)-by:[^<\n]{0,200}<([^<>\s]+)>/gim
  )
].map(([, address = ""]) => address.toLowerCase());
var commitIn = (messageId) => /^[\da-f]{40}(?=\.)/.exec(messageId)?.[0];
function stampOf(messageId) {
  const seconds = /\.(\d{10})(?:\d{3})?\./.exec(messageId)?.[1];
  return seconds ? Number(seconds) : void 0;
}

// src/track/match/candidates.ts
var BEST = 3;
var ALIKE = 0.4;
var MANY = 50;
var FEW = 12;
var SENDING = 600;
var isDatedBy = ({ times }, { commit }) => times.some((time) => Math.abs(commit.author.time - time) <= SENDING);
var isNamed = ({ patch, applied }) => applied.messageIds.some(
  (id) => patch.messageIds.includes(id) || commitIn(id) === patch.commit.id
);
var isCertain = ({ corrections }, pair) => isNamed(pair) || [pair.patch.commit.id, corrections?.patches[pair.patch.commit.id]?.twin].includes(
  pair.applied.commit.id
);
var hasSameSubject = ({ patch, applied }) => subjectKey(patch.commit) === subjectKey(applied.commit);
function undecided(sought, pairs, exact) {
  const byPatch = indexBy(exact, ({ patch }) => [patch]);
  const byCommit = indexBy(exact, ({ applied }) => [applied]);
  return pairs.filter((pair) => {
    if (hasSameSubject(pair) || isCertain(sought, pair)) return true;
    const { patch, applied } = pair;
    const version = versionOf(sought, pair);
    if (byCommit.get(applied)?.some((other) => versionOf(sought, other) === version)) return false;
    const dates = byPatch.get(patch)?.map((twin) => twin.applied.commit.author.time);
    return dates?.some((time) => Math.abs(applied.commit.author.time - time) <= SENDING) ?? true;
  });
}
var Catalog = class {
  constructor(upstream) {
    this.upstream = upstream;
    const all = upstream.applied.flatMap((commit) => {
      const parent = upstream.commits.get(commit.parents[0] ?? "");
      const messageIds = messageIdsOf(commit, upstream.notes.get(commit.id));
      return parent ? [{ commit, parent, messageIds, links: linksIn(commit.message) }] : [];
    });
    this.#byId = new Map(all.map((applied) => [applied.commit.id, applied]));
    this.#byMail = indexBy(all, ({ messageIds, links }) => [...messageIds, ...links]);
    this.#bySent = indexBy(all, ({ messageIds }) => messageIds.flatMap((id) => commitIn(id) ?? []));
    this.#byStamp = indexBy(all, ({ messageIds }) => messageIds.flatMap((id) => stampOf(id) ?? []));
    this.#bySubject = indexBy(all, ({ commit }) => [subjectKey(commit)]);
    this.#byPerson = indexBy(all, ({ commit }) => [
      ...authorKeys(commit.author),
      ...signersOf(commit).filter((address) => address !== commit.committer.address.toLowerCase())
    ]);
  }
  upstream;
  #byId;
  #byMail;
  #bySent;
  #byStamp;
  #bySubject;
  #byPerson;
  get(id) {
    return this.#byId.get(id);
  }
  pairs(sought) {
    const { versions, since, corrections } = sought;
    const isAllowed = this.#filter(sought);
    return versions.flatMap((version) => {
      const base = version.patches[0]?.parent.id ?? "";
      const before = ancestors(this.upstream.commits, [base], since);
      const isOpen = (applied) => isAllowed(applied) && !before.has(applied.commit.id);
      return version.patches.flatMap((patch) => {
        const { id } = patch.commit;
        const correction = corrections?.patches[id];
        const own = [this.get(correction ? correction.twin ?? "" : id) ?? []].flat();
        const byMail = [
          ...patch.messageIds.flatMap((mail) => this.#byMail.get(mail) ?? []),
          ...this.#bySent.get(id) ?? []
        ];
        const found = correction ? own : [
          ...[...own, ...byMail].filter(isAllowed),
          ...this.#resembling(patch, version, byMail, isOpen)
        ];
        return unique(found).map((applied) => ({ patch, applied }));
      });
    });
  }
  /** The commits whose Message-ID is from a version of which little else is known. */
  earlier(sought) {
    const isByAuthor = ({ commit }) => lastPatches(sought).some((patch) => haveSameAuthor(patch.commit, commit));
    const unknown = sought.versions.filter(({ patches }) => !patches.length);
    return unknown.flatMap(({ number: number3, messageIds }) => {
      const found = messageIds.flatMap((id) => [
        ...(this.#byMail.get(id) ?? []).filter((applied) => applied.messageIds.includes(id)),
        ...(this.#byStamp.get(stampOf(id)) ?? []).filter(isByAuthor)
      ]);
      const allowed = unique(found).filter(this.#filter(sought));
      return allowed.map(({ commit }) => ({ version: number3, commit: commit.id }));
    });
  }
  #filter({ since, corrections }) {
    return ({ commit }) => commit.committer.time >= since && !corrections?.rejected.includes(commit.id);
  }
  #resembling(patch, version, byMail, isOpen) {
    const { commit: sent } = patch;
    const isFree = ({ messageIds }) => !messageIds.length;
    const isOwn = ({ commit }) => haveSameAuthor(sent, commit);
    const isDated = (applied) => isDatedBy(version, applied) || applied.commit.author.time === sent.author.time;
    const byText = ({ commit }) => textLikeness(sent, commit);
    const byAll = (applied) => 2 * Number(isOwn(applied)) + Number(isDated(applied)) + wordingLikeness(sent, applied.commit);
    const namesakes = (this.#bySubject.get(subjectKey(sent)) ?? []).filter(isOpen);
    if (byMail.some((applied) => isNamed({ patch, applied }))) {
      return top(BEST, namesakes.filter(isFree), byAll);
    }
    const people = authorKeys(sent.author);
    const theirs = unique(people.flatMap((key) => this.#byPerson.get(key) ?? [])).filter(isOpen);
    const free = theirs.filter(isFree);
    const found = [
      ...top(FEW, namesakes, byAll),
      ...free.length <= FEW ? free : top(MANY, free.filter(isDated), byAll)
    ];
    if (namesakes.some(isOwn)) return found;
    const near = top(MANY, theirs, ({ commit }) => subjectLikeness(sent, commit));
    return [...found, ...top(BEST, near, byText).filter((applied) => byText(applied) >= ALIKE)];
  }
};
function top(count, all, scoreOf2) {
  return all.map((applied) => ({ applied, score: scoreOf2(applied), id: applied.commit.id })).sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1)).slice(0, count).map(({ applied }) => applied);
}

// src/track/match/decide.ts
var SIMILAR = 0.45;
var REWORDED = { text: 0.6, lines: 0.5 };
function isSimilar(pair) {
  const { diff, patch, applied } = pair;
  const isAlike = Math.max(diff.lines, diff.words) >= SIMILAR;
  if (!haveSameAuthor(patch.commit, applied.commit)) {
    const isSigner = signersOf(patch.commit).includes(applied.commit.author.address.toLowerCase());
    return isSigner && isAlike && hasSameSubject(pair);
  }
  if (applied.links.some((id) => patch.messageIds.includes(id))) {
    return isAlike || hasSameSubject(pair);
  }
  if (hasSameSubject(pair)) return isAlike;
  return diff.lines >= REWORDED.lines && textLikeness(patch.commit, applied.commit) >= REWORDED.text;
}
function isFromOtherMail(version, { patch, applied }) {
  const { author, committer } = applied.commit;
  const ids = applied.messageIds.filter((id) => !patch.commit.message.includes(id));
  if (ids.length) return !ids.some((id) => version.messageIds.includes(id));
  const isMailDate = author.time !== patch.commit.author.time && committer.time - author.time > 60;
  const isFar = (time) => Math.abs(author.time - time) > HOUR / SECOND;
  return isMailDate && version.times.length > 0 && version.times.every(isFar);
}
function isSomeoneElses({ patch, applied }) {
  const signers = signersOf(applied.commit);
  const isCredited = haveSameAuthor(patch.commit, applied.commit) || [patch.commit.author.address.toLowerCase(), ...signersOf(patch.commit)].some(
    (one) => signers.includes(one) && one !== applied.commit.committer.address.toLowerCase()
  );
  if (isCredited) return false;
  const isSignedAnew = signers.includes(applied.commit.author.address.toLowerCase());
  const isRetold = wordingOf(patch.commit) !== wordingOf(applied.commit);
  return applied.messageIds.length > 0 || isSignedAnew && isRetold;
}
var isExact = (pair) => pair.diff.samePatch && !isSomeoneElses(pair);
function isPrior({ versions }, { patch, applied }) {
  const { author, committer } = applied.commit;
  const isBefore = ({ times }) => times.length > 0 && committer.time < Math.min(...times) - DAY / SECOND;
  return author.time !== patch.commit.author.time && versions.every(isBefore);
}
function olderByDate({ versions }, version, { applied }) {
  if (isDatedBy(version, applied) || !version.times.length) return void 0;
  const older = versions.filter(({ number: number3 }) => number3 < version.number);
  const { time } = applied.commit.committer;
  const isTooEarly = time < Math.min(...version.times) - HOUR / SECOND;
  return older.findLast((one) => isDatedBy(one, applied)) ?? older.findLast(({ times }) => isTooEarly && times.some((sent) => sent <= time));
}
function scoreOf(sought, pair) {
  const { diff, patch, applied } = pair;
  const version = versionOf(sought, pair);
  const isDated = !!version && isDatedBy(version, applied);
  return diff.lines + diff.words + subjectLikeness(patch.commit, applied.commit) + Number(isDated);
}
function isRepeat(sought, one, other) {
  return versionOf(sought, one) !== versionOf(sought, other) && one.diff.files === 1 && one.diff.lines >= SIMILAR && one.diff.shape === other.diff.shape && one.diff.difference === other.diff.difference;
}
function decide(sought, pairs) {
  const found = { matches: [], earlier: [] };
  const sure = indexBy(
    pairs.filter((pair) => isCertain(sought, pair) || isExact(pair)),
    ({ patch }) => [patch]
  );
  const isOutdone = ({ patch, applied }) => sure.get(patch)?.every((s) => applied.commit.author.time < s.applied.commit.author.time - SENDING);
  for (const [commit, rivals] of indexBy(pairs, ({ applied }) => [applied.commit.id])) {
    rivals.sort((a, b) => scoreOf(sought, b) - scoreOf(sought, a));
    const chosen = rivals.filter((pair) => isCertain(sought, pair));
    for (const pair of rivals.filter(isExact)) {
      const version = versionOf(sought, pair);
      if (!chosen.some((other) => versionOf(sought, other) === version)) chosen.push(pair);
    }
    if (!chosen.length) {
      const similar = rivals.filter(isSimilar).flatMap((pair) => {
        const version = versionOf(sought, pair);
        if (!version || isPrior(sought, pair)) return [];
        const older = olderByDate(sought, version, pair);
        if (isFromOtherMail(older ?? version, pair)) return [];
        return !older && isOutdone(pair) ? [] : { pair, older };
      });
      const best = similar.find(({ older }) => !older) ?? similar[0];
      if (best?.older) found.earlier.push({ version: best.older.number, commit });
      else if (best) chosen.push(best.pair);
    }
    const repeats = rivals.filter((pair) => chosen.some((one) => isRepeat(sought, one, pair)));
    for (const patch of unique([...chosen, ...repeats].map((pair) => pair.patch.commit.id))) {
      const isOwn = (pair) => pair.patch.commit.id === patch && isCertain(sought, pair);
      found.matches.push({ patch, commits: [commit], isCertain: chosen.some(isOwn) });
    }
  }
  return found;
}
function amendmentKey(sought, pairs, match) {
  const version = sought.versions.at(-1);
  const rivals = pairs.filter(({ applied }) => match.commits.includes(applied.commit.id));
  const own = rivals.filter(
    ({ patch }) => patch.commit.id === match.patch && lastPatches(sought).includes(patch)
  );
  const isUntouched = ({ diff, patch, applied }) => !diff.difference && wordingOf(patch.commit) === wordingOf(applied.commit);
  if (!version || !own.length || rivals.some(isUntouched)) return void 0;
  const isOthers = (pair) => !isCertain(sought, pair) && (isFromOtherMail(version, pair) || olderByDate(sought, version, pair));
  if (own.some(isOthers)) return void 0;
  return digest(own.map(({ diff, applied }) => [diff.difference, wordingOf(applied.commit)]));
}

// src/track/match/diffs.ts
var FILES_A_DIFF = 400;
var LONGEST_RANGE_DIFF = 256 * 1024;
var keyOf = ({ before, after }) => `${before} ${after}`;
var Diffs = class {
  constructor(git, remoteOf) {
    this.git = git;
    this.remoteOf = remoteOf;
  }
  git;
  remoteOf;
  /** Each commit again, with no history and no trailers, as this repository has only trees. */
  #copies = /* @__PURE__ */ new Map();
  #hunks = /* @__PURE__ */ new Map();
  filesOf = ({ commit }) => this.#copies.get(commit.id)?.files ?? [];
  hunksOf = (file) => this.#hunks.get(keyOf(file)) ?? [];
  /** Makes `filesOf` work for these. */
  async loadFiles(changes) {
    const fresh = changes.filter(({ commit }) => !this.#copies.has(commit.id));
    const wanted = [...new Map(fresh.map((change) => [change.commit.id, change])).values()];
    if (!wanted.length) return;
    await this.#fetch(wanted.map((change) => [change, [change.parent.tree, change.commit.tree]]));
    const copy = (tree, author, message) => `commit refs/copy
mark :1
author ${author} 0 +0000
committer <> 0 +0000
${importData(message)}M 040000 ${tree} ""

`;
    const stream = wanted.map(({ commit, parent }) => {
      const [name, address] = [commit.author.name, commit.author.address].map(
        (text) => text.replace(/[<>\0]/g, "")
      );
      const own = copy(commit.tree, `${name} <${address}>`.trim(), `${withoutTrailers(commit)}
`);
      return `reset refs/copy
${copy(parent.tree, "<>", "")}${own}get-mark :1
`;
    });
    const ids = await this.git.lines(["fast-import", "--quiet", "--force"], {
      input: stream.join("")
    });
    const files = await changedFiles(this.git, ids);
    for (const [index, { commit, parent }] of wanted.entries()) {
      const id = ids[index] ?? "";
      const own = files.get(id) ?? [];
      for (const file of own.filter(({ before, after }) => !before && !after)) {
        file.before = await this.#submodule(parent.tree, file.path);
        file.after = await this.#submodule(commit.tree, file.path);
      }
      this.#copies.set(commit.id, { id, files: own });
    }
  }
  /** Makes `hunksOf` work for these files, each given with a commit that changes it. */
  async loadHunks(wanted) {
    await this.#fetchBlobs(wanted);
    const files = new Map(wanted.flatMap(([, some]) => some.map((file) => [keyOf(file), file])));
    const fresh = [...files.values()].filter((file) => !this.#hunks.has(keyOf(file)));
    for (let start = 0; start < fresh.length; start += FILES_A_DIFF) {
      await this.#diff(fresh.slice(start, start + FILES_A_DIFF));
    }
  }
  /** Makes `rangeDiff` work for these. */
  async loadWhole(changes) {
    await this.loadFiles(changes);
    await this.#fetchBlobs(changes.map((change) => [change, this.filesOf(change)]));
  }
  /** The body of `git range-diff` for one pair. Empty if it is too long to show. */
  async rangeDiff(sent, applied) {
    const ids = [sent, applied].map(({ commit }) => this.#copies.get(commit.id)?.id ?? "");
    const args = ["range-diff", "--no-color", "--creation-factor=10000"];
    const limits = { maxBytes: LONGEST_RANGE_DIFF, timeLimit: 20 * SECOND };
    try {
      const lines = await this.git.lines([...args, ...ids.map((id) => `${id}^..${id}`)], limits);
      return lines.flatMap((line) => line.startsWith("    ") ? line.slice(4) : []).join("\n");
    } catch (error) {
      if (error instanceof GitOutputTooLarge || error instanceof GitTimeout) return "";
      throw error;
    }
  }
  /** A submodule has no blob, so it gets one that holds the ID of its commit. */
  async #submodule(tree, path) {
    const input = await this.git.text(["ls-tree", "--object-only", tree, "--", path]);
    return input ? this.git.text(["hash-object", "-w", "--stdin"], { input }) : void 0;
  }
  #fetchBlobs(wanted) {
    return this.#fetch(wanted.map(([change, files]) => [change, blobsOf(/* @__PURE__ */ new Map([["", files]]))]));
  }
  async #fetch(wanted) {
    for (const some of indexBy(wanted, ([change]) => [this.remoteOf(change).url]).values()) {
      const ids = some.flatMap(([, objects]) => objects);
      if (some[0]) await fetchMissing(this.git, this.remoteOf(some[0][0]), ids);
    }
  }
  /** One process for many pairs of blobs: they become two trees, named by their place in the list. */
  async #diff(files) {
    const treeOf = (side) => {
      const entries = files.map(
        (file, i) => file[side] ? `100644 blob ${file[side]}	${i}
` : ""
      );
      return this.git.text(["mktree"], { input: entries.join("") });
    };
    const trees = await Promise.all([treeOf("before"), treeOf("after")]);
    const output = await this.git.bytes(["diff-tree", "--patch", "--no-renames", ...trees]);
    for (const file of files) this.#hunks.set(keyOf(file), []);
    for (const section of `
${output.toString()}`.split("\ndiff --git a/").slice(1)) {
      const file = files[parseInt(section)];
      if (!file) continue;
      const start = section.indexOf("\n@@ ");
      const lines = section.slice(start).split("\n").filter((line) => /^[ +-]/.test(line));
      this.#hunks.set(keyOf(file), start < 0 ? [`-${file.before}`, `+${file.after}`] : lines);
    }
  }
};

// src/track/match/compare.ts
import * as z from "./vendor/zod.js";
var comparisonSchema = z.object({
  /** The same lines in the same context, but for white space: what `git patch-id` tests. */
  samePatch: z.boolean(),
  /** How the changed lines differ, as a digest that a rebase keeps. Empty if they do not. */
  difference: z.string(),
  /** A digest of the patch's own hunks, context included, in the files that differ. */
  shape: z.string(),
  /** The share of changed lines that both have, from 0 to 1. */
  lines: z.number(),
  /** The same for pairs of words, which an edit within a line leaves mostly alone. */
  words: z.number(),
  /** The share of the patch's files that the other changes too. */
  files: z.number()
});
var IDENTICAL = {
  samePatch: true,
  difference: "",
  shape: "",
  lines: 1,
  words: 1,
  files: 1
};
var UNREAD_LINES = 6;
var WORDS_A_LINE = 5;
var isSamePath = (a, b) => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);
var nameOf2 = (path) => path.slice(path.lastIndexOf("/") + 1);
var stemOf = (path) => path.replace(/(?<=\w)\.\w+$/, "");
var isSameChange = (a, b) => a.before === b.before && a.after === b.after;
function align(ours, theirs) {
  const left = new Map(theirs.map((file) => [file.path, file]));
  const take = (file) => file && left.delete(file.path) ? file : void 0;
  const exact = ours.map((file) => take(left.get(file.path)));
  const byName = new Map([...left.values()].map((file) => [nameOf2(file.path), file]));
  const byStem = new Map([...left.values()].map((file) => [stemOf(file.path), file]));
  const pairs = ours.map((file, index) => {
    const moved = byName.get(nameOf2(file.path));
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
  const { read } = align(ours, theirs);
  return { ours: read.map(([file]) => file), theirs: read.map(([, file]) => file) };
}
var changedIn = (hunks) => hunks.filter((line) => !line.startsWith(" "));
var squeeze = (line) => line.charAt(0) + line.slice(1).replace(/\s+/g, "");
function wordPairs(line) {
  const words = [...wordsOf(line), ""];
  return words.map((word, index) => `${line.charAt(0)}${words[index - 1] ?? ""} ${word}`);
}
function compare(ours, theirs, hunksOf) {
  const { both, alone, unequal, read } = align(ours, theirs);
  const hunks = read.map(([a, b]) => [hunksOf(a), hunksOf(b)]);
  const changed = hunks.map(([a, b]) => [changedIn(a), changedIn(b)]);
  const unread = unequal.length - read.length;
  const share = (split, weight) => {
    let shared = 2 * weight * (both.length - unequal.length);
    let total = shared + weight * (alone.length + 2 * unread);
    for (const [a, b] of changed) {
      const [x, y] = [bagOf(a.flatMap(split)), bagOf(b.flatMap(split))];
      shared += 2 * sharedBy(x, y);
      total += sizeOf(x) + sizeOf(y);
    }
    return Math.round(100 * shared / (total || 1)) / 100;
  };
  const edits = changed.map(([a, b]) => [...netOf(b, a)].sort()).filter(({ length }) => length);
  const isWhole = !alone.length && !unread;
  const flat = (lines) => lines.map(squeeze).join("\n");
  return {
    samePatch: isWhole && both.length > 0 && hunks.every(([a, b]) => flat(a) === flat(b)),
    difference: isWhole && !edits.length ? "" : digest([alone.map(({ path }) => path), edits]),
    shape: digest(hunks.map(([own]) => flat(own))),
    lines: share(squeeze, UNREAD_LINES),
    words: share(wordPairs, UNREAD_LINES * WORDS_A_LINE),
    files: ours.length ? both.length / ours.length : Number(!theirs.length)
  };
}
function netOf(lines, less) {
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
function leftoversOf(sought, pairs) {
  const exact = pairs.filter(({ diff }) => !diff.difference || diff.samePatch);
  const patches = lastPatches(sought).filter(
    (patch) => !sought.corrections?.patches[patch.commit.id] && !exact.some((pair) => pair.patch === patch)
  );
  const related = pairs.filter(
    ({ patch, applied, diff }) => patches.includes(patch) && diff.files > 0 && haveSameAuthor(patch.commit, applied.commit) && !exact.some((pair) => pair.applied === applied)
  );
  const commits = unique(related.map(({ applied }) => applied));
  return commits.length && patches.length + commits.length > 2 ? { patches, commits } : { patches: [], commits: [] };
}
function guess({ patches, commits }, filesOf) {
  const pathsOf = (change) => filesOf(change).map(({ path }) => path);
  const choices = (whole, all) => {
    const paths = new Set(pathsOf(whole));
    const fits = (piece) => pathsOf(piece).length > 0 && pathsOf(piece).every((path) => paths.has(path));
    const pieces = all.filter(fits);
    const subsets = pieces.length > MAX_PIECES ? [pieces] : pieces.reduce(
      (sets, piece) => [...sets, ...sets.map((set) => [...set, piece])],
      [[]]
    );
    return subsets.filter((set) => set.length > 1 && new Set(set.flatMap(pathsOf)).size === paths.size).sort((a, b) => a.length - b.length);
  };
  return [
    ...commits.flatMap(
      (one) => choices(one, patches).map((set) => ({ patches: set, commits: [one] }))
    ),
    ...patches.flatMap(
      (one) => choices(one, commits).map((set) => ({ patches: [one], commits: set }))
    )
  ];
}
function addsUp({ patches, commits }, filesOf, hunksOf) {
  const linesOf = (changes) => changes.flatMap(filesOf).flatMap(
    (file) => hunksOf(file).map((line) => `${line.charAt(0)}${file.path}\0${line.slice(1)}`)
  );
  return netOf(linesOf(patches), linesOf(commits)).size === 0;
}
function regroup(matches, groups) {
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

// src/track/match/index.ts
var keyOf2 = ({ patch, applied }) => `${patch.commit.id} ${applied.commit.id}`;
var hasSameTrees = ({ patch, applied }) => patch.commit.tree === applied.commit.tree && patch.parent.tree === applied.parent.tree && patch.commit.tree !== patch.parent.tree;
async function compareAll(pairs, diffs, { comparisons }) {
  const { filesOf, hunksOf } = diffs;
  const fresh = pairs.filter((pair) => !hasSameTrees(pair) && !comparisons.get(keyOf2(pair)));
  await diffs.loadFiles(fresh.flatMap(({ patch, applied }) => [patch, applied]));
  await diffs.loadHunks(
    fresh.flatMap(({ patch, applied }) => {
      const { ours, theirs } = filesToRead(filesOf(patch), filesOf(applied));
      return [[patch, ours], [applied, theirs]];
    })
  );
  for (const pair of fresh) {
    comparisons.set(keyOf2(pair), compare(filesOf(pair.patch), filesOf(pair.applied), hunksOf));
  }
  return (pair) => ({ ...pair, diff: comparisons.get(keyOf2(pair)) ?? IDENTICAL });
}
async function matchAll(all, catalog, diffs, memo) {
  const { filesOf, hunksOf } = diffs;
  const listed = all.map((sought) => ({ sought, pairs: catalog.pairs(sought) }));
  const likely = listed.flatMap(({ pairs }) => pairs.filter(hasSameSubject));
  const withLikelyDiff = await compareAll(likely, diffs, memo);
  const exact = new Set(likely.filter((pair) => isExact(withLikelyDiff(pair))));
  const candidates = listed.map(({ sought, pairs }) => {
    const known = pairs.filter((pair) => exact.has(pair));
    return { sought, pairs: undecided(sought, pairs, known) };
  });
  const withDiff = await compareAll(
    candidates.flatMap(({ pairs }) => pairs),
    diffs,
    memo
  );
  const compared = candidates.map(({ sought, pairs: bare }) => {
    const pairs = bare.map(withDiff);
    return { sought, pairs, leftovers: leftoversOf(sought, pairs) };
  });
  const members = ({ patches, commits }) => [
    ...patches,
    ...commits
  ];
  await diffs.loadFiles(compared.flatMap(({ leftovers }) => members(leftovers)));
  const guessed = compared.map((one) => ({ ...one, guesses: guess(one.leftovers, filesOf) }));
  const involved = new Set(guessed.flatMap(({ guesses }) => guesses.flatMap(members)));
  await diffs.loadHunks([...involved].map((change) => [change, filesOf(change)]));
  return guessed.map(({ sought, pairs, guesses }) => {
    const { matches, earlier } = decide(sought, pairs);
    const groups = guesses.filter((one) => addsUp(one, filesOf, hunksOf));
    return {
      sought,
      pairs,
      matches: regroup(matches, groups),
      earlier: [...earlier, ...catalog.earlier(sought)]
    };
  });
}

// src/track/memo.ts
import * as z2 from "./vendor/zod.js";
var FORMAT = 3;
var byKey = (value) => z2.record(z2.string(), value);
var tablesSchema = z2.object({
  findings: byKey(findingSchema),
  comparisons: byKey(comparisonSchema),
  series: byKey(z2.array(z2.string())),
  releases: byKey(z2.string()),
  routes: byKey(z2.number())
});
var Table = class {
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
  kept(spare = () => false) {
    const spared = Object.entries(this.stored).filter(([key]) => spare(key));
    return Object.fromEntries([...spared, ...this.#used]);
  }
};
function parse(text = "") {
  try {
    const { check, tables } = JSON.parse(text);
    return check === digest([FORMAT, tables]) ? tablesSchema.parse(tables) : void 0;
  } catch {
    return void 0;
  }
}
var Memo = class {
  findings;
  /** Keys start with the submitted commit. */
  comparisons;
  /** The commits of a version that the older program sent. Keys start with its head. */
  series;
  /** Empty where there is no release yet. */
  releases;
  routes;
  /** Starts empty if `text` is absent, damaged or of another format. */
  constructor(text) {
    const tables = parse(text);
    this.findings = new Table(tables?.findings);
    this.comparisons = new Table(tables?.comparisons);
    this.series = new Table(tables?.series);
    this.releases = new Table(tables?.releases);
    this.routes = new Table(tables?.routes);
  }
  serialize() {
    const findings = structuredClone(this.findings.kept());
    const all = Object.values(findings);
    for (const amendment of all.flatMap((one) => one.amendments)) delete amendment.rangeDiff;
    const live = new Set(all.flatMap(({ standing }) => standing.patches.map((p) => p.commit)));
    const isLive = (key) => live.has(key.slice(0, 40));
    const tables = {
      findings,
      comparisons: this.comparisons.kept(isLive),
      series: this.series.kept(isLive),
      releases: this.releases.kept(),
      routes: this.routes.kept()
    };
    return canonicalJson({ check: digest([FORMAT, tables]), tables });
  }
};

// src/track/upstream/history.ts
import { rm as rm2, writeFile as writeFile2 } from "node:fs/promises";
import { join as join2 } from "node:path";
var MARGIN = 30 * DAY / SECOND;
var FIRST_DEPTH = 16;
var COMMITS_A_READ = 5e3;
var OLD_IN_A_ROW = 5;
var HORIZON = { step: 730 * DAY / SECOND, commits: 5e4 };
var History = class {
  constructor(git) {
    this.git = git;
  }
  git;
  commits = /* @__PURE__ */ new Map();
  /** The parents that a remote lacks, as it is shallow itself. Each is its URL and an ID. */
  #cutOff = /* @__PURE__ */ new Set();
  /** Gets those of the commits that are not here, each `depth` deep. Vanished ones stay absent. */
  async obtain(remote, ids, depth) {
    const wants = unique(ids).filter((id) => !this.commits.has(id));
    try {
      await this.#fetch(remote, { wants, depth });
    } catch (error) {
      if (!isMissingRef(error)) throw error;
      if (wants.length === 1) return;
      const rest = wants.filter((id) => !error.detail.includes(id));
      const cut = rest.length < wants.length ? rest.length : wants.length >> 1;
      await this.obtain(remote, rest.slice(0, cut), depth);
      await this.obtain(remote, rest.slice(cut), depth);
    }
  }
  /**
   * Gets every commit below `tips` that was made at `since` or later, and its parents.
   *
   * `--shallow-since` alone does not do that. It fails if no tip is that recent, sends all the
   * history of a tip that is older, and at a merge of an old topic cuts off the recent parent too.
   * So it is given recent tips only, and the gaps that it leaves are filled by depth.
   */
  async extend(remote, tips, since) {
    let limit = { since: Math.max(Math.floor(since - MARGIN), 1e8) };
    for (let depth = FIRST_DEPTH; ; depth *= 2) {
      const gaps = this.#gaps(tips, since).filter((id) => !this.#cutOff.has(remote.url + id));
      if (!gaps.length) return;
      await this.#fetch(remote, { wants: tips.filter((id) => !this.commits.has(id)), depth: 1 });
      await this.obtain(remote, gaps, 1);
      for (const id of gaps) if (!this.commits.has(id)) this.#cutOff.add(remote.url + id);
      const recent = gaps.filter((id) => (this.commits.get(id)?.committer.time ?? 0) >= since);
      const wants = recent.map((id) => `${id}:refs/tips/${id}`);
      await this.#fetch(remote, { wants, negotiate: true, ...limit });
      limit = { depth };
    }
  }
  /** Like `extend`, but sees below a commit that has an older date than the ones it is built on. */
  async extendBranches(remote, tips, since) {
    const lines = () => tips.map((tip) => [...firstParents(this.commits, tip)]);
    for (let depth = OLD_IN_A_ROW, size = -1; size < this.commits.size; depth *= 2) {
      size = this.commits.size;
      await this.extend(
        remote,
        [...tips, ...lines().flatMap((line) => line.map(({ id }) => id))],
        since
      );
      const unsure = lines().filter(
        (line) => line.length < OLD_IN_A_ROW || line.slice(-OLD_IN_A_ROW).some(({ committer }) => committer.time >= since)
      );
      await this.obtain(
        remote,
        unsure.flatMap((line) => line.at(-1)?.parents[0] ?? []),
        depth
      );
    }
  }
  /** Extends the branches towards `since`, as far as is affordable. Gives the time it reached. */
  async approach(remote, tips, since, enough = HORIZON.commits) {
    for (let time = Date.now() / SECOND - HORIZON.step; ; time -= HORIZON.step) {
      const reached = Math.max(Math.floor(time), since);
      await this.extendBranches(remote, tips, reached);
      if (reached === since || this.commits.size >= enough) return reached;
    }
  }
  #gaps(tips, since) {
    const reached = new Set(tips);
    const gaps = [];
    for (const id of reached) {
      const commit = this.commits.get(id);
      if (!commit) gaps.push(id);
      else if (commit.committer.time >= since) for (const up of commit.parents) reached.add(up);
    }
    return gaps;
  }
  async #fetch(remote, options) {
    if (!options.wants.length) return;
    const { git, commits } = this;
    await fetch(git, remote, { ...options, filter: "tree:0" });
    const list = ["cat-file", "--batch-all-objects", "--unordered", "--buffer", "--batch-check"];
    const fresh = (await git.lines(list)).filter((line) => line.startsWith("commit", 41)).map((line) => line.slice(0, 40)).filter((id) => !commits.has(id));
    for (let start = 0; start < fresh.length; start += COMMITS_A_READ) {
      for (const commit of await readCommits(git, fresh.slice(start, start + COMMITS_A_READ))) {
        commits.set(commit.id, commit.parents.length > 1 ? { ...commit, message: "" } : commit);
      }
    }
    const edge = [...commits.values()].filter(
      ({ parents }) => !parents.every((p) => commits.has(p))
    );
    const path = join2(git.dir, "shallow");
    if (edge.length) await writeFile2(path, asLines(edge.map(({ id }) => id)));
    else await rm2(path, { force: true });
  }
};

// src/track/versions.ts
var SKEW = 7 * DAY / SECOND;
var DEPTHS = [3, 6, 12, 24, 48];
var commitsIn = ({ sent = [] }) => sent.flatMap(({ mails }) => mails.flatMap(({ commit }) => commit ?? []));
var seriesKey = ({ headCommit, baseCommit }) => `${headCommit} ${baseCommit}`;
function outline(record2) {
  const { referencesMessageIds = [], coverLetterMessageId = "", sent = [] } = record2;
  const firstMails = [...referencesMessageIds, coverLetterMessageId];
  const { iteration = firstMails.length } = record2;
  const numbers = firstMails.map((_, index) => iteration - firstMails.length + 1 + index);
  return numbers.map((number3, index) => {
    const first = firstMails[index] ?? "";
    const head = sent.findLast(({ version }) => version === number3)?.head;
    const isKnown = number3 < iteration || head === record2.headCommit;
    const sendings = sent.filter((one) => isKnown && one.version === number3 && one.head === head);
    const times = sendings.map(({ sentAt }) => Date.parse(sentAt) / SECOND).filter(Boolean);
    const mails = sendings.flatMap((one) => one.mails);
    return {
      number: number3,
      times: times.length ? times : [stampOf(first) ?? []].flat(),
      messageIds: unique([first, ...mails.map(({ messageId }) => messageId)]),
      mails
    };
  });
}
var Submissions = class {
  constructor(context, history, memo) {
    this.context = context;
    this.history = history;
    this.memo = memo;
  }
  context;
  history;
  memo;
  /** Fetches the commits that the records name. */
  async fetch(all) {
    const named = ({ record: record2 }) => [
      ...commitsIn(record2),
      ...this.memo.series.get(seriesKey(record2)) ?? [],
      ...[record2.headCommit ?? [], record2.baseCommit ?? []].flat()
    ];
    await this.#obtain(all, named, 2);
  }
  /** A Unix time before which no version can have been applied. Undefined if the head is gone. */
  since({ record: record2 }) {
    const { commits } = this.history;
    const head = commits.get(record2.headCommit ?? "");
    if (!head) return void 0;
    const base = commits.get(record2.baseCommit ?? "");
    const written = Math.max(head.author.time, base?.committer.time ?? Infinity);
    const sent = outline(record2).flatMap(({ times }) => times);
    return Math.min(...sent, head.committer.time, written) - SKEW;
  }
  /** Oldest first. Lacks a pull request of whose last version a commit has vanished. */
  async versions(all, upstream, since) {
    const older = all.filter(({ record: record2 }) => !lastSent(record2));
    await this.#delimit(older, upstream, since);
    const listOf = ({ record: record2 }) => this.memo.series.get(seriesKey(record2)) ?? [];
    await this.#obtain(older, listOf, 2);
    const find = (id = "") => this.history.commits.get(id) ?? upstream.get(id);
    const parentsOf = (one) => [...commitsIn(one.record), ...listOf(one)].flatMap((id) => find(id)?.parents ?? []);
    await this.#obtain(all, (one) => parentsOf(one).filter((id) => !find(id)), 1);
    const idsOf = await this.#messageIds(older.flatMap(listOf));
    const patch = (id, messageIds) => {
      const commit = find(id);
      const parent = find(commit?.parents[0]);
      return commit && parent && { commit, parent, messageIds: unique(messageIds) };
    };
    const found = /* @__PURE__ */ new Map();
    for (const one of all) {
      const versions = outline(one.record).map(({ mails, ...version }, index, { length }) => {
        const byCommit = indexBy(mails, ({ commit }) => commit ? [commit] : []);
        const span = index === length - 1 && !mails.length ? listOf(one) : [];
        const listed = span.filter((id) => (find(id)?.parents.length ?? 1) < 2);
        const alone = listed.length === 1 ? version.messageIds.filter(Boolean) : [];
        const isOwn = (id) => Number(version.times.includes(stampOf(id) ?? 0));
        const ownLast = (ids) => ids.sort((a, b) => isOwn(a) - isOwn(b));
        const patches = [
          ...[...byCommit].map(
            ([id, sent]) => patch(
              id,
              sent.map((mail) => mail.messageId)
            )
          ),
          ...listed.map(
            (id) => patch(
              id,
              ownLast([...alone.filter((mail) => !idsOf(id).includes(mail)), ...idsOf(id)])
            )
          )
        ];
        const here = patches.filter((each) => each !== void 0);
        const tip = ownLast(idsOf(listed.at(-1) ?? "")).at(-1);
        const times = unique([...version.times, stampOf(tip ?? "") ?? []].flat());
        return { ...version, times, patches: here.length === patches.length ? here : [] };
      });
      if (versions.at(-1)?.patches.length) found.set(one, versions);
    }
    return found;
  }
  async #messageIds(commits) {
    const { state } = this.context;
    const noted = new Map(
      await Promise.all(commits.map(async (id) => [id, await state.get(commitSlot(id))]))
    );
    const { activeMessageIDs = {} } = await state.get(rootSlot) ?? {};
    const active = indexBy(Object.keys(activeMessageIDs), (id) => [activeMessageIDs[id]]);
    return (commit) => {
      const ids = noted.get(commit) ?? [];
      return [...(active.get(commit) ?? []).filter((id) => !ids.includes(id)), ...ids];
    };
  }
  /**
   * Lists `baseCommit..headCommit`. The base may be later than the merge base, so the series also
   * ends where upstream's history begins. Where neither shows, GitHub knows.
   */
  async #delimit(all, upstream, since) {
    const { series } = this.memo;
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
    for (const depth of DEPTHS) await this.#obtain(pending(), walk, depth);
    for (const one of pending()) walk(one);
    for (const { pull, record: record2 } of pending()) {
      const { baseCommit = pull.base.branch, headCommit = "" } = record2;
      const span = await unless([404, 422], listSpan(pull.repo, baseCommit, headCommit));
      const ids = span?.map(({ id }) => id);
      if (ids?.at(-1) === headCommit) series.set(seriesKey(record2), ids);
    }
  }
  async #obtain(all, idsOf, depth) {
    for (const [repo, some] of indexBy(all, ({ pull }) => [pull.repo])) {
      await this.history.obtain(repo.remote, some.flatMap(idsOf), depth);
    }
  }
};

// src/track/survey.ts
function inputsOf({ record: record2, track }) {
  const { baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds } = record2;
  const sent = [baseCommit, headCommit, iteration, coverLetterMessageId, referencesMessageIds];
  return digest([sent, record2.sent?.length, track?.corrections]);
}
var surveyKey = (indexKey, tracked) => digest([FORMAT, indexKey, tracked.pull.url, inputsOf(tracked), tracked.track?.standing]);
async function recaller({ state }, { indexKey, tracking }) {
  const [root, followed] = await Promise.all([state.get(rootSlot), state.get(followedSlot)]);
  const nowhere = {
    version: 0,
    head: "",
    repository: tracking.repository,
    patches: [],
    branches: {}
  };
  return (tracked) => {
    const since = followed?.surveyed?.[surveyKey(indexKey, tracked)];
    if (since === void 0 || root?.openPRs?.[tracked.pull.url] === void 0) return void 0;
    return { standing: tracked.track?.standing ?? nowhere, amendments: [], since };
  };
}
function toFinding(matched, upstream, source) {
  const { sought, pairs } = matched;
  const standing = standingOf(sought, matched, upstream, source.tracking);
  const amendments = standing.patches.flatMap(({ commit: patch, twins: [twin] }) => {
    const key = twin && amendmentKey(sought, pairs, { patch, commits: twin.commits });
    return key ? { key, patch, commits: twin.commits } : [];
  });
  return { standing, amendments, since: sought.since };
}
async function search(context, source, memo, all) {
  const { workspace, report } = context;
  const findings = /* @__PURE__ */ new Map();
  const history = new History(await workspace.repository(`submitted ${source.indexKey}`));
  const submissions = new Submissions(context, history, memo);
  await submissions.fetch(all);
  const dated = all.flatMap((tracked) => {
    const since = submissions.since(tracked);
    const corrections = tracked.track?.corrections;
    const named = Object.values(corrections?.patches ?? {}).flatMap(({ time }) => time ?? []);
    if (since === void 0) return [];
    const known = { ...tracked.record.mergedIntoUpstream, ...tracked.track?.standing?.branches };
    const isPinned = named.length > 0 || source.tracking.closing.some((name) => name in known);
    return { ...tracked, tracked, corrections, isPinned, since: Math.min(since, ...named) };
  });
  if (!dated.length) return findings;
  const oldest = (some) => Math.min(...some.map(({ since }) => since));
  const upstream = await source.index(oldest(dated), oldest(dated.filter((one) => one.isPinned)));
  const { commits, horizon } = upstream;
  report.progress(indexed(source.tracking.repository, commits.size, horizon));
  const sought = [...await submissions.versions(dated, commits, horizon)].map(
    ([one, versions]) => {
      const since = one.isPinned ? one.since : Math.max(one.since, horizon);
      return { ...one, versions, since };
    }
  );
  const homes = new Map(
    sought.flatMap(
      ({ pull, versions }) => versions.flatMap(({ patches }) => patches.map((patch) => [patch, pull.repo.name]))
    )
  );
  const remotes = new Map(
    [
      ...context.served.map(({ name }) => name),
      source.tracking.repository,
      source.tracking.topics ?? []
    ].flat().map((name) => [name, remoteFor(context, name)])
  );
  const remoteOf = (change) => remotes.get(homes.get(change) ?? upstream.homeOf(change.commit.id)) ?? context.mirror.remote;
  const diffs = new Diffs(await workspace.repository("diffs"), remoteOf);
  const catalog = new Catalog(upstream);
  const toShow = [];
  for (const matched of await matchAll(sought, catalog, diffs, memo)) {
    const { tracked } = matched.sought;
    const finding = toFinding(matched, upstream, source);
    findings.set(tracked, finding);
    for (const amendment of untoldAmendments(tracked, finding)) {
      const patch = lastPatches(matched.sought).find(({ commit }) => commit.id === amendment.patch);
      const twins = amendment.commits.flatMap((id) => catalog.get(id) ?? []);
      if (patch) toShow.push({ amendment, patch, twins });
    }
  }
  await diffs.loadWhole(toShow.flatMap(({ patch, twins }) => [patch, ...twins]));
  for (const { amendment, patch, twins } of toShow) {
    const parts = await Promise.all(twins.map((twin) => diffs.rangeDiff(patch, twin)));
    amendment.rangeDiff = parts.filter(Boolean).join("\n\n");
  }
  return findings;
}
async function survey(context, source, memo, all) {
  const keyOf3 = (tracked) => digest([source.indexKey, inputsOf(tracked)]);
  const findings = /* @__PURE__ */ new Map();
  const recall = await recaller(context, source);
  for (const tracked of all) {
    const known = memo.findings.get(keyOf3(tracked)) ?? recall(tracked);
    if (known && !untoldAmendments(tracked, known).length) findings.set(tracked, known);
  }
  const rest = all.filter((tracked) => !findings.has(tracked));
  if (!rest.length) return findings;
  const found = await search(context, source, memo, rest);
  for (const tracked of rest) {
    const finding = found.get(tracked);
    if (!finding) {
      context.report.warn(vanished(nameOf(tracked.pull), tracked.record.headCommit ?? ""));
      continue;
    }
    findings.set(tracked, finding);
    memo.findings.set(keyOf3(tracked), finding);
  }
  return findings;
}
async function surveyReleases(source, memo, all) {
  const keyOf3 = ({ commits }) => digest([source.releasesKey, commits]);
  const rest = all.filter(
    (one) => memo.releases.get(keyOf3(one)) === void 0 && one.unreleasedIn !== source.releasesKey
  );
  if (rest.length) {
    const find = await source.releases(Math.min(...rest.map(({ since }) => since)));
    for (const one of rest) memo.releases.set(keyOf3(one), find(one.commits, one.since) ?? "");
  }
  return (accepted2) => memo.releases.get(keyOf3(accepted2));
}

// src/track/ledger.ts
var FOLLOWED = 500 * DAY;
var unlessDamaged = (work) => work.catch((error) => {
  if (error instanceof DamagedRecord) return void 0;
  throw error;
});
function changedTwins(url, before, after) {
  const [was, is] = [before?.standing?.patches ?? [], after?.standing?.patches ?? []];
  const known = new Map(was.map((patch) => [patch.messageId, twinOf(patch)]));
  return is.flatMap((patch) => {
    const { messageId: messageID, commit: originalCommit } = patch;
    if (!messageID || known.get(messageID) === twinOf(patch)) return [];
    const fresh = { messageID, pullRequestURL: url, originalCommit };
    const to = (mail = fresh) => ({ ...mail, commitInGitGit: twinOf(patch) });
    return { slot: mailSlot(messageID), to };
  });
}
async function storePlans(draft, all) {
  const urls = all.map(({ tracked }) => tracked.pull.url);
  await draft.prefetch([rootSlot, followedSlot, ...urls.map(pullSlot), ...urls.map(trackSlot)]);
  const root = await draft.get(rootSlot);
  const [openPRs, activeMessageIDs] = [{ ...root?.openPRs }, { ...root?.activeMessageIDs }];
  const current = [];
  const accepted2 = [];
  const mails = [];
  const surveyed = {};
  let isChanged = false;
  for (const observation of all) {
    const { tracked, indexKey, situation } = observation;
    const { url } = tracked.pull;
    const before = {
      record: await draft.get(pullSlot(url)) ?? {},
      track: await draft.get(trackSlot(url))
    };
    if (inputsOf(before) !== inputsOf(tracked)) continue;
    current.push(observation);
    const isListed = url in openPRs;
    const { record: record2, track } = plan(before, { ...situation, isListed });
    if (!isListed) {
      openPRs[url] = record2.coverLetterMessageId ?? "";
      for (const { messageId, commit } of situation.finding.standing.patches) {
        if (messageId) activeMessageIDs[messageId] = commit;
      }
    }
    surveyed[surveyKey(indexKey, { ...tracked, track })] = situation.finding.since;
    if (track?.accepted && !track.accepted.closed) accepted2.push(url);
    if (canonicalJson(before) === canonicalJson({ record: record2, track })) continue;
    isChanged = true;
    draft.set(pullSlot(url), record2);
    draft.set(trackSlot(url), track);
    mails.push(...changedTwins(url, before.track, track));
  }
  await Promise.all(mails.map(({ slot, to }) => unlessDamaged(draft.change(slot, to))));
  const isLonger = Object.keys(openPRs).length > Object.keys(root?.openPRs ?? {}).length;
  if (isLonger) {
    draft.set(rootSlot, {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs,
      activeMessageIDs
    });
  }
  if (isChanged || isLonger || accepted2.length) {
    await draft.change(followedSlot, (was) => ({
      pulls: unique([...was?.pulls ?? [], ...accepted2]),
      surveyed
    }));
  }
  return current;
}
function advance(track, { posted, shown, linked, closed, release, isOver }) {
  const { accepted: accepted2, news = [] } = track;
  const links = Object.entries({ ...track.linked, ...linked }).filter(([, twin]) => twin);
  return {
    ...track,
    news: isOver && !accepted2 ? [] : news.filter(({ key }) => !posted.includes(key)),
    shown: shown ?? track.shown,
    linked: links.length ? Object.fromEntries(links) : void 0,
    accepted: accepted2 && {
      ...accepted2,
      closed: accepted2.head === closed || accepted2.closed,
      release: release ?? accepted2.release
    }
  };
}
async function unlist(draft, urls) {
  const root = await draft.get(rootSlot);
  const open = Object.entries(root?.openPRs ?? {});
  if (!open.some(([url]) => urls.has(url))) return;
  const active = Object.entries(root?.activeMessageIDs ?? {});
  const mails = await Promise.all(active.map(([id]) => unlessDamaged(draft.get(mailSlot(id)))));
  const remaining = active.filter((_, index) => !urls.has(mails[index]?.pullRequestURL ?? ""));
  draft.set(rootSlot, {
    ...root,
    openPRs: Object.fromEntries(open.filter(([url]) => !urls.has(url))),
    activeMessageIDs: Object.fromEntries(remaining)
  });
}
async function storeProgress(draft, all, now) {
  await draft.prefetch([rootSlot, followedSlot, ...[...all.keys()].map(trackSlot)]);
  const ended = /* @__PURE__ */ new Set();
  for (const [url, progress] of all) {
    const before = await draft.get(trackSlot(url));
    const track = before?.standing ? advance(before, progress) : before;
    const { accepted: accepted2 } = track ?? {};
    if (canonicalJson([track]) !== canonicalJson([before])) {
      const { unreleasedIn } = progress;
      draft.set(trackSlot(url), { ...track, accepted: accepted2 && { ...accepted2, unreleasedIn } });
    }
    const waits = accepted2 && !accepted2.release && now - Date.parse(accepted2.at) < FOLLOWED;
    if (!accepted2 || progress.isDone && !waits) ended.add(url);
  }
  await unlist(draft, new Set([...all].flatMap(([url, { isOver }]) => isOver ? url : [])));
  await draft.change(
    followedSlot,
    (was) => was && { ...was, pulls: was.pulls.filter((url) => !ended.has(url)) }
  );
}

// src/track/roster.ts
async function readRoster(context) {
  const { state, served, report } = context;
  const [root, followed, listings] = await Promise.all([
    state.get(rootSlot),
    state.get(followedSlot),
    Promise.all(served.map(listOpenPulls))
  ]);
  const pulls = new Map(listings.flat().map((pull) => [pull.url, pull]));
  const listed = new Set(Object.keys(root?.openPRs ?? {}));
  const absent = unique([...listed, ...followed?.pulls ?? []]).flatMap((url) => {
    const place = !pulls.has(url) && locatePull(context, url);
    return place ? { url, place, isListed: listed.has(url) } : [];
  });
  await state.prefetch([
    ...[...pulls.keys()].map(pullSlot),
    ...[...pulls.keys(), ...absent.map(({ url }) => url)].map(trackSlot)
  ]);
  const isSound = async (url, name) => {
    try {
      await state.get(trackSlot(url));
      if (pulls.has(url)) await state.get(pullSlot(url));
      return true;
    } catch (error) {
      if (!(error instanceof DamagedRecord)) throw error;
      report.fail(error, name);
      return false;
    }
  };
  const closed = [];
  await forEach(
    context,
    absent,
    ({ place }) => nameOf(place),
    async (one) => {
      const pull = one.isListed ? await getPull(one.place) : void 0;
      if (pull?.open) pulls.set(pull.url, pull);
      else if (await isSound(one.url, nameOf(one.place))) closed.push(one);
    }
  );
  const open = [];
  for (const [url, pull] of pulls) {
    const record2 = await isSound(url, nameOf(pull)) ? await state.get(pullSlot(url)) : void 0;
    if (record2?.headCommit) open.push({ pull, record: record2, track: await state.get(trackSlot(url)) });
  }
  return { open, closed };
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

// src/track/upstream/source.ts
var AMLOG = "refs/notes/amlog";
var PICKED_NOTES = 3e3;
function below(refs, prefix, wanted) {
  const names = [...refs.keys()].filter((ref) => ref.startsWith(prefix) && !ref.endsWith("^{}"));
  const tip = (ref) => refs.get(`${ref}^{}`) ?? refs.get(ref) ?? "";
  const all = names.map((ref) => [ref.slice(prefix.length), tip(ref)]);
  return new Map(all.filter(([name]) => wanted(name)));
}
var Source = class _Source {
  constructor(context, tracking, refs, topicRefs) {
    this.context = context;
    this.tracking = tracking;
    const tracked = /* @__PURE__ */ new Set([...trackedBranches(context.config), ...tracking.branches]);
    this.#isTracked = (name) => tracked.has(name);
    this.#remote = remoteFor(context, tracking.repository);
    this.tips = below(refs, "refs/heads/", (name) => tracking.branches.includes(name));
    this.#topics = below(topicRefs ?? /* @__PURE__ */ new Map(), "refs/heads/", (name) => !tracked.has(name));
    this.#releases = below(refs, "refs/tags/", isRelease);
    this.#amlog = (tracking.topics ? topicRefs : refs)?.get(AMLOG);
    this.isComplete = !tracking.topics || !!topicRefs;
    this.indexKey = digest([
      tracking,
      [...tracked],
      [...this.tips],
      [...this.#topics],
      this.#amlog
    ]);
    this.releasesKey = digest([...this.#releases]);
  }
  context;
  tracking;
  /** The tracked branches that exist. */
  tips;
  /** False if the repository of topics could not be read, so that matches may be missing. */
  isComplete;
  /** Changes with whatever `index` reads. */
  indexKey;
  releasesKey;
  #topics;
  #releases;
  #amlog;
  #remote;
  #isTracked;
  #history;
  static async open(context, tracking) {
    const { repository, topics, branches } = tracking;
    const git = await context.workspace.repository("refs");
    const list = (name, kinds) => listRefs(git, remoteFor(context, name), kinds).catch((error) => {
      if (error instanceof GitError) return error;
      throw error;
    });
    const [refs, topicRefs] = await Promise.all([
      list(repository, topics ? ["heads", "tags"] : []),
      topics ? list(topics, []) : void 0
    ]);
    if (refs instanceof GitError) throw new Fault(unreadable(repository, refs.message));
    const failed = topicRefs instanceof GitError;
    if (failed) context.report.warn(topicsUnreadable(topics ?? "", topicRefs.message));
    else if (topicRefs?.size === 0) context.report.warn(empty(topics ?? ""));
    const source = new _Source(context, tracking, refs, failed ? void 0 : topicRefs);
    for (const name of branches.filter((branch) => !source.tips.has(branch))) {
      context.report.warn(noSuchBranch(repository, name));
    }
    return source;
  }
  /** Goes back to `needed` at any cost, and to `wanted` if it can. */
  async index(wanted, needed) {
    const { repository, topics = repository, branches: names } = this.tracking;
    const topicsRemote = remoteFor(this.context, topics);
    const history = await this.#open();
    const { commits } = history;
    const tips = [...this.tips.values()];
    const horizon = await history.approach(this.#remote, tips, wanted);
    const since = Math.min(horizon, needed);
    await history.extendBranches(this.#remote, tips, since);
    await history.extend(topicsRemote, [...this.#topics.values()], since);
    const branches = names.flatMap((name) => {
      const tip = this.tips.get(name);
      return tip ? new Branch(name, commits, tip) : [];
    });
    const roots = [...branches.flatMap(({ mainline }) => [...mainline]), ...this.#topics.values()];
    const applied = [...ancestors(commits, roots, since)].flatMap((id) => commits.get(id) ?? []).filter(({ parents, committer }) => parents.length === 1 && committer.time >= since);
    return {
      commits,
      horizon,
      branches,
      applied,
      notes: await this.#readNotes(topicsRemote, applied),
      topics: nameTopics(commits, branches, this.#topics, this.#isTracked),
      homeOf: (id) => branches.some((branch) => branch.reaches(id)) ? repository : topics
    };
  }
  /** A release may be made on a branch that is not tracked, so each tag is followed by itself. */
  async releases(since) {
    const history = await this.#open();
    await history.obtain(this.#remote, [...this.#releases.values()], 1);
    const isRecent = (id) => (history.commits.get(id)?.committer.time ?? -Infinity) >= since;
    const recent = new Map([...this.#releases].filter(([, id]) => isRecent(id)));
    await history.extendBranches(this.#remote, [...recent.values()], since);
    return releaseFinder(history.commits, recent);
  }
  async #open() {
    const name = `upstream ${digest(this.tracking)}`;
    return this.#history ??= new History(await this.context.workspace.repository(name));
  }
  async #readNotes(remote, commits) {
    if (!this.#amlog || !commits.length) return /* @__PURE__ */ new Map();
    const git = await this.context.workspace.repository(`amlog ${digest(this.tracking)}`);
    const filter = commits.length > PICKED_NOTES ? "blob:limit=1m" : "tree:0";
    await fetch(git, remote, { wants: [this.#amlog], depth: 1, filter });
    const notes = new Notes(git, remote, AMLOG);
    const ids = commits.map(({ id }) => id);
    return notes.read(await notes.revision(this.#amlog), ids);
  }
};

// src/track/job.ts
function sourcesOf(context) {
  const opened = /* @__PURE__ */ new Map();
  return async (items, trackingOf, work) => {
    const groups = [...indexBy(items, (item) => [trackingOf(item) ?? []].flat())];
    await forEach(
      context,
      groups,
      ([{ repository }]) => repository,
      async ([tracking, some]) => {
        const key = digest(tracking);
        if (!opened.has(key))
          opened.set(key, void 0).set(key, await Source.open(context, tracking));
        const source = opened.get(key);
        if (source) await work(source, some);
      }
    );
  };
}
async function observe(context, memo, bySource, open) {
  const { config, settings, report } = context;
  const trackings = await allTrackings(context);
  const routed = /* @__PURE__ */ new Map();
  await forEach(
    context,
    open,
    ({ pull }) => nameOf(pull),
    async (tracked) => {
      routed.set(tracked, trackings[await trackingIndexOf(context, memo, tracked.pull)]);
    }
  );
  const observations = [];
  await bySource(
    open,
    (tracked) => routed.get(tracked),
    async (source, some) => {
      if (!source.tips.size) return;
      const common = {
        tracking: source.tracking,
        certain: source.isComplete ? [...source.tips.keys()] : [],
        now: Date.now(),
        dropNoticeHours: config.upstream["drop-notice-hours"],
        serverUrl: settings.serverUrl
      };
      for (const [tracked, finding] of await survey(context, source, memo, some)) {
        report.count("tracked");
        if (isFound(finding.standing)) report.count("found");
        if (!source.isComplete && tracked.track?.standing) continue;
        const { indexKey } = source;
        observations.push({ tracked, indexKey, situation: { ...common, finding } });
      }
    }
  );
  return observations;
}
var noProgress = (isOver) => ({
  posted: [],
  linked: {},
  isOver,
  isDone: false
});
async function tasksOf({ state, report }, planned, closed) {
  const urls = [...planned.map(({ tracked }) => tracked.pull), ...closed].map(({ url }) => url);
  await state.prefetch(urls.map(trackSlot));
  const tasks = [];
  for (const { tracked, situation } of planned) {
    const { pull } = tracked;
    const track = await state.get(trackSlot(pull.url)) ?? {};
    if (pull.locked) {
      if (track.standing) report.warn(locked(nameOf(pull)));
      continue;
    }
    tasks.push({
      url: pull.url,
      place: pull,
      pull,
      track,
      certain: situation.certain,
      progress: noProgress(false)
    });
  }
  for (const { url, place } of closed) {
    const track = await state.get(trackSlot(url));
    tasks.push({
      url,
      place,
      track: track?.accepted ? track : {},
      certain: [],
      progress: noProgress(true)
    });
  }
  return tasks;
}
async function findReleases(context, memo, bySource, tasks) {
  const trackings = await allTrackings(context);
  const waiting = tasks.flatMap((task) => {
    const { accepted: accepted2, standing } = task.track;
    const tracking = trackings.find(({ repository }) => repository === standing?.repository);
    return accepted2 && !accepted2.release ? { task, accepted: accepted2, tracking } : [];
  });
  await bySource(
    waiting,
    ({ tracking }) => tracking,
    async (source, some) => {
      const releaseOf = await surveyReleases(
        source,
        memo,
        some.map(({ accepted: accepted2 }) => accepted2)
      );
      for (const { task, accepted: accepted2 } of some) {
        const release = releaseOf(accepted2);
        if (release) task.release = release;
        else task.progress.unreleasedIn = source.releasesKey;
      }
    }
  );
}
async function run(context) {
  const { state } = context;
  const cache = new CachedText(context, "upstream");
  const [{ open, closed }, cached] = await Promise.all([readRoster(context), cache.restore()]);
  if (!open.length && !closed.length) return;
  const memo = new Memo(cached);
  const bySource = sourcesOf(context);
  const observations = await observe(context, memo, bySource, open);
  const planned = await state.update(
    "note where the series stand",
    (draft) => storePlans(draft, observations)
  );
  const tasks = await tasksOf(context, planned, closed);
  await findReleases(context, memo, bySource, tasks);
  await cache.save(memo.serialize());
  const name = ({ place }) => nameOf(place);
  let pending = tasks;
  for (const step of STEPS) {
    const failed = new Set(await forEach(context, pending, name, (task) => step(context, task)));
    pending = pending.filter((task) => !failed.has(task));
  }
  const progress = new Map(tasks.map((task) => [task.url, task.progress]));
  await state.update(
    "note what the pull requests show",
    (draft) => storeProgress(draft, progress, Date.now())
  );
}
var job = {
  name: "update-prs",
  outputs: { tracked: 0, found: 0, closed: 0, released: 0 },
  priority: () => "background",
  run
};

export {
  job
};
