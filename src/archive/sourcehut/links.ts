import { publicInboxLinks } from "../public-inbox/links.ts";
import type { ArchiveLinks } from "../types.ts";

/** The URL of the list's page, without a slash at its end. `url` may be any page below it. */
export const sourcehutBase = (url: string): string =>
  url.replace(/(\/(?:~|%7E)[^/]+\/[^/?#]+).*/i, "$1").replace(/\/$/, "");

export function sourcehutMailUrl(archiveUrl: string, messageId: string): string {
  // The round trip through a Buffer replaces lone surrogates, which cannot be encoded.
  const path = encodeURIComponent(Buffer.from(`<${messageId}>`).toString());
  return `${sourcehutBase(archiveUrl)}/${path.replaceAll("%40", "@")}`;
}

export const sourcehutLinks: ArchiveLinks = {
  // On another host, "/~owner/list" may be a public-inbox in a home folder.
  recognizes: (url) =>
    /^https?:\/\/(?:lists\.sr\.ht\/(?:~|%7E)|[^?#]+\/~[^/]+\/[^/]+\/(?:%3C|<))/i.test(url),
  mailUrl: sourcehutMailUrl,
  /** A link to a reply names the thread's first mail in its path, and the reply after "#". */
  messageIdFromUrl: (url) => publicInboxLinks.messageIdFromUrl(url.replace(/#(?=%3C|<)/i, "/")),
};
