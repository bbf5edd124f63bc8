// What the bot says about Patchwork. All text from Patchwork is escaped.
import { clip, code, escape, link, paragraphs, table } from "../../util/markdown.ts";
import { formatShortList, truncate } from "../../util/text.ts";
import type { FollowedPatch, FoundPatch, PatchworkRecord } from "./records.ts";
import { CHECK_RESULTS, hasProblem, type PatchworkProblem, summarize } from "./summary.ts";

/** The most characters of a text about Patchwork. It leaves room for the upstream status. */
const MAX_LENGTH = 30_000;
/** The most checks with the same result that are named for one patch. */
const MAX_NAMED_CHECKS = 5;

const RESULT_NAMES: Record<string, string> = {
  fail: "**failed**",
  warning: "warning",
  pending: "pending",
  success: "passed",
};

const linkIfAny = (label: string, url: string | undefined) => (url ? link(label, url) : label);

const patchName = ({ subject, found }: FollowedPatch, index: number) =>
  linkIfAny(`${index + 1}. ${escape(truncate(subject, 100))}`, found?.url);

/** Lists a patch's checks by result, worst first. */
function describeChecks({ check, checks }: FoundPatch): string {
  const results = new Set([...CHECK_RESULTS, ...checks.map(({ state }) => state)]);
  const groups = [...results].flatMap((result) => {
    const names = checks
      .filter(({ state }) => state === result)
      // Checks that passed get no link, so that a long series fits into the comment.
      .map(({ name, url }) => linkIfAny(code(name), result === "success" ? undefined : url));
    const heading = CHECK_RESULTS.includes(result) ? RESULT_NAMES[result] : escape(result);
    return names.length ? `${heading ?? ""}: ${formatShortList(MAX_NAMED_CHECKS, names)}` : [];
  });
  return groups.join("; ") || (check === "unknown" ? "not read yet" : "none");
}

/** The Patchwork section of the status comment and of `/status`. */
export function section(record: PatchworkRecord): string {
  const summary = summarize(record);
  if (!summary) return `**v${record.version} is not in Patchwork yet.**`;
  const rows = record.patches.map((patch, index) => {
    const { found } = patch;
    if (!found) return [patchName(patch, index), "not found", "", ""];
    const state = `${escape(found.state)}${found.archived ? " (archived)" : ""}`;
    return [
      patchName(patch, index),
      state,
      escape(found.delegate ?? "none"),
      describeChecks(found),
    ];
  });
  const text = paragraphs(
    `**v${record.version} in ${linkIfAny("Patchwork", summary.url)}**`,
    summary.state === "accepted" &&
      "This pull request is closed only when the patches are in the project's repository.",
    table(["Patch", "State", "Delegate", "Checks"], rows),
  );
  return clip(text, MAX_LENGTH);
}

const failedChecks = (found: FoundPatch | undefined) =>
  (found?.checks ?? [])
    .filter(({ state }) => state === "fail")
    .slice(0, MAX_NAMED_CHECKS)
    .map(({ name, url, description }) => {
      const details = description ? `: ${escape(description)}` : "";
      return `  - ${linkIfAny(code(name), url)}${details}`;
    });

const NOTICES: Record<PatchworkProblem, { heading: string; advice: string }> = {
  rejected: {
    heading: "Patchwork shows these patches of {version} as **rejected**:",
    advice:
      "The replies on the list should say why. This pull request stays open. You can close it, answer with `/reply`, or send a new version with `/submit`.",
  },
  "changes-requested": {
    heading: "Patchwork shows **changes requested** for these patches of {version}:",
    advice: "Please read the replies, update your commits, and send a new version with `/submit`.",
  },
  fail: {
    heading: "In Patchwork, a **check failed** for these patches of {version}:",
    advice:
      "If your patch is the cause, please fix it and send a new version with `/submit`. Otherwise you can say so on the list with `/reply`.",
  },
};

/** The comment that tells the author what there is to do. */
export function notice(record: PatchworkRecord, problems: readonly PatchworkProblem[]): string {
  const parts = problems.map((problem) => {
    const items = record.patches.flatMap((patch, index) => {
      if (!hasProblem(patch.found, problem)) return [];
      const name = linkIfAny(escape(truncate(patch.subject, 100)), patch.found?.url);
      const checks = problem === "fail" ? failedChecks(patch.found) : [];
      return [`- Patch ${index + 1}, ${name}`, ...checks];
    });
    const { heading, advice } = NOTICES[problem];
    const list = clip(items.join("\n"), MAX_LENGTH / problems.length);
    return paragraphs(heading.replace("{version}", `v${record.version}`), list, advice);
  });
  return paragraphs(...parts);
}

export const keptUpToDate = "This comment is kept up to date.";

/** A warning for the log. `reason` is a whole sentence. */
export const unreadable = (reason: string): string =>
  `${reason} Pull requests keep what they show from Patchwork, and the next run tries again. ` +
  "If this continues, check the `patchwork` setting with `gitgitgadget doctor`.";
