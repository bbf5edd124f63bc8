export { setTimeout as sleep } from "node:timers/promises";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Formats a time as ISO 8601 in whole seconds, which is how GitHub and the state write it. */
export const isoTime = (time: number = Date.now()): string =>
  new Date(time).toISOString().replace(/\.\d+/, "");
