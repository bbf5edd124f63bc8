import { randomBytes } from "node:crypto";
import type { Repository } from "../../sandbox/forge/repository.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { forward, proxy, serve } from "../support/http.ts";
import { expect, test } from "../support/sandbox.ts";

const MAIN = { from: "teapot/teapot", branches: ["master", "next", "seen"], tags: true };
const TOPICS = { from: "mia/teapot", branches: ["??/*"] };
const PUSH = /^POST .*git-receive-pack/;

/** Adds a commit with a new file to `branch`, or starts `branch` anew on `parent`. */
function grow({ git }: Repository, branch: string, parent?: string | null, bytes = 20): string {
  const files = { [randomBytes(4).toString("hex")]: randomBytes(bytes) };
  return git.commit(branch, [{ message: `Grow ${branch}\n`, files }], parent)[0];
}

const branchesOf = ({ git }: Repository) => git.refs("refs/heads", "refs/tags");

function sync(sandbox: Sandbox, sources: object[], options = {}) {
  sandbox.configure({ sync: sources });
  return sandbox.run("sync-upstream", options);
}

test("copies three sources, then only what the mirror lacks, then nothing", async ({ sandbox }) => {
  const { mirror, upstream, topics, forge } = sandbox;
  sandbox.configure({ sync: [MAIN, TOPICS, { from: "gui/gui", prefix: "gui/" }] });
  sandbox.commitConfig("workflows");
  const own = mirror.git.refs("refs/heads/workflows");
  const gui = forge.addRepository("gui/gui");
  const large = grow(upstream, "master", undefined, 300_000);
  grow(upstream, "seen", grow(upstream, "seen", large, 300_000));
  upstream.git.tag("v1.0", large);
  const copied = {
    ...own,
    "refs/heads/cc/old": grow(topics, "cc/old", large),
    "refs/heads/gui/master": grow(gui, "master", null),
  };
  grow(topics, "private", large);

  const dry = await sandbox.run("sync-upstream", { inputs: { "dry-run": "true" } });
  expect(dry.summary).toMatch(/Would .*master, next, seen and tag v1\.0/);
  expect([dry.requests.writes, dry.requests.bytes("git") < 5000]).toEqual([[], true]);

  const first = await sandbox.run("sync-upstream");
  expect([first.code, first.outputs.updated]).toEqual([0, "6"]);
  expect(branchesOf(mirror)).toEqual({ ...branchesOf(upstream), ...copied });

  // The source rewinds a branch, and forgets the tip that the mirror has.
  grow(upstream, "seen", upstream.git.tip("seen~1"));
  upstream.git.run(["repack", "-adq"]);
  upstream.git.tag("v1.1", large);
  topics.git.deleteRef("cc/old");
  const topic = grow(topics, "cc/old/new", large);
  const second = await sandbox.run("sync-upstream");
  expect(second.outputs).toEqual({ updated: "3", deleted: "1", refused: "0" });
  expect(branchesOf(mirror)).toEqual({
    ...branchesOf(upstream),
    ...own,
    "refs/heads/cc/old/new": topic,
    "refs/heads/gui/master": copied["refs/heads/gui/master"],
  });
  expect(second.requests.bytes("git")).toBeLessThan(30_000);
  mirror.git.run(["fsck", "--connectivity-only"]);

  const idle = await sandbox.run("sync-upstream");
  const posts = idle.requests.filter(/^POST/).map(({ path }) => path.split(".git")[0]);
  expect(posts.sort()).toEqual(["/gadget/teapot", "/gui/gui", "/mia/teapot", "/teapot/teapot"]);
  expect([idle.code, idle.requests.count("api"), idle.requests.writes]).toEqual([0, 1, []]);
});

test("names each bad source, deletes nothing for it, and does the rest", async ({ sandbox }) => {
  const { mirror, upstream, topics, forge } = sandbox;
  const root = mirror.git.tip("master");
  forge.addRepository("void/void");
  for (const name of ["lost/a", "void/a", "cc/base", "cc/named", "cc/gone", "own"]) {
    mirror.git.setRef(name, root);
  }
  sandbox.openPull({ base: "cc/base", commits: 1, body: "Based-On: cc/named" });
  grow(topics, "seen", root);
  const next = grow(upstream, "next");
  const { "refs/heads/cc/gone": gone, ...kept } = branchesOf(mirror);

  const run = await sync(sandbox, [
    { from: "no/such", prefix: "lost/" },
    { from: "void/void", prefix: "void/" },
    { from: "teapot/teapot", branches: ["next", "seen", "maint"] },
    { from: "mia/teapot", branches: ["??/*", "seen"] },
  ]);

  expect([run.code, gone]).toEqual([1, root]);
  expect(branchesOf(mirror)).toEqual({ ...kept, "refs/heads/next": next });
  expect(run.summary).toContain("no/such cannot be read");
  expect(run.summary).toContain("void/void has no branches");
  expect(run.summary).toContain("teapot/teapot has no branch maint");
  expect(run.summary).toContain("seen is claimed by teapot/teapot and mia/teapot");
});

