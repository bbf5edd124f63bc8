import {
  writeMailFiles
} from "./cli-mail-files.js";
import "./series-subject.js";
import {
  lintSchema
} from "./config-lint.js";
import {
  isAddress,
  isNoreply
} from "./mail-address.js";
import {
  Git,
  asLines
} from "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  packageRoot
} from "./cli-package.js";
import {
  print
} from "./cli-terminal.js";
import {
  formatList,
  oneLine,
  plural,
  shortId
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import "./util-time.js";

// src/cli/demo/demo.ts
import { mkdirSync as mkdirSync4, rmSync as rmSync3 } from "node:fs";
import { resolve as resolve2 } from "node:path";

// sandbox/sandbox.ts
import { cpSync, mkdtempSync, realpathSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join as join9 } from "node:path";
import { stringify } from "../vendor/yaml.js";

// sandbox/cache.ts
import { buffer } from "node:stream/consumers";

// sandbox/http.ts
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
function json(status, value, headers = {}) {
  const type = { "content-type": "application/json; charset=utf-8" };
  return { status, headers: { ...type, ...headers }, body: JSON.stringify(value) };
}
function tokenOf(request) {
  const [scheme, value] = request.headers.authorization?.split(" ") ?? [];
  if (!value || scheme?.toLowerCase() !== "basic") return value;
  const [user, password] = Buffer.from(value, "base64").toString().split(":");
  return password === "" ? user : password;
}
var LoopbackServer = class {
  constructor(traffic, clock) {
    this.traffic = traffic;
    this.clock = clock;
  }
  traffic;
  clock;
  origin = "";
  /** Exceptions in the sandbox's own code. */
  errors = [];
  #server = createServer({ keepAliveTimeout: 0, requestTimeout: 0 });
  async listen(handler) {
    this.#server.on("request", (request, response) => {
      this.#serve(handler, request, response).catch((error) => {
        if (!request.errored) this.errors.push(error);
        response.destroy();
      });
    });
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.origin = `http://127.0.0.1:${this.#server.address().port}`;
  }
  async close() {
    this.#server.close().closeAllConnections();
    await once(this.#server, "close");
  }
  async #serve(handler, request, response) {
    const { method = "GET", url: path = "/" } = request;
    const prepared = await handler(request, new URL(this.origin + path));
    const token = tokenOf(request);
    const exchange = { method, path, token, bytesIn: 0, bytesOut: 0, ...prepared.exchange };
    const early = await this.traffic.before(exchange);
    if (early) {
      this.#fail(response, exchange, early);
      return;
    }
    const answer2 = await prepared.perform(exchange);
    exchange.status = answer2.status;
    const late = await this.traffic.after(exchange);
    if (late && answer2.body instanceof Readable) answer2.body.destroy();
    if (late) this.#fail(response, exchange, late);
    else this.#send(response, exchange, answer2);
  }
  #fail(response, exchange, failure) {
    if (failure === "drop") return void response.destroy();
    const { status, message = "The sandbox was told to fail this request", headers } = failure;
    this.#send(response, exchange, json(status, { message }, headers));
  }
  #send(response, exchange, { status, headers, body = "" }) {
    exchange.status = status;
    response.writeHead(status, { date: this.clock.now().toUTCString(), ...headers });
    if (!(body instanceof Readable)) {
      exchange.bytesOut = Buffer.byteLength(body);
      response.end(body);
    } else if (response.destroyed) {
      body.destroy();
    } else {
      response.on("close", () => body.destroy());
      body.on("data", (chunk) => exchange.bytesOut += chunk.length).pipe(response);
    }
  }
};

// sandbox/cache.ts
var VERSION_2_HOST = "forge.localhost";
var RESOLVER_ARGS = [
  "--import",
  `data:text/javascript,${encodeURIComponent(`import dns from "node:dns";
const { lookup } = dns;
dns.lookup = (host, ...rest) => lookup(host === "${VERSION_2_HOST}" ? "127.0.0.1" : host, ...rest);`)}`
];
var CacheService = class {
  /** Whether runs are told about the service. */
  enabled = false;
  entries = [];
  #chunks = /* @__PURE__ */ new Map();
  /** Cuts every stored archive in half. */
  damage() {
    for (const entry of this.entries) {
      entry.archive = entry.archive?.subarray(0, entry.archive.length >> 1);
    }
  }
  async prepare(request, url) {
    const body = await buffer(request);
    if (url.pathname.startsWith("/twirp/")) {
      const method = url.pathname.split("/").at(-1);
      const write2 = method === "FinalizeCacheEntryUpload";
      const fields = JSON.parse(body.toString());
      const perform2 = () => this.#call(method, fields, url.origin);
      return { exchange: { service: "cache", write: write2, bytesIn: body.length }, perform: perform2 };
    }
    const [, resource, id] = /\/(\w+)(?:\/(\d+))?$/.exec(url.pathname) ?? [];
    const write = request.method === "POST" && id !== void 0;
    const perform = () => {
      if (resource === "cache") return this.#lookUp(url);
      if (id === void 0) return this.#reserve(JSON.parse(body.toString()));
      const entry = this.entries.find((candidate) => candidate.id === Number(id));
      if (!entry) return { status: 404 };
      if (resource === "blobs") {
        this.#chunks.set(entry.id, [{ offset: 0, bytes: body }]);
        return { status: 201 };
      }
      if (resource !== "archives") return this.#upload(entry, request, body);
      const headers = { "content-length": String(entry.archive?.length ?? 0) };
      return { status: 200, headers, body: entry.archive };
    };
    return { exchange: { service: "cache", write, bytesIn: body.length }, perform };
  }
  /** Finds the entry for the first key that matches: exactly, or else as the newest one's prefix. */
  #find(keys2, version) {
    const usable = this.entries.filter((entry) => entry.archive && entry.version === version);
    return keys2.map(
      (key) => usable.find((entry) => entry.key === key) ?? usable.findLast((entry) => entry.key.startsWith(key))
    ).find(Boolean);
  }
  /** Adds an entry that has no archive yet, and returns its ID. Undefined if the key is taken. */
  #add(key, version) {
    if (this.entries.some((entry) => entry.key === key && entry.version === version)) {
      return void 0;
    }
    const id = this.#chunks.size + 1;
    this.#chunks.set(id, []);
    this.entries.push({ id, key, version });
    return id;
  }
  /** Answers a call of version 2. */
  #call(method, request, origin) {
    const { key, version, restore_keys: prefixes = [] } = request;
    if (method === "GetCacheEntryDownloadURL") {
      const hit = this.#find([key, ...prefixes], version);
      if (!hit) return json(200, { ok: false });
      const signed_download_url = `${origin}/_cache/archives/${hit.id}`;
      return json(200, { ok: true, signed_download_url, matched_key: hit.key });
    }
    if (method === "CreateCacheEntry") {
      const id = this.#add(key, version);
      if (!id) return json(409, { code: "already_exists", msg: `The key ${key} is taken.` });
      return json(200, { ok: true, signed_upload_url: `${origin}/_cache/blobs/${id}` });
    }
    if (method !== "FinalizeCacheEntryUpload") return json(404, { code: "bad_route" });
    const entry = this.entries.find((one) => one.key === key && one.version === version);
    const bytes = entry && this.#chunks.get(entry.id)?.pop()?.bytes;
    if (!entry || bytes?.length !== Number(request.size_bytes)) return json(200, { ok: false });
    entry.archive = bytes;
    return json(200, { ok: true, entry_id: String(entry.id) });
  }
  #lookUp({ origin, searchParams }) {
    const keys2 = searchParams.get("keys")?.split(",") ?? [];
    const hit = this.#find(keys2, searchParams.get("version"));
    if (!hit) return { status: 204 };
    return json(200, { cacheKey: hit.key, archiveLocation: `${origin}/_cache/archives/${hit.id}` });
  }
  #reserve({ key, version }) {
    const cacheId = this.#add(key, version);
    if (cacheId) return json(201, { cacheId });
    return json(409, { message: `A cache with the key ${key} exists, and cannot be changed.` });
  }
  #upload(entry, request, bytes) {
    const chunks = this.#chunks.get(entry.id) ?? [];
    if (request.method === "PATCH") {
      chunks.push({ offset: Number(/\d+/.exec(request.headers["content-range"] ?? "")), bytes });
    } else {
      const sorted = chunks.splice(0).sort((a, b) => a.offset - b.offset);
      entry.archive = Buffer.concat(sorted.map((chunk) => chunk.bytes));
    }
    return { status: 204 };
  }
};

// sandbox/clock.ts
var Clock = class {
  shiftMs = 0;
  advance({ days = 0, hours = 0, minutes = 0, seconds = 0 }) {
    this.shiftMs += (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1e3;
  }
  now() {
    return new Date(Date.now() + this.shiftMs);
  }
  unix() {
    return Math.floor(this.now().getTime() / 1e3);
  }
  /** In whole seconds, as GitHub gives it. */
  iso() {
    return this.now().toISOString().replace(/\.\d+Z$/, "Z");
  }
  /** Arguments that make a Node process read this clock. */
  nodeArgs() {
    if (this.shiftMs === 0) return [];
    const preload = `const now = Date.now, shifted = () => now() + ${this.shiftMs};
      Date.now = shifted;
      globalThis.Date = new Proxy(Date, {
        construct: (real, args, target) =>
          Reflect.construct(real, args.length ? args : [shifted()], target),
      });`;
    return ["--import", `data:text/javascript,${encodeURIComponent(preload)}`];
  }
};

// sandbox/forge/forge.ts
import { randomBytes } from "node:crypto";
import { join as join3 } from "node:path";

// sandbox/plumbing/directory.ts
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync
} from "node:fs";
import { devNull } from "node:os";
import { dirname, join } from "node:path";

