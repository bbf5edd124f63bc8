// src/archive/public-inbox/links.ts
var NEEDLESS_ESCAPES = /%(2[46BC]|3[ABD]|40)/g;
var publicInboxLinks = {
  // A public-inbox can be at any URL.
  recognizes: () => true,
  mailUrl(archiveUrl, messageId) {
    const encoded = encodeURIComponent(Buffer.from(messageId).toString());
    const path = encoded.replace(NEEDLESS_ESCAPES, decodeURIComponent);
    return `${archiveUrl.replace(/\/$/, "")}/${path}/`;
  },
  /** Takes the last path segment with an "@", which also works for many other archives. */
  messageIdFromUrl(url) {
    const [, path = ""] = /^https?:\/\/[^/\s]+(\/[^\s?#]*)/i.exec(url.trim()) ?? [];
    const segment = path.split("/").findLast((part) => /.(@|%40)./.test(part));
    try {
      const id = decodeURIComponent(segment ?? "").replace(/^<(.*)>$/, "$1");
      return /^[^\s<>\p{Cc}]+$/u.test(id) ? id : void 0;
    } catch {
      return void 0;
    }
  }
};

export {
  publicInboxLinks
};
