// A comment can be written by answering GitHub's notification mail. It then contains whatever the
// mail program quoted of that mail, including the writer's personal unsubscribe link. This file
// tells the writer's words from the rest.
import { countAttributionLines } from "../../mail/incoming/attribution.ts";
import { findHeaderBlock } from "../../mail/incoming/header-block.ts";

/** Removes what mail programs add when they wrap, quote or encode a line. */
const unwrap = (text: string) =>
  text
    .replace(/=\n|&gt;|&nbsp;|[\s>\\\p{Cf}]/gu, "")
    .replace(/(?:%(?:25)?|[-=*])(2F|2B|40)/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );

/** Parts of the links and addresses with which anyone could act in the writer's name. */
const PERSONAL =
  /unsubscribe-auth|notifications[/_](?:unsubscribe|beacon)|email_token=|reply\+\w{16,}|@reply\.github\.com/i;
/** Phrases of a notification's footer, as `unwrap` leaves them. */
const FOOTER =
  /Replytothisemaildirectly|Youarereceivingthisbecause|Triagenotificationsonthego|MessageID:<?(?:\*{3}@|[\w.-]+\/)|"@type":"EmailMessage"/i;
/** GitHub replaces each address in a mailed comment with asterisks. */
const SENDER = /\*{3}@\*{3}|notifications@github\.com|@noreply\.github\.com/i;
/** The first line of a notification, or of the bot's comment in it. */
const OPENING =
  /left a comment \(\S+#\d+\)|(?:commented on|approved|requested changes on) this pull request\.|or here with `?\/reply/;

const isFooter = (text: string) => [FOOTER, PERSONAL].some((mark) => mark.test(unwrap(text)));

/** Whether a text contains any part of a notification. */
export const hasNotification = (text: string): boolean =>
  isFooter(text) || SENDER.test(unwrap(text));

/** Whether a text that should be the writer's own may still contain a part of the notification. */
export const hasRemains = (text: string): boolean =>
  hasNotification(text) ||
  OPENING.test(text) ||
  /view it on GitHub|\[bot\]|\b(?=[A-Z]*\d)[A-Z\d]{20,}\b/.test(text);

const DATE = /\d[:.]\d\d\b|(?<!\d)20\d\d(?!\d)|\d\/\d\d?\/\d/;
const HTML_QUOTE =
  /<(?:blockquote|hr\b|div[^<>]{0,200}(?:gmail_quote|gmail_attr|moz-cite|RplyFwdMsg|yahoo_quoted))/i;
const SIGNATURE = /^(?:-- ?|(?:Sent from|Get Outlook for) .{1,80})$/;
const COMMAND = /^\s*\/reply\b/i;

/** The quote mark that `quoteNotification` adds. Mail programs write a space instead of the tab. */
const ADDED_MARK = ">\t";

const isQuoted = (line = "") => /^\s*>/.test(line);
const namesSender = (line: string) => SENDER.test(unwrap(line)) || /\[bot\]|\(PR #\d+\)/.test(line);

/** Returns the lines above the footer that the mail program had quoted with no ">" marks. */
export function unmarkedLines(text: string): string[] {
  const lines = text.split("\n");
  const footer = lines.findIndex(isFooter);
  return lines
    .slice(0, footer < 0 ? undefined : footer)
    .filter((line) => line.startsWith(ADDED_MARK) && !line.includes("<!--"));
}

/** The lines from index `from` up to but not including `to`. */
interface LineRange {
  from: number;
  to: number;
}

/** Finds an attribution that ends at line `at`, if it names GitHub or introduces the first quote. */
function attributionAt(lines: readonly string[], at: number): LineRange | undefined {
  if (!/[:：]\s*$|\b(?:wrote|writes)\b\W*$/.test(lines[at] ?? "")) return undefined;
  const isBeforeQuote = isQuoted(lines.slice(at + 1).find((line) => line.trim()));
  const isFirstQuote = isBeforeQuote && !lines.slice(0, at).some((line) => isQuoted(line));
  const accepts = (text: string) => namesSender(text) || (isFirstQuote && DATE.test(text));
  const above = lines.slice(Math.max(at - 2, 0), at + 1);
  const start = above.findLastIndex((line) => isQuoted(line) || COMMAND.test(line)) + 1;
  const count = countAttributionLines(above.slice(start), accepts);
  return count ? { from: at + 1 - count, to: at + 1 } : undefined;
}

/** Finds the lines with which the mail program introduces the notification, outside of quotes. */
function findIntroduction(lines: readonly string[]): LineRange | undefined {
  const headers = findHeaderBlock(lines, namesSender);
  for (const [at, line] of lines.entries()) {
    if (isQuoted(line) || COMMAND.test(line)) continue;
    if (isFooter(line)) return undefined;
    const found = at === headers?.from ? headers : attributionAt(lines, at);
    if (found) return found;
    if (HTML_QUOTE.test(line) || /left a comment \(\S+#\d+\)/.test(line))
      return { from: at, to: at };
  }
  return undefined;
}

/** Finds the footer, including the end of a link that was wrapped onto a line of its own. */
function findFooter(lines: readonly string[]): LineRange | undefined {
  const from = lines.findIndex(isFooter);
  if (from < 0) return undefined;
  let to = lines.findLastIndex(isFooter) + 1;
  while (/^\s*(?:[<\w*][\w%=&?:<>.,/*@-]{7,}|[.,>]+|(?:<\/\w+>)+)\s*$/.test(lines[to] ?? "")) to++;
  return { from, to };
}

/**
 * Puts `>` before every line that the writer did not write: the notification, its introduction and
 * the writer's signature. If it is not clear where the notification starts or ends, it stays as it
 * is, and `hasRemains` then finds it. A text with no notification is returned unchanged.
 */
export function quoteNotification(text: string): string {
  if (!hasNotification(text)) return text;
  const lines = text
    .replace(HTML_QUOTE, "\n$&")
    .replace(/^(?:&gt; ?|\\> ?)+/gm, "> ")
    .split("\n");
  const introduction = findIntroduction(lines);
  const footer = findFooter(lines);
  // If the mail program quoted the notification, only its introduction and footer may lack marks.
  // Otherwise all lines from the introduction to the footer need them.
  const foreign = [introduction];
  const sample = footer ? lines[footer.from] : lines.slice(introduction?.to).find(Boolean);
  if (isQuoted(sample)) foreign.push(footer);
  else if (introduction) foreign.push({ from: introduction.from, to: footer?.to ?? lines.length });

  let isSignature = false;
  const marked = lines.map((line, at) => {
    const isForeign = foreign.some((range) => range && at >= range.from && at < range.to);
    if (isForeign || isQuoted(line) || COMMAND.test(line)) isSignature = false;
    else if (SIGNATURE.test(line) && !isFooter(lines[at + 1] ?? "")) isSignature = true;
    // A footer that ends up here has no known start, so it must stay visible to `hasRemains`.
    const isHidden = isForeign || (isSignature && !isFooter(line));
    if (isSignature && !line.startsWith("--") && SIGNATURE.test(line)) isSignature = false;
    return isHidden && !/^ {0,3}>/.test(line)
      ? (isForeign ? ADDED_MARK : "> ") + line.trimStart()
      : line;
  });
  return marked.join("\n");
}
