import {
  retry
} from "./util-retry.js";
import {
  oneLine,
  truncate
} from "./util-text.js";
import {
  BudgetExceededError,
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  HOUR,
  MINUTE,
  SECOND,
  isoTime,
  setTimeout
} from "./util-time.js";

// src/github/comment-refusals.ts
var MAX_COMMENT_FAILURES = 5;
var CommentsRefusedError = class extends OperationalError {
};
var COMMENT_ROUTE = /^POST .*\/\{(issue|pull)_number\}\/(comments|reviews)/;
var CommentRefusals = class {
  constructor(repository) {
    this.repository = repository;
  }
  repository;
  /** The number of failures, by route and pull request number. */
  #failures = /* @__PURE__ */ new Map();
  /** Calls `send`, unless the request is a comment and too many like it have failed. */
  async guard(route, params, send) {
    const kind = COMMENT_ROUTE.exec(route)?.[1];
    if (!kind) return send();
    const number = params[`${kind}_number`];
    const key = `${route} ${number}`;
    const failures = this.#failures.get(key) ?? 0;
    if (failures >= MAX_COMMENT_FAILURES) {
      throw new CommentsRefusedError(
        `GitHub refused ${failures} comments in a row on ${this.repository}#${number}, so this run posts no more there. Later runs try again. Check whether the pull request is locked or has too many comments.`
      );
    }
    try {
      const result = await send();
      this.#failures.delete(key);
      return result;
    } catch (error) {
      const { status } = error;
      const isAboutPlace = kind === "pull" && (status === 404 || status === 422);
      if (status && !isAboutPlace) this.#failures.set(key, failures + 1);
      throw error;
    }
  }
};

