import {
  basedOnOf
} from "./part-JVLDLRW6.js";
import {
  trackedBranches
} from "./part-JYBQOBGR.js";
import {
  hasConflict,
  identityOf,
  isAllowed,
  isMaintainer,
  normalLogin,
  setVersionLabels
} from "./part-WVD7KJCI.js";
import {
  advise,
  checkCount,
  conflictFindings,
  describeFindings,
  fetchSeries,
  isError,
  lintSeries,
  tally
} from "./part-J2MGGMXC.js";
import {
  descriptionHash
} from "./part-GB3H6EOK.js";
import {
  setStatus
} from "./part-DSTUVACT.js";
import {
  hasLabel,
  setLabels
} from "./part-BPSO3ICB.js";
import {
  measureSeries,
  measureSpan
} from "./part-IHUJO64N.js";
import {
  destinationOf,
  listName,
  mainBranchOf,
  matchesName
} from "./part-ITH5LZLN.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  canonicalJson,
  defaultBranchOf,
  lastSent,
  locatePull,
  pullSlot,
  record,
  rootSlot
} from "./part-ES2IVJSS.js";
import {
  code,
  editPull,
  escape,
  fence,
  getPull,
  link,
  listOpenPulls,
  nameOf,
  paragraphs
} from "./part-FKBFPS4A.js";
import {
  HOUR,
  isoTime,
  plural,
  shortId
} from "./part-PMHVKY62.js";
import {
  Fault,
  Refusal
} from "./part-RF7WSTNF.js";

// src/push/messages.ts
function usualWelcome({ login, permitted }, list) {
  const name = escape(listName(list));
  const steps = [
    "Get the commits ready. I check them at each push, and say so here if something needs a change.",
    "Write the title and description for reviewers: they go out with the patches. A line `Cc: Name <address>` adds a recipient.",
    ...permitted ? [] : ["Ask a maintainer, or anyone who has been allowed, to comment `/allow`."],
    "Comment `/preview` to get the mails yourself, and `/submit` to send them.",
    "For a new version, amend your commits, force-push, say in the description what changed, and `/submit` again."
  ];
  return paragraphs(
    `Welcome, @${login}! This project reviews patches by mail, on ${list.archive ? link(name, list.archive) : name}. I send your pull request there when you say so${list.archive ? ", and bring the replies back here" : ""}.`,
    steps.map((step, index) => `${index + 1}. ${step}`).join("\n"),
    "`/help` lists all commands."
  );
}
function ownWelcome({ login }, template) {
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
  template ? ownWelcome(newcomer, template) : usualWelcome(newcomer, list),
  howYouAppear(newcomer.identity)
);
function retargeted(from, to, rebase) {
  const moved = `${code(from)} only holds this repository's workflows, so I am moving this pull request to ${code(to)}.`;
  if (!rebase) return `${moved} There is nothing that you need to do.`;
  return paragraphs(
    `${moved} Your branch starts from ${code(from)}, so it has commits that are not yours. To leave them out, run this on your branch:`,
    rebase
  );
}
var rebaseOnto = (url, branch, oldBase) => fence(
  `git fetch ${url} ${branch}
git rebase --onto FETCH_HEAD ${shortId(oldBase)}
git push --force-with-lease`,
  "sh"
);
var describeChanges = (version) => `The branch has changed since v${version}, and the description has not. Before the next \`/submit\`, please add a few lines to it under "Changes since v${version}", so that reviewers know what to look at. This is only a reminder.`;
var allIsWell = (head) => `All is well now: I find nothing more to mend in the commits up to ${shortId(head)}.`;
var cannotCheck = (head, reason) => paragraphs(`As of ${shortId(head)}, this pull request cannot be submitted.`, reason);
function findings(head, all, advice) {
  const meaning = all.some(isError) ? "Errors block `/submit`." : "Warnings do not block `/submit`.";
  return paragraphs(
    `I checked the commits up to ${shortId(head)} and found ${tally(all)}. ${meaning}`,
    describeFindings(all),
    advice
  );
}
var statusOf = (all) => all.length ? `Found ${tally(all)}` : "Found nothing to mend in the commits";
var statusOfRefusal = "This pull request cannot be submitted as it is";
var notServed = (url, repositories) => `The input \`pr-url\` is "${url}", which is not a pull request of ${repositories.join(" or ")}. Copy the address from the pull request's page. For one on the upstream repository, also set \`upstream-token\`.`;