// sandbox/plumbing/import.ts
var MAINTAINER = { name: "Mia Moreau", email: "mia@example.org" };
function importStream(ref, parent, commits, now) {
  const parts = [`reset ${ref}
`, parent ? `from ${parent}^0
` : ""];
  commits.forEach((commit, index) => {
    const { author = `${MAINTAINER.name} <${MAINTAINER.email}>`, time = now, files = {} } = commit;
    parts.push(
      `commit ${ref}
mark :${index + 1}
`,
      `author ${author} ${commit.authorTime ?? time} +0000
`,
      `committer ${commit.committer ?? author} ${time} +0000
`,
      commit.encoding ? `encoding ${commit.encoding}
` : "",
      ...data(commit.message),
      ...(commit.merge ?? []).map((other) => `merge ${other}
`),
      commit.clear ? "deleteall\n" : ""
    );
    for (const [path, file] of files instanceof Map ? files : Object.entries(files)) {
      parts.push(...change(quote(path), file));
    }
    parts.push(`
get-mark :${index + 1}
`);
  });
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}
function change(path, file) {
  if (file === null) return [`D ${path}
`];
  const { content, mode } = typeof file === "string" || Buffer.isBuffer(file) ? { content: file, mode: "100644" } : file;
  if (mode === "160000") return [`M ${mode} ${content.toString()} ${path}
`];
  return [`M ${mode} inline ${path}
`, ...data(content)];
}
function data(content) {
  return [`data ${Buffer.byteLength(content)}
`, content, "\n"];
}
function quote(path) {
  const octal = (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  const bytes = Buffer.from(path).toString("latin1");
  return `"${bytes.replace(/[^\w./-]/g, octal)}"`;
}

// sandbox/plumbing/directory.ts
var gitEnvironment = {
  PATH: process.env.PATH,
  LC_ALL: "C",
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: "1"
};
var CONFIG = `[core]
repositoryformatversion = 0
fsync = none
[gc]
auto = 0
[maintenance]
auto = false
[fastimport]
unpackLimit = 0
`;
var FULL_ID = /^[0-9a-f]{40}$/;
var VERIFY = ["rev-parse", "--verify", "--quiet", "--end-of-options"];
var GitDirectory = class _GitDirectory {
  constructor(path, clock) {
    this.path = path;
    this.clock = clock;
  }
  path;
  clock;
  #remembered = /* @__PURE__ */ new Map();
  /** What `git init` does, without the cost of a process. */
  static create(path, clock, { branch = "master", bare = true } = {}) {
    const gitDir = bare ? path : join(path, ".git");
    for (const folder of ["objects/info", "objects/pack", "refs"]) {
      mkdirSync(join(gitDir, folder), { recursive: true });
    }
    writeFileSync(join(gitDir, "HEAD"), `ref: refs/heads/${branch}
`);
    writeFileSync(join(gitDir, "config"), `${CONFIG}[core]
bare = ${String(bare)}
`);
    return new _GitDirectory(path, clock);
  }
  /** Runs git as the maintainer, and throws if it fails. */
  bytes(args, input) {
    const { status, stdout, stderr } = this.#spawn(args, input);
    if (status !== 0)
      throw new Error(`git ${args.join(" ")} failed: ${stderr.toString() || stdout.toString()}`);
    return stdout;
  }
  run(args, input) {
    return this.bytes(args, input).toString().trimEnd();
  }
  lines(args, input) {
    return this.run(args, input).split("\n").filter(Boolean);
  }
  /** The output, or undefined if git fails. */
  attempt(args) {
    const { status, stdout } = this.#spawn(args);
    return status === 0 ? stdout.toString().trimEnd() : void 0;
  }
  /** Like `attempt`, but caches the output. Use it only for commands that name objects by ID. */
  remember(args) {
    const key = args.join("\0");
    const output = this.#remembered.get(key) ?? this.attempt(args);
    if (output !== void 0) this.#remembered.set(key, output);
    return output;
  }
  /** The object that `revision` names, if it is there. */
  resolve(revision) {
    const exact = FULL_ID.test(revision) ? `${revision}^{object}` : revision;
    return this.#readRef(revision) ?? this.attempt([...VERIFY, exact]);
  }
  /** The commit that `revision` names, if it is there. */
  findCommit(revision) {
    const args = [...VERIFY, `${revision}^{commit}`];
    if (FULL_ID.test(revision)) return this.remember(args);
    return this.#readRef(revision) ?? this.attempt(args);
  }
  /** The commit that `revision` names; throws if there is none. */
  tip(revision) {
    const commit = this.findCommit(revision);
    if (!commit) throw new Error(`${this.path} has no commit ${revision}.`);
    return commit;
  }
  /** Full ref names and their objects. */
  refs(...patterns) {
    const lines = this.lines(["for-each-ref", "--format=%(refname) %(objectname)", ...patterns]);
    return Object.fromEntries(lines.map((line) => line.split(" ")));
  }
  /** `ref` is a full name or a branch; `id` is a full object ID. */
  setRef(ref, id) {
    const file = join(this.path, fullRef(ref));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${id}
`);
  }
  deleteRef(ref) {
    this.run(["update-ref", "-d", fullRef(ref)]);
  }
  /**
   * Writes a chain of commits and points `ref` at the last. The chain starts on `parent`: by
   * default the ref's tip, if it has one; with null, nothing.
   */
  commit(ref, commits, parent) {
    const name = fullRef(ref);
    const from = parent === void 0 ? this.resolve(name) : parent ?? void 0;
    const stream = importStream(name, from, commits, this.clock.unix());
    return this.lines(["fast-import", "--quiet", "--force"], stream);
  }
  /** Makes an annotated tag. */
  tag(name, revision, message = name) {
    this.run(["tag", "--force", "--annotate", "--file=-", name, revision], message);
  }
  /** Reads commits, newest first unless the arguments of `git log` say otherwise. */
  log(...args) {
    const format = "--format=%H%n%T%n%P%n%an%n%ae%n%at%n%cn%n%ce%n%ct%n%B";
    const command = ["log", "-z", "--no-notes", format, ...args];
    const constant = args.some((arg) => !arg.startsWith("-")) && args.every((arg) => /^(-1|--reverse|([0-9a-f]{40}\.*)+)$/.test(arg));
    const entries = ((constant ? this.remember(command) : void 0) ?? this.run(command)).split(
      "\0"
    );
    return entries.filter(Boolean).map((entry) => {
      const fields = entry.split("\n");
      const [id = "", tree = "", parents = ""] = fields;
      return {
        id,
        tree,
        parents: parents.split(" ").filter(Boolean),
        author: signature(fields.slice(3, 6)),
        committer: signature(fields.slice(6, 9)),
        message: fields.slice(9).join("\n")
      };
    });
  }
  /** Makes all objects of `other`, present and future, visible here. */
  borrowObjects(other) {
    appendFileSync(join(this.objects, "info/alternates"), `${other.objects}
`);
  }
  /** Copies refs, and just the objects that they need. */
  fetch(other, ...refspecs) {
    this.run(["fetch", "--quiet", "--force", "--no-tags", other.path, ...refspecs]);
  }
  get objects() {
    const nested = join(this.path, ".git/objects");
    return existsSync(nested) ? nested : join(this.path, "objects");
  }
  /**
   * Reads a ref from disk, which saves starting git. Tags are left to git, because they may need
   * peeling.
   */
  #readRef(name) {
    if (!/^[\w/-]+$/.test(name) || name.startsWith("refs/tags/")) return void 0;
    const file = join(this.path, fullRef(name));
    const isFile = existsSync(file) && statSync(file).isFile();
    if (isFile) return FULL_ID.exec(readFileSync(file, "latin1").trim())?.[0];
    const packed = join(this.path, "packed-refs");
    const all = existsSync(packed) ? readFileSync(packed, "latin1") : "";
    const end = all.indexOf(` ${fullRef(name)}
`);
    return end < 0 ? void 0 : all.slice(end - 40, end);
  }
  #spawn(args, input) {
    const date = `${this.clock.unix()} +0000`;
    const env = {
      ...gitEnvironment,
      GIT_AUTHOR_NAME: MAINTAINER.name,
      GIT_AUTHOR_EMAIL: MAINTAINER.email,
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_NAME: MAINTAINER.name,
      GIT_COMMITTER_EMAIL: MAINTAINER.email,
      GIT_COMMITTER_DATE: date
    };
    const result = spawnSync("git", args, { cwd: this.path, env, input, maxBuffer: Infinity });
    if (result.error && result.status === null) throw result.error;
    return result;
  }
};
function fullRef(ref) {
  return ref.startsWith("refs/") ? ref : `refs/heads/${ref}`;
}
function signature([name = "", email = "", time = "0"]) {
  return { name, email, date: new Date(Number(time) * 1e3).toISOString().replace(".000", "") };
}

// sandbox/forge/api.ts
import { createHash } from "node:crypto";
import { text } from "node:stream/consumers";

// sandbox/forge/errors.ts
var ApiError = class extends Error {
  constructor(status, summary, errors, headers) {
    super(errors ? `${summary}: ${JSON.stringify(errors)}` : summary);
    this.status = status;
    this.summary = summary;
    this.errors = errors;
    this.headers = headers;
  }
  status;
  summary;
  errors;
  headers;
};
function withPlainErrors(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof ApiError) || !error.errors) throw error;
    const reasons = error.errors.map(
      (one) => typeof one === "string" ? one : one.message ?? ""
    );
    throw new ApiError(error.status, "Unprocessable Entity", reasons);
  }
}
function found(value, message = "Not Found") {
  if (value === void 0 || value === null) throw new ApiError(404, message);
  return value;
}
function invalid(resource, field, message) {
  return new ApiError(422, "Validation Failed", [{ resource, code: "custom", field, message }]);
}
function checkLength(resource, field, text2, limit) {
  if (text2.length > limit && Array.from(text2).length > limit) {
    throw invalid(resource, field, `${field} is too long (maximum is ${limit} characters)`);
  }
}
var BODY_LIMIT = 65536;
function checkBody(resource, body) {
  if (body.trim() === "") throw invalid(resource, "body", "Body cannot be blank");
  checkLength(resource, "body", body, BODY_LIMIT);
}

// sandbox/forge/call.ts
var Reply = class {
  constructor(status, body, headers = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }
  status;
  body;
  headers;
};
var created = (body) => new Reply(201, body);
var noContent = () => new Reply(204);
var Call = class {
  constructor(forge, request) {
    this.forge = forge;
    this.request = request;
  }
  forge;
  request;
  param(name) {
    return this.request.params[name] ?? "";
  }
  query(name) {
    return this.request.url.searchParams.get(name) ?? void 0;
  }
  /** Returns the JSON body. Responds with 422 if it does not match the schema. */
  input(schema) {
    const result = schema.safeParse(this.request.body);
    if (result.success) return result.data;
    const problems = result.error.issues.map(
      ({ path, message }) => `${path.join(".")}: ${message}`
    );
    throw new ApiError(422, `Invalid request.

${problems.join("\n")}`);
  }
  get user() {
    if (!this.request.token) throw new ApiError(401, "Requires authentication");
    return this.request.token.user;
  }
  get repository() {
    return found(this.forge.findRepository(`${this.param("owner")}/${this.param("repo")}`));
  }
  get pull() {
    const number = Number(this.param("pull_number") || this.param("issue_number"));
    return found(this.repository.pulls.find((pull) => pull.number === number));
  }
  /** The pull request, for adding a comment. Responds with 403 if it is locked. */
  get unlockedPull() {
    const { pull } = this;
    if (pull.locked) throw new ApiError(403, "Unable to create comment because issue is locked.");
    return pull;
  }
  /** Resolves a branch, tag or ID to a commit ID. */
  commit(revision, status = 422) {
    const id = this.repository.git.findCommit(revision);
    if (!id) throw new ApiError(status, `No commit found for SHA: ${revision}`);
    return id;
  }
  get paging() {
    const size = Math.min(Number(this.query("per_page")) || 30, 100);
    return { page: Number(this.query("page")) || 1, size };
  }
  /** Returns the requested page, with links to the others. `wrap` puts the page in an object. */
  page(items, toJson, wrap2 = (page) => page) {
    const { page, size } = this.paging;
    const last = Math.max(1, Math.ceil(items.length / size));
    const pages = {
      ...page < last && { next: page + 1, last },
      ...page > 1 && { prev: page - 1, first: 1 }
    };
    const links2 = Object.entries(pages).map(([relation, number]) => {
      const url = new URL(this.request.url);
      url.searchParams.set("page", String(number));
      return `<${url.href}>; rel="${relation}"`;
    });
    const body = wrap2(items.slice((page - 1) * size, page * size).map((item) => toJson(item)));
    return new Reply(200, body, links2.length > 0 ? { link: links2.join(", ") } : {});
  }
  /**
   * Filters by the query's `since` (the time of the last update), and sorts by `sort` and
   * `direction`.
   */
  select(items, defaultDirection) {
    const since = Date.parse(this.query("since") ?? "") || 0;
    const field = this.query("sort")?.startsWith("updated") ? "updatedAt" : "createdAt";
    const sorted = items.filter((item) => Date.parse(item.updatedAt) >= since).sort((a, b) => Date.parse(a[field]) - Date.parse(b[field]) || a.id - b.id);
    return (this.query("direction") ?? defaultDirection) === "desc" ? sorted.reverse() : sorted;
  }
};

// sandbox/forge/limits.ts
var RateLimits = class {
  constructor(now) {
    this.now = now;
  }
  now;
  /** Refuse a token that has used up its `limit`. */
  enforceHourly = false;
  /** Refuse writes beyond these. GitHub's figures are 80 and 500. */
  writesPerMinute = Infinity;
  writesPerHour = Infinity;
  #writeTimes = /* @__PURE__ */ new Map();
  budget(token) {
    if (token.reset <= this.now()) {
      if (token.reset !== 0) token.used = 0;
      token.reset = this.now() + 3600;
    }
    const { limit, used, reset } = token;
    const remaining = this.enforceHourly ? Math.max(0, limit - used) : limit - used % limit;
    return { limit, remaining, reset, used };
  }
  headers(token) {
    const fields = Object.entries({ ...this.budget(token), resource: "core" });
    return Object.fromEntries(fields.map(([key, value]) => [`x-ratelimit-${key}`, String(value)]));
  }
  /** Counts a request. Throws an ApiError if it is over a limit. */
  charge(token, write) {
    if (this.budget(token).remaining === 0) {
      throw new ApiError(403, "API rate limit exceeded for installation.");
    }
    token.used++;
    if (!write) return;
    const times = this.#writeTimes.get(token) ?? [];
    const wait = Math.max(
      (times.at(-this.writesPerMinute) ?? 0) + 60 - this.now(),
      (times.at(-this.writesPerHour) ?? 0) + 3600 - this.now()
    );
    if (wait > 0) {
      const headers = { "retry-after": String(wait) };
      throw new ApiError(403, "You have exceeded a secondary rate limit.", void 0, headers);
    }
    times.push(this.now());
    this.#writeTimes.set(token, times);
  }
};

// sandbox/forge/routes/checks.ts
import { enum as oneOf, object, string } from "../vendor/zod.js";

// sandbox/forge/diff.ts
var STATUSES = { A: "added", D: "removed", R: "renamed" };
function changedFiles(git, base, head) {
  const args = ["diff", "-z", "--raw", "--patch", "--no-abbrev", "-M", `${base}...${head}`];
  const output = git.remember(args) ?? "";
  const [list2 = "", diff = ""] = output.split("\0\0");
  const patches = diff.split(/^diff --git .*\n/m).slice(1);
  const fields = list2.split("\0").filter(Boolean);
  const files = [];
  while (fields.length > 0) {
    const [, , , blob = "", [kind = ""] = ""] = fields.shift()?.split(" ") ?? [];
    const previousPath = kind === "R" ? fields.shift() : void 0;
    const sections = patches.splice(0, kind === "T" ? 2 : 1);
    const patch = sections.map((section) => /^@@ [^]*/m.exec(section)?.[0] ?? "").join("");
    const status = STATUSES[kind] ?? "modified";
    files.push({ path: fields.shift() ?? "", previousPath, status, blob, patch });
  }
  return files;
}
function countLines({ patch }) {
  const count = (pattern) => patch.match(pattern)?.length ?? 0;
  return { additions: count(/\n\+/g), deletions: count(/\n-/g) };
}
function hunkUpTo(file, anchor) {
  const { line, side: side2 = "RIGHT", startLine, startSide = side2 } = anchor;
  for (const hunk of file.patch.split(/\n(?=@@ )/)) {
    const lines = hunk.split("\n");
    const last = indexOfLine(lines, side2, line);
    if (last < 0) continue;
    const first = startLine === void 0 ? 0 : indexOfLine(lines, startSide, startLine);
    return first >= 0 && first < last ? lines.slice(0, last + 1).join("\n") : void 0;
  }
  return void 0;
}
function indexOfLine(hunk, side2, wanted) {
  const [, left, right] = /^@@ -(\d+)\S* \+(\d+)/.exec(hunk[0] ?? "") ?? [];
  const onSide = side2 === "LEFT" ? /^[ -]/ : /^[ +]/;
  let number = Number(side2 === "LEFT" ? left : right);
  return hunk.findIndex((text2) => onSide.test(text2) && number++ === wanted);
}

// sandbox/forge/json.ts
var LONG_AGO = "2020-01-01T00:00:00Z";
var ids = (id) => ({ id, node_id: `node${id}` });
function links(base, names2) {
  return Object.fromEntries(names2.split(/\s+/).map((name) => [`${name}_url`, `${base}/${name}`]));
}
function userJson(forge, user) {
  if (!user) return null;
  const name = encodeURIComponent(user.login);
  const url = `${forge.apiUrl}/users/${name}`;
  return {
    ...ids(user.id),
    login: user.login,
    type: user.type,
    site_admin: false,
    gravatar_id: "",
    url,
    html_url: `${forge.url}/${name}`,
    ...links(url, "avatar events followers following gists organizations received_events"),
    ...links(url, "repos starred subscriptions")
  };
}
function association(repository, user) {
  if (user === repository.owner) return "OWNER";
  return user && repository.collaborators.has(user.login) ? "COLLABORATOR" : "NONE";
}
var REPOSITORY_LINKS = `archive assignees blobs branches collaborators comments commits compare
  contents contributors deployments downloads events forks git_commits git_refs git_tags hooks
  issue_comment issue_events issues keys labels languages merges milestones notifications pulls
  releases stargazers statuses subscribers subscription tags teams trees git ssh svn`;
function repositoryJson(repository) {
  const { name, url, apiUrl } = repository;
  return {
    ...ids(repository.id),
    name: name.slice(name.indexOf("/") + 1),
    full_name: name,
    owner: userJson(repository.forge, repository.owner),
    default_branch: repository.defaultBranch,
    fork: repository.parent !== void 0,
    url: apiUrl,
    html_url: url,
    clone_url: `${url}.git`,
    ...links(apiUrl, REPOSITORY_LINKS),
    ...{ private: repository.isPrivate, visibility: repository.isPrivate ? "private" : "public" },
    ...{ archived: repository.archived, disabled: false },
    ...{ description: null, homepage: null, language: null, license: null, mirror_url: null },
    ...{ has_issues: repository.hasIssues, has_projects: false, has_wiki: false, has_pages: false },
    ...{ has_downloads: false, has_discussions: false },
    ...{ forks: 0, forks_count: 0, open_issues: 0, open_issues_count: 0, size: 0 },
    ...{ stargazers_count: 0, watchers: 0, watchers_count: 0 },
    ...{ created_at: LONG_AGO, updated_at: LONG_AGO, pushed_at: LONG_AGO }
  };
}
function labelJson(repository, { id, name, color, description }) {
  const url = `${repository.apiUrl}/labels/${encodeURIComponent(name)}`;
  const unarchived = { archived_at: null, archived_by: null };
  return { ...ids(id), url, name, color, description, default: false, ...unarchived };
}
function commitJson(repository, commit) {
  const { forge, apiUrl } = repository;
  const account = (address) => {
    const login = /^(?:\d+\+)?(.+)@users\.noreply\.github\.com$/.exec(address)?.[1];
    const owns = (user) => user.login === login || user.verifiedEmails.includes(address);
    return userJson(forge, forge.users.find(owns) ?? null);
  };
  const link = (sha) => ({
    sha,
    url: `${apiUrl}/commits/${sha}`,
    html_url: `${repository.url}/commit/${sha}`
  });
  return {
    ...link(commit.id),
    node_id: commit.id,
    comments_url: `${apiUrl}/commits/${commit.id}/comments`,
    commit: {
      url: `${apiUrl}/git/commits/${commit.id}`,
      author: commit.author,
      committer: commit.committer,
      message: commit.message.trimEnd(),
      tree: { sha: commit.tree, url: `${apiUrl}/git/trees/${commit.tree}` },
      comment_count: 0
    },
    author: account(commit.author.email),
    committer: account(commit.committer.email),
    parents: commit.parents.map(link)
  };
}
function fileJson(repository, file) {
  const { additions, deletions } = countLines(file);
  return {
    sha: file.blob,
    filename: file.path,
    previous_filename: file.previousPath,
    status: file.status,
    additions,
    deletions,
    changes: additions + deletions,
    patch: file.patch.replace(/\n$/, "") || void 0,
    ...links(`${repository.url}/${file.blob}`, "blob raw contents")
  };
}

// sandbox/forge/routes/checks.ts
var newStatus = object({
  state: oneOf(["error", "failure", "pending", "success"]),
  context: string().default("default"),
  description: string().nullable().default(null),
  target_url: string().nullable().default(null)
});
function statusJson({ forge, repository }, status) {
  return {
    ...ids(status.id),
    url: `${repository.apiUrl}/statuses/${status.commit}`,
    state: status.state,
    context: status.context,
    description: status.description,
    target_url: status.targetUrl,
    avatar_url: null,
    creator: userJson(forge, status.creator),
    created_at: status.createdAt,
    updated_at: status.createdAt
  };
}
function checkRunJson({ repository }, run) {
  const url = `${repository.apiUrl}/check-runs/${run.id}`;
  const page = `${repository.url}/actions/runs/${run.runId ?? run.id}/job/${run.id}`;
  return {
    ...ids(run.id),
    name: run.name,
    head_sha: run.commit,
    status: run.conclusion ? "completed" : "in_progress",
    conclusion: run.conclusion,
    started_at: run.startedAt,
    completed_at: run.conclusion && run.startedAt,
    ...{ url, html_url: page, details_url: page, external_id: null, app: null, pull_requests: [] },
    check_suite: { id: run.runId ?? run.id },
    output: { title: null, summary: null, text: null, annotations_count: 0, annotations_url: url }
  };
}
function suiteFields({ repository }, suite) {
  const hasRuns = repository.checkRuns.some(({ runId }) => runId === suite.id);
  const time = (/* @__PURE__ */ new Date(0)).toISOString();
  const person = { name: "Author", email: "author@example.com" };
  return {
    ...ids(suite.id),
    status: suite.conclusion ? "completed" : hasRuns ? "in_progress" : "queued",
    conclusion: suite.conclusion,
    url: `${repository.apiUrl}/check-suites/${suite.id}`,
    ...{ head_sha: suite.commit, head_branch: null, pull_requests: [] },
    ...{ created_at: time, updated_at: time, repository: repositoryJson(repository) },
    head_commit: {
      ...{ id: suite.commit, tree_id: suite.commit, message: "", timestamp: time },
      ...{ author: person, committer: person }
    }
  };
}
function checkSuiteJson(call, suite) {
  const { forge, repository } = call;
  const fields = suiteFields(call, suite);
  const { url, created_at, updated_at } = fields;
  return {
    ...{ ...fields, before: null, after: null, check_runs_url: `${url}/check-runs` },
    latest_check_runs_count: repository.checkRuns.filter(({ runId }) => runId === suite.id).length,
    app: {
      ...{ ...ids(1), slug: suite.app ?? "github-actions", description: null },
      name: suite.app ? suite.name : "GitHub Actions",
      ...{ owner: userJson(forge, repository.owner), external_url: url, html_url: url },
      ...{ created_at, updated_at, permissions: {}, events: [] }
    }
  };
}
function suiteRunJson(call, suite) {
  const fields = suiteFields(call, suite);
  const links2 = "html jobs logs check_suite cancel rerun artifacts workflow".split(" ");
  return {
    ...{ ...fields, name: suite.name, display_title: suite.name, check_suite_id: suite.id },
    ...{ run_number: 1, workflow_id: 1, event: "pull_request", path: ".github/workflows/ci.yml" },
    head_repository: fields.repository,
    ...Object.fromEntries(links2.map((name) => [`${name}_url`, fields.url]))
  };
}
function combinedState(statuses) {
  const states = statuses.map(({ state }) => state);
  if (states.includes("failure") || states.includes("error")) return "failure";
  return states.length === 0 || states.includes("pending") ? "pending" : "success";
}
var checkRoutes = {
  "POST /repos/{owner}/{repo}/statuses/{sha}": (call) => {
    const { target_url: targetUrl, ...fields } = call.input(newStatus);
    const commit = call.commit(call.param("sha"));
    checkLength("Status", "description", fields.description ?? "", 140);
    if (/[\u{10000}-\u{10ffff}]/u.test(fields.description ?? "")) {
      throw invalid("Status", "description", "description doesn't accept 4-byte Unicode");
    }
    const same = (other) => other.commit === commit && other.context === fields.context;
    if (call.repository.statuses.filter(same).length >= 1e3) {
      throw invalid(
        "Status",
        "context",
        "This SHA and context has reached the maximum number of statuses."
      );
    }
    const status = call.repository.addStatus({ ...fields, commit, targetUrl, creator: call.user });
    return created(statusJson(call, status));
  },
  "GET /repos/{owner}/{repo}/commits/{ref}/statuses": (call) => {
    const commit = call.commit(call.param("ref"));
    const statuses = call.repository.statuses.filter((status) => status.commit === commit);
    return call.page(statuses.reverse(), (status) => statusJson(call, status));
  },
  "GET /repos/{owner}/{repo}/commits/{ref}/status": (call) => {
    const { repository } = call;
    const sha = call.commit(call.param("ref"));
    const latest = repository.statusesOf(sha);
    const commit_url = `${repository.apiUrl}/commits/${sha}`;
    return call.page(
      latest,
      (status) => ({ ...statusJson(call, status), creator: void 0 }),
      (statuses) => ({
        ...{ sha, commit_url, url: `${commit_url}/status`, repository: repositoryJson(repository) },
        state: combinedState(latest),
        total_count: latest.length,
        statuses
      })
    );
  },
  "GET /repos/{owner}/{repo}/commits/{ref}/check-suites": (call) => {
    const commit = call.commit(call.param("ref"));
    const suites = call.repository.checkSuites.filter((suite) => suite.commit === commit);
    return call.page(
      suites,
      (suite) => checkSuiteJson(call, suite),
      (check_suites) => ({ total_count: suites.length, check_suites })
    );
  },
  "GET /repos/{owner}/{repo}/actions/runs": (call) => {
    const commit = call.query("head_sha");
    const suites = call.repository.checkSuites.filter((suite) => !suite.app && (!commit || suite.commit === commit)).reverse();
    return call.page(
      suites,
      (suite) => suiteRunJson(call, suite),
      (workflow_runs) => ({ total_count: suites.length, workflow_runs })
    );
  },
  "GET /repos/{owner}/{repo}/commits/{ref}/check-runs": (call) => {
    const commit = call.commit(call.param("ref"));
    const runs = call.repository.checkRuns.filter((run) => run.commit === commit).reverse();
    return call.page(
      runs,
      (run) => checkRunJson(call, run),
      (check_runs) => ({ total_count: runs.length, check_runs })
    );
  }
};

// sandbox/forge/routes/comments.ts
import { enum as oneOf2, object as object2, string as string2 } from "../vendor/zod.js";
var EMOJI = ["+1", "-1", "laugh", "confused", "heart", "hooray", "rocket", "eyes"];
var withBody = object2({ body: string2() });
function commonJson({ repository }, comment, url) {
  const count = (emoji) => comment.reactions.filter((r) => r.content === emoji).length;
  return {
    ...ids(comment.id),
    url,
    html_url: comment.url,
    body: comment.body,
    user: userJson(repository.forge, comment.user),
    author_association: association(repository, comment.user),
    created_at: comment.createdAt,
    updated_at: comment.updatedAt,
    reactions: {
      url: `${url}/reactions`,
      total_count: comment.reactions.length,
      ...Object.fromEntries(EMOJI.map((emoji) => [emoji, count(emoji)]))
    }
  };
}
function commentJson(pull, comment) {
  const issues = `${pull.repository.apiUrl}/issues`;
  const common = commonJson(pull, comment, `${issues}/comments/${comment.id}`);
  return { ...common, issue_url: `${issues}/${pull.number}` };
}
function routesOfKind(kind, commentsOf, toJson) {
  const find = (call) => {
    const id = Number(call.param("comment_id"));
    const isIt = (comment) => comment.id === id;
    const pull = found(call.repository.pulls.find((other) => commentsOf(other).some(isIt)));
    return { pull, comment: found(commentsOf(pull).find(isIt)) };
  };
  const list2 = (call, pulls) => {
    const all = pulls.flatMap((pull) => commentsOf(pull).map((comment) => ({ ...comment, pull })));
    return call.page(call.select(all, "asc"), (comment) => toJson(comment.pull, comment));
  };
  const root = `/repos/{owner}/{repo}/${kind}`;
  const one = `${root}/comments/{comment_id}`;
  const number = kind === "issues" ? "{issue_number}" : "{pull_number}";
  return {
    [`GET ${root}/comments`]: (call) => list2(call, call.repository.pulls),
    [`GET ${root}/${number}/comments`]: (call) => list2(call, [call.pull]),
    [`GET ${one}`]: (call) => {
      const { pull, comment } = find(call);
      return toJson(pull, comment);
    },
    [`PATCH ${one}`]: (call) => {
      const { pull, comment } = find(call);
      pull.editComment(comment, call.input(withBody).body);
      return toJson(pull, comment);
    },
    [`DELETE ${one}`]: (call) => {
      const { pull, comment } = find(call);
      pull.deleteComment(comment);
      return noContent();
    },
    [`GET ${one}/reactions`]: (call) => {
      const content = call.query("content");
      const reactions = find(call).comment.reactions.filter(
        (r) => !content || r.content === content
      );
      return call.page(reactions, (reaction) => reactionJson(call, reaction));
    },
    [`POST ${one}/reactions`]: (call) => {
      const { pull, comment } = find(call);
      if (pull.locked) throw new ApiError(403, "Issue is locked.");
      return react(call, comment);
    },
    [`DELETE ${one}/reactions/{reaction_id}`]: (call) => {
      const { comment } = find(call);
      comment.reactions = comment.reactions.filter(
        (r) => r.id !== Number(call.param("reaction_id"))
      );
      return noContent();
    }
  };
}
function reactionJson({ forge }, { id, content, user, createdAt }) {
  return { ...ids(id), content, user: userJson(forge, user), created_at: createdAt };
}
function react(call, comment) {
  const { forge, user } = call;
  const { content } = call.input(object2({ content: oneOf2(EMOJI) }));
  const known = comment.reactions.find((r) => r.user === user && r.content === content);
  if (known) return new Reply(200, reactionJson(call, known));
  const reaction = { id: forge.nextId(), content, user, createdAt: forge.clock.iso() };
  comment.reactions.push(reaction);
  return created(reactionJson(call, reaction));
}
var commentRoutes = {
  ...routesOfKind("issues", (pull) => pull.comments, commentJson),
  "POST /repos/{owner}/{repo}/issues/{issue_number}/comments": (call) => {
    const pull = call.unlockedPull;
    return created(commentJson(pull, pull.comment(call.input(withBody).body, call.user)));
  }
};

// sandbox/forge/routes/commits.ts
function oneCommit({ repository }, id) {
  return commitJson(repository, found(repository.git.log("-1", id)[0]));
}
function filesJson({ repository }, base, head) {
  const files = changedFiles(repository.git, base, head);
  return files.slice(0, 300).map((file) => fileJson(repository, file));
}
function compare(call) {
  const { repository } = call;
  const { git } = repository;
  const [base = "", head = ""] = call.param("basehead").split("...").map((name) => resolveAcrossForks(call, name));
  const mergeBase = found(git.remember(["merge-base", base, head]), "No common ancestor");
  const ahead = git.log("--reverse", `${base}..${head}`);
  const behind = mergeBase === base ? 0 : Number(git.remember(["rev-list", "--count", `${head}..${base}`]));
  const { page, size } = call.paging;
  if (page === 1 && repository.hasSlowDiffs) {
    throw new ApiError(422, "Server Error: Sorry, this diff is taking too long to generate.");
  }
  const paged = call.query("per_page") ?? call.query("page");
  const commits = paged ? ahead.slice((page - 1) * size, page * size) : ahead.slice(-250);
  const url = `${repository.url}/compare/${base}...${head}`;
  return {
    ...{ url, html_url: url, permalink_url: url, diff_url: url, patch_url: url },
    base_commit: oneCommit(call, base),
    merge_base_commit: oneCommit(call, mergeBase),
    status: ahead.length ? behind ? "diverged" : "ahead" : behind ? "behind" : "identical",
    ahead_by: ahead.length,
    behind_by: behind,
    total_commits: ahead.length,
    commits: commits.map((commit) => commitJson(repository, commit)),
    files: page === 1 ? filesJson(call, base, head) : void 0
  };
}
function resolveAcrossForks(call, name) {
  const [, owner, branch] = /^([^:]+):(.+)$/.exec(name) ?? [];
  if (!owner || !branch) return call.commit(name, 404);
  const fork = found(call.forge.findRepository(`${owner}/${call.param("repo")}`));
  return call.commit(found(fork.git.resolve(branch)), 404);
}
function authorFilters({ forge }, author) {
  const addresses = forge.findUser(author)?.verifiedEmails ?? [];
  return [author, ...addresses].map((address) => `--author=<${address}>`);
}
var commitRoutes = {
  "GET /repos/{owner}/{repo}/commits": (call) => {
    const { repository } = call;
    const { page, size } = call.paging;
    const path = call.query("path");
    const filters = ["since", "until"].flatMap((name) => {
      const value = call.query(name);
      return value ? [`--${name}=${value}`] : [];
    });
    const author = call.query("author");
    if (author) filters.push("--fixed-strings", ...authorFilters(call, author));
    const start2 = call.commit(call.query("sha") ?? repository.defaultBranch, 404);
    const paths = path ? [`:(literal)${path}`] : [];
    const commits = repository.git.log(`-${page * size + 1}`, ...filters, start2, "--", ...paths);
    return call.page(commits, (commit) => commitJson(repository, commit));
  },
  "GET /repos/{owner}/{repo}/commits/{ref}": (call) => {
    const commit = oneCommit(call, call.commit(call.param("ref")));
    const parent = commit.parents[0]?.sha;
    return { ...commit, files: parent ? filesJson(call, parent, commit.sha) : [] };
  },
  "GET /repos/{owner}/{repo}/compare/{basehead}": compare
};

// sandbox/forge/routes/contents.ts
function list({ repository }, commit, path) {
  const paths = path ? ["--", path] : [];
  const args = ["--literal-pathspecs", "ls-tree", "-z", "-l", commit, ...paths];
  const output = repository.git.remember(args) ?? repository.git.run(args);
  return [...output.matchAll(/\d+ (\w+) (\w+) +(\S+)\t([^\0]+)\0/g)].map(
    ([, type, sha = "", size, name = ""]) => ({
      type: type === "tree" ? "dir" : "file",
      sha,
      size: Number(size) || 0,
      path: name
    })
  );
}
function entryJson({ repository }, entry) {
  const url = `${repository.apiUrl}/contents/${encodeURIComponent(entry.path)}`;
  return {
    ...entry,
    name: entry.path.slice(entry.path.lastIndexOf("/") + 1),
    ...{ url, git_url: null, html_url: null, download_url: null },
    _links: { self: url, git: null, html: null }
  };
}
var contentRoutes = {
  "GET /repos/{owner}/{repo}/contents/{path}": (call) => {
    const { git, defaultBranch } = call.repository;
    const commit = call.commit(call.query("ref") ?? defaultBranch, 404);
    const path = call.param("path").replace(/\/$/, "");
    const entry = path ? found(list(call, commit, path)[0]) : void 0;
    if (entry?.type !== "file") {
      return list(call, commit, path && `${path}/`).map((child) => entryJson(call, child));
    }
    const bytes = git.bytes(["cat-file", "blob", entry.sha]);
    if (/\braw\b/.test(call.request.accept)) {
      return new Reply(200, bytes, { "content-type": "application/vnd.github.raw; charset=utf-8" });
    }
    const content = bytes.toString("base64").replace(/.{1,60}/g, "$&\n");
    return { ...entryJson(call, entry), encoding: "base64", content };
  }
};

// sandbox/forge/routes/issues.ts
import { enum as oneOf4, object as object5, string as string5 } from "../vendor/zod.js";

// sandbox/forge/routes/pulls.ts
import { array as array2, enum as oneOf3, object as object4, string as string4 } from "../vendor/zod.js";

// sandbox/forge/routes/labels.ts
import { array, object as object3, string as string3 } from "../vendor/zod.js";
var names = object3({ labels: array(string3()) });
var newLabel = object3({
  name: string3(),
  color: string3().optional(),
  description: string3().optional()
});
function labelsJson({ repository, labels }) {
  return labels.map(
    (name) => labelJson(repository, repository.findLabel(name) ?? repository.addLabel(name))
  );
}
function findLabel(call) {
  return found(call.repository.findLabel(call.param("name")));
}
function addLabels(call) {
  for (const name of call.input(names).labels) call.pull.addLabel(name, call.user);
  return labelsJson(call.pull);
}
var labelRoutes = {
  "GET /repos/{owner}/{repo}/labels": (call) => call.page(call.repository.labels, (label) => labelJson(call.repository, label)),
  "POST /repos/{owner}/{repo}/labels": (call) => {
    const { repository } = call;
    const { name, color, description } = call.input(newLabel);
    if (repository.findLabel(name)) {
      const errors = [{ resource: "Label", code: "already_exists", field: "name" }];
      throw new ApiError(422, "Validation Failed", errors);
    }
    return created(labelJson(repository, repository.addLabel(name, color, description)));
  },
  "GET /repos/{owner}/{repo}/labels/{name}": (call) => labelJson(call.repository, findLabel(call)),
  "PATCH /repos/{owner}/{repo}/labels/{name}": (call) => {
    const changes3 = call.input(newLabel.omit({ name: true }));
    return labelJson(call.repository, Object.assign(findLabel(call), changes3));
  },
  "GET /repos/{owner}/{repo}/issues/{issue_number}/labels": (call) => call.page(labelsJson(call.pull), (label) => label),
  "POST /repos/{owner}/{repo}/issues/{issue_number}/labels": addLabels,
  "PUT /repos/{owner}/{repo}/issues/{issue_number}/labels": (call) => {
    const { labels } = call.input(names);
    const unwanted = call.pull.labels.filter((name) => !labels.includes(name));
    for (const name of unwanted) call.pull.removeLabel(name, call.user);
    return addLabels(call);
  },
  "DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}": (call) => {
    call.pull.removeLabel(call.param("name"), call.user);
    return labelsJson(call.pull);
  }
};

// sandbox/forge/routes/pulls.ts
var changes = object4({
  title: string4().optional(),
  body: string4().nullable().optional(),
  base: string4().optional(),
  state: oneOf3(["open", "closed"]).optional()
});
function sharedJson(pull) {
  const { repository } = pull;
  return {
    ...ids(pull.id),
    number: pull.number,
    html_url: pull.url,
    comments_url: `${repository.apiUrl}/issues/${pull.number}/comments`,
    state: pull.state,
    locked: pull.locked,
    draft: pull.draft,
    title: pull.title,
    body: pull.body,
    user: userJson(repository.forge, pull.author),
    author_association: association(repository, pull.author),
    labels: labelsJson(pull),
    assignee: null,
    milestone: null,
    created_at: pull.createdAt,
    updated_at: pull.updatedAt,
    closed_at: pull.closedAt
  };
}
function issueJson(pull) {
  const { apiUrl } = pull.repository;
  const url = `${apiUrl}/issues/${pull.number}`;
  return {
    ...sharedJson(pull),
    ...{ url, repository_url: apiUrl, events_url: `${url}/events`, labels_url: `${url}/labels` },
    comments: pull.comments.length,
    pull_request: {
      url: `${apiUrl}/pulls/${pull.number}`,
      ...{ html_url: pull.url, diff_url: `${pull.url}.diff`, patch_url: `${pull.url}.patch` }
    }
  };
}
function listedPullJson(pull) {
  const { repository, headRepository } = pull;
  const { forge, apiUrl } = repository;
  const url = `${apiUrl}/pulls/${pull.number}`;
  const issue = `${apiUrl}/issues/${pull.number}`;
  const headOwner = headRepository?.owner ?? pull.author;
  const links2 = {
    commits: `${url}/commits`,
    statuses: `${apiUrl}/statuses/${pull.head}`,
    review_comments: `${url}/comments`,
    review_comment: `${apiUrl}/pulls/comments`,
    comments: `${issue}/comments`,
    issue,
    html: pull.url
  };
  return {
    ...sharedJson(pull),
    ...{ url, diff_url: `${pull.url}.diff`, patch_url: `${pull.url}.patch` },
    ...Object.fromEntries(Object.entries(links2).map(([name, href]) => [`${name}_url`, href])),
    _links: Object.fromEntries(
      Object.entries({ ...links2, self: url }).map(([name, href]) => [name, { href }])
    ),
    base: {
      label: `${repository.owner.login}:${pull.base}`,
      ref: pull.base,
      sha: pull.baseSha,
      user: userJson(forge, repository.owner),
      repo: repositoryJson(repository)
    },
    head: {
      label: `${headOwner.login}:${pull.branch}`,
      ref: pull.branch,
      sha: pull.head,
      user: userJson(forge, headOwner),
      repo: headRepository && repositoryJson(headRepository)
    },
    ...{ merge_commit_sha: null, merged_at: null, auto_merge: null }
  };
}
function pullJson(pull) {
  const counts = pull.files().map(countLines);
  const mergeable = pull.mergeable === void 0 ? pull.mergesCleanly : pull.mergeable;
  return {
    ...listedPullJson(pull),
    mergeable,
    mergeable_state: mergeable === null ? "unknown" : mergeable ? "clean" : "dirty",
    commits: pull.commits.length,
    changed_files: counts.length,
    additions: counts.reduce((sum, { additions }) => sum + additions, 0),
    deletions: counts.reduce((sum, { deletions }) => sum + deletions, 0),
    comments: pull.comments.length,
    review_comments: pull.reviewComments.length,
    ...{ merged: false, merged_by: null, maintainer_can_modify: false }
  };
}
function matchingPulls(call) {
  const [state = "open", base, head, creator, labels] = [
    "state",
    "base",
    "head",
    "creator",
    "labels"
  ].map((name) => call.query(name));
  const pulls = call.repository.pulls.filter(
    (pull) => (state === "all" || pull.state === state) && (!base || pull.base === base) && (!head || `${pull.author.login}:${pull.branch}` === head) && (!creator || pull.author === call.forge.findUser(creator)) && (!labels || labels.split(",").every((label) => pull.labels.includes(label)))
  );
  return call.select(pulls, "desc");
}
function update(call) {
  const { pull } = call;
  const { state, ...fields } = call.input(changes);
  pull.edit(fields);
  if (state === "closed") pull.close(call.user);
  if (state === "open") pull.reopen(call.user);
  return pull;
}
function editPullAsIssue(call) {
  const { pull } = call;
  const { labels = pull.labels } = call.input(object4({ labels: array2(string4()).optional() }));
  const unwanted = pull.labels.filter((name) => !labels.includes(name));
  for (const name of unwanted) pull.removeLabel(name, call.user);
  for (const name of labels) pull.addLabel(name, call.user);
  return issueJson(update(call));
}
function listEvents(call) {
  const { pull, repository } = call;
  return call.page(pull.events, ({ id, event, actor, label, createdAt }) => ({
    ...ids(id),
    url: `${repository.apiUrl}/issues/events/${id}`,
    event,
    actor: userJson(call.forge, actor ?? repository.owner),
    label: label === void 0 ? void 0 : { name: label, color: "ededed" },
    ...{ commit_id: null, commit_url: null, performed_via_github_app: null },
    created_at: createdAt
  }));
}
var pullRoutes = {
  "GET /repos/{owner}/{repo}/pulls": (call) => call.page(matchingPulls(call), listedPullJson),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}": (call) => pullJson(call.pull),
  "PATCH /repos/{owner}/{repo}/pulls/{pull_number}": (call) => pullJson(update(call)),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits": (call) => call.page(call.pull.commits.slice(0, 250), (commit) => commitJson(call.repository, commit)),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/files": (call) => call.page(call.pull.files().slice(0, 3e3), (file) => fileJson(call.repository, file)),
  "GET /repos/{owner}/{repo}/issues/{issue_number}/events": listEvents
};

// sandbox/forge/routes/issues.ts
var newIssue = object5({ title: string5(), body: string5() });
var changes2 = newIssue.extend({ state: oneOf4(["open", "closed"]) }).partial();
function issueJson2({ repository, forge }, issue) {
  const { id, number, title, body, state, user } = issue;
  const url = `${repository.apiUrl}/issues/${number}`;
  return {
    ...{ ...ids(id), number, title, body, state, url, repository_url: repository.apiUrl },
    ...{ events_url: `${url}/events`, labels_url: `${url}/labels` },
    comments_url: `${url}/comments`,
    html_url: `${repository.url}/issues/${number}`,
    user: userJson(forge, user),
    author_association: association(repository, user),
    ...{ locked: false, labels: [], assignee: null, milestone: null, comments: 0 },
    created_at: issue.createdAt,
    updated_at: issue.updatedAt,
    closed_at: state === "closed" ? issue.updatedAt : null
  };
}
function checkIssuesAreOn({ repository }) {
  if (!repository.hasIssues) throw new ApiError(410, "Issues are disabled for this repo");
}
function findIssue(call) {
  const number = Number(call.param("issue_number"));
  const issue = call.repository.issues.find((one) => one.number === number);
  if (issue) checkIssuesAreOn(call);
  if (issue?.deleted) throw new ApiError(410, "This issue was deleted");
  return issue;
}
function matchingIssues(call) {
  const { repository, forge } = call;
  const [state = "open", creator] = [call.query("state"), call.query("creator")];
  if (!repository.hasIssues || call.query("labels")) return [];
  return repository.issues.filter((issue) => !issue.deleted && (state === "all" || issue.state === state)).filter(({ user }) => !creator || user === forge.findUser(creator));
}
var issueRoutes = {
  "GET /repos/{owner}/{repo}/issues": (call) => call.page(
    call.select([...matchingPulls(call), ...matchingIssues(call)], "desc"),
    (one) => "repository" in one ? issueJson(one) : issueJson2(call, one)
  ),
  "POST /repos/{owner}/{repo}/issues": (call) => {
    checkIssuesAreOn(call);
    const { repository, forge, user } = call;
    const { title, body } = call.input(newIssue);
    checkBody("Issue", body);
    const now = forge.clock.iso();
    const issue = {
      ...{ id: forge.nextId(), number: repository.nextNumber(), title, body, user },
      ...{ createdAt: now, updatedAt: now },
      state: "open"
    };
    repository.issues.push(issue);
    return created(issueJson2(call, issue));
  },
  "GET /repos/{owner}/{repo}/issues/{issue_number}": (call) => {
    const issue = findIssue(call);
    return issue ? issueJson2(call, issue) : issueJson(call.pull);
  },
  "PATCH /repos/{owner}/{repo}/issues/{issue_number}": (call) => {
    const issue = findIssue(call);
    if (!issue) return editPullAsIssue(call);
    const fields = call.input(changes2);
    checkBody("Issue", fields.body ?? issue.body);
    return issueJson2(call, Object.assign(issue, fields, { updatedAt: call.forge.clock.iso() }));
  }
};

// sandbox/forge/routes/refs.ts
function refsJson({ repository }, prefix) {
  const format = "--format=%(refname) %(objecttype) %(objectname)";
  return repository.git.lines(["for-each-ref", format, prefix.replace(/\/[^/]*$/, "")]).filter((line) => line.startsWith(prefix)).map((line) => {
    const [ref = "", type = "", sha = ""] = line.split(" ");
    const object10 = { type, sha, url: `${repository.apiUrl}/git/${type}s/${sha}` };
    return { ref, node_id: ref, url: `${repository.apiUrl}/git/${encodeURI(ref)}`, object: object10 };
  });
}
var refRoutes = {
  "GET /repos/{owner}/{repo}/git/ref/{ref}": (call) => found(refsJson(call, `refs/${call.param("ref")} `)[0]),
  "GET /repos/{owner}/{repo}/git/matching-refs/{ref}": (call) => refsJson(call, `refs/${call.param("ref")}`),
  "GET /repos/{owner}/{repo}/git/tags/{tag_sha}": (call) => {
    const { git, apiUrl } = call.repository;
    const id = call.param("tag_sha");
    const text2 = found(git.attempt(["cat-file", "tag", "--end-of-options", id]));
    const head = /^object (.*)\ntype (.*)\ntag (.*)\ntagger (.*) <(.*)> (\d+).*\n*/.exec(text2);
    const [{ length }, sha, type, tag, name, email, time] = found(head ?? void 0);
    return {
      ...{ sha: id, node_id: id, url: `${apiUrl}/git/tags/${id}`, tag },
      message: text2.slice(length),
      tagger: { name, email, date: new Date(Number(time) * 1e3).toISOString() },
      object: { type, sha, url: `${apiUrl}/git/${type}s/${sha}` }
    };
  },
  "GET /repos/{owner}/{repo}/branches": (call) => call.page(refsJson(call, "refs/heads/"), ({ ref, object: { sha, url } }) => ({
    name: ref.slice("refs/heads/".length),
    commit: { sha, url },
    protected: false
  })),
  "GET /repos/{owner}/{repo}/branches/{branch}": (call) => {
    const { repository } = call;
    const name = call.param("branch");
    const tip = found(repository.git.resolve(`refs/heads/${name}`), "Branch not found");
    const self = `${repository.apiUrl}/branches/${encodeURIComponent(name)}`;
    return {
      name,
      commit: commitJson(repository, found(repository.git.log("-1", tip)[0])),
      _links: { self, html: `${repository.url}/tree/${name}` },
      ...{ protected: false, protection: {}, protection_url: `${self}/protection` }
    };
  }
};

// sandbox/forge/admin.ts
var enterpriseVersions = /* @__PURE__ */ new WeakMap();
var Admin = class {
  constructor(repository) {
    this.repository = repository;
  }
  repository;
  actions = { enabled: true, allowed_actions: "all" };
  environments = /* @__PURE__ */ new Map();
  secrets = [];
  /** The Actions policies. Undefined simulates a server without this feature. */
  policies = [];
  /** The actions that may run if `allowed_actions` is `selected`. */
  selectedActions = {
    github_owned_allowed: false,
    verified_allowed: false,
    patterns_allowed: []
  };
  pulls = { has_pull_requests: true, pull_request_creation_policy: "all" };
  rulesets = [];
  /** The repository's size in kilobytes, as the API reports it. */
  size = 0;
  /** True for a fork in which nobody has pressed the button on the Actions tab yet. */
  awaitsButton = false;
  /** False simulates a workflow whose token lacks `actions: write`. */
  botsMayWriteActions = true;
  /** How a run that is started through the API ends. No action is really run. */
  dispatchResult = { conclusion: "success" };
  /** The default branch's commit when it became the default through the API. */
  #tipAtSwitch;
  #workflows = /* @__PURE__ */ new Map();
  /** The names of the workflow files on the default branch. */
  get workflowFiles() {
    const { git, defaultBranch } = this.repository;
    const listing = git.attempt(["ls-tree", "--name-only", `${defaultBranch}:.github/workflows`]);
    return listing ? listing.split("\n") : [];
  }
  /**
   * The workflow files that the API lists. A file that came only with a change of the default branch
   * is left out until a push touches it.
   */
  get listedFiles() {
    if (this.awaitsButton) return [];
    if (!this.#tipAtSwitch) return this.workflowFiles;
    const { git, defaultBranch } = this.repository;
    const range = `${this.#tipAtSwitch}..refs/heads/${defaultBranch}`;
    const touched = git.lines(["log", "--format=", "--name-only", range]);
    return this.workflowFiles.filter((file) => touched.includes(`.github/workflows/${file}`));
  }
  changeDefaultBranch(branch) {
    if (branch === this.repository.defaultBranch) return;
    this.repository.defaultBranch = branch;
    this.#tipAtSwitch = this.repository.git.tip(branch);
  }
  /** Does what GitHub does after 60 idle days: it disables each file that has a schedule. */
  disableIdleSchedules() {
    const { git, defaultBranch } = this.repository;
    for (const file of this.workflowFiles) {
      const text2 = git.run(["show", `${defaultBranch}:.github/workflows/${file}`]);
      const workflow = this.workflow(file);
      if (workflow.state === "active" && /^ +schedule:/m.test(text2))
        workflow.state = "disabled_inactivity";
    }
  }
  workflow(file) {
    const { forge, parent } = this.repository;
    const state = parent ? "disabled_fork" : "active";
    const fresh = { id: forge.nextId(), state, createdAt: forge.clock.iso(), runs: [] };
    const workflow = this.#workflows.get(file) ?? fresh;
    this.#workflows.set(file, workflow);
    return workflow;
  }
};
var admins = /* @__PURE__ */ new WeakMap();
function adminOf(repository) {
  const admin = admins.get(repository) ?? new Admin(repository);
  admins.set(repository, admin);
  return admin;
}
function asAdmin({ repository, user }) {
  if (repository.permissionOf(user) === "admin") return adminOf(repository);
  throw new ApiError(403, "Must have admin rights to Repository.");
}

// sandbox/forge/routes/repositories.ts
var RANKS = ["read", "triage", "write", "maintain", "admin"];
function permissionsJson(role) {
  const has = (needed) => RANKS.indexOf(role) >= RANKS.indexOf(needed);
  const [admin, maintain, push, triage] = [
    has("admin"),
    has("maintain"),
    has("write"),
    has("triage")
  ];
  return { admin, maintain, push, triage, pull: true };
}
function fullRepositoryJson({ repository, request: { token } }) {
  const parent = repository.parent && repositoryJson(repository.parent);
  return {
    ...repositoryJson(repository),
    ...adminOf(repository).pulls,
    size: adminOf(repository).size,
    parent,
    source: parent,
    permissions: token && permissionsJson(repository.permissionOf(token.user)),
    network_count: 0,
    subscribers_count: 0
  };
}
var repositoryRoutes = {
  "GET /repos/{owner}/{repo}": fullRepositoryJson,
  "GET /repos/{owner}/{repo}/collaborators/{username}/permission": (call) => {
    const login = call.param("username");
    const user = found(call.forge.findUser(login), `${login} is not a user`);
    const role = call.repository.permissionOf(user);
    const permissions = permissionsJson(role);
    return {
      permission: permissions.admin ? "admin" : permissions.push ? "write" : "read",
      role_name: role,
      user: { ...userJson(call.forge, user), role_name: role, permissions }
    };
  },
  "GET /repos/{owner}/{repo}/activity": (call) => {
    const [ref, type] = [call.query("ref"), call.query("activity_type")];
    const entries = call.repository.activity.filter((entry) => !ref || entry.ref === ref || entry.ref === `refs/heads/${ref}`).filter((entry) => !type || entry.type === type);
    if (call.query("direction") !== "asc") entries.reverse();
    return call.page(entries, ({ id, type: activity_type, actor, ...push }) => ({
      ...ids(id),
      ...push,
      activity_type,
      actor: userJson(call.forge, actor)
    }));
  }
};

// sandbox/forge/routes/reviews.ts
import { array as array3, enum as oneOf5, int, object as object6, string as string6 } from "../vendor/zod.js";
var side = oneOf5(["LEFT", "RIGHT"]).optional();
var inlineComment = object6({
  body: string6(),
  path: string6(),
  line: int().optional(),
  side,
  start_line: int().optional(),
  start_side: side
});
var newThread = inlineComment.extend({
  commit_id: string6(),
  subject_type: oneOf5(["line", "file"]).optional()
});
var newReview = object6({
  commit_id: string6().optional(),
  body: string6().default(""),
  event: oneOf5(["COMMENT", "APPROVE", "REQUEST_CHANGES"]).optional(),
  // Unlike a single comment, one in a review cannot be on a whole file.
  comments: array3(inlineComment.extend({ line: int() }).strict()).default([])
});
var STATES = { COMMENT: "COMMENTED", APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED" };
function anchorOf(commit, fields) {
  const { path, line, side: side2 = "RIGHT", start_line: startLine, start_side: startSide } = fields;
  return { commit, path, line, side: side2, startLine, startSide };
}
function pullLinks(pull, html) {
  const href = `${pull.repository.apiUrl}/pulls/${pull.number}`;
  return { pull_request_url: href, _links: { html: { href: html }, pull_request: { href } } };
}
function reviewCommentJson(pull, comment) {
  const url = `${pull.repository.apiUrl}/pulls/comments/${comment.id}`;
  const { pull_request_url, _links } = pullLinks(pull, comment.url);
  const position = Math.max(1, comment.diffHunk.split("\n").length - 1);
  return {
    ...commonJson(pull, comment, url),
    pull_request_url,
    _links: { ..._links, self: { href: url } },
    pull_request_review_id: comment.reviewId,
    in_reply_to_id: comment.inReplyTo,
    commit_id: comment.commit,
    original_commit_id: comment.commit,
    path: comment.path,
    diff_hunk: comment.diffHunk,
    subject_type: comment.line === void 0 ? "file" : "line",
    ...{ position, original_position: position },
    ...{ line: comment.line, original_line: comment.line, side: comment.side ?? "RIGHT" },
    start_line: comment.startLine ?? null,
    original_start_line: comment.startLine ?? null,
    start_side: comment.startSide
  };
}
function reviewJson(pull, review) {
  return {
    ...ids(review.id),
    ...pullLinks(pull, review.url),
    html_url: review.url,
    body: review.body,
    state: review.state,
    commit_id: review.commit,
    user: userJson(pull.repository.forge, review.user),
    author_association: association(pull.repository, review.user),
    submitted_at: review.submittedAt
  };
}
function findReview(call) {
  return found(call.pull.reviews.find(({ id }) => id === Number(call.param("review_id"))));
}
function reply(call, parentId) {
  const pull = call.unlockedPull;
  const parent = pull.reviewComments.find(({ id }) => id === parentId);
  const { body } = call.input(withBody);
  const comment = pull.replyInThread(found(parent, "Parent comment not found"), body, call.user);
  return created(reviewCommentJson(pull, comment));
}
function addReview(call) {
  const pull = call.unlockedPull;
  const { commit_id: commit = pull.head, body, event, comments } = call.input(newReview);
  if (event !== "APPROVE" && body.trim() === "" && comments.length === 0) {
    throw invalid("PullRequestReview", "body", "Body cannot be blank");
  }
  const inlineComments = comments.map((one) => ({ body: one.body, anchor: anchorOf(commit, one) }));
  const review = pull.review(body, inlineComments, call.user, commit);
  review.state = event ? STATES[event] : "PENDING";
  return reviewJson(pull, review);
}
var reviewRoutes = {
  ...routesOfKind("pulls", (pull) => pull.reviewComments, reviewCommentJson),
  "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments": (call) => {
    const { in_reply_to } = call.input(object6({ in_reply_to: int().optional() }));
    if (in_reply_to !== void 0) return reply(call, in_reply_to);
    const pull = call.unlockedPull;
    const fields = call.input(newThread);
    if (fields.line === void 0 !== (fields.subject_type === "file")) {
      throw invalid("PullRequestReviewComment", "line", "Give either a line or subject_type: file");
    }
    const comment = pull.reviewComment(fields.body, anchorOf(fields.commit_id, fields), call.user);
    return created(reviewCommentJson(pull, comment));
  },
  "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies": (call) => reply(call, Number(call.param("comment_id"))),
  "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews": (call) => withPlainErrors(() => addReview(call)),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews": (call) => call.page(call.pull.reviews, (review) => reviewJson(call.pull, review)),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}": (call) => reviewJson(call.pull, findReview(call)),
  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}/comments": (call) => {
    const { pull } = call;
    const { id } = findReview(call);
    const comments = pull.reviewComments.filter(({ reviewId }) => reviewId === id);
    return call.page(comments, (comment) => reviewCommentJson(pull, comment));
  }
};

// sandbox/forge/routes/secrets.ts
import { generateKeyPairSync } from "node:crypto";
import { object as object8, string as string8 } from "../vendor/zod.js";

// sandbox/forge/routes/settings.ts
import { array as array4, boolean, looseObject, object as object7, string as string7, unknown } from "../vendor/zod.js";
var TIMES = { created_at: LONG_AGO, updated_at: LONG_AGO };
var counted = (key, items) => (page) => ({
  total_count: items.length,
  [key]: page
});
var environmentOf = (call, admin = adminOf(call.repository)) => found(admin.environments.get(call.param("environment_name")));
function environmentJson(call) {
  const { refs, waitMinutes } = environmentOf(call);
  const name = call.param("environment_name");
  const url = `${call.repository.apiUrl}/environments/${name}`;
  const rules = [refs && "branch_policy", waitMinutes && "wait_timer"].filter(Boolean);
  return {
    ...{ ...ids(1), ...TIMES, name, url, html_url: url },
    protection_rules: rules.map((type, index) => ({ ...ids(index), type })),
    deployment_branch_policy: refs ? { protected_branches: false, custom_branch_policies: true } : null
  };
}
function policyJson(call, policy) {
  const id = found(asAdmin(call).policies).indexOf(policy) + 1;
  return {
    id,
    target: "actions",
    source_type: "Repository",
    source: call.repository.name,
    ...policy
  };
}
function rulesetJson(call, ruleset) {
  const id = adminOf(call.repository).rulesets.indexOf(ruleset) + 1;
  return {
    id,
    target: "branch",
    source_type: "Repository",
    source: call.repository.name,
    ...ruleset
  };
}
var rulesetOf = (call) => found(adminOf(call.repository).rulesets[Number(call.param("ruleset_id")) - 1]);
var settingRoutes = {
  "GET /meta": ({ forge }) => ({
    verifiable_password_authentication: false,
    installed_version: enterpriseVersions.get(forge)
  }),
  "PATCH /repos/{owner}/{repo}": (call) => {
    const admin = asAdmin(call);
    const {
      default_branch: branch,
      has_issues: hasIssues,
      ...pulls
    } = call.input(
      object7({
        default_branch: string7().optional(),
        has_issues: boolean().optional(),
        has_pull_requests: boolean().optional(),
        pull_request_creation_policy: string7().optional()
      })
    );
    if (branch && !call.repository.git.resolve(`refs/heads/${branch}`)) {
      throw invalid("Repository", "default_branch", `The branch ${branch} was not found.`);
    }
    if (branch) admin.changeDefaultBranch(branch);
    if (hasIssues !== void 0) call.repository.hasIssues = hasIssues;
    Object.assign(admin.pulls, pulls);
    return fullRepositoryJson(call);
  },
  "GET /repos/{owner}/{repo}/rulesets": (call) => call.page(adminOf(call.repository).rulesets, (ruleset) => ({
    ...rulesetJson(call, ruleset),
    conditions: void 0,
    rules: void 0
  })),
  "POST /repos/{owner}/{repo}/rulesets": (call) => {
    const ruleset = call.input(looseObject({ name: string7(), enforcement: string7() }));
    const { rulesets } = asAdmin(call);
    if (rulesets.some(({ name }) => name === ruleset.name)) {
      throw invalid("Ruleset", "name", "Name must be unique");
    }
    rulesets.push(ruleset);
    return created(rulesetJson(call, ruleset));
  },
  "GET /repos/{owner}/{repo}/rulesets/{ruleset_id}": (call) => rulesetJson(call, rulesetOf(call)),
  "PUT /repos/{owner}/{repo}/rulesets/{ruleset_id}": (call) => {
    asAdmin(call);
    if (rulesetOf(call).source_type === "Organization") throw new ApiError(404, "Not Found");
    return rulesetJson(call, Object.assign(rulesetOf(call), call.input(looseObject({}))));
  },
  "GET /repos/{owner}/{repo}/actions/permissions/selected-actions": (call) => asAdmin(call).selectedActions,
  "GET /repos/{owner}/{repo}/actions/permissions": (call) => asAdmin(call).actions,
  "PUT /repos/{owner}/{repo}/actions/permissions": (call) => {
    Object.assign(asAdmin(call).actions, call.input(looseObject({ enabled: boolean() })));
    return noContent();
  },
  "GET /repos/{owner}/{repo}/actions/policies": (call) => {
    const policies = found(asAdmin(call).policies);
    const brief = (p) => ({
      ...policyJson(call, p),
      conditions: void 0,
      rules: void 0
    });
    return call.page(policies, brief, counted("policies", policies));
  },
  "POST /repos/{owner}/{repo}/actions/policies": (call) => {
    const fields = { name: string7(), enforcement: string7(), rules: array4(unknown()).optional() };
    const policy = call.input(looseObject(fields));
    found(asAdmin(call).policies).push(policy);
    return created(policyJson(call, policy));
  },
  "GET /repos/{owner}/{repo}/actions/policies/{policy_id}": (call) => policyJson(call, found(asAdmin(call).policies?.[Number(call.param("policy_id")) - 1])),
  "GET /repos/{owner}/{repo}/environments/{environment_name}": environmentJson,
  "PUT /repos/{owner}/{repo}/environments/{environment_name}": (call) => {
    const { environments } = asAdmin(call);
    const limit = object7({ custom_branch_policies: boolean() }).nullish();
    const policy = call.input(object7({ deployment_branch_policy: limit })).deployment_branch_policy;
    const old = environments.get(call.param("environment_name"));
    const refs = policy?.custom_branch_policies ? old?.refs ?? [] : void 0;
    environments.set(call.param("environment_name"), { secrets: [], ...old, refs });
    return environmentJson(call);
  },
  "GET /repos/{owner}/{repo}/environments/{environment_name}/deployment-branch-policies": (call) => {
    const refs = found(environmentOf(call).refs);
    return call.page(refs, (ref) => ref, counted("branch_policies", refs));
  },
  "POST /repos/{owner}/{repo}/environments/{environment_name}/deployment-branch-policies": (call) => {
    const ref = call.input(object7({ name: string7(), type: string7().default("branch") }));
    found(environmentOf(call, asAdmin(call)).refs).push(ref);
    return ref;
  }
};

// sandbox/forge/routes/secrets.ts
var keys;
function secretKeys() {
  if (keys) return keys;
  const { x = "", d = "" } = generateKeyPairSync("x25519").privateKey.export({ format: "jwk" });
  keys = { publicKey: Buffer.from(x, "base64url"), privateKey: Buffer.from(d, "base64url") };
  return keys;
}
var KEY_ID = "1001";
var ENVIRONMENT = "/repos/{owner}/{repo}/environments/{environment_name}";
var variable = object8({ name: string8(), value: string8() });
var environment = (call) => environmentOf(call, asAdmin(call));
var valuesOf = (call) => environment(call).values ??= {};
var secretsPage = (call, names2) => call.page(names2, (name) => ({ name, ...TIMES }), counted("secrets", names2));
var secretRoutes = {
  "GET /repos/{owner}/{repo}/actions/secrets": (call) => secretsPage(call, asAdmin(call).secrets),
  [`GET ${ENVIRONMENT}/secrets`]: (call) => secretsPage(call, environment(call).secrets),
  [`GET ${ENVIRONMENT}/secrets/public-key`]: (call) => {
    environment(call);
    return { key_id: KEY_ID, key: secretKeys().publicKey.toString("base64") };
  },
  [`PUT ${ENVIRONMENT}/secrets/{secret_name}`]: (call) => {
    const { key_id, encrypted_value } = call.input(
      object8({ key_id: string8(), encrypted_value: string8() })
    );
    if (key_id !== KEY_ID) throw new ApiError(422, "Bad request - key_id is not valid");
    const [name, { secrets }] = [call.param("secret_name"), environment(call)];
    valuesOf(call)[name] = encrypted_value;
    if (secrets.includes(name)) return noContent();
    secrets.push(name);
    return created({});
  },
  [`POST ${ENVIRONMENT}/variables`]: (call) => {
    const { name, value } = call.input(variable);
    if (name in valuesOf(call)) throw new ApiError(409, "Already exists");
    valuesOf(call)[name] = value;
    return created({});
  },
  [`PATCH ${ENVIRONMENT}/variables/{name}`]: (call) => {
    found(valuesOf(call)[call.param("name")]);
    valuesOf(call)[call.param("name")] = call.input(object8({ value: string8() })).value;
    return noContent();
  }
};

// sandbox/forge/routes/users.ts
function profileJson(forge, user) {
  return {
    ...userJson(forge, user),
    name: user.name,
    email: user.email,
    ...{ bio: null, blog: "", company: null, hireable: null, location: null },
    ...{ followers: 0, following: 0, public_gists: 0, public_repos: 0 },
    ...{ created_at: LONG_AGO, updated_at: LONG_AGO }
  };
}
var userRoutes = {
  "GET /user": ({ forge, user }) => {
    if (user.type === "Bot") throw new ApiError(403, "Resource not accessible by integration");
    return profileJson(forge, user);
  },
  "GET /users/{username}": (call) => profileJson(call.forge, found(call.forge.findUser(call.param("username")))),
  "GET /user/{account_id}": (call) => {
    const id = Number(call.param("account_id"));
    return profileJson(call.forge, found(call.forge.users.find((user) => user.id === id)));
  },
  "GET /rate_limit": ({ forge, request: { token } }) => {
    const anonymous = { limit: 60, remaining: 60, used: 0, reset: forge.clock.unix() + 3600 };
    const core = token ? forge.api.limits.budget(token) : anonymous;
    return { rate: core, resources: { core, search: anonymous } };
  }
};

// sandbox/forge/routes/workflows.ts
import { boolean as boolean2, object as object9, record, string as string9, unknown as unknown2 } from "../vendor/zod.js";
function workflowFile(call) {
  const [admin, given] = [adminOf(call.repository), call.param("workflow_id")];
  return found(admin.listedFiles.find((f) => [f, String(admin.workflow(f).id)].includes(given)));
}
function checkMayWrite({ repository, user }) {
  if (user.login.endsWith("[bot]") && !adminOf(repository).botsMayWriteActions) {
    throw new ApiError(403, "Resource not accessible by integration");
  }
}
function workflowJson({ repository }, file) {
  const { id, state, createdAt } = adminOf(repository).workflow(file);
  const url = `${repository.apiUrl}/actions/workflows/${id}`;
  return {
    ...{ ...ids(id), name: file, path: `.github/workflows/${file}`, state },
    ...{ url, html_url: url, badge_url: url, created_at: createdAt, updated_at: createdAt }
  };
}
var runIds = /* @__PURE__ */ new WeakMap();
var eventOf = (run) => run.event ?? "schedule";
var statusOf = (run) => run.status ?? (run.conclusion ? "completed" : "queued");
function runJson({ repository, forge }, file, run) {
  const { id: workflow_id, runs } = adminOf(repository).workflow(file);
  const id = runIds.get(run) ?? forge.nextId();
  runIds.set(run, id);
  const url = `${repository.url}/actions/runs/${id}`;
  const links2 = "jobs logs check_suite cancel rerun artifacts workflow".split(" ");
  return {
    ...{
      ...ids(id),
      run_number: runs.indexOf(run) + 1,
      workflow_id,
      display_title: run.title ?? file
    },
    ...{ event: eventOf(run), status: statusOf(run), conclusion: run.conclusion },
    ...{ path: `.github/workflows/${file}`, pull_requests: [], url, html_url: url },
    ...{ head_branch: null, head_sha: "", head_commit: null },
    ...{ created_at: run.createdAt, updated_at: run.createdAt },
    ...{ repository: repositoryJson(repository), head_repository: repositoryJson(repository) },
    ...Object.fromEntries(links2.map((name) => [`${name}_url`, url]))
  };
}
function checkDispatch({ repository }, file, inputs) {
  const text2 = repository.git.run([
    "show",
    `${repository.defaultBranch}:.github/workflows/${file}`
  ]);
  if (adminOf(repository).workflow(file).state !== "active") {
    throw new ApiError(422, "Cannot trigger a 'workflow_dispatch' on a disabled workflow");
  }
  if (!text2.includes("workflow_dispatch")) {
    throw new ApiError(422, "Workflow does not have 'workflow_dispatch' trigger");
  }
  const unexpected = Object.keys(inputs).filter((name) => !text2.includes(` ${name}:
`));
  if (unexpected.length) {
    throw new ApiError(422, `Unexpected inputs provided: ${JSON.stringify(unexpected)}`);
  }
}
var workflowRoutes = {
  "GET /repos/{owner}/{repo}/actions/workflows": (call) => {
    const files = adminOf(call.repository).listedFiles;
    return call.page(files, (file) => workflowJson(call, file), counted("workflows", files));
  },
  "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}": (call) => workflowJson(call, workflowFile(call)),
  "PUT /repos/{owner}/{repo}/actions/workflows/{workflow_id}/enable": (call) => {
    checkMayWrite(call);
    adminOf(call.repository).workflow(workflowFile(call)).state = "active";
    return noContent();
  },
  "POST /repos/{owner}/{repo}/actions/workflows/{workflow_id}/dispatches": (call) => {
    checkMayWrite(call);
    const [admin, file] = [adminOf(call.repository), workflowFile(call)];
    const { inputs, return_run_details } = call.input(
      object9({
        ref: string9(),
        inputs: record(string9(), unknown2()).default({}),
        return_run_details: boolean2().optional()
      })
    );
    checkDispatch(call, file, inputs);
    const createdAt = call.forge.clock.iso();
    const run = { createdAt, event: "workflow_dispatch", inputs, ...admin.dispatchResult };
    admin.workflow(file).runs.push(run);
    const { id, url } = runJson(call, file, run);
    return return_run_details ? { workflow_run_id: id, run_url: url, html_url: url } : noContent();
  },
  "GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs": (call) => {
    const file = workflowFile(call);
    const [event, status] = [call.query("event"), call.query("status")];
    const runs = adminOf(call.repository).workflow(file).runs.filter((run) => !event || eventOf(run) === event).filter((run) => !status || [statusOf(run), run.conclusion].includes(status)).reverse();
    return call.page(runs, (run) => runJson(call, file, run), counted("workflow_runs", runs));
  },
  "GET /repos/{owner}/{repo}/actions/runs/{run_id}": (call) => {
    const admin = adminOf(call.repository);
    const all = admin.workflowFiles.flatMap(
      (file) => admin.workflow(file).runs.map((run) => runJson(call, file, run))
    );
    return found(all.find(({ id }) => id === Number(call.param("run_id"))));
  }
};

// sandbox/forge/api.ts
var API_ROOT = "/api/v3";
var routes = {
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
  ...workflowRoutes
};
var table = Object.entries(routes).map(([name, handler]) => ({ name, handler, pattern: routePattern(name) })).sort((a, b) => literalLength(b.name) - literalLength(a.name));
function literalLength(route) {
  return route.replace(/\{\w+\}/g, "").length;
}
function routePattern(route) {
  const source = route.replace(/\/\{(\w+)\}/g, (_, name) => {
    if (name === "path") return "(?:/|$)(?<path>.*)";
    if (/^(ref|branch|basehead)$/.test(name)) return `/(?<${name}>.+)`;
    const numeric = name.endsWith("_number") || name.endsWith("_id") && name !== "workflow_id";
    return `/(?<${name}>${numeric ? "\\d+" : "[^/]+"})`;
  });
  return new RegExp(`^${source}$`);
}
var Api = class {
  constructor(forge) {
    this.forge = forge;
  }
  forge;
  limits = new RateLimits(() => this.forge.clock.unix());
  /** The requests that matched no route. */
  unknownRoutes = [];
  /** A callback for every response of a known route. */
  observer;
  async prepare(request, url) {
    const { method = "GET", headers } = request;
    const path = url.pathname.slice(API_ROOT.length);
    const line = `${method} ${path}`;
    const route = table.find(({ pattern }) => pattern.test(line));
    const params = Object.entries(route?.pattern.exec(line)?.groups ?? {});
    const sent = await text(request);
    const call = new Call(this.forge, {
      url,
      params: Object.fromEntries(params.map(([key, value]) => [key, decodeURIComponent(value)])),
      body: sent ? JSON.parse(sent) : void 0,
      accept: headers.accept ?? "",
      token: this.forge.findToken(tokenOf(request))
    });
    return {
      exchange: {
        service: "api",
        write: method !== "GET" && method !== "HEAD",
        path: path + url.search,
        route: route?.name,
        input: call.request.body,
        bytesIn: Buffer.byteLength(sent)
      },
      perform: (exchange) => {
        if (!route) {
          this.unknownRoutes.push(line);
          return json(501, { message: `The sandbox does not know ${line}` });
        }
        const reply2 = this.#reply(route.handler, call, exchange);
        this.observer?.(exchange, reply2);
        return this.#encode(reply2, call, headers["if-none-match"]);
      }
    };
  }
  #reply(handler, call, exchange) {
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
  #authorize(call, { write, route, token: given }) {
    const { token } = call.request;
    if (!token) {
      if (given !== void 0) throw new ApiError(401, "Bad credentials");
      if (write) throw new ApiError(401, "Requires authentication");
      return;
    }
    if (route !== "GET /rate_limit") this.limits.charge(token, write);
    if (write && call.param("repo") && !token.repositories.includes(call.repository.name)) {
      throw new ApiError(403, "Resource not accessible by integration");
    }
  }
  #encode({ status, body, headers: own }, call, knownTag) {
    const { token } = call.request;
    const headers = { ...token && this.limits.headers(token), ...own };
    if (body === void 0) return { status, headers };
    if (Buffer.isBuffer(body)) return { status, headers, body };
    const answer2 = json(status, body, headers);
    const hash = createHash("sha1").update(answer2.body);
    const etag = `"${hash.digest("hex")}"`;
    if (status !== 200 || etag !== knownTag)
      return { ...answer2, headers: { ...answer2.headers, etag } };
    if (token) token.used--;
    return { status: 304, headers: { ...headers, etag } };
  }
};

