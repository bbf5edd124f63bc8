// Names chunks after their source. esbuild names them by a hash of their content, so one changed
// line would rename a chunk, then every chunk that imports it, and so on.
import { posix, relative, sep } from "node:path";
import { root } from "./files.js";

/** The options that our own code and the dependencies are both built with. */
export const commonOptions = {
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

const HASHED = /chunk-[A-Z0-9]{8}\.js/g;

/** The source file of a chunk that imports most of its other source files, directly or not. */
function mainSource(output, metafile) {
  const sources = new Set(Object.keys(output.inputs));
  const reach = (source) => {
    const reached = new Set([source]);
    for (const file of reached) {
      for (const { path } of metafile.inputs[file].imports)
        if (sources.has(path)) reached.add(path);
    }
    return reached.size;
  };
  const sizes = new Map([...sources].sort().map((source) => [source, reach(source)]));
  const largest = Math.max(...sizes.values());
  return [...sizes.keys()].find((source) => sizes.get(source) === largest);
}

/** For example, `src/util/time.ts` gives `util-time`. */
const slug = (source) =>
  source.replace(/^src\/|node_modules\/@?|(\/index)?\.\w+$/g, "").replaceAll("/", "-");

function chunkName(output, metafile) {
  // The target of an import(). Its code is in a shared chunk if it is also imported directly.
  if (output.entryPoint) return `${slug(output.entryPoint)}.lazy.js`;
  return `${slug(mainSource(output, metafile) ?? "esbuild-helpers")}.js`;
}

/**
 * Takes the result of a build whose chunks are called `chunk-[hash]`. Maps the final path of each
 * file, relative to dist/, to its text and its imports.
 */
export function nameChunks({ outputFiles, metafile }) {
  const names = new Map(
    Object.entries(metafile.outputs)
      .filter(([path]) => path.match(HASHED))
      .map(([path, output]) => [path.match(HASHED)[0], chunkName(output, metafile)]),
  );
  const rename = (text) => text.replace(HASHED, (hashed) => names.get(hashed) ?? hashed);
  const finalPath = (path) => rename(posix.relative("dist", path));

  const files = new Map();
  for (const { path, text } of outputFiles) {
    const key = relative(root, path).replaceAll(sep, "/");
    if (files.has(finalPath(key))) throw new Error(`Two chunks are called ${finalPath(key)}.`);
    const imports = metafile.outputs[key].imports.map(({ path, external, kind }) => ({
      path: external ? path : finalPath(path),
      external,
      lazy: kind !== "import-statement",
    }));
    files.set(finalPath(key), { text: rename(text), imports });
  }
  return files;
}
