import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Returns the relative paths that a file imports, including type-only and dynamic imports. */
const importsIn = (source: string) =>
  [...source.matchAll(/\b(?:from|import)[\s(]+"(\.[^"]+)"/g)].map(([, path]) => path);

/** Searches depth first, and returns a cycle for each import that leads back into the path. */
function findCycles(sources: Map<string, string>): string[] {
  const cycles: string[] = [];
  const finished = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) {
      cycles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    } else if (!finished.has(file)) {
      for (const imported of importsIn(sources.get(file) ?? "")) {
        visit(join(dirname(file), imported), [...path, file]);
      }
      finished.add(file);
    }
  };
  for (const file of sources.keys()) visit(file, []);
  return cycles;
}

test("finds a cycle through type-only imports, dynamic imports and re-exports", () => {
  const sources = new Map([
    ["a.ts", 'import type { B } from "./b.ts";'],
    ["b.ts", 'await import("./c.ts");'],
    ["c.ts", 'export * from "./a.ts";'],
  ]);

  expect(findCycles(sources)).toEqual(["a.ts -> b.ts -> c.ts -> a.ts"]);
});

test("src/ and sandbox/ have no import cycle", () => {
  const files = ["src", "sandbox"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(folder, name)),
  );
  const sources = new Map(files.map((file) => [file, readFileSync(join(root, file), "utf8")]));

  expect(sources.has(join("src", "cli", "main.ts"))).toBe(true);
  expect(findCycles(sources)).toEqual([]);
});
