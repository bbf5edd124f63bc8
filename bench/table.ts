import type { Figures } from "./meter.ts";
import { MB, type Result } from "./rows.ts";

type Column = [key: keyof Figures, heading: string, show: (value: number) => string];

const COLUMNS: Column[] = [
  ["seconds", "Seconds", (value) => value.toFixed(2)],
  ["serverSeconds", "Server s", (value) => value.toFixed(2)],
  ["memoryBytes", "Memory MB", (value) => (value / MB).toFixed(0)],
  ["trafficBytes", "Traffic MB", (value) => (value / MB).toFixed(2)],
  ["gitRequests", "Git requests", String],
  ["apiCalls", "API calls", String],
  ["writes", "Writes", String],
];

/** The figures that are printed below the table, for the rows that have a budget for them. */
const REMARKS: Column[] = [
  ["requests", "requests of any kind", String],
  ["commandsPerRepository", "listings and fetches a repository", String],
];

function cell({ figures, budget, over }: Result, [key, , show]: Column): string {
  const limit = budget[key];
  if (limit === undefined) return show(figures[key]);
  return `${show(figures[key])} ${over.includes(key) ? "OVER" : "of"} ${Number(show(limit))}`;
}

function remarks(result: Result): string {
  const budgeted = REMARKS.filter(([key]) => key in result.budget);
  const wait = Math.round(result.figures.waitSeconds);
  return [
    `${result.row}: ${result.checked}`,
    ...budgeted.map((column) => `${column[1]}: ${cell(result, column)}`),
    ...(wait > 0 ? [`${wait} s of waiting for rate limits were skipped`] : []),
  ].join("; ");
}

export function table(results: Result[]): string {
  const headings = ["Run", ...COLUMNS.map(([, heading]) => heading)];
  const rows = [
    headings,
    ...results.map((result) => [result.title, ...COLUMNS.map((column) => cell(result, column))]),
  ];
  const widths = headings.map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
  const lines = rows.map((row) =>
    row.map((text, at) => text.padEnd((widths[at] ?? 0) + 2)).join(""),
  );
  return [...lines.map((line) => line.trimEnd()), "", ...results.map(remarks)].join("\n");
}
