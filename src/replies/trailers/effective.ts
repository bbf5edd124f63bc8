// Decides which of the trailers that were given on the list count for a series.
import type { Discussion, GivenTrailer } from "../records.ts";
import { isGivenBy } from "./parse.ts";

export interface EffectiveTrailers {
  /** The Reviewed-by, Acked-by and Tested-by trailers, oldest first. */
  trailers: GivenTrailer[];
  /** The Nacked-by trailers, oldest first. */
  naks: GivenTrailer[];
}

const isNak = ({ trailer }: GivenTrailer) => /^nacked-by:/i.test(trailer);

/**
 * Returns the trailers and NAKs that count, for all versions of a series. One that names someone
 * other than the writer of its mail does not count.
 */
export function effectiveTrailers(discussion: Discussion | undefined): EffectiveTrailers {
  const mails = new Map(discussion?.mails?.map((mail) => [mail.messageId, mail]));
  const firstHand = (discussion?.trailers ?? []).filter(({ trailer, messageId }) => {
    const mail = mails.get(messageId);
    return mail?.name === undefined || isGivenBy(trailer, { name: mail.name, address: mail.from });
  });
  return { trailers: firstHand.filter((one) => !isNak(one)), naks: firstHand.filter(isNak) };
}
