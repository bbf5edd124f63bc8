// Finds the trailers that reviewers give in their replies, by the rules that b4 follows.
import { isAddress, type Mailbox } from "../../mail/address.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine } from "../../util/text.ts";

const TRAILER =
  /^(reviewed|acked|tested)-by: ([^<>]*)(?:<([^<>]+)>)?(?:\.| ?((?:#|\/\/).+|\(.+\)|\[.+\]))?$/i;
/** Where the writer's own words end: at a signature, an enclosed patch or another's mail. */
const END =
  /^(?:-- $|From [\da-f]{40} |Subject: \[[^\]]*PATCH|-{2,20} ?(?:Original|Forwarded) message|Begin forwarded message:|Sent: .*\d)/i;
const SCISSORS = /^[- ]{2,80}(?:>8|8<|✂)[- <>8]{2,80}$/;
const DIFF = /^(?:diff --git |Index: \S+$)/;
const MAX_LENGTH = 300;

interface Trailer extends Mailbox {
  kind: string;
  /** Such as "# for the documentation". */
  note: string;
}

function parseTrailer(line: string): Trailer | undefined {
  if (line.length > MAX_LENGTH || line.includes("://")) return undefined;
  // Some mail programs turn an address into a link.
  const text = oneLine(line).replace(/ ?<mailto:[^<>]*>(?=>)/, "");
  const [, kind, before = "", inBrackets, note = ""] = TRAILER.exec(text) ?? [];
  const [name, address] = inBrackets ? [before.trim(), inBrackets] : ["", before];
  return kind && isAddress(address) ? { kind: kind.toLowerCase(), name, address, note } : undefined;
}

function showTrailer({ kind, name, address, note }: Trailer): string {
  const person = name ? `${name} <${address}>` : `<${address}>`;
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)}-by: ${person}${note && ` ${note}`}`;
}

/** The same for two trailers of one kind by one address. Undefined for any other line. */
export function trailerKey(line: string): string | undefined {
  const trailer = parseTrailer(line);
  return trailer && `${trailer.kind} ${trailer.address.toLowerCase()}`;
}

/** A patch may be enclosed with no more than "---" below its message. */
function withoutPatchTrailers(lines: string[]): string[] {
  const dashes = lines.lastIndexOf("---");
  if (dashes < 0) return lines;
  const block = lines.slice(lines.lastIndexOf("", dashes) + 1, dashes);
  const isPatch = block.some((line) => /^Signed-off-by:/i.test(line));
  return isPatch ? lines.slice(0, dashes - block.length) : lines;
}

/** The writer's own lines. They go on below a diff, as in "With that squashed in, …". */
function ownLines(body: string): string[] {
  const all = body.split(/\r?\n/, LIMITS.incomingMailLines);
  // Below a quote, scissors mark what was cut from it, unless a patch follows.
  const lastDiff = all.findLastIndex((line) => DIFF.test(line));
  const isSnip = (at: number) =>
    at > lastDiff && all.slice(Math.max(at - 2, 0), at).some((line) => line.startsWith(">"));
  const end = all.findIndex(
    (line, at) =>
      line.length <= MAX_LENGTH && (END.test(line) || (SCISSORS.test(line) && !isSnip(at))),
  );
  const lines = end < 0 ? all : all.slice(0, end);
  const diff = lines.findIndex((line) => DIFF.test(line));
  if (diff < 0) return lines;
  // An indented line may be one of the diff's, and a signed message that of a further patch.
  const below = lines.slice(diff).filter((line) => !/^\s/.test(line));
  const hasPatch = below.some((line) => /^Signed-off-by:/i.test(line));
  return [...withoutPatchTrailers(lines.slice(0, diff)), ...(hasPatch ? [] : below)];
}

/** The Reviewed-by, Acked-by and Tested-by lines of a mail, each once and spelled as usual. */
export function collectTrailers(body: string): string[] {
  const lines = ownLines(body);
  const found = new Map<string | undefined, string>();
  lines.forEach((line, index) => {
    const next = lines[index + 1]?.trimStart() ?? "";
    // A long name pushes the address into the next line.
    const trailer =
      parseTrailer(line) ?? (next.startsWith("<") ? parseTrailer(`${line} ${next}`) : undefined);
    const text = trailer && showTrailer(trailer);
    if (text && !found.has(trailerKey(text))) found.set(trailerKey(text), text);
  });
  return [...found.values()];
}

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

/** Whether the trailer names the mail's writer. No one can give a trailer in another's name. */
export function isGivenBy(line: string, writer: Mailbox): boolean {
  const trailer = parseTrailer(line);
  if (!trailer) return false;
  const words = (name: string) =>
    name
      .toLowerCase()
      .split(/[\s,"]+/)
      .filter(Boolean);
  const named = words(trailer.name.replace(/\([^()]*\)/g, " "));
  // "Doe, Jane (Sales)" is Jane Doe.
  const sameName = named.length > 0 && named.every((word) => words(writer.name).includes(word));
  return sameName || sameAddress(trailer.address, writer.address);
}

/** Adds trailers below those that a commit message has, or as a new last paragraph. */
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
