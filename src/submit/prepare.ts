// Gathers from GitHub what the mails of a version are written from.
import { destinationOf } from "../config/routes.ts";
import { parseDescription, readTemplate } from "../description/index.ts";
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import type { Mailbox } from "../mail/address.ts";
import type { Context } from "../run/context.ts";
import {
  type SeriesRange,
  resolveSeriesRange,
  resolveCommitRange,
  type CommitRange,
} from "../series/range.ts";
import { pullSlug } from "../series/offer.ts";
import { identityOf } from "../series/people.ts";
import { fetchSeries, pathsOf, type Series } from "../series/series.ts";
import { lastSent, type PullRecord, type SentVersion } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { lastVersion } from "./history.ts";
import { describeSeries, type SeriesMailInput } from "./format-series.ts";
import * as messages from "./messages.ts";
import { firstIdStem, tagName, threadOf } from "./naming.ts";
import { readContents } from "./patches.ts";
import type { Outbox, PullRequestSnapshot } from "../outbox/records.ts";
import type { SubmitRequest } from "./request.ts";
import { taggedCommit } from "./tag.ts";
import type { FetchInfo } from "./text.ts";

export interface PreparedVersion {
  input: SeriesMailInput & { source: FetchInfo };
  series: Series;
  extent: SeriesRange;
  wording: PullRequestSnapshot;
  tag?: string;
}

interface VersionInputs extends Omit<PreparedVersion, "input"> {
  version: number;
  comparedWith?: number;
  resend: boolean;
  record: PullRecord | undefined;
  lookedUp: ReturnType<typeof lookUp>;
}

export async function mailboxOf(pull: Pull, login: string | undefined): Promise<Mailbox> {
  if (!login) throw new UserError(messages.authorDeleted);
  const identity = await identityOf(pull, login);
  if (!identity) throw new UserError(messages.noAddress(login));
  return { name: identity.name, address: identity.address };
}

/** Without a tag, the head is fetched by its ID from where the pull request is. */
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

const spanOf = ({ base, head, mails }: SentVersion): CommitRange => ({
  base,
  head,
  count: mails.filter(({ commit }) => commit).length,
});

/** The commits of the last version. The older program stored only their ends. */
async function lastSpan(
  pull: Pull,
  record: PullRecord | undefined,
): Promise<CommitRange | undefined> {
  const sent = lastSent(record);
  if (sent) return spanOf(sent);
  if (!record?.headCommit) return undefined;
  const span = await resolveCommitRange(
    pull.repo,
    record.baseCommit ?? pull.base.branch,
    record.headCommit,
  );
  return span?.count ? span : undefined;
}

/** Starts on what needs no commits, so that GitHub answers while they are fetched. */
function lookUp(pull: Pull, { body }: PullRequestSnapshot) {
  const answers = Promise.all([
    mailboxOf(pull, pull.author?.login),
    body.trim() ? readTemplate(pull.repo, pull.base.branch) : undefined,
  ]);
  // If the series is refused, no one waits for them.
  answers.catch(() => undefined);
  return answers;
}

async function buildPreparedVersion(
  context: Context,
  pull: Pull,
  outline: VersionInputs,
): Promise<PreparedVersion> {
  const { config, mirror } = context;
  const { series, extent, wording, tag, version, comparedWith, resend, record } = outline;
  const [[submitter, template], contents] = await Promise.all([
    outline.lookedUp,
    readContents(series),
  ]);
  const description = describeSeries(wording.body, contents, template);
  // Whom to copy is never out of date, even where the text is that of an earlier day.
  if (wording.body !== pull.body) description.cc = parseDescription(pull.body, { template }).cc;
  const repository = pull.repo.name === mirror.name ? mirror.shortName : pull.repo.name;
  const input = {
    config,
    destination: destinationOf(config, pull.base.branch, pathsOf(series)),
    submitter,
    title: wording.title,
    draft: wording.draft,
    description,
    contents,
    version,
    comparedWith,
    resend,
    time: Date.now(),
    idStem: firstIdStem(pull.number, version, repository),
    thread: threadOf(config.mail.threading, record, description.inReplyTo),
    source: fetchInfoOf(context, pull, series.head, tag),
  };
  return { input, series, extent, wording, tag };
}

const snapshotOf = ({ title, body, draft }: Pull): PullRequestSnapshot => ({ title, body, draft });

/** The branch as it is now. Numbers up to `used` are taken, even if `record` does not show it. */
export async function prepareNextVersion(
  context: Context,
  { pull, checkExtent, check }: SubmitRequest,
  record: PullRecord | undefined,
  used = 0,
): Promise<PreparedVersion> {
  const footers = parseDescription(pull.body);
  const [extent, earlier] = await Promise.all([
    resolveSeriesRange(context.mirror, pull, footers.basedOn),
    footers.rangeDiff ? lastSpan(pull, record) : undefined,
  ]);
  checkExtent?.(extent);
  const wording = snapshotOf(pull);
  const lookedUp = lookUp(pull, wording);
  const series = await fetchSeries(context, pull, extent, earlier);
  await check?.(series);
  const comparedWith = lastVersion(record);
  const version = Math.max(comparedWith + 1, used + 1, footers.version ?? 1);
  const tag = tagName(pullSlug(context, pull), pull.head.label, version);
  const outline = { series, extent, wording, tag, version, comparedWith, record, lookedUp };
  return buildPreparedVersion(context, pull, { ...outline, resend: false });
}

/** The last version. Once the branch has moved on, the description is likely to have done so too. */
export async function prepareResend(
  context: Context,
  pull: Pull,
  record: PullRecord,
  outbox: Outbox,
): Promise<PreparedVersion> {
  const version = lastVersion(record);
  const stored = outbox.lastSent?.version === version ? outbox.lastSent : undefined;
  const extent = stored?.extent ?? (await lastSpan(pull, record));
  if (!extent) throw new UserError(messages.commitsGone(version));
  const wording = stored && extent.head !== pull.head.commit ? stored.wording : snapshotOf(pull);
  const before = record.sent?.findLast((sent) => sent.version < version);
  const earlier = before && parseDescription(wording.body).rangeDiff ? spanOf(before) : undefined;
  const lookedUp = lookUp(pull, wording);
  const series = await fetchSeries(context, pull, extent, earlier).catch((error: unknown) => {
    throw isMissingRef(error) ? new UserError(messages.commitsGone(version)) : error;
  });
  const { latestTag } = record;
  const tagged = latestTag && (await taggedCommit(context.mirror, latestTag)) === extent.head;
  const outline = { series, extent, wording, tag: tagged ? latestTag : undefined, version, record };
  return buildPreparedVersion(context, pull, {
    ...outline,
    lookedUp,
    comparedWith: before?.version,
    resend: true,
  });
}
