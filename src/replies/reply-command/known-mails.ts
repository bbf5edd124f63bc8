// The mails that a `/reply` on one pull request can answer: those that the bot sent, and those from
// the list that it shows.
import { messageIdFromUrl, resolveMailUrl } from "../../archive/links.ts";
import type { ListConfig } from "../../config/schema.ts";
import type { Account } from "../../github/accounts.ts";
import type { Pull } from "../../github/pulls.ts";
import { type LegacyMail, legacyMails } from "../../legacy/posted-mails.ts";
import { outboxKey } from "../../outbox/index.ts";
import type { Context } from "../../run/context.ts";
import { type MailRecord, mailKey, type SentVersion } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { linksIn } from "../../util/markdown-scan.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { DAY } from "../../util/time.ts";
import { commentKey, showsMail } from "../inbound/comment-keys.ts";
import { allPosted, type BotComment } from "../posted.ts";
import { type Discussion, discussionKey, type PostedMailEntry } from "../records.ts";
import { fetchPatches, type SentPatch, sentVersions } from "../versions.ts";
import * as messages from "./messages.ts";

/** A mail from the list that is shown on the pull request, with the comments that show it. */
export interface DisplayedMail extends Pick<
  PostedMailEntry,
  "messageId" | "threads" | "urls" | "byAuthor" | "automatic"
> {
  /** The writer's address. Legacy GitGitGadget did not store it. */
  from?: string;
  /** Set if legacy GitGitGadget posted this mail on the pull request. */
  legacyMail?: LegacyMail;
}

/** A mail that can be answered. */
export interface KnownMail {
  messageId: string;
  record: MailRecord;
  /** The mail's text. Absent for a cover letter, and if the text is not known. */
  text?: string;
  legacyMail?: LegacyMail;
}

/** The person who writes the reply. */
export interface ReplyWriter {
  account: Account;
  address: string;
}

/** Returns the parts of a mail that are shown in `thread`, or its whole text if there are none. */
function textOf(mail: MailRecord, thread?: number): string | undefined {
  const parts = mail.reply?.parts ?? [];
  const inThread = parts.filter((part) => thread !== undefined && part.thread === thread);
  return (inThread.length ? inThread : parts).map(({ text }) => text).join("\n\n") || undefined;
}

const anchorOf = (url: string) => /#(?:discussion_)?(r\d+|\w+-\d+)$/.exec(url)?.[1];

export class KnownMails {
  readonly #patches = new Map<SentVersion, Promise<SentPatch[]>>();

  private constructor(
    readonly context: Context,
    readonly pull: Pull,
    /** All versions that were sent, oldest first. */
    readonly versions: readonly SentVersion[],
    readonly last: SentVersion,
    /** The mails that are shown on the pull request, newest first. */
    readonly displayed: readonly DisplayedMail[],
    private readonly posted: readonly BotComment[],
    private readonly discussion: Discussion,
  ) {}

  /** Throws a `UserError` if the pull request was never sent. */
  static async read(context: Context, pull: Pull): Promise<KnownMails> {
    const versions = await sentVersions(context, pull);
    const last = versions.at(-1);
    if (!last) throw new UserError(messages.notSubmitted());
    const [discussion = {}, posted] = await Promise.all([
      context.state.get(discussionKey(pull.url)),
      allPosted(context, pull),
    ]);
    const legacy = (await legacyMails(context, pull, posted)).map((legacyMail) => {
      const { messageId, thread, url } = legacyMail;
      return { messageId, threads: thread ? [thread] : [], urls: [url], legacyMail };
    });
    const displayed: DisplayedMail[] = [...legacy, ...(discussion.mails ?? [])].reverse();
    return new KnownMails(context, pull, versions, last, displayed, posted, discussion);
  }

  patchesOf(version: SentVersion): Promise<SentPatch[]> {
    const patches = this.#patches.get(version) ?? fetchPatches(this.context, this.pull, version);
    this.#patches.set(version, patches);
    return patches;
  }

  /** Looks up a mail and its text. Returns undefined unless it belongs to this pull request. */
  async lookUp(messageId: string, thread?: number): Promise<KnownMail | undefined> {
    const record = await this.context.state.get(mailKey(messageId));
    if (record?.pullRequestURL !== this.pull.url) return undefined;
    // A link may name an ID that the provider has replaced, and that no reader's mail has.
    if (record.sentAs && record.sentAs !== messageId) return this.lookUp(record.sentAs, thread);
    const legacyMail = this.displayed.find((shown) => shown.messageId === messageId)?.legacyMail;
    if (legacyMail) return { messageId, record, text: legacyMail.text, legacyMail };
    const isThisMail = (sent: { messageId: string }) => sent.messageId === messageId;
    const version = this.versions.find(({ mails }) => mails.find(isThisMail)?.commit);
    const patches = version ? await this.patchesOf(version) : [];
    const message = patches.find((patch) => isThisMail(patch.mail))?.commit.message;
    return { messageId, record, text: message ?? textOf(record, thread) };
  }

