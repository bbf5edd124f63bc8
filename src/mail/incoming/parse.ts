// Parses a mail from the archive into text and attachments. mailsplit splits the MIME parts. The
// text is built here, because mailparser joins the lines of quoted diffs and assumes one charset
// for all unlabelled mail.
import { messageOf } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine, truncate } from "../../util/text.ts";
import { type Mailbox, showMailbox } from "../address.ts";
import { isAutomatic } from "./automatic.ts";
import { charsetOfHtml, decodeText } from "./charset.ts";
import { unflow } from "./flowed.ts";
import type { ForwardedMail } from "./forward.ts";
import { headerText, mailboxesOf, readHeaders } from "./headers.ts";
import { decodeParts, enclosing, type MimeNode, UnreadableMailError } from "./mime.ts";
import { withoutPgpArmor } from "./pgp.ts";
import { signedContent } from "./smime.ts";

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
  /** The mails that this one forwards. Their text is not in `text`. */
  forwarded: ForwardedMail[];
  /** Whether it is an automatic answer or a bounce. */
  isAutomatic: boolean;
  /**
   * Why the body, or a part of it, could not be read. It completes a sentence that starts with "it": "has over 200
   * parts".
   */
  problem?: string;
}

type ParsedBody = Pick<IncomingMail, "text" | "attachments" | "forwarded" | "problem">;

/** What was read so far of one mail, including the mails inside it. The limits apply to the sum. */
interface ReadSoFar {
  html: Buffer[];
  innerMails: number;
}

/** How many forwarded or signed mails inside one mail are opened. Others count as attachments. */
const MAX_INNER_MAILS = 10;
const PGP_PROBLEM = "is encrypted with PGP, and cannot be opened";
const SMIME = /^application\/(?:x-)?pkcs7-mime$/;
const SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
const PLAIN = /^(?:text$|text\/(?:plain|markdown|enriched)\b|application\/pgp$|multipart\/)/;
const DIFF = /^(?:diff --git |@@ -\d+(?:,\d+)? \+\d)/m;

/** Returns the mails that are parts of this one, or none if it cannot be split. */
export async function embeddedMails(raw: Buffer): Promise<Buffer[]> {
  const parts = await decodeParts(raw).catch(() => []);
  return parts.flatMap(({ node, content }) =>
    node.contentType === "message/rfc822" ? [content] : [],
  );
}

const textOf = (node: MimeNode, content: Buffer) =>
  decodeText(
    content,
    node.contentType === "text/html"
      ? charsetOfHtml(content, node.charset || undefined)
      : node.charset || undefined,
  )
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

/** Some programs give the body a file name, so a named part is an attachment only if it is a patch. */
const isNamedPatch = (node: MimeNode, content: Buffer) =>
  !!node.filename && !!toAttachment(node, content).patch;

const isSmime = (node: MimeNode) =>
  SMIME.test(node.contentType || "") || node.filename === "smime.p7m";

/** Reads a part that is a whole mail, or a signed one. Returns undefined for any other part. */
async function readInnerMail(
  node: MimeNode,
  content: Buffer,
  soFar: ReadSoFar,
): Promise<ParsedBody | undefined> {
  const isForwarded = /^message\/(?:rfc822|global)$/.test(node.contentType || "");
  if (!(isForwarded || isSmime(node)) || ++soFar.innerMails > MAX_INNER_MAILS) return undefined;
  if (!isForwarded) {
    const signed = signedContent(content);
    const problem = "is an S/MIME mail that is encrypted or damaged, and cannot be opened";
    return signed ? readBody(signed, soFar) : { text: "", attachments: [], forwarded: [], problem };
  }
  const { from } = readHeaderFields(content);
  const { text, forwarded, ...rest } = await readBody(content, soFar);
  const writer = from.address ? showMailbox(from) : from.name;
  return { ...rest, text: "", forwarded: [{ writer, text }, ...forwarded] };
}

/**
 * Joins the inline text parts, and lists the attachments. HTML is used only if it has no plain-text
 * alternative.
 */
async function readBody(raw: Buffer, soFar: ReadSoFar): Promise<ParsedBody> {
  const parts = await decodeParts(raw);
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
  const body: Omit<ParsedBody, "text"> = { attachments: [], forwarded: [] };
  const withoutArmor = (armored: string) => {
    const { text, isEncrypted } = withoutPgpArmor(armored);
    if (isEncrypted) body.problem = PGP_PROBLEM;
    return text;
  };
  for (const { node, content } of parts) {
    const inner = await readInnerMail(node, content, soFar);
    if (inner) {
      texts.push(inner.text);
      body.attachments.push(...inner.attachments);
      body.forwarded.push(...inner.forwarded);
      body.problem ??= inner.problem;
    } else if ([...enclosing(node)].some(({ multipart }) => multipart === "encrypted")) {
      body.problem = PGP_PROBLEM;
    } else if (isInline(node) && isPlain(node) && !isNamedPatch(node, content)) {
      const text = withoutArmor(textOf(node, content));
      texts.push(node.flowed ? unflow(text, node.delSp) : text);
    } else if (isInline(node) && node.contentType === "text/html") {
      if (alternativesAround(node).some((alternative) => withPlainText.has(alternative))) continue;
      soFar.html.push(content);
      texts.push(withoutArmor(await readHtml(textOf(node, content), soFar.html)));
    } else if (!SIGNATURE.test(node.contentType || "")) {
      body.attachments.push(toAttachment(node, content));
    }
  }
  const text = texts.map((part) => part.trimEnd()).filter(Boolean);
  return { ...body, text: text.join("\n\n") };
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
    isAutomatic: isAutomatic(headers),
  };
}

/** Returns a mail with only its headers, and the reason why its body is missing. */
export const unreadableMail = (raw: Buffer, problem: string): IncomingMail => ({
  ...readHeaderFields(raw),
  text: "",
  attachments: [],
  forwarded: [],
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
    return { ...readHeaderFields(raw), ...(await readBody(raw, { html: [], innerMails: 0 })) };
  } catch (error) {
    const reason = truncate(messageOf(error), 200);
    return unreadableMail(
      raw,
      error instanceof UnreadableMailError ? reason : `cannot be read (${reason})`,
    );
  }
}
