import { pullSlot, rootSlot } from "../state/records.ts";
import type { Slot } from "../state/slot.ts";
import { outboxSlot, parcelSlot, unfinishedSlot } from "./records.ts";

export { describeUnfinished, finishSendings } from "./catch-up.ts";
export { preview, resend, submit } from "./commands.ts";
export { checkHeadIsOlder } from "./guards.ts";
export { type Batch, sendOnce } from "./outbox.ts";
export { unfinishedSlot } from "./records.ts";
export type { Command, Request } from "./request.ts";

/** The outputs that sending sets, with their values for a run that sends nothing. */
export const SEND_OUTPUTS = { mails: 0, "message-id": "", version: "", tag: "" };

/** What a command that sends mail is going to read, so that it can be fetched in one batch. */
export const slotsFor = (url: string, key: string): Slot<unknown>[] => [
  rootSlot,
  pullSlot(url),
  outboxSlot(url),
  parcelSlot(url, key),
  unfinishedSlot,
];