  /** Looks up several mails, each once, and leaves out those that are not known. */
  async lookUpAll(messageIds: readonly string[]): Promise<KnownMail[]> {
    await this.context.state.prefetch(messageIds.map(mailKey));
    const mails = await Promise.all([...new Set(messageIds)].map((id) => this.lookUp(id)));
    return mails.flatMap((mail) => mail ?? []);
  }

  /**
   * Returns the mails that URLs point to, in the archive or as comments here. The archives of
   * `lists` are asked about a URL that does not contain the Message-ID.
   */
  async linkedBy(urls: readonly string[], lists: readonly ListConfig[] = []): Promise<KnownMail[]> {
    const shows = (mail: DisplayedMail, url: string) =>
      url.startsWith(this.pull.url) &&
      [...mail.urls.map(anchorOf), ...mail.threads.map((id) => `r${id}`)].includes(
        anchorOf(url) ?? "",
      );
    const sent = this.versions.flatMap(({ mails }) => mails);
    const known = [...this.displayed, ...sent].map(({ messageId }) => messageId);
    const found = urls.map(
      async (url) =>
        this.displayed.findLast((mail) => shows(mail, url))?.messageId ??
        resolveMailUrl(url, lists, known),
    );
    return this.lookUpAll((await Promise.all(found)).flatMap((id) => id ?? []));
  }

  /**
   * Throws a `UserError` if one of these comments shows a mail that has no record yet. Replies from
   * the list are posted first and recorded afterwards, and in between they cannot be answered.
   */
  checkRecorded(isRelevant: (comment: BotComment) => boolean): void {
    const mails = this.discussion.mails ?? [];
    const isUnrecorded = ({ body, createdAt }: BotComment) =>
      showsMail(body) &&
      Date.now() - Date.parse(createdAt) < DAY &&
      !mails.some(({ messageId }) => body.includes(commentKey("mail", messageId)));
    const ours = this.posted.filter((comment) => this.context.bot.wrote(comment));
    if (ours.filter(isRelevant).some(isUnrecorded)) throw new UserError(messages.notRecorded());
  }

  /**
   * Returns the mails by other people that the writer has not answered, with `/reply` or by mail,
   * newest first. Automatic answers, and mails that appeared after the time `before`, are left out.
   */
  async unansweredBy(writer: ReplyWriter, before: string): Promise<KnownMail[]> {
    const isAuthor = this.pull.author?.id === writer.account.id;
    const isOwn = ({ from = "", byAuthor = false }: DisplayedMail) =>
      equalsIgnoringCase(from, writer.address) || (isAuthor && byAuthor);
    const own = await this.lookUpAll(this.displayed.filter(isOwn).map((mail) => mail.messageId));
    const answered = new Set([
      ...own.map(({ record }) => record.reply?.references.at(-1)),
      ...(await this.#answeredByCommand(writer.account)),
    ]);
    const open = this.displayed.filter(
      (mail) => !mail.automatic && !isOwn(mail) && !answered.has(mail.messageId),
    );
    const times = await this.#postingTimes(open);
    const earlier = open.filter(({ urls }) => (times.get(urls[0] ?? "") ?? "") <= before);
    return this.lookUpAll(earlier.map(({ messageId }) => messageId));
  }

  /** Returns the Message-IDs of the mails that an account has answered with `/reply`. */
  async #answeredByCommand({ id }: Account): Promise<(string | undefined)[]> {
    const entries = (await this.context.state.get(outboxKey(this.pull.url)))?.sendings ?? [];
    const sent = entries.filter(({ status }) => status === "open" || status === "done");
    const recorded = (this.discussion.answered ?? []).filter(
      ({ account, command }) =>
        account === id && sent.some(({ commands }) => commands.includes(command)),
    );
    // Older releases recorded no answers, but their confirmations link to the answered mail.
    const ownIds = this.posted.filter(({ author }) => author?.id === id).map((one) => `${one.id}`);
    const confirmations = sent
      .filter(({ name, digest }) => name === "the reply" && !digest)
      .filter(({ commands }) => commands.some((key) => ownIds.includes(key.replace(/^.*:/, ""))));
    return [
      ...recorded.map(({ parent }) => parent),
      ...confirmations.flatMap(({ receipt }) => linksIn(receipt).map(messageIdFromUrl)),
    ];
  }

  /** Returns when each comment or review that shows one of these mails was posted, by its URL. */
  async #postingTimes(mails: readonly DisplayedMail[]): Promise<Map<string, string>> {
    const times = new Map(this.posted.map(({ url, createdAt }) => [url, createdAt]));
    if (mails.every(({ urls }) => times.has(urls[0] ?? ""))) return times;
    const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
    for (const review of await this.pull.repo.list(route, { pull_number: this.pull.number })) {
      times.set(review.html_url, review.submitted_at ?? "");
    }
    return times;
  }
}
