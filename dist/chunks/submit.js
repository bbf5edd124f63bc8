import {
  fetchInfoOf,
  mailboxOf,
  prepareNextVersion,
  prepareResend
} from "./submit-prepare.js";
import {
  authorsNotCopied,
  busy,
  checkIsNotHeld,
  conflict,
  coverText,
  fetchCommand,
  finishFirst,
  firstChangedLine,
  forkDeleted,
  formatSeries,
  gaveUp,
  holdWarnings,
  invalidMails,
  nothingToResend,
  olderHead,
  onlyMerges,
  previewed,
  pushedAfter,
  readContents,
  resentRecently,
  sameHead,
  sameRfc,
  sentElsewhere,
  sentSinceAsked,
  submitted,
  unreachableAuthors,
  validateMails
} from "./submit-format-series.js";
import {
  hasConflict
} from "./series-conflict.js";
import {
  findPullMaintainers
} from "./maintainers.js";
import {
  resolvePullRange
} from "./series-based-on.js";
import {
  closed,
  enqueueAndSend,
  isObsolete,
  leasedByOtherUntil,
  oncePerCommand,
  resumeForCommand,
  sendOnce,
  withMailSender
} from "./outbox-once-per-command.js";
import {
  StaleStateError,
  abandonSend,
  entryId,
  hasReachedList,
  isUnfinished,
  mayHaveReachedList,
  readOutbox,
  recordVersion,
  updateVersionLabels,
  withVersion
} from "./outbox-sent-version.js";
import {
  tagObject
} from "./outbox-tag.js";
import {
  firstMailsOf,
  isAlreadySent,
  lastVersion
} from "./series-versions.js";
import {
  isRfc
} from "./series-subject.js";
import {
  fetchSeries
} from "./series-series.js";
import {
  basedOnMailNote,
  severalLists
} from "./series-range.js";
import {
  compressMail,
  spoolKey
} from "./outbox-records.js";
import {
  descriptionHash,
  parseDescription
} from "./description-description.js";
import {
  mailUrl
} from "./archive-links.js";
import {
  allLists
} from "./config-routes.js";
import {
  commitKey,
  getPull,
  lastSent,
  locatePull,
  mailKey,
  pullKey
} from "./run-context.js";
import {
  defineRecord,
  paragraphs
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  oneLine
} from "./util-text.js";
import {
  UserError
} from "./util-errors.js";
import {
  DAY,
  isoTime
} from "./util-time.js";

// src/submit/pull-maintainers.ts
async function maintainersOfPull(context, pull) {
  if (!context.config.maintainers) return void 0;
  const footers = parseDescription(pull.body);
  const range = await resolvePullRange(context, pull, footers);
  const series = await fetchSeries(context, pull, range);
  const { patches } = await readContents(series);
  return findPullMaintainers(context, pull, { series, patches, skip: footers.skipMaintainers });
}

