// What the bot says about a project's maintainers' files. The text is Markdown.
import { bullets, code, paragraphs } from "../util/markdown.ts";
import { truncate } from "../util/text.ts";
import type { FileLine } from "./types.ts";

const MAX_WARNINGS = 10;
const NEXT_STEP =
  "A maintainer needs to fix the file on the base branch, or the `maintainers.file` setting. To send without it, end the description with `Skip-Maintainers: all`.";

const place = ({ file, number }: FileLine) => `${code(file)}, line ${number}`;
const quoted = ({ value }: FileLine) => code(truncate(value, 200));

// Errors

export const missingFile = (pattern: string, branch: string): string =>
  `I cannot tell who gets the patches, because ${code(branch)} has no file ${code(pattern)}. ${NEXT_STEP}`;

export const noEntries = (pattern: string): string =>
  `I cannot tell who gets the patches, because ${code(pattern)} has no entry that I can read, from line 1 to its end. An entry needs an \`M:\`, \`R:\` or \`L:\` line with an address, as in Linux's MAINTAINERS, or an \`N:\` line with an address, as in Buildroot's DEVELOPERS. ${NEXT_STEP}`;

export const brokenLine = (line: FileLine, problem: string): string =>
  `I cannot tell who gets the patches, because of an error in ${place(line)}: ${quoted(line)} ${problem}. ${NEXT_STEP}`;

export const conflictMarker = "is left over from a merge conflict";
export const notNameOrFile = "is not an `N:` line, an `F:` line or a comment";
export const fileWithoutName = "has no `N:` line above it";
export const nameWithoutGap = "needs an empty line above it";
export const nameWithoutAddress = "has no mail address";

export const filesTooLarge = (limit: number): string =>
  `I cannot tell who gets the patches, because the maintainers' files add up to more than ${limit / 2 ** 20} MiB. ${NEXT_STEP}`;

export const notFetched = (file: string, branch: string): string =>
  `This clone has not fetched ${code(file)} of ${code(branch)}. Check that branch out once, then try again.`;

// Warnings

export const allSkipped =
  "No one was added from the maintainers' file, because of `Skip-Maintainers: all`.";

export const unusablePattern = (line: FileLine, reason: string): string =>
  `${place(line)}: I skipped the pattern ${quoted(line)}, because I cannot use it: ${code(reason)}.`;

export const slowPattern = (line: FileLine): string =>
  `${place(line)}: I skipped the pattern ${quoted(line)}, because it ran too long.`;

export const noAddress = (line: FileLine): string =>
  `${place(line)}: I skipped ${quoted(line)}, because I cannot read a mail address in it.`;

export const nobodyToSkip = (address: string): string =>
  `\`Skip-Maintainers:\` names ${code(address)}, but the maintainers' file does not give that address for these patches.`;

/** Says who was left out and what was skipped. Returns "" if there is nothing to say. */
export function maintainersNotes(skipped: readonly string[], warnings: readonly string[]): string {
  const shown = warnings.slice(0, MAX_WARNINGS);
  if (warnings.length > shown.length) shown.push(`And ${warnings.length - shown.length} more.`);
  return paragraphs(
    skipped.length > 0 &&
      `Not added from the maintainers' file, because of \`Skip-Maintainers:\`: ${skipped.map(code).join(", ")}.`,
    shown.length > 0 && "Warnings about the recipients:",
    bullets(shown),
  );
}
