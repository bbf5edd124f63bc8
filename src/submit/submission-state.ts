// Reads the state on which `/submit` and `/resend` base their decision, and starts a new send only
// if that state is still the same (optimistic concurrency).
import { isDeepStrictEqual } from "node:util";
import { allLists } from "../config/routes.ts";
import {
  abandonSend,
  entryId,
  hasReachedList,
  isUnfinished,
  readOutbox,
  StaleStateError,
} from "../outbox/entries.ts";
import { leasedByOtherUntil } from "../outbox/lease.ts";
import { type Outbox, type OutboxEntry, spoolKey } from "../outbox/records.ts";
import { recordVersion } from "../outbox/sent-version.ts";
import { enqueueAndSend, type NewVersionSend, type SendCommand } from "../outbox/start-send.ts";
import type { Context } from "../run/context.ts";
import { pullKey } from "../state/records.ts";
import type { Transaction } from "../state/transaction.ts";
import {
  partlySentVersion,
  resumableVersion,
  type SendDecisionInput,
  type UnfinishedVersion,
  type VersionHistory,
} from "./decide.ts";

export interface SubmissionState extends VersionHistory {
  outbox: Outbox;
}

const isUnfinishedVersion = (entry: OutboxEntry): entry is UnfinishedVersion =>
  isUnfinished(entry) && entry.version !== undefined;

export async function readSubmissionState(
  state: Pick<Transaction, "get">,
  url: string,
): Promise<SubmissionState> {
  const [record, outbox] = await Promise.all([state.get(pullKey(url)), readOutbox(state, url)]);
  return { record, outbox, unfinished: outbox.sendings.find(isUnfinishedVersion) };
}

/**
 * Reads all that `decideSubmit` and `decideResend` need from the state. The stored mails are read
 * only if the command could rewrite the unfinished version, which `mayRewrite` tells. Other
 * commands then neither wait for that large record nor fail if it is damaged.
 */
export async function readDecisionInput(
  context: Context,
  url: string,
  mayRewrite: (entry: UnfinishedVersion) => boolean,
): Promise<SubmissionState & SendDecisionInput> {
  const submission = await readSubmissionState(context.state, url);
  const { unfinished } = submission;
  const leasedUntil = unfinished && leasedByOtherUntil(unfinished, context.settings.run);
  const entry = resumableVersion(submission);
  let staleAddresses = false;
  if (entry && !leasedUntil && !hasReachedList(entry) && mayRewrite(entry)) {
    staleAddresses = await hasStaleAddresses(context, url, entry);
  }
  return { ...submission, leasedUntil, staleAddresses };
}

/** Returns true if the stored mails name a list or a sender that is no longer configured. */
async function hasStaleAddresses(
  { config, state }: Context,
  url: string,
  entry: UnfinishedVersion,
): Promise<boolean> {
  const [firstMail] = (await state.get(spoolKey(url, entryId(entry))))?.mails ?? [];
  const hasList = allLists(config).some(({ address }) => address === entry.version.sent.list);
  return !hasList || firstMail?.from !== config.sender.address;
}

/** Returns the parts of the state that change when another run starts or finishes a version. */
const versionFingerprint = ({ record, unfinished }: VersionHistory) => [
  record?.coverLetterMessageId,
  record?.sent?.length,
  unfinished,
];

/**
 * Sends a version that was prepared from `submission`, and gives up the unfinished version if there
 * is one. Throws a StaleStateError if another run has changed the versions since they were read.
 */
export function sendIfUnchanged(
  context: Context,
  command: SendCommand,
  submission: SubmissionState,
  send: NewVersionSend,
): Promise<string> {
  const { url } = command.pull;
  const record = async (transaction: Transaction) => {
    const current = await readSubmissionState(transaction, url);
    if (!isDeepStrictEqual(versionFingerprint(current), versionFingerprint(submission))) {
      throw new StaleStateError();
    }
    const partlySent = partlySentVersion(current);
    if (partlySent) await recordVersion(transaction, url, partlySent);
    if (current.unfinished) await abandonSend(transaction, url, current.unfinished);
    await send.record?.(transaction);
  };
  return enqueueAndSend(context, command, { ...send, record });
}
