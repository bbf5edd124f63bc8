// The first run draws a line. Older commands were meant for another program, or for none.
import type { Repo } from "../github/client.ts";
import type { Context } from "../run/context.ts";
import type { Draft, StateReader } from "../state/draft.ts";
import { Fault } from "../util/errors.ts";
import { isoTime, MINUTE } from "../util/time.ts";
import { type Watch, watchSlot } from "./records.ts";
import { keysOf, listComments } from "./source.ts";

/** GitHub's times have whole seconds and its own clock, so near the line comments are named. */
const BLUR = MINUTE;

export const watchOf = async (state: StateReader, repo: Repo): Promise<Watch | undefined> =>
  (await state.get(watchSlot))?.repositories[repo.name.toLowerCase()];

export const changeWatch = (draft: Draft, repo: Repo, to: (watch?: Watch) => Watch | undefined) =>
  draft.change(watchSlot, (all) => {
    const name = repo.name.toLowerCase();
    const watch = to(all?.repositories[name]);
    return watch ? { repositories: { ...all?.repositories, [name]: watch } } : all;
  });

export type Start = (draft: Draft) => Promise<void>;

/**
 * Gives the change that draws the line in each repository that has none, or undefined if all have.
 * `ownKey` is that of the command at hand, which is on this side of the line.
 */
export async function planStart(context: Context, ownKey?: string): Promise<Start | undefined> {
  const start = isoTime(Date.now() - BLUR);
  const fresh = new Map<Repo, Watch>();
  for (const repo of context.served) {
    if (await watchOf(context.state, repo)) continue;
    const listed = await listComments(repo, start).catch((error: unknown) => {
      // A bad `upstream-token` holds up no command on the mirror.
      if (repo === context.mirror || !(error instanceof Fault)) throw error;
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
  return async (draft) => {
    for (const [repo, watch] of fresh) await changeWatch(draft, repo, (stored) => stored ?? watch);
  };
}

export async function recordStart({ state }: Context, start: Start | undefined): Promise<void> {
  if (start) await state.update("start to watch for commands", start);
}
