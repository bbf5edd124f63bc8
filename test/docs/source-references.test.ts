// Checks that the files and identifiers that the docs name in `code spans` still exist.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { at, nodesOf, PAGES } from "./pages.ts";

const codeSpansOf = (page: string) =>
  nodesOf(page).flatMap((node) => (node.type === "inlineCode" ? node.value : []));

/** A path in one of the source folders, or a TypeScript file with its folder. */
const SOURCE_PATH = /^((src|test|sandbox|bench|scripts)\/[\w./-]*|[\w-]+\/[\w./-]+\.ts)$/;

/** A name with a capital after a small letter, or with a dot: `sendOnce`, `Store.update`. */
const IDENTIFIER = /^(\w*[a-z][A-Z]\w*|[A-Z][a-z]\w*\.\w+)$/;

test.each(PAGES)("every source path in %s exists", (page) => {
  // A path may be relative to the repository, to src/ or to the page.
  const folders = [".", "src", posix.dirname(page)];
  const exists = (path: string) => folders.some((dir) => existsSync(at(posix.join(dir, path))));
  const paths = codeSpansOf(page).filter((span) => SOURCE_PATH.test(span));
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});

test("every identifier in docs/architecture.md occurs in the source", () => {
  const source = readdirSync(at("src"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => readFileSync(at(`src/${path}`), "utf8"))
    .join("\n");
  const words = new Set(source.match(/\w+/g));
  const names = codeSpansOf("docs/architecture.md").filter((span) => IDENTIFIER.test(span));
  expect(names).toContain("Store.update");
  expect(names.filter((name) => !name.split(".").every((word) => words.has(word)))).toEqual([]);
});
