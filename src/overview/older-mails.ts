// Older releases stored only the writer's address with each mail of a discussion, and nothing for a
// `/reply`. This file finds the rest in the mails' own records, the outbox and the comments.
import { messageIdFromUrl } from "../archive/links.ts";
import { GitHubError } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import { outboxKey } from "../outbox/index.ts";
import { SeriesAuthors } from "../replies/author.ts";
import { allPosted } from "../replies/posted.ts";
import {
  type Discussion,
  discussionKey,
  type GivenTrailer,
  type PostedMailEntry,
  type SentReplyEntry,
} from "../replies/records.ts";
import { withOlderNaks } from "../replies/trailers/collect.ts";
import { isNak } from "../replies/trailers/trailer.ts";
import type { Context } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { InvalidRecordError } from "../state/key.ts";
import { mailKey } from "../state/records.ts";
import { linksIn } from "../util/markdown-scan.ts";

/** What one discussion lacks: the completed entries by Message-ID, and the author's `/reply` mails. */
interface Completion {
  entries: Map<string, PostedMailEntry>;
  sentReplies: SentReplyEntry[];
  /** All trailers and NAKs, each with its `order`. Older releases stored no NAKs. */
  given: GivenTrailer[];
}

/** The details that were found for older mails, by the URL of their pull request. */
export type CompletedMails = Map<string, Completion>;

/** One call completes the mails of at most this many pull requests, which limits its requests. */
const MAX_PULLS = 100;

/** Finds the mails that the author sent with `/reply` in an older release. `mails` are oldest first. */
async function findOlderReplies(
  context: Context,
  pull: Pull,
  mails: readonly PostedMailEntry[],
): Promise<SentReplyEntry[]> {
  const sends = ((await readOrSkip(context, outboxKey(pull.url)))?.sendings ?? []).filter(
    ({ name, status, digest }) => name === "the reply" && status === "done" && !digest,
  );
  if (!sends.length) return [];
  const comments = await allPosted(context, pull);
  const postedAt = new Map<string, number>();
  for (const { messageId, urls } of mails) {
    // A review with no inline comment is not among the comments. The mail's own date stands in.
    const time =
      comments.find(({ url }) => urls.includes(url))?.createdAt ??
      (await readOrSkip(context, mailKey(messageId)))?.reply?.date;
    postedAt.set(messageId, Date.parse(time ?? ""));
  }
  return sends.flatMap(({ commands: [key = ""], receipt }) => {
    const command = comments.find(
      ({ id, thread }) => key === `${thread ? "thread-" : ""}command:${id}`,
    );
    if (!command || command.author?.id !== pull.author?.id) return [];
    // The confirmation links to the reply, and then to the mail that it answers.
    const [messageId = key, parent] = linksIn(receipt).map(messageIdFromUrl);
    const after = mails.findLast(
      (mail) =>
        mail.messageId === parent ||
        (postedAt.get(mail.messageId) ?? NaN) <= Date.parse(command.createdAt),
    );
    return { messageId, from: "", name: "", byAuthor: true, after: after?.messageId };
  });
}

/** Returns a discussion with what was found for it. */
export function withCompletion(
  discussion: Discussion,
  completion: Completion | undefined,
): Discussion {
  if (!completion) return discussion;
  const { mails, sentReplies = [], trailers, naks = [] } = discussion;
  const orders = new Map(completion.given.map(({ messageId, order }) => [messageId, order]));
  const olderNaks = completion.given.filter(
    ({ trailer, messageId }) => isNak(trailer) && !naks.some((nak) => nak.messageId === messageId),
  );
  const missing = completion.sentReplies.filter(
    ({ messageId }) => !sentReplies.some((reply) => reply.messageId === messageId),
  );
  return {
    ...discussion,
    mails: mails?.map((mail) => completion.entries.get(mail.messageId) ?? mail),
    trailers: trailers?.map((one) => ({ ...one, order: one.order ?? orders.get(one.messageId) })),
    naks: olderNaks.length ? [...olderNaks, ...naks] : discussion.naks,
    sentReplies: missing.length ? [...missing, ...sentReplies] : discussion.sentReplies,
  };
}

/** Finds each mail's writer and version for the discussions that an older release stored without. */
export async function completeOlderMails(
  context: Context,
  pulls: readonly Pull[],
): Promise<CompletedMails> {
  const { state } = context;
  const incomplete: { pull: Pull; discussion: Discussion; mails: PostedMailEntry[] }[] = [];
  for (const pull of pulls) {
    const discussion = await state.get(discussionKey(pull.url)).catch((error: unknown) => {
      if (error instanceof InvalidRecordError) return undefined;
      throw error;
    });
    const mails = discussion?.mails?.filter(({ name }) => name === undefined) ?? [];
    if (discussion && mails.length) incomplete.push({ pull, discussion, mails });
    if (incomplete.length === MAX_PULLS) break;
  }
  await state.prefetch(incomplete.flatMap(({ mails }) => mails.map((m) => mailKey(m.messageId))));
  const authors = new SeriesAuthors();
  const completed: CompletedMails = new Map();
  for (const { pull, discussion, mails } of incomplete) {
    const entries = new Map<string, PostedMailEntry>();
    for (const mail of mails) {
      const record = await readOrSkip(context, mailKey(mail.messageId));
      const name = record?.reply?.from.name ?? "";
      const byAuthor = (await authors.wrote(pull, { name, address: mail.from })) || undefined;
      entries.set(mail.messageId, { ...mail, name, version: record?.version, byAuthor });
    }
    try {
      completed.set(pull.url, {
        entries,
        sentReplies: await findOlderReplies(context, pull, mails),
        given: await withOlderNaks(context, discussion),
      });
    } catch (error) {
      if (!(error instanceof GitHubError || error instanceof InvalidRecordError)) throw error;
      context.report.warn(`The older replies of ${pull.url} are not known yet. ${error.message}`);
    }
  }
  return completed;
}

/** Stores the completed entries, so that later runs need not look them up. */
export async function storeCompletedMails(
  { state }: Context,
  completed: CompletedMails,
): Promise<void> {
  if (!completed.size) return;
  await state.update("note who wrote the older replies", async (transaction) => {
    await transaction.prefetch([...completed.keys()].map(discussionKey));
    for (const [url, completion] of completed) {
      await transaction.change(discussionKey(url), (discussion = {}) =>
        withCompletion(discussion, completion),
      );
    }
  });
}
