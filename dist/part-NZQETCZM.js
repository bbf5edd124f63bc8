import {
  headerText,
  lineageOf,
  readHeaders
} from "./part-3V42XDTP.js";
import {
  readCommits
} from "./part-7JHTMNOF.js";
import {
  parseTree,
  readObjects
} from "./part-RKZJWGRK.js";
import {
  SECOND,
  asLines
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";

// src/archive/stretch.ts
import { join } from "node:path";
var BATCH_BYTES = 4 * 2 ** 20;
var HEAD_LINES = 1e3;
var FRUGAL = { "core.deltaBaseCacheLimit": "16m", "core.packedGitLimit": "64m" };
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
    const [blob, gone] = [files.get("m")?.id, files.get("d")?.id];
    if (gone) {
      added.delete(gone);
      removed.add(gone);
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
  for (const line of await git.lines(["rev-list", ...walk, "--stdin"], { input, config: FRUGAL })) {
    const [blob = "", path = ""] = line.split(" ");
    commit = byId.get(line) ?? commit;
    if (commit && /^[\da-f]{2}\/[\da-f]{38}$/.test(path)) added.push({ commit, blob, path });
  }
  const atTop = added.map(({ path }) => `${commits.at(-1)?.id ?? ""}:${path}`);
  const kept = new Set(await resolve(git, atTop));
  return added.filter(({ blob }) => kept.has(blob));
}
async function startOf(git, blob) {
  const args = ["grep", "-h", "--text", `--max-count=${HEAD_LINES}`, "-e", "", blob];
  return git.bytes(args, { maxBytes: LIMITS.incomingMailBytes }).catch(() => Buffer.alloc(0));
}
async function readMail(git, blob, size) {
  if (size > LIMITS.incomingMailBytes) return startOf(git, blob);
  return git.bytes(["cat-file", "blob", blob]);
}
async function describe(git, added, sizes, epoch) {
  const sizeOf = (blob) => sizes.get(blob) ?? 0;
  const batches = [];
  let room = 0;
  for (const one of added) {
    if ((room -= sizeOf(one.blob)) < 0) {
      batches.push([]);
      room = BATCH_BYTES - sizeOf(one.blob);
    }
    batches.at(-1)?.push(one);
  }
  const mails = [];
  for (const batch of batches) {
    const small = batch.map(({ blob }) => blob).filter((blob) => sizeOf(blob) <= BATCH_BYTES);
    const objects = await readObjects(git, small);
    for (const { commit, blob } of batch) {
      const headers = readHeaders(objects.get(blob)?.data ?? await startOf(git, blob));
      const lineage = lineageOf(headers);
      const mail = {
        ...lineage,
        messageId: lineage.messageId || `${blob}@no-message-id.invalid`,
        place: { epoch, commit: commit.id, previous: commit.parents[0], blob },
        time: commit.committer.time * SECOND,
        from: headerText(headers, "from").slice(-300),
        subject: headerText(headers, "subject").slice(0, 300)
      };
      mails.push(structuredClone(mail));
    }
  }
  return mails;
}
async function fetchStretch(git, { number, server }, top, known) {
  const pack = join(git.dir, "objects", "pack", "pack-stretch.pack");
  await server.download(top, known, pack);
  await git.bytes(["index-pack", "--threads=1", pack], { config: FRUGAL });
  const listing = await git.lines(["cat-file", "--batch-check", "--batch-all-objects"]);
  const objects = listing.map((line) => line.split(" "));
  const sizes = new Map(objects.map(([id = "", , size]) => [id, Number(size)]));
  const ids = objects.flatMap(([id = "", type]) => type === "commit" ? id : []);
  const byId = new Map((await readCommits(git, ids)).map((commit) => [commit.id, commit]));
  const commits = [];
  let below = top;
  for (let commit; commit = byId.get(below ?? ""); below = commit.parents[0])
    commits.push(commit);
  commits.reverse();
  const { added, removed } = await isV1(git, commits) ? { added: await addedInV1(git, commits), removed: [] } : await changesInV2(git, commits, sizes);
  return { mails: await describe(git, added, sizes, number), removed, below };
}
export {
  fetchStretch,
  readMail
};
