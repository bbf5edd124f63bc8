// Builds dist/vendor/: one minified file for each package that we import, and the chunks that these
// share. They change only with the lock file or with the names that we import.
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { commonOptions, nameChunks } from "./chunks.js";
import { root } from "./files.js";
import { notices } from "./notices.js";

export const vendorName = (specifier) => specifier.replace(/^@|\.js$/g, "").replaceAll("/", "-");

/** `packages` is a list of pairs: an import specifier, and the names to export from it. */
export async function buildVendor(packages) {
  const sources = new Map(
    packages.map(([specifier, names]) => [
      vendorName(specifier),
      `export { ${names.join(", ")} } from "${specifier}";`,
    ]),
  );
  const setup = (b) => {
    b.onResolve({ filter: /^vendor:/ }, ({ path }) => ({ path: path.slice(7), namespace: "v" }));
    b.onLoad({ filter: /^/, namespace: "v" }, ({ path }) => ({
      contents: sources.get(path),
      resolveDir: root,
    }));
    // The tables of Asian charsets stay separate files, which are read only when a mail needs one.
    b.onLoad({ filter: /iconv-lite.encodings.tables.*\.json$/ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: "copy",
    }));
  };
  const result = await build({
    ...commonOptions,
    entryPoints: [...sources.keys()].map((name) => ({ in: `vendor:${name}`, out: name })),
    outdir: "dist/vendor",
    chunkNames: "shared-chunk-[hash]",
    assetNames: "charset-[name]",
    minify: true,
    legalComments: "none",
    // CommonJS packages load Node's own modules with require(), which ES modules lack.
    banner: {
      js: 'import{createRequire as __cr}from"node:module";const require=__cr(import.meta.url);',
    },
    plugins: [{ name: "entries", setup }],
  });
  return [
    ...nameChunks(result),
    ["NOTICES.txt", { text: notices(root, result.metafile), imports: [] }],
  ];
}
