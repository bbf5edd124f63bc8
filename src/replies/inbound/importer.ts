// Posts replies on their pull requests, one after the other.
import { mailUrl } from "../../archive/links.ts";
import { allLists, matchesName } from "../../config/routes.ts";
import { addCc, parseCcList } from "../../description/index.ts";
import { hasStatus, type Repo } from "../../github/client.ts";
import { CommentsRefusedError } from "../../github/comment-refusals.ts";
import { Comments } from "../../github/comments.ts";
import { formatPullRef, type Pull } from "../../github/pulls.ts";
import { Reviews } from "../../github/reviews.ts";
import { isNoreply, type Mailbox } from "../../mail/address.ts";
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import { locatePull } from "../../run/context.ts";
import { processEach } from "../../run/job.ts";
import { replierCcLimit } from "../../series/recipient-limit.ts";
import { type MailRecord, pullKey } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { SeriesAuthors } from "../author.ts";
import * as messages from "../messages.ts";
import { discussionKey } from "../records.ts";
import { commentKey } from "./comment-keys.ts";
import type { LayoutBlock } from "./layout.ts";
import { loadMail } from "./load.ts";
import { findReplyTarget } from "./reply-target.ts";
import { PatchFetcher, type PatchRequest } from "./patches.ts";
import { givenInMail } from "../trailers/given.ts";
import { describeArrival } from "../trailers/messages.ts";
import { readTrailers } from "../trailers/parse.ts";
import { planCommentParts, withTrailerNote } from "./comment-parts.ts";
import { MailPoster } from "./post.ts";
import { recordSkippedMail, recordPostedMail } from "./record-mail.ts";
import { isLockedOut, type Session } from "./session.ts";
import { type PendingMail, PARENT_WAIT } from "./threading.ts";

/** The patches for this many replies are fetched together. */
const BATCH = 50;

/** The blocks that follow a mail's text: why text is missing, forwarded mails and attachments. */
function extrasOf(mail: IncomingMail): LayoutBlock[] {
  const { problem, attachments } = mail;
  const forwarded = mail.forwarded.map(({ writer, text }) => ({
    label: messages.forwarded(writer),
    text,
  }));
  const explain = mail.text || forwarded.length ? messages.partNotShown : messages.notShown;
  const patches = attachments.flatMap(({ name, patch }) =>
    patch ? { label: messages.attachedPatch(name), text: patch, language: "diff" } : [],
  );
  const others = attachments.filter(({ patch }) => !patch);
  const notes = [problem && explain(problem), others.length && messages.attached(others)];
  return [
    ...forwarded,
    ...notes.flatMap((label) => (label ? { label, text: "" } : [])),
    ...patches,
  ];
}

const matchesAddress = (patterns: readonly string[], address: string) =>
  matchesName(
    patterns.map((pattern) => pattern.toLowerCase()),
    address.toLowerCase(),
  );

class ReplyImporter {
  readonly #patches: PatchFetcher;
  readonly #comments: Comments;
  readonly #authors = new SeriesAuthors();
  readonly #reviews = new Map<Pull, Reviews>();
  /** The mails that this run has tried, or whose record is damaged. Some may not be posted. */
  readonly #attempted: Set<string>;
  /** The URLs of the pull requests that this run skips, because they refuse comments. */
  readonly #refusing = new Set<string>();
  /** The pull requests for which this run has reported that their Cc list is full. */
  readonly #fullCc = new Set<Pull>();
  /** The writers that are in a description's Cc list, each with the pull request's URL. */
  readonly #copied = new Set<string>();
  /** The fetch of a batch's patches and authors. The first mail is parsed while it runs. */
  #prefetching: Promise<unknown> | undefined;

  constructor(
    private readonly session: Session,
    private readonly replies: readonly PendingMail[],
  ) {
    this.#patches = new PatchFetcher(session.context);
    this.#comments = new Comments(session.context.bot, true);
    this.#attempted = new Set(session.damaged);
  }

