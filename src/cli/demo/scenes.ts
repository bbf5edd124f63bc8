// What the two stories have in common.
import type { Pull } from "../../../sandbox/forge/pull.ts";
import type { Mail } from "../../../sandbox/list/mail.ts";
import type { CommitInfo } from "../../../sandbox/plumbing/directory.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import type { Run } from "../../../sandbox/workflows.ts";
import { OperationalError, messageOf } from "../../util/errors.ts";
import { listed, plural, shortId } from "../../util/text.ts";
import { excerpt } from "./excerpt.ts";
import { Narrator } from "./narrator.ts";

export class Scenes {
  readonly tell: Narrator;
  readonly author: string;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly pull: Pull,
  ) {
    this.tell = new Narrator(sandbox, pull);
    this.author = pull.author.login;
  }

  async open(findingLines: number): Promise<void> {
    const { tell, pull } = this;
    tell.chapter("A newcomer opens a pull request");
    tell.say(this.author, `opens "${pull.title}" (${plural(pull.commits.length, "commit")})`);
    await tell.follow(this.sandbox.pushEvent(pull, "opened"), 1, findingLines);
  }

  command(by: string, text: string, limit = 1): Promise<Run> {
    this.tell.say(by, text);
    return this.tell.follow(this.sandbox.command(this.pull, text, { by }), limit);
  }

  /** Does what the bot's `git fetch` and `git reset` would. */
  takeOffer(): void {
    this.pull.setHead(this.sandbox.mirror.git.tip(`refs/gitgitgadget/fixed/${this.pull.number}`));
  }

  async submit(): Promise<Mail[]> {
    const { answer, mails } = await this.command(this.author, "/submit");
    if (mails.length === 0)
      throw new OperationalError(`The bot said:\n${excerpt(answer, 60, 80).join("\n")}`);
    this.sandbox.deliver();
    return mails;
  }

  /** Applies the mails with plain `git am`, and says what came of it. */
  check(mails: Mail[]): "same" | "altered" | "stopped" {
    const { tell, pull } = this;
    let applied;
    try {
      applied = this.sandbox.gitAm(pull, mails);
    } catch (error) {
      const [reason = ""] = messageOf(error)
        .replace(/^.*? failed: /, "")
        .split("\n");
      tell.say("git am", "did NOT apply the series, so its story ends here:", reason);
      return "stopped";
    }
    const found = differences(pull.commits, applied);
    const same = `gave back ${plural(applied.length, "commit")}: same trees, authors and messages`;
    tell.say("git am", ...(found.length > 0 ? found : [same]));
    return found.length > 0 ? "altered" : "same";
  }

  async accept(mails: Mail[], topic: string): Promise<void> {
    const { tell, sandbox, pull } = this;
    const { maintainer } = sandbox;
    tell.chapter("The maintainer takes the series");

    tell.say("mia", `applies the mails as ${topic}, and merges that into seen and next`);
    maintainer.apply(mails, { topic });
    for (const branch of ["seen", "next"]) maintainer.merge(topic, branch);
    await tell.follow(sandbox.run("update-prs"), 3);

    tell.say("mia", "merges it into master, and releases v1.0.0");
    maintainer.merge(topic, "master");
    maintainer.tag("v1.0.0");
    await tell.follow(sandbox.run("update-prs"));
    if (pull.state !== "closed")
      throw new OperationalError("The pull request should have been closed.");
    tell.say("status", "the pull request is closed");
  }
}

/** Where `git am` did not give back the commits. */
function differences(sent: CommitInfo[], applied: CommitInfo[]): string[] {
  const aspects = {
    tree: ({ tree }: CommitInfo) => tree,
    author: ({ author }: CommitInfo) => `${author.name} <${author.email}>`,
    message: ({ message }: CommitInfo) => message.trim(),
  };
  return sent.flatMap((commit, index) => {
    const twin = applied[index];
    const changed = Object.entries(aspects).filter(([, of]) => !twin || of(twin) !== of(commit));
    const names = listed(changed.map(([name]) => name));
    return changed.length > 0 ? [`did NOT give back the ${names} of ${shortId(commit.id)}`] : [];
  });
}
