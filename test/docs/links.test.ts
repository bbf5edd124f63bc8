import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import type { Nodes } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { expect, test } from "vitest";

const at = (path: string) => new URL(`../../${path}`, import.meta.url);
const MANUAL = readdirSync(at("docs")).map((name) => `docs/${name}`);
const PAGES = ["README.md", "CONTRIBUTING.md", "sandbox/README.md", ...MANUAL].filter((path) =>
  path.endsWith(".md"),
);

const within = (node: Nodes): Nodes[] => [
  node,
  ...("children" in node ? node.children.flatMap(within) : []),
];
const nodesOf = (page: string) => within(fromMarkdown(readFileSync(at(page), "utf8")));

/** As GitHub makes them from the headings. */
const anchorsOf = (page: string) =>
  nodesOf(page)
    .filter(({ type }) => type === "heading")
    .map((heading) => within(heading).flatMap((node) => ("value" in node ? node.value : [])))
    .map((parts) =>
      parts
        .join("")
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

const linksOf = (page: string) =>
  nodesOf(page)
    .flatMap((node) => ("url" in node && !URL.canParse(node.url) ? node.url : []))
    .map((url) => {
      const [file, anchor] = url.split("#");
      return { url, anchor, path: file ? posix.join(posix.dirname(page), file) : page };
    });

test.each(PAGES)("every link in %s leads to a file, and to a heading in it", (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) => !existsSync(at(path)) || (anchor && !anchorsOf(path).includes(anchor)),
  );
  expect(broken.map(({ url }) => url)).toEqual([]);
});

test("the README links every page of the manual", () => {
  const linked = linksOf("README.md").map(({ path }) => path);
  expect(PAGES.filter((page) => MANUAL.includes(page) && !linked.includes(page))).toEqual([]);
});
