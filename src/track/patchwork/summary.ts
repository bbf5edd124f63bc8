// Sums up the patches of a series, because a series has no state of its own in Patchwork.
import type { FoundPatch, PatchworkRecord } from "./records.ts";

/** The two states, and the result of a check, for which the author has something to do. */
export const PROBLEMS = ["rejected", "changes-requested", "fail"] as const;
export type PatchworkProblem = (typeof PROBLEMS)[number];

/** The results of checks, worst first. */
export const CHECK_RESULTS = ["fail", "warning", "pending", "success"];

export interface PatchworkSummary {
  state: string;
  /** The worst result of all checks. Absent if there are no checks. */
  check?: string;
  /** The page of the series, or of its only patch. */
  url?: string;
}

/** Returns undefined if Patchwork has none of the patches. */
export function summarize({ patches }: PatchworkRecord): PatchworkSummary | undefined {
  const found = patches.flatMap((patch) => patch.found ?? []);
  const [first] = found;
  if (!first) return undefined;
  const states = found.map(({ state }) => state);
  const results = found.flatMap(({ checks }) => checks.map(({ state }) => state));
  return {
    // A state that needs the author comes first. A series is accepted only if all its patches are.
    state:
      PROBLEMS.find((problem) => states.includes(problem)) ??
      states.find((state) => state !== "accepted" && state !== "new") ??
      (states.includes("new") ? "new" : first.state),
    check: CHECK_RESULTS.find((result) => results.includes(result)),
    url: patches.length > 1 ? (first.series?.url ?? first.url) : first.url,
  };
}

/** In these states, a failed check no longer matters. */
const SETTLED_STATES = ["accepted", "superseded", "not-applicable"];

export function hasProblem(patch: FoundPatch | undefined, problem: PatchworkProblem): boolean {
  if (!patch) return false;
  if (problem !== "fail") return patch.state === problem;
  return (
    !SETTLED_STATES.includes(patch.state) && patch.checks.some(({ state }) => state === "fail")
  );
}

export const problemsOf = ({ patches }: PatchworkRecord): PatchworkProblem[] =>
  PROBLEMS.filter((problem) => patches.some(({ found }) => hasProblem(found, problem)));
