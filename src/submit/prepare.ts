// Fetches from GitHub everything from which the mails of a version are written.
import { parseDescription, readTemplate, withReferences } from "../description/index.ts";
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import { resolveLegacyRange } from "../legacy/versions.ts";
import type { Mailbox } from "../mail/address.ts";
import { findPullMaintainers } from "../maintainers/index.ts";
import type { Outbox, PullRequestSnapshot } from "../outbox/records.ts";
import { taggedCommit } from "../outbox/tag.ts";
import type { Context } from "../run/context.ts";
import { resolvePullRange } from "../series/based-on.ts";
import { pullSlug } from "../series/fixed-series.ts";
import { identityOf } from "../series/people.ts";
import type { CommitRange, SeriesRange } from "../series/range.ts";
import { fetchSeries, prefetchCommits, type Series } from "../series/series.ts";
import { lastVersion, wasRfc } from "../series/versions.ts";
import { lastSent, type PullRecord, type SentVersion } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { chooseDestination, previousVersionLink } from "./destination.ts";
import { describeSeries, type SeriesMailInput } from "./format-series.ts";
import type { FetchInfo } from "./mail-bodies.ts";
import { resolveInReplyTo } from "./in-reply-to.ts";
import * as messages from "./messages.ts";
import { firstIdStem, tagName, threadOf } from "./naming.ts";
import { readContents } from "./patches.ts";
import type { SubmitRequest } from "./request.ts";

/** A version whose commits and description are fetched, so that its mails can be formatted. */
export interface PreparedVersion {
  input: SeriesMailInput & { source: FetchInfo };
  series: Series;
  range: SeriesRange;
  snapshot: PullRequestSnapshot;
  /** The name of the version's tag. Absent for a resend of a version that has no tag. */
  tag?: string;
  sentBy?: SubmitRequest["sentBy"];
}

/** The values that differ between preparing a new version and preparing a resend. */
interface VersionInputs extends Omit<PreparedVersion, "input"> {
  version: number;
  /** The number of the version that the range-diff compares with. */
  comparedWith?: number;
  resend: boolean;
  record: PullRecord | undefined;
  submitterAndTemplate: ReturnType<typeof lookUpSubmitterAndTemplate>;
}

/**
 * Prepares the branch, as it is now, as the next version. Its number is the highest of three: the
 * last version plus one, `minVersion`, and the description's `Version:` footer.
 */
export async function prepareNextVersion(
  context: Context,
  request: Pick<SubmitRequest, "pull" | "checkRange" | "check" | "sentBy">,
  record: PullRecord | undefined,
  minVersion: number,
): Promise<PreparedVersion> {
  const { pull, sentBy } = request;
  const footers = parseDescription(pull.body);
  const previousRange = footers.rangeDiff ? await findLastSentRange(pull, record) : undefined;
  const snapshot = snapshotOf(pull);
  const resolveRange = async () => {
    const range = await resolvePullRange(context, pull, footers);
    request.checkRange?.(range);
    return {
      range,
      submitterAndTemplate: lookUpSubmitterAndTemplate(context, pull, snapshot, sentBy),
    };
  };
  // The commits are fetched while GitHub compares the branches.
  const prefetched = prefetchCommits(context, pull, previousRange);
  const [{ range, submitterAndTemplate }] = await Promise.all([
    resolveRange().finally(() => prefetched),
    prefetched,
  ]);
  const series = await fetchSeries(context, pull, range, previousRange);
  await request.check?.(series);
  const previousVersion = lastVersion(record);
  const version = Math.max(previousVersion + 1, minVersion, footers.version ?? 1);
  return buildPreparedVersion(context, pull, {
    series,
    range,
    snapshot,
    tag: tagName(pullSlug(context, pull), pull.head.label, version),
    version,
    comparedWith: previousVersion,
    resend: false,
    sentBy,
    record,
    submitterAndTemplate,
  });
}

/** Prepares the last version that was sent, to send it again. */
export async function prepareResend(
  context: Context,
  { pull, sentBy }: Pick<SubmitRequest, "pull" | "sentBy">,
  record: PullRecord | undefined,
  outbox: Outbox,
): Promise<PreparedVersion> {
  const version = lastVersion(record);
  const stored = outbox.lastSent?.version === version ? outbox.lastSent : undefined;
  const range = stored?.extent ?? (await findLastSentRange(pull, record));
  if (!range) throw new UserError(messages.commitsGone(version));
  // If the branch has changed, the description probably describes the new commits. In that case,
  // use the description that was stored with the version.
  const snapshot = stored && range.head !== pull.head.commit ? stored.wording : snapshotOf(pull);
  const previous = record?.sent?.findLast((sent) => sent.version < version);
  const previousRange =
    previous && parseDescription(snapshot.body).rangeDiff ? rangeOf(previous) : undefined;
  const submitterAndTemplate = lookUpSubmitterAndTemplate(context, pull, snapshot, sentBy);
  const series = await fetchSeries(context, pull, range, previousRange).catch((error: unknown) => {
    throw isMissingRef(error) ? new UserError(messages.commitsGone(version)) : error;
  });
  const tag = record?.latestTag;
  const isTagIntact = tag && (await taggedCommit(context.mirror, tag)) === range.head;
  return buildPreparedVersion(context, pull, {
    series,
    range,
    snapshot,
    tag: isTagIntact ? tag : undefined,
    version,
    comparedWith: previous?.version,
    resend: true,
    sentBy,
    record,
    submitterAndTemplate,
  });
}

