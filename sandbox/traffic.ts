import { setTimeout as sleep } from "node:timers/promises";

export type Service = "api" | "git" | "archive" | "patchwork" | "cache" | "smtp";

/** One request and its answer, or one SMTP transaction. */
export interface Exchange {
  /** `git` is the forge's git hosting; git requests to the archive count as `archive`. */
  service: Service;
  method: string;
  /** With the query, and without `/api/v3`. For SMTP, the Message-ID. */
  path: string;
  /** Whether it is meant to change something: an API write, a push, a mail, a saved cache. */
  write: boolean;
  token?: string;
  /** As GitHub's reference names it: `GET /repos/{owner}/{repo}/pulls`. */
  route?: string;
  /** The JSON body of an API request. */
  input?: unknown;
  /** The refs that a push asks to move. */
  refs?: string[];
  status?: number;
  bytesIn: number;
  bytesOut: number;
}

/** Whether the request has taken effect yet. In both cases the client is still waiting. */
export type Moment = "before" | "after";

/** A cut connection, or an answer with an HTTP or SMTP status. */
export type Failure =
  "drop" | { status: number; message?: string; headers?: Record<string, string> };

/** Sees every exchange at both moments. It may fail it, or stall it by taking its time. */
export type Interceptor = (
  exchange: Exchange,
  moment: Moment,
) => Failure | undefined | Promise<Failure | undefined>;

/**
 * Selects exchanges: by service, by a pattern for `<method> <path> <pushed refs>`, or by a
 * function.
 */
export type Match = Service | RegExp | ((exchange: Exchange) => boolean);

export function describeExchange({ method, path, refs = [] }: Exchange): string {
  return [method, path, ...refs].join(" ");
}

function matches(match: Match, exchange: Exchange): boolean {
  if (typeof match === "string") return exchange.service === match;
  return match instanceof RegExp ? match.test(describeExchange(exchange)) : match(exchange);
}

/** A part of the request log. */
export class RequestLog {
  constructor(readonly all: Exchange[] = []) {}

  filter(match: Match): Exchange[] {
    return this.all.filter((exchange) => matches(match, exchange));
  }

  count(match: Match = () => true): number {
    return this.filter(match).length;
  }

  /** The size of the request and response bodies, without headers. */
  bytes(match: Match = () => true): number {
    return this.filter(match).reduce((sum, e) => sum + e.bytesIn + e.bytesOut, 0);
  }

  /** A line for each API write, push and mail. Saving a cache does not count. */
  get writes(): string[] {
    return this.filter((e) => e.write && e.service !== "cache").map(describeExchange);
  }
}

/** Everything that reaches any of the sandbox's servers passes through here. */
export class Traffic extends RequestLog {
  /** A delay that is added to every request, to simulate network latency. */
  delayMs = 0;
  readonly #interceptors = new Set<Interceptor>();

  /** Returns a function that removes the interceptor. */
  intercept(interceptor: Interceptor): () => void {
    this.#interceptors.add(interceptor);
    return () => this.#interceptors.delete(interceptor);
  }

  /** Fails the next matching exchange, or `times` of them, once `skip` have passed. */
  fail(
    match: Match,
    failure: Failure,
    { moment = "before", times = 1, skip = 0 }: FaultOptions & { times?: number } = {},
  ): () => void {
    let seen = 0;
    return this.intercept((exchange, now) => {
      if (now !== moment || !matches(match, exchange)) return undefined;
      seen++;
      return seen > skip && seen <= skip + times ? failure : undefined;
    });
  }

  /**
   * Stalls the next matching exchange. Resolves when it arrives, with a function that lets it go
   * on or fails it. In between, a test can change the world or kill the run.
   */
  hold(
    match: Match,
    { moment = "before", skip = 0 }: FaultOptions = {},
  ): Promise<(failure?: Failure) => void> {
    let seen = 0;
    return new Promise((arrived) => {
      this.intercept((exchange, now) => {
        if (now !== moment || !matches(match, exchange) || seen++ !== skip) return undefined;
        return new Promise((release) => arrived(release));
      });
    });
  }

  /**
   * The servers call this before an exchange takes effect. It logs the exchange, and may return a
   * failure.
   */
  async before(exchange: Exchange): Promise<Failure | undefined> {
    this.all.push(exchange);
    if (this.delayMs > 0) await sleep(this.delayMs);
    return this.#consult(exchange, "before");
  }

  /** The servers call this after an exchange has taken effect. A failure replaces the answer. */
  after(exchange: Exchange): Promise<Failure | undefined> {
    return this.#consult(exchange, "after");
  }

  async #consult(exchange: Exchange, moment: Moment): Promise<Failure | undefined> {
    for (const interceptor of this.#interceptors) {
      const failure = await interceptor(exchange, moment);
      if (failure) return failure;
    }
    return undefined;
  }
}

export interface FaultOptions {
  moment?: Moment;
  skip?: number;
}
