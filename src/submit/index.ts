import { pullKey, rootKey } from "../state/records.ts";
import type { StateKey } from "../state/key.ts";
import { outboxKey, spoolKey, unfinishedKey } from "../outbox/records.ts";

export { describeUnfinished, resumePendingSends } from "../outbox/catch-up.ts";
export { preview, resend, submit } from "./commands.ts";
export { checkHeadIsOlder, hasConflict } from "./guards.ts";
export { type Batch, sendOnce } from "../outbox/outbox.ts";
export { unfinishedKey } from "../outbox/records.ts";
export type { SendCommand, SubmitRequest } from "./request.ts";

/** The outputs that sending sets, with their values for a run that sends nothing. */
export const SEND_OUTPUTS = { mails: 0, "message-id": "", version: "", tag: "" };

/** What a command that sends mail is going to read, so that it can be fetched in one batch. */
export const stateKeysFor = (url: string, key: string): StateKey<unknown>[] => [
  rootKey,
  pullKey(url),
  outboxKey(url),
  spoolKey(url, key),
  unfinishedKey,
];
