// Gathers from GitHub what the mails of a version are written from.
import { destinationOf } from "../config/routes.ts";
import { parseDescription, readTemplate } from "../description/index.ts";
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import type { Mailbox } from "../mail/address.ts";
import type { Context } from "../run/context.ts";
import { type Extent, measureSeries, measureSpan, type Span } from "../series/extent.ts";
import { pullSlug } from "../series/offer.ts";
import { identityOf } from "../series/people.ts";
import { fetchSeries, pathsOf, type Series } from "../series/series.ts";
import { lastSent, type PullRecord, type SentVersion } from "../state/records.ts";
import { Refusal } from "../util/errors.ts";
import { lastVersion } from "./history.ts";
import { describeSeries, type Manuscript } from "./letters.ts";
import * as say from "./messages.ts";
import { firstIdStem, tagName, threadOf } from "./naming.ts";
import { readContents } from "./patches.ts";
import type { Outbox, Wording } from "./records.ts";
import type { Request } from "./request.ts";
import { taggedCommit } from "./tag.ts";
import type { Source } from "./text.ts";

export interface Gathered {
  manuscript: Manuscript & { source: Source };
  series: Series;
  extent: Extent;
  wording: Wording;
  tag?: string;
}

interface Outline extends Omit<Gathered, "manuscript"> {
  version: number;
  comparedWith?: number;
  resend: boolean;
  record: PullRecord | undefined;
  lookedUp: ReturnType<typeof lookUp>;
}

export async function mailboxOf(pull: Pull, login: string | undefined): Promise<Mailbox> {
  if (!login) throw new Refusal(say.authorDeleted);
  const identity = await identityOf(pull, login);
  if (!identity) throw new Refusal(say.noAddress(login));
  return { name: identity.name, address: identity.address };
}

/** Without a tag, the head is fetched by its ID from where the pull request is. */
export function sourceOf({ mirror }: Context, pull: Pull, head: string, tag?: string): Source {
  if (!tag) return { pullUrl: pull.url, fetchUrl: pull.repo.webUrl, ref: head };
  const publishedAs = `${mirror.webUrl}/releases/tag/${encodeURIComponent(tag)}`;
  return { pullUrl: pull.url, fetchUrl: mirror.webUrl, ref: tag, publishedAs };
}

const spanOf = ({ base, head, mails }: SentVersion): Span => ({
  base,
  head,
  count: mails.filter(({ commit }) => commit).length,
});

/** The commits of the last version. The older program stored only their ends. */
async function lastSpan(pull: Pull, record: PullRecord | undefined): Promise<Span | undefined> {
  const sent = lastSent(record);
  if (sent) return spanOf(sent);
  if (!record?.headCommit) return undefined;
  const span = await measureSpan(
    pull.repo,
    record.baseCommit ?? pull.base.branch,
    record.headCommit,
  );
  return span?.count ? span : undefined;
}

/** Starts on what needs no commits, so that GitHub answers while they are fetched. */
function lookUp(pull: Pull, { body }: Wording) {
  const answers = Promise.all([
    mailboxOf(pull, pull.author?.login),
    body.trim() ? readTemplate(pull.repo, pull.base.branch) : undefined,
  ]);
  // If the series is refused, no one waits for them.
  answers.catch(() => undefined);
  return answers;
}

async function complete(context: Context, pull: Pull, outline: Outline): Promise<Gathered> {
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
  const manuscript = {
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
    source: sourceOf(context, pull, series.head, tag),
  };
  return { manuscript, series, extent, wording, tag };
}

const wordingOf = ({ title, body, draft }: Pull): Wording => ({ title, body, draft });

/** The branch as it is now. Numbers up to `used` are taken, even if `record` does not show it. */
export async function gatherNext(
  context: Context,
  { pull, checkExtent, check }: Request,
  record: PullRecord | undefined,
  used = 0,
): Promise<Gathered> {
  const footers = parseDescription(pull.body);
  const [extent, earlier] = await Promise.all([
    measureSeries(context.mirror, pull, footers.basedOn),
    footers.rangeDiff ? lastSpan(pull, record) : undefined,
  ]);
  checkExtent?.(extent);
  const wording = wordingOf(pull);
  const lookedUp = lookUp(pull, wording);
  const series = await fetchSeries(context, pull, extent, earlier);
  await check?.(series);
  const comparedWith = lastVersion(record);
  const version = Math.max(comparedWith + 1, used + 1, footers.version ?? 1);
  const tag = tagName(pullSlug(context, pull), pull.head.label, version);
  const outline = { series, extent, wording, tag, version, comparedWith, record, lookedUp };
  return complete(context, pull, { ...outline, resend: false });
}

/** The last version. Once the branch has moved on, the description is likely to have done so too. */
export async function gatherLast(
  context: Context,
  pull: Pull,
  record: PullRecord,
  outbox: Outbox,
): Promise<Gathered> {
  const version = lastVersion(record);
  const stored = outbox.lastSent?.version === version ? outbox.lastSent : undefined;
  const extent = stored?.extent ?? (await lastSpan(pull, record));
  if (!extent) throw new Refusal(say.commitsGone(version));
  const wording = stored && extent.head !== pull.head.commit ? stored.wording : wordingOf(pull);
  const before = record.sent?.findLast((sent) => sent.version < version);
  const earlier = before && parseDescription(wording.body).rangeDiff ? spanOf(before) : undefined;
  const lookedUp = lookUp(pull, wording);
  const series = await fetchSeries(context, pull, extent, earlier).catch((error: unknown) => {
    throw isMissingRef(error) ? new Refusal(say.commitsGone(version)) : error;
  });
  const { latestTag } = record;
  const tagged = latestTag && (await taggedCommit(context.mirror, latestTag)) === extent.head;
  const outline = { series, extent, wording, tag: tagged ? latestTag : undefined, version, record };
  return complete(context, pull, {
    ...outline,
    lookedUp,
    comparedWith: before?.version,
    resend: true,
  });
}
