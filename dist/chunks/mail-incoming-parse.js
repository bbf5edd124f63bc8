import {
  headerText,
  mailboxesOf,
  readHeaders
} from "./mail-incoming-headers.js";
import {
  charsetOfHtml,
  decodeText
} from "./mail-incoming-charset.js";
import {
  showMailbox
} from "./mail-address.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  oneLine,
  truncate
} from "./util-text.js";
import {
  messageOf
} from "./util-errors.js";

// src/mail/incoming/automatic.ts
var SIGNS = {
  "auto-submitted": /^(?!no\b)./i,
  "x-autoreply": /^(?!no\b)./i,
  "x-autorespond": /./,
  "x-autoresponder": /./,
  "x-failed-recipients": /./,
  "x-ms-exchange-generated-message-source": /Mailbox Rules Agent/i,
  precedence: /^auto[_-]reply/i,
  "x-precedence": /^auto[_-]reply/i,
  "return-path": /^<>$/,
  "content-type": /^multipart\/report\b/i,
  from: /(?:^|[\s<])(?:mailer-daemon|postmaster)@/i,
  // Some archives keep none of the headers above. A list's tag may come first.
  subject: /^(?:\[(?![^\]]*PATCH)[^\]]*\] )?(?:auto(?:matic|mated)?[ -]?(?:reply|response)|auto(?=:)|out of (?:the )?office(?: auto ?reply| reply)?|undeliverable|undelivered mail|returned mail|delivery status notification|mail delivery failed|automatische antwort|abwesenheitsnotiz|réponse automatique|respuesta automática|resposta automática|risposta automatica|automatisch antwoord|automatiskt? svar|автоматический ответ|自动回复|自动答复|自動応答|自動返信) ?(?:[:：(]|returned|re:|$)/i
};
var isAutomatic = (headers) => Object.entries(SIGNS).some(([name, sign]) => sign.test(headerText(headers, name)));

// src/mail/incoming/flowed.ts
var WIDTH = 120;
var isProse = (line) => /^(?![>+\s]|-(?! \S)|@@ |diff )./.test(line);
var unstuff = (line) => line.replace(/^ (?!>)/, "");
function joinParagraph(lines, deleteSpace) {
  const pieces = lines.map(
    (line2, index) => deleteSpace && index < lines.length - 1 ? line2.slice(0, -1) : line2
  );
  const joined = pieces.join("");
  if (joined.length <= WIDTH) return [joined];
  const wrapped = [];
  let line = "";
  for (const piece of pieces) {
    line += piece;
    if (!line.endsWith(" ") && line.length < WIDTH * 4) continue;
    wrapped.push(line.trimEnd());
    line = "";
  }
  return line ? [...wrapped, line] : wrapped;
}
function unflow(text, deleteSpace) {
  const paragraphs = [];
  let open;
  let inDiff = false;
  for (const line of text.split("\n").map(unstuff)) {
    inDiff = line.startsWith("@@ ") || inDiff && /^(?:[ +\\\t-]|$)/.test(line);
    const prose = !inDiff && isProse(line);
    if (open && prose) open.push(line);
    else paragraphs.push(open = [line]);
    if (!prose || !line.endsWith(" ")) open = void 0;
  }
  return paragraphs.flatMap((lines) => joinParagraph(lines, deleteSpace)).join("\n");
}

// src/mail/incoming/mime.ts
import { buffer } from "node:stream/consumers";
import mailsplit from "../vendor/zone-eu-mailsplit.js";
var LIST_FOOTER = /^(?:-- ?|_{20,80})$/m;
var UnreadableMailError = class extends Error {
};
function* enclosing(node) {
  for (let outer = node.parentNode; outer; outer = outer.parentNode) yield outer;
}
function decode(node, body) {
  node.encoding &&= node.encoding.replaceAll('"', "");
  const footer = node.encoding === "base64" ? body.toString("latin1").search(LIST_FOOTER) : -1;
  return buffer(node.getDecoder().end(footer < 0 ? body : body.subarray(0, footer)));
}
async function decodeParts(raw) {
  const splitter = new mailsplit.Splitter({ ignoreEmbedded: true });
  const chunks = /* @__PURE__ */ new Map();
  for await (const chunk of splitter.end(raw)) {
    if (chunk.type !== "node") {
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
      content: await decode(node, Buffer.concat(body))
    }))
  );
}

