import { createHash } from "node:crypto";
import { publicInboxLinks } from "../public-inbox/links.ts";
import type { ArchiveLinks } from "../types.ts";

const LIST_URL = /^(https?:\/\/[^?#]+?)\/list\/([^/?#]+(?:@|%40)[^/?#]+)(?:[/?#]|$)/i;
const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/** The name of a mail in HyperKitty's URLs: the SHA-1 of its Message-ID, in base32. */
export function messageIdHash(messageId: string): string {
  // HyperKitty stores only this much of a Message-ID.
  const digest = createHash("sha1").update(messageId.slice(0, 254)).digest();
  const bits = [...digest].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  return bits.replace(/.{5}/g, (group) => BASE32.charAt(parseInt(group, 2)));
}

/**
 * The URLs of a list's pages and of its API, without a slash at the end. If `url` names no list, it
 * is taken as HyperKitty's front page.
 */
export function hyperKittyUrls(url: string, address = ""): { pages: string; api: string } {
  const [, root = url.replace(/\/$/, ""), list = address.toLowerCase()] = LIST_URL.exec(url) ?? [];
  return { pages: `${root}/list/${list}`, api: `${root}/api/list/${list}` };
}

/** The hash of the mail that a URL shows. In a thread's URL, the part after "#" names the mail. */
export const hashInUrl = (url: string): string | undefined =>
  /#([A-Z2-7]{32})$/.exec(url)?.[1] ?? /\/(?:message|thread)\/([A-Z2-7]{32})\b/.exec(url)?.[1];

export const hyperKittyLinks: ArchiveLinks = {
  recognizes: (url) =>
    /^(?:$|[?#]|(?:message|thread|latest|\d{4})\b)/.test(url.replace(LIST_URL, "")),
  mailUrl: (archiveUrl, messageId, address) =>
    `${hyperKittyUrls(archiveUrl, address).pages}/message/${messageIdHash(messageId)}/`,
  // A link into a public-inbox that is named "list" has the same form as a list's front page.
  messageIdFromUrl: (url) => (hashInUrl(url) ? undefined : publicInboxLinks.messageIdFromUrl(url)),
  showsMail: (url, messageId) => hashInUrl(url) === messageIdHash(messageId),
};