// src/github/rate-limiter.ts
var CREATIONS_A_MINUTE = 80;
var CREATIONS_AN_HOUR = 500;
var RESERVE = 100;
var MAX_RATE_LIMIT_WAIT = 3 * MINUTE;
var rateLimitError = (until) => new BudgetExceededError(
  `GitHub's rate limit is reached until ${isoTime(until)}. A later run does the rest.`
);
var RateLimiter = class {
  constructor(priority) {
    this.priority = priority;
  }
  priority;
  /** The times of this run's POST requests, oldest first. */
  #creations = [];
  #blockedUntil = 0;
  #waited = 0;
  /** False once a response has shown that over half of the hour's requests are used. */
  hasSpareRequests = true;
  /**
   * Call this before each request. It waits if necessary, or throws if the request must be left to
   * a later run.
   */
  async acquire(method) {
    const now = Date.now();
    if (now < this.#blockedUntil) throw rateLimitError(this.#blockedUntil);
    if (method !== "POST") return;
    const hourlyLimit = CREATIONS_AN_HOUR - (this.priority === "background" ? RESERVE : 0);
    const hourEnds = (this.#creations.at(-hourlyLimit) ?? -Infinity) + HOUR;
    if (now < hourEnds) throw rateLimitError(hourEnds);
    const minuteEnds = (this.#creations.at(-CREATIONS_A_MINUTE) ?? -Infinity) + MINUTE + SECOND;
    this.#creations.push(Math.max(now, minuteEnds));
    if (now < minuteEnds) await setTimeout(minuteEnds - now);
  }
  /**
   * Call this with the headers of each response. It blocks further requests when the quota is used
   * up.
   */
  observe(headers) {
    const limit = Number(headers["x-ratelimit-limit"]);
    if (limit) this.hasSpareRequests = Number(headers["x-ratelimit-remaining"]) >= limit / 2;
    const share = Math.min(RESERVE, Number(headers["x-ratelimit-limit"] ?? Infinity) / 10);
    const reserve = this.priority === "background" ? share : 0;
    if (Number(headers["x-ratelimit-remaining"]) <= reserve) {
      this.#blockedUntil = Number(headers["x-ratelimit-reset"]) * SECOND;
    }
  }
  /**
   * Waits after GitHub rejected a request because of a rate limit, or throws if the wait would be
   * too long. `tries` is how often this request was rejected.
   */
  async backOff(headers, tries) {
    let wait = MINUTE * 2 ** (tries - 1);
    if (Number(headers["retry-after"]) >= 0) wait = Number(headers["retry-after"]) * SECOND;
    else if (Number(headers["x-ratelimit-remaining"]) === 0) {
      wait = Number(headers["x-ratelimit-reset"]) * SECOND - Date.now();
    }
    wait = Math.max(wait || 0, SECOND);
    if (tries > 4 || this.#waited + wait > MAX_RATE_LIMIT_WAIT) {
      this.#blockedUntil = Date.now() + wait;
      throw rateLimitError(this.#blockedUntil);
    }
    this.#waited += wait;
    await setTimeout(wait);
    this.#blockedUntil = 0;
  }
};

// src/github/client.ts
var TRIES = 3;
var TIME_LIMIT = 30 * SECOND;
var REMEDIES = {
  401: " Check that the token is set and has not expired.",
  403: " Check the token's permissions."
};
var GitHubError = class extends OperationalError {
  /** The HTTP status. A failed connection also counts as 500. */
  status;
  headers;
  constructor(route, cause) {
    const { status = 500, response } = cause;
    const reason = truncate(oneLine(messageOf(cause)), 500).replace(/\.$/, "");
    const outcome = response ? `answered ${status} to` : "did not answer";
    super(`GitHub ${outcome} ${route}: ${reason}.${REMEDIES[status] ?? ""}`);
    this.status = status;
    this.headers = response?.headers ?? {};
  }
  get isRateLimit() {
    const mentionsLimit = "retry-after" in this.headers || /rate limit|abuse|too quickly/i.test(this.message);
    const isQuotaUsedUp = this.status === 403 && this.headers["x-ratelimit-remaining"] === "0";
    return this.status === 429 || isQuotaUsedUp || [403, 422].includes(this.status) && mentionsLimit;
  }
};
var isCutShort = ({ data, headers }) => typeof data === "string" && String(headers["content-type"]).includes("json") && headers["content-length"] !== "0";
var hasStatus = (error, ...statuses) => error instanceof GitHubError && statuses.includes(error.status);
async function ignoreStatus(statuses, call) {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, ...statuses)) return void 0;
    throw error;
  }
}
var connect = (settings, priority) => ({
  ...settings,
  rateLimiter: new RateLimiter(priority)
});
var Repo = class _Repo {
  /** `name` is "owner/name". */
  constructor(name, connection) {
    this.name = name;
    [this.owner = "", this.shortName = ""] = name.split("/");
    this.webUrl = `${connection.serverUrl}/${name}`;
    this.remote = { url: `${this.webUrl}.git`, token: connection.token };
    this.#connection = connection;
    this.#commentRefusals = new CommentRefusals(name);
  }
  name;
  owner;
  shortName;
  webUrl;
  /** The URL and token for git commands. */
  remote;
  #connection;
  #commentRefusals;
  /** Created for the first request, so that a run without any does not load Octokit. */
  #send;
  /** Whether at least half of this hour's requests were left at the last response. */
  get hasSpareRequests() {
    return this.#connection.rateLimiter.hasSpareRequests;
  }
  /** Returns a client for another repository, with the same token and rate limiter. */
  sibling(name) {
    return new _Repo(name, this.#connection);
  }
  async get(route, params) {
    return (await this.#request(route, params, "repeat")).data;
  }
  /** Yields the pages of a list. Each page is requested only when the caller needs it. */
  async *pages(route, params) {
    for (let page = 1; ; page++) {
      const paged = { per_page: 100, ...params, ...page > 1 && { page } };
      const { data, headers } = await this.#request(route, paged, "repeat");
      yield data;
      if (!String(headers.link).includes('rel="next"')) return;
    }
  }
  /** Returns the items of all pages. */
  async list(route, params) {
    const items = [];
    for await (const page of this.pages(route, params)) items.push(...page);
    return items;
  }
  /** Sends a request that changes something. In a dry run, sends nothing and returns undefined. */
  write(route, params, { what, onUnknownOutcome }) {
    const send = async () => (await this.#request(route, params, onUnknownOutcome)).data;
    return this.#connection.effects.perform(
      what,
      () => this.#commentRefusals.guard(route, params, send)
    );
  }
  /** Sends a request, and retries it after a server error if `onUnknownOutcome` allows that. */
  #request(route, params, onUnknownOutcome) {
    const { rateLimiter } = this.#connection;
    let rateLimitHits = 0;
    const sendWithinRateLimit = async () => {
      try {
        return await this.#sendOnce(route, params);
      } catch (error) {
        if (!(error instanceof GitHubError && error.isRateLimit)) throw error;
        await rateLimiter.backOff(error.headers, ++rateLimitHits);
        return sendWithinRateLimit();
      }
    };
    if (!onUnknownOutcome) return sendWithinRateLimit();
    const findResult = async (find) => {
      const data = await find();
      return data === void 0 ? void 0 : { data, headers: {} };
    };
    return retry(sendWithinRateLimit, {
      attempts: TRIES,
      shouldRetry: (error) => error instanceof GitHubError && error.status >= 500,
      delay: (attempt) => SECOND / 4 * 3 ** (attempt - 1),
      recover: onUnknownOutcome === "repeat" ? void 0 : () => findResult(onUnknownOutcome)
    });
  }
  async #sendOnce(route, params) {
    const { apiUrl, token, rateLimiter, responseCache } = this.#connection;
    const octokit = this.#send ??= (await import("./github-transport.lazy.js")).createApiRequest(
      apiUrl,
      token
    );
    const method = route.slice(0, route.indexOf(" "));
    const repository = route.includes("{repo}") && { owner: this.owner, repo: this.shortName };
    const allParams = { ...repository, ...params };
    const send = async (headers = {}) => {
      const request = { signal: AbortSignal.timeout(TIME_LIMIT) };
      const response = await octokit(route, { headers, ...allParams, request });
      if (response.status !== 204 && isCutShort(response)) {
        throw new Error("the response was cut short");
      }
      return response;
    };
    await rateLimiter.acquire(method);
    try {
      const isConditional = responseCache && method === "GET";
      const response = await (isConditional ? responseCache.request(route, allParams, send) : send());
      rateLimiter.observe(response.headers);
      return response;
    } catch (cause) {
      throw new GitHubError(route.replace("{owner}/{repo}", this.name), cause);
    }
  }
};

export {
  CommentsRefusedError,
  TRIES,
  TIME_LIMIT,
  GitHubError,
  hasStatus,
  ignoreStatus,
  connect,
  Repo
};
