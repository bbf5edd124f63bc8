// Partial fetches by object ID, in one request where `git fetch` takes two. The pack is streamed to
// the disk, so it may be large.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { tryDirectly } from "./direct.ts";
import { downloadPack } from "./fetch-pack.ts";
import type { Git } from "./git.ts";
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

/** Adds one pack to the repository. Returns undefined if that fails. */
function fetchPack(git: Git, remote: Remote, request: PartialFetch) {
  const name = join(git.dir, "objects", "pack", `pack-${randomUUID()}`);
  const wants = [...new Set(request.wants)];
  return tryDirectly(remote, async (transport) => {
    await downloadPack(transport, { ...request, wants, haves: [] }, `${name}.pack`);
    // This file tells git that the pack's objects may refer to missing ones.
    await writeFile(`${name}.promisor`, "");
    return git.bytes(["index-pack", `${name}.pack`]);
  });
}