// sandbox/forge/base-repository.ts
var BaseRepository = class {
  constructor(forge, name, git, defaultBranch, parent) {
    this.forge = forge;
    this.name = name;
    this.git = git;
    this.parent = parent;
    const [owner = ""] = name.split("/");
    this.id = forge.nextId();
    this.owner = forge.findUser(owner) ?? forge.addUser({ login: owner, type: "Organization" });
    this.#defaultBranch = defaultBranch;
  }
  forge;
  name;
  git;
  parent;
  id;
  owner;
  /** The names that it had before, which still lead to it. */
  formerNames = [];
  pulls = [];
  issues = [];
  labels = [];
  /** The commit statuses, oldest first. `checkRuns` and `activity` have the same order. */
  statuses = [];
  checkRuns = [];
  checkSuites = [];
  /** If true, the first page of a comparison, which has the diff, is answered with 422. */
  hasSlowDiffs = false;
  activity = [];
  /** The permission of each collaborator, by login. Everyone else can read. */
  collaborators = /* @__PURE__ */ new Map();
  /** If true, a push with new workflow files is refused unless the token has that permission. */
  guardsWorkflows = false;
  /** Refuse pushes to the refs that match these shell patterns, such as `refs/tags/*`. */
  refusedRefs = [];
  /** The reason given for `refusedRefs`. */
  refusal = "GH013: Repository rule violations found";
  hasIssues = true;
  archived = false;
  isPrivate = false;
  #defaultBranch;
  get url() {
    return `${this.forge.url}/${this.name}`;
  }
  get apiUrl() {
    return `${this.forge.apiUrl}/repos/${this.name}`;
  }
  get defaultBranch() {
    return this.#defaultBranch;
  }
  set defaultBranch(branch) {
    this.git.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
    this.#defaultBranch = branch;
  }
  /** The number of the next issue or pull request. The two share one sequence. */
  nextNumber() {
    return Math.max(this.pulls.at(-1)?.number ?? 0, this.issues.at(-1)?.number ?? 0) + 1;
  }
  permissionOf(user) {
    return user === this.owner ? "admin" : this.collaborators.get(user.login) ?? "read";
  }
  findLabel(name) {
    return this.labels.find((label) => label.name.toLowerCase() === name.toLowerCase());
  }
  addLabel(name, color = "ededed", description = null) {
    checkLength("Label", "name", name, 50);
    checkLength("Label", "description", description ?? "", 100);
    if (!/^[0-9a-f]{6}$/i.test(color)) throw invalid("Label", "color", "color is invalid");
    const label = { id: this.forge.nextId(), name, color, description };
    this.labels.push(label);
    return label;
  }
  /** Returns a commit's latest status for each context. */
  statusesOf(commit) {
    const all = this.statuses.filter((status) => status.commit === commit);
    return [...new Map(all.map((status) => [status.context.toLowerCase(), status])).values()];
  }
  addStatus(status) {
    const { forge } = this;
    const defaults = { description: null, targetUrl: null, creator: forge.actionsBot };
    const added = { id: forge.nextId(), createdAt: forge.clock.iso(), ...defaults, ...status };
    this.statuses.push(added);
    return added;
  }
  /** Adds a check run, or changes the one of that name. A null conclusion means still running. */
  setCheck(commit, name, conclusion, runId) {
    const known = this.checkRuns.find((run) => run.commit === commit && run.name === name);
    if (known) return Object.assign(known, { conclusion });
    const startedAt = this.forge.clock.iso();
    const added = { id: this.forge.nextId(), commit, name, conclusion, runId, startedAt };
    this.checkRuns.push(added);
    return added;
  }
};

