import {
  tryDirectly
} from "./run-context.js";
import {
  downloadPack
} from "./git-fetch-pack.js";
import {
  fetch
} from "./git-transfer.js";
import {
  objectSizes
} from "./git-objects.js";
import {
  asLines
} from "./git-git.js";

// src/git/partial-fetch.ts
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
async function fetchPartially(git, remote, request) {
  if (!request.wants.length) return;
  const isShallow = existsSync(join(git.dir, "shallow"));
  if (isShallow || !await fetchPack(git, remote, request)) await fetch(git, remote, request);
}
async function fetchCommits(git, remote, wants, depth) {
  const request = { wants, depth, filter: "blob:none" };
  const file = join(git.dir, "shallow");
  const response = existsSync(file) ? void 0 : await fetchPack(git, remote, request);
  if (!response) await fetch(git, remote, request);
  else if (response.shallow.length) await writeFile(file, asLines(response.shallow));
}
async function fetchBlobs(git, remote, ids) {
  const present = await objectSizes(git, ids);
  const request = { wants: ids.filter((id) => !present.has(id)), filter: "blob:none" };
  if (request.wants.length && !await fetchPack(git, remote, request)) {
    await fetch(git, remote, request);
  }
}
function fetchPack(git, remote, request) {
  const name = join(git.dir, "objects", "pack", `pack-${randomUUID()}`);
  const wants = [...new Set(request.wants)];
  return tryDirectly(remote, async (transport) => {
    const response = await downloadPack(
      transport,
      { ...request, wants, haves: [] },
      `${name}.pack`
    );
    await writeFile(`${name}.promisor`, "");
    await git.bytes(["index-pack", `${name}.pack`]);
    return response;
  });
}

export {
  fetchPartially,
  fetchCommits,
  fetchBlobs
};
