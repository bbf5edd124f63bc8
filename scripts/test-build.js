// Builds the package into .build/package/ for the tests and the benchmark, which never touch dist/.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readFiles, root, writeFolder } from "./files.js";

const folder = join(root, ".build");
export const built = join(folder, "package");

const VENDOR_INPUTS = ["scripts", "package-lock.json"];
const BUNDLE_INPUTS = [...VENDOR_INPUTS, "src", "sandbox", "tsconfig.json"];

function hashOf(files) {
  const hash = createHash("sha1");
  for (const [path, bytes] of files) hash.update(`${path}\0${bytes.length}\0`).update(bytes);
  return hash.digest("hex");
}

/** What the package holds besides dist/. npm adds the last three to every package. */
function copiedPaths() {
  const { files } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return [...files.filter((path) => path !== "dist"), "package.json", "LICENSE", "README.md"];
}

/** `buildVendor` with a cache on disk. It is the slowest step, and its inputs rarely change. */
export async function cachedVendor(packages) {
  const key = hashOf([...readFiles(root, VENDOR_INPUTS), ["names", JSON.stringify(packages)]]);
  const file = join(folder, "vendor.json");
  const cached = existsSync(file) && JSON.parse(readFileSync(file, "utf8"));
  if (cached.key === key) return cached.files;

  const files = await (await import("./bundle-vendor.js")).buildVendor(packages);
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, JSON.stringify({ key, files }));
  renameSync(`${file}.${process.pid}`, file);
  return files;
}

/** Does nothing if no input has changed since the last build. Returns the package's folder. */
export async function buildForTests() {
  const copied = readFiles(root, copiedPaths());
  const stamp = hashOf([...readFiles(root, BUNDLE_INPUTS), ...copied]);
  const stampFile = join(folder, "inputs.sha1");
  if (existsSync(built) && existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) {
    return built;
  }

  const bundles = await (await import("./bundle.js")).bundle({ vendor: cachedVendor });
  const dist = [...bundles].map(([path, text]) => [`dist/${path}`, text]);
  rmSync(stampFile, { force: true });
  writeFolder(built, new Map([...copied, ...dist]));
  writeFileSync(stampFile, stamp);
  return built;
}
