import {
  dispatchesKey,
  startOverdueWorkflows
} from "./schedules-overdue.js";
import {
  hasConflict
} from "./series-conflict.js";
import {
  findVersionWarnings,
  notChecked
} from "./warnings.js";
import {
  findPullMaintainers
} from "./maintainers.js";
import {
  checkCommitCount,
  conflictFindings,
  findSubmitterNames,
  lintSeries,
  offerFixes
} from "./lint.js";
import {
  describeFindings,
  isError,
  summarizeCounts
} from "./lint-check.js";
import {
  readAllowList
} from "./series-permissions.js";
import {
  findEntry,
  isAllowed
} from "./series-allow-list.js";
import {
  resolvePullRange
} from "./series-based-on.js";
import {
  basedOnFooters,
  basedOnOf
} from "./description-based-on.js";
import {
  digest
} from "./state-digest.js";
import {
  setStatus
} from "./github-statuses.js";
import {
  identityOf,
  isMaintainer
} from "./series-people.js";
import {
  setVersionLabels
} from "./series-labels.js";
import {
  hasLabel,
  setLabels
} from "./github-labels.js";
import {
  fetchSeries,
  findFileTooLargeToMail,
  pathsOf
} from "./series-series.js";
import {
  basedOnMailNote,
  fileTooLargeToMail,
  findWorkflowsBranch,
  rebaseOnto,
  resolveCommitRange,
  severalLists
} from "./series-range.js";
import {
  hasMailSource
} from "./replies-has-source.js";
import {
  descriptionHash,
  parseDescription
} from "./description-description.js";
import {
  processEach
} from "./run-job.js";
import {
  allLists,
  destinationOf,
  listName
} from "./config-routes.js";
import {
  editPull,
  formatPullRef,
  getPull,
  lastSent,
  listOpenPulls,
  locatePull,
  pullKey,
  rootKey
} from "./run-context.js";
import {
  code,
  defineRecord,
  escape,
  link,
  paragraphs
} from "./github-bot.js";
import {
  hasStatus
} from "./github-client.js";
import {
  blobId
} from "./git-objects.js";
import {
  plural,
  shortId
} from "./util-text.js";
import {
  ExpectedError,
  OperationalError,
  UserError
} from "./util-errors.js";
import {
  HOUR,
  isoTime
} from "./util-time.js";

// src/config/hold-limits.ts
function holdLimitsOf(config) {
  return allLists(config).map((list) => [list["hold-above-kb"], list["hold-at-recipients"]]).filter((limits) => limits.some(Boolean));
}