// sandbox/forge/git-hosting.ts
import { existsSync as existsSync2, mkdirSync as mkdirSync2, writeFileSync as writeFileSync2 } from "node:fs";
import { join as join2 } from "node:path";

// sandbox/plumbing/smart-http.ts
import { spawn } from "node:child_process";
import { PassThrough } from "node:stream";
import { buffer as buffer2 } from "node:stream/consumers";
import { createGunzip } from "node:zlib";
async function readGitRequest(request, url) {
  const [, repository, endpoint] = /^\/+(.+?)(?:\.git)?\/+(info\/refs|git-upload-pack|git-receive-pack)$/.exec(url.pathname) ?? [];
  const advertise = endpoint === "info/refs";
  const program = (advertise ? url.searchParams.get("service") : endpoint)?.slice("git-".length);
  if (!repository || program !== "upload-pack" && program !== "receive-pack") return void 0;
  return {
    repository,
    program,
    advertise,
    version: String(request.headers["git-protocol"] ?? ""),
    refs: endpoint === "git-receive-pack" ? await peekAtRefs(request) : [],
    body: request,
    gzipped: request.headers["content-encoding"] === "gzip"
  };
}
function peekAtRefs(body) {
  return new Promise((resolve3, reject) => {
    let head = Buffer.alloc(0);
    body.once("error", reject).on("data", function look(chunk) {
      head = Buffer.concat([head, chunk]);
      const lines = packetLines(head);
      if (!lines) return;
      body.off("data", look).pause().unshift(head);
      resolve3(lines.flatMap((line) => /^\w+ \w+ ([^\0\n]+)/.exec(line)?.[1] ?? []));
    });
  });
}
function packetLines(bytes) {
  const lines = [];
  for (let at = 0; at + 4 <= bytes.length; ) {
    const length = parseInt(bytes.toString("latin1", at, at + 4), 16);
    if (!length) return lines;
    lines.push(bytes.toString("utf8", at + 4, at + length));
    at += length;
  }
  return void 0;
}
var capabilities = /* @__PURE__ */ new Map();
async function serveGit(request, service, exchange) {
  const { program, advertise } = request;
  const type = `application/x-git-${program}-${advertise ? "advertisement" : "result"}`;
  const headers = { "content-type": type, "cache-control": "no-cache" };
  if (advertise) return { status: 200, headers, body: await advertisement(request, service) };
  const child = start(request, service);
  request.body.on("data", (chunk) => exchange.bytesIn += chunk.length);
  request.body.on("error", () => child.stdin.destroy());
  (request.gzipped ? request.body.pipe(createGunzip()) : request.body).pipe(child.stdin);
  if (program === "receive-pack") return { status: 200, headers, body: await buffer2(child.stdout) };
  const body = child.stdout.pipe(new PassThrough()).on("close", () => child.stdout.destroy());
  return { status: 200, headers, body };
}
async function advertisement(request, service) {
  const constant = request.program === "upload-pack" && request.version.includes("version=2");
  const key = JSON.stringify(service.config);
  const known = constant ? capabilities.get(key) : void 0;
  if (known) return known;
  const title = `# service=git-${request.program}
`;
  const opening = `${(title.length + 4).toString(16).padStart(4, "0")}${title}0000`;
  const body = Buffer.concat([Buffer.from(opening), await buffer2(start(request, service).stdout)]);
  if (constant) capabilities.set(key, body);
  return body;
}
function start({ program, advertise, version }, { path, config, env }) {
  const settings = Object.entries(config).flatMap(([key, value]) => [
    "-c",
    `${key}=${String(value)}`
  ]);
  const options = ["--stateless-rpc", ...advertise ? ["--advertise-refs"] : []];
  const child = spawn("git", [...settings, program, ...options, path], {
    env: { ...gitEnvironment, ...env, GIT_PROTOCOL: version },
    stdio: ["pipe", "pipe", "ignore"]
  });
  child.stdin.on("error", () => child.stdin.destroy());
  return child;
}

