// Stores the trailers of a mail in the record of a pull request's discussion.
import { isoTime } from "../../util/time.ts";
import type { Discussion, GivenTrailer } from "../records.ts";
import { isNak } from "./trailer.ts";
import type { MailTrailers } from "./parse.ts";

/** The entries that one mail adds to a discussion. */
export type GivenInMail = Record<"trailers" | "naks" | "nearMisses", GivenTrailer[]>;

/** Limits that keep the record small. */
const KEPT = { trailers: 1000, naks: 200, nearMisses: 50 };

/** Builds the entries for what was `found` in a mail. `date` is the mail's Date header. */
export function givenInMail(
  found: MailTrailers,
  { messageId, below, commit, version, subject, link, sender }: Omit<GivenTrailer, "trailer">,
  date = "",
): GivenInMail {
  // A date in the future would make a trailer impossible to withdraw.
  const time = Date.parse(date);
  const writtenAt = time <= Date.now() ? isoTime(time) : undefined;
  const mentionsSeries = (found.mentionsSeries && !!commit) || undefined;
  const origin = { messageId, below, commit, version, subject, link, sender, writtenAt };
  const entryOf = (trailer: string) => ({ ...origin, trailer, mentionsSeries });
  return {
    trailers: found.trailers.filter((trailer) => !isNak(trailer)).map(entryOf),
    naks: found.trailers.filter(isNak).map(entryOf),
    nearMisses: found.nearMisses.map(entryOf),
  };
}

/** Adds the entries of some mails, oldest first, and numbers the mails in that order. */
export function withGivenTrailers(
  discussion: Discussion | undefined,
  mails: readonly GivenInMail[],
): Discussion {
  const result = { ...discussion };
  const { trailers = [], naks = [] } = result;
  const first = Math.max(0, ...[...trailers, ...naks].map(({ order = 0 }) => order)) + 1;
  for (const kind of ["trailers", "naks", "nearMisses"] as const) {
    const added = mails.flatMap((mail, index) =>
      mail[kind].map((given) => ({ ...given, order: first + index })),
    );
    if (added.length) result[kind] = [...(result[kind] ?? []), ...added].slice(-KEPT[kind]);
  }
  return result;
}
