// Builds dist/vendor/: one minified file for each package that we import, and the chunks that these
// share. They change only with the lock file or with the names that we import.
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { commonOptions, nameChunks } from "./chunks.js";
import { root } from "./files.js";
import { notices } from "./notices.js";

/**
 * Replaces undici for GitHub's toolkit, because loading it would cost every run 0.1 s. The toolkit
 * uses it only for Octokit's default `fetch`, and src/github/transport.ts passes another one. If a
 * proxy is set, the toolkit creates a `ProxyAgent` while it loads, so that must not throw.
 */
const UNUSED_UNDICI = `export class ProxyAgent {}
export function fetch() { throw new Error("undici is not bundled for GitHub's toolkit"); }`;

/**
 * Our entry to libmime. It starts the package on first use, because that builds the table of a
 * Chinese charset, and most runs decode no header.
 */
const LATE_LIBMIME = `export default new Proxy({}, {
  get: (_, name) => (...args) => require("libmime")[name](...args),
});`;

export const vendorName = (specifier) => specifier.replace(/^@|\.js$/g, "").replaceAll("/", "-");

/** `packages` is a list of pairs: an import specifier, and the names to export from it. */
export async function buildVendor(packages) {
  const sources = new Map(
    packages.map(([specifier, names]) => [
      vendorName(specifier),
      specifier === "libmime"
        ? LATE_LIBMIME
        : `export { ${names.join(", ")} } from "${specifier}";`,
    ]),
  );
  const setup = (b) => {
    b.onResolve({ filter: /^vendor:/ }, ({ path }) => ({ path: path.slice(7), namespace: "v" }));
    b.onLoad({ filter: /^/, namespace: "v" }, ({ path }) => ({
      contents: sources.get(path),
      resolveDir: root,
    }));
    b.onResolve({ filter: /^undici$/ }, ({ importer }) =>
      /@actions.(github|http-client)/.test(importer)
        ? { path: "undici", namespace: "unused" }
        : undefined,
    );
    b.onLoad({ filter: /^/, namespace: "unused" }, () => ({ contents: UNUSED_UNDICI }));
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
