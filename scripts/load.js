import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { build } from "esbuild";

/** The exports of a module's text, which may import what Node 20 cannot: TypeScript, or bare JSON. */
export async function load(contents) {
  const stdin = { contents, resolveDir: fileURLToPath(new URL("..", import.meta.url)) };
  const options = { bundle: true, format: "cjs", platform: "node", logLevel: "error" };
  const [{ text }] = (await build({ ...options, stdin, write: false })).outputFiles;
  const module = { exports: {} };
  compileFunction(text, ["module", "require"])(module, createRequire(import.meta.url));
  return module.exports;
}
