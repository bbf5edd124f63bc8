import type { Pull } from "../../sandbox/forge/pull.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { expect, test } from "../support/sandbox.ts";

const TOPIC = "cc/recipes";
const DAY = 86_400;
const SLOW = { timeout: 240_000 };

const labelsOf = ({ labels }: Pull) => labels.filter((label) => !/^v\d$/.test(label)).sort();
const saying = (pull: Pull, text: string) =>
  pull.botComments.filter(({ body }) => body.includes(text));

async function queued(sandbox: Sandbox) {
  const pull = sandbox.openPull({ commits: 2 });
  const { mails } = await sandbox.command(pull, "/submit");
  const upstreamCommits = sandbox.maintainer.apply(mails, { topic: TOPIC });
  return { pull, mails, upstreamCommits, merge: sandbox.maintainer.merge(TOPIC, "seen") };
}

test("follows a series from its topic to its release", SLOW, async ({ sandbox }) => {
  const { maintainer, state, mirror, cache } = sandbox;
  cache.enabled = true;
  const { pull, mails, upstreamCommits, merge } = await queued(sandbox);
  const dry = await sandbox.run("update-prs", { inputs: { "dry-run": "true" } });
  expect([dry.code, dry.requests.writes, cache.entries]).toEqual([0, [], []]);

  await sandbox.run("update-prs");
  expect(labelsOf(pull)).toEqual(["seen"]);
  expect(saying(pull, "was merged into `seen`")[0]?.body).toContain(merge);
  expect(pull.commits.map(({ id }) => mirror.statusesOf(id).at(-1)?.targetUrl?.slice(-40))).toEqual(
    upstreamCommits,
  );
  expect(state.get(pull.url)).toMatchObject({
    branchNameInGitsterGit: TOPIC,
    tipCommitInGitGit: upstreamCommits[1],
    mergedIntoUpstream: { seen: merge },
  });
  expect(state.get(mails[1]?.messageId ?? "")?.commitInGitGit).toBe(upstreamCommits[0]);

  const idle = await sandbox.run("update-prs");
  expect([idle.requests.writes, cache.entries.length]).toEqual([[], 1]);
  // Listing a repository's refs takes two requests.
  expect(idle.requests.count(/ \/(teapot|mia)\/teapot/)).toBe(4);
  cache.damage();
  const blind = await sandbox.run("update-prs");
  expect([blind.code, blind.requests.writes]).toEqual([0, []]);
  expect(blind.requests.count(/ \/(teapot|mia)\/teapot/)).toBe(4);

  sandbox.clock.advance({ hours: 1 });
  maintainer.rebuild("seen", [TOPIC]);
  expect((await sandbox.run("update-prs")).comments).toEqual([]);
  expect(saying(pull, "stands upstream")[0]?.body).toContain(sandbox.upstream.git.tip("seen"));

  const final = maintainer.merge(TOPIC, "master");
  maintainer.tag("v1.0.0-rc1");
  sandbox.upstream.git.setRef("refs/tags/v0.9.0", pull.baseSha);
  pull.addLabel("v9");
  const closing = await sandbox.run("update-prs");
  expect([pull.state, labelsOf(pull)]).toEqual(["closed", ["master", "seen"]]);
  expect(pull.labels).toContain("v9");
  expect(closing.requests.count(/POST .*\/labels/)).toBe(0);
  cache.damage();
  const waiting = await sandbox.run("update-prs");
  expect(waiting.requests.writes).toEqual([]);
  expect(waiting.requests.count(/ \/(teapot|mia)\/teapot/)).toBe(4);
  expect(saying(pull, "accepted")[0]?.body).toContain(final);
  expect([state.get("")?.openPRs, state.get("")?.activeMessageIDs]).toEqual([{}, {}]);

  // A release may be made on a branch that is not tracked.
  sandbox.upstream.git.commit("release", [{ message: "Release\n" }], final);
  maintainer.tag("v1.0.0", "release");
  await sandbox.run("update-prs");
  expect(labelsOf(pull)).toEqual(["in v1.0.0", "master", "seen"]);
  expect(state.get("gitgitgadget:upstream")).toMatchObject({ pulls: [] });

  pull.reopen();
  await sandbox.run("update-prs");
  expect([pull.state, saying(pull, "accepted").length]).toEqual(["open", 1]);
});

