// Decides whose turn it is. It does no I/O.
import type { Party, SeriesFacts, Turn, TurnReason } from "./model.ts";

/** The states in which Patchwork shows that the maintainer has taken a series. */
const TAKEN_STATES = ["accepted", "queued", "awaiting-upstream"];

/** The first rule that applies decides. docs/overview.md lists the same rules. */
const RULES: [Party, TurnReason, (facts: SeriesFacts) => boolean][] = [
  ["bot", "sending", ({ delivery }) => delivery === "sending"],
  ["author", "send-failed", ({ delivery }) => delivery === "send-failed"],
  ["author", "unsent-changes", ({ unsentChanges }) => unsentChanges],
  ["maintainer", "accepted", ({ upstream }) => upstream.accepted],
  ["author", "refused", ({ delivery }) => delivery === "refused"],
  ["moderator", "held", ({ delivery }) => delivery === "held"],
  ["maintainer", "applied", ({ patchwork }) => TAKEN_STATES.includes(patchwork?.state ?? "")],
  ["author", "nak", ({ naks }) => naks.some(({ earlierVersion }) => !earlierVersion)],
  ["author", "patchwork", ({ patchwork }) => !!patchwork?.problems.length],
  ["author", "partly-applied", ({ upstream }) => upstream.partlyApplied],
  ["author", "unanswered", ({ answered }) => answered === false],
  ["maintainer", "applied", ({ upstream }) => upstream.branches.some((b) => b.extent === "whole")],
  ["maintainer", "approved", ({ approved }) => approved],
  ["reviewers", "answered", ({ answered }) => answered === true],
  ["reviewers", "partly-approved", ({ trailers }) => trailers.length > 0],
  ["reviewers", "replies-unknown", ({ legacy, hasUnknownReplies }) => legacy || hasUnknownReplies],
  ["reviewers", "not-approved", ({ repliers }) => repliers.length > 0],
];

export function whoseTurn(facts: SeriesFacts): Turn {
  const [party = "reviewers", reason = "no-review"] =
    RULES.find(([, , applies]) => applies(facts)) ?? [];
  return { party, reason };
}
