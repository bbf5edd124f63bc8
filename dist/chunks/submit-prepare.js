import {
  authorDeleted,
  commitsGone,
  describeSeries,
  firstIdStem,
  noAddress,
  readContents,
  resolveInReplyTo,
  tagName,
  threadOf
} from "./submit-format-series.js";
import {
  findPullMaintainers
} from "./maintainers.js";
import {
  resolvePullRange
} from "./series-based-on.js";
import {
  taggedCommit
} from "./outbox-tag.js";
import {
  identityOf
} from "./series-people.js";
import {
  firstMailsOf,
  lastVersion,
  wasRfc
} from "./series-versions.js";
import {
  pullSlug
} from "./series-fixed-series.js";
import {
  resolveLegacyRange
} from "./legacy-versions.js";
import {
  readTemplate,
  withReferences
} from "./description.js";
import {
  fetchSeries,
  pathsOf,
  prefetchCommits
} from "./series-series.js";
import {
  parseDescription
} from "./description-description.js";
import {
  mailUrl
} from "./archive-links.js";
import {
  allLists,
  destinationOf,
  findList,
  mainBranchOf
} from "./config-routes.js";
import {
  defaultBranchOf,
  lastSent
} from "./run-context.js";
import {
  isMissingRef
} from "./git-transfer.js";
import {
  UserError
} from "./util-errors.js";

// src/submit/destination.ts
function keepDestination(config, current, record) {
  const sent = lastSent(record);
  return {
    ...current,
    list: findList([current.list, ...allLists(config)], sent?.list) ?? current.list,
    otherLists: void 0,
    upstreamRoute: sent?.upstreamRoute ?? current.upstreamRoute
  };
}
function previousVersionLink(config, record, resend) {
  const id = firstMailsOf(record).at(resend ? -2 : -1);
  if (!id) return void 0;
  const sent = record?.sent?.find(({ mails }) => mails[0]?.messageId === id);
  const list = sent ? findList(allLists(config), sent.list) : config.list;
  return (list && mailUrl(list, id)) ?? `<${id}>`;
}
async function chooseDestination(context, pull, { series, record, resend }) {
  const { config } = context;
  const sentBase = resend ? record?.baseLabel?.replace(/^[^:]*:/, "") : void 0;
  const base = sentBase ?? pull.base.branch;
  const current = destinationOf(config, base, pathsOf(series));
  const main = mainBranchOf(config) ?? await defaultBranchOf(context);
  return {
    destination: resend ? keepDestination(config, current, record) : current,
    baseBranch: base === main ? void 0 : base
  };
}

// src/submit/prepare.ts
async function prepareNextVersion(context, request, record, minVersion) {
  const { pull, sentBy } = request;
  const footers = parseDescription(pull.body);
  const previousRange = footers.rangeDiff ? await findLastSentRange(pull, record) : void 0;
  const snapshot = snapshotOf(pull);
  const resolveRange = async () => {
    const range2 = await resolvePullRange(context, pull, footers);
    request.checkRange?.(range2);
    return {
      range: range2,
      submitterAndTemplate: lookUpSubmitterAndTemplate(context, pull, snapshot, sentBy)
    };
  };
  const prefetched = prefetchCommits(context, pull, previousRange);
  const [{ range, submitterAndTemplate }] = await Promise.all([
    resolveRange().finally(() => prefetched),
    prefetched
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
    submitterAndTemplate
  });
}
async function prepareResend(context, { pull, sentBy }, record, outbox) {
  const version = lastVersion(record);
  const stored = outbox.lastSent?.version === version ? outbox.lastSent : void 0;
  const range = stored?.extent ?? await findLastSentRange(pull, record);
  if (!range) throw new UserError(commitsGone(version));
  const snapshot = stored && range.head !== pull.head.commit ? stored.wording : snapshotOf(pull);
  const previous = record?.sent?.findLast((sent) => sent.version < version);
  const previousRange = previous && parseDescription(snapshot.body).rangeDiff ? rangeOf(previous) : void 0;
  const submitterAndTemplate = lookUpSubmitterAndTemplate(context, pull, snapshot, sentBy);
  const series = await fetchSeries(context, pull, range, previousRange).catch((error) => {
    throw isMissingRef(error) ? new UserError(commitsGone(version)) : error;
  });
  const tag = record?.latestTag;
  const isTagIntact = tag && await taggedCommit(context.mirror, tag) === range.head;
  return buildPreparedVersion(context, pull, {
    series,
    range,
    snapshot,
    tag: isTagIntact ? tag : void 0,
    version,
    comparedWith: previous?.version,
    resend: true,
    sentBy,
    record,
    submitterAndTemplate
  });
}
async function buildPreparedVersion(context, pull, inputs) {
  const { config, mirror } = context;
  const { series, range, snapshot, tag, version, comparedWith, resend, record } = inputs;
  const [[submitter, template, author], contents] = await Promise.all([
    inputs.submitterAndTemplate,
    readContents(series)
  ]);
  const description = await withReferences(
    pull.repo,
    (expand) => describeSeries(snapshot.body, contents, template, expand),
    contents.patches.map(({ diff }) => diff)
  );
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
    ...await chooseDestination(context, pull, inputs),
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
    source: fetchInfoOf(context, pull, series.head, tag)
  };
  return { input, series, range, snapshot, tag, sentBy: inputs.sentBy };
}
async function mailboxOf(pull, login) {
  if (!login) throw new UserError(authorDeleted);
  const identity = await identityOf(pull, login);
  if (!identity) throw new UserError(noAddress(login));
  return { name: identity.name, address: identity.address };
}
function fetchInfoOf({ mirror }, pull, head, tag) {
  if (!tag) return { pullUrl: pull.url, fetchUrl: pull.repo.webUrl, ref: head };
  const publishedAs = `${mirror.webUrl}/releases/tag/${encodeURIComponent(tag)}`;
  return { pullUrl: pull.url, fetchUrl: mirror.webUrl, ref: tag, publishedAs };
}
var snapshotOf = ({ title, body, draft }) => ({ title, body, draft });
var rangeOf = ({ base, head, mails }) => ({
  base,
  head,
  count: mails.filter(({ commit }) => commit).length
});
async function findLastSentRange(pull, record) {
  const sent = lastSent(record);
  if (sent) return rangeOf(sent);
  return resolveLegacyRange(pull, record);
}
function lookUpSubmitterAndTemplate({ mirror, settings }, pull, { body }, sentBy) {
  const { repo, base } = pull;
  const isDefault = repo.name === mirror.name && base.branch === settings.defaultBranch;
  const results = Promise.all([
    mailboxOf(pull, (sentBy ?? pull.author)?.login),
    body.trim() ? readTemplate(repo, isDefault ? void 0 : base.branch) : void 0,
    sentBy && pull.author ? identityOf(pull, pull.author.login) : void 0
  ]);
  results.catch(() => void 0);
  return results;
}

export {
  prepareNextVersion,
  prepareResend,
  mailboxOf,
  fetchInfoOf
};
