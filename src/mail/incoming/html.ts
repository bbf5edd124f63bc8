import { htmlToText } from "html-to-text";

const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];

/** The text of an HTML mail. Quotes get their `>`, and links keep their URL. */
export const textOfHtml = (html: string): string =>
  htmlToText(html, {
    wordwrap: 100,
    selectors: [
      { selector: "img", format: "skip" },
      { selector: "a", options: { hideLinkHrefIfSameAsText: true } },
      { selector: "tr", format: "block" },
      { selector: "td", format: "inlineSurround", options: { suffix: " " } },
      ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    ],
  }).replaceAll("\u00a0", " ");
