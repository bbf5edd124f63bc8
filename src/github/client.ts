import type { Endpoints } from "@octokit/types";
import type { Effects } from "../util/effects.ts";
import { OperationalError, messageOf } from "../util/errors.ts";
import { retry } from "../util/retry.ts";
import { oneLine, truncate } from "../util/text.ts";
import { SECOND } from "../util/time.ts";
import { CommentRefusals } from "./comment-refusals.ts";
import { RateLimiter, type ResponseHeaders, type Priority } from "./rate-limiter.ts";
import type { ApiResponse, ResponseCache } from "./response-cache.ts";
import type { ApiRequest } from "./transport.ts";

export type Route = keyof Endpoints;
type ReadRoute = Extract<Route, `GET ${string}`>;
type WriteRoute = Exclude<Route, ReadRoute>;
/** The parameters of a route, without `owner` and `repo`, which `Repo` fills in. */
export type Params<R extends Route> = Endpoints[R]["parameters"] extends infer P
  ? P extends unknown
    ? Omit<P, "owner" | "repo">
    : never
  : never;
/** The type of a route's response body. */
export type Data<R extends Route> = Endpoints[R]["response"]["data"];
/** The type of one element, for a route that returns a list. */
export type Item<R extends Route> = Data<R> extends readonly (infer I)[] ? I : never;

export interface WriteOptions<T> {
  /** Describes the write for the report, in the imperative: "close #12". */
  what: string;
  /**
   * What to do after a 5xx or a lost response, when the write may have taken effect. "repeat"
   * retries it, and is for idempotent writes. A function looks for the write's result, and the
   * write is retried only if there is none. By default, the write is not retried.
   */
  onUnknownOutcome?: "repeat" | (() => Promise<T | undefined>);
}

/** What all repositories that use one token share. */
export interface Connection {
  apiUrl: string;
  serverUrl: string;
  token: string;
  effects: Effects;
  rateLimiter: RateLimiter;
  /** If present, GET requests are conditional. */
  responseCache?: ResponseCache;
}

export const TRIES = 3;
export const TIME_LIMIT = 30 * SECOND;
/** Advice to append to an error message, by HTTP status. */
const REMEDIES: Record<number, string> = {
  401: " Check that the token is set and has not expired.",
  403: " Check the token's permissions.",
};

export class GitHubError extends OperationalError {
  /** The HTTP status. A failed connection also counts as 500. */
  readonly status: number;
  readonly headers: ResponseHeaders;

  constructor(route: string, cause: unknown) {
    const { status = 500, response } = cause as {
      status?: number;
      response?: { headers: ResponseHeaders };
    };
    const reason = truncate(oneLine(messageOf(cause)), 500).replace(/\.$/, "");
    const outcome = response ? `answered ${status} to` : "did not answer";
    super(`GitHub ${outcome} ${route}: ${reason}.${REMEDIES[status] ?? ""}`);
    this.status = status;
    this.headers = response?.headers ?? {};
  }

  get isRateLimit(): boolean {
    const mentionsLimit =
      "retry-after" in this.headers || /rate limit|abuse|too quickly/i.test(this.message);
    const isQuotaUsedUp = this.status === 403 && this.headers["x-ratelimit-remaining"] === "0";
    return (
      this.status === 429 || isQuotaUsedUp || ([403, 422].includes(this.status) && mentionsLimit)
    );
  }
}

/**
 * Detects a truncated JSON response. Octokit returns it as a string, and an empty string would look
 * like an empty list.
 */
const isCutShort = ({ data, headers }: ApiResponse) =>
  typeof data === "string" &&
  String(headers["content-type"]).includes("json") &&
  headers["content-length"] !== "0";

export const hasStatus = (error: unknown, ...statuses: number[]): error is GitHubError =>
  error instanceof GitHubError && statuses.includes(error.status);

/** Awaits `call`, and returns undefined if it fails with one of these HTTP statuses. */
export async function ignoreStatus<T>(
  statuses: number[],
  call: Promise<T>,
): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, ...statuses)) return undefined;
    throw error;
  }
}

export const connect = (
  settings: Omit<Connection, "rateLimiter">,
  priority: Priority,
): Connection => ({
  ...settings,
  rateLimiter: new RateLimiter(priority),
});

/**
 * The API client for one repository and one token. It handles paging, rate limits, retries and dry
 * runs.
 */
