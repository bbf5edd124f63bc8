import {
  checkPatch,
  isError,
  isWiderThan,
  parseMessage
} from "./lint-check.js";
import {
  readCommits
} from "./git-commits.js";
import {
  CONFIG_PATH
} from "./run-context.js";
import {
  lintSchema
} from "./config-lint.js";
import {
  fetch
} from "./git-transfer.js";
import {
  isObjectId
} from "./git-objects.js";
import {
  Git
} from "./git-git.js";
import {
  formatList,
  plural
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";

// src/cli/learn/history.ts
var SAMPLE_SIZE = 500;
var DEPTHS = [32, 128, 2 * SAMPLE_SIZE];
async function readRecentPatches(git, tip, count = SAMPLE_SIZE) {
  const args = ["rev-list", "--min-parents=1", "--max-parents=1", `--max-count=${count}`];
  const commits = await readCommits(git, await git.lines([...args, tip, "--"]));
  return commits.map((commit) => ({
    ...parseMessage(commit.message),
    commit,
    paths: [],
    whitespace: []
  }));
}
var isCutShort = async (git, count) => count < SAMPLE_SIZE && await git.text(["rev-parse", "--is-shallow-repository"]) === "true";
async function fetchRecentPatches(git, remote, tip) {
  let patches = [];
  for (const depth of DEPTHS) {
    await fetch(git, remote, { wants: [tip], depth, filter: "tree:0" });
    patches = await readRecentPatches(git, tip);
    if (!await isCutShort(git, patches.length)) break;
  }
  return patches;
}

// src/cli/learn/style.ts
var MIN_COMMITS = 20;
var MAX_BLOCKED_SHARE = 0.03;
var SHARES = {
  /** All learned rules that stay errors, together. The sign-off may use all of it. */
  allErrors: 0.02,
  /** Any other rule that stays an error, if the defaults fit the project as a whole. */
  oneError: 0.01,
  /**
   * The same, in a project with a style of its own. There, a rule that is rarely broken is often
   * not enforced at all, and one later series breaks it many times.
   */
  oneErrorInOwnStyle: 2e-3,
  /** A width that is raised. */
  raisedWidth: 5e-3,
  /** The recommended width. */
  wrapWidth: 0.1,
  /** A rule that stays a warning. */
  warning: 0.25
};
var LEARNED_ERRORS = [
  "sign-off",
  "capital-after-area",
  "long-subject",
  "long-line",
  "link-only-body",
  "noreply-author"
];
var LEARNED_WARNINGS = ["wide-line", "no-explanation"];
var WIDTH_KEYS = { "long-subject": "max-subject-columns", "long-line": "max-columns" };
var RAISED_WIDTHS = [100, 120];
var WRAP_WIDTHS = [76, 80, 90, 100, 120];
var DEFAULTS = lintSchema.parse({});
var checkAll = (patches, lint) => patches.map((patch) => checkPatch(patch, { ...lint, "empty-commit": "off" }));
function countBlocked(patches, lint) {
  const errors = checkAll(patches, lint).map((findings) => findings.filter(isError));
  const byRule = /* @__PURE__ */ new Map();
  for (const rule of errors.flatMap((found) => [...new Set(found.map(({ rule: rule2 }) => rule2))])) {
    byRule.set(rule, (byRule.get(rule) ?? 0) + 1);
  }
  return {
    total: patches.length,
    count: errors.filter(({ length }) => length).length,
    byRule: [...byRule].sort(([, a], [, b]) => b - a)
  };
}
var StyleLearner = class {
  constructor(patches) {
    this.patches = patches;
  }
  patches;
  lint = { ...DEFAULTS };
  /** Counts the commits that break any of `rules`, whatever their levels are now. */
  countBreaking(rules, widths = {}) {
    const levels = Object.fromEntries(rules.map((rule) => [rule, "warn"]));
    const findings = checkAll(this.patches, { ...this.lint, ...widths, ...levels });
    return findings.filter((found) => found.some(({ rule }) => rules.includes(rule))).length;
  }
  countWiderThan(width) {
    return this.patches.filter(({ body }) => body.some((line) => isWiderThan(line, width))).length;
  }
  learn() {
    const wrap = WRAP_WIDTHS.find(
      (width) => this.#isWithin(SHARES.wrapWidth, this.countWiderThan(width))
    );
    this.lint["wrap-columns"] = wrap ?? DEFAULTS["wrap-columns"];
    this.lint["max-columns"] = Math.max(DEFAULTS["max-columns"], this.lint["wrap-columns"]);
    const defaultsFit = this.#isWithin(SHARES.allErrors, this.countBreaking(LEARNED_ERRORS));
    const usualShare = defaultsFit ? SHARES.oneError : SHARES.oneErrorInOwnStyle;
    for (const rule of LEARNED_ERRORS) {
      const share = rule === "sign-off" ? SHARES.allErrors : usualShare;
      if (!this.#isWithin(share, this.countBreaking([rule]))) this.#relax(rule);
    }
    for (let rule = this.#nextToRelax(); rule; rule = this.#nextToRelax()) this.#relax(rule);
    for (const rule of LEARNED_WARNINGS) this.lint[rule] = this.#warnOrOff(rule);
  }
  /** Whether `count` is at most this share of the commits. One commit is never a habit. */
  #isWithin(share, count) {
    return count <= Math.max(1, share * this.patches.length);
  }
  #warnOrOff(rule) {
    const isRare = this.#isWithin(SHARES.warning, this.countBreaking([rule]));
    return isRare || rule === "noreply-author" ? "warn" : "off";
  }
  /** Raises the rule's width if that lets nearly all commits pass, and else lowers its level. */
  #relax(rule) {
    if (rule === "long-subject" || rule === "long-line") {
      const key = WIDTH_KEYS[rule];
      const fits = (width) => this.#isWithin(SHARES.raisedWidth, this.countBreaking([rule], { [key]: width }));
      const raised = RAISED_WIDTHS.find((width) => width > this.lint[key] && fits(width));
      if (raised) {
        this.lint[key] = raised;
        return;
      }
    }
    this.lint[rule] = this.#warnOrOff(rule);
  }
  /**
   * If the errors together block too many commits, returns the one that blocks most. It is never
   * the sign-off, which projects require for legal reasons.
   */
  #nextToRelax() {
    const errors = LEARNED_ERRORS.filter((rule) => this.lint[rule] === "error");
    if (this.#isWithin(SHARES.allErrors, this.countBreaking(errors))) return void 0;
    const counted = errors.filter((rule) => rule !== "sign-off").map((rule) => ({ rule, count: this.countBreaking([rule]) }));
    return counted.sort((a, b) => b.count - a.count)[0]?.rule;
  }
};
function learnStyle(patches) {
  const total = patches.length;
  if (total < MIN_COMMITS) return { lint: DEFAULTS, findings: [], total };
  const learner = new StyleLearner(patches);
  learner.learn();
  const { lint } = learner;
  const finding = (key, count) => ({
    key,
    value: lint[key],
    count,
    isDefault: lint[key] === DEFAULTS[key]
  });
  const findings = [...LEARNED_ERRORS, ...LEARNED_WARNINGS].flatMap((rule) => {
    const count = learner.countBreaking([rule]);
    const level = finding(rule, count);
    const changedLevel = level.isDefault ? [] : [level];
    if (rule === "wide-line") {
      return [
        finding("wrap-columns", learner.countWiderThan(lint["wrap-columns"])),
        ...changedLevel
      ];
    }
    const hasWidth = rule === "long-subject" || rule === "long-line";
    return hasWidth ? [finding(WIDTH_KEYS[rule], count), ...changedLevel] : [level];
  });
  return { lint, findings, total };
}

