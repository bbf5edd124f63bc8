import { parseDescription, readTemplate } from "../description/index.ts";
import { blobId } from "../git/objects.ts";
import type { Pull } from "../github/pulls.ts";
import { buildReplyMail } from "../replies/reply-command/index.ts";
import { discussionKey } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { describeTooManyRecipients } from "../series/recipient-limit.ts";
import { pullKey } from "../state/records.ts";
import { outboxKey, sendOnce, stateKeysFor } from "../outbox/index.ts";
import { UserError } from "../util/errors.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";
import { replyToTooMany } from "./permission-messages.ts";
import { withSendLimits } from "./send-limits.ts";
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

/** `/reply`: sends the comment's text to the list, as a reply to a mail. */
export const reply: Handler = async (context, invocation) => {
  const { pull, comment, commenter, key, text, onClaim } = invocation;
  await context.state.prefetch([...stateKeysFor(pull.url, key), discussionKey(pull.url)]);
  const place = comment.kind === "review" ? comment : undefined;
  // After a failure, people post the same reply again. The digest makes both commands one send.
  const digest = blobId(JSON.stringify([commenter.id, place?.thread, text.trim().split(/\s+/)]));
  return sendOnce(context, { pull, key, onClaim, digest, findWithdrawal }, async () => {
    const answer = await buildReplyMail(context, {
      pull,
      login: commenter.login,
      commentId: comment.id,
      text,
      place,
      readCoverText: () => readCoverText(context, pull),
    });
    const tooMany = describeTooManyRecipients(context.config, answer.mails);
    if (tooMany) throw new UserError(replyToTooMany(tooMany));
    // The answer is stored with the mail, and needs its link now: if the outbox finishes the send
    // in a later run, it posts the stored text without knowing the comment.
    const receipt = messages.withThreadLink(answer.receipt, comment);
    return withSendLimits(context, invocation, { ...answer, name: "the reply", receipt });
  });
};
