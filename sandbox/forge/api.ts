import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { type Answer, json, type Prepared, tokenOf } from "../http.ts";
import type { Exchange } from "../traffic.ts";
import { Call, Reply, type Routes, type ServedForge } from "./call.ts";
import { ApiError } from "./errors.ts";
import { RateLimits } from "./limits.ts";
import { checkRoutes } from "./routes/checks.ts";
import { commentRoutes } from "./routes/comments.ts";
import { commitRoutes } from "./routes/commits.ts";
import { contentRoutes } from "./routes/contents.ts";
import { issueRoutes } from "./routes/issues.ts";
import { labelRoutes } from "./routes/labels.ts";
import { pullRoutes } from "./routes/pulls.ts";
import { refRoutes } from "./routes/refs.ts";
import { repositoryRoutes } from "./routes/repositories.ts";
import { reviewRoutes } from "./routes/reviews.ts";
import { secretRoutes } from "./routes/secrets.ts";
import { settingRoutes } from "./routes/settings.ts";
import { userRoutes } from "./routes/users.ts";
import { workflowRoutes } from "./routes/workflows.ts";

export const API_ROOT = "/api/v3";

export const routes: Routes = {
  ...userRoutes,
  ...repositoryRoutes,
  ...contentRoutes,
  ...refRoutes,
  ...commitRoutes,
  ...checkRoutes,
  ...pullRoutes,
  ...issueRoutes,
  ...commentRoutes,
  ...reviewRoutes,
  ...labelRoutes,
  ...settingRoutes,
  ...secretRoutes,
  ...workflowRoutes,
};

/** The routes, longest first, so that `commits/{ref}/status` is tried before `commits/{ref}`. */
const table = Object.entries(routes)
  .map(([name, handler]) => ({ name, handler, pattern: routePattern(name) }))
  .sort((a, b) => literalLength(b.name) - literalLength(a.name));

function literalLength(route: string): number {
  return route.replace(/\{\w+\}/g, "").length;
}

function routePattern(route: string): RegExp {
  const source = route.replace(/\/\{(\w+)\}/g, (_, name: string) => {
    if (name === "path") return "(?:/|$)(?<path>.*)";
    if (/^(ref|branch|basehead)$/.test(name)) return `/(?<${name}>.+)`;
    const numeric = name.endsWith("_number") || (name.endsWith("_id") && name !== "workflow_id");
    return `/(?<${name}>${numeric ? "\\d+" : "[^/]+"})`;
  });
  return new RegExp(`^${source}$`);
}

/** The REST API: finds the route, checks the token and its limits, and writes the answer. */
export class Api {
  readonly limits = new RateLimits(() => this.forge.clock.unix());
  /** The requests that matched no route. */
  readonly unknownRoutes: string[] = [];
  /** A callback for every response of a known route. */
  observer?: (exchange: Exchange, reply: Reply) => void;

  constructor(private readonly forge: ServedForge) {}

  async prepare(request: IncomingMessage, url: URL): Promise<Prepared> {
    const { method = "GET", headers } = request;
    const path = url.pathname.slice(API_ROOT.length);
    const line = `${method} ${path}`;
    const route = table.find(({ pattern }) => pattern.test(line));
    const params = Object.entries(route?.pattern.exec(line)?.groups ?? {});
    const sent = await text(request);
    const call = new Call(this.forge, {
      url,
      params: Object.fromEntries(params.map(([key, value]) => [key, decodeURIComponent(value)])),
      body: sent ? (JSON.parse(sent) as unknown) : undefined,
      accept: headers.accept ?? "",
      token: this.forge.findToken(tokenOf(request)),
    });
    return {
      exchange: {
        service: "api",
        write: method !== "GET" && method !== "HEAD",
        path: path + url.search,
        route: route?.name,
        input: call.request.body,
        bytesIn: Buffer.byteLength(sent),
      },
      perform: (exchange) => {
        if (!route) {
          this.unknownRoutes.push(line);
          return json(501, { message: `The sandbox does not know ${line}` });
        }
        const reply = this.#reply(route.handler, call, exchange);
        this.observer?.(exchange, reply);
        return this.#encode(reply, call, headers["if-none-match"]);
      },
    };
  }

  #reply(handler: Routes[string], call: Call, exchange: Exchange): Reply {
    try {
      this.#authorize(call, exchange);
      const result = handler(call);
      return result instanceof Reply ? result : new Reply(200, result);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const { status, summary: message, errors, headers } = error;
      const documentation_url = "https://docs.github.com/rest";
      return new Reply(status, { message, errors, documentation_url }, headers);
    }
  }

  #authorize(call: Call, { write, route, token: given }: Exchange): void {
    const { token } = call.request;
    if (!token) {
      if (given !== undefined) throw new ApiError(401, "Bad credentials");
      if (write) throw new ApiError(401, "Requires authentication");
      return;
    }
    if (route !== "GET /rate_limit") this.limits.charge(token, write);
    if (write && call.param("repo") && !token.repositories.includes(call.repository.name)) {
      throw new ApiError(403, "Resource not accessible by integration");
    }
  }

  #encode({ status, body, headers: own }: Reply, call: Call, knownTag?: string): Answer {
    const { token } = call.request;
    const headers = { ...(token && this.limits.headers(token)), ...own };
    if (body === undefined) return { status, headers };
    if (Buffer.isBuffer(body)) return { status, headers, body };
    const answer = json(status, body, headers);
    const hash = createHash("sha1").update(answer.body as string);
    const etag = `"${hash.digest("hex")}"`;
    if (status !== 200 || etag !== knownTag)
      return { ...answer, headers: { ...answer.headers, etag } };
    if (token) token.used--;
    return { status: 304, headers: { ...headers, etag } };
  }
}
