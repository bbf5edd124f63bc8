import type { Pull } from "../../sandbox/forge/pull.ts";
import { expect, test } from "../support/sandbox.ts";

const FIXED = "refs/gitgitgadget/fixed/1";
const REMY = "Remy Ruiz <remy@example.net>";
/** The warning that remains when the fixed series has Remy's commit. */
const ONLY_OWN_SIGN_OFF = /found 1 warning\..*no sign-off from you/s;

const sloppy = () => [
  {
    message: "brew: Warm the pot\n\nTo see what changed, run git\ndiff --cached twice.\n",
    files: { "warm.c": "warm();\n" },
    authorTime: 1_700_000_000,
  },
  {
    author: REMY,
    message: `brew: pour slowly\n\n${"It spills otherwise. ".repeat(6)}\n\nSigned-off-by: ${REMY}\n`,
    files: { "pour.c": "pour();\n" },
  },
];

const statusOf = ({ repository, head }: Pull) =>
  repository.statusesOf(head).map(({ context, state }) => `${context} ${state}`);
const bodiesOf = (pull: Pull) => pull.botComments.map(({ body }) => body);
const treesAndAuthors = (pull: Pull) => pull.commits.map(({ tree, author }) => ({ tree, author }));

test("leads a newcomer from the welcome to a series that passes", async ({ sandbox }) => {
  const pull = sandbox.openPull({ author: "nora", commits: sloppy() });
  const dry = await sandbox.pushEvent(pull, "opened", { inputs: { "dry-run": "true" } });
  expect([dry.code, dry.requests.writes]).toEqual([0, []]);
  expect(dry.summary).toContain(`Would push ${FIXED}`);

  const pusher = sandbox.forge.addToken("pusher[bot]").value;
  const opened = await sandbox.pushEvent(pull, "opened", { inputs: { "push-token": pusher } });
  const [welcome, findings] = bodiesOf(pull);
  expect(opened.outputs).toEqual({ checked: "1", blocked: "1", welcomed: "1" });
  expect(welcome).toMatch(/@nora!.*Teapot list.*\/allow.*\*\*Nora Novak\*\*.*GitHub profile/s);
  expect(findings).toMatch(/4 errors.*line 4.*Line 3 is over 80.*yours to accept/s);
  expect(findings).toContain(`git fetch ${sandbox.mirror.url} ${FIXED}`);
  expect(opened.requests.filter(/fixed\/1/).map(({ token }) => token)).toEqual([pusher]);
  expect([pull.labels, statusOf(pull)]).toEqual([["new user"], ["gitgitgadget/lint failure"]]);
  expect((await opened.rerun()).requests.writes).toEqual([]);

  const before = treesAndAuthors(pull);
  pull.setHead(sandbox.mirror.git.tip(FIXED));
  await sandbox.pushEvent(pull);
  expect(treesAndAuthors(pull)).toEqual(before);
  expect(bodiesOf(pull)).toEqual([welcome, expect.stringMatching(ONLY_OWN_SIGN_OFF)]);
  expect(statusOf(pull)).toEqual(["gitgitgadget/lint success"]);

  pull.forcePush(sandbox.commits(1, { author: "nora" }));
  await sandbox.pushEvent(pull);
  expect(bodiesOf(pull)).toEqual([welcome, expect.stringContaining("All is well now")]);
});

test("a scheduled run checks every new head, and the next run only lists the pull requests", async ({
  sandbox,
}) => {
  sandbox.configure({ welcome: "Have a cup, {login}." });
  sandbox.forge.addUser({ login: "anon" });
  const [first, second, allowed, maintainer, anon] = ["nora", "nora", "carl", "mia", "anon"].map(
    (author) => sandbox.openPull({ author, commits: 1 }),
  );

  expect((await sandbox.run("handle-push")).outputs).toMatchObject({ checked: "5", welcomed: "2" });
  expect([first, second].flatMap(bodiesOf)).toEqual([
    expect.stringMatching(/@nora!\n\nHave a cup, nora\./),
  ]);
  expect([allowed, maintainer].flatMap(bodiesOf)).toEqual([]);
  expect(bodiesOf(anon).join()).toMatch(/cannot find an address.*cannot receive mail/s);

  const idle = await sandbox.run("handle-push", { event: "workflow_dispatch" });
  expect([idle.code, idle.requests.count("api"), idle.requests.writes]).toEqual([0, 1, []]);

  allowed.push([{ message: "fixup! docs\n", files: { "a.txt": "a\n" } }]);
  expect((await sandbox.run("handle-push")).outputs).toMatchObject({ checked: "1", blocked: "1" });
});

test("welcomes the author of a locked pull request once it is unlocked", async ({ sandbox }) => {
  const pull = sandbox.openPull({ author: "nora", commits: 1 });
  pull.locked = true;
  expect((await sandbox.pushEvent(pull, "opened")).answer).toBe("");
  pull.locked = false;
  expect((await sandbox.run("handle-push")).answer).toContain("Welcome, @nora");
});

test("labels unsent changes, and reminds the author once per version to describe them", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  const sent = pull.head;
  await sandbox.command(pull, "/submit");
  pull.forcePush(sandbox.commits(2));
  expect((await sandbox.pushEvent(pull)).answer).toContain("Changes since v1");
  expect(pull.labels).toEqual(["v1", "unsent changes"]);

  pull.forcePush(sandbox.commits(3));
  expect((await sandbox.pushEvent(pull)).answer).toBe("");

  pull.setHead(sent);
  await sandbox.pushEvent(pull);
  expect(pull.labels).toEqual(["v1"]);
});

