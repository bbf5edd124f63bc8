// The data that the steps of one run share.
import type { MailSource, RawMail } from "../../archive/types.ts";
import type { ListConfig } from "../../config/schema.ts";
import { hasStatus } from "../../github/client.ts";
import { getPull, type Pull } from "../../github/pulls.ts";
import { type Context, locatePull } from "../../run/context.ts";
import type { Transaction } from "../../state/transaction.ts";
import type { MailRecord } from "../../state/records.ts";
import type { PostedMailEntry } from "../records.ts";
import type { GivenInMail } from "../trailers/given.ts";
import { listsByAddress } from "./sources.ts";

/** A pull request, or why it cannot be read. "not served" means that we have no token for it. */
type FoundPull = Pull | "deleted" | "not served";

/** Reads pull requests from GitHub, each at most once in a run. */
class PullCache {
  readonly #pulls = new Map<string, Promise<FoundPull>>();

  constructor(private readonly context: Context) {}

  get(url: string): Promise<FoundPull> {
    const pull = this.#pulls.get(url) ?? this.#fetch(url);
    this.#pulls.set(url, pull);
    return pull;
  }

  async #fetch(url: string): Promise<FoundPull> {
    const ref = locatePull(this.context, url);
    if (!ref) return "not served";
    const pull = await getPull(ref);
    // Keep the given URL even if the repository was renamed, because the records are stored by it.
    return pull ? { ...pull, url } : "deleted";
  }
}

export interface Session {
  context: Context;
  sources: readonly MailSource[];
  /** The lists that have a source, by address in lower case. */
  lists: ReadonlyMap<string, ListConfig>;
  pulls: PullCache;
  /** The mail records that this run has read or created, by Message-ID. */
  known: Map<string, MailRecord>;
  /** The Message-IDs whose records cannot be read. */
  damaged: Set<string>;
  /** Mails that this run has downloaded already, by source ID and Message-ID. */
  loaded: Map<string, RawMail>;
  /** The mails that this run adds to each pull request's discussion record, by URL. */
  discussed: Map<string, { entry: PostedMailEntry; given: GivenInMail }[]>;
  /** Changes to the state. They are all stored in one push at the end of the run. */
  changes: ((transaction: Transaction) => Promise<void>)[];
}

export function createSession(context: Context, sources: readonly MailSource[]): Session {
  const lists = [...listsByAddress(context.config)].filter(([address]) =>
    sources.some((source) => source.lists.includes(address)),
  );
  return {
    context,
    sources,
    lists: new Map(lists),
    pulls: new PullCache(context),
    known: new Map(),
    damaged: new Set(),
    loaded: new Map(),
    discussed: new Map(),
    changes: [],
  };
}

/** Whether GitHub refused a comment because the pull request is locked. */
export const isLockedOut = (error: unknown, pull: Pull): boolean =>
  hasStatus(error, 403, 422) && (pull.locked || /\block/i.test(error.message));

/**
 * Posts or updates a comment for the author of a pull request. Returns false if that is not open,
 * or is locked. Such news is soon out of date, so it does not wait for the lock to be lifted.
 */
export async function postToAuthor(
  { context, pulls }: Session,
  url: string,
  key: string,
  write: (login: string | undefined) => string,
): Promise<boolean> {
  const pull = await pulls.get(url);
  if (typeof pull === "string" || !pull.open) return false;
  try {
    await context.comments.upsert(pull, key, write(pull.author?.login));
    return true;
  } catch (error) {
    if (isLockedOut(error, pull)) return false;
    throw error;
  }
}
