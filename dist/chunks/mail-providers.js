import {
  isMessageId
} from "./mail-headers.js";

// src/mail/providers.ts
var ORIGINAL_ID_HEADERS = [
  "x-microsoft-original-message-id",
  "x-google-original-message-id",
  "x-original-message-id"
];
var SES_HOST = /(?:^|\.)email-smtp(?:-fips)?\.([a-z\d-]+)\.(?:(?:vpce\.)?amazonaws\.com|api\.aws)\.?$/;
var SES_TOKEN = /^[\da-f]{16}-[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}-\d{6}$/;
var SES_RECIPIENTS = 50;
var sesRegionOf = (host = "") => SES_HOST.exec(host.toLowerCase())?.[1];
var isSes = (host) => sesRegionOf(host) !== void 0;
function replacedIdIn(answer, ownId, host) {
  const lines = answer.split(/\r?\n/).map((line) => line.replace(/^\d{3}[ -](?:2\.\d+\.\d+ )?/, ""));
  const text = lines.join(" ").trim();
  if (text.includes(ownId)) return void 0;
  const token = /^Ok (\S+)$/i.exec(text)?.[1] ?? "";
  if (SES_TOKEN.test(token)) {
    const region = sesRegionOf(host) ?? "us-east-1";
    return `${token}@${region === "us-east-1" ? "email" : region}.amazonses.com`;
  }
  const [, id] = /^OK <([^<>@]+@[^<>@]+)>(?:$| \[)/i.exec(text) ?? /^<([^<>@]+@[^<>@]+)> (?:\[InternalId=|Queued mail for delivery)/.exec(text) ?? [];
  return id && isMessageId(id) ? id : void 0;
}
var isAboutRecipientCount = (reply) => /too many recipients|recipient count exceeds|\b[45]\.5\.3\b/i.test(reply) && // A quota for an hour or a day is not cured by smaller transactions.
!/\b(?:hour|day|daily|quota)\b/i.test(reply);

export {
  ORIGINAL_ID_HEADERS,
  SES_RECIPIENTS,
  isSes,
  replacedIdIn,
  isAboutRecipientCount
};
