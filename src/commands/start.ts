// The first run draws a line. Older commands were meant for another program, or for none.
import type { Repo } from "../github/client.ts";
import type { Context } from "../run/context.ts";
import type { Transaction, StateReader } from "../state/transaction.ts";
import { OperationalError } from "../util/errors.ts";
import { isoTime, MINUTE } from "../util/time.ts";
import { type CommentCursor, commentCursorsKey } from "./records.ts";
import { keysOf, listComments } from "./source.ts";

/** GitHub's times have whole seconds and its own clock, so near the line comments are named. */
const BLUR = MINUTE;

export const watchOf = async (state: StateReader, repo: Repo): Promise<CommentCursor | undefined> =>
  (await state.get(commentCursorsKey))?.repositories[repo.name.toLowerCase()];

export const changeWatch = (
  transaction: Transaction,
  repo: Repo,
  to: (watch?: CommentCursor) => CommentCursor | undefined,
) =>
  transaction.change(commentCursorsKey, (all) => {
    const name = repo.name.toLowerCase();
    const watch = to(all?.repositories[name]);
    return watch ? { repositories: { ...all?.repositories, [name]: watch } } : all;
  });

export type InitCursors = (transaction: Transaction) => Promise<void>;

/**
 * Gives the change that draws the line in each repository that has none, or undefined if all have.
 * `ownKey` is that of the command at hand, which is on this side of the line.
 */
export async function planStart(
  context: Context,
  ownKey?: string,
): Promise<InitCursors | undefined> {
  const start = isoTime(Date.now() - BLUR);
  const fresh = new Map<Repo, CommentCursor>();
  for (const repo of context.repositories) {
    if (await watchOf(context.state, repo)) continue;
    const listed = await listComments(repo, start).catch((error: unknown) => {
      // A bad `upstream-token` holds up no command on the mirror.
      if (repo === context.mirror || !(error instanceof OperationalError)) throw error;
      context.report.fail(error, "`upstream-token`");
    });
    if (!listed) continue;
    const before = listed
      .filter(({ comment }) => !comment.author?.isBot)
      .map(({ comment }) => keysOf(comment).answer)
      .filter((key) => key !== ownKey);
    fresh.set(repo, { start, before, cursor: start });
  }
  if (!fresh.size) return undefined;
  return async (transaction) => {
    for (const [repo, watch] of fresh)
      await changeWatch(transaction, repo, (stored) => stored ?? watch);
  };
}

export async function recordStart(
  { state }: Context,
  start: InitCursors | undefined,
): Promise<void> {
  if (start) await state.update("start to watch for commands", start);
}
