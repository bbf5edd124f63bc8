// The files that come with the package, and the names that its workflows use.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { OperationalError } from "../util/errors.ts";

/** In the order in which to run them all: what sync brings, update-prs may look for. */
export const JOB_NAMES = [
  "handle-comment",
  "handle-push",
  "mirror-mailing-list",
  "sync-upstream",
  "update-prs",
] as const;
export type JobName = (typeof JOB_NAMES)[number];

export const WORKFLOWS = ".github/workflows";
export const ENVIRONMENT = "gitgitgadget";
export const SMTP_SECRETS = ["SMTP_HOST", "SMTP_USER", "SMTP_PASS"];
/** Either will do. */
export const SYNC_SECRETS = ["SYNC_TOKEN", "SYNC_APP_PRIVATE_KEY"];

function suiteRoot(): string {
  for (let dir = dirname(fileURLToPath(import.meta.url)); ; dir = dirname(dir)) {
    if (existsSync(join(dir, "examples", "default-branch.md"))) return dir;
    if (dir === dirname(dir))
      throw new OperationalError("This package is incomplete. Install it again.");
  }
}

export const suiteFile = (path: string): string => readFileSync(join(suiteRoot(), path), "utf8");

/** The text of each file below a folder, by its path in that folder. */
export function suiteFolder(folder: string): Map<string, string> {
  const base = join(suiteRoot(), folder);
  const walk = (dir: string): string[] =>
    readdirSync(dir, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? walk(join(dir, entry.name)) : join(dir, entry.name),
    );
  const files = walk(base).sort();
  return new Map(
    files.map((file) => [relative(base, file).replaceAll(sep, "/"), readFileSync(file, "utf8")]),
  );
}
