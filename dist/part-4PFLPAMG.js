import {
  destinationOf,
  mainBranchOf
} from "./part-ITH5LZLN.js";
import {
  canonicalJson,
  defaultBranchOf,
  record
} from "./part-ES2IVJSS.js";
import {
  clip,
  code,
  escape,
  fence,
  link,
  paragraphs,
  table
} from "./part-FKBFPS4A.js";
import {
  SECOND,
  isoTime,
  listed,
  shortId,
  truncate
} from "./part-PMHVKY62.js";

// src/track/messages.ts
var RANGE_DIFFS_LENGTH = 5e4;
var commitUrl = (server, repository, id) => `${server}/${repository}/commit/${id}`;
var commitLink = (server, repository, id) => link(code(shortId(id)), commitUrl(server, repository, id));
var names = (branches) => listed(branches.map(code));
function topic(server, { topics }, name) {
  const url = `${server}/${topics}/commits/${name.split("/").map(encodeURIComponent).join("/")}`;
  return `Upstream, this series is now the topic ${topics ? link(code(name), url) : code(name)}.`;
}
function howMuch({ patches, version: last }, branch, presence) {
  const { extent, version } = presence;
  if (extent === "whole") return "This series";
  if (extent === "earlier") return `An earlier version of this series, v${version},`;
  if (version !== last) return `Part of v${version}, an earlier version,`;
  const count = patches.filter(
    ({ twins }) => twins.some((t) => t.branches.includes(branch))
  ).length;
  return `Part of this series (${count} of ${patches.length} patches)`;
}
function arrival(server, repository, branch, { merge, direct }) {
  const where = commitLink(server, repository, merge);
  return direct ? `applied to ${code(branch)}, up to ${where}` : `merged into ${code(branch)} by ${where}`;
}
function entered(server, standing2, branch) {
  const presence = standing2.branches[branch];
  if (!presence) return "";
  return `${howMuch(standing2, branch, presence)} was ${arrival(server, standing2.repository, branch, presence)}.`;
}
var dropped = (branches, remaining) => `This series is no longer in ${names(branches)}. ` + (remaining.length ? `It is still in ${names(remaining)}. ` : "") + "That need not be final: the list may say why, and whether a new version is expected.";
function amended(server, { patches, repository }, amendments, isAccepted) {
  const sections = amendments.map(({ patch, commits, rangeDiff }) => {
    const index = patches.findIndex(({ commit }) => commit === patch);
    const { subject = "", twins = [] } = patches[index] ?? {};
    const links = commits.map((id) => commitLink(server, twins[0]?.repository ?? repository, id));
    return paragraphs(
      `Patch ${index + 1}, ${code(truncate(subject, 200))}, became ${listed(links)}:`,
      rangeDiff ? fence(rangeDiff, "diff") : `Compare them with ${code(`git range-diff ${patch}^! ${commits[0]}^!`)}.`
    );
  });
  const intro = "The maintainer changed more than trailers when applying this series." + (isAccepted ? "" : " If you send a new version, please keep these changes in it.");
  return clip(paragraphs(intro, ...sections), RANGE_DIFFS_LENGTH);
}
function accepted(server, standing2, { branch }, hasUnsent) {
  const others = Object.keys(standing2.branches).filter((name) => name !== branch);
  return paragraphs(
    `${entered(server, standing2, branch)} That means it was **accepted**: thank you! GitHub will show this pull request as closed rather than merged, as the patches went by mail.`,
    standing2.topic && `Its topic was ${code(standing2.topic)}.`,
    ...others.map((name) => entered(server, standing2, name)),
    hasUnsent && "The branch has changes that were never sent. If they are still needed, please open a new pull request."
  );
}
function standing(server, { standing: now, accepted: done }) {
  if (!now) return "";
  const { patches, repository, branches } = now;
  const rows = patches.flatMap(({ subject, twins }, index) => {
    const patch = `${index + 1}. ${escape(truncate(subject, 100))}`;
    if (!twins.length) return [[patch, "not found", ""]];
    return twins.map((twin) => [
      patch,
      twin.commits.map((id) => commitLink(server, twin.repository, id)).join(", "),
      twin.branches.map(code).join(", ") || "none"
    ]);
  });
  const lines = Object.entries(branches).map(([name, presence]) => {
    const what = presence.extent === "whole" ? "" : ` (${presence.extent === "part" ? "part of " : ""}v${presence.version})`;
    return `- ${code(name)}${what}: ${commitLink(server, repository, presence.merge)}`;
  });
  return paragraphs(
    `**Where v${now.version} stands upstream**${now.topic ? `, as the topic ${code(now.topic)}` : ""}`,
    lines.length ? lines.join("\n") : "It is in no tracked branch.",
    done?.release && `It was first released in ${code(done.release)}.`,
    table(["Patch", "Upstream commit", "Branches"], rows)
  );
}
var statusComment = (server, track) => paragraphs(
  standing(server, track),
  "This comment is kept up to date. A maintainer can correct it with `/match`."
);
var linkedTo = (twin) => twin ? `Upstream as ${twin}` : "Not upstream at present";
var indexed = (repository, count, since) => `Indexed ${count} commits of ${repository}, back to ${isoTime(since * SECOND).slice(0, 10)}.`;
var unreadable = (repository, reason) => `${repository} cannot be read, so its pull requests are left as they are. Check \`upstream.repository\` in the configuration. ${reason}`;
var topicsUnreadable = (repository, reason) => `${repository} cannot be read, so no label is taken off and no pull request is closed. Check \`upstream.topics\` in the configuration. ${reason}`;
var empty = (repository) => `${repository} is empty, so it has no topics and no notes. Check \`upstream.topics\`.`;
var noSuchBranch = (repository, branch) => `${repository} has no branch ${branch}, so its label is left as it is. If it is gone for good, take it out of the configuration.`;
var locked = (pull) => `${pull} is locked, so it cannot be told where it stands. Unlock it, and the next run will.`;
var vanished = (pull, head) => `${pull} is left as it is: the commits that were sent, up to ${head}, cannot be found. It is tracked again from its next version.`;
var nothingToMatch = "Nothing was sent from this pull request, so there is nothing to match yet.";
var whichPatch = (count) => `Please say which patch you mean, by its commit ID or by its number from 1 to ${count}, as in \`/match 1 none\`.`;
var noSuchCommit = (id, repositories) => `There is no commit ${code(id)} in ${listed(repositories.map(code), "or")}. Please check the ID, and that the commit has been pushed.`;
var notAPatch = (id) => `${code(id)} is a merge or a first commit. Please name the commit that the patch became.`;
function corrected(patch, twin, isOpen) {
  const verdicts = {
    none: "has no upstream commit, until `/match` says otherwise",
    auto: "is matched automatically again"
  };
  const verdict = verdicts[twin] ?? `is ${code(twin)} upstream`;
  return `Noted: ${patch ? `patch ${patch}` : "each patch"} ${verdict}. ` + (isOpen ? "The next update will show it." : "Reopen this pull request for that to take effect.");
}

