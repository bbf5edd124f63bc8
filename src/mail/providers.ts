// What mail providers do differently. These functions are pure.
import { isMessageId } from "./headers.ts";

/** Headers in which a mail keeps its first Message-ID. The bot itself adds the last one. */
export const ORIGINAL_ID_HEADERS = [
  "x-microsoft-original-message-id",
  "x-google-original-message-id",
  "x-original-message-id",
];

const SES_HOST =
  /(?:^|\.)email-smtp(?:-fips)?\.([a-z\d-]+)\.(?:(?:vpce\.)?amazonaws\.com|api\.aws)\.?$/;
/** The form of the token with which SES accepts a mail. No queue ID looks like it. */
const SES_TOKEN = /^[\da-f]{16}-[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}-\d{6}$/;
export const SES_RECIPIENTS = 50;

const sesRegionOf = (host = "") => SES_HOST.exec(host.toLowerCase())?.[1];

export const isSes = (host: string | undefined): boolean => sesRegionOf(host) !== undefined;

/**
 * Reads the Message-ID that a server has given to a mail from its answer to the mail's data.
 * Returns undefined if the answer names none, or only repeats `ownId`.
 */
export function replacedIdIn(answer: string, ownId: string, host: string): string | undefined {
  const lines = answer
    .split(/\r?\n/)
    .map((line) => line.replace(/^\d{3}[ -](?:2\.\d+\.\d+ )?/, ""));
  const text = lines.join(" ").trim();
  if (text.includes(ownId)) return undefined;

  const token = /^Ok (\S+)$/i.exec(text)?.[1] ?? "";
  if (SES_TOKEN.test(token)) {
    const region = sesRegionOf(host) ?? "us-east-1";
    return `${token}@${region === "us-east-1" ? "email" : region}.amazonses.com`;
  }
  // Other servers put addresses in angle brackets, so only Microsoft's own wordings count.
  const [, id] =
    /^OK <([^<>@]+@[^<>@]+)>(?:$| \[)/i.exec(text) ??
    /^<([^<>@]+@[^<>@]+)> (?:\[InternalId=|Queued mail for delivery)/.exec(text) ??
    [];
  return id && isMessageId(id) ? id : undefined;
}

/** Whether a server's refusal is only about the number of recipients in the transaction. */
export const isAboutRecipientCount = (reply: string): boolean =>
  /too many recipients|recipient count exceeds|\b[45]\.5\.3\b/i.test(reply) &&
  // A quota for an hour or a day is not cured by smaller transactions.
  !/\b(?:hour|day|daily|quota)\b/i.test(reply);
