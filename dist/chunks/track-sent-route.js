import {
  digest
} from "./state-digest.js";
import {
  indexBy,
  unique
} from "./track-upstream-config.js";
import {
  listCommitsInRange
} from "./series-range.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./git-commits.js";
import {
  processEach
} from "./run-job.js";
import {
  destinationOf
} from "./config-routes.js";
import {
  formatPullRef,
  lastSent
} from "./run-context.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  fetch,
  fetchMissing,
  isMissingRef
} from "./git-transfer.js";
import {
  importData
} from "./git-objects.js";
import {
  GitOutputTooLargeError,
  GitTimeoutError,
  asLines
} from "./git-git.js";
import {
  oneLine
} from "./util-text.js";
import {
  DAY,
  SECOND
} from "./util-time.js";

// src/track/patchwork/index.ts
async function showPatchwork(context, open) {
  if (!context.config.patchwork) return;
  const { updateFromPatchwork } = await import("./track-patchwork-step.lazy.js");
  await updateFromPatchwork(context, open);
}
async function patchworkSection(context, url) {
  if (!context.config.patchwork) return void 0;
  const { storedSection } = await import("./track-patchwork-step.lazy.js");
  return storedSection(context, url);
}

// src/track/match/text.ts
import { unescape } from "node:querystring";
var wordsOf = (text) => text.match(/[\p{L}\p{N}_]+/gu) ?? [];
function multisetOf(items) {
  const multiset = /* @__PURE__ */ new Map();
  for (const item of items) multiset.set(item, (multiset.get(item) ?? 0) + 1);
  return multiset;
}
function sizeOf(multiset) {
  let size = 0;
  for (const count of multiset.values()) size += count;
  return size;
}
function intersectionSize(a, b) {
  let shared = 0;
  for (const [item, count] of a) shared += Math.min(count, b.get(item) ?? 0);
  return shared;
}
var diceCoefficient = (a, b) => 2 * intersectionSize(a, b) / (sizeOf(a) + sizeOf(b) || 1);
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
  const paragraphs = lines.join("\n").trim().split(/\n{2,}/);
  const last = () => paragraphs.length > 1 ? paragraphs.at(-1)?.split("\n") : void 0;
  const trailers = [];
  if (last()?.every((line) => TRAILER.test(line))) trailers.push(paragraphs.pop());
  while (last()?.some((line) => KNOWN_TRAILER.test(line))) trailers.push(paragraphs.pop());
  return { text: paragraphs.join("\n\n"), trailers: trailers.reverse().join("\n") };
}
var withoutTrailers = (commit) => splitTrailers(commit).text;
var normalizedMessage = (commit) => oneLine(withoutTrailers(commit));
var MAX_MEMOIZED = 2e3;
function memoize(compute) {
  const known = /* @__PURE__ */ new Map();
  return (commit) => {
    const value = known.get(commit) ?? compute(commit);
    if (known.size >= MAX_MEMOIZED) known.clear();
    known.set(commit, value);
    return value;
  };
}
var subjectWords = memoize((commit) => multisetOf(subjectKey(commit).split(" ")));
var messageWords = memoize(
  (commit) => multisetOf(new Set(wordsOf(withoutTrailers(commit).toLowerCase())))
);
var subjectSimilarity = (a, b) => diceCoefficient(subjectWords(a), subjectWords(b));
var messageSimilarity = (a, b) => diceCoefficient(messageWords(a), messageWords(b));
var textSimilarity = (a, b) => Math.max(subjectSimilarity(a, b), messageSimilarity(a, b));
var authorOf = memoize(({ author }) => authorKeys(author));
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
  return parts.map((part) => unescape(part)).filter((part) => part.includes("@"));
}
var ORIGINAL = /^\((?:cherry[ -]picked|backported) from commit ([\da-f]{7,40})\b|^commit ([\da-f]{7,40}) upstream\b|^\[ ?upstream commit ([\da-f]{7,40})\b/gim;
var originalsOf = ({ message }) => [...message.matchAll(ORIGINAL)].map((groups) => groups.slice(1).join(""));
var signersOf = ({ message }) => [
  ...message.matchAll(
    /^(?:Signed-off|Co-authored|[\w-]{0,20}patch)-by:[^<\n]{0,200}<([^<>\s]+)>/gim
  )
].map(([, address = ""]) => address.toLowerCase());
var commitInMessageId = (messageId) => /^[\da-f]{40}(?=\.)/.exec(messageId)?.[0];
function timeInMessageId(messageId) {
  const seconds = /\.(\d{10})(?:\d{3})?\./.exec(messageId)?.[1];
  return seconds ? Number(seconds) : void 0;
}

// src/track/match/diffs.ts
var COMMITS_PER_DIFF = 500;
var FILES_PER_DIFF = 400;
var MAX_RANGE_DIFF_BYTES = 256 * 1024;
var keyOf = ({ before, after }) => `${before} ${after}`;
var DiffReader = class {
  constructor(git, remoteOf) {
    this.git = git;
    this.remoteOf = remoteOf;
  }
  git;
  remoteOf;
  /**
   * By commit ID: a local copy of the commit, and the files that it changes. This repository
   * fetches only trees and blobs, so the commits are recreated, without history and trailers.
   */
  #copies = /* @__PURE__ */ new Map();
  #hunks = /* @__PURE__ */ new Map();
  filesOf = ({ commit }) => this.#copies.get(commit.id)?.files ?? [];
  hunksOf = (file) => this.#hunks.get(keyOf(file)) ?? [];
  /** Fetches the trees of these commits and lists their changed files, for `filesOf`. */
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
    const files = /* @__PURE__ */ new Map();
    for (let start = 0; start < ids.length; start += COMMITS_PER_DIFF) {
      const some = await changedFiles(this.git, ids.slice(start, start + COMMITS_PER_DIFF));
      for (const [id, changed] of some) files.set(id, changed);
    }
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
  /** Fetches and diffs these files, for `hunksOf`. Each file's commit says where to fetch from. */
  async loadHunks(wanted) {
    await this.#fetchBlobs(wanted);
    const files = new Map(wanted.flatMap(([, some]) => some.map((file) => [keyOf(file), file])));
    const fresh = [...files.values()].filter((file) => !this.#hunks.has(keyOf(file)));
    for (let start = 0; start < fresh.length; start += FILES_PER_DIFF) {
      await this.#diff(fresh.slice(start, start + FILES_PER_DIFF));
    }
  }
  /** Fetches and diffs every file that these commits change, for `filesOf` and `hunksOf`. */
  async loadAllHunks(changes) {
    await this.loadFiles(changes);
    await this.loadHunks(unique(changes).map((change) => [change, this.filesOf(change)]));
  }
  /** Fetches every file that these commits change, for `rangeDiff`. */
  async loadAllBlobs(changes) {
    await this.loadFiles(changes);
    await this.#fetchBlobs(changes.map((change) => [change, this.filesOf(change)]));
  }
  /** Returns the body of `git range-diff` for two commits, or "" if it is too long or too slow. */
  async rangeDiff(sent, upstream) {
    const ids = [sent, upstream].map(({ commit }) => this.#copies.get(commit.id)?.id ?? "");
    const args = ["range-diff", "--no-color", "--creation-factor=10000"];
    const limits = { maxBytes: MAX_RANGE_DIFF_BYTES, timeLimit: 20 * SECOND };
    try {
      const lines = await this.git.lines([...args, ...ids.map((id) => `${id}^..${id}`)], limits);
      return lines.flatMap((line) => line.startsWith("    ") ? line.slice(4) : []).join("\n");
    } catch (error) {
      if (error instanceof GitOutputTooLargeError || error instanceof GitTimeoutError) return "";
      throw error;
    }
  }
  /** Lists the files in which a branch's tip differs from a commit that `loadFiles` has loaded. */
  async compareWithTip({ commit }, tip) {
    await this.#fetch([[{ commit: tip, parent: tip }, [tip.tree]]]);
    const args = [
      "commit-tree",
      "-m",
      "tip",
      "-p",
      this.#copies.get(commit.id)?.id ?? "",
      tip.tree
    ];
    const id = await this.git.text(args, { config: { "user.name": "copy", "user.email": "copy" } });
    return (await changedFiles(this.git, [id])).get(id) ?? [];
  }
  /**
   * Whether a branch's tip has what `change` does to these paths, in the same context. The blobs of
   * `change` must have been fetched.
   */
  async isAppliedAt(change, tip, paths) {
    const differing = (await this.compareWithTip(change, tip)).filter(
      ({ path }) => paths.has(path)
    );
    await this.#fetch([
      [{ commit: tip, parent: tip }, differing.flatMap(({ after }) => after ?? [])]
    ]);
    const trees = [change.parent.tree, change.commit.tree];
    const input = await this.git.bytes([
      "diff-tree",
      "--patch",
      "--binary",
      ...trees,
      "--",
      ...paths
    ]);
    await this.git.bytes(["read-tree", tip.tree]);
    const args = ["apply", "--cached", "--check", "--reverse", "--whitespace=nowarn"];
    const { code, stderr } = await this.git.attempt(args, { input });
    return code === 0 && !stderr;
  }
  /** Writes a blob that holds a submodule's commit ID, so that it can be diffed like a file. */
  async #submodule(tree, path) {
    const input = await this.git.text(["ls-tree", "--object-only", tree, "--", path]);
    return input ? this.git.text(["hash-object", "-w", "--stdin"], { input }) : void 0;
  }
  #fetchBlobs(wanted) {
    return this.#fetch(wanted.map(([change, files]) => [change, blobsOf(/* @__PURE__ */ new Map([["", files]]))]));
  }
  /** Fetches the missing objects of each commit, with one fetch for each remote. */
  async #fetch(wanted) {
    for (const some of indexBy(wanted, ([change]) => [this.remoteOf(change).url]).values()) {
      const ids = some.flatMap(([, objects]) => objects);
      if (some[0]) await fetchMissing(this.git, this.remoteOf(some[0][0]), ids);
    }
  }
  /**
   * Computes the hunks of many files with one `git diff-tree`. The old blobs go into one tree and
   * the new blobs into another, each named by its index in `files`.
   */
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

