import type { Account } from "../github/accounts.ts";
import type { Pull } from "../github/pulls.ts";
import type { Extent } from "../series/extent.ts";
import type { Series } from "../series/series.ts";
import type { Draft } from "../state/draft.ts";

/** One command that sends mail. */
export interface Command {
  pull: Pull;
  /** The key of the command's answer. A command that comes again under it sends nothing new. */
  key: string;
  /** Writes the caller's own records along with the claim, which saves a push. */
  onClaim?: (draft: Draft) => void | Promise<void>;
}

/** `/submit`, `/resend` or `/preview`, from someone who may give it. */
export interface Request extends Command {
  asker: Account;
  /** When the comment was written. */
  askedAt: string;
  /** These two throw a Refusal to stop a new version: before and after its commits are fetched. */
  checkExtent?: (extent: Extent) => void;
  check?: (series: Series) => Promise<void>;
}
