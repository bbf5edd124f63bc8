import {
  CONFIG_PATH,
  Repo,
  TIME_LIMIT,
  Workspace,
  basicCredential,
  clip,
  connect,
  fetch,
  isMissingRef,
  nameOf,
  parseConfig,
  parsePullUrl,
  push,
  readFile,
  toAccount,
  unless
} from "./part-FKBFPS4A.js";
import {
  blobId,
  importCommits,
  importData,
  parseBatch,
  parseTree,
  readObjects
} from "./part-RKZJWGRK.js";
import {
  GitError,
  MINUTE,
  SECOND,
  asLines,
  equalsIgnoringCase,
  oneLine,
  setTimeout as setTimeout2
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/state/slot.ts
import { isDeepStrictEqual } from "node:util";
var DamagedRecord = class extends Fault {
  constructor(key, problem) {
    const quoted = `'${key.replaceAll("'", "'\\''")}'`;
    super(
      `The state's record ${quoted} ${problem}, and was left as it is. A maintainer can find its last good value with \`gitgitgadget state log ${quoted}\` and put that back with \`gitgitgadget state set\`.`
    );
    this.problem = problem;
  }
  problem;
};
var isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
function canonicalJson(value) {
  if (Array.isArray(value))
    return `[${value.map((item) => canonicalJson(item ?? null)).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== void 0);
  const fields = keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${fields.join(",")}}`;
}
function keepUnknown(stored, known, next) {
  if (isDeepStrictEqual(known, next)) return stored ?? next;
  if (Array.isArray(stored) && Array.isArray(known) && Array.isArray(next)) {
    const originals = new Map(known.map((item, i) => [canonicalJson(item), stored[i]]));
    return next.map((item) => originals.get(canonicalJson(item)) ?? item);
  }
  if (!isObject(stored) || !isObject(known) || !isObject(next)) return next;
  return Object.fromEntries([
    ...Object.entries(stored).filter(([key]) => !Object.hasOwn(known, key)),
    ...Object.entries(next).map(([key, v]) => [key, keepUnknown(stored[key], known[key], v)])
  ]);
}
function textSlot(key) {
  const keyBlob = key ? `${key}
` : "";
  return { object: blobId(keyBlob), keyBlob, decode: (text2) => text2, encode: (text2) => text2 };
}
function record(key, schema) {
  const read = (text2) => {
    let json;
    try {
      json = JSON.parse(text2);
    } catch (error) {
      throw new DamagedRecord(key, `is not JSON (${messageOf(error)})`);
    }
    const present = isObject(json) ? Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null)) : json;
    const result = schema.safeParse(present);
    if (result.success) return { json, value: result.data };
    const field = result.error.issues[0]?.path.join(".");
    throw new DamagedRecord(key, field ? `has a wrong value in ${field}` : "is not a JSON object");
  };
  return {
    ...textSlot(key),
    decode: (text2) => read(text2).value,
    encode(next, stored) {
      if (stored === void 0) return `${canonicalJson(next)}
`;
      const { json, value } = read(stored);
      if (canonicalJson(value) === canonicalJson(next)) return stored;
      return `${canonicalJson(keepUnknown(json, value, next))}
`;
    }
  };
}

// src/state/records.ts
import * as z from "./vendor/zod.js";
var FORMAT_VERSION = 1;
var formatSlot = record("gitgitgadget:format", z.object({ version: z.number() }));
var text = z.string().optional();
var textByText = z.record(z.string(), z.string());
var mailboxSchema = z.object({ name: z.string(), address: z.string() });
var rootSchema = z.object({
  allowedUsers: z.array(z.string()).optional(),
  /** The Message-ID of the last version's first mail, by the URL of each tracked pull request. */
  openPRs: textByText.optional(),
  /** The submitted commit, by the Message-ID of each patch that is looked for upstream. */
  activeMessageIDs: textByText.optional(),
  /** Who allowed a user, and when, by login in lower case. */
  vouchedBy: z.record(z.string(), z.object({ login: z.string(), at: z.string() })).optional()
});
var sentVersionSchema = z.object({
  version: z.number(),
  /** The parent of the first patch. */
  base: z.string(),
  head: z.string(),
  /** Absent if GitHub refused the tag. */
  tag: text,
  sentAt: z.string(),
  /** The address of the list. */
  list: z.string(),
  cc: z.array(mailboxSchema),
  /** In sending order. A cover letter has no commit. */
  mails: z.array(z.object({ messageId: z.string(), subject: z.string(), commit: text })),
  /** Set if this is a version that went out again, under new Message-IDs. */
  resend: z.boolean().optional(),
  /** The SHA-256 of the description's prose, to notice that it was not brought up to date. */
  descriptionHash: text
});
var pullSchema = z.object({
  pullRequestURL: text,
  /** May be later than the merge base. */
  baseCommit: text,
  baseLabel: text,
  headCommit: text,
  headLabel: text,
  iteration: z.number().optional(),
  coverLetterMessageId: text,
  latestTag: text,
  /** The first mails of earlier versions, oldest first. */
  referencesMessageIds: z.array(z.string()).optional(),
  tipCommitInGitGit: text,
  branchNameInGitsterGit: text,
  /** The merge, by branch. */
  mergedIntoUpstream: textByText.optional(),
  /** Each finished sending, oldest first. Lacks the versions that the older program sent. */
  sent: z.array(sentVersionSchema).optional()
});
var mailSchema = z.object({
  messageID: text,
  pullRequestURL: text,
  originalCommit: text,
  /** The first changed line of the patch's first file. */
  firstPatchLine: z.number().optional(),
  /** The review comment that shows this mail. */
  issueCommentId: z.number().optional(),
  commitInGitGit: text,
  /** The version of the series that this mail is part of, or that it answers. */
  version: z.number().optional()
});
var rootSlot = record("", rootSchema);
var pullSlot = (url) => record(url, pullSchema);
var mailSlot = (messageId) => record(messageId, mailSchema);
var commitSlot = (commit) => ({
  object: commit,
  decode: (note) => note.split(/\s+/).filter(Boolean),
  encode: (ids) => `${ids.join("\n\n")}
`
});
function lastSent(pull) {
  const last = pull?.sent?.at(-1);
  const current = last?.version === pull?.iteration && last?.head === pull?.headCommit;
  return current ? last : void 0;
}

