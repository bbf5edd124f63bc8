// Partial fetches by object ID, in one request where `git fetch` takes two. The pack is streamed to
// the disk, so it may be large.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { tryDirectly } from "./direct.ts";
import { downloadPack } from "./fetch-pack.ts";
import { asLines, type Git } from "./git.ts";
import { objectSizes } from "./objects.ts";
import { fetch, type Filter, type Remote } from "./transfer.ts";

interface PartialFetch {
  wants: readonly string[];
  filter: Filter;
  depth?: number;
}

/**
 * Fetches objects, and falls back to `git fetch` if the single request fails. The end of a shallow
 * history may not be recorded, so do not run commands that walk the history in this repository.
 */
export async function fetchPartially(git: Git, remote: Remote, request: PartialFetch) {
  if (!request.wants.length) return;
  // git hides the parents of the commits in this file, and only `git fetch` keeps it up to date.
  const isShallow = existsSync(join(git.dir, "shallow"));
  if (isShallow || !(await fetchPack(git, remote, request))) await fetch(git, remote, request);
}

/** Fetches `depth` commits from each of `wants`, without blobs. Their history can be walked. */
export async function fetchCommits(git: Git, remote: Remote, wants: string[], depth: number) {
  const request = { wants, depth, filter: "blob:none" } as const;
  const file = join(git.dir, "shallow");
  const response = existsSync(file) ? undefined : await fetchPack(git, remote, request);
  if (!response) await fetch(git, remote, request);
  else if (response.shallow.length) await writeFile(file, asLines(response.shallow));
}

/** Fetches the blobs among `ids` that are missing locally. */
export async function fetchBlobs(git: Git, remote: Remote, ids: readonly string[]) {
  const present = await objectSizes(git, ids);
  const request = { wants: ids.filter((id) => !present.has(id)), filter: "blob:none" } as const;
  if (request.wants.length && !(await fetchPack(git, remote, request))) {
    await fetch(git, remote, request);
  }
}

/** Adds one pack to the repository. Returns undefined if that fails. */
function fetchPack(git: Git, remote: Remote, request: PartialFetch) {
  const name = join(git.dir, "objects", "pack", `pack-${randomUUID()}`);
  const wants = [...new Set(request.wants)];
  return tryDirectly(remote, async (transport) => {
    const response = await downloadPack(
      transport,
      { ...request, wants, haves: [] },
      `${name}.pack`,
    );
    // This file tells git that the pack's objects may refer to missing ones.
    await writeFile(`${name}.promisor`, "");
    await git.bytes(["index-pack", `${name}.pack`]);
    return response;
  });
}