// src/submit/build-send.ts
function buildVersionSend(context, pull, prepared) {
  const { input, series, tag } = prepared;
  const seriesMails = formatAndValidate(input);
  const send = {
    name: `${input.resend ? "the resend of " : ""}v${input.version}`,
    mails: seriesMails.map(({ mail }) => mail),
    receipt: buildSuccessComment(prepared, input.source, seriesMails),
    record: (transaction) => recordMails(transaction, pull.url, input.version, seriesMails),
    version: buildPendingVersion(pull, prepared, seriesMails),
    series
  };
  if (!tag || input.resend) return send;
  const untaggedSource = fetchInfoOf(context, pull, series.head);
  const [untagged = seriesMails[0]] = formatSeries({ ...input, source: untaggedSource }, 1);
  const message = tagMessage(input, untagged.mail.messageId);
  const { sender } = context.config;
  return {
    ...send,
    tag: {
      object: tagObject({ name: tag, commit: series.head }, sender, input.time, message),
      untaggedMail: compressMail(untagged.mail),
      untaggedReceipt: buildSuccessComment(prepared, untaggedSource, seriesMails)
    }
  };
}
function buildPreviewSend(prepared, previewFor) {
  const { input } = prepared;
  const warnings = holdWarnings(input.destination.list, formatAndValidate(input));
  const mails = formatSeries({ ...input, previewFor }).map(({ mail }) => mail);
  const receipt = paragraphs(
    previewed(previewFor.address, input.version, mails.length),
    ...warnings
  );
  return { name: "the preview", mails, receipt: withNotes(prepared, receipt) };
}
function formatAndValidate(input) {
  const [first, ...rest] = input.contents.patches.length ? formatSeries(input) : [];
  if (!first) throw new UserError(onlyMerges);
  const problems = validateMails(input, [first, ...rest]);
  if (problems.length) throw new UserError(invalidMails(problems));
  return [first, ...rest];
}
function buildSuccessComment(prepared, source, seriesMails) {
  const { input } = prepared;
  const [{ mail, cc }] = seriesMails;
  const tagged = source.publishedAs !== void 0;
  const fetchCommands = [fetchCommand(source)];
  if (tagged) fetchCommands.push(fetchCommand(source, { keepTag: true }));
  const comment = submitted({
    resend: input.resend,
    version: input.version,
    messageId: mail.messageId,
    mails: seriesMails.length,
    list: input.destination.list,
    cc,
    fetch: fetchCommands.join("\n"),
    tagged
  });
  return withNotes(prepared, comment);
}
function withNotes({ input, series }, comment) {
  const { contents, destination, maintainers } = input;
  const authors = unreachableAuthors(contents.patches.map(({ commit }) => commit));
  return paragraphs(
    comment,
    !input.resend && !!input.description.basedOnMails?.length && basedOnMailNote(series),
    severalLists(destination),
    authors.length > 0 && authorsNotCopied(authors),
    maintainers?.notes
  );
}
function buildPendingVersion(pull, prepared, seriesMails) {
  const { input, series, range, snapshot, tag } = prepared;
  const sent = {
    version: input.version,
    base: series.base,
    head: series.head,
    tag,
    sentAt: isoTime(input.time),
    list: input.destination.list.address,
    cc: seriesMails[0].cc,
    mails: seriesMails.map(({ mail: { messageId, subject }, patch }) => ({
      messageId,
      subject,
      commit: patch?.commit.id
    })),
    resend: input.resend || void 0,
    sentBy: prepared.sentBy?.id,
    descriptionHash: descriptionHash(snapshot.body),
    upstreamRoute: input.destination.upstreamRoute ?? {}
  };
  return {
    sent,
    extent: range,
    wording: snapshot,
    baseLabel: pull.base.label,
    headLabel: pull.head.label
  };
}
function tagMessage(input, messageId) {
  const sentAs = `Submitted-As: ${mailUrl(input.destination.list, messageId) ?? `<${messageId}>`}`;
  return paragraphs(oneLine(input.title), coverText(input), sentAs);
}
async function recordMails(transaction, url, version, seriesMails) {
  const commitKeys = seriesMails.flatMap(({ patch }) => patch ? commitKey(patch.commit.id) : []);
  const mailKeys = seriesMails.map(({ mail }) => mailKey(mail.messageId));
  await transaction.prefetch([...commitKeys, ...mailKeys]);
  for (const { mail, patch } of seriesMails) {
    transaction.set(mailKey(mail.messageId), {
      messageID: mail.messageId,
      pullRequestURL: url,
      originalCommit: patch?.commit.id,
      firstPatchLine: patch && firstChangedLine(patch.diff),
      version
    });
    if (!patch) continue;
    await transaction.change(commitKey(patch.commit.id), (messageIds = []) => [
      .../* @__PURE__ */ new Set([...messageIds, mail.messageId])
    ]);
  }
}

