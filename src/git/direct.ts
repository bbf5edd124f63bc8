// Fast paths for the small transfers that every run waits for. Each takes one HTTP request, where
// `git fetch` and `git push` need more for discovery. If a fast path fails, git does the transfer.
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { isDirect } from "../util/proxy.ts";
import { downloadPack } from "./fetch-pack.ts";
import { asLines, type Git, GitError } from "./git.ts";
import { type RefChange, sendPack } from "./send-pack.ts";
import { HttpError, SmartHttpTransport } from "./smart-http.ts";
import { fetch, type Remote, TIME_LIMIT } from "./transfer.ts";

/**
 * Fetches small blobs and trees by ID, without the objects that the trees contain. Falls back to
 * `git fetch`, with its retries, if the single request fails.
 */
export async function fetchObjects(
  git: Git,
  remote: Remote,
  wants: readonly string[],
): Promise<void> {
  const filter = "tree:0" as const;
  if (wants.length && isDirect(remote.url)) {
    const file = join(git.dir, "fetched.pack");
    const transport = new SmartHttpTransport(remote, { timeLimit: TIME_LIMIT });
    try {
      await downloadPack(transport, { wants: [...new Set(wants)], haves: [], filter }, file);
      await git.bytes(["index-pack", "--stdin", "--promisor"], { input: await readFile(file) });
      return;
    } catch (error) {
      if (!(error instanceof HttpError || error instanceof GitError)) throw error;
    }
  }
  await fetch(git, remote, { wants, filter });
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
