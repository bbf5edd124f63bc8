// Acts on one comment, however the run came by it. The answer's key is what makes that happen once.
import type { Account } from "../github/accounts.ts";
import type { Written } from "../github/bot.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import type { Context, Services } from "../run/context.ts";
import { isMaintainer, isPermitted } from "../series/people.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { storeRejection } from "./send-outcome.ts";
import type { Invocation } from "./invocation.ts";
import * as messages from "./messages.ts";
import { type ParsedComment, readComment } from "./parse.ts";
import { rejectionKey } from "./records.ts";
import { acknowledge, keysOf, type PullComment } from "./source.ts";
import type { InitCursors } from "./start.ts";
import { type Command, COMMANDS } from "./table.ts";

export const read = (body: string): ParsedComment<Command> | undefined =>
  readComment(body, COMMANDS);

export const isAuthor = (pull: Pick<Pull, "author">, account: Account | undefined): boolean =>
  !!account && equalsIgnoringCase(pull.author?.login ?? "", account.login);

/** With a person's token, only the key tells our comments from that person's own. */
export const isFromPerson = ({ bot }: Pick<Services, "bot">, comment: Written): boolean =>
  !!comment.author && !comment.author.isBot && !bot.wrote(comment);

async function checkRights(
  context: Context,
  { name, who }: Command,
  { pull, commenter }: Invocation,
) {
  if (who.endsWith("author") && !isAuthor(pull, commenter)) {
    throw new UserError(messages.authorOnly(name, pull.author?.login));
  }
  if (who.startsWith("permitted") && !(await isPermitted(context, pull, commenter.login))) {
    throw new UserError(messages.notPermitted(name, commenter.login));
  }
  if (who === "maintainer" && !(await isMaintainer(context, pull, commenter.login))) {
    throw new UserError(messages.maintainersOnly(name));
  }
}

async function carryOut(
  context: Context,
  command: Command,
  invocation: Invocation,
  rejectReason: string | undefined,
) {
  const { pull, key, args } = invocation;
  const earlier = command.sendsMail && (await context.state.get(rejectionKey(pull.url, key)));
  if (earlier) return { answer: earlier.answer, outcome: "refused" };
  try {
    if (rejectReason) throw new UserError(rejectReason);
    await checkRights(context, command, invocation);
    if (command.sendsMail && args && !command.takes?.test(args)) {
      throw new UserError(messages.strayWords(args, command.name, command.usage));
    }
    return { answer: await command.run(context, invocation), outcome: "done" };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (command.sendsMail) await storeRejection(context, invocation, error.message);
    return { answer: error.message, outcome: "refused" };
  }
}

/** Says something to a comment. That of a review thread is linked, as this goes elsewhere. */
async function respond(
  { comments }: Services,
  { place, comment }: PullComment,
  key: string,
  text: string,
): Promise<void> {
  const about = messages.about(comment.url);
  // The stored receipt of a /reply has the link already.
  const lacksLink = comment.kind === "review" && !text.includes(about);
  await comments.post(place, key, paragraphs(text, lacksLink && about));
}

async function hasAnswer(context: Context, posted: PullComment): Promise<boolean> {
  const { comments } = context;
  const { answer, edited } = keysOf(posted.comment);
  const find = async () =>
    (await comments.find(posted.place, answer)) ?? comments.find(posted.place, edited);
  const found = await find();
  const mayBeOtherApp = found?.author?.isBot && found.author.login !== "github-actions[bot]";
  if (found && !mayBeOtherApp) return true;
  // The reaction tells an App its own login, and so whether another App wrote that key.
  await acknowledge(context, posted);
  return !!(await find());
}

export interface DispatchOptions {
  /** The comment is not known to be as its writer posted it. */
  edited: boolean;
  /** Why the command is to be refused, whoever gave it. */
  rejectReason?: string;
  start?: InitCursors;
}

/** Gives false if the comment has no outcome yet, because another run is on it. */
export async function handleCommand(
  context: Context,
  posted: PullComment,
  reading: ParsedComment<Command>,
  { edited, rejectReason, start }: DispatchOptions,
): Promise<boolean> {
  const { report, comments } = context;
  const { place, comment } = posted;
  const keys = keysOf(comment);
  const { command } = reading;
  report.output("command", command.name);
  const end = (outcome: string) => {
    report.output("outcome", outcome);
    report.info(`/${command.name} in ${comment.url}: ${outcome}`);
    return outcome !== "left to another run";
  };
  const tell = async (key: string, text: string, outcome: string) => {
    await respond(context, posted, key, text);
    if (context.effects.dryRun) report.info(text);
    report.count("answered");
    return end(outcome);
  };
  if (reading.kind !== "command" || edited) {
    if (await comments.find(place, keys.answer)) return end("answered before");
    if (reading.kind === "command")
      return tell(keys.edited, messages.edited(command.name), "refused");
    const hint =
      reading.kind === "buried"
        ? messages.buried(command.name)
        : messages.misspelt(reading.typed, command.name);
    return tell(keys.hint, hint, "hinted");
  }

  const [answered, pull] = await Promise.all([hasAnswer(context, posted), getPull(place)]);
  if (answered) return end("answered before");
  if (!pull || !comment.author) return end("ignored");
  const { args, text, buried } = reading;
  const commenter = comment.author;
  const invocation = {
    pull,
    comment,
    commenter,
    key: keys.answer,
    args,
    text,
    onClaim: start,
  };
  const { answer, outcome } = await carryOut(context, command, invocation, rejectReason);
  if (answer === undefined) return end("left to another run");
  return tell(
    keys.answer,
    paragraphs(answer, buried && messages.secondCommand(buried.name)),
    outcome,
  );
}
