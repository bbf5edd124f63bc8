// Reads git's unified diff into lines that know their numbers.

export interface DiffLine {
  sign: " " | "+" | "-";
  text: string;
  /** The numbers before and after. On a side that lacks the line, that of the next line. */
  left: number;
  right: number;
}

export interface Hunk {
  header: string;
  lines: DiffLine[];
}

export interface FileDiff {
  /** As GitHub names it: the new path, or the old one of a deleted file. */
  path: string;
  oldPath: string;
  header: string[];
  hunks: Hunk[];
}

const ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  t: "\t",
  n: "\n",
  v: "\v",
  f: "\f",
  r: "\r",
};

/** Undoes the quoting that git gives to an unusual path. */
function unquote(path: string): string {
  if (!path.startsWith('"')) return path.replace(/\t$/, "");
  const bytes = Buffer.from(path.slice(1, -1))
    .toString("latin1")
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(bytes, "latin1").toString();
}

function startFile(line: string): FileDiff {
  // Unless the file is renamed, which later lines say, the two halves name the same path.
  const paths = line.slice("diff --git ".length);
  const path = unquote(paths.slice((paths.length + 1) / 2)).slice("b/".length);
  return { path, oldPath: path, header: [line], hunks: [] };
}

function addHeader(file: FileDiff, line: string): void {
  file.header.push(line);
  const [, end, path = ""] = /^(?:rename|copy) (from|to) (.*)/s.exec(line) ?? [];
  if (end) file[end === "from" ? "oldPath" : "path"] = unquote(path);
}

export function parseDiff(diff: string): FileDiff[] {
  const files: FileDiff[] = [];
  let left = 0;
  let right = 0;
  for (const line of diff.split("\n")) {
    const file = files.at(-1);
    const hunk = file?.hunks.at(-1);
    const sign = line[0];
    if (line.startsWith("diff --git ")) {
      files.push(startFile(line));
    } else if (line.startsWith("@@ ")) {
      const [, from, fromCount, to, toCount] =
        /^@@ -(\d+)(?:(,0)|,\d+)? \+(\d+)(,0 )?/.exec(line) ?? [];
      // An empty range is named by the line before it.
      left = Number(from) + (fromCount ? 1 : 0);
      right = Number(to) + (toCount ? 1 : 0);
      if (from) file?.hunks.push({ header: line, lines: [] });
    } else if (hunk && (sign === " " || sign === "+" || sign === "-")) {
      hunk.lines.push({ sign, text: line.slice(1), left, right });
      if (sign !== "+") left++;
      if (sign !== "-") right++;
    } else if (file && !hunk && line) {
      addHeader(file, line);
    }
  }
  return files;
}