export class Repo {
  readonly owner: string;
  readonly shortName: string;
  readonly webUrl: string;
  /** The URL and token for git commands. */
  readonly remote: { url: string; token: string };
  readonly #connection: Connection;
  readonly #commentRefusals: CommentRefusals;
  /** Created for the first request, so that a run without any does not load Octokit. */
  #send: ApiRequest | undefined;

  /** `name` is "owner/name". */
  constructor(
    readonly name: string,
    connection: Connection,
  ) {
    [this.owner = "", this.shortName = ""] = name.split("/");
    this.webUrl = `${connection.serverUrl}/${name}`;
    this.remote = { url: `${this.webUrl}.git`, token: connection.token };
    this.#connection = connection;
    this.#commentRefusals = new CommentRefusals(name);
  }

  /** Whether at least half of this hour's requests were left at the last response. */
  get hasSpareRequests(): boolean {
    return this.#connection.rateLimiter.hasSpareRequests;
  }

  /** Returns a client for another repository, with the same token and rate limiter. */
  sibling(name: string): Repo {
    return new Repo(name, this.#connection);
  }

  async get<R extends ReadRoute>(route: R, params?: Params<R>): Promise<Data<R>> {
    return (await this.#request(route, params, "repeat")).data;
  }

  /** Yields the pages of a list. Each page is requested only when the caller needs it. */
  async *pages<R extends ReadRoute>(route: R, params?: Params<R>): AsyncGenerator<Data<R>> {
    for (let page = 1; ; page++) {
      const paged = { per_page: 100, ...params, ...(page > 1 && { page }) };
      const { data, headers } = await this.#request(route, paged, "repeat");
      yield data as Data<R>;
      if (!String(headers.link).includes('rel="next"')) return;
    }
  }

  /** Returns the items of all pages. */
  async list<R extends ReadRoute>(route: R, params?: Params<R>): Promise<Item<R>[]> {
    const items: Item<R>[] = [];
    for await (const page of this.pages(route, params)) items.push(...(page as Item<R>[]));
    return items;
  }

  /** Sends a request that changes something. In a dry run, sends nothing and returns undefined. */
  write<R extends WriteRoute>(
    route: R,
    params: Params<R>,
    { what, onUnknownOutcome }: WriteOptions<Data<R>>,
  ): Promise<Data<R> | undefined> {
    const send = async () => (await this.#request(route, params, onUnknownOutcome)).data as Data<R>;
    return this.#connection.effects.perform(what, () =>
      this.#commentRefusals.guard(route, params as object, send),
    );
  }

  /** Sends a request, and retries it after a server error if `onUnknownOutcome` allows that. */
  #request(
    route: string,
    params: object | undefined,
    onUnknownOutcome: WriteOptions<unknown>["onUnknownOutcome"],
  ): Promise<ApiResponse> {
    const { rateLimiter } = this.#connection;
    // A request that hit a rate limit had no effect, so it is always safe to send it again.
    let rateLimitHits = 0;
    const sendWithinRateLimit = async (): Promise<ApiResponse> => {
      try {
        return await this.#sendOnce(route, params);
      } catch (error) {
        if (!(error instanceof GitHubError && error.isRateLimit)) throw error;
        await rateLimiter.backOff(error.headers, ++rateLimitHits);
        return sendWithinRateLimit();
      }
    };
    if (!onUnknownOutcome) return sendWithinRateLimit();

    const findResult = async (find: () => Promise<unknown>) => {
      const data = await find();
      return data === undefined ? undefined : { data, headers: {} };
    };
    return retry(sendWithinRateLimit, {
      attempts: TRIES,
      shouldRetry: (error) => error instanceof GitHubError && error.status >= 500,
      delay: (attempt) => (SECOND / 4) * 3 ** (attempt - 1),
      recover: onUnknownOutcome === "repeat" ? undefined : () => findResult(onUnknownOutcome),
    });
  }

  async #sendOnce(route: string, params: object | undefined): Promise<ApiResponse> {
    const { apiUrl, token, rateLimiter, responseCache } = this.#connection;
    const octokit = (this.#send ??= (await import("./transport.ts")).createApiRequest(
      apiUrl,
      token,
    ));
    const method = route.slice(0, route.indexOf(" "));
    const repository = route.includes("{repo}") && { owner: this.owner, repo: this.shortName };
    const allParams = { ...repository, ...params };
    const send = async (headers: Record<string, string> = {}) => {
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
      const response = await (isConditional
        ? responseCache.request(route, allParams, send)
        : send());
      rateLimiter.observe(response.headers);
      return response;
    } catch (cause) {
      throw new GitHubError(route.replace("{owner}/{repo}", this.name), cause);
    }
  }
}
