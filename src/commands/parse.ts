// Finds the command in a comment's text, and recognizes near misses that deserve a hint.
import { distance } from "fastest-levenshtein";
import { normalize, ownLines, parseMarkdown } from "../description/tree.ts";
import { quoteNotification } from "../replies/reply-command/notification.ts";
import { pointerOf } from "../replies/reply-command/text.ts";
import { UserError } from "../util/errors.ts";

/** What the parser needs to know about a command. */
export interface CommandSyntax {
  name: string;
  /** The arguments that may follow the name on the same line. By default, none may. */
  takes?: RegExp;
  /** If set, the rest of the comment is the command's text, and is not searched for commands. */
  hasText?: boolean;
  /** If set, a quote may stand above the command. It becomes the start of the command's text. */
  takesQuote?: boolean;
}

/**
 * What a comment contains:
 * - "command": it starts with a command. `buried` is a second command further down, which is not
 * run.
 * - "buried": it has a command after other text, but none at the start.
 * - "misspelt": it starts with `typed`, which looks like a mistyped command.
 */
export type ParsedComment<C> =
  | { kind: "command"; command: C; args: string; text: string; buried?: C }
  | { kind: "buried"; command: C }
  | { kind: "misspelt"; command: C; typed: string };

/** Matches a leading `/word`, unless that is the start of a path or a file name. */
const SLASH_WORD = /^\s*\/([a-z][a-z-]{0,20})(:|[.,!?]*)(?=\s|$)/i;

/** Matches a command with a mistyped slash: `\submit`, `/ submit` or `./submit`. */
const MISTYPED_SLASH = /^(?:\\|\/[ /]|\.\/)([a-z]{1,20})$/i;

