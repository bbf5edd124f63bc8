import { htmlToText } from "html-to-text";
import { LIMITS } from "../../util/limits.ts";

const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];

/** Marks where the library stopped going deeper. No decoded part holds it. */
const TOO_DEEP = "\0";

/** Quotes get their `>`, and links keep their URL. Undefined if it is nested past the limit. */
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
