// What the bot says about lint findings. The text of a finding uses no Markdown except inline code,
// so that a terminal can show it unchanged.
import { bullets, clip, code, paragraphs } from "../util/markdown.ts";
import { formatList, formatShortList, oneLine, plural, shortId, truncate } from "../util/text.ts";
import type { MessageLine } from "./message.ts";
import { type LintFinding, isError } from "./rule.ts";

const quote = (text: string, length = 60) => code(truncate(text, length));

export const tooManyCommits = (count: number, limit: number, label: string): string =>
  `This series has ${count} commits, and the limit is ${limit}. If they are not all yours, choose the right base branch or rebase onto it. Otherwise split the series, or ask a maintainer for the label ${code(label)}.`;

export const conflict = (base: string): string =>
  `This branch conflicts with ${code(base)}. Rebase onto it, resolve the conflicts and force-push.`;

export const merge =
  "A merge cannot be sent as a patch. Use `git rebase` onto the base branch instead of merging.";

export const fixup =
  "This commit is meant to be squashed into another. `git rebase -i --autosquash` does that.";

export const reviewFixup =
  "This commit seems to correct earlier ones after a review. A list expects the corrected patches instead. Squash it into them with `git rebase -i`, and say in the description what changed.";

export const emptyCommit = "This commit changes nothing. Drop it with `git rebase -i`.";

export const noreplyAuthor = (address: string): string =>
  `The author's address, ${quote(address, 100)}, cannot receive mail, so reviewers could not reply. Set a real one with \`git config user.email\`, then run \`git commit --amend --reset-author -s\` on this commit and delete the old sign-off.`;

export const whitespace = (commit: string, places: readonly string[]): string =>
  `There are white space errors at ${formatShortList(
    3,
    places.map((place) => quote(place, 200)),
  )}. ${code(`git show --check ${shortId(commit)}`)} shows them.`;

export const signOff = (trailer: string, hasOthers: boolean): string =>
  `${hasOthers ? "No sign-off has the author's name or address" : "The sign-off is missing"}. End the message with ${quote(trailer, 200)}, as \`git commit --amend -s\` does.`;

export const submitterSignOff = (trailer: string): string =>
  `Someone else wrote this commit, and it has no sign-off from you. Whoever passes a patch on signs it off too. End the message with ${quote(trailer, 200)}, as \`git commit --amend -s\` does.`;

export const noSubject =
  "The message has no subject. Start it with a line that summarizes the change.";

export const misreadSubject = (prefix: string): string =>
  `\`git am\` would drop ${quote(prefix)} from the subject. Leave it out.`;

export const alteredSubject =
  "`git am` turns each tab or run of spaces in the subject into one space. Use single spaces.";

export const alteredName = (bytes: number): string =>
  `\`git am\` replaces the author's name with the address if the name contains \`@\` or \`>\`, or is over ${bytes} bytes long. Choose another name with \`git commit --amend --author\`.`;

export const tidiedName = (name: string): string =>
  `\`git am\` would change the author's name to ${code(name)}. Write it with single spaces and no parentheses around it, using \`git commit --amend --author\`.`;

export const alteredBody = (line: number): string =>
  `\`git am\` drops white space at the end of a line and repeated empty lines, as at line ${line}. \`git commit --amend\` does too.`;

export const capitalAfterArea = (fixed: string): string =>
  `After the area, continue in lower case: ${quote(`${fixed} …`, 100)}.`;

export const longSubject = (columns: number, limit: number): string =>
  `The subject is ${columns} columns wide. Shorten it to ${limit}, and move details to the body.`;

export const blankSecondLine = "Line 2 must be blank, or git reads it as part of the subject.";

export const startsPatch = ({ number, text }: MessageLine): string =>
  `\`git am\` would read line ${number}, ${quote(text, 40)}, as the start of the patch and cut the message there. Indent it, or wrap it differently.`;

export const startsMail = ({ number, text }: MessageLine): string =>
  `\`git am\` can read line ${number}, ${quote(text, 40)}, as a mail header. Indent it or remove it.`;

export function longLines(lines: readonly MessageLine[], limit: number, width: number): string {
  const numbers = formatShortList(
    3,
    lines.map(({ number }) => String(number)),
  );
  const [which, it] =
    lines.length > 1 ? [`Lines ${numbers} are`, "them"] : [`Line ${numbers} is`, "it"];
  return `${which} over ${limit} columns wide. Wrap ${it}${width < limit ? ` at ${width}` : ""}.`;
}

