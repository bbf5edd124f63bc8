import { parseDescription, readTemplate } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import { writeAnswer } from "../replies/answer/index.ts";
import { discussionSlot } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { pullSlot } from "../state/records.ts";
import { sendOnce, slotsFor } from "../submit/index.ts";
import { outboxSlot } from "../submit/records.ts";
import { paragraphs } from "../util/markdown.ts";
import type { Handler } from "./invocation.ts";
import * as say from "./messages.ts";

/** The description as the list got it: it may have been edited since. */
async function readCoverText({ state }: Context, pull: Pull): Promise<string> {
  const [record, outbox, template] = await Promise.all([
    state.get(pullSlot(pull.url)),
    state.get(outboxSlot(pull.url)),
    readTemplate(pull.repo, pull.base.branch),
  ]);
  const sent = outbox?.lastSent;
  const { title, body } = sent && sent.version === record?.iteration ? sent.wording : pull;
  return parseDescription(body, { template }).text || title;
}

export const reply: Handler = async (context, { pull, comment, asker, key, text }) => {
  await context.state.prefetch([...slotsFor(pull.url, key), discussionSlot(pull.url)]);
  const place = comment.kind === "review" ? comment : undefined;
  return sendOnce(context, { pull, key }, async () => {
    const answer = await writeAnswer(context, {
      pull,
      login: asker.login,
      commentId: comment.id,
      text,
      place,
      readCoverText: () => readCoverText(context, pull),
    });
    // A run that finishes the sending later has the receipt, but not the comment.
    const receipt = paragraphs(answer.receipt, place && say.about(place.url));
    return { ...answer, name: "the reply", receipt };
  });
};
