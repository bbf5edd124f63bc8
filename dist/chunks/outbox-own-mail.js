import {
  isMessageId
} from "./mail-headers.js";
import {
  isReplyId,
  isSeriesId
} from "./series-message-id.js";
import {
  equalsIgnoringCase,
  oneLine
} from "./util-text.js";
import {
  DAY
} from "./util-time.js";

// src/outbox/own-mail.ts
var LONGEST_DELAY = 14 * DAY;
function hasReplacedId(mail, { sender }) {
  const { messageId, originalId, from } = mail;
  if (!isMessageId(messageId) || isSeriesId(messageId) || isReplyId(messageId)) return false;
  if (from.name.includes(` via ${sender.name}`)) return true;
  if (equalsIgnoringCase(from.address, sender.address)) return true;
  return equalsIgnoringCase(from.address, mail.list) && !!originalId?.endsWith(sender.address);
}
var withoutFirstTag = (subject) => subject.replace(/^\[[^\]]*\] ?/, "");
function looksLike(mail, sent) {
  const subject = oneLine(sent.subject);
  const isSame = mail.subject === subject || withoutFirstTag(mail.subject) === subject;
  return isSame && mail.time >= sent.time && mail.time < sent.time + LONGEST_DELAY;
}

export {
  hasReplacedId,
  looksLike
};
