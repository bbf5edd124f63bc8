import {
  PatchworkClient,
  PatchworkError
} from "./patchwork-client.js";
import {
  CHECK_RESULTS,
  PROBLEMS,
  hasProblem,
  patchworkKey,
  problemsOf,
  summarize
} from "./track-patchwork-records.js";
import {
  digest
} from "./state-digest.js";
import {
  statusComment
} from "./track-messages.js";
import {
  trackingKey
} from "./track-records.js";
import {
  withoutPrefix
} from "./series-subject.js";
import {
  setLabels
} from "./github-labels.js";
import {
  reconstructLegacyVersion
} from "./legacy-versions.js";
import "./description.js";
import "./series-range.js";
import "./git-commits.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  timeIn
} from "./series-message-id.js";
import "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import {
  processEach
} from "./run-job.js";
import "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  formatPullRef,
  lastSent
} from "./run-context.js";
import {
  canonicalJson,
  clip,
  code,
  escape,
  link,
  paragraphs,
  table
} from "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import {
  formatShortList,
  truncate
} from "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/track/patchwork/messages.ts
var MAX_LENGTH = 3e4;
var MAX_NAMED_CHECKS = 5;
var RESULT_NAMES = {
  fail: "**failed**",
  warning: "warning",
  pending: "pending",
  success: "passed"
};
var linkIfAny = (label, url) => url ? link(label, url) : label;
var patchName = ({ subject, found }, index) => linkIfAny(`${index + 1}. ${escape(truncate(subject, 100))}`, found?.url);
function describeChecks({ check, checks }) {
  const results = /* @__PURE__ */ new Set([...CHECK_RESULTS, ...checks.map(({ state }) => state)]);
  const groups = [...results].flatMap((result) => {
    const names = checks.filter(({ state }) => state === result).map(({ name, url }) => linkIfAny(code(name), result === "success" ? void 0 : url));
    const heading = CHECK_RESULTS.includes(result) ? RESULT_NAMES[result] : escape(result);
    return names.length ? `${heading ?? ""}: ${formatShortList(MAX_NAMED_CHECKS, names)}` : [];
  });
  return groups.join("; ") || (check === "unknown" ? "not read yet" : "none");
}
function section(record) {
  const summary = summarize(record);
  if (!summary) return `**v${record.version} is not in Patchwork yet.**`;
  const rows = record.patches.map((patch, index) => {
    const { found } = patch;
    if (!found) return [patchName(patch, index), "not found", "", ""];
    const state = `${escape(found.state)}${found.archived ? " (archived)" : ""}`;
    return [
      patchName(patch, index),
      state,
      escape(found.delegate ?? "none"),
      describeChecks(found)
    ];
  });
  const text = paragraphs(
    `**v${record.version} in ${linkIfAny("Patchwork", summary.url)}**`,
    summary.state === "accepted" && "This pull request is closed only when the patches are in the project's repository.",
    table(["Patch", "State", "Delegate", "Checks"], rows)
  );
  return clip(text, MAX_LENGTH);
}
var failedChecks = (found) => (found?.checks ?? []).filter(({ state }) => state === "fail").slice(0, MAX_NAMED_CHECKS).map(({ name, url, description }) => {
  const details = description ? `: ${escape(description)}` : "";
  return `  - ${linkIfAny(code(name), url)}${details}`;
});
var NOTICES = {
  rejected: {
    heading: "Patchwork shows these patches of {version} as **rejected**:",
    advice: "The replies on the list should say why. This pull request stays open. You can close it, answer with `/reply`, or send a new version with `/submit`."
  },
  "changes-requested": {
    heading: "Patchwork shows **changes requested** for these patches of {version}:",
    advice: "Please read the replies, update your commits, and send a new version with `/submit`."
  },
  fail: {
    heading: "In Patchwork, a **check failed** for these patches of {version}:",
    advice: "If your patch is the cause, please fix it and send a new version with `/submit`. Otherwise you can say so on the list with `/reply`."
  }
};
function notice(record, problems) {
  const parts = problems.map((problem) => {
    const items = record.patches.flatMap((patch, index) => {
      if (!hasProblem(patch.found, problem)) return [];
      const name = linkIfAny(escape(truncate(patch.subject, 100)), patch.found?.url);
      const checks = problem === "fail" ? failedChecks(patch.found) : [];
      return [`- Patch ${index + 1}, ${name}`, ...checks];
    });
    const { heading, advice } = NOTICES[problem];
    const list = clip(items.join("\n"), MAX_LENGTH / problems.length);
    return paragraphs(heading.replace("{version}", `v${record.version}`), list, advice);
  });
  return paragraphs(...parts);
}
var keptUpToDate = "This comment is kept up to date.";
var unreadable = (reason) => `${reason} Pull requests keep what they show from Patchwork, and the next run tries again. If this continues, check the \`patchwork\` setting with \`gitgitgadget doctor\`.`;

