// Chooses the mail that a `/reply` answers (its "parent"). `chooseParent` lists the rules in order.
import { hidesMessageId, messageIdFromUrl } from "../../archive/links.ts";
import { allLists } from "../../config/routes.ts";
import { UserError } from "../../util/errors.ts";
import { linksIn } from "../../util/markdown-scan.ts";
import { hasMailSource } from "../has-source.ts";
import { findQuoted } from "../inline-comments/index.ts";
import { commitsOf } from "../versions.ts";
import { type DiffPosition, findHunk, quoteOfUnsentLine } from "./hunk.ts";
import type { DisplayedMail, KnownMail, KnownMails, ReplyWriter } from "./known-mails.ts";
import * as messages from "./messages.ts";
import { extractQuotedMail, type ParsedReply } from "./text.ts";

/** A comment in a review thread. `thread` is the ID of the thread's first comment. */
export interface ReviewThreadComment extends DiffPosition {
  id: number;
  thread: number;
  commit: string;
  /** How many lines the thread is about, if more than one. */
  lines?: number;
}

/** What is known about a `/reply` when its parent is chosen. */
export interface ParentQuery {
  parsed: ParsedReply;
  /** The comment's place in a review thread. Absent if it is in the pull request's conversation. */
  place?: ReviewThreadComment;
  writer: ReplyWriter;
  createdAt: string;
  /** Returns the text of the last cover letter that was sent. */
  readCoverText: () => Promise<string>;
}

/** The mail that a rule has chosen as the parent. Its `text` is what the reply quotes. */
export interface ParentChoice extends KnownMail {
  /** True if the comment's first line chose it. That link is then left out of the mail. */
  isPointedAt?: boolean;
  /** Set if the comment answers one place in the mail. Such answers are sorted by it. */
  position?: number;
  /** True if `text` is a hunk, and `position` counts the lines of the patch. */
  isHunk?: boolean;
  /** The place in the diff that the comment is on, if `text` does not show it. */
  unquotedLine?: DiffPosition;
}

/** The comment could answer any of several mails, so its writer has to choose. */
export class SeveralParentsError extends UserError {
  constructor(readonly candidates: readonly KnownMail[]) {
    super("The reply could answer several mails.");
  }
}

function onlyOne(candidates: readonly KnownMail[]): KnownMail | undefined {
  if (candidates.length > 1) throw new SeveralParentsError(candidates);
  return candidates[0];
}

/** Whether a mail is shown in the comment's review thread, and was posted before the comment. */
function precedesInThread(
  { threads, urls }: DisplayedMail,
  { id, thread }: ReviewThreadComment,
): boolean {
  const comments = urls.flatMap((url) => /#discussion_r(\d+)$/.exec(url)?.[1] ?? []).map(Number);
  return threads.includes(thread) && (!comments.length || comments.some((shown) => shown < id));
}

const hasQuote = (quote: string, text = "") => !!findQuoted(quote, [{ thread: true, text }]);

/** Returns the mails that a quote can be from. A mail that only quotes it too does not count. */
function sourcesOf(quote: string, mails: readonly KnownMail[]): KnownMail[] {
  const ownWords = (text = "") => text.replace(/^>.*\n?/gm, "");
  const best = findQuoted(
    quote,
    mails.map((mail) => ({ thread: mail, text: mail.text ?? "" })),
  );
  if (!best) return [];
  const letters = (text: string) => text.replace(/[\s>]/g, "");
  const wanted = letters(quote.replace(/^> ?>.*/gm, ""));
  const exact = mails.filter(({ text }) => wanted && letters(ownWords(text)).includes(wanted));
  return exact.length ? exact : [best];
}

/** Returns the Message-ID in the "by mail" link, if a quote includes the bot's heading. */
function idsInHeading(quote: string): string[] {
  return [...quote.matchAll(/mailto:\S*?In-Reply-To=([^&\s)]+)/g)].map(([, encoded = ""]) =>
    (new URLSearchParams(`id=${encoded}`).get("id") ?? "").replace(/^<|>$/g, ""),
  );
}

/** The rules for choosing a parent. Each public method returns undefined if it does not apply. */
class ParentResolver {
  readonly #typedQuotes: string[];
  readonly #quotes: string[];

