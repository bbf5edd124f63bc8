import {
  writeMailFiles
} from "./part-ST3LYO3S.js";
import {
  print,
  printJson
} from "./part-PXFWRL4B.js";
import {
  describeSeries,
  firstIdStem,
  obstaclesTo,
  readContents,
  writeLetters
} from "./part-SP2GKVS2.js";
import "./part-UJIST4E4.js";
import {
  describeFindingsAsText,
  isError,
  lintSeries,
  localSeries,
  onlyMerges,
  pathsOf
} from "./part-J2MGGMXC.js";
import {
  TEMPLATE_PATHS
} from "./part-WGGZG7AE.js";
import {
  parseDescription
} from "./part-GB3H6EOK.js";
import "./part-AA2JGJGX.js";
import "./part-BPSO3ICB.js";
import "./part-IHUJO64N.js";
import "./part-7JHTMNOF.js";
import {
  destinationOf,
  mainBranchOf
} from "./part-ITH5LZLN.js";
import {
  CONFIG_PATH,
  Workspace,
  configSchema,
  paragraphs,
  parseConfig
} from "./part-FKBFPS4A.js";
import {
  isAddress
} from "./part-R4JOO4C5.js";
import {
  isObjectId,
  readObjects
} from "./part-RKZJWGRK.js";
import {
  Git,
  decodeFile,
  plural
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/cli/preview/run.ts
import { mkdtemp, readFile as readFile2 } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join as join2 } from "node:path";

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
  #git = new Git(process.cwd());
  /** git's answer, or undefined if it has none. */
  async ask(...args) {
    const { code, stdout } = await this.#run(args);
    return code ? void 0 : stdout.toString().trim();
  }
  async head() {
    const { code, stderr } = await this.#run(["rev-parse", "--git-dir"]);
    if (code) {
      const reason = stderr.replace(/^fatal: /, "").trim();
      throw new Fault(`Run this in the repository that has your branch. git says: ${reason}`);
    }
    const head = await this.#commit("HEAD");
    if (!head) throw new Fault("This branch has no commits yet. Commit your change first.");
    if (!isObjectId(head))
      throw new Fault("GitHub hosts only SHA-1 repositories, and this is none.");
    return head;
  }
  branch() {
    return this.ask("symbolic-ref", "--quiet", "--short", "HEAD");
  }
  /** Undefined if there is no such commit, or if it shares no history with `head`. */
  async measure(name, head) {
    const tip = await this.#commit(name);
    const base = tip && await this.ask("merge-base", tip, head);
    if (!base) return void 0;
    const count = Number(await this.ask("rev-list", "--count", head, `^${tip}`, "--"));
    return { name, tip, base, head, count };
  }
  /** Of the branches that a series usually starts from, the one that leaves the fewest commits. */
  async guessBase(head, mainBranch) {
    const branch = await this.branch();
    const names = [...mainBranch ? [mainBranch] : [], ...USUAL_BRANCHES];
    const patterns = names.flatMap((name) => [`refs/remotes/*/${name}`, `refs/heads/${name}`]);
    const usual = (await this.#refs(patterns)).filter((name) => name !== branch);
    const upstream = await this.ask("rev-parse", "--abbrev-ref", "@{upstream}");
    const tracked = upstream && !upstream.endsWith(`/${branch ?? ""}`) ? [upstream] : [];
    const bases = await Promise.all([...tracked, ...usual].map((name) => this.measure(name, head)));
    const found = bases.filter((base) => base !== void 0);
    return found.sort((a, b) => a.count - b.count)[0];
  }
  /** The file in the work tree, or else on the branch that holds a mirror's workflows. */
  async findConfig() {
    const top = await this.ask("rev-parse", "--show-toplevel");
    const path = top && join(top, CONFIG_PATH);
    if (path && existsSync(path)) return { bytes: await readFile(path), source: path };
    const places = [
      "refs/remotes/*/HEAD",
      "refs/remotes/*/gitgitgadget",
      "refs/heads/gitgitgadget"
    ];
    for (const name of await this.#refs(places)) {
      const source = `${name}:${CONFIG_PATH}`;
      const { code, stdout } = await this.#run(["cat-file", "blob", source]);
      if (!code) return { bytes: stdout, source };
    }
    return void 0;
  }
  /** An empty repository that sees this one's objects, but none of its settings or attributes. */
  async borrow(workspace) {
    const git = await workspace.repository("preview");
    const pathOf = async (name) => await this.ask("rev-parse", "--path-format=absolute", "--git-path", name) ?? "";
    await writeFile(join(git.dir, "objects/info/alternates"), `${await pathOf("objects")}
`);
    const shallow = await pathOf("shallow");
    if (existsSync(shallow)) await copyFile(shallow, join(git.dir, "shallow"));
    return git;
  }
  #commit(name) {
    return this.ask("rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`);
  }
  /** For a remote's HEAD, the branch that it stands for. */
  async #refs(patterns) {
    const format = "--format=%(if)%(symref)%(then)%(symref:short)%(else)%(refname:short)%(end)";
    const names = (await this.ask("for-each-ref", format, ...patterns))?.split("\n");
    return [...new Set(names)].filter(Boolean);
  }
  #run(args) {
    return this.#git.attempt(args, { env: { GIT_CONFIG_GLOBAL: globalConfig() } });
  }
};