/** Reads the diffs, parses the description, and chooses the list and the thread to send to. */
async function buildPreparedVersion(
  context: Context,
  pull: Pull,
  inputs: VersionInputs,
): Promise<PreparedVersion> {
  const { config, mirror } = context;
  const { series, range, snapshot, tag, version, comparedWith, resend, record } = inputs;
  const [[submitter, template, author], contents] = await Promise.all([
    inputs.submitterAndTemplate,
    readContents(series),
  ]);
  const description = await withReferences(
    pull.repo,
    (expand) => describeSeries(snapshot.body, contents, template, expand),
    contents.patches.map(({ diff }) => diff),
  );
  // `/resend` may reuse the old description, but it takes the recipients from the current one.
  if (snapshot.body !== pull.body) {
    const { cc, skipMaintainers } = parseDescription(pull.body, { template });
    Object.assign(description, { cc, skipMaintainers });
  }
  const query = { series, patches: contents.patches, skip: description.skipMaintainers };
  const maintainers = await findPullMaintainers(context, pull, query);
  const repository = pull.repo.name === mirror.name ? mirror.shortName : pull.repo.name;
  const inReplyTo = await resolveInReplyTo(config, description.inReplyTo);
  const input = {
    config,
    ...(await chooseDestination(context, pull, inputs)),
    submitter,
    sentFor: author && { name: author.name, address: author.address },
    title: snapshot.title,
    // A resend is the same version, so it stays an RFC, or not, whatever the pull request is now.
    draft: resend && lastSent(record) ? wasRfc(record) : snapshot.draft,
    description,
    contents,
    maintainers,
    version,
    comparedWith,
    previousVersion: previousVersionLink(config, record, resend),
    resend,
    time: Date.now(),
    idStem: firstIdStem(pull.number, version, repository),
    thread: threadOf(config.mail.threading, record, inReplyTo),
    source: fetchInfoOf(context, pull, series.head, tag),
  };
  return { input, series, range, snapshot, tag, sentBy: inputs.sentBy };
}

/**
 * Returns the name and mail address of a GitHub user. Throws a UserError if there is no address, or
 * if the account was deleted (`login` is undefined).
 */
export async function mailboxOf(pull: Pull, login: string | undefined): Promise<Mailbox> {
  if (!login) throw new UserError(messages.authorDeleted);
  const identity = await identityOf(pull, login);
  if (!identity) throw new UserError(messages.noAddress(login));
  return { name: identity.name, address: identity.address };
}

/**
 * Returns where readers can fetch a version: by its tag from the mirror, or, if it has no tag, by
 * its commit ID from the pull request's repository.
 */
export function fetchInfoOf(
  { mirror }: Context,
  pull: Pull,
  head: string,
  tag?: string,
): FetchInfo {
  if (!tag) return { pullUrl: pull.url, fetchUrl: pull.repo.webUrl, ref: head };
  const publishedAs = `${mirror.webUrl}/releases/tag/${encodeURIComponent(tag)}`;
  return { pullUrl: pull.url, fetchUrl: mirror.webUrl, ref: tag, publishedAs };
}

const snapshotOf = ({ title, body, draft }: Pull): PullRequestSnapshot => ({ title, body, draft });

const rangeOf = ({ base, head, mails }: SentVersion): CommitRange => ({
  base,
  head,
  count: mails.filter(({ commit }) => commit).length,
});

/** Returns the commit range of the last version that was sent, or undefined if it is unknown. */
async function findLastSentRange(
  pull: Pull,
  record: PullRecord | undefined,
): Promise<CommitRange | undefined> {
  const sent = lastSent(record);
  if (sent) return rangeOf(sent);
  return resolveLegacyRange(pull, record);
}

/**
 * Looks up the submitter's mailbox, the repository's pull request template and, if a maintainer is the
 * submitter, the author's mailbox. Callers await the result only later,
 * so that these requests run while the commits are being fetched.
 */
function lookUpSubmitterAndTemplate(
  { mirror, settings }: Context,
  pull: Pull,
  { body }: PullRequestSnapshot,
  sentBy: SubmitRequest["sentBy"],
) {
  const { repo, base } = pull;
  const isDefault = repo.name === mirror.name && base.branch === settings.defaultBranch;
  const results = Promise.all([
    mailboxOf(pull, (sentBy ?? pull.author)?.login),
    body.trim() ? readTemplate(repo, isDefault ? undefined : base.branch) : undefined,
    sentBy && pull.author ? identityOf(pull, pull.author.login) : undefined,
  ]);
  // This avoids an unhandled rejection if the caller fails before it awaits the result.
  results.catch(() => undefined);
  return results;
}
