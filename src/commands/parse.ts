// Tells what a comment asks for.
import { distance } from "fastest-levenshtein";
import { normalize, ownLines, parseMarkdown } from "../description/tree.ts";
import { UserError } from "../util/errors.ts";

/** What parsing needs to know of a command. */
export interface Syntax {
  name: string;
  /** What may follow the command on its line. Default: nothing. */
  takes?: RegExp;
  /** All below the command is its text, so no line of that is a further command. */
  hasText?: boolean;
}

export type ParsedComment<C> =
  | { kind: "command"; command: C; args: string; text: string; buried?: C }
  | { kind: "buried"; command: C }
  | { kind: "misspelt"; command: C; typed: string };

/** A word that is not the start of a path or of a file name. */
const SLASH_WORD = /^[\s\u200B]*\/([a-z][a-z-]{0,20})(:|[.,!?]*)(?=\s|$)/i;

/** A comment that would be a command but for its slash: `\submit`, `/ submit`, `./submit`. */
const SLIPPED = /^(?:\\|\/[ /]|\.\/)([a-z]{1,20})$/i;

const sorted = (word: string) => Array.from(word).sort().join("");

/** Short names get little slack, so that `/tmp` and other bots' `/ci` are left alone. */
function isNear(word: string, name: string): boolean {
  const slack = name.length > 5 ? 2 : name.length > 3 ? 1 : 0;
  return distance(word, name) <= slack || sorted(word) === sorted(name);
}

function commandOn<C extends Syntax>(line: string, commands: readonly C[]): C | undefined {
  const [start = "", word = ""] = SLASH_WORD.exec(line) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  const rest = line.slice(start.length).trim();
  return !rest || command?.takes?.test(rest) ? command : undefined;
}

/** The first command that has a line of its own below the first, outside quotes and code. */
function findBuried<C extends Syntax>(text: string, commands: readonly C[]): C | undefined {
  const found = text.split("\n").map((line, index) => index && commandOn(line, commands));
  if (!found.some(Boolean)) return undefined;
  try {
    const own = ownLines(parseMarkdown(text, { html: true }));
    return found.find((command, index): command is C => !!command && own.has(index));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Undefined for a comment that is not meant for us. */
export function readComment<C extends Syntax>(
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
  const [near] = commands
    .filter(({ name }) => word && isNear(word, name))
    .sort((a, b) => distance(word, a.name) - distance(word, b.name));
  if (start && near) return { kind: "misspelt", command: near, typed: start.trim() };
  const [slip, meant] = SLIPPED.exec(source.trimStart()) ?? [];
  const slipped = commands.find(({ name }) => name === meant?.toLowerCase());
  if (slip && slipped) return { kind: "misspelt", command: slipped, typed: slip };
  const buried = findBuried(source, commands);
  return buried && { kind: "buried", command: buried };
}
