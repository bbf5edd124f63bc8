import * as z from "zod";
import { toAccount } from "../github/accounts.ts";
import type { PullRef } from "../github/pulls.ts";
import { discussionKey } from "../replies/records.ts";
import { type Context, locatePull } from "../run/context.ts";
import type { Job, Trigger } from "../run/job.ts";
import { SEND_OUTPUTS, stateKeysFor } from "../submit/index.ts";
import { OperationalError } from "../util/errors.ts";
import { postFailureComment, withFailureComment } from "./failure-comment.ts";
import { catchUp } from "./catch-up.ts";
import { handleCommand, isAuthor, isFromPerson, read } from "./dispatch.ts";
import { hintAt } from "./off-list.ts";
import { rejectionKey, waitsKey, commentCursorsKey } from "./records.ts";
import { type CommentId, getComment, keysOf, parseCommentUrl, wasEdited } from "./source.ts";
import { planStart, recordStart } from "./start.ts";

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

function eventOf({ event, payload }: Trigger) {
  if (event !== "issue_comment") return undefined;
  const { data } = eventSchema.safeParse(payload);
  if (!data)
    throw new OperationalError("The `issue_comment` event holds no comment. Check the workflow.");
  const { action, issue, comment } = data;
  const id: CommentId = { kind: "issue", id: comment.id };
  return { action, issue, id, writer: comment.user, body: comment.body ?? "" };
}

function ignores(trigger: Trigger): string | undefined {
  const event = eventOf(trigger);
  if (!event) return undefined;
  const { action, issue, writer, body } = event;
  if (action !== "created") return `The comment was ${action}, not created.`;
  if (!issue.pull_request) return "The comment is not on a pull request.";
  if (!writer || writer.isBot) return "The comment is a bot's, or a deleted account's.";
  if (isAuthor({ author: issue.user }, writer) || read(body)) return undefined;
  return "The comment holds no command.";
}

/** `original` is the comment's text when it was created, where an event tells it. */
async function handleComment(context: Context, place: PullRef, id: CommentId, original?: string) {
  const { repo, number } = place;
  const key = keysOf(id).answer;
  const url = `${repo.webUrl}/pull/${number}`;
  const own = [commentCursorsKey, waitsKey, rejectionKey(url, key), discussionKey(url)];
  const [posted] = await Promise.all([
    getComment(repo, id),
    context.bot.identify(repo),
    context.state.prefetch([...own, ...stateKeysFor(url, key)]),
  ]);
  if (!posted || !isFromPerson(context, posted.comment)) {
    context.report.info("The comment is deleted, or is not a person's.");
    await recordStart(context, await planStart(context));
    return;
  }
  const { comment } = posted;
  const reading = read(comment.body);
  // A send takes this along with its claim, which saves a push.
  const start = await planStart(context, key);
  try {
    if (!reading) {
      context.report.info("The comment holds no command.");
      await hintAt(context, posted);
      return;
    }
    const edited = original === undefined ? await wasEdited(posted) : original !== comment.body;
    const act = () => handleCommand(context, posted, reading, { edited, start });
    // For an event, the job apologizes.
    if (original !== undefined) await act();
    else await withFailureComment(context, posted.place, { name: reading.command.name, key }, act);
  } finally {
    await recordStart(context, start).catch((error: unknown) => context.report.fail(error));
  }
}

function handleUrl(context: Context, url: string): Promise<void> {
  const [place, id] = [locatePull(context, url), parseCommentUrl(url)];
  if (place && id) return handleComment(context, place, id);
  const served = context.repositories.map(({ name }) => name).join(" or ");
  throw new OperationalError(
    `\`pr-comment-url\` is "${url}". Give the link of a comment on a pull request of ${served} ` +
      '("Copy link" in the comment\'s menu). For the upstream repository, set `upstream-token` too.',
  );
}

export const job: Job = {
  name: "handle-comment",
  outputs: { command: "", outcome: "", answered: 0, ...SEND_OUTPUTS },
  priority: ({ event, url }) => (event === "issue_comment" || url ? "command" : "background"),
  ignores,
  run(context, trigger) {
    const event = eventOf(trigger);
    if (!event) return trigger.url ? handleUrl(context, trigger.url) : catchUp(context);
    const place = { repo: context.mirror, number: event.issue.number };
    return handleComment(context, place, event.id, event.body);
  },
  async reportFailure(services, trigger, error) {
    const event = eventOf(trigger);
    const reading = event && read(event.body);
    if (!event || reading?.kind !== "command") return;
    const place = { repo: services.mirror, number: event.issue.number };
    const key = keysOf(event.id).answer;
    // A repeated run has nothing to be sorry for if the first gave the answer.
    if (await services.comments.find(place, key)) return;
    await postFailureComment(services, place, { name: reading.command.name, key, error });
  },
};
