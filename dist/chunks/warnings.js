import {
  reviewFixupFindings
} from "./lint.js";
import {
  describeFindings,
  isError
} from "./lint-check.js";
import {
  findTrailerReminders
} from "./replies-trailers.js";
import {
  allUpstreamConfigs
} from "./track-upstream-config.js";
import {
  trackingKey
} from "./track-records.js";
import {
  fetchChanges,
  withPatchIds
} from "./replies-trailers-collect.js";
import {
  TEMPLATE_PATHS,
  readTemplate
} from "./description.js";
import {
  readCommits
} from "./git-commits.js";
import {
  outboxKey
} from "./outbox-records.js";
import {
  parseDescription
} from "./description-description.js";
import {
  formatPullRef,
  lastSent,
  pullKey
} from "./run-context.js";
import {
  code,
  paragraphs
} from "./github-bot.js";
import {
  equalsIgnoringCase,
  formatList,
  formatShortList,
  oneLine,
  shortId,
  truncate
} from "./util-text.js";
import {
  ExpectedError
} from "./util-errors.js";
import {
  SECOND,
  isoTime
} from "./util-time.js";

// src/warnings/messages.ts
var quoteSubject = (subject) => code(truncate(subject, 100));
var beforeSending = "These warnings do not block `/submit`:";
var afterSending = "These warnings did not stop the mails. Please look at them before you send another version:";
var emptyCoverLetter = "The cover letter has no text. Say in the pull request's description what the series does, and why.";
function movedSection({ number, subject, movedTo }, version) {
  const now = movedTo ? `is now patch ${movedTo}` : "is no longer in the series";
  return `The description's section "Patch ${number}" now goes with another patch. In v${version} it was about ${quoteSubject(subject)}, which ${now}. Change the number, or use the patch's subject as the heading.`;
}
function alreadyUpstream(applied) {
  const branches = formatList([...new Set(applied.map(({ branch }) => code(branch)))]);
  const patches = applied.map(
    ({ patch, commit }) => `${quoteSubject(patch.subject)} (as ${shortId(commit)})`
  );
  const them = applied.length > 1 ? "them" : "it";
  return `Upstream has already applied ${formatShortList(5, patches)} to ${branches}. Rebase, so that the series no longer has ${them}. A further change to an applied patch needs a new commit.`;
}
var notChecked = (pull, reason) => `${pull}: some warnings about the next version may be missing. ${reason}`;

// src/warnings/moved-sections.ts
var wordsOf = (text) => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));
function shareKept(earlier, text) {
  const [before, now] = [wordsOf(earlier), wordsOf(text)];
  return [...before].filter((word) => now.has(word)).length / (before.size || 1);
}
function findMovedSections(earlier, current) {
  const isMailOf = (mail, subject = "") => oneLine(mail).endsWith(`] ${oneLine(subject)}`);
  return [...current.sections].flatMap(([number, text]) => {
    const [mail, subjectNow] = [earlier.subjects[number - 1], current.subjects[number - 1]];
    if (!mail || !subjectNow || isMailOf(mail, subjectNow)) return [];
    const kept = shareKept(earlier.sections.get(number) ?? "", text);
    const isRenumbered = [...earlier.sections.values()].some((one) => shareKept(one, text) > kept);
    if (kept < 0.5 || isRenumbered) return [];
    const movedTo = current.subjects.findIndex((subject2) => isMailOf(mail, subject2)) + 1;
    if (!movedTo && !earlier.subjects.some((one) => isMailOf(one, subjectNow))) return [];
    const subject = current.subjects[movedTo - 1] ?? mail.replace(/^(?:\[[^\]]*\] ?)+/, "");
    return { number, subject, movedTo: movedTo || void 0 };
  });
}