// src/state/notes.ts
import { randomUUID as randomUUID2 } from "node:crypto";

// src/git/direct.ts
import { readFile as readFile2, writeFile } from "node:fs/promises";
import { join } from "node:path";

// src/git/proxy.ts
function isExempt(host, list) {
  const names = list.split(/[\s,]+/).map((name) => name.toLowerCase().replace(/^\./, ""));
  const plain = host.replace(/^\[|\]$/g, "");
  return list === "*" || names.some((name) => name && `.${plain}`.endsWith(`.${name}`));
}
function proxyOf(url, env = process.env) {
  const { protocol, hostname } = new URL(url);
  if (isExempt(hostname, env.no_proxy ?? env.NO_PROXY ?? "")) return void 0;
  const own = protocol === "https:" ? [env.https_proxy, env.HTTPS_PROXY] : [env.http_proxy];
  const proxy = [...own, env.all_proxy, env.ALL_PROXY].find(Boolean);
  return proxy && (proxy.includes("://") ? proxy : `http://${proxy}`);
}
var isDirect = (url, env = process.env) => /^https?:\/\//i.test(url) && URL.canParse(url) && !proxyOf(url, env);

// src/git/relay.ts
import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";

// src/git/smart-http.ts
import { request as requestHttp } from "node:http";
import { request as requestHttps } from "node:https";
import { pipeline } from "node:stream/promises";
var FLUSH = "0000";
var DELIMITER = "0001";
var FLUSHED = Buffer.alloc(0);
var BAND = { data: 1, error: 3 };
var USER_AGENT = "git/2 (gitgitgadget)";
var STALL = 45 * SECOND;
var TRANSFER_TIME = 20 * MINUTE;
var HttpError = class extends Fault {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
  status;
  get isPassing() {
    return !this.status || this.status >= 500 || this.status === 429;
  }
};
var packet = (line) => `${(Buffer.byteLength(line) + 5).toString(16).padStart(4, "0")}${line}
`;
async function* packets(stream) {
  let rest = Buffer.alloc(0);
  try {
    for await (const chunk of stream) {
      rest = Buffer.concat([rest, chunk]);
      while (rest.length >= 4) {
        const header = rest.toString("latin1", 0, 4);
        if (!/^[\da-f]{4}$/i.test(header)) throw new Error("it is not in git's protocol");
        const length = Math.max(parseInt(header, 16), 4);
        if (rest.length < length) break;
        yield header === FLUSH ? FLUSHED : rest.subarray(4, length);
        rest = rest.subarray(length);
      }
    }
  } catch (error) {
    throw new HttpError(`The server's answer broke off: ${messageOf(error)}.`);
  }
}
function send(url, headers, body, timeLimit = TRANSFER_TIME) {
  return new Promise((resolve, reject) => {
    const fail = (error) => reject(new HttpError(`${url.host}: ${messageOf(error)}.`));
    const request = (url.protocol === "https:" ? requestHttps : requestHttp)(url, {
      method: body ? "POST" : "GET",
      headers: { "user-agent": USER_AGENT, ...headers },
      timeout: STALL,
      signal: AbortSignal.timeout(timeLimit),
      agent: false
    });
    request.on("response", resolve).on("error", fail);
    request.on("timeout", () => request.destroy(new Error("the server stalls")));
    pipeline(body ?? [], request).catch(fail);
  });
}
var credentialOf = ({ token }) => token ? { authorization: `Basic ${basicCredential(token)}` } : void 0;
var below = ({ url }, path) => new URL(`${url.replace(/\/$/, "")}/${path}`);
var VERSION_2 = { "git-protocol": "version=2" };
var DISCOVERY = "info/refs?service=git-upload-pack";
async function discover(remote, redirects = 3) {
  const url = below(remote, DISCOVERY);
  const response = await send(url, { ...VERSION_2, ...credentialOf(remote) });
  try {
    const { statusCode, headers } = response;
    const { location = "" } = headers;
    const next = location.endsWith(DISCOVERY) && URL.canParse(location, url.href);
    const target = next && redirects ? new URL(location, url) : void 0;
    if (target && [url.protocol, "https:"].includes(target.protocol)) {
      const moved = { url: target.href.slice(0, -DISCOVERY.length) };
      const sameHost = target.origin === url.origin;
      return await discover(sameHost ? { ...remote, ...moved } : moved, redirects - 1);
    }
    if (statusCode !== 200) throw refusalOf(url, response);
    if (headers["content-type"]?.startsWith("application/x-git-upload-pack")) {
      for await (const line of packets(response)) {
        const [name, features = ""] = line.toString().trim().split("=");
        if (name === "fetch") return { ...remote, features: features.split(" ") };
      }
    }
    throw new HttpError(`${url.host} does not speak version 2 of git's protocol.`, statusCode);
  } finally {
    response.destroy();
  }
}
var refusalOf = ({ host, pathname }, { statusCode }) => new HttpError(`${host}${pathname} answered ${String(statusCode)}.`, statusCode);
async function call(remote, service, body, size) {
  const url = below(remote, service);
  const headers = {
    "content-type": `application/x-${service}-request`,
    "content-length": String(size),
    accept: `application/x-${service}-result`,
    ...service === "git-upload-pack" && VERSION_2,
    ...credentialOf(remote)
  };
  const response = await send(url, headers, body, remote.timeLimit);
  if (response.statusCode === 200) return packets(response);
  response.destroy();
  throw refusalOf(url, response);
}

