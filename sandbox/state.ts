import { createHash } from "node:crypto";
import type { GitDirectory } from "./plumbing/directory.ts";

export const STATE_REF = "refs/notes/gitgitgadget";

type Fields = Record<string, unknown>;

/**
 * The state, read and written from its description alone. It shares no code with the product, so
 * that each checks the other. The key of the empty blob is "".
 */
export class StateNotes {
  /** How many levels of folders new notes get. */
  fanOut = 0;

  constructor(private readonly git: GitDirectory) {}

  get tip(): string | undefined {
    return this.git.resolve(STATE_REF);
  }

  get(key: string): Fields | undefined {
    const text = this.noteOn(keyObject(key));
    return text === undefined ? undefined : (JSON.parse(text) as Fields);
  }

  /** The text of the note on an object, such as a submitted commit. */
  noteOn(object: string): string | undefined {
    return this.git.attempt(["notes", `--ref=${STATE_REF}`, "show", object]);
  }

  /** The text of every note, by the object that it is on. */
  all(): Record<string, string> {
    const paths = [...this.#paths()];
    const read = (path: string) => this.git.run(["cat-file", "blob", `${STATE_REF}:${path}`]);
    return Object.fromEntries(paths.map(([object, path]) => [object, read(path)]));
  }

  /** Replaces a record. A string is stored as it is, so it need not be JSON; null removes it. */
  set(key: string, value: Fields | string | null): void {
    this.setAll({ [key]: value });
  }

  /** Changes some fields of a record and keeps the others. */
  update(key: string, fields: Fields): void {
    this.set(key, { ...this.get(key), ...fields });
  }

  setAll(records: Record<string, Fields | string | null>): void {
    const notes = Object.entries(records).map(([key, value]) => {
      const text = value === null || typeof value === "string" ? value : sortedJson(value);
      return [keyObject(key), text] as const;
    });
    this.#write(notes, Object.keys(records));
  }

  setNoteOn(object: string, text: string): void {
    this.setNotesOn({ [object]: text });
  }

  setNotesOn(texts: Record<string, string>): void {
    this.#write(Object.entries(texts), []);
  }

  #write(notes: (readonly [string, string | null])[], keys: string[]): void {
    const parent = this.tip ?? null;
    const existing = parent ? this.#paths() : new Map<string, string>();
    // The blob of each key is in the tree for one commit, which keeps it reachable.
    const keyFiles = keys.map((key, index) => [`keys/${index}`, keyBlob(key)] as const);
    const noteFiles = notes.map(([object, text]) => {
      const path = existing.get(object) ?? fannedOut(object, this.fanOut);
      return [path, text === null ? null : `${text}\n`] as const;
    });
    const commits = [
      { message: "Add keys\n", files: new Map(keyFiles) },
      { message: "Write notes\n", files: new Map([["keys", null], ...noteFiles]) },
    ];
    this.git.commit(STATE_REF, commits, parent);
  }

  #paths(): Map<string, string> {
    const paths = this.git.attempt(["ls-tree", "-r", "--name-only", STATE_REF])?.split("\n") ?? [];
    const named = paths.map((path) => [path.replaceAll("/", ""), path] as const);
    return new Map(named.filter(([object]) => /^[0-9a-f]{40}$/.test(object)));
  }
}

function keyBlob(key: string): string {
  return key === "" ? "" : `${key}\n`;
}

/** The object that a key's record is the note on. */
export function keyObject(key: string): string {
  const blob = keyBlob(key);
  return createHash("sha1")
    .update(`blob ${Buffer.byteLength(blob)}\0${blob}`)
    .digest("hex");
}

export function fannedOut(object: string, depth: number): string {
  return depth === 0 ? object : `${object.slice(0, 2)}/${fannedOut(object.slice(2), depth - 1)}`;
}

function sortedJson(fields: Fields): string {
  return JSON.stringify(fields, (_, value: unknown) =>
    typeof value !== "object" || value === null || Array.isArray(value)
      ? value
      : Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))),
  );
}
