// src/replies/inbound/comment-keys.ts
import { createHash } from "node:crypto";
var commentKey = (kind, messageId) => `${kind}:${createHash("sha256").update(messageId).digest("hex").slice(0, 24)}`;
var showsMail = (body) => / mail:\S+ -->$/.test(body.trimEnd().slice(-100));

export {
  commentKey,
  showsMail
};
