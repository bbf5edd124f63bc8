// Text that does not come back from `git am` as it went into the mail.
import { joinMessage, type MessageLine, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { Rule } from "../rule.ts";
import { pieces } from "../wrap.ts";
import { AREAS } from "./subject.ts";

/** All that `git mailinfo` takes off the front of a subject, along with `[PATCH]`. */
const STRIPPED = /^(re:(?=.)|\[[^\]]*\]|[: \t])+/i;

/** A tag such as `[parser]` was meant as the area. One such as `[PATCH v2]` can go. */
function withoutPrefix(prefix: string, rest: string): string {
  const tags = [...prefix.matchAll(/\[([\w./-]+)\]/g)].map(([, tag = ""]) => tag);
  const area = tags.findLast((tag) => !/^(patch.*|rfc.*|re|resend|wip|v\d+|\d+\/\d+)$/i.test(tag));
  return area && !AREAS.test(rest) ? `${area}: ${rest}` : rest;
}

export const misreadSubject: Rule = {
  name: "misread-subject",
  check({ subject, body }) {
    const prefix = STRIPPED.exec(subject)?.[0] ?? "";
    const rest = subject.slice(prefix.length);
    if (!rest || /^signed-off-by:/i.test(rest)) return { text: messages.noSubject };
    if (!prefix) return undefined;
    return {
      text: messages.misreadSubject(prefix),
      fix: () => joinMessage(withoutPrefix(prefix, rest), textsOf(body)),
    };
  },
};

export const alteredSubject: Rule = {
  name: "altered-by-am",
  check({ subject, body }) {
    const tidy = subject.replace(/[ \t\r]+/g, " ");
    if (tidy === subject) return undefined;
    return { text: messages.alteredSubject, fix: () => joinMessage(tidy, textsOf(body)) };
  },
};

export const alteredBody: Rule = {
  name: "altered-by-am",
  check({ commit, subject, body }) {
    const typed = commit.message.trimStart().split("\n");
    const isSpare = ({ number }: MessageLine) => !typed[number - 1] && !typed[number - 2];
    const padded = typed.findIndex((text) => /[ \t\r]$/.test(text)) + 1;
    const number = padded || body.find(isSpare)?.number;
    if (!number) return undefined;
    return {
      text: messages.alteredBody(number),
      fix: () => joinMessage(subject, textsOf(body.filter((line) => !isSpare(line)))),
    };
  },
};

const MAX_NAME_BYTES = 60;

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

/** What `git mailinfo` takes for the end of the message. */
const startsPatch = (text: string) => /^(diff -|Index: |---$|--- [^ \t\r])/.test(text);

/** What `git mailsplit` takes for the next mail in a mailbox. */
function startsMail(text: string): boolean {
  const year = /^From .*\d\d:\d\d:\d\d\s*(\d+)[^:]*$/.exec(text.slice(0, 200))?.[1];
  return Number(year) > 90;
}

/**
 * Our own `From:` line shields the body's first line from being read as a header. But once the
 * commit is applied, the next person to mail it may have none, and would change its author.
 */
function misreadLines(body: readonly MessageLine[]): MessageLine[] {
  const first = body.find(({ text }) => text);
  const isHeader = (line: MessageLine) => line === first && /^from:/i.test(line.text);
  return body.filter((line) => startsPatch(line.text) || startsMail(line.text) || isHeader(line));
}

const INDENT = "    ";
const PASTED = /^(diff (--git a\/|-\w+ \S+\/\S* \S+\/\S*$)|Index: \S+$|--- \S+(\t|$)|From )/;

/** Prose takes a word down from the line above. Anything else is indented, as a quotation. */
function defuse(body: readonly MessageLine[], misread: ReadonlySet<MessageLine>): string[] {
  const texts: string[] = [];
  let quoting = false;
  for (const [index, line] of body.entries()) {
    const { text, kind } = line;
    if (kind === "blank" || kind === "trailer") quoting = false;
    if (misread.has(line) && PASTED.test(text)) quoting = true;
    const above = body[index - 1];
    const inSentence = kind === "prose" && text !== "---" && above?.kind === "prose";
    if (quoting) texts.push(INDENT + text);
    else if (!misread.has(line)) texts.push(text);
    else if (!inSentence || misread.has(above)) texts.push(INDENT + text);
    else {
      const words = pieces(texts.pop() ?? "");
      const moved = words.pop() ?? "";
      if (words.length) texts.push(words.join("").trimEnd());
      texts.push(`${moved} ${text}`);
    }
  }
  return texts;
}

export const misreadBody: Rule = {
  name: "misread-body",
  check({ subject, body }) {
    const lines = misreadLines(body);
    const [first] = lines;
    if (!first) return undefined;
    return {
      text: startsPatch(first.text) ? messages.startsPatch(first) : messages.startsMail(first),
      fix: () => joinMessage(subject, defuse(body, new Set(lines))),
    };
  },
};
