import {
  SECOND
} from "./part-PMHVKY62.js";

// src/replies/mirror/ids.ts
import { createHash } from "node:crypto";
var isSeriesId = (id) => /^(?:pull\.\d|[\da-f]{40}\.\d+\.git\.)/.test(id);
function pullNumberIn(id) {
  const number = /^pull\.(\d{1,9})\./.exec(id)?.[1];
  return number === void 0 ? void 0 : Number(number);
}
function timeIn(id) {
  const [, seconds, milliseconds = "0"] = /\.(\d{10})(\d{3})?\./.exec(id) ?? [];
  return seconds === void 0 ? void 0 : Number(seconds) * SECOND + Number(milliseconds);
}
var keyOf = (kind, messageId) => `${kind}:${createHash("sha256").update(messageId).digest("hex").slice(0, 24)}`;
var showsMail = (body) => / mail:\S+ -->$/.test(body.trimEnd().slice(-100));

export {
  isSeriesId,
  pullNumberIn,
  timeIn,
  keyOf,
  showsMail
};
