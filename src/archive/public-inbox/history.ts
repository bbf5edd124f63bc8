// Reads the git history of a public-inbox backwards, in batches, until it reaches the cursor.
import type { Git } from "../../git/git.ts";
import { objectSizes } from "../../git/objects.ts";
import { CommitNotFoundError } from "../../git/upload-pack.ts";
import type { Workspace } from "../../git/workspace.ts";
import { LIMITS } from "../../util/limits.ts";
import type { RawMail, StartPoint } from "../types.ts";
import type { InboxMail, MailBatch } from "./batch.ts";
import { type Epoch, Epochs, type InboxLocation } from "./epochs.ts";
import type { InboxCursor, InboxLocator } from "./stored.ts";

/** A commit in the history, and the last mail up to that commit. */
export type InboxPosition = Omit<InboxCursor, "readAt">;

/** A start point that may name its first mail by blob. */
export interface InboxStartPoint extends StartPoint {
  blob?: string;
}

export interface InboxChanges {
  /** The new mails, oldest first. */
  mails: InboxMail[];
  /** The blobs of the mails that the inbox has removed. */
  removed: Set<string>;
  /** The last commit that was read. Absent if the inbox is empty. */
  end?: InboxPosition;
  /** False if there are more mails than one run reads. The others come after `end`. */
  complete: boolean;
}

/** Sizes of a batch, in commits. Each batch is twice as large as the one before. */
const FIRST_BATCH = 100;
const LARGEST_BATCH = 2000;
const KEPT_REPLY_BYTES = 4 * 2 ** 20;
/** Dates can be wrong, so only this many old mails in a row prove that we are past the start. */
const OLD_IN_A_ROW = 300;

const isStartMail = ({ messageId, locator }: InboxMail, start: InboxStartPoint) =>
  messageId === start.messageId || locator.blob === start.blob;

/** The index of the first mail at or after the start point, or -1. */
const findStartIndex = (mails: readonly InboxMail[], start: InboxStartPoint) =>
  mails.findIndex((mail) => mail.time >= start.time || isStartMail(mail, start));

/** Whether `mails` go back far enough to include everything from the start point on. */
function coversStartPoint(mails: readonly InboxMail[], start: InboxStartPoint | undefined) {
  if (!start || mails.some((mail) => isStartMail(mail, start))) return true;
  const index = findStartIndex(mails, start);
  const mailsBeforeStart = index < 0 ? mails.length : index;
  return mailsBeforeStart >= OLD_IN_A_ROW;
}

function dropMailsBefore(start: InboxStartPoint | undefined, changes: InboxChanges): InboxChanges {
  const index = start ? findStartIndex(changes.mails, start) : -1;
  return index > 0 ? { ...changes, mails: changes.mails.slice(index) } : changes;
}

/** Adds an earlier batch in front. Over the limit, the newest mails are left for the next run. */
function prependBatch(batch: MailBatch, changes: InboxChanges): InboxChanges {
  const kept = batch.mails.filter(({ locator }) => !changes.removed.has(locator.blob));
  const mails = kept.concat(changes.mails);
  const removed = new Set([...changes.removed, ...batch.removed]);
  const lastAllowed = mails[LIMITS.mailsARun - 1];
  if (!lastAllowed || mails.length === LIMITS.mailsARun) return { ...changes, mails, removed };
  const { commit, epoch } = lastAllowed.locator;
  const end = { commit, epoch };
  return { mails: mails.slice(0, LIMITS.mailsARun), removed, end, complete: false };
}

/** Wraps a function so that it runs at most once, and only if its result is needed. */
function lazy<T>(compute: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= compute());
}

export class InboxHistory {
  readonly #epochs: Epochs;
  /** The local repository that holds each fetched mail, by the mail's blob. */
  readonly #fetched = new Map<string, Git>();
  /** Fetched replies, by blob. Loading one of them needs no git process. */
  readonly #replies = new Map<string, Buffer>();
  #replyBytes = 0;
  #batchCount = 0;

