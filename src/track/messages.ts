import { clip, code, escape, fence, link, paragraphs, table } from "../util/markdown.ts";
import { listed, shortId, truncate } from "../util/text.ts";
import { isoTime, SECOND } from "../util/time.ts";
import type {
  Accepted,
  Amendment,
  BranchStatus,
  UpstreamStatus,
  TrackingRecord,
} from "./records.ts";
import type { UpstreamConfig } from "./upstream-config.ts";

/** Leaves room in a comment for the other news. */
const RANGE_DIFFS_LENGTH = 50_000;

export const commitUrl = (server: string, repository: string, id: string): string =>
  `${server}/${repository}/commit/${id}`;

const commitLink = (server: string, repository: string, id: string) =>
  link(code(shortId(id)), commitUrl(server, repository, id));

const names = (branches: readonly string[]) => listed(branches.map(code));

export function topic(server: string, { topics }: UpstreamConfig, name: string): string {
  const url = `${server}/${topics}/commits/${name.split("/").map(encodeURIComponent).join("/")}`;
  return `Upstream, this series is now the topic ${topics ? link(code(name), url) : code(name)}.`;
}

function howMuch(
  { patches, version: last }: UpstreamStatus,
  branch: string,
  presence: BranchStatus,
) {
  const { extent, version } = presence;
  if (extent === "whole") return "This series";
  if (extent === "earlier") return `An earlier version of this series, v${version},`;
  if (version !== last) return `Part of v${version}, an earlier version,`;
  const count = patches.filter(({ twins }) =>
    twins.some((t) => t.branches.includes(branch)),
  ).length;
  return `Part of this series (${count} of ${patches.length} patches)`;
}