// sandbox/forge/git-hosting.ts
var CONFIG2 = {
  "uploadpack.allowFilter": true,
  "uploadpackfilter.tree.maxDepth": "0",
  "uploadpack.allowAnySHA1InWant": true,
  "receive.hideRefs": "refs/pull/",
  "receive.autogc": false,
  "core.alternateRefsPrefixes": "refs/none/"
};
var UPDATE_HOOK = String.raw`#!/bin/sh
set -f
for pattern in $REFUSED_REFS; do
  case "$1" in $pattern) echo "error: $REFUSAL" >&2; exit 1;; esac
done
test -n "$GUARD_WORKFLOWS" || exit 0
git ls-tree -r "$3" .github/workflows/ 2>/dev/null | while read -r mode type blob path; do
  git for-each-ref --format="%(refname):$path" refs/heads/ | git cat-file --batch-check |
    grep -q "^$blob" && continue
  printf 'refusing to allow a GitHub App to create or update workflow \140%s\140 without \140workflows\140 permission\n' "$path" >&2
  exit 1
done
`;
var ASK_FOR_LOGIN = {
  status: 401,
  headers: { "www-authenticate": 'Basic realm="GitHub"', "content-type": "text/plain" },
  body: "Invalid username or token.\n"
};
async function prepareGit(forge, request, url) {
  const git = await readGitRequest(request, url);
  const refs = git?.refs ?? [];
  return {
    exchange: { service: "git", write: refs.length > 0, refs },
    perform: (exchange) => git ? answer(forge, git, exchange) : refuse(404, "Not Found")
  };
}
function answer(forge, git, exchange) {
  const token = forge.findToken(exchange.token);
  const repository = forge.findRepository(git.repository);
  if (exchange.token !== void 0 && !token) return ASK_FOR_LOGIN;
  if (!repository) return token ? refuse(404, "Repository not found.") : ASK_FOR_LOGIN;
  if (git.program === "upload-pack") {
    return serveGit(git, { path: repository.git.path, config: CONFIG2 }, exchange);
  }
  if (!token) return ASK_FOR_LOGIN;
  if (!token.repositories.includes(repository.name)) {
    return refuse(403, `Permission to ${repository.name}.git denied to ${token.user.login}.`);
  }
  return serveGit(git, receiver(repository, token), exchange);
}
function refuse(status, message) {
  return { status, headers: { "content-type": "text/plain" }, body: `${message}
` };
}
function receiver(repository, token) {
  const { path } = repository.git;
  const guarded = repository.guardsWorkflows && !token.workflows;
  if (!guarded && repository.refusedRefs.length === 0) return { path, config: CONFIG2 };
  const hooks = join2(repository.forge.folder, "hooks");
  if (!existsSync2(hooks)) {
    mkdirSync2(hooks, { recursive: true });
    writeFileSync2(join2(hooks, "update"), UPDATE_HOOK, { mode: 493 });
  }
  const env = {
    REFUSED_REFS: repository.refusedRefs.join(" "),
    REFUSAL: repository.refusal,
    GUARD_WORKFLOWS: guarded ? "yes" : ""
  };
  return { path, config: { ...CONFIG2, "core.hooksPath": hooks }, env };
}

// sandbox/forge/pull.ts
var NO_COMMIT = "0".repeat(40);
var Pull = class {
  constructor(repository, fields) {
    this.repository = repository;
    this.#forge = repository.forge;
    this.id = this.#forge.nextId();
    this.number = fields.number ?? repository.nextNumber();
    ({ author: this.author, title: this.title, body: this.body, draft: this.draft } = fields);
    ({ base: this.base, baseSha: this.baseSha, branch: this.branch } = fields);
    this.headRepository = fields.headRepository;
    this.createdAt = this.updatedAt = this.#forge.clock.iso();
    this.setHead(fields.head, "branch_creation");
  }
  repository;
  id;
  number;
  author;
  branch;
  title;
  body;
  draft;
  base;
  baseSha;
  head = NO_COMMIT;
  headRepository;
  state = "open";
  locked = false;
  /** Overrides whether it can be merged. Null is GitHub's "still computing"; undefined asks git. */
  mergeable = void 0;
  labels = [];
  comments = [];
  reviewComments = [];
  reviews = [];
  events = [];
  createdAt;
  updatedAt;
  closedAt = null;
  #forge;
  #cache = /* @__PURE__ */ new Map();
  get url() {
    return `${this.repository.url}/pull/${this.number}`;
  }
  /** The commits that the base lacks, oldest first. */
  get commits() {
    const range = `${this.baseSha}..${this.head}`;
    return this.#memoize(range, () => this.repository.git.log("--reverse", range));
  }
  /** The comments that bots wrote. */
  get botComments() {
    return this.comments.filter((comment) => comment.user?.type === "Bot");
  }
  /** The diff from the merge base to one of the commits. */
  files(commit = this.head) {
    const { git } = this.repository;
    return this.#memoize(
      `${this.baseSha}...${commit}`,
      () => changedFiles(git, this.baseSha, commit)
    );
  }
  get mergesCleanly() {
    const { git } = this.repository;
    const tip = git.findCommit(this.base) ?? this.baseSha;
    const fastForward = this.commits[0]?.parents[0] === tip;
    return fastForward || git.remember(["merge-tree", "--write-tree", tip, this.head]) !== void 0;
  }
  /** Adds commits, by default as the pull request's author. With `onto`, it is a forced push. */
  push(commits, onto) {
    const author = this.#forge.identity(this.author);
    const specs = commits.map((commit) => ({ author, ...commit }));
    const ids2 = this.repository.git.commit(this.#ref, specs, onto ?? this.head);
    if (onto) this.baseSha = this.repository.git.resolve(this.base) ?? this.baseSha;
    this.setHead(ids2.at(-1) ?? this.repository.git.tip(this.#ref), onto ? "force_push" : "push");
    return ids2;
  }
  /** Replaces the series with another on the tip of the base. */
  forcePush(commits) {
    return this.push(commits, this.repository.git.tip(this.base));
  }
  /** Points the branch at a commit that the repository has, by its full ID. */
  setHead(head, type = "force_push") {
    const ref = `refs/heads/${this.branch}`;
    const push = { ref, before: this.head, after: head, type, actor: this.author };
    this.headRepository?.activity.push({
      id: this.#forge.nextId(),
      timestamp: this.touch(),
      ...push
    });
    this.headRepository?.git.setRef(ref, head);
    this.repository.git.setRef(this.#ref, head);
    this.head = head;
  }
  edit(fields) {
    checkLength("PullRequest", "body", fields.body ?? "", BODY_LIMIT);
    if (fields.base !== void 0) {
      const tip = this.repository.git.resolve(`refs/heads/${fields.base}`);
      if (!tip) throw invalid("PullRequest", "base", "Proposed base branch was not found");
      if (!this.repository.git.attempt(["merge-base", tip, this.head])) {
        throw invalid("PullRequest", "base", "The branches have no history in common");
      }
      this.baseSha = tip;
    }
    Object.assign(this, fields).touch();
  }
  close(by = this.author) {
    if (this.state === "closed") return;
    this.state = "closed";
    this.closedAt = this.#record("closed", by);
  }
  reopen(by = this.author) {
    if (this.state === "open") return;
    this.state = "open";
    this.closedAt = null;
    this.#record("reopened", by);
  }
  addLabel(name, by = null) {
    const label = this.repository.findLabel(name) ?? this.repository.addLabel(name);
    if (this.labels.includes(label.name)) return;
    this.labels.push(label.name);
    this.#record("labeled", by, label.name);
  }
  removeLabel(name, by = null) {
    const present = this.labels.find((label) => label.toLowerCase() === name.toLowerCase());
    this.#record("unlabeled", by, found(present, "Label does not exist"));
    this.labels = this.labels.filter((label) => label !== present);
  }
  /** Adds a comment without running an action, as if GitHub had lost the event. */
  comment(body, by = this.author) {
    checkBody("IssueComment", body);
    const comment = this.#newComment("issuecomment-", body, by);
    this.comments.push(comment);
    return comment;
  }
  /**
   * Edits a comment. The edit is dated at least two seconds after it, so that it counts as one.
   */
  editComment(comment, body) {
    checkBody("IssueComment", body);
    const earliest = new Date(Date.parse(comment.createdAt) + 2e3).toISOString();
    comment.body = body;
    comment.updatedAt = [this.touch(), earliest.replace(".000", "")].sort()[1] ?? earliest;
  }
  deleteComment(comment) {
    this.comments = this.comments.filter((other) => other !== comment);
    this.reviewComments = this.reviewComments.filter((other) => other !== comment);
  }
  /** Adds a review with all of its inline comments. If one is invalid, throws and adds nothing. */
  review(body, comments, by = this.author, commit = this.head) {
    checkLength("PullRequestReview", "body", body, BODY_LIMIT);
    this.#checkCommit(commit);
    const placed = comments.map((comment) => ({
      ...comment,
      diffHunk: this.#diffHunkFor(comment)
    }));
    const review = this.#newReview(body, by, commit);
    for (const { body: text2, anchor, diffHunk } of placed) {
      const comment = this.#newComment("discussion_r", text2, by);
      this.reviewComments.push({ ...comment, ...anchor, diffHunk, reviewId: review.id });
    }
    return review;
  }
  /** Starts a review thread on a line or a file. The anchor's commit is by default the head. */
  reviewComment(body, place, by = this.author) {
    const anchor = { commit: this.head, ...place };
    this.review("", [{ body, anchor }], by, anchor.commit);
    return found(this.reviewComments.at(-1));
  }
  /** Answers in the thread that `parent` started. */
  replyInThread(parent, body, by = this.author) {
    checkBody("PullRequestReviewComment", body);
    if (parent.inReplyTo !== void 0) {
      throw invalid(
        "PullRequestReviewComment",
        "in_reply_to",
        "Replies to replies are not supported"
      );
    }
    const reviewId = this.#newReview("", by, this.head).id;
    const comment = this.#newComment("discussion_r", body, by);
    const reply2 = { ...parent, ...comment, reviewId, inReplyTo: parent.id };
    this.reviewComments.push(reply2);
    return reply2;
  }
  /** Marks the pull request as updated, and returns the time. */
  touch() {
    return this.updatedAt = this.#forge.clock.iso();
  }
  /** Keeps a failed assertion from printing the whole forge. */
  toJSON() {
    return this.url;
  }
  get #ref() {
    return `refs/pull/${this.number}/head`;
  }
  #checkCommit(commit) {
    if (this.commits.some(({ id }) => id === commit)) return;
    throw invalid(
      "PullRequestReviewComment",
      "commit_id",
      "commit_id is not part of the pull request"
    );
  }
  #diffHunkFor({ body, anchor }) {
    const resource = "PullRequestReviewComment";
    checkBody(resource, body);
    const file = this.files(anchor.commit).find(({ path }) => path === anchor.path);
    if (!file)
      throw invalid(resource, "pull_request_review_thread.path", "Path could not be resolved");
    const hunk = anchor.line === void 0 ? "" : hunkUpTo(file, anchor);
    if (hunk !== void 0) return hunk;
    throw invalid(resource, "pull_request_review_thread.line", "Line could not be resolved");
  }
  #newComment(fragment, body, by) {
    const id = this.#forge.nextId();
    const now = this.touch();
    const url = `${this.url}#${fragment}${id}`;
    return { id, url, body, user: this.#user(by), createdAt: now, updatedAt: now, reactions: [] };
  }
  #newReview(body, by, commit) {
    const { id, url, user, createdAt } = this.#newComment("pullrequestreview-", body, by);
    const review = { id, url, body, user, commit, state: "COMMENTED", submittedAt: createdAt };
    this.reviews.push(review);
    return review;
  }
  #record(event, by, label) {
    const createdAt = this.touch();
    this.events.push({ id: this.#forge.nextId(), event, actor: this.#user(by), label, createdAt });
    return createdAt;
  }
  #user(actor) {
    return typeof actor === "string" ? this.#forge.user(actor) : actor;
  }
  #memoize(key, compute) {
    if (!this.#cache.has(key)) this.#cache.set(key, compute());
    return this.#cache.get(key);
  }
};

// sandbox/forge/forge.ts
var Forge = class {
  constructor(folder, traffic, clock) {
    this.folder = folder;
    this.clock = clock;
    this.server = new LoopbackServer(traffic, clock);
    this.actionsBot = this.addUser({ id: 41898282, login: "github-actions[bot]", type: "Bot" });
  }
  folder;
  clock;
  server;
  api = new Api(this);
  users = [];
  tokens = [];
  repositories = [];
  actionsBot;
  #lastId = 1e3;
  listen(cache) {
    return this.server.listen((request, url) => {
      if (url.pathname.startsWith(`${API_ROOT}/`)) return this.api.prepare(request, url);
      if (/^\/(_cache|twirp)\//.test(url.pathname)) return cache.prepare(request, url);
      return prepareGit(this, request, url);
    });
  }
  get url() {
    return this.server.origin;
  }
  get apiUrl() {
    return this.url + API_ROOT;
  }
  nextId() {
    return ++this.#lastId;
  }
  addUser(fields) {
    const verifiedEmails = fields.email ? [fields.email] : [];
    const defaults = { name: null, email: null, verifiedEmails, type: "User" };
    const user = { id: this.nextId(), ...defaults, ...fields };
    this.users.push(user);
    return user;
  }
  findUser(login) {
    return this.users.find((user) => user.login.toLowerCase() === login.toLowerCase());
  }
  user(login) {
    const user = this.findUser(login);
    if (!user) throw new Error(`The sandbox has no user "${login}". Add one with forge.addUser().`);
    return user;
  }
  /** Returns `Name <address>`, as it appears in the user's commits. */
  identity(who) {
    const { login, name, verifiedEmails } = typeof who === "string" ? this.user(who) : who;
    return `${name ?? login} <${verifiedEmails[0] ?? `${login}@users.noreply.github.com`}>`;
  }
  /** Creates a personal token, or an App's token if the login ends in `[bot]`. */
  addToken(login, fields = {}) {
    const type = login.endsWith("[bot]") ? "Bot" : "User";
    const user = this.findUser(login) ?? this.addUser({ login, type });
    const token = {
      value: `${type === "Bot" ? "ghs" : "ghp"}_${randomBytes(18).toString("hex")}`,
      user,
      repositories: this.repositories.map(({ name }) => name),
      workflows: user !== this.actionsBot,
      limit: user === this.actionsBot ? 1e3 : 5e3,
      used: 0,
      reset: 0,
      ...fields
    };
    this.tokens.push(token);
    return token;
  }
  findToken(value) {
    return this.tokens.find((token) => token.value === value);
  }
  addRepository(name, options = {}) {
    const { parent, path, defaultBranch: branch = parent?.defaultBranch ?? "master" } = options;
    const git = path ? new GitDirectory(path, this.clock) : GitDirectory.create(join3(this.folder, `${name}.git`), this.clock, { branch });
    if (parent) git.borrowObjects(parent.git);
    const repository = new BaseRepository(this, name, git, branch, parent);
    this.repositories.push(repository);
    return repository;
  }
  findRepository(name) {
    const matches2 = (other) => other.toLowerCase() === name.toLowerCase();
    return this.repositories.find((other) => matches2(other.name)) ?? this.repositories.find((other) => other.formerNames.some(matches2));
  }
  /** Renames or transfers a repository. Its ID stays, and its old name still leads to it. */
  renameRepository(repository, name) {
    for (const { repositories } of this.tokens) {
      if (repositories.includes(repository.name)) repositories.push(name);
    }
    const oldUrl = repository.url;
    repository.formerNames.push(repository.name);
    repository.name = name;
    for (const { comments, reviewComments, reviews } of repository.pulls) {
      for (const posted of [...comments, ...reviewComments, ...reviews]) {
        posted.url = posted.url.replace(oldUrl, repository.url);
      }
    }
  }
  /** Deletes a repository. Pull requests from it remain, without a head repository. */
  deleteRepository(repository) {
    this.repositories.splice(this.repositories.indexOf(repository), 1);
    for (const pull of this.pulls) {
      if (pull.headRepository === repository) pull.headRepository = null;
    }
  }
  get pulls() {
    return this.repositories.flatMap((repository) => repository.pulls);
  }
  /** Opens a pull request. With `baseSha` and `head` and no `commits`, it starts no git process. */
  openPull(repository, { commits = [], ...options }) {
    const author = this.user(options.author);
    const number = options.number ?? repository.nextNumber();
    const base = options.base ?? repository.defaultBranch;
    const baseSha = options.baseSha ?? repository.git.tip(base);
    const start2 = options.head ?? baseSha;
    const specs = commits.map((commit) => ({ author: this.identity(author), ...commit }));
    const ids2 = specs.length ? repository.git.commit(`refs/pull/${number}/head`, specs, start2) : [];
    const pull = new Pull(repository, {
      title: `Pull request ${number}`,
      body: null,
      draft: false,
      branch: `topic-${number}`,
      ...options,
      headRepository: options.headRepository === void 0 ? this.#fork(repository, author) : options.headRepository,
      author,
      number,
      base,
      baseSha,
      head: ids2.at(-1) ?? start2
    });
    repository.pulls.push(pull);
    return pull;
  }
  #fork(parent, user) {
    const name = parent.name.replace(/^[^/]+/, user.login);
    const fork = this.findRepository(name) ?? this.addRepository(name, { parent });
    if (fork !== parent && fork.parent !== parent) fork.git.borrowObjects(parent.git);
    return fork;
  }
};

// sandbox/plumbing/work-tree.ts
import { rmSync, symlinkSync } from "node:fs";
import { join as join4 } from "node:path";
var WorkTree = class {
  constructor(path, store) {
    this.store = store;
    this.git = GitDirectory.create(path, store.clock, { bare: false });
    const objects = this.git.objects;
    rmSync(objects, { recursive: true });
    symlinkSync(store.objects, objects, "junction");
    symlinkSync(join4(store.path, "shallow"), join4(path, ".git/shallow"));
  }
  store;
  git;
  /** Checks out `base`, runs a git command that makes commits, and returns them, oldest first. */
  commitWith(base, args, input) {
    const start2 = this.store.tip(base);
    rmSync(join4(this.git.path, ".git/rebase-apply"), { recursive: true, force: true });
    this.git.run(["checkout", "--quiet", "--force", "--detach", start2]);
    this.git.run(args, input);
    return this.git.log("--reverse", "--first-parent", `${start2}..HEAD`);
  }
};

// sandbox/list/archive.ts
import { createHash as createHash3 } from "node:crypto";
import { join as join6 } from "node:path";
import { gzipSync } from "node:zlib";

// sandbox/list/inbox.ts
import { createHash as createHash2 } from "node:crypto";
import { join as join5 } from "node:path";

