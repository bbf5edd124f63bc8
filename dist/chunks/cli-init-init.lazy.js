import {
  DEFAULT_BRANCH_PATTERN,
  SYNC_STARTS_ITSELF,
  adviseOnFork,
  adviseOnUnlisted,
  findActionSteps,
  listBranchRulesets,
  listUnsyncedBranches,
  readProjectWorkflows,
  rulesFor,
  warnAboutCiRuns
} from "./cli-doctor-installation.js";
import {
  findCheckout,
  openLocalProject,
  openRemoteProject
} from "./cli-learn-sources.js";
import {
  countBlocked,
  describeBlocked,
  evidenceFor,
  historyTooShort,
  isCutShort,
  learnAgain,
  learnStyle,
  maintainersFound,
  noProject,
  notRead,
  shallowClone
} from "./cli-learn-messages.js";
import {
  configWarnings
} from "./cli-doctor-configuration.js";
import {
  listBranches,
  readNamedFile,
  remoteOf,
  withServices
} from "./cli-connect.js";
import "./cli-doctor-finding.js";
import {
  detectArchiveType
} from "./archive-web-identify.js";
import {
  hasRecipient,
  parseMaintainersFile
} from "./maintainers-parse.js";
import "./archive-hyperkitty-api.js";
import "./archive-pipermail-volumes.js";
import "./archive-web-mbox.js";
import {
  describeRepository,
  ifAvailable,
  isEnterpriseServer,
  listPolicyRules,
  listSecrets,
  listWorkflows,
  readEnvironment,
  shareHistory
} from "./github-admin.js";
import "./lint-check.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import {
  KEEP_ALIVE_FILE,
  SCHEDULED_WORKFLOWS
} from "./schedules-workflows.js";
import {
  hasLabel,
  labelFor
} from "./github-labels.js";
import "./git-commits.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./util-report.js";
import "./archive-kinds.js";
import {
  mainBranchOf,
  matchesName
} from "./config-routes.js";
import {
  CONFIG_PATH,
  Workspace,
  parseConfig,
  readFile
} from "./run-context.js";
import "./github-bot.js";
import {
  address,
  branch,
  gitSource,
  line,
  repository,
  webUrl
} from "./config-lint.js";
import {
  GitHubError,
  ignoreStatus
} from "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import {
  parseMailboxes,
  showMailbox
} from "./mail-address.js";
import "./git-fetch-pack.js";
import {
  fetch,
  fetchMissing,
  push
} from "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import {
  blobId,
  importCommits,
  importData,
  readObjects
} from "./git-objects.js";
import {
  GitError
} from "./git-git.js";
import "./util-limits.js";
import {
  DEFAULT_WAIT_SECONDS
} from "./cli-init-options.js";
import {
  ENVIRONMENT,
  JOB_NAMES,
  WORKFLOWS,
  readPackageFile,
  readPackageFolder
} from "./cli-package.js";
import {
  ask,
  confirm,
  isTerminal,
  note,
  print
} from "./cli-terminal.js";
import {
  ALL_CREDENTIALS,
  SYNC_SECRETS,
  SYNC_TOKEN_SECRET,
  missingCredentials,
  variableName,
  variableNames,
  variableNamesIn
} from "./run-credentials.js";
import {
  decodeFile,
  equalsIgnoringCase,
  formatList,
  formatShortList,
  oneLine,
  plural
} from "./util-text.js";
import {
  ExpectedError,
  OperationalError,
  UserError
} from "./util-errors.js";
import "./util-http.js";
import {
  HOUR,
  SECOND,
  setTimeout
} from "./util-time.js";

// src/cli/init/init.ts
import { existsSync as existsSync2 } from "node:fs";

// src/cli/init/configuration.ts
import { parseDocument } from "../vendor/yaml.js";
import * as z from "../vendor/zod.js";

