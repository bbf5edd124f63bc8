// Finds commands in the summaries of reviews. A review starts no workflow that has secrets, and
// GitHub lists reviews only for one pull request at a time. So the scheduled run reads them for the
// pull requests that have changed since it last looked.
import type { Repo } from "../github/client.ts";
import type { Context } from "../run/context.ts";
import { BudgetExceededError, OperationalError } from "../util/errors.ts";
import { SECOND, sleep } from "../util/time.ts";
import { listSummaries, type PullComment } from "./comments.ts";
import type { CommentCursor } from "./records.ts";

/** The most pull requests whose reviews one run reads. */
const PULLS_A_RUN = 50;
/** Storing what was read costs a write, so that waits until it saves this many requests a run. */
const WORTH_STORING = 5;
/** GitHub's times have whole seconds, so a second change this soon may get the same time. */
const SETTLING_TIME = SECOND;
/** How far GitHub's clock may be behind ours. */
const CLOCK_MARGIN = 5 * SECOND;

type ChangedPull = NonNullable<CommentCursor["reviewsRead"]>;

export interface ListedSummaries {
  /** The summaries that were submitted since the cursor. */
  summaries: PullComment[];
  /** The pull requests whose reviews this run has read, in the order of `byChange`. */
  read: ChangedPull[];
  /** False if some reviews are still unread. The cursor must then stay where it is. */
  isComplete: boolean;
}

const byChange = (a: ChangedPull, b: ChangedPull) =>
  a.changedAt.localeCompare(b.changedAt) || a.number - b.number;

/** Lists the pull requests that have changed since their reviews were read, oldest change first. */
async function listChanged(repo: Repo, { cursor, reviewsRead }: CommentCursor) {
  const last =
    reviewsRead && reviewsRead.changedAt >= cursor ? reviewsRead : { changedAt: cursor, number: 0 };
  const params = { state: "all", sort: "updated", direction: "desc", per_page: 30 } as const;
  const changed: ChangedPull[] = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/pulls", params)) {
    changed.push(...page.map(({ number, updated_at: changedAt }) => ({ changedAt, number })));
    if (changed.some(({ changedAt }) => changedAt < last.changedAt)) break;
  }
  return changed.filter((pull) => byChange(pull, last) > 0).sort(byChange);
}

/**
 * Like `listChanged`, but safe to store: if the result is long enough for that, the second of its
 * last change is over. Otherwise a pull request with a lower number could still get the same time.
 */
async function listSettled(repo: Repo, commentCursor: CommentCursor): Promise<ChangedPull[]> {
  const changed = await listChanged(repo, commentCursor);
  const newest = changed.at(-1)?.changedAt ?? "";
  if (changed.length < WORTH_STORING || Date.now() - Date.parse(newest) > CLOCK_MARGIN)
    return changed;
  await sleep(SETTLING_TIME);
  return (await listChanged(repo, commentCursor)).filter(({ changedAt }) => changedAt <= newest);
}

/** Lists the new summaries in a repository. If GitHub fails, only warns. */
export async function listRecentSummaries(
  { report }: Context,
  repo: Repo,
  commentCursor: CommentCursor,
): Promise<ListedSummaries> {
  const summaries: PullComment[] = [];
  const read: ChangedPull[] = [];
  try {
    const changed = await listSettled(repo, commentCursor);
    for (const pull of changed.slice(0, PULLS_A_RUN)) {
      const all = await listSummaries({ repo, number: pull.number });
      summaries.push(...all.filter(({ comment }) => comment.createdAt >= commentCursor.cursor));
      read.push(pull);
    }
    return { summaries, read, isComplete: read.length === changed.length };
  } catch (error) {
    if (!(error instanceof OperationalError || error instanceof BudgetExceededError)) throw error;
    report.warn(`Some reviews of ${repo.name} are left to the next run. ${error.message}`);
    return { summaries, read, isComplete: false };
  }
}

/**
 * Returns the cursor with a note of the reviews that need not be read again. `remaining` are the
 * commands that still have no answer.
 */
export function noteReviewsRead(
  commentCursor: CommentCursor,
  { read }: ListedSummaries,
  remaining: readonly PullComment[],
): CommentCursor {
  const waiting = new Set(remaining.map(({ comment }) => comment.summaryOn));
  const firstWaiting = read.findIndex(({ number }) => waiting.has(number));
  const done = firstWaiting < 0 ? read : read.slice(0, firstWaiting);
  return done.length < WORTH_STORING
    ? commentCursor
    : { ...commentCursor, reviewsRead: done.at(-1) };
}
