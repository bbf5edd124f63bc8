// Handles one comment, whether it came from an event, a URL or the scheduled run. The bot's answer
// carries a hidden key made from the comment's ID. That is the idempotency key: a comment that has
// such an answer is not handled again.
import { describePause } from "../config/paused.ts";
import type { AuthoredText } from "../github/bot.ts";
import { getPull } from "../github/pulls.ts";
import type { Context, Services } from "../run/context.ts";
import { planAccountUpdate } from "../series/permissions.ts";
import type { Transaction } from "../state/transaction.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { authorize } from "./permissions/authorize.ts";
import { couldSendLater, findOutboxEntry, storeRejection, updateOrWarn } from "./send-outcome.ts";
import type { CommandComment, Invocation } from "./invocation.ts";
import * as messages from "./messages.ts";
import { type ParsedComment, readComment } from "./parse.ts";
import { paused } from "./permissions/messages.ts";
import { rejectionKey } from "./records.ts";
import { acknowledge, respondsWith, responseKeys, type PullComment } from "./comments.ts";
import type { InitCursors } from "./catch-up/cursors.ts";
import { type Command, COMMANDS } from "./table.ts";

/** Finds the command, or near miss, in a comment's text. Undefined if there is none. */
export const parseComment = (body: string): ParsedComment<Command> | undefined =>
  readComment(body, COMMANDS);

/**
 * Whether a person wrote the comment. If the bot runs with a personal token, its comments appear
 * under that person's account, and only their hidden key identifies them.
 */
export const isFromPerson = ({ bot }: Pick<Services, "bot">, comment: AuthoredText): boolean =>
  !!comment.author && !comment.author.isBot && !bot.wrote(comment);

/** Whether the command is in a review's summary, where only `/reply` works. */
export const isMisplaced = (
  { command }: ParsedComment<Command>,
  comment: CommandComment,
): boolean => !!comment.summaryOn && command.name !== "reply";

/**
 * Checks and runs a command, and returns its answer. A `UserError` becomes a rejection. For a
 * command that sends mail the rejection is stored, so that a later run cannot send after all.
 */
async function runCommand(
  context: Context,
  command: Command,
  invocation: Invocation,
  rejectReason: string | undefined,
) {
  const { pull, key, args } = invocation;
  const storedRejection =
    command.sendsMail && (await context.state.get(rejectionKey(pull.url, key)));
  if (storedRejection) return { answer: storedRejection.answer, outcome: "refused" };
  try {
    if (rejectReason) throw new UserError(rejectReason);
    // If an earlier run has sent the mails, only the answer is missing, and nothing can stop that.
    const entry = command.sendsMail ? await findOutboxEntry(context, pull.url, key) : undefined;
    const isSent = entry?.status === "done";
    const pause = command.sendsMail && !isSent && describePause(context.config);
    if (pause) throw new UserError(paused(pause, !!entry?.delivered));
    const checkStillPermitted = isSent ? undefined : await authorize(context, command, invocation);
    if (command.sendsMail && args && !command.takes?.test(args)) {
      throw new UserError(messages.unexpectedArguments(args, command.name, command.usage));
    }
    const answer = await command.run(context, { ...invocation, checkStillPermitted });
    return { answer, outcome: "done" };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (command.sendsMail && (await couldSendLater(context, invocation))) {
      await storeRejection(context, invocation, error.message);
    }
    return { answer: error.message, outcome: "refused" };
  }
}

/**
 * Posts the response in the conversation. If the command was in a review thread, links back to it.
 */
async function respond(
  { comments }: Services,
  { place, comment }: PullComment,
  key: string,
  text: string,
): Promise<void> {
  await comments.post(place, key, messages.withThreadLink(text, comment));
}

/** Finds the bot's response with one of these hidden keys. */
async function findResponse({ bot, comments }: Services, { place }: PullComment, keys: string[]) {
  const all = await comments.all(place);
  return all.find((comment) => keys.some((key) => respondsWith(bot, comment, key)));
}

