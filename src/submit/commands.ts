// Each of these gives the answer in Markdown, or undefined if another run is on the same command.
import { isDeepStrictEqual } from "node:util";
import { allLists } from "../config/routes.ts";
import type { Context } from "../run/context.ts";
import type { Draft } from "../state/draft.ts";
import { lastSent, type PullRecord, pullSlot, type SentVersion } from "../state/records.ts";
import { Refusal } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { previewBatch, versionBatch } from "./batch.ts";
import { checkHasFork, checkHeadIsOlder, checkIsOpen, hasConflict } from "./guards.ts";
import { isObsolete, lastVersion, recordVersion, showVersion, withVersion } from "./history.ts";
import { heldUntil, idOf, isUnfinished, readOutbox } from "./lease.ts";
import { type Gathered, gatherLast, gatherNext, mailboxOf } from "./manuscript.ts";
import * as say from "./messages.ts";
import {
  begin,
  giveUp,
  oncePerCommand,
  Overtaken,
  resume,
  sendOnce,
  type VersionBatch,
} from "./outbox.ts";
import { type Outbox, parcelSlot, type Sending } from "./records.ts";
import type { Request } from "./request.ts";

interface Standing {
  record: PullRecord | undefined;
  outbox: Outbox;
  /** The version, or the resend, that was begun and not finished. There is one at most. */
  unfinished: Sending | undefined;
}

async function readStanding(state: Pick<Draft, "get">, url: string): Promise<Standing> {
  const [record, outbox] = await Promise.all([state.get(pullSlot(url)), readOutbox(state, url)]);
  const unfinished = outbox.sendings.find((sending) => isUnfinished(sending) && sending.version);
  return { record, outbox, unfinished };
}

/** A version that is given up still counts as the last one, if the list has seen any of it. */
function seenByList({ record, unfinished }: Standing) {
  const begun = unfinished && (unfinished.delivered || unfinished.owed);
  return begun && !isObsolete(unfinished, record) ? unfinished.version : undefined;
}

function gatherAfter(context: Context, request: Request, standing: Standing) {
  const { record, unfinished } = standing;
  const seen = seenByList(standing);
  const before = seen ? withVersion(record, request.pull.url, seen) : record;
  return gatherNext(context, request, before, unfinished?.version?.sent.version);
}

/**
 * The version, if none of its mails is through and the configuration no longer has the list or the
 * sender that they name. Its stored bytes would only be refused again, so it is written anew.
 */
async function misaddressed({ config, state }: Context, url: string, sending: Sending) {
  const { delivered, owed, version } = sending;
  if (delivered || owed || !version) return undefined;
  const [first] = (await state.get(parcelSlot(url, idOf(sending))))?.mails ?? [];
  const hasList = allLists(config).some(({ address }) => address === version.sent.list);
  return hasList && first?.from === config.sender.address ? undefined : version.sent;
}

const inPlaceOf = (old: SentVersion | undefined, gathered: Gathered): Gathered => ({
  ...gathered,
  manuscript: { ...gathered.manuscript, replaces: old?.mails },
});

/** Claims a batch that was planned from `standing`, in place of what is unfinished there. */
function beginFrom(context: Context, request: Request, standing: Standing, batch: VersionBatch) {
  const { url } = request.pull;
  const basis = ({ record, unfinished }: Standing) => [
    record?.coverLetterMessageId,
    record?.sent?.length,
    unfinished,
  ];
  const record = async (draft: Draft) => {
    const now = await readStanding(draft, url);
    if (!isDeepStrictEqual(basis(now), basis(standing))) throw new Overtaken();
    const seen = seenByList(now);
    if (seen) await recordVersion(draft, url, seen);
    if (now.unfinished) await giveUp(draft, url, now.unfinished);
    await batch.record?.(draft);
  };
  return begin(context, request, { ...batch, record });
}

function checkIsFree({ settings }: Context, sending: Sending | undefined): void {
  const until = sending && heldUntil(sending, settings.run);
  if (until) throw new Refusal(say.busy(sending.name, until));
}

const takeUp = (context: Context, { pull, key }: Request, sending: Sending) =>
  resume(context, pull, sending, { commands: [...sending.commands, key], retries: undefined });

async function submitFirst(context: Context, request: Request): Promise<string> {
  const { pull } = request;
  checkIsOpen(pull);
  const standing = await readStanding(context.state, pull.url);
  const { record, unfinished } = standing;
  checkIsFree(context, unfinished);
  let old: SentVersion | undefined;
  if (unfinished && !isObsolete(unfinished, record)) {
    const sameHead = unfinished.version?.sent.head === pull.head.commit;
    if (sameHead) old = await misaddressed(context, pull.url, unfinished);
    if (!old && (sameHead || unfinished.status === "open")) {
      return paragraphs(await takeUp(context, request, unfinished), !sameHead && say.olderHead);
    }
  }
  if (record?.headCommit === pull.head.commit && !seenByList(standing)) {
    throw new Refusal(say.sameHead(lastVersion(record)));
  }
  checkHasFork(pull);
  await checkHeadIsOlder(pull, request.askedAt);
  const gathered = old
    ? inPlaceOf(old, await gatherNext(context, request, record, old.version - 1))
    : await gatherAfter(context, request, standing);
  if (context.config.lint.conflict === "error" && (await hasConflict(pull, gathered.series))) {
    throw new Refusal(say.conflict(pull.base.branch));
  }
  const answer = await beginFrom(context, request, standing, versionBatch(context, pull, gathered));
  return paragraphs(answer, unfinished && !old && say.gaveUp(unfinished.name));
}

/** Sends the next version, or finishes an unfinished one. */
export async function submit(context: Context, request: Request): Promise<string | undefined> {
  const answer = await oncePerCommand(context, request, () => submitFirst(context, request));
  if (answer) await showVersion(context, request.pull);
  return answer;
}

/** Sends the commits of the last version again, under new Message-IDs. */
export function resend(context: Context, request: Request): Promise<string | undefined> {
  const { pull, askedAt } = request;
  return oncePerCommand(context, request, async () => {
    checkIsOpen(pull);
    const standing = await readStanding(context.state, pull.url);
    const { record, outbox, unfinished } = standing;
    checkIsFree(context, unfinished);
    let old: SentVersion | undefined;
    if (unfinished && !isObsolete(unfinished, record)) {
      if (!unfinished.version?.sent.resend) throw new Refusal(say.finishFirst(unfinished.name));
      old = await misaddressed(context, pull.url, unfinished);
      if (!old) return takeUp(context, request, unfinished);
    }
    if (!record?.headCommit) throw new Refusal(say.nothingToResend);
    if (Date.parse(lastSent(record)?.sentAt ?? "") > Date.parse(askedAt)) {
      throw new Refusal(say.sentSinceAsked(lastVersion(record)));
    }
    checkHasFork(pull);
    const gathered = inPlaceOf(old, await gatherLast(context, pull, record, outbox));
    return beginFrom(context, request, standing, versionBatch(context, pull, gathered));
  });
}

/** Sends what the next version would be to the asker alone. */
export function preview(context: Context, request: Request): Promise<string | undefined> {
  const { pull, asker } = request;
  return sendOnce(context, request, async () => {
    checkIsOpen(pull);
    checkHasFork(pull);
    const reader = await mailboxOf(pull, asker.login);
    const standing = await readStanding(context.state, pull.url);
    const { manuscript } = await gatherAfter(context, request, standing);
    return previewBatch(manuscript, reader);
  });
}
