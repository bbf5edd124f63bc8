import type { Pull } from "../github/pulls.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import type { Context } from "../run/context.ts";
import type { Draft } from "../state/draft.ts";
import type { Slot } from "../state/slot.ts";
import { pullSlot, rootSlot } from "../state/records.ts";
import { outboxSlot, parcelSlot, unfinishedSlot } from "./records.ts";
import type { Command, Request } from "./request.ts";

export type { Command, Request };
export interface Batch {
  name: string;
  mails: OutgoingMail[];
  receipt: string;
  record?: (draft: Draft) => void | Promise<void>;
}
const soon = (...args: unknown[]) => Promise.reject(new Error(`Not written yet: ${args.length}`));
export const SEND_OUTPUTS = { mails: 0, "message-id": "", version: "", tag: "" };
export const slotsFor = (url: string, key: string): Slot<unknown>[] => [
  rootSlot,
  pullSlot(url),
  outboxSlot(url),
  parcelSlot(url, key),
  unfinishedSlot,
];
export const submit = (c: Context, r: Request): Promise<string | undefined> => soon(c, r);
export const resend = submit;
export const preview = submit;
export const sendOnce = (
  c: Context,
  r: Command,
  prepare: () => Promise<Batch>,
): Promise<string | undefined> => soon(c, r, prepare);
export const finishSendings = (c: Context): Promise<void> => soon(c);
export const describeUnfinished = (c: Context, p: Pull): Promise<string | undefined> => soon(c, p);
export const checkHeadIsOlder = (p: Pull, askedAt: string): Promise<void> => soon(p, askedAt);
export { unfinishedSlot };
