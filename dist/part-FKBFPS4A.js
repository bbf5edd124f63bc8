import {
  address,
  branch,
  gitSource,
  line,
  lintSchema,
  listOf,
  mailboxes,
  pattern,
  repository,
  section,
  text,
  webUrl
} from "./part-R4JOO4C5.js";
import {
  objectSizes
} from "./part-RKZJWGRK.js";
import {
  Git,
  GitError,
  GitTimeout,
  HOUR,
  MINUTE,
  SECOND,
  asLines,
  decodeFile,
  gitEnvironment,
  isoTime,
  listed,
  nearest,
  oneLine,
  setTimeout,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault,
  LimitReached,
  messageOf
} from "./part-RF7WSTNF.js";

// src/github/client.ts
import { getOctokit } from "./vendor/actions-github.js";

// src/github/budget.ts
var CREATIONS_A_MINUTE = 80;
var CREATIONS_AN_HOUR = 500;
var RESERVE = 100;
var PATIENCE = 3 * MINUTE;
var exhausted = (until) => new LimitReached(
  `GitHub's rate limit is reached until ${isoTime(until)}. A later run does the rest.`
);
var Budget = class {
  constructor(priority) {
    this.priority = priority;
  }
  priority;
  #creations = [];
  #blockedUntil = 0;
  #waited = 0;
  /** Waits for this request's turn, or throws if it has to be left to a later run. */
  async admit(method) {
    const now = Date.now();
    if (now < this.#blockedUntil) throw exhausted(this.#blockedUntil);
    if (method !== "POST") return;
    const hourly = CREATIONS_AN_HOUR - (this.priority === "background" ? RESERVE : 0);
    const hourEnds = (this.#creations.at(-hourly) ?? -Infinity) + HOUR;
    if (now < hourEnds) throw exhausted(hourEnds);
    const minuteEnds = (this.#creations.at(-CREATIONS_A_MINUTE) ?? -Infinity) + MINUTE + SECOND;
    this.#creations.push(Math.max(now, minuteEnds));
    if (now < minuteEnds) await setTimeout(minuteEnds - now);
  }
  observe(headers) {
    const share = Math.min(RESERVE, Number(headers["x-ratelimit-limit"] ?? Infinity) / 10);
    const reserve = this.priority === "background" ? share : 0;
    if (Number(headers["x-ratelimit-remaining"]) <= reserve) {
      this.#blockedUntil = Number(headers["x-ratelimit-reset"]) * SECOND;
    }
  }
  /** Sits out a refusal over a rate limit, or throws if that would take too long. */
  async backOff(headers, tries) {
    let wait = MINUTE * 2 ** (tries - 1);
    if (Number(headers["retry-after"]) >= 0) wait = Number(headers["retry-after"]) * SECOND;
    else if (Number(headers["x-ratelimit-remaining"]) === 0) {
      wait = Number(headers["x-ratelimit-reset"]) * SECOND - Date.now();
    }
    wait = Math.max(wait || 0, SECOND);
    if (tries > 4 || this.#waited + wait > PATIENCE) {
      this.#blockedUntil = Date.now() + wait;
      throw exhausted(this.#blockedUntil);
    }
    this.#waited += wait;
    await setTimeout(wait);
    this.#blockedUntil = 0;
  }
};

// src/github/client.ts
var TRIES = 3;
var TIME_LIMIT = 30 * SECOND;
var REMEDIES = {
  401: " Check that the token is set and has not expired.",
  403: " Check the token's permissions."
};
var GitHubError = class extends Fault {
  /** 500 also stands for a connection that failed. */
  status;
  headers;
  constructor(route2, cause) {
    const { status = 500, response } = cause;
    const reason = truncate(oneLine(messageOf(cause)), 500).replace(/\.$/, "");
    const outcome = response ? `answered ${status} to` : "did not answer";
    super(`GitHub ${outcome} ${route2}: ${reason}.${REMEDIES[status] ?? ""}`);
    this.status = status;
    this.headers = response?.headers ?? {};
  }
  get isRateLimit() {
    const said = "retry-after" in this.headers || /rate limit|abuse|too quickly/i.test(this.message);
    const spent = this.status === 403 && this.headers["x-ratelimit-remaining"] === "0";
    return this.status === 429 || spent || [403, 422].includes(this.status) && said;
  }
};
var isCutShort = ({ data, headers }) => typeof data === "string" && String(headers["content-type"]).includes("json") && headers["content-length"] !== "0";
var hasStatus = (error, ...statuses) => error instanceof GitHubError && statuses.includes(error.status);
async function unless(statuses, call) {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, ...statuses)) return void 0;
    throw error;
  }
}
var connect = (settings, priority) => ({
  ...settings,
  budget: new Budget(priority)
});
var Repo = class _Repo {
  /** `name` is "owner/name". */
  constructor(name, connection) {
    this.name = name;
    [this.owner = "", this.shortName = ""] = name.split("/");
    this.webUrl = `${connection.serverUrl}/${name}`;
    this.remote = { url: `${this.webUrl}.git`, token: connection.token };
    this.#connection = connection;
    this.#octokit = getOctokit(connection.token, {
      baseUrl: connection.apiUrl,
      userAgent: "gitgitgadget"
    });
  }
  name;
  owner;
  shortName;
  webUrl;
  /** Where git reaches it. */
  remote;
  #connection;
  #octokit;
  /** Another repository, with the same token and budget. */
  sibling(name) {
    return new _Repo(name, this.#connection);
  }
  async get(route2, params) {
    return (await this.#request(route2, params, "repeat")).data;
  }
  /** Reads a page only when the caller asks for it. */
  async *pages(route2, params) {
    for (let page = 1; ; page++) {
      const paged = { per_page: 100, ...params, ...page > 1 && { page } };
      const { data, headers } = await this.#request(route2, paged, "repeat");
      yield data;
      if (!String(headers.link).includes('rel="next"')) return;
    }
  }
  async list(route2, params) {
    const items = [];
    for await (const page of this.pages(route2, params)) items.push(...page);
    return items;
  }
  /** Gives undefined in a dry run. */
  write(route2, params, { what, onDoubt }) {
    const send = async () => (await this.#request(route2, params, onDoubt)).data;
    return this.#connection.effects.perform(what, send);
  }
  async #request(route2, params, onDoubt) {
    const { budget } = this.#connection;
    const place = route2.includes("{repo}") && { owner: this.owner, repo: this.shortName };
    for (let failures = 0, refusals = 0; ; ) {
      await budget.admit(route2.slice(0, route2.indexOf(" ")));
      try {
        const request = { signal: AbortSignal.timeout(TIME_LIMIT) };
        const response = await this.#octokit.request(route2, { ...place, ...params, request });
        budget.observe(response.headers);
        if (response.status !== 204 && isCutShort(response))
          throw new Error("its answer broke off");
        return response;
      } catch (cause) {
        const error = new GitHubError(route2.replace("{owner}/{repo}", this.name), cause);
        if (error.isRateLimit) {
          await budget.backOff(error.headers, ++refusals);
          continue;
        }
        if (error.status < 500 || !onDoubt) throw error;
        await setTimeout(SECOND / 4 * 3 ** failures++);
        const data = onDoubt === "repeat" ? void 0 : await onDoubt();
        if (data !== void 0) return { data, headers: {} };
        if (failures === TRIES) throw error;
      }
    }
  }
};

// src/github/accounts.ts
function toAccount(user) {
  if (!user?.login || user.login === "ghost") return void 0;
  return { login: user.login, id: Number(user.id ?? 0), isBot: user.type === "Bot" };
}
var isLogin = (text2) => /^[a-z\d][\w-]{0,38}(\[bot\])?$/i.test(text2);
async function getProfile(repo, login) {
  if (!isLogin(login)) return void 0;
  const user = await unless([404], repo.get("GET /users/{username}", { username: login }));
  const account = toAccount(user);
  return account && { ...account, name: user?.name ?? void 0, address: user?.email ?? void 0 };
}
async function hasWriteAccess(repo, login) {
  const route2 = "GET /repos/{owner}/{repo}/collaborators/{username}/permission";
  const access = await unless([404], repo.get(route2, { username: login }));
  return ["admin", "maintain", "write"].includes(access?.permission ?? "none");
}

// src/config/schema.ts
import * as z from "./vendor/zod.js";
var list = section({
  address: address.describe("Where patches are sent."),
  name: line.optional().describe("What comments call the list. Default: its address."),
  archive: webUrl.optional().describe("The list's public-inbox. Comments link to it, and replies are read from it."),
  "archive-mirror": text.optional().describe(
    "A git mirror of the archive to read in its place: `owner/name`, or an http or https URL with no login. `{epoch}` stands for the epoch's number."
  )
});
var tracking = {
  repository: repository.optional().describe("Where the maintainer publishes. Default: this repository."),
  branches: listOf(branch).optional().describe("The branches that are tracked, and used as labels. Default: the main branch."),
  closing: listOf(branch).optional().describe("A series that is wholly in one of these is closed. Default: the main branch."),
  topics: repository.optional().describe("A repository with one branch for each topic, and `refs/notes/amlog`.")
};
var upstream = section({
  ...tracking,
  "drop-notice-hours": z.number().min(0).default(24).describe("How long a series must be gone from a branch before the bot says so."),
  "status-mail": section({
    from: address.describe("The maintainer's address."),
    subject: line.describe("How the subject starts.")
  }).optional().describe("The maintainer's regular report on all topics.")
});
var mail = section({
  threading: z.enum(["shallow", "deep", "none"]).default("shallow").describe("A new version answers the first (`shallow`), the last (`deep`) or nothing."),
  "pause-seconds": z.number().min(0).max(60).default(0).describe("A pause between two mails."),
  "max-bytes": z.int().min(1e3).default(1e6).describe("The largest mail that the list takes. A series with a larger one is refused."),
  "patch-list": z.enum(["shortlog", "series"]).default("shortlog").describe("How the cover letter lists the patches: by author, or in series order."),
  "cc-repliers": z.boolean().default(true).describe("Add those who reply on the list to the description's `cc:` lines."),
  "never-cc": listOf(pattern).default([]).describe("Repliers' addresses that are never added that way. `*` matches any text."),
  "missing-hours": z.number().min(0).default(4).describe("How long a sent mail may be absent from the archive before its author is told.")
});
var route = section({
  base: listOf(pattern).optional().describe("Applies if the base branch matches one of these."),
  paths: listOf(pattern).optional().describe("Applies if a changed file matches one of these, or lies below one."),
  list: list.optional().describe("Another list, which gets the series in place of the usual one."),
  cc: listOf(mailboxes).default([]).describe("More recipients, each `Name <address>` or an address."),
  "subject-prefix": line.optional().describe("Goes before PATCH in the subject."),
  upstream: section(tracking).optional().describe("Other branches to track.")
}).refine(({ base, paths }) => base ?? paths, "needs `base` or `paths`, to say when it applies");
var source = section({
  from: gitSource.describe("`owner/name`, or any git URL."),
  branches: listOf(pattern).optional().describe("The branches to copy. Default: all."),
  prefix: branch.optional().describe("Goes in front of each branch's name in the mirror."),
  tags: z.boolean().default(false).describe("Copy the tags too.")
});
var configSchema = section({
  list: list.describe("The mailing list."),
  sender: section({
    address: address.describe("The address that mails come from."),
    name: line.default("GitGitGadget").describe('The name after "via" in the From header.')
  }).describe("The bot's mailbox."),
  "main-branch": branch.optional().describe(
    "The project's main branch. Default: the first of `upstream.closing`, else `main` or `master` if tracked, else the default branch."
  ),
  bot: line.optional().describe("The login that comments, if `token` is an App's: `my-app[bot]`."),
  welcome: text.optional().describe("Markdown that replaces the default welcome. `{login}` stands for the author."),
  mail: mail.prefault({}).describe("How mails are written and sent."),
  lint: lintSchema.prefault({}).describe("The checks on commits."),
  routes: listOf(route).default([]).describe("Other handling for some pull requests."),
  upstream: upstream.prefault({}).describe("Where accepted patches appear."),
  sync: listOf(source).default([]).describe("What is copied into the mirror.")
});

// src/config/parse.ts
import { parseDocument } from "./vendor/yaml.js";

// src/config/problems.ts
import { isMap, isNode, isScalar, isSeq, visit } from "./vendor/yaml.js";

// src/config/reference.ts
import * as z2 from "./vendor/zod.js";
var OPTIONS = {
  io: "input",
  target: "draft-7",
  // The library leaves out the default of a list, as that may be given as a single value.
  override({ zodSchema, jsonSchema: node }) {
    if (zodSchema instanceof z2.ZodDefault) node.default = zodSchema.def.defaultValue;
  }
};
function allSettings(schema = z2.toJSONSchema(configSchema, OPTIONS), prefix = "") {
  return Object.entries(schema.properties ?? {}).flatMap(([key, property]) => {
    const child = property;
    const path = prefix + key;
    const items = child.items;
    return [
      { path, required: schema.required?.includes(key) ?? false, schema: child },
      ...allSettings(items ?? child, items ? `${path}[].` : `${path}.`)
    ];
  });
}

// src/config/problems.ts
var MOST_PROBLEMS = 20;
var TOO_DEEP = `this is nested over ${LIMITS.configNesting} levels deep. Flatten it.`;
var QUOTE_STAR = "YAML reads a leading * as an alias. Put the value in quotes.";
var SYNTAX_REMEDIES = {
  TAB_AS_INDENT: "YAML takes no tabs for indentation. Use spaces.",
  MULTIPLE_DOCS: "a second document starts here. Remove the `---`.",
  BAD_ALIAS: QUOTE_STAR,
  RESOURCE_EXHAUSTION: TOO_DEEP
};
var TYPE_NAMES = {
  string: "text (put it in quotes)",
  number: "a number",
  int: "a whole number",
  boolean: "true or false"
};
var quoted = (values) => values.map((value) => `\`${String(value)}\``);
var dotted = (path) => path.map((p, i) => typeof p === "number" ? `[${p}]` : `${i ? "." : ""}${String(p)}`).join("");
function characterProblems(text2) {
  return [
    { offset: text2.indexOf("�"), text: "this is not UTF-8. Save the file as UTF-8." },
    {
      offset: text2.search(/^ *\u00A0/m),
      text: "this is indented with no-break spaces, as when copied from a web page. Use spaces."
    }
  ].filter(({ offset }) => offset >= 0);
}
var SLIPS = [
  [/^```/m, "this is a Markdown fence. Remove it, and the one at the end."],
  [/^[ \t]*\/\//m, "a comment starts with #, not with //."],
  [/^[ -]*\w[\w-]*:\u00A0/m, "a no-break space follows the colon. Use a plain space."]
];
function syntaxProblem({ code: code2, message, pos }, source2) {
  const slips = SLIPS.map(([pattern2, text3]) => ({ offset: source2.search(pattern2), text: text3 }));
  const text2 = SYNTAX_REMEDIES[code2] ?? `${message}. Check the indentation and the quotes.`;
  return slips.find(({ offset }) => offset >= 0 && offset <= pos[1]) ?? { offset: pos[0], text: text2 };
}
function structureProblems(document) {
  const problems = [];
  const anchors = /* @__PURE__ */ new Set();
  visit(document, {
    Value: (_, node) => {
      anchors.add(node.anchor);
      const seen = /* @__PURE__ */ new Set();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        const text2 = `\`${String(key.value)}\` is there twice. Merge the two.`;
        if (seen.has(key.value)) problems.push({ offset: key.range?.[0] ?? 0, text: text2 });
        seen.add(key.value);
      }
    },
    Alias: (_, { source: source2, range }) => {
      if (!anchors.has(source2)) problems.push({ offset: range?.[0] ?? 0, text: QUOTE_STAR });
    }
  });
  return problems;
}
function offsetOf(document, path) {
  let node = document.contents;
  let offset = 0;
  for (const step of path) {
    if (typeof step === "number" && !isSeq(node)) continue;
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : void 0;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const mark = pair?.key ?? node;
    if (isNode(mark)) offset = mark.range?.[0] ?? offset;
  }
  return offset;
}
function keysBelow(path) {
  const prefix = path.length ? `${dotted(path).replace(/\[\d+\]/g, "[]")}.` : "";
  const children = allSettings().filter((setting) => setting.path.startsWith(prefix)).map(({ path: whole, required: required2 }) => ({ key: whole.slice(prefix.length), required: required2 })).filter(({ key }) => !key.includes("."));
  const required = children.filter((child) => child.required);
  return (required.length ? required : children.slice(0, 2)).map(({ key }) => key);
}
function unknownKey(path, key, siblings) {
  const [elsewhere] = allSettings().map((setting) => setting.path).filter((whole) => `.${whole}`.endsWith(`.${key}`)).sort((a, b) => a.length - b.length);
  const hint = elsewhere ? ` Or nest it, so that it is \`${elsewhere}\`.` : "";
  const meant = nearest(key.slice(0, 100), siblings) ?? "";
  return `\`${dotted([...path, key])}\` is not a setting. Did you mean \`${meant}\`?${hint}`;
}
function complaint(issue) {
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "object") {
        const keys = keysBelow(issue.path);
        if (issue.input !== void 0) return `must hold keys, such as ${listed(quoted(keys))}`;
        return `is missing. Add ${listed(quoted(keys.map((key) => dotted([...issue.path, key]))))}`;
      }
      if (issue.input === void 0) return "is missing. Add it";
      if (Array.isArray(issue.input)) return "takes one value, not a list";
      if (typeof issue.input === "string" && /^(\d+|true|false)$/.test(issue.input)) {
        return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, without quotes`;
      }
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${listed(quoted(issue.values), "or")}`;
    case "too_small":
      return issue.origin === "number" ? `must be at least ${issue.minimum}` : issue.message;
    case "too_big":
      return `must be at most ${issue.maximum}`;
    default:
      return issue.message;
  }
}
function schemaProblems(document, issues) {
  return issues.slice(0, MOST_PROBLEMS).flatMap((issue) => {
    const { path } = issue;
    if (issue.code === "unrecognized_keys") {
      return issue.keys.slice(0, MOST_PROBLEMS).map((key) => ({
        offset: offsetOf(document, [...path, key]),
        text: unknownKey(path, key, issue.message.split(" "))
      }));
    }
    const name = path.length ? `\`${dotted(path)}\`` : "the configuration";
    return { offset: offsetOf(document, path), text: `${name} ${complaint(issue)}.` };
  });
}

