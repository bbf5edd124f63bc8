// What the bot says when a series cannot be read or is too large. The text is Markdown.
import { type Destination, listName } from "../config/routes.ts";
import { LIMITS } from "../util/limits.ts";
import { code, escape, fence, paragraphs } from "../util/markdown.ts";
import { formatList, formatShortList, plural, shortId, truncate } from "../util/text.ts";
import type { LargeFile } from "./file-sizes.ts";

const SPLIT = "Please split it into smaller series.";

export const noCommonHistory = (base: string): string =>
  `This branch shares no history with ${code(base)}, or one of the two branches was deleted. Rebase onto the right branch, or choose another base with the Edit button beside the title.`;

export const noCommits = (base: string): string =>
  `This pull request has no commits that ${code(base)} lacks, so there is nothing to send. Push your commits first.`;

export const tooManyCommits = (count: number, base: string): string =>
  `This pull request has ${count} commits that ${code(base)} lacks, and a series can have at most ${LIMITS.seriesCommits}. If they are not all yours, choose the right base with the Edit button beside the title, or rebase onto ${code(base)}.`;

export const tooManyFiles = (count: number): string =>
  `These commits change ${count} files, and a series can change at most ${LIMITS.seriesFiles}. ${SPLIT}`;

export const messageTooLong = (commit: string): string =>
  `The message of ${shortId(commit)} is over ${LIMITS.commitMessageBytes} bytes. Please shorten it.`;

export const messagesTooLong = `The commit messages add up to more than ${LIMITS.seriesMessageBytes / 2 ** 20} MiB. ${SPLIT}`;

export const pathTooLong = (path: string): string =>
  `The path ${code(truncate(path, 100))} is too long. A path can have ${LIMITS.pathLength} characters and ${LIMITS.pathNesting} levels, and a name in it ${LIMITS.fileNameLength} characters. Please shorten it.`;

export const unknownBasedOn = (name: string): string =>
  `The description says ${code(`Based-On: ${name}`)}, but there is no such branch or pull request. Name a branch of this repository, a pull request as ${code("#123")}, or a mail as ${code("<Message-ID>")}.`;

export const notOnBasedOn = (name: string): string =>
  `The description says ${code(`Based-On: ${name}`)}, but this branch is not based on its current commits. Rebase onto it, or remove that line.`;

/** Says which commits a `Based-On:` with a Message-ID has left out, and which it has not. */
export function basedOnMailNote({
  leftOutCount,
  commits,
}: {
  leftOutCount?: number;
  commits: readonly { subject: string }[];
}): string {
  const leftOut = leftOutCount
    ? `${plural(leftOutCount, "commit")} at the start of this branch`
    : "no commit of this branch";
  const first = code(truncate(commits[0]?.subject ?? "", 100));
  const series = `The series has ${plural(commits.length, "commit")}, starting with ${first}.`;
  const rule =
    "In a series that was not sent from here, I recognize only commits at the start of the branch with a `Message-ID:` trailer, as `git am -m` adds it, or with a `Link:` to the named mail. To leave out others, add that trailer to them, or add a `Based-On:` line with a branch or pull request.";
  return `\`Based-On:\` leaves out ${leftOut}. ${series}${commits.length > 1 ? ` ${rule}` : ""}`;
}

/** The git commands that replace the author's branch with `ref` from the repository at `url`. */
export const resetTo = (url: string, ref: string): string =>
  fence(`git fetch ${url} ${ref}\ngit reset --keep FETCH_HEAD\ngit push --force-with-lease`, "sh");

/** Says which list gets a series that matches the routes of several. Otherwise returns undefined. */
export function severalLists({ list, otherLists, cc }: Destination): string | undefined {
  const isCopied = (address: string) => cc.join().toLowerCase().includes(address.toLowerCase());
  const others = otherLists?.filter(({ address }) => !isCopied(address)) ?? [];
  if (!others.length) return undefined;
  const names = formatList(others.map((other) => escape(listName(other))));
  const ccLine = code(`Cc: ${others.map(({ address }) => address).join(", ")}`);
  return `This series matches the routes of more than one list. It is addressed to **${escape(listName(list))}**, not to ${names}, because that route comes first in the configuration. To reach each list, split the series, or add ${ccLine} to the description.`;
}

const formatNumber = (number: number) => number.toLocaleString("en-US");

export const fileTooLargeToDiff = ({ commit, path, bytes }: LargeFile): string =>
  `${code(truncate(path, 200))} in ${shortId(commit)} is too large: it has ${formatNumber(bytes)} bytes. A changed file can have at most ${LIMITS.fileBytes / 2 ** 20} MiB and ${formatNumber(LIMITS.fileLines)} lines. Remove the change to this file from the commit, and force-push.`;

export const fileTooLargeToMail = ({ commit, path, bytes }: LargeFile, limit: number): string =>
  `The change to ${code(truncate(path, 200))} in ${shortId(commit)} has at least ${formatNumber(bytes)} bytes, and the list's limit for one mail is ${formatNumber(limit)} bytes. Split that commit, or leave out generated files.`;

/** The git commands that move the commits after `oldBase` onto `branch` of the repository at `url`. */
export const rebaseOnto = (url: string, branch: string, oldBase: string): string =>
  fence(
    `git fetch ${url} ${branch}\ngit rebase --onto FETCH_HEAD ${shortId(oldBase)}\ngit push --force-with-lease`,
    "sh",
  );

/** `rebase` has the commands to run, if the commits are the first ones of the branch. */
export const hasWorkflowsCommits = (
  branch: string,
  ids: string[],
  rebase: string | false,
): string =>
  paragraphs(
    `This branch includes ${formatShortList(3, ids.map(shortId))} from ${code(branch)}. That branch only holds this repository's workflows, and its commits must not go to the list.`,
    rebase
      ? "To leave them out, run this on your branch:"
      : "Drop them with `git rebase -i`, and force-push.",
    rebase,
  );

/** This message is plain text. */
export const sourceNotAsked = (base: string, reason: string): string =>
  `The repository from which ${base} is synced could not be read, so it is unknown whether it already has some of these commits. Try again later, or check \`sync\` in the configuration. ${reason}`;
