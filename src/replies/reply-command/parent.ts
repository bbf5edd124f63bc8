// Chooses the mail that a `/reply` answers.
import { messageIdFromUrl } from "../../archive/links.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import type { SentVersion } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { DAY } from "../../util/time.ts";
import { keyOf, showsMail } from "../inbound/ids.ts";
import { type LegacyMail, legacyMails } from "../older.ts";
import { allPosted, type BotComment } from "../posted.ts";
import { discussionKey, type Mirrored, type ThreadMail, threadMailKey } from "../records.ts";
import { findQuoted } from "../inline-comments/index.ts";
import { findHunk, type DiffPosition } from "./hunk.ts";
import * as messages from "./messages.ts";
import { linksIn, type ParsedReply, withoutFrame } from "./text.ts";
import { commitsOf, fetchPatches, type SentPatch } from "../versions.ts";

/** A comment in a review thread. */
export interface InThread extends DiffPosition {
  id: number;
  thread: number;
  commit: string;
}

export interface ReplyRequest {
  pull: Pull;
  typed: ParsedReply;
  /** Absent in the conversation. */
  place?: InThread;
  /** Oldest first. */
  versions: readonly SentVersion[];
  last: SentVersion;
}

export interface Choice {
  messageId: string;
  /** What to quote of it. Absent for a cover letter, and where its text is not known. */
  text?: string;
  /** Set if the older program mirrored it. */
  older?: LegacyMail;
  /** Whether the pointer chose it, and so has done its work. */
  isPointedAt?: boolean;
}

type DisplayedMail = Omit<Mirrored, "from"> & Pick<Choice, "older">;

const textOf = (mail: ThreadMail | undefined, thread?: number): string | undefined => {
  const parts = mail?.reply?.parts ?? [];
  const inThread = parts.filter((part) => thread !== undefined && part.thread === thread);
  return (inThread.length ? inThread : parts).map(({ text }) => text).join("\n\n") || undefined;
};

