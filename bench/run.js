// Node 20 cannot run TypeScript, so this builds the actions and the benchmark, and starts it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { buildForTests } from "../scripts/test-build.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "gitgitgadget-bench-run-"));
const outfile = join(scratch, "bench.mjs");
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

await build({
  entryPoints: [join(root, "bench/main.ts")],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  banner: {
    js: 'import{createRequire as __cr}from"node:module";const require=__cr(import.meta.url);',
  },
});
const { main } = await import(pathToFileURL(outfile).href);
await main({ root, scratch, build: buildForTests });
