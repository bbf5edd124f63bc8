import {
  archiveKindOf,
  kindOfUrl
} from "./archive-kinds.js";

// src/archive/links.ts
function mailUrl(list, messageId) {
  if (!list.archive) return void 0;
  return archiveKindOf(list)?.links?.mailUrl(list.archive, messageId, list.address);
}
function messageIdFromUrl(url) {
  return kindOfUrl(url)?.links?.messageIdFromUrl(url);
}
var nearestUrl = (list, messageId) => mailUrl(list, messageId) ?? list.archive;
var hidesMessageId = (url) => /^https?:\/\/\S+\/(?:(?:message|thread)\/[A-Z2-7]{32}\b|[\w-]*\d{4}[\w-]*\/\d{6}\.html)/.test(
  url
);
async function resolveMailUrl(url, lists, known = []) {
  if (!hidesMessageId(url)) return messageIdFromUrl(url);
  const links = kindOfUrl(url)?.links;
  return known.find((id) => links?.showsMail?.(url, id)) ?? (await import("./archive-web-identify.lazy.js")).askForMessageId(lists, url);
}

export {
  mailUrl,
  messageIdFromUrl,
  nearestUrl,
  hidesMessageId,
  resolveMailUrl
};
