// The lines of a description that are instructions, not text: Cc lines and footers.
import { messageIdFromUrl } from "../archive/links.ts";
import { type Mailbox, parseMailboxes, uniqueMailboxes } from "../mail/address.ts";
import * as messages from "./messages.ts";
import { type Document, ownLines } from "./tree.ts";

export interface Footers {
  /** A branch of the mirror, or `#<N>`. */
  basedOn?: string;
  rangeDiff: boolean;
  /** A Message-ID without its brackets. */
  inReplyTo?: string;
  version?: number;
  subjectPrefix?: string;
}

export interface Fields extends Footers {
  cc: Mailbox[];
  /** In Markdown. Any of them stops a send. */
  problems: string[];
}

/** What was read, and the indexes of the lines that it stood on. */
interface FoundFields<T> {
  value: T;
  lines: number[];
  problems: string[];
}

interface Footer {
  /** What a right value looks like. */
  form: string;
  /** Values with which the line tells of something else, and stays text. */
  prose?: RegExp;
  read(value: string): Partial<Footers> | undefined;
}

const CC = /^\s*(?:[-*+] +)?(?:\*\*)?cc ?(?:\*\*)?:(?:\*\*)?(.*)$/i;
const BULLET = /^\s*[-*+] /;
const KEY_VALUE = /^\s*([a-z][a-z-]{0,40}):\s*(?!\/\/)(\S.*)$/i;
/** Something that was meant as an address. A lone `@login` is a mention. */
const ATTEMPT = /[^\s,;(]@|\s@\s\S*\.|<[^<>]{0,254}(\.| at )[^<>]{0,254}>/i;

function readMessageId(value: string): string | undefined {
  const bare = value.replace(/^\[.*\]\((.*)\)$/, "$1").replace(/^\\?<(.*?)\\?>$/, "$1");
  const id = /^https?:\/\//i.test(bare) ? messageIdFromUrl(bare) : bare.replace(/^mailto:/, "");
  return id && id.length < 900 && /^[!-;=?A-~]+@[!-;=?-~]+$/.test(id) ? id : undefined;
}

const FOOTERS: Record<string, Footer> = {
  "based-on": {
    form: "one branch of this repository, or a pull request as `#123`",
    read: (value) => (/^\S+$/.test(value) ? { basedOn: value.replace(/\.$/, "") } : undefined),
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
    form: "a Message-ID, or the mail's address in the archive",
    read(value) {
      const inReplyTo = readMessageId(value);
      return inReplyTo ? { inReplyTo } : undefined;
    },
  },
  version: {
    form: "a number from 1 to 999",
    prose: /\d\.\d|\s/,
    read: (value) =>
      /^v?[1-9]\d{0,2}$/i.test(value) ? { version: Number(value.replace(/v/i, "")) } : undefined,
  },
  "subject-prefix": {
    form: "a few words without brackets, such as `GSoC`",
    read(value) {
      const prefix = value.replace(/^\[(.*)\]$/, "$1").replace(/(^| )PATCH$/, "");
      return /^[^[\]]{0,60}$/.test(prefix) ? { subjectPrefix: prefix || undefined } : undefined;
    },
  },
};

function footerOn(line: string) {
  const [, name = "", typed = ""] = KEY_VALUE.exec(line) ?? [];
  const key = name.toLowerCase();
  const value = typed.trim().replace(/^`(.*)`$/, "$1");
  const footer = Object.hasOwn(FOOTERS, key) ? FOOTERS[key] : undefined;
  return footer && !footer.prose?.test(value) ? { key, value, footer } : undefined;
}

export const isFieldLine = (line: string): boolean => CC.test(line) || !!footerOn(line);

/** Whether `next` goes on with an address list, as when a long header is pasted. */
function carriesOn(list: string, next: string): boolean {
  if (KEY_VALUE.test(next) || CC.test(next) || !ATTEMPT.test(next)) return false;
  if (BULLET.test(list) && BULLET.test(next)) return true;
  const endsInName = !ATTEMPT.test(list.split(",").at(-1) ?? "");
  return (
    /(^|[,;])$/.test(list.trim()) ||
    /^\s/.test(next) ||
    (endsInName && (list.includes(",") || /^<[^\s<>]{1,254}@/.test(next)))
  );
}

function readCc({ lines }: Document, own: ReadonlySet<number>): FoundFields<Mailbox[]> {
  const found: FoundFields<Mailbox[]> = { value: [], lines: [], problems: [] };
  for (let index = 0; index < lines.length; index++) {
    const start = own.has(index) ? CC.exec(lines[index] ?? "")?.[1] : undefined;
    if (start === undefined) continue;
    const [parts, indexes] = [[start], [index]];
    const below = lines[index + 2] ?? "";
    const headsList = !start.trim() && BULLET.test(below) && /\w@\w/.test(below);
    if (headsList && !lines[index + 1]?.trim()) index++;
    while (own.has(index + 1) && carriesOn(parts.at(-1) ?? "", lines[index + 1] ?? "")) {
      indexes.push(++index);
      parts.push(lines[index] ?? "");
    }
    // Copied out of a mail or a page, several Cc lines may have run into one.
    const list = parts
      .map((part) => part.replace(BULLET, ",").replace(/\scc:/gi, ",").replace(/\\$/, ""))
      .join(" ");
    if (list.trim() && !ATTEMPT.test(list)) continue;
    const { mailboxes, unreadable } = parseMailboxes(list);
    found.value.push(...mailboxes);
    found.lines.push(...indexes);
    found.problems.push(...unreadable.map(messages.unreadableAddress));
  }
  return found;
}

/**
 * A footer counts among the `Key: value` lines that end the description or a part of it (`ends`).
 * Higher up it counts in a paragraph of nothing but footers, unless that is a lone `Version:`.
 */
function footerLines(
  { lines }: Document,
  own: ReadonlySet<number>,
  gone: ReadonlySet<number>,
  ends: readonly number[],
): Set<number> {
  const counted = new Set<number>();
  const isEmpty = (index: number) => gone.has(index) || !lines[index]?.trim();
  for (const end of ends) {
    for (let index = end - 1; index >= 0; index--) {
      if (isEmpty(index)) continue;
      if (!own.has(index) || !KEY_VALUE.test(lines[index] ?? "")) break;
      counted.add(index);
    }
  }
  let paragraph: number[] = [];
  for (let index = 0; index <= lines.length; index++) {
    if (lines[index]?.trim()) {
      if (!gone.has(index)) paragraph.push(index);
      continue;
    }
    const keys = paragraph.map((at) => own.has(at) && footerOn(lines[at] ?? "")?.key);
    if (keys.every(Boolean) && keys.some((key) => key !== "version")) {
      for (const at of paragraph) counted.add(at);
    }
    paragraph = [];
  }
  return counted;
}

function readFooters({ lines }: Document, indexes: Iterable<number>): FoundFields<Footers> {
  const found: FoundFields<Footers> = { value: { rangeDiff: true }, lines: [], problems: [] };
  const seen = new Map<string, { line: string; value: string }>();
  for (const index of [...indexes].sort((a, b) => a - b)) {
    const line = lines[index] ?? "";
    const { key = "", value = "", footer } = footerOn(line) ?? {};
    if (!footer) continue;
    const [setting, earlier] = [footer.read(value), seen.get(key)];
    if (!setting) found.problems.push(messages.badFooter(line, footer.form));
    else if (earlier && earlier.value !== value)
      found.problems.push(messages.twoFooters(earlier.line, line));
    Object.assign(found.value, setting);
    seen.set(key, { line, value });
    found.lines.push(index);
  }
  return found;
}

/**
 * Gives the fields and the indexes of their lines. `dropped` are lines that will not be sent, and
 * `ends` the indexes at which the text or a section of it ends.
 */
export function readFields(
  document: Document,
  { dropped = [], ends = [] }: { dropped?: readonly number[]; ends?: readonly number[] } = {},
): { fields: Fields; lines: number[] } {
  const own = ownLines(document);
  const cc = readCc(document, own);
  const boilerplate = dropped.filter((index) => !footerOn(document.lines[index] ?? ""));
  const gone = new Set([...boilerplate, ...cc.lines]);
  const footers = readFooters(
    document,
    footerLines(document, own, gone, [...ends, document.lines.length]),
  );
  const problems = [...new Set([...cc.problems, ...footers.problems])].slice(0, 20);
  return {
    fields: { ...footers.value, cc: uniqueMailboxes(cc.value), problems },
    lines: [...cc.lines, ...footers.lines],
  };
}