test("moves a pull request off the branch of the workflows", async ({ sandbox }) => {
  const head = sandbox.mirror.git.tip("master");
  sandbox.commitConfig("workflows");
  const base = "workflows";
  const aimedWrong = sandbox.openPull({ base, head, commits: 1 });
  const startedWrong = sandbox.openPull({ base, commits: 1 });
  const maintenance = sandbox.openPull({ base, commits: 1, author: "mia" });

  await sandbox.run("handle-push");

  expect([aimedWrong, startedWrong, maintenance].map((pull) => pull.base)).toEqual([
    "master",
    "master",
    "workflows",
  ]);
  expect(bodiesOf(aimedWrong)).toEqual([
    expect.stringContaining("close this pull request and reopen it"),
  ]);
  expect(bodiesOf(startedWrong)[0]).toContain("git rebase --onto FETCH_HEAD");
  expect(bodiesOf(maintenance)).toEqual([]);
  expect((await sandbox.run("handle-push")).requests.writes).toEqual([]);
});

test("rejects 5,000 commits and a wrong base without fetching them", async ({ sandbox }) => {
  const { mirror } = sandbox;
  const many = Array.from({ length: 5000 }, (_, index) => ({ message: `Step ${index}\n` }));
  const head = mirror.git.commit("next", many, mirror.git.tip("master")).at(-1);
  const huge = sandbox.openPull({ head });
  const lifted = sandbox.openPull({ head });
  lifted.addLabel("large series");
  const [stranger] = mirror.git.commit("stranger", [{ message: "Start anew\n" }], null);
  const unrelated = sandbox.openPull({ head: stranger });

  const run = await sandbox.run("handle-push");

  expect([run.code, run.outputs.blocked]).toEqual([0, "3"]);
  expect(bodiesOf(huge)[0]).toMatch(/5000 commits, and the limit is 30.*right base/);
  expect(bodiesOf(lifted)[0]).toContain("at most 500");
  expect(bodiesOf(unrelated)[0]).toContain("shares no history with `master`");
  expect(run.requests.bytes("git")).toBeLessThan(20_000);
});

test("a maintainer's label lifts the limit, and a conflict blocks", async ({ sandbox }) => {
  sandbox.configure({ lint: { "max-commits": 1 } });
  const [first, second] = sandbox.commits(2);
  const pull = sandbox.openPull({ commits: [first, { ...second, files: { "a.c": "a \n" } }] });
  await sandbox.pushEvent(pull, "opened");
  expect(statusOf(pull)).toEqual(["gitgitgadget/lint failure"]);

  pull.addLabel("large series", "mia");
  await sandbox.pushEvent(pull, "labeled");
  expect(statusOf(pull)).toEqual(["gitgitgadget/lint success"]);
  expect(bodiesOf(pull)).toEqual([
    expect.stringMatching(/Warning: .* white space errors at `a\.c:1`/),
  ]);

  sandbox.mirror.git.commit("master", [{ message: "Add a.c\n", files: { "a.c": "b\n" } }]);
  pull.mergeable = null;
  await sandbox.pushEvent(pull, "reopened");
  expect(bodiesOf(pull)).toEqual([expect.stringContaining("conflicts with `master`")]);
});

test("still lists the findings if pushing the fixed series fails, and tries again", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: sloppy() });
  sandbox.mirror.refusedRefs = [FIXED];
  expect((await sandbox.pushEvent(pull, "opened")).answer).toMatch(/4 errors.*could not push/s);

  sandbox.mirror.refusedRefs = [];
  await sandbox.run("handle-push");
  expect(bodiesOf(pull)).toEqual([expect.stringContaining(FIXED)]);
});

test("publishes no result for a head that was replaced during the check", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: sloppy() });
  const held = sandbox.traffic.hold(/compare/);
  const running = sandbox.pushEvent(pull, "opened");
  const release = await held;
  pull.forcePush(sandbox.commits(1));
  release();
  await running;
  expect([bodiesOf(pull), sandbox.mirror.statuses]).toEqual([[], []]);
});

test("serves upstream's pull requests by dispatch and catch-up, given a token", async ({
  sandbox,
}) => {
  const { upstream, mirror, forge } = sandbox;
  const pull = sandbox.openPull({ repository: upstream, commits: sloppy() });
  const token = { "upstream-token": forge.addToken("gadget[bot]").value };
  const dispatch = (inputs = {}) =>
    sandbox.run("handle-push", {
      event: "workflow_dispatch",
      inputs: { "pr-url": `${pull.url}/files`, ...inputs },
    });

  const refused = await dispatch();
  expect([refused.code, refused.requests.writes]).toEqual([1, []]);
  expect(refused.summary).toContain("upstream-token");

  const ref = "refs/gitgitgadget/fixed/teapot-1";
  expect((await dispatch(token)).answer).toContain(`git fetch ${mirror.url} ${ref}`);
  upstream.git.fetch(mirror.git, `${ref}:refs/taken`);
  pull.setHead(upstream.git.tip("refs/taken"));
  await sandbox.run("handle-push", { inputs: token });
  expect(bodiesOf(pull)).toEqual([expect.stringMatching(ONLY_OWN_SIGN_OFF)]);
});
