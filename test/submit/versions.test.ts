import { onTestFinished, vi } from "vitest";
import { Git } from "../../src/git/git.ts";
import { UserError } from "../../src/util/errors.ts";
import { expect, FILES, LIST, test } from "../support/sandbox.ts";
import { give } from "./support.ts";

const tagOf = (pull, version) => `pr-${pull.number}/carl/${pull.branch}-v${version}`;

test("records a version for the other jobs and for legacy GitGitGadget", async ({ sandbox }) => {
  const pull = sandbox.openPull({ body: "Text.\n\nCc: remy@example.net" });
  const { mails, answer } = await give.submit(sandbox, pull);
  const [cover, first, second] = mails.map(({ messageId }) => messageId);
  const commits = pull.commits.map(({ id }) => id);

  expect(answer).toMatch(/^Submitted as \[`pull\.1\.teapot\.\d+\.gadget@example\.org`\]\(http/);
  expect(answer).toContain("Cc: remy@example.net");
  expect(sandbox.state.get(pull.url)).toMatchObject({
    baseCommit: pull.baseSha,
    headCommit: pull.head,
    iteration: 1,
    coverLetterMessageId: cover,
    latestTag: tagOf(pull, 1),
    sent: [{ version: 1, list: LIST.address, descriptionHash: expect.any(String) }],
  });
  expect(sandbox.state.get("")).toMatchObject({
    openPRs: { [pull.url]: cover },
    activeMessageIDs: { [first]: commits[0], [second]: commits[1] },
  });
  expect(sandbox.state.get(first)).toMatchObject({ originalCommit: commits[0], firstPatchLine: 1 });
  expect(sandbox.state.noteOn(commits[1])).toBe(second);
  expect(Object.values(sandbox.state.all()).join()).not.toContain('"bytes"');
  const tag = sandbox.mirror.git.run(["cat-file", "tag", tagOf(pull, 1)]);
  expect(tag).toMatch(/\n\nWrite down the recipes\n\nText\.\n\nCarl Castell \(2\):/);
  expect(pull.labels).toEqual(["v1"]);
});

test("resends the last version as it was, after the branch has moved on", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const v1 = await give.submit(sandbox, pull);
  pull.forcePush(sandbox.commits(3));
  pull.edit({ body: "Changes since v1: a third recipe.\n\nCc: remy@example.net" });

  const again = await give.resend(sandbox, pull);
  expect(again.tags).toEqual(["RESEND PATCH 0/2", "RESEND PATCH 1/2", "RESEND PATCH 2/2"]);
  expect(again.mails.map(({ text }) => text)).toEqual(v1.mails.map(({ text }) => text));
  expect(again.mails[0].envelope.to).toContain("remy@example.net");
  expect(new Set(sandbox.smtp.mails.map(({ messageId }) => messageId)).size).toBe(6);

  const v2 = await give.submit(sandbox, pull);
  expect(v2.mails[0].inReplyTo).toBe(v1.mails[0].messageId);
  expect(v2.mails[0].text).toMatch(/Range-diff vs v1:\n\n 1: .* docs: add recipe 1\n/);
  expect(Object.keys(sandbox.state.get("").activeMessageIDs)).toEqual(
    v2.mails
      .slice(1)
      .map(({ messageId }) => messageId)
      .sort(),
  );
  expect((await give.submit(sandbox, pull)).error.message).toContain("already sent as v2");
});

test("continues from a version that legacy GitGitGadget sent", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const [later] = sandbox.mirror.git.commit("master", sandbox.commits(1, { topic: "other" }));
  sandbox.state.set(pull.url, {
    baseCommit: later,
    pullRequestOwner: "kept",
    headCommit: pull.head,
    iteration: 2,
    coverLetterMessageId: "pull.1.v2@example.org",
    referencesMessageIds: ["pull.1@example.org"],
    latestTag: "pr-1/gone-v2",
  });
  pull.forcePush(sandbox.commits(1));

  const again = await give.resend(sandbox, pull);
  expect(again.tags[2]).toBe("RESEND PATCH v2 2/2");
  expect(again.mails[0].text).not.toContain("pr-1/gone-v2");

  const { mails, tags } = await give.submit(sandbox, pull);
  expect([tags, mails[0].inReplyTo]).toEqual([["PATCH v3"], "pull.1@example.org"]);
  expect(mails[0].text).toContain("Range-diff vs v2:");
  expect(sandbox.gitAm(pull, mails)[0].tree).toBe(pull.commits[0].tree);
  expect(sandbox.state.get(pull.url)).toMatchObject({
    referencesMessageIds: ["pull.1@example.org", "pull.1.v2@example.org"],
    pullRequestOwner: "kept",
  });
});

