import { randomBytes } from "node:crypto";
import { gunzipSync } from "node:zlib";
import { keyObject, STATE_REF } from "../../sandbox/state.ts";
import { expect, test } from "../support/sandbox.ts";
import { gitClient } from "./clients.ts";

test("anyone can fetch, by ID and with a filter, but a push needs a token", async ({ sandbox }) => {
  const { url } = sandbox.mirror;
  const [first] = sandbox.openPull().commits;
  const [anonymous, bot] = [gitClient(sandbox), gitClient(sandbox, sandbox.token.value)];
  await anonymous("fetch", "--filter=blob:none", url, `${first.id}:refs/heads/x`);
  await bot("fetch", url, `${first.id}:refs/heads/x`);

  expect(await anonymous("rev-list", "--objects", "--missing=print", "x")).toContain("?");
  expect(await anonymous("push", url, "x")).toContain("could not read Username");
  expect(await bot("push", sandbox.upstream.url, "x")).toContain("denied to github-actions[bot]");
  expect(await bot("push", "-f", url, "x:refs/pull/1/head")).toContain("hidden ref");
  expect(await bot("push", url, "x")).toBe("");
  expect(sandbox.traffic.writes.at(-1)).toMatch(/git-receive-pack refs\/heads\/x$/);
});

test("a large push arrives whole, also when its answer is lost", async ({ sandbox }) => {
  const files = { noise: randomBytes(3_000_000) };
  const [big] = sandbox.upstream.git.commit("master", [{ message: "Add noise\n", files }]);
  const git = gitClient(sandbox, sandbox.token.value);
  await git("fetch", sandbox.upstream.url, "master:master");
  sandbox.traffic.fail(/refs\/heads\/master/, { status: 502 }, { moment: "after" });

  expect(await git("push", sandbox.mirror.url, "master")).toContain("502");
  expect(sandbox.mirror.git.tip("master")).toBe(big);
  expect(sandbox.traffic.bytes("git")).toBeGreaterThan(6_000_000);
});

test("tags and new workflow files can be refused, ref by ref", async ({ sandbox }) => {
  const { mirror, upstream } = sandbox;
  upstream.git.commit("next", [
    { message: "CI\n", files: { ".github/workflows/ci.yml": "on: push" } },
  ]);
  Object.assign(mirror, { guardsWorkflows: true, refusedRefs: ["refs/tags/*"] });
  const bot = gitClient(sandbox, sandbox.token.value);
  const app = gitClient(sandbox, sandbox.forge.addToken("syncer[bot]").value);
  for (const git of [bot, app]) await git("fetch", upstream.url, "next:next", "seen:seen");

  const refused = await bot("push", mirror.url, "next", "seen", "seen:refs/tags/v1");
  expect(refused).toContain("workflow `.github/workflows/ci.yml` without `workflows` permission");
  expect(Object.keys(mirror.git.refs("refs/heads", "refs/tags"))).toHaveLength(2);
  expect(await app("push", mirror.url, "next")).toBe("");
  expect(await bot("push", mirror.url, "next:copy")).toBe("");
});

test("the archive has epochs, removals, purges and a manifest", async ({ sandbox }) => {
  const { inbox } = sandbox;
  const [spam, secret] = [sandbox.post("Buy coffee"), sandbox.post("My password")];
  inbox.remove(spam);
  const oldTip = inbox.tip;
  inbox.purge(secret);
  inbox.startEpoch();
  sandbox.post("A new era");
  const git = gitClient(sandbox);

  await git("fetch", `${inbox.url}0`, "master:zero");
  expect(await git("log", "--format=", "--name-only", "--diff-filter=AR", "zero")).toBe("d\nm");
  expect(await git("fetch", `${inbox.url}git/0.git`, oldTip)).toContain("failed");
  expect(await git("ls-remote", `${inbox.url}2`)).toContain("not found");
  const manifest = await (await fetch(`${inbox.url}manifest.js.gz`)).arrayBuffer();
  expect(JSON.parse(gunzipSync(manifest).toString())).toHaveProperty(["/teapot/git/1.git"]);
});

test("a v1 archive files a mail under the hash of its ID", async ({ sandbox }) => {
  const inbox = sandbox.archive.addInbox({ name: "old", address: "old@example.org", version: 1 });
  sandbox.post({ text: "Hello", messageId: "abc" }, inbox);
  const git = gitClient(sandbox);

  await git("fetch", inbox.url, "master:master");
  expect(await git("show", "master:a9/993e364706816aba3e25717850c26c9cd0d89d")).toContain("Hello");
});

test("state at any fan-out is what `git notes` reads", ({ sandbox: { state, mirror } }) => {
  state.fanOut = 2;
  state.set("key", { b: 1, a: { d: 2, c: 3 } });
  state.update("", { openPRs: {} });

  expect(state.noteOn(keyObject("key"))).toBe('{"a":{"c":3,"d":2},"b":1}');
  expect(state.get("")).toEqual({ allowedUsers: ["carl"], openPRs: {} });
  expect(Object.keys(state.all())).toHaveLength(2);
  expect(mirror.git.run(["rev-list", "--objects", STATE_REF])).toContain(keyObject("key"));
});

test("the maintainer applies, merges, reverts and rebuilds", ({ sandbox }) => {
  const { maintainer, upstream, topics } = sandbox;
  const pull = sandbox.openPull({ commits: 1 });
  const diff = sandbox.mirror.git.bytes(["show", "--format=", pull.head]);
  const mail = sandbox.compose({ subject: "[PATCH] Add a recipe", text: diff, messageId: "p@x" });

  const [applied] = maintainer.apply([mail], { topic: "cc/recipe" });
  maintainer.revert(maintainer.merge("cc/recipe", "next"), "next");
  maintainer.rebuild("seen", ["cc/recipe"]);

  expect(sandbox.gitAm(pull, [mail])[0].tree).toBe(pull.commits[0].tree);
  expect(topics.git.run(["notes", "--ref=amlog", "show", applied])).toBe("Message-Id: <p@x>");
  expect(upstream.git.log("-1", "next")[0].message).toMatch(
    /^Revert "Merge branch 'cc\/recipe' into next"/,
  );
  expect(upstream.git.tip("seen^2")).toBe(applied);
});
