import {
  withoutPrefix
} from "./series-subject.js";

// src/cli/mail-files.ts
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
function fileName(index, subject) {
  const words = withoutPrefix(subject).toLowerCase().match(/[a-z\d]+/g) ?? ["mail"];
  return `${String(index + 1).padStart(4, "0")}-${words.join("-").slice(0, 50)}.eml`;
}
async function writeMailFiles(folder, mails) {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) {
    if (!/^\d{4}-[a-z\d-]+\.eml$/.test(name)) continue;
    const path = join(folder, name);
    const text = await readFile(path, "latin1");
    if (text.startsWith("From: ") && text.includes("\nX-Original-From: ")) await rm(path);
  }
  const paths = mails.map(({ subject }, index) => join(folder, fileName(index, subject)));
  await Promise.all(mails.map(({ bytes }, index) => writeFile(paths[index] ?? "", bytes)));
  return paths;
}

export {
  writeMailFiles
};
