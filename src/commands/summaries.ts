// Finds commands in the summaries of reviews. No event with secrets tells of a review, and GitHub
// lists reviews only for one pull request at a time. So the scheduled run reads them for the pull
// requests that have changed since it last looked.
import type { Repo } from "../github/client.ts";
import type { Context } from "../run/context.ts";
import { BudgetExceededError, OperationalError } from "../util/errors.ts";
import { isoTime, SECOND } from "../util/time.ts";
import { listSummaries, type PullComment } from "./comments.ts";
import type { CommentCursor } from "./records.ts";

/** The most pull requests whose reviews one run reads. */
const PULLS_A_RUN = 50;
/** Storing what was read costs a write, so that waits until it saves this many requests a run. */
const WORTH_STORING = 5;
/** GitHub's times have whole seconds, so a change this recent may hide a second one. */
const SETTLING_TIME = 2 * SECOND;

/** When each pull request last changed, by its number. */
type ChangeTimes = Record<string, string>;

export interface ListedSummaries {
  /** The summaries that were submitted since the cursor. */
  summaries: PullComment[];
  /** The pull requests that have changed since the cursor, and whose reviews are read. */
  read: ChangeTimes;
  /** False if some reviews are still unread. The cursor must then stay where it is. */
  isComplete: boolean;
}

async function listChanged(repo: Repo, since: string): Promise<[number, string][]> {
  const params = { state: "all", sort: "updated", direction: "desc", per_page: 30 } as const;
  const changed: [number, string][] = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/pulls", params)) {
    for (const { number, updated_at: time } of page) {
      if (time < since) return changed;
      changed.push([number, time]);
    }
  }
  return changed;
}

/** Lists the new summaries in a repository. If GitHub fails, only warns. */
export async function listRecentSummaries(
  { report }: Context,
  repo: Repo,
  { cursor, reviewsRead = {} }: CommentCursor,
): Promise<ListedSummaries> {
  const settled = isoTime(Date.now() - SETTLING_TIME);
  const listed: ListedSummaries = { summaries: [], read: {}, isComplete: true };
  try {
    let requests = 0;
    for (const [number, time] of await listChanged(repo, cursor)) {
      if (reviewsRead[number] !== time) {
        if (++requests > PULLS_A_RUN) {
          listed.isComplete = false;
          continue;
        }
        const summaries = await listSummaries({ repo, number });
        listed.summaries.push(...summaries.filter(({ comment }) => comment.createdAt >= cursor));
      }
      if (time < settled) listed.read[number] = time;
    }
  } catch (error) {
    if (!(error instanceof OperationalError || error instanceof BudgetExceededError)) throw error;
    report.warn(`Some reviews of ${repo.name} are left to the next run. ${error.message}`);
    return { ...listed, read: { ...reviewsRead, ...listed.read }, isComplete: false };
  }
  return listed;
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
  const done = Object.entries(read).filter(([number]) => !waiting.has(Number(number)));
  const news = done.filter(([number, time]) => commentCursor.reviewsRead?.[number] !== time);
  if (news.length < WORTH_STORING) return commentCursor;
  return { ...commentCursor, reviewsRead: Object.fromEntries(done) };
}
