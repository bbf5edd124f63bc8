import {
  unreadable
} from "./track-messages.js";
import {
  isNamedReleaseBranch,
  ownsBranch,
  trackedBranches
} from "./config-tracked.js";
import {
  mainBranchOf
} from "./config-routes.js";
import {
  defaultBranchOf,
  remoteFor
} from "./run-context.js";
import {
  listRefs
} from "./git-transfer.js";
import {
  GitError
} from "./git-git.js";
import {
  OperationalError
} from "./util-errors.js";

// src/util/collections.ts
var unique = (items) => [...new Set(items)];
function indexBy(items, keysOf) {
  const index = /* @__PURE__ */ new Map();
  for (const item of items) {
    for (const key of new Set(keysOf(item))) {
      const list = index.get(key);
      if (list) list.push(item);
      else index.set(key, [item]);
    }
  }
  return index;
}

// src/track/upstream/refs.ts
var listsByRun = /* @__PURE__ */ new WeakMap();
function listRefsOnce(context, repository, kinds = []) {
  const request = async () => {
    const git = await context.workspace.repository("refs");
    return listRefs(git, remoteFor(context, repository), kinds).catch((error) => {
      if (error instanceof GitError) return error;
      throw error;
    });
  };
  const lists = listsByRun.get(context) ?? /* @__PURE__ */ new Map();
  const key = [repository, ...kinds].join(" ");
  const list = lists.get(key) ?? request();
  listsByRun.set(context, lists.set(key, list));
  return list;
}
async function listUpstreamRefs(context, { repository, topics }) {
  const refs = await listRefsOnce(context, repository, topics ? ["heads", "tags"] : []);
  if (refs instanceof GitError)
    throw new OperationalError(unreadable(repository, refs.message));
  return refs;
}

// src/track/upstream-config.ts
var resolveMainBranch = async (context) => mainBranchOf(context.config) ?? defaultBranchOf(context);
async function withDefaults(context, given) {
  const { config, mirror } = context;
  const main = await resolveMainBranch(context);
  const only = given !== config.upstream && given.branches?.length === 1 ? given.branches : [main];
  const { repository = mirror.name, branches = [], closing = only, topics } = given;
  return { repository, branches: unique([...branches, ...closing]), closing, topics };
}
function allUpstreamConfigs(context) {
  const { upstream, routes } = context.config;
  const given = [upstream, ...routes.flatMap((route) => route.upstream ?? [])];
  return Promise.all(given.map((one) => withDefaults(context, one)));
}
function isReleaseByDefault(config, base, route) {
  const { topics, branches, closing } = route?.upstream ?? config.upstream;
  const isSettled = route?.base && (branches ?? closing);
  return !config.upstream["release-branches"] && !topics && !isSettled && !trackedBranches(config).has(base);
}
async function upstreamConfigFor(context, base, route) {
  const { config, mirror } = context;
  const usual = await withDefaults(context, route?.upstream ?? config.upstream);
  if (base === await resolveMainBranch(context)) return usual;
  const isNamed = isNamedReleaseBranch(config, base);
  const isImplied = isReleaseByDefault(config, base, route) && base !== await defaultBranchOf(context);
  if (!isNamed && !isImplied) return usual;
  const { repository, topics } = usual;
  const branches = topics ? unique([...usual.branches, base]) : [base];
  const release = {
    repository,
    branches,
    closing: [base],
    topics,
    isRelease: true
  };
  const refs = await listUpstreamRefs(context, usual);
  if (refs.has(`refs/heads/${base}`)) return release;
  const isCopied = !route && config.sync.some((entry) => entry.from !== repository && ownsBranch(entry, base));
  if (isCopied) return { ...release, repository: mirror.name, branches: [base], topics: void 0 };
  return isNamed ? release : usual;
}

export {
  unique,
  indexBy,
  listRefsOnce,
  listUpstreamRefs,
  resolveMainBranch,
  allUpstreamConfigs,
  upstreamConfigFor
};