// src/git/relay.ts
var NO_OBJECT = "0".repeat(40);
async function downloadPack(source, { wants, haves, final, filter }, file) {
  const waiting = source.features.filter((feature) => feature === "wait-for-done");
  const lines = [
    ...["thin-pack", "ofs-delta", "no-progress"],
    ...filter ? [`filter ${filter}`] : [],
    ...wants.map((id) => `want ${id}`),
    ...haves.map((id) => `have ${id}`),
    ...final ? ["done"] : waiting
  ];
  const body = Buffer.from(
    packet("command=fetch") + DELIMITER + lines.map(packet).join("") + FLUSH
  );
  const common = /* @__PURE__ */ new Set();
  const output = await open(file, "w");
  try {
    let inPack = false;
    for await (const data of await call(source, "git-upload-pack", [body], body.length)) {
      if (!inPack) {
        const line = data.toString().trim();
        if (line.startsWith("ERR ")) throw new GitError(["fetch"], line.slice(4));
        if (line.startsWith("ACK ")) common.add(line.slice(4));
        inPack = line === "packfile";
      } else if (!data.length) return "written";
      else if (data[0] === BAND.data) await output.appendFile(data.subarray(1));
      else if (data[0] === BAND.error) throw new GitError(["fetch"], data.toString("utf8", 1));
    }
    if (inPack || final) throw new HttpError("The server's answer ended before the pack did.");
    return common;
  } finally {
    await output.close();
  }
}
async function uploadPack(target, changes, file) {
  const commands = changes.map(
    ({ ref, from = NO_OBJECT, to }, index) => packet(`${from} ${to} ${ref}${index ? "" : "\0 report-status side-band-64k quiet"}`)
  );
  const head = Buffer.from(commands.join("") + FLUSH);
  async function* body() {
    yield head;
    yield* createReadStream(file);
  }
  const size = head.length + (await stat(file)).size;
  const report = [];
  let detail = "";
  for await (const data of await call(target, "git-receive-pack", body(), size)) {
    if (data[0] === BAND.data) report.push(data.subarray(1));
    else detail += data.toString("utf8", 1);
  }
  const outcome = { accepted: /* @__PURE__ */ new Set(), refused: /* @__PURE__ */ new Map(), detail: detail.trim() };
  for await (const line of packets(report)) {
    const text2 = line.toString();
    if (/^unpack (?!ok$)|^ng \S+ missing necessary objects/m.test(text2)) {
      throw new GitError(["push"], `the server cannot use the pack: ${oneLine(text2)}`);
    }
    const [, verdict, ref = "", reason = ""] = /^(ok|ng) ([^ \n]+)(.*)/s.exec(text2) ?? [];
    if (verdict === "ok") outcome.accepted.add(ref);
    if (verdict === "ng") outcome.refused.set(ref, oneLine(reason));
  }
  return outcome;
}

