import { readdirSync, readFileSync } from "node:fs";
import type { Nodes } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";

/** Resolves a path from the root of the repository. */
export const at = (path: string) => new URL(`../../${path}`, import.meta.url);

export const MANUAL = readdirSync(at("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "sandbox/README.md",
  "bench/README.md",
  ...MANUAL,
];

/** Returns a node and all its descendants. */
export const within = (node: Nodes): Nodes[] => [
  node,
  ...("children" in node ? node.children.flatMap(within) : []),
];

export const nodesOf = (page: string) => within(fromMarkdown(readFileSync(at(page), "utf8")));
