import {
  publicInboxLinks
} from "./archive-public-inbox-links.js";

// src/archive/hyperkitty/links.ts
import { createHash } from "node:crypto";
var LIST_URL = /^(https?:\/\/[^?#]+?)\/list\/([^/?#]+(?:@|%40)[^/?#]+)(?:[/?#]|$)/i;
var BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
function messageIdHash(messageId) {
  const digest = createHash("sha1").update(messageId.slice(0, 254)).digest();
  const bits = [...digest].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  return bits.replace(/.{5}/g, (group) => BASE32.charAt(parseInt(group, 2)));
}
function hyperKittyUrls(url, address = "") {
  const [, root = url.replace(/\/$/, ""), list = address.toLowerCase()] = LIST_URL.exec(url) ?? [];
  return { pages: `${root}/list/${list}`, api: `${root}/api/list/${list}` };
}
var hashInUrl = (url) => /#([A-Z2-7]{32})$/.exec(url)?.[1] ?? /\/(?:message|thread)\/([A-Z2-7]{32})\b/.exec(url)?.[1];
var hyperKittyLinks = {
  recognizes: (url) => /^(?:$|[?#]|(?:message|thread|latest|\d{4})\b)/.test(url.replace(LIST_URL, "")),
  mailUrl: (archiveUrl, messageId, address) => `${hyperKittyUrls(archiveUrl, address).pages}/message/${messageIdHash(messageId)}/`,
  // A link into a public-inbox that is named "list" has the same form as a list's front page.
  messageIdFromUrl: (url) => hashInUrl(url) ? void 0 : publicInboxLinks.messageIdFromUrl(url),
  showsMail: (url, messageId) => hashInUrl(url) === messageIdHash(messageId)
};

export {
  messageIdHash,
  hyperKittyUrls,
  hashInUrl,
  hyperKittyLinks
};