  /** Posts the replies, and returns those that must be tried again. */
  async run(): Promise<PendingMail[]> {
    const { context, known } = this.session;
    const numbered = [...this.replies.entries()];
    await processEach(
      context,
      numbered,
      ([, { messageId }]) => `The mail <${messageId}>`,
      async ([index, reply]) => {
        this.#attempted.add(reply.messageId);
        if (index % BATCH === 0) await this.#prefetch(this.replies.slice(index, index + BATCH));
        await this.#importReply(reply);
      },
    );
    await this.#prefetching;
    await processEach(
      context,
      [this.#comments, ...this.#reviews.values()],
      () => "The search for duplicate comments",
      (batch) => batch.finishBatch(),
    );
    return this.replies.filter(({ messageId, isOwn }) => !isOwn && !known.has(messageId));
  }

  /** The records of a reply's ancestors that belong to its pull request, the parent last. */
  #ancestorRecords({ ancestors }: PendingMail): MailRecord[] {
    const mails = ancestors.flatMap((id) => this.session.known.get(id) ?? []);
    const url = mails.findLast(({ pullRequestURL }) => pullRequestURL)?.pullRequestURL;
    return mails.filter(({ pullRequestURL }) => url && pullRequestURL === url);
  }

  /** Fetches the records, pull requests and patches for several replies, to save requests. */
  async #prefetch(replies: readonly PendingMail[]): Promise<void> {
    const { context, pulls } = this.session;
    await this.#prefetching;
    const parents = replies
      .filter(({ parked }) => !parked)
      .flatMap((reply) => this.#ancestorRecords(reply).slice(-1));
    const urls = [...new Set(parents.flatMap(({ pullRequestURL }) => pullRequestURL ?? []))];
    const commitsIn = (repo: Repo) =>
      parents
        .filter(({ pullRequestURL = "" }) => locatePull(context, pullRequestURL)?.repo === repo)
        .flatMap(({ originalCommit }) => originalCommit ?? []);
    await Promise.allSettled([
      ...context.repositories.map((repo) => this.#patches.fetchParents(repo, commitsIn(repo))),
      context.state.prefetch(urls.flatMap((url) => [pullKey(url), discussionKey(url)])),
      ...urls.map((url) => pulls.get(url)),
    ]);
    const wanted: PatchRequest[] = [];
    for (const { pullRequestURL = "", originalCommit: commit } of parents) {
      const pull = await pulls.get(pullRequestURL).catch(() => undefined);
      if (commit && typeof pull === "object") wanted.push({ pull, commit });
    }
    const byAuthor = new Map(wanted.map(({ pull }) => [pull.author?.login, pull]));
    const findAuthors = async () => {
      for (const pull of byAuthor.values()) await this.#authors.find(pull);
    };
    this.#prefetching = Promise.allSettled([this.#patches.prefetch(wanted), findAuthors()]);
  }

  /** Whether a reply should wait, because its nearest ancestor could not be posted. */
  #waitsForAncestor({ ancestors, seenAt, isOwn }: PendingMail): boolean {
    const { known } = this.session;
    const nearest = ancestors.findLast((id) => known.has(id) || this.#attempted.has(id));
    const mayWait = !isOwn && Date.now() - Date.parse(seenAt) < PARENT_WAIT;
    return mayWait && nearest !== undefined && !known.has(nearest);
  }

  /** Posts one reply, skips it, or leaves it for a later run. */
  async #importReply(reply: PendingMail): Promise<void> {
    const { context, pulls } = this.session;
    const ancestors = this.#ancestorRecords(reply);
    const url = ancestors.at(-1)?.pullRequestURL;
    if (url && !reply.isOwn && this.#refusing.has(url)) {
      reply.parked = true;
      return;
    }
    if (!url || this.#waitsForAncestor(reply)) return;
    const pull = reply.isOwn ? "own" : await pulls.get(url);
    if (pull === "deleted") context.report.warn(messages.pullDeleted(reply.messageId, url));
    if (pull === "not served") {
      reply.parked = true;
      context.report.warn(messages.notServed(reply.messageId, url));
    } else if (typeof pull === "string") {
      recordSkippedMail(this.session, reply, ancestors);
    } else if (!(await this.#postUnlessLocked(reply, pull, ancestors))) {
      reply.parked = true;
      context.report.warn(messages.pullLocked(reply.messageId, formatPullRef(pull)));
    }
  }

  /**
   * Returns false if a lock prevents posting. Some tokens ignore locks, so each mail is tried once.
   */
  async #postUnlessLocked(reply: PendingMail, pull: Pull, ancestors: readonly MailRecord[]) {
    if (pull.locked && reply.parked) return false;
    try {
      await this.#post(reply, pull, ancestors);
      return true;
    } catch (error) {
      if (isLockedOut(error, pull)) return false;
      if (error instanceof CommentsRefusedError) {
        this.#refusing.add(pull.url);
        if (pull.locked) return false;
        reply.parked = true;
      }
      throw error;
    }
  }

  /** Loads a reply, splits it into comments, posts them and records the mail. */
  async #post(reply: PendingMail, pull: Pull, ancestors: readonly MailRecord[]): Promise<void> {
    const { context, lists } = this.session;
    const { state, bot, report } = context;
    const list = lists.get(reply.list);
    const [mail, record] = await Promise.all([
      loadMail(this.session, reply),
      state.get(pullKey(pull.url)),
      // If this record is damaged, fail here for one mail, and not later when all mails are stored.
      state.get(discussionKey(pull.url)),
    ]);
    const ignored = context.config.mail["ignore-senders"];
    if (matchesAddress(ignored, mail.from.address || mail.sentFrom)) {
      report.info(messages.senderIgnored(reply.messageId));
      recordSkippedMail(this.session, reply, ancestors);
      return;
    }
    if (mail.problem) report.warn(messages.unreadable(reply.messageId, mail.problem));
    const target = findReplyTarget(ancestors, mail, record);
    const { commit } = target;
    const found = readTrailers(target.aside ? "" : mail.text, mail.from);
    const note = pull.open ? describeArrival(found, mail.from, target) : "";
    await this.#prefetching;
    const patch = commit && mail.text ? await this.#patches.get({ pull, commit }) : undefined;
    const subject = patch?.message.split("\n", 1)[0];
    const parts = withTrailerNote(planCommentParts(mail.text, ancestors, patch), note);

    const byAuthor = await this.#authors.wrote(pull, mail.from);
    const reviews = this.#reviews.get(pull) ?? new Reviews(bot, pull, true);
    this.#reviews.set(pull, reviews);
    const listMail = { list: list ?? { address: reply.list }, messageId: mail.archiveId };
    const posted = await new MailPoster(pull, this.#comments, reviews, {
      key: commentKey("mail", reply.messageId),
      commit,
      headings: messages.replyHeadings(listMail, mail, target, subject),
      parts,
      extras: extrasOf(mail),
    }).post();
    if (!byAuthor && !mail.isAutomatic) await this.#addWriterToCc(pull, mail.from);
    const link = mailUrl(listMail.list, listMail.messageId) ?? posted.urls.at(-1);
    const given = givenInMail(
      found,
      { ...target, messageId: reply.messageId, subject, link },
      mail.date,
    );
    recordPostedMail(this.session, {
      reply,
      url: pull.url,
      mail,
      target,
      parts,
      posted,
      given,
      byAuthor,
    });
    report.count("mirrored");
  }

  /** Adds the writer of a reply to the description's `cc:` lines, so they get the next version. */
  async #addWriterToCc(pull: Pull, writer: Mailbox): Promise<void> {
    const { config, report } = this.session.context;
    const { address } = writer;
    const ours = [config.sender, ...allLists(config)];
    const isExcluded =
      !address ||
      isNoreply(address) ||
      ours.some((own) => equalsIgnoringCase(own.address, address)) ||
      matchesAddress(config.mail["never-cc"], address);
    if (isExcluded || !config.mail["cc-repliers"] || !pull.open) return;
    const limit = replierCcLimit(config);
    // Parsing a description is slow, so each writer is looked up once.
    const lookUp = `${pull.url} ${address.toLowerCase()}`;
    if (this.#copied.has(lookUp)) return;
    const cc = parseCcList(pull.body);
    if (cc.some((copied) => equalsIgnoringCase(copied.address, address))) {
      this.#copied.add(lookUp);
      return;
    }
    if (cc.length >= limit) {
      if (!this.#fullCc.has(pull)) report.info(messages.ccFull(formatPullRef(pull), limit));
      this.#fullCc.add(pull);
      return;
    }
    try {
      await addCc(pull, [writer]);
    } catch (error) {
      if (!(error instanceof UserError || hasStatus(error, 403, 404, 422))) throw error;
      report.warn(messages.notCopied(address, formatPullRef(pull), error.message));
    }
  }
}

/** Posts the replies, and returns those that are left for a later run. */
export const postReplies = (session: Session, replies: readonly PendingMail[]) =>
  new ReplyImporter(session, replies).run();