// src/git/direct.ts
async function pickObjects(git, remote, wants) {
  const filter = "tree:0";
  if (wants.length && isDirect(remote.url)) {
    const file = join(git.dir, "picked.pack");
    try {
      const request = { wants: [...new Set(wants)], haves: [], final: true, filter };
      await downloadPack({ ...remote, features: [], timeLimit: TIME_LIMIT }, request, file);
      await git.bytes(["index-pack", "--stdin", "--promisor"], { input: await readFile2(file) });
      return;
    } catch (error) {
      if (!(error instanceof HttpError || error instanceof GitError)) throw error;
    }
  }
  await fetch(git, remote, { wants, filter });
}
async function pushDirectly(git, remote, change, known, timeLimit = TIME_LIMIT) {
  if (!isDirect(remote.url)) return false;
  const file = join(git.dir, "pushed.pack");
  const args = ["pack-objects", "--revs", "--stdout", "--thin", "--delta-base-offset", "--quiet"];
  const input = asLines([change.to, ...known ? [`^${known}`] : []]);
  try {
    await writeFile(file, await git.bytes(args, { input }));
    const { accepted } = await uploadPack({ ...remote, timeLimit }, [change], file);
    return accepted.has(change.ref);
  } catch (error) {
    if (error instanceof HttpError || error instanceof GitError) return false;
    throw error;
  }
}

// src/git/reader.ts
import { randomUUID } from "node:crypto";
import pLimit from "./vendor/p-limit.js";
var ObjectReader = class {
  constructor(git) {
    this.git = git;
  }
  git;
  #child;
  #oneRead = pLimit(1);
  /** The name of no object. git's answer to it marks the end of a batch. */
  #end = `end-${randomUUID()}-`;
  async read(names) {
    const wanted = new Set(names);
    if (!wanted.size) return /* @__PURE__ */ new Map();
    const output = await this.#oneRead(() => this.#ask(asLines([...wanted, this.#end])));
    return output ? parseBatch(output, wanted) : readObjects(this.git, wanted);
  }
  /** Gives undefined if git ends, hangs or prints too much. */
  #ask(input) {
    const child = this.#child ??= this.git.startIdle(["cat-file", "--batch"]);
    const ending = `${this.#end} missing
`;
    const chunks = [];
    let [size, tail] = [0, ""];
    return new Promise((resolve) => {
      const finish = (output) => {
        clearTimeout(timer);
        child.off("close", fail).stdout.off("data", take);
        resolve(output);
      };
      const fail = () => {
        child.kill();
        this.#child = void 0;
        finish();
      };
      const take = (chunk) => {
        chunks.push(chunk);
        size += chunk.length;
        tail = (tail + chunk.subarray(-ending.length).toString("latin1")).slice(-ending.length);
        if (tail === ending) finish(Buffer.concat(chunks));
        else if (size > LIMITS.gitOutputBytes) fail();
      };
      const timer = setTimeout(fail, MINUTE);
      child.on("close", fail).stdout.on("data", take);
      if (child.stdout.destroyed) fail();
      else child.stdin.write(input);
    });
  }
};

