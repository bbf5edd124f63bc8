// Builds the mail that a `/reply` sends. parent.ts chooses the mail that it answers (the "parent"),
// and text.ts writes its body. The caller sends it through the outbox.
import { allLists, findList } from "../../config/routes.ts";
import { parseDescription } from "../../description/index.ts";
import type { Pull } from "../../github/pulls.ts";
import { isAddress, isNoreply, type Mailbox } from "../../mail/address.ts";
import { composeMail, type OutgoingMail, wireSize } from "../../mail/compose.ts";
import { dateHeader } from "../../mail/headers.ts";
import { plainSubject } from "../../mail/incoming/decorations.ts";
import type { Context } from "../../run/context.ts";
import { identityOf } from "../../series/people.ts";
import { pullSlug } from "../../series/fixed-series.ts";
import type { Transaction } from "../../state/transaction.ts";
import { type MailRecord, mailKey, type SentVersion } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { equalsIgnoringCase, oneLine } from "../../util/text.ts";
import { hasMailSource } from "../has-source.ts";
import { discussionKey } from "../records.ts";
import { findQuoted } from "../inline-comments/index.ts";
import { collectTrailers, isGivenBy } from "../trailers/parse.ts";
import * as messages from "./messages.ts";
import {
  type ParentChoice,
  chooseParent,
  type ReviewThreadComment,
  type ReplyRequest,
} from "./parent.ts";
import { parseReply, extractQuotedMail, writeBody } from "./text.ts";
import { sentVersions } from "../versions.ts";

/** A `/reply` comment. */
export interface ReplyCommandInput {
  pull: Pull;
  login: string;
  commentId: number;
  /** The Markdown text that follows the command. */
  text: string;
  /** The comment's place in a review thread. Absent if it is in the pull request's conversation. */
  place?: ReviewThreadComment;
  /** Returns the text of the last cover letter that was sent. */
  readCoverText: () => Promise<string>;
}

/** The mail to send, and the comment (`receipt`) to post once it has been sent. */
export interface PreparedReply {
  mails: OutgoingMail[];
  receipt: string;
  /**
   * Stores the mail's record. That prevents the mail from being imported as a comment, and links
   * answers to it with this pull request.
   */
  record: (transaction: Transaction) => Promise<void>;
}

/** The mail that is answered: a reviewer's mail, or one that the bot sent. */
interface ParentMail extends ParentChoice {
  record: MailRecord;
  version: SentVersion;
  /** The patch or cover letter that starts the parent's subthread. It may be the parent itself. */
  below?: SentVersion["mails"][number];
}

/** The most addresses in To or Cc. Mail servers refuse a mail with too many recipients. */
const MAX_RECIPIENTS = 90;

/** Chooses the parent, and looks up its record and the version and patch that it belongs to. */
async function resolveParent(context: Context, replyRequest: ReplyRequest): Promise<ParentMail> {
  const choice = await chooseParent(context, replyRequest);
  const record = (await context.state.get(mailKey(choice.messageId))) ?? {};
  const sent = replyRequest.versions.flatMap((version) =>
    version.mails.map((mail) => ({ version, mail })),
  );
  const found =
    sent.find(({ mail }) => [choice.messageId, record.below].includes(mail.messageId)) ??
    sent.findLast(({ mail }) => mail.commit === record.originalCommit);
  return { ...choice, record, version: found?.version ?? replyRequest.last, below: found?.mail };
}

/**
 * Writes the body of the reply. The parent's text is quoted unless the commenter has already quoted
 * from it. Returns undefined if the comment has no text of its own.
 */
