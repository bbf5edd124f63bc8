// Finds the trailers that reviewers give in their replies, and adds trailers to commit messages.
// The rules follow those of the tool b4.
import { isAddress, type Mailbox } from "../../mail/address.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine } from "../../util/text.ts";

const TRAILER =
  /^(reviewed|acked|tested)-by: ([^<>]*)(?:<([^<>]+)>)?(?:\.| ?((?:#|\/\/).+|\(.+\)|\[.+\]))?$/i;
/** A line that ends the writer's own text: a signature, an enclosed patch or a forwarded mail. */
const END_OF_OWN_TEXT =
  /^(?:-- $|From [\da-f]{40} |Subject: (?:\[[^\]]{0,80}\] ?){0,5}\[[^\]]*PATCH|-{2,20} ?(?:Original|Forwarded) message|Begin forwarded message:|Sent: .*\d)/i;
const SCISSORS = /^[- ]{2,80}(?:>8|8<|✂)[- <>8]{2,80}$/;
const DIFF = /^(?:diff --git |Index: \S+$)/;
/** A longer line is never a trailer. The limit also keeps the regular expressions fast. */
const MAX_LENGTH = 300;

interface Trailer extends Mailbox {
  kind: string;
  /** A comment after the address, such as "# for the documentation". */
  note: string;
}

function parseTrailer(line: string): Trailer | undefined {
  if (line.length > MAX_LENGTH || line.includes("://")) return undefined;
  // Some mail programs add a "<mailto:…>" link after an address. Remove it.
  const text = oneLine(line).replace(/ ?<mailto:[^<>]*>(?=>)/, "");
  const [, kind, before = "", inBrackets, note = ""] = TRAILER.exec(text) ?? [];
  const [name, address] = inBrackets ? [before.trim(), inBrackets] : ["", before];
  return kind && isAddress(address) ? { kind: kind.toLowerCase(), name, address, note } : undefined;
}

function formatTrailer({ kind, name, address, note }: Trailer): string {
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

/** Removes the trailers of an enclosed patch: the paragraph before "---", if it has a sign-off. */
function withoutPatchTrailers(lines: string[]): string[] {
  const dashes = lines.lastIndexOf("---");
  if (dashes < 0) return lines;
  const block = lines.slice(lines.lastIndexOf("", dashes) + 1, dashes);
  const isPatch = block.some((line) => /^Signed-off-by:/i.test(line));
  return isPatch ? lines.slice(0, dashes - block.length) : lines;
}

/**
 * Returns the lines that the writer wrote, without signature and enclosed patches. Lines below a
 * diff count too, since a reviewer may write "With that squashed in," and a trailer there.
 */
function ownLines(body: string): string[] {
  const all = body.split(/\r?\n/, LIMITS.incomingMailLines);
  // A scissors line ends the text, unless it only marks a cut in a quote and no diff follows.
  const lastDiff = all.findLastIndex((line) => DIFF.test(line));
  const isSnip = (at: number) =>
    at > lastDiff && all.slice(Math.max(at - 2, 0), at).some((line) => line.startsWith(">"));
  const end = all.findIndex(
    (line, at) =>
      line.length <= MAX_LENGTH &&
      (END_OF_OWN_TEXT.test(line) || (SCISSORS.test(line) && !isSnip(at))),
  );
  const lines = end < 0 ? all : all.slice(0, end);
  const diff = lines.findIndex((line) => DIFF.test(line));
  if (diff < 0) return lines;
  // Below the diff, skip indented lines, which may be its context. If there is a sign-off, the text
  // is the message of another patch, so skip all of it.
  const below = lines.slice(diff).filter((line) => !/^\s/.test(line));
  const hasPatch = below.some((line) => /^Signed-off-by:/i.test(line));
  return [...withoutPatchTrailers(lines.slice(0, diff)), ...(hasPatch ? [] : below)];
}

/**
 * Returns a mail's Reviewed-by, Acked-by and Tested-by trailers, normalised and without repeats.
 */
export function collectTrailers(body: string): string[] {
  const lines = ownLines(body);
  const found = new Map<string | undefined, string>();
  lines.forEach((line, index) => {
    const next = lines[index + 1]?.trimStart() ?? "";
    // After a long name, the address may have been wrapped onto the next line.
    const trailer =
      parseTrailer(line) ?? (next.startsWith("<") ? parseTrailer(`${line} ${next}`) : undefined);
    const text = trailer && formatTrailer(trailer);
    if (text && !found.has(trailerKey(text))) found.set(trailerKey(text), text);
  });
  return [...found.values()];
}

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

/** Whether a trailer names the writer of the mail, by name or by address. */
export function isGivenBy(line: string, writer: Mailbox): boolean {
  const trailer = parseTrailer(line);
  if (!trailer) return false;
  const words = (name: string) =>
    name
      .toLowerCase()
      .split(/[\s,"]+/)
      .filter(Boolean);
  const named = words(trailer.name.replace(/\([^()]*\)/g, " "));
  // The order of words and extra words do not matter: "Doe, Jane (Sales)" is Jane Doe.
  const sameName = named.length > 0 && named.every((word) => words(writer.name).includes(word));
  return sameName || sameAddress(trailer.address, writer.address);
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