// sandbox/list/mail.ts
var Mail = class {
  constructor(raw, envelope = { from: "", to: [] }) {
    this.raw = raw;
    this.envelope = envelope;
    this.bytes = Buffer.from(raw.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
  }
  raw;
  envelope;
  /** The mail with LF line ends, as `git am` and the archive get it. */
  bytes;
  /** The header section, undecoded. */
  get head() {
    return this.bytes.toString("utf8", 0, this.#headLength);
  }
  /** Every header of that name, unfolded and decoded. */
  headers(name) {
    const prefix = `${name.toLowerCase()}:`;
    return this.head.replace(/\n(?=[ \t])/g, "").split("\n").filter((line) => line.toLowerCase().startsWith(prefix)).map((line) => decodeWords(line.slice(prefix.length).trim()));
  }
  header(name) {
    return this.headers(name)[0];
  }
  get subject() {
    return this.header("Subject") ?? "";
  }
  /** The Message-ID without angle brackets. `inReplyTo` and `references` have none either. */
  get messageId() {
    return this.#ids("Message-ID")[0] ?? "";
  }
  get inReplyTo() {
    return this.#ids("In-Reply-To")[0];
  }
  get references() {
    return this.#ids("References");
  }
  /** The bare addresses in a header such as Cc. */
  addresses(name) {
    const unquoted = (this.header(name) ?? "").replace(/"(?:[^"\\]|\\.)*"/g, "");
    return unquoted.match(/[^\s<>,]+@[^\s<>,]+/g) ?? [];
  }
  /** The body, with its transfer encoding undone. */
  get body() {
    const body = this.bytes.subarray(this.#headLength + 2);
    const encoding = this.header("Content-Transfer-Encoding")?.toLowerCase();
    if (encoding === "base64") return Buffer.from(body.toString(), "base64");
    if (encoding === "quoted-printable") return unquote(body.toString("latin1"));
    return body;
  }
  get text() {
    return this.body.toString();
  }
  get isCoverLetter() {
    return /^\[[^\]]* 0+\/\d+\]/.test(this.subject);
  }
  get #headLength() {
    const end = this.bytes.indexOf("\n\n");
    return end < 0 ? this.bytes.length : end;
  }
  #ids(name) {
    return this.header(name)?.match(/(?<=<)[^<>]+(?=>)/g) ?? [];
  }
};
function unquote(text2) {
  const byte = (_, hex) => hex ? String.fromCharCode(parseInt(hex, 16)) : "";
  return Buffer.from(text2.replace(/=(?:\n|([0-9A-F]{2}))/gi, byte), "latin1");
}
function decodeWords(value) {
  const word = /=\?([\w-]+)\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi;
  return value.replace(word, (_, charset, kind, text2) => {
    const bytes = /b/i.test(kind) ? Buffer.from(text2, "base64") : unquote(text2.replace(/_/g, " "));
    return bytes.toString(/^utf-?8$/i.test(charset) ? "utf8" : "latin1");
  });
}
function compose(draft, defaults, parent) {
  const headers = {
    ...defaults,
    ...parent && replyHeaders(parent),
    ...draft.from && { From: draft.from },
    ...draft.subject && { Subject: draft.subject },
    ...draft.messageId && { "Message-ID": `<${draft.messageId}>` },
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=utf-8",
    "Content-Transfer-Encoding": "8bit",
    ...draft.headers
  };
  const lines = Object.entries(headers).map(
    ([name, value]) => value ? `${name}: ${value}
` : ""
  );
  return new Mail(Buffer.concat([Buffer.from(`${lines.join("")}
`), Buffer.from(draft.text)]));
}
function replyHeaders(parent) {
  return {
    To: parent.header("Reply-To") ?? parent.header("From"),
    Cc: [...parent.addresses("To"), ...parent.addresses("Cc")].join(", "),
    Subject: parent.subject.replace(/^(Re: )?/, "Re: "),
    "In-Reply-To": `<${parent.messageId}>`,
    References: [...parent.references, parent.messageId].map((id) => `<${id}>`).join("\n ")
  };
}
function quote2(mail, upTo, context = 3) {
  const lines = mail.text.trimEnd().split("\n");
  const last = lines.findIndex((line) => line.includes(upTo ?? ""));
  if (last < 0) throw new Error(`"${mail.subject}" has no line with "${upTo ?? ""}".`);
  const quoted = upTo === void 0 ? lines : lines.slice(Math.max(0, last - context), last + 1);
  return quoted.map((line) => line ? `> ${line}` : ">").join("\n");
}
function mailbox(mails) {
  const separator = Buffer.from("From sandbox Mon Sep 17 00:00:00 2001\n");
  const patches = mails.filter((mail) => !mail.isCoverLetter);
  return Buffer.concat(patches.flatMap((mail) => [separator, mail.bytes]));
}

// sandbox/list/inbox.ts
var Inbox = class {
  constructor(options, url, folder, clock) {
    this.url = url;
    this.folder = folder;
    this.clock = clock;
    ({ name: this.name, address: this.address, version: this.version = 2 } = options);
    this.epochs = (options.epochs ?? []).map((path) => new GitDirectory(path, clock));
    if (this.epochs.length === 0) this.startEpoch();
  }
  url;
  folder;
  clock;
  name;
  address;
  version;
  /** The archive's git repositories, oldest first. Version 1 of the format has only one. */
  epochs;
  /** The mails that were added and not removed. */
  mails = [];
  #history = /* @__PURE__ */ new Map();
  get #current() {
    return this.epochs.at(-1) ?? this.startEpoch();
  }
  /** The newest commit. */
  get tip() {
    return this.#current.tip("master");
  }
  /** Later mails go to a new repository. */
  startEpoch() {
    const epoch = GitDirectory.create(join5(this.folder, `${this.epochs.length}.git`), this.clock);
    this.epochs.push(epoch);
    return epoch;
  }
  /** Archives mails, now or at a Unix time, and returns their commits. */
  add(mails, time = this.clock.unix()) {
    const added = [mails].flat().map((m) => m instanceof Mail ? m : new Mail(Buffer.from(m)));
    this.mails = this.mails.concat(added);
    return this.#append(added.map((mail) => ({ mail, commit: this.#commit(mail, "m", time) })));
  }
  /** Removes a mail as spam is removed: by one more commit. */
  remove(mail) {
    this.mails = this.mails.filter((other) => other !== mail);
    this.#append([{ mail, commit: this.#commit(mail, "d", this.clock.unix()) }]);
  }
  /** Rewrites history as if the mail had never come. The commits from there on cease to exist. */
  purge(mail) {
    this.mails = this.mails.filter((other) => other !== mail);
    for (const [epoch, entries] of this.#history) {
      const kept = entries.filter((entry) => entry.mail !== mail);
      if (kept.length === entries.length) continue;
      this.#history.set(epoch, kept);
      const prebuilt = epoch.resolve(`master~${entries.length}`) ?? null;
      epoch.deleteRef("master");
      epoch.commit(
        "master",
        kept.map(({ commit }) => commit),
        prebuilt
      );
      epoch.run(["gc", "--quiet", "--prune=now"]);
    }
  }
  #append(entries) {
    if (entries.length === 0) return [];
    const epoch = this.#current;
    this.#history.set(epoch, (this.#history.get(epoch) ?? []).concat(entries));
    return epoch.commit(
      "master",
      entries.map(({ commit }) => commit)
    );
  }
  #commit(mail, kind, time) {
    const written = Date.parse(mail.header("Date") ?? "") / 1e3;
    const commit = {
      message: `${kind === "m" ? mail.subject.replaceAll("\0", "") : "rm"}
`,
      committer: `${this.name} <${this.address}>`,
      time,
      authorTime: written > 0 ? written : time
    };
    if (this.version === 2) return { ...commit, clear: true, files: { [kind]: mail.bytes } };
    const hash = createHash2("sha1").update(mail.messageId).digest("hex");
    const path = `${hash.slice(0, 2)}/${hash.slice(2)}`;
    return { ...commit, files: { [path]: kind === "m" ? mail.bytes : null } };
  }
};

// sandbox/list/archive.ts
var NOT_FOUND = { status: 404, body: "Not Found\n" };
var Archive = class {
  constructor(folder, traffic, clock) {
    this.folder = folder;
    this.traffic = traffic;
    this.clock = clock;
    this.server = new LoopbackServer(traffic, clock);
  }
  folder;
  traffic;
  clock;
  server;
  inboxes = [];
  servesManifest = true;
  /** public-inbox does not turn partial clones on by itself. */
  allowsFilters = false;
  listen() {
    return this.server.listen((request, url) => this.#prepare(request, url));
  }
  addInbox(options) {
    const url = `${this.server.origin}/${options.name}/`;
    const inbox = new Inbox(options, url, join6(this.folder, options.name), this.clock);
    this.inboxes.push(inbox);
    return inbox;
  }
  get sawCredentials() {
    return this.traffic.filter("archive").some((exchange) => exchange.token !== void 0);
  }
  async #prepare(request, url) {
    const git = await readGitRequest(request, url);
    return {
      exchange: { service: "archive", write: false },
      perform: (exchange) => {
        if (!git) return this.#page(url.pathname);
        const epoch = this.#repository(git.repository);
        if (!epoch || git.program !== "upload-pack") return NOT_FOUND;
        const config = { "uploadpack.allowFilter": this.allowsFilters };
        return serveGit(git, { path: epoch.path, config }, exchange);
      }
    };
  }
  #repository(path) {
    const [, name, epoch] = /^([^/]+)(?:\/+(?:git\/)?(\d+))?$/.exec(path) ?? [];
    const inbox = this.inboxes.find((candidate) => candidate.name === name);
    if (inbox?.version === 1) return epoch === void 0 ? inbox.epochs[0] : void 0;
    return inbox?.epochs[Number(epoch)];
  }
  #page(path) {
    const [name, page, view] = path.split("/").filter(Boolean).map(decodeURIComponent);
    const inbox = this.inboxes.find((candidate) => candidate.name === name);
    if (!inbox) return NOT_FOUND;
    if (page === void 0) return { status: 200, body: `${inbox.address}
` };
    if (page === "manifest.js.gz") return this.servesManifest ? manifest(inbox) : NOT_FOUND;
    const mail = inbox.mails.find((candidate) => candidate.messageId === page);
    return mail ? { status: 200, body: view === "raw" ? mail.bytes : mail.text } : NOT_FOUND;
  }
};
function manifest(inbox) {
  const entries = inbox.epochs.flatMap((epoch, number) => {
    const tip = epoch.run(["for-each-ref", "--format=%(committerdate:unix) %(objectname)"]);
    if (!tip) return [];
    const key = inbox.version === 1 ? `/${inbox.name}` : `/${inbox.name}/git/${number}.git`;
    const fingerprint = createHash3("sha1").update(tip).digest("hex");
    return [[key, { fingerprint, modified: parseInt(tip), owner: null, reference: null }]];
  });
  const body = gzipSync(JSON.stringify(Object.fromEntries(entries)));
  return { status: 200, headers: { "content-type": "application/gzip" }, body };
}

// sandbox/list/patchwork.ts
var PROJECT = "teapot";
var NOT_FOUND2 = json(404, { detail: "Not found." });
var Patchwork = class {
  constructor(traffic, clock, listAddress) {
    this.clock = clock;
    this.listAddress = listAddress;
    this.server = new LoopbackServer(traffic, clock);
  }
  clock;
  listAddress;
  server;
  patches = [];
  /** The largest page, which a site can configure. */
  maxPageSize = 250;
  #checks = [];
  /** The Message-ID of the first mail of each series. A series' ID is its index plus one. */
  #series = [];
  #users = [];
  #lastPatchId = 0;
  listen() {
    return this.server.listen(({ method }, url) => ({
      exchange: { service: "patchwork", write: method !== "GET" },
      perform: () => method === "GET" ? this.#answer(url) : json(403, { detail: "No token." })
    }));
  }
  /** The value of the `patchwork` setting. */
  get settings() {
    return { url: this.server.origin, project: PROJECT };
  }
  /** Receives mails from the list, and returns their patches. A cover letter is not a patch. */
  receive(mails) {
    const added = mails.filter(({ text: text2 }) => /^diff --git /m.test(text2)).map((mail) => {
      const cover = / \d+\/\d+\]/.test(mail.subject) ? mail.inReplyTo : void 0;
      const series = idIn(this.#series, cover ?? mail.messageId);
      return { id: ++this.#lastPatchId, mail, series, state: "new", archived: false };
    });
    this.patches.push(...added);
    return added;
  }
  addCheck(patch, check) {
    const date = this.clock.now().toISOString().slice(0, -1);
    this.#checks.push({ user: "robot", ...check, id: this.#checks.length + 1, patch, date });
  }
  #answer(url) {
    const { pathname, searchParams: query } = url;
    const route = /^\/api\/1\.2\/(.*)\/$/.exec(pathname)?.[1] ?? "";
    if (route === `projects/${PROJECT}`) return json(200, this.#projectJson());
    const isProject = (query.get("project") ?? PROJECT) === PROJECT;
    if (route === "patches") {
      const series = query.getAll("series").map(Number);
      const exist = series.every((id) => this.patches.some((patch2) => patch2.series === id));
      const matching = this.patches.filter(({ mail }) => (query.get("msgid") ?? mail.messageId) === mail.messageId).filter((patch2) => isProject && exist && (!series.length || series.includes(patch2.series)));
      return this.#page(url, matching, (patch2) => this.#patchJson(patch2));
    }
    if (route === "events") {
      const hasChecks = isProject && (query.get("category") ?? "check-created") === "check-created";
      const newestFirst = hasChecks ? this.#checks.toReversed() : [];
      return this.#page(url, newestFirst, (check) => this.#eventJson(check));
    }
    const patch = this.patches.find(({ id }) => route === `patches/${id}/checks`);
    if (!patch) return NOT_FOUND2;
    return this.#page(url, this.#checksOf(patch), (check) => this.#checkJson(check));
  }
  #page(url, items, toJson) {
    const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), this.maxPageSize);
    const page = Number(url.searchParams.get("page") ?? 1);
    const last = Math.ceil(items.length / size) || 1;
    if (page > last) return json(404, { detail: "Invalid page." });
    const links2 = Object.entries({ next: page + 1, prev: page - 1, first: 1, last }).filter(([, number]) => number >= 1 && number <= last).map(([relation, number]) => {
      const target = new URL(url);
      target.searchParams.set("page", String(number));
      return `<${target.href}>; rel="${relation}"`;
    });
    const shown = items.slice((page - 1) * size, page * size).map(toJson);
    return json(200, shown, { link: links2.join(", ") });
  }
  #checksOf(patch) {
    return this.#checks.filter((check) => check.patch === patch);
  }
  #api(path) {
    return `${this.server.origin}/api/1.2/${path}/`;
  }
  #projectJson() {
    const names2 = { name: "Teapot", link_name: PROJECT, list_email: this.listAddress };
    return { id: 1, url: this.#api("projects/1"), ...names2 };
  }
  #userJson(username) {
    const id = idIn(this.#users, username);
    return { id, url: this.#api(`users/${id}`), username };
  }
  #patchReference({ id, mail }) {
    const page = `/project/${PROJECT}/patch/${encodeURIComponent(mail.messageId)}/`;
    const urls = { url: this.#api(`patches/${id}`), web_url: this.server.origin + page };
    return { id, ...urls, msgid: `<${mail.messageId}>`, name: mail.subject };
  }
  #patchJson(patch) {
    const { id, state, archived, delegate, series } = patch;
    const latest = new Map(this.#checksOf(patch).map((c) => [`${c.user} ${c.context}`, c.state]));
    const results = latest.size ? [...latest.values()] : ["pending"];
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
      checks: this.#api(`patches/${id}/checks`)
    };
  }
  #checkReference({ id, patch, date, state, url, context }) {
    const self = this.#api(`patches/${patch.id}/checks/${id}`);
    return { id, url: self, date, state, target_url: url ?? null, context };
  }
  #checkJson(check) {
    const { user = "", description = null } = check;
    return { ...this.#checkReference(check), user: this.#userJson(user), description };
  }
  #eventJson(check) {
    return {
      id: check.id,
      category: "check-created",
      project: this.#projectJson(),
      date: check.date,
      actor: this.#userJson(check.user ?? ""),
      payload: { patch: this.#patchReference(check.patch), check: this.#checkReference(check) }
    };
  }
};
var idIn = (names2, name) => names2.indexOf(name) + 1 || names2.push(name);

// sandbox/list/smtp.ts
import { randomBytes as randomBytes2 } from "node:crypto";
import { once as once2 } from "node:events";
import { writeFileSync as writeFileSync3 } from "node:fs";
import { buffer as buffer3 } from "node:stream/consumers";
import { SMTPServer } from "../vendor/smtp-server.js";

// sandbox/list/certificate.ts
import { generateKeyPairSync as generateKeyPairSync2, sign, X509Certificate } from "node:crypto";
function der(tag, ...parts) {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const size = content.length;
  const length = size < 128 ? [size] : size < 256 ? [129, size] : [130, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), content]);
}
var sequence = (...parts) => der(48, ...parts);
var integer = (value) => der(2, Buffer.from([value]));
var oid = (hex) => der(6, Buffer.from(hex, "hex"));
var utcTime = (time) => der(23, time);
var ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
var COMMON_NAME = oid("550403");
var SUBJECT_ALT_NAME = oid("551d11");
function loopbackCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync2("ec", { namedCurve: "P-256" });
  const name = sequence(der(49, sequence(COMMON_NAME, der(12, "GitGitGadget sandbox"))));
  const address = der(135, Buffer.from([127, 0, 0, 1]));
  const content = sequence(
    der(160, integer(2)),
    // version 3
    integer(1),
    // serial number
    ECDSA_WITH_SHA256,
    name,
    sequence(utcTime("000101000000Z"), utcTime("491231235959Z")),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(163, sequence(sequence(SUBJECT_ALT_NAME, der(4, sequence(address)))))
  );
  const signature2 = der(3, Buffer.from([0]), sign("sha256", content, privateKey));
  return {
    key: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
    cert: new X509Certificate(sequence(content, ECDSA_WITH_SHA256, signature2)).toString()
  };
}

// sandbox/list/smtp.ts
var MailServer = class {
  constructor(traffic, certificateFile) {
    this.traffic = traffic;
    this.certificateFile = certificateFile;
  }
  traffic;
  certificateFile;
  user = "gadget";
  password = `smtp-${randomBytes2(12).toString("hex")}`;
  /** The mails that were accepted, in order. */
  mails = [];
  security = "none";
  port = 0;
  connections = 0;
  /** Accept connections, but never greet. */
  silent = false;
  /** Return an SMTP code to refuse a recipient. */
  refuseRecipient = () => void 0;
  /** Return an SMTP code to refuse a mail at its end. */
  refuseMail = () => void 0;
  /** The text that follows the code from `refuseMail`. */
  refusalText;
  /** If set, the only login is XOAUTH2, with a token for which this returns true. */
  acceptToken;
  /** Plays a provider: returns the mail as it goes on, and the text after the 250 that accepts it. */
  rewrite;
  #server;
  #sockets = /* @__PURE__ */ new Map();
  /** Starts the server, or starts it again in another mode. */
  async listen(security) {
    await this.close();
    const certificate = security === "none" ? void 0 : loopbackCertificate();
    if (certificate) writeFileSync3(this.certificateFile, certificate.cert);
    const server = new SMTPServer({
      ...certificate,
      secure: security === "tls",
      disabledCommands: security === "starttls" ? [] : ["STARTTLS"],
      allowInsecureAuth: security === "none",
      disableReverseLookup: true,
      onConnect: (_, done) => {
        if (!this.silent) done();
      },
      authMethods: ["PLAIN", "LOGIN", "XOAUTH2"],
      onAuth: ({ username, password, accessToken = "" }, _, done) => {
        const isValid = this.acceptToken?.(accessToken) ?? password === this.password;
        if (username === this.user && isValid) done(null, { user: username });
        else done(refusal(535, "Username and password not accepted"));
      },
      onRcptTo: ({ address }, _, done) => {
        const code = this.refuseRecipient(address);
        done(code ? refusal(code, `Recipient refused: ${address}`) : void 0);
      },
      onData: (stream, { envelope, remotePort }, done) => {
        const from = envelope.mailFrom ? envelope.mailFrom.address : "";
        const to = envelope.rcptTo.map(({ address }) => address);
        let answer2;
        const receive = (raw) => {
          const mail = new Mail(raw, { from, to });
          const rewritten = this.rewrite?.(mail);
          answer2 = rewritten?.answer;
          return this.#receive(rewritten?.mail ?? mail);
        };
        const finish = (failure) => {
          if (failure === "drop") this.#sockets.get(remotePort)?.destroy();
          else done(failure && refusal(failure.status, failure.message ?? "Mail refused"), answer2);
        };
        buffer3(stream).then(receive).then(finish, () => finish("drop"));
      }
    });
    server.on("error", () => void 0);
    server.server.on("connection", (socket) => {
      this.connections++;
      this.#sockets.set(socket.remotePort, socket.setNoDelay());
    });
    await once2(server.server.listen(0, "127.0.0.1"), "listening");
    this.port = server.server.address().port;
    this.security = security;
    this.#server = server;
  }
  async close() {
    if (!this.#server) return;
    const closed = once2(this.#server.server.close(), "close");
    this.#server = void 0;
    for (const socket of this.#sockets.values()) socket.destroy();
    await closed;
  }
  /** The inputs that point handle-comment at this server. */
  get inputs() {
    return {
      "smtp-host": "127.0.0.1",
      "smtp-port": String(this.port),
      "smtp-security": this.security,
      "smtp-user": this.user,
      "smtp-pass": this.password
    };
  }
  async #receive(mail) {
    const exchange = {
      service: "smtp",
      method: "MAIL",
      path: mail.messageId,
      write: true,
      bytesIn: mail.raw.length,
      bytesOut: 0
    };
    let failure = await this.traffic.before(exchange);
    const code = failure ? void 0 : this.refuseMail(mail);
    if (code) failure = { status: code, message: this.refusalText };
    if (!failure) {
      this.mails.push(mail);
      failure = await this.traffic.after(exchange);
    }
    if (failure !== "drop") exchange.status = failure?.status ?? 250;
    return failure;
  }
};
function refusal(responseCode, message) {
  return Object.assign(new Error(message), { responseCode });
}

// sandbox/maintainer.ts
var Maintainer = class {
  constructor(upstream, topics, workTree) {
    this.upstream = upstream;
    this.topics = topics;
    this.workTree = workTree;
    this.#git = upstream.git;
  }
  upstream;
  topics;
  workTree;
  #git;
  /** Applies the patches among `mails`, and returns the commits. */
  apply(mails, options = {}) {
    const { topic, onto = this.upstream.defaultBranch, flags = ["--signoff"] } = options;
    const ids2 = this.#commitWith(onto, ["am", "--quiet", ...flags], mailbox(mails));
    const tip = ids2.at(-1) ?? this.#git.tip(onto);
    if (topic) this.topics.git.setRef(topic, tip);
    else this.#git.setRef(onto, tip);
    if (options.amlog ?? topic !== void 0) {
      const patches = mails.filter((mail) => !mail.isCoverLetter);
      this.amlog(Object.fromEntries(ids2.map((id, index) => [id, patches[index]?.messageId ?? ""])));
    }
    return ids2;
  }
  /** Notes the Message-ID of each commit. */
  amlog(messageIds) {
    const notes = Object.entries(messageIds).map(
      ([id, mail]) => [id, `Message-Id: <${mail}>
`]
    );
    const commit = { message: "Notes added by 'git notes add'\n", files: new Map(notes) };
    this.topics.git.commit("refs/notes/amlog", [commit]);
  }
  /** Merges a branch of the topics repository into one of upstream, and returns the merge. */
  merge(topic, into) {
    const tip = this.topics.git.tip(topic);
    if (!this.#git.resolve(tip)) this.#git.fetch(this.topics.git, tip);
    const target = into === this.upstream.defaultBranch ? "" : ` into ${into}`;
    const message = `Merge branch '${topic}'${target}`;
    return this.#advance(into, ["merge", "--quiet", "--no-ff", "--message", message, tip]);
  }
  /** Reverts a commit or a merge on a branch, and returns the revert. */
  revert(commit, on) {
    return this.#advance(on, ["revert", "--no-edit", "--mainline=1", commit]);
  }
  /** Starts a branch again from the main one, and merges `topics` into it. */
  rebuild(branch, topics = []) {
    this.#git.setRef(branch, this.#git.tip(this.upstream.defaultBranch));
    for (const topic of topics) this.merge(topic, branch);
  }
  tag(name, revision = this.upstream.defaultBranch) {
    this.#git.tag(name, revision);
  }
  #advance(branch, args) {
    const tip = this.#commitWith(branch, args).at(-1) ?? this.#git.tip(branch);
    this.#git.setRef(branch, tip);
    return tip;
  }
  #commitWith(base, args, input) {
    return this.workTree().commitWith(base, args, input).map(({ id }) => id);
  }
};

// sandbox/project.ts
var LIST = { name: "Teapot list", address: "teapot@lists.example.org" };
var SENDER = { name: "GitGitGadget", address: "gadget@example.org" };
var PEOPLE = {
  /** The maintainer, an admin of the mirror and of upstream. */
  mia: { login: "mia", ...MAINTAINER },
  /** A contributor on the allow list. */
  carl: { login: "carl", name: "Carl Castell", email: "carl@example.com" },
  /** A newcomer. */
  nora: { login: "nora", name: "Nora Novak", email: "nora@example.com" },
  /** A reviewer, who writes to the list. */
  remy: { login: "remy", name: "Remy Ruiz", email: "remy@example.net" }
};
var FILES = {
  "README.md": "# Teapot\n\nBrews tea from the command line.\n",
  "brew.c": `#include "teapot.h"

int steep_seconds(enum leaf leaf)
{
	if (leaf == BLACK)
		return 240;
	return 180;
}

int brew(struct pot *pot, enum leaf leaf)
{
	heat(pot, 100);
	steep(pot, steep_seconds(leaf));
	return pour(pot);
}
`
};
function firstCommit(now) {
  return { message: "Start the teapot\n", files: FILES, time: now - 30 * 86400 };
}
function cleanCommits(count, author, topic) {
  return Array.from({ length: count }, (_, index) => {
    const name = `${topic} ${index + 1}`;
    const lines = [1, 2, 3].map((line) => `${name}, line ${line}
`);
    return {
      author,
      message: `docs: add ${name}

Nobody had written down ${name} yet.

Signed-off-by: ${author}
`,
      files: { [`${topic}-${index + 1}.txt`]: lines.join("") }
    };
  });
}

// sandbox/state.ts
import { createHash as createHash4 } from "node:crypto";
var STATE_REF = "refs/notes/gitgitgadget";
var StateNotes = class {
  constructor(git) {
    this.git = git;
  }
  git;
  /** How many levels of folders new notes get. */
  fanOut = 0;
  get tip() {
    return this.git.resolve(STATE_REF);
  }
  get(key) {
    const text2 = this.noteOn(keyObject(key));
    return text2 === void 0 ? void 0 : JSON.parse(text2);
  }
  /** The text of the note on an object, such as a submitted commit. */
  noteOn(object10) {
    return this.git.attempt(["notes", `--ref=${STATE_REF}`, "show", object10]);
  }
  /** The text of every note, by the object that it is on. */
  all() {
    const paths = [...this.#paths()];
    const read = (path) => this.git.run(["cat-file", "blob", `${STATE_REF}:${path}`]);
    return Object.fromEntries(paths.map(([object10, path]) => [object10, read(path)]));
  }
  /** Replaces a record. A string is stored as it is, so it need not be JSON; null removes it. */
  set(key, value) {
    this.setAll({ [key]: value });
  }
  /** Changes some fields of a record and keeps the others. */
  update(key, fields) {
    this.set(key, { ...this.get(key), ...fields });
  }
  setAll(records) {
    const notes = Object.entries(records).map(([key, value]) => {
      const text2 = value === null || typeof value === "string" ? value : sortedJson(value);
      return [keyObject(key), text2];
    });
    this.#write(notes, Object.keys(records));
  }
  setNoteOn(object10, text2) {
    this.setNotesOn({ [object10]: text2 });
  }
  setNotesOn(texts) {
    this.#write(Object.entries(texts), []);
  }
  #write(notes, keys2) {
    const parent = this.tip ?? null;
    const existing = parent ? this.#paths() : /* @__PURE__ */ new Map();
    const keyFiles = keys2.map((key, index) => [`keys/${index}`, keyBlob(key)]);
    const noteFiles = notes.map(([object10, text2]) => {
      const path = existing.get(object10) ?? fannedOut(object10, this.fanOut);
      return [path, text2 === null ? null : `${text2}
`];
    });
    const commits = [
      { message: "Add keys\n", files: new Map(keyFiles) },
      { message: "Write notes\n", files: new Map([["keys", null], ...noteFiles]) }
    ];
    this.git.commit(STATE_REF, commits, parent);
  }
  #paths() {
    const paths = this.git.attempt(["ls-tree", "-r", "--name-only", STATE_REF])?.split("\n") ?? [];
    const named = paths.map((path) => [path.replaceAll("/", ""), path]);
    return new Map(named.filter(([object10]) => /^[0-9a-f]{40}$/.test(object10)));
  }
};
function keyBlob(key) {
  return key === "" ? "" : `${key}
`;
}
function keyObject(key) {
  const blob = keyBlob(key);
  return createHash4("sha1").update(`blob ${Buffer.byteLength(blob)}\0${blob}`).digest("hex");
}
function fannedOut(object10, depth) {
  return depth === 0 ? object10 : `${object10.slice(0, 2)}/${fannedOut(object10.slice(2), depth - 1)}`;
}
function sortedJson(fields) {
  return JSON.stringify(
    fields,
    (_, value) => typeof value !== "object" || value === null || Array.isArray(value) ? value : Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1))
  );
}

