// Lays out the overview for a terminal. It does no I/O.
import * as messages from "../../overview/messages.ts";
import { type Overview, PARTIES, type SeriesOverview } from "../../overview/model.ts";
import { columns } from "../../util/columns.ts";
import { oneLine } from "../../util/text.ts";

const GAP = "  ";
/** The title is not cut to fewer columns than this, unless the terminal is very narrow. */
const MIN_TITLE = 20;

/** Cuts text to at most `width` terminal columns. */
function cut(text: string, width: number): string {
  if (columns(text) <= width) return text;
  let kept = "";
  for (const character of text) {
    if (columns(kept + character) >= width) break;
    kept += character;
  }
  return `${kept}…`;
}

const pad = (text: string, width: number) => text + " ".repeat(Math.max(width - columns(text), 0));

/** Breaks text into indented lines at its spaces. */
function wrap(text: string, width: number, indent = ""): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(" ")) {
    const last = lines.at(-1);
    if (last && columns(`${last} ${word}`) <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(cut(indent + word, width));
  }
  return lines;
}

/** The facts that go below a series' row, because they are too long for a column. */
function detailsOf(series: SeriesOverview): string {
  const labelled = (label: string, text: string) => text && `${label}: ${text}`;
  const details = [
    messages.REASONS[series.turn.reason],
    labelled("replies", messages.repliesOf(series, 10)),
    messages.trailersOf(series, 10),
    labelled("upstream", messages.upstreamOf(series)),
    labelled("Patchwork", messages.patchworkOf(series)),
  ];
  return details.filter(Boolean).join("; ");
}

/** Returns the overview as text in which no line has more than `width` columns. */
export function overviewText({ repository, series, health }: Overview, width: number): string {
  const cellsOf = (one: SeriesOverview) => [
    `${one.repository === repository ? "" : one.repository}#${one.number}`,
    oneLine(one.title),
    cut(one.author ?? "", 20),
    messages.versionOf(one),
    messages.dayOf(one),
  ];
  const head = ["PR", "TITLE", "AUTHOR", "", "SENT"];
  const rows = [head, ...series.map(cellsOf)];
  const natural = head.map((_, at) => Math.max(...rows.map((row) => columns(row[at] ?? ""))));
  const [numberWidth = 0, titleWidth = 0] = natural;
  const others = natural.reduce((sum, one) => sum + one + GAP.length, -GAP.length) - titleWidth;
  const widths = natural.with(1, Math.min(titleWidth, Math.max(width - others, MIN_TITLE)));
  const line = (cells: readonly string[]) => {
    const padded = widths.map((size, at) => pad(cut(cells[at] ?? "", size), size));
    return cut(padded.join(GAP).trimEnd(), width);
  };
  const indent = " ".repeat(numberWidth) + GAP;
  const groups = PARTIES.flatMap((party) => {
    const some = series.filter(({ turn }) => turn.party === party);
    if (!some.length) return [];
    return [
      ...wrap(`${messages.waitingFor(party)} (${some.length})`, width),
      line(head),
      ...some.flatMap((one) => [line(cellsOf(one)), ...wrap(detailsOf(one), width, indent)]),
      "",
    ];
  });
  const body = series.length ? groups : [messages.NO_SERIES];
  return [
    ...body,
    ...wrap(`${messages.describeHealth(health)} ${messages.repliesReadAt(health)}`, width),
  ].join("\n");
}