// src/track/records.ts
import * as z from "./vendor/zod.js";
var texts = z.array(z.string());
var twinSchema = z.object({ commits: texts, branches: texts, repository: z.string() });
var presenceSchema = z.object({
  /** All of the last version, a part of the series, or all of an earlier version. */
  extent: z.enum(["whole", "part", "earlier"]),
  version: z.number(),
  /** The commit on the branch's own line that brought the last of it in. */
  merge: z.string(),
  /** Set if that commit is a patch itself. */
  direct: z.boolean().optional()
});
var standingSchema = z.object({
  version: z.number(),
  head: z.string(),
  repository: z.string(),
  /** The twin that counts comes first. */
  patches: z.array(
    z.object({
      commit: z.string(),
      subject: z.string(),
      messageId: z.string().optional(),
      twins: z.array(twinSchema)
    })
  ),
  branches: z.record(z.string(), presenceSchema),
  topic: z.string().optional()
});
var trackSchema = z.object({
  standing: standingSchema.optional(),
  /** The branches that the author knows the series to be in. */
  told: z.record(z.string(), z.object({ whole: z.boolean(), goneSince: z.string().optional() })).optional(),
  /** The keys of the maintainer's changes that were shown. */
  amendments: texts.optional(),
  /** Set while the older program has said all there is to say, so that no comment is needed. */
  quiet: z.boolean().optional(),
  /** Comments that are decided on and not yet known to be posted. */
  news: z.array(z.object({ key: z.string(), body: z.string() })).optional(),
  newsCount: z.number().optional(),
  /** The digest of the status comment as it was last written. */
  shown: z.string().optional(),
  /** The twin that each commit's status links to. */
  linked: z.record(z.string(), z.string()).optional(),
  accepted: z.object({
    head: z.string(),
    branch: z.string(),
    commits: texts,
    /** Unix time. None of the commits is older. */
    since: z.number(),
    at: z.string(),
    /** Once set, the pull request is not closed again for this head. */
    closed: z.boolean().optional(),
    release: z.string().optional(),
    /** The digest of releases of which none has it. */
    unreleasedIn: z.string().optional()
  }).optional(),
  /** What maintainers said with `/match`. */
  corrections: z.object({
    /** By submitted commit. With no `twin`, the patch has no match. `time` is the twin's. */
    patches: z.record(
      z.string(),
      z.object({ twin: z.string().optional(), time: z.number().optional(), by: z.string() })
    ),
    /** Upstream commits that were taken for twins by mistake. Holds for later versions too. */
    rejected: texts
  }).optional()
});
var trackSlot = (url) => record(`gitgitgadget:upstream:${url}`, trackSchema);
var followedSlot = record(
  "gitgitgadget:upstream",
  z.object({
    /** The accepted pull requests that are followed on, until their release. */
    pulls: texts,
    /** For each open one, a digest of its standing and of all that led to it, with its `since`. */
    surveyed: z.record(z.string(), z.number()).optional()
  })
);
var findingSchema = z.object({
  standing: standingSchema,
  /** The patches of which the maintainer changed more than trailers. */
  amendments: z.array(
    z.object({
      key: z.string(),
      patch: z.string(),
      commits: texts,
      rangeDiff: z.string().optional()
    })
  ),
  /** Unix time. No twin is older. */
  since: z.number()
});

