// Chooses the mail that a `/reply` answers (its "parent"). `chooseParent` lists the rules in order.
import { hidesMessageId, messageIdFromUrl, resolveMailUrl } from "../../archive/links.ts";
import { allLists } from "../../config/routes.ts";
import type { ListConfig } from "../../config/schema.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { type MailRecord, mailKey, type SentVersion } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { DAY } from "../../util/time.ts";
import { hasMailSource } from "../has-source.ts";
import { commentKey, showsMail } from "../inbound/comment-keys.ts";
import { type LegacyMail, legacyMails } from "../../legacy/posted-mails.ts";
import { allPosted, type BotComment } from "../posted.ts";
import { discussionKey, type PostedMailEntry } from "../records.ts";
import { findQuoted } from "../inline-comments/index.ts";
import { findHunk, type DiffPosition } from "./hunk.ts";
import * as messages from "./messages.ts";
import { linksIn } from "../../util/markdown-scan.ts";
import { type ParsedReply, extractQuotedMail } from "./text.ts";
import { commitsOf, fetchPatches, type SentPatch } from "../versions.ts";

/** A comment in a review thread. `thread` is the ID of the thread's first comment. */
export interface ReviewThreadComment extends DiffPosition {
  id: number;
  thread: number;
  commit: string;
}

/** A parsed `/reply`, with the versions that its pull request has sent. */
export interface ReplyRequest {
  pull: Pull;
  parsed: ParsedReply;
  /** The comment's place in a review thread. Absent if it is in the pull request's conversation. */
  place?: ReviewThreadComment;
  /** All versions that were sent, oldest first. */
  versions: readonly SentVersion[];
  last: SentVersion;
}

/** The mail that a rule has chosen as the parent. */
export interface ParentChoice {
  messageId: string;
  /** The parent's text to quote. Absent for a cover letter, and if the text is not known. */
  text?: string;
  /** Set if legacy GitGitGadget posted this mail on the pull request. */
  legacyMail?: LegacyMail;
  /**
   * True if a link on the comment's first line chose it. That link is then left out of the mail.
   */
  isPointedAt?: boolean;
}

/** A mail from the list that is shown on the pull request, with the comments that show it. */
type DisplayedMail = Omit<PostedMailEntry, "from"> & Pick<ParentChoice, "legacyMail">;

/** Returns the parts of a mail that are shown in `thread`, or its whole text if there are none. */
const textOf = (mail: MailRecord | undefined, thread?: number): string | undefined => {
  const parts = mail?.reply?.parts ?? [];
  const inThread = parts.filter((part) => thread !== undefined && part.thread === thread);
  return (inThread.length ? inThread : parts).map(({ text }) => text).join("\n\n") || undefined;
};

