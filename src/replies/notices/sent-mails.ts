// Reads from the state the mails that a notice can be about.
import { outboxKey } from "../../outbox/index.ts";
import type { Context } from "../../run/context.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { ownIdOf, timeIn } from "../../series/message-id.ts";
import { VERDICT_AGE } from "../../series/verdicts.ts";
import { mailKey, pullKey, rootKey, type SentVersion } from "../../state/records.ts";
import { discussionKey } from "../records.ts";
import type { SentMail } from "./match.ts";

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

const destinationOf = (url: string, { list, cc }: SentVersion) => ({
  url,
  list: list.toLowerCase(),
  cc: cc.map(({ address }) => address.toLowerCase()),
});

function mailsOf(url: string, sent: SentVersion): SentMail[] {
  const { version, sentAt, mails } = sent;
  const send = {
    ...destinationOf(url, sent),
    version,
    sendId: ownIdOf(mails[0]),
    time: Date.parse(sentAt),
  };
  return mails.map((mail) => ({
    ...send,
    messageId: ownIdOf(mail),
    sentAs: mail.messageId,
    subject: mail.subject,
  }));
}

/** The recent mails from `/reply`. Their recipients are taken to be those of the series. */
async function readReplies(context: Context, url: string, sends: readonly SentVersion[]) {
  const { sentReplies = [] } = (await readOrSkip(context, discussionKey(url))) ?? {};
  const replies = sentReplies.map(async ({ messageId, version, subject }): Promise<SentMail[]> => {
    const time = timeIn(messageId) ?? 0;
    const sent = sends.findLast((one) => one.version === version) ?? sends.at(-1);
    if (!sent || Date.now() - time > VERDICT_AGE) return [];
    const sentAs = (await readOrSkip(context, mailKey(messageId)))?.sentAs;
    return [{ ...destinationOf(url, sent), sendId: messageId, messageId, sentAs, subject, time }];
  });
  return (await Promise.all(replies)).flat();
}

/** The mails of the series of all open pull requests, and if wanted those from `/reply`. */
export async function readSentMails(context: Context, { withReplies }: { withReplies: boolean }) {
  const urls = Object.keys((await context.state.get(rootKey))?.openPRs ?? {});
  const mails = urls.map(async (url) => {
    const sends = await readSends(context, url);
    const replies = withReplies ? await readReplies(context, url, sends) : [];
    return [...sends.flatMap((sent) => mailsOf(url, sent)), ...replies];
  });
  return (await Promise.all(mails)).flat();
}
