// Finds the block of headers (From, Sent, To, Subject) that Outlook and some other mail programs put
// above an original that they quote without any prefix. Its labels are in the writer's language, so
// the block is recognized by its shape.

/** The lines from index `from` up to but not including `to`. */
export interface HeaderBlock {
  from: number;
  to: number;
}

/** Whether a text names the sender of the original. */
type SenderTest = (text: string) => boolean;

/** A short label in any script, perhaps in bold, and its value. */
const HEADER =
  /^\s{0,8}\*{0,2}(\p{L}[\p{L}\p{M}\s.-]{0,24}?)\*{0,2}\s{0,2}[:：]\*{0,2}(?!\/\/)(.*)$/u;
/** Labels of trailers and of `git log`, which reviewers paste into their own text. */
const GIT_LABEL = /-by$|^(?:fixes|link|closes|author|authordate|commit|commitdate)$/i;
/** A line such as "-----Original Message-----". */
const TITLED_RULE = /^\s*-{2,20} ?\p{L}[\p{L}\p{M} '’-]{1,40}? ?-{2,20}\s*$/u;
const PLAIN_RULE = /^\s*(?:_{10,200}|[-—]{10,200})\s*$/;
const YEAR = /(?<!\d)(?:19|20|25|14)\d\d(?!\d)|\d[./-]\d\d?[./-]\d/;
const TIME = /\d ?[:.h時时] ?\d\d/;
/** The most lines of a block. Long lists of recipients are wrapped. */
const MAX_LINES = 30;

/** Returns the index of the line after the block that starts at `start`, if one starts there. */
function endOfBlock(
  lines: readonly string[],
  start: number,
  hasTitle: boolean,
  namesSender?: SenderTest,
) {
  const values = new Map<string, string>();
  let end = start;
  for (; end < start + MAX_LINES && lines[end]?.trim(); end++) {
    const line = (lines[end] ?? "").replace(/\p{Cf}/gu, "");
    const [, label, value = ""] = HEADER.exec(line) ?? [];
    if (line.startsWith(">") || (label && GIT_LABEL.test(label))) break;
    if (label) values.set(label, value);
    // From and the date come first, and are too short to be wrapped more than once.
    else if (!values.size || (values.size < 2 && end > start + 1)) break;
  }
  const texts = [...values.values()];
  if (namesSender) return texts.length >= 3 && texts.some(namesSender) ? end : undefined;
  const hasDate = texts.some((text) => YEAR.test(text) && (hasTitle || TIME.test(text)));
  const isAboutMail = texts.some((text) => /\w@\w|\[.{0,40}PATCH/.test(text));
  // Without a title, three headers are not enough: a pasted patch has From, Date and Subject.
  const isBlock = hasTitle
    ? texts.length >= 2 && (isAboutMail || (hasDate && texts.length >= 3))
    : texts.length >= 4 && hasDate && isAboutMail;
  return isBlock ? end : undefined;
}

/**
 * Finds the first block of headers that is not quoted with ">". It includes the rule above it. With
 * `namesSender`, only a block that names that sender counts, and it needs no date or address.
 */
export function findHeaderBlock(
  lines: readonly string[],
  namesSender?: SenderTest,
): HeaderBlock | undefined {
  for (const [start, line] of lines.entries()) {
    if (!/[:：]/.test(line) || line.startsWith(">")) continue;
    const above = start - (lines[start - 1]?.trim() ? 1 : 2);
    const hasTitle = TITLED_RULE.test(lines[above] ?? "");
    const hasRule = hasTitle || PLAIN_RULE.test(lines[above] ?? "");
    const to = endOfBlock(lines, start, hasTitle, namesSender);
    if (to === undefined) continue;
    return { from: hasRule ? above : start, to };
  }
  return undefined;
}
