// Lays out the overview in Markdown. The text has no relative times, so it changes only when a
// series does. It mentions no one.
import { code, escape, link, paragraphs, table } from "../util/markdown.ts";
import { formatShortList, plural, truncate } from "../util/text.ts";
import * as messages from "./messages.ts";
import { type Overview, PARTIES, type SeriesOverview } from "./model.ts";

/** The most characters of a title and of another cell, and the most names in a cell. */
const FULL = { title: 100, cell: 200, names: 5 };
const SHORT = { title: 40, cell: 50, names: 1 };
type Detail = typeof FULL;

/**
 * Links to a pull request without adding an entry to its timeline. GitHub documents the host
 * redirect.github.com for that. Other servers have no such host.
 */
function quietLink({ url, number, repository }: SeriesOverview, mirror: string): string {
  const { host, pathname } = new URL(url);
  const label = `${repository === mirror ? "" : escape(repository)}#${number}`;
  return link(label, host === "github.com" ? `https://redirect.github.com${pathname}` : url);
}

const HEAD = [
  "PR",
  "Title",
  "Author",
  "Sent",
  "Status",
  "Replies",
  "Trailers",
  "Upstream",
  "Patchwork",
];

function cellsOf(one: SeriesOverview, mirror: string, detail: Detail): string[] {
  const cell = (text: string) => escape(truncate(text, detail.cell));
  const [patchwork, url] = [cell(messages.patchworkOf(one)), one.patchwork?.url];
  return [
    quietLink(one, mirror),
    escape(truncate(one.title, detail.title)),
    cell(one.author ?? ""),
    `${messages.versionOf(one)} ${messages.dayOf(one)}`.trim(),
    messages.REASONS[one.turn.reason],
    cell(messages.repliesOf(one, detail.names)),
    cell(messages.trailersOf(one, detail.names)),
    cell(messages.upstreamOf(one)),
    url && detail === FULL ? link(patchwork, url) : patchwork,
  ];
}

/** Formats a table, without the columns that are empty in every row. */
function tableOf(rows: readonly string[][]): string {
  const isUsed = HEAD.map((_, column) => rows.some((cells) => cells[column]));
  const used = (cells: readonly string[]) => cells.filter((_, column) => isUsed[column]);
  return table(used(HEAD), rows.map(used));
}

/** Lays out the overview with at most `rows` series in each group. `cache` keeps their cells. */
function layOut(
  { repository, health, series }: Overview,
  detail: Detail,
  rows: number,
  cache: Map<SeriesOverview, string[]>,
): string {
  const rowOf = (one: SeriesOverview) => {
    const cells = cache.get(one) ?? cellsOf(one, repository, detail);
    cache.set(one, cells);
    return cells;
  };
  const groups = PARTIES.flatMap((party) => {
    const all = series.filter(({ turn }) => turn.party === party);
    if (!all.length) return [];
    const leftOut = all.length - rows;
    return paragraphs(
      `### ${messages.waitingFor(party)} (${all.length})`,
      rows > 0 && tableOf(all.slice(0, rows).map(rowOf)),
      leftOut > 0 && `Left out: the ${plural(leftOut, "newest series", "newest series")}.`,
    );
  });
  return paragraphs(
    series.length
      ? `${plural(series.length, "open series", "open series")}, grouped by whose turn it is, oldest first.`
      : messages.NO_SERIES,
    messages.describeHealth(health),
    detail === SHORT &&
      `This text was shortened to fit GitHub's limit. ${code(`gitgitgadget status ${repository}`)} shows every series.`,
    ...groups,
  );
}

/**
 * Returns the overview in at most `maxBytes` bytes. If it is too long, the cells are shortened
 * first, and then the newest series of the largest groups are left out.
 */
export function overviewMarkdown(overview: Overview, maxBytes: number): string {
  const fits = (text: string) => Buffer.byteLength(text) <= maxBytes;
  const { length } = overview.series;
  // A row has more than 60 bytes, so more rows than this need not be tried.
  const most = Math.min(length, Math.floor(maxBytes / 60));
  const full = most === length && layOut(overview, FULL, most, new Map());
  if (full && fits(full)) return full;
  const cache = new Map<SeriesOverview, string[]>();
  const shortened = (rows: number) => layOut(overview, SHORT, rows, cache);
  let [fitting, tooMany] = [0, most + 1];
  while (tooMany - fitting > 1) {
    const rows = (fitting + tooMany) >> 1;
    if (fits(shortened(rows))) fitting = rows;
    else tooMany = rows;
  }
  return shortened(fitting);
}

/** Describes the review of one series for `/status`, and whose turn it is if it is still open. */
export function reviewMarkdown(series: SeriesOverview, isOpen: boolean): string {
  const { turn, repliers, earlierRepliers, answered } = series;
  const trailers = [...series.naks, ...series.trailers, ...series.earlierTrailers];
  const names = (items: readonly string[]) => escape(formatShortList(30, items));
  const lines = [
    repliers.length > 0 && `Replies to ${messages.versionOf(series)}: ${names(repliers)}.`,
    answered !== undefined && `The author has ${answered ? "" : "not "}answered the last review.`,
    earlierRepliers.length > 0 && `Replies to earlier versions: ${names(earlierRepliers)}.`,
    trailers.length > 0 && `Trailers: ${names(trailers.map(messages.describeTrailer))}.`,
  ];
  return paragraphs(
    isOpen && `**${messages.waitingFor(turn.party)}:** ${messages.REASONS[turn.reason]}.`,
    lines.flatMap((line) => (line ? `- ${line}` : [])).join("\n"),
  );
}