// src/state/notes.ts
var NOTES_REF = "refs/notes/gitgitgadget";
var FETCHED = "refs/state/fetched";
var FAN_OUT_AT = 256;
var fansOut = (tree) => tree.size >= FAN_OUT_AT || [...tree.values()].some((e) => e.isTree);
var Notes = class {
  constructor(git, remote, ref = NOTES_REF) {
    this.git = git;
    this.remote = remote;
    this.ref = ref;
    this.#reader = new ObjectReader(git);
    this.#pushesDirectly = isDirect(remote.url);
  }
  git;
  remote;
  ref;
  #trees = /* @__PURE__ */ new Map();
  #blobs = /* @__PURE__ */ new Map();
  #reader;
  #pushesDirectly;
  async fetchTip() {
    try {
      await this.#fetchRef(1);
    } catch (error) {
      if (isMissingRef(error)) return {};
      throw error;
    }
    return this.revision(FETCHED);
  }
  /** The IDs of the ref's newest commits, newest first. */
  async history(depth) {
    await this.#fetchRef(depth);
    return this.git.lines(["rev-list", FETCHED]);
  }
  async revision(name) {
    const objects = await this.#reader.read([name, `${name}^{tree}`]);
    const [commit, root] = [objects.get(name), objects.get(`${name}^{tree}`)];
    if (root) this.#trees.set(root.id, parseTree(root.data));
    return { commit: commit?.id, tree: commit?.data.toString("latin1", 5, 45) };
  }
  /** The note of each of these objects that has one. */
  async read(at, objects) {
    const blobs = [...await this.#locate(at, objects)].flatMap(
      ([object2, { found }]) => found.slice(0, 1).map(({ blob }) => ({ object: object2, blob }))
    );
    const wanted = blobs.map(({ blob }) => blob).filter((blob) => !this.#blobs.has(blob));
    for (const [id, data] of await this.#obtain(wanted)) this.#blobs.set(id, data.toString());
    return new Map(blobs.map(({ object: object2, blob }) => [object2, this.#blobs.get(blob) ?? ""]));
  }
  /** Commits edits, given by object, on top of `at`. Nothing is pushed. */
  async commit(at, edits, message) {
    const put = (path, text2) => `M 100644 inline ${path}
${importData(text2)}`;
    const keys = [];
    const changes = [];
    for (const [object2, { found, vacant }] of await this.#locate(at, [...edits.keys()])) {
      const { text: text2, keyBlob } = edits.get(object2) ?? {};
      changes.push(...found.map(({ path }) => `D ${path}
`));
      if (text2 !== void 0) changes.push(put(found[0]?.path ?? vacant, text2));
      if (keyBlob !== void 0 && !found.length) keys.push(put(`keys/${object2}`, keyBlob));
    }
    const steps = [
      ...keys.length ? [{ subject: "Add keys", files: keys }] : [],
      { subject: `${message}

Change: ${randomUUID2()}`, files: ["D keys\n", ...changes] }
    ];
    const committer = `GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1e3)} +0000`;
    const stream = steps.map(({ subject, files }, index) => {
      const from = at.commit && index === 0 ? `from ${at.commit}
` : "";
      const head = `commit refs/state/made
mark :1
committer ${committer}
`;
      return `${head}${importData(`${subject}
`)}${from}${files.join("")}
`;
    });
    return this.revision(await importCommits(this.git, stream.join("")));
  }
  /** Never with force: the server takes it only on top of what it has. */
  async push({ commit: to = "" }, { commit: from }) {
    const { git, remote, ref } = this;
    if (!this.#pushesDirectly) return push(git, remote, [`${to}:${ref}`]);
    this.#pushesDirectly = await pushDirectly(git, remote, { ref, from, to }, from);
    return { accepted: new Set(this.#pushesDirectly ? [ref] : []), refused: /* @__PURE__ */ new Map(), detail: "" };
  }
  #fetchRef(depth) {
    const wants = [`+${this.ref}:${FETCHED}`];
    return fetch(this.git, this.remote, { wants, depth, filter: "tree:0" });
  }
  /** Walks towards all the objects together, one level at a time. */
  async #locate(at, objects) {
    const locations = new Map(
      objects.map((id) => [id, { found: [], vacant: id }])
    );
    let walks = [...locations].flatMap(
      ([rest, location]) => at.tree ? { location, rest, folder: "", id: at.tree } : []
    );
    while (walks.length) {
      const wanted = new Set(walks.map(({ id }) => id).filter((id) => !this.#trees.has(id)));
      for (const [id, data] of await this.#obtain([...wanted]))
        this.#trees.set(id, parseTree(data));
      walks = walks.flatMap(({ location, rest, folder, id }) => {
        const tree = this.#trees.get(id) ?? /* @__PURE__ */ new Map();
        const [note, below2] = [tree.get(rest), tree.get(rest.slice(0, 2))];
        const deeper = { location, folder: `${folder}${rest.slice(0, 2)}/`, rest: rest.slice(2) };
        if (note && !note.isTree) location.found.push({ path: folder + rest, blob: note.id });
        if (below2?.isTree) return { ...deeper, id: below2.id };
        location.vacant = fansOut(tree) ? deeper.folder + deeper.rest : folder + rest;
        return [];
      });
    }
    return locations;
  }
  /** Reads objects, and fetches in one batch those that are not here. */
  async #obtain(ids) {
    const here = await this.#reader.read(ids);
    const missing = ids.filter((id) => !here.has(id));
    await pickObjects(this.git, this.remote, missing);
    const fetched = await this.#reader.read(missing);
    return ids.map((id) => {
      const object2 = here.get(id) ?? fetched.get(id);
      if (!object2) throw new GitError(["fetch"], `the server did not send ${id} of ${this.ref}`);
      return [id, object2.data];
    });
  }
};

// src/github/bot.ts
import { createHash } from "node:crypto";
var WORKFLOW_LOGIN = "github-actions[bot]";
var MAX_BODY = LIMITS.commentLength - 200;
function marker(key) {
  const plain = /^[\w:.-]{1,100}$/.test(key) && !key.includes("--");
  const text2 = plain ? key : createHash("sha256").update(key).digest("hex").slice(0, 32);
  return `<!-- gitgitgadget ${text2} -->`;
}
var lastLine = (body) => body.trimEnd().split("\n").at(-1) ?? "";
var withKey = (body, key) => `${clip(body, MAX_BODY)}

${marker(key)}`;
var Bot = class {
  #logins = /* @__PURE__ */ new Set();
  #asked = /* @__PURE__ */ new Map();
  /** Notes an account as ours: the configured one, or the author of something we just wrote. */
  learn(login) {
    if (login) this.#logins.add(login.toLowerCase());
  }
  /** Asks whose token this is. Only a person's token gets an answer, so the others save the call. */
  identify(repo) {
    const { token } = repo.remote;
    const ask = async () => {
      if (token.startsWith("ghs_")) return;
      this.learn(toAccount(await unless([401, 403, 404], repo.get("GET /user")))?.login);
    };
    const asked = this.#asked.get(token) ?? ask();
    this.#asked.set(token, asked);
    return asked;
  }
  /**
   * Whether this is a keyed text of ours; with `key`, whether it is that one. Call `identify`
   * first. REST does not tell an App its own login, so until one is known any App may be us.
   */
  wrote({ author, body }, key) {
    if (!author) return false;
    const login = author.login.toLowerCase();
    const knownApp = [...this.#logins].some((known) => known.endsWith("[bot]"));
    const ours = login === WORKFLOW_LOGIN || this.#logins.has(login) || author.isBot && !knownApp;
    const last = lastLine(body);
    return ours && (key ? last === marker(key) : /^<!-- gitgitgadget \S+ -->$/.test(last));
  }
};

// src/github/comments.ts
var LIST = "GET /repos/{owner}/{repo}/issues/{issue_number}/comments";
function toComment(json) {
  return {
    id: Number(json.id),
    url: json.html_url,
    body: json.body ?? "",
    author: toAccount(json.user),
    createdAt: json.created_at,
    updatedAt: json.updated_at
  };
}
var Comments = class {
  constructor(bot) {
    this.bot = bot;
  }
  bot;
  #known = /* @__PURE__ */ new Map();
  /** Everyone's comments, oldest first. Read once a run, and again after each post. */
  async all(pull) {
    return (this.#known.get(nameOf(pull)) ?? await this.#read(pull)).map(toComment);
  }
  async find(pull, key) {
    return (await this.all(pull)).find((comment) => this.bot.wrote(comment, key));
  }
  /** Posts a comment, unless one with this key is there. Gives undefined in a dry run. */
  async post(pull, key, body) {
    const existing = await this.find(pull, key);
    if (existing) return existing;
    const first = async () => (await this.#read(pull)).find((json) => this.bot.wrote(toComment(json), key));
    const posted = await pull.repo.write(
      "POST /repos/{owner}/{repo}/issues/{issue_number}/comments",
      { issue_number: pull.number, body: withKey(body, key) },
      { what: `comment on ${nameOf(pull)} (${key})`, onDoubt: first }
    );
    if (!posted) return void 0;
    this.bot.learn(posted.user?.login);
    this.#known.get(nameOf(pull))?.push(posted);
    const winner = await first().catch(() => void 0) ?? posted;
    if (winner.id < posted.id) await this.#delete(pull, Number(posted.id));
    return toComment(winner);
  }
  /** Makes the comment with this key say `body`: posts it, edits it, or leaves it alone. */
  async upsert(pull, key, body) {
    const comment = await this.post(pull, key, body);
    const wanted = withKey(body, key);
    if (!comment || comment.body === wanted) return comment;
    const edited = await pull.repo.write(
      "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: comment.id, body: wanted },
      { what: `edit the comment on ${nameOf(pull)} (${key})`, onDoubt: "repeat" }
    );
    const known = this.#known.get(nameOf(pull))?.find(({ id }) => id === comment.id);
    if (known && edited) Object.assign(known, edited);
    return edited ? toComment(edited) : comment;
  }
  async #read(pull) {
    await this.bot.identify(pull.repo);
    const comments = await pull.repo.list(LIST, { issue_number: pull.number });
    this.#known.set(nameOf(pull), comments);
    return comments;
  }
  async #delete(pull, id) {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: id },
      { what: `remove a doubled comment from ${nameOf(pull)}`, onDoubt: "repeat" }
    );
    await unless([404], removal);
    this.#known.delete(nameOf(pull));
  }
};

// src/state/store.ts
import { setImmediate } from "node:timers/promises";
import pLimit2 from "./vendor/p-limit.js";

// src/state/draft.ts
var Draft = class {
  constructor(read) {
    this.read = read;
  }
  read;
  #written = /* @__PURE__ */ new Map();
  async get(slot) {
    const text2 = await this.#text(slot.object);
    return text2 === void 0 ? void 0 : slot.decode(text2);
  }
  async prefetch(slots) {
    await Promise.all(slots.map(({ object: object2 }) => this.read(object2)));
  }
  /** Undefined removes the record. */
  set(slot, value) {
    this.#written.set(slot.object, [...this.#written.get(slot.object) ?? [], { slot, value }]);
  }
  /** Sets a record to a function of its value. */
  async change(slot, to) {
    const stored = await this.read(slot.object);
    const text2 = this.#over(stored, slot.object);
    this.set(slot, to(text2 === void 0 ? void 0 : slot.decode(text2)));
  }
  /** The notes that differ from what is stored. */
  async edits() {
    const edits = /* @__PURE__ */ new Map();
    const compare = async (object2, keyBlob) => {
      const stored = await this.read(object2);
      const text2 = this.#over(stored, object2);
      if (text2 !== stored) edits.set(object2, { text: text2, keyBlob });
    };
    await Promise.all([...this.#written].map(([id, [first]]) => compare(id, first?.slot.keyBlob)));
    return edits;
  }
  async #text(object2) {
    return this.#over(await this.read(object2), object2);
  }
  #over(stored, object2) {
    let text2 = stored;
    for (const { slot, value } of this.#written.get(object2) ?? []) {
      text2 = value === void 0 ? void 0 : slot.encode(value, text2);
    }
    return text2;
  }
};

// src/state/store.ts
var PATIENCE = 5 * MINUTE;
var LOOK_BACK = 500;
var LostRace = class extends Error {
};
var Store = class {
  constructor(open2, effects) {
    this.open = open2;
    this.effects = effects;
  }
  open;
  effects;
  #notes;
  #current;
  #oneFetch = pLimit2(1);
  #oneChange = pLimit2(1);
  /** Reads the state as it was at this run's first read, or at its last change or refresh. */
  async get(slot) {
    return new Draft((await this.#snapshot()).read).get(slot);
  }
  async prefetch(slots) {
    await new Draft((await this.#snapshot()).read).prefetch(slots);
  }
  /** Fetches what `change` would need, and stores nothing. Its errors wait for the real thing. */
  async rehearse(change) {
    try {
      const draft = new Draft((await this.#snapshot()).read);
      await change(draft);
      await draft.edits();
    } catch {
      return;
    }
  }
  /** Makes the next read see what other runs have stored since. */
  refresh() {
    this.#current = void 0;
  }
  /**
   * Applies `change` and pushes the result. If another run pushed first, `change` is applied again
   * to the fresh state, so it must do nothing but read and write its draft. A change that writes
   * nothing new pushes nothing, and so does not prove that what it read is current. In a dry run
   * the result is kept for this run's later reads alone.
   */
  update(what, change) {
    return this.#oneChange(async () => {
      const deadline = Date.now() + PATIENCE;
      for (let losses = 0; Date.now() < deadline; losses++) {
        try {
          return await this.#attempt(what, change);
        } catch (error) {
          if (!(error instanceof LostRace)) throw error;
        }
        if (losses < 2) continue;
        await setTimeout2(Math.random() * Math.min(2 ** losses * 100, 8 * SECOND));
        this.refresh();
      }
      throw new Fault(
        `Other runs kept changing ${NOTES_REF}, so this one could not. Run it again.`
      );
    });
  }
  async #attempt(what, change) {
    const { revision, read } = await this.#snapshot();
    const draft = new Draft(read);
    const result = await change(draft);
    if (!(await draft.edits()).size) return result;
    draft.set(formatSlot, { version: FORMAT_VERSION });
    const edits = await draft.edits();
    const next = await this.#using((notes) => notes.commit(revision, edits, oneLine(what)));
    const latest = await this.effects.perform(
      `${what} (in the state)`,
      () => this.#publish(revision, next)
    );
    this.#current = Promise.resolve(this.#snapshotOf(latest ?? next));
    return result;
  }
  /** Gives the ref's tip once it contains `next`. */
  async #publish(previous, next) {
    let inDoubt = false;
    for (let tries = 1; ; tries++) {
      const { accepted, refused, detail } = await this.#using(
        (notes) => notes.push(next, previous)
      );
      if (accepted.size) return next;
      inDoubt ||= !refused.get(NOTES_REF)?.startsWith("[rejected]");
      this.refresh();
      const { revision: tip } = await this.#snapshot();
      if (tip.commit === next.commit) return tip;
      if (previous.commit && !tip.commit) {
        throw new Fault(
          `${NOTES_REF} was deleted during this run. Push it back (it was at ${previous.commit}), or the next run starts with an empty state.`
        );
      }
      if (tip.commit !== previous.commit) {
        const recent = inDoubt ? await this.#using((notes) => notes.history(LOOK_BACK)) : [];
        if (recent.includes(next.commit ?? "")) return tip;
        throw new LostRace();
      }
      if (tries === 3) {
        const reason = oneLine([...refused.values(), detail].join(" "));
        throw new Fault(
          `The state could not be pushed to ${NOTES_REF}: ${reason}
Check that the token has \`contents: write\` and that no ruleset protects that ref.`
        );
      }
      await setTimeout2(tries * SECOND / 4);
    }
  }
  #using(action) {
    return this.#oneFetch(async () => action(await (this.#notes ??= this.open())));
  }
  #snapshot() {
    return this.#current ??= this.#using((notes) => notes.fetchTip()).then(
      (revision) => this.#snapshotOf(revision),
      (error) => {
        this.refresh();
        throw error;
      }
    );
  }
  /** Gathers the reads that start in one turn of the event loop into one batch. */
  #snapshotOf(revision) {
    const batches = /* @__PURE__ */ new Map();
    let gathering;
    const load = async (objects) => {
      await setImmediate();
      gathering = void 0;
      try {
        return checkFormat(await this.#using((notes) => notes.read(revision, objects)));
      } catch (error) {
        for (const object2 of objects) batches.delete(object2);
        throw error;
      }
    };
    const read = async (object2) => {
      if (!batches.has(object2)) {
        if (!gathering) {
          const objects = [formatSlot.object];
          gathering = { objects, texts: load(objects) };
          batches.set(formatSlot.object, gathering.texts);
        }
        gathering.objects.push(object2);
        batches.set(object2, gathering.texts);
      }
      return (await batches.get(object2))?.get(object2);
    };
    return { revision, read };
  }
};
function checkFormat(texts) {
  const text2 = texts.get(formatSlot.object);
  const version = text2 === void 0 ? 0 : formatSlot.decode(text2).version;
  if (version <= FORMAT_VERSION) return texts;
  throw new Fault(
    `The state has format ${version}, and this GitGitGadget knows only ${FORMAT_VERSION}. Upgrade it in every workflow.`
  );
}

// src/util/effects.ts
var Effects = class {
  constructor(report, dryRun) {
    this.report = report;
    this.dryRun = dryRun;
  }
  report;
  dryRun;
  /** `what` is an order, such as "close #12". A dry run skips `action` and gives undefined. */
  async perform(what, action) {
    if (this.dryRun) {
      this.report.add("effect", `Would ${what}`);
      return void 0;
    }
    const result = await action();
    this.report.add("effect", `Done: ${what}`);
    return result;
  }
};

// src/run/context.ts
var RUN_TIME = 15 * MINUTE;
function createServices(settings, report, priority) {
  const { token, pushToken = token, upstreamToken, smtp } = settings;
  for (const secret of [token, pushToken, upstreamToken ?? token]) {
    report.hide(secret);
    report.hide(basicCredential(secret));
  }
  report.hide(smtp.pass);
  const effects = new Effects(report, settings.dryRun);
  const mirror = new Repo(settings.repository, connect({ ...settings, effects }, priority));
  const workspace = new Workspace(settings.tempDir);
  const openNotes = async () => new Notes(await workspace.repository("state"), mirror.remote);
  const bot = new Bot();
  return {
    settings,
    report,
    effects,
    priority,
    deadline: Date.now() + RUN_TIME,
    mirror,
    pushRemote: { url: mirror.remote.url, token: pushToken },
    bot,
    comments: new Comments(bot),
    state: new Store(openNotes, effects),
    workspace
  };
}
async function loadConfig({ settings, mirror }) {
  if (settings.config) return parseConfig(settings.config.text, settings.config.source);
  const file = await readFile(mirror, CONFIG_PATH);
  if (file) return parseConfig(file, CONFIG_PATH);
  throw new Fault(
    `The default branch of ${mirror.name} has no ${CONFIG_PATH}. Write one with \`gitgitgadget init\`, or pass the \`config\` input.`
  );
}
async function createContext(services) {
  const { settings, effects, mirror, priority } = services;
  const config = await loadConfig(services);
  services.bot.learn(config.bot);
  const served = [mirror];
  const { repository } = config.upstream;
  if (settings.upstreamToken && repository && !equalsIgnoringCase(repository, mirror.name)) {
    const connection = connect({ ...settings, token: settings.upstreamToken, effects }, priority);
    served.push(new Repo(repository, connection));
  }
  return { ...services, config, served };
}
function locatePull({ served }, url) {
  const place = parsePullUrl(url);
  const repo = served.find(({ name }) => equalsIgnoringCase(name, place?.repository ?? ""));
  return place && repo && { repo, number: place.number };
}
function remoteFor({ served, mirror }, source) {
  if (!/^\w[\w.-]*\/[\w.-]+$/.test(source)) return { url: source };
  const repo = served.find(({ name }) => equalsIgnoringCase(name, source));
  return (repo ?? mirror.sibling(source)).remote;
}
async function defaultBranchOf({ settings, mirror }) {
  return settings.defaultBranch ??= (await mirror.get("GET /repos/{owner}/{repo}")).default_branch;
}

export {
  DamagedRecord,
  canonicalJson,
  textSlot,
  record,
  formatSlot,
  mailboxSchema,
  sentVersionSchema,
  rootSlot,
  pullSlot,
  mailSlot,
  commitSlot,
  lastSent,
  MAX_BODY,
  withKey,
  toComment,
  proxyOf,
  isDirect,
  FLUSH,
  DELIMITER,
  FLUSHED,
  BAND,
  USER_AGENT,
  TRANSFER_TIME,
  HttpError,
  packet,
  packets,
  discover,
  downloadPack,
  uploadPack,
  pushDirectly,
  NOTES_REF,
  Notes,
  createServices,
  createContext,
  locatePull,
  remoteFor,
  defaultBranchOf
};