async function bodyOf(
  { parsed, last }: ReplyRequest,
  parent: ParentMail,
  request: ReplyCommandInput,
  author?: Mailbox,
) {
  const { reply } = parent.record;
  const isSent = parent.below?.messageId === parent.messageId;
  const isLastCover = parent.messageId === last.mails[0]?.messageId;
  const text = parent.text ?? (isLastCover ? await request.readCoverText() : "");
  const sentAt = Date.parse(parent.version.sentAt);
  const date = reply?.date ?? (isSent && sentAt ? dateHeader(sentAt) : undefined);
  const writer = reply?.from ?? (isSent ? author : undefined);
  const name = (writer ? writer.name || writer.address : parent.legacyMail?.name) ?? "";

  const blocks = parsed.blocks.map((block, index) =>
    parent.isPointedAt && !index ? { ...block, text: block.text.replace(/^\s*\S+ */, "") } : block,
  );
  const quotes = blocks.flatMap((block) => (block.isQuote ? extractQuotedMail(block.text) : []));
  const isQuoted = quotes.some((quote) => findQuoted(quote, [{ thread: true, text }]));
  return writeBody(blocks, {
    attribution: oneLine(`${date ? `On ${date}` : "Earlier"}, ${name || "you"} wrote:`),
    text: isQuoted ? undefined : text,
  });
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
  const ofSeries = !reply || reply.lacksRecipients ? [...parent.version.cc, ...copied] : [];
  const others = [...(reply ? [reply.from, ...reply.recipients] : []), ...ofSeries];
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

/** Builds the mail for a `/reply`. Throws a `UserError` if it cannot be sent. */
export async function buildReplyMail(
  context: Context,
  request: ReplyCommandInput,
): Promise<PreparedReply> {
  const { pull, login, place } = request;
  const { sender } = context.config;
  const versions = await sentVersions(context, pull);
  const last = versions.at(-1);
  if (!last) throw new UserError(messages.notSubmitted());
  const replyRequest = { pull, place, versions, last, parsed: parseReply(request.text) };
  const [parent, writer, pullAuthor] = await Promise.all([
    resolveParent(context, replyRequest),
    identityOf(pull, login),
    pull.author && pull.author.login !== login ? identityOf(pull, pull.author.login) : undefined,
  ]);
  const body = await bodyOf(
    replyRequest,
    parent,
    request,
    pull.author?.login === login ? writer : pullAuthor,
  );
  if (!body) throw new UserError(messages.nothingToSay());
  if (!writer) throw new UserError(messages.noAddress());

  const { reply } = parent.record;
  // Prefer the sent mail's commit: a legacy record of a cover letter may name the last commit.
  const originalCommit = parent.below ? parent.below.commit : parent.record.originalCommit;
  const subject = reply?.subject ?? parent.below?.subject ?? last.mails[0]?.subject ?? pull.title;
  const time = Date.now();
  const messageId = `reply.${pullSlug(context, pull)}.${request.commentId}.${time}.${sender.address}`;
  const { list, to, cc } = recipientsOf(
    context,
    pull,
    parent,
    pullAuthor ? [writer, pullAuthor] : [writer],
  );
  const mail = composeMail({
    sender,
    onBehalfOf: writer,
    to,
    cc,
    mustReach: list.address,
    subject: plainSubject(`Re: ${subject}`),
    time,
    messageId,
    references: referencesOf(parent),
    transferEncoding: context.config.mail["transfer-encoding"],
    body,
  });
  const limit = context.config.mail["max-bytes"];
  if (wireSize(mail) > limit) throw new UserError(messages.tooLarge(wireSize(mail), limit));

  const version = parent.record.version ?? parent.version.version;
  const below = parent.record.below ?? parent.below?.messageId;
  const { aside } = parent.record;
  const trailers = (aside ? [] : collectTrailers(body))
    .filter((trailer) => isGivenBy(trailer, writer))
    .map((trailer) => ({
      trailer,
      sender: writer.address,
      messageId,
      below,
      commit: originalCommit,
      version,
    }));
  const answered = {
    messageId: parent.messageId,
    subject,
    writer: reply?.from.name ?? parent.legacyMail?.name,
  };
  return {
    mails: [mail],
    receipt: messages.replied({
      list,
      messageId,
      parent: answered,
      recipients: mail.recipients,
      hasSource: await hasMailSource(context, list.address),
    }),
    async record(transaction) {
      // The parent's record names only its first review thread. If it has several, we cannot tell
      // which one answers to this reply belong in, so none is stored.
      const threads = new Set(reply?.parts.flatMap(({ thread }) => thread ?? []));
      const onlyThread = threads.size > 1 ? undefined : parent.record.issueCommentId;
      const issueCommentId = place?.thread ?? onlyThread;
      const known = { originalCommit, issueCommentId, version, below, aside };
      transaction.set(mailKey(messageId), {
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
