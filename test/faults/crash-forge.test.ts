import { quote } from "../support/sandbox.ts";
import { crashMatrix } from "./matrix.ts";
import { review, submitted, watched } from "./scenes.ts";

const event = true;
const NORA = "Nora Novak <nora@example.com>";

crashMatrix(
  "/allow",
  async (sandbox) => {
    const pull = await watched(sandbox, { author: "nora" });
    return () => sandbox.command(pull, "/allow", { by: "carl" });
  },
  { event, sampled: 0 },
);

crashMatrix(
  "/cc",
  async (sandbox) => {
    const pull = await watched(sandbox);
    // A user's first command also stores their account ID, which an outage may leave to the next.
    await sandbox.command(pull, "/cc remy@example.net");
    return () => sandbox.command(pull, `/cc ${NORA}`);
  },
  { event, sampled: 0 },
);

crashMatrix(
  "A newcomer's first push",
  (sandbox) => {
    const commits = [{ message: "docs: Add tea\n\nIt was missing.\n", files: { tea: "Tea\n" } }];
    const pull = sandbox.openPull({ author: "nora", commits });
    return () => sandbox.pushEvent(pull, "opened");
  },
  { event },
);

crashMatrix("The mirror", async (sandbox) => {
  const { mails } = await submitted(sandbox);
  const first = review(sandbox, mails[1]);
  sandbox.reply(first, { from: NORA, text: `${quote(first, "How hot?", 0)}\n\nI wonder too.\n` });
  sandbox.reply(mails[0], "Why are there no cakes?\n");
  return () => sandbox.run("mirror-mailing-list");
});

crashMatrix("A topic's entry into seen", async (sandbox) => {
  const { mails } = await submitted(sandbox);
  sandbox.maintainer.apply(mails, { topic: "cc/recipes" });
  sandbox.maintainer.merge("cc/recipes", "seen");
  return () => sandbox.run("update-prs");
});

crashMatrix(
  "A topic's graduation",
  async (sandbox) => {
    const { mails } = await submitted(sandbox, 1);
    sandbox.maintainer.apply(mails, { topic: "cc/recipes" });
    sandbox.maintainer.merge("cc/recipes", "seen");
    await sandbox.run("update-prs");
    sandbox.maintainer.merge("cc/recipes", "master");
    sandbox.maintainer.rebuild("seen");
    sandbox.maintainer.tag("v1.0.0");
    return () => sandbox.run("update-prs");
  },
  { sampled: 0 },
);

crashMatrix("The sync", (sandbox) => {
  const { mirror, upstream, topics } = sandbox;
  const change = (name) => [{ message: `Add ${name}\n`, files: { [name]: "new\n" } }];
  sandbox.configure({
    sync: [
      { from: upstream.name, branches: ["next", "seen"], tags: true },
      { from: topics.name, branches: ["??/*"] },
    ],
  });
  mirror.git.setRef("cc/gone", mirror.git.tip("master"));
  upstream.git.commit("next", change("cup"));
  upstream.git.tag("v1.0.0", "next");
  topics.git.commit("cc/saucer", change("saucer"), topics.git.tip("master"));
  return () => sandbox.run("sync-upstream");
});
