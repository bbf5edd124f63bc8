import {
  clip,
  code,
  escape,
  fence,
  link,
  paragraphs,
  table
} from "./github-bot.js";
import {
  formatList,
  shortId,
  truncate
} from "./util-text.js";
import {
  SECOND,
  isoTime
} from "./util-time.js";

// src/track/patch-status.ts
var patchesOfMatch = ({ patches }, commits) => patches.flatMap(
  ({ twins: [match] }, index) => match?.commits.join() === commits.join() ? index : []
);
var patchesMissingFrom = ({ patches }, branch) => patches.flatMap(
  ({ twins: matches }, index) => matches.some(({ branches }) => branches.includes(branch)) ? [] : index
);
function isPartlyApplied(status, closing) {
  const { branches, patches } = status;
  const hasPart = (name) => branches[name]?.extent === "part" || patchesMissingFrom(status, name).length < patches.length;
  return closing.some(hasPart) && !closing.some((name) => branches[name]?.extent === "whole");
}

// src/track/messages.ts
var MAX_RANGE_DIFFS_LENGTH = 5e4;
var commitUrl = (server, repository, id) => `${server}/${repository}/commit/${id}`;
var commitLink = (server, repository, id) => link(code(shortId(id)), commitUrl(server, repository, id));
var names = (branches) => formatList(branches.map(code));
function topic(server, { topics }, name) {
  const url = `${server}/${topics}/commits/${name.split("/").map(encodeURIComponent).join("/")}`;
  return `Upstream, this series is now the topic ${topics ? link(code(name), url) : code(name)}.`;
}
function describeExtent({ patches, version: last }, branch, branchStatus) {
  const { extent, version } = branchStatus;
  if (extent === "whole") return "This series";
  if (extent === "earlier") return `An earlier version of this series, v${version},`;
  if (version !== last) return `Part of v${version}, an earlier version,`;
  const count = patches.filter(
    ({ twins: matches }) => matches.some((t) => t.branches.includes(branch))
  ).length;
  return `Part of this series (${count} of ${patches.length} patches)`;
}
function describeArrival(server, repository, branch, { merge, direct }) {
  const where = commitLink(server, repository, merge);
  return direct ? `applied to ${code(branch)}, up to ${where}` : `merged into ${code(branch)} by ${where}`;
}
function entered(server, status, branch) {
  const branchStatus = status.branches[branch];
  if (!branchStatus) return "";
  return `${describeExtent(status, branch, branchStatus)} was ${describeArrival(server, status.repository, branch, branchStatus)}.`;
}
var patchNumbers = (indexes) => formatList(indexes.map((index) => String(index + 1)));
function remainder(status, { branch, lines }) {
  const name = code(branch);
  const next = `rebase your branch onto ${name}, keep only what is still needed, and comment \`/submit\`. If nothing more is needed, close this pull request.`;
  if (lines === void 0) {
    const missing = patchesMissingFrom(status, branch);
    return `${name} does not have ${missing.length > 1 ? "patches" : "patch"} ${patchNumbers(missing)}. The maintainer may still apply the rest. To send it again, ${next}`;
  }
  return paragraphs(
    lines ? `Your last version, v${status.version}, differs from what was applied in these lines:` : `Your last version, v${status.version}, has the same lines as what was applied, but in other places or patches.`,
    lines && fence(lines, "diff"),
    `A commit in ${name} cannot be replaced any more. To send the difference as a follow-up patch, ${next}`
  );
}
var dropped = (branches, remaining) => `This series is no longer in ${names(branches)}. ` + (remaining.length ? `It is still in ${names(remaining)}. ` : "") + "This may be temporary. Check the mailing list for the reason, and for whether a new version is expected.";
function amended(server, status, amendments, isAccepted) {
  const { patches, repository } = status;
  const distinct = new Map(amendments.map((one) => [one.commits.join(), one]));
  const sections = [...distinct.values()].map(({ patch, commits, rangeDiff }) => {
    const index = patches.findIndex(({ commit }) => commit === patch);
    const { subject = "", twins: matches = [] } = patches[index] ?? {};
    const links = commits.map((id) => commitLink(server, matches[0]?.repository ?? repository, id));
    const together = patchesOfMatch(status, commits);
    if (together.length > 1) {
      const verb = commits.length > 1 ? "rearranged" : "squashed";
      return paragraphs(
        `Patches ${patchNumbers(together)} were ${verb} into ${formatList(links)}, with ` + (rangeDiff ? "these changes:" : "no change to the code."),
        rangeDiff && fence(rangeDiff, "diff")
      );
    }
    return paragraphs(
      `Patch ${index + 1}, ${code(truncate(subject, 200))}, became ${formatList(links)}:`,
      rangeDiff ? fence(rangeDiff, "diff") : `Compare them with ${code(`git range-diff ${patch}^! ${commits[0]}^!`)}.`
    );
  });
  const intro = "The maintainer changed more than trailers when applying this series." + (isAccepted ? " If you disagree with a change, please send a follow-up patch." : " If you send a new version, please keep these changes in it.");
  return clip(paragraphs(intro, ...sections), MAX_RANGE_DIFFS_LENGTH);
}
function accepted(server, status, { branch }, hasUnsent) {
  const others = Object.keys(status.branches).filter((name) => name !== branch);
  return paragraphs(
    `${entered(server, status, branch)} That means it was **accepted**: thank you! GitHub will show this pull request as closed rather than merged, because the patches were sent by mail.`,
    status.messagesOf !== void 0 && `The commits have the messages of v${status.messagesOf}, which cannot be changed any more. All code changes of v${status.version} are there, so nothing is left to send.`,
    status.topic && `Its topic was ${code(status.topic)}.`,
    ...others.map((name) => entered(server, status, name)),
    hasUnsent && "The branch has changes that were never sent. If they are still needed, please open a new pull request."
  );
}
function upstreamStatus(server, { standing: status, accepted: acceptance }) {
  if (!status) return "";
  const { patches, repository, branches } = status;
  const rows = patches.flatMap(({ subject, twins: matches }, index) => {
    const patch = `${index + 1}. ${escape(truncate(subject, 100))}`;
    if (!matches.length) return [[patch, "not found", ""]];
    return matches.map((match) => [
      patch,
      match.commits.map((id) => commitLink(server, match.repository, id)).join(", "),
      match.branches.map(code).join(", ") || "none"
    ]);
  });
  const lines = Object.entries(branches).map(([name, branchStatus]) => {
    const what = branchStatus.extent === "whole" ? "" : ` (${branchStatus.extent === "part" ? "part of " : ""}v${branchStatus.version})`;
    return `- ${code(name)}${what}: ${commitLink(server, repository, branchStatus.merge)}`;
  });
  return paragraphs(
    `**Where v${status.version} stands upstream**${status.topic ? `, as the topic ${code(status.topic)}` : ""}`,
    lines.length ? lines.join("\n") : "It is in no tracked branch.",
    acceptance?.release && `It was first released in ${code(acceptance.release)}.`,
    table(["Patch", "Upstream commit", "Branches"], rows)
  );
}
var statusComment = (server, trackingRecord) => paragraphs(
  upstreamStatus(server, trackingRecord),
  "This comment is kept up to date. A maintainer can correct it with `/match`."
);
var linkedTo = (commit) => commit ? `Upstream as ${commit}` : "Not upstream at present";
var indexed = (repository, count, since) => `Indexed ${count} commits of ${repository}, back to ${isoTime(since * SECOND).slice(0, 10)}.`;
var unreadable = (repository, reason) => `${repository} cannot be read, so its pull requests are left as they are. Check \`upstream.repository\` in the configuration. ${reason}`;
var topicsUnreadable = (repository, reason) => `${repository} cannot be read, so no label is removed and no pull request is closed. Check \`upstream.topics\` in the configuration. ${reason}`;
var empty = (repository) => `${repository} is empty, so it has no topics and no notes. Check \`upstream.topics\`.`;
var noSuchBranch = (repository, branch) => `${repository} has no branch ${branch}, so its label is left as it is. If the branch was deleted permanently, remove it from the configuration.`;
var locked = (pull) => `${pull} is locked, so its upstream status cannot be posted. Unlock it, and the next run will post the status.`;
var vanished = (pull, head) => `${pull} is left as it is: the commits that were sent, up to ${head}, cannot be found. Tracking resumes when its next version is sent.`;
var nothingToMatch = "Nothing was sent from this pull request, so there is nothing to match yet.";
var whichPatch = (count) => `Please say which patch you mean, by its commit ID or by its number from 1 to ${count}, as in \`/match 1 none\`.`;
var noSuchCommit = (id, repositories) => `There is no commit ${code(id)} in ${formatList(repositories.map(code), "or")}. Please check the ID, and that the commit has been pushed.`;
var notAPatch = (id) => `${code(id)} is a merge or a root commit. Please name the commit that the patch became.`;
function corrected(patch, target, isOpen) {
  const outcomes = {
    none: "has no upstream commit, until `/match` says otherwise",
    auto: "is matched automatically again"
  };
  const outcome = outcomes[target] ?? `is ${code(target)} upstream`;
  return `Noted: ${patch ? `patch ${patch}` : "each patch"} ${outcome}. ` + (isOpen ? "The next update will show it." : "Reopen this pull request for that to take effect.");
}

export {
  patchesOfMatch,
  isPartlyApplied,
  commitUrl,
  topic,
  entered,
  remainder,
  dropped,
  amended,
  accepted,
  upstreamStatus,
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
  corrected
};
