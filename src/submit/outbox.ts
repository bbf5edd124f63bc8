// Sends mails once only. First the claim stores their exact bytes and a lease, then comes the tag,
// then the mails. Whichever run goes on after a failure needs nothing but what the claim stored.
import { isDeepStrictEqual } from "node:util";
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import type { OutgoingMail } from "../mail/compose.ts";
import { SmtpFailure } from "../mail/smtp.ts";
import type { Context } from "../run/context.ts";
import { fetchSeries, type Series } from "../series/series.ts";
import type { Draft } from "../state/draft.ts";
import { Fault, LimitReached, Refusal } from "../util/errors.ts";
import { Courier } from "./deliver.ts";
import { recordVersion } from "./history.ts";
import {
  heldUntil,
  idOf,
  isUnfinished,
  Lease,
  LeaseLost,
  newLease,
  readOutbox,
  storeSending,
} from "./lease.ts";
import * as say from "./messages.ts";
import { pack, type Parcel, parcelSlot, type Sending, type Version } from "./records.ts";
import type { Command } from "./request.ts";
import { pushTag, taggedCommit } from "./tag.ts";

/** Mails that are ready to go. */
export interface Batch {
  /** Such as "the reply". */
  name: string;
  mails: OutgoingMail[];
  /** The answer for when all are sent, in Markdown. */
  receipt: string;
  /** Writes what has to be in the state before the first mail leaves. It may run more than once. */
  record?: (draft: Draft) => void | Promise<void>;
}

export interface VersionBatch extends Batch {
  version?: Version;
  tag?: Parcel["tag"];
  /** Saves fetching the commits again for the tag. */
  series?: Series;
}

/** Another run changed what this one had decided by. The command starts over. */
export class Overtaken extends Error {}

export async function giveUp(draft: Draft, url: string, sending: Sending): Promise<void> {
  draft.set(parcelSlot(url, idOf(sending)), undefined);
  const ended = { lease: undefined, version: undefined, receipt: "", unanswered: undefined };
  await storeSending(draft, url, { ...sending, ...ended, status: "given up" });
}

async function claim(
  context: Context,
  { pull, key, onClaim }: Command,
  batch: VersionBatch,
  parcel: Parcel,
) {
  const { name, receipt, version } = batch;
  return context.state.update(`claim ${name} for ${pull.url}`, async (draft) => {
    const { sendings } = await readOutbox(draft, pull.url);
    if (sendings.some(({ commands }) => commands.includes(key))) throw new Overtaken();
    await batch.record?.(draft);
    await onClaim?.(draft);
    // A preview or a reply that failed for good is given again, not taken up.
    for (const old of sendings.filter((one) => one.status === "stopped" && !one.version)) {
      await giveUp(draft, pull.url, old);
    }
    const lease = newLease(context.settings.run);
    const progress = { status: "open", total: parcel.mails.length, delivered: 0 } as const;
    const sending = { commands: [key], name, ...progress, lease, receipt, version };
    draft.set(parcelSlot(pull.url, key), parcel);
    await storeSending(draft, pull.url, sending);
    return sending;
  });
}

/**
 * Gives the mails to send. No mail leaves until the tag exists or the stored first mail has
 * stopped naming it, so a missing tag proves that the first mail can still be replaced.
 */
async function settleTag(job: Work, parcel: Parcel): Promise<Parcel> {
  const { context, pull, lease } = job;
  const { version, delivered, owed } = lease.sending;
  if (!parcel.tag || !version?.sent.tag || delivered || owed) return parcel;
  const tag = { name: version.sent.tag, commit: version.sent.head };
  let { series } = job;
  if (!series) {
    if ((await taggedCommit(context.mirror, tag.name)) === tag.commit) return parcel;
    series = await fetchSeries(context, pull, version.extent).catch((error: unknown) => {
      if (isMissingRef(error)) return undefined;
      throw error;
    });
  }
  if (series && (await pushTag(context, series.git, tag, parcel.tag.object))) return parcel;

  const untagged = { mails: parcel.mails.with(0, parcel.tag.untaggedMail) };
  const changes = {
    receipt: parcel.tag.untaggedReceipt,
    version: { ...version, sent: { ...version.sent, tag: undefined } },
  };
  await lease.renew(`go on without a tag`, changes, (draft) => {
    draft.set(parcelSlot(pull.url, idOf(lease.sending)), untagged);
  });
  return untagged;
}

interface Work {
  context: Context;
  pull: Pull;
  lease: Lease;
  courier: Courier;
  series?: Series;
}

async function finish({ context, pull, lease }: Work): Promise<void> {
  const { name, version } = lease.sending;
  const done = { status: "done", version: undefined, error: undefined } as const;
  await lease.release(`record ${name} as sent`, done, async (draft) => {
    draft.set(parcelSlot(pull.url, idOf(lease.sending)), undefined);
    if (version) await recordVersion(draft, pull.url, version);
  });
  if (!version) return;
  context.report.output("version", version.sent.version);
  context.report.output("tag", version.sent.tag ?? "");
}

/** The key of a comment that says that all mails are out, for when the state cannot. */
const allSentKey = (sending: Sending) => `${idOf(sending)}:all-sent`;

