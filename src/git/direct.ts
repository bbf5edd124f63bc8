// Shorter ways for the small transfers that every run waits for. git takes over where they fail.
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { asLines, type Git, GitError } from "./git.ts";
import { isDirect } from "../util/proxy.ts";
import { downloadPack, type RefChange, uploadPack } from "./relay.ts";
import { HttpError } from "./smart-http.ts";
import { fetch, type Remote, TIME_LIMIT } from "./transfer.ts";

/**
 * Fetches small blobs, and trees without what they hold, in one request. `git fetch` takes two, as
 * it first asks what the server can do. It takes over at any trouble, since it retries and follows
 * redirects.
 */
export async function fetchObjects(
  git: Git,
  remote: Remote,
  wants: readonly string[],
): Promise<void> {
  const filter = "tree:0" as const;
  if (wants.length && isDirect(remote.url)) {
    const file = join(git.dir, "picked.pack");
    try {
      const request = { wants: [...new Set(wants)], haves: [], final: true, filter };
      await downloadPack({ ...remote, features: [], timeLimit: TIME_LIMIT }, request, file);
      await git.bytes(["index-pack", "--stdin", "--promisor"], { input: await readFile(file) });
      return;
    } catch (error) {
      if (!(error instanceof HttpError || error instanceof GitError)) throw error;
    }
  }
  await fetch(git, remote, { wants, filter });
}

/**
 * Pushes in one request what `change.to` adds to the commit `known`. `git push` would first have
 * every branch and tag listed. The server moves the ref only if it is at `change.from` and no
 * object is missing. False does not prove that it was not moved. Call it inside `Effects.perform`.
 */
export async function pushDirectly(
  git: Git,
  remote: Remote,
  change: RefChange,
  known: string | undefined,
  timeLimit = TIME_LIMIT,
): Promise<boolean> {
  if (!isDirect(remote.url)) return false;
  const file = join(git.dir, "pushed.pack");
  const args = ["pack-objects", "--revs", "--stdout", "--thin", "--delta-base-offset", "--quiet"];
  const input = asLines([change.to, ...(known ? [`^${known}`] : [])]);
  try {
    await writeFile(file, await git.bytes(args, { input }));
    const { accepted } = await uploadPack({ ...remote, timeLimit }, [change], file);
    return accepted.has(change.ref);
  } catch (error) {
    if (error instanceof HttpError || error instanceof GitError) return false;
    throw error;
  }
}
