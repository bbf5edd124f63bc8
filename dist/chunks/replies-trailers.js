import {
  hasMerges,
  noSource,
  noneGiven,
  notSubmitted,
  offered,
  reminders
} from "./replies-trailers-messages.js";
import {
  resolvePullRange
} from "./series-based-on.js";
import {
  planForSeries,
  readGivenTrailers
} from "./replies-trailers-collect.js";
import {
  sentVersions
} from "./legacy-posted-mails.js";
import {
  trailerKey,
  withTrailers
} from "./replies-trailers-parse.js";
import {
  pushFixedSeries,
  rewriteSeries
} from "./series-fixed-series.js";
import {
  fetchSeries
} from "./series-series.js";
import {
  hasMailSource
} from "./replies-has-source.js";
import {
  parseDescription
} from "./description-description.js";
import {
  pullKey
} from "./run-context.js";
import {
  UserError
} from "./util-errors.js";

// src/replies/trailers/index.ts
var hasMerge = ({ commits }) => commits.some(({ parents }) => parents.length > 1);
async function fetchBranch(context, pull) {
  const range = await resolvePullRange(context, pull, parseDescription(pull.body));
  return fetchSeries(context, pull, range);
}
async function offerTrailers(context, pull) {
  const versions = await sentVersions(context, pull);
  if (!versions.length) throw new UserError(notSubmitted());
  const withLegacy = true;
  const given = await readGivenTrailers(context, pull, versions, withLegacy);
  const { firstHand, secondHand, nearMisses } = given;
  if (![firstHand, secondHand, nearMisses].flat().length) {
    const hasSource = await hasMailSource(context, versions.at(-1)?.list ?? "");
    return hasSource ? noneGiven() : noSource();
  }
  const series = await fetchBranch(context, pull);
  if (hasMerge(series)) throw new UserError(hasMerges());
  const plan = await planForSeries(context, pull, series, versions, firstHand);
  const amended = series.commits.map((commit) => {
    const trailers = (plan.added.get(commit.id) ?? []).map(({ trailer }) => trailer);
    return { ...commit, message: withTrailers(commit.message, trailers) };
  });
  const commands = plan.added.size ? await pushFixedSeries(context, pull, series, await rewriteSeries(series, amended)) : void 0;
  const own = new Set(firstHand.map(({ trailer }) => trailer));
  const isSettled = ({ trailer, subject }) => {
    const key = trailerKey(trailer);
    const patches = amended.filter((commit) => !subject || commit.subject === subject);
    return !!key && patches.length > 0 && patches.every(({ message }) => message.split("\n").map(trailerKey).includes(key));
  };
  return offered({
    ...plan,
    branch: series.commits,
    secondHand: secondHand.filter(({ trailer }) => !own.has(trailer)),
    nearMisses: nearMisses.filter((one) => !isSettled(one)),
    commands
  });
}
async function findTrailerReminders(context, pull, series) {
  const record = await context.state.get(pullKey(pull.url));
  if (!record) return [];
  const versions = await sentVersions(context, pull);
  const hasLegacyVersion = record.sent?.[0]?.version !== 1;
  const { firstHand } = await readGivenTrailers(context, pull, versions, hasLegacyVersion);
  if (!firstHand.length) return [];
  const branch = series ?? await fetchBranch(context, pull);
  if (hasMerge(branch)) return [];
  return reminders(await planForSeries(context, pull, branch, versions, firstHand));
}

export {
  offerTrailers,
  findTrailerReminders
};