/** Stores how far the sending got, and gives the error to throw. */
async function breakOff({ context, pull, lease }: Work, cause: unknown): Promise<unknown> {
  const { report, comments } = context;
  const { sending } = lease;
  const permanent = cause instanceof SmtpFailure && cause.outlook === "permanent";
  const changes = { status: permanent ? "stopped" : "open", error: report.explain(cause) } as const;
  try {
    await lease.release(`put off ${sending.name}`, changes);
  } catch (second) {
    if (!(second instanceof LeaseLost)) {
      report.warn(report.explain(second));
      if (sending.delivered === sending.total) {
        await comments.post(pull, allSentKey(sending), say.sentButNotRecorded(sending));
      }
    }
  }
  const message = say.brokeOff({ ...sending, ...changes });
  if (cause instanceof LimitReached) return new LimitReached(message);
  return cause instanceof Fault && !(cause instanceof LeaseLost) ? new Fault(message) : cause;
}

async function carryOut(work: Work): Promise<string> {
  const { context, pull, lease, courier } = work;
  // A runner cancels with this signal, and waits some seconds: enough to store what has gone out.
  const cancellation = new AbortController();
  const cancel = () => cancellation.abort();
  process.once("SIGINT", cancel);
  try {
    const parcel = await context.state.get(parcelSlot(pull.url, idOf(lease.sending)));
    if (!parcel) throw new SmtpFailure(say.mailsMissing, "permanent");
    const { mails } = await settleTag(work, parcel);
    await courier.deliver(lease, mails, cancellation.signal);
    await finish(work);
    context.report.output("message-id", mails[0]?.messageId ?? "");
    return say.answer(lease.sending);
  } catch (error) {
    throw await breakOff(work, error);
  } finally {
    process.off("SIGINT", cancel);
  }
}

async function withCourier(context: Context, use: (courier: Courier) => Promise<string>) {
  const courier = new Courier(context);
  try {
    return await use(courier);
  } finally {
    await courier.close();
  }
}

/** Claims and sends new mails. Gives the answer. */
export function begin(context: Context, command: Command, batch: VersionBatch): Promise<string> {
  return withCourier(context, async (courier) => {
    const { pull } = command;
    const rehearsal = context.state.rehearse((draft) => batch.record?.(draft));
    await courier.checkLogin().finally(() => rehearsal);
    const parcel = { mails: batch.mails.map(pack), tag: batch.tag };
    const lease = new Lease(context, pull.url, await claim(context, command, batch, parcel));
    return carryOut({ context, pull, lease, courier, series: batch.series });
  });
}

/** Takes over a sending, provided that it is still as `seen`, and finishes it. Gives the answer. */
export async function resume(
  context: Context,
  pull: Pull,
  seen: Sending,
  changes: Partial<Sending>,
): Promise<string> {
  const allSent = seen.lease && (await context.comments.find(pull, allSentKey(seen)));
  const progress = allSent && { delivered: seen.total, owed: undefined };
  const taken = await context.state.update(
    `take up ${seen.name} for ${pull.url}`,
    async (draft) => {
      await expectUnchanged(draft, pull.url, seen);
      const lease = newLease(context.settings.run);
      const sending: Sending = { ...seen, ...changes, ...progress, status: "open", lease };
      await storeSending(draft, pull.url, sending);
      return sending;
    },
  );
  const lease = new Lease(context, pull.url, taken);
  return withCourier(context, (courier) => carryOut({ context, pull, lease, courier }));
}

export async function expectUnchanged(draft: Draft, url: string, seen: Sending): Promise<void> {
  const { sendings } = await readOutbox(draft, url);
  if (!sendings.some((sending) => isDeepStrictEqual(sending, seen))) throw new Overtaken();
}

/**
 * Runs `first` if this is the first that the outbox hears of the command. Otherwise it finishes
 * what the command began, or gives its answer again. Undefined if another run is at it.
 */
export async function oncePerCommand(
  context: Context,
  { pull, key }: Command,
  first: () => Promise<string>,
): Promise<string | undefined> {
  for (;;) {
    const { sendings } = await readOutbox(context.state, pull.url);
    const own = sendings.find(({ commands }) => commands.includes(key));
    try {
      if (!own) return await first();
      if (own.status === "done") return say.answer(own);
      if (!isUnfinished(own)) throw new Refusal(say.wasGivenUp(own.name));
      if (heldUntil(own, context.settings.run)) return undefined;
      if (!pull.open) throw new Refusal(say.closed);
      const unasked = context.priority === "background";
      if (own.status === "stopped" && unasked) throw new Fault(say.brokeOff(own));
      return await resume(context, pull, own, {});
    } catch (error) {
      if (!(error instanceof Overtaken)) throw error;
    }
  }
}

/** Sends what `prepare` gives, unless this command has done so. See `oncePerCommand`. */
export function sendOnce(
  context: Context,
  command: Command,
  prepare: () => Promise<Batch>,
): Promise<string | undefined> {
  return oncePerCommand(context, command, async () => begin(context, command, await prepare()));
}
