// Turns the names that users type into state keys, and validates the text of records.
import * as z from "zod";
import { messageIdFromUrl } from "../../archive/links.ts";
import { isObjectId } from "../../git/objects.ts";
import { parsePullUrl } from "../../github/pulls.ts";
import { formatKey, mailKey, pullKey, rootKey } from "../../state/records.ts";
import { mirrorNamesKey } from "../../state/mirror-names.ts";
import {
  InvalidRecordError,
  defineRecord,
  type NoteTarget,
  type StateKey,
  textKey,
} from "../../state/key.ts";

/**
 * Returns the key for a name that a user typed: `root`, a pull request's number or URL, a
 * Message-ID, or a mail's URL in the archive. Any other name is used as the key itself.
 */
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

/** Formats a key for display. The root record's key is the empty string. */
export const showKey = (key: string): string => key || "root";

/**
 * Returns the git object that a key's note is attached to. A key that is an object ID is used
 * directly: it is a submitted commit, or the blob of a key whose text is not known.
 */
export const noteTargetOf = (key: string): NoteTarget =>
  isObjectId(key) ? { object: key } : textKey(key);

/** Returns the typed key, whose schema validates the record, by the form of the key's text. */
function typedKeyFor(key: string): StateKey<unknown> {
  if (key === "") return rootKey;
  if (textKey(key).object === formatKey.object) return formatKey;
  if (textKey(key).object === mirrorNamesKey.object) return mirrorNamesKey;
  if (parsePullUrl(key)) return pullKey(key);
  const isMail = /^\S+@\S+$/.test(key) && !key.startsWith("gitgitgadget:");
  return isMail ? mailKey(key) : defineRecord(key, z.unknown());
}

/** Returns what is wrong with a record's text, or undefined if it is valid. */
export function recordProblem(key: string, text: string): string | undefined {
  try {
    if (!isObjectId(key)) typedKeyFor(key).decode(text);
    return undefined;
  } catch (error) {
    if (error instanceof InvalidRecordError) return error.problem;
    throw error;
  }
}

/** Parses a note as JSON. Returns its text if it is not JSON. */
export function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text.trimEnd();
  }
}
