// Each of these gives the answer in Markdown, or undefined if another run is on the same command.
import { isDeepStrictEqual } from "node:util";
import { allLists } from "../config/routes.ts";
import type { Context } from "../run/context.ts";
import type { Transaction } from "../state/transaction.ts";
import { lastSent, type PullRecord, pullKey, type SentVersion } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { previewBatch, versionBatch } from "./batch.ts";
import { checkHasFork, checkHeadIsOlder, checkIsOpen, hasConflict } from "./guards.ts";
import { isObsolete, lastVersion, recordVersion, showVersion, withVersion } from "./history.ts";
import { heldUntil, idOf, isUnfinished, readOutbox } from "../outbox/lease.ts";
import { type PreparedVersion, prepareResend, prepareNextVersion, mailboxOf } from "./prepare.ts";
import * as messages from "./messages.ts";
import {
  enqueueAndSend,
  abandonSend,
  oncePerCommand,
  StaleStateError,
  resume,
  sendOnce,
  type VersionBatch,
} from "../outbox/outbox.ts";
import { type Outbox, spoolKey, type OutboxEntry } from "../outbox/records.ts";
import type { SubmitRequest } from "./request.ts";

interface SubmissionState {
  record: PullRecord | undefined;
  outbox: Outbox;
  /** The version, or the resend, that was begun and not finished. There is one at most. */
  unfinished: OutboxEntry | undefined;
}

async function readSubmissionState(
  state: Pick<Transaction, "get">,
  url: string,
): Promise<SubmissionState> {
  const [record, outbox] = await Promise.all([state.get(pullKey(url)), readOutbox(state, url)]);
  const unfinished = outbox.sendings.find((sending) => isUnfinished(sending) && sending.version);
  return { record, outbox, unfinished };
}

/** A version that is given up still counts as the last one, if the list has seen any of it. */
function seenByList({ record, unfinished }: SubmissionState) {
  const begun = unfinished && (unfinished.delivered || unfinished.owed);
  return begun && !isObsolete(unfinished, record) ? unfinished.version : undefined;
}

function prepareAfterUnfinished(
  context: Context,
  request: SubmitRequest,
  submission: SubmissionState,
) {
  const { record, unfinished } = submission;
  const seen = seenByList(submission);
  const before = seen ? withVersion(record, request.pull.url, seen) : record;
  return prepareNextVersion(context, request, before, unfinished?.version?.sent.version);
}

/**
 * The version, if none of its mails is through and the configuration no longer has the list or the
 * sender that they name. Its stored bytes would only be refused again, so it is written anew.
 */
async function findVersionWithStaleAddresses(
  { config, state }: Context,
  url: string,
  sending: OutboxEntry,
) {
  const { delivered, owed, version } = sending;
  if (delivered || owed || !version) return undefined;
  const [first] = (await state.get(spoolKey(url, idOf(sending))))?.mails ?? [];
  const hasList = allLists(config).some(({ address }) => address === version.sent.list);
  return hasList && first?.from === config.sender.address ? undefined : version.sent;
}

const reuseMessageIds = (
  old: SentVersion | undefined,
  prepared: PreparedVersion,
): PreparedVersion => ({
  ...prepared,
  input: { ...prepared.input, replaces: old?.mails },
});

/** Claims a batch that was planned from `standing`, in place of what is unfinished there. */
function beginFrom(
  context: Context,
  request: SubmitRequest,
  submission: SubmissionState,
  batch: VersionBatch,
) {
  const { url } = request.pull;
  const basis = ({ record, unfinished }: SubmissionState) => [
    record?.coverLetterMessageId,
    record?.sent?.length,
    unfinished,
  ];
  const record = async (transaction: Transaction) => {
    const now = await readSubmissionState(transaction, url);
    if (!isDeepStrictEqual(basis(now), basis(submission))) throw new StaleStateError();
    const seen = seenByList(now);
    if (seen) await recordVersion(transaction, url, seen);
    if (now.unfinished) await abandonSend(transaction, url, now.unfinished);
    await batch.record?.(transaction);
  };
  return enqueueAndSend(context, request, { ...batch, record });
}

