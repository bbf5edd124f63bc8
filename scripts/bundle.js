// Builds dist/: our own code, readable, and below dist/vendor/ the dependencies, which change only
// with the lock file or with the names that we import from them.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { root, writeFolder } from "./files.js";
import { notices } from "./notices.js";

const dist = join(root, "dist");
const common = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  preserveSymlinks: true,
  write: false,
  metafile: true,
};
const vendorName = (specifier) => specifier.replace(/^@|\.js$/g, "").replaceAll("/", "-");

function entryPoints() {
  const actions = existsSync(join(root, "actions")) ? readdirSync(join(root, "actions")) : [];
  const entries = [...actions.map((n) => [n, `src/actions/${n}.ts`]), ["cli", "src/cli/main.ts"]];
  return Object.fromEntries(entries.filter(([, path]) => existsSync(join(root, path))));
}

/** Bundles src/, and lists the names that it imports from each package. */
async function buildOwn() {
  const packages = new Map();
  const toVendor = ({ path }) => {
    if (isBuiltin(path)) return { path, external: true };
    const file = `./vendor/${vendorName(path)}.js`;
    packages.set(file, { specifier: path, names: new Set() });
    return { path: file, external: true };
  };
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints: entryPoints(),
    outdir: dist,
    chunkNames: "part-[hash]",
    charset: "utf8",
    loader: { ".yml": "text", ".md": "text" },
    plugins: [{ name: "vendor", setup: (b) => b.onResolve({ filter: /^[^./]/ }, toVendor) }],
  });
  const imports = /^import ([\w$]+)?,? ?(?:\{([^}]*)\}|\* as (\w+))? from "(\.\/vendor\/.+)";$/gm;
  for (const { text } of outputFiles) {
    if (text.includes('import("./vendor/')) {
      throw new Error("To load a package late, import() a module of ours that imports it.");
    }
    for (const [, byDefault, named = "", star, file] of text.matchAll(imports)) {
      const { names } = packages.get(file);
      const members = star ? text.matchAll(new RegExp(`(?<![\\w$])${star}\\.([\\w$]+)`, "g")) : [];
      for (const [, name] of members) names.add(name);
      if (byDefault) names.add("default");
      for (const [, name] of named.matchAll(/([\w$]+)(?: as [\w$]+)?/g)) names.add(name);
    }
  }
  return { outputFiles, metafile, packages: [...packages.values()] };
}

function buildVendor(packages) {
  const sources = new Map(
    packages
      .map(({ specifier, names }) => [
        vendorName(specifier),
        `export { ${[...names].sort().join(", ")} } from "${specifier}";`,
      ])
      .sort(),
  );
  const setup = (b) => {
    b.onResolve({ filter: /^vendor:/ }, ({ path }) => ({ path: path.slice(7), namespace: "v" }));
    b.onLoad({ filter: /^/, namespace: "v" }, ({ path }) => ({
      contents: sources.get(path),
      resolveDir: root,
    }));
    // As files of their own, the tables of Asian charsets are read only when a mail needs one.
    b.onLoad({ filter: /iconv-lite.encodings.tables.*\.json$/ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: "copy",
    }));
  };
  return build({
    ...common,
    entryPoints: [...sources.keys()].map((name) => ({ in: `vendor:${name}`, out: name })),
    outdir: join(dist, "vendor"),
    chunkNames: "part-[hash]",
    assetNames: "charset-[name]",
    minify: true,
    legalComments: "none",
    // CommonJS packages load Node's own modules with require(), which ES modules lack.
    banner: {
      js: 'import{createRequire as __cr}from"node:module";const require=__cr(import.meta.url);',
    },
    plugins: [{ name: "entries", setup }],
  });
}

/** Maps each entry's name to the files that it can load, at once or later. */
function manifest(...metafiles) {
  const outputs = Object.assign({}, ...metafiles.map((metafile) => metafile.outputs));
  const filesOf = (name) => {
    const files = new Set([`dist/${name}.js`]);
    for (const file of files) {
      for (const { path, external } of outputs[file].imports) {
        if (!external) files.add(path);
        else if (path.startsWith(".")) files.add(posix.join(posix.dirname(file), path));
      }
    }
    return [...[...files].map((file) => posix.relative("dist", file)), "package.json"].sort();
  };
  return Object.fromEntries(Object.keys(entryPoints()).map((name) => [name, filesOf(name)]));
}

/** Maps each path below dist/ to the text that it should have. */
export async function bundle() {
  const own = await buildOwn();
  const vendor = await buildVendor(own.packages);
  return new Map([
    ...[...own.outputFiles, ...vendor.outputFiles].map(({ path, text }) => [
      relative(dist, path),
      text,
    ]),
    ["package.json", '{ "type": "module" }\n'],
    ["manifest.json", `${JSON.stringify(manifest(own.metafile, vendor.metafile), null, 2)}\n`],
    ["NOTICES.txt", notices(root, vendor.metafile)],
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFolder(dist, await bundle());