  /** `name` keeps this inbox's local repositories apart from those of other inboxes. */
  constructor(
    private readonly name: string,
    location: InboxLocation,
    private readonly workspace: Workspace,
  ) {
    this.#epochs = new Epochs(location);
  }

  /**
   * Reads the changes after `from`. If `from` is absent, or the inbox no longer has that commit,
   * reads from the point that `findStart` returns. With neither, it only finds the newest commit.
   */
  async readAfter(
    from: InboxPosition | undefined,
    findStart: () => Promise<InboxStartPoint | undefined>,
  ): Promise<InboxChanges> {
    const startPoint = lazy(findStart);
    const isFromValid = lazy(() => this.#containsCommit(from));
    let changes: InboxChanges = { mails: [], removed: new Set(), complete: true };
    let batchSize = FIRST_BATCH;

    for await (const epoch of this.#epochs.newestFirst(from?.epoch)) {
      if (epoch.tip) changes.end ??= { commit: epoch.tip, epoch: epoch.number };
      let newestUnread = epoch.tip;
      while (newestUnread) {
        if (newestUnread === from?.commit) return changes;
        if (!from && !(await startPoint())) return changes;

        const boundary = await epoch.server.nthAncestor(newestUnread, batchSize);
        const known = [boundary, from?.commit].filter((id) => id !== undefined);
        const batch = await this.#fetch(epoch, newestUnread, known);
        changes = prependBatch(batch, changes);
        newestUnread = batch.parent;
        batchSize = Math.min(2 * batchSize, LARGEST_BATCH);

        // If the pack ended before the boundary, the rest is reachable from `from`, and was read.
        if (batch.parent && (batch.parent !== boundary || batch.parent === from?.commit)) {
          return changes;
        }
        if (await isFromValid()) {
          // After a rewrite, a server may keep the old commit although no branch contains it.
          if (batch.mails.some(({ locator }) => locator.blob === from?.blob)) return changes;
        } else if (coversStartPoint(changes.mails, await startPoint())) {
          return from ? changes : dropMailsBefore(await startPoint(), changes);
        }
      }
    }
    return from || !changes.mails.length ? changes : dropMailsBefore(await startPoint(), changes);
  }

  /** Gets one mail, fetching its commit unless this run already has. */
  async load({ epoch, commit, previous, blob }: InboxLocator): Promise<RawMail | undefined> {
    const bytes = this.#replies.get(blob);
    if (bytes) return { bytes, size: bytes.length };
    if (!this.#fetched.has(blob)) {
      const repository = await this.#epochs.require(epoch);
      try {
        await this.#fetch(repository, commit, previous ? [previous] : []);
      } catch (error) {
        if (!(error instanceof CommitNotFoundError)) throw error;
      }
    }
    const git = this.#fetched.get(blob);
    if (!git) return undefined;
    const size = (await objectSizes(git, [blob])).get(blob) ?? 0;
    const { readMail } = await import("./batch.ts");
    return { bytes: await readMail(git, blob, size), size };
  }

  async #containsCommit(position: InboxPosition | undefined): Promise<boolean> {
    if (!position) return false;
    for await (const { server, tip } of this.#epochs.newestFirst(position.epoch)) {
      if (tip && (await server.has(position.commit))) return true;
    }
    return false;
  }

  /** Fetches one batch into a new local repository. An idle run never loads the code for this. */
  async #fetch(epoch: Epoch, newest: string, known: readonly string[]): Promise<MailBatch> {
    const [git, { fetchBatch }] = await Promise.all([
      this.workspace.repository(`archive ${this.name} ${++this.#batchCount}`),
      import("./batch.ts"),
    ]);
    const batch = await fetchBatch(git, epoch, newest, known);
    for (const { locator } of batch.mails) this.#fetched.set(locator.blob, git);
    for (const [blob, bytes] of batch.replies) {
      this.#replyBytes += bytes.length;
      if (this.#replyBytes <= KEPT_REPLY_BYTES) this.#replies.set(blob, bytes);
    }
    return batch;
  }
}
