import { crashMatrix } from "./matrix.ts";
import { review, submitted, watched } from "./scenes.ts";

const event = true;

crashMatrix(
  "/submit",
  async (sandbox) => {
    const pull = await watched(sandbox);
    return () => sandbox.command(pull, "/submit");
  },
  { event, sampled: 2 },
);

crashMatrix(
  "/submit of a second version",
  async (sandbox) => {
    const { pull } = await submitted(sandbox, 1);
    pull.forcePush(sandbox.commits(1, { topic: "cake" }));
    return () => sandbox.command(pull, "/submit");
  },
  { event, sampled: 0 },
);

crashMatrix(
  "/submit --when-green",
  async (sandbox) => {
    const pull = sandbox.openPull({ commits: 1 });
    sandbox.mirror.setCheck(pull.head, "build", null);
    await sandbox.command(pull, "/submit --when-green");
    sandbox.mirror.setCheck(pull.head, "build", "success");
    return () => sandbox.run("handle-comment");
  },
  { sampled: 0 },
);

crashMatrix("/reply in a review thread", async (sandbox) => {
  const { pull, mails } = await submitted(sandbox, 1);
  review(sandbox, mails[0]);
  await sandbox.run("mirror-mailing-list");
  pull.replyInThread(pull.reviewComments[0], "/reply Just off the boil.");
  return () => sandbox.run("handle-comment");
});
