import {
  SECOND
} from "./util-time.js";

// src/series/message-id.ts
var isSeriesId = (id) => /^(?:pull\.\d|[\da-f]{40}\.\d+\.git\.)/.test(id);
var isReplyId = (id) => id.startsWith("reply.");
function pullNumberIn(id) {
  const number = /^pull\.(\d{1,9})\./.exec(id)?.[1];
  return number === void 0 ? void 0 : Number(number);
}
function timeIn(id) {
  const [, seconds, milliseconds = "0"] = [...id.matchAll(/\.(\d{10})(\d{3})?(?=\.)/g)].at(isReplyId(id) ? -1 : 0) ?? [];
  return seconds === void 0 ? void 0 : Number(seconds) * SECOND + Number(milliseconds);
}
var ownIdOf = (mail) => mail?.originalId ?? mail?.messageId ?? "";

export {
  isSeriesId,
  isReplyId,
  pullNumberIn,
  timeIn,
  ownIdOf
};