/** Returns the key for a command's answer. Comments that were sent together share one answer. */
async function answerKeyOf(context: Context, command: Command, { pull, key }: Invocation) {
  const entry = command.sendsMail ? await findOutboxEntry(context, pull.url, key) : undefined;
  const isCombined = entry?.combined?.some((part) => part.key === key);
  return (isCombined ? entry?.commands.at(-1) : undefined) ?? key;
}

/**
 * Whether the bot has already answered the command. Unless that is certain from the start, this
 * also adds the reaction that acknowledges the command.
 */
async function hasAnswer(context: Context, pullComment: PullComment): Promise<boolean> {
  const { answer, edited, hint } = responseKeys(pullComment.comment);
  const find = () => findResponse(context, pullComment, [answer, edited, hint]);
  const found = await find();
  const mayBeOtherApp = found?.author?.isBot && found.author.login !== "github-actions[bot]";
  if (found && !mayBeOtherApp) return true;
  // Look again after reacting. GitHub's response to the reaction tells a GitHub App its own login,
  // which shows whether the answer is ours or another App's.
  await acknowledge(context, pullComment);
  return !!(await find());
}

export interface DispatchOptions {
  /** True if the comment may have been edited since it was posted. Its command is then not run. */
  edited: boolean;
  /** If set, the command is rejected with this message, whoever wrote it. */
  rejectReason?: string;
  /** On the first run, the update that sets the cutoff, to be stored with the command's write. */
  initCursors?: InitCursors;
}

/**
 * Runs the command in a comment and posts the answer. A misspelt or misplaced command gets a hint
 * instead. Returns false if there is no answer yet, because another run is handling the command.
 */
export async function handleCommand(
  context: Context,
  pullComment: PullComment,
  parsed: ParsedComment<Command>,
  { edited, rejectReason, initCursors }: DispatchOptions,
): Promise<boolean> {
  const { report } = context;
  const { place, comment } = pullComment;
  const keys = responseKeys(comment);
  const { command } = parsed;
  report.output("command", command.name);
  const reportOutcome = (outcome: string) => {
    report.output("outcome", outcome);
    report.info(`/${command.name} in ${comment.url}: ${outcome}`);
    return outcome !== "left to another run";
  };
  const postAndReport = async (key: string, text: string, outcome: string) => {
    await respond(context, pullComment, key, text);
    if (context.effects.dryRun) report.info(text);
    report.count("answered");
    return reportOutcome(outcome);
  };
  // A summary has no update time. If it got a hint, it had no valid command then, so it was edited.
  const wasCorrected =
    !!comment.summaryOn && !!(await findResponse(context, pullComment, [keys.hint]));
  if (parsed.kind !== "command" || edited || wasCorrected || isMisplaced(parsed, comment)) {
    if (await findResponse(context, pullComment, [keys.answer]))
      return reportOutcome("answered before");
    if (isMisplaced(parsed, comment))
      return postAndReport(keys.hint, rejectReason ?? messages.inSummary(command.name), "hinted");
    if (parsed.kind === "command")
      return postAndReport(keys.edited, messages.edited(command.name), "refused");
    const hint =
      parsed.kind === "buried"
        ? messages.buried(command.name)
        : messages.misspelt(parsed.typed, command.name);
    return postAndReport(keys.hint, rejectReason ?? hint, "hinted");
  }

  const [answered, pull] = await Promise.all([hasAnswer(context, pullComment), getPull(place)]);
  if (answered) return reportOutcome("answered before");
  if (!pull || !comment.author) return reportOutcome("ignored");
  const { args, text, buried } = parsed;
  const commenter = comment.author;
  // A command that writes to the state includes this update in its own write, which saves a push.
  const updateAccount = await planAccountUpdate(context, commenter);
  const onClaim = async (transaction: Transaction) => {
    await initCursors?.(transaction);
    await updateAccount?.(transaction);
  };
  const invocation = { pull, comment, commenter, key: keys.answer, args, text, onClaim };
  const { answer, outcome } = await runCommand(context, command, invocation, rejectReason);
  if (updateAccount) await updateOrWarn(context, `note the account of ${commenter.login}`, onClaim);
  if (answer === undefined) return reportOutcome("left to another run");
  return postAndReport(
    await answerKeyOf(context, command, invocation),
    paragraphs(answer, buried && messages.secondCommand(buried.name)),
    outcome,
  );
}
