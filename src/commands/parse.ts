// Finds the command in a comment's text, and recognizes near misses that deserve a hint.
import { distance } from "fastest-levenshtein";
import { normalize, ownLines, parseMarkdown } from "../description/tree.ts";
import { UserError } from "../util/errors.ts";

/** What the parser needs to know about a command. */
export interface CommandSyntax {
  name: string;
  /** The arguments that may follow the name on the same line. By default, none may. */
  takes?: RegExp;
  /** If set, the rest of the comment is the command's text, and is not searched for commands. */
  hasText?: boolean;
}

/**
 * What a comment contains:
 * - "command": it starts with a command. `buried` is a second command further down, which is not
 * run.
 * - "buried": it has a command on a later line, but none at the start.
 * - "misspelt": it starts with `typed`, which looks like a mistyped command.
 */
export type ParsedComment<C> =
  | { kind: "command"; command: C; args: string; text: string; buried?: C }
  | { kind: "buried"; command: C }
  | { kind: "misspelt"; command: C; typed: string };

/** Matches a leading `/word`, unless that is the start of a path or a file name. */
const SLASH_WORD = /^[\s\u200B]*\/([a-z][a-z-]{0,20})(:|[.,!?]*)(?=\s|$)/i;

/** Matches a command with a mistyped slash: `\submit`, `/ submit` or `./submit`. */
const MISTYPED_SLASH = /^(?:\\|\/[ /]|\.\/)([a-z]{1,20})$/i;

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

/** Returns the first command on a line of its own after line 1, outside quotes and code. */
function findBuried<C extends CommandSyntax>(text: string, commands: readonly C[]): C | undefined {
  const lines = text.split("\n");
  const found = lines.map((line, index) => (index > 0 ? commandOn(line, commands) : undefined));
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

/** Parses a comment against a list of commands. Undefined if it has no command and no near miss. */
export function readComment<C extends CommandSyntax>(
  body: string,
  commands: readonly C[],
): ParsedComment<C> | undefined {
  const source = normalize(body).trimEnd();
  const [start, typed = "", punctuation] = SLASH_WORD.exec(source) ?? [];
  const word = typed.toLowerCase();
  const command = commands.find(({ name }) => name === word);
  if (start && command && (!punctuation || punctuation === ":")) {
    const rest = source.slice(start.length);
    const [args = ""] = rest.split("\n", 1);
    const text = args.trim() ? rest.trimStart() : rest.replace(/^\s*\n/, "");
    const buried = command.hasText ? undefined : findBuried(source.trimStart(), commands);
    return { kind: "command", command, args: args.trim(), text, buried };
  }

  // The comment does not start with a command. Look for a near miss.
  const [near] = commands
    .filter(({ name }) => word && isTypoOf(word, name))
    .sort((a, b) => distance(word, a.name) - distance(word, b.name));
  if (start && near) return { kind: "misspelt", command: near, typed: start.trim() };
  const [mistyped, meant] = MISTYPED_SLASH.exec(source.trimStart()) ?? [];
  const intended = commands.find(({ name }) => name === meant?.toLowerCase());
  if (mistyped && intended) return { kind: "misspelt", command: intended, typed: mistyped };
  const buried = findBuried(source, commands);
  return buried && { kind: "buried", command: buried };
}
