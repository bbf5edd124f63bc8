// The messages of the sync job. They are plain text, because they appear only in the log and the
// summary.
import { formatList, formatShortList, oneLine, truncate } from "../util/text.ts";

const shortRef = (ref: string) =>
  ref.replace(/^refs\/heads\//, "").replace(/^refs\/tags\//, "tag ");

export const refList = (refs: readonly string[]): string => formatShortList(50, refs.map(shortRef));

export const nothingConfigured =
  "The configuration has no `sync` entries, so there is nothing to copy.";

export const upToDate = "There is nothing to copy or to delete.";

export const unreadable = (source: string, reason: string): string =>
  `${source} cannot be read, so its branches stay as they are. Check \`from\` in the configuration, and that the repository is public or open to the token. ${oneLine(reason)}`;

export const isTheMirror = "It is the mirror itself.";

export const empty = (source: string): string =>
  `${source} has no branches, so nothing was copied from it and nothing deleted. Check \`from\` in the configuration.`;

export const noSuchBranch = (source: string, branch: string): string =>
  `${source} has no branch ${branch}. Check \`branches\` in the configuration.`;

export const defaultBranchKept = (source: string, branch: string): string =>
  `${source} has a different ${branch}, but that is the mirror's default branch, which the sync never changes. To copy it, move the workflows to a default branch of their own.`;

export const contested = (ref: string, sources: readonly string[]): string =>
  `${shortRef(ref)} is claimed by ${formatList(sources)}, so it was not changed. Narrow \`branches\`, or give one of them a \`prefix\`.`;

export const tagKept = (source: string, ref: string): string =>
  `${source} has a different ${shortRef(ref)} than the mirror, and the sync never moves a tag. To copy it, delete the mirror's tag.`;

export const trackedKept = (branch: string): string =>
  `${branch} is gone from its source, but is kept because the configuration tracks it.`;

export const neededKept = (branch: string, pull: string): string =>
  `${branch} is gone from its source, but is kept while ${pull} needs it.`;

export const movedMeanwhile = (refs: readonly string[]): string =>
  `Someone else has just moved ${refList(refs)}. The next run compares again.`;

export const vanished = (refs: readonly string[]): string =>
  `The source no longer has what it listed for ${refList(refs)}. The next run compares again.`;

export const fallingBack = (reason: string): string =>
  `Going on with git fetch and git push, which download more. The reason: ${oneLine(reason)}`;

export const needsVersion2 = (host: string): string =>
  `${host} does not speak version 2 of git's protocol.`;

export const noAnswer = "it gave no clear answer";

export const mayNotPush = (reason: string): string =>
  `${reason} Check that the token has \`contents: write\` on the mirror.`;

export function refused(refs: readonly string[], reason: string): string {
  const remedy = /\bworkflows?\b.*\b(permission|scope)/i.test(reason)
    ? "This push brings files in .github/workflows, which GITHUB_TOKEN may never write. Set the input `token` to a GitHub App's token or a personal access token with write access to both `contents` and `workflows` (for a classic token, the scopes `repo` and `workflow`)."
    : "Check the mirror's rulesets and the token's permissions. The next run tries again.";
  return `The mirror did not take ${refList(refs)}: ${truncate(reason, 1000)}\n${remedy}`;
}
