import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { withoutPrefix } from "../series/subject.ts";

/** Returns a name such as `0001-fix-a-typo.eml`, from a mail's position and subject. */
function fileName(index: number, subject: string): string {
  const words = withoutPrefix(subject)
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ["mail"];
  return `${String(index + 1).padStart(4, "0")}-${words.join("-").slice(0, 50)}.eml`;
}

/**
 * Writes mails to files whose names sort in sending order, and returns the paths. Removes the files
 * of an earlier call first, because `git am *.eml` would apply them too.
 */
export async function writeMailFiles(
  folder: string,
  mails: readonly { subject: string; bytes: Buffer }[],
): Promise<string[]> {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) {
    if (!/^\d{4}-[a-z\d-]+\.eml$/.test(name)) continue;
    const path = join(folder, name);
    // Remove only mails that we wrote. A mail that the user received starts with other headers.
    const text = await readFile(path, "latin1");
    if (text.startsWith("From: ") && text.includes("\nX-Original-From: ")) await rm(path);
  }
  const paths = mails.map(({ subject }, index) => join(folder, fileName(index, subject)));
  await Promise.all(mails.map(({ bytes }, index) => writeFile(paths[index] ?? "", bytes)));
  return paths;
}
