// Applies the rules to commits, and their fixes to messages. All of it is pure.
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
import { signOff } from "./rules/sign-off.ts";
import { capitalAfterArea, longSubject, wideSubject } from "./rules/subject.ts";

/** In the order of their findings, and of their fixes. */
const RULES: readonly Rule[] = [
  merge,
  fixup,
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
  whitespace,
];

/** One fix can call for another, as when a word that moves down makes its new line too long. */
const AUTOFIX_ROUNDS = 4;

export function checkPatch(patch: LintPatch, config: LintConfig): LintFinding[] {
  const commit = { id: patch.commit.id, subject: patch.subject };
  const findings: LintFinding[] = [];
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
    if (rule.overrides && level === "error") return [finding];
    findings.push(finding);
  }
  return findings;
}

/** A finding on the whole series, unless its rule is off. */
export function seriesFinding(config: LintConfig, rule: RuleName, text: string): LintFinding[] {
  const level = config[rule];
  return level === "off" ? [] : [{ rule, level, text, mechanical: false }];
}

export function countFindings(config: LintConfig, count: number, labels: string[]): LintFinding[] {
  const { "max-commits": limit, "large-series-label": label } = config;
  if (count <= limit || hasLabel({ labels }, label)) return [];
  return seriesFinding(config, "too-many-commits", messages.tooManyCommits(count, limit, label));
}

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
 * The commits with mended messages, under their old IDs. Undefined if there is nothing to mend, or
 * if an error would remain: whoever takes a mended series can submit it.
 */
export function autofixPatches(
  patches: readonly LintPatch[],
  config: LintConfig,
): Commit[] | undefined {
  const findings = patches.flatMap((patch) => checkPatch(patch, config));
  if (findings.some((finding) => isError(finding) && !finding.mechanical)) return undefined;
  const mended = patches.map((patch) => autofixPatch(patch, config));
  if (mended.every((patch, index) => patch === patches[index])) return undefined;
  if (mended.some((patch) => checkPatch(patch, config).some(isError))) return undefined;
  return mended.map(({ commit }) => commit);
}