function checkIsFree({ settings }: Context, sending: OutboxEntry | undefined): void {
  const until = sending && heldUntil(sending, settings.run);
  if (until) throw new UserError(messages.busy(sending.name, until));
}

const resumeSend = (context: Context, { pull, key }: SubmitRequest, sending: OutboxEntry) =>
  resume(context, pull, sending, { commands: [...sending.commands, key], retries: undefined });

async function submitFirst(context: Context, request: SubmitRequest): Promise<string> {
  const { pull } = request;
  checkIsOpen(pull);
  const submission = await readSubmissionState(context.state, pull.url);
  const { record, unfinished } = submission;
  checkIsFree(context, unfinished);
  let old: SentVersion | undefined;
  if (unfinished && !isObsolete(unfinished, record)) {
    const sameHead = unfinished.version?.sent.head === pull.head.commit;
    if (sameHead) old = await findVersionWithStaleAddresses(context, pull.url, unfinished);
    if (!old && (sameHead || unfinished.status === "open")) {
      return paragraphs(
        await resumeSend(context, request, unfinished),
        !sameHead && messages.olderHead,
      );
    }
  }
  if (record?.headCommit === pull.head.commit && !seenByList(submission)) {
    throw new UserError(messages.sameHead(lastVersion(record)));
  }
  checkHasFork(pull);
  await checkHeadIsOlder(pull, request.askedAt);
  const prepared = old
    ? reuseMessageIds(old, await prepareNextVersion(context, request, record, old.version - 1))
    : await prepareAfterUnfinished(context, request, submission);
  if (context.config.lint.conflict === "error" && (await hasConflict(pull, prepared.series))) {
    throw new UserError(messages.conflict(pull.base.branch));
  }
  const answer = await beginFrom(
    context,
    request,
    submission,
    versionBatch(context, pull, prepared),
  );
  return paragraphs(answer, unfinished && !old && messages.gaveUp(unfinished.name));
}

/** Sends the next version, or finishes an unfinished one. */
export async function submit(
  context: Context,
  request: SubmitRequest,
): Promise<string | undefined> {
  const answer = await oncePerCommand(context, request, () => submitFirst(context, request));
  if (answer) await showVersion(context, request.pull);
  return answer;
}

/** Sends the commits of the last version again, under new Message-IDs. */
export function resend(context: Context, request: SubmitRequest): Promise<string | undefined> {
  const { pull, askedAt } = request;
  return oncePerCommand(context, request, async () => {
    checkIsOpen(pull);
    const submission = await readSubmissionState(context.state, pull.url);
    const { record, outbox, unfinished } = submission;
    checkIsFree(context, unfinished);
    let old: SentVersion | undefined;
    if (unfinished && !isObsolete(unfinished, record)) {
      if (!unfinished.version?.sent.resend)
        throw new UserError(messages.finishFirst(unfinished.name));
      old = await findVersionWithStaleAddresses(context, pull.url, unfinished);
      if (!old) return resumeSend(context, request, unfinished);
    }
    if (!record?.headCommit) throw new UserError(messages.nothingToResend);
    if (Date.parse(lastSent(record)?.sentAt ?? "") > Date.parse(askedAt)) {
      throw new UserError(messages.sentSinceAsked(lastVersion(record)));
    }
    checkHasFork(pull);
    const prepared = reuseMessageIds(old, await prepareResend(context, pull, record, outbox));
    return beginFrom(context, request, submission, versionBatch(context, pull, prepared));
  });
}

/** Sends what the next version would be to the asker alone. */
export function preview(context: Context, request: SubmitRequest): Promise<string | undefined> {
  const { pull, commenter } = request;
  return sendOnce(context, request, async () => {
    checkIsOpen(pull);
    checkHasFork(pull);
    const reader = await mailboxOf(pull, commenter.login);
    const submission = await readSubmissionState(context.state, pull.url);
    const { input } = await prepareAfterUnfinished(context, request, submission);
    return previewBatch(input, reader);
  });
}
