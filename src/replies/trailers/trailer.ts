// Parses one trailer, says whom it names, and adds trailers to commit messages. The rules follow
// those of the tool b4.
import { isAddress, type Mailbox } from "../../mail/address.ts";
import { oneLine } from "../../util/text.ts";
import { MAX_LINE_LENGTH } from "./own-text.ts";

const TRAILER =
  /^(reviewed|acked|tested|nac?ked)-by ?: ?([^<>]*)(?:<([^<>]+)>)?(?:\.| ?((?:#|\/\/).+|\(.+\)|\[.+\]))?$/i;

interface Trailer extends Mailbox {
  kind: string;
  /** A comment after the address, such as "# for the documentation". */
  note: string;
}

/** Undoes what mail programs do to a trailer's line. */
function unmangle(line: string): string {
  const visible = line
    .normalize("NFC")
    .replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060]/g, "");
  return (
    oneLine(visible)
      .replace(/^(\w+)[‐‑–]by/i, "$1-by")
      .replace(/^([\w-]+ ?)：/, "$1:")
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      // An address that became a link is followed by the link's target, or replaced by it.
      .replace(/\[([^\s[\]]+@[^\s[\]]+)\]\(mailto:[^\s()]*\)/i, "$1")
      .replace(/(@[^\s<>[(]+>?) ?[<[(] ?mailto: ?[^\s<>\])]* ?[>\])]/i, "$1")
      .replace(/[<[] ?mailto: ?([^\s<>\]]+) ?[>\]]/i, "<$1>")
      .replace(/< ?([^\s<>]+) ?<\1> ?>/, "<$1>")
      .replace(/<[< ]*([^\s<>]+)[> ]*>/, "<$1>")
  );
}

function parseTrailer(line: string): Trailer | undefined {
  if (line.length > MAX_LINE_LENGTH || line.includes("://")) return undefined;
  const [, typed, before = "", inBrackets, note = ""] = TRAILER.exec(unmangle(line)) ?? [];
  const kind = typed?.toLowerCase().replace("naked", "nacked");
  const [name, address] = inBrackets ? [before.trim(), inBrackets] : ["", before];
  return kind && isAddress(address) ? { kind, name, address, note } : undefined;
}

/** Returns a line as a trailer in the usual form. Undefined if it is no trailer. */
export function normalizeTrailer(line: string): string | undefined {
  const trailer = parseTrailer(line);
  if (!trailer) return undefined;
  const { kind, name, address, note } = trailer;
  const person = name ? `${name} <${address}>` : `<${address}>`;
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)}-by: ${person}${note && ` ${note}`}`;
}

/**
 * Returns a key for finding duplicates: the kind and the address. Undefined if it is no trailer.
 */
export function trailerKey(line: string): string | undefined {
  const trailer = parseTrailer(line);
  return trailer && `${trailer.kind} ${trailer.address.toLowerCase()}`;
}

/** Whether a normalised trailer is a Nacked-by. */
export const isNak = (trailer: string): boolean => trailer.startsWith("Nacked-by:");

/** Compares two addresses, ignoring case, a "+suffix" and one extra level of subdomain. */
function sameAddress(one: string, other: string): boolean {
  const split = (address: string) =>
    address
      .toLowerCase()
      .replace(/\+[^@]*@/, "@")
      .split("@");
  const [[user, host = ""], [otherUser, otherHost = ""]] = [split(one), split(other)];
  const parent = (domain: string) => domain.slice(domain.indexOf(".") + 1);
  return (
    user === otherUser &&
    (host === otherHost || parent(host) === otherHost || host === parent(otherHost))
  );
}

/** Letters that Unicode does not split into a plain letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
};
/** How German and Scandinavian names are often written in ASCII. */
const DIGRAPHS: Record<string, string> = { ä: "ae", ö: "oe", ü: "ue", ø: "oe", å: "aa" };

/** Returns the words of a name in lower case and without accents. */
const wordsOf = (name: string, letters: Record<string, string>) =>
  name
    .normalize("NFC")
    .toLowerCase()
    .replace(/\p{L}/gu, (letter) => letters[letter] ?? PLAIN_LETTERS[letter] ?? letter)
    .normalize("NFKD")
    .replace(/[\u0300-\u036F'’]/g, "")
    .split(/[\s,".-]+/)
    .filter(Boolean);

/** Whether a trailer names the writer of the mail, by name or by address. */
export function isGivenBy(line: string, writer: Mailbox): boolean {
  const trailer = parseTrailer(line);
  if (!trailer) return false;
  // The order of words and extra words do not matter: "Doe, Jane (Sales)" is Jane Doe.
  const sameName = [{}, DIGRAPHS].some((letters) => {
    const named = wordsOf(trailer.name.replace(/\([^()]*\)/g, " "), letters);
    const written = wordsOf(writer.name, letters);
    return named.length > 0 && named.every((word) => written.includes(word));
  });
  return sameName || sameAddress(trailer.address, writer.address);
}

/** Whether two trailers name the same person. */
export function nameSamePerson(one: string, other: string): boolean {
  const [first, second] = [parseTrailer(one), parseTrailer(other)];
  return !!first && !!second && isGivenBy(one, second) && isGivenBy(other, first);
}

/** Appends trailers to a commit message's trailer block, or as a new paragraph if it has none. */
export function withTrailers(message: string, trailers: readonly string[]): string {
  if (!trailers.length) return message;
  const text = message.trimEnd();
  const start = text.lastIndexOf("\n\n");
  const last = start < 0 ? [] : text.slice(start + 2).split("\n");
  const isBlock =
    last.some((line) => /^(?:Signed-off-by: |\(cherry picked from )/i.test(line)) ||
    (/^[\w-]+: /.test(last[0] ?? "") && last.every((line) => /^(?:[\w-]+: |\s)/.test(line)));
  return `${text}\n${isBlock ? "" : "\n"}${trailers.join("\n")}\n`;
}
