import {
  autofixLater,
  autofixPatches,
  blocked,
  byHand,
  checkPatch,
  commitCountFindings,
  conflict,
  fixedSeries,
  isError,
  namesAuthor,
  notPushed,
  othersMustSignOff,
  parseMessage,
  seriesFinding
} from "./lint-check.js";
import {
  identityOf,
  signaturesOf
} from "./series-people.js";
import {
  pushFixedSeries,
  rewriteSeries
} from "./series-fixed-series.js";
import {
  formatPullRef
} from "./run-context.js";
import {
  paragraphs
} from "./github-bot.js";
import {
  uniqueMailboxes
} from "./mail-address.js";
import {
  GitOutputTooLargeError,
  asLines
} from "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import {
  OperationalError,
  UserError
} from "./util-errors.js";

// src/lint/patches.ts
async function whitespaceErrors({ git, commits }) {
  const places = new Map(commits.map(({ id }) => [id, []]));
  const options = { input: asLines(places.keys()), maxBytes: LIMITS.seriesBytes };
  const args = ["diff-tree", "--stdin", "-r", "--root", "--find-renames", "--check"];
  const { stdout } = await git.attempt(args, options).catch((error) => {
    if (error instanceof GitOutputTooLargeError) return { stdout: "" };
    throw error;
  });
  let current;
  for (const line of stdout.toString().split("\n")) {
    current = places.get(line) ?? current;
    const place = /^([^+].*?:\d+): (trailing|space before|new blank|indent|tab in)/.exec(line)?.[1];
    if (place) current?.push(place);
  }
  return places;
}
async function readPatches(series, withWhitespace) {
  const whitespace = withWhitespace ? await whitespaceErrors(series) : void 0;
  return series.commits.map((commit) => ({
    ...parseMessage(commit.message),
    commit,
    paths: (series.changes.get(commit.id) ?? []).map(({ path }) => path),
    whitespace: whitespace?.get(commit.id) ?? []
  }));
}

// src/lint/submitter.ts
async function findUnsignedByOthers(pull, { commits }, findings) {
  const isUnsigned = ({ id }) => findings.some(({ rule, commit }) => rule === "sign-off" && commit?.id === id);
  const others = new Set(commits.filter(isUnsigned).map(({ id }) => id));
  const login = pull.author?.login;
  if (!others.size || !login) return others;
  const submitter = await identityOf(pull, login);
  const hasName = /* @__PURE__ */ new Set();
  for (const { id, author } of commits) {
    if (!submitter) break;
    if (equalsIgnoringCase(submitter.address, author.address)) others.delete(id);
    if (namesAuthor(`${submitter.name} <${submitter.address}>`, author)) hasName.add(id);
  }
  if (!others.size) return others;
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const listed = await pull.repo.list(route, { pull_number: pull.number });
  for (const id of others) {
    const account = listed.find(({ sha }) => sha === id)?.author?.login;
    if (account ? equalsIgnoringCase(account, login) : hasName.has(id)) others.delete(id);
  }
  return others;
}
async function findSubmitterNames(lint, pull, { commits }) {
  const login = pull.author?.login;
  if (!login || lint["sign-off"] === "off" || lint["submitter-sign-off"] === "off") return [];
  const submitter = await identityOf(pull, login);
  if (!submitter) return [];
  const value = `${submitter.name} <${submitter.address}>`;
  if (commits.every(({ author }) => namesAuthor(value, author))) return [submitter];
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const listed = await pull.repo.list(route, { pull_number: pull.number });
  return uniqueMailboxes([submitter, ...signaturesOf(login, listed)]);
}

// src/lint/index.ts
function checkCommitCount(config, pull, { count }) {
  const error = commitCountFindings(config.lint, count, pull.labels).find(isError);
  if (error) throw new UserError(error.text);
}
async function lintSeries(series, { config: { lint }, labels = [], submitter }) {
  const patches = await readPatches(series, lint.whitespace !== "off");
  return [
    ...commitCountFindings(lint, patches.length, labels),
    ...patches.flatMap((patch) => checkPatch({ ...patch, submitter }, lint))
  ];
}
var reviewFixupFindings = async ({ lint }, series) => (await readPatches(series, false)).flatMap((patch) => checkPatch(patch, lint)).filter(({ rule }) => rule === "review-fixup");
var conflictFindings = ({ lint }, pull) => seriesFinding(lint, "conflict", conflict(pull.base.branch));
var holdFinding = (text) => ({
  rule: "list-hold",
  level: "warn",
  text,
  mechanical: false
});
async function offerFixes(context, pull, series, findings, isForAuthor = true) {
  const commitFindings = findings.filter(({ commit }) => commit);
  if (!commitFindings.length) return { text: "" };
  const byHand2 = byHand(series.base);
  if (!commitFindings.some(({ mechanical }) => mechanical)) return { text: byHand2 };
  if (series.commits.some(({ parents }) => parents.length !== 1)) return { text: byHand2 };
  const byOthers = await findUnsignedByOthers(pull, series, findings);
  const patches = (await readPatches(series, false)).map((patch) => ({
    ...patch,
    isByOther: byOthers.has(patch.commit.id)
  }));
  const fixed = autofixPatches(patches, context.config.lint);
  const askAuthors = byOthers.size > 0 && othersMustSignOff([...byOthers]);
  if (!fixed) return { text: paragraphs(askAuthors, `${byHand2} ${autofixLater}`) };
  const tip = await rewriteSeries(series, fixed);
  try {
    const commands = await pushFixedSeries(context, pull, series, tip);
    const reported = findings.map(
      (finding) => finding.rule === "sign-off" && byOthers.has(finding.commit?.id ?? "") ? { ...finding, mechanical: false } : finding
    );
    return { text: paragraphs(askAuthors, fixedSeries(reported, commands, isForAuthor)) };
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    context.report.warn(`${formatPullRef(pull)}: ${error.message}`);
    return { text: `${notPushed} ${byHand2}`, pushFailed: true };
  }
}
async function blockOnErrors(context, pull, series, commenter) {
  const { config } = context;
  const blocks = config.lint["submitter-sign-off"] === "error";
  const submitter = blocks ? await findSubmitterNames(config.lint, pull, series) : [];
  const findings = await lintSeries(series, { config, labels: pull.labels, submitter });
  if (!findings.some(isError)) return;
  const isForAuthor = commenter?.id === pull.author?.id;
  const { text } = await offerFixes(context, pull, series, findings, isForAuthor);
  throw new UserError(blocked(findings, text));
}

export {
  findSubmitterNames,
  checkCommitCount,
  lintSeries,
  reviewFixupFindings,
  conflictFindings,
  holdFinding,
  offerFixes,
  blockOnErrors
};
