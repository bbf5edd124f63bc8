// Reads a public-inbox backwards from its tip, a stretch at a time, until it meets what was read.
import type { Git } from "../../git/git.ts";
import { objectSizes } from "../../git/objects.ts";
import type { Workspace } from "../../git/workspace.ts";
import { LIMITS } from "../../util/limits.ts";
import { type Epoch, Epochs, type InboxLocation } from "./epochs.ts";
import { CommitNotFoundError } from "../../git/upload-pack.ts";
import type { ArchivedMail, MailLocator, MailBatch } from "./batch.ts";

/** The last commit that was read. */
export interface Cursor {
  commit: string;
  epoch?: number;
  /** The last mail that was read. It stays the same when history is rewritten. */
  blob?: string;
}

/** Where to start if there is no cursor, or the archive no longer has its commit. */
export interface StartPoint {
  time: number;
  /** The mail to start at, by its Message-ID or its blob. */
  mail?: string;
}

export interface FetchResult {
  /** Oldest first. */
  mails: ArchivedMail[];
  /** The blobs of mails that the archive has removed since. */
  removed: Set<string>;
  /** Absent if the archive is empty. */
  cursor?: Cursor;
  /** False if there is more than one run takes on. The rest comes after `cursor`. */
  complete: boolean;
}

const FIRST_STRETCH = 100;
const LONGEST_STRETCH = 2000;
/** Dates can be wrong, so it takes this many old mails in a row to show that we are far enough. */
const OLD_IN_A_ROW = 300;

const isAt = (mail: ArchivedMail, landmark: StartPoint) =>
  mail.messageId === landmark.mail || mail.place.blob === landmark.mail;

/** The index of the first mail from the landmark on, or -1. */
const findStartIndex = (mails: readonly ArchivedMail[], landmark: StartPoint) =>
  mails.findIndex((mail) => mail.time >= landmark.time || isAt(mail, landmark));

function coversStartPoint(
  mails: readonly ArchivedMail[],
  landmark: StartPoint | undefined,
): boolean {
  if (!landmark || mails.some((mail) => isAt(mail, landmark))) return true;
  const start = findStartIndex(mails, landmark);
  return (start < 0 ? mails.length : start) >= OLD_IN_A_ROW;
}

export class PublicInboxSource {
  readonly #epochs: Epochs;
  /** Where each mail that was fetched is, by its blob. */
  readonly #fetched = new Map<string, Git>();
  #stretches = 0;

  /** `name` tells this archive from the run's others. */
  constructor(
    private readonly name: string,
    source: InboxLocation,
    private readonly workspace: Workspace,
  ) {
    this.#epochs = new Epochs(source);
  }

  /** `findLandmark` is called only if the cursor is of no use. With neither, nothing is new. */
  async readAfter(
    from: Cursor | undefined,
    findLandmark: () => Promise<StartPoint | undefined>,
  ): Promise<FetchResult> {
    const reading: FetchResult = { mails: [], removed: new Set(), complete: true };
    let found: Promise<StartPoint | undefined> | undefined;
    const landmark = () => (found ??= findLandmark());
    let held: Promise<boolean> | undefined;
    const isHeld = () => (held ??= this.#containsCursor(from));

    for await (const { epoch, top, size } of this.#batchesNewestFirst(from, reading)) {
      if (!from && !(await landmark())) return reading;
      const edge = await epoch.server.nthAncestor(top.commit, size);
      const known = [edge, from?.commit].filter((id) => id !== undefined);
      const { mails, removed, below } = await this.#fetch(epoch, top.commit, known);
      prepend(reading, mails, removed);
      top.commit = below ?? "";
      // Short of the edge, the server took the rest for known: it is behind the cursor.
      if (below && (below !== edge || below === from?.commit)) return reading;
      const rewritten = from?.blob && mails.some(({ place }) => place.blob === from.blob);
      if (await isHeld()) {
        if (rewritten) return reading;
      } else if (coversStartPoint(reading.mails, await landmark())) break;
    }
    const start = from ? undefined : await found;
    if (start)
      reading.mails = reading.mails.slice(Math.max(findStartIndex(reading.mails, start), 0));
    return reading;
  }

  /** A mail's bytes; of one over the limit, the start. Undefined if the archive has lost it. */
  async load(place: MailLocator): Promise<{ bytes: Buffer; size: number } | undefined> {
    const { commit, previous, blob } = place;
    const epoch = this.#fetched.has(blob) ? undefined : await this.#epochs.require(place.epoch);
    try {
      if (epoch) await this.#fetch(epoch, commit, previous ? [previous] : []);
    } catch (error) {
      if (!(error instanceof CommitNotFoundError)) throw error;
    }
    const git = this.#fetched.get(blob);
    if (!git) return undefined;
    const size = (await objectSizes(git, [blob])).get(blob) ?? 0;
    return { bytes: await (await import("./batch.ts")).readMail(git, blob, size), size };
  }

  /** Each stretch to fetch, newest first. The caller moves `top` down, to "" at an epoch's start. */
  async *#batchesNewestFirst(from: Cursor | undefined, reading: FetchResult) {
    let size = FIRST_STRETCH;
    for await (const epoch of this.#epochs.newestFirst(from?.epoch)) {
      const top = { commit: epoch.tip ?? "" };
      if (epoch.tip) reading.cursor ??= { commit: epoch.tip, epoch: epoch.number };
      for (; top.commit; size = Math.min(2 * size, LONGEST_STRETCH)) {
        if (top.commit === from?.commit) return;
        yield { epoch, top, size };
      }
    }
  }

  async #containsCursor(cursor: Cursor | undefined): Promise<boolean> {
    if (!cursor) return false;
    for await (const { server, tip } of this.#epochs.newestFirst(cursor.epoch)) {
      if (tip && (await server.has(cursor.commit))) return true;
    }
    return false;
  }

  async #fetch(epoch: Epoch, top: string, known: readonly string[]): Promise<MailBatch> {
    const [git, { fetchBatch: fetchStretch }] = await Promise.all([
      this.workspace.repository(`archive ${this.name} ${++this.#stretches}`),
      import("./batch.ts"),
    ]);
    const stretch = await fetchStretch(git, epoch, top, known);
    for (const { place } of stretch.mails) this.#fetched.set(place.blob, git);
    return stretch;
  }
}

/** Puts an older stretch in front. Past a run's limit, the newest mails are left for the next. */
function prepend(reading: FetchResult, older: readonly ArchivedMail[], removed: readonly string[]) {
  const kept = older.filter(({ place }) => !reading.removed.has(place.blob));
  reading.mails = kept.concat(reading.mails);
  for (const blob of removed) reading.removed.add(blob);
  const last = reading.mails[LIMITS.mailsARun - 1];
  if (!last || reading.mails.length === LIMITS.mailsARun) return;
  reading.mails.length = LIMITS.mailsARun;
  reading.cursor = { commit: last.place.commit, epoch: last.place.epoch };
  reading.complete = false;
}
