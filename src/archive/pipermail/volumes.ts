// Reads pipermail's index page. It lists the volumes: one text file for each month, or other period.
import { DAY } from "../../util/time.ts";

export interface Volume {
  /** Such as "2026-December". */
  name: string;
  /** The period that it covers, in milliseconds. */
  start: number;
  end: number;
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/** The period that a volume's name stands for. Undefined if the name has an unknown form. */
function periodOf(name: string): [start: number, end: number] | undefined {
  const [, week, digits, rest = ""] = /^(Week-of-Mon-)?(\d{4})(.*)$/.exec(name) ?? [];
  if (!digits) return undefined;
  const year = Number(digits);
  const months = (first: number, count: number): [number, number] => [
    Date.UTC(year, first),
    Date.UTC(year, first + count),
  ];
  if (!rest) return months(0, 12);
  if (/^q[1-4]$/.test(rest)) return months((Number(rest[1]) - 1) * 3, 3);
  if (/^\d{4}$/.test(rest)) {
    const start = Date.UTC(year, Number(rest.slice(0, 2)) - 1, Number(rest.slice(2)));
    return [start, start + (week ? 7 : 1) * DAY];
  }
  const month = MONTHS.indexOf(rest.slice(1, 4).toLowerCase());
  return month < 0 ? undefined : months(month, 1);
}

/** The volumes that an index page links, newest first. */
export function volumesIn(page: string, now: number): Volume[] {
  const links = page.matchAll(
    /href=["']?(?:[^"'\s>]{0,300}\/)?([\w%-]{4,60})\.txt(?:\.gz)?["'\s>]/gi,
  );
  const names = new Set([...links].flatMap(([, name = ""]) => (/\d{4}/.test(name) ? name : [])));
  return [...names]
    .map((name, index) => {
      // A month's name may be in another language. The page lists the newest volume first.
      const guess = now - index * 28 * DAY;
      const [start, end] = periodOf(name) ?? [guess - 27 * DAY, guess + DAY];
      return { name, start, end };
    })
    .sort((a, b) => b.start - a.start);
}

/** The monthly volumes from a time until now, newest first, for a site without an index page. */
export function monthlyVolumes(since: number, now: number): Volume[] {
  const volumes: Volume[] = [];
  for (let time = now; time >= since || volumes.length < 2;) {
    const date = new Date(time);
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
    const name = `${year}-${date.toLocaleString("en", { month: "long", timeZone: "UTC" })}`;
    volumes.push({ name, start: Date.UTC(year, month), end: Date.UTC(year, month + 1) });
    time = Date.UTC(year, month) - 1;
  }
  return volumes;
}

/** Whether the page is what pipermail shows for a list that has no mail yet. */
export const isEmptyArchive = (page: string): boolean =>
  /\/listinfo\/|currently\s+empty|no messages have been posted/i.test(page);

/** The list's charset, in which the text files are written too. */
export const charsetIn = (page: string): string | undefined =>
  /<meta[^<>]{0,100}charset=["']?([\w-]{1,40})/i.exec(page)?.[1];
