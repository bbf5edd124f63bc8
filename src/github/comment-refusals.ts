// A circuit breaker for pull requests that refuse comments, as GitHub does for those that are locked
// or have too many. A failed request uses up the rate limit like any other, so without this one such
// pull request would keep a run from serving the others.
import { OperationalError } from "../util/errors.ts";

/** After this many failed comments in a row, a run posts no more of that kind on the pull request. */
export const MAX_COMMENT_FAILURES = 5;

/** A comment was not posted, because the earlier ones on this pull request have failed. */
export class CommentsRefusedError extends OperationalError {}

const COMMENT_ROUTE = /^POST .*\/\{(issue|pull)_number\}\/(comments|reviews)/;

/** Counts the failed comments of one run in one repository. */
export class CommentRefusals {
  /** The number of failures, by route and pull request number. */
  readonly #failures = new Map<string, number>();

  constructor(private readonly repository: string) {}

  /** Calls `send`, unless the request is a comment and too many like it have failed. */
  async guard<T>(route: string, params: object, send: () => Promise<T>): Promise<T> {
    const kind = COMMENT_ROUTE.exec(route)?.[1];
    if (!kind) return send();
    const number = (params as Record<string, number>)[`${kind}_number`];
    const key = `${route} ${number}`;
    const failures = this.#failures.get(key) ?? 0;
    if (failures >= MAX_COMMENT_FAILURES) {
      throw new CommentsRefusedError(
        `GitHub refused ${failures} comments in a row on ${this.repository}#${number}, so this run ` +
          "posts no more there. Later runs try again. Check whether the pull request is locked " +
          "or has too many comments.",
      );
    }
    try {
      const result = await send();
      this.#failures.delete(key);
      return result;
    } catch (error) {
      const { status } = error as { status?: number };
      // On the diff, 404 and 422 only reject a line or a thread, and the caller tries another place.
      const isAboutPlace = kind === "pull" && (status === 404 || status === 422);
      if (status && !isAboutPlace) this.#failures.set(key, failures + 1);
      throw error;
    }
  }
}
