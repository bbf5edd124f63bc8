// Finds the maintainers' files of a project that has no configuration yet.
import { UserError } from "../util/errors.ts";
import { hasRecipient, parseMaintainersFile } from "./parse.ts";

const USUAL_NAMES = ["MAINTAINERS", "DEVELOPERS"];
/** How many of the files in subfolders are read, to see whether they have the same format. */
const SAMPLE_SIZE = 3;

/** Whether the text gives both recipients and their files, and is not prose or broken. */
function isUsable(path: string, text: string): boolean {
  try {
    return parseMaintainersFile(path, text).some(
      (entry) => entry.lines.some(({ tag }) => tag === "F") && hasRecipient(entry),
    );
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/**
 * Returns the value for `maintainers.file` that fits a tree, or an empty list if it has no usable
 * file. `paths` lists the tree's files, and `read` returns the text of one of them.
 */
export async function detectMaintainersFiles(
  paths: readonly string[],
  read: (path: string) => Promise<string | undefined>,
): Promise<string[]> {
  const hasUsable = async (candidates: readonly string[]) => {
    for (const path of candidates) if (isUsable(path, (await read(path)) ?? "")) return true;
    return false;
  };
  const found: string[] = [];
  for (const name of USUAL_NAMES) {
    if (!paths.includes(name) || !(await hasUsable([name]))) continue;
    const nested = paths.filter((path) => path.endsWith(`/${name}`)).slice(0, SAMPLE_SIZE);
    found.push((await hasUsable(nested)) ? `**/${name}` : name);
  }
  return found;
}