// src/mail/incoming/pgp.ts
var SIGNED = /^-----BEGIN PGP SIGNED MESSAGE-----\s*$/;
var BEGIN = /^-----BEGIN PGP (SIGNATURE|MESSAGE)-----\s*$/;
var ARMOR_HEADER = /^(?:Hash|Charset|Version|Comment|MessageID|NotDashEscaped): /;
var ARMOR_DATA = /^[\w+/=]*\s*$/;
function endOfArmor(lines, start, kind) {
  let end = start + 1;
  while (end < lines.length && [ARMOR_HEADER, ARMOR_DATA].some((form) => form.test(lines[end] ?? "")))
    end++;
  return lines[end]?.trimEnd() === `-----END PGP ${kind}-----` ? end : -1;
}
function withoutPgpArmor(text) {
  if (!text.includes("-----BEGIN PGP ")) return { text, isEncrypted: false };
  const lines = text.split("\n");
  const kept = [];
  let [isSigned, isEncrypted] = [false, false];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const kind = BEGIN.exec(line)?.[1];
    const end = kind && (isSigned || kind === "MESSAGE") ? endOfArmor(lines, at, kind) : -1;
    if (SIGNED.test(line)) {
      isSigned = true;
      while (ARMOR_HEADER.test(lines[at + 1] ?? "")) at++;
      if (!lines[at + 1]?.trim()) at++;
    } else if (end >= 0) {
      isEncrypted ||= kind === "MESSAGE";
      [isSigned, at] = [false, end];
    } else {
      kept.push(isSigned ? line.replace(/^- /, "") : line);
    }
  }
  return { text: kept.join("\n"), isEncrypted };
}

// src/mail/incoming/smime.ts
var SIGNED_DATA = "2a864886f70d010702";
var CONSTRUCTED = 32;
var INDEFINITE = 128;
var MAX_DEPTH = 32;
var MAX_VALUES = 1e5;
function parseBer(data) {
  let count = 0;
  const read = (offset, depth) => {
    if (depth > MAX_DEPTH || ++count > MAX_VALUES) throw new RangeError();
    const [tag, first] = [data.readUInt8(offset), data.readUInt8(offset + 1)];
    const lengthBytes = Math.max(first - INDEFINITE, 0);
    const start = offset + 2 + lengthBytes;
    const end = start + (lengthBytes ? data.readUIntBE(offset + 2, lengthBytes) : first);
    if (!(tag & CONSTRUCTED)) return { children: [], bytes: data.subarray(start, end), end };
    const children = [];
    let at = start;
    while (first === INDEFINITE ? data.readUInt16BE(at) : at < end) {
      const child = read(at, depth + 1);
      children.push(child);
      at = child.end;
    }
    return { children, bytes: Buffer.alloc(0), end: first === INDEFINITE ? at + 2 : end };
  };
  return read(0, 0);
}
var piecesOf = ({ children, bytes }) => [
  bytes,
  ...children.flatMap(piecesOf)
];
function signedContent(data) {
  try {
    const [type, wrapper] = parseBer(data).children;
    if (type?.bytes.toString("hex") !== SIGNED_DATA) return void 0;
    const content = wrapper?.children[0]?.children[2]?.children[1];
    return content && Buffer.concat(piecesOf(content));
  } catch (error) {
    if (error instanceof RangeError) return void 0;
    throw error;
  }
}

