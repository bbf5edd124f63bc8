// src/util/time.ts
import { setTimeout } from "node:timers/promises";
var SECOND = 1e3;
var MINUTE = 60 * SECOND;
var HOUR = 60 * MINUTE;
var DAY = 24 * HOUR;
var isoTime = (time = Date.now()) => new Date(time).toISOString().replace(/\.\d+/, "");

export {
  SECOND,
  MINUTE,
  HOUR,
  DAY,
  isoTime,
  setTimeout
};
