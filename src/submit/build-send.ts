// Turns a prepared version into what the outbox stores and sends: the mails, the tag, the records
// and the success comment.
import { mailUrl } from "../archive/links.ts";
import { descriptionHash } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import type { Mailbox } from "../mail/address.ts";
import { compressMail, type PendingVersion } from "../outbox/records.ts";
import type { NewSend, NewVersionSend } from "../outbox/start-send.ts";
import { tagObject } from "../outbox/tag.ts";
import type { Context } from "../run/context.ts";
import { basedOnMailNote, severalLists } from "../series/messages.ts";
import { commitKey, mailKey } from "../state/records.ts";
import type { Transaction } from "../state/transaction.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { oneLine } from "../util/text.ts";
import { isoTime } from "../util/time.ts";
import {
  coverText,
  formatSeries,
  type SeriesMail,
  type SeriesMailInput,
  validateMails,
} from "./format-series.ts";
import { holdWarnings } from "./holds.ts";
import { fetchCommand, type FetchInfo } from "./mail-bodies.ts";
import * as messages from "./messages.ts";
import { firstChangedLine } from "./patches.ts";
import { fetchInfoOf, type PreparedVersion } from "./prepare.ts";
import { unreachableAuthors } from "./recipients.ts";

type NonEmptySeriesMails = [SeriesMail, ...SeriesMail[]];

/** Builds the send for `/submit` or `/resend`. Throws a UserError if the mails must not be sent. */
export function buildVersionSend(
  context: Context,
  pull: Pull,
  prepared: PreparedVersion,
): NewVersionSend {
  const { input, series, tag } = prepared;
  const seriesMails = formatAndValidate(input);
  const send: NewVersionSend = {
    name: `${input.resend ? "the resend of " : ""}v${input.version}`,
    mails: seriesMails.map(({ mail }) => mail),
    receipt: buildSuccessComment(prepared, input.source, seriesMails),
    record: (transaction) => recordMails(transaction, pull.url, input.version, seriesMails),
    version: buildPendingVersion(pull, prepared, seriesMails),
    series,
  };
  // A resend pushes no tag. It mentions the tag of the original version.
  if (!tag || input.resend) return send;

  // GitHub may reject the tag, so also store a first mail and a comment that do not mention it.
  const untaggedSource = fetchInfoOf(context, pull, series.head);
  const [untagged = seriesMails[0]] = formatSeries({ ...input, source: untaggedSource }, 1);
  const message = tagMessage(input, untagged.mail.messageId);
  const { sender } = context.config;
  return {
    ...send,
    tag: {
      object: tagObject({ name: tag, commit: series.head }, sender, input.time, message),
      untaggedMail: compressMail(untagged.mail),
      untaggedReceipt: buildSuccessComment(prepared, untaggedSource, seriesMails),
    },
  };
}

/** Builds the send for `/preview`: the same mails, but addressed only to `previewFor`. */
export function buildPreviewSend(prepared: PreparedVersion, previewFor: Mailbox): NewSend {
  const { input } = prepared;
  // Validate the real mails, so that a preview reports the same problems as `/submit` would.
  const warnings = holdWarnings(input.destination.list, formatAndValidate(input));
  const mails = formatSeries({ ...input, previewFor }).map(({ mail }) => mail);
  const receipt = paragraphs(
    messages.previewed(previewFor.address, input.version, mails.length),
    ...warnings,
  );
  return { name: "the preview", mails, receipt: withNotes(prepared, receipt) };
}

/** Formats the mails. Throws a UserError that lists the problems if they must not be sent. */
function formatAndValidate(input: SeriesMailInput): NonEmptySeriesMails {
  const [first, ...rest] = input.contents.patches.length ? formatSeries(input) : [];
  if (!first) throw new UserError(messages.onlyMerges);
  const problems = validateMails(input, [first, ...rest]);
  if (problems.length) throw new UserError(messages.invalidMails(problems));
  return [first, ...rest];
}

function buildSuccessComment(
  prepared: PreparedVersion,
  source: FetchInfo,
  seriesMails: NonEmptySeriesMails,
): string {
  const { input } = prepared;
  const [{ mail, cc }] = seriesMails;
  const tagged = source.publishedAs !== undefined;
  const fetchCommands = [fetchCommand(source)];
  if (tagged) fetchCommands.push(fetchCommand(source, { keepTag: true }));
  const comment = messages.submitted({
    resend: input.resend,
    version: input.version,
    messageId: mail.messageId,
    mails: seriesMails.length,
    list: input.destination.list,
    cc,
    fetch: fetchCommands.join("\n"),
    tagged,
  });
  return withNotes(prepared, comment);
}

/** Adds paragraphs to a success comment that say which commits, lists and people were left out. */
function withNotes({ input, series }: PreparedVersion, comment: string): string {
  const { contents, destination, maintainers } = input;
  const authors = unreachableAuthors(contents.patches.map(({ commit }) => commit));
  return paragraphs(
    comment,
    !input.resend && !!input.description.basedOnMails?.length && basedOnMailNote(series),
    severalLists(destination),
    authors.length > 0 && messages.authorsNotCopied(authors),
    maintainers?.notes,
  );
}

/** Builds the data from which the outbox records the version once its mails are delivered. */
function buildPendingVersion(
  pull: Pull,
  prepared: PreparedVersion,
  seriesMails: NonEmptySeriesMails,
): PendingVersion {
  const { input, series, range, snapshot, tag } = prepared;
  const sent = {
    version: input.version,
    base: series.base,
    head: series.head,
    tag,
    sentAt: isoTime(input.time),
    list: input.destination.list.address,
    cc: seriesMails[0].cc,
    mails: seriesMails.map(({ mail: { messageId, subject }, patch }) => ({
      messageId,
      subject,
      commit: patch?.commit.id,
    })),
    resend: input.resend || undefined,
    sentBy: prepared.sentBy?.id,
    descriptionHash: descriptionHash(snapshot.body),
    upstreamRoute: input.destination.upstreamRoute ?? {},
  };
  return {
    sent,
    extent: range,
    wording: snapshot,
    baseLabel: pull.base.label,
    headLabel: pull.head.label,
  };
}

/** Returns the message of a version's tag: the title, the cover letter and the first mail's link. */
function tagMessage(input: SeriesMailInput, messageId: string): string {
  const sentAs = `Submitted-As: ${mailUrl(input.destination.list, messageId) ?? `<${messageId}>`}`;
  return paragraphs(oneLine(input.title), coverText(input), sentAs);
}

/**
 * Stores the pull request and commit of each Message-ID, and the Message-IDs of each commit. This
 * happens before any mail is sent, because a reply can arrive before the last mail has been sent.
 */
async function recordMails(
  transaction: Transaction,
  url: string,
  version: number,
  seriesMails: readonly SeriesMail[],
): Promise<void> {
  const commitKeys = seriesMails.flatMap(({ patch }) => (patch ? commitKey(patch.commit.id) : []));
  const mailKeys = seriesMails.map(({ mail }) => mailKey(mail.messageId));
  await transaction.prefetch([...commitKeys, ...mailKeys]);
  for (const { mail, patch } of seriesMails) {
    transaction.set(mailKey(mail.messageId), {
      messageID: mail.messageId,
      pullRequestURL: url,
      originalCommit: patch?.commit.id,
      firstPatchLine: patch && firstChangedLine(patch.diff),
      version,
    });
    if (!patch) continue;
    await transaction.change(commitKey(patch.commit.id), (messageIds = []) => [
      ...new Set([...messageIds, mail.messageId]),
    ]);
  }
}
