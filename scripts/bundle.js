// Builds dist/: our own code, readable, and below dist/vendor/ the dependencies, which change only
// with the lock file or with the names that we import from them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "./notices.js";

const root = fileURLToPath(new URL("..", import.meta.url));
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
  const { outputFiles } = await build({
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
  return { outputFiles, packages: [...packages.values()] };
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
    metafile: true,
    // CommonJS packages load Node's own modules with require(), which ES modules lack.
    banner: {
      js: 'import{createRequire as __cr}from"node:module";const require=__cr(import.meta.url);',
    },
    plugins: [{ name: "entries", setup }],
  });
}

/** Makes dist/ hold exactly `files`, and touches nothing that is already right. */
function writeDist(files) {
  mkdirSync(dist, { recursive: true });
  for (const entry of readdirSync(dist, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile() && !files.has(path)) rmSync(path);
  }
  for (const [path, text] of files) {
    if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: relative(dist, path) === "cli.js" ? 0o755 : 0o644 });
  }
}

export async function bundle() {
  const own = await buildOwn();
  const vendor = await buildVendor(own.packages);
  writeDist(
    new Map([
      ...[...own.outputFiles, ...vendor.outputFiles].map(({ path, text }) => [path, text]),
      [join(dist, "package.json"), '{ "type": "module" }\n'],
      [join(dist, "NOTICES.txt"), notices(root, vendor.metafile)],
    ]),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundle();
