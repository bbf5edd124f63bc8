// What the bot says about tracking: comments, responses to `/match`, and warnings in the log.
import { clip, code, escape, fence, link, paragraphs, table } from "../util/markdown.ts";
import { formatList, shortId, truncate } from "../util/text.ts";
import { isoTime, SECOND } from "../util/time.ts";
import type {
  Accepted,
  Amendment,
  BranchStatus,
  ScanResult,
  UpstreamStatus,
  TrackingRecord,
} from "./records.ts";
import { patchesMissingFrom, patchesOfMatch } from "./patch-status.ts";

/** The most characters of range-diffs in a comment. It leaves room for the other paragraphs. */
const MAX_RANGE_DIFFS_LENGTH = 50_000;

export const commitUrl = (server: string, repository: string, id: string): string =>
  `${server}/${repository}/commit/${id}`;

const commitLink = (server: string, repository: string, id: string) =>
  link(code(shortId(id)), commitUrl(server, repository, id));

const names = (branches: readonly string[]) => formatList(branches.map(code));

/** Announces the name of the series' topic branch. */
export function topic(server: string, { topics }: { topics?: string }, name: string): string {
  const url = `${server}/${topics}/commits/${name.split("/").map(encodeURIComponent).join("/")}`;
  return `Upstream, this series is now the topic ${topics ? link(code(name), url) : code(name)}.`;
}

/** Says how much of the series is in a branch, as the subject of a sentence. */
function describeExtent(
  { patches, version: last }: UpstreamStatus,
  branch: string,
  branchStatus: BranchStatus,
) {
  const { extent, version } = branchStatus;
  if (extent === "whole") return "This series";
  if (extent === "earlier") return `An earlier version of this series, v${version},`;
  if (version !== last) return `Part of v${version}, an earlier version,`;
  const count = patches.filter(({ twins: matches }) =>
    matches.some((t) => t.branches.includes(branch)),
  ).length;
  return `Part of this series (${count} of ${patches.length} patches)`;
}

/** Says how the series got into a branch: applied directly, or merged. */
function describeArrival(
  server: string,
  repository: string,
  branch: string,
  { merge, direct }: BranchStatus,
) {
  const where = commitLink(server, repository, merge);
  return direct
    ? `applied to ${code(branch)}, up to ${where}`
    : `merged into ${code(branch)} by ${where}`;
}

/** Announces that the series, or a part of it, has reached a branch. */
export function entered(server: string, status: UpstreamStatus, branch: string): string {
  const branchStatus = status.branches[branch];
  if (!branchStatus) return "";
  return `${describeExtent(status, branch, branchStatus)} was ${describeArrival(server, status.repository, branch, branchStatus)}.`;
}

const patchNumbers = (indexes: readonly number[]) =>
  formatList(indexes.map((index) => String(index + 1)));

/** Says what a closing branch still lacks of the last version, and what the author can do. */
export function remainder(
  status: UpstreamStatus,
  { branch, lines }: NonNullable<ScanResult["remainder"]>,
): string {
  const name = code(branch);
  const next =
    `rebase your branch onto ${name}, keep only what is still needed, and comment \`/submit\`. ` +
    "If nothing more is needed, close this pull request.";
  if (lines === undefined) {
    const missing = patchesMissingFrom(status, branch);
    return (
      `${name} does not have ${missing.length > 1 ? "patches" : "patch"} ${patchNumbers(missing)}. ` +
      `The maintainer may still apply the rest. To send it again, ${next}`
    );
  }
  return paragraphs(
    lines
      ? `Your last version, v${status.version}, differs from what was applied in these lines:`
      : `Your last version, v${status.version}, has the same lines as what was applied, but in other places or patches.`,
    lines && fence(lines, "diff"),
    `A commit in ${name} cannot be replaced any more. To send the difference as a follow-up patch, ${next}`,
  );
}

/** Announces that the series was removed from some branches. */
export const dropped = (branches: readonly string[], remaining: readonly string[]): string =>
  `This series is no longer in ${names(branches)}. ` +
  (remaining.length ? `It is still in ${names(remaining)}. ` : "") +
  "This may be temporary. Check the mailing list for the reason, and for whether a new version is expected.";

/** Shows how the maintainer changed patches when applying them. */
export function amended(
  server: string,
  status: UpstreamStatus,
  amendments: readonly Amendment[],
  isAccepted: boolean,
): string {
  const { patches, repository } = status;
  // Patches that were squashed have the same commits, and share one section.
  const distinct = new Map(amendments.map((one) => [one.commits.join(), one]));
  const sections = [...distinct.values()].map(({ patch, commits, rangeDiff }) => {
    const index = patches.findIndex(({ commit }) => commit === patch);
    const { subject = "", twins: matches = [] } = patches[index] ?? {};
    const links = commits.map((id) => commitLink(server, matches[0]?.repository ?? repository, id));
    const together = patchesOfMatch(status, commits);
    if (together.length > 1) {
      const verb = commits.length > 1 ? "rearranged" : "squashed";
      return paragraphs(
        `Patches ${patchNumbers(together)} were ${verb} into ${formatList(links)}, with ` +
          (rangeDiff ? "these changes:" : "no change to the code."),
        rangeDiff && fence(rangeDiff, "diff"),
      );
    }
    return paragraphs(
      `Patch ${index + 1}, ${code(truncate(subject, 200))}, became ${formatList(links)}:`,
      rangeDiff
        ? fence(rangeDiff, "diff")
        : `Compare them with ${code(`git range-diff ${patch}^! ${commits[0]}^!`)}.`,
    );
  });
  const intro =
    "The maintainer changed more than trailers when applying this series." +
    (isAccepted
      ? " If you disagree with a change, please send a follow-up patch."
      : " If you send a new version, please keep these changes in it.");
  return clip(paragraphs(intro, ...sections), MAX_RANGE_DIFFS_LENGTH);
}

