import {
  OperationalError
} from "./util-errors.js";

// src/cli/package.ts
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
var JOB_NAMES = [
  "handle-comment",
  "handle-push",
  "mirror-mailing-list",
  "sync-upstream",
  "update-prs"
];
var WORKFLOWS = ".github/workflows";
var ENVIRONMENT = "gitgitgadget";
function packageRoot() {
  for (let dir = dirname(fileURLToPath(import.meta.url)); ; dir = dirname(dir)) {
    if (existsSync(join(dir, "actions", JOB_NAMES[0], "action.yml"))) return dir;
    if (dir === dirname(dir))
      throw new OperationalError("This package is incomplete. Install it again.");
  }
}
var readPackageFile = (path) => readFileSync(join(packageRoot(), path), "utf8");
function readPackageFolder(folder) {
  const base = join(packageRoot(), folder);
  const walk = (dir) => readdirSync(dir, { withFileTypes: true }).flatMap(
    (entry) => entry.isDirectory() ? walk(join(dir, entry.name)) : join(dir, entry.name)
  );
  const files = walk(base).sort();
  return new Map(
    files.map((file) => [relative(base, file).replaceAll(sep, "/"), readFileSync(file, "utf8")])
  );
}

export {
  JOB_NAMES,
  WORKFLOWS,
  ENVIRONMENT,
  packageRoot,
  readPackageFile,
  readPackageFolder
};
