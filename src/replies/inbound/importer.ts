// Shows replies on their pull requests, one after the other.
import { allLists, matchesName } from "../../config/routes.ts";
import { addCc } from "../../description/index.ts";
import { hasStatus } from "../../github/client.ts";
import { nameOf, type Pull } from "../../github/pulls.ts";
import { Reviews } from "../../github/reviews.ts";
import { isNoreply, type Mailbox } from "../../mail/address.ts";
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import { processEach } from "../../run/job.ts";
import { pullKey } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import * as messages from "../messages.ts";
import { discussionKey, type ThreadMail } from "../records.ts";
import { keyOf } from "./ids.ts";
import type { LayoutBlock } from "./layout.ts";
import { loadMail } from "./load.ts";
import { findReplyTarget } from "./reply-target.ts";
import { Patches, type Wanted } from "./patches.ts";
import { planCommentParts } from "./comment-parts.ts";
import { Poster } from "./post.ts";
import { recordSkippedMail, recordPostedMail } from "./record-mail.ts";
import { isLockedOut, type Session } from "./session.ts";
import { type PendingMail, PARENT_WAIT } from "./threading.ts";

/** For how many replies the patches are fetched at once. */
const BATCH = 50;

function extrasOf({ problem, attachments }: IncomingMail): LayoutBlock[] {
  const patches = attachments.flatMap(({ name, patch }) =>
    patch ? { label: messages.attachedPatch(name), text: patch, language: "diff" } : [],
  );
  const others = attachments.filter(({ patch }) => !patch);
  const notes = [problem && messages.notShown(problem), others.length && messages.attached(others)];
  return [...notes.flatMap((label) => (label ? { label, text: "" } : [])), ...patches];
}

class ReplyImporter {
  readonly #patches: Patches;
  readonly #reviews = new Map<Pull, Reviews>();
  /** The replies that are not shown yet. Answers to them wait for a while. */
  readonly #unfinished: Set<string>;

  constructor(
    private readonly session: Session,
    private readonly replies: readonly PendingMail[],
  ) {
    this.#patches = new Patches(session.context);
    this.#unfinished = new Set(session.damaged);
  }

  async run(): Promise<PendingMail[]> {
    const { context, known } = this.session;
    const numbered = [...this.replies.entries()];
    await processEach(
      context,
      numbered,
      ([, { messageId }]) => `The mail <${messageId}>`,
      async ([index, reply]) => {
        this.#unfinished.add(reply.messageId);
        if (index % BATCH === 0) await this.#prefetch(this.replies.slice(index, index + BATCH));
        await this.#relay(reply);
      },
    );
    return this.replies.filter(({ messageId, isOwn }) => !isOwn && !known.has(messageId));
  }

