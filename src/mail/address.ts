import { domainToASCII } from "node:url";
import libmime from "libmime";
import { equalsIgnoringCase, oneLine, truncate } from "../util/text.ts";

export interface Mailbox {
  /** The display name. Empty if there is none. */
  name: string;
  address: string;
}

/**
 * Whether the text is exactly one address, without characters that could end a header or start
 * another address.
 */
export const isAddress = (text: string): boolean =>
  text.length <= 254 &&
  /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[a-z\d-]+(\.[a-z\d-]+)+$/i.test(text);

/**
 * Whether this is a placeholder address that accepts no mail, such as those that GitHub gives out.
 */
export const isNoreply = (address: string): boolean =>
  /@(users\.)?noreply\.|^no-?reply@/i.test(address);

export interface AddressList {
  mailboxes: Mailbox[];
  /** The parts of the input that are not valid addresses, as they were written. */
  unreadable: string[];
}

// A token is a quoted or bracketed phrase, a `#` comment, a separator or a word. The phrases have a
// maximum length, so that an unclosed bracket cannot make matching slow.
const TOKEN =
  /"(?:[^"\\\n]|\\.){0,400}"|“[^“”\n]{0,400}”|<[^<>\n]{0,400}>|\([^()\n]{0,400}\)|\[[^[\]\n]{0,400}\]|#[ \t].*|[<([]?[^\s,;，、；،؛﹐﹔､<([]+|\S|\n/g;
const COMMA = /^[,，、،﹐､]$/;
const SEMICOLON = /^[;；؛﹔]$/;
const MAILTO_LINK = /\[([^[\]\n]{0,400})\]\(mailto:([^\s()?]{1,254})[^\s()]{0,400}\)/gi;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', nbsp: " " };

/**
 * Removes what copying from Markdown, a web page or a mail program adds to an address: invisible
 * characters, HTML entities, escapes, `mailto:` links and backticks.
 */
