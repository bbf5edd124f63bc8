import * as z from "zod";
import { type Account, toAccount } from "../github/accounts.ts";
import type { PullRef } from "../github/pulls.ts";
import { discussionKey } from "../replies/records.ts";
import { type Context, locatePull } from "../run/context.ts";
import type { Job, Trigger } from "../run/job.ts";
import { startOverdueWorkflows } from "../schedules/overdue.ts";
import { dispatchesKey } from "../schedules/records.ts";
import { permissionsKey } from "../series/allow-list.ts";
import { resumePendingSends, SEND_OUTPUTS, stateKeysFor } from "../outbox/index.ts";
import { OperationalError } from "../util/errors.ts";
import { postFailureComment, withFailureComment } from "./failure-comment.ts";
import { isAuthor } from "./permissions/authorize.ts";
import { catchUp } from "./catch-up/index.ts";
import { handleCommand, isFromPerson, parseComment } from "./dispatch.ts";
import { suggestReply } from "./off-list.ts";
import { rejectionKey, waitsKey, commentCursorsKey } from "./records.ts";
import {
  type CommentId,
  getComment,
  responseKeys,
  parseCommentUrl,
  type PullComment,
  wasEdited,
} from "./comments.ts";
import { planCutoff, storeCutoff } from "./catch-up/cursors.ts";
import type { ParsedComment } from "./parse.ts";
import {
  countEarlierCommands,
  isMinor,
  mustWaitForRequests,
  StrangerLimit,
} from "./permissions/strangers.ts";
import type { Command } from "./table.ts";
import { serveWaitingWork } from "./catch-up/waiting-work.ts";
import { processWaitingSubmits } from "./when-green/index.ts";
import { findWithdrawal } from "./withdrawal.ts";

const user = z
  .object({ login: z.string(), id: z.number(), type: z.string() })
  .partial()
  .nullish()
  .transform(toAccount);

const eventSchema = z.object({
  action: z.string(),
  issue: z.object({ number: z.number(), user, pull_request: z.unknown().optional() }),
  comment: z.object({ id: z.number(), user, body: z.string().nullish() }),
});

/** Reads the payload of an `issue_comment` event. Returns undefined for any other trigger. */
function eventOf({ event, payload }: Trigger) {
  if (event !== "issue_comment") return undefined;
  const { data } = eventSchema.safeParse(payload);
  if (!data)
    throw new OperationalError("The `issue_comment` event holds no comment. Check the workflow.");
  const { action, issue, comment } = data;
  const id: CommentId = { kind: "issue", id: comment.id };
  return { action, issue, id, commenter: comment.user, body: comment.body ?? "" };
}

/**
 * Returns the reason to skip this event without any request, or undefined to handle it. A comment
 * by the pull request's author is handled even without a command: it may need a `/reply` hint.
 */
function ignores(trigger: Trigger): string | undefined {
  const event = eventOf(trigger);
  if (!event) return undefined;
  const { action, issue, commenter, body } = event;
  if (action !== "created") return `The comment was ${action}, not created.`;
  if (!issue.pull_request) return "The comment is not on a pull request.";
  if (!commenter || commenter.isBot)
    return "The comment was written by a bot or a deleted account.";
  if (isAuthor({ author: issue.user }, commenter) || parseComment(body)) return undefined;
  return "The comment holds no command.";
}

/** Whether a minor command is left to a scheduled run, because API requests are scarce. */
async function leaveForLater(
  context: Context,
  place: PullRef,
  author: Account | undefined,
  parsed: ParsedComment<Command> | undefined,
): Promise<boolean> {
  if (!parsed || !isMinor(parsed)) return false;
  if (!(await mustWaitForRequests(context, place, author))) return false;
  context.report.warn("Half of this hour's API requests are used. A scheduled run answers later.");
  return true;
}

/** Applies the limit for strangers to the commands on this comment's pull request. */
async function checkStrangerLimit(context: Context, { place, comment }: PullComment) {
  const earlier = (await context.comments.all(place))
    .filter(({ id, author }) => id < comment.id && author?.id === comment.author?.id)
    .filter(({ body }) => parseComment(body));
  const count = countEarlierCommands([...earlier, comment]).get(comment) ?? 0;
  return new StrangerLimit(context).check(place, comment, count);
}

/** What a comment was. Comments by the bot itself and those over a limit are "ignored". */
type CommentOutcome = "command" | "no command" | "ignored";

