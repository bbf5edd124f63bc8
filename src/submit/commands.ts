// The `/submit`, `/resend` and `/preview` commands. Each exported function returns the comment to
// post, in Markdown, or undefined if another run is already handling the same command.
import type { MailSender } from "../outbox/mail-sender.ts";
import { oncePerCommand, sendOnce } from "../outbox/once-per-command.ts";
import { updateVersionLabels, withVersion } from "../outbox/sent-version.ts";
import { type NewVersionSend, resumeForCommand, withMailSender } from "../outbox/start-send.ts";
import type { Context } from "../run/context.ts";
import { hasConflict } from "../series/conflict.ts";
import type { Series } from "../series/series.ts";
import { isRfc } from "../series/subject.ts";
import { lastVersion } from "../series/versions.ts";
import type { SentVersion } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { buildPreviewSend, buildVersionSend } from "./build-send.ts";
import {
  decideResend,
  decideSubmit,
  partlySentVersion,
  type SendDecisionInput,
  type UnfinishedVersion,
  type VersionHistory,
} from "./decide.ts";
import { checkHasFork, checkHeadIsOlder, checkIsOpen } from "./guards.ts";
import { checkIsNotHeld } from "./holds.ts";
import * as messages from "./messages.ts";
import { mailboxOf, type PreparedVersion, prepareNextVersion, prepareResend } from "./prepare.ts";
import type { SubmitRequest } from "./request.ts";
import { unlessSentElsewhere } from "./sent-elsewhere.ts";
import { readDecisionInput, readSubmissionState, sendIfUnchanged } from "./submission-state.ts";

/** Sends the next version of the series, or finishes an unfinished one. */
export async function submit(
  context: Context,
  request: SubmitRequest,
): Promise<string | undefined> {
  const answer = await oncePerCommand(context, request, () =>
    withMailSender(context, (sender) =>
      handleNewSubmit(context, withEarlyLogin(request, sender), sender),
    ),
  );
  if (answer) await updateVersionLabels(context, request.pull);
  return answer;
}

/** Sends the commits of the last version again, under new Message-IDs. */
export function resend(context: Context, request: SubmitRequest): Promise<string | undefined> {
  return oncePerCommand(context, request, () => handleNewResend(context, request));
}

/** Sends the mails of the next version to the commenter only. The version is not recorded. */
export function preview(context: Context, request: SubmitRequest): Promise<string | undefined> {
  const { pull, commenter } = request;
  return sendOnce(context, request, async () => {
    checkIsOpen(pull);
    checkHasFork(pull);
    const recipient = await mailboxOf(pull, commenter.login);
    const submission = await readSubmissionState(context.state, pull.url);
    const prepared = await prepareAfterUnfinished(context, request, submission);
    const send = guarded(request, buildPreviewSend(prepared, recipient));
    return withWarnings(request, prepared, send);
  });
}

/** Starts the login once the series has passed its check, so that it runs while mails are written. */
const withEarlyLogin = (request: SubmitRequest, sender: MailSender): SubmitRequest => ({
  ...request,
  async check(series: Series) {
    await request.check?.(series);
    sender.startLogin();
  },
});

/** Carries out what `decideSubmit` decides, for a command that has no outbox entry yet. */
async function handleNewSubmit(
  context: Context,
  request: SubmitRequest,
  sender: MailSender,
): Promise<string> {
  const { pull } = request;
  checkIsOpen(pull);
  const head = pull.head.commit;
  const hasCurrentHead = ({ version }: UnfinishedVersion) => version.sent.head === head;
  const state = await readDecisionInput(context, pull.url, hasCurrentHead);
  const decision = decideSubmit({
    ...forSubmitter(request, state),
    head,
    draft: pull.draft,
    askedAt: request.askedAt,
  });
  if (decision.action === "reject") throw new UserError(decision.message);
  if (decision.action === "resume") {
    const answer = await resumeForCommand(context, request, decision.entry);
    return paragraphs(answer, !hasCurrentHead(decision.entry) && messages.olderHead);
  }

  checkHasFork(pull);
  await checkHeadIsOlder(pull, request.askedAt);
  const prepared =
    decision.action === "rewrite"
      ? await prepareRewrite(context, request, state, decision.replaces)
      : await prepareAfterUnfinished(context, request, state);
  if (context.config.lint.conflict === "error" && (await hasConflict(pull, prepared.series))) {
    throw new UserError(messages.conflict(pull.base.branch));
  }
  const built = guarded(request, buildVersionSend(context, pull, prepared));
  const checked = unlessSentElsewhere(context, pull, prepared, built);
  // The records that the claim will read are fetched while the warnings are looked for.
  const prefetched = context.state.prefetchFor((transaction) => checked.record?.(transaction));
  const send = await withWarnings(request, prepared, checked).finally(() => prefetched);
  // The commits of an RFC may go out once more, but not if the title or a prefix still says RFC.
  const isRepeat = state.record?.headCommit === head && !partlySentVersion(state);
  if (isRepeat && isRfc(send.mails[0]?.subject ?? "")) {
    throw new UserError(messages.sameRfc(lastVersion(state.record)));
  }
  const answer = await sendIfUnchanged(context, request, state, {
    ...send,
    sender,
    isPrefetched: true,
  });
  const abandoned = decision.action === "next" ? state.unfinished : undefined;
  return paragraphs(answer, abandoned && messages.gaveUp(abandoned.name));
}

