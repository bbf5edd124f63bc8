// Fetches a range of commits from one epoch, and finds the mails that they add or remove.
import { join } from "node:path";
import { type Commit, readCommits } from "../../git/commits.ts";
import { asLines, type Git } from "../../git/git.ts";
import { parseTree, readObjects } from "../../git/objects.ts";
import { HEAD_BYTES, readHeaders } from "../../mail/incoming/headers.ts";
import { LIMITS } from "../../util/limits.ts";
import { SECOND } from "../../util/time.ts";
import { summarizeMail } from "../summary.ts";
import type { SourceMail } from "../types.ts";
import type { Epoch } from "./epochs.ts";
import type { InboxLocator } from "./stored.ts";

/** Its `time` is that of the commit, which public-inbox takes from the mail's headers. */
export type InboxMail = Omit<SourceMail<InboxLocator>, "list">;

export interface MailBatch {
  /** The added mails, oldest first, without those that the same batch removes again. */
  mails: InboxMail[];
  /** The bytes of the small mails that answer another one, by blob, up to `BATCH_BYTES`. */
  replies: Map<string, Buffer>;
  /** The blobs of the mails that the batch removes from a v2 inbox. */
  removed: string[];
  /** The parent of the batch's oldest commit. Absent if that is the epoch's first commit. */
  parent?: string;
}

interface AddedBlob {
  commit: Commit;
  blob: string;
}

/** How many bytes of mail are held in memory at once. */
const BATCH_BYTES = 4 * 2 ** 20;
/** Git settings that limit the memory used to read a pack. */
const LOW_MEMORY_CONFIG = { "core.deltaBaseCacheLimit": "16m", "core.packedGitLimit": "64m" };

/** Resolves each name to an object ID, or to undefined if the repository lacks the object. */
async function resolve(git: Git, names: readonly string[]): Promise<(string | undefined)[]> {
  if (!names.length) return [];
  const args = ["cat-file", "--batch-check=%(objectname)", "--buffer"];
  const lines = await git.lines(args, { input: asLines(names) });
  return lines.map((line) => (line.includes(" ") ? undefined : line));
}

const treeOf = ({ id }: Commit) => `${id}^{tree}`;

/**
 * Finds the added and removed mails in a v2 inbox. There, each commit's tree has one file: `m` for
 * a new mail, or `d` for a removed one. `sent` has the objects that the server sent.
 */
