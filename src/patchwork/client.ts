// Reads patches and checks from Patchwork's REST API. It never sends a token, and never writes.
import * as z from "zod";
import { messageOf, OperationalError } from "../util/errors.ts";
import { request } from "../util/http.ts";
import { SECOND } from "../util/time.ts";
import { checkEventSchema, checkSchema, latestChecks, patchSchema } from "./model.ts";
import type { PatchworkCheck, PatchworkPatch } from "./model.ts";

/** The first version of the API that can search by Message-ID. It came with Patchwork 2.2. */
const API_VERSION = "1.2";
const REQUEST_TIME = 15 * SECOND;
/** The time for all requests of one client together. */
const TOTAL_TIME = 60 * SECOND;
/** The largest page that Patchwork allows by default. A site may answer with smaller pages. */
const PAGE_SIZE = 250;
const MAX_PAGES = 100;
const MAX_PAGE_BYTES = 16 * 2 ** 20;
/** How many series one request names. Web servers reject URLs of more than about 4000 bytes. */
const SERIES_PER_REQUEST = 100;

/** A request failed. `status` is absent if Patchwork did not answer. */
export class PatchworkError extends OperationalError {
  constructor(
    site: string,
    reason: string,
    readonly status?: number,
  ) {
    super(`Patchwork at ${site} ${reason}.`);
  }
}

/** Returns the site's root URL, also if the setting is the URL of a project's page or of the API. */
export const siteUrlOf = (url: string): string =>
  url.replace(/(?<!\/)\/(?:api(?:\/[\d.]*)*|project\/.*)$|[?#].*/, "").replace(/\/+$/, "");

/** Returns the query of the `rel="next"` URL in a Link header. */
const nextQueryOf = (header: string | null) =>
  /<[^<>?]*\?([^<>]*)>\s*;\s*rel="?next\b/.exec(header ?? "")?.[1];

async function readJson(body: AsyncIterable<Uint8Array> | null): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MAX_PAGE_BYTES) return undefined;
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

export class PatchworkClient {
  readonly site: string;
  readonly project: string;
  readonly #deadline = Date.now() + TOTAL_TIME;

  constructor(
    { url, project }: { url: string; project: string },
    private readonly requestTime = REQUEST_TIME,
  ) {
    this.site = siteUrlOf(url);
    this.project = project;
  }

  /** Returns the address of the project's list, if Patchwork shows it. */
  async listAddress(): Promise<string | undefined> {
    const schema = z.object({ id: z.number(), list_email: z.string().optional() });
    const { data } = await this.#get(`projects/${encodeURIComponent(this.project)}/`, "", schema);
    return data.list_email;
  }

  /** Finds the patch with this Message-ID, which has no angle brackets. */
  async findPatch(messageId: string): Promise<PatchworkPatch | undefined> {
    const query = { project: this.project, msgid: messageId };
    for await (const page of this.#pages("patches/", query, patchSchema)) {
      const patch = page.find((one) => one.messageId === messageId);
      if (patch) return patch;
    }
    return undefined;
  }

  /** Lists the patches of many series at once. If one series was deleted, others may be missing. */
  async patchesOf(seriesIds: readonly number[]): Promise<PatchworkPatch[]> {
    const patches: PatchworkPatch[] = [];
    for (let start = 0; start < seriesIds.length; start += SERIES_PER_REQUEST) {
      const series = seriesIds.slice(start, start + SERIES_PER_REQUEST).map(String);
      const pages = this.#pages("patches/", { project: this.project, series }, patchSchema);
      for await (const page of pages) patches.push(...page);
    }
    return patches;
  }

  /** Lists the current checks of a patch, without those that were run again later. */
  async checksOf(patchId: number): Promise<PatchworkCheck[]> {
    const checks = [];
    for await (const page of this.#pages(`patches/${patchId}/checks/`, {}, checkSchema)) {
      checks.push(...page);
    }
    return latestChecks(checks);
  }

  /** Lists the project's newest checks. It reads only one page, so it can miss some. */
  async recentChecks(): Promise<{ patchId: number; checkId: number }[]> {
    const query = { project: this.project, category: "check-created" };
    for await (const page of this.#pages("events/", query, checkEventSchema)) return page.flat();
    return [];
  }

  async *#pages<T>(path: string, filters: Record<string, string | string[]>, item: z.ZodType<T>) {
    let query: string | undefined = new URLSearchParams(
      Object.entries({ ...filters, per_page: String(PAGE_SIZE) }).flatMap(([name, values]) =>
        [values].flat().map((value): [string, string] => [name, value]),
      ),
    ).toString();
    for (let count = 0; query !== undefined; count++) {
      if (count === MAX_PAGES) throw this.#error(`has over ${MAX_PAGES} pages of ${path}`, 200);
      const page: { data: T[]; link: string | null } = await this.#get(path, query, z.array(item));
      yield page.data;
      // Only the link's query is used. Behind a proxy, the link often has the wrong scheme or host.
      query = nextQueryOf(page.link);
    }
  }

  async #get<T>(path: string, query: string, schema: z.ZodType<T>) {
    const time = Math.min(this.requestTime, this.#deadline - Date.now());
    if (time <= 0) throw this.#error(`needs more than the ${TOTAL_TIME / SECOND} seconds of a run`);
    const url = `${this.site}/api/${API_VERSION}/${path}${query && `?${query}`}`;
    const signal = AbortSignal.timeout(time);
    const headers = { accept: "application/json", "user-agent": "GitGitGadget" };
    let response, json;
    try {
      response = await request(url, { headers, signal });
      json = await readJson(response.body);
    } catch (error) {
      if (signal.aborted) throw this.#error("did not answer in time");
      const cause = error instanceof Error ? (error.cause ?? error) : error;
      throw this.#error(`cannot be reached (${messageOf(cause)})`);
    }
    const { ok, status } = response;
    if (!ok) throw this.#error(`answered ${path} with HTTP status ${status}`, status);
    const result = schema.safeParse(json);
    if (!result.success) throw this.#error(`answered ${path} in an unknown format`, status);
    return { data: result.data, link: response.headers.get("link") };
  }

  #error(reason: string, status?: number): PatchworkError {
    return new PatchworkError(this.site, reason, status);
  }
}
