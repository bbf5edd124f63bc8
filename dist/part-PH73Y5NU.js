import {
  decodeText,
  headerText,
  readHeaders
} from "./part-3V42XDTP.js";
import {
  noLongerThere
} from "./part-ST6SOQ4C.js";
import {
  isAddress
} from "./part-R4JOO4C5.js";
import {
  equalsIgnoringCase,
  oneLine,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  messageOf
} from "./part-RF7WSTNF.js";

// src/mail/incoming/parse.ts
import { buffer } from "node:stream/consumers";
import mailsplit from "./vendor/zone-eu-mailsplit.js";
import { parseAddressHeader } from "./vendor/mailparser.js";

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

// src/mail/incoming/parse.ts
var MAILBOXES = 100;
var SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;
var LIST_FOOTER = /^(?:-- ?|_{20,80})$/m;
var PLAIN = /^(?:text$|text\/(?:plain|markdown|enriched)\b|application\/pgp$|multipart\/)/;
var DIFF = /^(?:diff --git |@@ -\d+(?:,\d+)? \+\d)/m;
var Unreadable = class extends Error {
};
function mailboxesOf(headers, ...names) {
  const list = names.flatMap((name) => headers.get(name) ?? []).join(", ");
  const options = { flatten: true, decodePunycode: false };
  return parseAddressHeader(list.slice(0, MAILBOXES * 160), options).value.map(({ name, address = "" }) => ({ name: truncate(oneLine(name), 100), address })).filter(({ address }) => isAddress(address)).slice(0, MAILBOXES);
}
function* enclosing(node) {
  for (let outer = node.parentNode; outer; outer = outer.parentNode) yield outer;
}
function decode(node, body) {
  node.encoding &&= node.encoding.replaceAll('"', "");
  const footer = node.encoding === "base64" ? body.toString("latin1").search(LIST_FOOTER) : -1;
  return buffer(node.getDecoder().end(footer < 0 ? body : body.subarray(0, footer)));
}
async function split(raw) {
  const splitter = new mailsplit.Splitter({ defaultInlineEmbedded: true });
  const chunks = /* @__PURE__ */ new Map();
  for await (const chunk of splitter.end(raw)) {
    if (chunk.type !== "node") {
      chunks.get(chunk.node)?.push(chunk.value);
    } else if (chunks.size > LIMITS.incomingMailParts) {
      throw new Unreadable(`has over ${LIMITS.incomingMailParts} parts`);
    } else if ([...enclosing(chunk)].length > LIMITS.incomingMailNesting) {
      throw new Unreadable(`has parts nested over ${LIMITS.incomingMailNesting} deep`);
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
var textOf = (node, content) => decodeText(content, node.charset || void 0).replaceAll("\r\n", "\n").replaceAll("\0", "�");
var isInline = (node) => node.disposition !== "attachment";
var isPlain = (node) => !node.contentType || PLAIN.test(node.contentType);
function checkCount(contents, mark, limit, what) {
  let count = 0;
  for (const content of contents) {
    for (let at = content.indexOf(mark); at >= 0; at = content.indexOf(mark, at + 1)) {
      if (++count > limit) throw new Unreadable(`has over ${limit} ${what}`);
    }
  }
}
async function readHtml(html, all) {
  if (all.reduce((sum, { length }) => sum + length, 0) > LIMITS.incomingHtmlBytes) {
    throw new Unreadable(`has over ${LIMITS.incomingHtmlBytes / 2 ** 20} MiB of HTML`);
  }
  checkCount(all, "<", LIMITS.incomingHtmlTags, "HTML tags");
  checkCount(all, "\n", LIMITS.incomingMailLines, "lines of HTML");
  const text = (await import("./part-4AQ3BBHO.js")).textOfHtml(html);
  if (text !== void 0) return text;
  throw new Unreadable(`has HTML nested over ${LIMITS.incomingHtmlNesting} deep`);
}
function toAttachment(node, content) {
  const name = truncate(oneLine(node.filename || node.contentType || "unnamed"), 100);
  const text = content.includes(0) ? "" : textOf(node, content);
  const isPatch = /[./-](?:patch|diff)$/i.test(name) || DIFF.test(text);
  return { name, bytes: content.length, patch: isPatch && text ? text : void 0 };
}
async function readBody(raw) {
  const parts = await split(raw);
  const contents = parts.map(({ content }) => content);
  checkCount(contents, "\n", LIMITS.incomingMailAllLines, "lines");
  const choices = (node) => [...enclosing(node)].filter(({ multipart }) => multipart === "alternative");
  const plain = parts.filter(({ node }) => isInline(node) && isPlain(node));
  const madeInPlain = new Set(
    plain.flatMap(({ node, content }) => content.toString().trim() ? choices(node) : [])
  );
  const texts = [];
  const html = [];
  const attachments = [];
  for (const { node, content } of parts) {
    if (isInline(node) && isPlain(node) && !(node.filename && toAttachment(node, content).patch)) {
      const text2 = textOf(node, content);
      texts.push(node.flowed ? unflow(text2, node.delSp) : text2);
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
function readEnvelope(raw) {
  const headers = readHeaders(raw);
  const unreadable = { name: truncate(headerText(headers, "from"), 100), address: "" };
  return {
    from: mailboxesOf(headers, "from")[0] ?? unreadable,
    replyTo: mailboxesOf(headers, "reply-to"),
    recipients: mailboxesOf(headers, "to", "cc"),
    subject: truncate(headerText(headers, "subject"), 500),
    date: truncate(headerText(headers, "date"), 100)
  };
}
var unreadableMail = (raw, problem) => ({
  ...readEnvelope(raw),
  text: "",
  attachments: [],
  problem
});
async function parseMail(raw, size = raw.length) {
  if (size > LIMITS.incomingMailBytes) {
    return unreadableMail(raw, `is larger than ${LIMITS.incomingMailBytes / 2 ** 20} MiB`);
  }
  try {
    return { ...readEnvelope(raw), ...await readBody(raw) };
  } catch (error) {
    const reason = truncate(messageOf(error), 200);
    return unreadableMail(raw, error instanceof Unreadable ? reason : `cannot be read (${reason})`);
  }
}

// src/replies/mirror/load.ts
async function loadMail(list, entry) {
  const stored = await list?.archive.load(entry.place);
  if (!stored) return unreadableMail(Buffer.alloc(0), noLongerThere());
  const mail = await parseMail(stored.bytes, stored.size);
  const isList = ({ address }) => equalsIgnoringCase(address, entry.list);
  if (!isList(mail.from)) return mail;
  const named = mail.recipients.filter(({ name }) => mail.from.name.startsWith(`${name} via `));
  const writer = [...mail.replyTo, ...named].find((other) => !isList(other));
  return writer ? { ...mail, from: writer } : mail;
}

export {
  loadMail
};
