// The bodies of the mails.
import { columns } from "../util/columns.ts";
import type { Commit, Signature } from "../git/commits.ts";
import { quoteName } from "../mail/headers.ts";
import { paragraphs } from "../util/markdown.ts";
import { position } from "./naming.ts";
import { type SeriesContents, CREATION_FACTOR, type MailPatch } from "./patches.ts";

/** Where the series can be had. */
export interface FetchInfo {
  pullUrl: string;
  /** The repository to fetch from, and the tag or the commit to ask it for. */
  fetchUrl: string;
  ref: string;
  publishedAs?: string;
}

const WIDTH = 72;
const SIGNATURE = "-- \nGitGitGadget\n";

/** Keeps `git am` from taking any of the text for a patch. */
export const indent = (text: string, by: number): string =>
  text
    .split("\n")
    .map((line) => line && " ".repeat(by) + line)
    .join("\n");

/** The subject and the rest. Unlike `Commit.subject`, this keeps spaces that are not ASCII. */
export function splitMessage({ message }: Commit): { subject: string; body: string } {
  const lines = message.split("\n");
  const isText = (line: string) => /[^ \t\r]/.test(line);
  const text = lines.slice(Math.max(lines.findIndex(isText), 0), lines.findLastIndex(isText) + 1);
  const blank = [...text, ""].findIndex((line) => !isText(line));
  const words = text.slice(0, blank).flatMap((line) => line.split(/[ \t\r]+/));
  return { subject: words.filter(Boolean).join(" "), body: text.slice(blank + 1).join("\n") };
}

/** Continues long lines below, `hang` columns in. */
function listItem(text: string, hang: number): string {
  const [first = "", ...words] = text.split(" ");
  const lines = [`  ${first}`];
  for (const word of words) {
    const longer = `${lines.at(-1) ?? ""} ${word}`;
    if (columns(longer) <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(" ".repeat(hang) + word);
  }
  return lines.join("\n");
}

export function listPatches(commits: readonly Commit[], style: "shortlog" | "series"): string {
  if (style === "series") {
    const number = (index: number) => `[${position(index + 1, commits.length)}]`;
    return commits
      .map(({ subject }, i) => listItem(`${number(i)} ${subject}`, number(i).length + 3))
      .join("\n");
  }
  const names = [...new Set(commits.map(({ author }) => author.name))].sort();
  const entries = names.map((name) => {
    const own = commits.filter(({ author }) => author.name === name);
    return [`${name} (${own.length}):`, ...own.map((c) => listItem(c.subject, 4))].join("\n");
  });
  return entries.join("\n\n");
}

export const baseFooters = ({ base, prerequisiteIds }: SeriesContents): string =>
  [`base-commit: ${base}`, ...prerequisiteIds.map((id) => `prerequisite-patch-id: ${id}`)].join(
    "\n",
  );

/** A branch's name may hold `$`, `;` or quotes, and people paste this command into a shell. */
export function fetchCommand({ fetchUrl, ref }: FetchInfo, keepTag = false): string {
  const plain = /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(ref);
  const word = plain ? ref : `'${ref.replaceAll("'", "'\\''")}'`;
  return `git fetch ${keepTag ? `--no-tags ${fetchUrl} tag` : fetchUrl} ${word}`;
}

export function sourceFooters(source: FetchInfo | undefined): string[] {
  if (!source) return [];
  return [
    ...(source.publishedAs ? [`Published-As: ${source.publishedAs}`] : []),
    `Fetch-It-Via: ${fetchCommand(source)}`,
    `Pull-Request: ${source.pullUrl}`,
  ];
}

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

export const signed = (text: string): string => `${text}\n${SIGNATURE}`;

/** `git am` drops bare quotes and backslashes from a name. */
const authorLine = ({ name, address }: Signature) =>
  `From: ${/["\\()]/.test(name) ? quoteName(name) : name} <${address}>`;

/** `notes` go below the three dashes, and `footer` below the diff. */
export function patchBody({ commit, diff }: MailPatch, notes: string, footer = ""): Buffer {
  const { body } = splitMessage(commit);
  const head = `${authorLine(commit.author)}\n\n${body && `${body}\n`}---\n${notes && `${notes}\n\n`}`;
  const tail = `${footer && `\n${footer}\n`}${SIGNATURE}`;
  return Buffer.concat([Buffer.from(head), diff, Buffer.from(tail)]);
}
