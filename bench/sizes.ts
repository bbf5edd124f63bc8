/** The sizes of git.git, its mirror and its mailing list. */
const GIT_SIZES = {
  commits: 80_000,
  files: 4700,
  tags: 1000,
  pullRefs: 2400,
  topics: 500,
  /** The number of notes from closed pull requests. Open pull requests add more. */
  notes: 30_000,
  open: 300,
  mails: 20_000,
  patches: 8,
};

export type Sizes = typeof GIT_SIZES;

/** What `--scale` takes, and the size that each name stands for. */
export const SCALES = {
  history: "commits",
  notes: "notes",
  open: "open",
  archive: "mails",
  patches: "patches",
} as const;

export type Scale = keyof typeof SCALES;

/** The smallest sizes at which every row still has work to do. */
const LEAST: Partial<Sizes> = { commits: 200, files: 100, open: 8, mails: 10, patches: 2 };

/** Scales the sizes. The factor `all` applies to every size except the length of the series. */
export function sizesFor(all: number, factors: Partial<Record<Scale, number>>): Sizes {
  const own = new Map(Object.entries(factors).map(([name, by]) => [SCALES[name as Scale], by]));
  const sizes = { ...GIT_SIZES };
  for (const key of Object.keys(sizes) as (keyof Sizes)[]) {
    const factor = (key === "patches" ? 1 : all) * ((own as Map<string, number>).get(key) ?? 1);
    sizes[key] = Math.max(LEAST[key] ?? 1, Math.round(sizes[key] * factor));
  }
  return sizes;
}

export const DAY = 86_400;

/**
 * The current time for the benchmark, as a Unix time. It is fixed, so every machine makes the same
 * commits.
 */
export const NOW = Date.UTC(2026, 5, 1, 12) / 1000;
