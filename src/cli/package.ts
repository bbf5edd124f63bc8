// Reads the files of the installed GitGitGadget package, and holds the names that its workflows
// use.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { OperationalError } from "../util/errors.ts";

/**
 * The five jobs, in the order in which the root action runs them. update-prs comes after
 * sync-upstream, because it searches the commits that sync-upstream copies.
 */
export const JOB_NAMES = [
  "handle-comment",
  "handle-push",
  "mirror-mailing-list",
  "sync-upstream",
  "update-prs",
] as const;
export type JobName = (typeof JOB_NAMES)[number];

export const WORKFLOWS = ".github/workflows";
/** The GitHub environment that holds the secrets. */
export const ENVIRONMENT = "gitgitgadget";

/** Finds the package's top folder, by walking up from the file that is running. */
export function packageRoot(): string {
  for (let dir = dirname(fileURLToPath(import.meta.url)); ; dir = dirname(dir)) {
    if (existsSync(join(dir, "actions", JOB_NAMES[0], "action.yml"))) return dir;
    if (dir === dirname(dir))
      throw new OperationalError("This package is incomplete. Install it again.");
  }
}

/** Reads one text file of the package. */
export const readPackageFile = (path: string): string =>
  readFileSync(join(packageRoot(), path), "utf8");

/** Reads all files below a folder of the package, as a map from relative path to text. */
export function readPackageFolder(folder: string): Map<string, string> {
  const base = join(packageRoot(), folder);
  const walk = (dir: string): string[] =>
    readdirSync(dir, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? walk(join(dir, entry.name)) : join(dir, entry.name),
    );
  const files = walk(base).sort();
  return new Map(
    files.map((file) => [relative(base, file).replaceAll(sep, "/"), readFileSync(file, "utf8")]),
  );
}
