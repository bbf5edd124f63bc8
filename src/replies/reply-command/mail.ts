// Composes one mail of a `/reply`, and the records that the state keeps about it.
import { mailUrl } from "../../archive/links.ts";
import { allLists, findList } from "../../config/routes.ts";
import { parseDescription, withReferences } from "../../description/index.ts";
import type { Pull } from "../../github/pulls.ts";
import { isAddress, isNoreply, type Mailbox } from "../../mail/address.ts";
import { composeMail, type OutgoingMail, wireSize } from "../../mail/compose.ts";
import { dateHeader } from "../../mail/headers.ts";
import { plainSubject } from "../../mail/incoming/decorations.ts";
import type { Context } from "../../run/context.ts";
import { pullSlug } from "../../series/fixed-series.ts";
import { mailKey, type SentVersion } from "../../state/records.ts";
import type { Transaction } from "../../state/transaction.ts";
import { UserError } from "../../util/errors.ts";
import { equalsIgnoringCase, oneLine } from "../../util/text.ts";
import { isAcknowledgement } from "../acknowledgement.ts";
import { discussionKey, withSentReply } from "../records.ts";
import { givenInMail, withGivenTrailers } from "../trailers/given.ts";
import { readTrailers } from "../trailers/parse.ts";
import { isGivenBy, isNak } from "../trailers/trailer.ts";
import { type BodySection, writeBody } from "./body.ts";
import type { KnownMail, KnownMails } from "./known-mails.ts";
import * as messages from "./messages.ts";

/** The mail that is answered: a reviewer's mail, or one that the bot sent. */
export interface ParentMail extends KnownMail {
  version: SentVersion;
  /** The patch or cover letter that starts the parent's subthread. It may be the parent itself. */
  below?: SentVersion["mails"][number];
  subject: string;
}

/** What one mail is made from. */
export interface ReplyMailInput {
  parent: KnownMail;
  sections: readonly BodySection[];
  /** The ID of the first comment that goes into the mail. */
  commentId: number;
  /** The review thread of each comment, or undefined for one in the conversation. */
  threads: readonly (number | undefined)[];
  writer: Mailbox;
  /** The author of the pull request. Absent if they have no known address. */
  author?: Mailbox;
  isByAuthor: boolean;
}

export interface ReplyMail {
  mail: OutgoingMail;
  confirmation: messages.ReplyConfirmation;
  /**
   * Stores the mail's record. That prevents the mail from being imported as a comment, and links
   * answers to it with this pull request.
   */
  record: (transaction: Transaction) => Promise<void>;
}

/** The most addresses in To or Cc. Mail servers refuse a mail with too many recipients. */
const MAX_RECIPIENTS = 90;

const subjectOfAnswer = ({ subject }: { subject: string }) => plainSubject(`Re: ${subject}`);

/** Adds the version and the patch that a mail belongs to, and its subject. */
export function describeParent({ pull, versions, last }: KnownMails, mail: KnownMail): ParentMail {
  const { messageId, record } = mail;
  const sent = versions.flatMap((version) => version.mails.map((below) => ({ version, below })));
  const { version = last, below } =
    sent.find(({ below }) => [messageId, record.below].includes(below.messageId)) ??
    sent.findLast(({ below }) => below.commit === record.originalCommit) ??
    {};
  const subject = record.reply?.subject ?? below?.subject ?? last.mails[0]?.subject ?? pull.title;
  return { ...mail, version, below, subject };
}

/** Returns the line "On <date>, <name> wrote:". */
function attributionOf(parent: ParentMail, author?: Mailbox): string {
  const { reply } = parent.record;
  const isSent = parent.below?.messageId === parent.messageId;
  const sentAt = Date.parse(parent.version.sentAt);
  const date = reply?.date ?? (isSent && sentAt ? dateHeader(sentAt) : undefined);
  const writer = reply?.from ?? (isSent ? author : undefined);
  const name = (writer ? writer.name || writer.address : parent.legacyMail?.name) ?? "";
  return oneLine(`${date ? `On ${date}` : "Earlier"}, ${name || "you"} wrote:`);
}

/**
 * Chooses recipients like "reply to all" in a mail program. The bot is left out, because it reads
 * no mail. `participants` are the commenter and the author of the pull request.
 */
