// Fetches a stretch of an epoch's history, and finds the mails in it.
import { join } from "node:path";
import { type Commit, readCommits } from "../../git/commits.ts";
import { asLines, type Git } from "../../git/git.ts";
import { parseTree, readObjects } from "../../git/objects.ts";
import {
  headerText,
  type ThreadHeaders,
  parseThreadHeaders,
  readHeaders,
} from "../../mail/incoming/headers.ts";
import { LIMITS } from "../../util/limits.ts";
import { SECOND } from "../../util/time.ts";
import type { Epoch } from "./epochs.ts";

/** Enough to fetch one mail again. */
export interface MailLocator {
  epoch?: number;
  commit: string;
  /** The commit before. Absent for an epoch's first. */
  previous?: string;
  blob: string;
}

export interface ArchivedMail extends ThreadHeaders {
  place: MailLocator;
  /** The commit's time. public-inbox takes it from the mail's headers, so it may be anything. */
  time: number;
  /** The headers, decoded and cut short. */
  from: string;
  subject: string;
}

export interface MailBatch {
  /** Oldest first, without those that were removed within the stretch. */
  mails: ArchivedMail[];
  /** The blobs of the mails that it removes from a v2 inbox. */
  removed: string[];
  /** The newest commit that is not part of it. Absent if it reaches the epoch's start. */
  below?: string;
}

interface Added {
  commit: Commit;
  blob: string;
}

const BATCH_BYTES = 4 * 2 ** 20;
const HEAD_LINES = 1000;
/** What it takes to read a pack stays small. */
const LOW_MEMORY_CONFIG = { "core.deltaBaseCacheLimit": "16m", "core.packedGitLimit": "64m" };

/** The ID of each of these objects, or undefined for one that is not here. */
async function resolve(git: Git, names: readonly string[]): Promise<(string | undefined)[]> {
  if (!names.length) return [];
  const args = ["cat-file", "--batch-check=%(objectname)", "--buffer"];
  const lines = await git.lines(args, { input: asLines(names) });
  return lines.map((line) => (line.includes(" ") ? undefined : line));
}

const treeOf = ({ id }: Commit) => `${id}^{tree}`;

/** In v2, a commit's tree is the one file `m` for a new mail, or `d` for one that is removed. */
async function changesInV2(git: Git, commits: readonly Commit[], sent: Map<string, number>) {
  const trees = await readObjects(git, commits.map(treeOf));
  const added = new Map<string, Added>();
  const removed = new Set<string>();
  for (const commit of commits) {
    // A tree or blob that was not sent is that of a mail that has been read before.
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

async function isV1(git: Git, commits: readonly Commit[]): Promise<boolean> {
  const trees = await readObjects(git, commits.slice(-2).map(treeOf));
  const names = [...trees.values()].flatMap(({ data }) => [...parseTree(data).keys()]);
  return names.some((name) => /^[\da-f]{2}$/.test(name));
}

/** In v1, the tree holds all mails. Of those, only the new ones were sent to us. */
async function addedInV1(git: Git, commits: readonly Commit[]): Promise<Added[]> {
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const walk = ["--objects", "--in-commit-order", "--no-walk=unsorted", "--missing=allow-any"];
  const input = asLines(byId.keys());
  const added: (Added & { path: string })[] = [];
  let commit: Commit | undefined;
  for (const line of await git.lines(["rev-list", ...walk, "--stdin"], {
    input,
    config: LOW_MEMORY_CONFIG,
  })) {
    const [blob = "", path = ""] = line.split(" ");
    commit = byId.get(line) ?? commit;
    if (commit && /^[\da-f]{2}\/[\da-f]{38}$/.test(path)) added.push({ commit, blob, path });
  }
  const atTop = added.map(({ path }) => `${commits.at(-1)?.id ?? ""}:${path}`);
  const kept = new Set(await resolve(git, atTop));
  return added.filter(({ blob }) => kept.has(blob));
}

/** The start of a mail that is too large to hold in memory. */
async function startOf(git: Git, blob: string): Promise<Buffer> {
  const args = ["grep", "-h", "--text", `--max-count=${HEAD_LINES}`, "-e", "", blob];
  return git.bytes(args, { maxBytes: LIMITS.incomingMailBytes }).catch(() => Buffer.alloc(0));
}

/** A mail's bytes. Of one over the limit, only the start. */
export async function readMail(git: Git, blob: string, size: number): Promise<Buffer> {
  if (size > LIMITS.incomingMailBytes) return startOf(git, blob);
  return git.bytes(["cat-file", "blob", blob]);
}

async function describe(git: Git, added: Added[], sizes: Map<string, number>, epoch?: number) {
  const sizeOf = (blob: string) => sizes.get(blob) ?? 0;
  const batches: Added[][] = [];
  let room = 0;
  for (const one of added) {
    if ((room -= sizeOf(one.blob)) < 0) {
      batches.push([]);
      room = BATCH_BYTES - sizeOf(one.blob);
    }
    batches.at(-1)?.push(one);
  }
  const mails: ArchivedMail[] = [];
  for (const batch of batches) {
    const small = batch.map(({ blob }) => blob).filter((blob) => sizeOf(blob) <= BATCH_BYTES);
    const objects = await readObjects(git, small);
    for (const { commit, blob } of batch) {
      const headers = readHeaders(objects.get(blob)?.data ?? (await startOf(git, blob)));
      const lineage = parseThreadHeaders(headers);
      const mail = {
        ...lineage,
        messageId: lineage.messageId || `${blob}@no-message-id.invalid`,
        place: { epoch, commit: commit.id, previous: commit.parents[0], blob },
        time: commit.committer.time * SECOND,
        from: headerText(headers, "from").slice(-300),
        subject: headerText(headers, "subject").slice(0, 300),
      };
      // A piece of a string keeps the whole alive, which here would be each mail's headers.
      mails.push(structuredClone(mail));
    }
  }
  return mails;
}

/** Fetches into `git`, which must be empty, what `top` adds to the `known` commits. */
export async function fetchBatch(
  git: Git,
  { number, server }: Epoch,
  top: string,
  known: readonly string[],
): Promise<MailBatch> {
  const pack = join(git.dir, "objects", "pack", "pack-stretch.pack");
  await server.download(top, known, pack);
  await git.bytes(["index-pack", "--threads=1", pack], { config: LOW_MEMORY_CONFIG });
  const listing = await git.lines(["cat-file", "--batch-check", "--batch-all-objects"]);
  const objects = listing.map((line) => line.split(" "));
  const sizes = new Map(objects.map(([id = "", , size]) => [id, Number(size)]));
  const ids = objects.flatMap(([id = "", type]) => (type === "commit" ? id : []));
  const byId = new Map((await readCommits(git, ids)).map((commit) => [commit.id, commit]));

  const commits: Commit[] = [];
  let below: string | undefined = top;
  for (let commit; (commit = byId.get(below ?? "")); below = commit.parents[0])
    commits.push(commit);
  commits.reverse();
  const { added, removed } = (await isV1(git, commits))
    ? { added: await addedInV1(git, commits), removed: [] }
    : await changesInV2(git, commits, sizes);
  return { mails: await describe(git, added, sizes, number), removed, below };
}