/** Whether a mail is shown in the comment's review thread, and was posted before the comment. */
function precedesInThread(
  { threads, urls }: DisplayedMail,
  { id, thread }: ReviewThreadComment,
): boolean {
  const comments = urls.flatMap((url) => /#discussion_r(\d+)$/.exec(url)?.[1] ?? []).map(Number);
  return threads.includes(thread) && (!comments.length || comments.some((shown) => shown < id));
}

/**
 * The rules for choosing a parent. Each public method returns undefined if its rule does not apply.
 */
class ParentResolver {
  readonly #quotes: string[];
  #patches: Promise<SentPatch[]> | undefined;

  constructor(
    private readonly context: Context,
    private readonly replyRequest: ReplyRequest,
    /** The mails that are shown on the pull request, newest first. */
    private readonly displayed: readonly DisplayedMail[],
  ) {
    this.#quotes = replyRequest.parsed.blocks.flatMap(({ isQuote, text }) => (isQuote ? text : []));
  }

  /** In a review thread: the mail of that thread that is linked or quoted, or else its newest. */
  async inReviewThread(): Promise<ParentChoice | undefined> {
    const { place } = this.replyRequest;
    if (!place || place.thread === place.id) return undefined;
    const mails = this.displayed.filter((mail) => precedesInThread(mail, place));
    const [newest] = mails;
    if (!newest) return undefined;
    const named = (await this.pointedAt()) ?? (await this.quoted(mails));
    const isHere = mails.some(({ messageId }) => messageId === named?.messageId);
    return isHere ? named : this.#lookUp(newest.messageId);
  }

  /** The mail that the comment's first line names. Throws if it names one that is not known. */
  async pointedAt(): Promise<ParentChoice | undefined> {
    const { pointer } = this.replyRequest.parsed;
    if (!pointer) return undefined;
    const isUrl = /^https?:\/\//.test(pointer);
    const choice = await (isUrl
      ? this.#firstLinked([pointer], allLists(this.context.config))
      : this.#lookUp(pointer));
    if (choice) return { ...choice, isPointedAt: true };
    if (isUrl && !messageIdFromUrl(pointer) && !hidesMessageId(pointer)) return undefined;
    const hasSource = await hasMailSource(this.context, this.replyRequest.last.list);
    throw new UserError(messages.unknownMail(pointer, hasSource));
  }

  /** The mail from the list that the comment quotes. */
  async quoted(mails = this.displayed): Promise<ParentChoice | undefined> {
    if (!this.#quotes.length) return undefined;
    const texts = await Promise.all(
      mails.map(async ({ messageId, legacyMail }) => ({
        thread: messageId,
        text: legacyMail?.text ?? textOf(await this.context.state.get(mailKey(messageId))) ?? "",
      })),
    );
    const found = this.#firstQuoted(texts);
    return found === undefined ? undefined : this.#lookUp(found);
  }

  /** The first mail that is linked anywhere in the comment. */
  async linked(): Promise<ParentChoice | undefined> {
    return this.#firstLinked(this.replyRequest.parsed.blocks.flatMap(({ text }) => linksIn(text)));
  }

  /** In the conversation: the patch that the comment quotes. */
  async quotedPatch(): Promise<ParentChoice | undefined> {
    if (!this.#quotes.length || this.replyRequest.place) return undefined;
    const patches = await this.#sentPatches();
    const found = this.#firstQuoted(
      patches.map((patch) => ({ thread: patch, text: `${patch.commit.message}\n${patch.diff}` })),
    );
    return found && { messageId: found.mail.messageId, text: found.commit.message + found.diff };
  }

  /** On a line of the diff: the patch that the line comes from. */
  async patchOfLine(): Promise<ParentChoice | undefined> {
    const { place } = this.replyRequest;
    if (!place) return undefined;
    const patches = await this.#sentPatches();
    const count = patches.findIndex(({ commit }) => commit.id === place.commit) + 1;
    const found = findHunk(patches.slice(0, count || undefined), place);
    return found && { messageId: found.patch.mail.messageId, text: found.quote };
  }

  /** The fallback: the first mail of the last version, which is its cover letter if it has one. */
  async firstMail(): Promise<ParentChoice> {
    const messageId = this.replyRequest.last.mails[0]?.messageId ?? "";
    return (await this.#lookUp(messageId)) ?? { messageId };
  }

  /** Finds the text that the comment's first quote is from, or else all its quotes together. */
  #firstQuoted<T>(texts: readonly { thread: T; text: string }[]): T | undefined {
    return (
      findQuoted(extractQuotedMail(this.#quotes[0] ?? ""), texts) ??
      findQuoted(this.#quotes.join("\n"), texts)
    );
  }

  /**
   * Returns the first known mail that a URL points to, in the archive or as a comment here. The
   * archives of `lists` are asked about a URL that does not contain the Message-ID.
   */
  async #firstLinked(
    urls: readonly string[],
    lists: readonly ListConfig[] = [],
  ): Promise<ParentChoice | undefined> {
    const anchor = (url: string) => /#(?:discussion_)?(r\d+|\w+-\d+)$/.exec(url)?.[1];
    const shows = (mail: DisplayedMail, url: string) =>
      url.startsWith(this.replyRequest.pull.url) &&
      [...mail.urls.map(anchor), ...mail.threads.map((id) => `r${id}`)].includes(anchor(url) ?? "");
    const sent = this.replyRequest.versions.flatMap(({ mails }) => mails);
    const known = [...this.displayed, ...sent].map(({ messageId }) => messageId);
    const found = urls.map(
      async (url) =>
        this.displayed.findLast((mail) => shows(mail, url))?.messageId ??
        resolveMailUrl(url, lists, known),
    );
    const ids = (await Promise.all(found)).flatMap((id) => id ?? []);
    await this.context.state.prefetch(ids.map(mailKey));
    for (const id of ids) {
      const choice = await this.#lookUp(id);
      if (choice) return choice;
    }
    return undefined;
  }

  /** Looks up a mail and its text. Returns undefined unless it belongs to this pull request. */
  async #lookUp(messageId: string): Promise<ParentChoice | undefined> {
    const { pull, place, versions } = this.replyRequest;
    const mail = await this.context.state.get(mailKey(messageId));
    if (mail?.pullRequestURL !== pull.url) return undefined;
    const legacyMail = this.displayed.find((shown) => shown.messageId === messageId)?.legacyMail;
    if (legacyMail) return { messageId, text: legacyMail.text, legacyMail };
    const isThisMail = (sent: { messageId: string; commit?: string }) =>
      sent.messageId === messageId;
    const version = versions.find(({ mails }) => mails.find(isThisMail)?.commit);
    const patches = version ? await fetchPatches(this.context, pull, version) : [];
    const message = patches.find((patch) => isThisMail(patch.mail))?.commit.message;
    return { messageId, text: message ?? textOf(mail, place?.thread) };
  }

  /**
   * Fetches the patches of the version that the comment was written on, or else of the last one.
   */
  #sentPatches(): Promise<SentPatch[]> {
    const { pull, place, versions, last } = this.replyRequest;
    const version =
      versions.findLast((sent) => commitsOf(sent).includes(place?.commit ?? "")) ?? last;
    return (this.#patches ??= fetchPatches(this.context, pull, version));
  }
}

/**
 * Whether a recent comment of the bot shows a mail that has no record yet. Replies from the list
 * are posted first and recorded afterwards, and in between they cannot be answered.
 */
function showsUnrecordedMail(
  { body, createdAt }: BotComment,
  mails: readonly PostedMailEntry[],
): boolean {
  const isRecorded = mails.some(({ messageId }) => body.includes(commentKey("mail", messageId)));
  return showsMail(body) && !isRecorded && Date.now() - Date.parse(createdAt) < DAY;
}

/**
 * Chooses the parent by the first rule that applies. Throws a `UserError` if the thread shows a
 * mail that is not recorded yet, since the reply could otherwise go to the wrong mail.
 */
export async function chooseParent(
  context: Context,
  replyRequest: ReplyRequest,
): Promise<ParentChoice> {
  const { pull, place } = replyRequest;
  const [{ mails = [] } = {}, posted] = await Promise.all([
    context.state.get(discussionKey(pull.url)),
    allPosted(context, pull),
  ]);
  const earlierComments = posted.filter(
    ({ thread, id }) => place && thread === place.thread && id < place.id,
  );
  if (
    earlierComments.some(
      (comment) => context.bot.wrote(comment) && showsUnrecordedMail(comment, mails),
    )
  ) {
    throw new UserError(messages.notRecorded());
  }
  const shown = (await legacyMails(context, pull, posted)).map((legacyMail) => {
    const { messageId, thread, url } = legacyMail;
    return { messageId, threads: thread ? [thread] : [], urls: [url], legacyMail };
  });
  const resolver = new ParentResolver(context, replyRequest, [...shown, ...mails].reverse());
  return (
    (await resolver.inReviewThread()) ??
    (await resolver.pointedAt()) ??
    (await resolver.quoted()) ??
    (await resolver.linked()) ??
    (await resolver.quotedPatch()) ??
    (await resolver.patchOfLine()) ??
    resolver.firstMail()
  );
}
