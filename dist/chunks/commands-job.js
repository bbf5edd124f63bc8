import {
  checkHeadIsOlder,
  preview,
  resend,
  submit
} from "./submit.js";
import {
  describePause
} from "./config-paused.js";
import {
  MINOR_COMMANDS_A_RUN,
  ON_BEHALF,
  REPLY_SYNTAX,
  SUBMIT_OPTIONS,
  StrangerLimit,
  allow,
  authorize,
  couldSendLater,
  countEarlierCommands,
  disallow,
  findOutboxEntry,
  findWithdrawal,
  hasOption,
  isAfterCutoff,
  isAuthor,
  isMinor,
  isStale,
  listRecentComments,
  mustWaitForRequests,
  planCutoff,
  readComment,
  readCursor,
  senderInPlaceOfAuthor,
  storeCutoff,
  storeRejection,
  updateCursor,
  updateOrWarn,
  wasAllowed,
  withSendLimits
} from "./commands-waiting-replies.js";
import {
  acknowledge,
  failureKey,
  getComment,
  inOrderOfWriting,
  indexBotComments,
  listSummaries,
  parseCommentUrl,
  pullUrlOf,
  respondsWith,
  responseKeys,
  wasEdited
} from "./commands-comments.js";
import {
  findQuoted
} from "./replies-inline-comments.js";
import {
  paused
} from "./commands-permissions-messages.js";
import {
  commentCursorsKey,
  rejectionKey,
  stampOf,
  waitsKey,
  without
} from "./commands-records.js";
import {
  buried,
  cancelled,
  cancelledByPause,
  ccDone,
  ccTooMany,
  ccUnreadable,
  checksFailed,
  echo,
  edited,
  failed,
  help,
  inSummary,
  misspelt,
  repeated,
  secondCommand,
  stale,
  unexpectedArguments,
  waitedADay,
  waiting,
  withThreadLink,
  wouldBlock
} from "./commands-messages.js";
import {
  dispatchesKey,
  startOverdueWorkflows
} from "./schedules-overdue.js";
import {
  hasConflict
} from "./series-conflict.js";
import {
  warnAbout
} from "./warnings.js";
import {
  blockOnErrors,
  checkCommitCount,
  conflictFindings,
  lintSeries
} from "./lint.js";
import {
  describeFindings,
  isError
} from "./lint-check.js";
import {
  planAccountUpdate,
  readAllowList
} from "./series-permissions.js";
import {
  isLater,
  permissionsKey
} from "./series-allow-list.js";
import {
  resolvePullRange
} from "./series-based-on.js";
import {
  offList
} from "./replies-messages.js";
import {
  showsMail
} from "./replies-inbound-comment-keys.js";
import {
  SEND_OUTPUTS,
  resumePendingSends,
  stateKeysFor
} from "./outbox.js";
import {
  isOurStatus
} from "./github-statuses.js";
import {
  isAlreadySent
} from "./series-versions.js";
import {
  allPosted
} from "./legacy-posted-mails.js";
import {
  Reviews
} from "./replies-trailers-parse.js";
import {
  addCc
} from "./description.js";
import {
  fetchSeries
} from "./series-series.js";
import {
  outboxKey,
  unfinishedKey
} from "./outbox-records.js";
import {
  discussionKey
} from "./replies-records.js";
import {
  descriptionHash,
  parseDescription
} from "./description-description.js";
import {
  Report
} from "./util-report.js";
import {
  processEach
} from "./run-job.js";
import {
  formatPullRef,
  getPull,
  listFiles,
  listOpenPulls,
  locatePull,
  pullKey,
  readFile,
  rootKey
} from "./run-context.js";
import {
  code,
  fence,
  paragraphs,
  table,
  toAccount
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  parseMailboxes,
  uniqueMailboxes
} from "./mail-address.js";
import {
  blobId
} from "./git-objects.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  formatList
} from "./util-text.js";
import {
  BudgetExceededError,
  OperationalError,
  UserError
} from "./util-errors.js";
import {
  DAY,
  HOUR,
  SECOND,
  isoTime,
  setTimeout
} from "./util-time.js";

// src/commands/job.ts
import * as z from "../vendor/zod.js";

// src/commands/failure-comment.ts
async function postFailureComment({ comments, report, settings }, place, { name, key, error, final = false }) {
  const text = failed(name, report.explain(error), settings.run.url, final);
  await comments.upsert(place, failureKey(key), text);
}
async function withFailureComment(services, place, failure, work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExceededError) throw error;
    await postFailureComment(services, place, { ...failure, error }).catch((second) => {
      services.report.warn(
        `Could not post the failure comment on ${formatPullRef(place)}: ${services.report.explain(second)}`
      );
    });
    throw error;
  }
}

// src/commands/cc.ts
function addressListIn(text) {
  const lines = text.split("\n");
  const endsList = (line) => !/\w@/.test(line) || /^\s*[/>]/.test(line);
  const end = lines.findIndex((line, index) => index > 0 && endsList(line));
  const list = end < 0 ? lines : lines.slice(0, end);
  return list.map((line) => line.replace(/^\s*[-*] /, "")).join("\n");
}
var cc = async (_, { pull, text }) => {
  const { mailboxes, unreadable } = parseMailboxes(addressListIn(text));
  if (unreadable.length || !mailboxes.length)
    throw new UserError(ccUnreadable(unreadable));
  if (mailboxes.length > LIMITS.addressesACommand)
    throw new UserError(ccTooMany(LIMITS.addressesACommand));
  await addCc(pull, mailboxes);
  return ccDone(uniqueMailboxes(mailboxes));
};

// src/commands/match.ts
var MATCH = /^(?:(\d{1,3}|[\da-f]{7,40})\s+)?(?:https?:\/\/\S+\/commit\/)?([\da-f]{7,40}|none|auto)$/i;
var USAGE = "Please write `/match <patch> <upstream commit>`, such as `/match 2 1a2b3c4d`. Instead of the commit, `none` says that the patch is not upstream, and `auto` undoes an earlier correction.";
var match = async (context, { pull, args, commenter }) => {
  const [, patch, twin] = MATCH.exec(args.replaceAll("`", "").toLowerCase()) ?? [];
  if (!twin) throw new UserError(USAGE);
  const { correctMatch } = await import("./track.lazy.js");
  return correctMatch(context, pull, { patch, target: twin, by: commenter.login });
};

