import { cli } from "../cli/cli.ts";
import { expect, LIST, SENDER, test } from "../support/sandbox.ts";

const NAMES = "gitgitgadget:repository";

test("goes on after the mirror is transferred, respelled and renamed back", async ({ sandbox }) => {
  const { forge, mirror } = sandbox;
  const pull = sandbox.openPull({ commits: 2 });
  sandbox.smtp.refuseMail = ({ subject }) => (subject.includes("2/2") ? 451 : undefined);
  const first = await sandbox.command(pull, "/submit");
  sandbox.smtp.refuseMail = () => undefined;
  const oldUrl = pull.url;
  sandbox.clock.advance({ minutes: 10 });
  pull.comment("/test while the events were lost");
  sandbox.clock.advance({ minutes: 10 });

  forge.renameRepository(mirror, "other/pot");
  const caughtUp = await sandbox.run("handle-comment");
  expect(caughtUp.mails.map(({ subject }) => subject)).toEqual([expect.stringContaining("2/2")]);
  expect(caughtUp.comments.map(({ body }) => body).join()).toContain("while the events were lost");
  expect(sandbox.state.get(`gitgitgadget:outbox:${oldUrl}`)).toBeUndefined();

  forge.renameRepository(mirror, "Other/Pot");
  sandbox.deliver();
  sandbox.reply(first.mails[0], "Still reading.\n");
  expect((await sandbox.run("mirror-mailing-list")).comments[0].body).toContain("Still reading.");
  const shown = await cli(sandbox, ["state", "get", "1", "--repo", "gadget/teapot"]);
  expect(JSON.parse(shown.stdout)).toMatchObject({ iteration: 1 });

  forge.renameRepository(mirror, "gadget/teapot");
  expect((await sandbox.command(pull, "/submit")).answer).toContain("already sent as v1");
  expect(sandbox.state.get(NAMES)).toEqual({
    id: mirror.id,
    names: ["other/pot", "Other/Pot", "gadget/teapot"],
  });
});

test("finds the release of a series that the mirror accepted under its former name", async ({
  sandbox,
}) => {
  const { forge, mirror } = sandbox;
  sandbox.config = { list: LIST, sender: SENDER, "main-branch": "master" };
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.command(pull, "/submit");
  const picked = ["cherry-pick", "-x", pull.head];
  const [{ id }] = sandbox.workTree(mirror).commitWith(mirror.git.tip("master"), picked);
  mirror.git.setRef("master", id);
  expect((await sandbox.run("update-prs")).outputs.closed).toBe("1");

  forge.renameRepository(mirror, "other/pot");
  mirror.git.tag("v1.0.0", "master");
  await sandbox.run("update-prs");

  expect(pull.labels).toContain("in v1.0.0");
});
