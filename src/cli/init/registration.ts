// GitHub may not notice workflows that reach the default branch only because the default changed.
// So init first pushes them with an extra comment, and removes it once their branch is the default.
import { blobId } from "../../git/objects.ts";
import { decodeFile } from "../../util/text.ts";
import { WORKFLOWS } from "../package.ts";
import { type FilePlan, type FileTree, LOCK_PATH, type PlannedFile } from "./files.ts";

const MARK = "# `gitgitgadget init` removes this line, so that GitHub notices this workflow.\n";

/** Returns the text that a file will have after the plan, or undefined if it will not exist. */
async function plannedText({ changes }: FilePlan, tree: FileTree, path: string) {
  const change = changes.find((one) => one.path === path);
  if (change) return change.text;
  const bytes = await tree.read(path);
  return bytes && decodeFile(bytes);
}

/** Returns the text of each of our workflows after the plan, including those that a user changed. */
export async function plannedWorkflows(
  plan: FilePlan,
  tree: FileTree,
): Promise<Map<string, string>> {
  const lock = JSON.parse((await plannedText(plan, tree, LOCK_PATH)) ?? "{}") as object;
  const workflows = new Map<string, string>();
  for (const path of new Set([...Object.keys(lock), ...plan.kept])) {
    const text = path.startsWith(`${WORKFLOWS}/`) && (await plannedText(plan, tree, path));
    if (text) workflows.set(path, text);
  }
  return workflows;
}

/**
 * Splits a plan into two commits, of which the second changes every workflow that init wrote. The
 * lock file is right in both, so that an init that was interrupted between them can go on.
 */
export async function splitIntoTwoCommits(
  plan: FilePlan,
  tree: FileTree,
): Promise<[PlannedFile[], PlannedFile[]]> {
  const write = (path: string, text: string): PlannedFile => ({
    ...{ path, text },
    ...{ verb: "update", undoesUserChange: false },
  });
  const ours = [...(await plannedWorkflows(plan, tree))].filter(([p]) => !plan.kept.includes(p));
  const lock = (await plannedText(plan, tree, LOCK_PATH)) ?? "";
  const markedLock = ours.reduce(
    (all, [, text]) => all.replace(blobId(text), blobId(text + MARK)),
    lock,
  );
  const second = [...ours.map(([path, text]) => write(path, text)), write(LOCK_PATH, lock)];
  const marked = [
    ...ours.map(([path, text]) => write(path, text + MARK)),
    write(LOCK_PATH, markedLock),
  ];
  const first = [
    ...plan.changes.filter(({ path }) => !second.some((later) => later.path === path)),
    ...marked.filter(({ path, text = "" }) => tree.idOf(path) !== blobId(text)),
  ];
  return [first, second];
}