export const linkOnlyBody =
  "The body is only a link. Say in your own words why the change is needed: links can stop working.";

export const noExplanation =
  "The message does not say why the change is needed. Please add a sentence about that.";

/** Groups findings by commit. Findings about the whole series form the first group. */
function groupByCommit(findings: readonly LintFinding[]): LintFinding[][] {
  const groups = new Map<string | undefined, LintFinding[]>([[undefined, []]]);
  for (const finding of findings) {
    groups.set(finding.commit?.id, [...(groups.get(finding.commit?.id) ?? []), finding]);
  }
  return [...groups.values()].filter(({ length }) => length);
}

/** The maximum length of the list of findings. It leaves room in the comment for the advice. */
const MAX_FINDINGS_LENGTH = 40_000;

/** Formats findings as Markdown, for a comment. */
export function describeFindings(findings: readonly LintFinding[]): string {
  const sections = groupByCommit(findings).map((group) => {
    const commit = group[0]?.commit;
    const items = group.map((f) => `${isError(f) ? "**Error:**" : "Warning:"} ${f.text}`);
    return paragraphs(
      commit && `${shortId(commit.id)} ${quote(commit.subject, 100)}`,
      bullets(items),
    );
  });
  return clip(paragraphs(...sections), MAX_FINDINGS_LENGTH);
}

/** Formats findings as plain text, for a terminal. */
export function describeFindingsAsText(findings: readonly LintFinding[]): string {
  const sections = groupByCommit(findings).map((group) => {
    const commit = group[0]?.commit;
    const head = commit
      ? `${shortId(commit.id)} ${truncate(oneLine(commit.subject), 100)}`
      : "The series";
    const items = group.map((f) => `  ${isError(f) ? "error" : "warning"}: ${f.text} [${f.rule}]`);
    return [head, ...items].join("\n");
  });
  return paragraphs(...sections);
}

/** Counts findings in words, such as "2 errors and 1 warning". Empty if there are none. */
export function summarizeCounts(findings: readonly LintFinding[]): string {
  const errors = findings.filter(isError).length;
  const counts = [plural(errors, "error"), plural(findings.length - errors, "warning")];
  return formatList(counts.filter((count) => !count.startsWith("0 ")));
}

export const blocked = (findings: readonly LintFinding[], advice: string): string =>
  paragraphs(
    "Nothing was sent, because the commits need some changes first.",
    describeFindings(findings),
    advice,
  );

export const byHand = (base: string): string =>
  `To change a commit, run ${code(`git rebase -i ${shortId(base)}`)} and mark it \`reword\` or \`edit\`. Then run \`git push --force-with-lease\`.`;

export const autofixLater =
  "When I can fix all the remaining errors myself, I will offer a fixed series.";

export const othersMustSignOff = (commits: readonly string[]): string =>
  `Someone else is the author of ${formatShortList(3, commits.map(shortId))}. Only that person can give their sign-off, so please ask them for it.`;

export const notPushed = "I could not push a fixed series this time.";

/** `isForAuthor` is false if this answers someone other than the pull request's author. */
export function fixedSeries(
  findings: readonly LintFinding[],
  commands: string,
  isForAuthor: boolean,
): string {
  const what = findings.every(({ mechanical }) => mechanical) ? "all of this" : "what I could";
  const signsOff = findings.some(({ rule, mechanical }) => rule === "sign-off" && mechanical);
  if (!isForAuthor) {
    return paragraphs(
      `I fixed ${what} in a copy of the series. Only commit messages differ. The pull request's author can use it by running this on their branch:`,
      commands,
      signsOff &&
        "The copy adds the `Signed-off-by:` line of the pull request's author. With it, they certify that they have the right to contribute the change. That is theirs to accept, so do not push the copy for them.",
    );
  }
  return paragraphs(
    `I fixed ${what} in a copy of your series. Only commit messages differ. To use it, run this on your branch:`,
    commands,
    signsOff &&
      "The copy adds your `Signed-off-by:` line. With it, you certify that you have the right to contribute the change. That is yours to accept, so use the copy only if you can certify it.",
  );
}
