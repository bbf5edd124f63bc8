import {
  restoreAddresses
} from "./archive-web-addresses.js";
import {
  unescapeFromLines
} from "./archive-web-mbox.js";
import "./util-limits.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/archive/hyperkitty/mail.ts
import { buffer } from "node:stream/consumers";
import mailsplit from "../vendor/zone-eu-mailsplit.js";
async function restorePart(node, body) {
  const encoded = unescapeFromLines(Buffer.concat(body).toString("latin1"));
  const decoded = await buffer(node.getDecoder().end(Buffer.from(encoded, "latin1")));
  const head = node.getHeaders().toString("latin1").replace(/^(Content-Transfer-Encoding:).*/im, "$1 8bit");
  return [Buffer.from(head + restoreAddresses(decoded.toString("latin1"), "(a)"), "latin1")];
}
async function restoreExportedMail(mail) {
  const [before, body, after] = [[], [], []];
  let text;
  try {
    for await (const chunk of new mailsplit.Splitter().end(mail)) {
      if (chunk.type !== "node") {
        const isText = chunk.type === "body" && chunk.node === text;
        (isText ? body : text ? after : before).push(chunk.value);
      } else if (!text && !chunk.multipart) text = chunk;
      else (text ? after : before).push(chunk.getHeaders());
    }
    return text ? Buffer.concat([...before, ...await restorePart(text, body), ...after]) : mail;
  } catch {
    return mail;
  }
}
export {
  restoreExportedMail
};
