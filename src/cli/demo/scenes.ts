// The steps that both of the demo's stories use.
import type { Pull } from "../../../sandbox/forge/pull.ts";
import type { Mail } from "../../../sandbox/list/mail.ts";
import type { CommitInfo } from "../../../sandbox/plumbing/directory.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import type { Run } from "../../../sandbox/workflows.ts";
import { OperationalError, messageOf } from "../../util/errors.ts";
import { formatList, plural, shortId } from "../../util/text.ts";
import { excerpt } from "./excerpt.ts";
import { Narrator } from "./narrator.ts";

export class Scenes {
  readonly narrator: Narrator;
  readonly author: string;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly pull: Pull,
  ) {
    this.narrator = new Narrator(sandbox, pull);
    this.author = pull.author.login;
  }

  /**
   * Runs handle-push for the new pull request, and shows `findingLines` lines of lint's comment.
   */
  async open(findingLines: number): Promise<void> {
    const { narrator, pull } = this;
    narrator.chapter("A newcomer opens a pull request");
    narrator.say(this.author, `opens "${pull.title}" (${plural(pull.commits.length, "commit")})`);
    await narrator.follow(this.sandbox.pushEvent(pull, "opened"), 1, findingLines);
  }

  /** Posts a command as the user `by`, and shows `limit` lines of the bot's answer. */
  command(by: string, text: string, limit = 1): Promise<Run> {
    this.narrator.say(by, text);
    return this.narrator.follow(this.sandbox.command(this.pull, text, { by }), limit);
  }

  /** Resets the branch to the series that the bot fixed, as the commands in its comment would. */
  takeFixedSeries(): void {
    this.pull.setHead(this.sandbox.mirror.git.tip(`refs/gitgitgadget/fixed/${this.pull.number}`));
  }

  /** Comments `/submit`, delivers the mails to the list's archive, and returns them. */
  async submit(): Promise<Mail[]> {
    const { answer, mails } = await this.command(this.author, "/submit");
    if (mails.length === 0)
      throw new OperationalError(`The bot said:\n${excerpt(answer, 60, 80).join("\n")}`);
    this.sandbox.deliver();
    return mails;
  }

  /** Applies the mails with `git am`, and prints and returns whether that restored the commits. */
  applyAndCompare(mails: Mail[]): "same" | "altered" | "stopped" {
    const { narrator, pull } = this;
    let applied;
    try {
      applied = this.sandbox.gitAm(pull, mails);
    } catch (error) {
      const [reason = ""] = messageOf(error)
        .replace(/^.*? failed: /, "")
        .split("\n");
      narrator.say("git am", "did NOT apply the series, so its story ends here:", reason);
      return "stopped";
    }
    const found = differences(pull.commits, applied);
    const same = `gave back ${plural(applied.length, "commit")}: same trees, authors and messages`;
    narrator.say("git am", ...(found.length > 0 ? found : [same]));
    return found.length > 0 ? "altered" : "same";
  }

  /** Runs update-prs with `overview` set, and shows the series as the overview issue lists it. */
  async showOverview(): Promise<void> {
    const { narrator, sandbox } = this;
    sandbox.configure({ overview: true });
    await narrator.follow(sandbox.run("update-prs"));
    const [issue] = sandbox.mirror.issues;
    if (!issue) throw new OperationalError("The overview issue should have been created.");
    const lines = issue.body.split("\n");
    const [head = [], , row = []] = lines
      .filter((line) => line.startsWith("| "))
      .map((line) => line.slice(2, -2).split(" | "));
    const heading = lines.filter((line) => line.startsWith("### "));
    const fields = head.map((name, index) => `- ${name}: ${row[index] ?? ""}`);
    narrator.say("mia", `looks at the issue "${issue.title}"`);
    narrator.say("bot", ...excerpt([...heading, ...fields].join("\n"), 12, 68));
  }

  /** Plays the maintainer, who merges the series into each branch and releases it. */
  async accept(mails: Mail[], topic: string): Promise<void> {
    const { narrator, sandbox, pull } = this;
    const { maintainer } = sandbox;
    narrator.chapter("The maintainer takes the series");

    narrator.say("mia", `applies the mails as ${topic}, and merges that into seen and next`);
    maintainer.apply(mails, { topic });
    for (const branch of ["seen", "next"]) maintainer.merge(topic, branch);
    await narrator.follow(sandbox.run("update-prs"), 3);

    narrator.say("mia", "merges it into master, and releases v1.0.0");
    maintainer.merge(topic, "master");
    maintainer.tag("v1.0.0");
    await narrator.follow(sandbox.run("update-prs"));
    if (pull.state !== "closed")
      throw new OperationalError("The pull request should have been closed.");
    narrator.say("status", "the pull request is closed");
  }
}

/** Describes each commit whose tree, author or message is different after `git am`. */
function differences(sent: CommitInfo[], applied: CommitInfo[]): string[] {
  const aspects = {
    tree: ({ tree }: CommitInfo) => tree,
    author: ({ author }: CommitInfo) => `${author.name} <${author.email}>`,
    message: ({ message }: CommitInfo) => message.trim(),
  };
  return sent.flatMap((commit, index) => {
    const result = applied[index];
    const changed = Object.entries(aspects).filter(
      ([, read]) => !result || read(result) !== read(commit),
    );
    const names = formatList(changed.map(([name]) => name));
    return changed.length > 0 ? [`did NOT give back the ${names} of ${shortId(commit.id)}`] : [];
  });
}
