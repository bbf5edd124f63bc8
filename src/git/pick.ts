import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Git, GitError } from "./git.ts";
import { isDirect } from "./proxy.ts";
import { downloadPack } from "./relay.ts";
import { HttpError } from "./smart-http.ts";
import { fetch, type Filter, type Remote } from "./transfer.ts";

/**
 * Fetches small trees and blobs in one request. `git fetch` takes two, as it first asks what the
 * server can do. It takes over at any trouble, since it retries and follows redirects.
 */
export async function pickObjects(
  git: Git,
  remote: Remote,
  wants: readonly string[],
  filter: Filter,
): Promise<void> {
  if (wants.length && isDirect(remote.url)) {
    const file = join(git.dir, "picked.pack");
    try {
      const request = { wants: [...new Set(wants)], haves: [], final: true, filter };
      await downloadPack({ ...remote, features: [] }, request, file);
      await git.bytes(["index-pack", "--stdin", "--promisor"], { input: await readFile(file) });
      return;
    } catch (error) {
      if (!(error instanceof HttpError || error instanceof GitError)) throw error;
    }
  }
  await fetch(git, remote, { wants, filter });
}
