export { describeUnfinished, resumePendingSends } from "./catch-up.ts";
export { sendOnce } from "./outbox.ts";
export { type OutboxEntry, outboxKey, unfinishedKey } from "./records.ts";
export { SEND_OUTPUTS, stateKeysFor } from "../submit/index.ts";
