import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { at, MANUAL, nodesOf, PAGES, within } from "./pages.ts";

/** Returns the anchors that GitHub makes from a page's headings. */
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
  expect(MANUAL.filter((page) => !linked.includes(page))).toEqual([]);
});
