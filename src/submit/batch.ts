// Turns what was gathered into what the outbox stores and sends.
import { mailUrl } from "../archive/links.ts";
import { descriptionHash } from "../description/index.ts";
import type { Pull } from "../github/pulls.ts";
import type { Mailbox } from "../mail/address.ts";
import type { Context } from "../run/context.ts";
import { Refusal } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { oneLine } from "../util/text.ts";
import { isoTime } from "../util/time.ts";
import { recordMails } from "./history.ts";
import { coverText, type Letter, type Manuscript, obstaclesTo, writeLetters } from "./letters.ts";
import { type Gathered, sourceOf } from "./manuscript.ts";
import * as say from "./messages.ts";
import type { Batch, VersionBatch } from "./outbox.ts";
import { pack, type Version } from "./records.ts";
import { tagObject } from "./tag.ts";
import { fetchCommand, type Source } from "./text.ts";

function sendable(manuscript: Manuscript): [Letter, ...Letter[]] {
  const [first, ...rest] = manuscript.contents.patches.length ? writeLetters(manuscript) : [];
  if (!first) throw new Refusal(say.onlyMerges);
  const obstacles = obstaclesTo(manuscript, [first, ...rest]);
  if (obstacles.length) throw new Refusal(say.obstacles(obstacles));
  return [first, ...rest];
}

function receiptFor(manuscript: Manuscript, source: Source, letters: [Letter, ...Letter[]]) {
  const [{ mail, cc }] = letters;
  const tagged = source.publishedAs !== undefined;
  const keepTag = tagged ? [fetchCommand(source, true)] : [];
  return say.submitted({
    ...manuscript,
    messageId: mail.messageId,
    mails: letters.length,
    list: manuscript.destination.list,
    cc,
    fetch: [fetchCommand(source), ...keepTag].join("\n"),
    tagged,
  });
}

function versionOf(pull: Pull, gathered: Gathered, letters: [Letter, ...Letter[]]): Version {
  const { manuscript, series, extent, wording, tag } = gathered;
  const sent = {
    version: manuscript.version,
    base: series.base,
    head: series.head,
    tag,
    sentAt: isoTime(manuscript.time),
    list: manuscript.destination.list.address,
    cc: letters[0].cc,
    mails: letters.map(({ mail: { messageId, subject }, patch }) => ({
      messageId,
      subject,
      commit: patch?.commit.id,
    })),
    resend: manuscript.resend || undefined,
    descriptionHash: descriptionHash(wording.body),
  };
  return { sent, extent, wording, baseLabel: pull.base.label, headLabel: pull.head.label };
}

function annotation(manuscript: Manuscript, messageId: string): string {
  const { archive } = manuscript.destination.list;
  const sentAs = `Submitted-As: ${archive ? mailUrl(archive, messageId) : `<${messageId}>`}`;
  return paragraphs(oneLine(manuscript.title), coverText(manuscript), sentAs);
}

export function versionBatch(context: Context, pull: Pull, gathered: Gathered): VersionBatch {
  const { manuscript, series, tag } = gathered;
  const letters = sendable(manuscript);
  const batch: VersionBatch = {
    name: `${manuscript.resend ? "the resend of " : ""}v${manuscript.version}`,
    mails: letters.map(({ mail }) => mail),
    receipt: receiptFor(manuscript, manuscript.source, letters),
    record: (draft) => recordMails(draft, pull.url, manuscript.version, letters),
    version: versionOf(pull, gathered, letters),
    series,
  };
  if (!tag || manuscript.resend) return batch;

  const source = sourceOf(context, pull, series.head);
  const [untagged = letters[0]] = writeLetters({ ...manuscript, source }, 1);
  const message = annotation(manuscript, untagged.mail.messageId);
  const { sender } = context.config;
  return {
    ...batch,
    tag: {
      object: tagObject({ name: tag, commit: series.head }, sender, manuscript.time, message),
      untaggedMail: pack(untagged.mail),
      untaggedReceipt: receiptFor(manuscript, source, letters),
    },
  };
}

export function previewBatch(manuscript: Manuscript, previewFor: Mailbox): Batch {
  sendable(manuscript);
  const mails = writeLetters({ ...manuscript, previewFor }).map(({ mail }) => mail);
  const receipt = say.previewed(previewFor.address, manuscript.version, mails.length);
  return { name: "the preview", mails, receipt };
}