// src/github/check-suites.ts
var SUITES = "GET /repos/{owner}/{repo}/commits/{ref}/check-suites";
var RUNS = "GET /repos/{owner}/{repo}/actions/runs";
var OUR_WORKFLOW_NAME = /^gitgitgadget(?![\w-])/i;
var OUR_WORKFLOW_PATH = /\/gitgitgadget-[\w-]+\.ya?ml(@|$)/;
var isWorkflow = ({ app }) => app?.slug === "github-actions";
function suiteState(suite) {
  const { status, conclusion, latest_check_runs_count: runCount } = suite;
  if (isWorkflow(suite)) {
    if (conclusion === "action_required") return "unapproved";
    if (conclusion === "startup_failure") return "failed";
    if (status !== "completed") return "running";
  }
  if (runCount) return void 0;
  if (status !== "completed") return status === "in_progress" ? "running" : void 0;
  if (conclusion === "action_required") return "running";
  const isHarmless = ["success", "neutral", "skipped", "stale"].includes(conclusion ?? "neutral");
  return isHarmless ? void 0 : "failed";
}
async function listSuites(repo, ref) {
  const suites = [];
  for await (const page of repo.pages(SUITES, { ref })) suites.push(...page.check_suites);
  return suites;
}
async function listWorkflowRuns(repo, commit) {
  const runs = [];
  for await (const page of repo.pages(RUNS, { head_sha: commit })) runs.push(...page.workflow_runs);
  return runs;
}
function isIrrelevant(run, all) {
  if (OUR_WORKFLOW_NAME.test(run.name ?? "") || OUR_WORKFLOW_PATH.test(run.path)) return true;
  const fields = ["workflow_id", "name", "event"];
  return all.some((other) => other.id > run.id && fields.every((key) => other[key] === run[key]));
}
async function checksOfSuites(repo, commit, suites) {
  const needsRuns = suites.some((suite) => isWorkflow(suite) && suiteState(suite));
  const runs = needsRuns && await ignoreStatus([403], listWorkflowRuns(repo, commit)) || [];
  return suites.flatMap((suite) => {
    const state = suiteState(suite);
    const run = runs.find((one) => (one.check_suite_id ?? one.id) === suite.id);
    if (!state || run && isIrrelevant(run, runs)) return [];
    return [
      {
        name: run?.name ?? suite.app?.name ?? "GitHub Actions",
        state,
        isWorkflow: isWorkflow(suite)
      }
    ];
  });
}

// src/github/checks.ts
var OUR_RUN = /^gitgitgadget(?![\w-])|(^|[ /])handle-(push|comment)$/i;
var CHECK_RUNS = "GET /repos/{owner}/{repo}/commits/{ref}/check-runs";
var STATES = {
  success: "passed",
  neutral: "passed",
  skipped: "skipped",
  pending: "running",
  // The check waits for something that a person must do.
  action_required: "running"
};
async function listChecks(repo, ref) {
  const suites = await listSuites(repo, ref);
  const checks = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/commits/{ref}/status", { ref })) {
    for (const { context, state } of page.statuses) {
      if (!isOurStatus(context)) checks.push({ name: context, state: STATES[state] ?? "failed" });
    }
  }
  const runs = [];
  for await (const page of repo.pages(CHECK_RUNS, { ref })) runs.push(...page.check_runs);
  const newest = new Map(runs.sort((a, b) => Number(a.id) - Number(b.id)).map((r) => [r.name, r]));
  for (const run of runs) {
    const { name, conclusion } = run;
    const wasReplaced = conclusion === "cancelled" && newest.get(name) !== run;
    if (OUR_RUN.test(name) || wasReplaced) continue;
    const suite = suites.find(({ id }) => id === run.check_suite?.id);
    const state = STATES[conclusion ?? "pending"] ?? "failed";
    checks.push({ name, state, isWorkflow: suite && isWorkflow(suite) });
  }
  const hasOnlyOurJobs = (suiteId) => {
    const jobs = runs.filter((run) => run.check_suite?.id === suiteId);
    return jobs.length > 0 && jobs.every(({ name }) => OUR_RUN.test(name));
  };
  const others = suites.filter(({ id }) => !hasOnlyOurJobs(id));
  return [...checks, ...await checksOfSuites(repo, ref, others)];
}
var checkNamesInState = (checks, ...states) => checks.filter((check) => states.includes(check.state)).map(({ name }) => name);
var isGreen = (checks) => checks.some(({ state }) => state === "passed") && checks.every(({ state }) => state === "passed" || state === "skipped");

// src/commands/when-green/messages.ts
var needsApproval = (names) => `A maintainer must approve ${formatList(names.map((name) => code(name)))} before GitHub runs it. The button for that is below the comments of this pull request. Nothing is sent until the checks have passed.`;
var noCheckAfterMove = (base) => `GitHub did not start the project's CI when I moved this pull request to ${code(base)}. To start it, close this pull request and reopen it, or push again. Then comment \`/submit --when-green\` again. To send without checks, comment \`/submit\`.`;