// sandbox/traffic.ts
import { setTimeout as sleep } from "node:timers/promises";
function describeExchange({ method, path, refs = [] }) {
  return [method, path, ...refs].join(" ");
}
function matches(match, exchange) {
  if (typeof match === "string") return exchange.service === match;
  return match instanceof RegExp ? match.test(describeExchange(exchange)) : match(exchange);
}
var RequestLog = class {
  constructor(all = []) {
    this.all = all;
  }
  all;
  filter(match) {
    return this.all.filter((exchange) => matches(match, exchange));
  }
  count(match = () => true) {
    return this.filter(match).length;
  }
  /** The size of the request and response bodies, without headers. */
  bytes(match = () => true) {
    return this.filter(match).reduce((sum, e) => sum + e.bytesIn + e.bytesOut, 0);
  }
  /** A line for each API write, push and mail. Saving a cache does not count. */
  get writes() {
    return this.filter((e) => e.write && e.service !== "cache").map(describeExchange);
  }
};
var Traffic = class extends RequestLog {
  /** A delay that is added to every request, to simulate network latency. */
  delayMs = 0;
  #interceptors = /* @__PURE__ */ new Set();
  /** Returns a function that removes the interceptor. */
  intercept(interceptor) {
    this.#interceptors.add(interceptor);
    return () => this.#interceptors.delete(interceptor);
  }
  /** Fails the next matching exchange, or `times` of them, once `skip` have passed. */
  fail(match, failure, { moment = "before", times = 1, skip = 0 } = {}) {
    let seen = 0;
    return this.intercept((exchange, now) => {
      if (now !== moment || !matches(match, exchange)) return void 0;
      seen++;
      return seen > skip && seen <= skip + times ? failure : void 0;
    });
  }
  /**
   * Stalls the next matching exchange. Resolves when it arrives, with a function that lets it go
   * on or fails it. In between, a test can change the world or kill the run.
   */
  hold(match, { moment = "before", skip = 0 } = {}) {
    let seen = 0;
    return new Promise((arrived) => {
      this.intercept((exchange, now) => {
        if (now !== moment || !matches(match, exchange) || seen++ !== skip) return void 0;
        return new Promise((release) => arrived(release));
      });
    });
  }
  /**
   * The servers call this before an exchange takes effect. It logs the exchange, and may return a
   * failure.
   */
  async before(exchange) {
    this.all.push(exchange);
    if (this.delayMs > 0) await sleep(this.delayMs);
    return this.#consult(exchange, "before");
  }
  /** The servers call this after an exchange has taken effect. A failure replaces the answer. */
  after(exchange) {
    return this.#consult(exchange, "after");
  }
  async #consult(exchange, moment) {
    for (const interceptor of this.#interceptors) {
      const failure = await interceptor(exchange, moment);
      if (failure) return failure;
    }
    return void 0;
  }
};

// sandbox/workflows.ts
import { join as join8 } from "node:path";

// sandbox/runner.ts
import { spawn as spawn2 } from "node:child_process";
import { existsSync as existsSync3, mkdirSync as mkdirSync3, readFileSync as readFileSync2, rmSync as rmSync2, writeFileSync as writeFileSync4 } from "node:fs";
import { join as join7, resolve } from "node:path";
import { parse } from "../vendor/yaml.js";
var COMMAND_FILES = ["OUTPUT", "STATE", "STEP_SUMMARY", "ENV", "PATH"];
async function runJob(job, folder, signal) {
  const metadata = parse(readFileSync2(join7(job.action, "action.yml"), "utf8"));
  const home = freshHome(folder);
  const env = { ...prepareHome(home, job), ...inputVariables(metadata, job), ...job.env };
  const read = (file) => readFileSync2(join7(home, file), "utf8");
  const output = [];
  const step = (script, extra = {}) => runStep(job, script, { env: { ...env, ...extra }, cwd: join7(home, "work"), output, signal });
  const started = performance.now();
  try {
    const code = await step(metadata.runs.main);
    if (metadata.runs.post && !signal.aborted) {
      const state = Object.entries(parseCommandFile(read("STATE")));
      await step(metadata.runs.post, Object.fromEntries(state.map(([k, v]) => [`STATE_${k}`, v])));
    }
    return {
      code,
      log: Buffer.concat(output).toString(),
      summary: read("STEP_SUMMARY"),
      outputs: parseCommandFile(read("OUTPUT")),
      runId: job.runId,
      attempt: job.attempt,
      seconds: (performance.now() - started) / 1e3
    };
  } finally {
    rmSync2(home, { recursive: true, force: true, maxRetries: 5 });
  }
}
function freshHome(folder) {
  let slot = 1;
  while (existsSync3(join7(folder, `runner-${slot}`))) slot++;
  return join7(folder, `runner-${slot}`);
}
function prepareHome(home, job) {
  for (const folder of ["work", "temp"]) mkdirSync3(join7(home, folder), { recursive: true });
  for (const file of COMMAND_FILES) writeFileSync4(join7(home, file), "");
  writeFileSync4(join7(home, "event.json"), JSON.stringify(job.payload));
  return {
    ...Object.fromEntries(COMMAND_FILES.map((file) => [`GITHUB_${file}`, join7(home, file)])),
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: join7(home, "temp"),
    CI: "true",
    GIT_CONFIG_NOSYSTEM: "1",
    GITHUB_ACTIONS: "true",
    GITHUB_EVENT_NAME: job.event,
    GITHUB_EVENT_PATH: join7(home, "event.json"),
    GITHUB_RUN_ATTEMPT: String(job.attempt),
    GITHUB_RUN_ID: String(job.runId),
    GITHUB_WORKSPACE: join7(home, "work"),
    RUNNER_OS: "Linux",
    RUNNER_TEMP: join7(home, "temp")
  };
}
function inputVariables(metadata, job) {
  const evaluate = (_, expression) => expression.includes("github.token") ? job.token : "";
  const names2 = Object.keys({ ...metadata.inputs, ...job.inputs });
  return Object.fromEntries(
    names2.map((name) => {
      const fallback = String(metadata.inputs?.[name]?.default ?? "");
      const value = job.inputs[name] ?? fallback.replace(/\$\{\{(.*?)\}\}/g, evaluate);
      return [`INPUT_${name.replaceAll(" ", "_").toUpperCase()}`, value];
    })
  );
}
function runStep(job, script, { env, cwd, output, signal }) {
  const path = resolve(job.action, script);
  const child = spawn2(job.node, [...job.nodeArgs, path], {
    env,
    cwd,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"]
  });
  if (child.pid) job.started?.(child.pid);
  const kill = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
  };
  const timer = setTimeout(kill, job.timeoutSeconds * 1e3);
  signal.addEventListener("abort", kill);
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => output.push(chunk));
  }
  return new Promise((done, fail) => {
    child.on("error", fail).on("close", (code) => done(code ?? 137));
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener("abort", kill);
  });
}
function parseCommandFile(text2) {
  const entries = text2.matchAll(/^([\w-]+)(?:<<(.+)\n([^]*?)\n\2|=(.*))$/gm);
  return Object.fromEntries(
    [...entries].map(([, name = "", , block, line = ""]) => [name, block ?? line])
  );
}

