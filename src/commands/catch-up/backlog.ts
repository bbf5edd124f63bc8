// The pure part of the scheduled run. From a list of comments, it works out which commands have no
// answer yet, and where the next run should start listing.
import type { Bot } from "../../github/bot.ts";
import type { AllowList } from "../../series/allow-list.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import { isAfterCutoff } from "./cursors.ts";
import { isFromPerson, isMisplaced, parseComment } from "../dispatch.ts";
import type { CommentCursor } from "../records.ts";
import { failureKey, indexBotComments, responseKeys, type PullComment } from "../comments.ts";
import { countEarlierCommands, isMinor, wasAllowed } from "../permissions/strangers.ts";

/** How many scheduled runs try a failing command before it is abandoned. */
export const TRIES = 3;
/** The cursor stays this far in the past, because a new comment can be slow to appear in a list. */
const LISTING_DELAY = HOUR;
/**
 * The number of comments on one page of GitHub's list. Moving the cursor costs a write to the
 * state, so it only moves when that saves every later run a whole page.
 */
const PAGE_SIZE = 100;

/** A comment that needs an answer: a command, or a near miss that needs a hint. */
export interface UnansweredCommand extends PullComment {
  /** The comment is answered once the bot has posted a comment with any of these hidden keys. */
  keys: string[];
  sendsMail: boolean;
  /** True if the answer only informs. See `isMinor`. */
  isMinor: boolean;
  /** How many commands the same account wrote in the hour before this one. */
  earlierCommands: number;
  /** How many scheduled runs have failed on this command. */
  failures: number;
  /** True if the bot has already posted that the command failed or stopped. */
  failureReported: boolean;
  /** The URL of a later comment that replaces this one, because it repeats the same command. */
  repeated?: string;
}

/** Returns a string that is equal for two comments if one repeats the other's command. */
function duplicateKey({ place, comment }: PullComment, name: string, text?: string): string {
  const thread = comment.kind === "review" ? comment.thread : comment.summaryOn && comment.id;
  return JSON.stringify([place.number, thread, comment.author?.id, name, text]);
}

/**
 * Returns the comments in `listed` that still need an answer, in the same order (oldest first).
 *
 * A user who gets no answer often posts the command again, but wants the mails only once. So a
 * command that sends mail is marked as `repeated` if a later comment replaces it.
 */
export function findUnanswered(
  listed: readonly PullComment[],
  commentCursor: CommentCursor,
  bot: Bot,
): UnansweredCommand[] {
  const botPosted = indexBotComments(listed, bot);
  const commands = listed
    .filter((one) => isAfterCutoff(commentCursor, one) && isFromPerson({ bot }, one.comment))
    .flatMap((one) => {
      const parsed = parseComment(one.comment.body);
      return parsed ? [{ ...one, parsed }] : [];
    });
  const counts = countEarlierCommands(commands.map(({ comment }) => comment));
  const unanswered: UnansweredCommand[] = [];
  // The loop goes from newest to oldest, so this holds commands that came after the current one.
  const laterCommands = new Map<string, { url: string; isAnswered: boolean }>();
  for (const { parsed, ...pullComment } of commands.toReversed()) {
    const { place, comment } = pullComment;
    const hasResponse = (key: string) => botPosted(place.number, key);
    const { answer, edited, hint } = responseKeys(comment);
    // An unedited command can have a hint: an older release gave one for `/reply` below a quote.
    const isBelowQuote = /^\s*>/.test(comment.body) && comment.updatedAt === comment.createdAt;
    // A hint does not count as the answer to a command, which may be a corrected near miss.
    const isHintFinal = parsed.kind !== "command" || isBelowQuote || isMisplaced(parsed, comment);
    const keys = isHintFinal ? [answer, edited, hint] : [answer, edited];
    const sendsMail = parsed.kind === "command" && !!parsed.command.sendsMail;
    const failureReported = hasResponse(failureKey(answer)) || hasResponse(`${answer}:stopped`);

    let repeated: string | undefined;
    if (sendsMail) {
      const text = parsed.command.hasText ? parsed.text : undefined;
      const key = duplicateKey(pullComment, parsed.command.name, text);
      // A summary waits for a scheduled run, so its writer may have posted it again as a comment.
      const asComment = { place, comment: { ...comment, summaryOn: undefined } };
      const later =
        laterCommands.get(key) ??
        (text ? laterCommands.get(duplicateKey(asComment, parsed.command.name, text)) : undefined);
      // Two unanswered `/submit`s may both run, because the second is refused for an unchanged
      // head. `/reply` has no such guard, so a command with the same text always replaces this one.
      if (later && (later.isAnswered || failureReported || text)) repeated = later.url;
      if (!later?.isAnswered) {
        laterCommands.set(key, { url: comment.url, isAnswered: hasResponse(answer) });
      }
    }

    const failures = commentCursor.failures?.[answer] ?? 0;
    if (keys.some(hasResponse) || failures >= TRIES) continue;
    unanswered.push({
      ...pullComment,
      keys,
      sendsMail,
      isMinor: isMinor(parsed),
      earlierCommands: counts.get(comment) ?? 0,
      failures,
      failureReported,
      repeated,
    });
  }
  return unanswered.reverse();
}

