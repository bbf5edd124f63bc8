// Implements `/trailers`. It collects the trailers (such as Reviewed-by) that reviewers gave on the
// list, adds them to a copy of the series, and tells the author how to fetch that copy.
import { parseDescription } from "../../description/index.ts";
import { blobsOf, changedFiles, type Commit, readCommits } from "../../git/commits.ts";
import { asLines, type Git } from "../../git/git.ts";
import { fetch, fetchMissing, isMissingRef } from "../../git/transfer.ts";
import { formatPullRef, type Pull } from "../../github/pulls.ts";
import { isAddress } from "../../mail/address.ts";
import type { Context } from "../../run/context.ts";
import { resolvePullRange } from "../../series/based-on.ts";
import { pushFixedSeries, rewriteSeries } from "../../series/fixed-series.ts";
import { fetchSeries } from "../../series/series.ts";
import { mailKey, type SentVersion } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { type LegacyMail, legacyMails } from "../../legacy/posted-mails.ts";
import { allPosted } from "../posted.ts";
import { hasMailSource } from "../has-source.ts";
import { discussionKey, type GivenTrailer } from "../records.ts";
import { collectTrailers, isGivenBy, trailerKey, withTrailers } from "./parse.ts";
import { commitsOf, sentVersions } from "../versions.ts";
import * as messages from "./messages.ts";
import { type PatchChange, planTrailers } from "./plan.ts";

/** Adds to each commit its `git patch-id`, a hash of its diff that a rebase usually keeps. */
async function withPatchIds(git: Git, commits: readonly Commit[]): Promise<PatchChange[]> {
  const input = asLines(commits.map(({ id }) => id));
  const diffs = await git.bytes(["diff-tree", "--stdin", "-p", "--full-index"], { input });
  const lines = await git.lines(["patch-id", "--verbatim"], { input: diffs });
  const patchIds = new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
  return commits.map((commit) => ({ ...commit, patchId: patchIds.get(commit.id) }));
}

/** Fetches commits of earlier versions. Returns none at all if GitHub no longer has one of them. */
async function fetchChanges(
  { workspace }: Context,
  pull: Pull,
  ids: readonly string[],
): Promise<PatchChange[]> {
  if (!ids.length) return [];
  const git = await workspace.repository(`reviewed ${formatPullRef(pull)}`);
  const { remote } = pull.repo;
  try {
    await fetch(git, remote, { wants: ids, depth: 2, filter: "blob:none" });
  } catch (error) {
    if (isMissingRef(error)) return [];
    throw error;
  }
  await fetchMissing(git, remote, blobsOf(await changedFiles(git, ids)));
  return withPatchIds(git, await readCommits(git, ids));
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
  { messageId, name, text, commit }: LegacyMail,
  versions: readonly SentVersion[],
) {
  const version = versions.every((sent) => sent.version === 1) ? 1 : undefined;
  return collectTrailers(text).map((trailer) => ({
    trailer,
    isFirstHand: isGivenBy(trailer, { name, address: name }),
    sender: isAddress(name) ? name : "",
    ids: reviewedCommitIds({ trailer, messageId, commit, version }, versions),
  }));
}

/** Maps each trailer to the address of its mail's sender, if that is not the trailer's own. */
function findOtherSenders(given: readonly { trailer: string; sender?: string }[]) {
  const others = given.flatMap(({ trailer, sender = "" }) =>
    trailerKey(trailer)?.endsWith(` ${sender.toLowerCase()}`) ? [] : [[trailer, sender] as const],
  );
  return new Map(others);
}

/**
 * Runs `/trailers`, and returns the response in Markdown. A trailer is added only if it is
 * first-hand, which means that it names the writer of the mail that gave it.
 */
export async function offerTrailers(context: Context, pull: Pull): Promise<string> {
  const { state } = context;
  const [versions, discussion, legacy] = await Promise.all([
    sentVersions(context, pull),
    state.get(discussionKey(pull.url)),
    allPosted(context, pull).then((posted) => legacyMails(context, pull, posted)),
  ]);
  if (!versions.length) throw new UserError(messages.notSubmitted());
  const recorded = await Promise.all(
    (discussion?.trailers ?? []).map(async (one) => {
      const writer = (await state.get(mailKey(one.messageId)))?.reply?.from;
      const isFirstHand = !writer || isGivenBy(one.trailer, writer);
      const sender = writer?.address ?? one.sender;
      return { trailer: one.trailer, isFirstHand, sender, ids: reviewedCommitIds(one, versions) };
    }),
  );
  const given = [...legacy.flatMap((mail) => legacyTrailersIn(mail, versions)), ...recorded];
  if (!given.length) {
    const hasSource = await hasMailSource(context, versions.at(-1)?.list ?? "");
    return hasSource ? messages.noneGiven() : messages.noSource();
  }

  const range = await resolvePullRange(context, pull, parseDescription(pull.body));
  const series = await fetchSeries(context, pull, range);
  if (series.commits.some(({ parents }) => parents.length > 1))
    throw new UserError(messages.hasMerges());
  const branch = await withPatchIds(series.git, series.commits);
  const known = new Map(branch.map((change) => [change.id, change]));
  const firstHand = given.filter(({ isFirstHand }) => isFirstHand);
  const earlier = firstHand
    .flatMap(({ ids }) => ids)
    .flatMap((id) => (id && !known.has(id) ? id : []));
  for (const change of await fetchChanges(context, pull, [...new Set(earlier)]))
    known.set(change.id, change);

  const reviews = firstHand.map(({ trailer, ids }) => ({
    trailer,
    reviewed: ids.map((id) => known.get(id ?? "")),
  }));
  const plan = planTrailers(reviews, branch);
  const amended = series.commits.map((commit) => ({
    ...commit,
    message: withTrailers(commit.message, plan.added.get(commit.id) ?? []),
  }));
  const commands = plan.added.size
    ? await pushFixedSeries(context, pull, series, await rewriteSeries(series, amended))
    : undefined;
  const own = new Set(firstHand.map(({ trailer }) => trailer));
  const secondHand = given.flatMap(({ trailer }) => (own.has(trailer) ? [] : trailer));
  const otherSenders = findOtherSenders(firstHand);
  return messages.offered({ ...plan, branch, secondHand, otherSenders, commands });
}