// sandbox/workflows.ts
function commentPayload(pull, comment) {
  const sender = userJson(pull.repository.forge, comment.user);
  return { action: "created", issue: issueJson(pull), comment: commentJson(pull, comment), sender };
}
function pullPayload(pull, action) {
  const sender = userJson(pull.repository.forge, pull.author);
  return { action, number: pull.number, pull_request: pullJson(pull), sender };
}
var Workflows = class {
  constructor(sandbox, root) {
    this.sandbox = sandbox;
    this.root = root;
  }
  sandbox;
  root;
  /** The runs that have ended. */
  runs = [];
  /** The options of every run that does not set its own. */
  defaults = {};
  /** Options for Node that every run gets, whatever its `nodeArgs` are. */
  nodeFlags = [];
  #running = /* @__PURE__ */ new Set();
  #lastRunId = 7e3;
  start(action, options, runId = ++this.#lastRunId, attempt = 1) {
    const stopper = new AbortController();
    const job = { ...this.#job(action, options), runId, attempt };
    const changes3 = this.#watch();
    const ended = runJob(job, this.sandbox.folder, stopper.signal).then((result) => {
      const rerun = (more = {}) => this.start(action, { ...options, ...more }, runId, attempt + 1);
      const run = { ...result, ...changes3(), action, rerun };
      this.runs.push(run);
      return run;
    }).finally(() => this.#running.delete(running));
    const running = Object.assign(ended, { kill: () => stopper.abort() });
    this.#running.add(running);
    return running;
  }
  async killAll() {
    for (const running of this.#running) running.kill();
    await Promise.allSettled(this.#running);
  }
  #job(action, own) {
    const { config, mirror, smtp, token, clock } = this.sandbox;
    const options = { ...this.defaults, ...own };
    return {
      action: join8(this.root, "actions", action),
      inputs: {
        config: config && JSON.stringify(config, null, 2),
        ...action === "handle-comment" && smtp.inputs,
        ...this.defaults.inputs,
        ...own.inputs
      },
      token: token.value,
      event: options.event ?? "schedule",
      payload: { repository: repositoryJson(mirror), ...options.payload },
      env: { ...this.#environment(), ...this.defaults.env, ...own.env },
      node: options.node ?? process.env.SANDBOX_NODE ?? process.execPath,
      nodeArgs: [
        ...this.nodeFlags,
        ...this.sandbox.forge.url.includes(VERSION_2_HOST) ? RESOLVER_ARGS : [],
        ...clock.nodeArgs(),
        ...options.nodeArgs ?? []
      ],
      timeoutSeconds: options.timeoutSeconds ?? 150,
      started: options.started
    };
  }
  #environment() {
    const { forge, mirror, cache } = this.sandbox;
    return {
      ...this.sandbox.env,
      GITHUB_REPOSITORY_OWNER: mirror.owner.login,
      GITHUB_REF: `refs/heads/${mirror.defaultBranch}`,
      GITHUB_REF_NAME: mirror.defaultBranch,
      ...cache.enabled && {
        ACTIONS_CACHE_URL: `${forge.url}/_cache/`,
        ACTIONS_RESULTS_URL: `${forge.url}/`,
        ACTIONS_CACHE_SERVICE_V2: "true",
        ACTIONS_RUNTIME_TOKEN: "sandbox-runtime-token"
      }
    };
  }
  /** Returns a function that lists what has happened in the sandbox since this call. */
  #watch() {
    const { traffic, smtp, forge } = this.sandbox;
    const [requests, mails, id] = [traffic.all.length, smtp.mails.length, forge.nextId()];
    return () => {
      const comments = forge.pulls.flatMap((pull) => pull.botComments.filter((comment) => comment.id > id)).sort((a, b) => a.id - b.id);
      return {
        requests: new RequestLog(traffic.all.slice(requests)),
        mails: smtp.mails.slice(mails),
        comments,
        answer: comments.map(({ body }) => body).join("\n\n")
      };
    };
  }
};

// sandbox/sandbox.ts
var BRANCHES = ["seen", "next", "master"];
var Sandbox = class _Sandbox {
  mirror;
  /** Has `master`, `next` and `seen`. */
  upstream;
  /** The maintainer's repository of topic branches. */
  topics;
  /** `${{ github.token }}`, which can write to the mirror alone. */
  token;
  inbox;
  state;
  maintainer;
  workflows;
  /** Given to every run as its `config` input. */
  config;
  #delivered = /* @__PURE__ */ new Set();
  #workTrees = /* @__PURE__ */ new Map();
  folder;
  clock;
  traffic;
  forge;
  smtp;
  archive;
  /** Runs use it only after `configure({ patchwork: sandbox.patchwork.settings })`. */
  patchwork;
  cache;
  static async create(options) {
    return new _Sandbox(await startServers(), options);
  }
  constructor(servers, options) {
    ({ folder: this.folder, clock: this.clock, traffic: this.traffic } = servers);
    ({ forge: this.forge, smtp: this.smtp, archive: this.archive, cache: this.cache } = servers);
    this.patchwork = servers.patchwork;
    const { forge } = servers;
    const { prebuilt = {}, allowed = ["carl"] } = options;
    for (const person of Object.values(PEOPLE)) forge.addUser(person);
    this.upstream = forge.addRepository("teapot/teapot", { path: prebuilt.upstream });
    this.mirror = forge.addRepository("gadget/teapot", { path: prebuilt.mirror });
    this.topics = forge.addRepository("mia/teapot", {
      path: prebuilt.topics,
      parent: this.upstream
    });
    for (const { collaborators } of [this.mirror, this.upstream]) collaborators.set("mia", "admin");
    if (!prebuilt.upstream) this.#startProject(!prebuilt.mirror);
    this.token = forge.addToken(forge.actionsBot.login, { repositories: [this.mirror.name] });
    this.inbox = this.archive.addInbox({ name: "teapot", address: LIST.address, ...options.inbox });
    this.state = new StateNotes(this.mirror.git);
    if (allowed.length > 0 && !prebuilt.mirror) this.state.set("", { allowedUsers: allowed });
    this.maintainer = new Maintainer(
      this.upstream,
      this.topics,
      () => this.workTree(this.upstream)
    );
    this.workflows = new Workflows(this, options.root);
    this.config = {
      list: { ...LIST, archive: this.inbox.url },
      sender: SENDER,
      upstream: {
        repository: this.upstream.name,
        branches: BRANCHES,
        closing: ["master"],
        topics: this.topics.name
      }
    };
  }
  /**
   * Offers the cache as github.com does, in version 2. This changes the host name in the forge's
   * URLs, so call it before the first pull request is opened.
   */
  enableCache() {
    const { server } = this.forge;
    server.origin = server.origin.replace("127.0.0.1", VERSION_2_HOST);
    this.cache.enabled = true;
  }
  async dispose() {
    await this.workflows.killAll();
    const servers = [this.forge.server, this.archive.server, this.patchwork.server, this.smtp];
    await Promise.all(servers.map((server) => server.close()));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
  /** What a process needs to find the forge and to trust the mail server. It holds no token. */
  get env() {
    return {
      GITHUB_SERVER_URL: this.forge.url,
      GITHUB_API_URL: this.forge.apiUrl,
      GITHUB_REPOSITORY: this.mirror.name,
      GITHUB_REPOSITORY_ID: String(this.mirror.id),
      ...this.smtp.security !== "none" && { NODE_EXTRA_CA_CERTS: this.smtp.certificateFile }
    };
  }
  /** Merges settings into the configuration. Lists are replaced, and undefined removes a key. */
  configure(settings) {
    this.config = merge(this.config, settings);
  }
  /** Moves the configuration from the input to a file on `branch`, the new default branch. */
  commitConfig(branch = this.mirror.defaultBranch) {
    const { git, defaultBranch } = this.mirror;
    const files = { ".github/gitgitgadget.yml": stringify(this.config) };
    const parent = git.resolve(branch) ?? git.tip(defaultBranch);
    git.commit(branch, [{ message: "Configure GitGitGadget\n", files }], parent);
    this.mirror.defaultBranch = branch;
    this.config = void 0;
  }
  /** Commits that pass lint; see `cleanCommits`. */
  commits(count, { author = "carl", topic = "recipe" } = {}) {
    return cleanCommits(count, this.forge.identity(author), topic);
  }
  /** Opens a pull request, by carl and against `master` unless told otherwise. No action runs. */
  openPull({ repository = this.mirror, author = "carl", ...options } = {}) {
    const { commits = options.head ? [] : 2 } = options;
    const opened = this.forge.pulls.length;
    const topic = opened === 0 ? "recipe" : `recipe${opened + 1}`;
    return this.forge.openPull(repository, {
      title: "Write down the recipes",
      body: "So far they were passed on by word of mouth.",
      base: "master",
      ...options,
      author,
      commits: typeof commits === "number" ? this.commits(commits, { author, topic }) : commits
    });
  }
  /** Runs an action, by default on its schedule. */
  run(action, options = {}) {
    return this.workflows.start(action, options);
  }
  /** Comments, as the author unless `by` says otherwise, and runs handle-comment on the event. */
  command(pull, body, options = {}) {
    return this.commentEvent(pull, pull.comment(body, options.by), options);
  }
  /** Runs handle-comment on the event of a comment that is already there. */
  commentEvent(pull, comment, options = {}) {
    const payload = commentPayload(pull, comment);
    return this.run("handle-comment", { event: "issue_comment", payload, ...options });
  }
  /** Runs handle-push on an event: `opened`, `synchronize`, `edited` and so on. */
  pushEvent(pull, action = "synchronize", options = {}) {
    const payload = pullPayload(pull, action);
    return this.run("handle-push", { event: "pull_request_target", payload, ...options });
  }
  /**
   * Acts as the mailing list: archives the mails sent to it since the last call, and returns them.
   */
  deliver(mails = this.smtp.mails) {
    const fresh = mails.filter((mail) => !this.#delivered.has(mail));
    for (const mail of fresh) this.#delivered.add(mail);
    return this.archive.inboxes.flatMap((inbox) => {
      const received = fresh.filter((mail) => mail.envelope.to.includes(inbox.address));
      inbox.add(received);
      return received;
    });
  }
  /** Writes a mail, by Remy unless the draft says otherwise, without archiving it. */
  compose(draft, parent) {
    const defaults = {
      From: this.forge.identity("remy"),
      To: this.inbox.address,
      Subject: "Tea time",
      Date: this.clock.now().toUTCString().replace("GMT", "+0000"),
      "Message-ID": `<mail-${this.forge.nextId()}@example.net>`
    };
    return compose(typeof draft === "string" ? { text: draft } : draft, defaults, parent);
  }
  /** Puts a mail that starts a thread into the archive. */
  post(draft, inbox = this.inbox) {
    const mail = this.compose(draft);
    inbox.add(mail);
    return mail;
  }
  /** Puts a reply-to-all mail into the archive. Call `deliver` to archive its parent. */
  reply(parent, draft, inbox = this.inbox) {
    const mail = this.compose(draft, parent);
    inbox.add(mail);
    return mail;
  }
  /** The commits that plain `git am` makes of the patches, on the pull request's merge base. */
  gitAm(pull, mails) {
    const base = pull.repository.git.run(["merge-base", pull.baseSha, pull.head]);
    return this.workTree(pull.repository).commitWith(base, ["am", "--quiet"], mailbox(mails));
  }
  /** A checkout for making commits in a repository with any git command. */
  workTree(repository) {
    const path = join9(this.folder, "checkouts", repository.name);
    const workTree = this.#workTrees.get(repository) ?? new WorkTree(path, repository.git);
    this.#workTrees.set(repository, workTree);
    return workTree;
  }
  #startProject(withMirror) {
    const { git } = this.upstream;
    const [root = ""] = git.commit("master", [firstCommit(this.clock.unix())], null);
    for (const branch of BRANCHES) git.setRef(branch, root);
    this.topics.git.setRef("master", root);
    if (!withMirror) return;
    cpSync(git.objects, this.mirror.git.objects, { recursive: true });
    this.mirror.git.setRef("master", root);
  }
};
async function startServers() {
  const folder = realpathSync(mkdtempSync(join9(tmpdir(), "gitgitgadget-sandbox-")));
  const [clock, traffic, cache] = [new Clock(), new Traffic(), new CacheService()];
  const forge = new Forge(join9(folder, "forge"), traffic, clock);
  const archive = new Archive(join9(folder, "archive"), traffic, clock);
  const smtp = new MailServer(traffic, join9(folder, "smtp.pem"));
  const patchwork = new Patchwork(traffic, clock, LIST.address);
  await Promise.all([
    forge.listen(cache),
    archive.listen(),
    patchwork.listen(),
    smtp.listen("none")
  ]);
  return { folder, clock, traffic, cache, forge, archive, patchwork, smtp };
}
function merge(base, change2) {
  if (!isSettings(base) || !isSettings(change2)) return change2;
  const changed = Object.entries(change2).map(([key, value]) => [key, merge(base[key], value)]);
  return { ...base, ...Object.fromEntries(changed) };
}
function isSettings(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

// src/cli/demo/own-commits.ts
import { statSync as statSync2, writeFileSync as writeFileSync5 } from "node:fs";
import { join as join10 } from "node:path";
var READ_OPTIONS = { env: { GIT_NO_REPLACE_OBJECTS: "1" }, maxBytes: 2 ** 31 };
async function readOwnCommits(dir, baseName) {
  if (!statSync2(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new OperationalError(`${dir} is not a folder. Give --repo a git repository.`);
  }
  const git = new Git(dir);
  const { base, ids: ids2 } = await findSeries(git, baseName);
  try {
    const walk = ["rev-list", "--objects", "--no-walk", base, ...ids2, "--"];
    const input = await git.bytes(walk, READ_OPTIONS);
    const pack = await git.bytes(["pack-objects", "--quiet", "--window=0", "--stdout"], {
      ...READ_OPTIONS,
      input
    });
    return { base, head: ids2.at(-1) ?? base, pack };
  } catch (error) {
    throw new OperationalError(
      `Some files of these commits are not in ${dir}, as in a partial clone. Use a full or a shallow one.`,
      { cause: error }
    );
  }
}
async function findSeries(git, baseName) {
  const tryGit = async (...args) => {
    const { code, stdout } = await git.attempt(args, READ_OPTIONS);
    return code === 0 ? stdout.toString().trim() : void 0;
  };
  const commit = (name) => tryGit("rev-parse", "--verify", "--end-of-options", `${name}^{commit}`);
  const probe = await git.attempt(["rev-parse", "--is-shallow-repository"]);
  if (probe.code !== 0)
    throw new OperationalError(`git cannot read ${git.dir}: ${oneLine(probe.stderr)}`);
  const deepen = probe.stdout.includes("true") ? " This clone is shallow: `git fetch --deepen=50` gets more of the history." : "";
  const [head, given] = await Promise.all([commit("HEAD"), commit(baseName)]);
  if (!head) throw new OperationalError(`${git.dir} has no commits yet.`);
  if (head.length !== 40)
    throw new OperationalError(`${git.dir} uses SHA-256, and GitHub hosts only SHA-1.`);
  if (!given)
    throw new OperationalError(`${git.dir} has no commit "${baseName}". Check --base.${deepen}`);
  const base = await tryGit("merge-base", given, head);
  if (!base)
    throw new OperationalError(`HEAD shares no history with ${baseName}. Check --base.${deepen}`);
  const lines = await git.lines(
    ["rev-list", "--parents", "--topo-order", `${base}..${head}`],
    READ_OPTIONS
  );
  const commits = lines.map((line) => line.split(" "));
  const [merge2] = commits.find(({ length }) => length > 2) ?? [];
  if (commits.length === 0) {
    throw new OperationalError(
      `${baseName}..HEAD has no commits. Try an earlier base, such as --base HEAD~1.`
    );
  }
  if (merge2) {
    const start2 = merge2 === head ? "" : `, or start above it with --base ${shortId(merge2)}`;
    throw new OperationalError(
      `${shortId(merge2)} is a merge, which a mail cannot carry. Rebase${start2}.`
    );
  }
  if (commits.length > LIMITS.seriesCommits) {
    throw new OperationalError(
      `${baseName}..HEAD has ${commits.length} commits, and a series can have at most ${LIMITS.seriesCommits}. Try a later base.`
    );
  }
  return { base, ids: commits.map(([id = ""]) => id).reverse() };
}
function adoptProject(sandbox, { base, pack }) {
  const { upstream, mirror, topics } = sandbox;
  mirror.git.run(["index-pack", "--stdin"], pack);
  writeFileSync5(join10(mirror.git.path, "shallow"), asLines([base]));
  mirror.git.setRef("master", base);
  upstream.git.borrowObjects(mirror.git);
  const root = upstream.git.run(["commit-tree", "-m", "Start", `${base}^{tree}`]);
  for (const branch of ["seen", "next", "master"]) upstream.git.setRef(branch, root);
  topics.git.setRef("master", root);
}

// src/cli/demo/sample.ts
var TITLE = "Stop scalding green tea";
var DESCRIPTION = "Green tea wants **cooler** water than black tea, but `brew()` always boils it.";
var CHANGES = "Changes since v1: 80 degrees instead of 90, as Remy suggested.";
function brewFile(celsius) {
  const heat = `	heat(pot, leaf == GREEN ? ${celsius} : 100);`;
  return FILES["brew.c"].replace("	heat(pot, 100);", heat);
}
var COMMITS = [
  {
    message: `brew: use cooler water for green tea

Boiling water draws the bitter tannins out of green leaves. Choose the
temperature by the kind of leaf.

Signed-off-by: ${PEOPLE.nora.name} <${PEOPLE.nora.email}>
`,
    files: { "brew.c": brewFile(90) }
  },
  {
    message: `docs: mention the water temperature

People ask why green tea comes out less hot.
`,
    files: { "README.md": `${FILES["README.md"]}
Green tea gets cooler water than black tea.
` }
  }
];

// src/cli/demo/excerpt.ts
function excerpt(markdown, limit, width) {
  const lines = [];
  for (const block of blocksOf(markdown, width)) {
    if (lines.length > 0 && lines.length + block.length > limit) {
      return [...lines.slice(0, -1), `${lines.at(-1) ?? ""} …`];
    }
    lines.push(...block);
  }
  return lines;
}
function blocksOf(markdown, width) {
  const blocks = [];
  let fence;
  for (const line of markdown.split("\n")) {
    const ticks = /^\s*(`{3,})[^`]*$/.exec(line)?.[1];
    if (ticks && !fence) fence = ticks;
    else if (ticks && fence && ticks.length >= fence.length) fence = void 0;
    else if (!fence) blocks.push(wrap(stripMarkdown(line), width));
    else if (!line.startsWith(">")) blocks.push([`  ${line.replaceAll("	", "    ")}`]);
  }
  return blocks.filter((block) => block.join("").trim() !== "");
}
function stripMarkdown(line) {
  if (/^[|\s:-]+$/.test(line)) return "";
  const markup = /\\(.)|(`+) ?(.+?) ?\2(?!`)|<!--.*?-->|<\/?[a-z]+>|\*\*|\[|\]\([^)\s]*\)|^#+ |\u2060/g;
  return line.replace(
    markup,
    (_, escaped, __, code) => escaped ?? code ?? ""
  );
}
function wrap(text2, width) {
  const indent = " ".repeat(/^(- |\d\. | *)/.exec(text2)?.[0].length ?? 0);
  const lines = [];
  for (const word of text2.split(" ")) {
    const last = lines.pop();
    if (last === void 0) lines.push(word);
    else if (last.length + word.length < width) lines.push(`${last} ${word}`);
    else lines.push(last, indent + word);
  }
  return lines;
}

// src/cli/demo/narrator.ts
var MARGIN = 10;
var WIDTH = 78 - MARGIN;
var [BOLD, GREEN, CYAN] = [1, 32, 36];
function styled(code, text2) {
  const { stdout } = process;
  return stdout.isTTY && stdout.hasColors() ? `\x1B[${code}m${text2}\x1B[0m` : text2;
}
var Narrator = class {
  constructor(sandbox, pull) {
    this.sandbox = sandbox;
    this.pull = pull;
  }
  sandbox;
  pull;
  #chapters = 0;
  #labels = "";
  #printed = /* @__PURE__ */ new Set();
  chapter(title) {
    process.stdout.write(`
${styled(BOLD, `${++this.#chapters}. ${title}`)}

`);
  }
  /** Prints lines of text, with the name of the speaker in the left margin. */
  say(who, ...lines) {
    const style = who === "bot" ? CYAN : this.sandbox.forge.findUser(who) ? BOLD : GREEN;
    for (const [index, line] of lines.entries()) {
      process.stdout.write(styled(style, `  ${index ? "" : who}`.padEnd(MARGIN)));
      print(line);
    }
  }
  /**
   * Waits for an action's run, and prints its mails, comments and label changes. `limits` holds the
   * number of lines to show of each new comment, in order; the default is one.
   */
  async follow(running, ...limits) {
    const run = await running;
    if (run.code !== 0)
      throw new OperationalError(`The ${run.action} action failed:

${run.log}`);
    this.#printMails(run.mails);
    this.#printNewComments(limits);
    const labels = this.pull.labels.map((label) => `[${label}]`).join(" ");
    if (labels !== this.#labels) this.say("labels", labels || "none");
    this.#labels = labels;
    return run;
  }
  #printMails(mails) {
    const { inbox } = this.sandbox;
    const lines = mails.map(({ subject, envelope: { to } }) => {
      return `to ${to.includes(inbox.address) ? "the list" : to.join(", ")}: ${subject}`;
    });
    this.say("mail", ...lines);
  }
  #printNewComments(limits) {
    const { pull } = this;
    const isNew = (comment) => comment.user?.type === "Bot" && !this.#printed.has(comment);
    const shown = (comment) => {
      this.#printed.add(comment);
      return excerpt(comment.body, limits.shift() ?? 1, WIDTH);
    };
    for (const comment of pull.reviewComments.filter(isNew)) {
      const code = comment.diffHunk.slice(comment.diffHunk.lastIndexOf("\n") + 1);
      const place = `on ${comment.path}:${comment.line ?? 1}  ${code.replace(/\s+/g, " ")}`;
      this.say("bot", ...comment.inReplyTo ? [] : [place], ...shown(comment));
    }
    for (const comment of pull.comments.filter(isNew)) this.say("bot", ...shown(comment));
  }
};

// src/cli/demo/scenes.ts
var Scenes = class {
  constructor(sandbox, pull) {
    this.sandbox = sandbox;
    this.pull = pull;
    this.narrator = new Narrator(sandbox, pull);
    this.author = pull.author.login;
  }
  sandbox;
  pull;
  narrator;
  author;
  /**
   * Runs handle-push for the new pull request, and shows `findingLines` lines of lint's comment.
   */
  async open(findingLines) {
    const { narrator, pull } = this;
    narrator.chapter("A newcomer opens a pull request");
    narrator.say(this.author, `opens "${pull.title}" (${plural(pull.commits.length, "commit")})`);
    await narrator.follow(this.sandbox.pushEvent(pull, "opened"), 1, findingLines);
  }
  /** Posts a command as the user `by`, and shows `limit` lines of the bot's answer. */
  command(by, text2, limit = 1) {
    this.narrator.say(by, text2);
    return this.narrator.follow(this.sandbox.command(this.pull, text2, { by }), limit);
  }
  /** Resets the branch to the series that the bot fixed, as the commands in its comment would. */
  takeFixedSeries() {
    this.pull.setHead(this.sandbox.mirror.git.tip(`refs/gitgitgadget/fixed/${this.pull.number}`));
  }
  /** Comments `/submit`, delivers the mails to the list's archive, and returns them. */
  async submit() {
    const { answer: answer2, mails } = await this.command(this.author, "/submit");
    if (mails.length === 0)
      throw new OperationalError(`The bot said:
${excerpt(answer2, 60, 80).join("\n")}`);
    this.sandbox.deliver();
    return mails;
  }
  /** Applies the mails with `git am`, and prints and returns whether that restored the commits. */
  applyAndCompare(mails) {
    const { narrator, pull } = this;
    let applied;
    try {
      applied = this.sandbox.gitAm(pull, mails);
    } catch (error) {
      const [reason = ""] = messageOf(error).replace(/^.*? failed: /, "").split("\n");
      narrator.say("git am", "did NOT apply the series, so its story ends here:", reason);
      return "stopped";
    }
    const found2 = differences(pull.commits, applied);
    const same = `gave back ${plural(applied.length, "commit")}: same trees, authors and messages`;
    narrator.say("git am", ...found2.length > 0 ? found2 : [same]);
    return found2.length > 0 ? "altered" : "same";
  }
  /** Runs update-prs with `overview` set, and shows the series as the overview issue lists it. */
  async showOverview() {
    const { narrator, sandbox } = this;
    sandbox.configure({ overview: true });
    await narrator.follow(sandbox.run("update-prs"));
    const [issue] = sandbox.mirror.issues;
    if (!issue) throw new OperationalError("The overview issue should have been created.");
    const lines = issue.body.split("\n");
    const [head = [], , row = []] = lines.filter((line) => line.startsWith("| ")).map((line) => line.slice(2, -2).split(" | "));
    const heading = lines.filter((line) => line.startsWith("### "));
    const fields = head.map((name, index) => `- ${name}: ${row[index] ?? ""}`);
    narrator.say("mia", `looks at the issue "${issue.title}"`);
    narrator.say("bot", ...excerpt([...heading, ...fields].join("\n"), 12, 68));
  }
  /** Plays the maintainer, who merges the series into each branch and releases it. */
  async accept(mails, topic) {
    const { narrator, sandbox, pull } = this;
    const { maintainer } = sandbox;
    narrator.chapter("The maintainer takes the series");
    narrator.say("mia", `applies the mails as ${topic}, and merges that into seen and next`);
    maintainer.apply(mails, { topic });
    for (const branch of ["seen", "next"]) maintainer.merge(topic, branch);
    await narrator.follow(sandbox.run("update-prs"), 3);
    narrator.say("mia", "merges it into master, and releases v1.0.0");
    maintainer.merge(topic, "master");
    maintainer.tag("v1.0.0");
    await narrator.follow(sandbox.run("update-prs"));
    if (pull.state !== "closed")
      throw new OperationalError("The pull request should have been closed.");
    narrator.say("status", "the pull request is closed");
  }
};
function differences(sent, applied) {
  const aspects = {
    tree: ({ tree }) => tree,
    author: ({ author }) => `${author.name} <${author.email}>`,
    message: ({ message }) => message.trim()
  };
  return sent.flatMap((commit, index) => {
    const result = applied[index];
    const changed = Object.entries(aspects).filter(
      ([, read]) => !result || read(result) !== read(commit)
    );
    const names2 = formatList(changed.map(([name]) => name));
    return changed.length > 0 ? [`did NOT give back the ${names2} of ${shortId(commit.id)}`] : [];
  });
}

// src/cli/demo/story.ts
async function sampleStory(sandbox) {
  const pull = sandbox.openPull({
    author: "nora",
    branch: "green-tea",
    title: TITLE,
    body: DESCRIPTION,
    commits: COMMITS
  });
  const scenes = new Scenes(sandbox, pull);
  const { narrator } = scenes;
  await scenes.open(8);
  narrator.say("nora", "takes the fixed series");
  scenes.takeFixedSeries();
  await scenes.command("mia", "/allow");
  narrator.chapter("The series goes to the list");
  await scenes.command("nora", "/preview", 1);
  const [, code, docs] = await submitAndVerify(scenes);
  if (!code || !docs)
    throw new OperationalError("The list should have got a cover letter and two patches.");
  narrator.chapter("The review comes back, and is answered");
  narrator.say("remy", "replies to both patches, by mail");
  sandbox.reply(code, `${quote2(code, "GREEN ? 90")}

90 is still too hot. How about 80?
`);
  sandbox.reply(docs, `Reviewed-by: ${sandbox.forge.identity("remy")}
`);
  await narrator.follow(sandbox.run("mirror-mailing-list"), 4, 4);
  await answerReview(sandbox, pull, scenes);
  await scenes.showOverview();
  narrator.chapter("A second version");
  narrator.say("nora", "takes the trailers, changes 90 to 80, and pushes");
  scenes.takeFixedSeries();
  amend(pull);
  const second = await submitAndVerify(scenes);
  narrator.say("v2 0/2", ...rangeDiffOf(second[0]));
  await scenes.accept(second, "nn/green-tea");
}
async function submitAndVerify(scenes) {
  const mails = await scenes.submit();
  if (scenes.applyAndCompare(mails) !== "same")
    throw new OperationalError("git am should have given the commits back.");
  return mails;
}
async function answerReview(sandbox, pull, { narrator }) {
  const [inlineComment2] = pull.reviewComments;
  if (!inlineComment2) throw new OperationalError("The review should have landed on its line.");
  const text2 = "/reply You are right, I will use 80 in v2.";
  narrator.say("nora", text2, "/trailers");
  pull.replyInThread(inlineComment2, text2);
  pull.comment("/trailers");
  const { mails } = await narrator.follow(sandbox.run("handle-comment"));
  if (mails.length !== 1) throw new OperationalError("The answer should have gone to the list.");
  sandbox.deliver();
}
function amend(pull) {
  const files = [{ "brew.c": brewFile(80) }, COMMITS[1]?.files];
  pull.forcePush(pull.commits.map(({ message }, index) => ({ message, files: files[index] })));
  pull.edit({ body: `${DESCRIPTION}

${CHANGES}` });
}
function rangeDiffOf(cover) {
  const lines = /^Range-diff[^]*?(?=^-- $)/m.exec(cover?.text ?? "")?.[0].split("\n") ?? [];
  const relevant = lines.filter((line) => /^Range-diff|^ *\d+: |^ +[-+]./.test(line));
  return relevant.map((line) => line.replace("	", " "));
}
async function ownStory(sandbox, own) {
  adoptProject(sandbox, own);
  const pull = openOwnPull(sandbox, own);
  const scenes = new Scenes(sandbox, pull);
  await scenes.open(60);
  if (sandbox.mirror.statusesOf(pull.head).some(({ state }) => state === "failure")) {
    scenes.narrator.say(
      "demo",
      "turns the errors into warnings, so that the series goes out anyway"
    );
  }
  sandbox.configure({ lint: lenientLint(), mail: { "max-bytes": 2 * LIMITS.seriesBytes } });
  await scenes.command("mia", "/allow");
  scenes.narrator.chapter("The series goes to the list");
  const mails = await scenes.submit();
  if (scenes.applyAndCompare(mails) !== "stopped") await scenes.accept(mails, "my/topic");
}
function lenientLint() {
  const errors = Object.entries(lintSchema.parse({})).filter(([, level]) => level === "error");
  return Object.fromEntries(errors.map(([rule]) => [rule, "warn"]));
}
function openOwnPull(sandbox, { base, head }) {
  const [last] = sandbox.mirror.git.log("-1", head);
  const { name = "You", email = "" } = last?.author ?? {};
  const usable = isAddress(email) && !isNoreply(email);
  sandbox.forge.addUser({ login: "author", name, email: usable ? email : "you@example.com" });
  return sandbox.openPull({
    author: "author",
    branch: "topic",
    title: last?.message.split("\n", 1)[0],
    body: "The description of the pull request goes here.",
    baseSha: base,
    head
  });
}

// src/cli/demo/demo.ts
async function demo({ repo, base, out }) {
  if (repo !== void 0 && base === void 0) {
    throw new OperationalError(
      "--repo needs --base, to say where the series starts. Try --base HEAD~3."
    );
  }
  const own = base === void 0 ? void 0 : await readOwnCommits(userPath(repo ?? "."), base);
  const folder = out === void 0 ? void 0 : makeFolder(userPath(out));
  const sandbox = await Sandbox.create({ root: packageRoot(), allowed: [] });
  const cleanUpAndExit = () => {
    void sandbox.workflows.killAll();
    rmSync3(sandbox.folder, { recursive: true, force: true, maxRetries: 5 });
    process.exit(130);
  };
  process.once("SIGINT", cleanUpAndExit).once("SIGTERM", cleanUpAndExit);
  try {
    print("GitGitGadget's real actions, with a forge, a mail server and a list archive");
    print("on 127.0.0.1. Nothing leaves this machine.");
    await (own ? ownStory(sandbox, own) : sampleStory(sandbox));
  } finally {
    await sandbox.dispose();
  }
  print("");
  if (folder === void 0) {
    print("To read the mails, add --out DIR.");
  } else {
    const { smtp, inbox } = sandbox;
    const mails = smtp.mails.filter(({ envelope }) => envelope.to.includes(inbox.address));
    await writeMailFiles(folder, mails);
    print(`Left the ${plural(mails.length, "mail")} that went to the list in ${folder}`);
  }
  if (!own) print("To send your own commits, add --repo DIR --base REV.");
}
function userPath(path) {
  const { npm_lifecycle_event: script, INIT_CWD: start2 = "." } = process.env;
  const moved = script === "start" && packageRoot() === process.cwd();
  return resolve2(moved ? start2 : ".", path);
}
function makeFolder(path) {
  try {
    mkdirSync4(path, { recursive: true });
    return path;
  } catch (error) {
    throw new OperationalError(`--out needs a folder that can be written to. ${messageOf(error)}`);
  }
}
export {
  demo
};
