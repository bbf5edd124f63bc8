/** The page of a mail in a public-inbox. */
export function mailUrl(archive: string, messageId: string): string {
  const encoded = encodeURIComponent(Buffer.from(messageId).toString());
  // public-inbox leaves these as they are: $ & + , : ; = @
  const path = encoded.replace(/%(2[46BC]|3[ABD]|40)/g, decodeURIComponent);
  return `${archive.replace(/\/$/, "")}/${path}/`;
}

/** The Message-ID in a link to any page of a mail, in any archive that puts it into the path. */
export function messageIdFromUrl(url: string): string | undefined {
  const [, path = ""] = /^https?:\/\/[^/\s]+(\/[^\s?#]*)/i.exec(url.trim()) ?? [];
  const segment = path.split("/").findLast((part) => /.(@|%40)./.test(part));
  try {
    const id = decodeURIComponent(segment ?? "").replace(/^<(.*)>$/, "$1");
    return /^[^\s<>\p{Cc}]+$/u.test(id) ? id : undefined;
  } catch {
    return undefined;
  }
}
