import {
  Bot,
  defineRecord,
  textKey,
  toAccount,
  withKey
} from "./github-bot.js";
import {
  REPOSITORY_NAME,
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
} from "./config-lint.js";
import {
  Repo,
  connect,
  ignoreStatus
} from "./github-client.js";
import {
  FLUSH,
  HttpError,
  SIDE_BAND,
  SmartHttpTransport,
  decodePackets,
  downloadPack,
  encodePackets,
  listRefLines
} from "./git-fetch-pack.js";
import {
  TIME_LIMIT,
  basicCredential,
  fetch,
  isMissingRef,
  listRefs,
  push
} from "./git-transfer.js";
import {
  retry
} from "./util-retry.js";
import {
  ARCHIVE_TYPES
} from "./archive-types.js";
import {
  importCommits,
  importData,
  isObjectId,
  parseBatch,
  parseTree,
  readObjects
} from "./git-objects.js";
import {
  Git,
  GitError,
  asLines,
  gitEnvironment
} from "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  sensitiveValues
} from "./run-credentials.js";
import {
  decodeFile,
  equalsIgnoringCase,
  formatList,
  nearest,
  oneLine,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  isDirect
} from "./util-http.js";
import {
  MINUTE,
  SECOND
} from "./util-time.js";

// src/config/schema.ts
import * as z6 from "../vendor/zod.js";

// src/config/sections/list.ts
import * as z from "../vendor/zod.js";
var listSchema = section({
  address: address.describe("Where patches are sent."),
  aliases: listOf(address).optional().describe(
    "Other addresses of the same list. They get no copy of a mail that goes to the list."
  ),
  name: line.optional().describe("The list's name in the bot's comments. Default: its address."),
  archive: webUrl.optional().describe("The URL of the list's archive. Comments link to it, and replies are read from it."),
  "archive-type": z.enum(ARCHIVE_TYPES).optional().describe("The archive's software. Default: what its URL shows, or else `public-inbox`."),
  "archive-mirror": text.optional().describe(
    "A git copy of the list's public-inbox, which is read instead of `archive`: `owner/name`, or an http or https URL with no login. `{epoch}` is replaced by the epoch's number."
  ),
  "hold-above-kb": z.int().min(1).optional().describe(
    "The size above which the list holds a mail for its moderator. Authors are warned before they send. Mailman's default is 40."
  ),
  "hold-at-recipients": z.int().min(2).optional().describe(
    "The number of addresses in To and Cc at which the list holds a mail for its moderator. Authors are warned before they send. Mailman's default is 10."
  )
});

// src/config/sections/mail.ts
import * as z2 from "../vendor/zod.js";
var mailSchema = section({
  threading: z2.enum(["shallow", "deep", "none"]).default("shallow").describe(
    "A new version is sent as a reply to the first version (`shallow`), to the previous one (`deep`), or as a new thread (`none`)."
  ),
  "subject-prefix": line.optional().describe(
    "The prefix of every subject, such as `PATCH net-next` or `[meta-oe][PATCH {base}]`. Text without the word PATCH goes before it. `{base}` is replaced by the base branch, or by nothing for the main branch."
  ),
  "transfer-encoding": z2.enum(["auto", "base64"]).default("auto").describe(
    "How a body that is not ASCII is sent. Use `base64` if the list adds a footer, as Mailman does: otherwise such a patch no longer applies."
  ),
  "pause-seconds": z2.number().min(0).max(60).default(0).describe("The pause between two mails."),
  "max-bytes": z2.int().min(1e3).default(1e6).describe("The largest mail that the list accepts. A series with a larger mail is refused."),
  "max-recipients": z2.int().min(1).default(200).describe("The most addresses that one command may send to, including the list's."),
  "daily-limit": z2.int().min(1).optional().describe(
    "The most mails that the bot sends in 24 hours. Keep it below the provider's limit, which is 500 at Gmail."
  ),
  "daily-limit-per-person": z2.int().min(1).optional().describe("The most mails that one person's commands send in 24 hours."),
  "min-hours-between-versions": z2.number().min(0).max(8760).default(0).describe("How long after a version of a series `/submit` refuses the next one."),
  "patch-list": z2.enum(["shortlog", "series"]).default("shortlog").describe("How the cover letter lists the patches: by author, or in series order."),
  "cc-repliers": z2.boolean().default(true).describe("Add people who reply on the list to the description's `cc:` lines."),
  "never-cc": listOf(pattern).default([]).describe("Addresses that `cc-repliers` and `maintainers` never add. `*` matches any text."),
  "ignore-senders": listOf(pattern).default([]).describe(
    "Addresses whose mail to the list is never shown on a pull request. `*` matches any text."
  ),
  "missing-hours": z2.number().min(0).default(4).describe("How long a sent mail may be missing from the archive before its author is told.")
});

// src/config/sections/patchwork.ts
var patchworkSchema = section({
  url: webUrl.describe("The URL of the Patchwork site, such as `https://patchwork.ozlabs.org`."),
  project: line.describe("The project's name in Patchwork's URLs, as in `/project/NAME/`.")
});

// src/config/sections/maintainers.ts
import * as z3 from "../vendor/zod.js";
var path = line.refine(
  (value) => !/(^|\/)\.\.(\/|$)|\/$|,\s/.test(value),
  "must be the path of a file in the repository, or a pattern; write several as [one, two]"
);
var maintainersSchema = section({
  file: listOf(path).refine((files) => files.length > 0, "must name at least one file").describe(
    "Paths or patterns, such as `MAINTAINERS` or `\"**/MAINTAINERS\"`, of files on the base branch. They have the format of Linux's MAINTAINERS or of Buildroot's DEVELOPERS."
  ),
  sections: z3.enum(["all", "most-specific"]).default("all").describe(
    "Which sections of MAINTAINERS count for a changed file: all that match, or only those with the deepest pattern."
  )
});

// src/config/sections/upstream.ts
import * as z4 from "../vendor/zod.js";
var upstreamRepository = text.regex(REPOSITORY_NAME, {
  error: ({ input = "" }) => {
    const url = input.replace(/(?<=^https?:\/\/)[^/]*@|(?<=:\/\/[^/:@]*):[^/]*(?=@)/i, "");
    const name = /github\.com[/:]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(url)?.[1];
    if (name)
      return `must have the form owner/name. Write \`${name}\`, and to copy its branches, add \`sync: [{ from: ${name} }]\``;
    if (!gitSource.safeParse(url).success) return "must have the form owner/name";
    return `must have the form owner/name. For a URL, remove this key and add \`sync: [{ from: "${url}" }]\`, so that the mirror's copy is tracked`;
  }
});
var trackingFields = {
  repository: upstreamRepository.optional().describe("The repository that the maintainer pushes to. Default: this repository."),
  branches: listOf(branch).optional().describe("The branches that are tracked, and used as labels. Default: the main branch."),
  closing: listOf(branch).optional().describe(
    "A pull request is closed when all its patches are in one of these branches. Default: the main branch."
  ),
  topics: repository.optional().describe("A repository with one branch for each topic, and `refs/notes/amlog`.")
};
var upstreamSchema = section({
  ...trackingFields,
  "release-branches": listOf(pattern).optional().describe(
    "Patterns of release branches. A pull request that is based on one is closed when that branch has all its patches. Default: without `topics`, every base branch that is not tracked."
  ),
  "drop-notice-hours": z4.number().min(0).default(24).describe(
    "How long a series must be missing from a branch before the bot reports that it was dropped."
  ),
  "status-mail": section({
    from: address.describe("The maintainer's address."),
    subject: line.describe("The start of the report's subject.")
  }).optional().describe("The maintainer's regular report on all topics.")
});

// src/config/sections/routes.ts
var routeSchema = section({
  base: listOf(pattern).optional().describe("The route applies if the base branch matches one of these patterns."),
  paths: listOf(pattern).optional().describe(
    "The route applies if a changed file, or a folder that contains it, matches one of these patterns."
  ),
  list: listSchema.optional().describe("The list that gets the series instead of the main list."),
  cc: listOf(mailboxes).default([]).describe("More recipients, each `Name <address>` or an address."),
  "subject-prefix": line.optional().describe("The prefix to use instead of `mail.subject-prefix`."),
  upstream: section(trackingFields).optional().describe("The branches to track instead of those in the top-level `upstream`.")
}).refine(({ base, paths }) => base ?? paths, "needs `base` or `paths`, to say when it applies");

// src/config/sections/sync.ts
import * as z5 from "../vendor/zod.js";
var syncSourceSchema = section({
  from: gitSource.describe("The repository to copy from: `owner/name`, or any git URL."),
  branches: listOf(pattern).optional().describe("The branches to copy. Default: all."),
  prefix: branch.optional().describe("Text to put before each branch's name in the mirror."),
  tags: z5.boolean().default(false).describe("Copy the tags too.")
});