// src/track/patchwork/refresh.ts
import { randomInt } from "node:crypto";
var ROUTINE_CHECK_READS = 3;
var MAX_REPEATED_MISSES = 2;
var MAX_ERRORS = 3;
function rotate(items) {
  const start = randomInt(items.length || 1);
  return [...items.slice(start), ...items.slice(0, start)];
}
var foundIn = (all) => all.flatMap(({ record }) => record.patches.flatMap(({ found }) => found ?? []));
var PatchworkRefresher = class {
  constructor(client) {
    this.client = client;
  }
  client;
  /** The requests that failed. Whatever they were to read is left as it was. */
  errors = [];
  /** The patches that this run has read, by Message-ID. */
  #patches = /* @__PURE__ */ new Map();
  #listedSeries = /* @__PURE__ */ new Set();
  /** The IDs of the patches whose checks are read even if their worst result is the same. */
  #checksDue = /* @__PURE__ */ new Set();
  #repeatedMisses = 0;
  /** Returns the new record of each series that could be read. `all` has the newest series first. */
  async refresh(all) {
    const records = /* @__PURE__ */ new Map();
    const known = foundIn(all);
    await this.#attempt(() => this.#list(known.flatMap(({ series }) => series?.id ?? [])));
    if (this.errors.length) return records;
    await this.#chooseChecks(known);
    const isComplete = ({ record }) => record.patches.every(({ found }) => found);
    const [newest, ...older] = all.filter((series) => !series.isNew && !isComplete(series));
    const fresh = all.filter(({ isNew }) => isNew);
    const ordered = [...all.filter(isComplete), ...newest ? [newest] : [], ...rotate(older)];
    for (const series of /* @__PURE__ */ new Set([...ordered, ...fresh])) {
      await this.#attempt(async () => {
        records.set(series, await this.#refreshSeries(series));
      });
    }
    return records;
  }
  /** Does the work unless Patchwork is down, and notes its error if Patchwork fails. */
  async #attempt(work) {
    const isDown = this.errors.some(({ status }) => status === void 0 || status === 429);
    if (isDown || this.errors.length >= MAX_ERRORS) return;
    try {
      await work();
    } catch (error) {
      if (!(error instanceof PatchworkError)) throw error;
      this.errors.push(error);
    }
  }
  async #list(seriesIds) {
    const ids = [...new Set(seriesIds)].filter((id) => !this.#listedSeries.has(id));
    for (const patch of await this.client.patchesOf(ids)) {
      this.#patches.set(patch.messageId, patch);
      if (patch.series) this.#listedSeries.add(patch.series.id);
    }
  }
  /** Chooses the patches whose checks may have changed although their worst result has not. */
  async #chooseChecks(known) {
    for (const { id } of rotate(known).slice(0, ROUTINE_CHECK_READS)) this.#checksDue.add(id);
    if (known.length <= ROUTINE_CHECK_READS) return;
    const recent = await this.client.recentChecks().catch((error) => {
      if (error instanceof PatchworkError) return [];
      throw error;
    });
    const checksById = new Map(known.map(({ id, checks }) => [id, checks]));
    for (const { patchId, checkId } of recent) {
      if (checksById.get(patchId)?.every(({ id }) => id < checkId)) this.#checksDue.add(patchId);
    }
  }
  async #refreshSeries({ record, isNew }) {
    const isUnread = ({ messageId }) => !this.#patches.has(messageId);
    await this.#list(
      record.patches.filter(isUnread).flatMap(({ found }) => found?.series?.id ?? [])
    );
    for (const patch of record.patches) {
      if (isUnread(patch) && (isNew || patch.found)) await this.#search(patch, record);
    }
    for (const patch of isNew ? [] : rotate(record.patches.filter(({ found }) => !found))) {
      if (this.#repeatedMisses >= MAX_REPEATED_MISSES) break;
      if (!isUnread(patch) || await this.#search(patch, record)) continue;
      this.#repeatedMisses++;
      break;
    }
    const patches = [];
    for (const patch of record.patches) patches.push({ ...patch, found: await this.#read(patch) });
    return { ...record, patches };
  }
  /** Searches for a patch by Message-ID. If it is there, also reads the rest of its series. */
  async #search({ messageId }, { patches }) {
    const patch = await this.client.findPatch(messageId);
    if (!patch) return false;
    this.#patches.set(messageId, patch);
    if (patch.series && patches.length > 1) await this.#list([patch.series.id]);
    return true;
  }
  /** Returns what to store about a patch. Reads its checks only if they may have changed. */
  async #read({ messageId, found: before }) {
    const patch = this.#patches.get(messageId);
    if (!patch) return void 0;
    const { id, url, state, archived, delegate, check, series } = patch;
    const known = before?.id === id ? before : void 0;
    let results = { check: known?.check ?? "unknown", checks: known?.checks ?? [] };
    if (known?.check !== check || known.state !== state || this.#checksDue.has(id)) {
      await this.#attempt(async () => {
        results = { check, checks: await this.client.checksOf(id) };
      });
    }
    return { id, url, state, archived, delegate, series, ...results };
  }
};

