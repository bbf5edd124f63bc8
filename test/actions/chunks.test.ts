// Mirrors review dist/ as a diff, so a small change to the source must give a small diff.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { bundle } from "../../scripts/bundle.js";
import { buildVendor } from "../../scripts/bundle-vendor.js";
import { importedNames } from "../../scripts/imported-names.js";
import { cachedVendor } from "../../scripts/test-build.js";

let dist: Map<string, string>;
beforeAll(async () => {
  dist = await bundle({ vendor: cachedVendor });
});

/** The files of dist/ that are added, removed or changed if `line` is added to a source file. */
async function changedBy(source: RegExp, line: string, vendor = cachedVendor) {
  const load = ({ path }) => ({ contents: `${readFileSync(path)}${line}\n`, loader: "ts" });
  const plugins = [{ name: "edit", setup: (build) => build.onLoad({ filter: source }, load) }];
  const after = await bundle({ plugins, vendor });
  const paths = new Set([...dist.keys(), ...after.keys()]);
  return [...paths].filter((path) => dist.get(path) !== after.get(path));
}

/** The file of dist/ that holds the code of a source file. esbuild starts that with a comment. */
const chunkOf = (source: string) =>
  [...dist.keys()].find((path) => dist.get(path).includes(`\n// ${source}\n`));

/** The files that Node loads before an entry starts. */
function loadedAtStart(entry: string): string[] {
  const files = new Set([`${entry}.js`]);
  for (const file of files) {
    for (const path of importedNames(dist.get(file)).keys()) {
      if (path.startsWith(".")) files.add(posix.join(posix.dirname(file), path));
    }
  }
  return [...files];
}

test("a changed line in a file that everything uses changes one chunk", async () => {
  expect(await changedBy(/src.util.time\.ts$/, "console.log(1);")).toEqual([
    expect.stringMatching(/^chunks\//),
  ]);
});

test("a new import of shared code changes one chunk", async () => {
  const line = 'import { MINUTE as added } from "../util/time.ts"; console.log(added);';
  expect(await changedBy(/src.sync.plan\.ts$/, line)).toEqual([chunkOf("src/sync/plan.ts")]);
});

test("a new import that makes two jobs share a file changes a few files", async () => {
  const changed = await changedBy(/src.track.job\.ts$/, 'import "../sync/plan.ts";');

  expect(changed).toContain("chunks/sync-plan.js");
  expect(changed.length, changed.join(" ")).toBeLessThanOrEqual(10);
});

test("a new name from a package changes the importer and that package's file", async () => {
  const line = 'import { emoji } from "zod"; console.log(emoji);';
  expect(await changedBy(/src.sync.plan\.ts$/, line, buildVendor)).toEqual([
    chunkOf("src/sync/plan.ts"),
    "vendor/zod.js",
  ]);
});

test("an action loads large optional packages late, and the manifest still lists them", () => {
  const listed = JSON.parse(dist.get("manifest.json"))["mirror-mailing-list"];
  const atStart = loadedAtStart("mirror-mailing-list");

  expect(listed).toEqual(expect.arrayContaining(atStart));
  for (const late of ["actions-github.js", "html-to-text.js", "charset-shiftjis.json"]) {
    expect(listed).toContain(`vendor/${late}`);
    expect(atStart).not.toContain(`vendor/${late}`);
  }
  expect(listed).not.toContain("vendor/smtp-server.js");
  expect(loadedAtStart("update-prs")).not.toContain("vendor/actions-cache.js");
  expect(atStart.filter((path) => path.includes("undici"))).toEqual([]);
  expect(loadedAtStart("cli")).not.toContain("vendor/zod.js");
});
