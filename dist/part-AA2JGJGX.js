// src/archive/links.ts
function mailUrl(archive, messageId) {
  const encoded = encodeURIComponent(Buffer.from(messageId).toString());
  const path = encoded.replace(/%(2[46BC]|3[ABD]|40)/g, decodeURIComponent);
  return `${archive.replace(/\/$/, "")}/${path}/`;
}
function messageIdFromUrl(url) {
  const [, path = ""] = /^https?:\/\/[^/\s]+(\/[^\s?#]*)/i.exec(url.trim()) ?? [];
  const segment = path.split("/").findLast((part) => /.(@|%40)./.test(part));
  try {
    const id = decodeURIComponent(segment ?? "").replace(/^<(.*)>$/, "$1");
    return /^[^\s<>\p{Cc}]+$/u.test(id) ? id : void 0;
  } catch {
    return void 0;
  }
}

export {
  mailUrl,
  messageIdFromUrl
};