// src/mail/incoming/parse.ts
var MAX_INNER_MAILS = 10;
var PGP_PROBLEM = "is encrypted with PGP, and cannot be opened";
var SMIME = /^application\/(?:x-)?pkcs7-mime$/;
var SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
var PLAIN = /^(?:text$|text\/(?:plain|markdown|enriched)\b|application\/pgp$|multipart\/)/;
var DIFF = /^(?:diff --git |@@ -\d+(?:,\d+)? \+\d)/m;
async function embeddedMails(raw) {
  const parts = await decodeParts(raw).catch(() => []);
  return parts.flatMap(
    ({ node, content }) => node.contentType === "message/rfc822" ? [content] : []
  );
}
var textOf = (node, content) => decodeText(
  content,
  node.contentType === "text/html" ? charsetOfHtml(content, node.charset || void 0) : node.charset || void 0
).replaceAll("\r\n", "\n").replaceAll("\0", "�");
var isInline = (node) => node.disposition !== "attachment";
var isPlain = (node) => !node.contentType || PLAIN.test(node.contentType);
function checkCount(contents, mark, limit, what) {
  let count = 0;
  for (const content of contents) {
    for (let at = content.indexOf(mark); at >= 0; at = content.indexOf(mark, at + 1)) {
      if (++count > limit) throw new UnreadableMailError(`has over ${limit} ${what}`);
    }
  }
}
async function readHtml(html, all) {
  if (all.reduce((sum, { length }) => sum + length, 0) > LIMITS.incomingHtmlBytes) {
    throw new UnreadableMailError(`has over ${LIMITS.incomingHtmlBytes / 2 ** 20} MiB of HTML`);
  }
  checkCount(all, "<", LIMITS.incomingHtmlTags, "HTML tags");
  checkCount(all, "\n", LIMITS.incomingMailLines, "lines of HTML");
  const text = (await import("./mail-incoming-html.lazy.js")).textOfHtml(html);
  if (text !== void 0) return text;
  throw new UnreadableMailError(`has HTML nested over ${LIMITS.incomingHtmlNesting} deep`);
}
function toAttachment(node, content) {
  const name = truncate(oneLine(node.filename || node.contentType || "unnamed"), 100);
  const text = content.includes(0) ? "" : textOf(node, content);
  const isPatch = /[./-](?:patch|diff)$/i.test(name) || DIFF.test(text);
  return { name, bytes: content.length, patch: isPatch && text ? text : void 0 };
}
var isNamedPatch = (node, content) => !!node.filename && !!toAttachment(node, content).patch;
var isSmime = (node) => SMIME.test(node.contentType || "") || node.filename === "smime.p7m";
async function readInnerMail(node, content, soFar) {
  const isForwarded = /^message\/(?:rfc822|global)$/.test(node.contentType || "");
  if (!(isForwarded || isSmime(node)) || ++soFar.innerMails > MAX_INNER_MAILS) return void 0;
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
async function readBody(raw, soFar) {
  const parts = await decodeParts(raw);
  const contents = parts.map(({ content }) => content);
  checkCount(contents, "\n", LIMITS.incomingMailAllLines, "lines");
  const alternativesAround = (node) => [...enclosing(node)].filter(({ multipart }) => multipart === "alternative");
  const plain = parts.filter(({ node }) => isInline(node) && isPlain(node));
  const withPlainText = new Set(
    plain.flatMap(
      ({ node, content }) => content.toString().trim() ? alternativesAround(node) : []
    )
  );
  const texts = [];
  const body = { attachments: [], forwarded: [] };
  const withoutArmor = (armored) => {
    const { text: text2, isEncrypted } = withoutPgpArmor(armored);
    if (isEncrypted) body.problem = PGP_PROBLEM;
    return text2;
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
      const text2 = withoutArmor(textOf(node, content));
      texts.push(node.flowed ? unflow(text2, node.delSp) : text2);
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
function readHeaderFields(raw) {
  const headers = readHeaders(raw);
  const unreadable = { name: truncate(headerText(headers, "from"), 100), address: "" };
  return {
    from: mailboxesOf(headers, "from")[0] ?? unreadable,
    replyTo: mailboxesOf(headers, "reply-to"),
    recipients: mailboxesOf(headers, "to", "cc"),
    subject: truncate(headerText(headers, "subject"), 500),
    date: truncate(headerText(headers, "date"), 100),
    isAutomatic: isAutomatic(headers)
  };
}
var unreadableMail = (raw, problem) => ({
  ...readHeaderFields(raw),
  text: "",
  attachments: [],
  forwarded: [],
  problem
});
async function parseMail(raw, size = raw.length) {
  if (size > LIMITS.incomingMailBytes) {
    return unreadableMail(raw, `is larger than ${LIMITS.incomingMailBytes / 2 ** 20} MiB`);
  }
  try {
    return { ...readHeaderFields(raw), ...await readBody(raw, { html: [], innerMails: 0 }) };
  } catch (error) {
    const reason = truncate(messageOf(error), 200);
    return unreadableMail(
      raw,
      error instanceof UnreadableMailError ? reason : `cannot be read (${reason})`
    );
  }
}

export {
  embeddedMails,
  unreadableMail,
  parseMail
};
