// The functions with which the store reads the notes of one revision of the state.
import { setImmediate } from "node:timers/promises";
import { OperationalError } from "../util/errors.ts";
import { type MirrorNames, mirrorNamesKey } from "./mirror-names.ts";
import { FORMAT_VERSION, formatKey } from "./records.ts";
import type { ReadNote } from "./transaction.ts";

/** The text of each note, by the ID of its object. */
type NoteTexts = Map<string, string>;

/** Returns `texts`, or throws if a newer release wrote the state in a format that we do not know. */
function checkFormat(texts: NoteTexts): NoteTexts {
  const text = texts.get(formatKey.object);
  const version = text === undefined ? 0 : formatKey.decode(text).version;
  if (version <= FORMAT_VERSION) return texts;
  throw new OperationalError(
    `The state has format ${version}, and this GitGitGadget knows only ${FORMAT_VERSION}. ` +
      "Upgrade it in every workflow.",
  );
}

/**
 * Returns a reader that caches and batches: all reads that start in one turn of the event loop share
 * their requests. Every batch also checks the format version, and reads the mirror's names.
 */
export function batchedReader(readAll: (objects: string[]) => Promise<NoteTexts>): ReadNote {
  const batches = new Map<string, Promise<NoteTexts>>();
  let openBatch: { objects: string[]; texts: Promise<NoteTexts> } | undefined;
  const load = async (objects: string[]) => {
    await setImmediate();
    openBatch = undefined;
    try {
      return checkFormat(await readAll(objects));
    } catch (error) {
      for (const object of objects) batches.delete(object);
      throw error;
    }
  };
  return async ({ object }) => {
    if (!batches.has(object)) {
      if (!openBatch) {
        const objects = [formatKey.object, mirrorNamesKey.object];
        openBatch = { objects, texts: load(objects) };
        for (const always of objects) batches.set(always, openBatch.texts);
      }
      openBatch.objects.push(object);
      batches.set(object, openBatch.texts);
    }
    return (await batches.get(object))?.get(object);
  };
}

/**
 * Returns a reader that also finds a record under the mirror's former names, and that replaces those
 * names in the record's text.
 */
export function readerForAllNames(read: ReadNote, findNames: () => Promise<MirrorNames>): ReadNote {
  return async (note) => {
    const [own, names] = await Promise.all([read(note), findNames()]);
    const aliases = own === undefined ? names.aliasNotesOf(note) : [];
    const text = own ?? (await Promise.all(aliases.map(read))).find((one) => one !== undefined);
    return text && names.withCurrentName(text);
  };
}
