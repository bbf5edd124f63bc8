import pLimit from "p-limit";
import type { Effects } from "../util/effects.ts";
import { OperationalError } from "../util/errors.ts";
import { retry } from "../util/retry.ts";
import { oneLine } from "../util/text.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { Transaction, type ReadNote, type StateReader } from "./transaction.ts";
import { type NoteEdit, type Notes, NOTES_REF, type Revision } from "./notes.ts";
import { FORMAT_VERSION, formatKey } from "./records.ts";
import type { StateKey } from "./key.ts";
import {
  findMirrorNames,
  type MirrorIdentity,
  type MirrorNames,
  mirrorNamesKey,
} from "./mirror-names.ts";
import { batchedReader, readerForAllNames } from "./readers.ts";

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
  names: () => Promise<MirrorNames>;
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
  /** The commit of the notes ref after this run's last push. */
  lastPushed: string | undefined;
  #notes: Promise<Notes> | undefined;
  #current: Promise<Snapshot> | undefined;
  #names: Promise<MirrorNames> | undefined;
  readonly #notesQueue = pLimit(1);
  readonly #updateQueue = pLimit(1);

  constructor(
    private readonly open: () => Promise<Notes>,
    private readonly effects: Effects,
    private readonly mirror: MirrorIdentity,
    /** Is called if the ref does not exist at the first read. Throws if it must have been deleted. */
    private checkMissingRef?: () => Promise<void>,
  ) {}

  /** Lets this run start an empty state, even if the ref was deleted. */
  acceptMissingRef(): void {
    this.checkMissingRef = undefined;
  }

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
    const { revision, read, names } = await this.#snapshot();
    const transaction = new Transaction(read);
    const result = await change(transaction);
    if (!(await transaction.edits()).size) return result;
    transaction.set(formatKey, { version: FORMAT_VERSION });
    const edits = await editsUnderCurrentName(transaction, await names());
    const next = await this.#withNotes((notes) => notes.commit(revision, edits, oneLine(what)));
    const latest = await this.effects.perform(`${what} (in the state)`, () =>
      this.#publish(revision, next),
    );
    this.lastPushed = latest?.commit;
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
          `${NOTES_REF} was deleted during this run. Push it back (it was at ${previous.commit}).`,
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
    const fetchTip = async () => {
      const revision = await this.#withNotes((notes) => notes.fetchTip());
      if (!revision.commit) await this.checkMissingRef?.();
      this.acceptMissingRef();
      return revision;
    };
    return (this.#current ??= fetchTip().then(
      (revision) => this.#createSnapshot(revision),
      (error: unknown) => {
        this.refresh();
        throw error;
      },
    ));
  }

  #createSnapshot(revision: Revision): Snapshot {
    const readStored = batchedReader((objects) =>
      this.#withNotes((notes) => notes.read(revision, objects)),
    );
    const names = () =>
      (this.#names ??= findMirrorNames(readStored, this.mirror).catch((error: unknown) => {
        this.#names = undefined;
        throw error;
      }));
    return { revision, names, read: readerForAllNames(readStored, names) };
  }
}

/**
 * Returns the edits of a transaction. They also store the mirror's names, and remove each changed
 * record from the keys that have a former name.
 */
async function editsUnderCurrentName(
  transaction: Transaction,
  names: MirrorNames,
): Promise<Map<string, NoteEdit>> {
  const { id, all } = names;
  await transaction.change(mirrorNamesKey, (stored) => {
    const addedMeanwhile = stored?.id === id ? stored.names.filter((n) => !all.includes(n)) : [];
    return { id, names: [...all, ...addedMeanwhile] };
  });
  const edits = await transaction.edits();
  for (const { object } of [...edits.values()].flatMap((edit) => names.aliasNotesOf(edit))) {
    if (!edits.has(object)) edits.set(object, { text: undefined });
  }
  return edits;
}

/** The delay after a push conflict: exponential backoff with jitter, to spread out competing runs. */
function conflictDelay(attempt: number): number {
  if (attempt < IMMEDIATE_ATTEMPTS) return 0;
  return Math.random() * Math.min(2 ** (attempt - 1) * 100, 8 * SECOND);
}
