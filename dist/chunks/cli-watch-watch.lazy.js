import {
  JOBS
} from "./cli-run-run.js";
import {
  readNamedFile,
  settingsAsGiven
} from "./cli-connect.js";
import {
  listComments
} from "./commands-comments.js";
import {
  waitsKey
} from "./commands-records.js";
import "./series-allow-list.js";
import {
  closeMailSources,
  openMailSources
} from "./replies-inbound-sources.js";
import {
  withTimeLimit
} from "./util-time-limit.js";
import {
  sourcesOf
} from "./sync-sources.js";
import {
  collectGarbageEarly
} from "./util-heap.js";
import {
  SCHEDULED_WORKFLOWS
} from "./schedules-workflows.js";
import "./series-people.js";
import "./archive-public-inbox-stored.js";
import "./outbox-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
import "./config-tracked.js";
import {
  Report
} from "./util-report.js";
import {
  runJob
} from "./run-job.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  createContext,
  createServices,
  remoteFor
} from "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import {
  GitHubError,
  ignoreStatus
} from "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import {
  listRefs
} from "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import {
  note,
  noteEntry
} from "./cli-terminal.js";
import "./run-credentials.js";
import {
  equalsIgnoringCase,
  plural
} from "./util-text.js";
import {
  BudgetExceededError
} from "./util-errors.js";
import "./util-http.js";
import {
  HOUR,
  MINUTE,
  SECOND,
  isoTime,
  setTimeout
} from "./util-time.js";

// src/cli/watch/watch.ts
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";

// src/github/response-cache.ts
var CAPACITY = 16e6;
var PAGE_SIZE = 100;
function isFullLastPage({ data, headers }, params) {
  const isFull = params.per_page === PAGE_SIZE && Array.isArray(data) && data.length >= PAGE_SIZE;
  return isFull && !String(headers.link).includes('rel="next"');
}
var ResponseCache = class {
  constructor(capacity = CAPACITY) {
    this.capacity = capacity;
  }
  capacity;
  /** The entries, from the least to the most recently used. */
  #entries = /* @__PURE__ */ new Map();
  #size = 0;
  /** Calls `send` with the header for a conditional request, and fills in the body of a 304. */
  async request(route, params, send) {
    const key = JSON.stringify([route, params]);
    const cached = this.#entries.get(key);
    try {
      const response = await send(cached ? { "if-none-match": cached.etag } : {});
      const { etag, link } = response.headers;
      if (typeof etag !== "string" || isFullLastPage(response, params)) this.#remove(key);
      else this.#store(key, { etag, link, json: JSON.stringify(response.data ?? null) });
      return response;
    } catch (error) {
      const { status, response } = error;
      if (!cached || status !== 304) throw error;
      this.#store(key, cached);
      return {
        data: JSON.parse(cached.json),
        headers: { ...response?.headers, link: cached.link }
      };
    }
  }
  #store(key, entry) {
    this.#remove(key);
    this.#entries.set(key, entry);
    this.#size += key.length + entry.json.length;
    for (const oldest of this.#entries.keys()) {
      if (this.#size <= this.capacity) return;
      this.#remove(oldest);
    }
  }
  #remove(key) {
    const entry = this.#entries.get(key);
    if (entry) this.#size -= key.length + entry.json.length;
    this.#entries.delete(key);
  }
};

// src/cli/watch/jobs.ts
import { randomUUID } from "node:crypto";

// src/cli/watch/changes.ts
import { createHash } from "node:crypto";

