// What a person calls a record, and whether its text is sound.
import * as z from "zod";
import { messageIdFromUrl } from "../../archive/links.ts";
import { isObjectId } from "../../git/objects.ts";
import { parsePullUrl } from "../../github/pulls.ts";
import { formatKey, mailKey, pullKey, rootKey } from "../../state/records.ts";
import { InvalidRecordError, defineRecord, type StateKey, textKey } from "../../state/key.ts";

/** Takes whatever can be copied from GitHub, a mail or the archive. */
export function keyFor(name: string, serverUrl: string, mirror: string): string {
  const text = name.trim();
  if (text === "root") return "";
  const [, repository = mirror, number] = /^(?:([\w.-]+\/[\w.-]+)#|#)?(\d{1,9})$/.exec(text) ?? [];
  const pull = number ? { repository, number } : parsePullUrl(text);
  if (pull) {
    const origin = number ? serverUrl : new URL(text).origin;
    return `${origin}/${pull.repository}/pull/${pull.number}`;
  }
  return messageIdFromUrl(text) ?? /^(?:message-id: *)?<(\S+)>$/i.exec(text)?.[1] ?? text;
}

export const showKey = (key: string): string => key || "root";

/** An object ID stands for itself: a submitted commit, or the blob of a key that is not known. */
export const placeOf = (key: string): Pick<StateKey<string>, "object" | "keyBlob"> =>
  isObjectId(key) ? { object: key } : textKey(key);

function slotOf(key: string): StateKey<unknown> {
  if (key === "") return rootKey;
  if (textKey(key).object === formatKey.object) return formatKey;
  if (parsePullUrl(key)) return pullKey(key);
  const isMail = /^\S+@\S+$/.test(key) && !key.startsWith("gitgitgadget:");
  return isMail ? mailKey(key) : defineRecord(key, z.unknown());
}

/** What is wrong with a record's text, if anything. */
export function damageOf(key: string, text: string): string | undefined {
  try {
    if (!isObjectId(key)) slotOf(key).decode(text);
    return undefined;
  } catch (error) {
    if (error instanceof InvalidRecordError) return error.problem;
    throw error;
  }
}

/** The JSON in a note, or else its text. */
export function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text.trimEnd();
  }
}