async function changesInV2(git: Git, commits: readonly Commit[], sent: Map<string, number>) {
  const trees = await readObjects(git, commits.map(treeOf));
  const added = new Map<string, AddedBlob>();
  const removed = new Set<string>();
  for (const commit of commits) {
    // If the server left out a tree or blob, an earlier run has already read that mail.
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

/** Whether the inbox has format v1, whose trees have folders named with two hex digits. */
async function isV1(git: Git, commits: readonly Commit[]): Promise<boolean> {
  const trees = await readObjects(git, commits.slice(-2).map(treeOf));
  const names = [...trees.values()].flatMap(({ data }) => [...parseTree(data).keys()]);
  return names.some((name) => /^[\da-f]{2}$/.test(name));
}

/** Finds the added mails in a v1 inbox. Each tree lists all mails, but only new blobs were sent. */
async function addedInV1(git: Git, commits: readonly Commit[]): Promise<AddedBlob[]> {
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const walk = ["--objects", "--in-commit-order", "--no-walk=unsorted", "--missing=allow-any"];
  const input = asLines(byId.keys());
  const added: (AddedBlob & { path: string })[] = [];
  let commit: Commit | undefined;
  for (const line of await git.lines(["rev-list", ...walk, "--stdin"], {
    input,
    config: LOW_MEMORY_CONFIG,
  })) {
    const [blob = "", path = ""] = line.split(" ");
    commit = byId.get(line) ?? commit;
    if (commit && /^[\da-f]{2}\/[\da-f]{38}$/.test(path)) added.push({ commit, blob, path });
  }
  // A mail that is not in the newest tree was removed again.
  const inNewestTree = added.map(({ path }) => `${commits.at(-1)?.id ?? ""}:${path}`);
  const kept = new Set(await resolve(git, inNewestTree));
  return added.filter(({ blob }) => kept.has(blob));
}

/** Reads the start of a mail that is too large to hold in memory. */
function readStart(git: Git, blob: string): Promise<Buffer> {
  const config = { ...LOW_MEMORY_CONFIG, "core.bigFileThreshold": "1m" };
  return git.bytes(["cat-file", "blob", blob], { config, maxBytes: HEAD_BYTES, truncate: true });
}

/** Reads a mail's bytes, or only its start if it is over the size limit. */
export async function readMail(git: Git, blob: string, size: number): Promise<Buffer> {
  if (size > LIMITS.incomingMailBytes) return readStart(git, blob);
  return git.bytes(["cat-file", "blob", blob]);
}

/** Splits mails into groups of at most `BATCH_BYTES`. A larger mail is a group of its own. */
function groupBySize(added: readonly AddedBlob[], sizeOf: (blob: string) => number): AddedBlob[][] {
  const groups: AddedBlob[][] = [];
  let group: AddedBlob[] | undefined;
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

/** Reads the headers of the added mails, one group at a time to limit memory. */
async function summarizeAll(
  git: Git,
  added: AddedBlob[],
  sizes: Map<string, number>,
  epoch?: number,
) {
  const sizeOf = (blob: string) => sizes.get(blob) ?? 0;
  const mails: InboxMail[] = [];
  const replies = new Map<string, Buffer>();
  let replyBytes = 0;
  for (const group of groupBySize(added, sizeOf)) {
    const small = group.map(({ blob }) => blob).filter((blob) => sizeOf(blob) <= BATCH_BYTES);
    const objects = await readObjects(git, small);
    for (const { commit, blob } of group) {
      const whole = objects.get(blob)?.data;
      const summary = summarizeMail(readHeaders(whole ?? (await readStart(git, blob))), blob);
      if (whole && summary.ancestors.length && replyBytes + whole.length <= BATCH_BYTES) {
        replies.set(blob, Buffer.from(whole));
        replyBytes += whole.length;
      }
      // The IDs are slices of git's output. Cloning them lets that output be freed.
      const locator = structuredClone({
        epoch,
        commit: commit.id,
        previous: commit.parents[0],
        blob,
      });
      mails.push({
        ...summary,
        locator,
        time: commit.committer.time * SECOND,
      });
    }
  }
  return { mails, replies };
}

/** Fetches `newest` and its ancestors, up to the `known` commits, into the empty `git`. */
export async function fetchBatch(
  git: Git,
  { number, server }: Epoch,
  newest: string,
  known: readonly string[],
): Promise<MailBatch> {
  const pack = join(git.dir, "objects", "pack", "pack-batch.pack");
  await server.download(newest, known, pack);
  await git.bytes(["index-pack", "--threads=1", pack], { config: LOW_MEMORY_CONFIG });
  const listing = await git.lines(["cat-file", "--batch-check", "--batch-all-objects"]);
  const objects = listing.map((line) => line.split(" "));
  const sizes = new Map(objects.map(([id = "", , size]) => [id, Number(size)]));
  const ids = objects.flatMap(([id = "", type]) => (type === "commit" ? id : []));
  const byId = new Map((await readCommits(git, ids)).map((commit) => [commit.id, commit]));

  const commits: Commit[] = [];
  let parent: string | undefined = newest;
  let commit = byId.get(newest);
  while (commit) {
    commits.push(commit);
    parent = commit.parents[0];
    commit = parent ? byId.get(parent) : undefined;
  }
  commits.reverse();
  const { added, removed } = (await isV1(git, commits))
    ? { added: await addedInV1(git, commits), removed: [] }
    : await changesInV2(git, commits, sizes);
  return { ...(await summarizeAll(git, added, sizes, number)), removed, parent };
}