test("follows a route, and leaves out what the series is based on", async ({ sandbox }) => {
  const list = { address: "docs@lists.example.org" };
  const route = { paths: "recipe-2.txt", list, cc: "Mia <mia@example.org>" };
  sandbox.configure({ routes: [{ ...route, "subject-prefix": "docs" }] });
  const pull = sandbox.openPull({ commits: 3, draft: true, body: "Text.\n\nBased-On: groundwork" });
  const [first] = pull.commits;
  sandbox.mirror.git.setRef("groundwork", first.id);

  const { mails, tags } = await give.submit(sandbox, pull);

  expect(tags).toEqual(["docs RFC PATCH 0/2", "docs RFC PATCH 1/2", "docs RFC PATCH 2/2"]);
  expect(mails[0].envelope.to).toEqual([list.address, "carl@example.com", "mia@example.org"]);
  const args = ["format-patch", "--stdout", `--base=${pull.baseSha}`, `${first.id}..${pull.head}`];
  const [footers] = /base-commit: .*\nprerequisite-patch-id: .*/.exec(sandbox.mirror.git.run(args));
  expect(mails[0].text).toContain(footers);
});

test("obeys the footers of the description", async ({ sandbox }) => {
  const below = sandbox.openPull({ commits: 1 });
  const [head] = sandbox.mirror.git.commit("above", sandbox.commits(1, { topic: "x" }), below.head);
  const footers = `Based-On: #1\nVersion: 3\nIn-Reply-To: ${sandbox.inbox.url}bug@example.net/T/#u`;
  const pull = sandbox.openPull({ head, body: `Text.\n\n${footers}` });

  const v3 = await give.submit(sandbox, pull);
  expect([v3.tags, v3.mails[0].inReplyTo]).toEqual([["PATCH v3"], "bug@example.net"]);
  expect(v3.mails[0].text).toMatch(/\nbase-commit: \w+\nprerequisite-patch-id: \w+\n-- \n/);
  expect(v3.mails[0].text).not.toMatch(/Based-On|Range-diff/);

  pull.push(sandbox.commits(1, { topic: "y" }));
  pull.edit({ body: `Text.\n\n${footers}\nRange-Diff: false\nSubject-Prefix: GSoC` });
  const v4 = await give.submit(sandbox, pull);
  expect([v4.tags[0], v4.mails[0].inReplyTo]).toEqual(["GSoC PATCH v4 0/2", v3.mails[0].messageId]);
  expect(v4.mails[0].text).not.toMatch(/Range-diff/i);
});

test("leaves out a tag that is rejected, and a range-diff that is too long", async ({
  sandbox,
}) => {
  const table = (every) => {
    const rows = Array.from(
      { length: 4000 },
      (_, row) => `row ${row} holds ${row % every ? "tea" : "milk"}\n`,
    );
    return [{ message: "Add a table\n", files: { table: rows.join("") } }];
  };
  sandbox.mirror.refusedRefs = ["refs/tags/*"];
  const pull = sandbox.openPull({ commits: table(4000) });
  const old = pull.head;
  await give.submit(sandbox, pull);
  pull.forcePush(table(8));

  const { mails, answer } = await give.submit(sandbox, pull);

  expect(mails[0].text).toMatch(/Range-diff vs v1:\n\n Too long/);
  expect(mails[0].text).toContain(`${pull.baseSha}..${old}`);
  expect(mails[0].text).not.toContain("Published-As");
  expect(answer).toContain(`git fetch ${sandbox.mirror.url} ${pull.head}`);
});

test("names and tags a pull request that was opened upstream", async ({ sandbox }) => {
  const pull = sandbox.openPull({ repository: sandbox.upstream });
  const token = sandbox.forge.addToken("teapot-app[bot]", { repositories: ["teapot/teapot"] });

  const { mails } = await give.submit(sandbox, pull, { upstreamToken: token.value });

  expect(mails[0].messageId).toMatch(/^pull\.1\.teapot\.teapot\.\d+\.gadget@/);
  expect(sandbox.mirror.git.tip(`pr-teapot-1/carl/${pull.branch}-v1`)).toBe(pull.head);
});

test("sends one preview per comment, to the commenter only", async ({ sandbox }) => {
  const pull = sandbox.openPull({ body: "Text.\n\nCc: remy@example.net" });
  const { mails, answer } = await give.preview(sandbox, pull, { by: "mia", key: "same" });

  expect(mails.map(({ envelope }) => envelope.to)).toEqual(Array(3).fill(["mia@example.org"]));
  expect(mails[1].head).not.toMatch(/remy@|teapot@/);
  expect(mails[1].text).toContain("cc remy@example.net");
  expect(sandbox.gitAm(pull, mails)[0].message).toBe(pull.commits[0].message);
  expect(sandbox.state.get(pull.url)).toBeUndefined();
  const again = await give.preview(sandbox, pull, { by: "mia", key: "same" });
  expect([again.mails, again.answer]).toEqual([[], answer]);
});