/**
 * Fetches one comment and handles it. `original` is the comment's text according to the event,
 * which shows whether it was edited since. It is absent if the run was started with a URL.
 */
async function handleComment(
  context: Context,
  place: PullRef,
  id: CommentId,
  original?: string,
): Promise<CommentOutcome> {
  const { repo, number } = place;
  const key = responseKeys(id).answer;
  const url = `${repo.webUrl}/pull/${number}`;
  const commandKeys = [commentCursorsKey, waitsKey, rejectionKey(url, key), discussionKey(url)];
  const [pullComment] = await Promise.all([
    getComment(repo, id),
    context.bot.identify(repo),
    context.state.prefetch([
      ...commandKeys,
      permissionsKey,
      dispatchesKey,
      ...stateKeysFor(url, key),
    ]),
  ]);
  if (!pullComment || !isFromPerson(context, pullComment.comment)) {
    context.report.info("The comment was deleted, or was not written by a person.");
    await storeCutoff(context, await planCutoff(context));
    return "ignored";
  }
  const { comment } = pullComment;
  const parsed = parseComment(comment.body);
  // On the first run, the cutoff must be stored. A command that writes to the state includes it in
  // that write, which saves a push. Otherwise the `finally` block stores it.
  const initCursors = await planCutoff(context, key);
  try {
    if (!parsed) {
      context.report.info("The comment holds no command.");
      await suggestReply(context, pullComment);
      return "no command";
    }
    if (await leaveForLater(context, place, comment.author, parsed)) return "ignored";
    // A link is given by a maintainer, so only an event is subject to the limit for strangers.
    const { ignore, rejectReason } =
      original === undefined ? {} : await checkStrangerLimit(context, pullComment);
    if (ignore) {
      context.report.info("The comment's author has posted too many commands, so it is ignored.");
      return "ignored";
    }
    const edited =
      original === undefined ? await wasEdited(pullComment) : original !== comment.body;
    const act = () =>
      handleCommand(context, pullComment, parsed, { edited, rejectReason, initCursors });
    // For an event, `reportFailure` below posts the failure comment.
    if (original !== undefined) await act();
    else
      await withFailureComment(context, pullComment.place, { name: parsed.command.name, key }, act);
    return parsed.kind === "command" ? "command" : "no command";
  } finally {
    await storeCutoff(context, initCursors).catch((error: unknown) => context.report.fail(error));
  }
}

/** Handles the comment that the `pr-comment-url` input links to. */
async function handleUrl(context: Context, url: string): Promise<void> {
  const place = locatePull(context, url);
  const id = parseCommentUrl(url);
  if (place && id) {
    await handleComment(context, place, id);
    return;
  }
  const served = context.repositories.map(({ name }) => name).join(" or ");
  throw new OperationalError(
    `\`pr-comment-url\` is "${url}". Give the link of a comment on a pull request of ${served} ` +
      '("Copy link" in the comment\'s menu). For the upstream repository, set `upstream-token` too.',
  );
}

/** The `handle-comment` job. It handles the comment of an event or URL, or else catches up. */
export const job: Job = {
  name: "handle-comment",
  outputs: { command: "", outcome: "", answered: 0, ...SEND_OUTPUTS },
  priority: ({ event, url }) => (event === "issue_comment" || url ? "command" : "background"),
  ignores,
  async run(context, trigger) {
    const event = eventOf(trigger);
    if (!event) return trigger.url ? handleUrl(context, trigger.url) : catchUp(context);
    const place = { repo: context.mirror, number: event.issue.number };
    // Reading the configuration may already have shown that requests are scarce.
    if (await leaveForLater(context, place, event.commenter, parseComment(event.body))) return;
    const outcome = await handleComment(context, place, event.id, event.body);
    if (outcome === "command") await serveWaitingWork(context, place, event.id);
    // No scheduled run may come before the pause is over, so this run cancels what is waiting.
    if (context.config.paused) {
      await resumePendingSends(context, findWithdrawal);
      await processWaitingSubmits(context);
    }
    if (outcome !== "ignored") await startOverdueWorkflows(context);
  },
  async reportFailure(services, trigger, error) {
    const event = eventOf(trigger);
    const parsed = event && parseComment(event.body);
    if (!event || parsed?.kind !== "command") return;
    const place = { repo: services.mirror, number: event.issue.number };
    const key = responseKeys(event.id).answer;
    // Post no failure comment if an earlier attempt already answered.
    if (await services.comments.find(place, key)) return;
    await postFailureComment(services, place, { name: parsed.command.name, key, error });
  },
};
