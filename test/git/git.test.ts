import { readFileSync } from "node:fs";
import { join } from "node:path";
import { changedFiles, readCommits } from "../../src/git/commits.ts";
import { pushDirectly } from "../../src/git/direct.ts";
import { Git, GitOutputTooLargeError, GitTimeoutError } from "../../src/git/git.ts";
import { readObjects } from "../../src/git/objects.ts";
import { ObjectReader } from "../../src/git/reader.ts";
import { fetch, listRefs } from "../../src/git/transfer.ts";
import { expect, test } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

const scratch = (sandbox) => servicesFor(sandbox).workspace.repository("scratch");

test("passes every byte in and out", async ({ sandbox }) => {
  const git = await scratch(sandbox);
  const input = Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 256));

  const id = await git.text(["hash-object", "-w", "--stdin"], { input });
  const objects = await readObjects(git, ["f".repeat(40), id]);

  expect([...objects.keys()]).toEqual([id]);
  expect(objects.get(id).data.equals(input)).toBe(true);
  await expect(git.bytes(["show", id], { maxBytes: 1000 })).rejects.toThrow(GitOutputTooLargeError);
});

test("works when git requires bare repositories to be named explicitly", async ({ sandbox }) => {
  const git = await scratch(sandbox);
  const config = { "safe.bareRepository": "explicit" };

  expect(await git.text(["rev-parse", "--show-object-format"], { config })).toBe("sha1");
});

test("reports git's error when git does not read all of a large input", async ({ sandbox }) => {
  const git = await scratch(sandbox);

  const run = git.bytes(["cat-file", "blob", "nothing"], { input: Buffer.alloc(5_000_000) });

  await expect(run).rejects.toThrow(/git cat-file failed: fatal: Not a valid object name/);
});

test("gives up on a server that stalls", async ({ sandbox }) => {
  const git = await scratch(sandbox);
  void sandbox.traffic.hold("git");

  const run = fetch(git, { url: sandbox.mirror.url }, { wants: ["master"], timeLimit: 300 });

  await expect(run).rejects.toThrow(GitTimeoutError);
});

test("sends the token, stores no remote, and never fetches by itself", async ({ sandbox }) => {
  const git = await scratch(sandbox);
  const head = sandbox.mirror.git.tip("master");
  const remote = { url: sandbox.mirror.url, token: sandbox.token.value };

  await fetch(git, remote, { wants: [head], filter: "blob:none", depth: 1 });

  expect(await readObjects(git, [`${head}:brew.c`])).toEqual(new Map());
  expect(sandbox.traffic.all.map(({ token }) => token)).toEqual([remote.token, remote.token]);
  expect(readFileSync(join(git.dir, "config"), "utf8")).not.toMatch(/remote|http|ghs_/);
});

test("retries a read after a transient failure", async ({ sandbox }) => {
  sandbox.traffic.fail("git", { status: 503 });

  const refs = await listRefs(await scratch(sandbox), { url: sandbox.mirror.url }, ["heads"]);

  expect([...refs]).toEqual([["refs/heads/master", sandbox.mirror.git.tip("master")]]);
});

test("reads commits in their declared encoding, and what they change", async ({ sandbox }) => {
  const files = {
    "brew.c": null,
    ":odd\nname": "x",
    sub: { mode: "160000", content: "1".repeat(40) },
  };
  const message = Buffer.from("thé\nau lait\n\nMiam.\n", "latin1");
  const ids = sandbox.mirror.git.commit("master", [
    { message, encoding: "ISO-8859-1", files, time: 1000 },
    { message: "empty\n" },
  ]);
  const git = new Git(sandbox.mirror.git.path);

  const [commit] = await readCommits(git, ids);
  const changes = await changedFiles(git, ids);

  expect(commit).toMatchObject({
    subject: "thé au lait",
    message: "thé\nau lait\n\nMiam.\n",
    author: { name: "Mia Moreau", address: "mia@example.org", time: 1000, zone: "+0000" },
  });
  expect(changes.get(ids[0])).toEqual([
    { path: ":odd\nname", after: sandbox.mirror.git.run(["hash-object", "--stdin"], "x") },
    { path: "brew.c", before: sandbox.mirror.git.resolve("master~2:brew.c") },
    { path: "sub" },
  ]);
  expect(changes.get(ids[1])).toEqual([]);
});

test("a reader sees what arrives after it has started, and outlives its process", async ({
  sandbox,
}) => {
  const git = await scratch(sandbox);
  const reader = new ObjectReader(git);
  const tip = sandbox.mirror.git.tip("master");
  const input = Buffer.alloc(300_000, " missing\n");

  expect(await reader.read([tip, "refs/tip"])).toEqual(new Map());
  await fetch(git, { url: sandbox.mirror.url }, { wants: [`${tip}:refs/tip`] });
  const id = await git.text(["hash-object", "-w", "--stdin"], { input });
  const [named, written] = await Promise.all([reader.read(["refs/tip"]), reader.read([id])]);

  expect(named.get("refs/tip")).toMatchObject({ id: tip, type: "commit" });
  expect(written.get(id).data.equals(input)).toBe(true);
  git.stopIdle();
  expect([...(await reader.read([tip])).keys()]).toEqual([tip]);
  expect([...(await reader.read([id])).keys()]).toEqual([id]);
});

test("a direct push moves a ref only if it has the expected value", async ({ sandbox }) => {
  const { workspace, mirror } = servicesFor(sandbox);
  const git = await workspace.repository("scratch");
  const start = sandbox.mirror.git.tip("master");
  await fetch(git, mirror.remote, { wants: [start], depth: 1, filter: "blob:none" });
  const config = { "user.name": "Carl", "user.email": "carl@example.com" };
  const child = (message, parent) =>
    git.text(["commit-tree", "-m", message, "-p", parent, `${start}^{tree}`], { config });
  const [first, rival] = [await child("First", start), await child("Rival", start)];
  const ref = "refs/heads/master";
  const move = (from, to, known = start) =>
    pushDirectly(git, mirror.remote, { ref, from, to }, known);

  const before = sandbox.traffic.count();
  expect(await move(start, first)).toBe(true);
  expect(sandbox.traffic.count() - before).toBe(1);
  expect(await move(start, rival)).toBe(false);
  expect(await move(undefined, rival)).toBe(false);
  const unknown = await child("Never pushed", first);
  expect(await move(first, await child("Incomplete", unknown), unknown)).toBe(false);
  expect(sandbox.mirror.git.tip("master")).toBe(first);

  const held = sandbox.traffic.hold(/receive-pack/);
  const late = { ref, from: first, to: unknown };
  const pushing = pushDirectly(git, mirror.remote, late, first, 2000);
  const stalled = setTimeout(() => held.then((release) => release()), 30_000);
  expect(await pushing).toBe(false);
  clearTimeout(stalled);
});