// src/commands/when-green/checks.ts
async function hasPullWorkflow({ repo, base }) {
  for (const path of await listFiles(repo, ".github/workflows", base.branch)) {
    const text = /\.ya?ml$/.test(path) ? await readFile(repo, path, base.branch) : void 0;
    if (/^[^#\n]*(?<![.\w])pull_request(?![.\w])/m.test(text?.toString() ?? "")) return true;
  }
  return false;
}
async function lacksCiAfterMove({ comments }, pull, checks) {
  if (checks.some(({ isWorkflow: isWorkflow2 }) => isWorkflow2)) return false;
  if (!await comments.find(pull, "retarget")) return false;
  return !checks.length || hasPullWorkflow(pull);
}
async function explainWait({ comments }, pull, checks, lacksCi) {
  if (pull.locked) return;
  const head = pull.head.commit;
  const unapproved = checkNamesInState(checks, "unapproved");
  if (unapproved.length) {
    await comments.post(pull, `approval:${head}`, needsApproval(unapproved));
  } else if (lacksCi) {
    await comments.post(pull, `start-checks:${head}`, noCheckAfterMove(pull.base.branch));
  }
}
async function checksPassed(context, pull, askedAt) {
  const checks = await listChecks(pull.repo, pull.head.commit);
  const failed2 = checkNamesInState(checks, "failed");
  if (failed2.length) throw new UserError(checksFailed(failed2));
  if (Date.now() > Date.parse(askedAt) + DAY) {
    const unfinished = checkNamesInState(checks, "running", "unapproved");
    throw new UserError(waitedADay(unfinished, checks.length));
  }
  const lacksCi = await lacksCiAfterMove(context, pull, checks);
  if (isGreen(checks) && !lacksCi) return true;
  await explainWait(context, pull, checks, lacksCi);
  return false;
}

// src/commands/request.ts
var requestFor = (context, {
  pull,
  key,
  commenter,
  comment,
  onClaim,
  checkStillPermitted
}) => ({
  pull,
  key,
  commenter,
  onClaim,
  findWithdrawal,
  sentBy: senderInPlaceOfAuthor(pull, commenter),
  askedAt: comment.createdAt,
  checkRange: (range) => checkCommitCount(context.config, pull, range),
  check: (series) => blockOnErrors(context, pull, series, commenter),
  warn: (series, coverText) => warnAbout(context, pull, series, { coverText, isSent: true }),
  guard: (send) => withSendLimits(context, { pull, commenter, checkStillPermitted }, send)
});

// src/commands/when-green/index.ts
async function wasSent({ state }, { url, draft }, askedAt, heads) {
  const record = await state.get(pullKey(url));
  return heads.some((head) => isAlreadySent(record, { head, draft, askedAt }));
}
async function rejectIfBlocked(context, { pull, commenter }) {
  const { problems, ...footers } = parseDescription(pull.body);
  if (problems.length) throw new UserError(wouldBlock(paragraphs(...problems)));
  const range = await resolvePullRange(context, pull, footers);
  checkCommitCount(context.config, pull, range);
  const series = await fetchSeries(context, pull, range);
  await blockOnErrors(context, pull, series, commenter);
  const conflicts = conflictFindings(context.config, pull).filter(isError);
  if (conflicts.length && await hasConflict(pull, series)) {
    throw new UserError(wouldBlock(describeFindings(conflicts)));
  }
  return warnAbout(context, pull, series);
}
var wordingHash = ({ title, body }) => blobId(`${title}
${descriptionHash(body)}`);
var submitWhenGreen = async (context, invocation) => {
  const { pull, comment, key, onClaim } = invocation;
  const head = pull.head.commit;
  const submitNow = () => submit(context, requestFor(context, invocation));
  if (!pull.open || await wasSent(context, pull, comment.createdAt, [head])) return submitNow();
  if (await findOutboxEntry(context, pull.url, key)) return submitNow();
  await checkHeadIsOlder(pull, comment.createdAt);
  if (await checksPassed(context, pull, comment.createdAt)) return submitNow();
  const warnings = await rejectIfBlocked(context, invocation);
  const wording = isAuthor(pull, invocation.commenter) ? void 0 : wordingHash(pull);
  const wait = { comment: stampOf(comment), digest: blobId(comment.body), head, wording };
  await context.state.update(`wait for the checks of ${pull.url}`, async (transaction) => {
    await onClaim?.(transaction);
    await transaction.change(waitsKey, (waits) => {
      const other = waits?.pulls[pull.url];
      if (other && isLater(other.comment, comment)) return waits;
      return { pulls: { ...waits?.pulls, [pull.url]: wait } };
    });
  });
  return paragraphs(waiting(head), warnings);
};
async function evaluateWait(context, pull, wait) {
  const pause = describePause(context.config);
  if (pause) throw new UserError(cancelledByPause(pause));
  if (!pull.open) throw new UserError(cancelled.closed);
  if (pull.head.commit !== wait.head) throw new UserError(cancelled.pushed);
  const pullComment = await getComment(pull.repo, wait.comment);
  const commenter = pullComment?.comment.author;
  if (!pullComment || !commenter || blobId(pullComment.comment.body) !== wait.digest) {
    throw new UserError(cancelled.withdrawn);
  }
  const invocation = { pull, commenter, comment: pullComment.comment };
  if (wait.wording && wait.wording !== wordingHash(pull))
    throw new UserError(cancelled.reworded);
  const command = isAuthor(pull, commenter) ? { name: "submit", who: "permitted" } : { name: "submit --on-behalf", who: "maintainer" };
  const checkStillPermitted = await authorize(context, command, invocation);
  if (!await checksPassed(context, pull, pullComment.comment.createdAt)) return void 0;
  const key = responseKeys(wait.comment).green;
  return submit(context, requestFor(context, { ...invocation, key, checkStillPermitted }));
}
async function processWait(context, pull, wait) {
  const { comments, state } = context;
  const key = responseKeys(wait.comment).green;
  const entry = await findOutboxEntry(context, pull.url, key);
  if (entry?.status === "open") return false;
  const isObsolete = entry ? entry.status !== "done" : await wasSent(context, pull, wait.comment.createdAt, [wait.head, pull.head.commit]);
  if (isObsolete) return true;
  if (await comments.find(pull, key)) return true;
  const command = { pull, key: responseKeys(wait.comment).answer };
  const getAnswer = async () => {
    const cancelled2 = !entry && await state.get(rejectionKey(pull.url, command.key));
    if (cancelled2) return cancelled2.answer;
    if (!entry || !pull.author) return evaluateWait(context, pull, wait);
    return submit(context, { pull, key, commenter: pull.author, askedAt: wait.comment.createdAt });
  };
  const answer = await withFailureComment(
    context,
    pull,
    { name: "submit --when-green", key },
    () => getAnswer().catch(async (error) => {
      if (!(error instanceof UserError)) throw error;
      await storeRejection(context, command, error.message);
      return error.message;
    })
  );
  if (answer) await comments.post(pull, key, answer);
  return !!answer;
}
async function processWaitingSubmits(context, only) {
  const { state } = context;
  const waits = Object.entries((await state.get(waitsKey))?.pulls ?? {}).filter(
    ([url, { comment }]) => !only || url === only.url && responseKeys(comment).answer !== only.exceptCommand
  );
  await state.prefetch(
    waits.flatMap(([url, { comment }]) => [
      rejectionKey(url, responseKeys(comment).answer),
      ...stateKeysFor(url, responseKeys(comment).green)
    ])
  );
  await processEach(
    context,
    waits,
    ([url]) => url,
    async ([url, wait]) => {
      const place = locatePull(context, url);
      if (!place) return;
      const pull = await getPull(place);
      const isOver = !pull || await processWait(context, pull, wait);
      if (!isOver) return;
      await state.update(
        `end the wait for the checks of ${url}`,
        (transaction) => transaction.change(
          waitsKey,
          (all) => all?.pulls[url]?.comment.id === wait.comment.id ? { pulls: without(all.pulls, url) } : all
        )
      );
    }
  );
}

// src/commands/send.ts
var submit2 = (context, invocation) => hasOption(invocation.text, "when-green") ? submitWhenGreen(context, invocation) : submit(context, requestFor(context, invocation));
var resend2 = (context, invocation) => resend(context, requestFor(context, invocation));
var preview2 = async (context, invocation) => {
  const request = requestFor(context, invocation);
  let warning;
  const check = async (series) => {
    if (series.commits.some(({ parents }) => parents.length > 1)) await request.check?.(series);
    const { config } = context;
    const findings = await lintSeries(series, { config, labels: invocation.pull.labels });
    if (findings.some(isError))
      warning = wouldBlock(describeFindings(findings.filter(isError)));
  };
  const warn = (series, coverText) => warnAbout(context, invocation.pull, series, { coverText });
  const sentBy = hasOption(invocation.text, "on-behalf") ? request.sentBy : void 0;
  const answer = await preview(context, { ...request, check, warn, sentBy });
  return answer && paragraphs(answer, warning);
};

// src/commands/table.ts
var ANYTHING = /^/;
var LOGIN = /^@?[\w-]+$/;
var COMMANDS = [
  {
    name: "submit",
    usage: "[--when-green] [--on-behalf]",
    takes: SUBMIT_OPTIONS,
    who: "permitted author",
    effect: "Sends the next version to the list; with `--when-green`, once the checks have passed",
    sendsMail: true,
    run: submit2
  },
  {
    name: "preview",
    usage: "[--on-behalf]",
    takes: ON_BEHALF,
    who: "permitted",
    effect: "Sends the same mails to you alone",
    sendsMail: true,
    run: preview2
  },
  {
    name: "resend",
    usage: "[--on-behalf]",
    takes: ON_BEHALF,
    who: "permitted author",
    effect: "Sends the last version again, marked RESEND",
    sendsMail: true,
    run: resend2
  },
  {
    ...REPLY_SYNTAX,
    usage: "<text>",
    who: "permitted",
    effect: "Sends the text to the list, as an answer to a mail",
    sendsMail: true,
    run: async (...args) => (await import("./commands-reply.lazy.js")).reply(...args)
  },
  {
    name: "trailers",
    who: "author",
    effect: "Offers the series with the Reviewed-by, Acked-by and Tested-by given on the list",
    run: async (...args) => (await import("./commands-trailers.lazy.js")).trailers(...args)
  },
  {
    name: "cc",
    usage: "<addresses>",
    takes: /\w@/,
    who: "permitted",
    effect: "Adds `cc:` lines to the description",
    run: cc
  },
  {
    name: "reviewers",
    who: "permitted",
    effect: "Suggests people from the history of the changed files, and adds no one",
    run: async (...args) => (await import("./commands-reviewers.lazy.js")).reviewers(...args)
  },
  {
    name: "allow",
    usage: "[user]",
    takes: LOGIN,
    who: "permitted",
    effect: "Permits a user, by default the author",
    run: allow
  },
  {
    name: "disallow",
    usage: "[user]",
    takes: LOGIN,
    who: "permitted",
    effect: "Removes a user from the allow list, by default the author",
    run: disallow
  },
  {
    name: "match",
    usage: "[patch] <commit, none or auto>",
    takes: MATCH,
    who: "maintainer",
    effect: "Corrects which upstream commit a patch became",
    run: match
  },
  {
    name: "status",
    who: "anyone",
    effect: "Shows what was sent, who has replied, whose turn it is, and the status upstream",
    run: async (...args) => (await import("./commands-status.lazy.js")).status(...args)
  },
  {
    name: "help",
    who: "anyone",
    effect: "Shows this table",
    run: () => Promise.resolve(help(commandTable()))
  },
  {
    name: "test",
    usage: "[text]",
    takes: ANYTHING,
    hasText: true,
    who: "anyone",
    effect: "Echoes the text, to show that commands arrive",
    run: (_, { text }) => Promise.resolve(echo(text && fence(text)))
  }
];
var WHO = {
  anyone: "anyone",
  permitted: "permitted users",
  author: "the author",
  "permitted author": "the author, if permitted; maintainers with `--on-behalf`",
  maintainer: "maintainers"
};
var usageOf = ({ name, usage }) => `/${name}${usage ? ` ${usage}` : ""}`;
var commandTable = () => table(
  ["Command", "Who", "Effect"],
  COMMANDS.map((command) => [code(usageOf(command)), WHO[command.who], command.effect])
);

// src/commands/dispatch.ts
var parseComment = (body) => readComment(body, COMMANDS);
var isFromPerson = ({ bot }, comment) => !!comment.author && !comment.author.isBot && !bot.wrote(comment);
var isMisplaced = ({ command }, comment) => !!comment.summaryOn && command.name !== "reply";
async function runCommand(context, command, invocation, rejectReason) {
  const { pull, key, args } = invocation;
  const storedRejection = command.sendsMail && await context.state.get(rejectionKey(pull.url, key));
  if (storedRejection) return { answer: storedRejection.answer, outcome: "refused" };
  try {
    if (rejectReason) throw new UserError(rejectReason);
    const entry = command.sendsMail ? await findOutboxEntry(context, pull.url, key) : void 0;
    const isSent = entry?.status === "done";
    const pause = command.sendsMail && !isSent && describePause(context.config);
    if (pause) throw new UserError(paused(pause, !!entry?.delivered));
    const checkStillPermitted = isSent ? void 0 : await authorize(context, command, invocation);
    if (command.sendsMail && args && !command.takes?.test(args)) {
      throw new UserError(unexpectedArguments(args, command.name, command.usage));
    }
    const answer = await command.run(context, { ...invocation, checkStillPermitted });
    return { answer, outcome: "done" };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (command.sendsMail && await couldSendLater(context, invocation)) {
      await storeRejection(context, invocation, error.message);
    }
    return { answer: error.message, outcome: "refused" };
  }
}
async function respond({ comments }, { place, comment }, key, text) {
  await comments.post(place, key, withThreadLink(text, comment));
}
async function findResponse({ bot, comments }, { place }, keys) {
  const all = await comments.all(place);
  return all.find((comment) => keys.some((key) => respondsWith(bot, comment, key)));
}
async function answerKeyOf(context, command, { pull, key }) {
  const entry = command.sendsMail ? await findOutboxEntry(context, pull.url, key) : void 0;
  const isCombined = entry?.combined?.some((part) => part.key === key);
  return (isCombined ? entry?.commands.at(-1) : void 0) ?? key;
}
async function hasAnswer(context, pullComment) {
  const { answer, edited: edited2, hint } = responseKeys(pullComment.comment);
  const find = () => findResponse(context, pullComment, [answer, edited2, hint]);
  const found = await find();
  const mayBeOtherApp = found?.author?.isBot && found.author.login !== "github-actions[bot]";
  if (found && !mayBeOtherApp) return true;
  await acknowledge(context, pullComment);
  return !!await find();
}
async function handleCommand(context, pullComment, parsed, { edited: edited2, rejectReason, initCursors }) {
  const { report } = context;
  const { place, comment } = pullComment;
  const keys = responseKeys(comment);
  const { command } = parsed;
  report.output("command", command.name);
  const reportOutcome = (outcome2) => {
    report.output("outcome", outcome2);
    report.info(`/${command.name} in ${comment.url}: ${outcome2}`);
    return outcome2 !== "left to another run";
  };
  const postAndReport = async (key, text2, outcome2) => {
    await respond(context, pullComment, key, text2);
    if (context.effects.dryRun) report.info(text2);
    report.count("answered");
    return reportOutcome(outcome2);
  };
  const wasCorrected = !!comment.summaryOn && !!await findResponse(context, pullComment, [keys.hint]);
  if (parsed.kind !== "command" || edited2 || wasCorrected || isMisplaced(parsed, comment)) {
    if (await findResponse(context, pullComment, [keys.answer]))
      return reportOutcome("answered before");
    if (isMisplaced(parsed, comment))
      return postAndReport(keys.hint, rejectReason ?? inSummary(command.name), "hinted");
    if (parsed.kind === "command")
      return postAndReport(keys.edited, edited(command.name), "refused");
    const hint = parsed.kind === "buried" ? buried(command.name) : misspelt(parsed.typed, command.name);
    return postAndReport(keys.hint, rejectReason ?? hint, "hinted");
  }
  const [answered, pull] = await Promise.all([hasAnswer(context, pullComment), getPull(place)]);
  if (answered) return reportOutcome("answered before");
  if (!pull || !comment.author) return reportOutcome("ignored");
  const { args, text, buried: buried2 } = parsed;
  const commenter = comment.author;
  const updateAccount = await planAccountUpdate(context, commenter);
  const onClaim = async (transaction) => {
    await initCursors?.(transaction);
    await updateAccount?.(transaction);
  };
  const invocation = { pull, comment, commenter, key: keys.answer, args, text, onClaim };
  const { answer, outcome } = await runCommand(context, command, invocation, rejectReason);
  if (updateAccount) await updateOrWarn(context, `note the account of ${commenter.login}`, onClaim);
  if (answer === void 0) return reportOutcome("left to another run");
  return postAndReport(
    await answerKeyOf(context, command, invocation),
    paragraphs(answer, buried2 && secondCommand(buried2.name)),
    outcome
  );
}

// src/commands/catch-up/backlog.ts
var TRIES = 3;
var LISTING_DELAY = HOUR;
var PAGE_SIZE = 100;
function duplicateKey({ place, comment }, name, text) {
  const thread = comment.kind === "review" ? comment.thread : comment.summaryOn && comment.id;
  return JSON.stringify([place.number, thread, comment.author?.id, name, text]);
}
function findUnanswered(listed, commentCursor, bot) {
  const botPosted = indexBotComments(listed, bot);
  const commands = listed.filter((one) => isAfterCutoff(commentCursor, one) && isFromPerson({ bot }, one.comment)).flatMap((one) => {
    const parsed = parseComment(one.comment.body);
    return parsed ? [{ ...one, parsed }] : [];
  });
  const counts = countEarlierCommands(commands.map(({ comment }) => comment));
  const unanswered = [];
  const laterCommands = /* @__PURE__ */ new Map();
  for (const { parsed, ...pullComment } of commands.toReversed()) {
    const { place, comment } = pullComment;
    const hasResponse = (key) => botPosted(place.number, key);
    const { answer, edited: edited2, hint } = responseKeys(comment);
    const isBelowQuote = /^\s*>/.test(comment.body) && comment.updatedAt === comment.createdAt;
    const isHintFinal = parsed.kind !== "command" || isBelowQuote || isMisplaced(parsed, comment);
    const keys = isHintFinal ? [answer, edited2, hint] : [answer, edited2];
    const sendsMail = parsed.kind === "command" && !!parsed.command.sendsMail;
    const failureReported = hasResponse(failureKey(answer)) || hasResponse(`${answer}:stopped`);
    let repeated2;
    if (sendsMail) {
      const text = parsed.command.hasText ? parsed.text : void 0;
      const key = duplicateKey(pullComment, parsed.command.name, text);
      const asComment = { place, comment: { ...comment, summaryOn: void 0 } };
      const later = laterCommands.get(key) ?? (text ? laterCommands.get(duplicateKey(asComment, parsed.command.name, text)) : void 0);
      if (later && (later.isAnswered || failureReported || text)) repeated2 = later.url;
      if (!later?.isAnswered) {
        laterCommands.set(key, { url: comment.url, isAnswered: hasResponse(answer) });
      }
    }
    const failures = commentCursor.failures?.[answer] ?? 0;
    if (keys.some(hasResponse) || failures >= TRIES) continue;
    unanswered.push({
      ...pullComment,
      keys,
      sendsMail,
      isMinor: isMinor(parsed),
      earlierCommands: counts.get(comment) ?? 0,
      failures,
      failureReported,
      repeated: repeated2
    });
  }
  return unanswered.reverse();
}
function inOrderOfPriority(backlog, allowList, now) {
  const minor = backlog.filter((command) => command.isMinor);
  const isByStranger = ({ comment }) => !wasAllowed(allowList, comment);
  const isRecent = ({ comment }) => now - Date.parse(comment.createdAt) < DAY;
  return [
    ...backlog.filter((command) => !command.isMinor),
    ...minor.filter((command) => !isByStranger(command)),
    ...minor.filter(isByStranger).filter(isRecent)
  ];
}
function advanceCursor(commentCursor, { listed, remaining, failed: failed2, now }) {
  const answerKeyOf2 = ({ comment }) => responseKeys(comment).answer;
  const limits = [
    isoTime(now - LISTING_DELAY),
    ...remaining.map(({ comment }) => comment.updatedAt)
  ];
  const earliestLimit = limits.reduce((a, b) => a < b ? a : b);
  const passed = listed.filter(({ comment }) => comment.updatedAt < earliestLimit);
  const shouldMove = passed.length >= PAGE_SIZE && earliestLimit > commentCursor.cursor;
  const failures = new Map(Object.entries(commentCursor.failures ?? {}));
  if (shouldMove) for (const key of passed.map(answerKeyOf2)) failures.delete(key);
  for (const key of failed2.map(answerKeyOf2)) failures.set(key, (failures.get(key) ?? 0) + 1);
  return {
    ...commentCursor,
    cursor: shouldMove ? earliestLimit : commentCursor.cursor,
    failures: failures.size ? Object.fromEntries(failures) : void 0
  };
}

// src/replies/hint.ts
var HINT_KEY = "off-list";
function answersMail(comment, earlier, mails) {
  if (comment.thread) return mails.some(({ thread }) => thread === comment.thread);
  const lines = comment.body.split(/\r?\n/);
  const quote = lines.filter((line) => line.startsWith(">")).join("\n");
  const texts = mails.map(({ body }) => ({ thread: true, text: body }));
  if (quote) return findQuoted(quote, texts) ?? false;
  return mails.some((mail) => mail === earlier.at(-1) || comment.body.includes(mail.url));
}
async function hintIfOffList(context, pull, comment) {
  const { bot, comments } = context;
  const { author } = comment;
  if (!author || author.id !== pull.author?.id) return;
  const all = await allPosted(context, pull);
  if (all.some((other) => bot.wrote(other, HINT_KEY))) return;
  const earlier = all.filter(
    ({ url, createdAt }) => url !== comment.url && createdAt <= comment.createdAt
  );
  const mails = earlier.filter((other) => bot.wrote(other) && showsMail(other.body));
  if (!answersMail(comment, earlier, mails)) return;
  const body = offList(author.login, comment.url, !!comment.thread);
  const reviews = new Reviews(bot, pull);
  if (comment.thread && await reviews.answer(comment.thread, { key: HINT_KEY, body })) return;
  await comments.post(pull, HINT_KEY, body);
}

// src/commands/off-list.ts
var MAX_HINT_AGE = DAY;
async function hasMailInThread({ state }, { comment }) {
  const { mails = [] } = await state.get(discussionKey(pullUrlOf(comment))) ?? {};
  return mails.some(({ threads }) => comment.kind === "issue" || threads.includes(comment.thread));
}
async function suggestReply(context, pullComment) {
  const pull = await hasMailInThread(context, pullComment) && await getPull(pullComment.place);
  if (pull) await hintIfOffList(context, pull, pullComment.comment);
}
async function suggestReplyForListed(context, repo, listed, commentCursor) {
  const since = isoTime(Date.now() - MAX_HINT_AGE);
  const botPosted = indexBotComments(listed, context.bot);
  const summaries = listed.filter(({ comment }) => comment.summaryOn && parseComment(comment.body));
  const isCovered = ({ place, comment }) => botPosted(place.number, responseKeys(comment).answer) || summaries.some((summary) => comment.kind === "review" && summary.comment.id === comment.review);
  const withoutCommand = listed.filter(
    ({ comment }) => comment.createdAt >= since && isFromPerson(context, comment) && !parseComment(comment.body)
  );
  const hints = listed.filter(({ comment }) => context.bot.wrote(comment, HINT_KEY));
  const hinted = new Set(hints.map(({ place }) => place.number));
  const candidates = withoutCommand.filter((one) => isAfterCutoff(commentCursor, one) && !hinted.has(one.place.number)).filter((one) => !one.comment.summaryOn && !isCovered(one));
  const isNear = await Promise.all(
    candidates.map((pullComment) => hasMailInThread(context, pullComment))
  );
  const near = candidates.filter((_, index) => isNear[index]);
  if (!near.length) return;
  const pulls = new Map((await listOpenPulls(repo)).map((pull) => [pull.number, pull]));
  const answers = near.flatMap(({ place, comment }) => {
    const pull = pulls.get(place.number);
    return pull && !pull.locked && isAuthor(pull, comment.author) ? [{ pull, comment }] : [];
  });
  await processEach(
    context,
    answers,
    ({ comment }) => comment.url,
    ({ pull, comment }) => hintIfOffList(context, pull, comment)
  );
}

// src/commands/summaries.ts
var PULLS_A_RUN = 50;
var WORTH_STORING = 5;
var SETTLING_TIME = SECOND;
var CLOCK_MARGIN = 5 * SECOND;
var byChange = (a, b) => a.changedAt.localeCompare(b.changedAt) || a.number - b.number;
async function listChanged(repo, { cursor, reviewsRead }) {
  const last = reviewsRead && reviewsRead.changedAt >= cursor ? reviewsRead : { changedAt: cursor, number: 0 };
  const params = { state: "all", sort: "updated", direction: "desc", per_page: 30 };
  const changed = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/pulls", params)) {
    changed.push(...page.map(({ number: number2, updated_at: changedAt }) => ({ changedAt, number: number2 })));
    if (changed.some(({ changedAt }) => changedAt < last.changedAt)) break;
  }
  return changed.filter((pull) => byChange(pull, last) > 0).sort(byChange);
}
async function listSettled(repo, commentCursor) {
  const changed = await listChanged(repo, commentCursor);
  const newest = changed.at(-1)?.changedAt ?? "";
  if (changed.length < WORTH_STORING || Date.now() - Date.parse(newest) > CLOCK_MARGIN)
    return changed;
  await setTimeout(SETTLING_TIME);
  return (await listChanged(repo, commentCursor)).filter(({ changedAt }) => changedAt <= newest);
}
async function listRecentSummaries({ report }, repo, commentCursor) {
  const summaries = [];
  const read = [];
  try {
    const changed = await listSettled(repo, commentCursor);
    for (const pull of changed.slice(0, PULLS_A_RUN)) {
      const all = await listSummaries({ repo, number: pull.number });
      summaries.push(...all.filter(({ comment }) => comment.createdAt >= commentCursor.cursor));
      read.push(pull);
    }
    return { summaries, read, isComplete: read.length === changed.length };
  } catch (error) {
    if (!(error instanceof OperationalError || error instanceof BudgetExceededError)) throw error;
    report.warn(`Some reviews of ${repo.name} are left to the next run. ${error.message}`);
    return { summaries, read, isComplete: false };
  }
}
function noteReviewsRead(commentCursor, { read }, remaining) {
  const waiting2 = new Set(remaining.map(({ comment }) => comment.summaryOn));
  const firstWaiting = read.findIndex(({ number: number2 }) => waiting2.has(number2));
  const done = firstWaiting < 0 ? read : read.slice(0, firstWaiting);
  return done.length < WORTH_STORING ? commentCursor : { ...commentCursor, reviewsRead: done.at(-1) };
}

// src/commands/catch-up/index.ts
function findRejectReason({ comment, sendsMail, repeated: repeated2 }, name) {
  if (repeated2) return repeated(name, repeated2);
  return sendsMail && isStale(comment) ? stale(name, comment.createdAt) : void 0;
}
async function handleUnanswered(context, unanswered, limitReason) {
  const { place, comment } = unanswered;
  const key = responseKeys(comment).answer;
  const entry = unanswered.sendsMail ? await findOutboxEntry(context, pullUrlOf(comment), key) : void 0;
  if (entry?.status === "open") return false;
  if (entry?.combined?.some((part) => part.key === key)) return true;
  if (entry?.status === "done" && entry.commands.at(-1) !== key) return true;
  if (entry && entry.status !== "done" && unanswered.failureReported) return true;
  const pullComment = await getComment(place.repo, comment);
  const parsed = pullComment && parseComment(pullComment.comment.body);
  if (!pullComment || !parsed) return true;
  const { name } = parsed.command;
  const final = !context.settings.isExtraRun && unanswered.failures + 1 >= TRIES;
  const failure = { name, key, final };
  const act = async () => handleCommand(context, pullComment, parsed, {
    edited: !entry && await wasEdited(pullComment),
    rejectReason: entry ? void 0 : limitReason ?? findRejectReason(unanswered, name)
  });
  return parsed.kind === "command" ? withFailureComment(context, place, failure, act) : act();
}
async function wasAnsweredBeforeCursor({ comments }, { place, keys }) {
  for (const key of keys) if (await comments.find(place, key)) return true;
  return false;
}
async function handleBacklog(context, backlog, { cursor }) {
  const strangerLimit = new StrangerLimit(context);
  let minorCommands = 0;
  const handle = async (unanswered) => {
    const { place, comment, isMinor: isMinor2, earlierCommands } = unanswered;
    const { ignore, rejectReason } = await strangerLimit.check(place, comment, earlierCommands);
    if (ignore) return true;
    if (isMinor2 && await mustWaitForRequests(context, place, comment.author)) return false;
    if (isMinor2 && ++minorCommands > MINOR_COMMANDS_A_RUN) return false;
    const isOld = comment.createdAt < cursor;
    if (isOld && await wasAnsweredBeforeCursor(context, unanswered)) return true;
    return handleUnanswered(context, unanswered, rejectReason);
  };
  const remaining = new Set(backlog);
  const failed2 = [];
  const blockedPulls = /* @__PURE__ */ new Set();
  await processEach(
    context,
    backlog,
    ({ comment }) => comment.url,
    async (unanswered) => {
      if (blockedPulls.has(formatPullRef(unanswered.place))) return;
      try {
        if (await handle(unanswered)) remaining.delete(unanswered);
      } catch (error) {
        const usesUpTry = !(error instanceof BudgetExceededError || context.settings.isExtraRun);
        if (usesUpTry) failed2.push(unanswered);
        blockedPulls.add(formatPullRef(unanswered.place));
        throw error;
      }
    }
  );
  return { remaining: [...remaining], failed: failed2 };
}
async function catchUpRepository(context, repo) {
  const { state, bot } = context;
  const commentCursor = await readCursor(state, repo);
  if (!commentCursor) return;
  const now = Date.now();
  const comments = await listRecentComments(context, repo);
  const reviews = await listRecentSummaries(context, repo, commentCursor);
  const listed = inOrderOfWriting([...comments, ...reviews.summaries]);
  const unordered = findUnanswered(listed, commentCursor, bot);
  const backlog = inOrderOfPriority(unordered, await readAllowList(state), now);
  const mailCommands = backlog.filter(({ sendsMail }) => sendsMail);
  await state.prefetch(
    mailCommands.flatMap(({ comment }) => [
      outboxKey(pullUrlOf(comment)),
      rejectionKey(pullUrlOf(comment), responseKeys(comment).answer)
    ])
  );
  const progress = { listed, now, ...await handleBacklog(context, backlog, commentCursor) };
  const advance = (stored) => {
    const advanced = advanceCursor(stored, progress);
    const { cursor } = reviews.isComplete ? advanced : stored;
    return noteReviewsRead({ ...advanced, cursor }, reviews, progress.remaining);
  };
  await state.update(
    `note how far the comments of ${repo.name} are read`,
    (transaction) => updateCursor(transaction, repo, (stored) => stored && advance(stored))
  );
  await suggestReplyForListed(context, repo, listed, commentCursor);
}
async function catchUpOnCommands(context, place, current) {
  const { state, bot } = context;
  const commentCursor = await readCursor(state, place.repo);
  if (!commentCursor) return;
  const [comments, summaries] = await Promise.all([
    listRecentComments(context, place.repo),
    listSummaries(place)
  ]);
  const recent = summaries.filter(({ comment }) => comment.createdAt >= commentCursor.cursor);
  const listed = inOrderOfWriting([...comments, ...recent]);
  const isListed = listed.some(
    ({ comment }) => comment.kind === "issue" && comment.id === current.id
  );
  const unordered = findUnanswered(listed, commentCursor, bot).filter((one) => one.place.number === place.number).filter(
    ({ comment }) => comment.kind === "review" || !!comment.summaryOn || isListed && comment.id < current.id
  );
  if (!unordered.length) return;
  const backlog = inOrderOfPriority(unordered, await readAllowList(state), Date.now());
  await handleBacklog(context, backlog, commentCursor);
}
async function catchUp(context) {
  await context.state.prefetch([
    commentCursorsKey,
    waitsKey,
    unfinishedKey,
    rootKey,
    permissionsKey
  ]);
  const steps = [
    ["The first run", async () => storeCutoff(context, await planCutoff(context))],
    ...context.repositories.map((repo) => [
      `The comments of ${repo.name}`,
      () => catchUpRepository(context, repo)
    ]),
    ["Unfinished sends", () => resumePendingSends(context, findWithdrawal)],
    ["/submit --when-green", () => processWaitingSubmits(context)]
  ];
  await processEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step()
  );
}

