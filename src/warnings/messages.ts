// The warnings about a version. Like all lint findings, they use no Markdown except inline code.
import { code } from "../util/markdown.ts";
import { formatList, formatShortList, shortId, truncate } from "../util/text.ts";
import type { MovedSection } from "./moved-sections.ts";
import type { AppliedPatch } from "./upstream.ts";

const quoteSubject = (subject: string) => code(truncate(subject, 100));

export const beforeSending = "These warnings do not block `/submit`:";

export const afterSending =
  "These warnings did not stop the mails. Please look at them before you send another version:";

export const emptyCoverLetter =
  "The cover letter has no text. Say in the pull request's description what the series does, and why.";

export function movedSection({ number, subject, movedTo }: MovedSection, version: number): string {
  const now = movedTo ? `is now patch ${movedTo}` : "is no longer in the series";
  return `The description's section "Patch ${number}" now goes with another patch. In v${version} it was about ${quoteSubject(subject)}, which ${now}. Change the number, or use the patch's subject as the heading.`;
}

export function alreadyUpstream(applied: readonly AppliedPatch[]): string {
  const branches = formatList([...new Set(applied.map(({ branch }) => code(branch)))]);
  const patches = applied.map(
    ({ patch, commit }) => `${quoteSubject(patch.subject)} (as ${shortId(commit)})`,
  );
  const them = applied.length > 1 ? "them" : "it";
  return `Upstream has already applied ${formatShortList(5, patches)} to ${branches}. Rebase, so that the series no longer has ${them}. A further change to an applied patch needs a new commit.`;
}

/** A line for the run's log, in plain text. */
export const notChecked = (pull: string, reason: string): string =>
  `${pull}: some warnings about the next version may be missing. ${reason}`;
