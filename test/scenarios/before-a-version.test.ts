import { expect, test } from "../support/sandbox.ts";

const REVIEWED = "Reviewed-by: Remy Ruiz <remy@example.net>";

test("the next version is warned of, and still goes", async ({ sandbox }) => {
  const [one, two, three] = sandbox.commits(3);
  const pull = sandbox.openPull({ commits: [one, two], body: "Why.\n\n## Patch 2\n\nUnsure." });
  const first = await sandbox.command(pull, "/submit");
  expect(first.answer).not.toContain("Warning");
  sandbox.deliver();
  sandbox.reply(first.mails[2], `For the whole series:\n\n${REVIEWED}\n`);
  expect((await sandbox.run("mirror-mailing-list")).answer).toMatch(/`\/trailers`[^]*whole series/);
  expect((await sandbox.command(pull, "/status")).answer).toContain("`/trailers`");
  const message = three.message.replace(/.*/, "Address review comments");
  pull.forcePush([two, one, { ...three, message }]);
  sandbox.mirror.git.commit("master", [one]);

  const warnings = /already applied[^]*Remy Ruiz[^]*"Patch 2"[^]*now patch 1[^]*Squash it/;
  const { comments } = await sandbox.pushEvent(pull, "synchronize");
  expect(comments.map(({ body }) => body).join()).toMatch(warnings);
  const second = await sandbox.command(pull, "/submit");
  expect(second.mails).toHaveLength(4);
  expect(second.answer).toMatch(warnings);
});

test("the warning about an empty cover letter ends with an edit", async ({ sandbox }) => {
  const pull = sandbox.openPull({ body: "<!-- Say why. -->\nCc: mia@example.org" });
  await sandbox.pushEvent(pull, "opened");
  expect(pull.comments.at(-1).body).toContain("cover letter has no text");
  expect((await sandbox.command(pull, "/preview")).answer).toContain("cover letter has no text");

  pull.edit({ body: "Why." });
  await sandbox.pushEvent(pull, "edited");

  expect(pull.comments[0].body).toContain("All is well");
});

test("a maintainer sends a series on its author's behalf", async ({ sandbox }) => {
  const pull = sandbox.openPull({ author: "nora" });
  const refused = await sandbox.command(pull, "/submit", { by: "mia" });
  expect(refused.answer).toContain("`/submit --on-behalf`");
  const stranger = await sandbox.command(pull, "/submit --on-behalf", { by: "carl" });
  expect(stranger.answer).toContain("needs write access");
  expect([...refused.mails, ...stranger.mails]).toEqual([]);

  const { mails } = await sandbox.command(pull, "/submit --on-behalf", { by: "mia" });

  expect(mails).toHaveLength(3);
  for (const mail of mails) {
    expect(mail.header("From")).toContain("Mia Moreau via");
    expect(mail.header("Cc")).toContain("nora@example.com");
  }
  expect(mails[0].text).toContain("on behalf of Nora Novak");
  expect(mails[1].text).toMatch(/^From: Nora Novak/);
});

test("a waiting --on-behalf is cancelled if the description changes", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const waiting = await sandbox.command(pull, "/submit --on-behalf --when-green", { by: "mia" });
  expect(waiting.answer).toContain("once its checks have passed");
  pull.edit({ body: "Words that Mia has not read." });

  const { answer, mails } = await sandbox.run("handle-comment");

  expect([answer, mails]).toEqual([expect.stringContaining("description has changed"), []]);
});

test("mails stored under a maintainer's name are rewritten for the author", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  sandbox.smtp.refuseRecipient = () => 550;
  await sandbox.command(pull, "/submit --on-behalf", { by: "mia" });
  sandbox.smtp.refuseRecipient = () => undefined;

  const { mails } = await sandbox.command(pull, "/submit");

  expect(mails.map((mail) => /Carl.* via/.test(mail.header("From")))).toEqual([true, true, true]);
});

test("a series sent on someone's behalf is previewed, resent, answered and tracked", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ author: "nora", commits: 1 });
  const byMia = (command: string) => sandbox.command(pull, command, { by: "mia" });
  const preview = await byMia("/preview --on-behalf");
  expect(preview.mails[0].header("From")).toContain("Mia Moreau via");
  const { mails } = await byMia("/submit --on-behalf");
  sandbox.deliver();
  sandbox.clock.advance({ days: 2 });

  expect((await byMia("/resend")).mails).toEqual([]);
  const [resent] = (await byMia("/resend --on-behalf")).mails;
  expect(resent.header("From")).toContain("Mia Moreau via");
  expect(resent.header("Subject")).toContain("RESEND");
  const [reply] = (await byMia("/reply Ping.")).mails;
  expect(reply.header("Cc")).toContain("nora@example.com");

  sandbox.maintainer.apply(mails, { topic: "nn/tea" });
  sandbox.maintainer.merge("nn/tea", "master");
  await sandbox.run("update-prs");
  expect(pull.state).toBe("closed");
});

test("--on-behalf counts for the maintainer, and ends with their write access", async ({
  sandbox,
}) => {
  sandbox.configure({ mail: { "daily-limit-per-person": 1 } });
  const [first, second] = [1, 2].map(() => sandbox.openPull({ commits: 1 }));
  sandbox.smtp.refuseMail = () => 451;
  await sandbox.command(first, "/submit --on-behalf", { by: "mia" });
  sandbox.smtp.refuseMail = () => undefined;
  const overLimit = await sandbox.command(second, "/submit --on-behalf", { by: "mia" });
  expect([overLimit.answer, overLimit.mails]).toEqual([
    expect.stringMatching(/24 hours|a day/),
    [],
  ]);

  sandbox.mirror.collaborators.delete("mia");
  const retry = await sandbox.run("handle-comment");

  expect([retry.answer, retry.mails]).toEqual([expect.stringContaining("was withdrawn"), []]);
  expect((await sandbox.command(second, "/submit")).mails).toHaveLength(1);
});
