// Reads the trailers that were given for a series, and plans where they go on its current branch.
import type { Pull } from "../../github/pulls.ts";
import { type LegacyMail, legacyMails } from "../../legacy/posted-mails.ts";
import { isAddress } from "../../mail/address.ts";
import { allLists, findList } from "../../config/routes.ts";
import { mailUrl } from "../../archive/links.ts";
import type { Context } from "../../run/context.ts";
import { fetchChanges, type PatchChange, withPatchIds } from "../../series/patch-ids.ts";
import type { Series } from "../../series/series.ts";
import { mailKey, type SentVersion } from "../../state/records.ts";
import { allPosted } from "../posted.ts";
import { type Discussion, discussionKey, type GivenTrailer } from "../records.ts";
import { commitsOf } from "../versions.ts";
import { isGivenBy, isNak } from "./trailer.ts";
import { planTrailers, type TrailerPlan } from "./plan.ts";
import { collectTrailers } from "./parse.ts";

export interface CollectedTrailers {
  /** The trailers and NAKs that name the writer of their mail. Only these count. */
  firstHand: GivenTrailer[];
  secondHand: GivenTrailer[];
  nearMisses: GivenTrailer[];
}

/**
 * Returns the IDs of the commits that a trailer was given for. A trailer on a cover letter is for
 * every patch of that version. The result is `[undefined]` if the version is not known.
 */
function reviewedCommitIds(
  { commit, below, version }: GivenTrailer,
  versions: readonly SentVersion[],
) {
  if (commit) return [commit];
  const sent = versions.findLast((one) =>
    below ? one.mails[0]?.messageId === below : one.version === version,
  );
  return sent ? commitsOf(sent) : [undefined];
}

/**
 * Collects the trailers of a mail that legacy GitGitGadget posted. It did not record which cover
 * letter a mail answered, so that is known only if there was just one version.
 */
function legacyTrailersIn(
  { messageId, name, text, commit, url }: LegacyMail,
  order: number,
  versions: readonly SentVersion[],
) {
  const version = versions.every((sent) => sent.version === 1) ? 1 : undefined;
  const sender = isAddress(name) ? name : "";
  return collectTrailers(text).map((trailer) => ({
    given: { trailer, messageId, commit, version, sender, order, link: url },
    isFirstHand: isGivenBy(trailer, { name, address: name }),
  }));
}

/**
 * Returns a discussion's trailers and NAKs. Older releases stored no NAKs and no order. If one of
 * them has stored a trailer or a mail, both are worked out from the records of the mails since then.
 */
export async function withOlderNaks(
  { state }: Context,
  discussion: Discussion,
): Promise<GivenTrailer[]> {
  const { trailers = [], naks = [], mails = [] } = discussion;
  const hasOlder =
    trailers.some(({ order }) => order === undefined) ||
    mails.some(({ name }) => name === undefined);
  if (!hasOlder) return [...trailers, ...naks];
  const ids = mails.map(({ messageId }) => messageId);
  const orderOf = (id: string) => (ids.includes(id) ? ids.indexOf(id) - ids.length : 0);
  const unread = ids.filter((id) => !naks.some(({ messageId }) => messageId === id));
  await state.prefetch(unread.map(mailKey));
  const older = await Promise.all(
    unread.map(async (messageId) => {
      const { reply, aside, below, originalCommit, version } =
        (await state.get(mailKey(messageId))) ?? {};
      const text = aside ? "" : (reply?.parts ?? []).map((part) => part.text).join("\n\n");
      const origin = { messageId, below, commit: originalCommit, version };
      return collectTrailers(text)
        .filter(isNak)
        .map((trailer): GivenTrailer => ({ ...origin, trailer }));
    }),
  );
  return [...trailers, ...naks, ...older.flat()].map((one) => ({
    ...one,
    order: one.order ?? orderOf(one.messageId),
  }));
}

/**
 * Reads all that was given for a series, each with its sender and link. `withLegacy` includes the
 * mails that legacy GitGitGadget posted, for which the pull request's comments must be listed.
 */
export async function readGivenTrailers(
  context: Context,
  pull: Pull,
  versions: readonly SentVersion[],
  withLegacy: boolean,
): Promise<CollectedTrailers> {
  const { state, config } = context;
  const [discussion = {}, legacy] = await Promise.all([
    state.get(discussionKey(pull.url)),
    withLegacy ? allPosted(context, pull).then((posted) => legacyMails(context, pull, posted)) : [],
  ]);
  const { nearMisses = [], mails = [] } = discussion;
  const recorded = await Promise.all(
    (await withOlderNaks(context, discussion)).map(async (one) => {
      const { reply, sentAs = one.messageId } = (await state.get(mailKey(one.messageId))) ?? {};
      const list = findList(allLists(config), reply?.list ?? versions.at(-1)?.list ?? "");
      const link =
        one.link ??
        mailUrl(list ?? {}, sentAs) ??
        mails.find(({ messageId }) => messageId === one.messageId)?.urls.at(-1);
      return {
        given: { ...one, link, sender: reply?.from.address ?? one.sender },
        isFirstHand: !reply || isGivenBy(one.trailer, reply.from),
      };
    }),
  );
  // Legacy mails are older than all others, so they get the lowest numbers.
  const all = [
    ...legacy.flatMap((mail, index) =>
      legacyTrailersIn(mail, index - legacy.length - mails.length, versions),
    ),
    ...recorded,
  ];
  return {
    firstHand: all.flatMap(({ given, isFirstHand }) => (isFirstHand ? given : [])),
    secondHand: all.flatMap(({ given, isFirstHand }) => (isFirstHand ? [] : given)),
    nearMisses,
  };
}

/** Plans the trailers for a branch. Reviewed commits that are no longer on it are fetched. */
export async function planForSeries(
  context: Context,
  pull: Pull,
  series: Series,
  versions: readonly SentVersion[],
  firstHand: readonly GivenTrailer[],
): Promise<TrailerPlan> {
  const branch = await withPatchIds(series.git, series.commits);
  const known = new Map<string | undefined, PatchChange>(branch.map((one) => [one.id, one]));
  const earlier = firstHand
    .flatMap((given) => reviewedCommitIds(given, versions))
    .flatMap((id) => (id && !known.has(id) ? id : []));
  for (const change of await fetchChanges(context, pull, [...new Set(earlier)]))
    known.set(change.id, change);
  const reviews = firstHand.map((given) => ({
    ...given,
    reviewed: reviewedCommitIds(given, versions).map((id) => known.get(id)),
  }));
  return planTrailers(reviews, branch);
}