// src/cli/watch/timing.ts
var ROUND = 30 * SECOND;
var LONGEST_DELAY = 10 * MINUTE;
var Backoff = class {
  #failures = 0;
  #retryAt = 0;
  get hasFailed() {
    return this.#failures > 0;
  }
  isWaiting(now) {
    return now < this.#retryAt;
  }
  /** Records a failure, and returns the time to wait before the next try. */
  fail(now) {
    const delay = Math.min(ROUND * 2 ** this.#failures++, LONGEST_DELAY);
    this.#retryAt = now + delay;
    return delay;
  }
  succeed() {
    this.#failures = this.#retryAt = 0;
  }
};
var JobTimer = class {
  constructor(interval) {
    this.interval = interval;
  }
  interval;
  #backoff = new Backoff();
  #fingerprint;
  #lastScheduled = -Infinity;
  /** When to run again because work is waiting for something that no fingerprint shows. */
  #followUpAt = Infinity;
  get hasFailed() {
    return this.#backoff.hasFailed;
  }
  /** Returns the kind of run that is due, if any. New input is served even after a failure. */
  due(fingerprint, now) {
    if (now - this.#lastScheduled >= this.interval) return "scheduled";
    if (fingerprint !== this.#fingerprint) return "extra";
    const isDue = this.hasFailed ? !this.#backoff.isWaiting(now) : now >= this.#followUpAt;
    return isDue ? "extra" : void 0;
  }
  record(kind, fingerprint, result, now) {
    this.#fingerprint = fingerprint;
    if (kind === "scheduled") this.#lastScheduled = now;
    this.#followUpAt = result.hasWaitingWork ? now + MINUTE : Infinity;
    if (result.failed) this.#backoff.fail(now);
    else this.#backoff.succeed();
  }
};

// src/cli/watch/messages.ts
var started = (url) => `Watching ${url}, every ${ROUND / SECOND} seconds. Ctrl-C or SIGTERM stops it.`;
var stopping = "Stopping. A send that is under way saves its progress first.";
var stopped = "Stopped.";
var jobsAbandoned = "Stopped before a job had finished. The next run does the rest.";
var noAnswer = "It did not answer in time.";
var tryingAgain = (problem, delay) => `${problem} Trying again in ${delay < MINUTE ? plural(delay / SECOND, "second") : plural(delay / MINUTE, "minute")}.`;
var badConfig = (problem) => `${problem}
No job runs until the configuration is corrected.`;
var unknownAccount = (login) => `Comments are posted as ${login}. If the workflows run too, set \`bot: ${login}\` in the configuration. Otherwise they do not recognize these comments, and answer a second time.`;

// src/cli/watch/changes.ts
var REFS_INTERVAL = 2 * MINUTE;
var MAIL_TIME_LIMIT = 5 * MINUTE;
var RECENT_PULLS = 20;
var hash = (value) => createHash("sha256").update(JSON.stringify(value)).digest("hex");
var requestRecentPulls = (repo) => repo.get("GET /repos/{owner}/{repo}/pulls", {
  state: "all",
  sort: "updated",
  direction: "desc",
  per_page: RECENT_PULLS
});
var recentPulls = /* @__PURE__ */ new WeakMap();
function listRecentPulls(repo) {
  const pulls = recentPulls.get(repo) ?? requestRecentPulls(repo);
  recentPulls.set(repo, pulls);
  return pulls;
}
async function hashComments(repo) {
  const since = isoTime((Math.floor(Date.now() / HOUR) - 1) * HOUR);
  const [comments, pulls] = await Promise.all([listComments(repo, since), listRecentPulls(repo)]);
  return hash([
    comments.map(({ comment }) => comment.url),
    pulls.map((pull) => [pull.number, pull.updated_at])
  ]);
}
async function hashPulls(repo) {
  const pulls = await listRecentPulls(repo);
  return hash(
    pulls.toSorted((a, b) => a.number - b.number).map(({ number, state, head, base, title, body, draft, labels }) => [
      [number, state, head.sha, base.ref, title, body, draft],
      labels.map(({ name }) => name)
    ])
  );
}
var ChangeDetector = class {
  #observations = /* @__PURE__ */ new Map();
  /** When all mail sources last answered, or undefined if one did not at the last look. */
  mailSeenAt;
  /** Returns a text that changes when a job's input does, or undefined if the job has no input. */
  async fingerprint(job, context) {
    const values = await this.#lookAtInputs(job, context);
    return values.length ? hash([context.config, values]) : void 0;
  }
  #lookAtInputs(job, context) {
    const inEachRepository = (what, read) => Promise.all(
      context.repositories.map(
        (repo) => this.#observe(context, `The ${what} of ${repo.name}`, () => read(repo))
      )
    );
    switch (job) {
      case "handle-comment":
        return inEachRepository("comments", hashComments);
      case "handle-push":
        return inEachRepository("pull requests", hashPulls);
      case "mirror-mailing-list":
        return this.#mailCursors(context);
      case "sync-upstream":
        return Promise.all(
          sourcesOf(context).map(({ name, remote }) => this.#refs(context, name, remote))
        );
      case "update-prs": {
        const { mirror, config } = context;
        const names = [mirror.name, config.upstream.repository, config.upstream.topics];
        return Promise.all(
          [...new Set(names.flatMap((name) => name ?? []))].map(
            (name) => this.#refs(context, name, remoteFor(context, name))
          )
        );
      }
    }
  }
  #refs(context, name, remote) {
    const kinds = name === context.mirror.name ? ["heads"] : ["heads", "tags"];
    const read = async () => hash([...await listRefs(await context.workspace.repository("refs"), remote, kinds)]);
    return this.#observe(context, `The branches of ${name}`, read, REFS_INTERVAL);
  }
  /** Follows each mail source with a cursor of its own, which is kept only in memory. */
  async #mailCursors(context) {
    const startedAt = Date.now();
    const sources = await openMailSources(context);
    const findStart = () => Promise.resolve(void 0);
    const cursors = await Promise.all(
      sources.map(
        (source) => this.#observe(context, source.title, async (cursor) => {
          const reading = source.read({ cursor, queued: [], findStart });
          return (await withTimeLimit(reading, MAIL_TIME_LIMIT, noAnswer)).cursor ?? cursor;
        })
      )
    );
    await closeMailSources(sources);
    const hasFailed = sources.some(({ title }) => this.#observations.get(title)?.backoff.hasFailed);
    this.mailSeenAt = hasFailed || !sources.length ? void 0 : startedAt;
    return cursors;
  }
  /**
   * Calls `read` with its previous result, at most once in `interval`. While the service is down,
   * this backs off and returns the previous result, so that the other services are not affected.
   */
  async #observe({ report }, name, read, interval = 0) {
    const seen = this.#observations.get(name) ?? { readAt: -Infinity, backoff: new Backoff() };
    this.#observations.set(name, seen);
    const now = Date.now();
    if (seen.backoff.isWaiting(now) || now < seen.readAt + interval) return seen.value;
    try {
      seen.value = await read(seen.value);
      seen.readAt = now;
      seen.backoff.succeed();
    } catch (error) {
      const delay = seen.backoff.fail(Date.now());
      report.warn(tryingAgain(`${name}: ${report.explain(error)}`, delay));
    }
    return seen.value;
  }
};

