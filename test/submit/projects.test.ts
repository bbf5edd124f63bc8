import { parseDescription } from "../../src/description/index.ts";
import { expect, test } from "../support/sandbox.ts";
import { give } from "./support.ts";

const DOCS = { address: "docs@lists.example.org", name: "Docs list" };
const TEA = { address: "tea@lists.example.org", name: "Tea list" };

test("sends an RFC once more when it is ready, and links it", async ({ sandbox }) => {
  sandbox.configure({ list: { archive: undefined }, mail: { threading: "none" } });
  const pull = sandbox.openPull({ commits: 1, draft: true, title: "[RFC] Tea" });
  const v1 = await give.submit(sandbox, pull);
  expect((await give.submit(sandbox, pull)).error?.message).toMatch(/already sent as v1/);

  pull.edit({ draft: false });
  expect((await give.submit(sandbox, pull)).error?.message).toMatch(/remove RFC from its title/);
  pull.edit({ title: "Tea" });
  sandbox.clock.advance({ hours: 25 });
  const resent = await give.resend(sandbox, pull);
  const v2 = await give.submit(sandbox, pull);

  expect([v1.tags, resent.tags, v2.tags]).toEqual([
    ["RFC PATCH"],
    ["RESEND RFC PATCH"],
    ["PATCH v2"],
  ]);
  expect(resent.mails[0].text).not.toContain("Previous-Version");
  expect(v2.mails[0].text).toContain(`\nPrevious-Version: <${v1.mails[0].messageId}>\n`);
  expect((await give.submit(sandbox, pull)).error?.message).toMatch(/already sent as v2/);
});

test("names the base branch, and resends to the first list and base", async ({ sandbox }) => {
  const { git } = sandbox.mirror;
  git.setRef("stable", git.tip("master"));
  const routes = [
    { paths: "recipe-1.txt", list: DOCS },
    { paths: "recipe-2.txt", list: TEA },
  ];
  sandbox.configure({ mail: { "subject-prefix": "[oe][PATCH {base}]" }, routes });
  const pull = sandbox.openPull({ commits: 2, base: "stable" });

  const { mails, answer } = await give.submit(sandbox, pull);
  expect(mails[1].subject).toMatch(/^\[oe\]\[PATCH stable 1\/2\] /);
  expect(mails[0].text).toContain(`Pull-Request: ${pull.url}\nBase-Branch: stable\n`);
  expect(answer).toContain("**Docs list**, not to Tea list");

  sandbox.configure({ routes: routes.toReversed() });
  pull.edit({ base: "master" });
  sandbox.clock.advance({ hours: 25 });
  const [again] = (await give.resend(sandbox, pull)).mails;
  expect(again.subject).toMatch(/^\[oe\]\[RESEND PATCH stable 0\/2\] /);
  expect(again.envelope.to[0]).toBe(DOCS.address);
});

test("leaves out a series that Based-On names by Message-ID", async ({ sandbox }) => {
  const { git } = sandbox.mirror;
  const below = sandbox.openPull({ commits: 2 });
  const id = (await give.submit(sandbox, below)).mails[0].messageId;
  const [head] = git.commit("above", sandbox.commits(1, { topic: "x" }), below.head);
  below.forcePush(sandbox.commits(1, { topic: "rewritten" }));
  const own = await give.submit(sandbox, sandbox.openPull({ head, body: `Based-on: <${id}>` }));

  expect(own.tags).toEqual(["PATCH"]);
  expect(own.mails[0].text).toContain(`\nBased-on: <${id}>\n`);
  expect(own.mails[0].text.match(/^prerequisite-patch-id:/gm)).toHaveLength(2);

  const unrelated = sandbox.openPull({ commits: sandbox.commits(1, { topic: "y" }) });
  unrelated.edit({ body: `Based-On: <${id}>` });
  expect((await give.submit(sandbox, unrelated)).error?.message).toMatch(/not based on/);
});

test("leaves out the applied mails of a series that someone else sent", async ({ sandbox }) => {
  const [first, ...rest] = sandbox.commits(3);
  const applied = { ...first, message: `${first.message}Message-ID: <7-2-jo@example.org>\n` };
  const body = "Text.\n\nBased-on: <7-1-jo@example.org>";

  const { mails, tags } = await give.submit(
    sandbox,
    sandbox.openPull({ commits: [applied, ...rest], body }),
  );

  expect(tags).toEqual(["PATCH 0/2", "PATCH 1/2", "PATCH 2/2"]);
  expect(mails[0].text).toMatch(/\nprerequisite-patch-id: [^]*\nBased-on: <7-1-jo@example.org>\n/);
});

test("a push names the list that gets the series", async ({ sandbox }) => {
  const routes = [
    { paths: "recipe-1.txt", list: DOCS },
    { paths: "recipe-2.txt", list: TEA },
  ];
  sandbox.configure({ routes });
  const pull = sandbox.openPull({ commits: 2, author: "nora" });

  await sandbox.pushEvent(pull, "opened");

  expect(pull.botComments.map(({ body }) => body)).toEqual([
    expect.stringContaining("by mail, on Docs list."),
    expect.stringContaining("**Docs list**, not to Tea list"),
  ]);
});

test.for([
  ["Based-On: topic@2", { basedOn: "topic@2" }],
  ["Based-On: 1-jo@example.org", { basedOnMails: ["1-jo@example.org"] }],
  ['Based-on: <1@host> ("[PATCH 0/2] Tea")', { basedOnMails: ["1@host"] }],
  ["Based-On: https://lists.example.org/tea/1@example.org/", { basedOnMails: ["1@example.org"] }],
  [
    "Based-On: <1@example.org>\nBased-On: #3\nBased-On: <2@example.org>",
    { basedOn: "#3", basedOnMails: ["1@example.org", "2@example.org"] },
  ],
  ["Subject-Prefix: [oe][PATCH {base}]", { subjectPrefix: "[oe][PATCH {base}]" }],
])("reads the footer %j", ([footer, fields]) => {
  expect(parseDescription(`Text.\n\n${footer}`)).toMatchObject({
    ...fields,
    text: "Text.",
    problems: [],
  });
});
