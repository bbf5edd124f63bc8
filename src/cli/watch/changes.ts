// Looks cheaply at what each job reads, so that `watch` starts a job only if that has changed.
import { createHash } from "node:crypto";
import { listComments } from "../../commands/comments.ts";
import { listRefs, type Remote } from "../../git/transfer.ts";
import type { Repo } from "../../github/client.ts";
import { closeMailSources, openMailSources } from "../../replies/inbound/sources.ts";
import { type Context, remoteFor } from "../../run/context.ts";
import { sourcesOf } from "../../sync/sources.ts";
import { withTimeLimit } from "../../util/time-limit.ts";
import { HOUR, isoTime, MINUTE } from "../../util/time.ts";
import type { JobName } from "../package.ts";
import * as messages from "./messages.ts";
import { Backoff } from "./timing.ts";

/** The time between two listings of a repository's refs, which can be large. */
const REFS_INTERVAL = 2 * MINUTE;
const MAIL_TIME_LIMIT = 5 * MINUTE;
const RECENT_PULLS = 20;

const hash = (value: unknown) => createHash("sha256").update(JSON.stringify(value)).digest("hex");

const requestRecentPulls = (repo: Repo) =>
  repo.get("GET /repos/{owner}/{repo}/pulls", {
    state: "all",
    sort: "updated",
    direction: "desc",
    per_page: RECENT_PULLS,
  });

/** Two jobs look at this list. Each round has a new `Repo`, so they share one request a round. */
const recentPulls = new WeakMap<Repo, ReturnType<typeof requestRecentPulls>>();

function listRecentPulls(repo: Repo) {
  const pulls = recentPulls.get(repo) ?? requestRecentPulls(repo);
  recentPulls.set(repo, pulls);
  return pulls;
}

/** Hashes the recent comments. A new review shows only in its pull request's update time. */
async function hashComments(repo: Repo): Promise<string> {
  // The URL changes only once an hour, so that GitHub can answer 304 in between.
  const since = isoTime((Math.floor(Date.now() / HOUR) - 1) * HOUR);
  const [comments, pulls] = await Promise.all([listComments(repo, since), listRecentPulls(repo)]);
  return hash([
    comments.map(({ comment }) => comment.url),
    pulls.map((pull) => [pull.number, pull.updated_at]),
  ]);
}

/** Hashes what `handle-push` checks, of the pull requests that were updated last. */
async function hashPulls(repo: Repo): Promise<string> {
  const pulls = await listRecentPulls(repo);
  return hash(
    pulls
      .toSorted((a, b) => a.number - b.number)
      .map(({ number, state, head, base, title, body, draft, labels }) => [
        [number, state, head.sha, base.ref, title, body, draft],
        labels.map(({ name }) => name),
      ]),
  );
}

/** The last result of looking at one outside service. */
interface Observation {
  value?: unknown;
  readAt: number;
  backoff: Backoff;
}

export class ChangeDetector {
  readonly #observations = new Map<string, Observation>();
  /** When all mail sources last answered, or undefined if one did not at the last look. */
  mailSeenAt: number | undefined;

  /** Returns a text that changes when a job's input does, or undefined if the job has no input. */
  async fingerprint(job: JobName, context: Context): Promise<string | undefined> {
    const values = await this.#lookAtInputs(job, context);
    return values.length ? hash([context.config, values]) : undefined;
  }

  #lookAtInputs(job: JobName, context: Context): Promise<unknown[]> {
    const inEachRepository = (what: string, read: (repo: Repo) => Promise<string>) =>
      Promise.all(
        context.repositories.map((repo) =>
          this.#observe(context, `The ${what} of ${repo.name}`, () => read(repo)),
        ),
      );
    switch (job) {
      case "handle-comment":
        return inEachRepository("comments", hashComments);
      case "handle-push":
        return inEachRepository("pull requests", hashPulls);
      case "mirror-mailing-list":
        return this.#mailCursors(context);
      case "sync-upstream":
        return Promise.all(
          sourcesOf(context).map(({ name, remote }) => this.#refs(context, name, remote)),
        );
      case "update-prs": {
        const { mirror, config } = context;
        const names = [mirror.name, config.upstream.repository, config.upstream.topics];
        return Promise.all(
          [...new Set(names.flatMap((name) => name ?? []))].map((name) =>
            this.#refs(context, name, remoteFor(context, name)),
          ),
        );
      }
    }
  }

  #refs(context: Context, name: string, remote: Remote): Promise<unknown> {
    // The mirror has a tag for every version that was sent. Those are many, and not of interest.
    const kinds =
      name === context.mirror.name ? (["heads"] as const) : (["heads", "tags"] as const);
    const read = async () =>
      hash([...(await listRefs(await context.workspace.repository("refs"), remote, kinds))]);
    return this.#observe(context, `The branches of ${name}`, read, REFS_INTERVAL);
  }

  /** Follows each mail source with a cursor of its own, which is kept only in memory. */
  async #mailCursors(context: Context): Promise<unknown[]> {
    const startedAt = Date.now();
    const sources = await openMailSources(context);
    const findStart = () => Promise.resolve(undefined);
    const cursors = await Promise.all(
      sources.map((source) =>
        this.#observe(context, source.title, async (cursor) => {
          const reading = source.read({ cursor, queued: [], findStart });
          return (
            (await withTimeLimit(reading, MAIL_TIME_LIMIT, messages.noAnswer)).cursor ?? cursor
          );
        }),
      ),
    );
    await closeMailSources(sources);
    const hasFailed = sources.some(({ title }) => this.#observations.get(title)?.backoff.hasFailed);
    this.mailSeenAt = hasFailed || !sources.length ? undefined : startedAt;
    return cursors;
  }

  /**
   * Calls `read` with its previous result, at most once in `interval`. While the service is down,
   * this backs off and returns the previous result, so that the other services are not affected.
   */
  async #observe(
    { report }: Context,
    name: string,
    read: (previous: unknown) => Promise<unknown>,
    interval = 0,
  ): Promise<unknown> {
    const seen = this.#observations.get(name) ?? { readAt: -Infinity, backoff: new Backoff() };
    this.#observations.set(name, seen);
    const now = Date.now();
    if (seen.backoff.isWaiting(now) || now < seen.readAt + interval) return seen.value;
    try {
      seen.value = await read(seen.value);
      seen.readAt = now;
      seen.backoff.succeed();
    } catch (error) {
      const delay = seen.backoff.fail(Date.now());
      report.warn(messages.tryingAgain(`${name}: ${report.explain(error)}`, delay));
    }
    return seen.value;
  }
}