// src/config/parse.ts
var CONFIG_PATH = ".github/gitgitgadget.yml";
var ConfigError = class extends Fault {
  constructor(source2, problems) {
    super(
      `The configuration (${source2}) cannot be used:
${problems.map((p) => `- ${p}`).join("\n")}`
    );
    this.problems = problems;
  }
  problems;
};
function withoutBlanks(value, depth = 0) {
  if (depth > LIMITS.configNesting) throw new RangeError();
  if (Array.isArray(value)) {
    return value.map((item) => item === null ? null : withoutBlanks(item, depth + 1));
  }
  if (typeof value !== "object" || !value) return value ?? void 0;
  const entries = Object.entries(value).filter(([key]) => depth || key !== "$schema");
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutBlanks(item, depth + 1)]));
}
function read(text2) {
  const document = parseDocument(text2, { prettyErrors: false, uniqueKeys: false });
  const syntax = document.errors.slice(0, 1).map((error) => syntaxProblem(error, text2));
  const [first] = [...characterProblems(text2), ...syntax];
  if (first) return [first];
  let value;
  try {
    const problems = structureProblems(document);
    if (problems.length) return problems;
    value = withoutBlanks(document.toJS()) ?? {};
  } catch (error) {
    const aliases = `${messageOf(error)}. Write the values out.`;
    return [{ offset: 0, text: error instanceof RangeError ? TOO_DEEP : aliases }];
  }
  const result = configSchema.safeParse(value, { reportInput: true });
  return result.success ? result.data : schemaProblems(document, result.error.issues);
}
function parseConfig(input, source2) {
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  if (bytes.length > LIMITS.configBytes) {
    throw new ConfigError(source2, [`It is over ${LIMITS.configBytes} bytes. Shorten it.`]);
  }
  const text2 = decodeFile(bytes);
  const result = read(text2);
  if (!Array.isArray(result)) return result;
  const show = (problem) => `line ${text2.slice(0, problem.offset).split("\n").length}: ${truncate(oneLine(problem.text), 300)}`;
  const problems = result.sort((a, b) => a.offset - b.offset).slice(0, MOST_PROBLEMS);
  throw new ConfigError(source2, problems.map(show));
}

