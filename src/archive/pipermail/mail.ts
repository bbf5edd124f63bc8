// Turns an entry of pipermail's text file back into a mail.
import { isUtf8 } from "node:buffer";
import { decodeText } from "../../mail/incoming/charset.ts";
import { type MailHeaders, readHeaders } from "../../mail/incoming/headers.ts";
import { restoreAddresses } from "../web/addresses.ts";
import { unescapeFromLines } from "../web/mbox.ts";

/** "user at host (Name)". The word "at" is in the list's language. */
const SENDER = /^([^\s<>]+)(@| \S{1,20} )([\w.-]+)(?: \((.*)\))?$/;
const KEPT_HEADERS = ["From", "Date", "Subject", "In-Reply-To", "References", "Message-ID"];
const NEXT_PART = /^-{14} .{1,40} -{14}\n/m;
const SCRUBBED = /^An? .{1,60} was scrubbed\.\.\.\n/;

const decode = (bytes: Buffer, charset?: string) =>
  isUtf8(bytes) ? bytes.toString() : decodeText(bytes, charset);

function restoreSender(header: string): string {
  const [, user, at = "", host = "", name = ""] = SENDER.exec(header) ?? [];
  if (!user) return restoreAddresses(`From: ${header}`, " at ").slice("From: ".length);
  const address = `${user}@${host}`;
  // For a writer without a name, pipermail repeats the address.
  if (!name || name === user + at + host) return address;
  return `"${name.replace(/\\(.)/g, "$1").replace(/["\\]/g, "\\$&")}" <${address}>`;
}

/** An entry's headers, with the writer's address restored. */
export function restoreHeaders(entry: Buffer): MailHeaders {
  const headers = readHeaders(entry);
  return new Map(headers).set("from", headers.get("from")?.map(restoreSender) ?? []);
}

/** Shortens pipermail's note on a removed attachment to one line. A signature gets none. */
function describeScrubbed(note: string, hasText: boolean): string {
  const field = (name: string) => new RegExp(`^${name} ?: <?(.*?)>?$`, "im").exec(note)?.[1] ?? "";
  const isHtml = note.startsWith("An HTML");
  if (field("Type").endsWith("-signature") || (isHtml && hasText)) return "";
  const name = isHtml ? "the text as HTML" : field("Name") || field("Subject");
  const rest = /^URL ?: .*\n([^]*)/im.exec(note)?.[1] ?? "";
  return `[Attachment in the archive: ${`${name} ${field("URL")}`.trim()}]\n${rest}`;
}

/** Rebuilds a mail in UTF-8. `charset` is the list's. */
export function restoreMail(entry: Buffer, charset?: string): Buffer {
  const text = decode(entry, charset).replaceAll("\r\n", "\n");
  const [head = ""] = text.split("\n\n", 1);
  const headers = restoreHeaders(Buffer.from(head));
  const [, , at = "@"] = SENDER.exec(readHeaders(entry).get("from")?.[0] ?? "") ?? [];

  const parts = unescapeFromLines(text.slice(head.length + 2)).split(NEXT_PART);
  const hasText = parts.some((part) => part.trim() && !SCRUBBED.test(part));
  const body = parts
    .map((part) => (SCRUBBED.test(part) ? describeScrubbed(part, hasText) : part).trimEnd())
    .filter(Boolean)
    .join("\n\n");
  const lines = KEPT_HEADERS.flatMap(
    (name) => headers.get(name.toLowerCase())?.map((value) => `${name}: ${value}`) ?? [],
  );
  const restored = restoreAddresses(body, at === "@" ? " at " : at);
  return Buffer.from(
    `${lines.join("\n")}\nContent-Type: text/plain; charset=utf-8\n\n${restored}\n`,
  );
}