// src/config/schema.ts
var configSchema = section({
  list: listSchema.describe("The mailing list."),
  sender: section({
    address: address.describe("The address that mails come from."),
    name: line.default("GitGitGadget").describe('The name after "via" in the From header.')
  }).describe("The bot's mailbox."),
  "main-branch": branch.optional().describe(
    "The project's main branch. Default: the first of `upstream.closing`, else `main` or `master` if tracked, else the default branch."
  ),
  bot: line.optional().describe("The bot's login, such as `my-app[bot]`. Set it if `token` belongs to a GitHub App."),
  welcome: text.optional().describe(
    "Markdown that replaces the default welcome. `{login}` is replaced by the author's login."
  ),
  paused: z6.union([z6.boolean(), text], "must be true, false, or the reason as text").refine(
    (value) => !/^(false|no|off)$/i.test(String(value || "")),
    "must be `false`, without quotes, to let mail go"
  ).default(false).describe(
    "`true`, or the reason as text, stops all mail. Commands that would send are refused, and nothing is kept for later."
  ),
  permissions: section({
    "who-may-allow": z6.enum(["permitted", "maintainers"]).default("permitted").describe("Who may use `/allow`: every permitted user, or only those with write access.")
  }).prefault({}).describe("Who may use the bot."),
  mail: mailSchema.prefault({}).describe("How mails are written and sent."),
  lint: lintSchema.prefault({}).describe("The checks on commits."),
  maintainers: maintainersSchema.optional().describe("The files that say who gets a copy of each patch."),
  routes: listOf(routeSchema).default([]).describe("Different settings for some pull requests, by base branch or changed files."),
  upstream: upstreamSchema.prefault({}).describe("Where accepted patches appear."),
  patchwork: patchworkSchema.optional().describe("The project's Patchwork, whose states and checks are shown on pull requests."),
  overview: z6.boolean("must be true or false").default(false).describe("Keep one issue in the mirror that shows every open series, and whose turn it is."),
  sync: listOf(syncSourceSchema).default([]).describe("The repositories whose branches and tags are copied into the mirror.")
});

// src/config/parse.ts
import { parseDocument } from "../vendor/yaml.js";

// src/config/problems.ts
import { isMap, isNode, isScalar, isSeq, visit } from "../vendor/yaml.js";

// src/config/reference.ts
import * as z7 from "../vendor/zod.js";
var OPTIONS = {
  io: "input",
  target: "draft-7",
  // zod omits the default of a `listOf` field, because it is preprocessed. Add it back.
  override({ zodSchema, jsonSchema: node }) {
    if (zodSchema instanceof z7.ZodDefault) node.default = zodSchema.def.defaultValue;
  }
};
function allSettings(schema = z7.toJSONSchema(configSchema, OPTIONS), prefix = "") {
  return Object.entries(schema.properties ?? {}).flatMap(([key, property]) => {
    const child = property;
    const path2 = prefix + key;
    const items = child.items;
    return [
      { path: path2, required: schema.required?.includes(key) ?? false, schema: child },
      ...allSettings(items ?? child, items ? `${path2}[].` : `${path2}.`)
    ];
  });
}

// src/config/problems.ts
var MAX_PROBLEMS = 20;
var TOO_DEEP = `this is nested over ${LIMITS.configNesting} levels deep. Flatten it.`;
var QUOTE_STAR = "YAML reads a leading * as an alias. Put the value in quotes.";
var STRAIGHT_QUOTES = 'Replace the curly quotes with straight ones (")';
var SYNTAX_HINTS = {
  TAB_AS_INDENT: "YAML does not allow tabs for indentation. Use spaces.",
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
var dotted = (path2) => path2.map((p, i) => typeof p === "number" ? `[${p}]` : `${i ? "." : ""}${String(p)}`).join("");
function characterProblems(text3) {
  return [
    { offset: text3.indexOf("�"), text: "this is not UTF-8. Save the file as UTF-8." },
    {
      offset: text3.search(/^ *\u00A0/m),
      text: "this is indented with no-break spaces, as when copied from a web page. Use spaces."
    }
  ].filter(({ offset }) => offset >= 0);
}
var NO_BREAK_SPACE = [
  /^[ -]*\w[\w-]*:\u00A0/m,
  "a no-break space follows the colon. Use a plain space."
];
function noBreakSpaceProblems(source) {
  const [pattern2, text3] = NO_BREAK_SPACE;
  const offset = source.search(pattern2);
  return offset < 0 ? [] : [{ offset, text: text3 }];
}
var COMMON_MISTAKES = [
  [/^```/m, "this is a Markdown fence. Remove it, and the one at the end."],
  [/^[ \t]*\/\//m, "a comment starts with #, not with //."],
  NO_BREAK_SPACE
];
function syntaxProblem({ code, message, pos }, source) {
  const mistakes = COMMON_MISTAKES.map(([pattern2, text4]) => ({
    offset: source.search(pattern2),
    text: text4
  }));
  const line2 = source.slice(source.lastIndexOf("\n", pos[0]) + 1).split("\n", 1)[0] ?? "";
  const advice = /[“”„‘]/.test(line2) ? STRAIGHT_QUOTES : "Check the indentation and the quotes";
  const text3 = SYNTAX_HINTS[code] ?? `${message}. ${advice}.`;
  return mistakes.find(({ offset }) => offset >= 0 && offset <= pos[1]) ?? { offset: pos[0], text: text3 };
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
        const text3 = `\`${String(key.value)}\` appears twice. Merge the two.`;
        if (seen.has(key.value)) problems.push({ offset: key.range?.[0] ?? 0, text: text3 });
        seen.add(key.value);
      }
    },
    Alias: (_, { source, range }) => {
      if (!anchors.has(source)) problems.push({ offset: range?.[0] ?? 0, text: QUOTE_STAR });
    }
  });
  return problems;
}
function offsetOf(document, path2) {
  let node = document.contents;
  let offset = 0;
  for (const step of path2) {
    if (typeof step === "number" && !isSeq(node)) continue;
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : void 0;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const mark = pair?.key ?? node;
    if (isNode(mark)) offset = mark.range?.[0] ?? offset;
  }
  return offset;
}
function mainBranchProblems(document, config) {
  const main = config["main-branch"];
  const tracked = [
    config.upstream,
    ...config.routes.flatMap((route) => route.upstream ?? [])
  ].flatMap(({ branches = [], closing = [] }) => [...branches, ...closing]);
  if (!main || tracked.includes(main)) return [];
  const similar = tracked.find((name) => equalsIgnoringCase(name, main));
  if (!similar) return [];
  const text3 = `\`main-branch\` is \`${main}\`, but the tracked branch is \`${similar}\`. For git these are two branches. Spell both as the repository does.`;
  return [{ offset: offsetOf(document, ["main-branch"]), text: text3 }];
}
function keysBelow(path2) {
  const prefix = path2.length ? `${dotted(path2).replace(/\[\d+\]/g, "[]")}.` : "";
  const children = allSettings().filter((setting) => setting.path.startsWith(prefix)).map(({ path: whole, required: required2 }) => ({ key: whole.slice(prefix.length), required: required2 })).filter(({ key }) => !key.includes("."));
  const required = children.filter((child) => child.required);
  return (required.length ? required : children.slice(0, 2)).map(({ key }) => key);
}
function unknownKey(path2, key, siblings) {
  const [elsewhere] = allSettings().map((setting) => setting.path).filter((whole) => `.${whole}`.endsWith(`.${key}`)).sort((a, b) => a.length - b.length);
  const similar = nearest(key.slice(0, 100), siblings);
  const hints = [
    similar && `Did you mean \`${similar}\`?`,
    elsewhere && `${similar ? "Or move" : "Move"} it, so that it becomes \`${elsewhere}\`.`
  ].filter(Boolean);
  const advice = hints.join(" ") || `The settings here are ${formatList(quoted(siblings))}.`;
  return `\`${dotted([...path2, key])}\` is not a setting. ${advice}`;
}
function describeIssue(issue) {
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "object") {
        const keys = keysBelow(issue.path);
        if (issue.input !== void 0)
          return `must be a section with keys, such as ${formatList(quoted(keys))}`;
        return `is missing. Add ${formatList(quoted(keys.map((key) => dotted([...issue.path, key]))))}`;
      }
      if (issue.input === void 0) return "is missing. Add it";
      if (Array.isArray(issue.input)) return "takes one value, not a list";
      if (typeof issue.input === "string" && /^(\d+|true|false)$/.test(issue.input)) {
        return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, without quotes`;
      }
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${formatList(quoted(issue.values), "or")}`;
    case "too_small":
      return issue.origin === "number" ? `must be at least ${issue.minimum}` : issue.message;
    case "too_big":
      return `must be at most ${issue.maximum}`;
    default:
      return issue.message;
  }
}
function schemaProblems(document, issues) {
  return issues.slice(0, MAX_PROBLEMS).flatMap((issue) => {
    const { path: path2 } = issue;
    if (issue.code === "unrecognized_keys") {
      return issue.keys.slice(0, MAX_PROBLEMS).map((key) => ({
        offset: offsetOf(document, [...path2, key]),
        text: unknownKey(path2, key, issue.message.split(" "))
      }));
    }
    const name = path2.length ? `\`${dotted(path2)}\`` : "the configuration";
    const hasCurlyQuote = typeof issue.input === "string" && /^[“”„‘]|[“”’]$/.test(issue.input);
    const advice = hasCurlyQuote ? ` ${STRAIGHT_QUOTES}.` : "";
    return { offset: offsetOf(document, path2), text: `${name} ${describeIssue(issue)}.${advice}` };
  });
}

