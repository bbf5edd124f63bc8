import { createHash } from "node:crypto";
import { UserError } from "../util/errors.ts";
import { oneLine } from "../util/text.ts";
import { repeatedLines, templateLines } from "./boilerplate.ts";
import { type Fields, readFields } from "./fields.ts";
import { removeHtml } from "./html.ts";
import * as messages from "./messages.ts";
import { renderLines, WIDTH } from "./text.ts";
import { type Document, parseMarkdown } from "./tree.ts";

/** A pull request's description, taken apart. Its texts are plain, with no final line end. */
export interface Description extends Fields {
  text: string;
  /** The sections headed `Patch N`, by that number. The series may have no such patch. */
  patchNotes: Map<number, string>;
}

export interface DescriptionOptions {
  /** The pull request template, whose paragraphs are dropped. */
  template?: string;
  /** More texts whose paragraphs are dropped, such as the message of a series' only commit. */
  omit?: readonly string[];
  width?: number;
}

/** A part of the description: the lines from index `from` up to `to`. */
interface Section {
  patch?: number;
  /** What the heading says after the number. */
  title?: string;
  from: number;
  to: number;
}

const PATCH_HEADING =
  /^[#\s*]*patch +#?(\d{1,4})(?:\/\d+)?(?:[\s*#:.]*$|(?::| [-–—](?! \d+(?::|\s*$))) (.*))/i;

/** A patch's section ends at the next one, or at a heading that is not below its own. */
function sectionsOf({ leaves, lines }: Document): Section[] {
  const sections: Section[] = [];
  let [open, depth]: [Omit<Section, "to">, number] = [{ from: 0 }, 0];
  for (const { node, first, last, isNested } of leaves) {
    if (node.type !== "heading" || isNested) continue;
    const [, number, title] = (last - first < 2 && PATCH_HEADING.exec(lines[first] ?? "")) || [];
    if (!number && node.depth > depth) continue;
    sections.push({ ...open, to: first });
    open = number ? { patch: Number(number), title, from: last + 1 } : { from: first };
    depth = number ? node.depth : 0;
  }
  return [...sections, { ...open, to: lines.length }];
}

/** A template that is past the limits is not the contributor's problem. */
function parseTemplate(template: string): Document {
  try {
    return parseMarkdown(removeHtml(template).markdown);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return parseMarkdown("");
  }
}

function takeApart(markdown: string, options: DescriptionOptions): Description {
  const { template, omit = [], width = WIDTH } = options;
  const visible = removeHtml(markdown);
  const whole = parseMarkdown(visible.markdown);
  const dropped = [
    ...repeatedLines(whole, omit),
    ...(template ? templateLines(whole, parseTemplate(template)) : []),
  ];
  const { fields, lines } = readFields(whole, {
    dropped,
    ends: sectionsOf(whole).map((s) => s.to),
  });
  if (visible.hasUnclosedComment) fields.problems.push(messages.unclosedComment());

  const gone = new Set([...dropped, ...lines]);
  const rest = whole.lines.filter((_, index) => !gone.has(index));
  const document = gone.size ? parseMarkdown(rest.join("\n")) : whole;
  const texts = new Map<number | undefined, string>();
  for (const { patch, title, from, to } of sectionsOf(document)) {
    const lead = title && renderLines(parseMarkdown(title), { width });
    const parts = [texts.get(patch), lead, renderLines(document, { from, to, width })];
    texts.set(patch, parts.filter(Boolean).join("\n\n"));
  }
  const notes = [...texts].flatMap(([patch, text]) =>
    patch !== undefined && text ? [[patch, text] as const] : [],
  );
  return { ...fields, text: texts.get(undefined) ?? "", patchNotes: new Map(notes) };
}

/** Never throws over its input: what is wrong with it is in `problems`. */
export function parseDescription(markdown: string, options: DescriptionOptions = {}): Description {
  try {
    return takeApart(markdown, options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const problems = [messages.inDescription(error.message)];
    return { text: "", patchNotes: new Map(), cc: [], rangeDiff: true, problems };
  }
}

/** Changes with the words of a description, but not with its Cc lines, footers or line breaks. */
export function descriptionHash(markdown: string): string {
  const { text, patchNotes } = parseDescription(markdown);
  const prose = oneLine([text, ...[...patchNotes].flat()].join(" "));
  return createHash("sha256").update(prose).digest("hex");
}
