// Results that are costly to work out, each under a key that covers all that it depends on.
import * as z from "zod";
import { canonicalJson } from "../state/key.ts";
import { digest } from "./collections.ts";
import { comparisonSchema } from "./match/compare.ts";
import { scanResultSchema } from "./records.ts";

/** Raise this with any change to how a result is worked out. */
export const FORMAT = 3;

const byKey = <T>(value: z.ZodType<T>) => z.record(z.string(), value);
const tablesSchema = z.object({
  findings: byKey(scanResultSchema),
  comparisons: byKey(comparisonSchema),
  series: byKey(z.array(z.string())),
  releases: byKey(z.string()),
  routes: byKey(z.number()),
});
type Tables = z.infer<typeof tablesSchema>;

/** Forgets what a run has not asked for, unless `spare` says that it is still of use. */
class Table<T> {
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

  kept(spare: (key: string) => boolean = () => false): Record<string, T> {
    const spared = Object.entries(this.stored).filter(([key]) => spare(key));
    return Object.fromEntries([...spared, ...this.#used]);
  }
}

function parse(text = ""): Tables | undefined {
  try {
    const { check, tables } = JSON.parse(text) as { check: unknown; tables: unknown };
    return check === digest([FORMAT, tables]) ? tablesSchema.parse(tables) : undefined;
  } catch {
    return undefined;
  }
}

export class ScanCache {
  readonly findings;
  /** Keys start with the submitted commit. */
  readonly comparisons;
  /** The commits of a version that the older program sent. Keys start with its head. */
  readonly series;
  /** Empty where there is no release yet. */
  readonly releases;
  readonly routes;

  /** Starts empty if `text` is absent, damaged or of another format. */
  constructor(text?: string) {
    const tables = parse(text);
    this.findings = new Table(tables?.findings);
    this.comparisons = new Table(tables?.comparisons);
    this.series = new Table(tables?.series);
    this.releases = new Table(tables?.releases);
    this.routes = new Table(tables?.routes);
  }

  serialize(): string {
    const findings = structuredClone(this.findings.kept());
    const all = Object.values(findings);
    for (const amendment of all.flatMap((one) => one.amendments)) delete amendment.rangeDiff;
    const live = new Set(all.flatMap(({ standing }) => standing.patches.map((p) => p.commit)));
    const isLive = (key: string) => live.has(key.slice(0, 40));
    const tables: Tables = {
      findings,
      comparisons: this.comparisons.kept(isLive),
      series: this.series.kept(isLive),
      releases: this.releases.kept(),
      routes: this.routes.kept(),
    };
    return canonicalJson({ check: digest([FORMAT, tables]), tables });
  }
}
