import { lintSchema } from "../../config/lint.ts";
import { isAddress, isNoreply } from "../../mail/address.ts";
import type { Pull } from "../../../sandbox/forge/pull.ts";
import { type Mail, quote } from "../../../sandbox/list/mail.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import { OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { adoptProject, type OwnCommits } from "./own-commits.ts";
import { brewFile, CHANGES, COMMITS, DESCRIPTION, TITLE } from "./sample.ts";
import { Scenes } from "./scenes.ts";

/** Follows a newcomer's sample series through review and a second version to its release. */
export async function sampleStory(sandbox: Sandbox): Promise<void> {
  const pull = sandbox.openPull({
    author: "nora",
    branch: "green-tea",
    title: TITLE,
    body: DESCRIPTION,
    commits: COMMITS,
  });
  const scenes = new Scenes(sandbox, pull);
  const { narrator } = scenes;

  await scenes.open(8);
  narrator.say("nora", "takes the fixed series");
  scenes.takeFixedSeries();
  await scenes.command("mia", "/allow");

  narrator.chapter("The series goes to the list");
  await scenes.command("nora", "/preview", 1);
  const [, code, docs] = await submitAndVerify(scenes);
  if (!code || !docs)
    throw new OperationalError("The list should have got a cover letter and two patches.");

  narrator.chapter("The review comes back, and is answered");
  narrator.say("remy", "replies to both patches, by mail");
  sandbox.reply(code, `${quote(code, "GREEN ? 90")}\n\n90 is still too hot. How about 80?\n`);
  sandbox.reply(docs, `Reviewed-by: ${sandbox.forge.identity("remy")}\n`);
  await narrator.follow(sandbox.run("mirror-mailing-list"), 4, 4);
  await answerReview(sandbox, pull, scenes);
  await scenes.showOverview();

  narrator.chapter("A second version");
  narrator.say("nora", "takes the trailers, changes 90 to 80, and pushes");
  scenes.takeFixedSeries();
  amend(pull);
  const second = await submitAndVerify(scenes);
  narrator.say("v2 0/2", ...rangeDiffOf(second[0]));

  await scenes.accept(second, "nn/green-tea");
}

/** Submits the series, and throws unless `git am` restores the commits exactly. */
async function submitAndVerify(scenes: Scenes): Promise<Mail[]> {
  const mails = await scenes.submit();
  if (scenes.applyAndCompare(mails) !== "same")
    throw new OperationalError("git am should have given the commits back.");
  return mails;
}

/** Plays the author, who answers the review with `/reply` and asks for `/trailers`. */
async function answerReview(sandbox: Sandbox, pull: Pull, { narrator }: Scenes): Promise<void> {
  const [inlineComment] = pull.reviewComments;
  if (!inlineComment) throw new OperationalError("The review should have landed on its line.");
  const text = "/reply You are right, I will use 80 in v2.";
  narrator.say("nora", text, "/trailers");
  pull.replyInThread(inlineComment, text);
  pull.comment("/trailers");
  // A comment in a review thread starts no workflow. The scheduled run handles both commands.
  const { mails } = await narrator.follow(sandbox.run("handle-comment"));
  if (mails.length !== 1) throw new OperationalError("The answer should have gone to the list.");
  sandbox.deliver();
}

/** Force-pushes the second version, and adds its change log to the description. */
function amend(pull: Pull): void {
  const files = [{ "brew.c": brewFile(80) }, COMMITS[1]?.files];
  pull.forcePush(pull.commits.map(({ message }, index) => ({ message, files: files[index] })));
  pull.edit({ body: `${DESCRIPTION}\n\n${CHANGES}` });
}

/** Returns the headings and the changed lines of the range-diff in a cover letter. */
function rangeDiffOf(cover: Mail | undefined): string[] {
  const lines = /^Range-diff[^]*?(?=^-- $)/m.exec(cover?.text ?? "")?.[0].split("\n") ?? [];
  const relevant = lines.filter((line) => /^Range-diff|^ *\d+: |^ +[-+]./.test(line));
  return relevant.map((line) => line.replace("\t", " "));
}

/** Sends the user's own commits unchanged. Lint reports problems, but does not block the series. */
export async function ownStory(sandbox: Sandbox, own: OwnCommits): Promise<void> {
  adoptProject(sandbox, own);
  const pull = openOwnPull(sandbox, own);
  const scenes = new Scenes(sandbox, pull);

  await scenes.open(60);
  if (sandbox.mirror.statusesOf(pull.head).some(({ state }) => state === "failure")) {
    scenes.narrator.say(
      "demo",
      "turns the errors into warnings, so that the series goes out anyway",
    );
  }
  sandbox.configure({ lint: lenientLint(), mail: { "max-bytes": 2 * LIMITS.seriesBytes } });
  await scenes.command("mia", "/allow");

  scenes.narrator.chapter("The series goes to the list");
  const mails = await scenes.submit();
  if (scenes.applyAndCompare(mails) !== "stopped") await scenes.accept(mails, "my/topic");
}

/** Returns lint settings that turn every error into a warning. */
function lenientLint(): Record<string, string> {
  const errors = Object.entries(lintSchema.parse({})).filter(([, level]) => level === "error");
  return Object.fromEntries(errors.map(([rule]) => [rule, "warn"]));
}

/**
 * Opens the pull request, from an account with the name and address of the last commit's author.
 */
function openOwnPull(sandbox: Sandbox, { base, head }: OwnCommits): Pull {
  const [last] = sandbox.mirror.git.log("-1", head);
  const { name = "You", email = "" } = last?.author ?? {};
  const usable = isAddress(email) && !isNoreply(email);
  sandbox.forge.addUser({ login: "author", name, email: usable ? email : "you@example.com" });
  return sandbox.openPull({
    author: "author",
    branch: "topic",
    title: last?.message.split("\n", 1)[0],
    body: "The description of the pull request goes here.",
    baseSha: base,
    head,
  });
}
