// Reads the lines of a description that name recipients: `Cc:`, and also `To:`, `/cc` and `Bcc:`.
import { type Mailbox, parseMailboxes } from "../mail/address.ts";
import { COLON, LIST_MARKER, plainCharacters, splitField } from "./field-line.ts";
import * as messages from "./messages.ts";
import type { Document } from "./tree.ts";

/** A parsed value, with the indexes of the lines that it came from. */
export interface FoundFields<T> {
  value: T;
  lines: number[];
  problems: string[];
}

/** Matches text that was meant as a mail address, valid or not. `@login` alone is a mention. */
const ADDRESS_LIKE = /[^\s,;(]@|\s@\s\S*\.|<[^<>]{0,254}(\.| at )[^<>]{0,254}>/i;
/** Matches a line that starts with a name and an address. The name may be empty. */
const PERSON =
  /^([^<@:]{0,80}?)(?:<[^<>]{1,254}>|[^\s<@]{1,64}@\S{1,254})(?:\s?[(,;，、；،].*|\.)?$/;
/** Words that show a line to be a sentence, such as "Thanks to Jo <jo@example.org>". */
const SENTENCE =
  /(?:^|\s)(?:thanks|please|see|ask|contact|mail|by|from|with|for|at|is|the)\s| to /i;
/** Matches a first name and a surname, with no address. */
const ONLY_NAME = /^\p{Lu}\p{Ll}+(?: \p{Lu}[\p{L}.-]*){1,3}(?:,|$)/u;
const WITHOUT_COLON = /^(?:#{1,6} )?\*{0,2}(\/?)(b?cc)\*{0,2}(?::? +(.*))?:?$/i;
const ENDS_IN_SEPARATOR = /(?:^|[,;，、；،؛])$/;
const INNER_CC = new RegExp(`\\s(?:cc|to) ?${COLON}`, "gi");
const INNER_BCC = new RegExp(`(?<![\\w.-])bcc[*_ ]{0,4}${COLON}`, "i");

/** Returns a line's text without its list marker and its Markdown line break. */
const itemOf = (line = "") =>
  plainCharacters(line).replace(LIST_MARKER, "").replace(/\\$/, "").trim();

function isPerson(line = ""): boolean {
  const name = PERSON.exec(itemOf(line).replace(/\]\(mailto:[^()]*\)/g, "]"))?.[1];
  if (name === undefined || !ADDRESS_LIKE.test(itemOf(line))) return false;
  return !SENTENCE.test(name) && name.split(" ").length <= 7;
}

/** Returns the key and the value of a line that starts a list of recipients. */
export function parseRecipientLine(line: string): { key: string; value: string } | undefined {
  const field = splitField(line.replace(/^#{1,6} /, ""));
  if (field && /^(?:to|b?cc)$/.test(field.key)) return field;
  const [, slash, key, value = ""] = WITHOUT_COLON.exec(itemOf(line)) ?? [];
  // Without a colon or a slash, "cc" may be the start of a sentence or of a compiler's command.
  const isMeant = key && (slash || !value || (isPerson(value) && !value.startsWith("-")));
  return isMeant ? { key: key.toLowerCase(), value } : undefined;
}

/** Whether the line `next` continues the list whose last line is `last`. */
function continuesList(last: string, next: string): boolean {
  if (!ADDRESS_LIKE.test(itemOf(next))) return false;
  if (isPerson(next) || (LIST_MARKER.test(last) && LIST_MARKER.test(next))) return true;
  return ENDS_IN_SEPARATOR.test(itemOf(last)) || /^\s/.test(next) || endsInsideName(last, next);
}

/** Whether a pasted header was wrapped between the words of a name, or before its address. */
function endsInsideName(last: string, next: string): boolean {
  const entries = itemOf(last).split(/[,;]/);
  if (ADDRESS_LIKE.test(entries.at(-1) ?? "") || LIST_MARKER.test(next)) return false;
  return entries.length > 1 || /^<[^\s<>]{1,254}@/.test(itemOf(next));
}

/** Reads the list that starts with `value` on line `start`, and returns its text and last line. */
function readList(
  lines: readonly string[],
  own: ReadonlySet<number>,
  start: number,
  value: string,
) {
  const isCandidate = (index: number) => {
    const line = lines[index] ?? "";
    const isField = !!splitField(line) && !/^[^:]*mailto:/i.test(line);
    return own.has(index) && !isField && !parseRecipientLine(line);
  };
  // Below an empty `Cc:`, there may be blank lines between people, and entries without an address.
  const isHeaded = !value;
  let [text, last, end] = [value, value, start];
  for (;;) {
    const skipsBlank = isHeaded && !lines[end + 1]?.trim() && isPerson(lines[end + 2]);
    const index = end + (skipsBlank ? 2 : 1);
    const next = lines[index] ?? "";
    const lacksAddress =
      isHeaded &&
      (ONLY_NAME.test(itemOf(next)) || itemOf(next).startsWith("@")) &&
      (end > start || isPerson(lines[index + 1]));
    if (!isCandidate(index) || !(lacksAddress || continuesList(last, next))) return { text, end };
    text += (endsInsideName(last, next) ? " " : "\n") + itemOf(next);
    [last, end] = [next, index];
  }
}

/** Whether the text after a key is meant as recipients, unlike "Cc: is the header to use". */
function namesPeople(key: string, text: string): boolean {
  if (key === "to") return text.split("\n").some(isPerson);
  // Even a login or a disguised address must not be published from a Bcc line.
  if (key === "bcc" && /@|\Wat\W+\w+(?:\.|\W+dot\W+)\w/.test(text)) return true;
  return ADDRESS_LIKE.test(text) || ONLY_NAME.test(text.trim());
}

/** Whether a `To:` line is one of the headers of a mail that was pasted as text. */
const isPastedHeader = (lines: readonly string[], index: number) =>
  lines.slice(Math.max(index - 3, 0), index + 3).some((line) => splitField(line)?.key === "from");

/** Reads all recipients. `own` holds the indexes of the lines outside code and quotes. */
export function readCc({ lines }: Document, own: ReadonlySet<number>): FoundFields<Mailbox[]> {
  const found: FoundFields<Mailbox[]> = { value: [], lines: [], problems: [] };
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? "";
    const field = own.has(index) ? parseRecipientLine(line) : undefined;
    if (!field || (field.key === "to" && isPastedHeader(lines, index))) continue;
    const { text, end } = readList(lines, own, index, field.value);
    const isText = !namesPeople(field.key, text);
    // An empty `Cc:`, as a template leaves it, is removed too.
    if (isText && (text || field.key === "to" || !splitField(line))) continue;
    for (; index <= end; index++) found.lines.push(index);
    index = end;

    const hiddenFrom = field.key === "bcc" ? 0 : text.search(INNER_BCC);
    if (hiddenFrom >= 0 && text) found.problems.push(messages.noBcc(text.slice(hiddenFrom)));
    // Several Cc lines may have been joined into one when they were copied from a mail or a page.
    const open = (hiddenFrom < 0 ? text : text.slice(0, hiddenFrom)).replace(INNER_CC, ",");
    const { mailboxes, unreadable } = parseMailboxes(open);
    found.value.push(...mailboxes);
    found.problems.push(...unreadable.map(messages.unreadableAddress));
  }
  return found;
}