// src/git/transfer.ts
var REMOTE = "far";
var STALL = 45 * SECOND;
var TIME_LIMIT2 = 5 * MINUTE;
var TRIES2 = 3;
var TRANSIENT = /error: (5\d\d|429)|HTTP (5\d\d|429)|Connection reset|Empty reply|early EOF|unexpected disconnect|Could not resolve|(Failed to|Couldn't) connect|(Recv|Send) failure|transfer closed/i;
var basicCredential = (token) => Buffer.from(`x-access-token:${token}`).toString("base64");
function reaching(remote, timeLimit = TIME_LIMIT2, more = {}) {
  const credential = remote.token && {
    [`http.${remote.url}.extraHeader`]: `Authorization: Basic ${basicCredential(remote.token)}`
  };
  const config = {
    [`remote.${REMOTE}.url`]: remote.url,
    "protocol.version": "2",
    // A server that stalls is given up long before the time limit.
    "http.lowSpeedLimit": "1",
    "http.lowSpeedTime": String(STALL / SECOND),
    // Above this size, git spends a request on a probe.
    "http.postBuffer": "16m",
    ...credential,
    ...more
  };
  return { config, timeLimit };
}
async function retrying(read2) {
  for (let tries = 1; ; tries++) {
    try {
      return await read2();
    } catch (error) {
      if (tries === TRIES2 || !(error instanceof GitError && TRANSIENT.test(error.detail)))
        throw error;
      await setTimeout(tries * SECOND / 2);
    }
  }
}
var isMissingRef = (error) => error instanceof GitError && /couldn't find remote ref|not our ref/.test(error.detail);
async function fetch(git, remote, options) {
  const { wants, filter, depth, deepen, since, negotiate, extra = [] } = options;
  if (!wants.length) return;
  const args = [
    ...["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-auto-maintenance"],
    ...["--recurse-submodules=no", "--no-show-forced-updates", "--stdin"],
    ...Object.entries({ filter, depth, deepen, "shallow-since": since }).filter(([, value]) => value !== void 0).map(([name, value]) => `--${name}=${String(value)}`),
    ...extra,
    REMOTE
  ];
  const settings = reaching(remote, options.timeLimit, {
    "fetch.unpackLimit": "1",
    "advice.fetchShowForcedUpdates": "false",
    ...!negotiate && { "fetch.negotiationAlgorithm": "noop" },
    // With both set, git does not write the remote into the repository's config file.
    ...filter && {
      [`remote.${REMOTE}.promisor`]: "true",
      [`remote.${REMOTE}.partialCloneFilter`]: filter
    }
  });
  await retrying(() => git.bytes(args, { ...settings, input: asLines(new Set(wants)) }));
}
async function fetchMissing(git, remote, ids) {
  const here = await objectSizes(git, ids);
  await fetch(git, remote, { wants: ids.filter((id) => !here.has(id)), filter: "blob:none" });
}
async function listRefs(git, remote, kinds, patterns = []) {
  const args = ["ls-remote", ...kinds.map((kind) => `--${kind}`), REMOTE, ...patterns];
  const lines = await retrying(() => git.lines(args, reaching(remote)));
  return new Map(lines.map((line2) => [line2.slice(41), line2.slice(0, 40)]));
}
async function push(git, remote, refspecs, { negotiate = false, expect = {}, timeLimit } = {}) {
  const leases = Object.entries(expect).map(([ref, id]) => `--force-with-lease=${ref}:${id}`);
  const args = ["push", "--porcelain", "--no-verify", ...leases, "--", REMOTE, ...refspecs];
  const settings = reaching(remote, timeLimit, { "push.negotiate": String(negotiate) });
  const { stdout, stderr } = await git.attempt(args, settings).catch((error) => {
    if (error instanceof GitTimeout) return { stdout: "", stderr: error.message };
    throw error;
  });
  const outcome = { accepted: /* @__PURE__ */ new Set(), refused: /* @__PURE__ */ new Map(), detail: stderr.trim() };
  const verdicts = stdout.toString().matchAll(/^(.)\t[^\t:]*:([^\t]+)\t(.*)$/gm);
  for (const [, flag, ref = "", summary = ""] of verdicts) {
    if (flag !== "!") outcome.accepted.add(ref);
    else if (summary.includes("rejected]")) outcome.refused.set(ref, summary);
  }
  return outcome;
}

// src/git/workspace.ts
import { mkdirSync, writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { exec } from "./vendor/actions-exec.js";
var MINIMUM_GIT = { major: 2, minor: 39 };
var CONFIG = "[core]\nrepositoryFormatVersion = 0\nbare = true\nfsync = none\n";
async function checkGitVersion() {
  const need = `GitGitGadget needs git ${MINIMUM_GIT.major}.${MINIMUM_GIT.minor} or later`;
  let output = "";
  const listeners = { stdout: (chunk) => output += chunk.toString() };
  await exec("git", ["version"], { silent: true, env: gitEnvironment(), listeners }).catch(() => {
    throw new Fault(`${need}, and found none on the PATH. Install git.`);
  });
  const [version = "", major = 0, minor = 0] = /(\d+)\.(\d+)\S*/.exec(output) ?? [];
  if ((Number(major) - MINIMUM_GIT.major || Number(minor) - MINIMUM_GIT.minor) < 0) {
    throw new Fault(`${need}, and found ${version}. Install a newer git.`);
  }
}
var Workspace = class {
  constructor(parent) {
    this.parent = parent;
  }
  parent;
  #root;
  #repositories = /* @__PURE__ */ new Map();
  /** Two fetches must not overlap in one repository, so each purpose has a name of its own. */
  repository(name) {
    const git = this.#repositories.get(name) ?? this.#create(name);
    this.#repositories.set(name, git);
    return git;
  }
  async dispose() {
    const root = await this.#root?.catch(() => void 0);
    for (const git of this.#repositories.values()) (await git.catch(() => void 0))?.stopIdle();
    if (root) await rm(root, { recursive: true, force: true, maxRetries: 3 });
  }
  async #create(name) {
    this.#root ??= checkGitVersion().then(() => mkdtemp(join(this.parent, "gitgitgadget-")));
    const dir = join(await this.#root, `${encodeURIComponent(name)}.git`);
    for (const folder of ["objects/pack", "objects/info", "refs"]) {
      mkdirSync(join(dir, folder), { recursive: true });
    }
    writeFileSync(join(dir, "HEAD"), "ref: refs/heads/main\n");
    writeFileSync(join(dir, "config"), CONFIG);
    return new Git(dir, { GIT_DIR: "." });
  }
};

// src/util/markdown.ts
function backticks(text2, atLeast) {
  let length = atLeast;
  for (const [run] of text2.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}
function code(text2) {
  const line2 = oneLine(text2);
  const ticks = backticks(line2, 1);
  const pad = ticks.length > 1 || !line2 ? " " : "";
  return `${ticks}${pad}${line2}${pad}${ticks}`;
}
function fence(text2, language = "") {
  const ticks = backticks(text2, 3);
  return `${ticks}${language}
${text2.replace(/\n$/, "")}
${ticks}`;
}
var escape = (text2) => oneLine(text2).replace(/[\\`*_[\]<>|~&$]/g, "\\$&").replace(/@|#|\bGH-(?=\d)|:(?=\/\/)|www(?=\.)/gi, "$&⁠");
function link(label, url) {
  const percent = (c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return `[${label}](${oneLine(url).replace(/[ ()<>\\|`]/g, percent)})`;
}
function table(head, rows) {
  const row = (cells) => `| ${cells.map((cell) => cell.replace(/(\\.)|\|/g, (_, escaped) => escaped ?? "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(row).join("\n");
}
var paragraphs = (...parts) => parts.filter(Boolean).join("\n\n");
function clip(markdown, length) {
  if (markdown.length <= length) return markdown;
  const notice = "\n\n(The rest is too long to show.)";
  let kept = "";
  let open = "";
  for (const line2 of markdown.split("\n")) {
    const ticks = /^`{3,}(?=[^`]*$)/.exec(line2)?.[0] ?? "";
    const after = open ? line2 === ticks && ticks.length >= open.length ? "" : open : ticks;
    const room = length - kept.length - notice.length - 1;
    if (line2.length + after.length > room) {
      if (open && !ticks && room > open.length) kept += `${line2.slice(0, room - open.length)}
`;
      break;
    }
    kept += `${line2}
`;
    open = after;
  }
  return `${kept}${open}${notice}`;
}

// src/github/pulls.ts
var ONE = "GET /repos/{owner}/{repo}/pulls/{pull_number}";
var MANY = "GET /repos/{owner}/{repo}/pulls";
function toPull(repo, json) {
  const { base, head } = json;
  const fork = head.repo;
  return {
    repo,
    number: json.number,
    url: json.html_url,
    title: json.title,
    body: json.body ?? "",
    open: json.state === "open",
    draft: json.draft ?? false,
    locked: json.locked,
    author: toAccount(json.user),
    labels: json.labels.map(({ name }) => name),
    createdAt: json.created_at,
    updatedAt: json.updated_at,
    base: { branch: base.ref, label: base.label },
    head: { branch: head.ref, label: head.label, commit: head.sha, repository: fork?.full_name },
    mergeable: "mergeable" in json ? json.mergeable ?? void 0 : void 0
  };
}
var nameOf = ({ repo, number: number2 }) => `${repo.name}#${number2}`;
function parsePullUrl(url) {
  const [, repository2, number2] = /^https?:\/\/[^/]+\/([\w.-]+\/[\w.-]+)\/pull\/(\d{1,9})(?:$|[/?#])/.exec(url.trim()) ?? [];
  return repository2 ? { repository: repository2, number: Number(number2) } : void 0;
}
async function getPull({ repo, number: number2 }) {
  const json = await unless([404, 410], repo.get(ONE, { pull_number: number2 }));
  return json && toPull(repo, json);
}
async function listOpenPulls(repo) {
  const listed2 = await repo.list(MANY, { state: "open", sort: "created", direction: "asc" });
  return listed2.map((json) => toPull(repo, json));
}
async function editPull(pull, what, fields) {
  await pull.repo.write(
    "PATCH /repos/{owner}/{repo}/pulls/{pull_number}",
    { pull_number: pull.number, ...fields },
    { what: `${what} ${nameOf(pull)}`, onDoubt: "repeat" }
  );
}

// src/github/contents.ts
async function readFile(repo, path, ref) {
  const route2 = "GET /repos/{owner}/{repo}/contents/{path}";
  const file = await unless([404], repo.get(route2, { path, ref }));
  if (!file || Array.isArray(file) || file.type !== "file") return void 0;
  if (file.encoding !== "base64") {
    throw new Fault(`${path} in ${repo.name} is over 1 MB, too large to read. Shorten it.`);
  }
  return Buffer.from(file.content, "base64");
}
async function branchTip(repo, branch2) {
  const route2 = "GET /repos/{owner}/{repo}/git/ref/{ref}";
  return (await unless([404, 409], repo.get(route2, { ref: `heads/${branch2}` })))?.object.sha;
}

export {
  GitHubError,
  hasStatus,
  unless,
  connect,
  Repo,
  toAccount,
  getProfile,
  hasWriteAccess,
  configSchema,
  CONFIG_PATH,
  ConfigError,
  parseConfig,
  TIME_LIMIT2 as TIME_LIMIT,
  basicCredential,
  isMissingRef,
  fetch,
  fetchMissing,
  listRefs,
  push,
  Workspace,
  code,
  fence,
  escape,
  link,
  table,
  paragraphs,
  clip,
  nameOf,
  parsePullUrl,
  getPull,
  listOpenPulls,
  editPull,
  readFile,
  branchTip
};