// src/cli/watch/jobs.ts
var GROUPS = [
  ["handle-comment"],
  ["handle-push"],
  ["mirror-mailing-list"],
  ["sync-upstream", "update-prs"]
];
var quietReport = (job) => new Report(({ level, text }) => {
  if (level !== "info") noteEntry({ level, text: `${job}: ${text}` });
});
var JobRunner = class {
  #changes = new ChangeDetector();
  #timers = new Map(
    SCHEDULED_WORKFLOWS.map(({ job, interval }) => [job, new JobTimer(interval)])
  );
  #busyGroups = /* @__PURE__ */ new Set();
  #running = /* @__PURE__ */ new Set();
  #repliesReadAt;
  #isStopping = false;
  /** Looks for changes and runs the jobs that are due. Skips the groups that are still busy. */
  async runRound(context) {
    const runGroup = async (group) => {
      this.#busyGroups.add(group);
      for (const name of group) {
        await this.#runIfDue(name, context).catch(
          (error) => context.report.fail(error, name)
        );
      }
      this.#busyGroups.delete(group);
    };
    await Promise.all(GROUPS.filter((group) => !this.#busyGroups.has(group)).map(runGroup));
  }
  /** Makes the running jobs end after their current item, and starts no more. */
  stop() {
    this.#isStopping = true;
    for (const context of this.#running) context.deadline = 0;
  }
  async #runIfDue(name, context) {
    const timer = this.#timers.get(name);
    const fingerprint = this.#isStopping ? void 0 : await this.#changes.fingerprint(name, context);
    if (!timer || !fingerprint) return;
    const kind = timer.due(fingerprint, Date.now());
    if (kind) {
      const outcome = await this.#run(name, kind, context.settings);
      timer.record(kind, fingerprint, outcome, Date.now());
    }
    if (name === "mirror-mailing-list" && !timer.hasFailed)
      this.#repliesReadAt = this.#changes.mailSeenAt ?? this.#repliesReadAt;
  }
  async #run(name, kind, roundSettings) {
    const { job } = await JOBS[name]();
    let hasWaitingWork = false;
    const run = async (context, trigger) => {
      if (this.#isStopping) return;
      this.#running.add(context);
      await job.run(context, trigger).finally(() => this.#running.delete(context));
      if (name !== "handle-comment") return;
      hasWaitingWork = Object.keys((await context.state.get(waitsKey))?.pulls ?? {}).length > 0;
    };
    const settings = {
      ...roundSettings,
      // A lease belongs to one run, so each needs an ID of its own.
      run: { id: `watch-${randomUUID()}`, attempt: 1 },
      isExtraRun: kind === "extra",
      repliesReadAt: this.#repliesReadAt
    };
    const report = quietReport(name);
    await runJob({ ...job, run }, settings, { event: "schedule", payload: {} }, report);
    return { failed: report.failed, hasWaitingWork };
  }
};

// src/cli/watch/watch.ts
var STOP_TIME_LIMIT = 20 * SECOND;
var endsWithin = (work, limit) => withTimeLimit(work, limit, "").then(
  () => true,
  () => false
);
var isOutage = (error) => error instanceof BudgetExceededError || error instanceof GitHubError && error.status >= 500;
async function openRound(given, report) {
  const { mirror } = createServices(given, report, "background");
  const { id, full_name: repository } = await mirror.get("GET /repos/{owner}/{repo}");
  const source = given.config?.source;
  const config = source === void 0 ? void 0 : { text: await readNamedFile(source), source };
  const settings = { ...given, repository, repositoryId: Number(id), config };
  return createContext(createServices(settings, report, "background"));
}
async function checkAccount({ mirror, config, report }) {
  const user = await ignoreStatus([401, 403, 404], mirror.get("GET /user"));
  if (user && !equalsIgnoringCase(user.login, config.bot ?? ""))
    report.warn(unknownAccount(user.login));
}
var WatchLoop = class {
  constructor(settings) {
    this.settings = settings;
  }
  settings;
  #runner = new JobRunner();
  #backoff = new Backoff();
  #stopper = new AbortController();
  /** The rounds that have not ended. A round with a long job overlaps the next ones. */
  #rounds = /* @__PURE__ */ new Set();
  #hasStarted = false;
  #configProblem;
  /** Ends the current wait of `run` early. */
  #wake;
  stop() {
    if (!this.#stopper.signal.aborted) note(stopping);
    this.#runner.stop();
    this.#stopper.abort();
    this.#wake?.();
  }
  /** Runs until `stop` is called. Returns false if a job was still running after the time limit. */
  async run() {
    const { signal } = this.#stopper;
    const isStopped = () => signal.aborted;
    while (!isStopped()) {
      const startedAt = Date.now();
      const delay = await this.#interruptible(this.#startRound());
      const rest = Math.max(SECOND, Math.min(ROUND, startedAt + ROUND - Date.now()));
      if (!isStopped()) await setTimeout(delay ?? rest, void 0, { signal }).catch(() => void 0);
    }
    return endsWithin(Promise.all(this.#rounds), STOP_TIME_LIMIT);
  }
  /** Waits for `work`, or returns undefined as soon as `stop` is called. */
  #interruptible(work) {
    return new Promise((resolve, reject) => {
      this.#wake = () => resolve(void 0);
      work.then(resolve, reject);
    });
  }
  /** Starts a round and waits a while for it. After an outage, returns the time to back off. */
  async #startRound() {
    const report = new Report(noteEntry);
    let context;
    try {
      context = await openRound(this.settings, report);
      if (!this.#hasStarted) {
        await checkAccount(context);
        note(started(context.mirror.webUrl));
      }
    } catch (error) {
      return this.#handleFailure(error, report);
    }
    this.#hasStarted = true;
    this.#configProblem = void 0;
    this.#backoff.succeed();
    const round = this.#runner.runRound(context).then(() => context.workspace.dispose()).catch((error) => report.fail(error)).finally(() => this.#rounds.delete(round));
    this.#rounds.add(round);
    await endsWithin(round, ROUND);
    return void 0;
  }
  #handleFailure(error, report) {
    if (!this.#hasStarted && !isOutage(error)) throw error;
    const problem = report.explain(error);
    if (isOutage(error) || error instanceof GitHubError) {
      const delay = this.#backoff.fail(Date.now());
      report.warn(tryingAgain(problem, delay));
      return delay;
    }
    if (problem !== this.#configProblem) report.add("failure", badConfig(problem));
    this.#configProblem = problem;
    return void 0;
  }
};
async function watch(target) {
  collectGarbageEarly();
  const given = await settingsAsGiven(target);
  const tempDir = await mkdtemp(join(given.tempDir, "gitgitgadget-watch-"));
  const caches = { responseCache: new ResponseCache(), cachedTexts: /* @__PURE__ */ new Map() };
  const loop = new WatchLoop({ ...given, tempDir, ...caches, oauthSession: {} });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => loop.stop());
  try {
    note(await loop.run() ? stopped : jobsAbandoned);
  } finally {
    await rm(tempDir, { recursive: true, force: true, maxRetries: 3 });
  }
  process.exit();
}
export {
  watch
};
