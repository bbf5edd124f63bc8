// Parses a mail from the archive into text and attachments. mailsplit splits the MIME parts. The
// text is built here, because mailparser joins the lines of quoted diffs and assumes one charset
// for all unlabelled mail.
import { buffer } from "node:stream/consumers";
import mailsplit, { type SplitterChunk } from "@zone-eu/mailsplit";
import { messageOf } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine, truncate } from "../../util/text.ts";
import type { Mailbox } from "../address.ts";
import { decodeText } from "./charset.ts";
import { unflow } from "./flowed.ts";
import { headerText, mailboxesOf, readHeaders } from "./headers.ts";

export interface Attachment {
  /** The file name or, if there is none, the content type. */
  name: string;
  bytes: number;
  /** The text, if it is a patch. */
  patch?: string;
}

export interface IncomingMail {
  /** The sender. Its address is empty if it cannot be parsed. */
  from: Mailbox;
  replyTo: Mailbox[];
  /** The mailboxes in To and Cc. */
  recipients: Mailbox[];
  subject: string;
  date: string;
  /** The body, with LF line ends. */
  text: string;
  attachments: Attachment[];
  /**
   * Why the body could not be read. It completes a sentence that starts with "it": "has over 200
   * parts".
   */
  problem?: string;
}

type MimeNode = Extract<SplitterChunk, { type: "node" }>;
type ParsedBody = Pick<IncomingMail, "text" | "attachments">;

const SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
/** The start of a list's footer. Some lists append it as plain text even to a base64 body. */
const LIST_FOOTER = /^(?:-- ?|_{20,80})$/m;
const PLAIN = /^(?:text$|text\/(?:plain|markdown|enriched)\b|application\/pgp$|multipart\/)/;
const DIFF = /^(?:diff --git |@@ -\d+(?:,\d+)? \+\d)/m;

class UnreadableMailError extends Error {}

/** Yields the MIME parts that contain this one, innermost first. */
function* enclosing(node: MimeNode): Generator<MimeNode> {
  for (let outer = node.parentNode; outer; outer = outer.parentNode) yield outer;
}

/** Decodes a part's transfer encoding, and drops a list footer that follows base64 data. */
function decode(node: MimeNode, body: Buffer): Promise<Buffer> {
  node.encoding &&= node.encoding.replaceAll('"', "");
  const footer = node.encoding === "base64" ? body.toString("latin1").search(LIST_FOOTER) : -1;
  return buffer(node.getDecoder().end(footer < 0 ? body : body.subarray(0, footer)));
}

/** Splits a mail into its leaf MIME parts, and decodes their transfer encoding. */
async function split(
  raw: Buffer,
  ignoreEmbedded = false,
): Promise<{ node: MimeNode; content: Buffer }[]> {
  const splitter = new mailsplit.Splitter({ defaultInlineEmbedded: true, ignoreEmbedded });
  const chunks = new Map<MimeNode, Buffer[]>();
  for await (const chunk of splitter.end(raw) as AsyncIterable<SplitterChunk>) {
    if (chunk.type !== "node") {
      // Also collect a multipart's own text. It is used only if the multipart turns out to have no
      // parts.
      chunks.get(chunk.node)?.push(chunk.value);
    } else if (chunks.size > LIMITS.incomingMailParts) {
      throw new UnreadableMailError(`has over ${LIMITS.incomingMailParts} parts`);
    } else if ([...enclosing(chunk)].length > LIMITS.incomingMailNesting) {
      throw new UnreadableMailError(`has parts nested over ${LIMITS.incomingMailNesting} deep`);
    } else {
      chunks.set(chunk, []);
    }
  }
  const containers = new Set([...chunks.keys()].map(({ parentNode }) => parentNode));
  const leaves = [...chunks].filter(([node]) => !containers.has(node));
  return Promise.all(
    leaves.map(async ([node, body]) => ({
      node,
      content: await decode(node, Buffer.concat(body)),
    })),
  );
}

/** Returns the mails that are parts of this one, or none if it cannot be split. */
export async function embeddedMails(raw: Buffer): Promise<Buffer[]> {
  const parts = await split(raw, true).catch(() => []);
  return parts.flatMap(({ node, content }) =>
    node.contentType === "message/rfc822" ? [content] : [],
  );
}

const textOf = (node: MimeNode, content: Buffer) =>
  decodeText(content, node.charset || undefined)
    .replaceAll("\r\n", "\n")
    .replaceAll("\0", "\uFFFD");

const isInline = (node: MimeNode) => node.disposition !== "attachment";
const isPlain = (node: MimeNode) => !node.contentType || PLAIN.test(node.contentType);

