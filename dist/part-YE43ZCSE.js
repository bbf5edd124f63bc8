import {
  rulesFor
} from "./part-HYK7INPY.js";
import {
  doubtsAbout
} from "./part-U6W4FAVG.js";
import {
  describeRepository,
  listEventRules,
  listSecrets,
  listWorkflows,
  readEnvironment,
  shareHistory
} from "./part-GPDIPSDQ.js";
import {
  headsOf,
  readNamedFile,
  remoteOf,
  withServices
} from "./part-NCWPVZYO.js";
import "./part-U6XSO6AR.js";
import {
  ENVIRONMENT,
  JOB_NAMES,
  SMTP_SECRETS,
  SYNC_SECRETS,
  WORKFLOWS,
  suiteFile,
  suiteFolder
} from "./part-QU6VMSFW.js";
import {
  confirm,
  note,
  print
} from "./part-PXFWRL4B.js";
import {
  hasLabel,
  labelFor
} from "./part-BPSO3ICB.js";
import {
  mainBranchOf
} from "./part-ITH5LZLN.js";
import "./part-ES2IVJSS.js";
import {
  CONFIG_PATH,
  fetch,
  fetchMissing,
  parseConfig,
  push,
  readFile,
  unless
} from "./part-FKBFPS4A.js";
import {
  address,
  branch,
  gitSource,
  line,
  repository,
  webUrl
} from "./part-R4JOO4C5.js";
import {
  blobId,
  importCommits,
  importData,
  readObjects
} from "./part-RKZJWGRK.js";
import {
  Git,
  HOUR,
  decodeFile,
  listed,
  oneLine,
  plural
} from "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/cli/init/configuration.ts
import { parseDocument } from "./vendor/yaml.js";
import * as z from "./vendor/zod.js";
var SCHEMA_NAME = "gitgitgadget.schema.json";
var HEADER = `# yaml-language-server: $schema=${SCHEMA_NAME}
`;
var BLANK = `${HEADER}# GitGitGadget's settings. Check a change with \`gitgitgadget doctor\`.

list:
  address:
sender:
  address:
`;
var published = z.string().regex(/^[\w.-]+\/[\w.-]+@\w[\w./+-]*$/, "must have the form owner/repo@ref");
function checkOptions(options) {
  const checks = [
    ["list", options.list, address],
    ["sender", options.sender, address],
    ["archive", options.archive, webUrl],
    ["upstream", options.upstream, gitSource],
    ["main-branch", options.mainBranch, branch],
    ["branch", options.branch, branch],
    ["uses", options.uses, published],
    ["config", options.config, line],
    ["out", options.out, line]
  ];
  for (const [name, value, schema] of checks) {
    const [issue] = schema.optional().safeParse(value).error?.issues ?? [];
    if (issue)
      throw new Fault(`--${name} ${issue.message.replace(/;.*/, "")}, not "${value ?? ""}".`);
  }
}
async function startingText(options, { present, inherited }) {
  const bytes = options.config ? await readNamedFile(options.config) : present ?? inherited;
  if (!bytes) {
    const missing = ["list", "sender"].filter((name) => !options[name]);
    if (!missing.length) return BLANK;
    const flags = missing.map((name) => `--${name} ADDRESS`).join(" ");
    throw new Fault(`There is no configuration yet. Add ${flags}, or --config FILE.`);
  }
  parseConfig(bytes, options.config ?? CONFIG_PATH);
  const text = decodeFile(bytes);
  return options.config ? HEADER + text.replace(/^# yaml-language-server:.*\n/, "") : text;
}
function warnAbout(config, upstream) {
  for (const { text, remedy } of doubtsAbout(config)) note(`warning: ${text} ${remedy}`);
  if (upstream && !config.sync.some(({ from }) => from === upstream)) {
    note(`warning: \`sync\` has other sources, and stays. Add ${upstream} to it by hand.`);
  }
}
async function configure(options, around) {
  const start = await startingText(options, around);
  const document = parseDocument(start);
  const before = JSON.stringify(document);
  const set = (path, value) => {
    if (value === void 0) return;
    const [key] = path;
    if (!document.get(key)) document.delete(key);
    document.setIn(path, value);
  };
  const read = () => parseConfig(String(document), CONFIG_PATH);
  const upstream = options.upstream ?? (start === BLANK ? around.parent : void 0);
  set(["list", "address"], options.list);
  set(["list", "archive"], options.archive);
  set(["sender", "address"], options.sender);
  set(["main-branch"], options.mainBranch);
  const known = read();
  const main = mainBranchOf(known) ?? await around.guessMain(upstream ?? known.sync[0]?.from);
  if (!mainBranchOf(known)) set(["main-branch"], main);
  if (repository.safeParse(upstream).success) set(["upstream", "repository"], upstream);
  if (upstream && !known.sync.length) {
    set(["sync"], [{ from: upstream, branches: [main], tags: true }]);
  }
  const changed = JSON.stringify(document) !== before;
  const text = changed ? document.toString({ flowCollectionPadding: false, lineWidth: 0 }) : start;
  const stays = around.present && !options.config && !changed;
  const config = read();
  warnAbout(config, upstream);
  return { text: stays ? void 0 : text, config, main };
}

// src/cli/init/folder.ts
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join as join2 } from "node:path";

