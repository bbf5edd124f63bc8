import { parseDescription, readTemplate } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import { buildReply } from "../replies/reply-command/index.ts";
import { discussionKey } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { describeTooManyRecipients } from "../series/recipient-limit.ts";
import { pullKey } from "../state/records.ts";
import { outboxKey, sendOnce, stateKeysFor } from "../outbox/index.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { withSharedKeys } from "./comments.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";
import { replyToTooMany } from "./permissions/messages.ts";
import { withSendLimits } from "./permissions/send-limits.ts";
import { findWaitingReplies, toReplyComment } from "./waiting-replies.ts";
import { findWithdrawal } from "./withdrawal.ts";

/** Returns the cover letter's text as it was sent. The description may have been edited since. */
async function readCoverText({ state }: Context, pull: Pull): Promise<string> {
  const [record, outbox, template] = await Promise.all([
    state.get(pullKey(pull.url)),
    state.get(outboxKey(pull.url)),
    readTemplate(pull.repo, pull.base.branch),
  ]);
  const sent = outbox?.lastSent;
  const { title, body } = sent && sent.version === record?.iteration ? sent.wording : pull;
  return parseDescription(body, { template }).text || title;
}

/** `/reply`: sends the comment's text to the list, with the other comments that belong with it. */
export const reply: Handler = async (context, invocation) => {
  const { pull, commenter, key, text, onClaim } = invocation;
  await context.state.prefetch([...stateKeysFor(pull.url, key), discussionKey(pull.url)]);
  const comment = toReplyComment(invocation.comment, text);
  const { digest } = comment;
  let coverText: Promise<string> | undefined;
  return sendOnce(context, { pull, key, onClaim, digest, findWithdrawal }, async () => {
    const { waiting, leftOut } = await findWaitingReplies(context, invocation);
    const { mails, record, included, receipt } = await buildReply(context, {
      pull,
      commenter,
      comment,
      waiting,
      readCoverText: () => (coverText ??= readCoverText(context, pull)),
    });
    const tooMany = describeTooManyRecipients(context.config, mails);
    if (tooMany) throw new UserError(replyToTooMany(tooMany));
    const reviews = [comment, ...included].map(({ review }) => review);
    const unsent = leftOut.filter((review) => reviews.includes(review)).length;
    // The answer is stored with the mail, and needs its link now: if the outbox finishes the send
    // in a later run, it posts the stored text without knowing the comment.
    const answer = paragraphs(
      messages.withThreadLink(receipt, invocation.comment),
      unsent > 0 && messages.leftOutOfReview(unsent),
    );
    const combined = included.map((other) => ({ key: other.key, digest: other.digest }));
    return withSendLimits(context, invocation, {
      name: "the reply",
      mails,
      record,
      receipt: withSharedKeys(
        answer,
        combined.map((other) => other.key),
      ),
      combined: combined.length ? combined : undefined,
    });
  });
};