// src/track/upstream/history.ts
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";

// src/track/upstream/graph.ts
function ancestors(commits, tips, since = 0) {
  const reached = new Set(tips);
  for (const id of reached) {
    const commit = commits.get(id);
    if (commit && commit.committer.time >= since)
      for (const parent of commit.parents) reached.add(parent);
  }
  return reached;
}
function ancestorTest(commits, tip, since) {
  let reached;
  return ({ id }) => (reached ??= ancestors(commits, [tip], since)).has(id);
}
function* firstParents(commits, tip) {
  for (let at = commits.get(tip); at; at = commits.get(at.parents[0] ?? "")) yield at;
}
function topologicalOrder(commits, tip) {
  const order = [];
  const opened = /* @__PURE__ */ new Set();
  const stack = [tip];
  for (let top = stack.pop(); top; top = stack.pop()) {
    if (typeof top !== "string") order.push(top);
    else if (!opened.has(top)) {
      opened.add(top);
      const commit = commits.get(top);
      if (commit) stack.push(commit, ...commit.parents.toReversed());
    }
  }
  return order;
}
var Branch = class {
  constructor(name, commits, tip) {
    this.name = name;
    this.tip = commits.get(tip);
    this.mainline = new Set([...firstParents(commits, tip)].map(({ id }) => id));
    const newestFirst = topologicalOrder(commits, tip).reverse();
    let merge = tip;
    newestFirst.forEach(({ id }, position) => {
      if (this.mainline.has(id)) merge = id;
      this.#entries.set(id, { merge, position });
    });
    this.#markReverted(commits, newestFirst);
  }
  name;
  tip;
  /** The IDs of the branch's first-parent history. */
  mainline;
  /** For each commit: the mainline commit that brought it in, and its position (0 is the tip). */
  #entries = /* @__PURE__ */ new Map();
  #reverted = /* @__PURE__ */ new Set();
  /**
   * Finds the reverted commits. It goes from newest to oldest, so that a revert that was itself
   * reverted has no effect. Reverting a merge reverts all commits that it brought in, unless the
   * same tip was merged again later.
   */
  #markReverted(commits, newestFirst) {
    const targetsOf = revertFinder(newestFirst);
    const mergedLater = /* @__PURE__ */ new Map();
    for (const [position, commit] of newestFirst.entries()) {
      if (this.#reverted.has(commit.id)) continue;
      const [, side] = commit.parents;
      if (side && this.mainline.has(commit.id)) mergedLater.set(side, commit.id);
      const isOlder = ({ id }) => (this.#entries.get(id)?.position ?? 0) > position;
      for (const { id, parents } of targetsOf(commit, isOlder)) {
        this.#reverted.add(id);
        if (parents.length < 2) continue;
        const before = ancestors(commits, parents.slice(0, 1));
        const laterMerge = this.#entries.get(mergedLater.get(parents[1]) ?? "");
        for (const one of ancestors(commits, parents.slice(1))) {
          if (before.has(one)) continue;
          if (laterMerge) this.#entries.set(one, laterMerge);
          else this.#reverted.add(one);
        }
      }
    }
  }
  /** Whether the commit is in the branch's history, even if it was reverted. */
  reaches(id) {
    return this.#entries.has(id);
  }
  /** Whether the commit is in the branch's history and has not been reverted. */
  contains(id) {
    return this.reaches(id) && !this.#reverted.has(id);
  }
  /** Returns the mainline commit that brought in the newest of these commits. */
  mergeOf(ids) {
    const entries = ids.flatMap((id) => this.#entries.get(id) ?? []);
    return entries.sort((a, b) => a.position - b.position)[0]?.merge;
  }
};
function revertFinder(newestFirst) {
  const byStart = indexBy(newestFirst, ({ id }) => [id.slice(0, 7)]);
  const bySubject = indexBy(newestFirst, ({ subject }) => [subject]);
  return ({ message, subject }, isOlder) => {
    const named = [...message.matchAll(/^This reverts commit\s([\da-f]{7,40})\b/gm)];
    if (named.length) {
      return named.flatMap(
        ([, start = ""]) => (byStart.get(start.slice(0, 7)) ?? []).filter(({ id }) => id.startsWith(start))
      );
    }
    const quoted = /^Revert "(.+)"$/.exec(subject)?.[1];
    const target = quoted && bySubject.get(quoted)?.find(isOlder);
    return target ? [target] : [];
  };
}

// src/track/upstream/history.ts
var MARGIN = 30 * DAY / SECOND;
var FIRST_DEPTH = 16;
var COMMITS_PER_READ = 5e3;
var OLD_IN_A_ROW = 5;
var HISTORY_LIMIT = { step: 730 * DAY / SECOND, commits: 5e4 };
var UpstreamHistory = class {
  constructor(git) {
    this.git = git;
  }
  git;
  commits = /* @__PURE__ */ new Map();
  /** The commits that a remote lacks because it is shallow itself, each as remote URL plus ID. */
  #unavailable = /* @__PURE__ */ new Set();
  /**
   * Fetches the commits that are still missing, each with `depth` commits of history. Commits that
   * the remote no longer has are skipped. One of those fails the whole fetch, so the fetch is
   * repeated without the IDs that the error names, or in two halves if it names none.
   */
  async fetchCommits(remote, ids, depth) {
    const wants = unique(ids).filter((id) => !this.commits.has(id));
    try {
      await this.#fetch(remote, { wants, depth });
    } catch (error) {
      if (!isMissingRef(error)) throw error;
      if (wants.length === 1) return;
      const rest = wants.filter((id) => !error.detail.includes(id));
      const cut = rest.length < wants.length ? rest.length : wants.length >> 1;
      await this.fetchCommits(remote, rest.slice(0, cut), depth);
      await this.fetchCommits(remote, rest.slice(cut), depth);
    }
  }
  /**
   * Fetches every ancestor of `tips` that was committed at `since` or later, and its parents.
   *
   * `--shallow-since` alone is not enough. It fails if no tip is that recent, it sends the whole
   * history of an older tip, and at the merge of an old topic it also cuts off the recent parent.
   * So it is used only for recent tips, and the remaining gaps are fetched with a growing depth.
   */
  async fetchSince(remote, tips, since) {
    let limit = { since: Math.max(Math.floor(since - MARGIN), 1e8) };
    for (let depth = FIRST_DEPTH; ; depth *= 2) {
      const gaps = this.#gaps(tips, since).filter((id) => !this.#unavailable.has(remote.url + id));
      if (!gaps.length) return;
      await this.#fetch(remote, { wants: tips.filter((id) => !this.commits.has(id)), depth: 1 });
      await this.fetchCommits(remote, gaps, 1);
      for (const id of gaps) if (!this.commits.has(id)) this.#unavailable.add(remote.url + id);
      const recent = gaps.filter((id) => (this.commits.get(id)?.committer.time ?? 0) >= since);
      const wants = recent.map((id) => `${id}:refs/tips/${id}`);
      await this.#fetch(remote, { wants, negotiate: true, ...limit });
      limit = { depth };
    }
  }
  /**
   * Like `fetchSince`, but does not stop at a single commit with a wrong, old date. It follows the
   * first parents of each tip until `OLD_IN_A_ROW` commits in a row are older than `since`.
   */
  async fetchBranchesSince(remote, tips, since) {
    const lines = () => tips.map((tip) => [...firstParents(this.commits, tip)]);
    let size = -1;
    for (let depth = OLD_IN_A_ROW; size < this.commits.size; depth *= 2) {
      size = this.commits.size;
      await this.fetchSince(
        remote,
        [...tips, ...lines().flatMap((line) => line.map(({ id }) => id))],
        since
      );
      const unsure = lines().filter(
        (line) => line.length < OLD_IN_A_ROW || line.slice(-OLD_IN_A_ROW).some(({ committer }) => committer.time >= since)
      );
      await this.fetchCommits(
        remote,
        unsure.flatMap((line) => line.at(-1)?.parents[0] ?? []),
        depth
      );
    }
  }
  /**
   * Fetches the branches back to `since`, but stops early once there are `enough` commits. Returns
   * the time back to which the history is complete.
   */
  async fetchSinceWithinLimit(remote, tips, since, enough = HISTORY_LIMIT.commits) {
    for (let time = Date.now() / SECOND - HISTORY_LIMIT.step; ; time -= HISTORY_LIMIT.step) {
      const reached = Math.max(Math.floor(time), since);
      await this.fetchBranchesSince(remote, tips, reached);
      if (reached === since || this.commits.size >= enough) return reached;
    }
  }
  /** Lists the missing commits that are tips or parents of commits made at `since` or later. */
  #gaps(tips, since) {
    const reached = new Set(tips);
    const gaps = [];
    for (const id of reached) {
      const commit = this.commits.get(id);
      if (!commit) gaps.push(id);
      else if (commit.committer.time >= since)
        for (const parent of commit.parents) reached.add(parent);
    }
    return gaps;
  }
  /** Runs one fetch and adds the new commits to `commits`. The messages of merges are dropped. */
  async #fetch(remote, options) {
    if (!options.wants.length) return;
    const { git, commits } = this;
    await fetch(git, remote, { ...options, filter: "tree:0" });
    const list = ["cat-file", "--batch-all-objects", "--unordered", "--buffer", "--batch-check"];
    const fresh = (await git.lines(list)).filter((line) => line.startsWith("commit", 41)).map((line) => line.slice(0, 40)).filter((id) => !commits.has(id));
    for (let start = 0; start < fresh.length; start += COMMITS_PER_READ) {
      for (const commit of await readCommits(git, fresh.slice(start, start + COMMITS_PER_READ))) {
        commits.set(commit.id, commit.parents.length > 1 ? { ...commit, message: "" } : commit);
      }
    }
    const shallow = [...commits.values()].filter(
      ({ parents }) => !parents.every((p) => commits.has(p))
    );
    const path = join(git.dir, "shallow");
    if (shallow.length) await writeFile(path, asLines(shallow.map(({ id }) => id)));
    else await rm(path, { force: true });
  }
};

