// Writes the mail that a `/reply` sends.
import { allLists } from "../../config/routes.ts";
import { parseDescription } from "../../description/index.ts";
import type { Pull } from "../../github/pulls.ts";
import { isAddress, isNoreply, type Mailbox } from "../../mail/address.ts";
import { composeMail, type OutgoingMail, wireSize } from "../../mail/compose.ts";
import { dateHeader } from "../../mail/headers.ts";
import type { Context } from "../../run/context.ts";
import { identityOf } from "../../series/people.ts";
import { pullSlug } from "../../series/offer.ts";
import type { Transaction } from "../../state/transaction.ts";
import type { SentVersion } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { equalsIgnoringCase, oneLine } from "../../util/text.ts";
import { discussionKey, type ThreadMail, threadMailKey } from "../records.ts";
import { findQuoted } from "../inline-comments/index.ts";
import { collectTrailers, isGivenBy } from "../trailers/parse.ts";
import * as messages from "./messages.ts";
import { type Choice, chooseParent, type InThread, type ReplyRequest } from "./parent.ts";
import { readTyped, withoutFrame, writeBody } from "./text.ts";
import { sentVersions } from "../versions.ts";

export interface AnswerRequest {
  pull: Pull;
  login: string;
  commentId: number;
  /** The Markdown after the command. */
  text: string;
  /** Absent in the conversation. */
  place?: InThread;
  /** Gives the text of the last cover letter. */
  readCoverText: () => Promise<string>;
}

export interface Answer {
  mails: OutgoingMail[];
  receipt: string;
  /** Keeps the mail from being mirrored back, and leads answers to it to this pull request. */
  record: (transaction: Transaction) => Promise<void>;
}

/** A mail that is answered: a reviewer's, or one that went out from here. */
interface Parent extends Choice {
  record: ThreadMail;
  version: SentVersion;
  /** The patch or cover letter that it is, or that it is below. */
  below?: SentVersion["mails"][number];
}

/** More than this, and mail servers refuse the mail. */
const MAX_RECIPIENTS = 90;

async function describeParent(context: Context, question: ReplyRequest): Promise<Parent> {
  const choice = await chooseParent(context, question);
  const record = (await context.state.get(threadMailKey(choice.messageId))) ?? {};
  const sent = question.versions.flatMap((version) =>
    version.mails.map((mail) => ({ version, mail })),
  );
  const found =
    sent.find(({ mail }) => [choice.messageId, record.below].includes(mail.messageId)) ??
    sent.findLast(({ mail }) => mail.commit === record.originalCommit);
  return { ...choice, record, version: found?.version ?? question.last, below: found?.mail };
}

async function bodyOf(
  { typed, last }: ReplyRequest,
  parent: Parent,
  request: AnswerRequest,
  author?: Mailbox,
) {
  const { reply } = parent.record;
  const isSent = parent.below?.messageId === parent.messageId;
  const isLastCover = parent.messageId === last.mails[0]?.messageId;
  const text = parent.text ?? (isLastCover ? await request.readCoverText() : "");
  const sentAt = Date.parse(parent.version.sentAt);
  const date = reply?.date ?? (isSent && sentAt ? dateHeader(sentAt) : undefined);
  const writer = reply?.from ?? (isSent ? author : undefined);
  const name = (writer ? writer.name || writer.address : parent.older?.name) ?? "";

  const blocks = typed.blocks.map((block, index) =>
    parent.isPointedAt && !index ? { ...block, text: block.text.replace(/^.*/, "") } : block,
  );
  const quotes = blocks.flatMap((block) => (block.isQuote ? withoutFrame(block.text) : []));
  const isQuoted = quotes.some((quote) => findQuoted(quote, [{ thread: true, text }]));
  return writeBody(blocks, {
    attribution: oneLine(`${date ? `On ${date}` : "Earlier"}, ${name || "you"} wrote:`),
    text: isQuoted ? undefined : text,
  });
}

