import {
  HEADS,
  fallingBack,
  kindsFor,
  mayNotPush,
  movedMeanwhile,
  neededKept,
  needsVersion2,
  noAnswer,
  nothingConfigured,
  planSync,
  readSource,
  refList,
  refused,
  sourcesOf,
  upToDate,
  vanished
} from "./sync-sources.js";
import {
  basedOnOf
} from "./description-based-on.js";
import {
  trackedBranches
} from "./config-tracked.js";
import {
  processEach
} from "./run-job.js";
import {
  mainBranchOf
} from "./config-routes.js";
import {
  defaultBranchOf,
  formatPullRef,
  listOpenPulls,
  sendPack
} from "./run-context.js";
import {
  HttpError,
  SmartHttpTransport,
  TRANSFER_TIME,
  discover,
  downloadPack
} from "./git-fetch-pack.js";
import {
  fetch,
  hasTimedOut,
  isMissingRef,
  listRefs,
  push
} from "./git-transfer.js";
import {
  GitError,
  asLines
} from "./git-git.js";
import {
  equalsIgnoringCase,
  oneLine
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import {
  isDirect
} from "./util-http.js";
import {
  SECOND,
  setTimeout
} from "./util-time.js";

// src/sync/copy.ts
import { appendFile } from "node:fs/promises";
import { join } from "node:path";
var DEPTH = 200;
var LOW_MEMORY_CONFIG = `[core]
packedGitLimit = 32m
packedGitWindowSize = 4m
deltaBaseCacheLimit = 32m
bigFileThreshold = 16m
[pack]
threads = 1
windowMemory = 16m
deltaCacheSize = 16m
`;
var ProtocolVersionError = class extends Error {
};
async function listAncestors({ workspace, mirror }, tips) {
  if (!tips.length) return [];
  const git = await workspace.repository("sync history");
  await fetch(git, mirror.remote, { wants: tips, depth: DEPTH, filter: "tree:0" });
  return git.lines(["rev-list", "--stdin"], { input: asLines(tips) });
}
async function relayPack(services, remote, changes, { tips, trunks }) {
  const source = new SmartHttpTransport(remote);
  const { isV2, features } = await discover(source);
  if (!isV2) throw new ProtocolVersionError(needsVersion2(new URL(source.url).host));
  const file = join((await services.workspace.repository("sync")).dir, "relayed.pack");
  const wants = [...new Set(changes.map(({ to }) => to))];
  const negotiate = tips.size > 0;
  const waitForDone = negotiate && features.includes("wait-for-done");
  const request = { wants, haves: [...tips], thin: true, negotiate, waitForDone };
  const { hasPack, common } = await downloadPack(source, request, file);
  if (!hasPack) {
    const unknown = changes.flatMap(({ from }) => from && !common.has(from) ? from : []);
    const older = await listAncestors(services, common.size ? unknown : [...unknown, ...trunks]);
    await downloadPack(source, { wants, haves: [...common, ...older], thin: true }, file);
  }
  const mirror = new SmartHttpTransport(services.mirror.remote);
  return sendPack(mirror, changes, file).catch((error) => {
    const denied = error instanceof HttpError && [401, 403, 404].includes(error.status ?? 0);
    throw denied ? new OperationalError(mayNotPush(error.message)) : error;
  });
}
async function fetchAndPush({ workspace, mirror }, source, changes) {
  const git = await workspace.repository("sync");
  await appendFile(join(git.dir, "config"), LOW_MEMORY_CONFIG);
  const options = { negotiate: true, timeLimit: TRANSFER_TIME };
  const wants = changes.map(({ to }) => `${to}:refs/fetched/${to}`);
  await fetch(git, source, { wants, ...options });
  const refspecs = changes.map(({ ref, to }) => `${to}:${ref}`);
  const expect = Object.fromEntries(changes.map(({ ref, from = "" }) => [ref, from]));
  return push(git, mirror.remote, refspecs, { expect, ...options });
}
function createCopier(services, source, known) {
  let canRelay = isDirect(source.url) && isDirect(services.mirror.remote.url);
  let hadTransientFailure = false;
  return async (changes) => {
    try {
      if (canRelay) return await relayPack(services, source, changes, known);
    } catch (error) {
      const gitMaySucceed = error instanceof HttpError || error instanceof GitError || error instanceof ProtocolVersionError;
      if (!gitMaySucceed || isMissingRef(error)) throw error;
      if (error instanceof HttpError && error.isTransient && !hadTransientFailure) {
        hadTransientFailure = true;
        return { accepted: /* @__PURE__ */ new Set(), refused: /* @__PURE__ */ new Map(), detail: error.message };
      }
      canRelay = false;
      services.report.info(fallingBack(error.message));
    }
    return fetchAndPush(services, source, changes);
  };
}

// src/sync/deliver.ts
var TRIES = 3;
var MAX_PUSHES = 64;
var VANISHED = "vanished";
async function pushBatch(mirror, batch) {
  try {
    return await mirror.send(batch);
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    const refused2 = new Map(batch.map(({ ref }) => [ref, VANISHED]));
    return { accepted: /* @__PURE__ */ new Set(), refused: refused2, detail: "" };
  }
}
function isRejectedAsWhole({ accepted, refused: refused2 }) {
  const reasons = new Set(refused2.values());
  return !accepted.size && reasons.size === 1 && !/(^|\()hook declined/.test([...reasons].join());
}
async function deliver(mirror, changes) {
  const results = {
    done: [],
    movedByOthers: [],
    vanished: [],
    refused: /* @__PURE__ */ new Map()
  };
  const queue = [{ batch: changes, tries: 1 }];
  for (const { batch, tries } of queue) {
    const outcome = await pushBatch(mirror, batch);
    const currentRefs = batch.every(({ ref }) => outcome.accepted.has(ref)) ? void 0 : await mirror.listRefs();
    const pending = [];
    for (const change of batch) {
      const id = currentRefs?.get(change.ref);
      if (outcome.accepted.has(change.ref) || id === change.to) results.done.push(change);
      else if (id === change.from) pending.push(change);
      else results.movedByOthers.push(change);
    }
    const mayPushAgain = queue.length < MAX_PUSHES && Date.now() < mirror.deadline;
    const isUnsettled = !outcome.refused.size || hasTimedOut(outcome);
    if (pending.length && isUnsettled && tries < TRIES && mayPushAgain) {
      await setTimeout(tries * SECOND / 2);
      queue.push({ batch: pending, tries: tries + 1 });
    } else if (pending.length > 1 && isRejectedAsWhole(outcome) && mayPushAgain) {
      const half = Math.ceil(pending.length / 2);
      queue.push({ batch: pending.slice(0, half), tries }, { batch: pending.slice(half), tries });
    } else if ([...outcome.refused.values()].includes(VANISHED)) {
      results.vanished.push(...pending);
    } else {
      const detail = [...new Set(outcome.detail.split("\n"))].join(" ");
      for (const { ref } of pending) {
        const reason = oneLine(`${outcome.refused.get(ref) ?? noAnswer}. ${detail}`);
        results.refused.set(reason, [...results.refused.get(reason) ?? [], ref]);
      }
    }
  }
  return results;
}

// src/sync/job.ts
var refsOf = (changes) => changes.map(({ ref }) => ref);
async function applyUpdates(context, what, changes, send) {
  const { effects, report, deadline } = context;
  const mirrorAccess = { send, listRefs: () => listMirror(context), deadline };
  const results = await effects.perform(
    `ask the mirror to ${what}`,
    () => deliver(mirrorAccess, changes)
  );
  if (!results) return [];
  if (results.movedByOthers.length)
    report.info(movedMeanwhile(refsOf(results.movedByOthers)));
  if (results.vanished.length) report.warn(vanished(refsOf(results.vanished)));
  for (const [reason, refs] of results.refused) {
    report.fail(new OperationalError(refused(refs, reason)));
    report.count("refused", refs.length);
  }
  return results.done;
}
var syncRepository = ({ workspace }) => workspace.repository("sync");
var listMirror = async (context) => listRefs(await syncRepository(context), context.mirror.remote, kindsFor(context.config.sync));
async function withoutNeeded({ mirror, report }, gone) {
  const needed = /* @__PURE__ */ new Map();
  for (const pull of await listOpenPulls(mirror)) {
    const isHere = equalsIgnoringCase(pull.head.repository ?? "", mirror.name);
    const head = isHere ? pull.head.branch : void 0;
    for (const branch of [pull.base.branch, basedOnOf(pull), head]) {
      needed.set(branch, formatPullRef(pull));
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
  const done = await applyUpdates(
    context,
    `delete ${refList(refsOf(changes))}`,
    changes,
    async (batch) => {
      const expect = Object.fromEntries(batch.map(({ ref, from }) => [ref, from]));
      const refspecs = batch.map(({ ref }) => `:${ref}`);
      return push(await syncRepository(context), context.mirror.remote, refspecs, { expect });
    }
  );
  context.report.count("deleted", done.length);
}
async function copyAll(context, changes, refs) {
  const peeled = [...refs].filter(([ref]) => !refs.has(`${ref}^{}`));
  const tips = new Set(peeled.map(([, id]) => id));
  const main = [mainBranchOf(context.config), await defaultBranchOf(context)];
  const trunks = main.flatMap((branch) => refs.get(HEADS + (branch ?? "")) ?? []);
  await processEach(
    context,
    [...changes],
    ([{ name }]) => name,
    async ([{ name, remote }, all]) => {
      const what = `take ${refList(refsOf(all))} from ${name}`;
      const done = await applyUpdates(
        context,
        what,
        all,
        createCopier(context, remote, { tips, trunks })
      );
      for (const { ref, to } of done) if (ref.startsWith(HEADS)) tips.add(to);
      context.report.count("updated", done.length);
    }
  );
}
async function syncRefs(context) {
  const { config, report } = context;
  const named = sourcesOf(context);
  const [refs, defaultBranch] = await Promise.all([listMirror(context), defaultBranchOf(context)]);
  const git = await syncRepository(context);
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
var job = {
  name: "sync-upstream",
  outputs: { updated: 0, deleted: 0, refused: 0 },
  priority: () => "background",
  async run(context) {
    const { config, report, settings } = context;
    const { clientId, privateKey = "" } = settings.syncApp;
    if (!config.sync.length) {
      report.info(nothingConfigured);
    } else if (clientId) {
      const { runAsApp } = await import("./sync-as-app.lazy.js");
      await runAsApp(context, { clientId, privateKey }, syncRefs);
    } else {
      await syncRefs(context);
    }
  }
};

export {
  job
};
