// Implements `/trailers`. It collects the trailers (such as Reviewed-by) that reviewers gave on the
// list, adds them to a copy of the series, and tells the author how to fetch that copy.
import { parseDescription } from "../../description/index.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { resolvePullRange } from "../../series/based-on.ts";
import { pushFixedSeries, rewriteSeries } from "../../series/fixed-series.ts";
import { fetchSeries, type Series } from "../../series/series.ts";
import { pullKey } from "../../state/records.ts";
import { UserError } from "../../util/errors.ts";
import { hasMailSource } from "../has-source.ts";
import type { GivenTrailer } from "../records.ts";
import { sentVersions } from "../versions.ts";
import { planForSeries, readGivenTrailers } from "./collect.ts";
import * as messages from "./messages.ts";
import { trailerKey, withTrailers } from "./trailer.ts";

const hasMerge = ({ commits }: Series) => commits.some(({ parents }) => parents.length > 1);

async function fetchBranch(context: Context, pull: Pull): Promise<Series> {
  const range = await resolvePullRange(context, pull, parseDescription(pull.body));
  return fetchSeries(context, pull, range);
}

/**
 * Runs `/trailers`, and returns the response in Markdown. A trailer is added only if it is
 * first-hand, which means that it names the writer of the mail that gave it.
 */
export async function offerTrailers(context: Context, pull: Pull): Promise<string> {
  const versions = await sentVersions(context, pull);
  if (!versions.length) throw new UserError(messages.notSubmitted());
  const withLegacy = true;
  const given = await readGivenTrailers(context, pull, versions, withLegacy);
  const { firstHand, secondHand, nearMisses } = given;
  if (![firstHand, secondHand, nearMisses].flat().length) {
    const hasSource = await hasMailSource(context, versions.at(-1)?.list ?? "");
    return hasSource ? messages.noneGiven() : messages.noSource();
  }

  const series = await fetchBranch(context, pull);
  if (hasMerge(series)) throw new UserError(messages.hasMerges());
  const plan = await planForSeries(context, pull, series, versions, firstHand);
  const amended = series.commits.map((commit) => {
    const trailers = (plan.added.get(commit.id) ?? []).map(({ trailer }) => trailer);
    return { ...commit, message: withTrailers(commit.message, trailers) };
  });
  const commands = plan.added.size
    ? await pushFixedSeries(context, pull, series, await rewriteSeries(series, amended))
    : undefined;

  const own = new Set(firstHand.map(({ trailer }) => trailer));
  // A near miss needs no mention if its patch has that trailer by now.
  const isSettled = ({ trailer, subject }: GivenTrailer) => {
    const key = trailerKey(trailer);
    const patches = amended.filter((commit) => !subject || commit.subject === subject);
    return (
      !!key &&
      patches.length > 0 &&
      patches.every(({ message }) => message.split("\n").map(trailerKey).includes(key))
    );
  };
  return messages.offered({
    ...plan,
    branch: series.commits,
    secondHand: secondHand.filter(({ trailer }) => !own.has(trailer)),
    nearMisses: nearMisses.filter((one) => !isSettled(one)),
    commands,
  });
}

/**
 * Returns a warning if the commits lack trailers that `/trailers` would add, and one if they have
 * withdrawn trailers. If none were given, this only reads the state. Without `series`, the branch is
 * fetched when it is needed.
 */
export async function findTrailerReminders(
  context: Context,
  pull: Pull,
  series?: Series,
): Promise<string[]> {
  const record = await context.state.get(pullKey(pull.url));
  if (!record) return [];
  const versions = await sentVersions(context, pull);
  const hasLegacyVersion = record.sent?.[0]?.version !== 1;
  const { firstHand } = await readGivenTrailers(context, pull, versions, hasLegacyVersion);
  if (!firstHand.length) return [];
  const branch = series ?? (await fetchBranch(context, pull));
  if (hasMerge(branch)) return [];
  return messages.reminders(await planForSeries(context, pull, branch, versions, firstHand));
}
