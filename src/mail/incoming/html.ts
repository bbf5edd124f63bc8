import { htmlToText } from "html-to-text";
import { LIMITS } from "../../util/limits.ts";

const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];

/** The marker that html-to-text inserts at its depth limit. Decoded mail text never contains it. */
const TOO_DEEP = "\0";

/**
 * Converts HTML to text, with `>` before quotes and the URL after links. Returns undefined if the
 * HTML is nested too deeply.
 */
export function textOfHtml(html: string): string | undefined {
  const text = htmlToText(html, {
    limits: { maxDepth: LIMITS.incomingHtmlNesting, ellipsis: TOO_DEEP },
    wordwrap: 100,
    selectors: [
      { selector: "img", format: "skip" },
      { selector: "a", options: { hideLinkHrefIfSameAsText: true } },
      { selector: "tr", format: "block" },
      { selector: "td", format: "inlineSurround", options: { suffix: " " } },
      ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    ],
  });
  return text.includes(TOO_DEEP) ? undefined : text.replaceAll("\u00a0", " ");
}