/** A mail that joined the thread after the comment was written is not the one that it answers. */
function isAbove({ threads, urls }: DisplayedMail, { id, thread }: InThread): boolean {
  const comments = urls.flatMap((url) => /#discussion_r(\d+)$/.exec(url)?.[1] ?? []).map(Number);
  return threads.includes(thread) && (!comments.length || comments.some((shown) => shown < id));
}

/** Each method gives undefined if its rule does not apply. */
class ParentResolver {
  readonly #quotes: string[];
  #patches: Promise<SentPatch[]> | undefined;

  constructor(
    private readonly context: Context,
    private readonly question: ReplyRequest,
    /** Newest first. */
    private readonly mirrored: readonly DisplayedMail[],
  ) {
    this.#quotes = question.typed.blocks.flatMap(({ isQuote, text }) => (isQuote ? text : []));
  }

  async ofThread(): Promise<Choice | undefined> {
    const { place } = this.question;
    if (!place || place.thread === place.id) return undefined;
    const mails = this.mirrored.filter((mail) => isAbove(mail, place));
    const [newest] = mails;
    if (!newest) return undefined;
    const named = (await this.pointedAt()) ?? (await this.quoted(mails));
    const isHere = mails.some(({ messageId }) => messageId === named?.messageId);
    return isHere ? named : this.#known(newest.messageId);
  }

  async pointedAt(): Promise<Choice | undefined> {
    const { pointer } = this.question.typed;
    const choice = await this.#firstLinked(pointer ? [pointer] : []);
    return choice && { ...choice, isPointedAt: true };
  }

  async quoted(mails = this.mirrored): Promise<Choice | undefined> {
    if (!this.#quotes.length) return undefined;
    const texts = await Promise.all(
      mails.map(async ({ messageId, older }) => ({
        thread: messageId,
        text: older?.text ?? textOf(await this.context.state.get(threadMailKey(messageId))) ?? "",
      })),
    );
    const found = this.#firstQuoted(texts);
    return found === undefined ? undefined : this.#known(found);
  }

  async linked(): Promise<Choice | undefined> {
    return this.#firstLinked(this.question.typed.blocks.flatMap(({ text }) => linksIn(text)));
  }

  async quotedPatch(): Promise<Choice | undefined> {
    if (!this.#quotes.length || this.question.place) return undefined;
    const patches = await this.#sentPatches();
    const found = this.#firstQuoted(
      patches.map((patch) => ({ thread: patch, text: `${patch.commit.message}\n${patch.diff}` })),
    );
    return found && { messageId: found.mail.messageId, text: found.commit.message + found.diff };
  }

  async ofLine(): Promise<Choice | undefined> {
    const { place } = this.question;
    if (!place) return undefined;
    const patches = await this.#sentPatches();
    const count = patches.findIndex(({ commit }) => commit.id === place.commit) + 1;
    const found = findHunk(patches.slice(0, count || undefined), place);
    return found && { messageId: found.patch.mail.messageId, text: found.quote };
  }

  async firstMail(): Promise<Choice> {
    const messageId = this.question.last.mails[0]?.messageId ?? "";
    return (await this.#known(messageId)) ?? { messageId };
  }

  #firstQuoted<T>(texts: readonly { thread: T; text: string }[]): T | undefined {
    return (
      findQuoted(withoutFrame(this.#quotes[0] ?? ""), texts) ??
      findQuoted(this.#quotes.join("\n"), texts)
    );
  }

  /** A link leads to the archive, or to a comment that shows the mail. */
  async #firstLinked(urls: readonly string[]): Promise<Choice | undefined> {
    const anchor = (url: string) => /#(?:discussion_)?(r\d+|\w+-\d+)$/.exec(url)?.[1];
    const shows = (mail: DisplayedMail, url: string) =>
      url.startsWith(this.question.pull.url) &&
      [...mail.urls.map(anchor), ...mail.threads.map((id) => `r${id}`)].includes(anchor(url) ?? "");
    const ids = urls.flatMap(
      (url) =>
        this.mirrored.findLast((mail) => shows(mail, url))?.messageId ??
        messageIdFromUrl(url) ??
        [],
    );
    await this.context.state.prefetch(ids.map(threadMailKey));
    for (const id of ids) {
      const choice = await this.#known(id);
      if (choice) return choice;
    }
    return undefined;
  }

  /** Only a mail of this pull request's threads can be answered. */
  async #known(messageId: string): Promise<Choice | undefined> {
    const { pull, place, versions } = this.question;
    const mail = await this.context.state.get(threadMailKey(messageId));
    if (mail?.pullRequestURL !== pull.url) return undefined;
    const older = this.mirrored.find((shown) => shown.messageId === messageId)?.older;
    if (older) return { messageId, text: older.text, older };
    const isIt = (sent: { messageId: string; commit?: string }) => sent.messageId === messageId;
    const version = versions.find(({ mails }) => mails.find(isIt)?.commit);
    const patches = version ? await fetchPatches(this.context, pull, version) : [];
    const message = patches.find((patch) => isIt(patch.mail))?.commit.message;
    return { messageId, text: message ?? textOf(mail, place?.thread) };
  }

  /** Of the version that the comment was written on, or else of the last. */
  #sentPatches(): Promise<SentPatch[]> {
    const { pull, place, versions, last } = this.question;
    const version =
      versions.findLast((sent) => commitsOf(sent).includes(place?.commit ?? "")) ?? last;
    return (this.#patches ??= fetchPatches(this.context, pull, version));
  }
}

/** The mirror stores its records after it has posted. Until then, the thread's mail is unknown. */
function showsUnrecorded({ body, createdAt }: BotComment, mails: readonly Mirrored[]): boolean {
  const isRecorded = mails.some(({ messageId }) => body.includes(keyOf("mail", messageId)));
  return showsMail(body) && !isRecorded && Date.now() - Date.parse(createdAt) < DAY;
}

export async function chooseParent(context: Context, question: ReplyRequest): Promise<Choice> {
  const { pull, place } = question;
  const [{ mails = [] } = {}, posted] = await Promise.all([
    context.state.get(discussionKey(pull.url)),
    allPosted(context, pull),
  ]);
  const above = posted.filter(
    ({ thread, id }) => place && thread === place.thread && id < place.id,
  );
  if (above.some((comment) => context.bot.wrote(comment) && showsUnrecorded(comment, mails))) {
    throw new UserError(messages.notRecorded());
  }
  const shown = (await legacyMails(context, pull, posted)).map((older) => {
    const { messageId, thread, url } = older;
    return { messageId, threads: thread ? [thread] : [], urls: [url], older };
  });
  const chooser = new ParentResolver(context, question, [...shown, ...mails].reverse());
  return (
    (await chooser.ofThread()) ??
    (await chooser.pointedAt()) ??
    (await chooser.quoted()) ??
    (await chooser.linked()) ??
    (await chooser.quotedPatch()) ??
    (await chooser.ofLine()) ??
    chooser.firstMail()
  );
}
