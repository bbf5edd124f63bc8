// Reads from the state the mails that a notice can be about.
import { outboxKey } from "../../outbox/index.ts";
import type { Context } from "../../run/context.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { isReplyId, isSeriesId, ownIdOf } from "../../series/message-id.ts";
import { mailKey, pullKey, rootKey, type SentVersion } from "../../state/records.ts";
import type { SentMail } from "./match.ts";
import type { Notice } from "./parse.ts";

/** The sends of a pull request. The list may answer before the last mail of a send has left. */
async function readSends(context: Context, url: string): Promise<SentVersion[]> {
  const [pull, outbox] = await Promise.all([
    readOrSkip(context, pullKey(url)),
    readOrSkip(context, outboxKey(url)),
  ]);
  const started = (outbox?.sendings ?? []).flatMap(({ version }) => version?.sent ?? []);
  const byFirstId = [...started, ...(pull?.sent ?? [])].map(
    (sent) => [ownIdOf(sent.mails[0]), sent] as const,
  );
  return [...new Map(byFirstId).values()];
}

function mailsOf(url: string, { version, list, cc, sentAt, mails }: SentVersion): SentMail[] {
  const send = {
    url,
    sendId: ownIdOf(mails[0]),
    list: list.toLowerCase(),
    cc: cc.map(({ address }) => address.toLowerCase()),
    time: Date.parse(sentAt),
  };
  return mails.flatMap(({ messageId: sentAs, originalId: messageId = sentAs, subject }) => [
    { ...send, version, messageId, sentAs, subject },
    // The state does not keep the subjects of `/reply`. This stands for any answer below the mail.
    { ...send, sendId: `re:${messageId}`, messageId: `re:${messageId}`, subject: `Re: ${subject}` },
  ]);
}

/** The mails of all open pull requests, and the mails from `/reply` that the notices name. */
export async function readSentMails(context: Context, notices: readonly Notice[]) {
  const urls = Object.keys((await context.state.get(rootKey))?.openPRs ?? {});
  const series = await Promise.all(
    urls.map(async (url) => (await readSends(context, url)).flatMap((sent) => mailsOf(url, sent))),
  );
  // A provider may have replaced the ID of a reply, so the form of an ID does not rule it out.
  const ids = notices.flatMap(({ messageIds }) => (messageIds.some(isSeriesId) ? [] : messageIds));
  const replies = ids.map(async (sentAs): Promise<SentMail[]> => {
    const record = await readOrSkip(context, mailKey(sentAs));
    const messageId = record?.originalId ?? sentAs;
    if (!isReplyId(messageId)) return [];
    const last = series[urls.indexOf(record?.pullRequestURL ?? "")]?.at(-1);
    return last ? [{ ...last, sendId: messageId, messageId, sentAs, subject: undefined }] : [];
  });
  return [...series, ...(await Promise.all(replies))].flat();
}
