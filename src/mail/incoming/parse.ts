// Turns a mail from the archive into text. mailparser reads the people, and its splitter gives the
// parts. Its own text is of no use: it unwraps quoted diffs, and has one charset for unlabelled mail.
import { buffer } from "node:stream/consumers";
import mailsplit, { type SplitterChunk } from "@zone-eu/mailsplit";
import { parseAddressHeader } from "mailparser";
import { messageOf } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine, truncate } from "../../util/text.ts";
import { isAddress, type Mailbox } from "../address.ts";
import { decodeText } from "./charset.ts";
import { unflow } from "./flowed.ts";
import { type MailHeaders, headerText, readHeaders } from "./headers.ts";

export interface Attachment {
  /** The file's name, or else its type. */
  name: string;
  bytes: number;
  /** The text, if it is a patch. */
  patch?: string;
}

export interface IncomingMail {
  /** The address is empty if it cannot be read. */
  from: Mailbox;
  replyTo: Mailbox[];
  /** To and Cc. */
  recipients: Mailbox[];
  subject: string;
  date: string;
  /** With LF line ends. */
  text: string;
  attachments: Attachment[];
  /** Why the body is absent, as the end of a sentence that starts with "it". */
  problem?: string;
}

type Node = Extract<SplitterChunk, { type: "node" }>;
type Body = Pick<IncomingMail, "text" | "attachments">;

const MAILBOXES = 100;
const SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
/** Some lists append theirs as plain text, whatever the body's encoding. */
const LIST_FOOTER = /^(?:-- ?|_{20,80})$/m;
const PLAIN = /^(?:text$|text\/(?:plain|markdown|enriched)\b|application\/pgp$|multipart\/)/;
const DIFF = /^(?:diff --git |@@ -\d+(?:,\d+)? \+\d)/m;

class UnreadableMailError extends Error {}

function mailboxesOf(headers: MailHeaders, ...names: string[]): Mailbox[] {
  const list = names.flatMap((name) => headers.get(name) ?? []).join(", ");
  const options = { flatten: true, decodePunycode: false };
  return parseAddressHeader(list.slice(0, MAILBOXES * 160), options)
    .value.map(({ name, address = "" }) => ({ name: truncate(oneLine(name), 100), address }))
    .filter(({ address }) => isAddress(address))
    .slice(0, MAILBOXES);
}

function* enclosing(node: Node): Generator<Node> {
  for (let outer = node.parentNode; outer; outer = outer.parentNode) yield outer;
}

function decode(node: Node, body: Buffer): Promise<Buffer> {
  node.encoding &&= node.encoding.replaceAll('"', "");
  const footer = node.encoding === "base64" ? body.toString("latin1").search(LIST_FOOTER) : -1;
  return buffer(node.getDecoder().end(footer < 0 ? body : body.subarray(0, footer)));
}

/** The parts that hold content, each with its transfer encoding undone. */
async function split(raw: Buffer): Promise<{ node: Node; content: Buffer }[]> {
  const splitter = new mailsplit.Splitter({ defaultInlineEmbedded: true });
  const chunks = new Map<Node, Buffer[]>();
  for await (const chunk of splitter.end(raw) as AsyncIterable<SplitterChunk>) {
    if (chunk.type !== "node") {
      // The text around the parts of a multipart counts only if no part follows.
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

const textOf = (node: Node, content: Buffer) =>
  decodeText(content, node.charset || undefined)
    .replaceAll("\r\n", "\n")
    .replaceAll("\0", "\uFFFD");

const isInline = (node: Node) => node.disposition !== "attachment";
const isPlain = (node: Node) => !node.contentType || PLAIN.test(node.contentType);

/** Refuses a mail in whose `contents` a mark stands more than `limit` times. */
function checkCount(contents: readonly Buffer[], mark: string, limit: number, what: string): void {
  let count = 0;
  for (const content of contents) {
    for (let at = content.indexOf(mark); at >= 0; at = content.indexOf(mark, at + 1)) {
      if (++count > limit) throw new UnreadableMailError(`has over ${limit} ${what}`);
    }
  }
}

/** `all` are the mail's HTML parts so far, with this one. */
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

function toAttachment(node: Node, content: Buffer): Attachment {
  const name = truncate(oneLine(node.filename || node.contentType || "unnamed"), 100);
  const text = content.includes(0) ? "" : textOf(node, content);
  const isPatch = /[./-](?:patch|diff)$/i.test(name) || DIFF.test(text);
  return { name, bytes: content.length, patch: isPatch && text ? text : undefined };
}

async function readBody(raw: Buffer): Promise<Body> {
  const parts = await split(raw);
  const contents = parts.map(({ content }) => content);
  checkCount(contents, "\n", LIMITS.incomingMailAllLines, "lines");
  const choices = (node: Node) =>
    [...enclosing(node)].filter(({ multipart }) => multipart === "alternative");
  const plain = parts.filter(({ node }) => isInline(node) && isPlain(node));
  const madeInPlain = new Set(
    plain.flatMap(({ node, content }) => (content.toString().trim() ? choices(node) : [])),
  );
  const texts: string[] = [];
  const html: Buffer[] = [];
  const attachments: Attachment[] = [];
  for (const { node, content } of parts) {
    // Some programs give the body a file name. Only a patch is better shown under it.
    if (isInline(node) && isPlain(node) && !(node.filename && toAttachment(node, content).patch)) {
      const text = textOf(node, content);
      texts.push(node.flowed ? unflow(text, node.delSp) : text);
    } else if (isInline(node) && node.contentType === "text/html") {
      if (choices(node).some((choice) => madeInPlain.has(choice))) continue;
      html.push(content);
      texts.push(await readHtml(textOf(node, content), html));
    } else if (!SIGNATURE.test(node.contentType || "")) {
      attachments.push(toAttachment(node, content));
    }
  }
  const text = texts.map((part) => part.trimEnd()).filter(Boolean);
  return { text: text.join("\n\n"), attachments };
}

function readEnvelope(raw: Buffer): Omit<IncomingMail, keyof Body> {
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

export const unreadableMail = (raw: Buffer, problem: string): IncomingMail => ({
  ...readEnvelope(raw),
  text: "",
  attachments: [],
  problem,
});

/** Never throws. Of a mail whose `size` is over the limit, `raw` need only be the start. */
export async function parseMail(raw: Buffer, size = raw.length): Promise<IncomingMail> {
  if (size > LIMITS.incomingMailBytes) {
    return unreadableMail(raw, `is larger than ${LIMITS.incomingMailBytes / 2 ** 20} MiB`);
  }
  try {
    return { ...readEnvelope(raw), ...(await readBody(raw)) };
  } catch (error) {
    const reason = truncate(messageOf(error), 200);
    return unreadableMail(
      raw,
      error instanceof UnreadableMailError ? reason : `cannot be read (${reason})`,
    );
  }
}
