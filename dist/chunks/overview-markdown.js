import {
  PARTIES
} from "./overview-model.js";
import {
  NO_SERIES,
  REASONS,
  dayOf,
  describeHealth,
  describeTrailer,
  patchworkOf,
  repliesOf,
  trailersOf,
  upstreamOf,
  versionOf,
  waitingFor
} from "./overview-messages.js";
import {
  code,
  escape,
  link,
  paragraphs,
  table
} from "./github-bot.js";
import {
  formatShortList,
  plural,
  truncate
} from "./util-text.js";

// src/overview/markdown.ts
var FULL = { title: 100, cell: 200, names: 5 };
var SHORT = { title: 40, cell: 50, names: 1 };
function quietLink({ url, number, repository }, mirror) {
  const { host, pathname } = new URL(url);
  const label = `${repository === mirror ? "" : escape(repository)}#${number}`;
  return link(label, host === "github.com" ? `https://redirect.github.com${pathname}` : url);
}
var HEAD = [
  "PR",
  "Title",
  "Author",
  "Sent",
  "Status",
  "Replies",
  "Trailers",
  "Upstream",
  "Patchwork"
];
function cellsOf(one, mirror, detail) {
  const cell = (text) => escape(truncate(text, detail.cell));
  const [patchwork, url] = [cell(patchworkOf(one)), one.patchwork?.url];
  return [
    quietLink(one, mirror),
    escape(truncate(one.title, detail.title)),
    cell(one.author ?? ""),
    `${versionOf(one)} ${dayOf(one)}`.trim(),
    REASONS[one.turn.reason],
    cell(repliesOf(one, detail.names)),
    cell(trailersOf(one, detail.names)),
    cell(upstreamOf(one)),
    url && detail === FULL ? link(patchwork, url) : patchwork
  ];
}
function tableOf(rows) {
  const isUsed = HEAD.map((_, column) => rows.some((cells) => cells[column]));
  const used = (cells) => cells.filter((_, column) => isUsed[column]);
  return table(used(HEAD), rows.map(used));
}
function layOut({ repository, health, series }, detail, rows, cache) {
  const rowOf = (one) => {
    const cells = cache.get(one) ?? cellsOf(one, repository, detail);
    cache.set(one, cells);
    return cells;
  };
  const groups = PARTIES.flatMap((party) => {
    const all = series.filter(({ turn }) => turn.party === party);
    if (!all.length) return [];
    const leftOut = all.length - rows;
    return paragraphs(
      `### ${waitingFor(party)} (${all.length})`,
      rows > 0 && tableOf(all.slice(0, rows).map(rowOf)),
      leftOut > 0 && `Left out: the ${plural(leftOut, "newest series", "newest series")}.`
    );
  });
  return paragraphs(
    series.length ? `${plural(series.length, "open series", "open series")}, grouped by whose turn it is, oldest first.` : NO_SERIES,
    describeHealth(health),
    detail === SHORT && `This text was shortened to fit GitHub's limit. ${code(`gitgitgadget status ${repository}`)} shows every series.`,
    ...groups
  );
}
function overviewMarkdown(overview, maxBytes) {
  const fits = (text) => Buffer.byteLength(text) <= maxBytes;
  const { length } = overview.series;
  const most = Math.min(length, Math.floor(maxBytes / 60));
  const full = most === length && layOut(overview, FULL, most, /* @__PURE__ */ new Map());
  if (full && fits(full)) return full;
  const cache = /* @__PURE__ */ new Map();
  const shortened = (rows) => layOut(overview, SHORT, rows, cache);
  let [fitting, tooMany] = [0, most + 1];
  while (tooMany - fitting > 1) {
    const rows = fitting + tooMany >> 1;
    if (fits(shortened(rows))) fitting = rows;
    else tooMany = rows;
  }
  return shortened(fitting);
}
function reviewMarkdown(series, isOpen) {
  const { turn, repliers, earlierRepliers, answered } = series;
  const trailers = [...series.naks, ...series.trailers, ...series.earlierTrailers];
  const names = (items) => escape(formatShortList(30, items));
  const lines = [
    repliers.length > 0 && `Replies to ${versionOf(series)}: ${names(repliers)}.`,
    answered !== void 0 && `The author has ${answered ? "" : "not "}answered the last review.`,
    earlierRepliers.length > 0 && `Replies to earlier versions: ${names(earlierRepliers)}.`,
    trailers.length > 0 && `Trailers: ${names(trailers.map(describeTrailer))}.`
  ];
  return paragraphs(
    isOpen && `**${waitingFor(turn.party)}:** ${REASONS[turn.reason]}.`,
    lines.flatMap((line) => line ? `- ${line}` : []).join("\n")
  );
}

export {
  overviewMarkdown,
  reviewMarkdown
};
