import type { NoteEdit } from "./notes.ts";
import type { NoteTarget, StateKey } from "./key.ts";

/**
 * Read access to the state. Reads that start together, as in `Promise.all`, share their requests.
 */
export interface StateReader {
  get<T>(key: StateKey<T>): Promise<T | undefined>;
  /** Fetches these records in one batch, so that reading or writing them costs no request. */
  prefetch(keys: readonly StateKey<unknown>[]): Promise<void>;
}

/** Returns the stored text of a note, or undefined if there is none. */
export type ReadNote = (note: NoteTarget) => Promise<string | undefined>;

interface RecordWrite {
  key: StateKey<unknown>;
  value: unknown;
  /** The note's text after this write. It is kept because encoding a large record is slow. */
  text?: string;
}

/**
 * Collects the writes of one update. Its reads return the stored state with those writes applied.
 */
export class Transaction implements StateReader {
  /** The writes to each note, in order, by object ID. */
  readonly #written = new Map<string, RecordWrite[]>();

  constructor(private readonly read: ReadNote) {}

  async get<T>(key: StateKey<T>): Promise<T | undefined> {
    const text = this.#applyWrites(await this.read(key), key.object);
    return text === undefined ? undefined : key.decode(text);
  }

  async prefetch(keys: readonly StateKey<unknown>[]): Promise<void> {
    await Promise.all(keys.map((key) => this.read(key)));
  }

  /** Sets a record. The value undefined removes it. */
  set<T>(key: StateKey<T>, value: NoInfer<T> | undefined): void {
    this.#written.set(key.object, [...(this.#written.get(key.object) ?? []), { key, value }]);
  }

  /** Replaces a record with the result of calling `to` on its current value. */
  async change<T>(
    key: StateKey<T>,
    to: (value: T | undefined) => NoInfer<T> | undefined,
  ): Promise<void> {
    const stored = await this.read(key);
    const text = this.#applyWrites(stored, key.object);
    this.set(key, to(text === undefined ? undefined : key.decode(text)));
  }

  /** Returns the notes whose text differs from the stored text, by object ID. */
  async edits(): Promise<Map<string, NoteEdit>> {
    const edits = new Map<string, NoteEdit>();
    const compare = async (object: string, keyBlob?: string) => {
      const stored = await this.read({ object, keyBlob });
      const text = this.#applyWrites(stored, object);
      if (text !== stored) edits.set(object, { text, keyBlob });
    };
    await Promise.all([...this.#written].map(([id, [first]]) => compare(id, first?.key.keyBlob)));
    return edits;
  }

  /** Returns the text of a note after this transaction's writes to it. */
  #applyWrites(stored: string | undefined, object: string): string | undefined {
    let text = stored;
    for (const write of this.#written.get(object) ?? []) {
      const { key, value } = write;
      text = value === undefined ? undefined : (write.text ??= key.encode(value, text));
    }
    return text;
  }
}