// src/submit/decide.ts
var RESEND_INTERVAL = DAY;
var reject = (message) => ({ action: "reject", message });
var resumableVersion = ({ record: record2, unfinished }) => unfinished && !isObsolete(unfinished, record2) ? unfinished : void 0;
function partlySentVersion(history) {
  const entry = resumableVersion(history);
  return entry && mayHaveReachedList(entry) ? entry.version : void 0;
}
var needsRewrite = (entry, { staleAddresses }) => staleAddresses && !mayHaveReachedList(entry);
function decideSubmit(state) {
  const { record: record2, unfinished, leasedUntil, head } = state;
  if (unfinished && leasedUntil) return reject(busy(unfinished.name, leasedUntil));
  const entry = resumableVersion(state);
  const isSameHead = entry?.version.sent.head === head;
  if (isSameHead && !needsRewrite(entry, state)) return { action: "resume", entry };
  if (!isSameHead && entry?.status === "open") return { action: "resume", entry };
  if (isAlreadySent(record2, state) && !partlySentVersion(state)) {
    return reject(sameHead(lastVersion(record2)));
  }
  return isSameHead ? { action: "rewrite", replaces: entry.version.sent } : { action: "next" };
}
function decideResend(state) {
  const { record: record2, unfinished, leasedUntil, askedAt } = state;
  if (unfinished && leasedUntil) return reject(busy(unfinished.name, leasedUntil));
  const entry = resumableVersion(state);
  if (entry && !entry.version.sent.resend) return reject(finishFirst(entry.name));
  if (entry && !needsRewrite(entry, state)) return { action: "resume", entry };
  if (!record2?.headCommit) return reject(nothingToResend);
  const lastSentAt = lastSent(record2)?.sentAt;
  if (lastSentAt && Date.parse(lastSentAt) > Date.parse(askedAt)) {
    return reject(sentSinceAsked(lastVersion(record2)));
  }
  const lastResentAt = record2.sent?.findLast(({ resend: resend2 }) => resend2)?.sentAt;
  const allowedFrom = lastResentAt ? Date.parse(lastResentAt) + RESEND_INTERVAL : 0;
  if (Date.now() < allowedFrom) return reject(resentRecently(isoTime(allowedFrom)));
  return entry ? { action: "rewrite", replaces: entry.version.sent } : { action: "resend" };
}

// src/submit/guards.ts
function checkIsOpen(pull) {
  if (!pull.open) throw new UserError(closed);
}
function checkHasFork(pull) {
  if (!pull.head.repository) throw new UserError(forkDeleted);
}
async function findLastPush({ repo, head }) {
  if (!head.repository) return void 0;
  const params = { ref: `refs/heads/${head.branch}`, per_page: 5 };
  const request = repo.sibling(head.repository).get("GET /repos/{owner}/{repo}/activity", params);
  const activity = await ignoreStatus([403, 404, 410], request);
  return activity?.find(({ activity_type: type }) => type !== "branch_deletion");
}
async function checkHeadIsOlder(pull, askedAt) {
  const { commit } = pull.head;
  const isLater = (time = "") => Date.parse(time) > Date.parse(askedAt);
  const push = await findLastPush(pull);
  let pushedLater = isLater(push?.timestamp);
  if (!pushedLater && push?.after !== commit) {
    const route = "GET /repos/{owner}/{repo}/commits/{ref}";
    pushedLater = isLater((await pull.repo.get(route, { ref: commit })).commit.committer?.date);
  }
  if (pushedLater) throw new UserError(pushedAfter(commit));
}

// src/submit/sent-elsewhere.ts
import { createHash } from "node:crypto";
import * as z from "../vendor/zod.js";

// src/submit/submission-state.ts
import { isDeepStrictEqual } from "node:util";
var isUnfinishedVersion = (entry) => isUnfinished(entry) && entry.version !== void 0;
async function readSubmissionState(state, url) {
  const [record2, outbox] = await Promise.all([state.get(pullKey(url)), readOutbox(state, url)]);
  return { record: record2, outbox, unfinished: outbox.sendings.find(isUnfinishedVersion) };
}
async function readDecisionInput(context, url, mayRewrite) {
  const submission = await readSubmissionState(context.state, url);
  const { unfinished } = submission;
  const leasedUntil = unfinished && leasedByOtherUntil(unfinished, context.settings.run);
  const entry = resumableVersion(submission);
  let staleAddresses = false;
  if (entry && !leasedUntil && !hasReachedList(entry) && mayRewrite(entry)) {
    staleAddresses = await hasStaleAddresses(context, url, entry);
  }
  return { ...submission, leasedUntil, staleAddresses };
}
async function hasStaleAddresses({ config, state }, url, entry) {
  const [firstMail] = (await state.get(spoolKey(url, entryId(entry))))?.mails ?? [];
  const hasList = allLists(config).some(({ address }) => address === entry.version.sent.list);
  return !hasList || firstMail?.from !== config.sender.address;
}
var versionFingerprint = ({ record: record2, unfinished }) => [
  record2?.coverLetterMessageId,
  record2?.sent?.length,
  unfinished
];
function sendIfUnchanged(context, command, submission, send) {
  const { url } = command.pull;
  const record2 = async (transaction) => {
    const current = await readSubmissionState(transaction, url);
    if (!isDeepStrictEqual(versionFingerprint(current), versionFingerprint(submission))) {
      throw new StaleStateError();
    }
    const partlySent = partlySentVersion(current);
    if (partlySent) await recordVersion(transaction, url, partlySent);
    if (current.unfinished) await abandonSend(transaction, url, current.unfinished);
    await send.record?.(transaction);
  };
  return enqueueAndSend(context, command, { ...send, record: record2 });
}

