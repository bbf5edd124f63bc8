import {
  summarizeMail
} from "./archive-summary.js";
import {
  HEAD_BYTES,
  readHeaders
} from "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import {
  readCommits
} from "./git-commits.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./mail-address.js";
import {
  parseTree,
  readObjects
} from "./git-objects.js";
import {
  asLines
} from "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import "./util-text.js";
import "./util-errors.js";
import {
  SECOND
} from "./util-time.js";

// src/archive/public-inbox/batch.ts
import { join } from "node:path";
var BATCH_BYTES = 4 * 2 ** 20;
var LOW_MEMORY_CONFIG = { "core.deltaBaseCacheLimit": "16m", "core.packedGitLimit": "64m" };
async function resolve(git, names) {
  if (!names.length) return [];
  const args = ["cat-file", "--batch-check=%(objectname)", "--buffer"];
  const lines = await git.lines(args, { input: asLines(names) });
  return lines.map((line) => line.includes(" ") ? void 0 : line);
}
var treeOf = ({ id }) => `${id}^{tree}`;
async function changesInV2(git, commits, sent) {
  const trees = await readObjects(git, commits.map(treeOf));
  const added = /* @__PURE__ */ new Map();
  const removed = /* @__PURE__ */ new Set();
  for (const commit of commits) {
    const files = parseTree(trees.get(treeOf(commit))?.data ?? Buffer.alloc(0));
    const blob = files.get("m")?.id;
    const removedBlob = files.get("d")?.id;
    if (removedBlob) {
      added.delete(removedBlob);
      removed.add(removedBlob);
    } else if (blob && sent.has(blob)) {
      added.set(blob, { commit, blob });
      removed.delete(blob);
    }
  }
  return { added: [...added.values()], removed: [...removed] };
}
async function isV1(git, commits) {
  const trees = await readObjects(git, commits.slice(-2).map(treeOf));
  const names = [...trees.values()].flatMap(({ data }) => [...parseTree(data).keys()]);
  return names.some((name) => /^[\da-f]{2}$/.test(name));
}
async function addedInV1(git, commits) {
  const byId = new Map(commits.map((commit2) => [commit2.id, commit2]));
  const walk = ["--objects", "--in-commit-order", "--no-walk=unsorted", "--missing=allow-any"];
  const input = asLines(byId.keys());
  const added = [];
  let commit;
  for (const line of await git.lines(["rev-list", ...walk, "--stdin"], {
    input,
    config: LOW_MEMORY_CONFIG
  })) {
    const [blob = "", path = ""] = line.split(" ");
    commit = byId.get(line) ?? commit;
    if (commit && /^[\da-f]{2}\/[\da-f]{38}$/.test(path)) added.push({ commit, blob, path });
  }
  const inNewestTree = added.map(({ path }) => `${commits.at(-1)?.id ?? ""}:${path}`);
  const kept = new Set(await resolve(git, inNewestTree));
  return added.filter(({ blob }) => kept.has(blob));
}
function readStart(git, blob) {
  const config = { ...LOW_MEMORY_CONFIG, "core.bigFileThreshold": "1m" };
  return git.bytes(["cat-file", "blob", blob], { config, maxBytes: HEAD_BYTES, truncate: true });
}
async function readMail(git, blob, size) {
  if (size > LIMITS.incomingMailBytes) return readStart(git, blob);
  return git.bytes(["cat-file", "blob", blob]);
}
function groupBySize(added, sizeOf) {
  const groups = [];
  let group;
  let bytes = 0;
  for (const mail of added) {
    if (!group || bytes + sizeOf(mail.blob) > BATCH_BYTES) {
      group = [];
      groups.push(group);
      bytes = 0;
    }
    group.push(mail);
    bytes += sizeOf(mail.blob);
  }
  return groups;
}
async function summarizeAll(git, added, sizes, epoch) {
  const sizeOf = (blob) => sizes.get(blob) ?? 0;
  const mails = [];
  const replies = /* @__PURE__ */ new Map();
  let replyBytes = 0;
  for (const group of groupBySize(added, sizeOf)) {
    const small = group.map(({ blob }) => blob).filter((blob) => sizeOf(blob) <= BATCH_BYTES);
    const objects = await readObjects(git, small);
    for (const { commit, blob } of group) {
      const whole = objects.get(blob)?.data;
      const summary = summarizeMail(readHeaders(whole ?? await readStart(git, blob)), blob);
      if (whole && summary.ancestors.length && replyBytes + whole.length <= BATCH_BYTES) {
        replies.set(blob, Buffer.from(whole));
        replyBytes += whole.length;
      }
      const locator = structuredClone({
        epoch,
        commit: commit.id,
        previous: commit.parents[0],
        blob
      });
      mails.push({
        ...summary,
        locator,
        time: commit.committer.time * SECOND
      });
    }
  }
  return { mails, replies };
}
async function fetchBatch(git, { number, server }, newest, known) {
  const pack = join(git.dir, "objects", "pack", "pack-batch.pack");
  await server.download(newest, known, pack);
  await git.bytes(["index-pack", "--threads=1", pack], { config: LOW_MEMORY_CONFIG });
  const listing = await git.lines(["cat-file", "--batch-check", "--batch-all-objects"]);
  const objects = listing.map((line) => line.split(" "));
  const sizes = new Map(objects.map(([id = "", , size]) => [id, Number(size)]));
  const ids = objects.flatMap(([id = "", type]) => type === "commit" ? id : []);
  const byId = new Map((await readCommits(git, ids)).map((commit2) => [commit2.id, commit2]));
  const commits = [];
  let parent = newest;
  let commit = byId.get(newest);
  while (commit) {
    commits.push(commit);
    parent = commit.parents[0];
    commit = parent ? byId.get(parent) : void 0;
  }
  commits.reverse();
  const { added, removed } = await isV1(git, commits) ? { added: await addedInV1(git, commits), removed: [] } : await changesInV2(git, commits, sizes);
  return { ...await summarizeAll(git, added, sizes, number), removed, parent };
}
export {
  fetchBatch,
  readMail
};
