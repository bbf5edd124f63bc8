// Builds dist/. It has one entry for each action and one for the command line. The rest of our own
// code is in dist/chunks/, not minified, and the dependencies are in dist/vendor/.
import { readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildVendor, vendorName } from "./bundle-vendor.js";
import { commonOptions, nameChunks } from "./chunks.js";
import { root, writeFolder } from "./files.js";
import { importedNames } from "./imported-names.js";

/** Marks the import of a package, until it is known which folder the importing file is in. */
const PACKAGE = "package:";

const entryPoints = () => ({
  ...Object.fromEntries(readdirSync(join(root, "actions")).map((n) => [n, `src/actions/${n}.ts`])),
  cli: "src/cli/main.ts",
});

async function buildOwn(plugins) {
  const external = ({ path }) => ({
    path: isBuiltin(path) ? path : PACKAGE + path,
    external: true,
  });
  const packages = { name: "packages", setup: (b) => b.onResolve({ filter: /^[^./]/ }, external) };
  const result = await build({
    ...commonOptions,
    entryPoints: entryPoints(),
    outdir: "dist",
    chunkNames: "chunks/chunk-[hash]",
    charset: "utf8",
    loader: { ".yml": "text", ".md": "text" },
    plugins: [...plugins, packages],
  });
  return nameChunks(result);
}

/** Points the imports of packages at dist/vendor/. Returns each package with the names used. */
function linkPackages(files) {
  const packages = new Map();
  for (const [path, file] of files) {
    const imports = file.imports.filter((imported) => imported.path.startsWith(PACKAGE));
    const names = imports.length > 0 && importedNames(file.text);
    for (const imported of imports) {
      const specifier = imported.path.slice(PACKAGE.length);
      if (imported.lazy) {
        throw new Error(`To load ${specifier} late, import() a module of ours that imports it.`);
      }
      packages.set(specifier, [...(packages.get(specifier) ?? []), ...names.get(imported.path)]);
      const target = `vendor/${vendorName(specifier)}.js`;
      const link = `${posix.relative(posix.dirname(path), ".") || "."}/${target}`;
      file.text = file.text.replaceAll(`"${imported.path}"`, `"${link}"`);
      Object.assign(imported, { path: target, external: false });
    }
  }
  return [...packages.keys()].sort().map((name) => [name, [...new Set(packages.get(name))].sort()]);
}

/** Maps each entry's name to the files that it can load, at the start or later. */
function manifest(files) {
  const filesOf = (name) => {
    const reached = new Set([`${name}.js`]);
    for (const file of reached) {
      for (const { path, external } of files.get(file).imports) if (!external) reached.add(path);
    }
    return [...reached, "package.json"].sort();
  };
  return Object.fromEntries(Object.keys(entryPoints()).map((name) => [name, filesOf(name)]));
}

/**
 * Maps each path below dist/ to the text that it should have. Tests can change the source with
 * esbuild `plugins`, and can pass a `vendor` function that caches its result.
 */
export async function bundle({ plugins = [], vendor = buildVendor } = {}) {
  const own = await buildOwn(plugins);
  const files = new Map([...own, ...(await vendor(linkPackages(own)))]);
  return new Map([
    ...[...files].map(([path, { text }]) => [path, text]),
    ["package.json", '{ "type": "module" }\n'],
    ["manifest.json", `${JSON.stringify(manifest(files), null, 2)}\n`],
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFolder(join(root, "dist"), await bundle());
}