// src/push/retarget.ts
var isProjectBranch = (config, branch) => trackedBranches(config).has(branch) || config.routes.some(({ base }) => base && matchesName(base, branch));
async function retarget(context, pull) {
  const { config, mirror, comments, report } = context;
  const [from, to] = [pull.base.branch, mainBranchOf(config)];
  if (pull.repo.name !== mirror.name || !to || from === to) return pull;
  if (isProjectBranch(config, from) || from !== await defaultBranchOf(context)) return pull;
  const [before, after] = await Promise.all([
    measureSpan(mirror, from, pull.head.commit),
    measureSpan(mirror, to, pull.head.commit)
  ]);
  if (!after) {
    report.warn(`${nameOf(pull)} stays on ${from}: ${to} is missing, or has another history.`);
    return pull;
  }
  const onWorkflows = before !== void 0 && before.count < after.count;
  const { author } = pull;
  if (onWorkflows && author && (author.isBot || await isMaintainer(context, pull, author.login))) {
    report.info(`${nameOf(pull)} is a change to the workflows on ${from}, and is left alone.`);
    return void 0;
  }
  const rebase = onWorkflows ? rebaseOnto(mirror.webUrl, to, before.base) : void 0;
  if (!pull.locked) await comments.post(pull, "retarget", retargeted(from, to, rebase));
  await editPull(pull, `choose ${to} as the base of`, { base: to });
  return { ...pull, base: { branch: to, label: `${mirror.owner}:${to}` }, mergeable: void 0 };
}

// src/push/seen.ts
import { createHash } from "node:crypto";
var RETRY_TIME = 3 * HOUR;
function prerequisiteOf(pull) {
  const number = /^#(\d{1,9})$/.exec(basedOnOf(pull) ?? "")?.[1];
  return number ? Number(number) : void 0;
}
function basisOf(lint, pull, prerequisite) {
  const facts = [
    pull.head.commit,
    pull.base.branch,
    pull.locked,
    hasLabel(pull, lint["large-series-label"]),
    basedOnOf(pull),
    prerequisite?.open ? prerequisite.head.commit : void 0,
    lint
  ];
  return createHash("sha256").update(canonicalJson(facts)).digest("hex").slice(0, 20);
}
var isDue = (seen, basis) => seen?.basis !== basis || seen.retryUntil !== void 0;
function afterCheck(before, basis, settled) {
  if (settled) return { basis };
  const earlier = before?.basis === basis ? before.retryUntil : void 0;
  const retryUntil = earlier ?? isoTime(Date.now() + RETRY_TIME);
  return retryUntil > isoTime() ? { basis, retryUntil } : { basis };
}