// src/commands/catch-up/waiting-work.ts
var WaitingWorkReport = class extends Report {
  constructor(parent) {
    super();
    this.parent = parent;
  }
  parent;
  add(level, text) {
    this.parent.add(level === "failure" ? "warning" : level, text);
  }
  progress(text) {
    this.parent.progress(text);
  }
  hide(secret) {
    this.parent.hide(secret);
  }
  explain(error) {
    return this.parent.explain(error);
  }
};
async function serveWaitingWork(commandContext, place, command) {
  const report = new WaitingWorkReport(commandContext.report);
  const settings = { ...commandContext.settings, isExtraRun: true };
  const context = { ...commandContext, report, settings };
  const only = {
    url: `${place.repo.webUrl}/pull/${place.number}`,
    exceptCommand: responseKeys(command).answer
  };
  const steps = [
    ["Missed commands", () => catchUpOnCommands(context, place, command)],
    ["Unfinished sends", () => resumePendingSends(context, findWithdrawal, only)],
    ["/submit --when-green", () => processWaitingSubmits(context, only)]
  ];
  await processEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step()
  );
  for (const name of ["answered", "mails"])
    commandContext.report.count(name, Number(report.outputs[name] ?? 0));
}

// src/commands/job.ts
var user = z.object({ login: z.string(), id: z.number(), type: z.string() }).partial().nullish().transform(toAccount);
var eventSchema = z.object({
  action: z.string(),
  issue: z.object({ number: z.number(), user, pull_request: z.unknown().optional() }),
  comment: z.object({ id: z.number(), user, body: z.string().nullish() })
});
function eventOf({ event, payload }) {
  if (event !== "issue_comment") return void 0;
  const { data } = eventSchema.safeParse(payload);
  if (!data)
    throw new OperationalError("The `issue_comment` event holds no comment. Check the workflow.");
  const { action, issue, comment } = data;
  const id = { kind: "issue", id: comment.id };
  return { action, issue, id, commenter: comment.user, body: comment.body ?? "" };
}
function ignores(trigger) {
  const event = eventOf(trigger);
  if (!event) return void 0;
  const { action, issue, commenter, body } = event;
  if (action !== "created") return `The comment was ${action}, not created.`;
  if (!issue.pull_request) return "The comment is not on a pull request.";
  if (!commenter || commenter.isBot)
    return "The comment was written by a bot or a deleted account.";
  if (isAuthor({ author: issue.user }, commenter) || parseComment(body)) return void 0;
  return "The comment holds no command.";
}
async function leaveForLater(context, place, author, parsed) {
  if (!parsed || !isMinor(parsed)) return false;
  if (!await mustWaitForRequests(context, place, author)) return false;
  context.report.warn("Half of this hour's API requests are used. A scheduled run answers later.");
  return true;
}
async function checkStrangerLimit(context, { place, comment }) {
  const earlier = (await context.comments.all(place)).filter(({ id, author }) => id < comment.id && author?.id === comment.author?.id).filter(({ body }) => parseComment(body));
  const count = countEarlierCommands([...earlier, comment]).get(comment) ?? 0;
  return new StrangerLimit(context).check(place, comment, count);
}
async function handleComment(context, place, id, original) {
  const { repo, number: number2 } = place;
  const key = responseKeys(id).answer;
  const url = `${repo.webUrl}/pull/${number2}`;
  const commandKeys = [commentCursorsKey, waitsKey, rejectionKey(url, key), discussionKey(url)];
  const [pullComment] = await Promise.all([
    getComment(repo, id),
    context.bot.identify(repo),
    context.state.prefetch([
      ...commandKeys,
      permissionsKey,
      dispatchesKey,
      ...stateKeysFor(url, key)
    ])
  ]);
  if (!pullComment || !isFromPerson(context, pullComment.comment)) {
    context.report.info("The comment was deleted, or was not written by a person.");
    await storeCutoff(context, await planCutoff(context));
    return "ignored";
  }
  const { comment } = pullComment;
  const parsed = parseComment(comment.body);
  const initCursors = await planCutoff(context, key);
  try {
    if (!parsed) {
      context.report.info("The comment holds no command.");
      await suggestReply(context, pullComment);
      return "no command";
    }
    if (await leaveForLater(context, place, comment.author, parsed)) return "ignored";
    const { ignore, rejectReason } = original === void 0 ? {} : await checkStrangerLimit(context, pullComment);
    if (ignore) {
      context.report.info("The comment's author has posted too many commands, so it is ignored.");
      return "ignored";
    }
    const edited2 = original === void 0 ? await wasEdited(pullComment) : original !== comment.body;
    const act = () => handleCommand(context, pullComment, parsed, { edited: edited2, rejectReason, initCursors });
    if (original !== void 0) await act();
    else
      await withFailureComment(context, pullComment.place, { name: parsed.command.name, key }, act);
    return parsed.kind === "command" ? "command" : "no command";
  } finally {
    await storeCutoff(context, initCursors).catch((error) => context.report.fail(error));
  }
}
async function handleUrl(context, url) {
  const place = locatePull(context, url);
  const id = parseCommentUrl(url);
  if (place && id) {
    await handleComment(context, place, id);
    return;
  }
  const served = context.repositories.map(({ name }) => name).join(" or ");
  throw new OperationalError(
    `\`pr-comment-url\` is "${url}". Give the link of a comment on a pull request of ${served} ("Copy link" in the comment's menu). For the upstream repository, set \`upstream-token\` too.`
  );
}
var job = {
  name: "handle-comment",
  outputs: { command: "", outcome: "", answered: 0, ...SEND_OUTPUTS },
  priority: ({ event, url }) => event === "issue_comment" || url ? "command" : "background",
  ignores,
  async run(context, trigger) {
    const event = eventOf(trigger);
    if (!event) return trigger.url ? handleUrl(context, trigger.url) : catchUp(context);
    const place = { repo: context.mirror, number: event.issue.number };
    if (await leaveForLater(context, place, event.commenter, parseComment(event.body))) return;
    const outcome = await handleComment(context, place, event.id, event.body);
    if (outcome === "command") await serveWaitingWork(context, place, event.id);
    if (context.config.paused) {
      await resumePendingSends(context, findWithdrawal);
      await processWaitingSubmits(context);
    }
    if (outcome !== "ignored") await startOverdueWorkflows(context);
  },
  async reportFailure(services, trigger, error) {
    const event = eventOf(trigger);
    const parsed = event && parseComment(event.body);
    if (!event || parsed?.kind !== "command") return;
    const place = { repo: services.mirror, number: event.issue.number };
    const key = responseKeys(event.id).answer;
    if (await services.comments.find(place, key)) return;
    await postFailureComment(services, place, { name: parsed.command.name, key, error });
  }
};

export {
  job
};