// src/cli/preview/run.ts
var STAND_IN = {
  list: { address: "list@example.org" },
  sender: { address: "gitgitgadget@example.org" }
};
var readOption = (name, path) => readFile2(path).catch((error) => {
  throw new Fault(`The file for --${name} cannot be read (${messageOf(error)}). Check its path.`);
});
async function loadConfig(checkout, path) {
  if (path) return parseConfig(await readOption("config", path), path);
  const found = await checkout.findConfig();
  return found ? parseConfig(found.bytes, found.source) : configSchema.parse(STAND_IN);
}
async function loadWording(checkout, { description, title }) {
  const text = description ? decodeFile(await readOption("description", description)) : "";
  if (text.length > LIMITS.commentLength) {
    throw new Fault(
      `GitHub takes ${LIMITS.commentLength} characters in a description. Shorten it.`
    );
  }
  if (title) return { title, body: text };
  const [line = "", heading] = /^# +(\S.*)\n?/.exec(text) ?? [];
  const words = (await checkout.branch() ?? "untitled").replace(/[-_]+/g, " ");
  const suggested = words.charAt(0).toUpperCase() + words.slice(1);
  return { title: heading ?? suggested, body: text.slice(line.length) };
}
async function findBase(checkout, head, config, name) {
  const base = await (name ? checkout.measure(name, head) : checkout.guessBase(head, mainBranchOf(config)));
  if (base?.count) return base;
  const cause = base ? `This branch has no commits that ${base.name} lacks.` : name ? `${name} is not a commit that shares history with this branch.` : "I cannot tell where this branch starts.";
  throw new Fault(
    `${cause} Name the base, as in \`gitgitgadget preview origin/main\` or \`HEAD~3\`.`
  );
}
async function leaveOut(checkout, series, basedOn) {
  if (!basedOn) return series;
  const names = [basedOn, `origin/${basedOn}`, `upstream/${basedOn}`];
  const found = await Promise.all(names.map((name) => checkout.measure(name, series.head)));
  const own = found.find((base) => base !== void 0);
  if (!own) {
    throw new Fault(
      `The description says "Based-On: ${basedOn}", which is no branch here. Fetch it and name the branch, or leave that line out and give its tip as the base.`
    );
  }
  if (own.count >= series.commits.length) return series;
  const prerequisites = series.commits.slice(0, -own.count).map(({ id }) => id);
  const rest = await localSeries(series.git, own, basedOn);
  return { ...rest, prerequisites, publicBase: series.base };
}
async function findSubmitter(checkout, { commits }) {
  const last = commits.at(-1)?.committer;
  const name = await checkout.ask("config", "user.name") ?? last?.name ?? "";
  const addresses = [await checkout.ask("config", "user.email"), last?.address];
  return { name, address: addresses.find((one = "") => isAddress(one)) ?? "you@example.org" };
}
async function findTemplate({ git }, { tip }) {
  const names = TEMPLATE_PATHS.map((path) => `${tip}:${path}`);
  const [file] = (await readObjects(git, names)).values();
  return file && decodeFile(file.data);
}
async function conflicts({ git, head }, { tip, base }) {
  if (tip === base) return false;
  const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", tip, head]);
  return code === 1 && stdout.length > 0;
}
async function examine(workspace, baseName, options) {
  const checkout = new Checkout();
  const head = await checkout.head();
  const config = await loadConfig(checkout, options.config);
  const { title, body } = await loadWording(checkout, options);
  const base = await findBase(checkout, head, config, baseName);
  const whole = await localSeries(await checkout.borrow(workspace), base, base.name);
  const series = await leaveOut(checkout, whole, parseDescription(body).basedOn);
  const contents = await readContents(series);
  if (!contents.patches.length) throw new Fault(onlyMerges);
  const description = describeSeries(body, contents, await findTemplate(series, base));
  const version = description.version ?? 1;
  const remotes = (await checkout.ask("remote"))?.split("\n") ?? [];
  const remote = remotes.find((name) => base.name.startsWith(`${name}/`));
  const baseBranch = remote ? base.name.slice(remote.length + 1) : base.name;
  const manuscript = {
    config,
    destination: destinationOf(config, baseBranch, pathsOf(series)),
    submitter: await findSubmitter(checkout, series),
    title,
    description,
    contents,
    version,
    draft: false,
    resend: false,
    time: Date.now(),
    idStem: firstIdStem(1, version, "preview"),
    thread: description.inReplyTo ? [description.inReplyTo] : []
  };
  const letters = writeLetters(manuscript);
  const problems = obstaclesTo(manuscript, letters);
  if (config.lint.conflict === "error" && await conflicts(series, base)) {
    problems.push(`This branch conflicts with ${base.name}. Rebase onto it.`);
  }
  const findings = await lintSeries(series, { config });
  return { base, findings, problems, mails: letters.map(({ mail }) => mail) };
}
function show({ base, findings, problems, mails, accepted }) {
  print(
    paragraphs(
      `${plural(mails.length, "mail")} for ${base.name}..HEAD:`,
      mails.map(({ file, subject }) => `${subject}
  ${file}`).join("\n"),
      describeFindingsAsText(findings),
      ...problems.map((problem) => `error: ${problem}`),
      accepted ? "/submit would send this series." : "/submit would refuse this series."
    )
  );
}
async function runPreview(baseName, options) {
  const workspace = new Workspace(tmpdir());
  const found = await examine(workspace, baseName, options).finally(() => workspace.dispose());
  const folder = options.out ?? await mkdtemp(join2(tmpdir(), "gitgitgadget-mails-"));
  const files = await writeMailFiles(folder, found.mails);
  const result = {
    ...found,
    mails: found.mails.map(({ subject, recipients }, index) => ({
      file: files[index] ?? "",
      subject,
      recipients
    })),
    accepted: !found.problems.length && !found.findings.some(isError)
  };
  if (!options.json) show(result);
  else {
    const findings = result.findings.map(({ commit, ...rest }) => ({
      ...rest,
      commit: commit?.id
    }));
    printJson({ ...result, findings });
  }
  return result.accepted;
}
export {
  runPreview
};
