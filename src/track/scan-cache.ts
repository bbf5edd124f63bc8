// Keeps the expensive results of tracking in the Actions cache. Each key covers everything that its
// result depends on, so an entry is never out of date. Losing the cache only costs time.
import * as z from "zod";
import { canonicalJson } from "../state/key.ts";
import { digest } from "../state/digest.ts";
import { comparisonSchema } from "./match/compare.ts";
import { scanResultSchema } from "./records.ts";

/** The version of the cached results. Raise it whenever the way to compute one of them changes. */
export const SCAN_FORMAT = 5;

const byKey = <T>(value: z.ZodType<T>) => z.record(z.string(), value);
const tablesSchema = z.object({
  findings: byKey(scanResultSchema),
  comparisons: byKey(comparisonSchema),
  series: byKey(z.array(z.string())),
  releases: byKey(z.string()),
  routes: byKey(z.number()),
});
type CacheTables = z.infer<typeof tablesSchema>;

/** One table of the cache. It remembers which entries this run used, so the rest can be dropped. */
class CacheTable<T> {
  readonly #used = new Map<string, T>();

  constructor(private readonly stored: Record<string, T> = {}) {}

  get(key: string): T | undefined {
    const value = this.#used.get(key) ?? this.stored[key];
    if (value !== undefined) this.#used.set(key, value);
    return value;
  }

  set(key: string, value: T): void {
    this.#used.set(key, value);
  }

  /** Returns the entries that this run used, and the unused ones for which `shouldKeep` is true. */
  entriesToSave(shouldKeep: (key: string) => boolean = () => false): Record<string, T> {
    const unused = Object.entries(this.stored).filter(([key]) => shouldKeep(key));
    return Object.fromEntries([...unused, ...this.#used]);
  }
}

/** Parses the cached text. Returns undefined if it is damaged or has another format. */
function parse(text = ""): CacheTables | undefined {
  try {
    const { check, tables } = JSON.parse(text) as { check: unknown; tables: unknown };
    return check === digest([SCAN_FORMAT, tables]) ? tablesSchema.parse(tables) : undefined;
  } catch {
    return undefined;
  }
}

export class ScanCache {
  /** The scan result of each pull request. */
  readonly findings;
  /** The comparisons of diffs, by "<submitted commit> <upstream commit>". */
  readonly comparisons;
  /** The commit IDs of a version that legacy GitGitGadget sent, by "<head> <base>". */
  readonly series;
  /** The first release of each accepted series, or "" if it has none yet. */
  readonly releases;
  /** For `findSentRoutes`: the index of the route of each version that was sent without a stored one. */
  readonly routes;

  /** The cache starts empty if `text` is absent, is damaged or has another format. */
  constructor(text?: string) {
    const tables = parse(text);
    this.findings = new CacheTable(tables?.findings);
    this.comparisons = new CacheTable(tables?.comparisons);
    this.series = new CacheTable(tables?.series);
    this.releases = new CacheTable(tables?.releases);
    this.routes = new CacheTable(tables?.routes);
  }

  /**
   * Returns the text to save. Range-diffs are left out. Unused comparisons and commit lists are
   * kept while their patch is still tracked, because they are needed again when upstream changes.
   */
  serialize(): string {
    const findings = structuredClone(this.findings.entriesToSave());
    const all = Object.values(findings);
    for (const amendment of all.flatMap((one) => one.amendments)) delete amendment.rangeDiff;
    const live = new Set(
      all.flatMap(({ standing: status }) => status.patches.map((p) => p.commit)),
    );
    const isLive = (key: string) => live.has(key.slice(0, 40));
    const tables: CacheTables = {
      findings,
      comparisons: this.comparisons.entriesToSave(isLive),
      series: this.series.entriesToSave(isLive),
      releases: this.releases.entriesToSave(),
      routes: this.routes.entriesToSave(),
    };
    return canonicalJson({ check: digest([SCAN_FORMAT, tables]), tables });
  }
}
