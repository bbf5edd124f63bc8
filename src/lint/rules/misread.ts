// Rules for text that `git am` would misread or change when it applies the mailed patch.
import { joinMessage, type MessageLine, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { Rule } from "../rule.ts";
import { splitAtBreakPoints } from "../wrap.ts";
import { AREAS } from "./subject.ts";

/** Matches everything that `git mailinfo` removes from the start of a subject, like `[PATCH]`. */
const STRIPPED_PREFIX = /^(re:(?=.)|\[[^\]]*\]|[: \t])+/i;

/**
 * Builds a subject without its bracketed prefix. A tag such as `[parser]` was meant as the area, so
 * it becomes `parser: `. A tag such as `[PATCH v2]` is dropped.
 */
function withoutPrefix(prefix: string, rest: string): string {
  const tags = [...prefix.matchAll(/\[([\w./-]+)\]/g)].map(([, tag = ""]) => tag);
  const area = tags.findLast((tag) => !/^(patch.*|rfc.*|re|resend|wip|v\d+|\d+\/\d+)$/i.test(tag));
  return area && !AREAS.test(rest) ? `${area}: ${rest}` : rest;
}

/** Finds a missing subject, or one whose start `git am` would remove. */
export const misreadSubject: Rule = {
  name: "misread-subject",
  check({ subject, body }) {
    const prefix = STRIPPED_PREFIX.exec(subject)?.[0] ?? "";
    const rest = subject.slice(prefix.length);
    if (!rest || /^signed-off-by:/i.test(rest)) return { text: messages.noSubject };
    if (!prefix) return undefined;
    return {
      text: messages.misreadSubject(prefix),
      fix: () => joinMessage(withoutPrefix(prefix, rest), textsOf(body)),
    };
  },
};

/** Finds tabs and repeated spaces in the subject, which `git am` turns into one space. */
export const alteredSubject: Rule = {
  name: "altered-by-am",
  check({ subject, body }) {
    const tidy = subject.replace(/[ \t\r]+/g, " ");
    if (tidy === subject) return undefined;
    return { text: messages.alteredSubject, fix: () => joinMessage(tidy, textsOf(body)) };
  },
};

/** Finds trailing white space and repeated blank lines, which `git am` removes. */
export const alteredBody: Rule = {
  name: "altered-by-am",
  check({ commit, subject, body }) {
    const rawLines = commit.message.trimStart().split("\n");
    const isRepeatedBlank = ({ number }: MessageLine) =>
      !rawLines[number - 1] && !rawLines[number - 2];
    const paddedIndex = rawLines.findIndex((text) => /[ \t\r]$/.test(text));
    const number = paddedIndex >= 0 ? paddedIndex + 1 : body.find(isRepeatedBlank)?.number;
    if (!number) return undefined;
    return {
      text: messages.alteredBody(number),
      fix: () => joinMessage(subject, textsOf(body.filter((line) => !isRepeatedBlank(line)))),
    };
  },
};

/** `git am` replaces a longer author name with the author's address. */
const MAX_NAME_BYTES = 60;

/** Finds an author name that `git am` would replace or change. */
export const alteredName: Rule = {
  name: "altered-by-am",
  check({ commit: { author } }) {
    const { name, address } = author;
    if (name === address) return undefined;
    if (Buffer.byteLength(name) > MAX_NAME_BYTES || /[@>]/.test(name)) {
      return { text: messages.alteredName(MAX_NAME_BYTES) };
    }
    const tidy = name.replace(/[ \t\r]+/g, " ").replace(/^\((.*)\)$/, "$1");
    return tidy === name ? undefined : { text: messages.tidiedName(tidy) };
  },
};

/** Whether `git mailinfo` reads this line as the start of the patch, which ends the message. */
const startsPatch = (text: string) => /^(diff -|Index: |---$|--- [^ \t\r])/.test(text);

/** Whether `git mailsplit` reads this line as the start of the next mail in a mailbox. */
function startsMail(text: string): boolean {
  const year = /^From .*\d\d:\d\d:\d\d\s*(\d+)[^:]*$/.exec(text.slice(0, 200))?.[1];
  return Number(year) > 90;
}

/**
 * Returns the lines that git would read as the start of a patch, the start of a mail, or a header.
 * A first line that starts with `From:` is safe in our mails, because our own `From:` line comes
 * before it. But someone may mail the applied commit again without such a line, and git would then
 * change its author.
 */
function misreadLines(body: readonly MessageLine[]): MessageLine[] {
  const first = body.find(({ text }) => text);
  const isHeader = (line: MessageLine) => line === first && /^from:/i.test(line.text);
  return body.filter((line) => startsPatch(line.text) || startsMail(line.text) || isHeader(line));
}

const INDENT = "    ";
/** Matches the first line of a pasted diff or mail. */
const PASTED = /^(diff (--git a\/|-\w+ \S+\/\S* \S+\/\S*$)|Index: \S+$|--- \S+(\t|$)|From )/;

/**
 * Rewrites the body so that git no longer misreads the lines in `misread`. A line in the middle of
 * a sentence gets the last word of the line above put in front of it. Any other line is indented,
 * and a pasted diff or mail is indented to the end of its paragraph.
 */
function escapeMisreadLines(
  body: readonly MessageLine[],
  misread: ReadonlySet<MessageLine>,
): string[] {
  const texts: string[] = [];
  let inPastedBlock = false;
  for (const [index, line] of body.entries()) {
    const { text, kind } = line;
    if (kind === "blank" || kind === "trailer") inPastedBlock = false;
    if (misread.has(line) && PASTED.test(text)) inPastedBlock = true;
    const above = body[index - 1];
    const inSentence = kind === "prose" && text !== "---" && above?.kind === "prose";
    if (inPastedBlock) texts.push(INDENT + text);
    else if (!misread.has(line)) texts.push(text);
    else if (!inSentence || misread.has(above)) texts.push(INDENT + text);
    else {
      const words = splitAtBreakPoints(texts.pop() ?? "");
      const moved = words.pop() ?? "";
      if (words.length) texts.push(words.join("").trimEnd());
      texts.push(`${moved} ${text}`);
    }
  }
  return texts;
}

/** Finds lines in the body at which `git am` would cut the message or read a header. */
export const misreadBody: Rule = {
  name: "misread-body",
  check({ subject, body }) {
    const lines = misreadLines(body);
    const [first] = lines;
    if (!first) return undefined;
    return {
      text: startsPatch(first.text) ? messages.startsPatch(first) : messages.startsMail(first),
      fix: () => joinMessage(subject, escapeMisreadLines(body, new Set(lines))),
    };
  },
};
