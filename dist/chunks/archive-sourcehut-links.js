import {
  publicInboxLinks
} from "./archive-public-inbox-links.js";

// src/archive/sourcehut/links.ts
var sourcehutBase = (url) => url.replace(/(\/(?:~|%7E)[^/]+\/[^/?#]+).*/i, "$1").replace(/\/$/, "");
function sourcehutMailUrl(archiveUrl, messageId) {
  const path = encodeURIComponent(Buffer.from(`<${messageId}>`).toString());
  return `${sourcehutBase(archiveUrl)}/${path.replaceAll("%40", "@")}`;
}
var sourcehutLinks = {
  // On another host, "/~owner/list" may be a public-inbox in a home folder.
  recognizes: (url) => /^https?:\/\/(?:lists\.sr\.ht\/(?:~|%7E)|[^?#]+\/~[^/]+\/[^/]+\/(?:%3C|<))/i.test(url),
  mailUrl: sourcehutMailUrl,
  /** A link to a reply names the thread's first mail in its path, and the reply after "#". */
  messageIdFromUrl: (url) => publicInboxLinks.messageIdFromUrl(url.replace(/#(?=%3C|<)/i, "/"))
};

export {
  sourcehutBase,
  sourcehutMailUrl,
  sourcehutLinks
};