// src/submit/sent-elsewhere.ts
var fingerprintOf = ({ author, subject }) => createHash("sha256").update([author.address, author.time, author.zone, subject].join("\n")).digest("hex").slice(0, 20);
var fingerprintsKey = (first) => defineRecord(
  `gitgitgadget:series:${first}`,
  z.object({ pulls: z.record(z.string(), z.array(z.string())) })
);
function repeatsSeries(ours, theirs, isClosed) {
  const shared = theirs.filter((patch) => ours.includes(patch)).length;
  return shared > 0 && (shared === theirs.length || isClosed && ours.length >= theirs.length);
}
var sentCommitsOf = ({ sent = [], headCommit }) => sent.length ? sent.map(({ mails }) => mails.flatMap(({ commit }) => commit ?? [])) : [headCommit ? [headCommit] : []];
async function pullsWithCommits(transaction, ids) {
  const messageIds = await Promise.all(ids.map((id) => transaction.get(commitKey(id))));
  const keys = messageIds.flatMap((some = []) => some.map(mailKey));
  const mails = await Promise.all(keys.map((key) => transaction.get(key)));
  return mails.flatMap((mail) => mail?.pullRequestURL ?? []);
}
async function checkNotSentElsewhere(context, transaction, pull, { series: { commits }, input }) {
  const ids = commits.map(({ id }) => id);
  const fingerprints = commits.map(fingerprintOf);
  const similar = (await transaction.get(fingerprintsKey(fingerprints[0] ?? "")))?.pulls ?? {};
  const urls = /* @__PURE__ */ new Set([...await pullsWithCommits(transaction, ids), ...Object.keys(similar)]);
  urls.delete(pull.url);
  let latest;
  for (const url of urls) {
    const history = await readSubmissionState(transaction, url);
    const { unfinished } = history;
    const started = unfinished?.status === "open" ? unfinished.version : partlySentVersion(history);
    const record3 = started ? withVersion(history.record, url, started) : history.record;
    if (!record3 || lastVersion(record3) < Math.max(input.version, lastVersion(latest?.record)))
      continue;
    const ref = locatePull(context, url);
    const earlier2 = ref && await getPull(ref);
    if (earlier2?.base.branch !== pull.base.branch) continue;
    const isRepeat = sentCommitsOf(record3).some((theirs) => repeatsSeries(ids, theirs, !earlier2.open)) || !earlier2.open && repeatsSeries(fingerprints, similar[url] ?? [], true);
    if (isRepeat) latest = { earlier: earlier2, record: record3 };
  }
  if (!latest) return;
  const { earlier, record: record2 } = latest;
  throw new UserError(
    sentElsewhere(earlier, lastVersion(record2), firstMailsOf(record2)[0])
  );
}
function unlessSentElsewhere(context, pull, prepared, send) {
  const fingerprints = prepared.series.commits.map(fingerprintOf);
  const record2 = async (transaction) => {
    await Promise.all([
      send.record?.(transaction),
      transaction.change(fingerprintsKey(fingerprints[0] ?? ""), (stored) => ({
        pulls: { ...stored?.pulls, [pull.url]: fingerprints }
      }))
    ]);
    const isFirst = !prepared.input.comparedWith;
    if (isFirst) await checkNotSentElsewhere(context, transaction, pull, prepared);
  };
  return { ...send, record: record2 };
}