// src/push/messages.ts
function defaultWelcome({ login, permitted, hasSource }, list) {
  const name = escape(listName(list));
  const steps = [
    "Get the commits ready. I check them at each push, and say so here if something needs a change.",
    "Write the title and description for reviewers: they go out with the patches. A line `Cc: Name <address>` adds a recipient.",
    ...permitted ? [] : ["Ask a maintainer, or anyone who has been allowed, to comment `/allow`."],
    "Comment `/preview` to get the mails yourself, and `/submit` to send them.",
    "For a new version, amend your commits, force-push, say in the description what changed, and `/submit` again."
  ];
  return paragraphs(
    `Welcome, @${login}! This project reviews patches by mail, on ${list.archive ? link(name, list.archive) : name}. I send your pull request there when you say so${hasSource ? ", and bring the replies back here" : ". Replies do not show here: they come to your own inbox, and you answer them by mail"}.`,
    steps.map((step, index) => `${index + 1}. ${step}`).join("\n"),
    "`/help` lists all commands."
  );
}
function customWelcome({ login }, template) {
  const text = template.replaceAll("{login}", login);
  return template.includes("@{login}") ? text : paragraphs(`Welcome, @${login}!`, text);
}
function howYouAppear(identity) {
  if (!identity) {
    return "**I cannot find an address for you**, and the list needs one. Make one public in your GitHub profile, or commit with one that is verified for your account.";
  }
  const source = identity.addressFrom === "profile" ? "your GitHub profile" : "your commits, as your profile shows none";
  return `The list will see you as **${escape(identity.name)}**, with the address from ${source}. Both become public. To use another name or address, change your profile before you submit.`;
}
var welcome = (newcomer, list, template) => paragraphs(
  template ? customWelcome(newcomer, template) : defaultWelcome(newcomer, list),
  howYouAppear(newcomer.identity)
);
function retargeted(from, to, rebase) {
  const moved = `${code(from)} only holds this repository's workflows, so I am moving this pull request to ${code(to)}.`;
  if (!rebase)
    return `${moved} GitHub does not start the project's CI after such a move. To start it, close this pull request and reopen it, or push again.`;
  return paragraphs(
    `${moved} Your branch starts from ${code(from)}, so it has commits that are not yours. To leave them out, run this on your branch:`,
    rebase,
    "GitHub starts the project's CI when you push again."
  );
}
var describeChanges = (version) => `The branch has changed since v${version}, and the description has not. Before the next \`/submit\`, please add a few lines to it under "Changes since v${version}", so that reviewers know what to look at. This is only a reminder.`;
var allIsWell = (head) => `All is well now: I found nothing more to fix in the commits up to ${shortId(head)}.`;
var cannotCheck = (head, reason) => paragraphs(`As of ${shortId(head)}, this pull request cannot be submitted.`, reason);
function findings(head, all, advice) {
  const ofWarnings = all.some(({ rule }) => rule === "maintainers") ? "`/submit` sends nothing while I cannot read the maintainers' file." : "Warnings do not block `/submit`.";
  const meaning = all.some(isError) ? "Errors block `/submit`." : ofWarnings;
  return paragraphs(
    `I checked the commits up to ${shortId(head)} and found ${summarizeCounts(all)}. ${meaning}`,
    describeFindings(all),
    advice
  );
}
var statusOf = (all) => all.length ? `Found ${summarizeCounts(all)}` : "Found nothing to fix in the commits";
var statusCannotSubmit = "This pull request cannot be submitted as it is";
var notServed = (url, repositories) => `The input \`pr-url\` is "${url}", which is not a pull request of ${repositories.join(" or ")}. Copy the address from the pull request's page. For one on the upstream repository, also set \`upstream-token\`.`;

// src/push/retarget.ts
async function retarget(context, pull) {
  const { mirror, comments, report } = context;
  const branches = await findWorkflowsBranch(context, pull);
  if (branches?.workflows !== pull.base.branch) return pull;
  const { workflows: from, main: to } = branches;
  const [before, after] = await Promise.all([
    resolveCommitRange(mirror, from, pull.head.commit),
    resolveCommitRange(mirror, to, pull.head.commit)
  ]);
  if (!after) {
    report.warn(
      `${formatPullRef(pull)} stays on ${from}: ${to} is missing, or has another history.`
    );
    return pull;
  }
  const startsFromWorkflows = before !== void 0 && before.count < after.count;
  const { author } = pull;
  if (startsFromWorkflows && author && (author.isBot || await isMaintainer(context, pull, author.login))) {
    report.info(
      `${formatPullRef(pull)} is a change to the workflows on ${from}, and is left alone.`
    );
    return void 0;
  }
  const rebase = startsFromWorkflows ? rebaseOnto(mirror.webUrl, to, before.base) : void 0;
  if (!pull.locked) await comments.post(pull, "retarget", retargeted(from, to, rebase));
  await editPull(pull, `choose ${to} as the base of`, { base: to });
  return { ...pull, base: { branch: to, label: `${mirror.owner}:${to}` }, mergeable: void 0 };
}

