import {
  oneLine,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  request
} from "./util-http.js";
import {
  SECOND
} from "./util-time.js";

// src/patchwork/client.ts
import * as z2 from "../vendor/zod.js";

// src/patchwork/model.ts
import * as z from "../vendor/zod.js";
var MAX_TEXT_LENGTH = 200;
var MAX_URL_LENGTH = 500;
var text = z.string().transform((value) => truncate(oneLine(value), MAX_TEXT_LENGTH));
var optionalText = text.nullish().transform((value) => value?.length ? value : void 0);
var url = z.string().nullish().transform(
  (value) => value && value.length <= MAX_URL_LENGTH && /^https?:\/\/\S+$/i.test(value) ? value : void 0
);
var user = z.object({ id: z.number().optional(), username: optionalText }).nullish();
var patchSchema = z.object({
  id: z.number(),
  msgid: z.string(),
  web_url: url,
  state: text,
  archived: z.boolean().default(false),
  delegate: user,
  check: text.default("pending"),
  series: z.array(z.object({ id: z.number(), web_url: url })).default([])
}).transform(
  ({
    id,
    msgid,
    web_url,
    state,
    archived,
    delegate,
    check,
    series: [series]
  }) => ({
    id,
    messageId: msgid.trim().replace(/^<|>$/g, ""),
    url: web_url,
    state: state.toLowerCase().replaceAll(" ", "-"),
    archived,
    delegate: delegate?.username,
    check,
    series: series && { id: series.id, url: series.web_url }
  })
);
var checkSchema = z.object({
  id: z.number(),
  date: z.string().default(""),
  user,
  context: optionalText,
  state: text,
  target_url: url,
  description: optionalText
});
var reference = z.object({ id: z.number() }).nullish();
var checkEventSchema = z.object({ payload: z.object({ patch: reference, check: reference }).nullish() }).transform(
  ({ payload }) => payload?.patch && payload.check ? [{ patchId: payload.patch.id, checkId: payload.check.id }] : []
);
function latestChecks(all) {
  const latest = /* @__PURE__ */ new Map();
  for (const check of all.toSorted((a, b) => a.date.localeCompare(b.date) || a.id - b.id)) {
    const { id, context: name = "default", state, target_url: url2, description } = check;
    const key = JSON.stringify([check.user?.id ?? check.user?.username, name]);
    latest.set(key, { id, name, state, url: url2, description });
  }
  return [...latest.values()].sort((a, b) => a.name.localeCompare(b.name, "en") || a.id - b.id);
}

// src/patchwork/client.ts
var API_VERSION = "1.2";
var REQUEST_TIME = 15 * SECOND;
var TOTAL_TIME = 60 * SECOND;
var PAGE_SIZE = 250;
var MAX_PAGES = 100;
var MAX_PAGE_BYTES = 16 * 2 ** 20;
var SERIES_PER_REQUEST = 100;
var PatchworkError = class extends OperationalError {
  constructor(site, reason, status) {
    super(`Patchwork at ${site} ${reason}.`);
    this.status = status;
  }
  status;
};
var siteUrlOf = (url2) => url2.replace(/(?<!\/)\/(?:api(?:\/[\d.]*)*|project\/.*)$|[?#].*/, "").replace(/\/+$/, "");
var nextQueryOf = (header) => /<[^<>?]*\?([^<>]*)>\s*;\s*rel="?next\b/.exec(header ?? "")?.[1];
async function readJson(body) {
  const chunks = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MAX_PAGE_BYTES) return void 0;
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return void 0;
  }
}
var PatchworkClient = class {
  constructor({ url: url2, project }, requestTime = REQUEST_TIME) {
    this.requestTime = requestTime;
    this.site = siteUrlOf(url2);
    this.project = project;
  }
  requestTime;
  site;
  project;
  #deadline = Date.now() + TOTAL_TIME;
  /** Returns the address of the project's list, if Patchwork shows it. */
  async listAddress() {
    const schema = z2.object({ id: z2.number(), list_email: z2.string().optional() });
    const { data } = await this.#get(`projects/${encodeURIComponent(this.project)}/`, "", schema);
    return data.list_email;
  }
  /** Finds the patch with this Message-ID, which has no angle brackets. */
  async findPatch(messageId) {
    const query = { project: this.project, msgid: messageId };
    for await (const page of this.#pages("patches/", query, patchSchema)) {
      const patch = page.find((one) => one.messageId === messageId);
      if (patch) return patch;
    }
    return void 0;
  }
  /** Lists the patches of many series at once. If one series was deleted, others may be missing. */
  async patchesOf(seriesIds) {
    const patches = [];
    for (let start = 0; start < seriesIds.length; start += SERIES_PER_REQUEST) {
      const series = seriesIds.slice(start, start + SERIES_PER_REQUEST).map(String);
      const pages = this.#pages("patches/", { project: this.project, series }, patchSchema);
      for await (const page of pages) patches.push(...page);
    }
    return patches;
  }
  /** Lists the current checks of a patch, without those that were run again later. */
  async checksOf(patchId) {
    const checks = [];
    for await (const page of this.#pages(`patches/${patchId}/checks/`, {}, checkSchema)) {
      checks.push(...page);
    }
    return latestChecks(checks);
  }
  /** Lists the project's newest checks. It reads only one page, so it can miss some. */
  async recentChecks() {
    const query = { project: this.project, category: "check-created" };
    for await (const page of this.#pages("events/", query, checkEventSchema)) return page.flat();
    return [];
  }
  async *#pages(path, filters, item) {
    let query = new URLSearchParams(
      Object.entries({ ...filters, per_page: String(PAGE_SIZE) }).flatMap(
        ([name, values]) => [values].flat().map((value) => [name, value])
      )
    ).toString();
    for (let count = 0; query !== void 0; count++) {
      if (count === MAX_PAGES) throw this.#error(`has over ${MAX_PAGES} pages of ${path}`, 200);
      const page = await this.#get(path, query, z2.array(item));
      yield page.data;
      query = nextQueryOf(page.link);
    }
  }
  async #get(path, query, schema) {
    const time = Math.min(this.requestTime, this.#deadline - Date.now());
    if (time <= 0) throw this.#error(`needs more than the ${TOTAL_TIME / SECOND} seconds of a run`);
    const url2 = `${this.site}/api/${API_VERSION}/${path}${query && `?${query}`}`;
    const signal = AbortSignal.timeout(time);
    const headers = { accept: "application/json", "user-agent": "GitGitGadget" };
    let response, json;
    try {
      response = await request(url2, { headers, signal });
      json = await readJson(response.body);
    } catch (error) {
      if (signal.aborted) throw this.#error("did not answer in time");
      const cause = error instanceof Error ? error.cause ?? error : error;
      throw this.#error(`cannot be reached (${messageOf(cause)})`);
    }
    const { ok, status } = response;
    if (!ok) throw this.#error(`answered ${path} with HTTP status ${status}`, status);
    const result = schema.safeParse(json);
    if (!result.success) throw this.#error(`answered ${path} in an unknown format`, status);
    return { data: result.data, link: response.headers.get("link") };
  }
  #error(reason, status) {
    return new PatchworkError(this.site, reason, status);
  }
};

export {
  PatchworkError,
  siteUrlOf,
  PatchworkClient
};
