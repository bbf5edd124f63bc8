import type { Figures } from "./meter.ts";

export const MB = 1_000_000;

export type Budget = Partial<Figures>;

const row = (title: string, budget: Budget) => ({
  title,
  budget: { memoryBytes: 300 * MB, ...budget },
});

/** The budgets apply to a project of git.git's size, with no added delay, on two idle cores. */
export const ROWS = {
  baseline: { title: "clone and send-email", budget: {} },
  submit: row("/submit", { seconds: 2.6, trafficBytes: 3 * MB, gitRequests: 24 }),
  comment: row("comment, no command", { requests: 0 }),
  "mirror-idle": row("mirror, no new mail", { seconds: 1.2, trafficBytes: 3 * MB }),
  "mirror-new": row("mirror, 45 new mails", {
    seconds: 2.5,
    trafficBytes: 3 * MB,
    gitRequests: 24,
  }),
  // Each reply takes one request to post its review, and one to learn the ID of its comment.
  "mirror-many": row("mirror, 400 replies", { requests: 900, trafficBytes: 10 * MB }),
  "mailbox-first": row("mailbox, first run", { memoryBytes: 200 * MB }),
  "mailbox-idle": row("mailbox, no new mail", { memoryBytes: 200 * MB, writes: 0 }),
  "pipermail-first": row("pipermail, a month of 50 MB", { memoryBytes: 200 * MB }),
  "pipermail-idle": row("pipermail, no new mail", { memoryBytes: 200 * MB, writes: 0 }),
  "hyperkitty-first": row("HyperKitty, a month of 50 MB", { memoryBytes: 200 * MB }),
  "hyperkitty-idle": row("HyperKitty, no new mail", { memoryBytes: 200 * MB, writes: 0 }),
  "update-first": row("update-prs, first run", { seconds: 24.4, trafficBytes: 25 * MB }),
  "update-idle": row("update-prs, nothing new", { seconds: 2.9, trafficBytes: 3 * MB, writes: 0 }),
  "watch-reply": row("watch, reply to comment", { seconds: 60 }),
  // A run whose only git command is the ref listing cannot have downloaded any object.
  sync: row("sync, nothing new", { commandsPerRepository: 1, writes: 0 }),
} satisfies Record<string, { title: string; budget: Budget }>;

export type RowName = keyof typeof ROWS;

export interface Result {
  row: RowName;
  title: string;
  /** A description of the work that the benchmark saw the run do. */
  checked: string;
  figures: Figures;
  budget: Budget;
  over: (keyof Figures)[];
}

export interface Sample {
  checked: string;
  figures: Figures;
}

/** Takes the median of each figure, and compares it with the budget. */
export function judge(name: RowName, samples: [Sample, ...Sample[]]): Result {
  const { title, budget }: { title: string; budget: Budget } = ROWS[name];
  const figures = { ...samples[0].figures };
  const keys = Object.keys(figures) as (keyof Figures)[];
  for (const key of keys) {
    const values = samples.map((sample) => sample.figures[key]).sort((a, b) => a - b);
    figures[key] = values[values.length >> 1] ?? 0;
  }
  const over = keys.filter((key) => figures[key] > (budget[key] ?? Infinity));
  return { row: name, title, checked: samples[0].checked, figures, budget, over };
}