// src/cli/learn/messages.ts
var percent = (count, total) => `${Number((100 * count / total).toFixed(1))}%`;
function evidenceFor({ key, count }, { lint, total }) {
  const problems = {
    "sign-off": "no sign-off by the author",
    "capital-after-area": 'a capital letter after "area:"',
    "max-subject-columns": `a subject over ${lint["max-subject-columns"]} columns`,
    "long-subject": "a subject over max-subject-columns",
    "max-columns": `a line of prose over ${lint["max-columns"]} columns`,
    "long-line": "a line of prose over max-columns",
    "link-only-body": "a body that is only a link",
    "noreply-author": "an author whose address cannot receive mail",
    "wrap-columns": `a line of prose over ${lint["wrap-columns"]} columns`,
    "wide-line": "a subject or a line of prose over wrap-columns",
    "no-explanation": "no explanation in the body"
  };
  return `${count} of the last ${total} commits ${count === 1 ? "has" : "have"} ${problems[key]}.`;
}
var changedSettings = ({ findings }) => findings.filter(({ isDefault }) => !isDefault).map(({ key, value }) => `${key}: ${value}`);
var historyTooShort = (total, place) => `The history of ${place} has ${plural(total, "commit")} to learn from, and ${MIN_COMMITS} are needed. So lint uses its default rules.`;
var shallowClone = `This clone is shallow. To learn from more commits, run \`git fetch --deepen=${SAMPLE_SIZE}\`.`;
var learnAgain = "Then delete the new configuration, and run init again.";
function describeStyle(style, base) {
  if (!style.findings.length) {
    return `There is no configuration. ${historyTooShort(style.total, base)}`;
  }
  const changed = changedSettings(style).map((setting) => `\`${setting}\``);
  const result = changed.length ? `They differ from the defaults in ${formatList(changed)}.` : "They are the default rules.";
  return `There is no configuration, so the lint rules were learned from the last ${style.total} commits in the history of ${base}. ${result}`;
}
function describeBlocked({ total, count, byRule }, branch) {
  const share = `Lint would block ${count} of the last ${plural(total, "commit")} of ${branch} (${percent(count, total)})`;
  const rules = byRule.map(([rule, blocked]) => `${rule} ${blocked} (${percent(blocked, total)})`);
  return count ? `${share}. By rule: ${rules.join(", ")}.` : `${share}.`;
}
var maintainersFound = "Each patch is also sent to the people that this file names for it.";
var notRead = (what, cause) => `warning: Nothing was learned from ${what}, which git cannot read: ${cause}`;
var noProject = "There is no history of the project to learn from, so lint uses its default rules. To learn them, run init in a checkout of the project before the configuration exists.";

