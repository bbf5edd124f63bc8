// Parses a commit message, and classifies each line as blank, prose, trailer or verbatim text. A
// doubtful line is not classified as prose: prose has a width limit and may be rewrapped, so a
// wrong guess would block a contributor.

/** "verbatim" is text that must keep its layout, such as code, a table or a program's output. */
export type MessageLineKind = "blank" | "prose" | "trailer" | "verbatim";

export interface MessageLine {
  text: string;
  kind: MessageLineKind;
  /** The line number, where the subject is line 1. */
  number: number;
}

export interface ParsedCommitMessage {
  /** The first line. */
  subject: string;
  /** All lines after the subject, starting with line 2. */
  body: MessageLine[];
}

/** Matches a line that starts with `Key: ` or with a note such as `[jc: reworded]`. */
const KEY_OR_NOTE = /^([a-z][a-z\d-]{0,60}: |\[\w+: )/i;
/**
 * Matches the keys that mark a trailer anywhere in the message. Other keys only count in the final
 * block of trailers, because a word like `Note:` can also start a sentence.
 */
const KNOWN_TRAILER =
  /^([a-z][a-z\d-]{0,60}-(by|to|with|id|on|from|also|link)|cc|fixes|closes|resolves|link|bug|refs?|references?): /i;

/** A line that matches any of these patterns was printed by a program. */
const PROGRAM_OUTPUT = [
  // Compilers, debuggers, test runners and git itself.
  /^(fatal|error|warning|hint|remote|[Uu]sage|panic|BUG|ERROR|WARNING|SUMMARY)(\[\w+\])?: /,
  /^[\w./\\+-]{1,200}(:\d+([:, ]|\.\d[\d.-]*:)|\(\d+(,\d+)?\) ?:|: (\*\*\*|line \d|(fatal )?error|warning|In ))/,
  /^(==\d+==|#\d+ +(0x|\S+ \()|\[ *\d+\.\d+\]|(not )?ok \d+ |CONFLICT \(|@@ |\+\+\+ )/,
  /^(Benchmark #?\d+: |make(\[\d+\])?: |In file included from |In [a-z ]{1,30} [‘'`].*[’'][:,]$)/,
  // An exception, or a kernel's report of a crash.
  /^(Traceback \(|[\w.]{1,100}(Error|Exception): |Call [Tt]race:|CPU: \d|RIP: |Hardware name: )/,
  /\w\+0x[\da-f]{1,16}\/0x[\da-f]/,
  // A log line that starts with a time, or that has a level or a test result near its start.
  /^\[?(\d{4}-\d\d-\d\d[T ]|[A-Z][a-z]{2} [ \d]\d )?\d\d?:\d\d:\d\d/,
  /^(\S{1,100} ){0,2}\[?(ERROR|WARN(ING)?|INFO|DEBUG|FATAL|FAIL(ED)?|T(PASS|FAIL|BROK|CONF|INFO|WARN)) ?[:\]]/,
];

/** A line that matches any of these patterns is verbatim text. */
const VERBATIM = [
  // Indented, quoted or typed at a prompt.
  /^(\s|[>|]|[$%#] )/,
  /^["“].*["”][.,;:]?$/,
  // A table, or anything else that is laid out in columns.
  /\t|[^\s.!?] {3}| \| |^[-+=_*~]{4}/,
  ...PROGRAM_OUTPUT,
  // A command with several options, or a dump of several `name=value` pairs.
  /^[a-z./][\w./+-]{0,100} --?[a-z]\S{0,100} (\S{1,200} )?--?[a-z]/,
  /(\w ?= ?[\w.:-]{1,40},? \w{1,40}){2} ?= ?\w/,
  // A commit as a log shows it, also in a list or a footnote.
  /^([-*] |\[\d{1,3}\]:? )?(?=[a-f]{0,39}\d)[\da-f]{7,40}(: | [\w./-]{1,60}: )/,
  // A footnote that cites something, as its title and its link belong together.
  /^\[\d{1,3}\]:? .*(:\/\/|<[^\s<>@]{1,200}@)/,
  // A line of code.
  /(\);|[{}\\])$/,
];

/** Matches a command after a shell's prompt, such as `$ make` or `root@box:~# make`. */
const PROMPT = /^(\$|\[?[\w.-]{1,40}@[\w.-]{1,60}[: ][^\s#$]{0,100} ?[#$]) \S/;

/**
 * Whether pasted text starts at the line at index `start`. It then runs to the end of the
 * paragraph. It starts at a shell's prompt, at a program's output that opens a paragraph, and after
 * a colon if the line does not start like a sentence.
 */
function isPasted(texts: readonly string[], start: number): boolean {
  const [text = "", above = ""] = [texts[start], texts[start - 1]];
  if (PROMPT.test(text)) return true;
  if (above && !above.endsWith(":")) return false;
  if (PROGRAM_OUTPUT.some((form) => form.test(text))) return true;
  // Right below a colon a sentence may go on in lower case, so only `program: ` counts there.
  if (above) return /^[a-z/][\w./-]{0,100}: /.test(text);
  const isAnnounced = !!texts[start - 2]?.endsWith(":");
  return isAnnounced && /^([a-z](?![.)] )|[./]|[A-Z_]{2,60}[=:])/.test(text);
}

/** Returns the kind of each line of a message's body. */
function classifyLines(texts: readonly string[]): MessageLineKind[] {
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
 * Returns the index at which the final block of trailers starts, or -1 if there is none. Every
 * later line belongs to the block, including unknown keys, continuation lines and notes in
 * brackets.
 */
function trailerBlockStart(texts: readonly string[], kinds: readonly MessageLineKind[]): number {
  const paragraph = kinds.lastIndexOf("blank") + 1;
  let start = kinds.indexOf("trailer", paragraph);
  while (start > paragraph && KEY_OR_NOTE.test(texts[start - 1] ?? "")) start--;
  return start;
}

/**
 * Splits a commit message into its subject and classified body lines. Like git, it ignores blank
 * lines around the message and white space at the ends of lines.
 */
export function parseMessage(text: string): ParsedCommitMessage {
  const [subject = "", ...texts] = text
    .trim()
    .split("\n")
    .map((line) => line.trimEnd());
  const kinds = classifyLines(texts);
  const start = trailerBlockStart(texts, kinds);
  if (start >= 0) kinds.fill("trailer", start);
  return {
    subject,
    body: texts.map((text, i) => ({ text, kind: kinds[i] ?? "blank", number: i + 2 })),
  };
}

export const textsOf = (lines: readonly MessageLine[]): string[] => lines.map(({ text }) => text);

/** Returns the lines of a body that explain the change: all but blank lines and trailers. */
export const explanationOf = (body: readonly MessageLine[]): string[] =>
  textsOf(body.filter(({ kind }) => kind !== "blank" && kind !== "trailer"));

/** Builds a commit message from a subject and the lines after it. */
export const joinMessage = (subject: string, body: readonly string[]): string =>
  `${[subject, ...body].join("\n")}\n`;

export const hasUrl = (word: string): boolean => /[a-z]:\/\/\S|^\W?www\./i.test(word);
