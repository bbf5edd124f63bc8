// The transactional outbox, through which /submit, /preview, /resend and /reply send mail.
//
// A send first stores its exact mails and a lease in the state, in one push: this is the "claim".
// Only then does it push the version's tag and deliver the mails. If the run fails, another run
// can finish the send from the stored data alone, so no mail is written a second time.
import type { StateKey } from "../state/key.ts";
import { pullKey, rootKey } from "../state/records.ts";
import { outboxKey, spoolKey, unfinishedKey } from "./records.ts";

export type { FindWithdrawal } from "./cancel.ts";
export { type CatchUpScope, describeUnfinished, resumePendingSends } from "./catch-up.ts";
export { findRepeatedSend } from "./entries.ts";
export { sendOnce } from "./once-per-command.ts";
export { type OutboxEntry, outboxKey, unfinishedKey } from "./records.ts";

/** The action outputs that a send sets, with their values for a run that sends nothing. */
export const SEND_OUTPUTS = { mails: 0, "message-id": "", version: "", tag: "" };

/** Lists the records that a mail-sending command reads, so that one request can fetch them all. */
export const stateKeysFor = (url: string, commandKey: string): StateKey<unknown>[] => [
  rootKey,
  pullKey(url),
  outboxKey(url),
  spoolKey(url, commandKey),
  unfinishedKey,
];
