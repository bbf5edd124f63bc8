import type { ZodType } from "zod";
import { ApiError, found } from "./errors.ts";
import type { RateLimits } from "./limits.ts";
import type { ForgeServices, Token, User } from "./model.ts";
import type { Pull } from "./pull.ts";
import type { Repository } from "./repository.ts";

/** The forge as the handlers of API and git requests see it. */
export interface ServedForge extends ForgeServices {
  readonly api: { readonly limits: RateLimits };
  findRepository(name: string): Repository | undefined;
}

/**
 * The handlers, by route as GitHub's reference writes it. Each returns JSON for a 200, or a Reply.
 */
export type Routes = Record<string, (call: Call) => unknown>;

/** A response with its own status or headers. A Buffer body is sent unchanged. */
export class Reply {
  constructor(
    readonly status: number,
    readonly body?: unknown,
    readonly headers: Record<string, string> = {},
  ) {}
}

export const created = (body: unknown) => new Reply(201, body);
export const noContent = () => new Reply(204);

export interface ApiRequest {
  url: URL;
  params: Record<string, string>;
  body: unknown;
  accept: string;
  token: Token | undefined;
}

/** One API request, with helpers for the route's handler. */
export class Call {
  constructor(
    readonly forge: ServedForge,
    readonly request: ApiRequest,
  ) {}

  param(name: string): string {
    return this.request.params[name] ?? "";
  }

  query(name: string): string | undefined {
    return this.request.url.searchParams.get(name) ?? undefined;
  }

  /** Returns the JSON body. Responds with 422 if it does not match the schema. */
  input<T>(schema: ZodType<T>): T {
    const result = schema.safeParse(this.request.body);
    if (result.success) return result.data;
    const problems = result.error.issues.map(
      ({ path, message }) => `${path.join(".")}: ${message}`,
    );
    throw new ApiError(422, `Invalid request.\n\n${problems.join("\n")}`);
  }

  get user(): User {
    if (!this.request.token) throw new ApiError(401, "Requires authentication");
    return this.request.token.user;
  }

  get repository(): Repository {
    return found(this.forge.findRepository(`${this.param("owner")}/${this.param("repo")}`));
  }

  get pull(): Pull {
    const number = Number(this.param("pull_number") || this.param("issue_number"));
    return found(this.repository.pulls.find((pull) => pull.number === number));
  }

  /** The pull request, for adding a comment. Responds with 403 if it is locked. */
  get unlockedPull(): Pull {
    const { pull } = this;
    if (pull.locked) throw new ApiError(403, "Unable to create comment because issue is locked.");
    return pull;
  }

  /** Resolves a branch, tag or ID to a commit ID. */
  commit(revision: string, status = 422): string {
    const id = this.repository.git.findCommit(revision);
    if (!id) throw new ApiError(status, `No commit found for SHA: ${revision}`);
    return id;
  }

  get paging(): { page: number; size: number } {
    const size = Math.min(Number(this.query("per_page")) || 30, 100);
    return { page: Number(this.query("page")) || 1, size };
  }

  /** Returns the requested page, with links to the others. `wrap` puts the page in an object. */
  page<T>(
    items: T[],
    toJson: (item: T) => unknown,
    wrap: (page: unknown[]) => unknown = (page) => page,
  ): Reply {
    const { page, size } = this.paging;
    const last = Math.max(1, Math.ceil(items.length / size));
    const pages = {
      ...(page < last && { next: page + 1, last }),
      ...(page > 1 && { prev: page - 1, first: 1 }),
    };
    const links = Object.entries(pages).map(([relation, number]) => {
      const url = new URL(this.request.url);
      url.searchParams.set("page", String(number));
      return `<${url.href}>; rel="${relation}"`;
    });
    const body = wrap(items.slice((page - 1) * size, page * size).map((item) => toJson(item)));
    return new Reply(200, body, links.length > 0 ? { link: links.join(", ") } : {});
  }

  /**
   * Filters by the query's `since` (the time of the last update), and sorts by `sort` and
   * `direction`.
   */
  select<T extends { id: number; createdAt: string; updatedAt: string }>(
    items: T[],
    defaultDirection: "asc" | "desc",
  ): T[] {
    const since = Date.parse(this.query("since") ?? "") || 0;
    const field = this.query("sort")?.startsWith("updated") ? "updatedAt" : "createdAt";
    const sorted = items
      .filter((item) => Date.parse(item.updatedAt) >= since)
      .sort((a, b) => Date.parse(a[field]) - Date.parse(b[field]) || a.id - b.id);
    return (this.query("direction") ?? defaultDirection) === "desc" ? sorted.reverse() : sorted;
  }
}
