import {
  DAY
} from "./util-time.js";

// src/archive/pipermail/volumes.ts
var MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
function periodOf(name) {
  const [, week, digits, rest = ""] = /^(Week-of-Mon-)?(\d{4})(.*)$/.exec(name) ?? [];
  if (!digits) return void 0;
  const year = Number(digits);
  const months = (first, count) => [
    Date.UTC(year, first),
    Date.UTC(year, first + count)
  ];
  if (!rest) return months(0, 12);
  if (/^q[1-4]$/.test(rest)) return months((Number(rest[1]) - 1) * 3, 3);
  if (/^\d{4}$/.test(rest)) {
    const start = Date.UTC(year, Number(rest.slice(0, 2)) - 1, Number(rest.slice(2)));
    return [start, start + (week ? 7 : 1) * DAY];
  }
  const month = MONTHS.indexOf(rest.slice(1, 4).toLowerCase());
  return month < 0 ? void 0 : months(month, 1);
}
function volumesIn(page, now) {
  const links = page.matchAll(
    /href=["']?(?:[^"'\s>]{0,300}\/)?([\w%-]{4,60})\.txt(?:\.gz)?["'\s>]/gi
  );
  const names = new Set([...links].flatMap(([, name = ""]) => /\d{4}/.test(name) ? name : []));
  return [...names].map((name, index) => {
    const guess = now - index * 28 * DAY;
    const [start, end] = periodOf(name) ?? [guess - 27 * DAY, guess + DAY];
    return { name, start, end };
  }).sort((a, b) => b.start - a.start);
}
function monthlyVolumes(since, now) {
  const volumes = [];
  for (let time = now; time >= since || volumes.length < 2; ) {
    const date = new Date(time);
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
    const name = `${year}-${date.toLocaleString("en", { month: "long", timeZone: "UTC" })}`;
    volumes.push({ name, start: Date.UTC(year, month), end: Date.UTC(year, month + 1) });
    time = Date.UTC(year, month) - 1;
  }
  return volumes;
}
var isEmptyArchive = (page) => /\/listinfo\/|currently\s+empty|no messages have been posted/i.test(page);
var charsetIn = (page) => /<meta[^<>]{0,100}charset=["']?([\w-]{1,40})/i.exec(page)?.[1];

export {
  volumesIn,
  monthlyVolumes,
  isEmptyArchive,
  charsetIn
};
