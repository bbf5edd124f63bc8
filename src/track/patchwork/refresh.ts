// Brings the records of open series up to date from Patchwork. A run in which nothing has changed
// needs only a few requests, however many series are open:
// - one listing gives the state, the delegate and the worst check result of all known patches,
// - the project's newest events tell which patches have new checks,
// - a few patches take turns to have their checks read, in case the events have missed one,
// - a few of the patches that Patchwork did not have are searched for again.
import { randomInt } from "node:crypto";
import { type PatchworkClient, PatchworkError } from "../../patchwork/client.ts";
import type { PatchworkPatch } from "../../patchwork/model.ts";
import type { FollowedPatch, FoundPatch, PatchworkRecord } from "./records.ts";

/** How many patches have their checks read in a run without any sign of a change. */
const ROUTINE_CHECK_READS = 3;
/** How many repeated searches may find nothing in a run. */
const MAX_REPEATED_MISSES = 2;
/** After this many errors, the run leaves Patchwork alone. */
const MAX_ERRORS = 3;

export interface FollowedSeries {
  record: PatchworkRecord;
  /** True if Patchwork was never searched for these mails. */
  isNew: boolean;
}

/** Returns the items in their circular order, from a random start, so that each gets its turn. */
function rotate<T>(items: readonly T[]): T[] {
  const start = randomInt(items.length || 1);
  return [...items.slice(start), ...items.slice(0, start)];
}

const foundIn = (all: readonly FollowedSeries[]) =>
  all.flatMap(({ record }) => record.patches.flatMap(({ found }) => found ?? []));

/** Reads Patchwork for one run. */
export class PatchworkRefresher {
  /** The requests that failed. Whatever they were to read is left as it was. */
  readonly errors: PatchworkError[] = [];
  /** The patches that this run has read, by Message-ID. */
  readonly #patches = new Map<string, PatchworkPatch>();
  readonly #listedSeries = new Set<number>();
  /** The IDs of the patches whose checks are read even if their worst result is the same. */
  readonly #checksDue = new Set<number>();
  #repeatedMisses = 0;

  constructor(private readonly client: PatchworkClient) {}

  /** Returns the new record of each series that could be read. `all` has the newest series first. */
  async refresh<T extends FollowedSeries>(all: readonly T[]): Promise<Map<T, PatchworkRecord>> {
    const records = new Map<T, PatchworkRecord>();
    const known = foundIn(all);
    await this.#attempt(() => this.#list(known.flatMap(({ series }) => series?.id ?? [])));
    if (this.errors.length) return records;
    await this.#chooseChecks(known);

    // The newest series with a missing patch is the most likely to have arrived, so it comes first.
    const isComplete = ({ record }: T) => record.patches.every(({ found }) => found);
    const [newest, ...older] = all.filter((series) => !series.isNew && !isComplete(series));
    const fresh = all.filter(({ isNew }) => isNew);
    const ordered = [...all.filter(isComplete), ...(newest ? [newest] : []), ...rotate(older)];
    for (const series of new Set([...ordered, ...fresh])) {
      await this.#attempt(async () => {
        records.set(series, await this.#refreshSeries(series));
      });
    }
    return records;
  }

  /** Does the work unless Patchwork is down, and notes its error if Patchwork fails. */
  async #attempt(work: () => Promise<void>): Promise<void> {
    const isDown = this.errors.some(({ status }) => status === undefined || status === 429);
    if (isDown || this.errors.length >= MAX_ERRORS) return;
    try {
      await work();
    } catch (error) {
      if (!(error instanceof PatchworkError)) throw error;
      this.errors.push(error);
    }
  }

  async #list(seriesIds: readonly number[]): Promise<void> {
    const ids = [...new Set(seriesIds)].filter((id) => !this.#listedSeries.has(id));
    for (const patch of await this.client.patchesOf(ids)) {
      this.#patches.set(patch.messageId, patch);
      if (patch.series) this.#listedSeries.add(patch.series.id);
    }
  }

  /** Chooses the patches whose checks may have changed although their worst result has not. */
  async #chooseChecks(known: readonly FoundPatch[]): Promise<void> {
    for (const { id } of rotate(known).slice(0, ROUTINE_CHECK_READS)) this.#checksDue.add(id);
    if (known.length <= ROUTINE_CHECK_READS) return;
    // The events are slow on large sites, and are only a hint. So a failure here is not an error.
    const recent = await this.client.recentChecks().catch((error: unknown) => {
      if (error instanceof PatchworkError) return [];
      throw error;
    });
    const checksById = new Map(known.map(({ id, checks }) => [id, checks]));
    for (const { patchId, checkId } of recent) {
      if (checksById.get(patchId)?.every(({ id }) => id < checkId)) this.#checksDue.add(patchId);
    }
  }

  async #refreshSeries({ record, isNew }: FollowedSeries): Promise<PatchworkRecord> {
    const isUnread = ({ messageId }: FollowedPatch) => !this.#patches.has(messageId);
    // The listing of all series lacks this one if another was deleted, or if the site takes only
    // one series in a request.
    await this.#list(
      record.patches.filter(isUnread).flatMap(({ found }) => found?.series?.id ?? []),
    );
    for (const patch of record.patches) {
      if (isUnread(patch) && (isNew || patch.found)) await this.#search(patch, record);
    }
    for (const patch of isNew ? [] : rotate(record.patches.filter(({ found }) => !found))) {
      if (this.#repeatedMisses >= MAX_REPEATED_MISSES) break;
      if (!isUnread(patch) || (await this.#search(patch, record))) continue;
      this.#repeatedMisses++;
      break;
    }
    const patches: FollowedPatch[] = [];
    for (const patch of record.patches) patches.push({ ...patch, found: await this.#read(patch) });
    return { ...record, patches };
  }

  /** Searches for a patch by Message-ID. If it is there, also reads the rest of its series. */
  async #search({ messageId }: FollowedPatch, { patches }: PatchworkRecord): Promise<boolean> {
    const patch = await this.client.findPatch(messageId);
    if (!patch) return false;
    this.#patches.set(messageId, patch);
    if (patch.series && patches.length > 1) await this.#list([patch.series.id]);
    return true;
  }

  /** Returns what to store about a patch. Reads its checks only if they may have changed. */
  async #read({ messageId, found: before }: FollowedPatch): Promise<FoundPatch | undefined> {
    const patch = this.#patches.get(messageId);
    if (!patch) return undefined;
    const { id, url, state, archived, delegate, check, series } = patch;
    const known = before?.id === id ? before : undefined;
    // If the checks cannot be read, the old `check` stays, so that the next run reads them again.
    let results = { check: known?.check ?? "unknown", checks: known?.checks ?? [] };
    if (known?.check !== check || known.state !== state || this.#checksDue.has(id)) {
      await this.#attempt(async () => {
        results = { check, checks: await this.client.checksOf(id) };
      });
    }
    return { id, url, state, archived, delegate, series, ...results };
  }
}
