import { domainToASCII } from "node:url";
import libmime from "libmime";
import { equalsIgnoringCase, oneLine, truncate } from "../util/text.ts";

export interface Mailbox {
  /** Empty if there is none. */
  name: string;
  address: string;
}

/** One bare address, with nothing that could end a header or start another address. */
export const isAddress = (text: string): boolean =>
  text.length <= 254 &&
  /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[a-z\d-]+(\.[a-z\d-]+)+$/i.test(text);

/** An address that a forge hands out in place of a real one. It takes no mail. */
export const isNoreply = (address: string): boolean =>
  /@(users\.)?noreply\.|^no-?reply@/i.test(address);

export interface AddressList {
  mailboxes: Mailbox[];
  /** What stood where an address belongs, as it was written. */
  unreadable: string[];
}

// Every repetition that can fail is bounded, so that an unclosed bracket costs little.
const TOKEN =
  /"(?:[^"\\\n]|\\.){0,400}"|“[^“”\n]{0,400}”|<[^<>\n]{0,400}>|\([^()\n]{0,400}\)|\[[^[\]\n]{0,400}\]|#[ \t].*|[,;\n]|[<([]?[^\s,;<([]+|\S/g;
const MAILTO_LINK = /\[([^[\]\n]{0,400})\]\(mailto:([^\s()?]{1,254})[^\s()]{0,400}\)/gi;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', nbsp: " " };

/** Undoes what Markdown, a web page or a mail program did to an address on its way here. */
const unpaste = (text: string) =>
  text
    .replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/g, "")
    .replace(/&(lt|gt|amp|quot|nbsp);/g, (_, name: string) => ENTITIES[name] ?? "")
    .replace(/\\\\|\\([<>_*[\]@])/g, (escaped, character?: string) => character ?? escaped)
    .replace(MAILTO_LINK, (_, label: string, address: string) =>
      label.includes("@") ? label : `${label} <${address}>`,
    )
    .replace(/(@[\w.-]{1,254})<mailto:[^\s<>]{1,254}>/gi, "$1")
    .replace(/(?<=^|[\s,;])`([^`\n"]{1,400})`(?=$|[\s,;.])/g, "$1");

/** The address that a token is, with or without brackets around it. */
function addressIn(token: string): string | undefined {
  const inner = /^(<.*>|\[.*\]|\(.*\))$/.test(token)
    ? token.slice(1, -1).trim()
    : token.replace(/\.$/, "");
  const bare = inner.replace(/^(["']|\*{1,2})(.*)\1$/, "$2").replace(/^mailto:/i, "");
  const at = bare.lastIndexOf("@") + 1;
  const domain = bare.slice(at);
  const isInternational = at > 0 && at < 254 && /^[\p{L}\p{M}\d.-]{1,254}$/u.test(domain);
  const address =
    isInternational && /[^ -~]/.test(domain) ? bare.slice(0, at) + domainToASCII(domain) : bare;
  return isAddress(address) ? address : undefined;
}

function nameFrom(tokens: readonly string[]): string {
  const unquote = (token: string) =>
    /^(".*"|“.*”)$/.test(token) ? token.slice(1, -1).replace(/\\(.)/g, "$1") : token;
  // Quotes around the whole name are syntax. Those inside, as in `Zoë "Zed" O'Neil`, are part of it.
  const name = tokens.length === 1 ? unquote(tokens[0] ?? "") : tokens.join(" ");
  return oneLine(name.length < 1000 && name.includes("=?") ? libmime.decodeWords(name) : name);
}

const isRemark = (token: string) => /^(\(.*\)|\[.*\]|#\s.*|\.|and|&)$/.test(token);

/** Reads what stands between two commas: one mailbox, or several with only space between them. */
function readEntry(tokens: readonly string[], list: AddressList): void {
  const lastAngle = tokens.findLastIndex((token) => /^<.*>$/.test(token));
  let words: string[] = [];
  let previous: Mailbox | undefined;
  for (const [index, token] of tokens.entries()) {
    const isName = token.startsWith("<")
      ? false
      : tokens[index + 1]?.startsWith("<") === true || (/^["(]/.test(token) && index < lastAngle);
    const address = isName ? undefined : addressIn(token);
    if (address) {
      previous = { name: nameFrom(words), address };
      list.mailboxes.push(previous);
      words = [];
    } else if (/^<|^[^"“([#].*@|^@/.test(token) && !isName) {
      list.unreadable.push([...words, token].join(" "));
      words = [];
    } else if (words.length || !isRemark(token) || (!previous && token.startsWith("("))) {
      words.push(token);
    } else if (previous && token.startsWith("(")) {
      previous.name ||= nameFrom([token.slice(1, -1)]);
    }
  }
  if (words.length) list.unreadable.push(words.join(" "));
}

/** Whether the comma between two entries belongs to a name: `Doe, Jane <…>`, `Jo Doe, Jr. <…>`. */
function isOneName(before: readonly string[], after: readonly string[]): boolean {
  if (!before.length || before.length > 4 || before.some((word) => /[@<]/.test(word))) return false;
  const end = after.findIndex((token) => token.startsWith("<"));
  const rest = after.slice(0, Math.max(end, 0)).join(" ");
  if (/^(Jr|Sr|II|III|IV|Ph\.?D|Inc)\.?$/.test(rest)) return true;
  const isSurname = before.length === 1 && /^\p{Lu}/u.test(before[0] ?? "");
  return isSurname && /^\p{Lu}[\p{L}-]*( \p{Lu}\.?)?( \(.*\))?$/u.test(rest);
}

/** Reads a list of addresses as people write and paste them, and guesses at none. */
export function parseMailboxes(text: string): AddressList {
  const pieces: string[][] = [[]];
  for (const [token] of unpaste(text).matchAll(TOKEN)) {
    if (/^[,;\n]$/.test(token)) pieces.push([]);
    else pieces.at(-1)?.push(token);
  }
  const list: AddressList = { mailboxes: [], unreadable: [] };
  for (let index = 0; index < pieces.length; index++) {
    const [piece = [], next = []] = [pieces[index], pieces[index + 1]];
    const joined = isOneName(piece, next);
    readEntry(joined ? [`${piece.join(" ")},`, ...next] : piece, list);
    if (joined) index++;
  }
  return list;
}

/** For people to read, and for `parseMailboxes` to read again. Not for a header. */
export function showMailbox({ name, address }: Mailbox): string {
  const line = truncate(oneLine(name), 150);
  if (!line || equalsIgnoringCase(line, address)) return address;
  const isPlain = /^[\p{L}\p{M}\d][\p{L}\p{M}\d .'’-]*$/u.test(line) && !/^and\b/.test(line);
  return `${isPlain ? line : `"${line.replace(/["\\]/g, "\\$&")}"`} <${address}>`;
}

/** Each address once, whatever its letter case, with the first name that was given for it. */
export function uniqueMailboxes(mailboxes: readonly Mailbox[]): Mailbox[] {
  const unique = new Map<string, Mailbox>();
  for (const { name, address } of mailboxes) {
    const known = unique.get(address.toLowerCase());
    if (known) known.name ||= name;
    else unique.set(address.toLowerCase(), { name, address });
  }
  return [...unique.values()];
}
