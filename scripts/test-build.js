// Builds the package into .build/package/ for the tests and the benchmark, which never touch dist/.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readFiles, root, writeFolder } from "./files.js";

export const built = join(root, ".build/package");
const stampFile = join(root, ".build/inputs.sha1");

const BUNDLE_INPUTS = ["src", "sandbox", "scripts", "package-lock.json", "tsconfig.json"];

/** What the package holds besides dist/. npm adds the last three to every package. */
function copiedPaths() {
  const { files } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return [...files.filter((path) => path !== "dist"), "package.json", "LICENSE", "README.md"];
}

/** Does nothing if no input has changed since the last build. Returns the package's folder. */
export async function buildForTests() {
  const copied = readFiles(root, copiedPaths());
  const hash = createHash("sha1");
  for (const [path, bytes] of [...readFiles(root, BUNDLE_INPUTS), ...copied]) {
    hash.update(`${path}\0${bytes.length}\0`).update(bytes);
  }
  const stamp = hash.digest("hex");
  if (existsSync(built) && existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) {
    return built;
  }

  const { bundle } = await import("./bundle.js");
  const bundles = [...(await bundle())].map(([path, text]) => [`dist/${path}`, text]);
  mkdirSync(built, { recursive: true });
  rmSync(stampFile, { force: true });
  writeFolder(built, new Map([...copied, ...bundles]));
  writeFileSync(stampFile, stamp);
  return built;
}
