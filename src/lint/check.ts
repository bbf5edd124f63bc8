// Runs the lint rules on commits, and applies their automatic fixes to commit messages. Every
// function here is pure.
import type { LintConfig, RuleName } from "../config/lint.ts";
import type { Commit } from "../git/commits.ts";
import { hasLabel } from "../github/labels.ts";
import { parseMessage } from "./message.ts";
import * as messages from "./messages.ts";
import { type LintFinding, isError, type LintPatch, type Rule } from "./rule.ts";
import { blankSecondLine, linkOnlyBody, longLine, noExplanation, wideLine } from "./rules/body.ts";
import { emptyCommit, fixup, merge, noreplyAuthor, whitespace } from "./rules/commit.ts";
import {
  alteredBody,
  alteredName,
  alteredSubject,
  misreadBody,
  misreadSubject,
} from "./rules/misread.ts";
import { reviewFixup } from "./rules/review-fixup.ts";
import { signOff, submitterSignOff } from "./rules/sign-off.ts";
import { capitalAfterArea, longSubject, wideSubject } from "./rules/subject.ts";

/** All rules that check one commit. Findings are reported, and fixes applied, in this order. */
const RULES: readonly Rule[] = [
  merge,
  fixup,
  reviewFixup,
  emptyCommit,
  noreplyAuthor,
  alteredName,
  misreadSubject,
  alteredSubject,
  capitalAfterArea,
  longSubject,
  wideSubject,
  blankSecondLine,
  misreadBody,
  alteredBody,
  longLine,
  wideLine,
  linkOnlyBody,
  noExplanation,
  signOff,
  submitterSignOff,
  whitespace,
];

/**
 * The maximum number of passes over the rules when fixing a message. One fix can cause another
 * problem: a word that moves to the next line can make that line too long.
 */
const AUTOFIX_ROUNDS = 4;

/** Runs every enabled rule on one commit, and returns what they find. */
export function checkPatch(patch: LintPatch, config: LintConfig): LintFinding<RuleName>[] {
  const commit = { id: patch.commit.id, subject: patch.subject };
  const findings: LintFinding<RuleName>[] = [];
  for (const rule of RULES) {
    const level = config[rule.name];
    if (level === "off") continue;
    const problem = rule.check(patch, config);
    if (!problem) continue;
    const finding = {
      rule: rule.name,
      level,
      commit,
      text: problem.text,
      mechanical: !!problem.fix,
    };
    if (rule.hidesOtherFindings && level === "error") return [finding];
    findings.push(finding);
  }
  return findings;
}

/** Makes a finding about the whole series. Returns an empty list if the rule is turned off. */
export function seriesFinding(config: LintConfig, rule: RuleName, text: string): LintFinding[] {
  const level = config[rule];
  return level === "off" ? [] : [{ rule, level, text, mechanical: false }];
}

/** Returns a finding if the series has too many commits and lacks the label that allows that. */
export function commitCountFindings(
  config: LintConfig,
  count: number,
  labels: string[],
): LintFinding[] {
  const { "max-commits": limit, "large-series-label": label } = config;
  if (count <= limit || hasLabel({ labels }, label)) return [];
  return seriesFinding(config, "too-many-commits", messages.tooManyCommits(count, limit, label));
}

/** Applies all automatic fixes to one commit message. Returns `original` if none applies. */
function autofixPatch(original: LintPatch, config: LintConfig): LintPatch {
  let patch = original;
  for (let round = 0; round < AUTOFIX_ROUNDS; round++) {
    const before = patch;
    for (const rule of RULES.filter(({ name }) => config[name] !== "off")) {
      const message = rule.check(patch, config)?.fix?.();
      if (message === undefined || message === patch.commit.message) continue;
      patch = { ...patch, ...parseMessage(message), commit: { ...patch.commit, message } };
    }
    if (patch === before) break;
  }
  return patch;
}

/**
 * Returns the commits with fixed messages. They still have their old IDs.
 * Returns undefined if there is nothing to fix, or if an error would remain: the bot only offers a
 * fixed series that `/submit` will accept.
 */
export function autofixPatches(
  patches: readonly LintPatch[],
  config: LintConfig,
): Commit[] | undefined {
  const findings = patches.flatMap((patch) => checkPatch(patch, config));
  if (findings.some((finding) => isError(finding) && !finding.mechanical)) return undefined;
  const fixed = patches.map((patch) => autofixPatch(patch, config));
  if (fixed.every((patch, index) => patch === patches[index])) return undefined;
  if (fixed.some((patch) => checkPatch(patch, config).some(isError))) return undefined;
  return fixed.map(({ commit }) => commit);
}