/** Matches characters that cannot be seen, such as zero-width spaces and direction marks. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;

/** Matches a first word that is bold, a heading or a list item, or has another script's slash. */
const DECORATED =
  /^\s*(?:#{1,6} +|[-*] +)?[*_]{0,3}\/[*_]{0,3}([a-z]{1,20})[*_]{0,3}(?=[:.!。]?(?:\s|$))/i;

/** Matches a `/word` after other words on its line, such as `@bot /preview` or `Please /submit`. */
const AFTER_WORDS = /^(.{0,200}?[\s,。、])[*_]{0,3}\/([a-z]{1,20})[*_]{0,3}[.!。]?(?:\s+(.*))?$/i;

/** Matches the words before a command that is only talked about, as in "you can use /submit". */
const MENTION =
  /\b(?:an?|the|my|your|this|that|use|using|used|with|without|via|by|of|to|in|for|after|before|about|or|type|write|comment|post|run|ran|see|does|is)\s+$/i;

const sortLetters = (word: string) => Array.from(word).sort().join("");

/**
 * Whether `word` is probably a typo for the command `name`. Short names allow fewer edits, so that
 * `/tmp` and other bots' commands such as `/ci` get no hint.
 */
function isTypoOf(word: string, name: string): boolean {
  let maxEdits = 0;
  if (name.length > 5) maxEdits = 2;
  else if (name.length > 3) maxEdits = 1;
  return distance(word, name) <= maxEdits || sortLetters(word) === sortLetters(name);
}

/** Returns the command on a line, if the line has nothing but that command and valid arguments. */
function commandOn<C extends CommandSyntax>(line: string, commands: readonly C[]): C | undefined {
  const [start = "", word = ""] = SLASH_WORD.exec(line) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  const rest = line.slice(start.length).trim();
  return !rest || command?.takes?.test(rest) ? command : undefined;
}

/** Returns the command that a line gives after other words. One that it only mentions is ignored. */
function commandAfterWords<C extends CommandSyntax>(
  line: string,
  commands: readonly C[],
): C | undefined {
  const outsideCode = line.replace(/`[^`]*`|<!--.*?-->/g, "code").trim();
  const [, before = "", word = "", rest = ""] = AFTER_WORDS.exec(outsideCode) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  if (!command || MENTION.test(before)) return undefined;
  const count = (words: string) => words.split(/\s+/).filter(Boolean).length;
  const isAddressed = /^(?:@\S+\s*)+$/.test(before);
  const hasArguments = command.takes?.test(rest) && (!command.hasText || count(before) <= 4);
  return isAddressed || hasArguments || (count(rest) <= 2 && !rest.startsWith("@"))
    ? command
    : undefined;
}

/**
 * Returns the first command outside quotes and code that is on a line of its own after line 1 or,
 * if `afterWords` is set, follows other words on any line.
 */
function findBuried<C extends CommandSyntax>(
  text: string,
  commands: readonly C[],
  afterWords = false,
): C | undefined {
  const found = text.split("\n").map((typed, index) => {
    const line = typed.replace(INVISIBLE, "").normalize("NFKC");
    const alone = index > 0 ? commandOn(line.replace(/\*\*|__/g, ""), commands) : undefined;
    return alone ?? (afterWords ? commandAfterWords(line, commands) : undefined);
  });
  // Parsing Markdown is slow, so it is only done if some line looks like a command.
  if (!found.some(Boolean)) return undefined;
  try {
    const unquotedLines = ownLines(parseMarkdown(text, { html: true }));
    return found.find((command, index): command is C => !!command && unquotedLines.has(index));
  } catch (error) {
    // The Markdown parser refused the text. Such a comment gets no hint.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Removes invisible characters in and around the first word. Later ones may belong to an emoji. */
const cleanStart = (text: string) =>
  text.replace(/^[\s\p{Default_Ignorable_Code_Point}]*\S*/u, (start) =>
    start.replace(INVISIBLE, ""),
  );

/** Reads the command with which a text starts. */
function readCommand<C extends CommandSyntax>(typed: string, commands: readonly C[]) {
  const source = cleanStart(typed);
  const [start, word = "", punctuation] = SLASH_WORD.exec(source) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  if (!start || !command || (punctuation && punctuation !== ":")) return undefined;
  const after = source.slice(start.length);
  const rest = command.hasText ? after : after.replace(INVISIBLE, "").trimEnd();
  const args = rest.split("\n", 1).join("").trim();
  const text = args ? rest.trimStart() : rest.replace(/^\s*\n/, "");
  const buried = command.hasText ? undefined : findBuried(source.trimStart(), commands);
  return { kind: "command" as const, command, args, text, buried };
}

/** Reads a command that has nothing but a quote above it, as GitHub's "Quote reply" writes it. */
function readBelowQuote<C extends CommandSyntax>(source: string, commands: readonly C[]) {
  const lines = source.split("\n");
  const at = lines.findIndex((line) => !/^(?: {0,3}>|\s*$)/.test(line));
  const parsed = at > 0 ? readCommand(lines.slice(at).join("\n"), commands) : undefined;
  if (!parsed?.command.takesQuote) return undefined;
  const quote = lines.slice(0, at).join("\n").trim();
  // A link that chooses the mail to answer must stay on the first line.
  const [first = "", ...others] = parsed.text.split("\n");
  const isPointer = others.length > 0 && pointerOf(first)?.rest === "";
  const parts = isPointer ? [first, quote, ...others] : [quote, "", parsed.text];
  return { ...parsed, text: parts.join("\n").trimEnd() };
}

/** Parses a comment against a list of commands. Undefined if it has no command and no near miss. */
export function readComment<C extends CommandSyntax>(
  body: string,
  commands: readonly C[],
): ParsedComment<C> | undefined {
  const marked = quoteNotification(normalize(body).trimEnd());
  const parsed = readCommand(marked, commands) ?? readBelowQuote(marked, commands);
  if (parsed) return parsed;

  // The comment does not start with a command. Look for a near miss.
  const source = cleanStart(marked);
  const [start, typed = ""] = SLASH_WORD.exec(source) ?? [];
  const word = typed.toLowerCase();
  const [near] = commands
    .filter(({ name }) => word && isTypoOf(word, name))
    .sort((a, b) => distance(word, a.name) - distance(word, b.name));
  if (start && near) return { kind: "misspelt", command: near, typed: start.trim() };
  const plain = source.normalize("NFKC");
  const [mistyped, meant] = MISTYPED_SLASH.exec(plain.trimStart()) ?? DECORATED.exec(plain) ?? [];
  const intended = commands.find(({ name }) => name === meant?.toLowerCase());
  if (mistyped && intended && !/^ {4}/.test(source)) {
    const shown = source.trimStart().slice(0, mistyped.trim().length);
    return { kind: "misspelt", command: intended, typed: shown };
  }
  const buried = findBuried(source, commands, true);
  return buried && { kind: "buried", command: buried };
}
