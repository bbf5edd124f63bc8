// Writes the body of a reply from the comments that answer one mail, in the order of that mail.
import type { ExpandReferences } from "../../description/index.ts";
import { findQuoted } from "../inline-comments/index.ts";
import { withoutOverlap } from "./hunk.ts";
import type { ParentChoice } from "./parent.ts";
import { extractQuotedMail, type ReplyBlock, writeAnswer } from "./text.ts";

/** One comment's text, and the part of the parent that it answers. */
export interface BodySection extends Pick<ParentChoice, "text" | "position" | "isHunk"> {
  blocks: readonly ReplyBlock[];
}

/** Returns the text to quote above a section. It is not repeated if it stands there already. */
function quoteFor(section: BodySection, previous: BodySection | undefined): string | undefined {
  const { text = "", position = 0 } = section;
  if (quotesParent(section) || (previous?.text === text && !quotesParent(previous)))
    return undefined;
  if (!section.isHunk || !previous?.isHunk || quotesParent(previous)) return text;
  return withoutOverlap(text, previous.text ?? "", position - (previous.position ?? 0));
}

const quotesParent = ({ blocks, text = "" }: BodySection) =>
  blocks.some(
    (block) => block.isQuote && findQuoted(extractQuotedMail(block.text), [{ thread: true, text }]),
  );

/**
 * Writes the body below `attribution`, the line "On <date>, <name> wrote:". If some sections answer
 * a place in the parent, the others are about the whole of it, and come first with no quote.
 */
export function writeBody(
  sections: readonly BodySection[],
  attribution: string,
  expand?: ExpandReferences,
): string {
  const placed = sections
    .filter(({ position }) => position !== undefined)
    .sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  const quoting = placed.length ? placed : sections;
  const general = sections.filter((section) => !quoting.includes(section));
  const parts = [
    ...general.map(({ blocks }) => writeAnswer(blocks, undefined, expand)),
    attribution,
    ...quoting.map((section, index) =>
      writeAnswer(section.blocks, quoteFor(section, quoting[index - 1]), expand),
    ),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