const removePasteArtifacts = (text: string) =>
  text
    .replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/g, "")
    .replace(/&(lt|gt|amp|quot|nbsp);/g, (_, name: string) => ENTITIES[name] ?? "")
    .replace(/\\\\|\\([<>_*[\]@])/g, (escaped, character?: string) => character ?? escaped)
    .replace(MAILTO_LINK, (_, label: string, address: string) =>
      label.includes("@") ? label : `${label} <${address}>`,
    )
    .replace(/(@[\w.-]{1,254})<mailto:[^\s<>]{1,254}>/gi, "$1")
    .replace(/(?<=^|[\s,;])`([^`\n"]{1,400})`(?=$|[\s,;.])/g, "$1");

/** Converts an international domain to its ASCII form (punycode), which every mail server takes. */
export function withAsciiDomain(address: string): string {
  const at = address.lastIndexOf("@") + 1;
  const domain = address.slice(at);
  const isInternational =
    at > 0 && at < 254 && /^[\p{L}\p{M}\d.。-]{1,254}$/u.test(domain) && /[^ -~]/.test(domain);
  return isInternational ? address.slice(0, at) + domainToASCII(domain) : address;
}

/**
 * Returns the address in a token, without brackets or quotes and with an ASCII domain. Returns
 * undefined if the token is not an address.
 */
function addressIn(token: string): string | undefined {
  const inner = /^(<.*>|\[.*\]|\(.*\))$/.test(token)
    ? token.slice(1, -1).trim()
    : token.replace(/[.。]$/, "");
  const bare = inner.replace(/^(["']|\*{1,2})(.*)\1$/, "$2").replace(/^mailto:/i, "");
  const address = withAsciiDomain(bare);
  return isAddress(address) ? address : undefined;
}

/** Joins the tokens before an address into a display name, and decodes MIME encoded words. */
function nameFrom(tokens: readonly string[]): string {
  const unquote = (token: string) =>
    /^(".*"|“.*”)$/.test(token) ? token.slice(1, -1).replace(/\\(.)/g, "$1") : token;
  // Quotes around the whole name are syntax. Those inside, as in `Zoë "Zed" O'Neil`, are part of it.
  const name = tokens.length === 1 ? unquote(tokens[0] ?? "") : tokens.join(" ");
  return oneLine(name.length < 1000 && name.includes("=?") ? libmime.decodeWords(name) : name);
}

/** Whether a token is a comment or a word that only joins addresses, such as "and". */
const isFiller = (token: string) => /^(\(.*\)|\[.*\]|#\s.*|[.。]|and|&)$/.test(token);

/**
 * Parses the tokens between two separators, and adds the result to `list`. They are one mailbox, or
 * several separated by spaces.
 */
function parseEntry(tokens: readonly string[], list: AddressList): void {
  const lastAngle = tokens.findLastIndex((token) => /^<.*>$/.test(token));
  let words: string[] = [];
  let previous: Mailbox | undefined;
  for (const [index, token] of tokens.entries()) {
    // A token that looks like an address is still a name if an <address> follows it.
    const precedesAngle = tokens[index + 1]?.startsWith("<") === true;
    const isPhraseBeforeAngle = /^["(]/.test(token) && index < lastAngle;
    const isName = !token.startsWith("<") && (precedesAngle || isPhraseBeforeAngle);
    const address = isName ? undefined : addressIn(token);
    if (address) {
      previous = { name: nameFrom(words), address };
      list.mailboxes.push(previous);
      words = [];
    } else if (/^<|^[^"“([#].*@|^@/.test(token) && !isName) {
      // The token is meant as an address, but is not a valid one.
      list.unreadable.push([...words, token].join(" "));
      words = [];
    } else if (words.length || !isFiller(token) || (!previous && token.startsWith("("))) {
      words.push(token);
    } else if (previous && token.startsWith("(")) {
      // The old form `address (Name)`.
      previous.name ||= nameFrom([token.slice(1, -1)]);
    }
  }
  if (words.length) list.unreadable.push(words.join(" "));
}

/**
 * Whether the comma between two entries belongs to a name: `Doe, Jane <…>`, `Jo Doe, Jr. <…>`. In
 * a list that has semicolons between people, as Outlook writes it, any name may have a comma.
 */
function isOneName(
  before: readonly string[],
  after: readonly string[],
  hasSemicolons: boolean,
): boolean {
  if (!before.length || before.length > 4 || before.some((word) => /[@<]/.test(word))) return false;
  const end = after.findIndex((token) => token.startsWith("<"));
  const rest = after.slice(0, Math.max(end, 0)).join(" ");
  if (/^(Jr|Sr|II|III|IV|Ph\.?D|Inc)\.?$/.test(rest)) return true;
  if (hasSemicolons) return !!rest && !rest.includes("@");
  const isSurname = /^(?:(?:van|von|de[rnl]?|d[aiu]|dos|l[ae]) )*\p{Lu}\S*$/u.test(
    before.join(" "),
  );
  return (
    isSurname && /^\p{Lu}[\p{L}\p{M}.'’-]*( \p{Lu}[\p{L}\p{M}.'’-]*){0,2}( \(.*\))?$/u.test(rest)
  );
}

/**
 * Parses a list of addresses in the loose forms that people type and paste. Anything unclear goes
 * into `unreadable` and is never guessed.
 */
export function parseMailboxes(text: string): AddressList {
  const pieces: string[][] = [[]];
  /** The separator after each piece. */
  const separators: string[] = [];
  for (const [token] of removePasteArtifacts(text).matchAll(TOKEN)) {
    if (token === "\n" || COMMA.test(token) || SEMICOLON.test(token)) {
      separators.push(token);
      pieces.push([]);
    } else {
      pieces.at(-1)?.push(token);
    }
  }
  const hasSemicolons = separators.some((separator) => SEMICOLON.test(separator));
  const list: AddressList = { mailboxes: [], unreadable: [] };
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index] ?? [];
    const next = pieces[index + 1] ?? [];
    const joined = COMMA.test(separators[index] ?? "") && isOneName(piece, next, hasSemicolons);
    parseEntry(joined ? [`${piece.join(" ")},`, ...next] : piece, list);
    if (joined) index++;
  }
  return list;
}

/**
 * Formats a mailbox for display, in a form that `parseMailboxes` can read back. For a header, use
 * `mailboxHeader`.
 */
export function showMailbox({ name, address }: Mailbox): string {
  const line = truncate(oneLine(name), 150);
  if (!line || equalsIgnoringCase(line, address)) return address;
  const isPlain = /^[\p{L}\p{M}\d][\p{L}\p{M}\d .'’-]*$/u.test(line) && !/^and\b/.test(line);
  return `${isPlain ? line : `"${line.replace(/["\\]/g, "\\$&")}"`} <${address}>`;
}

/**
 * Removes duplicate addresses, ignoring case. Each address keeps the first name that was given for
 * it.
 */
export function uniqueMailboxes(mailboxes: readonly Mailbox[]): Mailbox[] {
  const unique = new Map<string, Mailbox>();
  for (const { name, address } of mailboxes) {
    const known = unique.get(address.toLowerCase());
    if (known) known.name ||= name;
    else unique.set(address.toLowerCase(), { name, address });
  }
  return [...unique.values()];
}