// src/track/patchwork/show.ts
var LABEL_PREFIX = "patchwork: ";
var COMBINATIONS = PROBLEMS.reduce(
  (sets, problem) => [...sets, [problem], ...sets.map((set) => [...set, problem])],
  []
);
async function tellAuthor({ comments }, pull, record) {
  const told = new Set(record.told);
  const untold = () => problemsOf(record).filter((problem) => !told.has(problem));
  if (!untold().length) return record.told;
  const keyOf = (problems2) => `patchwork:v${record.version}:${problems2.join(":")}`;
  for (const problems2 of COMBINATIONS) {
    if (await comments.find(pull, keyOf(problems2))) for (const one of problems2) told.add(one);
  }
  const problems = untold();
  if (problems.length)
    await comments.post(pull, keyOf(problems), notice(record, problems));
  return [...told, ...problems];
}
async function showRecord(context, pull, record) {
  const { comments, settings, state } = context;
  const tracking = await state.get(trackingKey(pull.url));
  const summary = summarize(record);
  const hasLabel = summary && (!tracking?.accepted || summary.state === "accepted");
  const labels = hasLabel ? [LABEL_PREFIX + summary.state] : [];
  await setLabels(pull, labels, (label) => label.toLowerCase().startsWith(LABEL_PREFIX));
  if (!summary && !record.shown) return record;
  const section2 = section(record);
  const shown = digest(section2);
  if (shown !== record.shown) {
    const upstream = tracking?.standing && statusComment(settings.serverUrl, tracking);
    await comments.upsert(pull, "upstream", paragraphs(section2, upstream ?? keptUpToDate));
  }
  const told = tracking?.accepted ? record.told : await tellAuthor(context, pull, record);
  return { ...record, shown, told };
}

// src/track/patchwork/step.ts
async function taskOf(context, { site, project }, { pull, record: pullRecord }) {
  const stored = await context.state.get(patchworkKey(pull.url));
  const { coverLetterMessageId: firstMessageId = "" } = pullRecord;
  const isSameVersion = stored?.firstMessageId === firstMessageId;
  let sent = lastSent(pullRecord);
  if (isSameVersion && stored.site === site && stored.project === project) {
    const ids = new Set(stored.patches.map(({ messageId }) => messageId));
    const hasNewMails = sent?.mails.some(({ commit, messageId }) => commit && !ids.has(messageId));
    if (!hasNewMails) return { pull, stored, record: stored, isNew: false };
  }
  sent ??= await reconstructLegacyVersion(context, pull, pullRecord);
  if (!sent) return void 0;
  const patches = sent.mails.filter(({ commit }) => commit).map(({ messageId, subject }) => ({ messageId, subject: withoutPrefix(subject) }));
  const record = {
    ...{ site, project, version: sent.version, firstMessageId, patches },
    told: isSameVersion ? stored.told : void 0,
    shown: stored?.shown
  };
  return { pull, stored, record, isNew: true };
}
function sentTime({ record }) {
  const sent = lastSent(record);
  return sent ? Date.parse(sent.sentAt) : timeIn(record.coverLetterMessageId ?? "") ?? 0;
}
async function updateFromPatchwork(context, open) {
  const { config, state, report } = context;
  const pulls = open.filter(({ pull }) => !pull.locked).sort((a, b) => sentTime(b) - sentTime(a));
  if (!config.patchwork || !pulls.length) return;
  const client = new PatchworkClient(config.patchwork);
  const name = ({ pull }) => formatPullRef(pull);
  await state.prefetch(pulls.map(({ pull }) => patchworkKey(pull.url)));
  const tasks = [];
  await processEach(context, pulls, name, async (submitted) => {
    const task = await taskOf(context, client, submitted);
    if (task) tasks.push(task);
  });
  const refresher = new PatchworkRefresher(client);
  const records = await refresher.refresh(tasks);
  const [error] = refresher.errors;
  if (error) report.warn(unreadable(error.message));
  const changed = /* @__PURE__ */ new Map();
  const refreshed = [...records].map(([task, record]) => ({ ...task, record }));
  await processEach(context, refreshed, name, async ({ pull, stored, record }) => {
    const next = await showRecord(context, pull, record);
    if (canonicalJson([next]) !== canonicalJson([stored])) changed.set(pull.url, next);
  });
  if (!changed.size) return;
  await state.update("note what Patchwork shows", async (transaction) => {
    await transaction.prefetch([...changed.keys()].map(patchworkKey));
    for (const [url, record] of changed) transaction.set(patchworkKey(url), record);
  });
}
async function storedSection(context, url) {
  const record = await readOrSkip(context, patchworkKey(url));
  return record?.shown && section(record);
}
export {
  storedSection,
  updateFromPatchwork
};
