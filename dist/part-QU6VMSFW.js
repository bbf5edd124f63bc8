import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/suite.ts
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
var SMTP_SECRETS = ["SMTP_HOST", "SMTP_USER", "SMTP_PASS"];
var SYNC_SECRETS = ["SYNC_TOKEN", "SYNC_APP_PRIVATE_KEY"];
function suiteRoot() {
  for (let dir = dirname(fileURLToPath(import.meta.url)); ; dir = dirname(dir)) {
    if (existsSync(join(dir, "examples", "default-branch.md"))) return dir;
    if (dir === dirname(dir)) throw new Fault("This package is incomplete. Install it again.");
  }
}
var suiteFile = (path) => readFileSync(join(suiteRoot(), path), "utf8");
function suiteFolder(folder) {
  const base = join(suiteRoot(), folder);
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
  SMTP_SECRETS,
  SYNC_SECRETS,
  suiteFile,
  suiteFolder
};