/** Carries out what `decideResend` decides, for a command that has no outbox entry yet. */
async function handleNewResend(context: Context, request: SubmitRequest): Promise<string> {
  const { pull, askedAt } = request;
  checkIsOpen(pull);
  const isResend = ({ version }: UnfinishedVersion) => version.sent.resend === true;
  const state = await readDecisionInput(context, pull.url, isResend);
  if (!state.unfinished) await checkIsNotHeld(context, state.record);
  const decision = decideResend({ ...forSubmitter(request, state), askedAt });
  if (decision.action === "reject") throw new UserError(decision.message);
  if (decision.action === "resume") return resumeForCommand(context, request, decision.entry);

  checkHasFork(pull);
  let prepared = await prepareResend(context, request, state.record, state.outbox);
  if (decision.action === "rewrite") prepared = reuseMessageIds(prepared, decision.replaces);
  const send = guarded(request, buildVersionSend(context, pull, prepared));
  return sendIfUnchanged(context, request, state, send);
}

/** Stored mails with another submitter's name are stale too, so they are written again if possible. */
function forSubmitter({ sentBy }: SubmitRequest, state: SendDecisionInput): SendDecisionInput {
  const isByOther = !!state.unfinished && state.unfinished.version.sent.sentBy !== sentBy?.id;
  return { ...state, staleAddresses: state.staleAddresses || isByOther };
}

const guarded = ({ guard }: SubmitRequest, send: NewVersionSend) => guard?.(send) ?? send;

/** Adds the warnings to the stored answer, so that they are shown whichever run finishes the send. */
async function withWarnings(
  { warn }: SubmitRequest,
  { series, input }: PreparedVersion,
  send: NewVersionSend,
): Promise<NewVersionSend> {
  const warnings = await warn?.(series, input.description.text);
  const { receipt, tag } = send;
  return {
    ...send,
    receipt: paragraphs(receipt, warnings),
    tag: tag && { ...tag, untaggedReceipt: paragraphs(tag.untaggedReceipt, warnings) },
  };
}

/**
 * Prepares the next version as if the unfinished version, if there is one, were given up. The number
 * of that version is not used again, because its tag may already exist.
 */
function prepareAfterUnfinished(context: Context, request: SubmitRequest, history: VersionHistory) {
  const { record, unfinished } = history;
  const partlySent = partlySentVersion(history);
  const recordAfter = partlySent ? withVersion(record, request.pull.url, partlySent) : record;
  const minVersion = (unfinished?.version.sent.version ?? 0) + 1;
  return prepareNextVersion(context, request, recordAfter, minVersion);
}

/** Prepares a version again, with the number and the Message-IDs of the one that it replaces. */
async function prepareRewrite(
  context: Context,
  request: SubmitRequest,
  { record }: VersionHistory,
  replaced: SentVersion,
): Promise<PreparedVersion> {
  const prepared = await prepareNextVersion(context, request, record, replaced.version);
  return reuseMessageIds(prepared, replaced);
}

const reuseMessageIds = (prepared: PreparedVersion, replaced: SentVersion): PreparedVersion => ({
  ...prepared,
  input: { ...prepared.input, replaces: replaced.mails },
});
