// Reads all mail sources at the same time, so that a slow one does not hold up the others.
import type { MailSource } from "../../archive/types.ts";
import { processEach } from "../../run/job.ts";
import { plural } from "../../util/text.ts";
import { withTimeLimit } from "../../util/time-limit.ts";
import { MINUTE, SECOND } from "../../util/time.ts";
import * as messages from "../messages.ts";
import type { InboundProgress } from "./progress.ts";
import type { Session } from "./session.ts";
import { readSource, type SourceResult } from "./sources.ts";
import { unwrapMails } from "./wrappers.ts";

/** The longest that one source may take. The rest of the run's time is for posting. */
const SOURCE_TIME_LIMIT = 10 * MINUTE;
/** How long one source's mails wait for the other sources, which may have fuller copies. */
export const PROMPT_WAIT = 10 * SECOND;

export class SourceReadings {
  readonly #readings: { source: MailSource; reading: Promise<SourceResult> }[];
  readonly #finished = new Map<MailSource, SourceResult>();
  readonly #settled: Promise<unknown>;

  /** Starts to read. */
  constructor(
    private readonly session: Session,
    progress: InboundProgress,
  ) {
    const read = async (source: MailSource) => {
      const result = await readSource(session.context, source, await progress.load(source));
      const unwrapped = await unwrapMails(session, result);
      this.#finished.set(source, unwrapped);
      return unwrapped;
    };
    const tooSlow = messages.sourceTooSlow(SOURCE_TIME_LIMIT / MINUTE);
    this.#readings = session.sources.map((source) => ({
      source,
      reading: withTimeLimit(read(source), SOURCE_TIME_LIMIT, tooSlow),
    }));
    this.#settled = Promise.allSettled(this.#readings.map(({ reading }) => reading));
  }

  /**
   * Returns the results that are there `wait` milliseconds after the first one. Undefined if every
   * source has answered or failed by then.
   */
  async withoutLateSources(wait: number): Promise<SourceResult[] | undefined> {
    await Promise.any(this.#readings.map(({ reading }) => reading)).catch(() => undefined);
    return withTimeLimit(this.#settled, wait, "").then(
      () => undefined,
      () => this.session.sources.flatMap((source) => this.#finished.get(source) ?? []),
    );
  }

  /** Waits for all sources. One that has failed is reported, and has no result. */
  async all(): Promise<SourceResult[]> {
    const { context } = this.session;
    const results: SourceResult[] = [];
    await processEach(
      context,
      this.#readings,
      ({ source }) => source.title,
      async ({ source, reading }) => {
        const result = await reading;
        results.push(result);
        context.report.count("new-mails", result.mails.length);
        context.report.info(
          `${source.lists.join(", ")}: ${plural(result.mails.length, "new mail")}.`,
        );
      },
    );
    return results;
  }
}
