// Older releases stored only the writer's address with each mail of a discussion. This file finds
// the rest in the mails' own records.
import type { Pull } from "../github/pulls.ts";
import { SeriesAuthors } from "../replies/author.ts";
import { discussionKey, type PostedMailEntry } from "../replies/records.ts";
import type { Context } from "../run/context.ts";
import { readOrSkip } from "../run/read-or-skip.ts";
import { InvalidRecordError } from "../state/key.ts";
import { mailKey } from "../state/records.ts";

/** The completed entries, by Message-ID, for the URL of each pull request. */
export type CompletedMails = Map<string, Map<string, PostedMailEntry>>;

/** One call completes the mails of at most this many pull requests, which limits its requests. */
const MAX_PULLS = 100;

export async function completeOlderMails(
  context: Context,
  pulls: readonly Pull[],
): Promise<CompletedMails> {
  const { state } = context;
  const incomplete: { pull: Pull; mails: PostedMailEntry[] }[] = [];
  for (const pull of pulls) {
    const discussion = await state.get(discussionKey(pull.url)).catch((error: unknown) => {
      if (error instanceof InvalidRecordError) return undefined;
      throw error;
    });
    const mails = discussion?.mails?.filter(({ name }) => name === undefined) ?? [];
    if (mails.length && incomplete.push({ pull, mails }) === MAX_PULLS) break;
  }
  await state.prefetch(incomplete.flatMap(({ mails }) => mails.map((m) => mailKey(m.messageId))));
  const authors = new SeriesAuthors();
  const completed: CompletedMails = new Map();
  for (const { pull, mails } of incomplete) {
    const entries = new Map<string, PostedMailEntry>();
    for (const mail of mails) {
      const record = await readOrSkip(context, mailKey(mail.messageId));
      const name = record?.reply?.from.name ?? "";
      const byAuthor = (await authors.wrote(pull, { name, address: mail.from })) || undefined;
      entries.set(mail.messageId, { ...mail, name, version: record?.version, byAuthor });
    }
    completed.set(pull.url, entries);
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
    for (const [url, entries] of completed) {
      await transaction.change(discussionKey(url), (discussion) => ({
        ...discussion,
        mails: discussion?.mails?.map((mail) => entries.get(mail.messageId) ?? mail),
      }));
    }
  });
}