// src/cli/init/files.ts
import { posix } from "node:path";
import * as z2 from "./vendor/zod.js";
var LOCK_PATH = ".github/gitgitgadget.lock";
var COPY = ".github/gitgitgadget";
var below = (folder, files) => [...files].map(([path, text]) => [`${folder}/${path}`, text]);
function actionBundles() {
  const all = suiteFolder("dist");
  const bundles = /* @__PURE__ */ new Map();
  const take = (path) => {
    const text = all.get(path);
    if (text === void 0 || bundles.has(path)) return;
    bundles.set(path, text);
    for (const [, imported = ""] of text.matchAll(/"(\.\/[\w./-]+\.js)"/g)) {
      take(posix.join(posix.dirname(path), imported));
    }
  };
  const data = [...all.keys()].filter((path) => !path.endsWith(".js"));
  for (const path of [...JOB_NAMES.map((name) => `${name}.js`), ...data]) take(path);
  return bundles;
}
function copyOfSuite() {
  return below(COPY, [
    ...below("actions", suiteFolder("actions")),
    ...below("dist", actionBundles()),
    ["LICENSE", suiteFile("LICENSE")],
    // Many projects ignore every folder that is called dist or vendor.
    [".gitignore", "!*\n"],
    [".gitattributes", "* linguist-vendored\n"]
  ]);
}
function wantedFiles({ text, main }, uses) {
  const [repository2, ref] = uses?.split("@") ?? [];
  const point = (workflow) => repository2 && ref ? workflow.replace(/\$\/\.github\/gitgitgadget(\/\S+)/g, `${repository2}$1@${ref}`) : workflow;
  const workflows = below(WORKFLOWS, suiteFolder("examples/workflows"));
  return new Map([
    ...text === void 0 ? [] : [[CONFIG_PATH, text]],
    [`.github/${SCHEMA_NAME}`, suiteFile("config.schema.json")],
    ...workflows.map(([path, workflow]) => [path, point(workflow)]),
    ["README.md", suiteFile("examples/default-branch.md").replaceAll("{main}", () => main)],
    ...uses ? [] : copyOfSuite()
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
function compare(wanted, site, lock) {
  const obsolete = [...lock.keys()].filter((path) => !wanted.has(path) && path !== CONFIG_PATH);
  return [...wanted.keys(), ...obsolete].flatMap((path) => {
    const [text, id] = [wanted.get(path), site.idOf(path)];
    if (id === (text === void 0 ? void 0 : blobId(text))) return [];
    const verb = text === void 0 ? "remove" : id ? "update" : "add";
    const needed = !id && (path.startsWith(`${COPY}/`) || path === CONFIG_PATH);
    return { path, verb, text, clashes: id !== lock.get(path) && !needed };
  });
}
async function mayUndo({ path, verb }, options) {
  if (options.overwrite) return true;
  if (options.yes || options.dryRun || !process.stdin.isTTY) return false;
  const question = {
    add: `Someone removed ${path}. Write it again?`,
    update: `Someone wrote or changed ${path}. Replace it?`,
    remove: `${path} is no longer needed, but someone changed it. Remove it?`
  }[verb];
  return await confirm(question) ?? false;
}
async function planFiles(wanted, site, options) {
  const lock = parseLock(await site.read(LOCK_PATH));
  const plan = { changes: [], kept: [] };
  for (const change of compare(wanted, site, lock)) {
    if (!change.clashes || await mayUndo(change, options)) plan.changes.push(change);
    else plan.kept.push(change.path);
  }
  for (const path of /* @__PURE__ */ new Set([...lock.keys(), ...wanted.keys()])) {
    const text2 = wanted.get(path);
    if (plan.kept.includes(path)) continue;
    if (text2 !== void 0) lock.set(path, blobId(text2));
    else if (path !== CONFIG_PATH) lock.delete(path);
  }
  const text = `${JSON.stringify(Object.fromEntries([...lock].sort()), null, 2)}
`;
  plan.changes.push(...compare(/* @__PURE__ */ new Map([[LOCK_PATH, text]]), site, /* @__PURE__ */ new Map()));
  return plan;
}

// src/cli/init/messages.ts
import { join } from "node:path";
var numbered = (items) => items.map((item, index) => `  ${index + 1}. ${item.replaceAll("\n", "\n     ")}`).join("\n");
function describeFiles({ changes, kept }) {
  const inCopy = changes.filter(({ path }) => path.startsWith(`${COPY}/`));
  const copyLines = [...new Set(inCopy.map(({ verb }) => verb))].map((verb) => {
    const count = inCopy.filter((change) => change.verb === verb).length;
    return `  ${verb} ${plural(count, "file")} in ${COPY}/, the copy of this suite`;
  });
  return [
    ...changes.filter((c) => !inCopy.includes(c)).map(({ verb, path }) => `  ${verb} ${path}`),
    ...copyLines,
    ...kept.map((path) => `  keep ${path} as a person left it (--overwrite undoes that)`)
  ];
}
function secretsToSet(repository2, config, present) {
  const set = (name) => `  gh secret set ${name} --env ${ENVIRONMENT} --repo ${repository2}`;
  const smtp = SMTP_SECRETS.filter((name) => !present.includes(name));
  const lacksSync = config.sync.length && !SYNC_SECRETS.some((name) => present.includes(name));
  const smtpLines = [
    `Store the login of the mail server that sends as ${config.sender.address}:`,
    ...smtp.map(set),
    "Unless it takes TLS on port 465, also set the variables SMTP_SECURITY and SMTP_PORT there."
  ];
  const syncLines = [
    "Store a token that may write contents and workflows, for copying upstream's branches:",
    set("SYNC_TOKEN")
  ];
  return [smtp.length ? smtpLines.join("\n") : [], lacksSync ? syncLines.join("\n") : []].flat();
}
var lastSteps = (repository2, { list }) => [
  ...list.archive ? [] : [`To see the list's replies, set list.archive in ${CONFIG_PATH}.`],
  `Check it all: gitgitgadget doctor ${repository2}`,
  "Open a pull request, and comment /preview on it. Let others in with /allow."
];
var leftInRepository = (repository2, { config }, { undone, secrets }) => [
  ...undone.length ? [["Mend the errors above and run init again, to:", ...undone].join("\n  ")] : [],
  ...secretsToSet(repository2, config, secrets),
  ...lastSteps(repository2, config)
];
var shellWord = (text) => /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
function sameForRepository(dir, { uses, branch: branch2 }) {
  const flags = Object.entries({ config: join(dir, CONFIG_PATH), uses, branch: branch2 });
  const words = flags.flatMap(([name, value]) => value ? [`--${name}`, shellWord(value)] : []);
  return `gitgitgadget init OWNER/REPO ${words.join(" ")}`;
}
var leftByHand = ({ config, main }, dir, options) => [
  `Check that the project's main branch is ${main}. If not, run init again with --main-branch.`,
  [
    `Set the mirror up: ${sameForRepository(dir, options)}`,
    "Or do it by hand:",
    `  commit these files, and no others, to a new branch on top of ${main}, and make it the default;`,
    `  create the environment ${ENVIRONMENT}, and limit it to that branch;`,
    "  allow pull_request_target under Settings > Actions > Policies."
  ].join("\n"),
  ...secretsToSet("OWNER/REPO", config, []),
  ...lastSteps("OWNER/REPO", config)
];

// src/cli/init/folder.ts
function folderSite(dir) {
  if (existsSync(dir) && !statSync(dir).isDirectory()) {
    throw new Fault(`${dir} is not a folder. Give --out another name.`);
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
async function guessMain(dir) {
  const args = [
    "for-each-ref",
    "--format=%(refname:short)",
    "refs/heads/main",
    "refs/heads/master"
  ];
  const [name = "main"] = await new Git(existsSync(dir) ? dir : ".").lines(args).catch(() => []);
  return name;
}
async function writeFolder(dir, wanted, options) {
  const plan = await planFiles(wanted, folderSite(dir), options);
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
  const present = await folderSite(dir).read(CONFIG_PATH);
  const configuration = await configure(options, { present, guessMain: () => guessMain(dir) });
  await writeFolder(dir, wantedFiles(configuration, options.uses), options);
  if (!options.dryRun) print(`
Left to do:
${numbered(leftByHand(configuration, dir, options))}`);
}

// src/cli/init/branch.ts
var fetchTrees = (git, remote, commit) => fetch(git, remote, { wants: [commit], depth: 1, filter: "blob:none" });
async function branchSite({ workspace, mirror }, tip) {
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
async function publish(git, remote, commit, branch2) {
  const refspec = `${commit}:refs/heads/${branch2}`;
  const { accepted, refused, detail } = await push(git, remote, [refspec], { timeLimit: HOUR });
  if (accepted.size) return;
  const reason = oneLine([...refused.values(), detail].join(" "));
  const remedy = /workflow/.test(reason) ? "The token must be allowed to push workflows: `gh auth refresh --scopes workflow`." : "Check that the token may push to it.";
  throw new Fault(`GitHub did not take the branch ${branch2}: ${reason}
${remedy}`);
}
async function pushBranch(services, update) {
  const { remote } = services.mirror;
  const { name, tip, join: join3, changes } = update;
  const git = await services.workspace.repository("init");
  if (join3) await fetchTrees(git, remote, join3);
  const stream = [
    "commit refs/init\nmark :1\n",
    `committer GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1e3)} +0000
`,
    importData(tip ? "Update GitGitGadget\n" : "Set up GitGitGadget\n"),
    ...[tip, join3].filter(Boolean).map((id = "", index) => `${index ? "merge" : "from"} ${id}
`),
    tip ? "" : "deleteall\n",
    ...changes.map(
      ({ path, text }) => text === void 0 ? `D ${path}
` : `M 100644 inline ${path}
${importData(text)}`
    )
  ];
  await publish(git, remote, await importCommits(git, stream.join("")), name);
}
async function copyBranch({ workspace, mirror }, source, branch2, commit) {
  const git = await workspace.repository("copy");
  await fetch(git, source, { wants: [commit], timeLimit: HOUR });
  await publish(git, mirror.remote, commit, branch2);
}

// src/cli/init/settings.ts
var PUSH_WORKFLOW = `${WORKFLOWS}/gitgitgadget-push.yml`;
async function actionsSteps(repo) {
  if ((await repo.get("GET /repos/{owner}/{repo}/actions/permissions")).enabled) return [];
  const what = "turn GitHub Actions on";
  const route = "PUT /repos/{owner}/{repo}/actions/permissions";
  return [{ what, run: () => repo.write(route, { enabled: true }, { what, onDoubt: "repeat" }) }];
}
async function environmentSteps(repo, branch2) {
  const environment = await readEnvironment(repo, ENVIRONMENT);
  const limit = `limit the environment ${ENVIRONMENT} to chosen branches`;
  const create = environment ? limit : `create the environment ${ENVIRONMENT}, for the secrets`;
  const admit = `let the branch ${branch2} use that environment`;
  const route = "/repos/{owner}/{repo}/environments/{environment_name}";
  const place = { environment_name: ENVIRONMENT };
  const steps = [];
  if (!environment?.refs) {
    const deployment_branch_policy = { protected_branches: false, custom_branch_policies: true };
    const params = { ...place, deployment_branch_policy };
    const run = () => repo.write(`PUT ${route}`, params, { what: create, onDoubt: "repeat" });
    steps.push({ what: create, run });
  }
  if (!environment?.refs?.some(({ name, isTag }) => name === branch2 && !isTag)) {
    const params = { ...place, name: branch2, type: "branch" };
    const run = () => repo.write(`POST ${route}/deployment-branch-policies`, params, { what: admit });
    steps.push({ what: admit, run });
  }
  return steps;
}
async function policySteps(repo) {
  const rules = await listEventRules(repo);
  const allows = ({ events }) => events.includes("pull_request_target");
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
function defaultBranchStep(repo, branch2) {
  const what = `make ${branch2} the default branch`;
  const params = { default_branch: branch2 };
  const run = () => repo.write("PATCH /repos/{owner}/{repo}", params, { what, onDoubt: "repeat" });
  return { what, run, vital: true };
}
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
      const options = { what: `create the label ${label.name}`, onDoubt: "repeat" };
      await unless([422], repo.write("POST /repos/{owner}/{repo}/labels", label, options));
    }
  };
  return [{ what: `create the labels ${listed(missing.map(({ name }) => `"${name}"`))}`, run }];
}
async function workflowSteps(repo, arriving) {
  const dormant = async () => (await listWorkflows(repo)).filter(
    ({ path, state }) => path.startsWith(`${WORKFLOWS}/gitgitgadget-`) && ["disabled_fork", "disabled_inactivity"].includes(state)
  );
  if (!arriving && !(await dormant()).length) return [];
  const run = async () => {
    for (const { id, path } of await dormant()) {
      const route = "PUT /repos/{owner}/{repo}/actions/workflows/{workflow_id}/enable";
      await repo.write(route, { workflow_id: id }, { what: `enable ${path}`, onDoubt: "repeat" });
    }
  };
  return [{ what: "enable the workflows that GitHub holds back", run }];
}

// src/cli/init/repository.ts
var USUAL_BRANCH = "gitgitgadget";
async function ownBranch({ mirror }, info, config) {
  if (!config || !await readFile(mirror, LOCK_PATH)) return USUAL_BRANCH;
  const main = mainBranchOf(parseConfig(config, CONFIG_PATH));
  return main === info.default_branch ? USUAL_BRANCH : info.default_branch;
}
async function survey(services, options) {
  const { mirror } = services;
  const info = await describeRepository(mirror);
  if (!info.permissions?.admin) {
    throw new Fault(
      `Setting ${mirror.name} up takes an admin's token. Use one, or only --out DIR.`
    );
  }
  const heads = await headsOf(services, mirror.name);
  const inherited = await readFile(mirror, CONFIG_PATH);
  const branch2 = options.branch ?? await ownBranch(services, info, inherited);
  const site = await branchSite(services, heads.get(branch2));
  const guessMain2 = async (source) => {
    if (heads.has(info.default_branch) && info.default_branch !== branch2)
      return info.default_branch;
    const theirs = source ? await headsOf(services, source) : heads;
    return ["main", "master"].find((name) => theirs.has(name)) ?? "main";
  };
  const present = await site.read(CONFIG_PATH);
  const parent = info.parent?.full_name;
  const configuration = await configure(options, { present, inherited, parent, guessMain: guessMain2 });
  if (configuration.main === branch2) {
    throw new Fault(`${branch2} is the project's main branch. Give --branch another name.`);
  }
  const files = await planFiles(wantedFiles(configuration, options.uses), site, options);
  const configText = configuration.text ?? decodeFile(present ?? Buffer.alloc(0));
  return { info, heads, branch: branch2, configuration, configText, files };
}
async function findMain(services, { heads, configuration }) {
  const { main, config } = configuration;
  const here = heads.get(main);
  if (here) return { commit: here, steps: [] };
  const sources = config.sync.filter(({ prefix }) => !prefix).map(({ from }) => from);
  for (const source of new Set([config.upstream.repository ?? [], sources].flat())) {
    const remote = remoteOf(services, source);
    const commit = (await headsOf(services, source)).get(main);
    if (!commit) continue;
    const what = `copy the branch ${main}, with all its history, from ${source}`;
    const run = () => services.effects.perform(what, () => copyBranch(services, remote, main, commit));
    return { commit, steps: [{ what, run, vital: true }] };
  }
  throw new Fault(
    `${services.mirror.name} has no branch ${main}. Push the project's main branch, say with --upstream where to copy it from, or name it with --main-branch.`
  );
}
async function branchSteps(services, found) {
  const { heads, branch: name, files, configuration } = found;
  const { main } = configuration;
  const { commit, steps } = await findMain(services, found);
  const tip = heads.get(name);
  const related = tip && heads.has(main) && await shareHistory(services.mirror, name, main);
  if (related && !files.changes.length) return steps;
  const join3 = related ? void 0 : commit;
  const update = `update the branch ${name}${join3 ? `, and join its history to ${main}` : ""}`;
  const what = tip ? update : `create the branch ${name}, which shares history with ${main}`;
  const push2 = () => pushBranch(services, { name, tip, join: join3, changes: files.changes });
  const details = describeFiles({ ...files, kept: [] });
  return [
    ...steps,
    { what, details, vital: true, run: () => services.effects.perform(what, push2) }
  ];
}
async function planSteps(services, found) {
  const { mirror } = services;
  const { info, branch: branch2, configuration } = found;
  const switching = info.default_branch !== branch2;
  return [
    ...await actionsSteps(mirror),
    ...await environmentSteps(mirror, branch2),
    // GitHub's default blocks the event only in a public repository.
    ...info.private ? [] : await policySteps(mirror),
    ...await labelSteps(mirror, configuration.config, configuration.main),
    ...await branchSteps(services, found),
    ...switching ? [defaultBranchStep(mirror, branch2)] : [],
    ...await workflowSteps(mirror, switching && info.fork)
  ];
}
async function agrees({ yes }) {
  const answer = yes ?? await confirm("\nGo ahead?");
  if (answer !== void 0) return answer;
  throw new Fault("There was no answer, so nothing was changed. Add --yes to go ahead unasked.");
}
async function carryOut({ report }, steps) {
  const undone = [];
  for (const [index, step] of steps.entries()) {
    try {
      if (step.vital) note(`Starting to ${step.what}`);
      await step.run();
    } catch (error) {
      report.fail(error, `Could not ${step.what}`);
      if (step.vital) return [...undone, ...steps.slice(index)];
      undone.push(step);
    }
  }
  return undone;
}
async function initRepository(services, options) {
  const { mirror } = services;
  note(`Looking at ${mirror.webUrl}`);
  const found = await survey(services, options);
  const steps = await planSteps(services, found);
  const plan = numbered(steps.map(({ what, details = [] }) => [what, ...details].join("\n")));
  print(steps.length ? `The plan for ${mirror.name}:
${plan}` : `${mirror.name} is set up.`);
  for (const line2 of describeFiles({ ...found.files, changes: [] })) print(line2);
  if (options.dryRun) return;
  if (steps.length && !await agrees(options)) {
    print("Nothing was changed.");
    return;
  }
  const undone = await carryOut(services, steps);
  if (undone.length) process.exitCode = 1;
  if (options.out) {
    const wanted = wantedFiles({ ...found.configuration, text: found.configText }, options.uses);
    await writeFolder(options.out, wanted, options);
  }
  const secrets = await unless([403], listSecrets(mirror, ENVIRONMENT)) ?? [];
  const left = leftInRepository(mirror.name, found.configuration, {
    undone: undone.map(({ what }) => what),
    secrets
  });
  print(`
Left to do:
${numbered(left)}`);
}

// src/cli/init/init.ts
async function init(repo, options) {
  checkOptions(options);
  if (repo === void 0) return initFolder(options.out ?? ".", options);
  return withServices({ repo }, (services) => initRepository(services, options));
}
export {
  init
};