test("a dry run writes and sends nothing, and needs no mail server", async ({ sandbox }) => {
  const settings = { dryRun: true, smtp: { host: undefined } };
  const { report } = await give.submit(sandbox, sandbox.openPull(), settings);

  expect(sandbox.traffic.writes).toEqual([]);
  expect(report.entries.filter(({ text }) => text.startsWith("Would send"))).toHaveLength(3);
});

const conflicting = (sandbox, pull) =>
  sandbox.mirror.git.commit("master", [{ message: "Other\n", files: { "recipe-1.txt": "x\n" } }]) &&
  pull;

test.for([
  ["is closed", (_, pull) => pull.close(), /closed/],
  ["has lost its fork", (_, pull) => (pull.headRepository = null), /deleted/],
  ["is empty", (_, pull) => pull.setHead(pull.baseSha), /no commits/],
  ["conflicts with its base", conflicting, /conflicts with `master`/],
  [
    "conflicts, before GitHub knows it",
    (sandbox, pull) => (conflicting(sandbox, pull).mergeable = null),
    /conflicts with `master`/,
  ],
  ["has an unreadable Cc", (_, pull) => pull.edit({ body: "Cc: Remy <remy@>" }), /remy@/],
  [
    "has a mail over the limit",
    (sandbox) => sandbox.configure({ mail: { "max-bytes": 1000 } }),
    /PATCH 0\/2.*1,000 bytes/,
  ],
])("refuses a pull request that %s", async ([, spoil, reason], { sandbox }) => {
  const pull = sandbox.openPull();
  spoil(sandbox, pull);

  const { error } = await give.submit(sandbox, pull);

  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toMatch(reason);
  expect(sandbox.traffic.writes).toEqual([]);
});

test("sends a branch that merges cleanly, before GitHub knows it", async ({ sandbox }) => {
  const brew = (from, to) => ({ "brew.c": FILES["brew.c"].replace(from, to) });
  const pull = sandbox.openPull({ commits: [{ message: "Cooler\n", files: brew("100", "90") }] });
  sandbox.mirror.git.commit("master", [{ message: "Longer\n", files: brew("240", "300") }]);
  pull.mergeable = null;

  expect((await give.submit(sandbox, pull)).tags).toEqual(["PATCH"]);
});

test("never sends a head that was pushed after the command", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const askedAt = sandbox.clock.iso();
  const backdated = sandbox.commits(1).map((commit) => ({ ...commit, time: 1e9 }));
  sandbox.clock.advance({ seconds: 5 });
  pull.forcePush(backdated);
  expect((await give.submit(sandbox, pull, { askedAt })).error.message).toMatch(/after your/);

  pull.forcePush(sandbox.commits(1));
  sandbox.traffic.fail(/\/activity/, { status: 404 });
  expect((await give.submit(sandbox, pull, { askedAt })).error.message).toMatch(/after your/);
});

test("sends nothing if the activity route is rate-limited", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const headers = { "retry-after": "3600" };
  sandbox.traffic.fail(/\/activity/, { status: 403, headers }, { times: Infinity });

  const { error, mails } = await give.submit(sandbox, pull);

  expect([error.message, mails]).toEqual([expect.stringMatching(/rate limit/), []]);
});

test("sends nothing if the trial merge fails", async ({ sandbox }) => {
  const pull = conflicting(sandbox, sandbox.openPull());
  pull.mergeable = null;
  const { attempt } = Git.prototype;
  const spy = vi.spyOn(Git.prototype, "attempt").mockImplementation(async function (args, options) {
    if (args[0] !== "merge-tree") return attempt.call(this, args, options);
    return { code: 1, stdout: Buffer.alloc(0), stderr: "unable to read blob object" };
  });
  onTestFinished(() => spy.mockRestore());

  const { error, mails } = await give.submit(sandbox, pull);

  expect([error.message, mails]).toEqual([expect.stringContaining("unable to read"), []]);
});

test("sends the commits of another pull request as a backport", async ({ sandbox }) => {
  const first = sandbox.openPull({ commits: 1 });
  sandbox.mirror.git.setRef("stable", first.baseSha);
  await give.submit(sandbox, first);

  const copy = (base) => give.submit(sandbox, sandbox.openPull({ base, head: first.head }));

  expect((await copy("master")).error.message).toContain(first.url);
  expect((await copy("stable")).mails).toHaveLength(1);
});