  #above({ ancestors }: PendingMail): ThreadMail[] {
    const mails = ancestors.flatMap((id) => this.session.known.get(id) ?? []);
    const url = mails.findLast(({ pullRequestURL }) => pullRequestURL)?.pullRequestURL;
    return mails.filter(({ pullRequestURL }) => url && pullRequestURL === url);
  }

  async #prefetch(replies: readonly PendingMail[]): Promise<void> {
    const { context, pulls } = this.session;
    const parents = replies.flatMap((reply) => (!reply.parked && this.#above(reply).at(-1)) || []);
    const urls = [...new Set(parents.flatMap(({ pullRequestURL }) => pullRequestURL ?? []))];
    await Promise.allSettled([
      context.state.prefetch(urls.flatMap((url) => [pullKey(url), discussionKey(url)])),
      ...urls.map((url) => pulls.get(url)),
    ]);
    const wanted: Wanted[] = [];
    for (const { pullRequestURL = "", originalCommit: commit } of parents) {
      const pull = await pulls.get(pullRequestURL).catch(() => undefined);
      if (commit && typeof pull === "object") wanted.push({ pull, commit });
    }
    await this.#patches.prefetch(wanted);
  }

  async #relay(reply: PendingMail): Promise<void> {
    const { context, known, pulls } = this.session;
    const parent = reply.ancestors.findLast((id) => known.has(id) || this.#unfinished.has(id));
    const mayWait = Date.now() - Date.parse(reply.seenAt) < PARENT_WAIT;
    const above = this.#above(reply);
    const url = above.at(-1)?.pullRequestURL;
    if (!url || (parent && !known.has(parent) && mayWait && !reply.isOwn)) return;
    const pull = reply.isOwn ? "own" : await pulls.get(url);
    if (pull === "deleted") context.report.warn(messages.pullDeleted(reply.messageId, url));
    if (pull === "not served") {
      reply.parked = true;
      context.report.warn(messages.notServed(reply.messageId, url));
    } else if (typeof pull === "string") {
      recordSkippedMail(this.session, reply, above);
    } else if (!(await this.#showUnlessLocked(reply, pull, above))) {
      reply.parked = true;
      context.report.warn(messages.pullLocked(reply.messageId, nameOf(pull)));
    }
  }

  /** Some tokens may comment in spite of a lock, so each mail gets one try. */
  async #showUnlessLocked(reply: PendingMail, pull: Pull, above: readonly ThreadMail[]) {
    if (pull.locked && reply.parked) return false;
    try {
      await this.#show(reply, pull, above);
      return true;
    } catch (error) {
      if (isLockedOut(error, pull)) return false;
      throw error;
    }
  }

  async #show(reply: PendingMail, pull: Pull, above: readonly ThreadMail[]): Promise<void> {
    const { context, lists } = this.session;
    const { state, comments, bot, report } = context;
    const list = lists.get(reply.list);
    const [mail, record] = await Promise.all([
      loadMail(list, reply),
      state.get(pullKey(pull.url)),
      // A damaged record has to stop this mail now, and not all of them at the end.
      state.get(discussionKey(pull.url)),
    ]);
    if (mail.problem) report.warn(messages.unreadable(reply.messageId, mail.problem));
    const origin = findReplyTarget(above, mail, record);
    const { commit } = origin;
    const patch = commit && mail.text ? await this.#patches.get({ pull, commit }) : undefined;
    const pieces = planCommentParts(mail.text, above, patch);

    const reviews = this.#reviews.get(pull) ?? new Reviews(bot, pull);
    this.#reviews.set(pull, reviews);
    const source = { list: list?.config ?? { address: reply.list }, messageId: reply.messageId };
    const shown = await new Poster(pull, comments, reviews, {
      key: keyOf("mail", reply.messageId),
      commit,
      heads: messages.heads(source, mail, origin, patch?.message.split("\n", 1)[0]),
      pieces,
      extras: extrasOf(mail),
    }).post();
    await this.#addWriter(pull, mail.from);
    recordPostedMail(this.session, { reply, url: pull.url, mail, origin, pieces, shown });
    report.count("mirrored");
  }

  async #addWriter(pull: Pull, writer: Mailbox): Promise<void> {
    const { config, report } = this.session.context;
    const { address } = writer;
    const ours = [config.sender, ...allLists(config)];
    const patterns = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
    const isBarred =
      !address ||
      isNoreply(address) ||
      ours.some((own) => equalsIgnoringCase(own.address, address)) ||
      matchesName(patterns, address.toLowerCase());
    if (isBarred || !config.mail["cc-repliers"] || !pull.open) return;
    try {
      await addCc(pull, [writer]);
    } catch (error) {
      if (!(error instanceof UserError || hasStatus(error, 403, 404, 422))) throw error;
      report.warn(messages.notCopied(address, nameOf(pull), error.message));
    }
  }
}

/** Gives the replies that are left for a later run. */
export const postReplies = (session: Session, replies: readonly PendingMail[]) =>
  new ReplyImporter(session, replies).run();