// src/cli/preview/checkout.ts
import { copyFile, readFile, writeFile } from "node:fs/promises";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
var USUAL_BRANCHES = ["HEAD", "main", "master", "trunk", "develop"];
function globalConfig() {
  const { GIT_CONFIG_GLOBAL: named, XDG_CONFIG_HOME: folder } = process.env;
  const classic = join(homedir(), ".gitconfig");
  const modern = join(folder ?? join(homedir(), ".config"), "git/config");
  return named ?? (existsSync(classic) ? classic : modern);
}
var Checkout = class {
  constructor(dir = process.cwd()) {
    this.dir = dir;
    this.#git = new Git(dir);
  }
  dir;
  #git;
  /** Runs git and returns its trimmed output, or undefined if git fails. */
  async output(...args) {
    const { code, stdout } = await this.#run(args);
    return code ? void 0 : stdout.toString().trim();
  }
  /** Returns the ID of HEAD. Throws if this is not a repository that can be previewed. */
  async head() {
    const { code, stderr } = await this.#run(["rev-parse", "--git-dir"]);
    if (code) {
      const reason = stderr.replace(/^fatal: /, "").trim();
      throw new OperationalError(
        `Run this in the repository that has your branch. git says: ${reason}`
      );
    }
    const head = await this.commit("HEAD");
    if (!head)
      throw new OperationalError("This branch has no commits yet. Commit your change first.");
    if (!isObjectId(head))
      throw new OperationalError(
        "This repository does not use SHA-1, and GitHub hosts only SHA-1 repositories."
      );
    return head;
  }
  /** Returns the current branch's name, or undefined if HEAD is detached. */
  branch() {
    return this.output("symbolic-ref", "--quiet", "--short", "HEAD");
  }
  /** Lists the local branches and those of all remotes, without the remotes' names. */
  async branches() {
    const list = async (folder, strip) => await this.output("for-each-ref", `--format=%(refname:lstrip=${strip})`, folder) ?? "";
    const names = `${await list("refs/heads", 2)}
${await list("refs/remotes", 3)}`.split("\n");
    return [...new Set(names)].filter((name) => name && name !== "HEAD");
  }
  /** Returns the first usual name of a main branch that is here. Local branches come first. */
  async guessMainBranch() {
    const names = await this.branches();
    return names.find((name) => name === "main" || name === "master") ?? names.find((name) => USUAL_BRANCHES.includes(name));
  }
  /**
   * Finds the commits that `head` has on top of the revision `name`. Returns undefined if there is
   * no such revision, or if the two share no history.
   */
  async resolveBase(name, head) {
    const tip = await this.commit(name);
    const base = tip && await this.output("merge-base", tip, head);
    if (!base) return void 0;
    const count = Number(await this.output("rev-list", "--count", head, `^${tip}`, "--"));
    return { name, tip, base, head, count };
  }
  /** Guesses the base: of the usual main branches, the one that gives the shortest series. */
  async guessBase(head, mainBranch) {
    const branch = await this.branch();
    const names = [...mainBranch ? [mainBranch] : [], ...USUAL_BRANCHES];
    const patterns = names.flatMap((name) => [`refs/remotes/*/${name}`, `refs/heads/${name}`]);
    const usual = (await this.refs(patterns)).filter((name) => name !== branch);
    const upstream = await this.output("rev-parse", "--abbrev-ref", "@{upstream}");
    const tracked = upstream && !upstream.endsWith(`/${branch ?? ""}`) ? [upstream] : [];
    const bases = await Promise.all(
      [...tracked, ...usual].map((name) => this.resolveBase(name, head))
    );
    const found = bases.filter((base) => base !== void 0);
    return found.sort((a, b) => a.count - b.count)[0];
  }
  /**
   * Finds the configuration in the work tree, or else on a branch that holds a mirror's workflows.
   */
  async findConfig() {
    const top = await this.output("rev-parse", "--show-toplevel");
    const path = top && join(top, CONFIG_PATH);
    if (path && existsSync(path)) return { bytes: await readFile(path), source: path };
    const places = [
      "refs/remotes/*/HEAD",
      "refs/remotes/*/gitgitgadget",
      "refs/heads/gitgitgadget"
    ];
    for (const name of await this.refs(places)) {
      const source = `${name}:${CONFIG_PATH}`;
      const { code, stdout } = await this.#run(["cat-file", "blob", source]);
      if (!code) return { bytes: stdout, source };
    }
    return void 0;
  }
  /**
   * Creates a temporary repository that shares this one's objects. It has none of the user's
   * settings or attributes, so its diffs are the same as the bot's.
   */
  async temporaryRepository(workspace) {
    const git = await workspace.repository("preview");
    const pathOf = async (name) => await this.output("rev-parse", "--path-format=absolute", "--git-path", name) ?? "";
    await writeFile(join(git.dir, "objects/info/alternates"), `${await pathOf("objects")}
`);
    const shallow = await pathOf("shallow");
    if (existsSync(shallow)) await copyFile(shallow, join(git.dir, "shallow"));
    return git;
  }
  /** Returns the ID of the commit that a revision names, or undefined if there is none. */
  commit(name) {
    return this.output("rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`);
  }
  /**
   * Lists the short names of the matching refs. A remote's HEAD is given as the branch it points
   * to.
   */
  async refs(patterns) {
    const format = "--format=%(if)%(symref)%(then)%(symref:short)%(else)%(refname:short)%(end)";
    const names = (await this.output("for-each-ref", format, ...patterns))?.split("\n");
    return [...new Set(names)].filter(Boolean);
  }
  #run(args) {
    return this.#git.attempt(args, { env: { GIT_CONFIG_GLOBAL: globalConfig() } });
  }
};

export {
  readRecentPatches,
  isCutShort,
  fetchRecentPatches,
  MIN_COMMITS,
  MAX_BLOCKED_SHARE,
  countBlocked,
  learnStyle,
  evidenceFor,
  historyTooShort,
  shallowClone,
  learnAgain,
  describeStyle,
  describeBlocked,
  maintainersFound,
  notRead,
  noProject,
  Checkout
};