// src/track/collections.ts
import { createHash } from "node:crypto";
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
var digest = (value) => createHash("sha256").update(canonicalJson(value)).digest("hex").slice(0, 20);

// src/track/trackings.ts
async function complete(context, given) {
  const { config, mirror } = context;
  const main = mainBranchOf(config) ?? await defaultBranchOf(context);
  const only = given !== config.upstream && given.branches?.length === 1 ? given.branches : [main];
  const { repository = mirror.name, branches = [], closing = only, topics } = given;
  return { repository, branches: unique([...branches, ...closing]), closing, topics };
}
function allTrackings(context) {
  const { upstream, routes } = context.config;
  const given = [upstream, ...routes.flatMap((route) => route.upstream ?? [])];
  return Promise.all(given.map((one) => complete(context, one)));
}
async function trackingIndexOf({ config }, memo, pull) {
  const routes = config.routes.filter((route2) => route2.upstream);
  const choose = (paths) => {
    const { upstream } = destinationOf(config, pull.base.branch, paths);
    return routes.findIndex((route2) => route2.upstream === upstream) + 1;
  };
  if (!routes.some((route2) => route2.paths)) return choose([]);
  const key = digest([routes, pull.base.branch, pull.head.commit]);
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/files";
  const list = () => pull.repo.list(route, { pull_number: pull.number });
  const index = memo.routes.get(key) ?? choose((await list()).map((file) => file.filename));
  memo.routes.set(key, index);
  return index;
}

export {
  commitUrl,
  topic,
  entered,
  dropped,
  amended,
  accepted,
  standing,
  statusComment,
  linkedTo,
  indexed,
  unreadable,
  topicsUnreadable,
  empty,
  noSuchBranch,
  locked,
  vanished,
  nothingToMatch,
  whichPatch,
  noSuchCommit,
  notAPatch,
  corrected,
  trackSlot,
  followedSlot,
  findingSchema,
  unique,
  indexBy,
  digest,
  allTrackings,
  trackingIndexOf
};
