// Sums up the replies to a series and their trailers. It does no I/O.
import type { Discussion, GivenTrailer, SentReplyEntry } from "../replies/records.ts";
import { effectiveTrailers } from "../replies/trailers/effective.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import type { ReviewFacts, SeriesTrailer } from "./model.ts";

/** The last version of a series. `commits` is empty if its patches are not known. */
export interface ReviewedVersion {
  version: number;
  commits: readonly string[];
}

type DiscussionMail = Omit<SentReplyEntry, "name" | "after"> & {
  name?: string;
  automatic?: boolean;
};

/** Returns the mails from the list and those from `/reply` as one list, oldest first. */
function inOrder({ mails = [], sentReplies = [] }: Discussion): DiscussionMail[] {
  const positions = new Map(mails.map(({ messageId }, index) => [messageId, index]));
  return [
    ...mails.map((mail, index) => ({ mail, position: index })),
    ...sentReplies.map((mail) => ({ mail, position: positions.get(mail.after ?? "") ?? -1 })),
  ]
    .sort((a, b) => a.position - b.position)
    .map(({ mail }) => mail);
}

/** Names each writer once, even one who has used two addresses or two names. */
function namesOf(mails: readonly DiscussionMail[]): string[] {
  const names = new Map(mails.map(({ from, name }) => [from.toLowerCase(), name ?? ""]));
  return [...new Set([...names].map(([address, name]) => name || address))].filter(Boolean);
}

function partsOf({ trailer, sender }: GivenTrailer) {
  const [, kind = "", name = "", address = ""] = /^([^:]*): ([^<]*)<([^>]*)>/.exec(trailer) ?? [];
  const sentFrom = sender && !equalsIgnoringCase(sender, address) ? sender : undefined;
  return { address, shown: { kind, name: name.trim() || address, ...(sentFrom && { sentFrom }) } };
}

/** Returns each kind and person that `current` lacks, with the last version it was given for. */
function onlyEarlier(given: readonly GivenTrailer[], current: readonly SeriesTrailer[]) {
  const earlier = new Map<string, SeriesTrailer>();
  for (const one of given) {
    const { shown } = partsOf(one);
    if (shown.kind)
      earlier.set(`${shown.kind} ${shown.name}`, { ...shown, earlierVersion: one.version ?? 1 });
  }
  for (const { kind, name } of current) earlier.delete(`${kind} ${name}`);
  return [...earlier.values()];
}

/** Keeps the trailers that are for the last version, and joins those of one kind and person. */
function joinTrailers(
  given: readonly GivenTrailer[],
  { version, commits }: ReviewedVersion,
): SeriesTrailer[] {
  const joined = new Map<string, { shown: SeriesTrailer; numbers: Set<number> }>();
  for (const one of given) {
    // The number 0 stands for the cover letter. An earlier version may have had the same commit.
    const number = commits.indexOf(one.commit ?? "") + 1;
    if (!number && (one.version ?? 1) !== version) continue;
    const { shown, address } = partsOf(one);
    const key = `${shown.kind} ${address}`.toLowerCase();
    const entry = joined.get(key) ?? { shown, numbers: new Set() };
    // If the patches are not known, -1 stands for one of them.
    entry.numbers.add(number || (one.commit ? -1 : 0));
    if (shown.kind) joined.set(key, entry);
  }
  return [...joined.values()].map(({ shown, numbers }) => {
    const patches = [...numbers].filter((number) => number > 0).sort((a, b) => a - b);
    const isWhole = numbers.has(0) || (patches.length > 0 && patches.length === commits.length);
    return isWhole ? shown : { ...shown, patches };
  });
}

/** Whether every patch has a Reviewed-by or Acked-by. One without `patches` is for all of them. */
function isApproved(trailers: readonly SeriesTrailer[], { commits }: ReviewedVersion): boolean {
  const approvals = trailers.filter(({ kind }) => /^(?:reviewed|acked)-by$/i.test(kind));
  const covered = new Set(approvals.flatMap(({ patches = [] }) => patches));
  const coversEachPatch = covered.size > 0 && covered.size === commits.length;
  return coversEachPatch || approvals.some(({ patches }) => !patches);
}

/** Says who has replied, which trailers count, and whether the author answered the last reply. */
export function summarizeReview(discussion: Discussion, last: ReviewedVersion): ReviewFacts {
  const effective = effectiveTrailers(discussion);
  const trailers = joinTrailers(effective.trailers, last);
  const naks = joinTrailers(effective.naks, last);
  const mails = inOrder(discussion).filter(({ automatic }) => !automatic);
  const isCurrent = ({ version = 1 }: DiscussionMail) => version === last.version;
  const replies = mails.filter(({ byAuthor }) => !byAuthor);
  const repliers = namesOf(replies.filter(isCurrent));

  // A trailer also settles what the same person wrote before it, once it covers the whole series.
  const givesTrailer = new Set(effective.trailers.map(({ messageId }) => messageId));
  const needsAnswer = (mail: DiscussionMail, index: number) =>
    !mail.byAuthor &&
    !mail.acknowledgement &&
    isCurrent(mail) &&
    !givesTrailer.has(mail.messageId) &&
    !isSettled(mail, mails.slice(index + 1));
  const isSettled = ({ from }: DiscussionMail, later: readonly DiscussionMail[]) => {
    const ids = later.flatMap((mail) => (mail.from === from ? mail.messageId : []));
    const given = effective.trailers.filter(({ messageId }) => ids.includes(messageId));
    return isApproved(joinTrailers(given, last), last);
  };
  const question = mails.findLastIndex(needsAnswer);
  // Until older-mails.ts has completed an older release's mail, its writer may be the author.
  const isKnown = question >= 0 && mails.slice(question).every(({ name }) => name !== undefined);
  return {
    repliers,
    earlierRepliers: namesOf(replies).filter((name) => !repliers.includes(name)),
    answered: isKnown ? mails.slice(question).some(({ byAuthor }) => byAuthor) : undefined,
    hasUnknownReplies: mails.some(({ name }) => name === undefined),
    trailers,
    earlierTrailers: onlyEarlier(effective.trailers, trailers),
    naks: [...naks, ...onlyEarlier(effective.naks, naks)],
    approved: isApproved(trailers, last),
  };
}
