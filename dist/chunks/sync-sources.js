import {
  coversBranch,
  ownsBranch
} from "./config-tracked.js";
import {
  remoteFor
} from "./run-context.js";
import {
  listRefs
} from "./git-transfer.js";
import {
  formatList,
  formatShortList,
  oneLine,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";

// src/sync/messages.ts
var shortRef = (ref) => ref.replace(/^refs\/heads\//, "").replace(/^refs\/tags\//, "tag ");
var refList = (refs) => formatShortList(50, refs.map(shortRef));
var nothingConfigured = "The configuration has no `sync` entries, so there is nothing to copy.";
var upToDate = "There is nothing to copy or to delete.";
var unreadable = (source, reason) => `${source} cannot be read, so its branches stay as they are. Check \`from\` in the configuration, and that the repository is public or open to the token. ${oneLine(reason)}`;
var isTheMirror = "It is the mirror itself.";
var empty = (source) => `${source} has no branches, so nothing was copied from it and nothing deleted. Check \`from\` in the configuration.`;
var noSuchBranch = (source, branch) => `${source} has no branch ${branch}. Check \`branches\` in the configuration.`;
var defaultBranchKept = (source, branch) => `${source} has a different ${branch}, but that is the mirror's default branch, which the sync never changes. To copy it, move the workflows to a default branch of their own.`;
var contested = (ref, sources) => `${shortRef(ref)} is claimed by ${formatList(sources)}, so it was not changed. Narrow \`branches\`, or give one of them a \`prefix\`.`;
var tagKept = (source, ref) => `${source} has a different ${shortRef(ref)} than the mirror, and the sync never moves a tag. To copy it, delete the mirror's tag.`;
var trackedKept = (branch) => `${branch} is gone from its source, but is kept because the configuration tracks it.`;
var neededKept = (branch, pull) => `${branch} is gone from its source, but is kept while ${pull} needs it.`;
var movedMeanwhile = (refs) => `Someone else has just moved ${refList(refs)}. The next run compares again.`;
var vanished = (refs) => `The source no longer has what it listed for ${refList(refs)}. The next run compares again.`;
var fallingBack = (reason) => `Going on with git fetch and git push, which download more. The reason: ${oneLine(reason)}`;
var needsVersion2 = (host) => `${host} does not speak version 2 of git's protocol.`;
var noAnswer = "it gave no clear answer";
var mayNotPush = (reason) => `${reason} Check that the token has \`contents: write\` on the mirror.`;
function refused(refs, reason) {
  const remedy = /\bworkflows?\b.*\b(permission|scope)/i.test(reason) ? "This push brings files in .github/workflows, which GITHUB_TOKEN may never write. Set the input `token` to a GitHub App's token or a personal access token with write access to both `contents` and `workflows` (for a classic token, the scopes `repo` and `workflow`)." : "Check the mirror's rulesets and the token's permissions. The next run tries again.";
  return `The mirror did not take ${refList(refs)}: ${truncate(reason, 1e3)}
${remedy}`;
}

// src/sync/plan.ts
var HEADS = "refs/heads/";
var TAGS = "refs/tags/";
var namesBelow = (refs, folder) => [...refs.keys()].filter((ref) => ref.startsWith(folder) && !ref.endsWith("^{}")).map((ref) => ref.slice(folder.length));
function suppliedRefs(entry, refs) {
  const { prefix = "" } = entry;
  const branches = namesBelow(refs, HEADS).filter((name) => coversBranch(entry, prefix + name));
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
    for (const [ref, id] of entries.flatMap((entry) => suppliedRefs(entry, refs))) {
      claims.set(ref, [...claims.get(ref) ?? [], { source, id }]);
    }
  }
  return claims;
}
function missingBranchWarnings({ name, entries, refs }) {
  const named = entries.flatMap(({ branches = [] }) => branches.filter((b) => !/[*?[{(]/.test(b)));
  const absent = refs ? named.filter((branch) => !refs.has(HEADS + branch)) : [];
  return absent.map((branch) => noSuchBranch(name, branch));
}
function planSync(sources, mirror) {
  const plan = {
    changes: /* @__PURE__ */ new Map(),
    gone: [],
    warnings: sources.flatMap(missingBranchWarnings)
  };
  const unread = sources.filter(({ refs }) => !refs);
  const claims = claimsOf(sources);
  for (const [ref, suppliers] of claims) {
    const [first] = suppliers;
    const from = mirror.refs.get(ref);
    if (!first || suppliers.every(({ id }) => id === from)) continue;
    const branch = ref.startsWith(HEADS) ? ref.slice(HEADS.length) : void 0;
    const unreadOwners = unread.filter(
      ({ entries }) => branch && entries.some((e) => ownsBranch(e, branch))
    );
    if (branch === mirror.defaultBranch) {
      plan.warnings.push(defaultBranchKept(first.source.name, branch));
    } else if (unreadOwners.length || suppliers.some(({ id }) => id !== first.id)) {
      const names = [...suppliers.map(({ source }) => source), ...unreadOwners].map(
        ({ name }) => name
      );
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
    if (!sources.some(({ entries }) => entries.some((entry) => ownsBranch(entry, branch))))
      continue;
    if (unread.some(({ entries }) => entries.some((entry) => coversBranch(entry, branch))))
      continue;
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
var normalizedUrl = ({ url }) => url.replace(/(\.git)?\/?$/, "");
function sourcesOf(context) {
  const sources = /* @__PURE__ */ new Map();
  for (const entry of context.config.sync) {
    const remote = remoteFor(context, entry.from);
    const key = remote.token ? normalizedUrl(remote).toLowerCase() : normalizedUrl(remote);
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
    if (normalizedUrl(source.remote) === normalizedUrl(mirror.remote))
      throw new OperationalError(isTheMirror);
    const refs = await listRefs(git, source.remote, kindsFor(source.entries));
    if (namesBelow(refs, HEADS).length) return { ...source, refs };
    report.warn(empty(source.name));
  } catch (error) {
    report.fail(new OperationalError(unreadable(source.name, messageOf(error))));
  }
  return source;
}

export {
  refList,
  nothingConfigured,
  upToDate,
  neededKept,
  movedMeanwhile,
  vanished,
  fallingBack,
  needsVersion2,
  noAnswer,
  mayNotPush,
  refused,
  HEADS,
  planSync,
  sourcesOf,
  kindsFor,
  readSource
};
