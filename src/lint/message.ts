// Tells what each line of a commit message is. Where in doubt, a line is not prose: prose is held
// to a width and may be rewrapped, and a wrong guess there would block a contributor.

export type Kind = "blank" | "prose" | "trailer" | "verbatim";

export interface MessageLine {
  text: string;
  kind: Kind;
  /** The subject is line 1. */
  number: number;
}

export interface Message {
  /** The first line. */
  subject: string;
  /** All lines below it, from line 2. */
  body: MessageLine[];
}

const KEY_OR_NOTE = /^([a-z][a-z\d-]{0,60}: |\[\w+: )/i;
/** Keys that make a trailer wherever they stand, while `Note:` may well start a sentence. */
const KNOWN_TRAILER =
  /^([a-z][a-z\d-]{0,60}-(by|to|with|id|on|from|also|link)|cc|fixes|closes|resolves|link|bug|refs?|references?): /i;

const VERBATIM = [
  // Indented, quoted or typed at a prompt.
  /^(\s|[>|]|[$%#] )/,
  /^["“].*["”][.,;:]?$/,
  // A table, or anything else that is laid out in columns.
  /\t|[^\s.!?] {3}| \| |^[-+=_*~]{4}/,
  // What compilers, debuggers, test runners and git itself print.
  /^(fatal|error|warning|hint|remote|usage|panic|BUG|ERROR|WARNING|SUMMARY)(\[\w+\])?: /,
  /^[\w./\\+-]{1,200}(:\d+[:, ]|\(\d+(,\d+)?\) ?:|: (\*\*\*|line \d|(fatal )?error|warning|In ))/,
  /^(==\d+==|#\d+ +(0x|\S+ \()|\[ *\d+\.\d+\]|(not )?ok \d+ |CONFLICT \(|@@ |\+\+\+ )/,
  /^Benchmark #?\d+: /,
  // A commit as a log shows it, also in a list or a footnote.
  /^([-*] |\[\d{1,3}\]:? )?(?=[a-f]{0,39}\d)[\da-f]{7,40}(: | [\w./-]{1,60}: )/,
  // A footnote that cites something, as its title and its link belong together.
  /^\[\d{1,3}\]:? .*(:\/\/|<[^\s<>@]{1,200}@)/,
  // A line of code.
  /(\);|[{}\\])$/,
];

/** A paragraph that a colon announces and that starts as no sentence does: a command, or output. */
function isPasted(texts: readonly string[], start: number): boolean {
  const isAnnounced = texts[start - 1] === "" && !!texts[start - 2]?.endsWith(":");
  return isAnnounced && /^([a-z](?![.)] )|[./]|[A-Z_]{2,60}[=:])/.test(texts[start] ?? "");
}

function kindsOf(texts: readonly string[]): Kind[] {
  let fenced = false;
  let pasted = false;
  return texts.map((text, index) => {
    pasted = !!text && (pasted || isPasted(texts, index));
    if (!text) return "blank";
    if (KNOWN_TRAILER.test(text)) return "trailer";
    const isFence = /^(```[^`]*|~~~\w*)$/.test(text);
    if (isFence) fenced = !fenced;
    const isLaidOut = isFence || fenced || pasted || VERBATIM.some((form) => form.test(text));
    return isLaidOut ? "verbatim" : "prose";
  });
}

/**
 * Where the closing block of trailers starts, or -1. From there on, everything belongs to it:
 * unknown keys, folded values and notes in brackets.
 */
function trailerBlockStart(texts: readonly string[], kinds: readonly Kind[]): number {
  const paragraph = kinds.lastIndexOf("blank") + 1;
  let start = kinds.indexOf("trailer", paragraph);
  while (start > paragraph && KEY_OR_NOTE.test(texts[start - 1] ?? "")) start--;
  return start;
}

/** Like git, this ignores blank lines around the message and white space at the ends of lines. */
export function parseMessage(text: string): Message {
  const [subject = "", ...texts] = text
    .trim()
    .split("\n")
    .map((line) => line.trimEnd());
  const kinds = kindsOf(texts);
  const start = trailerBlockStart(texts, kinds);
  if (start >= 0) kinds.fill("trailer", start);
  return {
    subject,
    body: texts.map((text, i) => ({ text, kind: kinds[i] ?? "blank", number: i + 2 })),
  };
}

export const textsOf = (lines: readonly MessageLine[]): string[] => lines.map(({ text }) => text);

export const joinMessage = (subject: string, body: readonly string[]): string =>
  `${[subject, ...body].join("\n")}\n`;

export const hasUrl = (word: string): boolean => /[a-z]:\/\/\S|^\W?www\./i.test(word);
