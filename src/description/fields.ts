// Reads the lines of a description that are instructions to the bot: Cc lines and footers.
import { hidesMessageId, messageIdFromUrl } from "../archive/links.ts";
import { type Mailbox, parseMailboxes, uniqueMailboxes } from "../mail/address.ts";
import { nearest } from "../util/text.ts";
import { type FoundFields, parseRecipientLine, readCc } from "./cc.ts";
import { splitField } from "./field-line.ts";
import * as messages from "./messages.ts";
import { type Document, ownLines } from "./tree.ts";

export interface Footers {
  /** A branch of the mirror, or a pull request as `#<N>`. */
  basedOn?: string;
  /** The Message-IDs that `Based-On:` footers name, without angle brackets. */
  basedOnMails?: string[];
  rangeDiff: boolean;
  /** A Message-ID, or a link to a mail whose Message-ID only the archive knows. */
  inReplyTo?: string;
  version?: number;
  subjectPrefix?: string;
  /** The addresses, in lower case, not to take from the maintainers' file; or `all`. */
  skipMaintainers?: string[];
}

export interface Fields extends Footers {
  cc: Mailbox[];
  /** Error messages, in Markdown. The series is not sent while there are any. */
  problems: string[];
}

interface FooterDefinition {
  /** Describes a valid value, for the error message. */
  form: string;
  /** Matches values that show the line to be ordinary text, such as `Version: 2.39 on Linux`. */
  prose?: RegExp;
  /** True if the footer may appear several times, with different values. */
  repeatable?: boolean;
  /** Returns undefined if the value is invalid. `earlier` holds the footers above this one. */
  read(value: string, earlier: Footers): Partial<Footers> | undefined;
}

/** Whether the text is a Message-ID, without brackets, that can be put into a header. */
export const isMessageId = (id: string): boolean =>
  id.length < 900 && /^[!-;=?A-~]+@[!-;=?-~]+$/.test(id);

const withoutLinkSyntax = (value: string) =>
  value.replace(/^\[.*\]\((.*)\)$/, "$1").replace(/^\\?<(.*?)\\?>$/, "$1");

/** Reads a Message-ID that is bare, in angle brackets, or a link to the archive. */
function readMessageId(value: string): string | undefined {
  const bare = withoutLinkSyntax(value);
  const id = /^https?:\/\//i.test(bare) ? messageIdFromUrl(bare) : bare.replace(/^mailto:/, "");
  return id && isMessageId(id) ? id : undefined;
}

