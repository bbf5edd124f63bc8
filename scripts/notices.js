// Collects the licence of every package that has code in the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[sc]e|notice|copying)/i.test(file))
    .sort()
    .map((file) => readFileSync(join(folder, file), "utf8").replaceAll("\r", "").trim());
  if (!license && !texts.length) throw new Error(`${name} names no licence. Do not bundle it.`);
  return [`${name} ${version} (${license ?? "see below"})`, ...texts].join("\n\n");
}

export function notices(root, metafile) {
  const folders = Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const entries = new Set(folders.map((folder) => notice(join(root, folder))));
  const head = "The files in vendor/ hold code from these packages, under these licences.";
  return `${[head, ...[...entries].sort()].join(`\n\n${"=".repeat(79)}\n`)}\n`;
}
