// Builds the parts of the mail bodies: the patch text, the patch list, footers and the
// range-diff.
import { columns } from "../util/columns.ts";
import type { Commit, Signature } from "../git/commits.ts";
import { quoteName } from "../mail/headers.ts";
import { paragraphs } from "../util/markdown.ts";
import { position } from "./naming.ts";
import { type SeriesContents, CREATION_FACTOR, type MailPatch } from "./patches.ts";

/** Where readers of the mails can find the series. */
export interface FetchInfo {
  pullUrl: string;
  /** The URL of the repository to fetch from. */
  fetchUrl: string;
  /** The tag or commit ID to fetch. */
  ref: string;
  /** The URL of the tag's web page. Absent if the version has no tag. */
  publishedAs?: string;
}

const WIDTH = 72;
const SIGNATURE = "-- \nGitGitGadget\n";

/** Indents each non-empty line, so that `git am` cannot mistake the text for part of a patch. */
export const indent = (text: string, by: number): string =>
  text
    .split("\n")
    .map((line) => line && " ".repeat(by) + line)
    .join("\n");

/**
 * Splits a commit message into its subject (the first paragraph, on one line) and its body. Unlike
 * `Commit.subject`, this keeps non-ASCII spaces.
 */
export function splitMessage({ message }: Commit): { subject: string; body: string } {
  const lines = message.split("\n");
  const isText = (line: string) => /[^ \t\r]/.test(line);
  const firstTextLine = Math.max(lines.findIndex(isText), 0);
  const text = lines.slice(firstTextLine, lines.findLastIndex(isText) + 1);
  const subjectEnd = [...text, ""].findIndex((line) => !isText(line));
  const words = text.slice(0, subjectEnd).flatMap((line) => line.split(/[ \t\r]+/));
  return { subject: words.filter(Boolean).join(" "), body: text.slice(subjectEnd + 1).join("\n") };
}

/**
 * Formats one item of the patch list. A long item continues on lines indented by `hangingIndent`.
 */
function listItem(text: string, hangingIndent: number): string {
  const [first = "", ...words] = text.split(" ");
  const lines = [`  ${first}`];
  for (const word of words) {
    const longer = `${lines.at(-1) ?? ""} ${word}`;
    if (columns(longer) <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(" ".repeat(hangingIndent) + word);
  }
  return lines.join("\n");
}

/**
 * Lists the patches for the cover letter: grouped by author ("shortlog"), or numbered in order
 * ("series").
 */
export function listPatches(commits: readonly Commit[], style: "shortlog" | "series"): string {
  if (style === "series") {
    const number = (index: number) => `[${position(index + 1, commits.length)}]`;
    return commits
      .map(({ subject }, i) => listItem(`${number(i)} ${subject}`, number(i).length + 3))
      .join("\n");
  }
  const names = [...new Set(commits.map(({ author }) => author.name))].sort();
  const entries = names.map((name) => {
    const authored = commits.filter(({ author }) => author.name === name);
    return [
      `${name} (${authored.length}):`,
      ...authored.map(({ subject }) => listItem(subject, 4)),
    ].join("\n");
  });
  return entries.join("\n\n");
}

/**
 * Returns the `base-commit:` and `prerequisite-patch-id:` lines, which say where the series
 * applies.
 */
export const baseFooters = ({ base, prerequisiteIds }: SeriesContents): string =>
  [`base-commit: ${base}`, ...prerequisiteIds.map((id) => `prerequisite-patch-id: ${id}`)].join(
    "\n",
  );

/**
 * Returns the git command that fetches the series. With `keepTag`, the command also creates the tag
 * locally. The ref is quoted if necessary: a branch name may contain `$`, `;` or quotes, and people
 * paste this command into a shell.
 */
export function fetchCommand({ fetchUrl, ref }: FetchInfo, { keepTag = false } = {}): string {
  const isShellSafe = /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(ref);
  const word = isShellSafe ? ref : `'${ref.replaceAll("'", "'\\''")}'`;
  return `git fetch ${keepTag ? `--no-tags ${fetchUrl} tag` : fetchUrl} ${word}`;
}

/** Returns the footer lines that say where the series can be found. */
export function sourceFooters(source: FetchInfo | undefined): string[] {
  if (!source) return [];
  return [
    ...(source.publishedAs ? [`Published-As: ${source.publishedAs}`] : []),
    `Fetch-It-Via: ${fetchCommand(source)}`,
    `Pull-Request: ${source.pullUrl}`,
  ];
}

/**
 * Returns the footer lines that say what the series belongs to: its base branch, the series that it
 * is based on, and its previous version. QEMU's tools read `Based-on:` in this spelling.
 */
export const contextFooters = (
  { baseBranch, previousVersion }: { baseBranch?: string; previousVersion?: string },
  basedOnMails: readonly string[] = [],
): string[] => [
  ...(baseBranch ? [`Base-Branch: ${baseBranch}`] : []),
  ...basedOnMails.map((id) => `Based-on: <${id}>`),
  ...(previousVersion ? [`Previous-Version: ${previousVersion}`] : []),
];

/** Returns the range-diff against `version`, or the commands that show it if its text is absent. */
export function rangeDiffSection(
  { earlier, current, text }: NonNullable<SeriesContents["rangeDiff"]>,
  version: number,
  source: FetchInfo | undefined,
): string {
  const heading = `Range-diff vs v${version}:`;
  if (text !== undefined) return paragraphs(heading, indent(text, 1));
  const heads = [earlier.head, current.head];
  const fetches = source ? heads.map((head) => `git fetch ${source.fetchUrl} ${head}`) : [];
  const commands = [
    ...fetches,
    `git range-diff ${CREATION_FACTOR} \\`,
    `  ${earlier.base}..${earlier.head} \\`,
    `  ${current.base}..${current.head}`,
  ];
  return paragraphs(heading, " Too long to show here. To see it:", indent(commands.join("\n"), 3));
}

export const withSignature = (text: string): string => `${text}\n${SIGNATURE}`;

/**
 * Returns the `From:` line that starts a patch's body. A name with special characters is quoted,
 * because `git am` would drop its quotes and backslashes otherwise.
 */
const authorLine = ({ name, address }: Signature) =>
  `From: ${/["\\()]/.test(name) ? quoteName(name) : name} <${address}>`;

/**
 * Returns the body of a patch mail. `notes` go below the `---` line, and `footer` below the diff.
 */
export function patchBody({ commit, diff }: MailPatch, notes: string, footer = ""): Buffer {
  const { body } = splitMessage(commit);
  const beforeDiff = [
    `${authorLine(commit.author)}\n\n`,
    body ? `${body}\n` : "",
    "---\n",
    notes ? `${notes}\n\n` : "",
  ].join("");
  const afterDiff = footer ? `\n${footer}\n${SIGNATURE}` : SIGNATURE;
  return Buffer.concat([Buffer.from(beforeDiff), diff, Buffer.from(afterDiff)]);
}