/** As a mail program's "reply to all" would, but never to the bot, which reads no mail. */
function recipientsOf({ config }: Context, pull: Pull, parent: Parent, ours: readonly Mailbox[]) {
  const { reply } = parent.record;
  const address = reply?.list ?? parent.version.list;
  const list = allLists(config).find((known) => equalsIgnoringCase(known.address, address)) ?? {
    address,
  };
  const usable = (mailboxes: readonly Mailbox[]) =>
    mailboxes
      .filter((one) => isAddress(one.address) && !isNoreply(one.address))
      .filter((one) => !equalsIgnoringCase(one.address, config.sender.address))
      .slice(0, MAX_RECIPIENTS);
  const toList = { name: "", address };
  // The older program noted a writer's address only in the description.
  const copied = parent.older ? parseDescription(pull.body).cc : [];
  const from = reply
    ? [reply.from]
    : copied.filter(({ name }) => name && name === parent.older?.name);
  const writers = usable(reply?.replyTo.length ? reply.replyTo.slice(0, 5) : from);
  const others = reply ? [reply.from, ...reply.recipients] : [...parent.version.cc, ...copied];
  return {
    list,
    to: writers.length ? writers : [toList],
    cc: usable([toList, ...ours, ...others]),
  };
}

function threadOf({ record, version, below, messageId }: Parent): string[] {
  const above = record.reply?.references ?? [version.mails[0]?.messageId, below?.messageId];
  return [...above.flatMap((id) => id ?? []), messageId];
}

export async function writeAnswer(context: Context, request: AnswerRequest): Promise<Answer> {
  const { pull, login, place } = request;
  const { sender } = context.config;
  const versions = await sentVersions(context, pull);
  const last = versions.at(-1);
  if (!last) throw new UserError(messages.notSubmitted());
  const question = { pull, place, versions, last, typed: readTyped(request.text) };
  const [parent, writer, other] = await Promise.all([
    describeParent(context, question),
    identityOf(pull, login),
    pull.author && pull.author.login !== login ? identityOf(pull, pull.author.login) : undefined,
  ]);
  const body = await bodyOf(
    question,
    parent,
    request,
    pull.author?.login === login ? writer : other,
  );
  if (!body) throw new UserError(messages.nothingToSay());
  if (!writer) throw new UserError(messages.noAddress());

  const { reply } = parent.record;
  // The older program's record of a cover letter may name the last commit.
  const originalCommit = parent.below ? parent.below.commit : parent.record.originalCommit;
  const subject = reply?.subject ?? parent.below?.subject ?? last.mails[0]?.subject ?? pull.title;
  const time = Date.now();
  const messageId = `reply.${pullSlug(context, pull)}.${request.commentId}.${time}.${sender.address}`;
  const { list, to, cc } = recipientsOf(context, pull, parent, other ? [writer, other] : [writer]);
  const mail = composeMail({
    sender,
    onBehalfOf: writer,
    to,
    cc,
    mustReach: list.address,
    subject: `Re: ${subject.replace(/^(?:(?:re|aw|sv): ?){1,20}/i, "")}`,
    time,
    messageId,
    references: threadOf(parent),
    body,
  });
  const limit = context.config.mail["max-bytes"];
  if (wireSize(mail) > limit) throw new UserError(messages.tooLarge(wireSize(mail), limit));

  const version = parent.record.version ?? parent.version.version;
  const below = parent.record.below ?? parent.below?.messageId;
  const { aside } = parent.record;
  const trailers = (aside ? [] : collectTrailers(body))
    .filter((trailer) => isGivenBy(trailer, writer))
    .map((trailer) => ({ trailer, messageId, below, commit: originalCommit, version }));
  const answered = {
    messageId: parent.messageId,
    subject,
    writer: reply?.from.name ?? parent.older?.name,
  };
  return {
    mails: [mail],
    receipt: messages.replied({ list, messageId, parent: answered, recipients: mail.recipients }),
    async record(transaction) {
      // A review's record names only the first of its threads.
      const threads = new Set(reply?.parts.flatMap(({ thread }) => thread ?? []));
      const only = threads.size > 1 ? undefined : parent.record.issueCommentId;
      const issueCommentId = place?.thread ?? only;
      const known = { originalCommit, issueCommentId, version, below, aside };
      transaction.set(threadMailKey(messageId), {
        messageID: messageId,
        pullRequestURL: pull.url,
        ...known,
      });
      if (!trailers.length) return;
      await transaction.change(discussionKey(pull.url), (discussion) => ({
        ...discussion,
        trailers: [...(discussion?.trailers ?? []), ...trailers],
      }));
    },
  };
}