/** Matches a value that is meant as a Message-ID. A branch's name may contain `@` too. */
const MEANT_AS_MAIL = /^(?:\\?<|https?:\/\/|\[)|@.*\.[a-z]{2,}$/i;

/** Reads a `Based-On:` value. QEMU's contributors often add the series' title in parentheses. */
function readBasedOn(value: string): Partial<Footers> | undefined {
  const name = value.replace(/ \(.*\)$/, "").replace(/\.$/, "");
  if (!MEANT_AS_MAIL.test(name)) return /^\S+$/.test(value) ? { basedOn: name } : undefined;
  const id = readMessageId(name);
  return id ? { basedOnMails: [id] } : undefined;
}

/** Reads a `Subject-Prefix:` value. Its brackets, if it has any, must come in pairs. */
function readSubjectPrefix(value: string): Partial<Footers> | undefined {
  const prefix = value.replace(/\\([[\]])/g, "$1").replace(/^\[([^[\]]*)\]$/, "$1");
  const isValid = prefix.length <= 80 && !/[[\]]/.test(prefix.replace(/\[[^[\]]*\]/g, ""));
  return isValid ? { subjectPrefix: prefix || undefined } : undefined;
}

const FOOTERS: Record<string, FooterDefinition> = {
  "based-on": {
    form: "one branch of this repository, a pull request as `#123`, or a Message-ID",
    read: readBasedOn,
  },
  "range-diff": {
    form: "`true` or `false`",
    prose: /^(?!false\b).*(\s|:\/\/)/i,
    read: (value) =>
      /^(true|yes|on|false|no|off)$/i.test(value)
        ? { rangeDiff: /^(true|yes|on)$/i.test(value) }
        : undefined,
  },
  "in-reply-to": {
    form: "a Message-ID, or the mail's URL in the archive",
    read(value) {
      const url = withoutLinkSyntax(value);
      const inReplyTo = hidesMessageId(url) ? url : readMessageId(value);
      return inReplyTo ? { inReplyTo } : undefined;
    },
  },
  version: {
    form: "a number from 1 to 999",
    prose: /\d\.\d|\s/,
    read: (value) =>
      /^v?[1-9]\d{0,2}$/i.test(value) ? { version: Number(value.replace(/v/i, "")) } : undefined,
  },
  "skip-maintainers": {
    form: "mail addresses with commas between them, or `all`",
    repeatable: true,
    read(value, { skipMaintainers = [] }) {
      if (/^all$/i.test(value)) return { skipMaintainers: [...skipMaintainers, "all"] };
      const { mailboxes, unreadable } = parseMailboxes(value);
      if (unreadable.length || !mailboxes.length) return undefined;
      const addresses = mailboxes.map(({ address }) => address.toLowerCase());
      return { skipMaintainers: [...skipMaintainers, ...addresses] };
    },
  },
  "subject-prefix": {
    form: "a few words, such as `GSoC`, `PATCH net-next` or `[meta-oe][PATCH]`",
    read: readSubjectPrefix,
  },
};

/**
 * Returns the footer on a line, or undefined if the line is not a known footer. `isMisspelled` is
 * set if its key is only similar to `key`.
 */
function parseFooterLine(line: string) {
  const field = splitField(line);
  if (!field?.value) return undefined;
  const keys = Object.keys(FOOTERS).filter((known) => known[0] === field.key[0]);
  const key = nearest(field.key, keys) ?? "";
  const footer = FOOTERS[key];
  const value = field.value.replace(/^`(.*)`$/, "$1");
  // A list item such as "- Version: 3" usually describes the author's system.
  if (!footer || footer.prose?.test(value) || (field.isListItem && key === "version"))
    return undefined;
  const isMisspelled = key.replaceAll("-", "") !== field.key.replaceAll("-", "");
  // A line such as "Based on: an idea of Jo's" is text. Only a valid value shows it to be a footer.
  const isDoubtful = isMisspelled || field.isLoose || field.isListItem;
  if (isDoubtful && !footer.read(value, { rangeDiff: true })) return undefined;
  return { key, value, footer, isMisspelled };
}

/** Whether the line looks like a Cc line or a footer. */
export function isFieldLine(line: string): boolean {
  const recipients = parseRecipientLine(line);
  if (recipients) return recipients.key !== "to" || recipients.value.includes("@");
  return !!parseFooterLine(line);
}

/** Whether the line is a footer, or another `Key: value` line such as a trailer. */
function isKeyValueLine(line: string): boolean {
  const field = splitField(line);
  return !!field?.value && (!(field.isLoose || field.isListItem) || !!parseFooterLine(line));
}

/**
 * Returns the indexes of the lines on which a footer is accepted. These are the `Key: value` lines
 * at the end of the description or of a section (`ends`), and any paragraph that holds only
 * footers, unless `Version:` is its only key. Lines in `removed` count as blank.
 */
function footerLines(
  { lines }: Document,
  own: ReadonlySet<number>,
  removed: ReadonlySet<number>,
  ends: readonly number[],
): Set<number> {
  const counted = new Set<number>();
  const isEmpty = (index: number) => removed.has(index) || !lines[index]?.trim();
  for (const end of ends) {
    for (let index = end - 1; index >= 0; index--) {
      if (isEmpty(index)) continue;
      if (!own.has(index) || !isKeyValueLine(lines[index] ?? "")) break;
      counted.add(index);
    }
  }
  let paragraph: number[] = [];
  for (let index = 0; index <= lines.length; index++) {
    if (lines[index]?.trim()) {
      if (!removed.has(index)) paragraph.push(index);
      continue;
    }
    const keys = paragraph.map((at) => own.has(at) && parseFooterLine(lines[at] ?? "")?.key);
    if (keys.every(Boolean) && keys.some((key) => key !== "version")) {
      for (const at of paragraph) counted.add(at);
    }
    paragraph = [];
  }
  return counted;
}

/** Parses the footers on the given lines. Reports invalid values and contradicting footers. */
function readFooters({ lines }: Document, indexes: Iterable<number>): FoundFields<Footers> {
  const found: FoundFields<Footers> = { value: { rangeDiff: true }, lines: [], problems: [] };
  const seen = new Map<string, { line: string; value: string }>();
  for (const index of [...indexes].sort((a, b) => a - b)) {
    const line = lines[index] ?? "";
    const { key = "", value = "", footer, isMisspelled } = parseFooterLine(line) ?? {};
    if (!footer) continue;
    if (isMisspelled) {
      found.problems.push(messages.misspelledFooter(line, key));
      continue;
    }
    const setting = footer.read(value, found.value);
    if (setting?.basedOnMails) {
      // A series can be based on several others, so this footer may be repeated.
      const { basedOnMails = [] } = found.value;
      found.value.basedOnMails = [...new Set([...basedOnMails, ...setting.basedOnMails])];
      found.lines.push(index);
      continue;
    }
    const earlier = seen.get(key);
    if (!setting) found.problems.push(messages.badFooter(line, footer.form));
    else if (earlier && earlier.value !== value && !footer.repeatable)
      found.problems.push(messages.twoFooters(earlier.line, line));
    Object.assign(found.value, setting);
    seen.set(key, { line, value });
    found.lines.push(index);
  }
  return found;
}

/**
 * Returns the Cc list and the footers, with the indexes of their lines. `dropped` lists the lines
 * that are left out of the mail. `ends` lists the line indexes at which sections end.
 */
export function readFields(
  document: Document,
  { dropped = [], ends = [] }: { dropped?: readonly number[]; ends?: readonly number[] } = {},
): { fields: Fields; lines: number[] } {
  const own = ownLines(document);
  const cc = readCc(document, own);
  const boilerplate = dropped.filter((index) => !parseFooterLine(document.lines[index] ?? ""));
  const removed = new Set([...boilerplate, ...cc.lines]);
  const footers = readFooters(
    document,
    footerLines(document, own, removed, [...ends, document.lines.length]),
  );
  const problems = [...new Set([...cc.problems, ...footers.problems])].slice(0, 20);
  return {
    fields: { ...footers.value, cc: uniqueMailboxes(cc.value), problems },
    lines: [...cc.lines, ...footers.lines],
  };
}
