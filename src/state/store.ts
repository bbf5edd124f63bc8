import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";
import type { Effects } from "../util/effects.ts";
import { OperationalError } from "../util/errors.ts";
import { oneLine } from "../util/text.ts";
import { MINUTE, SECOND, sleep } from "../util/time.ts";
import { Transaction, type ReadNote, type StateReader } from "./transaction.ts";
import { type Notes, NOTES_REF, type Revision } from "./notes.ts";
import { FORMAT_VERSION, formatKey } from "./records.ts";
import type { StateKey } from "./key.ts";

/** How long one change keeps trying against other runs. */
const CONFLICT_RETRY_TIMEOUT = 5 * MINUTE;
/** How far back to look for a commit of ours whose push got no answer. */
const LOOK_BACK = 500;

/** One revision of the state, with the notes that were read from it. */
interface Snapshot {
  revision: Revision;
  read: ReadNote;
}

class PushConflictError extends Error {}

/** The state: reads only what is asked for, and changes it by functions that survive a race. */
export class Store implements StateReader {
  #notes: Promise<Notes> | undefined;
  #current: Promise<Snapshot> | undefined;
  readonly #oneFetch = pLimit(1);
  readonly #oneChange = pLimit(1);

  constructor(
    private readonly open: () => Promise<Notes>,
    private readonly effects: Effects,
  ) {}

  /** Reads the state as it was at this run's first read, or at its last change or refresh. */
  async get<T>(slot: StateKey<T>): Promise<T | undefined> {
    return new Transaction((await this.#snapshot()).read).get(slot);
  }

  async prefetch(slots: readonly StateKey<unknown>[]): Promise<void> {
    await new Transaction((await this.#snapshot()).read).prefetch(slots);
  }

  /** Fetches what `change` would need, and stores nothing. Its errors wait for the real thing. */
  async prefetchFor(change: (transaction: Transaction) => unknown): Promise<void> {
    try {
      const transaction = new Transaction((await this.#snapshot()).read);
      await change(transaction);
      await transaction.edits();
    } catch {
      return;
    }
  }

  /** Makes the next read see what other runs have stored since. */
  refresh(): void {
    this.#current = undefined;
  }

  /**
   * Applies `change` and pushes the result. If another run pushed first, `change` is applied again
   * to the fresh state, so it must do nothing but read and write its draft. A change that writes
   * nothing new pushes nothing, and so does not prove that what it read is current. In a dry run
   * the result is kept for this run's later reads alone.
   */
  update<T>(what: string, change: (transaction: Transaction) => T | Promise<T>): Promise<T> {
    return this.#oneChange(async () => {
      const deadline = Date.now() + CONFLICT_RETRY_TIMEOUT;
      for (let losses = 0; Date.now() < deadline; losses++) {
        try {
          return await this.#attempt(what, change);
        } catch (error) {
          if (!(error instanceof PushConflictError)) throw error;
        }
        if (losses < 2) continue;
        // Under a crowd, spread out. What was fetched before the pause would be stale after it.
        await sleep(Math.random() * Math.min(2 ** losses * 100, 8 * SECOND));
        this.refresh();
      }
      throw new OperationalError(
        `Other runs kept changing ${NOTES_REF}, so this one could not. Run it again.`,
      );
    });
  }

  async #attempt<T>(
    what: string,
    change: (transaction: Transaction) => T | Promise<T>,
  ): Promise<T> {
    const { revision, read } = await this.#snapshot();
    const transaction = new Transaction(read);
    const result = await change(transaction);
    if (!(await transaction.edits()).size) return result;
    transaction.set(formatKey, { version: FORMAT_VERSION });
    const edits = await transaction.edits();
    const next = await this.#using((notes) => notes.commit(revision, edits, oneLine(what)));
    const latest = await this.effects.perform(`${what} (in the state)`, () =>
      this.#publish(revision, next),
    );
    this.#current = Promise.resolve(this.#snapshotOf(latest ?? next));
    return result;
  }

  /** Gives the ref's tip once it contains `next`. */
  async #publish(previous: Revision, next: Revision): Promise<Revision> {
    let outcomeUnknown = false;
    for (let tries = 1; ; tries++) {
      const { accepted, refused, detail } = await this.#using((notes) =>
        notes.push(next, previous),
      );
      if (accepted.size) return next;
      // Only git's own "[rejected]" proves that nothing landed. After a cut connection curl sends
      // the push again, and the server then refuses what it has just taken.
      outcomeUnknown ||= !refused.get(NOTES_REF)?.startsWith("[rejected]");
      this.refresh();
      const { revision: tip } = await this.#snapshot();
      if (tip.commit === next.commit) return tip;
      if (previous.commit && !tip.commit) {
        throw new OperationalError(
          `${NOTES_REF} was deleted during this run. Push it back (it was at ${previous.commit}), ` +
            "or the next run starts with an empty state.",
        );
      }
      if (tip.commit !== previous.commit) {
        const recent = outcomeUnknown ? await this.#using((notes) => notes.history(LOOK_BACK)) : [];
        if (recent.includes(next.commit ?? "")) return tip;
        throw new PushConflictError();
      }
      if (tries === 3) {
        const reason = oneLine([...refused.values(), detail].join(" "));
        throw new OperationalError(
          `The state could not be pushed to ${NOTES_REF}: ${reason}\n` +
            "Check that the token has `contents: write` and that no ruleset protects that ref.",
        );
      }
      await sleep((tries * SECOND) / 4);
    }
  }

  #using<T>(action: (notes: Notes) => Promise<T>): Promise<T> {
    return this.#oneFetch(async () => action(await (this.#notes ??= this.open())));
  }

  #snapshot(): Promise<Snapshot> {
    return (this.#current ??= this.#using((notes) => notes.fetchTip()).then(
      (revision) => this.#snapshotOf(revision),
      (error: unknown) => {
        this.refresh();
        throw error;
      },
    ));
  }

  /** Gathers the reads that start in one turn of the event loop into one batch. */
  #snapshotOf(revision: Revision): Snapshot {
    const batches = new Map<string, Promise<Map<string, string>>>();
    let gathering: { objects: string[]; texts: Promise<Map<string, string>> } | undefined;
    const load = async (objects: string[]) => {
      await setImmediate();
      gathering = undefined;
      try {
        return checkFormat(await this.#using((notes) => notes.read(revision, objects)));
      } catch (error) {
        for (const object of objects) batches.delete(object);
        throw error;
      }
    };
    const read = async (object: string) => {
      if (!batches.has(object)) {
        if (!gathering) {
          const objects = [formatKey.object];
          gathering = { objects, texts: load(objects) };
          batches.set(formatKey.object, gathering.texts);
        }
        gathering.objects.push(object);
        batches.set(object, gathering.texts);
      }
      return (await batches.get(object))?.get(object);
    };
    return { revision, read };
  }
}

function checkFormat(texts: Map<string, string>): Map<string, string> {
  const text = texts.get(formatKey.object);
  const version = text === undefined ? 0 : formatKey.decode(text).version;
  if (version <= FORMAT_VERSION) return texts;
  throw new OperationalError(
    `The state has format ${version}, and this GitGitGadget knows only ${FORMAT_VERSION}. ` +
      "Upgrade it in every workflow.",
  );
}