// src/submit/commands.ts
async function submit(context, request) {
  const answer = await oncePerCommand(
    context,
    request,
    () => withMailSender(
      context,
      (sender) => handleNewSubmit(context, withEarlyLogin(request, sender), sender)
    )
  );
  if (answer) await updateVersionLabels(context, request.pull);
  return answer;
}
function resend(context, request) {
  return oncePerCommand(context, request, () => handleNewResend(context, request));
}
function preview(context, request) {
  const { pull, commenter } = request;
  return sendOnce(context, request, async () => {
    checkIsOpen(pull);
    checkHasFork(pull);
    const recipient = await mailboxOf(pull, commenter.login);
    const submission = await readSubmissionState(context.state, pull.url);
    const prepared = await prepareAfterUnfinished(context, request, submission);
    const send = guarded(request, buildPreviewSend(prepared, recipient));
    return withWarnings(request, prepared, send);
  });
}
var withEarlyLogin = (request, sender) => ({
  ...request,
  async check(series) {
    await request.check?.(series);
    sender.startLogin();
  }
});
async function handleNewSubmit(context, request, sender) {
  const { pull } = request;
  checkIsOpen(pull);
  const head = pull.head.commit;
  const hasCurrentHead = ({ version }) => version.sent.head === head;
  const state = await readDecisionInput(context, pull.url, hasCurrentHead);
  const decision = decideSubmit({
    ...forSubmitter(request, state),
    head,
    draft: pull.draft,
    askedAt: request.askedAt
  });
  if (decision.action === "reject") throw new UserError(decision.message);
  if (decision.action === "resume") {
    const answer2 = await resumeForCommand(context, request, decision.entry);
    return paragraphs(answer2, !hasCurrentHead(decision.entry) && olderHead);
  }
  checkHasFork(pull);
  await checkHeadIsOlder(pull, request.askedAt);
  const prepared = decision.action === "rewrite" ? await prepareRewrite(context, request, state, decision.replaces) : await prepareAfterUnfinished(context, request, state);
  if (context.config.lint.conflict === "error" && await hasConflict(pull, prepared.series)) {
    throw new UserError(conflict(pull.base.branch));
  }
  const built = guarded(request, buildVersionSend(context, pull, prepared));
  const checked = unlessSentElsewhere(context, pull, prepared, built);
  const prefetched = context.state.prefetchFor((transaction) => checked.record?.(transaction));
  const send = await withWarnings(request, prepared, checked).finally(() => prefetched);
  const isRepeat = state.record?.headCommit === head && !partlySentVersion(state);
  if (isRepeat && isRfc(send.mails[0]?.subject ?? "")) {
    throw new UserError(sameRfc(lastVersion(state.record)));
  }
  const answer = await sendIfUnchanged(context, request, state, {
    ...send,
    sender,
    isPrefetched: true
  });
  const abandoned = decision.action === "next" ? state.unfinished : void 0;
  return paragraphs(answer, abandoned && gaveUp(abandoned.name));
}
async function handleNewResend(context, request) {
  const { pull, askedAt } = request;
  checkIsOpen(pull);
  const isResend = ({ version }) => version.sent.resend === true;
  const state = await readDecisionInput(context, pull.url, isResend);
  if (!state.unfinished) await checkIsNotHeld(context, state.record);
  const decision = decideResend({ ...forSubmitter(request, state), askedAt });
  if (decision.action === "reject") throw new UserError(decision.message);
  if (decision.action === "resume") return resumeForCommand(context, request, decision.entry);
  checkHasFork(pull);
  let prepared = await prepareResend(context, request, state.record, state.outbox);
  if (decision.action === "rewrite") prepared = reuseMessageIds(prepared, decision.replaces);
  const send = guarded(request, buildVersionSend(context, pull, prepared));
  return sendIfUnchanged(context, request, state, send);
}
function forSubmitter({ sentBy }, state) {
  const isByOther = !!state.unfinished && state.unfinished.version.sent.sentBy !== sentBy?.id;
  return { ...state, staleAddresses: state.staleAddresses || isByOther };
}
var guarded = ({ guard }, send) => guard?.(send) ?? send;
async function withWarnings({ warn }, { series, input }, send) {
  const warnings = await warn?.(series, input.description.text);
  const { receipt, tag } = send;
  return {
    ...send,
    receipt: paragraphs(receipt, warnings),
    tag: tag && { ...tag, untaggedReceipt: paragraphs(tag.untaggedReceipt, warnings) }
  };
}
function prepareAfterUnfinished(context, request, history) {
  const { record: record2, unfinished } = history;
  const partlySent = partlySentVersion(history);
  const recordAfter = partlySent ? withVersion(record2, request.pull.url, partlySent) : record2;
  const minVersion = (unfinished?.version.sent.version ?? 0) + 1;
  return prepareNextVersion(context, request, recordAfter, minVersion);
}
async function prepareRewrite(context, request, { record: record2 }, replaced) {
  const prepared = await prepareNextVersion(context, request, record2, replaced.version);
  return reuseMessageIds(prepared, replaced);
}
var reuseMessageIds = (prepared, replaced) => ({
  ...prepared,
  input: { ...prepared.input, replaces: replaced.mails }
});

export {
  checkHeadIsOlder,
  submit,
  resend,
  preview,
  maintainersOfPull
};
