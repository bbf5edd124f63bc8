import { parseDescription, readTemplate } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import { writeAnswer } from "../replies/reply-command/index.ts";
import { discussionKey } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { pullKey } from "../state/records.ts";
import { sendOnce, stateKeysFor } from "../submit/index.ts";
import { outboxKey } from "../outbox/records.ts";
import { paragraphs } from "../util/markdown.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";

/** The description as the list got it: it may have been edited since. */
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

export const reply: Handler = async (context, { pull, comment, commenter, key, text }) => {
  await context.state.prefetch([...stateKeysFor(pull.url, key), discussionKey(pull.url)]);
  const place = comment.kind === "review" ? comment : undefined;
  return sendOnce(context, { pull, key }, async () => {
    const answer = await writeAnswer(context, {
      pull,
      login: commenter.login,
      commentId: comment.id,
      text,
      place,
      readCoverText: () => readCoverText(context, pull),
    });
    // A run that finishes the sending later has the receipt, but not the comment.
    const receipt = paragraphs(answer.receipt, place && messages.about(place.url));
    return { ...answer, name: "the reply", receipt };
  });
};