function arrival(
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

export function entered(server: string, standing: UpstreamStatus, branch: string): string {
  const presence = standing.branches[branch];
  if (!presence) return "";
  return `${howMuch(standing, branch, presence)} was ${arrival(server, standing.repository, branch, presence)}.`;
}

export const dropped = (branches: readonly string[], remaining: readonly string[]): string =>
  `This series is no longer in ${names(branches)}. ` +
  (remaining.length ? `It is still in ${names(remaining)}. ` : "") +
  "That need not be final: the list may say why, and whether a new version is expected.";

export function amended(
  server: string,
  { patches, repository }: UpstreamStatus,
  amendments: readonly Amendment[],
  isAccepted: boolean,
): string {
  const sections = amendments.map(({ patch, commits, rangeDiff }) => {
    const index = patches.findIndex(({ commit }) => commit === patch);
    const { subject = "", twins = [] } = patches[index] ?? {};
    const links = commits.map((id) => commitLink(server, twins[0]?.repository ?? repository, id));
    return paragraphs(
      `Patch ${index + 1}, ${code(truncate(subject, 200))}, became ${listed(links)}:`,
      rangeDiff
        ? fence(rangeDiff, "diff")
        : `Compare them with ${code(`git range-diff ${patch}^! ${commits[0]}^!`)}.`,
    );
  });
  const intro =
    "The maintainer changed more than trailers when applying this series." +
    (isAccepted ? "" : " If you send a new version, please keep these changes in it.");
  return clip(paragraphs(intro, ...sections), RANGE_DIFFS_LENGTH);
}

export function accepted(
  server: string,
  standing: UpstreamStatus,
  { branch }: Accepted,
  hasUnsent: boolean,
): string {
  const others = Object.keys(standing.branches).filter((name) => name !== branch);
  return paragraphs(
    `${entered(server, standing, branch)} That means it was **accepted**: thank you! ` +
      "GitHub will show this pull request as closed rather than merged, as the patches went by mail.",
    standing.topic && `Its topic was ${code(standing.topic)}.`,
    ...others.map((name) => entered(server, standing, name)),
    hasUnsent &&
      "The branch has changes that were never sent. If they are still needed, please open a new pull request.",
  );
}

/** The status comment, and what `/status` adds. */
export function standing(
  server: string,
  { standing: now, accepted: done }: TrackingRecord,
): string {
  if (!now) return "";
  const { patches, repository, branches } = now;
  const rows = patches.flatMap(({ subject, twins }, index) => {
    const patch = `${index + 1}. ${escape(truncate(subject, 100))}`;
    if (!twins.length) return [[patch, "not found", ""]];
    return twins.map((twin) => [
      patch,
      twin.commits.map((id) => commitLink(server, twin.repository, id)).join(", "),
      twin.branches.map(code).join(", ") || "none",
    ]);
  });
  const lines = Object.entries(branches).map(([name, presence]) => {
    const what =
      presence.extent === "whole"
        ? ""
        : ` (${presence.extent === "part" ? "part of " : ""}v${presence.version})`;
    return `- ${code(name)}${what}: ${commitLink(server, repository, presence.merge)}`;
  });
  return paragraphs(
    `**Where v${now.version} stands upstream**${now.topic ? `, as the topic ${code(now.topic)}` : ""}`,
    lines.length ? lines.join("\n") : "It is in no tracked branch.",
    done?.release && `It was first released in ${code(done.release)}.`,
    table(["Patch", "Upstream commit", "Branches"], rows),
  );
}

export const statusComment = (server: string, track: TrackingRecord): string =>
  paragraphs(
    standing(server, track),
    "This comment is kept up to date. A maintainer can correct it with `/match`.",
  );

export const linkedTo = (twin: string | undefined): string =>
  twin ? `Upstream as ${twin}` : "Not upstream at present";

export const indexed = (repository: string, count: number, since: number): string =>
  `Indexed ${count} commits of ${repository}, back to ${isoTime(since * SECOND).slice(0, 10)}.`;

export const unreadable = (repository: string, reason: string): string =>
  `${repository} cannot be read, so its pull requests are left as they are. ` +
  `Check \`upstream.repository\` in the configuration. ${reason}`;

export const topicsUnreadable = (repository: string, reason: string): string =>
  `${repository} cannot be read, so no label is taken off and no pull request is closed. ` +
  `Check \`upstream.topics\` in the configuration. ${reason}`;

export const empty = (repository: string): string =>
  `${repository} is empty, so it has no topics and no notes. Check \`upstream.topics\`.`;

export const noSuchBranch = (repository: string, branch: string): string =>
  `${repository} has no branch ${branch}, so its label is left as it is. ` +
  "If it is gone for good, take it out of the configuration.";

export const locked = (pull: string): string =>
  `${pull} is locked, so it cannot be told where it stands. Unlock it, and the next run will.`;

export const vanished = (pull: string, head: string): string =>
  `${pull} is left as it is: the commits that were sent, up to ${head}, cannot be found. ` +
  "It is tracked again from its next version.";

export const nothingToMatch =
  "Nothing was sent from this pull request, so there is nothing to match yet.";

export const whichPatch = (count: number): string =>
  `Please say which patch you mean, by its commit ID or by its number from 1 to ${count}, ` +
  "as in `/match 1 none`.";

export const noSuchCommit = (id: string, repositories: readonly string[]): string =>
  `There is no commit ${code(id)} in ${listed(repositories.map(code), "or")}. ` +
  "Please check the ID, and that the commit has been pushed.";

export const notAPatch = (id: string): string =>
  `${code(id)} is a merge or a first commit. Please name the commit that the patch became.`;

export function corrected(patch: number | undefined, twin: string, isOpen: boolean): string {
  const verdicts: Record<string, string> = {
    none: "has no upstream commit, until `/match` says otherwise",
    auto: "is matched automatically again",
  };
  const verdict = verdicts[twin] ?? `is ${code(twin)} upstream`;
  return (
    `Noted: ${patch ? `patch ${patch}` : "each patch"} ${verdict}. ` +
    (isOpen ? "The next update will show it." : "Reopen this pull request for that to take effect.")
  );
}
