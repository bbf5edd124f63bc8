// Separates what the writer of a mail wrote from the signature, and from enclosed patches and mails.
import { findHeaderBlock } from "../../mail/incoming/header-block.ts";
import { LIMITS } from "../../util/limits.ts";

/** A longer line is never a trailer. The limit also keeps the regular expressions fast. */
export const MAX_LINE_LENGTH = 300;

/** A line that ends the writer's own text: a signature, an enclosed patch or a forwarded mail. */
const END_OF_OWN_TEXT =
  /^(?:-- $|From [\da-f]{40} |Subject: (?:\[[^\]]{0,80}\] ?){0,5}\[[^\]]*PATCH|-{2,20} ?Forwarded message|Begin forwarded message:)/i;
/** The marks of an enclosed original that count even without a whole block of headers. */
const ORIGINAL_MESSAGE = /^(?:-{2,20} ?Original message|Sent: .*\d)/i;
const SCISSORS = /^[- ]{2,80}(?:>8|8<|✂)[- <>8]{2,80}$/;
const DIFF = /^(?:diff --git |Index: \S+$)/;

const isQuoted = (line = "") => line.startsWith(">");

/** Returns the index of the first line of text below a block of headers. */
function endOfHeaderBlock(lines: readonly string[], start: number): number {
  let at = start + 1;
  while (lines[at]?.trim() && !isQuoted(lines[at])) at++;
  while (lines[at]?.trim() === "") at++;
  return at;
}

/** Returns the index at which the signature, an enclosed patch or an enclosed mail starts. */
function endOfOwnText(lines: readonly string[]): number {
  // A scissors line ends the text, unless it only marks a cut in a quote and no diff follows.
  const lastDiff = lines.findLastIndex((line) => DIFF.test(line));
  const isSnip = (at: number) =>
    at > lastDiff && lines.slice(Math.max(at - 2, 0), at).some(isQuoted);
  const block = findHeaderBlock(lines);
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    if (line.length > MAX_LINE_LENGTH) continue;
    if (END_OF_OWN_TEXT.test(line) || (SCISSORS.test(line) && !isSnip(at))) return at;
    if (at !== block?.from && !ORIGINAL_MESSAGE.test(line)) continue;
    // If the original is quoted, the unquoted lines below are the writer's. If it is not, nothing
    // tells them apart.
    const original = endOfHeaderBlock(lines, at === block?.from ? block.to - 1 : at);
    if (!isQuoted(lines[original])) return at;
    at = original;
  }
  return lines.length;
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
 * Splits a mail into the lines that the writer wrote (`own`, with quotes) and the lines from the
 * signature or an enclosed mail on (`rest`). Lines below a diff are the writer's too, since a
 * reviewer may write "With that squashed in," and a trailer there.
 */
export function splitOwnText(body: string): { own: string[]; rest: string[] } {
  const all = body.split(/\r?\n/, LIMITS.incomingMailLines);
  const end = endOfOwnText(all);
  const [lines, rest] = [all.slice(0, end), all.slice(end)];
  const diff = lines.findIndex((line) => DIFF.test(line));
  if (diff < 0) return { own: lines, rest };
  // Below the diff, skip indented lines, which may be its context. If there is a sign-off, the text
  // is the message of another patch, so skip all of it.
  const below = lines.slice(diff).filter((line) => !/^[\s+-]/.test(line));
  const hasPatch = below.some((line) => /^Signed-off-by:/i.test(line));
  return { own: [...withoutPatchTrailers(lines.slice(0, diff)), ...(hasPatch ? [] : below)], rest };
}
