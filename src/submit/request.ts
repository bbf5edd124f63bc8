import type { Account } from "../github/accounts.ts";
import type { NewVersionSend, SendCommand } from "../outbox/start-send.ts";
import type { SeriesRange } from "../series/range.ts";
import type { Series } from "../series/series.ts";

/** A `/submit`, `/resend` or `/preview` command. The caller has already checked the permission. */
export interface SubmitRequest extends SendCommand {
  commenter: Account;
  /** The maintainer under whose name the mails go out. Absent if it is the author's name. */
  sentBy?: Account;
  /** The time at which the comment was written, in ISO 8601. */
  askedAt: string;
  /** Checks a new version before its commits are fetched. Throws a UserError to reject it. */
  checkRange?: (range: SeriesRange) => void;
  /** Checks a new version after its commits are fetched. Throws a UserError to reject it. */
  check?: (series: Series) => Promise<void>;
  /** Returns warnings about a new version, for the answer. `coverText` is the description's part. */
  warn?: (series: Series, coverText: string) => Promise<string>;
  /** Adds the caller's checks to the finished mails, before they are stored. */
  guard?: (send: NewVersionSend) => NewVersionSend;
}