// src/track/sent-route.ts
var sentBaseOf = ({ pull, record }) => record.baseLabel?.split(":").at(-1) ?? pull.base.branch;
async function listSentCommits({ pull, record }) {
  const sent = lastSent(record);
  if (sent) return sent.mails.flatMap(({ commit }) => commit ?? []);
  const { baseCommit = pull.base.branch, headCommit = "" } = record;
  const commits = await ignoreStatus(
    [404, 422],
    listCommitsInRange(pull.repo, baseCommit, headCommit)
  );
  return commits?.map(({ id }) => id) ?? [];
}
async function listSentPaths(context, all) {
  const { workspace } = context;
  const listed = [];
  await processEach(
    context,
    all,
    ({ pull }) => formatPullRef(pull),
    async (series) => {
      listed.push({ series, ids: await listSentCommits(series) });
    }
  );
  const paths = /* @__PURE__ */ new Map();
  const byRepo = [...indexBy(listed, ({ series }) => [series.pull.repo])];
  await processEach(
    context,
    byRepo,
    ([{ name }]) => name,
    async ([{ name, remote }, some]) => {
      const history = new UpstreamHistory(await workspace.repository(`sent commits ${name}`));
      const diffs = new DiffReader(await workspace.repository(`sent trees ${name}`), () => remote);
      await history.fetchCommits(
        remote,
        some.flatMap(({ ids }) => ids),
        2
      );
      const changeOf = (id) => {
        const commit = history.commits.get(id);
        const parent = commit?.parents.length === 1 && history.commits.get(commit.parents[0] ?? "");
        return commit && parent ? { commit, parent } : [];
      };
      await diffs.loadFiles(some.flatMap(({ ids }) => ids.flatMap(changeOf)));
      for (const { series, ids } of some) {
        paths.set(
          series,
          ids.flatMap(changeOf).flatMap(diffs.filesOf).map(({ path }) => path)
        );
      }
    }
  );
  return paths;
}
var conditionsOf = ({ base, paths }) => digest([base?.toSorted() ?? [], paths?.toSorted() ?? []]);
async function findSentRoutes(context, cache, all) {
  const { config } = context;
  const routes = config.routes.filter((route) => route.upstream);
  const keyOf2 = (series) => digest([routes, sentBaseOf(series), series.record.baseCommit, series.record.headCommit]);
  const indexFor = (series, paths) => {
    const { upstream } = destinationOf(config, sentBaseOf(series), paths);
    return routes.findIndex((route) => route.upstream === upstream);
  };
  const knownIndexOf = (series) => {
    const stored = lastSent(series.record)?.upstreamRoute;
    if (stored && !stored.base && !stored.paths) return -1;
    const index = routes.findIndex(
      (route) => stored && conditionsOf(route) === conditionsOf(stored)
    );
    if (index >= 0) return index;
    return routes.some(({ paths }) => paths) ? cache.routes.get(keyOf2(series)) : indexFor(series, []);
  };
  const unknown = all.filter((series) => knownIndexOf(series) === void 0);
  for (const [series, paths] of await listSentPaths(context, unknown)) {
    cache.routes.set(keyOf2(series), indexFor(series, paths));
  }
  return new Map(
    all.flatMap((series) => {
      const index = knownIndexOf(series);
      return index === void 0 ? [] : [[series, routes[index]]];
    })
  );
}

export {
  showPatchwork,
  patchworkSection,
  wordsOf,
  multisetOf,
  sizeOf,
  intersectionSize,
  subjectKey,
  authorKeys,
  normalizedMessage,
  subjectSimilarity,
  messageSimilarity,
  textSimilarity,
  haveSameAuthor,
  messageIdsOf,
  linksIn,
  originalsOf,
  signersOf,
  commitInMessageId,
  timeInMessageId,
  DiffReader,
  ancestors,
  ancestorTest,
  firstParents,
  Branch,
  UpstreamHistory,
  sentBaseOf,
  listSentCommits,
  findSentRoutes
};
