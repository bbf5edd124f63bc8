import {
  readSentMails
} from "./replies-notices-sent-mails.js";
import {
  looksLike
} from "./outbox-own-mail.js";
import "./outbox.js";
import "./outbox-once-per-command.js";
import {
  isUnfinished,
  readEntries,
  recordCopyId,
  recordReplacedId,
  replaceIdInComment,
  storeEntry,
  withReplacedId
} from "./outbox-sent-version.js";
import "./mail-smtp.js";
import "./outbox-tag.js";
import "./mail-compose.js";
import "./series-labels.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./series-fixed-series.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./series-verdicts.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./outbox-records.js";
import "./replies-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  isReplyId,
  isSeriesId,
  ownIdOf
} from "./series-message-id.js";
import "./config-tracked.js";
import "./run-job.js";
import "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  mailKey,
  pullKey
} from "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import "./util-text.js";
import {
  ExpectedError
} from "./util-errors.js";
import "./util-http.js";
import {
  SECOND
} from "./util-time.js";

// src/replies/inbound/learn-ids.ts
var localPartOf = (id) => id.slice(0, id.lastIndexOf("@"));
function findSentMail(mail, sent, taken) {
  const series = sent.filter(({ messageId, list }) => isSeriesId(messageId) && list === mail.list);
  const sameToken = series.find(
    ({ sentAs = "" }) => localPartOf(sentAs) === localPartOf(mail.messageId)
  );
  const similar = series.filter(({ messageId, sentAs, sendId, subject = "", time }) => {
    if (sentAs !== messageId || taken.has(messageId)) return false;
    const count = series.filter((other) => other.sendId === sendId).length;
    return looksLike(mail, { subject, time: time - count * SECOND });
  });
  return sameToken ?? similar.sort((a, b) => b.time - a.time)[0];
}
async function matchMails({ context }, mails, { arrived, complete }) {
  await context.state.prefetch(mails.flatMap(({ originalId: id }) => id ? mailKey(id) : []));
  const sent = mails.every((mail) => mail.originalId) ? [] : await readSentMails(context, { withReplies: false });
  const taken = new Set(arrived);
  const learned = /* @__PURE__ */ new Map();
  for (const mail of mails) {
    const id = mail.messageId;
    const ownId = mail.originalId ?? findSentMail(mail, sent, taken)?.messageId;
    if (learned.has(id) || !ownId || !(isSeriesId(ownId) || isReplyId(ownId))) continue;
    const {
      pullRequestURL: url,
      sentAs,
      reply
    } = await readOrSkip(context, mailKey(ownId)) ?? {};
    if (!url || reply) continue;
    const sends = (await readOrSkip(context, pullKey(url)))?.sent;
    const send = sends?.find((one) => one.mails.map(ownIdOf).includes(ownId));
    const hasArrived = taken.has(ownId) || complete.includes(ownIdOf(send?.mails[0]));
    const isFirst = sentAs ? localPartOf(sentAs) === localPartOf(id) : !hasArrived;
    learned.set(id, { url, ownId, id, replaces: isFirst ? sentAs ?? ownId : void 0 });
    taken.add(ownId);
  }
  return [...learned.values()];
}
async function storeId({ context }, transaction, learned) {
  const { url, ownId, id, replaces } = learned;
  if (!replaces) return recordCopyId(transaction, ownId, id);
  await recordReplacedId(transaction, url, ownId, id);
  for (const entry of (await readEntries(transaction, url)).filter(isUnfinished)) {
    if (!entry.version?.sent.mails.map(ownIdOf).includes(ownId)) continue;
    const changes = withReplacedId(context.config, entry, ownId, id);
    await storeEntry(transaction, url, { ...entry, ...changes });
  }
}
async function correctAnswers({ context, pulls }, url, ids) {
  const { bot, comments, config, report } = context;
  try {
    const pull = await pulls.get(url);
    if (typeof pull === "string") return;
    for (const comment of (await comments.all(pull)).filter((one) => bot.certainlyWrote(one))) {
      const body = ids.reduce(
        (text, { id, replaces = id }) => replaceIdInComment(config, text, replaces, id),
        comment.body
      );
      if (body === comment.body) continue;
      await pull.repo.write(
        "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}",
        { comment_id: comment.id, body },
        { what: `correct the Message-ID in ${comment.url}`, onUnknownOutcome: "repeat" }
      );
    }
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(`The links to the mails of ${url} were not corrected: ${error.message}`);
  }
}
async function learnReplacedIds(session, mails, arrivals) {
  const learned = await matchMails(session, mails, arrivals);
  if (!learned.length) return [];
  await session.context.state.update("note the provider's Message-IDs", async (transaction) => {
    await transaction.prefetch(learned.flatMap(({ ownId, id }) => [mailKey(ownId), mailKey(id)]));
    for (const one of learned) await storeId(session, transaction, one);
  });
  for (const url of new Set(learned.map((one) => one.url))) {
    await correctAnswers(
      session,
      url,
      learned.filter((one) => one.url === url)
    );
  }
  return learned;
}
export {
  learnReplacedIds
};
