// Decides which of the trailers that were given on the list count for a series.
import { equalsIgnoringCase } from "../../util/text.ts";
import type { Discussion, GivenTrailer } from "../records.ts";
import { isGivenBy, isNak, nameSamePerson } from "./trailer.ts";

export interface EffectiveTrailers {
  /** The Reviewed-by, Acked-by and Tested-by trailers, oldest first. */
  trailers: GivenTrailer[];
  /** The Nacked-by trailers, oldest first. */
  naks: GivenTrailer[];
}

/**
 * Whether `one` was written after `other`. A list may hold a mail back, so the Date headers decide.
 * If those are missing or equal, the order of arrival does. Within one mail, a Nacked-by is last.
 */
function isLater(one: GivenTrailer, other: GivenTrailer): boolean {
  if (one.messageId === other.messageId) return isNak(one.trailer);
  const byDate = Date.parse(one.writtenAt ?? "") - Date.parse(other.writtenAt ?? "");
  return (byDate || (one.order ?? 0) - (other.order ?? 0)) > 0;
}

/** Whether `one` is the same person's later word: a Nacked-by after a trailer, or the reverse. */
export function overrules(one: GivenTrailer, other: GivenTrailer): boolean {
  if (isNak(one.trailer) === isNak(other.trailer) || !isLater(one, other)) return false;
  const isSameSender = !!one.sender && equalsIgnoringCase(one.sender, other.sender ?? "");
  return isSameSender || nameSamePerson(one.trailer, other.trailer);
}

/** Whether `one` is about every patch that `other` is about. A cover letter stands for all. */
const covers = (one: GivenTrailer, other: GivenTrailer) =>
  !one.commit || one.commit === other.commit || (!!one.subject && one.subject === other.subject);

/**
 * Returns the trailers and NAKs that count, for all versions of a series. One does not count if it
 * names someone other than the writer of its mail, or if that person has withdrawn it since.
 */
export function effectiveTrailers(discussion: Discussion | undefined): EffectiveTrailers {
  const mails = new Map(discussion?.mails?.map((mail) => [mail.messageId, mail]));
  const firstHand = (given: readonly GivenTrailer[] = []) =>
    given.flatMap((one) => {
      const mail = mails.get(one.messageId);
      const isOwn =
        mail?.name === undefined || isGivenBy(one.trailer, { name: mail.name, address: mail.from });
      return isOwn ? { ...one, sender: one.sender ?? mail?.from } : [];
    });
  const [trailers, naks] = [firstHand(discussion?.trailers), firstHand(discussion?.naks)];
  const standing = (given: GivenTrailer[], opposite: GivenTrailer[]) =>
    given.filter((one) => !opposite.some((other) => covers(other, one) && overrules(other, one)));
  return { trailers: standing(trailers, naks), naks: standing(naks, trailers) };
}
