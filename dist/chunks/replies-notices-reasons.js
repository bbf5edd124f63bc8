import {
  oneLine,
  truncate
} from "./util-text.js";

// src/replies/notices/reasons.ts
var LIST_REASONS = [
  "the message is larger than the \\d{1,6} KB maximum size",
  "message body is too big: \\d{1,9} bytes with a limit of \\d{1,6} KB",
  "message has more than \\d{1,4} recipients",
  "too many recipients to the message",
  "the message comes from a moderated member",
  "the message is not from a list member",
  "the sender is in the nonmember (?:hold|reject) list",
  "post by non-member to a members-only list",
  "post to (?:a )?moderated (?:list|newsgroup)(?: gateway)?",
  "posting to a moderated newsgroup",
  "emergency (?:moderation is in effect for this list|hold on all list traffic is in effect)",
  "message has implicit destination",
  "message (?:contains|may contain) administrivia",
  "message has (?:a suspicious header|a digest subject|no subject)",
  "message quotes digest boilerplate",
  "message has already been posted to this list",
  "matched a (?:header rule|bounce_matching_header line)",
  "(?:is )?banned from this list",
  "sender is explicitly forbidden",
  "you are not allowed to post to this mailing list",
  "(?:the )?message's content type was (?:explicitly disallowed|not explicitly allowed)",
  "DMARC (?:moderation|policy)"
];
var SERVER_REASONS = [
  "(?:user|recipient|mailbox|address|account|host|domain) (?:is )?(?:unknown|not found|unavailable|disabled|rejected|full)",
  "(?:unknown|no such|invalid) (?:user|recipient|mailbox|address|domain)",
  "(?:user|mailbox|address|account|domain)(?: that you tried to reach)? does not exist",
  "over quota|quota exceeded",
  "(?:message|mail)(?: size| is)? (?:too (?:large|big)|exceeds (?:fixed )?(?:maximum|limit))",
  "(?:relay )?access denied|unrouteable address|connection (?:timed out|refused)",
  "spam|virus|blocked|blocklisted|blacklisted|SPF|DKIM|DMARC"
];
var STATUS_CODES = [
  [/^1\.(?:1|3|6|10)$/, "the address does not exist"],
  [/^(?:1\.2|4\.4)$/, "the domain's mail server was not found"],
  [/^2\.1$/, "the mailbox is disabled"],
  [/^2\.2$/, "the mailbox is full"],
  [/^(?:2\.3|3\.4)$/, "the mail is too large"],
  [/^4\.\d+$/, "the mail server could not be reached"],
  [/^6\.\d+$/, "the mail's content was refused"],
  [/^7\.2[0-7]$/, "the sender could not be authenticated"],
  [/^7\.\d+$/, "the server's policy refuses the mail"]
];
var MAX_REASONS = 3;
var MAX_COMMENT_LENGTH = 200;
function findPhrases(text, phrases) {
  const found = oneLine(text).match(new RegExp(`\\b(?:${phrases.join("|")})\\b`, "gi")) ?? [];
  return [...new Set(found)].slice(0, MAX_REASONS);
}
var listReasons = (text) => findPhrases(text, LIST_REASONS);
function serverReasons(text) {
  const [code, detail = ""] = /(?<![\d.])[45]\.(\d\.\d{1,3})(?!\.?\d)/.exec(text) ?? [];
  const meaning = STATUS_CODES.find(([pattern]) => pattern.test(detail))?.[1];
  const status = code ? [meaning ? `${code} (${meaning})` : code] : [];
  return [...status, ...findPhrases(text, SERVER_REASONS)];
}
function moderatorComment(text) {
  const comment = /rejecting your request: "(.*)" Any questions/.exec(oneLine(text))?.[1];
  if (!comment || comment === "[No reason given]") return void 0;
  return truncate(
    comment.replace(/\b(?:[a-z]{2,10}:\/\/|www\.)\S*/gi, "(link)"),
    MAX_COMMENT_LENGTH
  );
}

export {
  listReasons,
  serverReasons,
  moderatorComment
};