/** Rejects the mail if `mark` occurs more than `limit` times in all of `contents` together. */
function checkCount(contents: readonly Buffer[], mark: string, limit: number, what: string): void {
  let count = 0;
  for (const content of contents) {
    for (let at = content.indexOf(mark); at >= 0; at = content.indexOf(mark, at + 1)) {
      if (++count > limit) throw new UnreadableMailError(`has over ${limit} ${what}`);
    }
  }
}

/**
 * Converts an HTML part to text. The limits apply to `all`: the mail's HTML parts so far, including
 * this one.
 */
async function readHtml(html: string, all: readonly Buffer[]): Promise<string> {
  if (all.reduce((sum, { length }) => sum + length, 0) > LIMITS.incomingHtmlBytes) {
    throw new UnreadableMailError(`has over ${LIMITS.incomingHtmlBytes / 2 ** 20} MiB of HTML`);
  }
  checkCount(all, "<", LIMITS.incomingHtmlTags, "HTML tags");
  checkCount(all, "\n", LIMITS.incomingMailLines, "lines of HTML");
  const text = (await import("./html.ts")).textOfHtml(html);
  if (text !== undefined) return text;
  throw new UnreadableMailError(`has HTML nested over ${LIMITS.incomingHtmlNesting} deep`);
}

function toAttachment(node: MimeNode, content: Buffer): Attachment {
  const name = truncate(oneLine(node.filename || node.contentType || "unnamed"), 100);
  const text = content.includes(0) ? "" : textOf(node, content);
  const isPatch = /[./-](?:patch|diff)$/i.test(name) || DIFF.test(text);
  return { name, bytes: content.length, patch: isPatch && text ? text : undefined };
}

/**
 * Joins the inline text parts, and lists the attachments. HTML is used only if it has no plain-text
 * alternative.
 */
async function readBody(raw: Buffer): Promise<ParsedBody> {
  const parts = await split(raw);
  const contents = parts.map(({ content }) => content);
  checkCount(contents, "\n", LIMITS.incomingMailAllLines, "lines");
  const alternativesAround = (node: MimeNode) =>
    [...enclosing(node)].filter(({ multipart }) => multipart === "alternative");
  const plain = parts.filter(({ node }) => isInline(node) && isPlain(node));
  const withPlainText = new Set(
    plain.flatMap(({ node, content }) =>
      content.toString().trim() ? alternativesAround(node) : [],
    ),
  );
  const texts: string[] = [];
  const html: Buffer[] = [];
  const attachments: Attachment[] = [];
  for (const { node, content } of parts) {
    // Some programs give the body a file name. Treat a named part as an attachment only if it is a
    // patch.
    if (isInline(node) && isPlain(node) && !(node.filename && toAttachment(node, content).patch)) {
      const text = textOf(node, content);
      texts.push(node.flowed ? unflow(text, node.delSp) : text);
    } else if (isInline(node) && node.contentType === "text/html") {
      if (alternativesAround(node).some((alternative) => withPlainText.has(alternative))) continue;
      html.push(content);
      texts.push(await readHtml(textOf(node, content), html));
    } else if (!SIGNATURE.test(node.contentType || "")) {
      attachments.push(toAttachment(node, content));
    }
  }
  const text = texts.map((part) => part.trimEnd()).filter(Boolean);
  return { text: text.join("\n\n"), attachments };
}

function readHeaderFields(raw: Buffer): Omit<IncomingMail, keyof ParsedBody> {
  const headers = readHeaders(raw);
  const unreadable = { name: truncate(headerText(headers, "from"), 100), address: "" };
  return {
    from: mailboxesOf(headers, "from")[0] ?? unreadable,
    replyTo: mailboxesOf(headers, "reply-to"),
    recipients: mailboxesOf(headers, "to", "cc"),
    subject: truncate(headerText(headers, "subject"), 500),
    date: truncate(headerText(headers, "date"), 100),
  };
}

/** Returns a mail with only its headers, and the reason why its body is missing. */
export const unreadableMail = (raw: Buffer, problem: string): IncomingMail => ({
  ...readHeaderFields(raw),
  text: "",
  attachments: [],
  problem,
});

/**
 * Parses a mail, and never throws: failures are reported in `problem`. If `size` is over the limit,
 * `raw` may be just the start of the mail.
 */
export async function parseMail(raw: Buffer, size = raw.length): Promise<IncomingMail> {
  if (size > LIMITS.incomingMailBytes) {
    return unreadableMail(raw, `is larger than ${LIMITS.incomingMailBytes / 2 ** 20} MiB`);
  }
  try {
    return { ...readHeaderFields(raw), ...(await readBody(raw)) };
  } catch (error) {
    const reason = truncate(messageOf(error), 200);
    return unreadableMail(
      raw,
      error instanceof UnreadableMailError ? reason : `cannot be read (${reason})`,
    );
  }
}