  constructor(
    private readonly mails: KnownMails,
    private readonly query: ParentQuery,
  ) {
    this.#typedQuotes = query.parsed.blocks.flatMap(({ isQuote, text }) => (isQuote ? text : []));
    this.#quotes = this.#typedQuotes.map(extractQuotedMail).filter(Boolean);
  }

  /** In a review thread: the mail of that thread that is linked or quoted, or else its newest. */
  async inReviewThread(): Promise<ParentChoice | undefined> {
    const { place } = this.query;
    if (!place || place.thread === place.id) return undefined;
    this.mails.checkRecorded(({ thread, id }) => thread === place.thread && id < place.id);
    const here = this.mails.displayed.filter((mail) => precedesInThread(mail, place));
    const [newest] = here;
    if (!newest) return undefined;
    const pointedAt = await this.pointedAt();
    const named = pointedAt ?? (await this.#quotedAmong(here))[0];
    const chosen = here.find(({ messageId }) => messageId === named?.messageId) ?? newest;
    const mail = await this.mails.lookUp(chosen.messageId, place.thread);
    const position = mail?.record.reply?.parts.findIndex(({ thread }) => thread === place.thread);
    const isPointedAt = pointedAt?.messageId === chosen.messageId;
    return mail && { ...mail, isPointedAt, position: position ?? 0 };
  }

  /** The mail that the comment's first line names. Throws if it names one that is not known. */
  async pointedAt(): Promise<ParentChoice | undefined> {
    const { context, last } = this.mails;
    const { pointer } = this.query.parsed;
    if (!pointer) return undefined;
    const isUrl = /^https?:\/\//.test(pointer);
    const [mail] = await (isUrl
      ? this.mails.linkedBy([pointer], allLists(context.config))
      : this.mails.lookUpAll([pointer]));
    if (mail) return { ...mail, isPointedAt: true };
    if (isUrl && !messageIdFromUrl(pointer) && !hidesMessageId(pointer)) return undefined;
    throw new UserError(messages.unknownMail(pointer, await hasMailSource(context, last.list)));
  }

  /** The mail from the list that the comment quotes. */
  async quoted(): Promise<ParentChoice | undefined> {
    const mail = onlyOne(await this.#quotedAmong(this.mails.displayed));
    if (!mail || this.query.parsed.isByMail) return mail;
    const [quote = ""] = this.#quotes;
    const parts = (mail.record.reply?.parts ?? []).map(({ text }, thread) => ({ thread, text }));
    // Within a part, the place of the quote's last words decides.
    const part = findQuoted(quote, parts) ?? 0;
    const { text = "" } = parts[part] ?? {};
    const offset = text.replace(/[\s>]/g, "").indexOf(quote.replace(/[\s>]/g, "").slice(-30));
    return { ...mail, position: part + Math.max(offset, 0) / (text.length + 1) };
  }

  /** The mail that the writer's own text links to. */
  async linked(): Promise<ParentChoice | undefined> {
    const { blocks, isByMail } = this.query.parsed;
    const own = blocks.filter(({ isQuote }) => !isQuote || !isByMail);
    return onlyOne(await this.mails.linkedBy(own.flatMap(({ text }) => linksIn(text))));
  }

  /** In the conversation: the patch or the cover letter that the comment quotes. */
  async quotedSeries(): Promise<ParentChoice | undefined> {
    if (!this.#quotes.length || this.query.place) return undefined;
    const patches = (await this.#sentPatches()).map(({ mail, commit, diff }) => ({
      messageId: mail.messageId,
      record: {},
      text: `${commit.message}\n${diff}`,
    }));
    const patch = onlyOne(this.#sourcesOfQuotes(patches));
    if (patch) return this.#sentMail(patch.messageId, { text: patch.text });
    const cover = await this.query.readCoverText();
    return this.#quotes.some((quote) => hasQuote(quote, cover)) ? this.firstMail() : undefined;
  }

  /** On a line of the diff: the patch that the line comes from, if a sent patch has it. */
  async patchOfLine(): Promise<ParentChoice | undefined> {
    const { place } = this.query;
    if (!place) return undefined;
    const patches = await this.#sentPatches();
    const count = patches.findIndex(({ commit }) => commit.id === place.commit) + 1;
    const found = findHunk(patches.slice(0, count || undefined), place);
    if (!found) return undefined;
    const { patch, quote: text, position } = found;
    return this.#sentMail(patch.mail.messageId, { text, position, isHunk: true });
  }

  /** The only mail from the list that the writer has not answered yet. */
  async unanswered(): Promise<ParentChoice | undefined> {
    const { writer, createdAt, place } = this.query;
    this.mails.checkRecorded((comment) => comment.createdAt <= createdAt);
    const mail = onlyOne(await this.mails.unansweredBy(writer, createdAt));
    return mail && { ...mail, unquotedLine: place };
  }

  /** The fallback: the first mail of the last version, which is its cover letter if it has one. */
  firstMail(): Promise<ParentChoice> {
    return this.#sentMail(this.mails.last.mails[0]?.messageId ?? "");
  }

  /** The cover letter, for a line that no sent patch has. That line is quoted after all others. */
  async coverForLine(): Promise<ParentChoice | undefined> {
    const { place } = this.query;
    if (!place) return undefined;
    const text = quoteOfUnsentLine(place);
    return { ...(await this.firstMail()), text, position: Number.MAX_SAFE_INTEGER };
  }

  async #sentMail(messageId: string, fields?: Partial<ParentChoice>): Promise<ParentChoice> {
    return { messageId, record: {}, ...(await this.mails.lookUp(messageId)), ...fields };
  }

  /** Returns those of these mails that the comment's quotes can be from, newest first. */
  async #quotedAmong(shown: readonly DisplayedMail[]): Promise<KnownMail[]> {
    if (!this.#typedQuotes.length) return [];
    const mails = await this.mails.lookUpAll(shown.map(({ messageId }) => messageId));
    // The bot's heading, and a notification's link to its comment, name the mail exactly.
    const named = this.#typedQuotes.flatMap(idsInHeading);
    if (!named.length && this.query.parsed.isByMail) {
      const links = this.#typedQuotes.flatMap(linksIn);
      const toComments = links.filter((url) => url.startsWith(this.mails.pull.url));
      named.push(...(await this.mails.linkedBy(toComments)).map(({ messageId }) => messageId));
    }
    const exact = mails.filter(({ messageId }) => named.includes(messageId));
    return exact.length ? exact : this.#sourcesOfQuotes(mails);
  }

  /** Returns the mails that have all of the comment's quotes or, if none has, any of them. */
  #sourcesOfQuotes(mails: readonly KnownMail[]): KnownMail[] {
    const sources = this.#quotes.map((quote) => sourcesOf(quote, mails));
    const known = this.#quotes.filter((_, index) => sources[index]?.length);
    const withAny = mails.filter((mail) => sources.flat().includes(mail));
    const withAll = withAny.filter(({ text }) => known.every((quote) => hasQuote(quote, text)));
    if (withAny.length) return withAll.length ? withAll : withAny;
    return this.#quotes.length > 1 ? sourcesOf(this.#quotes.join("\n"), mails) : [];
  }

  /** Fetches the patches of the version that the comment was written on, or else of the last one. */
  #sentPatches() {
    const { versions, last } = this.mails;
    const commit = this.query.place?.commit ?? "";
    return this.mails.patchesOf(versions.findLast((v) => commitsOf(v).includes(commit)) ?? last);
  }
}

/**
 * Chooses the parent by the first rule that applies. Throws a `SeveralParentsError` if that rule
 * finds several mails. `isInWholeReview` is set for the summary and the comments of a review that is
 * sent whole. They are about the series, and do not answer a mail just because it is unanswered.
 */
export async function chooseParent(
  mails: KnownMails,
  query: ParentQuery,
  isInWholeReview = false,
): Promise<ParentChoice & { isFallback?: true }> {
  const resolver = new ParentResolver(mails, query);
  return (
    (await resolver.inReviewThread()) ??
    (await resolver.pointedAt()) ??
    (await resolver.quoted()) ??
    (await resolver.linked()) ??
    (await resolver.quotedSeries()) ??
    (await resolver.patchOfLine()) ??
    (isInWholeReview ? undefined : await resolver.unanswered()) ??
    (await resolver.coverForLine()) ?? {
      ...(await resolver.firstMail()),
      isFallback: true,
    }
  );
}
