// Sorts the test files into two tiers by what they import, directly or through other test files.
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { listFiles, root } from "./files.js";

/** A test that imports one of these starts a server or a process, so it is an integration test. */
const INTEGRATION_IMPORTS = new Set([
  "sandbox/sandbox.ts",
  "sandbox/plumbing/directory.ts",
  "scripts/bundle.js",
  "smtp-server",
  ...["child_process", "http", "https", "net", "tls"].map((name) => `node:${name}`),
]);

function importsOf(file) {
  const source = readFileSync(join(root, file), "utf8");
  const statements = source.matchAll(/^(?:import|export) (?!type )(?:[^;"]*? from )?"(.+)";$/gm);
  return [...statements].map(([, path]) =>
    path.startsWith(".") ? posix.join(posix.dirname(file), path) : path,
  );
}

function isIntegration(file) {
  const reached = new Set([file]);
  for (const path of reached) {
    if (INTEGRATION_IMPORTS.has(path)) return true;
    if (!path.startsWith("test/") || !existsSync(join(root, path))) continue;
    for (const imported of importsOf(path)) reached.add(imported);
  }
  return false;
}

/** Whether a test file uses `vi`, whose mocks and stubs must not reach other test files. */
export const usesMocks = (file) => /\bvi\./.test(readFileSync(join(root, file), "utf8"));

export function testTiers() {
  const files = listFiles(root, ["test"]).filter((path) => path.endsWith(".test.ts"));
  const integration = files.filter(isIntegration);
  return { unit: files.filter((file) => !integration.includes(file)), integration };
}