test(
  "an earlier version closes nothing, and /match overrides the automatic match",
  SLOW,
  async ({ sandbox }) => {
    const pull = sandbox.openPull({ commits: 2 });
    const { mails } = await sandbox.command(pull, "/submit");
    const second = sandbox
      .commits(2)
      .map((spec, i) =>
        i
          ? { ...spec, files: { "recipe-2.txt": "recipe 2, line 1\nrecipe 2, line 2\nStir.\n" } }
          : spec,
      );
    pull.forcePush(second);
    await sandbox.command(pull, "/submit");
    const upstreamCommits = sandbox.maintainer.apply(mails);

    await sandbox.run("update-prs");
    expect([pull.state, labelsOf(pull)]).toEqual(["open", ["master", "partly applied"]]);
    expect(saying(pull, "An earlier version of this series, v1,")).toHaveLength(1);
    expect((await sandbox.command(pull, "/status")).answer).toContain("| not found |");

    const match = async (args: string, by = "mia") =>
      (await sandbox.command(pull, `/match ${args}`, { by })).answer;
    expect(await match(`2 ${upstreamCommits[1]}`, "carl")).not.toContain("Noted");
    expect(await match("3 none")).toContain("from 1 to 2");
    expect(await match("2 0123456789")).toContain("There is no commit");
    expect(await match(`2 ${upstreamCommits[1]?.slice(0, 8)}`)).toContain(upstreamCommits[1]);
    await sandbox.run("update-prs");
    expect(pull.state).toBe("closed");

    pull.reopen();
    await match("none");
    await sandbox.run("update-prs");
    expect([pull.state, labelsOf(pull)]).toEqual(["open", []]);
    expect(sandbox.mirror.statusesOf(pull.head).at(-1)?.description).toBe(
      "Not upstream at present",
    );
  },
);

test("an unreadable upstream or closing by hand loses no state", SLOW, async ({ sandbox }) => {
  const { pull } = await queued(sandbox);
  await sandbox.run("update-prs");
  pull.close();
  sandbox.maintainer.merge(TOPIC, "master");
  expect((await sandbox.run("update-prs")).comments).toEqual([]);
  expect(sandbox.state.get("")?.openPRs).toEqual({});
  pull.reopen();

  sandbox.configure({ upstream: { repository: "teapot/gone" } });
  const lost = await sandbox.run("update-prs");
  expect([lost.code, lost.requests.writes]).toEqual([1, []]);
  expect(lost.summary).toContain("teapot/gone cannot be read");

  sandbox.configure({ upstream: { repository: "teapot/teapot", topics: "mia/gone" } });
  expect((await sandbox.run("update-prs")).summary).toContain("mia/gone cannot be read");
  expect(pull.state).toBe("open");

  sandbox.configure({ upstream: { topics: "mia/teapot" } });
  sandbox.upstream.git.deleteRef("seen");
  pull.locked = true;
  const locked = await sandbox.run("update-prs");
  expect([locked.code, locked.comments, pull.state]).toEqual([0, [], "open"]);
  pull.locked = false;
  const vanished = sandbox.openPull({ commits: 1 });
  const gone = {
    baseCommit: vanished.baseSha,
    headCommit: "1".repeat(40),
    coverLetterMessageId: "a@b",
  };
  sandbox.state.set(vanished.url, gone);
  // The closing takes effect, and the run is killed before it can store that.
  const held = sandbox.traffic.hold(/PATCH .*\/issues\/\d+$/, { moment: "after" });
  const killed = sandbox.run("update-prs");
  const release = await held;
  killed.kill();
  await killed;
  release();
  const { summary, code } = await sandbox.run("update-prs");
  expect([code, pull.state, labelsOf(pull)]).toEqual([0, "closed", ["master", "seen"]]);
  expect(saying(pull, "accepted")).toHaveLength(1);
  expect(summary).toContain("has no branch seen");
  expect(summary).toContain(`#${vanished.number} is left as it is`);
});

test(
  "finds commits behind the merges of old topics, without fetching old history",
  SLOW,
  async ({ sandbox }) => {
    const { git } = sandbox.upstream;
    const ancient = sandbox.clock.unix() - 400 * DAY;
    const steps = Array.from({ length: 600 }, (_, i) => ({
      message: `Step ${i}\n`,
      time: ancient + i,
    }));
    const old = git.commit("maint", steps, null);
    sandbox.configure({ upstream: { branches: ["seen", "master", "maint"] } });
    const { pull, merge } = await queued(sandbox);
    git.commit(
      "seen",
      old.slice(-3).map((id) => ({ message: "Merge branch 'xx/stale' into seen\n", merge: [id] })),
    );

    const { log } = await sandbox.run("update-prs");

    expect(sandbox.state.get(pull.url)?.mergedIntoUpstream).toEqual({ seen: merge });
    expect(Number(/Indexed (\d+)/.exec(log)?.[1])).toBeLessThan(100);
  },
);

