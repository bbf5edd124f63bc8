// Builds the trees for a commit that only changes the text of existing notes. It starts no git
// process, which matters because a send makes such a commit after every mail.
import { parseTree } from "../git/objects.ts";
import type { ObjectReader } from "../git/reader.ts";
import { createObject, type NewObject } from "../git/write-objects.ts";

export interface NoteReplacement {
  /** The path of the existing note, split into its folders and its file name. */
  path: string[];
  text: string;
}

/** Returns the new objects below a tree. The last one is the new version of the tree itself. */
export async function replaceNotes(
  reader: ObjectReader,
  treeId: string,
  notes: readonly NoteReplacement[],
): Promise<NewObject[]> {
  const tree = Buffer.from((await reader.read([treeId])).get(treeId)?.data ?? []);
  const entries = parseTree(tree);
  const objects: NewObject[] = [];
  for (const name of new Set(notes.map(({ path: [first = ""] }) => first))) {
    const entry = entries.get(name);
    if (!entry) throw new Error(`The tree ${treeId} has no entry ${name}.`);
    const below = notes
      .filter(({ path }) => path[0] === name)
      .map(({ path, text }) => ({ path: path.slice(1), text }));
    const created = entry.isTree
      ? await replaceNotes(reader, entry.id, below)
      : below.map(({ text }) => createObject("blob", Buffer.from(text)));
    objects.push(...created);
    // An entry is `<mode> <name>\0<ID>`, and only its ID changes.
    const label = Buffer.from(` ${name}\0`);
    const offset = tree.indexOf(Buffer.concat([label, Buffer.from(entry.id, "hex")]));
    tree.write(created.at(-1)?.id ?? "", offset + label.length, "hex");
  }
  return [...objects, createObject("tree", tree)];
}
