// Removes what lists add to a mail: a footer below the text, and a tag in the subject.

/** The line above a footer: Mailman's underscores, a signature's dashes, or groups.io's pattern. */
const RULE = /^(?:_{20,80}|--|(?:-=){5,40}-?)$/;
/** The first line of a footer of Mailman, Google Groups, groups.io, Sympa or mlmmj. */
const OPENING =
  /^\S+(?: \S+){0,4} mailing list(?: -- \S+@\S+| +\S+@\S+)?$|^You received this message because|^(?:Groups\.io )?Links:|^To unsubscribe|^Mailing list info:/i;
/** Every footer says how to reach or leave the list. */
const CONTACT = /unsubscribe|listinfo|-leave@|mailing list -- \S+@/i;
const FOOTER_LINES = 16;
/** A mail that went through several lists, or quotes such mails, ends with several footers. */
const MAX_FOOTERS = 10;

/** Returns the index of the line at which a footer starts, quoted or not, or -1 if there is none. */
function findFooter(lines: readonly string[]): number {
  const quoteOf = (line = "") => /^(?:> ?)*/.exec(line)?.[0] ?? "";
  const depthOf = (line = "") => quoteOf(line).replaceAll(" ", "").length;
  const footer: string[] = [];
  for (let at = lines.length - 1; at >= 0 && footer.length < FOOTER_LINES; at--) {
    const line = lines[at] ?? "";
    if (depthOf(line) !== depthOf(lines.at(-1))) break;
    const text = line.slice(quoteOf(line).length).trim();
    if (RULE.test(text) && OPENING.test(footer[0] ?? "")) {
      // Text in a paragraph of its own, below the footer, was written by a person.
      const lastParagraph = footer.slice(footer.lastIndexOf("") + 1).join("\n");
      return CONTACT.test(lastParagraph) ? at : -1;
    }
    footer.unshift(text);
  }
  return -1;
}

/** Removes the lists' footers from the end of a mail's text. A person's signature stays. */
export function withoutListFooter(text: string): string {
  let kept = text;
  for (let count = 0; count < MAX_FOOTERS; count++) {
    const lines = kept.split("\n");
    lines.length = lines.findLastIndex((line) => /[^>\s]/.test(line)) + 1;
    const start = findFooter(lines);
    if (start < 0) break;
    kept = lines.slice(0, start).join("\n").trimEnd();
  }
  return kept;
}

const REPLY_MARK = /^(?:re|aw|sv|antw)(?:\[\d+\])? ?: */i;
/** A word in brackets, unless it is a patch's prefix. */
const TAG = /^\[(?![^\]]*\b(?:PATCH|RFC)\b)([^\]]{1,60})\] */;

/**
 * Reduces the start of a subject to at most one "Re:", and removes the list's tag. A tag is the
 * list's if it stands before a "Re:", or if it is one of `listNames`.
 */
export function plainSubject(subject: string, listNames: readonly string[] = []): string {
  const listTags = new Set(listNames.map((name) => name.toLowerCase()));
  let tags: { name: string; text: string }[] = [];
  let isReply = false;
  let rest = subject;
  for (;;) {
    const [text, name] = REPLY_MARK.exec(rest) ?? TAG.exec(rest) ?? [];
    if (!text) break;
    rest = rest.slice(text.length);
    if (name) {
      tags.push({ name: name.toLowerCase(), text });
    } else {
      for (const tag of tags) listTags.add(tag.name);
      [tags, isReply] = [[], true];
    }
  }
  const kept = tags.filter(({ name }) => !listTags.has(name)).map(({ text }) => text);
  return [isReply ? "Re: " : "", ...kept, rest].join("");
}