test("finds commits behind others whose dates are out of order", SLOW, async ({ sandbox }) => {
  const { pull } = await queued(sandbox);
  const time = sandbox.clock.unix() - 200 * DAY;
  sandbox.upstream.git.commit(
    "seen",
    [1, 2, 3].map((i) => ({ message: `Old ${i}\n`, time })),
  );

  await sandbox.run("update-prs");

  expect(labelsOf(pull)).toEqual(["seen"]);
});

test("finds a release that is built on commits with wrong dates", SLOW, async ({ sandbox }) => {
  const { maintainer, upstream } = sandbox;
  const { pull } = await queued(sandbox);
  maintainer.merge(TOPIC, "master");
  await sandbox.run("update-prs");
  const time = sandbox.clock.unix() - 200 * DAY;
  const misdated = [1, 2, 3].map((i) => ({ message: `Old ${i}\n`, time }));
  upstream.git.commit("master", [...misdated, { message: "Release\n" }]);
  maintainer.tag("v1.0.0");

  await sandbox.run("update-prs");

  expect(labelsOf(pull)).toContain("in v1.0.0");
});

test("finds a series that was applied years ago", SLOW, async ({ sandbox }) => {
  const { upstream, mirror, state } = sandbox;
  const start = sandbox.clock.unix() - 3000 * DAY;
  const [base = ""] = upstream.git.commit("master", [{ message: "Start\n", time: start }], null);
  mirror.git.fetch(upstream.git, "+master:master");
  const change = {
    message: "brew: steep\n",
    files: { tea: "Steep.\n" },
    author: "Carl <c@example.com>",
  };
  const [head] = mirror.git.commit("scratch", [{ ...change, time: start }], base);
  const pull = sandbox.openPull({ head, baseSha: base });
  state.set(pull.url, { baseCommit: base, headCommit: head, coverLetterMessageId: "a@b" });
  const steps = Array.from({ length: 15_000 }, (_, i) => ({
    message: `Step ${i}\n`,
    time: start + DAY + (i * DAY) / 5,
  }));
  upstream.git.commit("master", [{ ...change, time: start + DAY }, ...steps]);

  await sandbox.run("update-prs");

  expect(pull.state).toBe("closed");
});

test("tells two updates of one submodule apart", SLOW, async ({ sandbox }) => {
  const { upstream, mirror, state } = sandbox;
  const update = (digit: string) => ({
    message: "Update the kettle\n",
    files: { kettle: { mode: "160000", content: digit.repeat(40) } },
    author: "Carl <c@example.com>",
  });
  const [base = ""] = upstream.git.commit("master", [update("1")]);
  mirror.git.fetch(upstream.git, "+master:master");
  const [head] = mirror.git.commit("scratch", [update("2")], base);
  const pull = sandbox.openPull({ head, baseSha: base });
  state.set(pull.url, { baseCommit: base, headCommit: head, coverLetterMessageId: "a@b" });
  const more = { message: "Move on\n", files: { NEWS: "None.\n" } };
  const other = { ...update("3"), message: "kettle: take the fix for limescale\n" };
  upstream.git.commit("master", [more, other]);

  await sandbox.run("update-prs");
  expect(pull.state).toBe("open");

  const [, upstreamCommit] = upstream.git.commit(
    "seen",
    [more, { ...update("2"), message: "Boil\n" }],
    base,
  );
  await sandbox.run("update-prs");
  expect(state.get(pull.url)?.tipCommitInGitGit).toBe(upstreamCommit);
});

test(
  "a route has its own branches, also for a pull request opened upstream",
  SLOW,
  async ({ sandbox }) => {
    const { upstream, forge } = sandbox;
    const routes = [
      { paths: ["recipe-*"], upstream: { repository: upstream.name, branches: ["kitchen"] } },
    ];
    sandbox.configure({ routes });
    upstream.git.setRef("kitchen", upstream.git.tip("master"));
    const token = forge.addToken("helper[bot]", { repositories: [upstream.name] });
    const inputs = { "upstream-token": token.value };
    const pull = sandbox.openPull({ commits: 1, repository: upstream });
    const sent = {
      baseCommit: pull.baseSha,
      headCommit: pull.head,
      coverLetterMessageId: "a@example.org",
    };
    sandbox.state.set(pull.url, sent);
    upstream.git.setRef("kitchen", pull.head);

    await sandbox.run("update-prs", { inputs });

    expect([pull.state, labelsOf(pull)]).toEqual(["closed", ["kitchen"]]);
  },
);
