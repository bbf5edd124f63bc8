// Lets a process that runs for long make conditional requests. If nothing has changed, GitHub
// answers 304 without a body, and does not count the request against the rate limit.
import type { ResponseHeaders } from "./rate-limiter.ts";

export interface ApiResponse {
  data: unknown;
  headers: ResponseHeaders;
}

interface CachedResponse {
  etag: string;
  /** The body as JSON text, so that each reader gets a copy of its own. */
  json: string;
  link: ResponseHeaders[string];
}

/** How many characters the cache holds in all. The least recently used entries are dropped. */
const CAPACITY = 16_000_000;
/** The page size with which `Repo` reads whole lists. */
const PAGE_SIZE = 100;

/**
 * Whether a response is the last page of a list, and full. One more item would add a next page
 * without changing this page's ETag, so a cached copy would hide that item.
 */
function isFullLastPage({ data, headers }: ApiResponse, params: { per_page?: number }): boolean {
  const isFull = params.per_page === PAGE_SIZE && Array.isArray(data) && data.length >= PAGE_SIZE;
  return isFull && !String(headers.link).includes('rel="next"');
}

export class ResponseCache {
  /** The entries, from the least to the most recently used. */
  readonly #entries = new Map<string, CachedResponse>();
  #size = 0;

  constructor(private readonly capacity = CAPACITY) {}

  /** Calls `send` with the header for a conditional request, and fills in the body of a 304. */
  async request(
    route: string,
    params: object,
    send: (headers: Record<string, string>) => Promise<ApiResponse>,
  ): Promise<ApiResponse> {
    const key = JSON.stringify([route, params]);
    const cached = this.#entries.get(key);
    try {
      const response = await send(cached ? { "if-none-match": cached.etag } : {});
      const { etag, link } = response.headers;
      if (typeof etag !== "string" || isFullLastPage(response, params)) this.#remove(key);
      else this.#store(key, { etag, link, json: JSON.stringify(response.data ?? null) });
      return response;
    } catch (error) {
      const { status, response } = error as { status?: number; response?: ApiResponse };
      if (!cached || status !== 304) throw error;
      this.#store(key, cached);
      return {
        data: JSON.parse(cached.json),
        headers: { ...response?.headers, link: cached.link },
      };
    }
  }

  #store(key: string, entry: CachedResponse): void {
    this.#remove(key);
    this.#entries.set(key, entry);
    this.#size += key.length + entry.json.length;
    for (const oldest of this.#entries.keys()) {
      if (this.#size <= this.capacity) return;
      this.#remove(oldest);
    }
  }

  #remove(key: string): void {
    const entry = this.#entries.get(key);
    if (entry) this.#size -= key.length + entry.json.length;
    this.#entries.delete(key);
  }
}