/**
 * Returns the commands in the order in which a scheduled run handles them. Minor commands come
 * last, and those by strangers last of all. A stranger's minor command is left out after a day, so
 * that a flood of them cannot hold back the cursor.
 */
export function inOrderOfPriority(
  backlog: readonly UnansweredCommand[],
  allowList: AllowList,
  now: number,
): UnansweredCommand[] {
  const minor = backlog.filter((command) => command.isMinor);
  const isByStranger = ({ comment }: UnansweredCommand) => !wasAllowed(allowList, comment);
  const isRecent = ({ comment }: UnansweredCommand) => now - Date.parse(comment.createdAt) < DAY;
  return [
    ...backlog.filter((command) => !command.isMinor),
    ...minor.filter((command) => !isByStranger(command)),
    ...minor.filter(isByStranger).filter(isRecent),
  ];
}

/** What one scheduled run did in one repository. */
export interface CatchUpProgress {
  /** All comments that this run listed. */
  listed: readonly PullComment[];
  /** The commands that still have no answer. */
  remaining: readonly PullComment[];
  /** The commands that failed in this run. */
  failed: readonly PullComment[];
  /** The time just before the comments were listed. */
  now: number;
}

/**
 * Returns the cursor to store after a scheduled run, with this run's failures counted. The cursor
 * never moves past a command that has no answer.
 */
export function advanceCursor(
  commentCursor: CommentCursor,
  { listed, remaining, failed, now }: CatchUpProgress,
): CommentCursor {
  const answerKeyOf = ({ comment }: PullComment) => responseKeys(comment).answer;
  const limits = [
    isoTime(now - LISTING_DELAY),
    ...remaining.map(({ comment }) => comment.updatedAt),
  ];
  const earliestLimit = limits.reduce((a, b) => (a < b ? a : b));
  const passed = listed.filter(({ comment }) => comment.updatedAt < earliestLimit);
  const shouldMove = passed.length >= PAGE_SIZE && earliestLimit > commentCursor.cursor;

  const failures = new Map(Object.entries(commentCursor.failures ?? {}));
  // Comments before the new cursor are not listed again, so their counts are no longer needed.
  if (shouldMove) for (const key of passed.map(answerKeyOf)) failures.delete(key);
  for (const key of failed.map(answerKeyOf)) failures.set(key, (failures.get(key) ?? 0) + 1);
  return {
    ...commentCursor,
    cursor: shouldMove ? earliestLimit : commentCursor.cursor,
    failures: failures.size ? Object.fromEntries(failures) : undefined,
  };
}
