// What the steps of one run share.
import { hasStatus } from "../../github/client.ts";
import { getPull, type Pull } from "../../github/pulls.ts";
import { type Context, locatePull } from "../../run/context.ts";
import type { Transaction } from "../../state/transaction.ts";
import type { ThreadMail } from "../records.ts";
import type { List } from "./lists.ts";

type FoundPull = Pull | "deleted" | "not served";

/** Reads each pull request once. */
export class Pulls {
  readonly #read = new Map<string, Promise<FoundPull>>();

  constructor(private readonly context: Context) {}

  get(url: string): Promise<FoundPull> {
    const read = async (): Promise<FoundPull> => {
      const place = locatePull(this.context, url);
      const pull = place && (await getPull(place));
      // The records are under the URL that it had when it was sent, whatever was renamed since.
      return pull ? { ...pull, url } : place ? "deleted" : "not served";
    };
    const found = this.#read.get(url) ?? read();
    this.#read.set(url, found);
    return found;
  }
}

export interface Session {
  context: Context;
  lists: ReadonlyMap<string, List>;
  pulls: Pulls;
  /** The records that were read or made, by Message-ID. */
  known: Map<string, ThreadMail>;
  /** The Message-IDs whose records cannot be read. */
  damaged: Set<string>;
  /** For the state, all in one push at the end. */
  changes: ((transaction: Transaction) => Promise<void>)[];
}

export const isLockedOut = (error: unknown, pull: Pull): boolean =>
  hasStatus(error, 403, 422) && (pull.locked || /\block/i.test(error.message));