// src/warnings/upstream.ts
var MAX_AUTHORS = 2;
async function findTracked(context, pull, series) {
  const { state } = context;
  if (!await state.get(pullKey(pull.url))) return [];
  const patches = (await state.get(trackingKey(pull.url)))?.standing?.patches ?? [];
  if (!patches.some(({ twins }) => twins.length)) return [];
  const closing = (await allUpstreamConfigs(context)).flatMap((config) => config.closing);
  const final = [pull.base.branch, ...closing];
  const applied = patches.flatMap(
    ({ commit: sent, subject, twins }) => twins.flatMap(({ commits: [commit], branches }) => {
      const branch = final.find((name) => branches.includes(name));
      return commit && branch ? { sent, subject, commit, branch } : [];
    })
  );
  if (!applied.length) return [];
  const gone = applied.filter(({ subject }) => !series.commits.some((c) => c.subject === subject));
  const earlier = await fetchChanges(
    context,
    pull,
    gone.map(({ sent }) => sent)
  );
  return (await withPatchIds(series.git, series.commits)).flatMap((patch) => {
    const sameDiff = earlier.find(({ patchId }) => patchId && patchId === patch.patchId);
    const match = applied.find(
      ({ sent, subject }) => subject === patch.subject || sent === sameDiff?.id
    );
    return match ? { patch, commit: match.commit, branch: match.branch } : [];
  });
}
async function findInBaseBranch({ repo, base }, series) {
  const [start] = await readCommits(series.git, [series.base]);
  if (!start) return [];
  const since = isoTime(start.committer.time * SECOND);
  const authors = [...new Set(series.commits.map(({ author }) => author.address))];
  const found = [];
  for (const author of authors.filter(Boolean).slice(0, MAX_AUTHORS)) {
    const params = { sha: base.branch, author, since, per_page: 100 };
    for (const { sha, commit } of await repo.get("GET /repos/{owner}/{repo}/commits", params)) {
      if (sha === series.base || sha === series.publicBase) break;
      const patch = series.commits.find(
        (one) => one.subject === commit.message.split("\n", 1)[0] && equalsIgnoringCase(one.author.address, commit.author?.email ?? "")
      );
      if (patch) found.push({ patch, commit: sha, branch: base.branch });
    }
  }
  return found;
}
async function findPatchesUpstream(context, pull, series) {
  const found = (await Promise.all([findTracked(context, pull, series), findInBaseBranch(pull, series)])).flat();
  return series.commits.flatMap(({ id }) => found.find(({ patch }) => patch.id === id) ?? []);
}

// src/warnings/index.ts
var subjectsOf = ({ commits }) => commits.map(({ subject }) => subject);
async function readCoverText({ repo, base, body }, series) {
  const { text } = parseDescription(body);
  const mayBeTemplate = /<!--|^#|\[[ x]\]/m.test(body) || (await series.git.lines(["ls-tree", series.base, "--", ...TEMPLATE_PATHS])).length > 0;
  if (!text || !mayBeTemplate) return text;
  const template = await readTemplate(repo, base.branch);
  return parseDescription(body, { template }).text;
}
async function checkCoverLetter(pull, series, coverText) {
  if (series.commits.length < 2) return [];
  const text = coverText ?? await readCoverText(pull, series);
  const isEmpty = !/[\p{L}\p{N}]/u.test(text) && !parseDescription(pull.body).problems.length;
  return isEmpty ? [emptyCoverLetter] : [];
}
async function checkSections({ state }, pull, series) {
  const sent = lastSent(await state.get(pullKey(pull.url)));
  if (!sent) return [];
  const sections = parseDescription(pull.body).patchNotes;
  if (!sections.size) return [];
  const sentBody = (await state.get(outboxKey(pull.url)))?.lastSent?.wording.body ?? pull.body;
  const earlier = {
    sections: parseDescription(sentBody).patchNotes,
    subjects: sent.mails.flatMap(({ commit, subject }) => commit ? subject : [])
  };
  return findMovedSections(earlier, { sections, subjects: subjectsOf(series) }).map(
    (section) => movedSection(section, sent.version)
  );
}
async function checkUpstream(context, pull, series) {
  const applied = await findPatchesUpstream(context, pull, series);
  return applied.length ? [alreadyUpstream(applied)] : [];
}
async function orNothing({ report }, pull, check) {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(notChecked(formatPullRef(pull), error.message));
    return [];
  }
}
async function findVersionWarnings(context, pull, series, coverText) {
  const checks = [
    ["already-upstream", () => checkUpstream(context, pull, series)],
    ["trailers", () => findTrailerReminders(context, pull, series)],
    ["description", () => checkSections(context, pull, series)],
    ["description", () => checkCoverLetter(pull, series, coverText)]
  ];
  const findings = [];
  for (const [rule, check] of checks) {
    for (const text of await orNothing(context, pull, check))
      findings.push({ rule, level: "warn", text, mechanical: false });
  }
  return findings;
}
async function warnAbout(context, pull, series, { coverText, isSent } = {}) {
  const findings = [
    ...await findVersionWarnings(context, pull, series, coverText),
    ...(await reviewFixupFindings(context.config, series)).filter((one) => !isError(one))
  ];
  const intro = isSent ? afterSending : beforeSending;
  return findings.length ? paragraphs(intro, describeFindings(findings)) : "";
}
var describeTrailersToCollect = async (context, pull) => paragraphs(...await orNothing(context, pull, () => findTrailerReminders(context, pull)));

export {
  notChecked,
  findVersionWarnings,
  warnAbout,
  describeTrailersToCollect
};