// src/config/parse.ts
var CONFIG_PATH = ".github/gitgitgadget.yml";
var ConfigError = class extends OperationalError {
  constructor(source, problems) {
    super(
      `The configuration (${source}) cannot be used:
${problems.map((p) => `- ${p}`).join("\n")}`
    );
    this.problems = problems;
  }
  problems;
};
var CURLY_QUOTED = /^(?:[“”„«»]([^“”„«»]*)[“”«»"]|"([^“”"]*)[“”]|[‘’‚]([^‘’‚]*)[‘’'])$/;
var FREE_TEXT = /* @__PURE__ */ new Set(["welcome", "paused", "name"]);
function withoutBlanks(value, depth = 0) {
  if (depth > LIMITS.configNesting) throw new RangeError();
  if (Array.isArray(value)) {
    return value.map((item) => item === null ? null : withoutBlanks(item, depth + 1));
  }
  if (typeof value === "string") return value.replace(CURLY_QUOTED, "$1$2$3");
  if (typeof value !== "object" || !value) return value ?? void 0;
  const entries = Object.entries(value).filter(([key]) => depth || key !== "$schema");
  return Object.fromEntries(
    entries.map(([key, item]) => [
      key,
      FREE_TEXT.has(key) && typeof item === "string" ? item : withoutBlanks(item, depth + 1)
    ])
  );
}
function read(text3) {
  const document = parseDocument(text3, { prettyErrors: false, uniqueKeys: false });
  const syntax = document.errors.slice(0, 1).map((error) => syntaxProblem(error, text3));
  const [first] = [...characterProblems(text3), ...syntax];
  if (first) return [first];
  let value;
  try {
    const problems2 = structureProblems(document);
    if (problems2.length) return problems2;
    value = withoutBlanks(document.toJS()) ?? {};
  } catch (error) {
    const aliases = `${messageOf(error)}. Replace the YAML aliases with their values.`;
    return [{ offset: 0, text: error instanceof RangeError ? TOO_DEEP : aliases }];
  }
  const result = configSchema.safeParse(value, { reportInput: true });
  if (!result.success)
    return [...noBreakSpaceProblems(text3), ...schemaProblems(document, result.error.issues)];
  const problems = mainBranchProblems(document, result.data);
  return problems.length ? problems : result.data;
}
function parseConfig(input, source) {
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  if (bytes.length > LIMITS.configBytes) {
    throw new ConfigError(source, [`It is over ${LIMITS.configBytes} bytes. Shorten it.`]);
  }
  const text3 = decodeFile(bytes);
  const result = read(text3);
  if (!Array.isArray(result)) return result;
  const show = (problem) => `line ${text3.slice(0, problem.offset).split("\n").length}: ${truncate(oneLine(problem.text), 300)}`;
  const problems = result.sort((a, b) => a.offset - b.offset).slice(0, MAX_PROBLEMS);
  throw new ConfigError(source, problems.map(show));
}

// src/git/workspace.ts
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { exec } from "../vendor/actions-exec.js";
var MINIMUM_GIT = { major: 2, minor: 39 };
var CONFIG = `[core]
repositoryFormatVersion = 0
bare = true
fsync = none
bigFileThreshold = ${LIMITS.fileBytes}
`;
async function checkGitVersion() {
  const need = `GitGitGadget needs git ${MINIMUM_GIT.major}.${MINIMUM_GIT.minor} or later`;
  let output = "";
  const listeners = { stdout: (chunk) => output += chunk.toString() };
  await exec("git", ["version"], { silent: true, env: gitEnvironment(), listeners }).catch(() => {
    throw new OperationalError(`${need}, and found none on the PATH. Install git.`);
  });
  const [version = "", major = 0, minor = 0] = /(\d+)\.(\d+)\S*/.exec(output) ?? [];
  const isTooOld = Number(major) < MINIMUM_GIT.major || Number(major) === MINIMUM_GIT.major && Number(minor) < MINIMUM_GIT.minor;
  if (isTooOld) {
    throw new OperationalError(`${need}, and found ${version}. Install a newer git.`);
  }
}
var Workspace = class {
  constructor(parent) {
    this.parent = parent;
  }
  parent;
  #root;
  #repositories = /* @__PURE__ */ new Map();
  /**
   * Returns the repository with this name. Use one name for each purpose, because two fetches must
   * not overlap in one repository.
   */
  repository(name) {
    const git = this.#repositories.get(name) ?? this.#create(name);
    this.#repositories.set(name, git);
    return git;
  }
  /** Stops the remaining git processes and deletes all repositories. */
  async dispose() {
    const root = await this.#root?.catch(() => void 0);
    for (const repository2 of this.#repositories.values()) {
      const git = await repository2.catch(() => void 0);
      git?.stopIdle();
    }
    if (root) rmSync(root, { recursive: true, force: true, maxRetries: 3 });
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

// src/github/pulls.ts
var GET_PULL = "GET /repos/{owner}/{repo}/pulls/{pull_number}";
var LIST_PULLS = "GET /repos/{owner}/{repo}/pulls";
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
    base: { branch: base.ref, label: base.label, commit: base.sha },
    head: { branch: head.ref, label: head.label, commit: head.sha, repository: fork?.full_name },
    mergeable: "mergeable" in json ? json.mergeable ?? void 0 : void 0,
    commitCount: "commits" in json ? json.commits : void 0
  };
}
var formatPullRef = ({ repo, number: number5 }) => `${repo.name}#${number5}`;
function parsePullUrl(url) {
  const [, repository2, number5] = /^https?:\/\/[^/]+\/([\w.-]+\/[\w.-]+)\/pull\/(\d{1,9})(?:$|[/?#])/.exec(url.trim()) ?? [];
  return repository2 ? { repository: repository2, number: Number(number5) } : void 0;
}
async function getPull({ repo, number: number5 }) {
  const json = await ignoreStatus([404, 410], repo.get(GET_PULL, { pull_number: number5 }));
  return json && toPull(repo, json);
}
async function listOpenPulls(repo) {
  const params = { state: "open", sort: "created", direction: "asc" };
  const pulls = [];
  for await (const page of repo.pages(LIST_PULLS, params)) {
    pulls.push(...page.map((json) => toPull(repo, json)));
  }
  return pulls;
}
async function editPull(pull, what, fields) {
  await pull.repo.write(
    "PATCH /repos/{owner}/{repo}/pulls/{pull_number}",
    { pull_number: pull.number, ...fields },
    { what: `${what} ${formatPullRef(pull)}`, onUnknownOutcome: "repeat" }
  );
}

// src/github/duplicate-check.ts
var DuplicateCheck = class {
  constructor(isBatch) {
    this.isBatch = isBatch;
  }
  isBatch;
  #otherRun = "unknown";
  #postponed = [];
  /** Returns true, and remembers the keys, if the check of these posts can wait. */
  postpone(keys) {
    const canWait = this.isBatch && this.#otherRun === "none";
    if (canWait) this.#postponed.push(...keys);
    return canWait;
  }
  /** Notes whether a check has found comments of the bot that this run did not know. */
  noteResult(hasNewComments) {
    if (this.#otherRun !== "seen") this.#otherRun = hasNewComments ? "seen" : "none";
  }
  /** Returns the keys that still need a check, and forgets them. */
  takePostponed() {
    return this.#postponed.splice(0);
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
  /** Set `isBatch` to post many comments with few requests, and call `finishBatch` afterwards. */
  constructor(bot, isBatch = false) {
    this.bot = bot;
    this.isBatch = isBatch;
  }
  bot;
  isBatch;
  #cache = /* @__PURE__ */ new Map();
  #checks = /* @__PURE__ */ new Map();
  /** Lists the comments of all authors, oldest first. The list is cached. */
  async all(pull) {
    return (this.#cache.get(formatPullRef(pull)) ?? await this.#read(pull)).map(toComment);
  }
  /** Finds the bot's comment with this key. */
  async find(pull, key) {
    return (await this.all(pull)).find((comment) => this.bot.wrote(comment, key));
  }
  /**
   * Posts a comment, unless one with this key exists, and returns it. Returns undefined if a dry
   * run skips the post.
   */
  async post(pull, key, body) {
    const existing = await this.find(pull, key);
    if (existing) return existing;
    const findOldest = async () => (await this.#read(pull)).find((json) => this.bot.wrote(toComment(json), key));
    const posted = await pull.repo.write(
      "POST /repos/{owner}/{repo}/issues/{issue_number}/comments",
      { issue_number: pull.number, body: withKey(body, key) },
      { what: `comment on ${formatPullRef(pull)} (${key})`, onUnknownOutcome: findOldest }
    );
    if (!posted) return void 0;
    this.bot.learn(posted.user?.login);
    const known = this.#cache.get(formatPullRef(pull)) ?? [];
    if (!known.includes(posted)) known.push(posted);
    const check = this.#checkOf(pull);
    if (check.postpone([key])) return toComment(posted);
    const current = await this.#read(pull).catch(() => void 0);
    const ours = (current ?? []).map(toComment).filter((comment) => this.bot.wrote(comment));
    const knownIds = new Set(known.map(({ id }) => Number(id)));
    if (current) check.noteResult(ours.some(({ id }) => !knownIds.has(id)));
    const winner = ours.find((comment) => this.bot.wrote(comment, key)) ?? toComment(posted);
    if (winner.id < posted.id) await this.#delete(pull, Number(posted.id));
    return winner;
  }
  /** Deletes the newer copies of the batch's comments, if another run has posted them too. */
  async finishBatch() {
    for (const { pull, check } of this.#checks.values()) {
      const keys = check.takePostponed();
      const all = keys.length ? (await this.#read(pull)).map(toComment) : [];
      for (const { id } of this.bot.newerCopies(all, keys)) await this.#delete(pull, id);
    }
  }
  /** Creates the comment with this key, or edits it if its text is not `body`. */
  async upsert(pull, key, body) {
    const comment = await this.post(pull, key, body);
    const wanted = withKey(body, key);
    if (!comment || comment.body === wanted) return comment;
    const edited = await pull.repo.write(
      "PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: comment.id, body: wanted },
      { what: `edit the comment on ${formatPullRef(pull)} (${key})`, onUnknownOutcome: "repeat" }
    );
    const cached = this.#cache.get(formatPullRef(pull))?.find(({ id }) => id === comment.id);
    if (cached && edited) Object.assign(cached, edited);
    return edited ? toComment(edited) : comment;
  }
  #checkOf(pull) {
    const name = formatPullRef(pull);
    const entry = this.#checks.get(name) ?? { pull, check: new DuplicateCheck(this.isBatch) };
    this.#checks.set(name, entry);
    return entry.check;
  }
  async #read(pull) {
    await this.bot.identify(pull.repo);
    const comments = await pull.repo.list(LIST, { issue_number: pull.number });
    this.#cache.set(formatPullRef(pull), comments);
    return comments;
  }
  async #delete(pull, id) {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}",
      { comment_id: id },
      {
        what: `remove a duplicate comment from ${formatPullRef(pull)}`,
        onUnknownOutcome: "repeat"
      }
    );
    await ignoreStatus([404], removal);
    this.#cache.delete(formatPullRef(pull));
  }
};

// src/github/contents.ts
async function readFile(repo, path2, ref) {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const file = await ignoreStatus([404], repo.get(route, { path: path2, ref }));
  if (!file || Array.isArray(file) || file.type !== "file") return void 0;
  if (file.encoding !== "base64") {
    throw new OperationalError(
      `${path2} in ${repo.name} is over 1 MB, too large to read. Shorten it.`
    );
  }
  return Buffer.from(file.content, "base64");
}
async function listFiles(repo, path2, ref) {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const entries = await ignoreStatus([404], repo.get(route, { path: path2, ref }));
  if (!Array.isArray(entries)) return [];
  return entries.filter(({ type }) => type === "file").map((file) => file.path);
}
async function branchTip(repo, branch2) {
  const route = "GET /repos/{owner}/{repo}/git/ref/{ref}";
  return (await ignoreStatus([404, 409], repo.get(route, { ref: `heads/${branch2}` })))?.object.sha;
}

// src/state/notes.ts
import { randomUUID as randomUUID2 } from "node:crypto";

// src/git/direct.ts
import { appendFile, readFile as readFile2, writeFile } from "node:fs/promises";
import { join as join2 } from "node:path";

// src/git/send-pack.ts
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
var NULL_OBJECT_ID = "0".repeat(40);
var CAPABILITIES = "\0 report-status side-band-64k quiet";
async function sendPack(transport, changes, file) {
  const commands = changes.map(
    ({ ref, from = NULL_OBJECT_ID, to }, index) => `${from} ${to} ${ref}${index === 0 ? CAPABILITIES : ""}`
  );
  const head = Buffer.from(encodePackets(commands) + FLUSH);
  async function* body() {
    yield head;
    yield* createReadStream(file);
  }
  const size = head.length + (await stat(file)).size;
  const report = [];
  let detail = "";
  for await (const payload of transport.receivePack(body(), size)) {
    if (payload[0] === SIDE_BAND.data) report.push(payload.subarray(1));
    else detail += payload.toString("utf8", 1);
  }
  const outcome = { accepted: /* @__PURE__ */ new Set(), refused: /* @__PURE__ */ new Map(), detail: detail.trim() };
  for (const line2 of await decodeReport(report)) {
    if (/^unpack (?!ok$)|^ng \S+ missing necessary objects/m.test(line2)) {
      throw new GitError(["push"], `the server cannot use the pack: ${oneLine(line2)}`);
    }
    const [, status, ref = "", reason = ""] = /^(ok|ng) ([^ \n]+)(.*)/s.exec(line2) ?? [];
    if (status === "ok") outcome.accepted.add(ref);
    if (status === "ng") outcome.refused.set(ref, oneLine(reason));
  }
  return outcome;
}
async function decodeReport(chunks) {
  const lines = [];
  try {
    for await (const payload of decodePackets(chunks)) lines.push(payload.toString());
  } catch (error) {
    throw new HttpError(`The server's report on the push cannot be read: ${messageOf(error)}.`);
  }
  return lines;
}

// src/git/direct.ts
async function tryDirectly(remote, read2) {
  if (!isDirect(remote.url)) return void 0;
  try {
    return await read2(new SmartHttpTransport(remote, { timeLimit: TIME_LIMIT, keepAlive: true }));
  } catch (error) {
    if (error instanceof HttpError || error instanceof GitError) return void 0;
    throw error;
  }
}
async function fetchDirectly(git, remote, request) {
  const file = join2(git.dir, "fetched.pack");
  return !!await tryDirectly(remote, async (transport) => {
    await downloadPack(transport, { ...request, haves: [], filter: "tree:0" }, file);
    return git.bytes(["index-pack", "--stdin", "--promisor"], { input: await readFile2(file) });
  });
}
async function fetchObjects(git, remote, wants) {
  if (!wants.length || await fetchDirectly(git, remote, { wants: [...new Set(wants)] })) return;
  await fetch(git, remote, { wants, filter: "tree:0" });
}
async function readRefDirectly(remote, ref) {
  const lines = await tryDirectly(remote, (transport) => listRefLines(transport, [ref]));
  const id = lines?.map((line2) => line2.split(" ")).find(([, name]) => name === ref)?.[0];
  return id && isObjectId(id) ? id : void 0;
}
async function fetchCommitDirectly(git, remote, id) {
  const isFetched = await fetchDirectly(git, remote, { wants: [id], depth: 1 });
  if (isFetched) await appendFile(join2(git.dir, "shallow"), `${id}
`);
  return isFetched;
}
async function pushDirectly(git, remote, change, known, timeLimit = TIME_LIMIT) {
  if (!isDirect(remote.url)) return false;
  const args = ["pack-objects", "--revs", "--stdout", "--thin", "--delta-base-offset", "--quiet"];
  const input = asLines([change.to, ...known ? [`^${known}`] : []]);
  const { code, stdout } = await git.attempt(args, { input }).catch((error) => {
    if (error instanceof GitError) return { code: 1, stdout: Buffer.alloc(0) };
    throw error;
  });
  return code === 0 && pushPack(git, remote, change, stdout, timeLimit);
}
async function pushPack(git, remote, change, pack, timeLimit = TIME_LIMIT) {
  if (!isDirect(remote.url)) return false;
  const file = join2(git.dir, "pushed.pack");
  try {
    await writeFile(file, pack);
    const transport = new SmartHttpTransport(remote, { timeLimit, keepAlive: true });
    const { accepted } = await sendPack(transport, [change], file);
    return accepted.has(change.ref);
  } catch (error) {
    if (error instanceof HttpError || error instanceof GitError) return false;
    throw error;
  }
}

// src/git/reader.ts
import { randomUUID } from "node:crypto";
import pLimit from "../vendor/p-limit.js";
var ObjectReader = class {
  constructor(git) {
    this.git = git;
  }
  git;
  #child;
  #queue = pLimit(1);
  /**
   * A name that no object has. It is sent last, so that git's "missing" line marks the end of a
   * batch.
   */
  #endMarker = `end-${randomUUID()}-`;
  async read(names) {
    const wanted = new Set(names);
    if (!wanted.size) return /* @__PURE__ */ new Map();
    const output = await this.#queue(() => this.#request(asLines([...wanted, this.#endMarker])));
    return output ? parseBatch(output, wanted) : readObjects(this.git, wanted);
  }
  /**
   * Sends one batch to the process and returns its output. Returns undefined if git exits, hangs or
   * prints too much.
   */
  #request(input) {
    const child = this.#child ??= this.git.startIdle(["cat-file", "--batch"]);
    const ending = `${this.#endMarker} missing
`;
    const chunks = [];
    let size = 0;
    let tail = "";
    return new Promise((resolve) => {
      const finish = (output) => {
        clearTimeout(timer);
        child.off("close", fail).stdout.off("data", onData);
        resolve(output);
      };
      const fail = () => {
        child.kill();
        this.#child = void 0;
        finish();
      };
      const onData = (chunk) => {
        chunks.push(chunk);
        size += chunk.length;
        tail = (tail + chunk.subarray(-ending.length).toString("latin1")).slice(-ending.length);
        if (tail === ending) finish(Buffer.concat(chunks));
        else if (size > LIMITS.gitOutputBytes) fail();
      };
      const timer = setTimeout(fail, MINUTE);
      child.on("close", fail).stdout.on("data", onData);
      if (child.stdout.destroyed) fail();
      else child.stdin.write(input);
    });
  }
};

// src/git/write-objects.ts
import { createHash } from "node:crypto";
import { mkdirSync as mkdirSync2, writeFileSync as writeFileSync2 } from "node:fs";
import { join as join3 } from "node:path";
import { deflateSync } from "node:zlib";
var PACK_TYPES = { commit: 1, tree: 2, blob: 3, tag: 4 };
var sha1 = (data) => createHash("sha1").update(data).digest();
var withHeader = (type, data) => Buffer.concat([Buffer.from(`${type} ${data.length}\0`), data]);
var createObject = (type, data) => ({
  id: sha1(withHeader(type, data)).toString("hex"),
  type,
  data
});
function storeObjects(git, objects) {
  for (const { id, type, data } of objects) {
    const folder = join3(git.dir, "objects", id.slice(0, 2));
    mkdirSync2(folder, { recursive: true });
    writeFileSync2(join3(folder, id.slice(2)), deflateSync(withHeader(type, data), { level: 1 }));
  }
}
function packEntryHeader({ type, data }) {
  const bytes = [PACK_TYPES[type] << 4 | data.length & 15];
  for (let rest = data.length >>> 4; rest > 0; rest >>>= 7) bytes.push(rest & 127);
  return Buffer.from(bytes.map((byte, index) => index < bytes.length - 1 ? byte | 128 : byte));
}
function createPack(objects) {
  const header = Buffer.from("PACK\0\0\0\0\0\0\0", "latin1");
  header.writeUInt32BE(objects.length, 8);
  const entries = objects.flatMap((object3) => [packEntryHeader(object3), deflateSync(object3.data)]);
  const pack = Buffer.concat([header, ...entries]);
  return Buffer.concat([pack, sha1(pack)]);
}

// src/state/replace-notes.ts
async function replaceNotes(reader, treeId, notes) {
  const tree = Buffer.from((await reader.read([treeId])).get(treeId)?.data ?? []);
  const entries = parseTree(tree);
  const objects = [];
  for (const name of new Set(notes.map(({ path: [first = ""] }) => first))) {
    const entry = entries.get(name);
    if (!entry) throw new Error(`The tree ${treeId} has no entry ${name}.`);
    const below = notes.filter(({ path: path2 }) => path2[0] === name).map(({ path: path2, text: text3 }) => ({ path: path2.slice(1), text: text3 }));
    const created = entry.isTree ? await replaceNotes(reader, entry.id, below) : below.map(({ text: text3 }) => createObject("blob", Buffer.from(text3)));
    objects.push(...created);
    const label = Buffer.from(` ${name}\0`);
    const offset = tree.indexOf(Buffer.concat([label, Buffer.from(entry.id, "hex")]));
    tree.write(created.at(-1)?.id ?? "", offset + label.length, "hex");
  }
  return [...objects, createObject("tree", tree)];
}

// src/state/notes.ts
var NOTES_REF = "refs/notes/gitgitgadget";
var FETCHED = "refs/state/fetched";
var FAN_OUT_AT = 256;
var MAX_REPLACED_LENGTH = 32 * 1024;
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
  /** Fetches the newest commit of the ref. */
  async fetchTip() {
    const tip = await this.#fetchTipDirectly();
    if (tip?.commit) return tip;
    try {
      await this.#fetchRef(1);
    } catch (error) {
      if (isMissingRef(error)) return {};
      throw error;
    }
    return this.revision(FETCHED);
  }
  /** Fetches and lists the newest `depth` commits of the ref, newest first. */
  async history(depth) {
    await this.#fetchRef(depth);
    return this.git.lines(["rev-list", FETCHED]);
  }
  /**
   * Resolves a local commit ID or ref name. Also caches the commit's root tree, if it was fetched.
   */
  async revision(name) {
    const objects = await this.#reader.read([name, `${name}^{tree}`]);
    const [commit, root] = [objects.get(name), objects.get(`${name}^{tree}`)];
    if (root) this.#trees.set(root.id, parseTree(root.data));
    return { commit: commit?.id, tree: commit?.data.toString("latin1", 5, 45) };
  }
  /** Returns the text of each object's note, by object ID. Objects without a note are left out. */
  async read(at, objects) {
    const blobs = [...await this.#locate(at, objects)].flatMap(
      ([object3, { found }]) => found.slice(0, 1).map(({ blob }) => ({ object: object3, blob }))
    );
    const wanted = blobs.map(({ blob }) => blob).filter((blob) => !this.#blobs.has(blob));
    for (const [id, data] of await this.#readOrFetch(wanted)) this.#blobs.set(id, data.toString());
    return new Map(blobs.map(({ object: object3, blob }) => [object3, this.#blobs.get(blob) ?? ""]));
  }
  /**
   * Creates a local commit on top of `at` with these edits, which are keyed by object ID. Pushes
   * nothing.
   */
  async commit(at, edits, message) {
    const writeFile2 = (path2, text3) => `M 100644 inline ${path2}
${importData(text3)}`;
    const keys = [];
    const changes = [];
    const replacements = [];
    for (const [object3, { found, newPath }] of await this.#locate(at, [...edits.keys()])) {
      const { text: text3, keyBlob } = edits.get(object3) ?? {};
      changes.push(...found.map(({ path: path2 }) => `D ${path2}
`));
      if (text3 !== void 0) changes.push(writeFile2(found[0]?.path ?? newPath, text3));
      if (keyBlob !== void 0 && !found.length) keys.push(writeFile2(`keys/${object3}`, keyBlob));
      if (text3 !== void 0 && text3.length <= MAX_REPLACED_LENGTH && found.length === 1) {
        replacements.push(...found.map(({ path: path2 }) => ({ path: path2.split("/"), text: text3 })));
      }
    }
    const subject = `${message}

Change: ${randomUUID2()}`;
    const committer = `GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1e3)} +0000`;
    if (at.commit && at.tree && replacements.length === edits.size) {
      const rest = `parent ${at.commit}
author ${committer}
committer ${committer}

${subject}
`;
      return this.#commitReplacements(at.tree, replacements, rest);
    }
    const steps = [
      ...keys.length ? [{ subject: "Add keys", files: keys }] : [],
      { subject, files: ["D keys\n", ...changes] }
    ];
    const stream = steps.map(({ subject: subject2, files }, index) => {
      const from = at.commit && index === 0 ? `from ${at.commit}
` : "";
      const head = `commit refs/state/made
mark :1
committer ${committer}
`;
      return `${head}${importData(`${subject2}
`)}${from}${files.join("")}
`;
    });
    return this.revision(await importCommits(this.git, stream.join("")));
  }
  /**
   * Pushes a commit, given with the revision that it is based on. It never forces, so it fails if
   * the ref has moved.
   */
  async push({ commit: to = "", pack }, { commit: from }) {
    const { git, remote, ref } = this;
    if (!this.#pushesDirectly) return push(git, remote, [`${to}:${ref}`]);
    this.#pushesDirectly = await (pack ? pushPack(git, remote, { ref, from, to }, pack) : pushDirectly(git, remote, { ref, from, to }, from));
    return { accepted: new Set(this.#pushesDirectly ? [ref] : []), refused: /* @__PURE__ */ new Map(), detail: "" };
  }
  /** Creates a commit without git. `rest` is the text of the commit object after its first line. */
  async #commitReplacements(root, notes, rest) {
    const objects = await replaceNotes(this.#reader, root, notes);
    const tree = objects.at(-1)?.id ?? "";
    const commit = createObject("commit", Buffer.from(`tree ${tree}
${rest}`));
    for (const { id, type, data } of objects) {
      if (type === "tree") this.#trees.set(id, parseTree(data));
      else this.#blobs.set(id, data.toString());
    }
    const unique = [...new Map([commit, ...objects].map((one) => [one.id, one])).values()];
    storeObjects(this.git, unique);
    return { commit: commit.id, tree, pack: createPack(unique) };
  }
  /** Takes one request if the newest commit is already here, and otherwise two. */
  async #fetchTipDirectly() {
    const id = await readRefDirectly(this.remote, this.ref);
    if (!id) return void 0;
    const local = await this.revision(id);
    if (local.commit) return local;
    return await fetchCommitDirectly(this.git, this.remote, id) ? this.revision(id) : void 0;
  }
  #fetchRef(depth) {
    const wants = [`+${this.ref}:${FETCHED}`];
    return fetch(this.git, this.remote, { wants, depth, filter: "tree:0" });
  }
  /**
   * Finds the path of each object's note. A path is the object's ID, whose leading pairs of digits
   * may be folders (`ab/cd/ef01…`). The search is breadth-first, so that each level of folders
   * takes one request for all objects.
   */
  async #locate(at, objects) {
    const locations = new Map(
      objects.map((id) => [id, { found: [], newPath: id }])
    );
    const root = at.tree;
    if (!root) return locations;
    let searches = [...locations].map(([id, location]) => ({
      location,
      treeId: root,
      folder: "",
      rest: id
    }));
    while (searches.length) {
      const treeIds = new Set(searches.map(({ treeId }) => treeId));
      const uncached = [...treeIds].filter((id) => !this.#trees.has(id));
      for (const [id, data] of await this.#readOrFetch(uncached)) {
        this.#trees.set(id, parseTree(data));
      }
      searches = searches.flatMap((search) => {
        const tree = this.#trees.get(search.treeId) ?? /* @__PURE__ */ new Map();
        return searchFolder(tree, search) ?? [];
      });
    }
    return locations;
  }
  /** Reads objects, and fetches those that are missing locally in one batch. */
  async #readOrFetch(ids) {
    const local = await this.#reader.read(ids);
    const missing = ids.filter((id) => !local.has(id));
    await fetchObjects(this.git, this.remote, missing);
    const fetched = await this.#reader.read(missing);
    return ids.map((id) => {
      const object3 = local.get(id) ?? fetched.get(id);
      if (!object3) throw new GitError(["fetch"], `the server did not send ${id} of ${this.ref}`);
      return [id, object3.data];
    });
  }
};
function searchFolder(tree, { location, folder, rest }) {
  const note = tree.get(rest);
  if (note && !note.isTree) location.found.push({ path: folder + rest, blob: note.id });
  const subfolder = tree.get(rest.slice(0, 2));
  const deeper = { location, folder: `${folder}${rest.slice(0, 2)}/`, rest: rest.slice(2) };
  if (subfolder?.isTree) return { ...deeper, treeId: subfolder.id };
  location.newPath = fansOut(tree) ? deeper.folder + deeper.rest : folder + rest;
  return void 0;
}

// src/state/records.ts
import * as z8 from "../vendor/zod.js";
var FORMAT_VERSION = 1;
var formatKey = defineRecord("gitgitgadget:format", z8.object({ version: z8.number() }));
var text2 = z8.string().optional();
var textByText = z8.custom(
  (value) => typeof value === "object" && value !== null && !Array.isArray(value) && Object.values(value).every((one) => typeof one === "string")
);
var mailboxSchema = z8.object({ name: z8.string(), address: z8.string() });
var rootSchema = z8.object({
  allowedUsers: z8.array(z8.string()).optional(),
  /** The Message-ID of the last version's first mail, by the URL of each tracked pull request. */
  openPRs: textByText.optional(),
  /** The submitted commit, by the Message-ID of each patch that is looked for upstream. */
  activeMessageIDs: textByText.optional(),
  /** The bot's own Message-ID, for each ID in `openPRs` that a provider has put in its place. */
  originalIds: textByText.optional(),
  /** Who allowed a user, and when, by login in lower case. */
  vouchedBy: z8.record(z8.string(), z8.object({ login: z8.string(), at: z8.string() })).optional()
});
var sentVersionSchema = z8.object({
  version: z8.number(),
  /** The parent of the first patch. */
  base: z8.string(),
  head: z8.string(),
  /** Absent if GitHub refused the tag. */
  tag: text2,
  sentAt: z8.string(),
  /** The address of the list. */
  list: z8.string(),
  cc: z8.array(mailboxSchema),
  /** In sending order. A cover letter has no commit. */
  mails: z8.array(
    z8.object({
      messageId: z8.string(),
      /** The bot's own Message-ID, if the provider has replaced it with `messageId`. */
      originalId: text2,
      subject: z8.string(),
      commit: text2
    })
  ),
  /** Set if this is a version that went out again, under new Message-IDs. */
  resend: z8.boolean().optional(),
  /** The account ID of the maintainer who sent the version on the author's behalf. */
  sentBy: z8.number().optional(),
  /** The SHA-256 of the description's prose, to notice that it was not brought up to date. */
  descriptionHash: text2,
  /**
   * The route whose `upstream` settings apply to this version, named by its conditions. It is empty
   * if the top-level settings apply, and absent if an older release sent the version.
   */
  upstreamRoute: z8.object({ base: z8.array(z8.string()).optional(), paths: z8.array(z8.string()).optional() }).optional()
});
var pullSchema = z8.object({
  pullRequestURL: text2,
  /** The parent of the first patch. It may be later than the merge base. */
  baseCommit: text2,
  baseLabel: text2,
  headCommit: text2,
  headLabel: text2,
  iteration: z8.number().optional(),
  coverLetterMessageId: text2,
  latestTag: text2,
  /** The first mails of earlier versions, oldest first. */
  referencesMessageIds: z8.array(z8.string()).optional(),
  tipCommitInGitGit: text2,
  branchNameInGitsterGit: text2,
  /** The commit that merged the series, by the name of the upstream branch. */
  mergedIntoUpstream: textByText.optional(),
  /** Each finished send, oldest first. Lacks the versions that legacy GitGitGadget sent. */
  sent: z8.array(sentVersionSchema).optional()
});
var replyPartSchema = z8.object({
  /** A part of the mail's text, with each quote cut to its last lines. */
  text: z8.string(),
  /** The first comment of the review thread that shows the part. Absent for the conversation. */
  thread: z8.number().optional()
});
var replySchema = z8.object({
  from: mailboxSchema,
  replyTo: z8.array(mailboxSchema),
  /** The addresses in To and Cc. */
  recipients: z8.array(mailboxSchema),
  /** Set if the archive has dropped To and Cc. */
  lacksRecipients: z8.boolean().optional(),
  subject: z8.string(),
  /** The Date header as it was written. */
  date: text2,
  /** The Message-IDs of the thread's first mail and of the nearest ancestors, oldest first. */
  references: z8.array(z8.string()),
  /** The address of the list on which the mail was found. */
  list: z8.string(),
  /** The parts of the text, in order. The text of a very long mail is truncated. */
  parts: z8.array(replyPartSchema)
});
var mailSchema2 = z8.object({
  messageID: text2,
  pullRequestURL: text2,
  /** The commit of the patch that this mail is, or that it replies to. */
  originalCommit: text2,
  /** The first changed line of the patch's first file. */
  firstPatchLine: z8.number().optional(),
  /** The review thread that shows this mail. An answer joins it, unless it quotes another. */
  issueCommentId: z8.number().optional(),
  /** The upstream commit that the patch became. */
  commitInGitGit: text2,
  /** The version of the series that this mail is part of, or that it answers. */
  version: z8.number().optional(),
  /** The Message-ID of the patch or cover letter whose thread this reply is in. */
  below: text2,
  /** Set for a patch that someone else sent into the thread, and for all replies to that patch. */
  aside: z8.literal(true).optional(),
  /** The Message-ID that the list knows this mail by, if the provider has replaced the bot's. */
  sentAs: text2,
  /** In the record of a provider's Message-ID, the one that the bot gave the mail. */
  originalId: text2,
  /** Absent for the bot's own mails, and for those that legacy GitGitGadget posted. */
  reply: replySchema.optional()
});
var rootKey = defineRecord("", rootSchema);
var pullKey = (url) => defineRecord(url, pullSchema);
var mailKey = (messageId) => defineRecord(
  /^(?:gitgitgadget|https?):/.test(messageId) ? `<${messageId}>` : messageId,
  mailSchema2
);
var commitKey = (commit) => ({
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

// src/state/mirror-names.ts
import * as z9 from "../vendor/zod.js";
var mirrorNamesKey = defineRecord(
  "gitgitgadget:repository",
  z9.object({ id: z9.number().optional(), names: z9.array(z9.string()) })
);
var PULL_URL = String.raw`(https?://[^/"\s]+/)([\w.-]+/[\w.-]+)(?=/pull/\d)`;
var URL_IN_KEY = new RegExp(PULL_URL);
var URL_IN_JSON = new RegExp(String.raw`(?<!\\)"${PULL_URL}`, "g");
var NAME_AS_FIELD = /(?<=[{,])"([\w.-]+\/[\w.-]+)":\{/g;
var MirrorNames = class {
  /** `all` includes `current`. */
  constructor(id, current, all) {
    this.id = id;
    this.current = current;
    this.all = all;
  }
  id;
  current;
  all;
  /** Returns the other keys under which a record may be stored, the most recent name first. */
  aliasesOf(key) {
    const name = URL_IN_KEY.exec(key)?.[2] ?? "";
    if (!this.all.includes(name)) return [];
    const others = this.all.filter((other) => other !== name).reverse();
    return others.map((other) => key.replace(URL_IN_KEY, (_, origin) => origin + other));
  }
  /** Like `aliasesOf`, but for the note that holds a record. */
  aliasNotesOf({ keyBlob = "" }) {
    return this.aliasesOf(keyBlob.trimEnd()).map(textKey);
  }
  /** Replaces the former names in a record's JSON with the current name. */
  withCurrentName(json) {
    if (this.all.length === 1) return json;
    const lowerCase = this.all.map((name) => name.toLowerCase());
    return json.replace(
      URL_IN_JSON,
      (url, origin, name) => this.all.includes(name) ? `"${origin}${this.current}` : url
    ).replace(
      NAME_AS_FIELD,
      (field, name) => lowerCase.includes(name) ? `"${this.current.toLowerCase()}":{` : field
    );
  }
};
var MAIN_LISTS = ["", "gitgitgadget:outbox"];
var OTHER_LISTS = ["gitgitgadget:commands:waiting", "gitgitgadget:push", "gitgitgadget:upstream"];
var COMMENT_CURSORS = "gitgitgadget:commands";
async function mentionedNames(read2, current) {
  const namesIn = async (keys, pattern2) => {
    const texts = await Promise.all(keys.map((key) => read2(textKey(key))));
    return [...texts.join("\n").matchAll(pattern2)].map((match) => match.at(-1) ?? "");
  };
  const [inUrls, inCursors] = await Promise.all([
    namesIn(MAIN_LISTS, URL_IN_JSON),
    namesIn([COMMENT_CURSORS], NAME_AS_FIELD)
  ]);
  const isOnlyCurrent = inUrls.length > 0 && inUrls.every((name) => name === current) && inCursors.every((name) => name === current.toLowerCase());
  if (isOnlyCurrent) return [];
  inUrls.push(...await namesIn(OTHER_LISTS, URL_IN_JSON));
  const spelled = new Set([current, ...inUrls].map((name) => name.toLowerCase()));
  return [.../* @__PURE__ */ new Set([...inCursors.filter((name) => !spelled.has(name)), ...inUrls])];
}
async function findMirrorNames(read2, mirror) {
  const [text3, id] = await Promise.all([read2(mirrorNamesKey), mirror.id()]);
  const stored = text3 === void 0 ? void 0 : mirrorNamesKey.decode(text3);
  const names = new Set(stored && (stored.id ?? id) === id ? stored.names : []);
  if (!names.has(mirror.name)) {
    for (const name of await mentionedNames(read2, mirror.name)) {
      if (name !== mirror.name && !names.has(name) && await mirror.idOf(name) === id) {
        names.add(name);
      }
    }
  }
  names.delete(mirror.name);
  return new MirrorNames(id, mirror.name, [...names, mirror.name]);
}

// src/run/mirror-identity.ts
var REPOSITORY = "GET /repos/{owner}/{repo}";
var identityOfMirror = (settings, mirror) => ({
  name: mirror.name,
  id: async () => settings.repositoryId ??= Number((await mirror.get(REPOSITORY)).id),
  async idOf(name) {
    const found = await ignoreStatus([403, 404, 451], mirror.sibling(name).get(REPOSITORY));
    return found && Number(found.id);
  }
});

// src/state/store.ts
import pLimit2 from "../vendor/p-limit.js";

// src/state/transaction.ts
var Transaction = class {
  constructor(read2) {
    this.read = read2;
  }
  read;
  /** The writes to each note, in order, by object ID. */
  #written = /* @__PURE__ */ new Map();
  async get(key) {
    const text3 = this.#applyWrites(await this.read(key), key.object);
    return text3 === void 0 ? void 0 : key.decode(text3);
  }
  async prefetch(keys) {
    await Promise.all(keys.map((key) => this.read(key)));
  }
  /** Sets a record. The value undefined removes it. */
  set(key, value) {
    this.#written.set(key.object, [...this.#written.get(key.object) ?? [], { key, value }]);
  }
  /** Replaces a record with the result of calling `to` on its current value. */
  async change(key, to) {
    const stored = await this.read(key);
    const text3 = this.#applyWrites(stored, key.object);
    this.set(key, to(text3 === void 0 ? void 0 : key.decode(text3)));
  }
  /** Returns the notes whose text differs from the stored text, by object ID. */
  async edits() {
    const edits = /* @__PURE__ */ new Map();
    const compare = async (object3, keyBlob) => {
      const stored = await this.read({ object: object3, keyBlob });
      const text3 = this.#applyWrites(stored, object3);
      if (text3 !== stored) edits.set(object3, { text: text3, keyBlob });
    };
    await Promise.all([...this.#written].map(([id, [first]]) => compare(id, first?.key.keyBlob)));
    return edits;
  }
  /** Returns the text of a note after this transaction's writes to it. */
  #applyWrites(stored, object3) {
    let text3 = stored;
    for (const write of this.#written.get(object3) ?? []) {
      const { key, value } = write;
      text3 = value === void 0 ? void 0 : write.text ??= key.encode(value, text3);
    }
    return text3;
  }
};

// src/state/readers.ts
import { setImmediate } from "node:timers/promises";
function checkFormat(texts) {
  const text3 = texts.get(formatKey.object);
  const version = text3 === void 0 ? 0 : formatKey.decode(text3).version;
  if (version <= FORMAT_VERSION) return texts;
  throw new OperationalError(
    `The state has format ${version}, and this GitGitGadget knows only ${FORMAT_VERSION}. Upgrade it in every workflow.`
  );
}
function batchedReader(readAll) {
  const batches = /* @__PURE__ */ new Map();
  let openBatch;
  const load = async (objects) => {
    await setImmediate();
    openBatch = void 0;
    try {
      return checkFormat(await readAll(objects));
    } catch (error) {
      for (const object3 of objects) batches.delete(object3);
      throw error;
    }
  };
  return async ({ object: object3 }) => {
    if (!batches.has(object3)) {
      if (!openBatch) {
        const objects = [formatKey.object, mirrorNamesKey.object];
        openBatch = { objects, texts: load(objects) };
        for (const always of objects) batches.set(always, openBatch.texts);
      }
      openBatch.objects.push(object3);
      batches.set(object3, openBatch.texts);
    }
    return (await batches.get(object3))?.get(object3);
  };
}
function readerForAllNames(read2, findNames) {
  return async (note) => {
    const [own, names] = await Promise.all([read2(note), findNames()]);
    const aliases = own === void 0 ? names.aliasNotesOf(note) : [];
    const text3 = own ?? (await Promise.all(aliases.map(read2))).find((one) => one !== void 0);
    return text3 && names.withCurrentName(text3);
  };
}

// src/state/store.ts
var CONFLICT_RETRY_TIMEOUT = 5 * MINUTE;
var LOOK_BACK = 500;
var PUSH_ATTEMPTS = 3;
var IMMEDIATE_ATTEMPTS = 3;
var PushConflictError = class extends Error {
};
var PushFailedError = class extends OperationalError {
};
var Store = class {
  constructor(open, effects, mirror, checkMissingRef) {
    this.open = open;
    this.effects = effects;
    this.mirror = mirror;
    this.checkMissingRef = checkMissingRef;
  }
  open;
  effects;
  mirror;
  checkMissingRef;
  /** The commit of the notes ref after this run's last push. */
  lastPushed;
  #notes;
  #current;
  #names;
  #notesQueue = pLimit2(1);
  #updateQueue = pLimit2(1);
  /** Lets this run start an empty state, even if the ref was deleted. */
  acceptMissingRef() {
    this.checkMissingRef = void 0;
  }
  /**
   * Reads a record from the current snapshot. The snapshot is taken at this run's first read, and
   * again after each update or refresh.
   */
  async get(key) {
    return new Transaction((await this.#snapshot()).read).get(key);
  }
  async prefetch(keys) {
    await new Transaction((await this.#snapshot()).read).prefetch(keys);
  }
  /**
   * Runs `change` only to fetch the records that it needs, and stores nothing. Errors are ignored,
   * because the real update will raise them again.
   */
  async prefetchFor(change) {
    try {
      const transaction = new Transaction((await this.#snapshot()).read);
      await change(transaction);
      await transaction.edits();
    } catch {
      return;
    }
  }
  /** Makes the next read see what other runs have stored since. */
  refresh() {
    this.#current = void 0;
  }
  /**
   * Applies `change` to the state and pushes the result. If another run pushed first, `change` runs
   * again on the new state, so it must have no side effects outside its transaction. If `change`
   * modifies nothing, nothing is pushed, so what it read may be out of date. In a dry run, the
   * result is visible only to this run's later reads.
   */
  update(what, change) {
    return this.#updateQueue(() => {
      const deadline = Date.now() + CONFLICT_RETRY_TIMEOUT;
      const tryUpdate = async (attempt) => {
        if (attempt > IMMEDIATE_ATTEMPTS) this.refresh();
        if (Date.now() < deadline) return this.#attempt(what, change);
        throw new OperationalError(
          `Other runs kept changing ${NOTES_REF}, so this one could not. Run it again.`
        );
      };
      return retry(tryUpdate, {
        attempts: Infinity,
        shouldRetry: (error) => error instanceof PushConflictError,
        delay: conflictDelay
      });
    });
  }
  /** Runs `change` once on the current snapshot, then commits and pushes its edits. */
  async #attempt(what, change) {
    const { revision, read: read2, names } = await this.#snapshot();
    const transaction = new Transaction(read2);
    const result = await change(transaction);
    if (!(await transaction.edits()).size) return result;
    transaction.set(formatKey, { version: FORMAT_VERSION });
    const edits = await editsUnderCurrentName(transaction, await names());
    const next = await this.#withNotes((notes) => notes.commit(revision, edits, oneLine(what)));
    const latest = await this.effects.perform(
      `${what} (in the state)`,
      () => this.#publish(revision, next)
    );
    this.lastPushed = latest?.commit;
    this.#current = Promise.resolve(this.#createSnapshot(latest ?? next));
    return result;
  }
  /**
   * Pushes `next`, a child of `previous`, and returns the ref's tip once it contains `next`. Throws
   * `PushConflictError` if another run pushed first.
   */
  #publish(previous, next) {
    let outcomeUnknown = false;
    const pushOnce = async () => {
      const { accepted, refused, detail } = await this.#withNotes(
        (notes) => notes.push(next, previous)
      );
      if (accepted.size) return next;
      outcomeUnknown ||= !refused.get(NOTES_REF)?.startsWith("[rejected]");
      this.refresh();
      const { revision: tip } = await this.#snapshot();
      if (tip.commit === next.commit) return tip;
      if (previous.commit && !tip.commit) {
        throw new OperationalError(
          `${NOTES_REF} was deleted during this run. Push it back (it was at ${previous.commit}).`
        );
      }
      if (tip.commit !== previous.commit) {
        const recent = outcomeUnknown ? await this.#withNotes((notes) => notes.history(LOOK_BACK)) : [];
        if (recent.includes(next.commit ?? "")) return tip;
        throw new PushConflictError();
      }
      const reason = oneLine([...refused.values(), detail].join(" "));
      throw new PushFailedError(
        `The state could not be pushed to ${NOTES_REF}: ${reason}
Check that the token has \`contents: write\` and that no ruleset protects that ref.`
      );
    };
    return retry(pushOnce, {
      attempts: PUSH_ATTEMPTS,
      shouldRetry: (error) => error instanceof PushFailedError,
      delay: (attempt) => attempt * SECOND / 4
    });
  }
  /**
   * Runs `action` on the notes, one action at a time, because fetches in one repository must not
   * overlap.
   */
  #withNotes(action) {
    return this.#notesQueue(async () => action(await (this.#notes ??= this.open())));
  }
  /**
   * Returns the current snapshot, and fetches the ref if there is none. A failure is not cached.
   */
  #snapshot() {
    const fetchTip = async () => {
      const revision = await this.#withNotes((notes) => notes.fetchTip());
      if (!revision.commit) await this.checkMissingRef?.();
      this.acceptMissingRef();
      return revision;
    };
    return this.#current ??= fetchTip().then(
      (revision) => this.#createSnapshot(revision),
      (error) => {
        this.refresh();
        throw error;
      }
    );
  }
  #createSnapshot(revision) {
    const readStored = batchedReader(
      (objects) => this.#withNotes((notes) => notes.read(revision, objects))
    );
    const names = () => this.#names ??= findMirrorNames(readStored, this.mirror).catch((error) => {
      this.#names = void 0;
      throw error;
    });
    return { revision, names, read: readerForAllNames(readStored, names) };
  }
};
async function editsUnderCurrentName(transaction, names) {
  const { id, all } = names;
  await transaction.change(mirrorNamesKey, (stored) => {
    const addedMeanwhile = stored?.id === id ? stored.names.filter((n) => !all.includes(n)) : [];
    return { id, names: [...all, ...addedMeanwhile] };
  });
  const edits = await transaction.edits();
  for (const { object: object3 } of [...edits.values()].flatMap((edit) => names.aliasNotesOf(edit))) {
    if (!edits.has(object3)) edits.set(object3, { text: void 0 });
  }
  return edits;
}
function conflictDelay(attempt) {
  if (attempt < IMMEDIATE_ATTEMPTS) return 0;
  return Math.random() * Math.min(2 ** (attempt - 1) * 100, 8 * SECOND);
}

// src/util/effects.ts
var Effects = class {
  constructor(report, dryRun) {
    this.report = report;
    this.dryRun = dryRun;
  }
  report;
  dryRun;
  /**
   * Runs `action` and reports it. `what` describes it in the imperative, such as "close #12". A dry
   * run only reports, and returns undefined.
   */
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

// src/run/lost-state.ts
var StateBehindError = class extends OperationalError {
  constructor(mirror, evidence) {
    super(
      `The state in ${NOTES_REF} was deleted or set back: ${evidence}. Nothing is sent, because the list could get a mail twice. A maintainer must restore the state from its newest copy, with \`git push --force ${mirror.remote.url} COMMIT:${NOTES_REF}\`. If there is no copy, run \`gitgitgadget state rebuild --repo ${mirror.name}\`.`
    );
  }
};
var tagPrefix = (slug, headLabel) => `pr-${slug}/${headLabel.replace(":", "/")}-v`;
var labelledVersion = (labels) => Math.max(0, ...labels.map((label) => Number(/^v(\d{1,4})$/.exec(label)?.[1] ?? 0)));
var submittedIdIn = ({ body }) => /^Submitted as \[?`([^`\s]+)`/.exec(body)?.[1];
var SEARCHED_PULLS = 10;
async function checkNothingWasSent(services) {
  const { mirror, workspace, bot, comments } = services;
  const params = { state: "all", sort: "updated", direction: "desc", per_page: 100 };
  const pulls = await mirror.get("GET /repos/{owner}/{repo}/pulls", params);
  if (!pulls.length) return;
  const git = await workspace.repository("tags");
  const refs = [...(await listRefs(git, mirror.remote, ["tags"], ["refs/tags/pr-*"])).keys()];
  const tags = refs.flatMap((ref) => /^refs\/tags\/(.+)\^\{\}$/.exec(ref)?.[1] ?? []);
  for (const { number: number5, head } of pulls) {
    const tag = tags.find((name) => name.startsWith(tagPrefix(String(number5), head.label)));
    if (tag) throw new StateBehindError(mirror, `the ref is missing, but the tag ${tag} exists`);
  }
  const labelled = pulls.filter(({ labels }) => labelledVersion(labels.map(({ name }) => name)));
  for (const { number: number5 } of labelled.slice(0, SEARCHED_PULLS)) {
    const all = await comments.all({ repo: mirror, number: number5 });
    const answer = all.find((comment) => bot.certainlyWrote(comment) && submittedIdIn(comment));
    if (answer) {
      throw new StateBehindError(mirror, `the ref is missing, but ${answer.url} reports a send`);
    }
  }
}

// src/run/context.ts
var RUN_TIME = 15 * MINUTE;
var githubTokensOf = (settings) => /* @__PURE__ */ new Set([settings.token, ...sensitiveValues(settings, "github-token")]);
function createServices(settings, report, priority) {
  const { token, pushToken = token } = settings;
  for (const secret of githubTokensOf(settings)) {
    report.hide(secret);
    report.hide(basicCredential(secret));
  }
  for (const password of sensitiveValues(settings, "password")) report.hide(password);
  const effects = new Effects(report, settings.dryRun);
  const mirror = new Repo(settings.repository, connect({ ...settings, effects }, priority));
  const workspace = new Workspace(settings.tempDir);
  const openNotes = async () => new Notes(await workspace.repository("state"), mirror.remote);
  const bot = new Bot();
  const comments = new Comments(bot);
  const checkMissingRef = () => checkNothingWasSent({ mirror, workspace, bot, comments });
  return {
    settings,
    report,
    effects,
    priority,
    deadline: Date.now() + RUN_TIME,
    mirror,
    pushRemote: { url: mirror.remote.url, token: pushToken },
    bot,
    comments,
    state: new Store(openNotes, effects, identityOfMirror(settings, mirror), checkMissingRef),
    workspace
  };
}
async function loadConfig({ settings, mirror }) {
  if (settings.config) return parseConfig(settings.config.text, settings.config.source);
  const file = await readFile(mirror, CONFIG_PATH);
  if (file) return parseConfig(file, CONFIG_PATH);
  throw new OperationalError(
    `The default branch of ${mirror.name} has no ${CONFIG_PATH}. Write one with \`gitgitgadget init\`, or pass the \`config\` input.`
  );
}
async function createContext(services) {
  const { settings, effects, mirror, priority } = services;
  const config = await loadConfig(services);
  services.bot.learn(config.bot);
  const repositories = [mirror];
  const { repository: repository2 } = config.upstream;
  if (settings.upstreamToken && repository2 && !equalsIgnoringCase(repository2, mirror.name)) {
    const connection = connect({ ...settings, token: settings.upstreamToken, effects }, priority);
    repositories.push(new Repo(repository2, connection));
  }
  return { ...services, config, repositories };
}
function locatePull({ repositories }, url) {
  const parsed = parsePullUrl(url);
  const repo = repositories.find(({ name }) => equalsIgnoringCase(name, parsed?.repository ?? ""));
  return parsed && repo && { repo, number: parsed.number };
}
function remoteFor({ repositories, mirror }, source) {
  if (!/^\w[\w.-]*\/[\w.-]+$/.test(source)) return { url: source };
  const repo = repositories.find(({ name }) => equalsIgnoringCase(name, source));
  return (repo ?? mirror.sibling(source)).remote;
}
async function defaultBranchOf({ settings, mirror }) {
  settings.defaultBranch ??= (await mirror.get("GET /repos/{owner}/{repo}")).default_branch;
  return settings.defaultBranch;
}

export {
  configSchema,
  CONFIG_PATH,
  ConfigError,
  parseConfig,
  Workspace,
  DuplicateCheck,
  formatPullRef,
  parsePullUrl,
  getPull,
  listOpenPulls,
  editPull,
  toComment,
  Comments,
  readFile,
  listFiles,
  branchTip,
  sendPack,
  tryDirectly,
  pushPack,
  createObject,
  storeObjects,
  createPack,
  NOTES_REF,
  Notes,
  formatKey,
  sentVersionSchema,
  rootKey,
  pullKey,
  mailKey,
  commitKey,
  lastSent,
  mirrorNamesKey,
  findMirrorNames,
  StateBehindError,
  tagPrefix,
  labelledVersion,
  submittedIdIn,
  identityOfMirror,
  RUN_TIME,
  githubTokensOf,
  createServices,
  loadConfig,
  createContext,
  locatePull,
  remoteFor,
  defaultBranchOf
};
