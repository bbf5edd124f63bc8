import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { build } from "esbuild";
import { root } from "./files.js";

/** Runs the text of a module and returns its exports. Unlike Node 20, it can import TypeScript. */
export async function load(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    format: "cjs",
    platform: "node",
    logLevel: "error",
    write: false,
    // CommonJS has no import.meta, so the code runs as if it were in this file.
    define: { "import.meta.url": JSON.stringify(import.meta.url) },
  });
  const module = { exports: {} };
  const run = compileFunction(outputFiles[0].text, ["module", "require"]);
  run(module, createRequire(import.meta.url));
  return module.exports;
}
