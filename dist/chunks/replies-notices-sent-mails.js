import {
  VERDICT_AGE
} from "./series-verdicts.js";
import {
  outboxKey
} from "./outbox-records.js";
import {
  discussionKey
} from "./replies-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  ownIdOf,
  timeIn
} from "./series-message-id.js";
import {
  mailKey,
  pullKey,
  rootKey
} from "./run-context.js";

// src/replies/notices/sent-mails.ts
async function readSends(context, url) {
  const [pull, outbox] = await Promise.all([
    readOrSkip(context, pullKey(url)),
    readOrSkip(context, outboxKey(url))
  ]);
  const started = (outbox?.sendings ?? []).flatMap(({ version }) => version?.sent ?? []);
  const byFirstId = [...started, ...pull?.sent ?? []].map(
    (sent) => [ownIdOf(sent.mails[0]), sent]
  );
  return [...new Map(byFirstId).values()];
}
var destinationOf = (url, { list, cc }) => ({
  url,
  list: list.toLowerCase(),
  cc: cc.map(({ address }) => address.toLowerCase())
});
function mailsOf(url, sent) {
  const { version, sentAt, mails } = sent;
  const send = {
    ...destinationOf(url, sent),
    version,
    sendId: ownIdOf(mails[0]),
    time: Date.parse(sentAt)
  };
  return mails.map((mail) => ({
    ...send,
    messageId: ownIdOf(mail),
    sentAs: mail.messageId,
    subject: mail.subject
  }));
}
async function readReplies(context, url, sends) {
  const { sentReplies = [] } = await readOrSkip(context, discussionKey(url)) ?? {};
  const replies = sentReplies.map(async ({ messageId, version, subject }) => {
    const time = timeIn(messageId) ?? 0;
    const sent = sends.findLast((one) => one.version === version) ?? sends.at(-1);
    if (!sent || Date.now() - time > VERDICT_AGE) return [];
    const sentAs = (await readOrSkip(context, mailKey(messageId)))?.sentAs;
    return [{ ...destinationOf(url, sent), sendId: messageId, messageId, sentAs, subject, time }];
  });
  return (await Promise.all(replies)).flat();
}
async function readSentMails(context, { withReplies }) {
  const urls = Object.keys((await context.state.get(rootKey))?.openPRs ?? {});
  const mails = urls.map(async (url) => {
    const sends = await readSends(context, url);
    const replies = withReplies ? await readReplies(context, url, sends) : [];
    return [...sends.flatMap((sent) => mailsOf(url, sent)), ...replies];
  });
  return (await Promise.all(mails)).flat();
}

export {
  readSentMails
};
