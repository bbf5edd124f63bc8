import type { Account } from "../github/accounts.ts";
import type { Pull } from "../github/pulls.ts";
import type { SeriesRange } from "../series/range.ts";
import type { Series } from "../series/series.ts";
import type { Transaction } from "../state/transaction.ts";

/** One command that sends mail. */
export interface SendCommand {
  pull: Pull;
  /** The key of the command's answer. A command that comes again under it sends nothing new. */
  key: string;
  /** Writes the caller's own records along with the claim, which saves a push. */
  onClaim?: (transaction: Transaction) => void | Promise<void>;
}

/** `/submit`, `/resend` or `/preview`, from someone who may give it. */
export interface SubmitRequest extends SendCommand {
  commenter: Account;
  /** When the comment was written. */
  askedAt: string;
  /** These two throw a Refusal to stop a new version: before and after its commits are fetched. */
  checkExtent?: (extent: SeriesRange) => void;
  check?: (series: Series) => Promise<void>;
}
