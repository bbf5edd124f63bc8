import type { Clock } from "../clock.ts";
import { type Answer, json, LoopbackServer } from "../http.ts";
import type { Traffic } from "../traffic.ts";
import type { Mail } from "./mail.ts";

const PROJECT = "teapot";
const NOT_FOUND = json(404, { detail: "Not found." });

export interface SandboxCheck {
  context: string;
  state: "pending" | "success" | "warning" | "fail";
  description?: string;
  url?: string;
  /** The user name of the CI system. Default: robot. */
  user?: string;
}

/** A patch in Patchwork. A test plays the maintainer by changing its fields. */
export interface SandboxPatch {
  readonly id: number;
  readonly mail: Mail;
  readonly series: number;
  state: string;
  archived: boolean;
  delegate?: string;
}

type StoredCheck = SandboxCheck & { id: number; patch: SandboxPatch; date: string };

/** The read-only part of version 1.2 of Patchwork's REST API, with one project. */
export class Patchwork {
  readonly server: LoopbackServer;
  patches: SandboxPatch[] = [];
  /** The largest page, which a site can configure. */
  maxPageSize = 250;
  readonly #checks: StoredCheck[] = [];
  /** The Message-ID of the first mail of each series. A series' ID is its index plus one. */
  readonly #series: string[] = [];
  readonly #users: string[] = [];
  #lastPatchId = 0;

  constructor(
    traffic: Traffic,
    private readonly clock: Clock,
    private readonly listAddress: string,
  ) {
    this.server = new LoopbackServer(traffic, clock);
  }

  listen(): Promise<void> {
    return this.server.listen(({ method }, url) => ({
      exchange: { service: "patchwork", write: method !== "GET" },
      perform: () => (method === "GET" ? this.#answer(url) : json(403, { detail: "No token." })),
    }));
  }

  /** The value of the `patchwork` setting. */
  get settings(): { url: string; project: string } {
    return { url: this.server.origin, project: PROJECT };
  }

  /** Receives mails from the list, and returns their patches. A cover letter is not a patch. */
  receive(mails: readonly Mail[]): SandboxPatch[] {
    const added = mails
      .filter(({ text }) => /^diff --git /m.test(text))
      .map((mail) => {
        const cover = / \d+\/\d+\]/.test(mail.subject) ? mail.inReplyTo : undefined;
        const series = idIn(this.#series, cover ?? mail.messageId);
        return { id: ++this.#lastPatchId, mail, series, state: "new", archived: false };
      });
    this.patches.push(...added);
    return added;
  }

  addCheck(patch: SandboxPatch, check: SandboxCheck): void {
    const date = this.clock.now().toISOString().slice(0, -1);
    this.#checks.push({ user: "robot", ...check, id: this.#checks.length + 1, patch, date });
  }

  #answer(url: URL): Answer {
    const { pathname, searchParams: query } = url;
    const route = /^\/api\/1\.2\/(.*)\/$/.exec(pathname)?.[1] ?? "";
    if (route === `projects/${PROJECT}`) return json(200, this.#projectJson());
    // Patchwork answers a filter that names something unknown with an empty list.
    const isProject = (query.get("project") ?? PROJECT) === PROJECT;
    if (route === "patches") {
      const series = query.getAll("series").map(Number);
      const exist = series.every((id) => this.patches.some((patch) => patch.series === id));
      const matching = this.patches
        .filter(({ mail }) => (query.get("msgid") ?? mail.messageId) === mail.messageId)
        .filter((patch) => isProject && exist && (!series.length || series.includes(patch.series)));
      return this.#page(url, matching, (patch) => this.#patchJson(patch));
    }
    if (route === "events") {
      const hasChecks = isProject && (query.get("category") ?? "check-created") === "check-created";
      const newestFirst = hasChecks ? this.#checks.toReversed() : [];
      return this.#page(url, newestFirst, (check) => this.#eventJson(check));
    }
    const patch = this.patches.find(({ id }) => route === `patches/${id}/checks`);
    if (!patch) return NOT_FOUND;
    return this.#page(url, this.#checksOf(patch), (check) => this.#checkJson(check));
  }

  #page<T>(url: URL, items: readonly T[], toJson: (item: T) => unknown): Answer {
    const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), this.maxPageSize);
    const page = Number(url.searchParams.get("page") ?? 1);
    const last = Math.ceil(items.length / size) || 1;
    if (page > last) return json(404, { detail: "Invalid page." });
    const links = Object.entries({ next: page + 1, prev: page - 1, first: 1, last })
      .filter(([, number]) => number >= 1 && number <= last)
      .map(([relation, number]) => {
        const target = new URL(url);
        target.searchParams.set("page", String(number));
        return `<${target.href}>; rel="${relation}"`;
      });
    const shown = items.slice((page - 1) * size, page * size).map(toJson);
    return json(200, shown, { link: links.join(", ") });
  }

  #checksOf(patch: SandboxPatch): StoredCheck[] {
    return this.#checks.filter((check) => check.patch === patch);
  }

  #api(path: string): string {
    return `${this.server.origin}/api/1.2/${path}/`;
  }

  #projectJson() {
    const names = { name: "Teapot", link_name: PROJECT, list_email: this.listAddress };
    return { id: 1, url: this.#api("projects/1"), ...names };
  }

  #userJson(username: string) {
    const id = idIn(this.#users, username);
    return { id, url: this.#api(`users/${id}`), username };
  }

  #patchReference({ id, mail }: SandboxPatch) {
    const page = `/project/${PROJECT}/patch/${encodeURIComponent(mail.messageId)}/`;
    const urls = { url: this.#api(`patches/${id}`), web_url: this.server.origin + page };
    return { id, ...urls, msgid: `<${mail.messageId}>`, name: mail.subject };
  }

  #patchJson(patch: SandboxPatch) {
    const { id, state, archived, delegate, series } = patch;
    const latest = new Map(this.#checksOf(patch).map((c) => [`${c.user} ${c.context}`, c.state]));
    const results: string[] = latest.size ? [...latest.values()] : ["pending"];
    const seriesPage = `${this.server.origin}/project/${PROJECT}/list/?series=${series}`;
    return {
      ...this.#patchReference(patch),
      project: this.#projectJson(),
      state,
      archived,
      delegate: delegate ? this.#userJson(delegate) : null,
      commit_ref: null,
      series: [{ id: series, url: this.#api(`series/${series}`), web_url: seriesPage }],
      check: ["fail", "warning", "pending"].find((one) => results.includes(one)) ?? "success",
      checks: this.#api(`patches/${id}/checks`),
    };
  }

  #checkReference({ id, patch, date, state, url, context }: StoredCheck) {
    const self = this.#api(`patches/${patch.id}/checks/${id}`);
    return { id, url: self, date, state, target_url: url ?? null, context };
  }

  #checkJson(check: StoredCheck) {
    const { user = "", description = null } = check;
    return { ...this.#checkReference(check), user: this.#userJson(user), description };
  }

  #eventJson(check: StoredCheck) {
    return {
      id: check.id,
      category: "check-created",
      project: this.#projectJson(),
      date: check.date,
      actor: this.#userJson(check.user ?? ""),
      payload: { patch: this.#patchReference(check.patch), check: this.#checkReference(check) },
    };
  }
}

/** Returns the position of a name in a list, from 1. A new name is added. */
const idIn = (names: string[], name: string) => names.indexOf(name) + 1 || names.push(name);
