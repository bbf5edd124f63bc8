// Fast paths for the small transfers that every run waits for. Each takes one HTTP request, where
// `git fetch` and `git push` need more for discovery. If a fast path fails, git does the transfer.
import { appendFile, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { isDirect } from "../util/proxy.ts";
import { downloadPack, listRefLines, type PackRequest } from "./fetch-pack.ts";
import { asLines, type Git, GitError } from "./git.ts";
import { isObjectId } from "./objects.ts";
import { type RefChange, sendPack } from "./send-pack.ts";
import { HttpError, SmartHttpTransport } from "./smart-http.ts";
import { fetch, type Remote, TIME_LIMIT } from "./transfer.ts";

/** Runs a fast path that only reads. Returns undefined if it fails, or if there is a proxy. */
export async function tryDirectly<T>(
  remote: Remote,
  read: (transport: SmartHttpTransport) => Promise<T>,
): Promise<T | undefined> {
  if (!isDirect(remote.url)) return undefined;
  try {
    return await read(new SmartHttpTransport(remote, { timeLimit: TIME_LIMIT, keepAlive: true }));
  } catch (error) {
    if (error instanceof HttpError || error instanceof GitError) return undefined;
    throw error;
  }
}

/** Fetches objects without what their trees contain. Returns whether that worked. */
async function fetchDirectly(
  git: Git,
  remote: Remote,
  request: Pick<PackRequest, "wants" | "depth">,
): Promise<boolean> {
  const file = join(git.dir, "fetched.pack");
  return !!(await tryDirectly(remote, async (transport) => {
    await downloadPack(transport, { ...request, haves: [], filter: "tree:0" }, file);
    return git.bytes(["index-pack", "--stdin", "--promisor"], { input: await readFile(file) });
  }));
}

/**
 * Fetches small blobs and trees by ID, without the objects that the trees contain. Falls back to
 * `git fetch`, with its retries, if the single request fails.
 */
export async function fetchObjects(
  git: Git,
  remote: Remote,
  wants: readonly string[],
): Promise<void> {
  if (!wants.length || (await fetchDirectly(git, remote, { wants: [...new Set(wants)] }))) return;
  await fetch(git, remote, { wants, filter: "tree:0" });
}

/** Returns the ID that a ref has on the server. Undefined proves nothing: ask `git fetch` then. */
export async function readRefDirectly(remote: Remote, ref: string): Promise<string | undefined> {
  const lines = await tryDirectly(remote, (transport) => listRefLines(transport, [ref]));
  const id = lines?.map((line) => line.split(" ")).find(([, name]) => name === ref)?.[0];
  return id && isObjectId(id) ? id : undefined;
}

/** Fetches one commit without its tree and its parents. Returns whether that worked. */
export async function fetchCommitDirectly(git: Git, remote: Remote, id: string): Promise<boolean> {
  const isFetched = await fetchDirectly(git, remote, { wants: [id], depth: 1 });
  // This file tells git not to look for the commit's parents.
  if (isFetched) await appendFile(join(git.dir, "shallow"), `${id}\n`);
  return isFetched;
}

/**
 * Pushes `change.to`, without the objects of the commit `known`, which the server already has. The
 * server moves the ref only if it is at `change.from` and no object is missing.
 *
 * Returns true if the server confirmed the push. After false, the ref may or may not have moved,
 * and the caller should continue with `git push`. Call it inside `Effects.perform`.
 */
export async function pushDirectly(
  git: Git,
  remote: Remote,
  change: RefChange,
  known: string | undefined,
  timeLimit = TIME_LIMIT,
): Promise<boolean> {
  if (!isDirect(remote.url)) return false;
  const args = ["pack-objects", "--revs", "--stdout", "--thin", "--delta-base-offset", "--quiet"];
  const input = asLines([change.to, ...(known ? [`^${known}`] : [])]);
  const { code, stdout } = await git.attempt(args, { input }).catch((error: unknown) => {
    if (error instanceof GitError) return { code: 1, stdout: Buffer.alloc(0) };
    throw error;
  });
  return code === 0 && pushPack(git, remote, change, stdout, timeLimit);
}

/** Pushes a pack that the caller has made, and returns as `pushDirectly` does. */
export async function pushPack(
  git: Git,
  remote: Remote,
  change: RefChange,
  pack: Buffer,
  timeLimit = TIME_LIMIT,
): Promise<boolean> {
  if (!isDirect(remote.url)) return false;
  const file = join(git.dir, "pushed.pack");
  try {
    await writeFile(file, pack);
    // A send pushes after every mail, so the connection is kept for the next push.
    const transport = new SmartHttpTransport(remote, { timeLimit, keepAlive: true });
    const { accepted } = await sendPack(transport, [change], file);
    return accepted.has(change.ref);
  } catch (error) {
    if (error instanceof HttpError || error instanceof GitError) return false;
    throw error;
  }
}
