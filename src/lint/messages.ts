// The text of a finding has no markup but inline code, so that a terminal can show it as it is.
import { clip, code, paragraphs } from "../util/markdown.ts";
import { listed, listedUpTo, oneLine, plural, shortId, truncate } from "../util/text.ts";
import type { MessageLine } from "./message.ts";
import { type LintFinding, isError } from "./rule.ts";

const quote = (text: string, length = 60) => code(truncate(text, length));

export const tooManyCommits = (count: number, limit: number, label: string): string =>
  `This series has ${count} commits, and the limit is ${limit}. If they are not all yours, choose the right base branch or rebase onto it. Otherwise split the series, or ask a maintainer for the label ${code(label)}.`;

export const conflict = (base: string): string =>
  `This branch conflicts with ${code(base)}. Rebase onto it, resolve the conflicts and force-push.`;

export const merge =
  "A merge cannot be sent as a patch. Use `git rebase` onto the base branch in place of merging.";

export const fixup =
  "This commit is meant to be folded into another. `git rebase -i --autosquash` does that.";

export const emptyCommit = "This commit changes nothing. Drop it with `git rebase -i`.";

export const noreplyAuthor = (address: string): string =>
  `The author's address, ${quote(address, 100)}, takes no mail, so reviewers could not answer. Set a real one with \`git config user.email\`, then run \`git commit --amend --reset-author -s\` on this commit and delete the old sign-off.`;

export const whitespace = (commit: string, places: readonly string[]): string =>
  `White space is wrong at ${listedUpTo(
    3,
    places.map((place) => quote(place, 200)),
  )}. ${code(`git show --check ${shortId(commit)}`)} shows how.`;

export const signOff = (trailer: string, hasOthers: boolean): string =>
  `${hasOthers ? "No sign-off has the author's name or address" : "The sign-off is missing"}. End the message with ${quote(trailer, 200)}, as \`git commit --amend -s\` does.`;

export const noSubject =
  "The message has no subject. Start it with a line that sums up the change.";

export const misreadSubject = (prefix: string): string =>
  `\`git am\` would drop ${quote(prefix)} from the subject. Leave it out.`;

export const alteredSubject =
  "`git am` turns each tab or run of spaces in the subject into one space. Use single spaces.";

export const alteredName = (bytes: number): string =>
  `\`git am\` puts the address in place of an author's name that has an \`@\`, a \`>\` or over ${bytes} bytes. Choose another with \`git commit --amend --author\`.`;

export const tidiedName = (name: string): string =>
  `\`git am\` would respell the author's name as ${code(name)}. Write it with single spaces and no parentheses around it, using \`git commit --amend --author\`.`;

export const alteredBody = (line: number): string =>
  `\`git am\` drops white space at the end of a line and repeated empty lines, as at line ${line}. \`git commit --amend\` does too.`;

export const capitalAfterArea = (mended: string): string =>
  `After the area, go on in lower case: ${quote(`${mended} …`, 100)}.`;

export const longSubject = (columns: number, limit: number): string =>
  `The subject is ${columns} columns wide. Shorten it to ${limit}, and move details to the body.`;

export const blankSecondLine = "Line 2 must be blank, or git takes it for more of the subject.";

export const startsPatch = ({ number, text }: MessageLine): string =>
  `\`git am\` would take line ${number}, ${quote(text, 40)}, for the start of the patch and cut the message there. Indent it, or wrap it differently.`;

export const startsMail = ({ number, text }: MessageLine): string =>
  `\`git am\` can take line ${number}, ${quote(text, 40)}, for a mail header. Indent it or remove it.`;

export function longLines(lines: readonly MessageLine[], limit: number, width: number): string {
  const numbers = listedUpTo(
    3,
    lines.map(({ number }) => String(number)),
  );
  const [which, it] =
    lines.length > 1 ? [`Lines ${numbers} are`, "them"] : [`Line ${numbers} is`, "it"];
  return `${which} over ${limit} columns wide. Wrap ${it}${width < limit ? ` at ${width}` : ""}.`;
}

export const linkOnlyBody =
  "The body is only a link. Say in your own words why the change is needed: links do not last.";

export const noExplanation = "The message does not say why the change is needed. A sentence helps.";

/** Those on the whole series first, then by commit. */
function grouped(findings: readonly LintFinding[]): LintFinding[][] {
  const groups = new Map<string | undefined, LintFinding[]>([[undefined, []]]);
  for (const finding of findings) {
    groups.set(finding.commit?.id, [...(groups.get(finding.commit?.id) ?? []), finding]);
  }
  return [...groups.values()].filter(({ length }) => length);
}

/** Leaves room in a comment for what follows the findings. */
const FINDINGS_LENGTH = 40_000;

/** Markdown. */
export function describeFindings(findings: readonly LintFinding[]): string {
  const sections = grouped(findings).map((group) => {
    const commit = group[0]?.commit;
    const items = group.map((f) => `- ${isError(f) ? "**Error:**" : "Warning:"} ${f.text}`);
    return paragraphs(
      commit && `${shortId(commit.id)} ${quote(commit.subject, 100)}`,
      items.join("\n"),
    );
  });
  return clip(paragraphs(...sections), FINDINGS_LENGTH);
}

/** For a terminal. */
export function describeFindingsAsText(findings: readonly LintFinding[]): string {
  const sections = grouped(findings).map((group) => {
    const commit = group[0]?.commit;
    const head = commit
      ? `${shortId(commit.id)} ${truncate(oneLine(commit.subject), 100)}`
      : "The series";
    const items = group.map((f) => `  ${isError(f) ? "error" : "warning"}: ${f.text} [${f.rule}]`);
    return [head, ...items].join("\n");
  });
  return paragraphs(...sections);
}

/** "2 errors and 1 warning". Empty if there are no findings. */
export function tally(findings: readonly LintFinding[]): string {
  const errors = findings.filter(isError).length;
  const counts = [plural(errors, "error"), plural(findings.length - errors, "warning")];
  return listed(counts.filter((count) => !count.startsWith("0 ")));
}

export const blocked = (findings: readonly LintFinding[], advice: string): string =>
  paragraphs(
    "Nothing was sent, because the commits need some changes first.",
    describeFindings(findings),
    advice,
  );

export const byHand = (base: string): string =>
  `To change a commit, run ${code(`git rebase -i ${shortId(base)}`)} and mark it \`reword\` or \`edit\`. Then run \`git push --force-with-lease\`.`;

export const restLater = "Once only mechanical fixes are left, I will offer a mended series.";

export const notPushed = "I could not push a mended series this time.";

export function fixedSeries(findings: readonly LintFinding[], commands: string): string {
  const what = findings.every(({ mechanical }) => mechanical) ? "all of this" : "what I could";
  return paragraphs(
    `I mended ${what} in a copy of your series. Only commit messages differ. To take it, run this on your branch:`,
    commands,
    findings.some(({ rule }) => rule === "sign-off") &&
      "The copy adds a `Signed-off-by:` line. With it, a commit's author certifies the right to contribute the change. That is the author's to accept: take the copy only if you can certify it.",
  );
}
