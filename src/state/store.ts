import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";
import type { Effects } from "../util/effects.ts";
import { OperationalError } from "../util/errors.ts";
import { retry } from "../util/retry.ts";
import { oneLine } from "../util/text.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { Transaction, type ReadNote, type StateReader } from "./transaction.ts";
import { type Notes, NOTES_REF, type Revision } from "./notes.ts";
import { FORMAT_VERSION, formatKey } from "./records.ts";
import type { StateKey } from "./key.ts";

/** How long one update keeps retrying while other runs push first. */
export const CONFLICT_RETRY_TIMEOUT = 5 * MINUTE;
/** How many commits to search for our own commit after a push with an unknown outcome. */
const LOOK_BACK = 500;
const PUSH_ATTEMPTS = 3;
/** This many attempts of an update follow each other without a delay. */
const IMMEDIATE_ATTEMPTS = 3;

/** One revision of the state, with a caching function that reads its notes. */
interface Snapshot {
  revision: Revision;
  read: ReadNote;
}

/** Another run pushed first, so the update has to be applied again to the new state. */
class PushConflictError extends Error {}
/** The push failed, although no other run moved the ref. */
class PushFailedError extends OperationalError {}

/**
 * The bot's persistent state, kept in a git notes ref. Records are fetched on demand, and updates
 * use optimistic concurrency.
 */
export class Store implements StateReader {
  #notes: Promise<Notes> | undefined;
  #current: Promise<Snapshot> | undefined;
  readonly #notesQueue = pLimit(1);
  readonly #updateQueue = pLimit(1);

  constructor(
    private readonly open: () => Promise<Notes>,
    private readonly effects: Effects,
  ) {}

  /**
   * Reads a record from the current snapshot. The snapshot is taken at this run's first read, and
   * again after each update or refresh.
   */
  async get<T>(key: StateKey<T>): Promise<T | undefined> {
    return new Transaction((await this.#snapshot()).read).get(key);
  }

  async prefetch(keys: readonly StateKey<unknown>[]): Promise<void> {
    await new Transaction((await this.#snapshot()).read).prefetch(keys);
  }

  /**
   * Runs `change` only to fetch the records that it needs, and stores nothing. Errors are ignored,
   * because the real update will raise them again.
   */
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
   * Applies `change` to the state and pushes the result. If another run pushed first, `change` runs
   * again on the new state, so it must have no side effects outside its transaction. If `change`
   * modifies nothing, nothing is pushed, so what it read may be out of date. In a dry run, the
   * result is visible only to this run's later reads.
   */
  update<T>(what: string, change: (transaction: Transaction) => T | Promise<T>): Promise<T> {
    return this.#updateQueue(() => {
      const deadline = Date.now() + CONFLICT_RETRY_TIMEOUT;
      const tryUpdate = async (attempt: number) => {
        // The snapshot that was fetched before a delay is probably stale after it.
        if (attempt > IMMEDIATE_ATTEMPTS) this.refresh();
        if (Date.now() < deadline) return this.#attempt(what, change);
        throw new OperationalError(
          `Other runs kept changing ${NOTES_REF}, so this one could not. Run it again.`,
        );
      };
      return retry(tryUpdate, {
        attempts: Infinity,
        shouldRetry: (error) => error instanceof PushConflictError,
        delay: conflictDelay,
      });
    });
  }

  /** Runs `change` once on the current snapshot, then commits and pushes its edits. */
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
    const next = await this.#withNotes((notes) => notes.commit(revision, edits, oneLine(what)));
    const latest = await this.effects.perform(`${what} (in the state)`, () =>
      this.#publish(revision, next),
    );
    this.#current = Promise.resolve(this.#createSnapshot(latest ?? next));
    return result;
  }

  /**
   * Pushes `next`, a child of `previous`, and returns the ref's tip once it contains `next`. Throws
   * `PushConflictError` if another run pushed first.
   */
  #publish(previous: Revision, next: Revision): Promise<Revision> {
    let outcomeUnknown = false;
    const pushOnce = async () => {
      const { accepted, refused, detail } = await this.#withNotes((notes) =>
        notes.push(next, previous),
      );
      if (accepted.size) return next;
      // Only git's own "[rejected]" proves that the push had no effect. After a broken connection,
      // curl sends the push again, and the server then rejects what it has just accepted.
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
        const recent = outcomeUnknown
          ? await this.#withNotes((notes) => notes.history(LOOK_BACK))
          : [];
        if (recent.includes(next.commit ?? "")) return tip;
        throw new PushConflictError();
      }
      const reason = oneLine([...refused.values(), detail].join(" "));
      throw new PushFailedError(
        `The state could not be pushed to ${NOTES_REF}: ${reason}\n` +
          "Check that the token has `contents: write` and that no ruleset protects that ref.",
      );
    };
    return retry(pushOnce, {
      attempts: PUSH_ATTEMPTS,
      shouldRetry: (error) => error instanceof PushFailedError,
      delay: (attempt) => (attempt * SECOND) / 4,
    });
  }

  /**
   * Runs `action` on the notes, one action at a time, because fetches in one repository must not
   * overlap.
   */
  #withNotes<T>(action: (notes: Notes) => Promise<T>): Promise<T> {
    return this.#notesQueue(async () => action(await (this.#notes ??= this.open())));
  }

  /**
   * Returns the current snapshot, and fetches the ref if there is none. A failure is not cached.
   */
  #snapshot(): Promise<Snapshot> {
    return (this.#current ??= this.#withNotes((notes) => notes.fetchTip()).then(
      (revision) => this.#createSnapshot(revision),
      (error: unknown) => {
        this.refresh();
        throw error;
      },
    ));
  }

  /**
   * Creates a snapshot whose reads are cached and batched: all reads that start in one turn of the
   * event loop share their requests. Every batch also reads and checks the format version.
   */
  #createSnapshot(revision: Revision): Snapshot {
    const batches = new Map<string, Promise<Map<string, string>>>();
    let openBatch: { objects: string[]; texts: Promise<Map<string, string>> } | undefined;
    const load = async (objects: string[]) => {
      await setImmediate();
      openBatch = undefined;
      try {
        return checkFormat(await this.#withNotes((notes) => notes.read(revision, objects)));
      } catch (error) {
        for (const object of objects) batches.delete(object);
        throw error;
      }
    };
    const read = async (object: string) => {
      if (!batches.has(object)) {
        if (!openBatch) {
          const objects = [formatKey.object];
          openBatch = { objects, texts: load(objects) };
          batches.set(formatKey.object, openBatch.texts);
        }
        openBatch.objects.push(object);
        batches.set(object, openBatch.texts);
      }
      return (await batches.get(object))?.get(object);
    };
    return { revision, read };
  }
}

/**
 * Returns `texts`, or throws if a newer release wrote the state in a format that we do not know.
 */
function checkFormat(texts: Map<string, string>): Map<string, string> {
  const text = texts.get(formatKey.object);
  const version = text === undefined ? 0 : formatKey.decode(text).version;
  if (version <= FORMAT_VERSION) return texts;
  throw new OperationalError(
    `The state has format ${version}, and this GitGitGadget knows only ${FORMAT_VERSION}. ` +
      "Upgrade it in every workflow.",
  );
}

/** The delay after a push conflict: exponential backoff with jitter, to spread out competing runs. */
function conflictDelay(attempt: number): number {
  if (attempt < IMMEDIATE_ATTEMPTS) return 0;
  return Math.random() * Math.min(2 ** (attempt - 1) * 100, 8 * SECOND);
}