// src/push/verdict.ts
var KEY = "lint";
async function obtainSeries(context, pull) {
  try {
    const extent = await measureSeries(context.mirror, pull, basedOnOf(pull));
    checkCount(context.config, pull, extent);
    return await fetchSeries(context, pull, extent);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
async function judge(context, pull, series) {
  const { config } = context;
  if (series instanceof Refusal) {
    const comment = cannotCheck(pull.head.commit, series.message);
    return { blocks: true, summary: statusOfRefusal, comment, settled: true };
  }
  const conflicts = config.lint.conflict !== "off" && await hasConflict(pull, series);
  const findings2 = [
    ...conflicts ? conflictFindings(config, pull) : [],
    ...await lintSeries(series, { config, labels: pull.labels })
  ];
  const advice = await advise(context, pull, series, findings2);
  return {
    blocks: findings2.some(isError),
    summary: statusOf(findings2),
    comment: findings2.length ? findings(series.head, findings2, advice.text) : void 0,
    settled: !advice.pushFailed
  };
}
async function publish({ comments, report }, pull, verdict) {
  const { commit } = pull.head;
  const speaks = !pull.locked && (verdict.comment ?? await comments.find(pull, KEY));
  const comment = speaks ? await comments.upsert(pull, KEY, verdict.comment ?? allIsWell(commit)) : void 0;
  await setStatus(pull.repo, commit, {
    name: KEY,
    state: verdict.blocks ? "failure" : "success",
    description: verdict.summary,
    url: verdict.comment && comment?.url
  });
  report.info(`${nameOf(pull)}: ${verdict.summary}.`);
  report.count("checked");
  if (verdict.blocks) report.count("blocked");
}
async function lintPull(context, pull) {
  const series = await obtainSeries(context, pull);
  const now = await getPull(pull);
  if (!now?.open || now.head.commit !== pull.head.commit) return void 0;
  const mergeable = now.base.branch === pull.base.branch ? now.mergeable : void 0;
  const verdict = await judge(context, { ...pull, mergeable }, series);
  await publish(context, pull, verdict);
  return verdict.settled;
}

// src/push/records.ts
import * as z from "./vendor/zod.js";
var seenSchema = z.object({
  /** A digest of the head and of all else that the verdict rests on. */
  basis: z.string(),
  /** Set while something could not be found out or done: until when it is tried again. */
  retryUntil: z.string().optional(),
  /** Set if the conversation was locked, so that a welcome may still be owed. */
  locked: z.boolean().optional()
});
var seenSlot = record(
  "gitgitgadget:push",
  z.object({ seen: z.record(z.string(), seenSchema).optional() })
);
var welcomeSchema = z.object({ pullRequestURL: z.string() });
var welcomeSlot = (account) => record(`gitgitgadget:welcome:${account}`, welcomeSchema);

// src/push/welcome.ts
var NEW_USER = "new user";
async function wasAllowedBefore({ comments }, root, pull, login) {
  if (!isAllowed(root, login)) return false;
  const since = Date.parse(root?.vouchedBy?.[normalLogin(login)]?.at ?? "") || 0;
  const opened = Date.parse(pull.createdAt);
  if (since !== opened) return since < opened;
  return !(await comments.all(pull)).some(({ body }) => /^\s*\/allow/i.test(body));
}
async function hasLabelElsewhere({ served }, { login }) {
  const params = { creator: login, labels: NEW_USER, state: "all", per_page: 1 };
  for (const repo of served) {
    if ((await repo.get("GET /repos/{owner}/{repo}/issues", params)).length) return true;
  }
  return false;
}
function claim({ state }, pull, author) {
  const slot = welcomeSlot(author.id);
  return state.update(`choose ${nameOf(pull)} for welcoming ${author.login}`, async (draft) => {
    const chosen = await draft.get(slot) ?? { pullRequestURL: pull.url };
    draft.set(slot, chosen);
    return chosen.pullRequestURL === pull.url;
  });
}
async function welcome2(context, pull) {
  const { state, comments, config, report } = context;
  const { author } = pull;
  if (!author || author.isBot || hasLabel(pull, NEW_USER)) return;
  const { login } = author;
  const [root, chosen] = await Promise.all([
    state.get(rootSlot),
    state.get(welcomeSlot(author.id))
  ]);
  const needless = !chosen && (await wasAllowedBefore(context, root, pull, login) || await isMaintainer(context, pull, login) || await hasLabelElsewhere(context, author));
  if (needless || !await claim(context, pull, author)) return;
  const identity = await identityOf(pull, login);
  const { list } = destinationOf(config, pull.base.branch, []);
  const newcomer = { login, identity, permitted: isAllowed(root, login) };
  await comments.post(pull, "welcome", welcome(newcomer, list, config.welcome));
  await setLabels(pull, [NEW_USER]);
  report.count("welcomed");
}

// src/push/check.ts
async function compareWithSent({ state, comments }, pull) {
  const record3 = await state.get(pullSlot(pull.url));
  await setVersionLabels(pull, record3);
  const sent = lastSent(record3);
  if (!sent || sent.head === pull.head.commit || pull.locked) return;
  if (sent.descriptionHash !== descriptionHash(pull.body)) return;
  await comments.post(pull, `describe-changes:v${sent.version}`, describeChanges(sent.version));
}
async function currentBasis({ config }, pull) {
  const number = prerequisiteOf(pull);
  return basisOf(config.lint, pull, number ? await getPull({ ...pull, number }) : void 0);
}
async function checkPull(context, asOpened, before) {
  const pull = await retarget(context, asOpened);
  const basis = await currentBasis(context, pull ?? asOpened);
  if (!pull) return { basis };
  if ((!before || before.locked) && !pull.locked) await welcome2(context, pull);
  await compareWithSent(context, pull);
  const settled = await lintPull(context, pull);
  if (settled === void 0) return void 0;
  return { ...afterCheck(before, basis, settled), locked: pull.locked || void 0 };
}

// src/push/job.ts
var PUSHES = ["opened", "reopened", "synchronize"];
var payloadOf = ({ event, payload }) => event.startsWith("pull_request") ? payload : {};
async function remember({ state }, checked, isGone = () => false) {
  if (!checked.size) return;
  await state.update(
    `note the check of ${plural(checked.size, "pull request")}`,
    (draft) => draft.change(seenSlot, (stored) => {
      const kept = Object.entries(stored?.seen ?? {}).filter(([url]) => !isGone(url));
      return { seen: Object.fromEntries([...kept, ...checked]) };
    })
  );
}
async function handleOne(context, ref, always) {
  const { state, report } = context;
  const pull = await getPull(ref);
  if (!pull) throw new Fault(`${nameOf(ref)} does not exist. Check the number.`);
  if (!pull.open) {
    report.info(`${nameOf(pull)} is closed, so there is nothing to check.`);
    return;
  }
  await state.prefetch([seenSlot, rootSlot, pullSlot(pull.url), welcomeSlot(pull.author?.id ?? 0)]);
  const before = (await state.get(seenSlot))?.seen?.[pull.url];
  if (!always && !isDue(before, await currentBasis(context, pull))) {
    report.info(`${nameOf(pull)} has been checked as it is.`);
    return;
  }
  const seen = await checkPull(context, pull, before);
  if (seen) await remember(context, /* @__PURE__ */ new Map([[pull.url, seen]]));
}
async function catchUp(context) {
  const { state, config, served } = context;
  const pulls = (await Promise.all(served.map(listOpenPulls))).flat();
  if (!pulls.length) return;
  await state.prefetch([seenSlot, rootSlot, ...pulls.map(({ url }) => pullSlot(url))]);
  const seen = (await state.get(seenSlot))?.seen ?? {};
  const byName = new Map(pulls.map((pull) => [nameOf(pull), pull]));
  const needsCheck = (pull) => {
    const prerequisite = byName.get(nameOf({ ...pull, number: prerequisiteOf(pull) ?? 0 }));
    return isDue(seen[pull.url], basisOf(config.lint, pull, prerequisite));
  };
  const due = new Set(pulls.filter(needsCheck));
  await state.prefetch([...due].map(({ author }) => welcomeSlot(author?.id ?? 0)));
  const checked = /* @__PURE__ */ new Map();
  const newestFirst = pulls.toSorted((a, b) => b.updatedAt.localeCompare(a.updatedAt));
  await forEach(context, newestFirst, nameOf, async (listed) => {
    if (!due.has(listed)) return setVersionLabels(listed, await state.get(pullSlot(listed.url)));
    const pull = await getPull(listed);
    const result = pull?.open && await checkPull(context, pull, seen[pull.url]);
    if (result) checked.set(listed.url, result);
  });
  const open = new Set(pulls.map(({ url }) => url));
  await remember(
    context,
    checked,
    (url) => url in seen && !open.has(url) && !!locatePull(context, url)
  );
}
var job = {
  name: "handle-push",
  outputs: { checked: 0, blocked: 0, welcomed: 0 },
  priority: (trigger) => trigger.url ?? payloadOf(trigger).pull_request ? "command" : "background",
  ignores: (trigger) => payloadOf(trigger).action === "closed" ? "The pull request is closed." : void 0,
  async run(context, trigger) {
    const { mirror, served } = context;
    const { action = "", pull_request: event } = payloadOf(trigger);
    if (trigger.url) {
      const pull = locatePull(context, trigger.url);
      const names = served.map(({ name }) => name);
      if (!pull) throw new Fault(notServed(trigger.url, names));
      await handleOne(context, pull, true);
    } else if (event) {
      await handleOne(context, { repo: mirror, number: event.number }, PUSHES.includes(action));
    } else await catchUp(context);
  }
};

export {
  job
};
