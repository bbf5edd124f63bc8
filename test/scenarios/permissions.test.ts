import { expect, test } from "../support/sandbox.ts";

test("a permission stays with a renamed account, and does not pass to its old login", async ({
  sandbox,
}) => {
  const { forge, state } = sandbox;
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.command(pull, "/cc jo@example.org");
  const original = forge.user("carl");
  original.login = "karl";
  const newcomer = forge.addUser({ login: "carl", name: "Some One", email: "one@example.com" });

  const refused = await sandbox.command(pull, "/preview", { by: newcomer });
  expect([refused.mails, refused.answer]).toEqual([[], expect.stringMatching(/not yet permitted/)]);
  expect(state.get("").allowedUsers).toEqual(["karl"]);
  expect((await sandbox.command(pull, "/submit", { by: original })).mails).toHaveLength(1);
});

test("a maintainer's /disallow counts before its own run, and until a maintainer lifts it", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.command(pull, "/allow nora");
  const other = sandbox.openPull({ commits: 1 });
  const waiting = other.comment("/preview");
  const disallow = sandbox.openPull().comment("/disallow", "mia");

  expect((await sandbox.command(pull, "/submit")).answer).toMatch(/`mia` has disallowed/);
  expect((await sandbox.command(pull, "/allow remy")).answer).toMatch(/`mia` has disallowed/);
  const inputs = { "pr-comment-url": disallow.url };
  const applied = await sandbox.run("handle-comment", { event: "workflow_dispatch", inputs });
  expect(applied.answer).toMatch(/no longer on the allow list[^]*vouched for `nora`/);
  expect((await sandbox.command(pull, "/allow", { by: "nora" })).answer).toMatch(
    /write access can lift/,
  );

  await sandbox.command(pull, "/allow", { by: "mia" });
  expect((await sandbox.commentEvent(other, waiting)).answer).toMatch(/written before/);
  expect(sandbox.smtp.mails).toEqual([]);
  expect((await sandbox.command(pull, "/submit")).mails).toHaveLength(1);
});

test("a /disallow that is applied while a series is being prepared stops it", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.run("handle-comment");
  const held = sandbox.traffic.hold(/\/activity/);
  const submit = sandbox.command(pull, "/submit");
  const release = await held;
  await sandbox.command(pull, "/disallow", { by: "mia" });
  release();

  expect((await submit).code).toBe(0);
  expect(pull.botComments.at(-1).body).toMatch(/`mia` has disallowed/);
  expect(sandbox.smtp.mails).toEqual([]);
});

test("a guard that gets no answer sends nothing, and a later run asks again", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.run("handle-comment");
  const comment = pull.comment("/submit");
  for (const route of [/\/activity/, /^GET \S*\/issues\/comments(\?|$)/]) {
    const restore = sandbox.traffic.fail(route, { status: 502 }, { times: Infinity });
    expect(await sandbox.commentEvent(pull, comment)).toMatchObject({ code: 1, mails: [] });
    restore();
  }
  expect((await sandbox.run("handle-comment")).mails).toHaveLength(1);
});

test("a pause refuses commands and cancels --when-green, and nothing is sent after it", async ({
  sandbox,
}) => {
  const [waiting, asked] = [sandbox.openPull({ commits: 1 }), sandbox.openPull({ commits: 1 })];
  await sandbox.command(waiting, "/submit --when-green");
  sandbox.configure({ paused: "The list is moving." });
  await sandbox.command(asked, "/submit");
  expect(asked.botComments.at(-1).body).toMatch(/^Nothing was sent.*The list is moving/);
  expect(waiting.botComments.at(-1).body).toMatch(/is cancelled.*The list is moving/);

  sandbox.configure({ paused: false });
  sandbox.mirror.setCheck(waiting.head, "build", "success");
  asked.deleteComment(asked.botComments[0]);
  await sandbox.run("handle-comment");
  expect(sandbox.smtp.mails).toEqual([]);
});

test("the settings limit /allow, the recipients, the versions and the mails of a day", async ({
  sandbox,
}) => {
  const mail = {
    "max-recipients": 3,
    "daily-limit-per-person": 2,
    "min-hours-between-versions": 6,
  };
  sandbox.configure({ permissions: { "who-may-allow": "maintainers" }, mail });
  const [commit] = sandbox.commits(1);
  const message = "pot: warm it\n\nIt was cold.\n\nSigned-off-by: X <x@localhost>\n";
  const pull = sandbox.openPull({ commits: [{ ...commit, author: "X <x@localhost>", message }] });
  const crowded = sandbox.openPull({ commits: 1, body: "Cc: a@example.org, b@example.org" });
  await sandbox.run("handle-comment");
  crowded.comment("/allow nora");
  crowded.comment("/preview");
  crowded.comment("/submit");
  pull.comment("/submit");
  await sandbox.run("handle-comment");
  pull.forcePush(sandbox.commits(1, { topic: "late" }));
  for (const text of ["/submit", "/reply One.", "/reply Two."]) pull.comment(text);
  await sandbox.run("handle-comment");

  expect([...crowded.botComments, ...pull.botComments].map(({ body }) => body)).toEqual(
    [
      /needs write access/,
      /4 recipients, and the limit is 3/,
      /4 recipients, and the limit is 3/,
      /^Submitted as[^]*`X <x@localhost>`.*cannot be in Cc/,
      /at least 6 hours between two versions/,
      /^(?!Nothing)/,
      /one person may send at most 2 mails/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(sandbox.smtp.mails).toHaveLength(2);
});

test("a stranger's flood neither delays /submit nor changes the state", async ({ sandbox }) => {
  const [flooded, pull] = [sandbox.openPull(), sandbox.openPull({ commits: 1 })];
  await sandbox.run("handle-comment");
  for (let count = 0; count < 60; count++) flooded.comment("/test", "nora");
  pull.comment("/submit");

  sandbox.token.used = 600;
  expect((await sandbox.run("handle-comment")).mails).toHaveLength(1);
  const scarce = await sandbox.command(flooded, "/help", { by: "remy" });
  expect([scarce.code, scarce.requests.writes, flooded.botComments]).toEqual([0, [], []]);

  sandbox.token.used = 0;
  const { requests } = await sandbox.run("handle-comment");
  expect(requests.writes.filter((write) => write.includes("refs/notes"))).toEqual([]);
  expect(flooded.botComments.slice(19).map(({ body }) => body.slice(0, 17))).toEqual([
    "Your test arrived",
    "You have posted m",
    "Start a new comme",
  ]);
  expect((await sandbox.command(flooded, "/test", { by: "nora" })).requests.writes).toEqual([]);
});

test("a stranger's refused commands store nothing, and never run later", async ({ sandbox }) => {
  await sandbox.run("handle-comment");
  const pull = sandbox.openPull({ commits: 1, author: "nora" });
  const before = sandbox.state.tip;
  const refused = await sandbox.command(pull, "/submit");
  expect(sandbox.state.tip).toBe(before);

  await sandbox.command(pull, "/allow", { by: "mia" });
  pull.deleteComment(pull.botComments[0]);

  expect((await refused.rerun()).answer).toContain("not yet permitted when you wrote");
  expect(sandbox.smtp.mails).toEqual([]);
  expect((await sandbox.command(pull, "/submit")).mails).toHaveLength(1);
});
