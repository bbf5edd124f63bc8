import { getOctokit } from "@actions/github";
import type { Endpoints } from "@octokit/types";
import type { Effects } from "../util/effects.ts";
import { OperationalError, messageOf } from "../util/errors.ts";
import { oneLine, truncate } from "../util/text.ts";
import { SECOND, sleep } from "../util/time.ts";
import { RateLimiter, type ResponseHeaders, type Priority } from "./rate-limiter.ts";

export type Route = keyof Endpoints;
type ReadRoute = Extract<Route, `GET ${string}`>;
type WriteRoute = Exclude<Route, ReadRoute>;
/** `owner` and `repo` are filled in by `Repo`. */
export type Params<R extends Route> = Endpoints[R]["parameters"] extends infer P
  ? P extends unknown
    ? Omit<P, "owner" | "repo">
    : never
  : never;
export type Data<R extends Route> = Endpoints[R]["response"]["data"];
export type Item<R extends Route> = Data<R> extends readonly (infer I)[] ? I : never;

export interface WriteOptions<T> {
  /** What the write does, as an order, for the report. */
  what: string;
  /**
   * A write that fails may have taken effect. It is tried again only if that can do no harm
   * ("repeat"), or after this function has looked for its result and found none.
   */
  onUnknownOutcome?: "repeat" | (() => Promise<T | undefined>);
}

export interface Connection {
  apiUrl: string;
  serverUrl: string;
  token: string;
  effects: Effects;
  budget: RateLimiter;
}

const TRIES = 3;
const TIME_LIMIT = 30 * SECOND;
const REMEDIES: Record<number, string> = {
  401: " Check that the token is set and has not expired.",
  403: " Check the token's permissions.",
};

export class GitHubError extends OperationalError {
  /** 500 also stands for a connection that failed. */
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
    const said =
      "retry-after" in this.headers || /rate limit|abuse|too quickly/i.test(this.message);
    const spent = this.status === 403 && this.headers["x-ratelimit-remaining"] === "0";
    return this.status === 429 || spent || ([403, 422].includes(this.status) && said);
  }
}

/** Octokit gives JSON that did not arrive whole as text, and "" would pass for an empty list. */
const isCutShort = ({ data, headers }: { data: unknown; headers: ResponseHeaders }) =>
  typeof data === "string" &&
  String(headers["content-type"]).includes("json") &&
  headers["content-length"] !== "0";

export const hasStatus = (error: unknown, ...statuses: number[]): error is GitHubError =>
  error instanceof GitHubError && statuses.includes(error.status);

/** Gives undefined in place of an error with one of these statuses. */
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

export const connect = (settings: Omit<Connection, "budget">, priority: Priority): Connection => ({
  ...settings,
  budget: new RateLimiter(priority),
});

/** One repository on GitHub, reached with one token: paging, rate limits, retries and dry runs. */
export class Repo {
  readonly owner: string;
  readonly shortName: string;
  readonly webUrl: string;
  /** Where git reaches it. */
  readonly remote: { url: string; token: string };
  readonly #connection: Connection;
  readonly #octokit: ReturnType<typeof getOctokit>;

  /** `name` is "owner/name". */
  constructor(
    readonly name: string,
    connection: Connection,
  ) {
    [this.owner = "", this.shortName = ""] = name.split("/");
    this.webUrl = `${connection.serverUrl}/${name}`;
    this.remote = { url: `${this.webUrl}.git`, token: connection.token };
    this.#connection = connection;
    this.#octokit = getOctokit(connection.token, {
      baseUrl: connection.apiUrl,
      userAgent: "gitgitgadget",
    });
  }

  /** Another repository, with the same token and budget. */
  sibling(name: string): Repo {
    return new Repo(name, this.#connection);
  }

  async get<R extends ReadRoute>(route: R, params?: Params<R>): Promise<Data<R>> {
    return (await this.#request(route, params, "repeat")).data;
  }

  /** Reads a page only when the caller asks for it. */
  async *pages<R extends ReadRoute>(route: R, params?: Params<R>): AsyncGenerator<Data<R>> {
    for (let page = 1; ; page++) {
      const paged = { per_page: 100, ...params, ...(page > 1 && { page }) };
      const { data, headers } = await this.#request(route, paged, "repeat");
      yield data as Data<R>;
      if (!String(headers.link).includes('rel="next"')) return;
    }
  }

  async list<R extends ReadRoute>(route: R, params?: Params<R>): Promise<Item<R>[]> {
    const items: Item<R>[] = [];
    for await (const page of this.pages(route, params)) items.push(...(page as Item<R>[]));
    return items;
  }

  /** Gives undefined in a dry run. */
  write<R extends WriteRoute>(
    route: R,
    params: Params<R>,
    { what, onUnknownOutcome }: WriteOptions<Data<R>>,
  ): Promise<Data<R> | undefined> {
    const send = async () => (await this.#request(route, params, onUnknownOutcome)).data as Data<R>;
    return this.#connection.effects.perform(what, send);
  }

  async #request(
    route: string,
    params: object | undefined,
    onUnknownOutcome: WriteOptions<unknown>["onUnknownOutcome"],
  ): Promise<{ data: unknown; headers: ResponseHeaders }> {
    const { budget } = this.#connection;
    const place = route.includes("{repo}") && { owner: this.owner, repo: this.shortName };
    for (let failures = 0, refusals = 0; ;) {
      await budget.acquire(route.slice(0, route.indexOf(" ")));
      try {
        const request = { signal: AbortSignal.timeout(TIME_LIMIT) };
        const response = await this.#octokit.request(route, { ...place, ...params, request });
        budget.observe(response.headers);
        if (response.status !== 204 && isCutShort(response))
          throw new Error("its answer broke off");
        return response;
      } catch (cause) {
        const error = new GitHubError(route.replace("{owner}/{repo}", this.name), cause);
        if (error.isRateLimit) {
          await budget.backOff(error.headers, ++refusals);
          continue;
        }
        if (error.status < 500 || !onUnknownOutcome) throw error;
        await sleep((SECOND / 4) * 3 ** failures++);
        const data = onUnknownOutcome === "repeat" ? undefined : await onUnknownOutcome();
        if (data !== undefined) return { data, headers: {} };
        if (failures === TRIES) throw error;
      }
    }
  }
}
