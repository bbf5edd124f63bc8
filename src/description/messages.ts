import { code } from "../util/markdown.ts";
import { oneLine, truncate } from "../util/text.ts";

const quoted = (text: string) => code(truncate(text, 200));
const PLEASE_SHORTEN = "Please shorten it, or link to the long parts.";

export const tooMany = (what: string, limit: number): string =>
  `This text has more than ${limit} ${what}, which is more than I can turn into a mail. ${PLEASE_SHORTEN}`;

export const tooDeep = (line: number, limit: number): string =>
  `Line ${line} of this text is nested more than ${limit} levels deep. Please flatten it.`;

export const unreadableAddress = (text: string): string =>
  `I cannot read ${quoted(text)} as a mail address. In the description's \`Cc:\` line, write \`Name <name@example.org>\`, with commas between people.`;

export const noBcc = (recipients: string): string =>
  `I cannot send a blind copy (Bcc) to ${quoted(oneLine(recipients))}: the description and the mails are public. Please remove the \`Bcc:\` line, or change it to \`Cc:\`.`;

export const misspelledFooter = (line: string, key: string): string =>
  `${quoted(line)} in the description looks like the footer ${code(`${key.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}:`)}. Please correct its name, or put the line in backticks if it is text.`;

export const badFooter = (line: string, form: string): string =>
  `I cannot use ${quoted(line)} in the description. Give ${form}, or remove the line.`;

export const twoFooters = (first: string, second: string): string =>
  `The description says both ${quoted(first)} and ${quoted(second)}. Please remove one.`;

export const unclosedComment = (): string =>
  "The description has a `<!--` with no `-->`, which hides everything after it. Please close or remove it.";

export const noRoomForCc = (): string =>
  "The description is too long for more `cc:` lines. Please shorten it.";

/** Rewords a message about "this text" so that it names the description. */
export const inDescription = (problem: string): string =>
  problem.replace(/\bthis text\b/, "the description").replace(/^This text\b/, "The description");
