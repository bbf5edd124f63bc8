import { createHash } from "node:crypto";
import type { Mailbox } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import { oneLine } from "../util/text.ts";
import { repeatedLines, templateLines } from "./boilerplate.ts";
import { type Fields, readFields } from "./fields.ts";
import { removeHtml } from "./html.ts";
import * as messages from "./messages.ts";
import type { ExpandReferences } from "./references.ts";
import { renderLines, WIDTH } from "./text.ts";
import { type Document, parseMarkdown } from "./tree.ts";

/** A parsed pull request description. All texts are plain text, with no final newline. */
export interface Description extends Fields {
  text: string;
  /** The text of each section headed `Patch N` or with patch N's subject, by N. The series may have no patch N. */
  patchNotes: Map<number, string>;
}

export interface DescriptionOptions {
  /** The pull request template. Paragraphs copied from it are left out. */
  template?: string;
  /** More texts whose paragraphs are left out, such as the message of the series' only commit. */
  omit?: readonly string[];
  width?: number;
  /** The subjects of the patches, in order. A heading that is one of them starts that patch's section. */
  subjects?: readonly string[];
  expand?: ExpandReferences;
}

/** A part of the description, from line index `from` up to but not including `to`. */
interface Section {
  /** The number in a `Patch N` heading. Absent for text that belongs to the cover letter. */
  patch?: number;
  /** The heading's text after the number. */
  title?: string;
  from: number;
  to: number;
}

const PATCH_HEADING =
  /^[#\s*]*patch +#?(\d{1,4})(?:\/\d+)?(?:[\s*#:.]*$|(?::| [-–—](?! \d+(?::|\s*$))) (.*))/i;

/** Reduces a heading or a subject to its words, without `Patch:` or a `[PATCH 2/3]` prefix. */
const comparable = (text: string) =>
  oneLine(
    text
      .replace(/^[#\s*`]*(?:\[[^\]]{0,40}PATCH[^\]]{0,40}\]|patch:)/i, "")
      .toLowerCase()
      .replace(/[#*_`"“”\\]/g, ""),
  ).replace(/[.:]$/, "");

/** Returns the patch that a heading names, by its number or by a subject that only one patch has. */
function patchOfHeading(
  line: string,
  subjects: readonly string[],
): Pick<Section, "patch" | "title"> | undefined {
  const [, number, title] = PATCH_HEADING.exec(line) ?? [];
  if (number) return { patch: Number(number), title };
  const heading = comparable(line);
  const index = subjects.indexOf(heading);
  return index >= 0 && index === subjects.lastIndexOf(heading) ? { patch: index + 1 } : undefined;
}

/**
 * Splits a description into cover letter text and `Patch N` sections. A patch's section ends at the
 * next `Patch N` heading, or at any heading of the same or a higher level.
 */
function sectionsOf({ leaves, lines }: Document, subjects: readonly string[]): Section[] {
  const sections: Section[] = [];
  let open: Omit<Section, "to"> = { from: 0 };
  let depth = 0;
  for (const { node, first, last, isNested } of leaves) {
    if (node.type !== "heading" || isNested) continue;
    // A heading has one line of text, and may have an underline.
    const named = last - first < 2 ? patchOfHeading(lines[first] ?? "", subjects) : undefined;
    if (!named && node.depth > depth) continue;
    sections.push({ ...open, to: first });
    open = named ? { ...named, from: last + 1 } : { from: first };
    depth = named ? node.depth : 0;
  }
  return [...sections, { ...open, to: lines.length }];
}

/**
 * Parses the pull request template. One that exceeds the Markdown limits is treated as empty,
 * because the contributor cannot fix it.
 */
function parseTemplate(template: string): Document {
  try {
    return parseMarkdown(removeHtml(template).markdown);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return parseMarkdown("");
  }
}

/** Removes the boilerplate, reads the fields, and splits the rest into cover text and patch notes. */
function parseOrThrow(markdown: string, options: DescriptionOptions): Description {
  const { template, omit = [], width = WIDTH, expand } = options;
  const subjects = (options.subjects ?? []).map(comparable);
  const visible = removeHtml(markdown);
  const whole = parseMarkdown(visible.markdown);
  const dropped = [
    ...repeatedLines(whole, omit),
    ...(template ? templateLines(whole, parseTemplate(template)) : []),
  ];
  const { fields, lines } = readFields(whole, {
    dropped,
    ends: sectionsOf(whole, subjects).map((s) => s.to),
  });
  if (visible.hasUnclosedComment) fields.problems.push(messages.unclosedComment());

  const removed = new Set([...dropped, ...lines]);
  const rest = whole.lines.filter((_, index) => !removed.has(index));
  const document = removed.size ? parseMarkdown(rest.join("\n")) : whole;
  const texts = new Map<number | undefined, string>();
  for (const { patch, title, from, to } of sectionsOf(document, subjects)) {
    const lead = title && renderLines({ ...parseMarkdown(title), expand }, { width });
    const parts = [
      texts.get(patch),
      lead,
      renderLines({ ...document, expand }, { from, to, width }),
    ];
    texts.set(patch, parts.filter(Boolean).join("\n\n"));
  }
  const notes = [...texts].flatMap(([patch, text]) =>
    patch !== undefined && text ? [[patch, text] as const] : [],
  );
  return { ...fields, text: texts.get(undefined) ?? "", patchNotes: new Map(notes) };
}

/** Parses a description. Invalid input never throws; it is reported in `problems`. */
export function parseDescription(markdown: string, options: DescriptionOptions = {}): Description {
  try {
    return parseOrThrow(markdown, options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const problems = [messages.inDescription(error.message)];
    return { text: "", patchNotes: new Map(), cc: [], rangeDiff: true, problems };
  }
}

/** The last result of `parseCcList`. Adding a Cc line asks about the same text more than once. */
let lastCcList: { markdown: string; cc: readonly Mailbox[] } | undefined;

/** Returns only the `cc` of `parseDescription`, in less time. */
export function parseCcList(markdown: string): readonly Mailbox[] {
  if (lastCcList?.markdown === markdown) return lastCcList.cc;
  try {
    const { cc } = readFields(parseMarkdown(removeHtml(markdown).markdown)).fields;
    lastCcList = { markdown, cc };
    return cc;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [];
  }
}

/**
 * Hashes the words of a description, to detect edits. Cc lines, footers and line breaks do not
 * affect the hash.
 */
export function descriptionHash(markdown: string): string {
  const { text, patchNotes } = parseDescription(markdown);
  const prose = oneLine([text, ...[...patchNotes].flat()].join(" "));
  return createHash("sha256").update(prose).digest("hex");
}
