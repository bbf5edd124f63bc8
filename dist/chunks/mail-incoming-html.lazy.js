import {
  LIMITS
} from "./util-limits.js";

// src/mail/incoming/html.ts
import { htmlToText } from "../vendor/html-to-text.js";
var HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];
var TOO_DEEP = "\0";
function textOfHtml(html) {
  const text = htmlToText(html, {
    limits: { maxDepth: LIMITS.incomingHtmlNesting, ellipsis: TOO_DEEP },
    wordwrap: 100,
    selectors: [
      { selector: "img", format: "skip" },
      { selector: "a", options: { hideLinkHrefIfSameAsText: true } },
      { selector: "tr", format: "block" },
      { selector: "td", format: "inlineSurround", options: { suffix: " " } },
      ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } }))
    ]
  });
  return text.includes(TOO_DEEP) ? void 0 : text.replaceAll(" ", " ");
}
export {
  textOfHtml
};
