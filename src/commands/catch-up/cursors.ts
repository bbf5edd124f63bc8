// Stores how far each repository's comments have been read. The first run sets a cutoff time, and
// older commands are never run: they were written before this bot was installed.
import type { Repo } from "../../github/client.ts";
import { type Context, RUN_TIME } from "../../run/context.ts";
import type { Transaction, StateReader } from "../../state/transaction.ts";
import { OperationalError } from "../../util/errors.ts";
import { DAY, isoTime, MINUTE } from "../../util/time.ts";
import type { CommandComment } from "../invocation.ts";
import { type CommentCursor, commentCursorsKey } from "../records.ts";
import { listComments, type PullComment, responseKeys } from "../comments.ts";

/**
 * The cutoff is set this far in the past, because GitHub has its own clock and its timestamps have
 * whole seconds. Comments that already exist within this margin are excluded by key instead.
 */
const CLOCK_MARGIN = MINUTE;

const cutoffTime = () => isoTime(Date.now() - CLOCK_MARGIN);

/** Whether a comment was written after the cutoff that the first run set. */
export const isAfterCutoff = (
  { start, before }: CommentCursor,
  { comment }: PullComment,
): boolean => comment.createdAt >= start && !before.includes(responseKeys(comment).answer);

/**
 * A command older than this sends no mail, because nobody expects it any more. This can happen when the
 * schedule was turned off for a while.
 */
const MAX_COMMAND_AGE = 7 * DAY;

export const isStale = ({ createdAt }: Pick<CommandComment, "createdAt">): boolean =>
  Date.now() > Date.parse(createdAt) + MAX_COMMAND_AGE;

/** Returns a repository's cursor, or undefined before the first run. */
export const readCursor = async (
  state: StateReader,
  repo: Repo,
): Promise<CommentCursor | undefined> =>
  (await state.get(commentCursorsKey))?.repositories[repo.name.toLowerCase()];

/** Replaces a repository's cursor with the result of `to`, unless that is undefined. */
export const updateCursor = (
  transaction: Transaction,
  repo: Repo,
  to: (commentCursor?: CommentCursor) => CommentCursor | undefined,
) =>
  transaction.change(commentCursorsKey, (all) => {
    const name = repo.name.toLowerCase();
    const commentCursor = to(all?.repositories[name]);
    return commentCursor ? { repositories: { ...all?.repositories, [name]: commentCursor } } : all;
  });

/** The comments that this run has listed. A `Repo` object belongs to one run. */
const listings = new WeakMap<Repo, Promise<PullComment[]>>();

/**
 * Lists the comments from the cursor on or, in the first run, from the cutoff on. Each repository is
 * listed only once in a run.
 */
export async function listRecentComments(context: Context, repo: Repo): Promise<PullComment[]> {
  const since = (await readCursor(context.state, repo))?.cursor ?? cutoffTime();
  const listing = listings.get(repo) ?? listComments(repo, since);
  listings.set(repo, listing);
  const [listed] = await Promise.all([listing, context.bot.identify(repo)]);
  return listed;
}

/**
 * Looks whether a conversation comment that `isImportant` selects was posted since this run listed
 * the repository. If so, the next `listRecentComments` lists it again, and this returns true.
 */
export async function dropOutdatedListing(
  repo: Repo,
  isImportant: (body: string) => boolean,
): Promise<boolean> {
  const listed = await listings.get(repo);
  if (!listed) return false;
  const since = isoTime(Date.now() - RUN_TIME);
  const recent = await repo.list("GET /repos/{owner}/{repo}/issues/comments", { since });
  const known = new Set(listed.map(({ comment }) => comment.url));
  const isOutdated = recent.some((one) => !known.has(one.html_url) && isImportant(one.body ?? ""));
  return isOutdated && listings.delete(repo);
}

/** A state update that stores the first cursors. It never replaces an existing cursor. */
export type InitCursors = (transaction: Transaction) => Promise<void>;

/**
 * Returns a state update that sets the cutoff for repositories without one, or undefined if all
 * have one. `ownKey` is the answer key of the command that this run handles, which must not be
 * excluded.
 */
export async function planCutoff(
  context: Context,
  ownKey?: string,
): Promise<InitCursors | undefined> {
  const newCursors = new Map<Repo, CommentCursor>();
  for (const repo of context.repositories) {
    if (await readCursor(context.state, repo)) continue;
    const listed = await listRecentComments(context, repo).catch((error: unknown) => {
      // A bad `upstream-token` is reported, but must not block commands on the mirror.
      if (repo === context.mirror || !(error instanceof OperationalError)) throw error;
      context.report.fail(error, "`upstream-token`");
    });
    if (!listed) continue;
    const start = cutoffTime();
    const before = listed
      .filter(({ comment }) => !comment.author?.isBot)
      .map(({ comment }) => responseKeys(comment).answer)
      .filter((key) => key !== ownKey);
    newCursors.set(repo, { start, before, cursor: start });
  }
  if (!newCursors.size) return undefined;
  return async (transaction) => {
    for (const [repo, commentCursor] of newCursors)
      await updateCursor(transaction, repo, (stored) => stored ?? commentCursor);
  };
}

/** Applies the update from `planCutoff`, if there is one. */
export async function storeCutoff(
  { state }: Context,
  start: InitCursors | undefined,
): Promise<void> {
  if (start) await state.update("start to watch for commands", start);
}