/** The comment with which the pull request of an accepted series is closed. */
export function accepted(
  server: string,
  status: UpstreamStatus,
  { branch }: Accepted,
  hasUnsent: boolean,
): string {
  const others = Object.keys(status.branches).filter((name) => name !== branch);
  return paragraphs(
    `${entered(server, status, branch)} That means it was **accepted**: thank you! ` +
      "GitHub will show this pull request as closed rather than merged, because the patches were sent by mail.",
    status.messagesOf !== undefined &&
      `The commits have the messages of v${status.messagesOf}, which cannot be changed any more. ` +
        `All code changes of v${status.version} are there, so nothing is left to send.`,
    status.topic && `Its topic was ${code(status.topic)}.`,
    ...others.map((name) => entered(server, status, name)),
    hasUnsent &&
      "The branch has changes that were never sent. If they are still needed, please open a new pull request.",
  );
}

/** The list of branches and the table of patches, for the status comment and for `/status`. */
export function upstreamStatus(
  server: string,
  { standing: status, accepted: acceptance }: TrackingRecord,
): string {
  if (!status) return "";
  const { patches, repository, branches } = status;
  const rows = patches.flatMap(({ subject, twins: matches }, index) => {
    const patch = `${index + 1}. ${escape(truncate(subject, 100))}`;
    if (!matches.length) return [[patch, "not found", ""]];
    return matches.map((match) => [
      patch,
      match.commits.map((id) => commitLink(server, match.repository, id)).join(", "),
      match.branches.map(code).join(", ") || "none",
    ]);
  });
  const lines = Object.entries(branches).map(([name, branchStatus]) => {
    const what =
      branchStatus.extent === "whole"
        ? ""
        : ` (${branchStatus.extent === "part" ? "part of " : ""}v${branchStatus.version})`;
    return `- ${code(name)}${what}: ${commitLink(server, repository, branchStatus.merge)}`;
  });
  return paragraphs(
    `**Where v${status.version} stands upstream**${status.topic ? `, as the topic ${code(status.topic)}` : ""}`,
    lines.length ? lines.join("\n") : "It is in no tracked branch.",
    acceptance?.release && `It was first released in ${code(acceptance.release)}.`,
    table(["Patch", "Upstream commit", "Branches"], rows),
  );
}

export const statusComment = (server: string, trackingRecord: TrackingRecord): string =>
  paragraphs(
    upstreamStatus(server, trackingRecord),
    "This comment is kept up to date. A maintainer can correct it with `/match`.",
  );

/** The description of the commit status that links a patch to its upstream commit. */
export const linkedTo = (commit: string | undefined): string =>
  commit ? `Upstream as ${commit}` : "Not upstream at present";

export const indexed = (repository: string, count: number, since: number): string =>
  `Indexed ${count} commits of ${repository}, back to ${isoTime(since * SECOND).slice(0, 10)}.`;

export const unreadable = (repository: string, reason: string): string =>
  `${repository} cannot be read, so its pull requests are left as they are. ` +
  `Check \`upstream.repository\` in the configuration. ${reason}`;

export const topicsUnreadable = (repository: string, reason: string): string =>
  `${repository} cannot be read, so no label is removed and no pull request is closed. ` +
  `Check \`upstream.topics\` in the configuration. ${reason}`;

export const empty = (repository: string): string =>
  `${repository} is empty, so it has no topics and no notes. Check \`upstream.topics\`.`;

export const noSuchBranch = (repository: string, branch: string): string =>
  `${repository} has no branch ${branch}, so its label is left as it is. ` +
  "If the branch was deleted permanently, remove it from the configuration.";

export const locked = (pull: string): string =>
  `${pull} is locked, so its upstream status cannot be posted. Unlock it, and the next run will post the status.`;

export const vanished = (pull: string, head: string): string =>
  `${pull} is left as it is: the commits that were sent, up to ${head}, cannot be found. ` +
  "Tracking resumes when its next version is sent.";

export const nothingToMatch =
  "Nothing was sent from this pull request, so there is nothing to match yet.";

export const whichPatch = (count: number): string =>
  `Please say which patch you mean, by its commit ID or by its number from 1 to ${count}, ` +
  "as in `/match 1 none`.";

export const noSuchCommit = (id: string, repositories: readonly string[]): string =>
  `There is no commit ${code(id)} in ${formatList(repositories.map(code), "or")}. ` +
  "Please check the ID, and that the commit has been pushed.";

export const notAPatch = (id: string): string =>
  `${code(id)} is a merge or a root commit. Please name the commit that the patch became.`;

/** Confirms a `/match` command. `target` is a commit ID, "none" or "auto". */
export function corrected(patch: number | undefined, target: string, isOpen: boolean): string {
  const outcomes: Record<string, string> = {
    none: "has no upstream commit, until `/match` says otherwise",
    auto: "is matched automatically again",
  };
  const outcome = outcomes[target] ?? `is ${code(target)} upstream`;
  return (
    `Noted: ${patch ? `patch ${patch}` : "each patch"} ${outcome}. ` +
    (isOpen ? "The next update will show it." : "Reopen this pull request for that to take effect.")
  );
}
