// Converts the HTML in a description to Markdown. Only the few tags that GitHub's editor and
// templates produce count as HTML, because text such as `<path>` or `Vec<T>` is far more common.
import type { Html, Nodes } from "mdast";
import { endOf, normalize, parseMarkdown, startOf } from "./tree.ts";

const MARKUP = /<!--|<(details|summary|img|br|pre|a href)\b/i;
const COMMENT = /<!--(?:-?>|[^]*?-->)/g;

function htmlNodes(node: Nodes): Html[] {
  if (node.type === "html") return [node];
  return "children" in node ? node.children.flatMap(htmlNodes) : [];
}

const attribute = (tag: string, name: string) =>
  new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, "i").exec(tag)?.slice(1).join("");

function imageToMarkdown(tag: string): string {
  const url = attribute(tag, "src");
  return url ? `![${attribute(tag, "alt")?.replace(/[[\]]/g, "") ?? ""}](<${url}>)` : tag;
}

/** Converts the tags in one HTML node. A `<details>` that is never closed is kept as text. */
function tagsToMarkdown(html: string, isClosed: (tag: string) => boolean): string {
  const pre = /^<pre>\n?([^]*)<\/pre>\s*$/i.exec(html)?.[1];
  if (pre !== undefined) {
    const text = pre
      .replace(/<\/?code>/g, "")
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">");
    return `~~~~~~~~\n${text.replaceAll("&amp;", "&").trimEnd()}\n~~~~~~~~`;
  }
  const isFolded = isClosed("details");
  return html
    .replace(/^<\/?p>$/gim, (tag) => (isFolded ? "" : tag))
    .replace(/<summary>.*/gi, (line) => line.replace(/<code>([^<`]*)<\/code>/gi, "`$1`"))
    .replace(/<img\s[^<>]*>/gi, imageToMarkdown)
    .replace(/<summary>(?:<(b|strong)>([^<]*)<\/\1>(?=<\/summary>))/gi, "<summary>$2")
    .replace(/<(\/?)(details|summary)(?: open)?> ?/gi, (tag, closes: string, name: string) => {
      if (!isClosed(name)) return tag;
      return closes && /^s/i.test(name) ? "\n" : "";
    });
}

/** Matches a whole `<a href="…">text</a>`, which the parser splits into three nodes. */
const LINK = /^<a\s[^<>]*>([^<>[\]\n]*)<\/a>/i;

export interface WithoutHtml {
  markdown: string;
  hasUnclosedComment: boolean;
}

/** Removes HTML comments and converts the known tags to Markdown. Code is not changed. */
export function removeHtml(markdown: string): WithoutHtml {
  if (!MARKUP.test(markdown)) return { markdown: normalize(markdown), hasUnclosedComment: false };
  const { source, lines, root } = parseMarkdown(markdown, { html: true });
  const closed = new Set(source.toLowerCase().match(/(?<=<\/)(details|summary)(?=>)/g));
  const firstBarColumns = lines.map((line) => line.indexOf("|") + 1 || Infinity);
  const isInTable = ({ position: at }: Html) =>
    !!at && (firstBarColumns[at.start.line - 1] ?? Infinity) < at.start.column;
  let result = "";
  let position = 0;
  let hasUnclosedComment = false;
  for (const node of htmlNodes(root)) {
    if (startOf(node) < position) continue;
    result += source.slice(position, startOf(node));
    const html = source.slice(startOf(node), endOf(node));
    position = endOf(node);
    const url = /^<a\s[^<>]*>$/i.test(html) && attribute(html, "href");
    const link = url && LINK.exec(source.slice(startOf(node), position + 400));
    if (link) {
      result += `[${link[1] ?? ""}](<${url}>)`;
      position = startOf(node) + link[0].length;
    } else if (/^<br ?\/?>$/i.test(html)) {
      const endsLine = /^ ?(\n|$)/.test(source.slice(position, position + 2));
      // Keep a `<br>` after a space, where it is probably a word, and in a table row.
      const keepsTag = source[startOf(node) - 1] === " " || isInTable(node);
      if (!endsLine) result += keepsTag ? html : "  \n";
    } else {
      const visible = html.replace(COMMENT, "");
      hasUnclosedComment ||= visible.includes("<!--");
      if (!visible && result.endsWith(" ") && source[position] === " ") position++;
      const rest = html.startsWith("<!--") ? visible.replace(/^ +/, "") : visible;
      result += tagsToMarkdown(rest, (tag) => closed.has(tag.toLowerCase()));
    }
  }
  return { markdown: result + source.slice(position), hasUnclosedComment };
}