function recipientsOf(
  { config }: Context,
  pull: Pull,
  parent: ParentMail,
  participants: readonly Mailbox[],
) {
  const { reply } = parent.record;
  const address = reply?.list ?? parent.version.list;
  const list = findList(allLists(config), address) ?? { address };
  const excluded = [config.sender.address, ...(list.aliases ?? [])];
  const usable = (mailboxes: readonly Mailbox[]) =>
    mailboxes
      .filter((one) => isAddress(one.address) && !isNoreply(one.address))
      .filter((one) => !excluded.some((other) => equalsIgnoringCase(one.address, other)))
      .slice(0, MAX_RECIPIENTS);
  const toList = { name: "", address };
  // Legacy GitGitGadget stored a reviewer's address only in the description's Cc lines.
  const copied = parent.legacyMail ? parseDescription(pull.body).cc : [];
  const from = reply
    ? [reply.from]
    : copied.filter(({ name }) => name && name === parent.legacyMail?.name);
  const writers = usable(reply?.replyTo.length ? reply.replyTo.slice(0, 5) : from);
  // If the parent's own recipients are not known, those of the series take their place.
  const seriesCc = !reply || reply.lacksRecipients ? [...parent.version.cc, ...copied] : [];
  const others = [...(reply ? [reply.from, ...reply.recipients] : []), ...seriesCc];
  return {
    list,
    to: writers.length ? writers : [toList],
    cc: usable([toList, ...participants, ...others]),
  };
}

/** Returns the Message-IDs for the reply's References header, oldest first. */
function referencesOf({ record, version, below, messageId }: ParentMail): string[] {
  const ancestors = record.reply?.references ?? [version.mails[0]?.messageId, below?.messageId];
  return [...ancestors.flatMap((id) => id ?? []), messageId];
}

/** Returns the review thread that answers to the reply belong in, if there is exactly one. */
function threadOf({ record }: ParentMail, threads: ReplyMailInput["threads"]): number | undefined {
  if (new Set(threads).size > 1) return undefined;
  // The parent's record names only its first review thread.
  const ofParent = new Set(record.reply?.parts.flatMap(({ thread }) => thread ?? []));
  return threads[0] ?? (ofParent.size > 1 ? undefined : record.issueCommentId);
}

/** Composes the mail. Throws a `UserError` if it is too large. */
export async function composeReply(mails: KnownMails, input: ReplyMailInput): Promise<ReplyMail> {
  const { context, pull } = mails;
  const { sender } = context.config;
  const { sections, writer, author, isByAuthor } = input;
  const parent = describeParent(mails, input.parent);
  const body = await withReferences(
    pull.repo,
    (expand) => writeBody(sections, attributionOf(parent, author), expand),
    sections.flatMap(({ text = "" }) => text.match(/^[> ]*[+-].*/gm) ?? []),
  );
  const time = Date.now();
  const messageId = `reply.${pullSlug(context, pull)}.${input.commentId}.${time}.${sender.address}`;
  const participants = author && !isByAuthor ? [writer, author] : [writer];
  const { list, to, cc } = recipientsOf(context, pull, parent, participants);
  const mail = composeMail({
    sender,
    onBehalfOf: writer,
    to,
    cc,
    mustReach: list.address,
    subject: subjectOfAnswer(parent),
    time,
    messageId,
    references: referencesOf(parent),
    transferEncoding: context.config.mail["transfer-encoding"],
    body,
  });
  const limit = context.config.mail["max-bytes"];
  if (wireSize(mail) > limit) throw new UserError(messages.tooLarge(wireSize(mail), limit));

  // Prefer the sent mail's commit: a legacy record of a cover letter may name the last commit.
  const commit = parent.below ? parent.below.commit : parent.record.originalCommit;
  const version = parent.record.version ?? parent.version.version;
  const below = parent.record.below ?? parent.below?.messageId;
  const { aside } = parent.record;
  const found = readTrailers(aside ? "" : body, writer);
  const trailers = found.trailers.filter((trailer) => isGivenBy(trailer, writer));
  const origin = {
    messageId,
    below,
    commit,
    version,
    sender: writer.address,
    link: mailUrl(list, messageId),
  };
  const given = givenInMail({ ...found, trailers }, origin);
  const answered = {
    messageId: parent.messageId,
    subject: parent.subject,
    writer: writerOf(parent),
  };
  return {
    mail,
    confirmation: {
      list,
      messageId,
      parent: answered,
      recipients: mail.recipients,
      hasTrailer: trailers.some((trailer) => !isNak(trailer)),
    },
    async record(transaction) {
      const issueCommentId = threadOf(parent, input.threads);
      const known = { originalCommit: commit, issueCommentId, version, below, aside };
      transaction.set(mailKey(messageId), {
        messageID: messageId,
        pullRequestURL: pull.url,
        ...known,
      });
      const sent = {
        messageId,
        from: writer.address,
        name: writer.name,
        version,
        subject: subjectOfAnswer(parent),
        byAuthor: isByAuthor,
        acknowledgement: isAcknowledgement(body, participants) || undefined,
      };
      await transaction.change(discussionKey(pull.url), (discussion) =>
        withGivenTrailers(withSentReply(discussion, sent), [given]),
      );
    },
  };
}

/** Returns the name of the person who wrote a mail from the list. */
export const writerOf = ({ record: { reply }, legacyMail }: KnownMail): string | undefined =>
  reply ? reply.from.name || reply.from.address : legacyMail?.name;