// src/push/last-check.ts
var RETRY_TIME = 3 * HOUR;
function prerequisiteOf(pull) {
  const number = /^#(\d{1,9})$/.exec(basedOnOf(pull) ?? "")?.[1];
  return number ? Number(number) : void 0;
}
function checkFingerprint(lint, pull, prerequisite, holdLimits = []) {
  const unlessWarn = (rule) => lint[rule] === "warn" ? { [rule]: void 0 } : {};
  const facts = [
    pull.head.commit,
    pull.base.branch,
    pull.locked,
    hasLabel(pull, lint["large-series-label"]),
    basedOnOf(pull),
    prerequisite?.open ? prerequisite.head.commit : void 0,
    // The defaults of these rules are left out, so that the checks that older releases stored stay valid.
    { ...lint, ...unlessWarn("submitter-sign-off"), ...unlessWarn("review-fixup") },
    ...basedOnFooters(pull).basedOnMails ?? [],
    // The description has the Cc list, and is part of the first mail.
    ...holdLimits.length ? [holdLimits, pull.body] : []
  ];
  return digest(facts);
}
var isDue = (lastCheck, basis, body = "") => lastCheck?.basis !== basis || lastCheck.retryUntil !== void 0 || !!lastCheck.description && lastCheck.description !== blobId(body);
function buildLastCheck(previous, basis, complete) {
  if (complete) return { basis };
  const earlier = previous?.basis === basis ? previous.retryUntil : void 0;
  const retryUntil = earlier ?? isoTime(Date.now() + RETRY_TIME);
  return retryUntil > isoTime() ? { basis, retryUntil } : { basis };
}

// src/push/send-findings.ts
function basedOnFindings(pull, series) {
  const namesMail = !!basedOnFooters(pull).basedOnMails?.length;
  if (!namesMail || series.leftOutCount || series.commits.length < 2) return [];
  return [{ rule: "description", level: "warn", text: basedOnMailNote(series), mechanical: false }];
}
async function maintainersFindings(context, pull, series) {
  if (!context.config.maintainers) return [];
  if (parseDescription(pull.body).skipMaintainers?.includes("all")) return [];
  try {
    await findPullMaintainers(context, pull, { series, patches: [] });
    return [];
  } catch (error) {
    if (error instanceof UserError) {
      return [{ rule: "maintainers", level: "warn", text: error.message, mechanical: false }];
    }
    if (!(error instanceof ExpectedError)) throw error;
    context.report.warn(notChecked(formatPullRef(pull), error.message));
    return [];
  }
}

