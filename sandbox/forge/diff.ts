import type { GitDirectory } from "../plumbing/directory.ts";
import type { Anchor, Side } from "./model.ts";

export interface ChangedFile {
  path: string;
  previousPath?: string;
  status: "added" | "removed" | "renamed" | "modified";
  blob: string;
  /** The hunks, without the file's header. Empty for a binary file. */
  patch: string;
}

const STATUSES: Record<string, ChangedFile["status"]> = { A: "added", D: "removed", R: "renamed" };

/** Returns the files that GitHub shows for `base...head`. Both must be full commit IDs. */
export function changedFiles(git: GitDirectory, base: string, head: string): ChangedFile[] {
  const args = ["diff", "-z", "--raw", "--patch", "--no-abbrev", "-M", `${base}...${head}`];
  const output = git.remember(args) ?? "";
  const [list = "", diff = ""] = output.split("\0\0");
  const patches = diff.split(/^diff --git .*\n/m).slice(1);
  const fields = list.split("\0").filter(Boolean);
  const files: ChangedFile[] = [];
  while (fields.length > 0) {
    const [, , , blob = "", [kind = ""] = ""] = fields.shift()?.split(" ") ?? [];
    const previousPath = kind === "R" ? fields.shift() : undefined;
    // A file that became a link is shown as a removal and an addition.
    const sections = patches.splice(0, kind === "T" ? 2 : 1);
    const patch = sections.map((section) => /^@@ [^]*/m.exec(section)?.[0] ?? "").join("");
    const status = STATUSES[kind] ?? "modified";
    files.push({ path: fields.shift() ?? "", previousPath, status, blob, patch });
  }
  return files;
}

export function countLines({ patch }: ChangedFile): { additions: number; deletions: number } {
  const count = (pattern: RegExp) => patch.match(pattern)?.length ?? 0;
  return { additions: count(/\n\+/g), deletions: count(/\n-/g) };
}

/** Returns the hunk up to the anchor's line, or undefined if the anchor is not within one hunk. */
export function hunkUpTo(file: ChangedFile, anchor: Anchor): string | undefined {
  const { line, side = "RIGHT", startLine, startSide = side } = anchor;
  for (const hunk of file.patch.split(/\n(?=@@ )/)) {
    const lines = hunk.split("\n");
    const last = indexOfLine(lines, side, line);
    if (last < 0) continue;
    const first = startLine === undefined ? 0 : indexOfLine(lines, startSide, startLine);
    return first >= 0 && first < last ? lines.slice(0, last + 1).join("\n") : undefined;
  }
  return undefined;
}

function indexOfLine(hunk: string[], side: Side, wanted: number | undefined): number {
  const [, left, right] = /^@@ -(\d+)\S* \+(\d+)/.exec(hunk[0] ?? "") ?? [];
  const onSide = side === "LEFT" ? /^[ -]/ : /^[ +]/;
  let number = Number(side === "LEFT" ? left : right);
  return hunk.findIndex((text) => onSide.test(text) && number++ === wanted);
}
