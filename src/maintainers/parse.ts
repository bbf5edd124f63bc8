// Parses a file in the format of Linux's MAINTAINERS or of Buildroot's DEVELOPERS.
import { isAddress, type Mailbox, parseMailboxes } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import * as messages from "./messages.ts";
import type { FileLine, MaintainersEntry } from "./types.ts";

const TAGGED = /^([A-Z]):(.*)/s;
/** Matches the start of an unresolved conflict. A lone closing marker does no harm. */
const CONFLICT_MARKER = /^<{7} /;

function parseLine(file: string, text: string, index: number): FileLine {
  const [, tag = "", value = text] = TAGGED.exec(text) ?? [];
  return { file, number: index + 1, tag, value: value.trim() };
}

const brokenLineError = (line: FileLine, problem: string) =>
  new UserError(messages.brokenLine(line, problem));

/** Returns the mailboxes on an `M:`, `R:` or `L:` line, or on Buildroot's `N:` line. */
export function mailboxesOn({ tag, value }: FileLine): Mailbox[] {
  if (tag === "L") {
    const [word = ""] = value.split(/\s/, 1);
    if (isAddress(word)) return [{ name: "", address: word }];
  }
  return parseMailboxes(value).mailboxes;
}

/**
 * Splits MAINTAINERS into sections. As in `get_maintainer.pl`, a title or any other untagged line
 * ends a section, but an empty line or a comment does not.
 */
function parseSections(lines: readonly FileLine[]): MaintainersEntry[] {
  const sections: FileLine[][] = [[]];
  for (const line of lines) {
    if (line.tag) sections.at(-1)?.push(line);
    else if (line.value && !line.value.startsWith("#")) sections.push([]);
  }
  return sections.filter(({ length }) => length).map((own) => ({ format: "linux", lines: own }));
}

/** Splits DEVELOPERS into developers: an `N:` line, then `F:` lines, up to an empty line. */
function parseDevelopers(lines: readonly FileLine[]): MaintainersEntry[] {
  const developers: MaintainersEntry[] = [];
  let current: FileLine[] | undefined;
  for (const line of lines) {
    if (line.tag === "N") {
      if (current) throw brokenLineError(line, messages.nameWithoutGap);
      if (!mailboxesOn(line).length) throw brokenLineError(line, messages.nameWithoutAddress);
      current = [line];
      developers.push({ format: "buildroot", lines: current });
    } else if (line.tag === "F") {
      if (!current) throw brokenLineError(line, messages.fileWithoutName);
      current.push(line);
    } else if (!line.tag && !line.value) {
      current = undefined;
    } else if (line.tag || !line.value.startsWith("#")) {
      const value = line.tag ? `${line.tag}: ${line.value}` : line.value;
      throw brokenLineError({ ...line, value }, messages.notNameOrFile);
    }
  }
  return developers;
}

/**
 * Parses a maintainers' file. The content decides the format: in DEVELOPERS the addresses are on
 * `N:` lines, which in MAINTAINERS hold patterns. Throws a UserError that names a broken line.
 */
export function parseMaintainersFile(file: string, text: string): MaintainersEntry[] {
  const texts = text.split("\n");
  const lines = texts.map((one, index) => parseLine(file, one, index));
  const marker = lines.find(({ tag, value }) => !tag && CONFLICT_MARKER.test(value));
  if (marker) throw brokenLineError(marker, messages.conflictMarker);
  const countAddresses = (tags: string) =>
    lines.filter(({ tag, value }) => tag && tags.includes(tag) && /\w@\w/.test(value)).length;
  if (countAddresses("N") <= countAddresses("MRL")) return parseSections(lines);
  // Only DEVELOPERS allows its lines to be indented.
  return parseDevelopers(texts.map((one, index) => parseLine(file, one.trim(), index)));
}

/** Returns the lines of an entry that name its recipients. */
export const recipientLines = ({ format, lines }: MaintainersEntry): FileLine[] =>
  lines.filter(({ tag, value }) =>
    format === "buildroot"
      ? tag === "N"
      : tag === "M" || tag === "R" || (tag === "L" && !/\s.*subscribers-only/.test(value)),
  );

/** Whether an entry names someone. A file of prose has no such entry. */
export const hasRecipient = (entry: MaintainersEntry): boolean =>
  recipientLines(entry).some((line) => mailboxesOn(line).length > 0);
