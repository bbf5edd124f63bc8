import * as fs from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** The top folder of the repository. */
export const root = fileURLToPath(new URL("..", import.meta.url));

/** Lists the files at or below `paths`, in order. All paths are relative to `base`. */
export function listFiles(base, paths = ["."]) {
  const below = (path) =>
    fs.statSync(path).isDirectory()
      ? fs.readdirSync(path).flatMap((name) => below(join(path, name)))
      : [relative(base, path).replaceAll(sep, "/")];
  return paths.flatMap((path) => below(join(base, path))).sort();
}

/** Maps the path of each file at or below `paths` to its bytes. */
export const readFiles = (base, paths) =>
  new Map(listFiles(base, paths).map((path) => [path, fs.readFileSync(join(base, path))]));

/** Makes `folder` hold exactly `files`. A file that is already right is not written again. */
export function writeFolder(folder, files) {
  fs.mkdirSync(folder, { recursive: true });
  for (const path of listFiles(folder)) if (!files.has(path)) fs.rmSync(join(folder, path));
  for (const [name, content] of files) {
    const [path, bytes] = [join(folder, name), Buffer.from(content)];
    if (fs.existsSync(path) && fs.readFileSync(path).equals(bytes)) continue;
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, bytes, { mode: bytes.toString("utf8", 0, 2) === "#!" ? 0o755 : 0o644 });
  }
}
