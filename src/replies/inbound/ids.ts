// What the Message-IDs of a series tell by their form alone.
import { createHash } from "node:crypto";
import { SECOND } from "../../util/time.ts";

/** A cover letter or a patch, from this installation or from another. */
export const isSeriesId = (id: string): boolean => /^(?:pull\.\d|[\da-f]{40}\.\d+\.git\.)/.test(id);

export function pullNumberIn(id: string): number | undefined {
  const number = /^pull\.(\d{1,9})\./.exec(id)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** When it was sent, in milliseconds. */
export function timeIn(id: string): number | undefined {
  const [, seconds, milliseconds = "0"] = /\.(\d{10})(\d{3})?\./.exec(id) ?? [];
  return seconds === undefined ? undefined : Number(seconds) * SECOND + Number(milliseconds);
}

/** The start of the keys of the comments about a mail. */
export const keyOf = (kind: "mail" | "status" | "missing", messageId: string): string =>
  `${kind}:${createHash("sha256").update(messageId).digest("hex").slice(0, 24)}`;

/** Whether a text of the bot's shows a mail, by the key in its last line. */
export const showsMail = (body: string): boolean =>
  / mail:\S+ -->$/.test(body.trimEnd().slice(-100));