// src/push/lint-result.ts
var KEY = "lint";
async function tryFetchSeries(context, pull) {
  try {
    const range = await resolvePullRange(context, pull, basedOnFooters(pull));
    checkCommitCount(context.config, pull, range);
    const series = await fetchSeries(context, pull, range);
    const limit = context.config.mail["max-bytes"];
    const file = await findFileTooLargeToMail(series.git, series.changes, limit);
    return file ? new UserError(fileTooLargeToMail(file, limit)) : series;
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}
async function computeLintResult(context, pull, series) {
  const { config } = context;
  if (series instanceof UserError) {
    const comment = cannotCheck(pull.head.commit, series.message);
    return { blocks: true, summary: statusCannotSubmit, comment, complete: true };
  }
  const conflicts = config.lint.conflict !== "off" && await hasConflict(pull, series);
  const submitter = await findSubmitterNames(config.lint, pull, series);
  const isSent = (await context.state.get(pullKey(pull.url)))?.headCommit === series.head;
  const findings2 = [
    ...isSent ? [] : await findVersionWarnings(context, pull, series),
    ...isSent ? [] : basedOnFindings(pull, series),
    ...await maintainersFindings(context, pull, series),
    ...conflicts ? conflictFindings(config, pull) : [],
    ...await lintSeries(series, { config, labels: pull.labels, submitter })
  ];
  if (holdLimitsOf(config).length) {
    const { holdFindings } = await import("./push-hold-findings.lazy.js");
    findings2.unshift(...await holdFindings(context, pull));
  }
  const advice = await offerFixes(context, pull, series, findings2);
  return {
    blocks: findings2.some(isError),
    summary: statusOf(findings2),
    comment: findings2.length ? findings(series.head, findings2, advice.text) : void 0,
    complete: !advice.pushFailed,
    isAboutDescription: findings2.some(
      ({ rule }) => rule === "description" || rule === "maintainers"
    )
  };
}
async function publish({ comments, report }, pull, result) {
  const { commit } = pull.head;
  const shouldComment = !pull.locked && (result.comment ?? await comments.find(pull, KEY));
  const publishStatus = (url) => setStatus(pull.repo, commit, {
    name: KEY,
    state: result.blocks ? "failure" : "success",
    description: result.summary,
    url
  });
  const comment = shouldComment ? await comments.upsert(pull, KEY, result.comment ?? allIsWell(commit)).catch(async (error) => {
    if (hasStatus(error, 403, 422)) await publishStatus();
    throw error;
  }) : void 0;
  await publishStatus(result.comment && comment?.url);
  report.info(`${formatPullRef(pull)}: ${result.summary}.`);
  report.count("checked");
  if (result.blocks) report.count("blocked");
}
async function explainRoute({ config, comments }, pull, series) {
  const destination = destinationOf(config, pull.base.branch, pathsOf(series));
  const text = severalLists(destination);
  if (text && !pull.locked) await comments.post(pull, `route:${destination.list.address}`, text);
}
async function lintPull(context, pull) {
  const series = await tryFetchSeries(context, pull);
  const now = await getPull(pull);
  if (!now?.open || now.head.commit !== pull.head.commit) return void 0;
  const mergeable = now.base.branch === pull.base.branch ? now.mergeable : void 0;
  const result = await computeLintResult(context, { ...pull, mergeable }, series);
  await publish(context, pull, result);
  if (!(series instanceof UserError)) await explainRoute(context, pull, series);
  return result;
}

// src/push/records.ts
import * as z from "../vendor/zod.js";
var lastCheckSchema = z.object({
  /** The `checkFingerprint`: a hash of the head commit and all else that lint depends on. */
  basis: z.string(),
  /** Set if the check was incomplete. Scheduled runs repeat it until this time. */
  retryUntil: z.string().optional(),
  /** A hash of the description, if a warning was about it. An edit then causes a new check. */
  description: z.string().optional(),
  /** Set if the conversation was locked, so the welcome may still have to be posted. */
  locked: z.boolean().optional(),
  /** Set on a new check, as long as the record may also hold checks of an older release. */
  verified: z.boolean().optional()
});
var lastCheckKey = defineRecord(
  "gitgitgadget:push",
  z.object({
    seen: z.record(z.string(), lastCheckSchema).optional(),
    /** Set if `seen` has no result left that `expireOldChecks` must look at. */
    verified: z.boolean().optional()
  })
);
var welcomeSchema = z.object({ pullRequestURL: z.string() });
var welcomeKey = (account) => defineRecord(`gitgitgadget:welcome:${account}`, welcomeSchema);

// src/push/welcome.ts
var NEW_USER = "new user";
async function wasAllowedBefore({ comments }, allowList, pull, author) {
  if (!isAllowed(allowList, author)) return false;
  const since = Date.parse(findEntry(allowList, author)?.vouchedBy?.at ?? "") || 0;
  const opened = Date.parse(pull.createdAt);
  if (since !== opened) return since < opened;
  return !(await comments.all(pull)).some(({ body }) => /^\s*\/allow/i.test(body));
}
async function hasLabelElsewhere({ repositories }, { login }) {
  const params = { creator: login, labels: NEW_USER, state: "all", per_page: 1 };
  for (const repo of repositories) {
    if ((await repo.get("GET /repos/{owner}/{repo}/issues", params)).length) return true;
  }
  return false;
}
function claimWelcome({ state }, pull, author) {
  const key = welcomeKey(author.id);
  return state.update(
    `choose ${formatPullRef(pull)} for welcoming ${author.login}`,
    async (transaction) => {
      const chosen = await transaction.get(key) ?? { pullRequestURL: pull.url };
      transaction.set(key, chosen);
      return chosen.pullRequestURL === pull.url;
    }
  );
}
async function listOf(context, pull) {
  const { config } = context;
  const dependsOnPaths = config.routes.some(({ paths: paths2, list }) => paths2 && list);
  const series = dependsOnPaths ? await tryFetchSeries(context, pull) : void 0;
  const paths = series && !(series instanceof UserError) ? pathsOf(series) : [];
  return destinationOf(config, pull.base.branch, paths).list;
}
async function welcome2(context, pull) {
  const { state, comments, config, report } = context;
  const { author } = pull;
  if (!author || author.isBot || hasLabel(pull, NEW_USER)) return;
  const { login } = author;
  const [allowList, chosen] = await Promise.all([
    readAllowList(state),
    state.get(welcomeKey(author.id))
  ]);
  const isKnownUser = !chosen && (await wasAllowedBefore(context, allowList, pull, author) || await isMaintainer(context, pull, login) || await hasLabelElsewhere(context, author));
  if (isKnownUser || !await claimWelcome(context, pull, author)) return;
  const identity = await identityOf(pull, login);
  const list = await listOf(context, pull);
  const hasSource = await hasMailSource(context, list.address);
  const newcomer = { login, identity, hasSource, permitted: isAllowed(allowList, author) };
  await comments.post(pull, "welcome", welcome(newcomer, list, config.welcome));
  await setLabels(pull, [NEW_USER]);
  report.count("welcomed");
}

// src/push/check.ts
async function compareWithSent({ state, comments }, pull) {
  const record2 = await state.get(pullKey(pull.url));
  await setVersionLabels(pull, record2);
  const sent = lastSent(record2);
  if (!sent || sent.head === pull.head.commit || pull.locked) return;
  if (sent.descriptionHash !== descriptionHash(pull.body)) return;
  await comments.post(
    pull,
    `describe-changes:v${sent.version}`,
    describeChanges(sent.version)
  );
}
async function fetchFingerprint({ config }, pull) {
  const number = prerequisiteOf(pull);
  return checkFingerprint(
    config.lint,
    pull,
    number ? await getPull({ ...pull, number }) : void 0,
    holdLimitsOf(config)
  );
}
async function checkPull(context, original, previous) {
  const pull = await retarget(context, original);
  const basis = await fetchFingerprint(context, pull ?? original);
  if (!pull) return { basis };
  try {
    if ((!previous || previous.locked) && !pull.locked) await welcome2(context, pull);
    await compareWithSent(context, pull);
  } catch (error) {
    if (hasStatus(error, 403, 422)) await lintPull(context, pull);
    throw error;
  }
  const result = await lintPull(context, pull);
  if (!result) return void 0;
  const description = result.isAboutDescription ? blobId(pull.body) : void 0;
  return {
    ...buildLastCheck(previous, basis, result.complete),
    description,
    locked: pull.locked || void 0
  };
}

// src/push/old-checks.ts
var FEW_PULLS = 3;
async function isDoubtful(context, pull) {
  if ((await findWorkflowsBranch(context, pull))?.workflows === pull.base.branch) return true;
  const route = "GET /repos/{owner}/{repo}/commits/{ref}/status";
  const { statuses } = await pull.repo.get(route, { ref: pull.head.commit, per_page: 100 });
  return statuses.some(({ description }) => description === statusCannotSubmit);
}
async function expireOldChecks(context, pulls) {
  const { state } = context;
  const stored = await state.get(lastCheckKey);
  if (!stored?.seen || stored.verified) return;
  const { seen: checks } = stored;
  const old = pulls.filter(({ url }) => checks[url] && !checks[url].verified);
  const doubtful = /* @__PURE__ */ new Set();
  for (const pull of old) if (await isDoubtful(context, pull)) doubtful.add(pull.url);
  if (!doubtful.size && old.length <= FEW_PULLS) return;
  await state.update(
    "verify the checks of an older release",
    (transaction) => transaction.change(lastCheckKey, (current) => {
      const seen = Object.entries(current?.seen ?? {}).map(
        ([url, check]) => [url, doubtful.has(url) ? { ...check, basis: "" } : check]
      );
      return { seen: Object.fromEntries(seen), verified: true };
    })
  );
}

// src/push/job.ts
var PUSH_ACTIONS = ["opened", "reopened", "synchronize"];
var payloadOf = ({ event, payload }) => event.startsWith("pull_request") ? payload : {};
async function storeChecks({ state }, checked, isGone = () => false) {
  if (!checked.size) return;
  await state.update(
    `note the check of ${plural(checked.size, "pull request")}`,
    (transaction) => transaction.change(lastCheckKey, (stored) => {
      const kept = Object.entries(stored?.seen ?? {}).filter(([url]) => !isGone(url));
      const verified = stored ? stored.verified : true;
      const added = [...checked].map(
        ([url, check]) => [url, verified ? check : { ...check, verified: true }]
      );
      return { seen: Object.fromEntries([...kept, ...added]), verified };
    })
  );
}
async function handlePull(context, ref, force) {
  const { state, report } = context;
  const pull = await getPull(ref);
  if (!pull) throw new OperationalError(`${formatPullRef(ref)} does not exist. Check the number.`);
  if (!pull.open) {
    report.info(`${formatPullRef(pull)} is closed, so there is nothing to check.`);
    return;
  }
  await state.prefetch([
    lastCheckKey,
    dispatchesKey,
    rootKey,
    pullKey(pull.url),
    welcomeKey(pull.author?.id ?? 0)
  ]);
  const previous = (await state.get(lastCheckKey))?.seen?.[pull.url];
  if (!force && !isDue(previous, await fetchFingerprint(context, pull), pull.body)) {
    report.info(`${formatPullRef(pull)} has not changed since its last check.`);
    return;
  }
  const seen = await checkPull(context, pull, previous);
  if (seen) await storeChecks(context, /* @__PURE__ */ new Map([[pull.url, seen]]));
}
async function catchUp(context) {
  const { state, config, repositories } = context;
  const pulls = (await Promise.all(repositories.map(listOpenPulls))).flat();
  if (!pulls.length) return;
  await state.prefetch([lastCheckKey, rootKey, ...pulls.map(({ url }) => pullKey(url))]);
  await expireOldChecks(context, pulls);
  const seen = (await state.get(lastCheckKey))?.seen ?? {};
  const byName = new Map(pulls.map((pull) => [formatPullRef(pull), pull]));
  const needsCheck = (pull) => {
    const prerequisite = byName.get(formatPullRef({ ...pull, number: prerequisiteOf(pull) ?? 0 }));
    return isDue(
      seen[pull.url],
      checkFingerprint(config.lint, pull, prerequisite, holdLimitsOf(config)),
      pull.body
    );
  };
  const due = new Set(pulls.filter(needsCheck));
  await state.prefetch([...due].map(({ author }) => welcomeKey(author?.id ?? 0)));
  const checked = /* @__PURE__ */ new Map();
  const newestFirst = pulls.toSorted((a, b) => b.updatedAt.localeCompare(a.updatedAt));
  await processEach(context, newestFirst, formatPullRef, async (listed) => {
    if (!due.has(listed)) return setVersionLabels(listed, await state.get(pullKey(listed.url)));
    const pull = await getPull(listed);
    const result = pull?.open && await checkPull(context, pull, seen[pull.url]);
    if (result) checked.set(listed.url, result);
  });
  const open = new Set(pulls.map(({ url }) => url));
  const isClosed = (url) => url in seen && !open.has(url) && !!locatePull(context, url);
  await storeChecks(context, checked, isClosed);
}
var job = {
  name: "handle-push",
  outputs: { checked: 0, blocked: 0, welcomed: 0 },
  priority: (trigger) => trigger.url ?? payloadOf(trigger).pull_request ? "command" : "background",
  ignores: (trigger) => payloadOf(trigger).action === "closed" ? "The pull request is closed." : void 0,
  async run(context, trigger) {
    const { mirror, repositories } = context;
    const { action = "", pull_request: event, sender } = payloadOf(trigger);
    if (trigger.url) {
      const pull = locatePull(context, trigger.url);
      const names = repositories.map(({ name }) => name);
      if (!pull) throw new OperationalError(notServed(trigger.url, names));
      await handlePull(context, pull, true);
    } else if (event) {
      const isPush = PUSH_ACTIONS.includes(action);
      await handlePull(context, { repo: mirror, number: event.number }, isPush);
      if (isPush && sender?.type !== "Bot") await startOverdueWorkflows(context);
    } else await catchUp(context);
  }
};

export {
  job
};
