// Finds the "Patch N" sections of a description that were written for another patch than the one
// that now has that number.
import { oneLine } from "../util/text.ts";

/** The `Patch N` sections of one version's description, and the subjects of its patches. */
export interface SectionedVersion {
  sections: ReadonlyMap<number, string>;
  subjects: readonly string[];
}

export interface MovedSection {
  number: number;
  /** The subject of the patch that the section was written for. */
  subject: string;
  /** The number of that patch now. Absent if the series no longer has it. */
  movedTo?: number;
}

const wordsOf = (text: string) => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));

/** Returns the share of the words of `earlier` that `text` still has, from 0 to 1. */
function shareKept(earlier: string, text: string): number {
  const [before, now] = [wordsOf(earlier), wordsOf(text)];
  return [...before].filter((word) => now.has(word)).length / (before.size || 1);
}

/**
 * Compares the last version with the branch. The subjects of `earlier` are those of its mails, with
 * their prefixes. A section that is new, rewritten or renumbered is taken to be up to date.
 */
export function findMovedSections(
  earlier: SectionedVersion,
  current: SectionedVersion,
): MovedSection[] {
  const isMailOf = (mail: string, subject = "") => oneLine(mail).endsWith(`] ${oneLine(subject)}`);
  return [...current.sections].flatMap(([number, text]) => {
    const [mail, subjectNow] = [earlier.subjects[number - 1], current.subjects[number - 1]];
    if (!mail || !subjectNow || isMailOf(mail, subjectNow)) return [];
    const kept = shareKept(earlier.sections.get(number) ?? "", text);
    const isRenumbered = [...earlier.sections.values()].some((one) => shareKept(one, text) > kept);
    if (kept < 0.5 || isRenumbered) return [];

    const movedTo = current.subjects.findIndex((subject) => isMailOf(mail, subject)) + 1;
    // If neither subject is in the other version, the patch was probably only reworded.
    if (!movedTo && !earlier.subjects.some((one) => isMailOf(one, subjectNow))) return [];
    const subject = current.subjects[movedTo - 1] ?? mail.replace(/^(?:\[[^\]]*\] ?)+/, "");
    return { number, subject, movedTo: movedTo || undefined };
  });
}
