// Translates Perl's regular expressions into JavaScript's. Syntax with no exact translation throws
// a SyntaxError, because JavaScript would often accept it with another meaning.

/** Perl's flags that are in effect, as letters. */
type PerlFlags = ReadonlySet<string>;

const POSIX_CLASSES: Record<string, string> = {
  alpha: "A-Za-z",
  alnum: "A-Za-z0-9",
  ascii: "\\x00-\\x7f",
  blank: " \\t",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: " \\t-\\r",
  upper: "A-Z",
  word: "\\w",
  xdigit: "0-9A-Fa-f",
};
const END = "(?![^])";
const END_OR_LAST_NEWLINE = `(?=\\n?${END})`;
/** The escapes that are valid only outside a character class. */
const ESCAPES: Record<string, string> = {
  A: "^",
  z: END,
  Z: END_OR_LAST_NEWLINE,
  b: "\\b",
  B: "\\B",
  K: "",
  h: "[ \\t]",
  H: "[^ \\t]",
  N: "[^\\n]",
  R: "(?:\\r\\n|[\\n-\\r])",
};
const CONTROLS: Record<string, string> = {
  a: "\x07",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

const literal = (character: string) =>
  /\w/.test(character) ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

const otherCase = (letter: string) =>
  letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();

/** Returns the ASCII characters that the inside of a character class matches. */
function asciiMembers(inside: string): string[] {
  const pattern = new RegExp(`[${inside}]`);
  return ASCII.filter((character) => pattern.test(character));
}

function withFlags(flags: PerlFlags, change: string): PerlFlags {
  const [on = "", off = ""] = change.split("-");
  const changed = new Set([...(on.startsWith("^") ? [] : flags), ...on.split("")]);
  for (const letter of off) changed.delete(letter);
  return changed;
}

/** A recursive descent parser. Each method consumes some Perl syntax and returns JavaScript's. */
class PerlTranslator {
  #rest: string;
  #captures = 0;
  #atomicGroups = 0;
  readonly #captureNumbers = new Map<string, number>();

  constructor(source: string) {
    this.#rest = source;
  }

  translate(flags: PerlFlags): string {
    const source = this.#sequence(flags);
    if (this.#rest) throw new SyntaxError("unmatched )");
    return source;
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    const match = pattern.exec(this.#rest) ?? undefined;
    if (match) this.#rest = this.#rest.slice(match[0].length);
    return match;
  }

  #skipComments(flags: PerlFlags): void {
    this.#take(flags.has("x") ? /^(\s|#.*|\(\?#[^)]*\))+/ : /^(\(\?#[^)]*\))+/);
  }

  /** Translates up to the end of the group. A flag such as `(?i)` lasts until there. */
  #sequence(outerFlags: PerlFlags): string {
    let flags = outerFlags;
    let source = "";
    for (;;) {
      this.#skipComments(flags);
      if (!this.#rest || this.#rest.startsWith(")")) return source;
      const change = this.#take(/^\(\?(\^?[imsx]*(?:-[imsx]*)?)\)/)?.[1];
      if (change !== undefined) flags = withFlags(flags, change);
      else if (this.#take(/^\|/)) source += "|";
      else source += this.#quantified(this.#atom(flags), flags);
    }
  }

  #quantified(atom: string, flags: PerlFlags): string {
    this.#skipComments(flags);
    const quantifier = this.#take(/^([*+?]|\{(\d+,?\d*|,\d+)\})/)?.[0].replace("{,", "{0,");
    if (!quantifier) return atom;
    this.#skipComments(flags);
    const repeated = `(?:${atom})${quantifier}`;
    if (this.#take(/^\+/)) return this.#atomic(repeated);
    return this.#take(/^\?/) ? `${repeated}?` : repeated;
  }

  /** Forbids backtracking into `source`. JavaScript never backtracks into a lookahead. */
  #atomic(source: string): string {
    const name = `atomic${++this.#atomicGroups}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  #atom(flags: PerlFlags): string {
    const character = this.#take(/^[^]/)?.[0] ?? "";
    if (character === "(") return this.#group(flags);
    if (character === "[") return this.#characterClass(flags);
    if (character === "\\") return this.#escape(flags);
    if (character === ".") return flags.has("s") ? "[^]" : "[^\\n]";
    if (character === "^") return flags.has("m") ? "(?:^|(?<=\\n)(?=[^]))" : "^";
    if (character === "$") return flags.has("m") ? `(?=\\n|${END})` : END_OR_LAST_NEWLINE;
    if ("*+?".includes(character)) throw new SyntaxError(`nothing to repeat before ${character}`);
    return this.#character(character, flags);
  }

  #character(character: string, flags: PerlFlags): string {
    const hasTwoCases = flags.has("i") && /[a-z]/i.test(character);
    return hasTwoCases ? `[${character}${otherCase(character)}]` : literal(character);
  }

  #group(flags: PerlFlags): string {
    const inside = (innerFlags = flags) => {
      const source = this.#sequence(innerFlags);
      if (!this.#take(/^\)/)) throw new SyntaxError("unmatched (");
      return source;
    };
    const change = this.#take(/^\?(\^?[imsx]*(?:-[imsx]*)?):/)?.[1];
    if (change !== undefined) return `(?:${inside(withFlags(flags, change))})`;
    const lookaround = this.#take(/^\?<?[=!]/)?.[0];
    if (lookaround) return `(${lookaround}${inside()})`;
    if (this.#take(/^\?>/)) return this.#atomic(inside());
    const name = this.#take(/^\?P?[<'](\w+)[>']/)?.[1];
    if (/^[?*]/.test(this.#rest)) throw new SyntaxError(`unsupported (${this.#rest.slice(0, 2)}`);
    // Captures get names, because the groups that `#atomic` adds would change their numbers.
    const number = ++this.#captures;
    if (name) this.#captureNumbers.set(name, number);
    return `(?<capture${number}>${inside()})`;
  }

  #escape(flags: PerlFlags): string {
    const reference = this.#take(/^(?:([1-9])(?!\d)|g([1-9])|[gk][{<'](\w+)[}>'])/);
    if (reference) {
      const name = reference[1] ?? reference[2] ?? reference[3] ?? "";
      const number = this.#captureNumbers.get(name) ?? Number(name);
      if (number <= this.#captures && !flags.has("i")) return `\\k<capture${number}>`;
      throw new SyntaxError(`unsupported \\${reference[0]}`);
    }
    const letter = this.#take(/^([AzZKhHR]|[bBN](?!\{))/)?.[0];
    if (letter) return ESCAPES[letter] ?? "";
    const shorthand = this.#take(/^[dDsSwW]/)?.[0];
    return shorthand ? `\\${shorthand}` : this.#character(this.#escapedCharacter(), flags);
  }

  /** Returns the one character that the text after a backslash stands for. */
  #escapedCharacter(): string {
    const hex = this.#take(/^x(?:([\da-f]{1,2})|\{([\da-f]{1,4})\})/i);
    if (hex) return String.fromCharCode(parseInt(hex[1] ?? hex[2] ?? "", 16));
    const octal = this.#take(/^0[0-7]{0,2}/)?.[0];
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    const character = this.#take(/^[^]/)?.[0] ?? "";
    if (/^[^a-z\d]$/i.test(character)) return character;
    const control = CONTROLS[character];
    if (!control) throw new SyntaxError(`unsupported \\${character}`);
    return control;
  }

  #characterClass(flags: PerlFlags): string {
    const negation = this.#take(/^\^/) ? "^" : "";
    let inside = "";
    // A `]` in the first place is a member, and does not close the class.
    do {
      inside += this.#namedMembers() ?? this.#range();
    } while (!this.#take(/^\]/));
    if (flags.has("i")) inside += asciiMembers(inside).map(otherCase).map(literal).join("");
    return `[${negation}${inside}]`;
  }

  /** Translates members such as `\d` or `[:alpha:]`. Returns undefined if none comes next. */
  #namedMembers(): string | undefined {
    if (this.#take(/^\\h/)) return POSIX_CLASSES.blank;
    const [shorthand] = this.#take(/^\\[dDsSwWb]/) ?? [];
    if (shorthand) return shorthand;
    const [, negation, name] = this.#take(/^\[:(\^?)(\w+):\]/) ?? [];
    if (!name) return undefined;
    const inside = Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name] : undefined;
    if (!inside) throw new SyntaxError(`unknown class [:${name}:]`);
    return negation ? `${asciiMembers(`^${inside}`).map(literal).join("")}\\x80-\\uffff` : inside;
  }

  /** Translates one character of a class, or a range such as `a-z`. */
  #range(): string {
    const member = () => {
      const character = this.#take(/^[^]/)?.[0];
      if (!character) throw new SyntaxError("unmatched [");
      return literal(character === "\\" ? this.#escapedCharacter() : character);
    };
    const first = member();
    return this.#take(/^-(?!\]|\\[dDsSwWh]|\[:)/) ? `${first}-${member()}` : first;
  }
}

/**
 * Compiles a Perl pattern. `flags` holds Perl's flags, such as "x". Throws a SyntaxError if the
 * pattern is invalid or cannot be translated.
 */
export const compilePerlPattern = (source: string, flags = ""): RegExp =>
  new RegExp(new PerlTranslator(source).translate(new Set(flags)));
