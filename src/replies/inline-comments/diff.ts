// Parses git's unified diff into files, hunks and lines with line numbers.

export interface DiffLine {
  sign: " " | "+" | "-";
  text: string;
  /**
   * The line's numbers in the old (`left`) and new (`right`) file. On the side that does not have
   * the line, it is the number of the next line.
   */
  left: number;
  right: number;
}

export interface Hunk {
  header: string;
  lines: DiffLine[];
}

export interface FileDiff {
  /** The path that GitHub uses: the new path, or the old path of a deleted file. */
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

/** Decodes a path that git has put in C-style quotes because it has unusual characters. */
function unquote(path: string): string {
  if (!path.startsWith('"')) return path.replace(/\t$/, "");
  const bytes = Buffer.from(path.slice(1, -1))
    .toString("latin1")
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(bytes, "latin1").toString();
}

/** Starts a file from its "diff --git a/<path> b/<path>" line. */
function startFile(line: string): FileDiff {
  // The two paths are equal, so split in the middle. For a rename, `addHeader` corrects them.
  const paths = line.slice("diff --git ".length);
  const path = unquote(paths.slice((paths.length + 1) / 2)).slice("b/".length);
  return { path, oldPath: path, header: [line], hunks: [] };
}

/** Adds a header line to a file, and takes the paths from it if it describes a rename or a copy. */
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
      // An empty range gives the number of the line before it, so add one.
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
