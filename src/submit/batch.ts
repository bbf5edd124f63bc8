// Turns what was gathered into what the outbox stores and sends.
import { mailUrl } from "../archive/links.ts";
import { descriptionHash } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import type { Mailbox } from "../mail/address.ts";
import type { Context } from "../run/context.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { oneLine } from "../util/text.ts";
import { isoTime } from "../util/time.ts";
import { recordMails } from "./history.ts";
import {
  coverText,
  type SeriesMail,
  type SeriesMailInput,
  validateMails,
  formatSeries,
} from "./format-series.ts";
import { type PreparedVersion, fetchInfoOf } from "./prepare.ts";
import * as messages from "./messages.ts";
import type { Batch, VersionBatch } from "../outbox/outbox.ts";
import { compressMail, type PendingVersion } from "../outbox/records.ts";
import { tagObject } from "./tag.ts";
import { fetchCommand, type FetchInfo } from "./text.ts";

function formatAndValidate(input: SeriesMailInput): [SeriesMail, ...SeriesMail[]] {
  const [first, ...rest] = input.contents.patches.length ? formatSeries(input) : [];
  if (!first) throw new UserError(messages.onlyMerges);
  const obstacles = validateMails(input, [first, ...rest]);
  if (obstacles.length) throw new UserError(messages.obstacles(obstacles));
  return [first, ...rest];
}

function buildSuccessComment(
  input: SeriesMailInput,
  source: FetchInfo,
  seriesMails: [SeriesMail, ...SeriesMail[]],
) {
  const [{ mail, cc }] = seriesMails;
  const tagged = source.publishedAs !== undefined;
  const keepTag = tagged ? [fetchCommand(source, true)] : [];
  return messages.submitted({
    ...input,
    messageId: mail.messageId,
    mails: seriesMails.length,
    list: input.destination.list,
    cc,
    fetch: [fetchCommand(source), ...keepTag].join("\n"),
    tagged,
  });
}

function versionOf(
  pull: Pull,
  prepared: PreparedVersion,
  seriesMails: [SeriesMail, ...SeriesMail[]],
): PendingVersion {
  const { input, series, extent, wording, tag } = prepared;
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
    descriptionHash: descriptionHash(wording.body),
  };
  return { sent, extent, wording, baseLabel: pull.base.label, headLabel: pull.head.label };
}

function annotation(input: SeriesMailInput, messageId: string): string {
  const { archive } = input.destination.list;
  const sentAs = `Submitted-As: ${archive ? mailUrl(archive, messageId) : `<${messageId}>`}`;
  return paragraphs(oneLine(input.title), coverText(input), sentAs);
}

export function versionBatch(
  context: Context,
  pull: Pull,
  prepared: PreparedVersion,
): VersionBatch {
  const { input, series, tag } = prepared;
  const seriesMails = formatAndValidate(input);
  const batch: VersionBatch = {
    name: `${input.resend ? "the resend of " : ""}v${input.version}`,
    mails: seriesMails.map(({ mail }) => mail),
    receipt: buildSuccessComment(input, input.source, seriesMails),
    record: (transaction) => recordMails(transaction, pull.url, input.version, seriesMails),
    version: versionOf(pull, prepared, seriesMails),
    series,
  };
  if (!tag || input.resend) return batch;

  const source = fetchInfoOf(context, pull, series.head);
  const [untagged = seriesMails[0]] = formatSeries({ ...input, source }, 1);
  const message = annotation(input, untagged.mail.messageId);
  const { sender } = context.config;
  return {
    ...batch,
    tag: {
      object: tagObject({ name: tag, commit: series.head }, sender, input.time, message),
      untaggedMail: compressMail(untagged.mail),
      untaggedReceipt: buildSuccessComment(input, source, seriesMails),
    },
  };
}

export function previewBatch(input: SeriesMailInput, previewFor: Mailbox): Batch {
  formatAndValidate(input);
  const mails = formatSeries({ ...input, previewFor }).map(({ mail }) => mail);
  const receipt = messages.previewed(previewFor.address, input.version, mails.length);
  return { name: "the preview", mails, receipt };
}