// src/maintainers/detect.ts
var USUAL_NAMES = ["MAINTAINERS", "DEVELOPERS"];
var SAMPLE_SIZE = 3;
function isUsable(path, text) {
  try {
    return parseMaintainersFile(path, text).some(
      (entry) => entry.lines.some(({ tag }) => tag === "F") && hasRecipient(entry)
    );
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
async function detectMaintainersFiles(paths, read) {
  const hasUsable = async (candidates) => {
    for (const path of candidates) if (isUsable(path, await read(path) ?? "")) return true;
    return false;
  };
  const found = [];
  for (const name of USUAL_NAMES) {
    if (!paths.includes(name) || !await hasUsable([name])) continue;
    const nested = paths.filter((path) => path.endsWith(`/${name}`)).slice(0, SAMPLE_SIZE);
    found.push(await hasUsable(nested) ? `**/${name}` : name);
  }
  return found;
}

// src/cli/learn/b4-config.ts
var B4_CONFIG = ".b4-config";
async function parseB4Config(git, text) {
  const args = ["config", "--file", "-", "--no-includes", "--null", "--list"];
  const entries = (await git.text(args, { input: text })).matchAll(
    /(?<=^|\0)b4\.([\w-]+)(?:\n([^\0]*))?\0/g
  );
  return new Map([...entries].map(([, key = "", value = "true"]) => [key, oneLine(value)]));
}
var THREADING = new Map([
  ["shallow", "shallow"],
  ...["yes", "true", "on", "1"].map((value) => [value, "deep"]),
  ...["no", "false", "off", "0"].map((value) => [value, "none"])
]);
var ARCHIVE_KEYS = ["midmask", "searchmask", "linkmask", "linktrailermask"];
function archiveIn(mask) {
  const [, url, path = ""] = /(https?:\/\/[^\s/@]+((?:\/[\w.+-]+)+)\/)(?:%s|\?\S*%s)/.exec(mask) ?? [];
  return /\/(all|r|m|mid|msgid|message-id|patch)$/.test(path) ? void 0 : url;
}
var setting = (path, value, key) => value ? [{ path: path.split("."), value, reason: `From ${key} in ${B4_CONFIG}.` }] : [];
function listSettings(values, chosenList) {
  const mailboxesOf = (key) => parseMailboxes(values.get(key) ?? "").mailboxes;
  const to = mailboxesOf("send-series-to");
  const list = to.find(({ address: address2 }) => equalsIgnoringCase(address2, chosenList ?? address2));
  if (to.length && !list) return [];
  const cc = [...to.filter((other) => other !== list), ...mailboxesOf("send-series-cc")];
  const route = cc.length ? [{ paths: ["*"], cc: cc.map(showMailbox) }] : void 0;
  const archives = ARCHIVE_KEYS.flatMap(
    (key) => setting("list.archive", archiveIn(values.get(key) ?? ""), key)
  );
  return [
    ...setting("list.address", list?.address, "send-series-to"),
    ...setting("list.name", list?.name, "send-series-to"),
    ...archives.slice(0, 1),
    ...setting("routes", route, "send-series-to and send-series-cc")
  ];
}
function b4Settings(values, chosenList) {
  const words = values.get("send-prefixes")?.split(/[\s,[\]]+/) ?? [];
  const prefixes = words.filter((word) => word && word.toUpperCase() !== "PATCH").join(" ");
  const threading = THREADING.get(values.get("send-same-thread")?.toLowerCase() ?? "");
  const url = webUrl.safeParse(values.get("pw-url")).data?.replace(/(\/api(\/[\d.]+)?)?\/?$/, "");
  const project = values.get("pw-project");
  return [
    ...listSettings(values, chosenList),
    ...setting("mail.subject-prefix", prefixes && `PATCH ${prefixes}`, "send-prefixes"),
    ...setting("mail.threading", threading, "send-same-thread"),
    ...setting("patchwork", url && project && { url, project }, "pw-url and pw-project")
  ];
}

// src/cli/learn/release-branches.ts
var VERSIONED = /^([a-z/_.-]*)(\d+(?:[._-]\d+)*)([a-z/_.-]*)$/i;
var RELEASE_WORD = /^(releases?|rel|stable|maint|maintenance|lts)$/i;
var NEUTRAL_WORD = /^(branch|rs|v|x|y)$/i;
var WORK_WORD = /^(staging|next|rc|test|wip|tmp|for|fix|prep|prepare|notes|bump|dependabot)$/i;
var FAMILY_SIZE = 3;
function groupIntoFamilies(branches) {
  const families = /* @__PURE__ */ new Map();
  for (const name of branches) {
    const [, before = "", version, after = ""] = VERSIONED.exec(name) ?? [];
    if (!version) continue;
    const family = families.get(`${before} ${after}`) ?? { before, after, names: [] };
    family.names.push(name);
    families.set(`${before} ${after}`, family);
  }
  return [...families.values()];
}
function isReleaseFamily({ before, after, names }) {
  const words = `${before} ${after}`.split(/[^a-z]+/i).filter(Boolean);
  if (words.some((word) => WORK_WORD.test(word))) return false;
  if (words.some((word) => RELEASE_WORD.test(word))) return true;
  const dotted = names.filter((name) => /\d\.[\dxy]/.test(name)).length;
  return dotted >= (words.every((word) => NEUTRAL_WORD.test(word)) ? 1 : FAMILY_SIZE);
}
function patternsFor({ before, after, names }, others) {
  const wildcards = [...(before + after).length > 1 ? ["*"] : [], "[0-9]*", "[0-9]*[0-9]"];
  const pattern = wildcards.map((wildcard) => before + wildcard + after).find(
    (candidate) => names.every((name) => matchesName([candidate], name)) && !others.some((name) => matchesName([candidate], name))
  );
  return pattern ? [pattern] : names;
}
function findReleasePatterns(branches, main) {
  const candidates = branches.filter((name) => name !== main);
  const families = groupIntoFamilies(candidates).filter(isReleaseFamily);
  if (!families.length) return [];
  const unversioned = candidates.filter((name) => RELEASE_WORD.test(name));
  const releases = /* @__PURE__ */ new Set([...families.flatMap(({ names }) => names), ...unversioned]);
  const others = branches.filter((name) => !releases.has(name));
  const patterns = [];
  for (const family of families) {
    const isCovered = family.names.every((name) => patterns.some((p) => matchesName([p], name)));
    if (!isCovered) patterns.push(...patternsFor(family, others));
  }
  return [...patterns, ...unversioned];
}

// src/cli/learn/project.ts
async function readOrWarn(what, read) {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    note(notRead(what, oneLine(error.detail)));
    return void 0;
  }
}
async function learnFromHistory(source) {
  const patches = await source.readPatches();
  const style = learnStyle(patches);
  const settings = style.findings.map((finding) => ({
    path: ["lint", finding.key],
    value: finding.value,
    reason: evidenceFor(finding, style)
  }));
  const remarks = [
    settings.length ? describeBlocked(countBlocked(patches, style.lint), source.name) : historyTooShort(style.total, source.name)
  ];
  if (source.isCheckout && await isCutShort(source.git, style.total)) {
    remarks.push(`${shallowClone} ${learnAgain}`);
  }
  return { settings, remarks };
}
async function learnFromFiles(source, list) {
  const paths = await source.listFiles();
  const b4Text = paths.includes(B4_CONFIG) ? await source.readFile(B4_CONFIG) : void 0;
  const b4 = b4Text && await readOrWarn(B4_CONFIG, () => parseB4Config(source.git, b4Text));
  const settings = b4 ? b4Settings(b4, list) : [];
  const files = await detectMaintainersFiles(paths, (path) => source.readFile(path));
  if (files.length) {
    const value = files.length > 1 ? files : files[0];
    settings.push({ path: ["maintainers", "file"], value, reason: maintainersFound });
  }
  return settings;
}
function learnFromBranches({ branches }, patterns) {
  if (!patterns.length) return [];
  const newestFirst = branches.filter((name) => matchesName(patterns, name)).sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  const reason = `Found by name: ${formatShortList(3, newestFirst)}.`;
  return [{ path: ["upstream", "release-branches"], value: patterns, reason }];
}
async function learnProject(source, { main, list }) {
  const history = await readOrWarn(`the history of ${source.name}`, () => learnFromHistory(source));
  const files = await readOrWarn(`the files of ${source.name}`, () => learnFromFiles(source, list));
  const releases = findReleasePatterns(source.branches, main);
  return {
    releases,
    settings: [
      ...files ?? [],
      ...learnFromBranches(source, releases),
      ...history?.settings ?? []
    ],
    remarks: history?.remarks ?? []
  };
}

// src/cli/init/learned.ts
import { isMap, isScalar, isSeq, Scalar } from "../vendor/yaml.js";
function writeSetting(document, { path, value, reason }) {
  const node = document.createNode(value);
  if (isSeq(node)) node.flow = node.items.every((item) => isScalar(item));
  document.setIn(path, node);
  const section = path.length > 1 ? document.getIn(path.slice(0, -1)) : document.contents;
  const pair = isMap(section) ? section.items.find((item) => item.value === node) : void 0;
  if (pair) pair.key = Object.assign(new Scalar(path.at(-1)), { commentBefore: ` ${reason}` });
}
function showLearned({ settings, remarks }) {
  const lines = settings.map(({ path, value, reason }) => {
    const shown = typeof value === "string" ? value : JSON.stringify(value);
    return `  ${`${path.join(".")}: ${shown}`.padEnd(34)} # ${reason}`;
  });
  const found = lines.length ? ["Learned from the project:", ...lines] : [];
  if (found.length || remarks.length) print(`${[...found, ...remarks].join("\n")}
`);
}

// src/cli/init/questions.ts
var mayAsk = ({ yes }) => !yes && isTerminal();
async function askFor(question, schema, { optional = false } = {}) {
  for (; ; ) {
    const answer = (await ask(question))?.trim();
    if (answer === void 0)
      throw new OperationalError("There was no answer, so nothing was changed.");
    if (optional && !answer) return void 0;
    const [issue] = schema.safeParse(answer).error?.issues ?? [];
    if (!issue) return answer;
    note(`The answer ${issue.message.replace(/;.*/, "")}.`);
  }
}

// src/cli/init/configuration.ts
var SCHEMA_NAME = "gitgitgadget.schema.json";
var HEADER = `# yaml-language-server: $schema=${SCHEMA_NAME}
`;
var BLANK = `${HEADER}# GitGitGadget's settings. Check a change with \`gitgitgadget doctor\`.

list:
  address:
sender:
  address:
`;
var DAILY_LIMITS = [
  {
    path: ["mail", "daily-limit"],
    value: 400,
    reason: "Gmail allows 500 mails a day. Other providers allow more."
  },
  {
    path: ["mail", "daily-limit-per-person"],
    value: 100,
    reason: "One person cannot use up the day's mails."
  }
];
var publishedPackage = z.string().regex(/^[\w.-]+\/[\w.-]+@\w[\w./+-]*$/, "must have the form owner/repo@ref");
function checkOptions(options) {
  const checks = [
    ["list", options.list, address],
    ["sender", options.sender, address],
    ["archive", options.archive, webUrl],
    ["upstream", options.upstream, gitSource],
    ["main-branch", options.mainBranch, branch],
    ["branch", options.branch, branch],
    ["uses", options.uses, publishedPackage],
    ["config", options.config, line],
    ["out", options.out, line],
    ["wait", options.wait, z.string().regex(/^\d+$/, "must be a number of seconds")]
  ];
  for (const [name, value, schema] of checks) {
    const [issue] = schema.optional().safeParse(value).error?.issues ?? [];
    if (issue)
      throw new OperationalError(
        `--${name} ${issue.message.replace(/;.*/, "")}, not "${value ?? ""}".`
      );
  }
}
async function startingText(options, { present, inherited }) {
  const bytes = options.config ? await readNamedFile(options.config) : present ?? inherited;
  if (!bytes) return BLANK;
  parseConfig(bytes, options.config ?? CONFIG_PATH);
  const text = decodeFile(bytes);
  return options.config ? HEADER + text.replace(/^# yaml-language-server:.*\n/, "") : text;
}
function warnAbout(config, upstream) {
  for (const { text, remedy } of configWarnings(config)) note(`warning: ${text} ${remedy}`);
  if (upstream && !config.sync.some(({ from }) => from === upstream)) {
    note(
      `warning: \`sync\` has other sources, so it was not changed. Add ${upstream} to it by hand.`
    );
  }
}
async function setArchive(document, url) {
  const isKnown = document.getIn(["list", "archive"]) === url;
  if (!url || isKnown && document.hasIn(["list", "archive-type"])) return;
  const type = await detectArchiveType(url);
  const hadArchive = document.hasIn(["list", "archive"]);
  document.setIn(["list", "archive"], url);
  if (type && type !== "public-inbox") document.setIn(["list", "archive-type"], type);
  else if (type ?? hadArchive) document.deleteIn(["list", "archive-type"]);
  const isMailman = type === "hyperkitty" || type === "pipermail";
  if (isMailman && !document.hasIn(["mail", "transfer-encoding"])) {
    if (!document.get("mail")) document.delete("mail");
    document.setIn(["mail", "transfer-encoding"], "base64");
  }
}
async function askForMissing(document, options) {
  const questions = [
    ["list", "What is the mailing list's address?"],
    ["sender", "Which address does the bot send from? (a mailbox of its own)"]
  ];
  for (const [name, question2] of questions) {
    if (options[name] ?? document.getIn([name, "address"])) continue;
    document.setIn([name, "address"], await askFor(question2, address));
  }
  if (!options.isGuided || document.getIn(["list", "archive"])) return;
  const question = "Where is the list's archive, from which replies are read? (a URL; Enter for none)";
  await setArchive(document, await askFor(question, webUrl, { optional: true }));
}
function checkAddresses(document, options) {
  const missing = ["list", "sender"].filter(
    (name) => !options[name] && !document.getIn([name, "address"])
  );
  if (!missing.length) return;
  const flags = missing.map((name) => `--${name} ADDRESS`).join(" ");
  throw new OperationalError(`There is no configuration yet. Add ${flags}, or --config FILE.`);
}
async function fillBlank(document, options, context, upstream) {
  const main = options.mainBranch ?? await context.guessMain(upstream);
  const source = await context.openProject(main, upstream);
  const learned = source ? await learnProject(source, { main, list: options.list }) : { settings: [], releases: [], remarks: [noProject] };
  const given = /* @__PURE__ */ new Map([
    ["list.address", options.list],
    ["list.archive", options.archive]
  ]);
  const settings = learned.settings.filter(({ path }) => !given.get(path.join(".")));
  document.set("main-branch", main);
  document.set("overview", true);
  for (const setting2 of [...settings, ...DAILY_LIMITS]) writeSetting(document, setting2);
  if (!mayAsk(options)) checkAddresses(document, options);
  showLearned({ ...learned, settings });
  if (mayAsk(options)) await askForMissing(document, options);
  const own = context.mirrorBranches?.filter((name) => !source?.branches.includes(name)) ?? [];
  const isSafe = (pattern) => !own.some((name) => matchesName([pattern], name));
  return learned.releases.filter(isSafe);
}
async function configure(options, context) {
  const start = await startingText(options, context);
  const document = parseDocument(start);
  const before = JSON.stringify(document);
  const set = (path, value) => {
    if (value === void 0) return;
    const [key] = path;
    if (!document.get(key)) document.delete(key);
    document.setIn(path, value);
  };
  const read = () => parseConfig(String(document), CONFIG_PATH);
  const upstream = options.upstream ?? (start === BLANK ? context.parent : void 0);
  const releases = start === BLANK ? await fillBlank(document, options, context, upstream) : [];
  set(["list", "address"], options.list);
  await setArchive(document, options.archive);
  set(["sender", "address"], options.sender);
  set(["main-branch"], options.mainBranch);
  const known = read();
  const main = mainBranchOf(known) ?? await context.guessMain(upstream ?? known.sync[0]?.from);
  if (!mainBranchOf(known)) set(["main-branch"], main);
  if (repository.safeParse(upstream).success) set(["upstream", "repository"], upstream);
  if (upstream && !known.sync.length) {
    set(["sync"], [{ from: upstream, branches: [main, ...releases], tags: true }]);
  }
  const changed = JSON.stringify(document) !== before;
  const text = changed ? document.toString({ flowCollectionPadding: false, lineWidth: 0 }) : start;
  const isUnchanged = context.present && !options.config && !changed;
  const config = read();
  warnAbout(config, upstream);
  return { text: isUnchanged ? void 0 : text, config, main };
}

// src/cli/init/folder.ts
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join as join2 } from "node:path";

// src/cli/init/files.ts
import * as z2 from "../vendor/zod.js";

// src/cli/init/enterprise.ts
var CHECKOUT = [
  "- uses: actions/checkout@v4",
  "  with:",
  // A scheduled run has no such value, and then gets the default branch anyway.
  "    ref: ${{ github.event.repository.default_branch }}",
  "    sparse-checkout: .github",
  "    persist-credentials: false"
];
function rewriteWorkflow(text) {
  const valid = text.replace(/^ *(deployment: false|queue: max)\b.*\n/gm, "").replaceAll("runs-on: ubuntu-latest", "runs-on: [self-hosted, linux]");
  const addCheckout = (steps, indent) => steps + CHECKOUT.map((line2) => `${indent}  ${line2}
`).join("");
  if (!valid.includes("uses: $/")) return valid;
  return valid.replace(/^( *)steps:\n/gm, addCheckout).replaceAll("uses: $/", "uses: ./");
}
var forEnterpriseServer = (path, text) => path.startsWith(`${WORKFLOWS}/`) ? rewriteWorkflow(text) : text;

// src/cli/init/optional-workflows.ts
var KEEP_ALIVE_PATH = `${WORKFLOWS}/${KEEP_ALIVE_FILE}`;
var KEEP_ALIVE_NOTE = `${KEEP_ALIVE_PATH} stays installed. New installations no longer get it, because GitHub has taken down a repository that offered such a keep-alive. --no-keep-alive removes it.`;
var readKeepAlive = () => readPackageFile(`examples/optional-workflows/${KEEP_ALIVE_FILE}`);
async function findUnwantedCatchUps(keptPaths, read) {
  const unwanted = /* @__PURE__ */ new Map();
  for (const { file, eventFile } of SCHEDULED_WORKFLOWS) {
    if (!eventFile || !keptPaths.includes(`${WORKFLOWS}/${eventFile}`)) continue;
    const text = (await read(`${WORKFLOWS}/${eventFile}`))?.toString();
    if (text !== void 0 && !/^[^#\n]*\bschedule["']?:/m.test(text)) continue;
    const reason = text === void 0 ? `someone removed ${eventFile}.` : `${eventFile} still has its own schedule. GitHub disables such a file after 60 idle days, with its events. Run init with --overwrite, then make your changes in both files.`;
    unwanted.set(`${WORKFLOWS}/${file}`, `${file} is not added, because ${reason}`);
  }
  return unwanted;
}

// src/cli/init/files.ts
var LOCK_PATH = ".github/gitgitgadget.lock";
var COPY_FOLDER = ".github/gitgitgadget";
var MANIFEST = "manifest.json";
var manifestSchema = z2.looseRecord(z2.enum(JOB_NAMES), z2.array(z2.string()));
var inFolder = (folder, files) => [...files].map(([path, text]) => [`${folder}/${path}`, text]);
function actionBundles() {
  const manifest = manifestSchema.parse(JSON.parse(readPackageFile(`dist/${MANIFEST}`)));
  const bundles = new Set(JOB_NAMES.flatMap((name) => manifest[name]));
  const isDataFile = (path) => !path.endsWith(".js") && path !== MANIFEST;
  const files = [...readPackageFolder("dist")];
  return new Map(files.filter(([path]) => bundles.has(path) || isDataFile(path)));
}
function packageCopy() {
  return inFolder(COPY_FOLDER, [
    ...inFolder("actions", readPackageFolder("actions")),
    ...inFolder("dist", actionBundles()),
    ["LICENSE", readPackageFile("LICENSE")],
    // Many projects ignore every folder that is called dist or vendor.
    [".gitignore", "!*\n"],
    [".gitattributes", "* linguist-vendored\n"]
  ]);
}
function wantedFiles({ text, main }, uses) {
  const [repository2, ref] = uses?.split("@") ?? [];
  const withPackageRef = (workflow) => repository2 && ref ? workflow.replace(/\$\/\.github\/gitgitgadget(\/\S+)/g, `${repository2}$1@${ref}`) : workflow;
  const workflows = inFolder(WORKFLOWS, readPackageFolder("examples/workflows"));
  return new Map([
    ...text === void 0 ? [] : [[CONFIG_PATH, text]],
    [`.github/${SCHEMA_NAME}`, readPackageFile("config.schema.json")],
    ...workflows.map(([path, workflow]) => [path, withPackageRef(workflow)]),
    ["README.md", readPackageFile("examples/default-branch.md").replaceAll("{main}", () => main)],
    ...uses ? [] : packageCopy()
  ]);
}
function parseLock(bytes) {
  const ours = /^(README\.md|\.github\/(workflows\/)?gitgitgadget[\w./-]*)$/;
  try {
    const entries = Object.entries(
      z2.record(z2.string(), z2.string()).parse(JSON.parse(String(bytes)))
    );
    return new Map(entries.filter(([path]) => ours.test(path) && !path.includes("..")));
  } catch {
    return /* @__PURE__ */ new Map();
  }
}
function diffFiles(wanted, tree, lock) {
  const obsolete = [...lock.keys()].filter((path) => !wanted.has(path) && path !== CONFIG_PATH);
  return [...wanted.keys(), ...obsolete].flatMap((path) => {
    const [text, id] = [wanted.get(path), tree.idOf(path)];
    const wantedId = text === void 0 ? void 0 : blobId(text);
    if (id === wantedId) return [];
    const writeVerb = id ? "update" : "add";
    const verb = text === void 0 ? "remove" : writeVerb;
    const needed = !id && (path.startsWith(`${COPY_FOLDER}/`) || path === CONFIG_PATH);
    return { path, verb, text, undoesUserChange: id !== lock.get(path) && !needed };
  });
}
async function mayUndoUserChange({ path, verb }, options) {
  if (options.overwrite) return true;
  if (options.yes || options.dryRun || !process.stdin.isTTY) return false;
  const question = {
    add: `Someone removed ${path}. Write it again?`,
    update: `Someone wrote or changed ${path}. Replace it?`,
    remove: `${path} is no longer needed, but someone changed it. Remove it?`
  }[verb];
  return await confirm(question) ?? false;
}
async function planFiles(standardFiles, tree, options) {
  const lock = parseLock(await tree.read(LOCK_PATH));
  const plan = { changes: [], kept: [], notes: [] };
  const wanted = new Map(standardFiles);
  const hasKeepAlive = !!tree.idOf(KEEP_ALIVE_PATH);
  if (options.keepAlive ?? hasKeepAlive) wanted.set(KEEP_ALIVE_PATH, readKeepAlive());
  if (hasKeepAlive && options.keepAlive === void 0) plan.notes.push(KEEP_ALIVE_NOTE);
  if (!hasKeepAlive) lock.delete(KEEP_ALIVE_PATH);
  if (options.enterpriseServer) {
    for (const [path, text2] of wanted) wanted.set(path, forEnterpriseServer(path, text2));
  }
  for (const change of diffFiles(wanted, tree, lock)) {
    if (!change.undoesUserChange || await mayUndoUserChange(change, options))
      plan.changes.push(change);
    else plan.kept.push(change.path);
  }
  for (const [path, note2] of await findUnwantedCatchUps(plan.kept, (file) => tree.read(file))) {
    if (tree.idOf(path) ?? lock.get(path)) continue;
    wanted.delete(path);
    plan.changes = plan.changes.filter((change) => change.path !== path);
    plan.notes.push(note2);
  }
  for (const path of /* @__PURE__ */ new Set([...lock.keys(), ...wanted.keys()])) {
    const text2 = wanted.get(path);
    if (plan.kept.includes(path)) continue;
    if (text2 !== void 0) lock.set(path, blobId(text2));
    else if (path !== CONFIG_PATH) lock.delete(path);
  }
  const text = `${JSON.stringify(Object.fromEntries([...lock].sort()), null, 2)}
`;
  plan.changes.push(...diffFiles(/* @__PURE__ */ new Map([[LOCK_PATH, text]]), tree, /* @__PURE__ */ new Map()));
  return plan;
}

// src/cli/init/messages.ts
import { join } from "node:path";
var numbered = (items) => items.map((item, index) => `  ${index + 1}. ${item.replaceAll("\n", "\n     ")}`).join("\n");
function describeFiles({ changes, kept, notes }) {
  const inCopy = changes.filter(({ path }) => path.startsWith(`${COPY_FOLDER}/`));
  const copyLines = [...new Set(inCopy.map(({ verb }) => verb))].map((verb) => {
    const count = inCopy.filter((change) => change.verb === verb).length;
    return `  ${verb} ${plural(count, "file")} in ${COPY_FOLDER}/, the copy of this package`;
  });
  return [
    ...changes.filter((c) => !inCopy.includes(c)).map(({ verb, path }) => `  ${verb} ${path}`),
    ...copyLines,
    ...kept.map(
      (path) => `  keep ${path} as it is, because someone changed it (--overwrite undoes that)`
    ),
    ...notes.map((note2) => `  Note: ${note2}`)
  ];
}
function secretsToSet(repository2, config, present) {
  const set = (name) => `  gh secret set ${name} --env ${ENVIRONMENT} --repo ${repository2}`;
  const smtp = missingCredentials((row) => present.includes(variableName(row))).map(variableName);
  const lacksSync = config.sync.length && !SYNC_SECRETS.some((name) => present.includes(name));
  const smtpLines = [
    `Store the login of the mail server that sends as ${config.sender.address}:`,
    ...smtp.map(set),
    `Unless it uses TLS on port 465, also set the variables ${formatList(variableNames("smtp", "optional"))} there.`,
    "Outlook.com and Microsoft 365 need OAuth instead of the password: see `gitgitgadget oauth --help`."
  ];
  const syncLines = [
    "Store a token that may write contents and workflows, for copying upstream's branches:",
    set(SYNC_TOKEN_SECRET)
  ];
  const instructions = [];
  if (smtp.length) instructions.push(smtpLines.join("\n"));
  if (lacksSync) instructions.push(syncLines.join("\n"));
  return instructions;
}
var MAILMAN_LIMITS = "By default, Mailman holds a mail over 40 KB, or with 10 or more addresses, for the moderator.\nIf the list does that, set list.hold-above-kb and list.hold-at-recipients, so that authors are warned.";
var mailboxSteps = ({ list }) => [
  ...list.archive ? [] : [`To see the list's replies, set list.archive in ${CONFIG_PATH}, or do the next step.`],
  [
    "Optional: let the bot read its mailbox, for replies and for notices of held or rejected mail.",
    `Subscribe it to the list, and store the secrets ${formatList(variableNamesIn("imap", "secrets"))} in the environment ${ENVIRONMENT}.`,
    `Unless it uses TLS on port 993, also set the variables ${formatList(variableNamesIn("imap", "vars"))} there.`
  ].join("\n")
];
var lastSteps = (repository2, { list }) => [
  ...list["hold-above-kb"] ?? list["hold-at-recipients"] ? [] : [MAILMAN_LIMITS],
  `Check it all: gitgitgadget doctor ${repository2}`,
  "Open a pull request, and comment /preview on it. Give others access with /allow."
];
var todoForMirror = (repository2, { config }, { undone, secrets, unguarded }) => [
  ...undone.length ? [["Fix the errors above and run init again, to:", ...undone].join("\n  ")] : [],
  ...secretsToSet(repository2, config, secrets),
  ...unguarded ? [
    `Recommended: the code on ${unguarded} runs with the secrets. For a ruleset that lets only admins
change that branch, run init again with --protect-branch.`
  ] : [],
  ...variableNamesIn("imap", "secrets").some((name) => secrets.includes(name)) ? [] : mailboxSteps(config),
  ...lastSteps(repository2, config)
];
var shellWord = (text) => /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
function commandForMirror(dir, { uses, branch: branch2, keepAlive }) {
  const flags = Object.entries({ config: join(dir, CONFIG_PATH), uses, branch: branch2 });
  const words = flags.flatMap(([name, value]) => value ? [`--${name}`, shellWord(value)] : []);
  if (keepAlive) words.push("--keep-alive");
  return `gitgitgadget init OWNER/REPO ${words.join(" ")}`;
}
var todoForFolder = ({ config, main }, dir, options) => [
  `Check that the project's main branch is ${main}. If not, run init again with --main-branch.`,
  [
    `Set the mirror up: ${commandForMirror(dir, options)}`,
    "Or do it by hand:",
    `  commit these files, and no others, to a new branch on top of ${main}, and make it the default;`,
    "  check that the Actions tab lists the workflows, and if not, push a change to each of them;",
    `  create the environment ${ENVIRONMENT}, and limit it to that branch;`,
    "  allow pull_request_target under Settings > Actions > Policies."
  ].join("\n"),
  ...secretsToSet("OWNER/REPO", config, []),
  ...mailboxSteps(config),
  ...lastSteps("OWNER/REPO", config)
];

// src/cli/init/folder.ts
function folderTree(dir) {
  if (existsSync(dir) && !statSync(dir).isDirectory()) {
    throw new OperationalError(`${dir} is not a folder. Give --out another name.`);
  }
  const bytesOf = (path) => existsSync(join2(dir, path)) ? readFileSync(join2(dir, path)) : void 0;
  return {
    read: (path) => Promise.resolve(bytesOf(path)),
    idOf(path) {
      const bytes = bytesOf(path);
      return bytes && blobId(bytes.toString().replaceAll("\r\n", "\n"));
    }
  };
}
async function writeFolder(dir, wanted, options) {
  const plan = await planFiles(wanted, folderTree(dir), options);
  for (const { path, text } of options.dryRun ? [] : plan.changes) {
    const file = join2(dir, path);
    rmSync(file, { force: true });
    if (text === void 0) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  const head = options.dryRun ? `Would do in ${dir}:` : `Done in ${dir}:`;
  print([plan.changes.length ? head : `${dir} is up to date.`, ...describeFiles(plan)].join("\n"));
}
async function initFolder(dir, options) {
  const present = await folderTree(dir).read(CONFIG_PATH);
  const checkout = await findCheckout(dir);
  const workspace = new Workspace(tmpdir());
  const configuration = await configure(options, {
    present,
    guessMain: async () => await checkout?.guessMainBranch() ?? "main",
    openProject: async (main) => checkout && openLocalProject(workspace, checkout, main)
  }).finally(() => workspace.dispose());
  await writeFolder(dir, wantedFiles(configuration, options.uses), options);
  if (!options.dryRun)
    print(`
Left to do:
${numbered(todoForFolder(configuration, dir, options))}`);
}

// src/cli/init/repository.ts
import { posix } from "node:path";

// src/cli/init/main-branch.ts
var KILOBYTES_PER_GB = 1024 * 1024;
var PUSH_LIMIT = 2 * KILOBYTES_PER_GB;
var HUGE_HISTORY_ADVICE = "Fork the project on GitHub, which copies nothing, and run init on the fork. Or push the main branch yourself in parts, oldest commits first, and run init again.";
function nameOnServer({ settings }, source) {
  const name = source.replace(`${settings.serverUrl}/`, "").replace(/(\.git)?\/?$/, "");
  return /^\w[\w.-]*\/[\w.-]+$/.test(name) ? name : void 0;
}
async function refuseHugeHistory(services, source) {
  const name = nameOnServer(services, source);
  if (!name) return;
  const info = await ifAvailable(services.mirror.sibling(name).get("GET /repos/{owner}/{repo}"));
  const size = info?.size ?? 0;
  if (size <= PUSH_LIMIT) return;
  throw new OperationalError(
    `${name} has ${(size / KILOBYTES_PER_GB).toFixed(1)} GB of history, and GitHub accepts at most 2 GB in one push. ${HUGE_HISTORY_ADVICE}`
  );
}
async function findMain(services, heads, { main, config }) {
  const here = heads.get(main);
  if (here) return { source: services.mirror.name, commit: here };
  const sources = config.sync.filter(({ prefix }) => !prefix).map(({ from }) => from);
  for (const source of new Set([config.upstream.repository ?? [], sources].flat())) {
    const commit = (await listBranches(services, source)).get(main);
    if (!commit) continue;
    await refuseHugeHistory(services, source);
    return { source, commit };
  }
  throw new OperationalError(
    `${services.mirror.name} has no branch ${main}. Push the project's main branch, say with --upstream where to copy it from, or name it with --main-branch.`
  );
}

// src/cli/init/branch.ts
var fetchTrees = (git, remote, commit) => fetch(git, remote, { wants: [commit], depth: 1, filter: "blob:none" });
async function branchTree({ workspace, mirror }, tip) {
  const git = await workspace.repository("init");
  if (tip) await fetchTrees(git, mirror.remote, tip);
  const listing = tip ? await git.text(["ls-tree", "-r", "-z", tip]) : "";
  const entries = [...listing.matchAll(/ blob (\w+)\t([^\0]+)/g)];
  const ids = new Map(entries.map(([, id, path]) => [path, id]));
  return {
    idOf: (path) => ids.get(path),
    async read(path) {
      const id = ids.get(path);
      if (!id) return void 0;
      await fetchMissing(git, mirror.remote, [id]);
      return (await readObjects(git, [id])).get(id)?.data;
    }
  };
}
var PUSH_REMEDIES = [
  [/exceeds maximum allowed size/, HUGE_HISTORY_ADVICE],
  [/workflow/, "The token must be allowed to push workflows: `gh auth refresh --scopes workflow`."],
  [
    /GH013|rule violation/,
    "A ruleset forbids the push. Let admins bypass it, under Settings > Rules."
  ]
];
async function pushCommit(git, remote, commit, branch2) {
  const refspec = `${commit}:refs/heads/${branch2}`;
  const { accepted, refused, detail } = await push(git, remote, [refspec], { timeLimit: HOUR });
  if (accepted.size) return;
  const reason = oneLine([...refused.values(), detail].join(" "));
  const remedy = PUSH_REMEDIES.find(([cause]) => cause.test(reason))?.[1] ?? "Check that the token may push to it.";
  throw new OperationalError(`GitHub refused the branch ${branch2}: ${reason}
${remedy}`);
}
async function pushBranch(services, update) {
  const { remote } = services.mirror;
  const { name, tip, join: join3, changes } = update;
  const git = await services.workspace.repository("init");
  if (join3) await fetchTrees(git, remote, join3);
  const parents = [tip, join3].filter((id) => id !== void 0);
  const stream = [
    "commit refs/init\nmark :1\n",
    `committer GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1e3)} +0000
`,
    importData(tip ? "Update GitGitGadget\n" : "Set up GitGitGadget\n"),
    ...parents.map((id, index) => `${index === 0 ? "from" : "merge"} ${id}
`),
    // A new branch starts empty, without the files of its parent on the main branch.
    tip ? "" : "deleteall\n",
    ...changes.map(
      ({ path, text }) => text === void 0 ? `D ${path}
` : `M 100644 inline ${path}
${importData(text)}`
    )
  ];
  const commit = await importCommits(git, stream.join(""));
  await pushCommit(git, remote, commit, name);
  return commit;
}
async function copyBranch({ workspace, mirror }, source, branch2, commit) {
  const git = await workspace.repository("copy");
  await fetch(git, source, { wants: [commit], timeLimit: HOUR });
  await pushCommit(git, mirror.remote, commit, branch2);
}

// src/cli/init/registration.ts
var MARK = "# `gitgitgadget init` removes this line, so that GitHub notices this workflow.\n";
async function plannedText({ changes }, tree, path) {
  const change = changes.find((one) => one.path === path);
  if (change) return change.text;
  const bytes = await tree.read(path);
  return bytes && decodeFile(bytes);
}
async function plannedWorkflows(plan, tree) {
  const lock = JSON.parse(await plannedText(plan, tree, LOCK_PATH) ?? "{}");
  const workflows = /* @__PURE__ */ new Map();
  for (const path of /* @__PURE__ */ new Set([...Object.keys(lock), ...plan.kept])) {
    const text = path.startsWith(`${WORKFLOWS}/`) && await plannedText(plan, tree, path);
    if (text) workflows.set(path, text);
  }
  return workflows;
}
async function splitIntoTwoCommits(plan, tree) {
  const write = (path, text) => ({
    ...{ path, text },
    ...{ verb: "update", undoesUserChange: false }
  });
  const ours = [...await plannedWorkflows(plan, tree)].filter(([p]) => !plan.kept.includes(p));
  const lock = await plannedText(plan, tree, LOCK_PATH) ?? "";
  const markedLock = ours.reduce(
    (all, [, text]) => all.replace(blobId(text), blobId(text + MARK)),
    lock
  );
  const second = [...ours.map(([path, text]) => write(path, text)), write(LOCK_PATH, lock)];
  const marked = [
    ...ours.map(([path, text]) => write(path, text + MARK)),
    write(LOCK_PATH, markedLock)
  ];
  const first = [
    ...plan.changes.filter(({ path }) => !second.some((later) => later.path === path)),
    ...marked.filter(({ path, text = "" }) => tree.idOf(path) !== blobId(text))
  ];
  return [first, second];
}

// src/cli/init/inspect.ts
var DEFAULT_WORKFLOW_BRANCH = "gitgitgadget";
async function chooseWorkflowBranch({ mirror }, info, config) {
  if (!config || !await readFile(mirror, LOCK_PATH)) return DEFAULT_WORKFLOW_BRANCH;
  const main = mainBranchOf(parseConfig(config, CONFIG_PATH));
  return main === info.default_branch ? DEFAULT_WORKFLOW_BRANCH : info.default_branch;
}
async function openProject(services, main, source) {
  const open = (name) => readOrWarn(name, () => openRemoteProject(services, name, main));
  return (source ? await open(source) : void 0) ?? open(services.mirror.name);
}
var askForUpstream = (isEmpty) => askFor(
  `Where does the project live? (OWNER/REPO or a git URL${isEmpty ? "" : "; Enter if it lives in this repository"})`,
  gitSource,
  { optional: !isEmpty }
);
async function inspectMirror(services, options) {
  const { mirror } = services;
  const info = await describeRepository(mirror);
  if (!info.permissions?.admin) {
    throw new OperationalError(
      `Setting ${mirror.name} up needs an admin's token. Use one, or only --out DIR.`
    );
  }
  const heads = await listBranches(services, mirror.name);
  const inherited = await readFile(mirror, CONFIG_PATH);
  const branch2 = options.branch ?? await chooseWorkflowBranch(services, info, inherited);
  const tree = await branchTree(services, heads.get(branch2));
  const guessMain = async (source) => {
    if (heads.has(info.default_branch) && info.default_branch !== branch2)
      return info.default_branch;
    const candidates = source ? await listBranches(services, source) : heads;
    return ["main", "master"].find((name) => candidates.has(name)) ?? "main";
  };
  const present = await tree.read(CONFIG_PATH);
  const parent = info.parent?.full_name;
  const isNew = !present && !inherited && !options.config;
  const lacksSource = isNew && !parent && !options.upstream && (!heads.size || options.isGuided);
  const upstream = lacksSource && mayAsk(options) ? await askForUpstream(!heads.size) : options.upstream;
  if (upstream && !heads.size) await refuseHugeHistory(services, upstream);
  const configuration = await configure(
    { ...options, upstream },
    {
      present,
      inherited,
      parent,
      guessMain,
      openProject: (main, source) => openProject(services, main, source),
      mirrorBranches: [...heads.keys()]
    }
  );
  if (configuration.main === branch2) {
    throw new OperationalError(
      `${branch2} is the project's main branch. Give --branch another name.`
    );
  }
  const mainCommit = await findMain(services, heads, configuration);
  const isEnterprise = options.enterpriseServer ?? await isEnterpriseServer(mirror) ?? true;
  const files = await planFiles(wantedFiles(configuration, options.uses), tree, {
    ...options,
    enterpriseServer: isEnterprise
  });
  const isSwitching = info.default_branch !== branch2;
  const isProjectBranch = !inherited || info.default_branch === configuration.main;
  const formerDefault = heads.has(info.default_branch) ? info.default_branch : configuration.main;
  return {
    ...{ info, heads, branch: branch2, configuration, tree, files, mainCommit, isEnterprise },
    configText: configuration.text ?? decodeFile(present ?? Buffer.alloc(0)),
    workflows: await plannedWorkflows(files, tree),
    listed: await ifAvailable(listWorkflows(mirror)) ?? [],
    isFirstSetup: !inherited,
    formerDefault: isSwitching && isProjectBranch ? formerDefault : void 0,
    rulesets: await listBranchRulesets(mirror)
  };
}

// src/cli/init/rulesets.ts
var ADMIN_ROLE = 5;
var followsDefaultBranch = ({ include, exclude }) => [...include, ...exclude].includes(DEFAULT_BRANCH_PATTERN);
function keepRulesetSteps(repo, rulesets, branch2) {
  const rename = (patterns) => [
    ...new Set(patterns.map((p) => p === DEFAULT_BRANCH_PATTERN ? `refs/heads/${branch2}` : p))
  ];
  return rulesets.filter((ruleset) => ruleset.isOwn && followsDefaultBranch(ruleset)).map(({ id, name, include, exclude }) => {
    const what = `make the ruleset "${name}" name ${branch2} in place of the default branch, which changes`;
    const conditions = { ref_name: { include: rename(include), exclude: rename(exclude) } };
    const route = "PUT /repos/{owner}/{repo}/rulesets/{ruleset_id}";
    const run = () => repo.write(route, { ruleset_id: id, conditions }, { what, onUnknownOutcome: "repeat" });
    return { what, run, stopsOnFailure: true };
  });
}
var inheritedRulesetWarnings = (rulesets, branch2) => rulesets.filter((ruleset) => !ruleset.isOwn && ruleset.isActive && followsDefaultBranch(ruleset)).map(
  ({ name, source }) => `The ruleset "${name}" of ${source} follows the default branch, so it will leave ${branch2}, and may refuse init's pushes. Ask an owner of ${source} to name ${branch2} in it.`
);
var guardName = (branch2) => `GitGitGadget: only admins change ${branch2}`;
var isGuarded = (rulesets, branch2) => rulesets.some(
  ({ name, isActive, include, rules }) => name === guardName(branch2) || isActive && include.includes(`refs/heads/${branch2}`) && rules.includes("update")
);
function guardStep(repo, branch2) {
  const what = `add a ruleset that lets only admins change the branch ${branch2}`;
  const run = () => repo.write(
    "POST /repos/{owner}/{repo}/rulesets",
    {
      name: guardName(branch2),
      target: "branch",
      enforcement: "active",
      conditions: { ref_name: { include: [`refs/heads/${branch2}`], exclude: [] } },
      bypass_actors: [
        { actor_type: "RepositoryRole", actor_id: ADMIN_ROLE, bypass_mode: "always" }
      ],
      rules: [{ type: "update" }, { type: "deletion" }, { type: "non_fast_forward" }]
    },
    { what }
  );
  return { what, run };
}

// src/cli/init/settings.ts
var PUSH_WORKFLOW = `${WORKFLOWS}/gitgitgadget-push.yml`;
async function actionsSteps(repo) {
  if ((await repo.get("GET /repos/{owner}/{repo}/actions/permissions")).enabled) return [];
  const what = "turn GitHub Actions on";
  const route = "PUT /repos/{owner}/{repo}/actions/permissions";
  return [
    { what, run: () => repo.write(route, { enabled: true }, { what, onUnknownOutcome: "repeat" }) }
  ];
}
function settingStep(repo, what, params) {
  const run = () => repo.write("PATCH /repos/{owner}/{repo}", params, { what, onUnknownOutcome: "repeat" });
  return { what, run };
}
function featureSteps(repo, info, config, isFirstSetup) {
  const steps = [];
  if (info.has_pull_requests === false)
    steps.push(settingStep(repo, "turn pull requests on", { has_pull_requests: true }));
  if (info.pull_request_creation_policy === "collaborators_only" && isFirstSetup) {
    const what = "let everyone open pull requests, not only collaborators";
    steps.push(settingStep(repo, what, { pull_request_creation_policy: "all" }));
  }
  if (config.overview && !info.has_issues)
    steps.push(settingStep(repo, "turn issues on, for the overview", { has_issues: true }));
  return steps;
}
async function environmentSteps(repo, branch2) {
  const environment = await readEnvironment(repo, ENVIRONMENT);
  const limit = `limit the environment ${ENVIRONMENT} to chosen branches`;
  const create = environment ? limit : `create the environment ${ENVIRONMENT}, for the secrets`;
  const allowBranch = `let the branch ${branch2} use that environment`;
  const route = "/repos/{owner}/{repo}/environments/{environment_name}";
  const place = { environment_name: ENVIRONMENT };
  const steps = [];
  if (!environment?.refs) {
    const deployment_branch_policy = { protected_branches: false, custom_branch_policies: true };
    const params = { ...place, deployment_branch_policy };
    const run = () => repo.write(`PUT ${route}`, params, { what: create, onUnknownOutcome: "repeat" });
    steps.push({ what: create, run });
  }
  if (!environment?.refs?.some(({ name, isTag }) => name === branch2 && !isTag)) {
    const params = { ...place, name: branch2, type: "branch" };
    const run = () => repo.write(`POST ${route}/deployment-branch-policies`, params, { what: allowBranch });
    steps.push({ what: allowBranch, run });
  }
  return steps;
}
async function policySteps(repo) {
  const rules = await listPolicyRules(repo);
  const allows = ({ events }) => events?.includes("pull_request_target");
  if (!rules || rulesFor(rules, PUSH_WORKFLOW).some(allows)) return [];
  const what = `add an Actions policy that allows pull_request_target for ${PUSH_WORKFLOW}`;
  const run = () => repo.write(
    "POST /repos/{owner}/{repo}/actions/policies",
    {
      name: "GitGitGadget",
      enforcement: "active",
      conditions: { workflow_path: { include: [PUSH_WORKFLOW], exclude: [] } },
      rules: [
        {
          type: "restrict_action_events",
          parameters: {
            allowed_events: ["pull_request_target", "schedule", "workflow_dispatch"]
          }
        }
      ]
    },
    { what }
  );
  return [{ what, run }];
}
var defaultBranchStep = (repo, branch2) => ({
  ...settingStep(repo, `make ${branch2} the default branch`, { default_branch: branch2 }),
  stopsOnFailure: true
});
function wantedLabels(config, main) {
  const tracked = config.upstream.branches ?? [main];
  return [
    { name: "new user", color: "c5def5", description: "The author was welcomed here" },
    { name: "unsent changes", color: "fbca04", description: "Differs from the last version sent" },
    { name: config.lint["large-series-label"], color: "d4c5f9", description: "May be this long" },
    ...tracked.map((name) => ({
      name,
      color: "0e8a16",
      description: "Is in this upstream branch"
    }))
  ].map((label) => ({ ...label, name: labelFor(label.name) }));
}
async function labelSteps(repo, config, main) {
  const labels = (await repo.list("GET /repos/{owner}/{repo}/labels")).map(({ name }) => name);
  const missing = wantedLabels(config, main).filter(({ name }) => !hasLabel({ labels }, name));
  if (!missing.length) return [];
  const run = async () => {
    for (const label of missing) {
      const options = {
        what: `create the label ${label.name}`,
        onUnknownOutcome: "repeat"
      };
      await ignoreStatus([422], repo.write("POST /repos/{owner}/{repo}/labels", label, options));
    }
  };
  return [{ what: `create the labels ${formatList(missing.map(({ name }) => `"${name}"`))}`, run }];
}

// src/cli/init/plan.ts
var DEFAULT_BRANCH_EVENTS = [
  "schedule",
  "issues",
  "issue_comment",
  "pull_request_target",
  "workflow_run",
  "repository_dispatch"
];
function copySteps(services, facts) {
  const { main } = facts.configuration;
  if (facts.heads.has(main)) return [];
  const { source, commit } = facts.mainCommit;
  const what = `copy the branch ${main}, with all its history, from ${source}`;
  const unknownSize = `  GitHub refuses a push over 2 GB. If the history is larger, stop here. ${HUGE_HISTORY_ADVICE}`;
  const copy = () => copyBranch(services, remoteOf(services, source), main, commit);
  const details = nameOnServer(services, source) ? [] : [unknownSize];
  return [{ what, details, stopsOnFailure: true, run: () => services.effects.perform(what, copy) }];
}
async function branchSteps(services, facts) {
  const { mirror, effects } = services;
  const { heads, branch: name, files, info } = facts;
  const { main } = facts.configuration;
  let tip = heads.get(name);
  const pushStep = (what2, changes, join4) => {
    const push2 = async () => tip = await pushBranch(services, { name, tip, join: join4, changes });
    return { what: what2, stopsOnFailure: true, run: () => effects.perform(what2, push2) };
  };
  const isSwitching = info.default_branch !== name;
  const isOverlooked = (path) => !facts.listed.some((workflow) => workflow.path === path && workflow.state !== "deleted") && !files.changes.some((change) => change.path === path) && !files.kept.includes(path);
  const [first, second] = isSwitching || [...facts.workflows.keys()].some(isOverlooked) ? await splitIntoTwoCommits(files, facts.tree) : [files.changes];
  const related = tip && heads.has(main) && await shareHistory(mirror, name, main);
  const join3 = related ? void 0 : facts.mainCommit.commit;
  const update = `update the branch ${name}${join3 ? `, and join its history to ${main}` : ""}`;
  const what = tip ? update : `create the branch ${name}, which shares history with ${main}`;
  const details = describeFiles({ ...files, kept: [], notes: [] });
  return [
    ...first.length || join3 ? [{ ...pushStep(what, first, join3), details }] : [],
    ...facts.formerDefault ? keepRulesetSteps(mirror, facts.rulesets ?? [], facts.formerDefault) : [],
    ...isSwitching ? [defaultBranchStep(mirror, name)] : [],
    ...second ? [pushStep(`push to ${name} again, so that GitHub notices the workflows`, second)] : []
  ];
}
async function planSteps(services, facts, addsGuard) {
  const { mirror } = services;
  const { info, branch: branch2, configuration } = facts;
  return [
    ...await actionsSteps(mirror),
    ...featureSteps(mirror, info, configuration.config, facts.isFirstSetup),
    ...await environmentSteps(mirror, branch2),
    // By default, GitHub blocks pull_request_target only in public repositories.
    ...info.private ? [] : await policySteps(mirror),
    ...await labelSteps(mirror, configuration.config, configuration.main),
    ...copySteps(services, facts),
    ...await branchSteps(services, facts),
    ...addsGuard ? [guardStep(mirror, branch2)] : []
  ];
}
var strandedWorkflowWarnings = (workflows, from, to) => workflows.flatMap(({ path, events }) => {
  const lost = DEFAULT_BRANCH_EVENTS.filter((event) => event in events);
  if (!lost.length) return [];
  return `${path} will no longer run on ${formatList(lost)}, because ${from} will not be the default branch. To keep it, copy it to ${to} and make it check out ${from}, or use a fork as the mirror.`;
});
async function forecastEffects(services, facts) {
  const { info, heads, formerDefault, branch: branch2, mainCommit } = facts;
  const { config, main } = facts.configuration;
  const read = async (at = mainCommit) => await readOrWarn(at.source, () => readProjectWorkflows(services, at)) ?? [];
  const unsynced = await listUnsyncedBranches(services, config, heads);
  const workflows = unsynced.length || formerDefault === main ? await read() : [];
  const flood = await warnAboutCiRuns(services, unsynced, () => Promise.resolve(workflows));
  const warnings = flood ? [`${flood.text} ${flood.remedy}`] : [];
  const commit = formerDefault && heads.get(formerDefault);
  if (formerDefault)
    warnings.push(...inheritedRulesetWarnings(facts.rulesets ?? [], formerDefault));
  if (formerDefault && commit) {
    const own = formerDefault === main ? workflows : await read({ source: services.mirror.name, commit });
    warnings.push(...strandedWorkflowWarnings(own, formerDefault, branch2));
  }
  if (info.pull_request_creation_policy === "collaborators_only" && !facts.isFirstSetup) {
    warnings.push(
      "Only collaborators can open pull requests. To let everyone, change Settings > General > Features."
    );
  }
  return { warnings, floodsCi: !!flood, needsSyncToken: !!unsynced.length && !!workflows.length };
}

// src/cli/init/proof.ts
var WORKFLOW = "/repos/{owner}/{repo}/actions/workflows/{workflow_id}";
var DISPATCHED = { event: "workflow_dispatch" };
var LISTING_TIME_LIMIT = 30 * SECOND;
async function poll(timeLimit, read, isFinal) {
  const end = Date.now() + timeLimit;
  for (let delay = SECOND / 2; ; delay = Math.min(2 * delay, 5 * SECOND)) {
    const value = await read();
    if (isFinal(value) || Date.now() >= end) return value;
    await setTimeout(Math.min(delay, end - Date.now()));
  }
}
var neededSteps = ({ workflows, config }) => [...workflows].flatMap(([path, text]) => {
  try {
    return findActionSteps(path, text);
  } catch {
    return [];
  }
}).filter(({ action }) => action !== "sync-upstream" || config.sync.length);
function planTrialRuns(target, holdsSync = false) {
  const steps = neededSteps(target).filter(({ events }) => events.includes("workflow_dispatch"));
  const dryRunners = steps.filter(({ inputs }) => String(inputs["dry-run"]).includes("inputs."));
  const dry = dryRunners.find(
    ({ action, events }) => action === "handle-comment" && events.includes("issue_comment")
  ) ?? dryRunners[0];
  const sync = (holdsSync ? dryRunners : steps).find(({ action }) => action === "sync-upstream");
  const syncTitle = holdsSync ? "a dry run of the sync" : "the first sync";
  return [
    ...dry ? [{ title: `a dry run of ${dry.action}`, path: dry.path, isDryRun: true }] : [],
    ...sync ? [{ title: syncTitle, path: sync.path, isDryRun: holdsSync }] : []
  ];
}
async function latestRun(repo, { id }, filter) {
  const page = await repo.get(`GET ${WORKFLOW}/runs`, { workflow_id: id, ...filter, per_page: 5 });
  return page.workflow_runs.find((run) => run.workflow_id === id);
}
async function isProven(target, listed) {
  const find = (path) => listed.find((w) => w.path === path && w.state === "active");
  if (!neededSteps(target).every(({ path }) => find(path))) return false;
  for (const { path, isDryRun } of planTrialRuns(target)) {
    const workflow = find(path);
    const filter = isDryRun ? DISPATCHED : { status: "completed" };
    const run = workflow && await ifAvailable(latestRun(target.repo, workflow, filter));
    if (run?.conclusion !== "success") return false;
  }
  return true;
}
async function awaitWorkflows(target, timeLimit) {
  const { repo, workflows } = target;
  const enabled = /* @__PURE__ */ new Set();
  const read = async () => {
    const ours = (await listWorkflows(repo)).filter(
      (w) => workflows.has(w.path) && w.state !== "deleted"
    );
    for (const { id, path, state } of ours) {
      if (!["disabled_fork", "disabled_inactivity"].includes(state) || enabled.has(path)) continue;
      enabled.add(path);
      const options = { what: `enable ${path}`, onUnknownOutcome: "repeat" };
      await ifAvailable(repo.write(`PUT ${WORKFLOW}/enable`, { workflow_id: id }, options));
    }
    return ours;
  };
  const notReady = (listed2) => [...workflows.keys()].filter(
    (path) => !listed2.some((w) => w.path === path && ["active", "disabled_manually"].includes(w.state))
  );
  const listed = await poll(timeLimit, read, (all) => !notReady(all).length);
  const missing = notReady(listed);
  if (missing.length) {
    const which = missing.length === workflows.size ? "any of the workflows" : formatList(missing);
    throw new OperationalError(
      `GitHub does not list ${which} as active. ${adviseOnUnlisted(repo, target.isFork)}`
    );
  }
  const needed = neededSteps(target).map(({ path }) => path);
  const off = listed.find(({ path, state }) => state !== "active" && needed.includes(path));
  if (!off) return listed.filter(({ state }) => state === "active");
  throw new OperationalError(
    `Someone has disabled ${off.path}. Enable it with \`gh workflow enable ${off.id} --repo ${repo.name}\`, or remove the file.`
  );
}
async function startRun(target, workflow, { title, isDryRun }) {
  const { repo, branch: branch2, isEnterprise } = target;
  const before = await latestRun(repo, workflow, DISPATCHED);
  const params = {
    ...{ workflow_id: workflow.id, ref: branch2 },
    ...isDryRun && { inputs: { "dry-run": "true" } },
    // Enterprise Server does not know this field, so its run is found in the list.
    ...!isEnterprise && { return_run_details: true }
  };
  const answer = await repo.write(`POST ${WORKFLOW}/dispatches`, params, {
    what: `start ${title}`
  });
  const run_id = answer?.workflow_run_id;
  return async () => {
    const route = "GET /repos/{owner}/{repo}/actions/runs/{run_id}";
    if (run_id) return ifAvailable(repo.get(route, { run_id }));
    const run = await latestRun(repo, workflow, DISPATCHED);
    return run?.id === before?.id ? void 0 : run;
  };
}
function describeRun({ repo, isFork }, { isDryRun }, run) {
  if (!run)
    return { level: "error", text: `GitHub shows no run. ${adviseOnUnlisted(repo, isFork)}` };
  const { status, conclusion, html_url: url } = run;
  if (conclusion === "success") return { level: "ok", text: url };
  if (status !== "completed") {
    if (!isDryRun) return { level: "running", text: `It has not ended yet: ${url}` };
    const remedy2 = "Check there that a runner is free and that no approval is needed, or raise --wait.";
    return {
      level: "error",
      text: `It is still ${(status ?? "waiting").replace("_", " ")}: ${url}
${remedy2}`
    };
  }
  const remedy = ["startup_failure", "action_required"].includes(conclusion ?? "") ? `GitHub did not let it start. \`gitgitgadget doctor ${repo.name}\` checks the policies that can cause that.` : "Its summary says why.";
  return { level: "error", text: `It ended in ${conclusion ?? "nothing"}: ${url}
${remedy}` };
}
async function runTrial(target, workflow, trial, timeLimit) {
  try {
    const read = await startRun(target, workflow, trial);
    return describeRun(
      target,
      trial,
      await poll(timeLimit, read, (run) => run?.status === "completed")
    );
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    if (error.status === 501)
      return { level: "skipped", text: "This server cannot start or show runs." };
    return {
      level: "error",
      text: `${error.message}
${adviseOnUnlisted(target.repo, target.isFork)}`
    };
  }
}
async function prove(target, trials, timeLimit) {
  note("Waiting for GitHub to list the workflows");
  const active = await awaitWorkflows(target, Math.min(timeLimit, LISTING_TIME_LIMIT));
  print(`
ok       GitHub lists ${plural(active.length, "workflow")} as active.`);
  const outcomes = await Promise.all(
    trials.map(async (trial) => {
      const workflow = active.find(({ path }) => path === trial.path);
      if (!workflow) return false;
      const { level, text } = await runTrial(target, workflow, trial, timeLimit);
      print(`${level.padEnd(8)} ${trial.title}: ${text}`.replaceAll("\n", "\n         "));
      return level !== "error";
    })
  );
  return outcomes.every(Boolean);
}

// src/cli/init/secrets.ts
var PURPOSES = {
  smtp: "the login of the mail server that the bot sends through",
  imap: "the login of the bot's mailbox, to read replies and notices from it",
  oauth: "OAuth credentials, for a mail provider that accepts no password"
};
var HINTS = {
  pass: "Enter if the provider needs OAuth",
  security: "tls, starttls or none; Enter for tls",
  port: "Enter for the usual one"
};
function missingByGroup(stored) {
  const groups = /* @__PURE__ */ new Map();
  for (const row of ALL_CREDENTIALS) {
    const name = variableName(row);
    if (["github", "syncApp"].includes(row.group) || !row.storedIn || stored.includes(name))
      continue;
    groups.set(row.group, [
      ...groups.get(row.group) ?? [],
      { ...row, name, hint: HINTS[row.field] }
    ]);
  }
  return groups;
}
async function askValue({ name, hint, sensitive, required }) {
  const remarks = [sensitive && "not shown", hint ?? (!required && "Enter to skip")].filter(
    Boolean
  );
  const question = `  ${name}${remarks.length ? ` (${remarks.join("; ")})` : ""}:`;
  const answer = await ask(question, { hidden: !!sensitive });
  return sensitive === "password" ? answer : answer?.trim();
}
async function offerGroup({ mirror, report }, purpose, questions) {
  const remark = questions.some(({ required }) => required) ? "" : " (optional)";
  if (!await confirm(`
Store ${purpose}?${remark}`)) return [];
  const answers = /* @__PURE__ */ new Map();
  for (const question of questions) {
    const value = await askValue(question);
    if (value === void 0) return [];
    if (value) answers.set(question, value);
  }
  const { storeSecret, storeVariable } = await import("./github-secrets.lazy.js");
  const stored = [];
  for (const [{ name, storedIn }, value] of answers) {
    try {
      await (storedIn === "vars" ? storeVariable : storeSecret)(mirror, ENVIRONMENT, name, value);
      stored.push(name);
    } catch (error) {
      if (!(error instanceof ExpectedError)) throw error;
      report.fail(error, `Could not store ${name}`);
      process.exitCode = 1;
    }
  }
  return stored;
}
async function offerSecrets(services, config, stored) {
  const groups = missingByGroup(stored);
  const lacksRequired = missingCredentials((row) => stored.includes(variableName(row))).length > 0;
  const added = [];
  for (const [group, questions] of lacksRequired ? groups : []) {
    if (!questions.some(({ storedIn }) => storedIn === "secrets")) continue;
    const purpose = PURPOSES[group] ?? `the ${group} credentials`;
    added.push(...await offerGroup(services, purpose, questions));
  }
  if (config.sync.length && !SYNC_SECRETS.some((name) => stored.includes(name))) {
    note(
      "\nTo copy upstream's branches, sync needs a token that may write contents and workflows."
    );
    added.push(
      ...await offerGroup(services, "such a token", [
        { name: SYNC_TOKEN_SECRET, storedIn: "secrets", sensitive: "github-token", required: true }
      ])
    );
  }
  return added;
}

// src/cli/init/repository.ts
async function wantsGuard(facts, options) {
  const { rulesets, branch: branch2, isFirstSetup } = facts;
  if (rulesets && isGuarded(rulesets, branch2)) return false;
  if (options.protectBranch) return true;
  if (!rulesets || !isFirstSetup || !options.isGuided || !mayAsk(options)) return false;
  const question = `The code on the branch ${branch2} runs with the secrets. Let only admins change that branch?`;
  return await confirm(question) ?? false;
}
async function confirmPlan({ yes }) {
  const answer = yes ?? await confirm("\nGo ahead?");
  if (answer !== void 0) return answer;
  throw new OperationalError(
    "There was no answer, so nothing was changed. Add --yes to skip the question."
  );
}
async function runSteps({ report }, steps) {
  const undone = [];
  for (const [index, step] of steps.entries()) {
    try {
      if (step.stopsOnFailure) note(`Starting to ${step.what}`);
      await step.run();
    } catch (error) {
      report.fail(error, `Could not ${step.what}`);
      if (step.stopsOnFailure) return [...undone, ...steps.slice(index)];
      undone.push(step);
    }
  }
  return undone;
}
function reasonToHoldSync({ floodsCi, needsSyncToken }, secrets) {
  if (floodsCi) return "it would start the project's CI on very many branches";
  const hasToken = SYNC_SECRETS.some((name) => secrets.includes(name));
  return needsSyncToken && !hasToken ? "it has no token that may push workflows yet" : void 0;
}
function adviseOnHoldingSync(target) {
  const file = posix.basename(planTrialRuns(target).find(({ isDryRun }) => !isDryRun)?.path ?? "");
  const command = (verb) => `\`gh workflow ${verb} ${file} --repo ${target.repo.name}\``;
  if (!file) return [];
  return [
    `Now, unless you have disabled the project's CI: hold the sync with ${command("disable")}.
${SYNC_STARTS_ITSELF}
After you have disabled the CI or named fewer branches, run ${command("enable")}.`
  ];
}
async function runProof({ report }, target, holdReason, { wait }) {
  if (holdReason) note(`warning: init starts only a dry run of the sync, because ${holdReason}.`);
  try {
    return await prove(
      target,
      planTrialRuns(target, !!holdReason),
      Number(wait ?? DEFAULT_WAIT_SECONDS) * SECOND
    );
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.fail(error);
    return false;
  }
}
function showPlan({ mirror }, facts, lines, { warnings }) {
  print(
    lines.length ? `The plan for ${mirror.name}:
${numbered(lines)}` : `${mirror.name} is set up.`
  );
  for (const line2 of describeFiles({ ...facts.files, changes: [] })) print(line2);
  if (facts.isEnterprise && lines.length)
    print("The workflows are written for GitHub Enterprise Server.");
  if (facts.info.fork && facts.isFirstSetup) print(adviseOnFork(mirror));
  for (const warning of warnings) print(`warning: ${warning}`);
}
async function initRepository(services, options) {
  const { mirror } = services;
  note(`Looking at ${mirror.webUrl}`);
  const facts = await inspectMirror(services, options);
  const { branch: branch2, workflows, configuration, isEnterprise, rulesets } = facts;
  const { config } = configuration;
  const addsGuard = await wantsGuard(facts, options);
  const steps = await planSteps(services, facts, addsGuard);
  const forecast = await forecastEffects(services, facts);
  const target = { repo: mirror, isFork: facts.info.fork, branch: branch2, isEnterprise, workflows, config };
  const needsProof = steps.length > 0 || !await isProven(target, facts.listed);
  const runs = planTrialRuns(target, forecast.floodsCi).map(({ title }) => title);
  const proofStep = `wait until the workflows are active${runs.length ? `, and start ${formatList(runs)}` : ""}`;
  const lines = steps.map(({ what, details = [] }) => [what, ...details].join("\n"));
  showPlan(services, facts, needsProof ? [...lines, proofStep] : [], forecast);
  if (options.dryRun) return;
  if (needsProof && !await confirmPlan(options)) {
    print("Nothing was changed.");
    return;
  }
  const undone = (await runSteps(services, steps)).map(({ what }) => what);
  if (options.out) {
    const wanted = wantedFiles({ ...configuration, text: facts.configText }, options.uses);
    await writeFolder(options.out, wanted, { ...options, enterpriseServer: isEnterprise });
  }
  const secrets = await ifAvailable(listSecrets(mirror, ENVIRONMENT)) ?? [];
  if (!undone.length && mayAsk(options))
    secrets.push(...await offerSecrets(services, config, secrets));
  const holdReason = reasonToHoldSync(forecast, secrets);
  if (undone.length || needsProof && !await runProof(services, target, holdReason, options)) {
    undone.push(proofStep);
    process.exitCode = 1;
  }
  const isUnguarded = !addsGuard && rulesets && !isGuarded(rulesets, branch2);
  const left = todoForMirror(mirror.name, configuration, {
    undone,
    secrets,
    unguarded: isUnguarded ? branch2 : void 0
  });
  const urgent = forecast.floodsCi ? adviseOnHoldingSync(target) : [];
  print(`
Left to do:
${numbered([...urgent, ...left])}`);
}

// src/cli/init/init.ts
async function askForMirror(options) {
  if (!options.isGuided || !mayAsk(options) || existsSync2(CONFIG_PATH)) return void 0;
  const question = "Which GitHub repository is the mirror? (OWNER/REPO; Enter to only write the files here)";
  return askFor(question, gitSource, { optional: true });
}
async function init(named, given) {
  checkOptions(given);
  const options = { ...given, isGuided: !Object.keys(given).length };
  const repo = named ?? await askForMirror(options);
  if (repo === void 0) return initFolder(options.out ?? ".", options);
  return withServices({ repo }, (services) => initRepository(services, options));
}
export {
  init
};