test("a refused ref stops no other, and workflow files are explained", async ({ sandbox }) => {
  const { mirror, upstream, forge } = sandbox;
  mirror.guardsWorkflows = true;
  const files = { ".github/workflows/ci.yml": "on: push\n" };
  const [seen] = upstream.git.commit("seen", [{ message: "Add CI\n", files }]);

  const run = await sync(sandbox, [MAIN]);
  expect([run.code, run.outputs.refused]).toEqual([1, "1"]);
  expect(Object.keys(branchesOf(mirror))).toEqual(["refs/heads/master", "refs/heads/next"]);
  expect(run.summary).toMatch(/did not take seen.*personal access token/s);

  const reader = forge.addToken("remy", { repositories: [] });
  const denied = await sync(sandbox, [MAIN], { inputs: { token: reader.value } });
  expect(denied.summary).toContain("contents: write");

  await sync(sandbox, [MAIN], { inputs: { token: forge.addToken("sync[bot]").value } });
  expect(mirror.git.tip("seen")).toBe(seen);
});

test("takes a lost answer, a failing relay and a vanished commit in its stride", async ({
  sandbox,
}) => {
  const { mirror, upstream, topics, traffic } = sandbox;
  const root = mirror.git.tip("master");
  traffic.fail(PUSH, "drop", { moment: "after" });
  const lost = await sync(sandbox, [MAIN]);
  expect([lost.code, lost.outputs.updated, lost.requests.count(PUSH)]).toEqual([0, "2", 1]);

  const next = grow(upstream, "next");
  traffic.fail(PUSH, { status: 502 }, { times: 2 });
  const failing = await sync(sandbox, [MAIN]);
  expect([failing.code, mirror.git.tip("next")]).toEqual([0, next]);
  expect(failing.summary).toContain("Going on with git fetch");

  grow(topics, "cc/vanishes", root);
  topics.git.setRef("cc/stays", next);
  const held = traffic.hold(/^GET \/mia\/teapot/, { skip: 1 });
  const running = sync(sandbox, [TOPICS]);
  const release = await held;
  topics.git.deleteRef("cc/vanishes");
  topics.git.run(["repack", "-adlq"]);
  release();
  expect((await running).summary).toContain("no longer has what it listed for cc/vanishes");
  expect(mirror.git.refs("refs/heads/cc")).toEqual({ "refs/heads/cc/stays": next });
});

test("reads any git URL, and sends the token to none of them", async ({ sandbox }) => {
  const { mirror, upstream, forge } = sandbox;
  const oldServer = await serve(forward(sandbox.forge.url, { "git-protocol": "" }));
  const movedAway = await serve(({ url = "" }, response) => {
    response.writeHead(301, { location: forge.url + url.replace("/old/name", "/teapot/teapot") });
    response.end();
  });
  const sources = [
    `file://${upstream.git.path}`,
    `${oldServer}/teapot/teapot.git`,
    `${movedAway}/old/name.git`,
  ].map((from, index) => ({ from, prefix: `${index}/`, branches: [`b${index}`] }));
  const tips = sources.map((_, index) => grow(upstream, `b${index}`, upstream.git.tip("master")));

  const run = await sync(sandbox, sources);

  expect(run.code).toBe(0);
  expect(["0/b0", "1/b1", "2/b2"].map((branch) => mirror.git.tip(branch))).toEqual(tips);
  expect(run.summary.match(/Going on with git fetch.*/g)).toEqual([
    expect.stringContaining("version 2"),
  ]);
  expect(run.requests.filter(/ \/teapot\/teapot/).filter(({ token }) => token)).toEqual([]);
});

test("goes through the proxy that git would use", async ({ sandbox }) => {
  const next = grow(sandbox.upstream, "next");
  const { url, seen } = await proxy();

  const run = await sync(sandbox, [MAIN], { env: { http_proxy: url } });

  expect([run.code, sandbox.mirror.git.tip("next")]).toEqual([0, next]);
  expect(seen).toHaveLength(run.requests.count("git"));
});
