import type { Comment } from "../../../sandbox/forge/model.ts";
import type { Pull } from "../../../sandbox/forge/pull.ts";
import type { Mail } from "../../../sandbox/list/mail.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import type { Run } from "../../../sandbox/workflows.ts";
import { OperationalError } from "../../util/errors.ts";
import { print } from "../terminal.ts";
import { excerpt } from "./excerpt.ts";

const MARGIN = 10;
/** The width of the text. It leaves room for the "…" at the end of an excerpt. */
const WIDTH = 78 - MARGIN;
const [BOLD, GREEN, CYAN] = [1, 32, 36];

/** Applies an ANSI style to the text, if the terminal supports colors. */
function styled(code: number, text: string): string {
  const { stdout } = process;
  return stdout.isTTY && stdout.hasColors() ? `\x1b[${code}m${text}\x1b[0m` : text;
}

/**
 * Prints the demo's story. The bot's comments, mails and labels are not scripted: they are read
 * from the sandbox's forge and mail server.
 */
export class Narrator {
  #chapters = 0;
  #labels = "";
  readonly #printed = new Set<Comment>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly pull: Pull,
  ) {}

  chapter(title: string): void {
    process.stdout.write(`\n${styled(BOLD, `${++this.#chapters}. ${title}`)}\n\n`);
  }

  /** Prints lines of text, with the name of the speaker in the left margin. */
  say(who: string, ...lines: string[]): void {
    const style = who === "bot" ? CYAN : this.sandbox.forge.findUser(who) ? BOLD : GREEN;
    for (const [index, line] of lines.entries()) {
      process.stdout.write(styled(style, `  ${index ? "" : who}`.padEnd(MARGIN)));
      print(line);
    }
  }

  /**
   * Waits for an action's run, and prints its mails, comments and label changes. `limits` holds the
   * number of lines to show of each new comment, in order; the default is one.
   */
  async follow(running: Promise<Run>, ...limits: number[]): Promise<Run> {
    const run = await running;
    if (run.code !== 0)
      throw new OperationalError(`The ${run.action} action failed:\n\n${run.log}`);
    this.#printMails(run.mails);
    this.#printNewComments(limits);
    const labels = this.pull.labels.map((label) => `[${label}]`).join(" ");
    if (labels !== this.#labels) this.say("labels", labels || "none");
    this.#labels = labels;
    return run;
  }

  #printMails(mails: Mail[]): void {
    const { inbox } = this.sandbox;
    const lines = mails.map(({ subject, envelope: { to } }) => {
      return `to ${to.includes(inbox.address) ? "the list" : to.join(", ")}: ${subject}`;
    });
    this.say("mail", ...lines);
  }

  #printNewComments(limits: number[]): void {
    const { pull } = this;
    const isNew = (comment: Comment) => comment.user?.type === "Bot" && !this.#printed.has(comment);
    const shown = (comment: Comment) => {
      this.#printed.add(comment);
      return excerpt(comment.body, limits.shift() ?? 1, WIDTH);
    };
    for (const comment of pull.reviewComments.filter(isNew)) {
      const code = comment.diffHunk.slice(comment.diffHunk.lastIndexOf("\n") + 1);
      const place = `on ${comment.path}:${comment.line ?? 1}  ${code.replace(/\s+/g, " ")}`;
      this.say("bot", ...(comment.inReplyTo ? [] : [place]), ...shown(comment));
    }
    for (const comment of pull.comments.filter(isNew)) this.say("bot", ...shown(comment));
  }
}
