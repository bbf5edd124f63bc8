import {
  basedOnOf
} from "./part-JVLDLRW6.js";
import {
  trackedBranches
} from "./part-JYBQOBGR.js";
import {
  mainBranchOf,
  matchesName
} from "./part-ITH5LZLN.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  HttpError,
  TRANSFER_TIME,
  defaultBranchOf,
  discover,
  downloadPack,
  isDirect,
  remoteFor,
  uploadPack
} from "./part-ES2IVJSS.js";
import {
  fetch,
  isMissingRef,
  listOpenPulls,
  listRefs,
  nameOf,
  push
} from "./part-FKBFPS4A.js";
import {
  GitError,
  SECOND,
  asLines,
  equalsIgnoringCase,
  listed,
  listedUpTo,
  oneLine,
  setTimeout,
  truncate
} from "./part-PMHVKY62.js";
import {
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/sync/copy.ts
import { appendFile } from "node:fs/promises";
import { join } from "node:path";

// src/sync/messages.ts
var shortRef = (ref) => ref.replace(/^refs\/heads\//, "").replace(/^refs\/tags\//, "tag ");
var refList = (refs) => listedUpTo(50, refs.map(shortRef));
var nothingConfigured = "The configuration has no `sync` entries, so there is nothing to copy.";
var upToDate = "There is nothing to copy or to delete.";
var unreadable = (source, reason) => `${source} cannot be read, so its branches stay as they are. Check \`from\` in the configuration, and that the repository is public or open to the token. ${oneLine(reason)}`;
var isTheMirror = "It is the mirror itself.";
var empty = (source) => `${source} has no branches, so nothing was copied from it and nothing deleted. Check \`from\` in the configuration.`;
var noSuchBranch = (source, branch) => `${source} has no branch ${branch}. Check \`branches\` in the configuration.`;
var defaultBranchKept = (source, branch) => `${source} has another ${branch}, but that is the mirror's default branch, which is never touched. To have it copied, move the workflows to a default branch of their own.`;
var contested = (ref, sources) => `${shortRef(ref)} is claimed by ${listed(sources)}, and stays as it is. Narrow \`branches\`, or give one of them a \`prefix\`.`;
var tagKept = (source, ref) => `${source} has another ${shortRef(ref)} than the mirror, and tags are never moved. To take it, delete the mirror's.`;
var trackedKept = (branch) => `${branch} is gone from its source, but is kept because the configuration tracks it.`;
var neededKept = (branch, pull) => `${branch} is gone from its source, but is kept while ${pull} needs it.`;
var movedMeanwhile = (refs) => `Someone else has just moved ${refList(refs)}. The next run compares again.`;
var vanished = (refs) => `The source no longer has what it listed for ${refList(refs)}. The next run compares again.`;
var fallingBack = (reason) => `Going on with git fetch and git push, which download more. The reason: ${oneLine(reason)}`;
var noAnswer = "it gave no clear answer";
var mayNotPush = (reason) => `${reason} Check that the token has \`contents: write\` on the mirror.`;
function refused(refs, reason) {
  const remedy = /\bworkflows?\b.*\b(permission|scope)/i.test(reason) ? "This push brings files in .github/workflows, which GITHUB_TOKEN may never write. Set the input `token` to a GitHub App's token or a personal access token with write access to both `contents` and `workflows` (for a classic token, the scopes `repo` and `workflow`)." : "Check the mirror's rulesets and the token's permissions. The next run tries again.";
  return `The mirror did not take ${refList(refs)}: ${truncate(reason, 1e3)}
${remedy}`;
}

// src/sync/copy.ts
var DEPTH = 200;
var LITTLE_MEMORY = `[core]
packedGitLimit = 32m
packedGitWindowSize = 4m
deltaBaseCacheLimit = 32m
bigFileThreshold = 16m
[pack]
threads = 1
windowMemory = 16m
deltaCacheSize = 16m
`;
async function historyBelow({ workspace, mirror }, tips) {
  if (!tips.length) return [];
  const git = await workspace.repository("sync history");
  await fetch(git, mirror.remote, { wants: tips, depth: DEPTH, filter: "tree:0" });
  return git.lines(["rev-list", "--stdin"], { input: asLines(tips) });
}
async function relay(services, source, changes, { tips, trunks }) {
  const file = join((await services.workspace.repository("sync")).dir, "relayed.pack");
  const wants = [...new Set(changes.map(({ to }) => to))];
  const common = await downloadPack(source, { wants, haves: [...tips], final: !tips.size }, file);
  if (common !== "written") {
    const unknown = changes.flatMap(({ from }) => from && !common.has(from) ? from : []);
    const older = await historyBelow(services, common.size ? unknown : [...unknown, ...trunks]);
    await downloadPack(source, { wants, haves: [...common, ...older], final: true }, file);
  }
  return uploadPack(services.mirror.remote, changes, file).catch((error) => {
    const denied = error instanceof HttpError && [401, 403, 404].includes(error.status ?? 0);
    throw denied ? new Fault(mayNotPush(error.message)) : error;
  });
}
async function fetchAndPush({ workspace, mirror }, source, changes) {
  const git = await workspace.repository("sync");
  await appendFile(join(git.dir, "config"), LITTLE_MEMORY);
  const options = { negotiate: true, timeLimit: TRANSFER_TIME };
  const wants = changes.map(({ to }) => `${to}:refs/fetched/${to}`);
  await fetch(git, source, { wants, ...options });
  const refspecs = changes.map(({ ref, to }) => `${to}:${ref}`);
  const expect = Object.fromEntries(changes.map(({ ref, from = "" }) => [ref, from]));
  return push(git, mirror.remote, refspecs, { expect, ...options });
}
function copier(services, source, known) {
  let relays = isDirect(source.url) && isDirect(services.mirror.remote.url);
  let forgiven = false;
  return async (changes) => {
    try {
      if (relays) return await relay(services, await discover(source), changes, known);
    } catch (error) {
      if (isMissingRef(error) || !(error instanceof HttpError || error instanceof GitError)) {
        throw error;
      }
      if (error instanceof HttpError && error.isPassing && !forgiven) {
        forgiven = true;
        return { accepted: /* @__PURE__ */ new Set(), refused: /* @__PURE__ */ new Map(), detail: error.message };
      }
      relays = false;
      services.report.info(fallingBack(error.message));
    }
    return fetchAndPush(services, source, changes);
  };
}

// src/sync/deliver.ts
var TRIES = 3;
var MAX_PUSHES = 64;
var VANISHED = "vanished";
async function attempt(channel, batch) {
  try {
    return await channel.send(batch);
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    const refused2 = new Map(batch.map(({ ref }) => [ref, VANISHED]));
    return { accepted: /* @__PURE__ */ new Set(), refused: refused2, detail: "" };
  }
}
function isWholesale({ accepted, refused: refused2 }) {
  const reasons = new Set(refused2.values());
  return !accepted.size && reasons.size === 1 && !/(^|\()hook declined/.test([...reasons].join());
}
async function deliver(channel, changes) {
  const delivery = { done: [], overtaken: [], vanished: [], refused: /* @__PURE__ */ new Map() };
  const queue = [{ batch: changes, tries: 1 }];
  for (const { batch, tries } of queue) {
    const outcome = await attempt(channel, batch);
    const now = batch.every(({ ref }) => outcome.accepted.has(ref)) ? void 0 : await channel.look();
    const left = [];
    for (const change of batch) {
      const id = now?.get(change.ref);
      if (outcome.accepted.has(change.ref) || id === change.to) delivery.done.push(change);
      else (id === change.from ? left : delivery.overtaken).push(change);
    }
    const mayGoOn = queue.length < MAX_PUSHES && Date.now() < channel.deadline;
    if (left.length && !outcome.refused.size && tries < TRIES && mayGoOn) {
      await setTimeout(tries * SECOND / 2);
      queue.push({ batch: left, tries: tries + 1 });
    } else if (left.length > 1 && isWholesale(outcome) && mayGoOn) {
      const half = Math.ceil(left.length / 2);
      queue.push({ batch: left.slice(0, half), tries }, { batch: left.slice(half), tries });
    } else if ([...outcome.refused.values()].includes(VANISHED)) {
      delivery.vanished.push(...left);
    } else {
      const detail = [...new Set(outcome.detail.split("\n"))].join(" ");
      for (const { ref } of left) {
        const reason = oneLine(`${outcome.refused.get(ref) ?? noAnswer}. ${detail}`);
        delivery.refused.set(reason, [...delivery.refused.get(reason) ?? [], ref]);
      }
    }
  }
  return delivery;
}

// src/sync/plan.ts
var HEADS = "refs/heads/";
var TAGS = "refs/tags/";
var namesBelow = (refs, folder) => [...refs.keys()].filter((ref) => ref.startsWith(folder) && !ref.endsWith("^{}")).map((ref) => ref.slice(folder.length));
var covers = ({ branches, prefix = "" }, branch) => branch.length > prefix.length && branch.startsWith(prefix) && (!branches || matchesName(branches, branch.slice(prefix.length)));
var owns = (entry, branch) => (entry.branches ?? entry.prefix) !== void 0 && covers(entry, branch);
function offers(entry, refs) {
  const { prefix = "" } = entry;
  const branches = namesBelow(refs, HEADS).filter((name) => covers(entry, prefix + name));
  const tags = entry.tags ? namesBelow(refs, TAGS).filter((name) => !name.startsWith("pr-")) : [];
  return [
    ...branches.map((name) => [
      HEADS + prefix + name,
      refs.get(HEADS + name) ?? ""
    ]),
    ...tags.map((name) => [TAGS + name, refs.get(TAGS + name) ?? ""])
  ];
}
function claimsOf(sources) {
  const claims = /* @__PURE__ */ new Map();
  for (const source of sources) {
    const { entries, refs = /* @__PURE__ */ new Map() } = source;
    for (const [ref, id] of entries.flatMap((entry) => offers(entry, refs))) {
      claims.set(ref, [...claims.get(ref) ?? [], { source, id }]);
    }
  }
  return claims;
}
function absentees({ name, entries, refs }) {
  const named = entries.flatMap(({ branches = [] }) => branches.filter((b) => !/[*?[{(]/.test(b)));
  const absent = refs ? named.filter((branch) => !refs.has(HEADS + branch)) : [];
  return absent.map((branch) => noSuchBranch(name, branch));
}
function planSync(sources, mirror) {
  const plan = { changes: /* @__PURE__ */ new Map(), gone: [], warnings: sources.flatMap(absentees) };
  const unread = sources.filter(({ refs }) => !refs);
  const claims = claimsOf(sources);
  for (const [ref, all] of claims) {
    const [first] = all;
    const from = mirror.refs.get(ref);
    if (!first || all.every(({ id }) => id === from)) continue;
    const branch = ref.startsWith(HEADS) ? ref.slice(HEADS.length) : void 0;
    const silent = unread.filter(({ entries }) => branch && entries.some((e) => owns(e, branch)));
    if (branch === mirror.defaultBranch) {
      plan.warnings.push(defaultBranchKept(first.source.name, branch));
    } else if (silent.length || all.some(({ id }) => id !== first.id)) {
      const names = [...all.map(({ source }) => source), ...silent].map(({ name }) => name);
      plan.warnings.push(contested(ref, names));
    } else if (!branch && from) {
      plan.warnings.push(tagKept(first.source.name, ref));
    } else {
      const changes = plan.changes.get(first.source) ?? [];
      changes.push({ ref, from, to: first.id });
      plan.changes.set(first.source, changes);
    }
  }
  for (const branch of namesBelow(mirror.refs, HEADS)) {
    if (claims.has(HEADS + branch) || branch === mirror.defaultBranch) continue;
    if (!sources.some(({ entries }) => entries.some((entry) => owns(entry, branch)))) continue;
    if (unread.some(({ entries }) => entries.some((entry) => covers(entry, branch)))) continue;
    if (mirror.tracked.has(branch)) plan.warnings.push(trackedKept(branch));
    else plan.gone.push(branch);
  }
  return plan;
}

// src/sync/sources.ts
var USER_INFO = /(?<=^[a-z+]+:\/\/)([^/]*)@/i;
function hideCredentials(report, from) {
  const [user, ...password] = USER_INFO.exec(from)?.[1]?.split(":") ?? [];
  report.hide(password.join(":"));
  if (user && user.length >= 16) report.hide(user);
  return from.replace(USER_INFO, "");
}
var identify = ({ url }) => url.replace(/(\.git)?\/?$/, "");
function sourcesOf(context) {
  const sources = /* @__PURE__ */ new Map();
  for (const entry of context.config.sync) {
    const remote = remoteFor(context, entry.from);
    const key = remote.token ? identify(remote).toLowerCase() : identify(remote);
    const name = hideCredentials(context.report, entry.from);
    const source = sources.get(key) ?? { name, remote, entries: [] };
    source.entries.push(entry);
    sources.set(key, source);
  }
  return [...sources.values()];
}
var kindsFor = (entries) => entries.some(({ tags }) => tags) ? ["heads", "tags"] : ["heads"];
async function readSource({ report, mirror }, git, source) {
  try {
    if (identify(source.remote) === identify(mirror.remote)) throw new Fault(isTheMirror);
    const refs = await listRefs(git, source.remote, kindsFor(source.entries));
    if (namesBelow(refs, HEADS).length) return { ...source, refs };
    report.warn(empty(source.name));
  } catch (error) {
    report.fail(new Fault(unreadable(source.name, messageOf(error))));
  }
  return source;
}

// src/sync/job.ts
var refsOf = (changes) => changes.map(({ ref }) => ref);
async function apply(context, what, changes, send) {
  const { effects, report, deadline } = context;
  const channel = { send, look: () => listMirror(context), deadline };
  const delivery = await effects.perform(
    `ask the mirror to ${what}`,
    () => deliver(channel, changes)
  );
  if (!delivery) return [];
  if (delivery.overtaken.length) report.info(movedMeanwhile(refsOf(delivery.overtaken)));
  if (delivery.vanished.length) report.warn(vanished(refsOf(delivery.vanished)));
  for (const [reason, refs] of delivery.refused) {
    report.fail(new Fault(refused(refs, reason)));
    report.count("refused", refs.length);
  }
  return delivery.done;
}
var scratch = ({ workspace }) => workspace.repository("sync");
var listMirror = async (context) => listRefs(await scratch(context), context.mirror.remote, kindsFor(context.config.sync));
async function withoutNeeded({ mirror, report }, gone) {
  const needed = /* @__PURE__ */ new Map();
  for (const pull of await listOpenPulls(mirror)) {
    const isHere = equalsIgnoringCase(pull.head.repository ?? "", mirror.name);
    const head = isHere ? pull.head.branch : void 0;
    for (const branch of [pull.base.branch, basedOnOf(pull), head]) {
      needed.set(branch, nameOf(pull));
    }
  }
  return gone.filter((branch) => {
    const pull = needed.get(branch);
    if (pull) report.info(neededKept(branch, pull));
    return !pull;
  });
}
async function deleteBranches(context, gone, refs) {
  const unneeded = gone.length ? await withoutNeeded(context, gone) : [];
  const changes = unneeded.map((name) => ({
    ref: HEADS + name,
    from: refs.get(HEADS + name) ?? ""
  }));
  if (!changes.length) return;
  const done = await apply(
    context,
    `delete ${refList(refsOf(changes))}`,
    changes,
    async (batch) => {
      const expect = Object.fromEntries(batch.map(({ ref, from }) => [ref, from]));
      const refspecs = batch.map(({ ref }) => `:${ref}`);
      return push(await scratch(context), context.mirror.remote, refspecs, { expect });
    }
  );
  context.report.count("deleted", done.length);
}
async function copyAll(context, changes, refs) {
  const peeled = [...refs].filter(([ref]) => !refs.has(`${ref}^{}`));
  const tips = new Set(peeled.map(([, id]) => id));
  const main = [mainBranchOf(context.config), await defaultBranchOf(context)];
  const trunks = main.flatMap((branch) => refs.get(HEADS + (branch ?? "")) ?? []);
  await forEach(
    context,
    [...changes],
    ([{ name }]) => name,
    async ([{ name, remote }, all]) => {
      const what = `take ${refList(refsOf(all))} from ${name}`;
      const done = await apply(context, what, all, copier(context, remote, { tips, trunks }));
      for (const { ref, to } of done) if (ref.startsWith(HEADS)) tips.add(to);
      context.report.count("updated", done.length);
    }
  );
}
var job = {
  name: "sync-upstream",
  outputs: { updated: 0, deleted: 0, refused: 0 },
  priority: () => "background",
  async run(context) {
    const { config, report } = context;
    if (!config.sync.length) {
      report.info(nothingConfigured);
      return;
    }
    const named = sourcesOf(context);
    const [refs, defaultBranch] = await Promise.all([
      listMirror(context),
      defaultBranchOf(context)
    ]);
    const git = await scratch(context);
    const sources = await Promise.all(named.map((source) => readSource(context, git, source)));
    const tracked = trackedBranches(config);
    const { changes, gone, warnings } = planSync(sources, { refs, defaultBranch, tracked });
    for (const warning of warnings) report.warn(warning);
    if (!changes.size && !gone.length) report.info(upToDate);
    await deleteBranches(context, gone, refs).catch((error) => {
      report.fail(error, "Deleting branches");
    });
    await copyAll(context, changes, refs);
  }
};

export {
  job
};
