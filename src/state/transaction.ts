import type { NoteEdit } from "./notes.ts";
import type { StateKey } from "./key.ts";

/** Reads the state. Reads that start together, as under `Promise.all`, share their requests. */
export interface StateReader {
  get<T>(slot: StateKey<T>): Promise<T | undefined>;
  /** Fetches these records in one batch, so that reading or writing them costs no request. */
  prefetch(slots: readonly StateKey<unknown>[]): Promise<void>;
}

export type ReadNote = (object: string) => Promise<string | undefined>;

/** The state as one change sees it: what is stored, under what the change has written so far. */
export class Transaction implements StateReader {
  readonly #written = new Map<string, { slot: StateKey<unknown>; value: unknown }[]>();

  constructor(private readonly read: ReadNote) {}

  async get<T>(slot: StateKey<T>): Promise<T | undefined> {
    const text = await this.#text(slot.object);
    return text === undefined ? undefined : slot.decode(text);
  }

  async prefetch(slots: readonly StateKey<unknown>[]): Promise<void> {
    await Promise.all(slots.map(({ object }) => this.read(object)));
  }

  /** Undefined removes the record. */
  set<T>(slot: StateKey<T>, value: NoInfer<T> | undefined): void {
    this.#written.set(slot.object, [...(this.#written.get(slot.object) ?? []), { slot, value }]);
  }

  /** Sets a record to a function of its value. */
  async change<T>(
    slot: StateKey<T>,
    to: (value: T | undefined) => NoInfer<T> | undefined,
  ): Promise<void> {
    const stored = await this.read(slot.object);
    const text = this.#over(stored, slot.object);
    this.set(slot, to(text === undefined ? undefined : slot.decode(text)));
  }

  /** The notes that differ from what is stored. */
  async edits(): Promise<Map<string, NoteEdit>> {
    const edits = new Map<string, NoteEdit>();
    const compare = async (object: string, keyBlob?: string) => {
      const stored = await this.read(object);
      const text = this.#over(stored, object);
      if (text !== stored) edits.set(object, { text, keyBlob });
    };
    await Promise.all([...this.#written].map(([id, [first]]) => compare(id, first?.slot.keyBlob)));
    return edits;
  }

  async #text(object: string): Promise<string | undefined> {
    return this.#over(await this.read(object), object);
  }

  #over(stored: string | undefined, object: string): string | undefined {
    let text = stored;
    for (const { slot, value } of this.#written.get(object) ?? []) {
      text = value === undefined ? undefined : slot.encode(value, text);
    }
    return text;
  }
}
