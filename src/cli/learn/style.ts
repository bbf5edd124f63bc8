// Works out which lint rules and widths a project keeps, from commits that it has accepted. Every
// function here is pure.
import { type LintConfig, lintSchema, type RuleName } from "../../config/lint.ts";
import { checkPatch } from "../../lint/check.ts";
import { isError, type LintPatch } from "../../lint/rule.ts";
import { isWiderThan } from "../../lint/wrap.ts";

/** With fewer commits than this, nothing is learned. */
export const MIN_COMMITS = 20;
/** The aim: a configuration blocks at most this share of a project's accepted commits. */
export const MAX_BLOCKED_SHARE = 0.03;

/**
 * The shares of commits that may break a rule. Those for errors are below `MAX_BLOCKED_SHARE`,
 * because future commits will differ from the ones that were read.
 */
const SHARES = {
  /** All learned rules that stay errors, together. The sign-off may use all of it. */
  allErrors: 0.02,
  /** Any other rule that stays an error, if the defaults fit the project as a whole. */
  oneError: 0.01,
  /**
   * The same, in a project with a style of its own. There, a rule that is rarely broken is often
   * not enforced at all, and one later series breaks it many times.
   */
  oneErrorInOwnStyle: 0.002,
  /** A width that is raised. */
  raisedWidth: 0.005,
  /** The recommended width. */
  wrapWidth: 0.1,
  /** A rule that stays a warning. */
  warning: 0.25,
};

/**
 * The errors that a history can relax. All other errors protect the patch, and are never learned.
 */
const LEARNED_ERRORS = [
  "sign-off",
  "capital-after-area",
  "long-subject",
  "long-line",
  "link-only-body",
  "noreply-author",
] as const satisfies RuleName[];
const LEARNED_WARNINGS = ["wide-line", "no-explanation"] as const satisfies RuleName[];
type LearnedError = (typeof LEARNED_ERRORS)[number];
export type LearnedRule = LearnedError | (typeof LEARNED_WARNINGS)[number];

const WIDTH_KEYS = { "long-subject": "max-subject-columns", "long-line": "max-columns" } as const;
/** The values tried for a limit that is too low. They leave room for later commits. */
const RAISED_WIDTHS = [100, 120];
const WRAP_WIDTHS = [76, 80, 90, 100, 120];

const DEFAULTS = lintSchema.parse({});

/** One lint setting, with the evidence for it. */
export interface StyleFinding {
  key: LearnedRule | (typeof WIDTH_KEYS)[keyof typeof WIDTH_KEYS] | "wrap-columns";
  value: string | number;
  /** How many commits break the rule, or exceed the width. */
  count: number;
  isDefault: boolean;
}

export interface LearnedStyle {
  lint: LintConfig;
  /** Empty if the history is too short to judge. */
  findings: StyleFinding[];
  /** How many commits were read. */
  total: number;
}

export interface BlockedCommits {
  total: number;
  /** How many commits have at least one error. */
  count: number;
  /** How many commits each rule blocks, the most first. */
  byRule: [RuleName, number][];
}

/** Returns the findings of each commit. Their changes were not read, so none counts as empty. */
const checkAll = (patches: readonly LintPatch[], lint: LintConfig) =>
  patches.map((patch) => checkPatch(patch, { ...lint, "empty-commit": "off" }));

/** Counts the commits that a configuration would block. */
export function countBlocked(patches: readonly LintPatch[], lint: LintConfig): BlockedCommits {
  const errors = checkAll(patches, lint).map((findings) => findings.filter(isError));
  const byRule = new Map<RuleName, number>();
  for (const rule of errors.flatMap((found) => [...new Set(found.map(({ rule }) => rule))])) {
    byRule.set(rule, (byRule.get(rule) ?? 0) + 1);
  }
  return {
    total: patches.length,
    count: errors.filter(({ length }) => length).length,
    byRule: [...byRule].sort(([, a], [, b]) => b - a),
  };
}

/** Starts from the default settings, and relaxes them until they fit the commits. */
class StyleLearner {
  readonly lint = { ...DEFAULTS };

  constructor(private readonly patches: readonly LintPatch[]) {}

  /** Counts the commits that break any of `rules`, whatever their levels are now. */
  countBreaking(rules: readonly RuleName[], widths: Partial<LintConfig> = {}): number {
    const levels = Object.fromEntries(rules.map((rule) => [rule, "warn"]));
    const findings = checkAll(this.patches, { ...this.lint, ...widths, ...levels });
    return findings.filter((found) => found.some(({ rule }) => rules.includes(rule))).length;
  }

  countWiderThan(width: number): number {
    return this.patches.filter(({ body }) => body.some((line) => isWiderThan(line, width))).length;
  }

  learn(): void {
    const wrap = WRAP_WIDTHS.find((width) =>
      this.#isWithin(SHARES.wrapWidth, this.countWiderThan(width)),
    );
    this.lint["wrap-columns"] = wrap ?? DEFAULTS["wrap-columns"];
    this.lint["max-columns"] = Math.max(DEFAULTS["max-columns"], this.lint["wrap-columns"]);
    const defaultsFit = this.#isWithin(SHARES.allErrors, this.countBreaking(LEARNED_ERRORS));
    const usualShare = defaultsFit ? SHARES.oneError : SHARES.oneErrorInOwnStyle;
    for (const rule of LEARNED_ERRORS) {
      const share = rule === "sign-off" ? SHARES.allErrors : usualShare;
      if (!this.#isWithin(share, this.countBreaking([rule]))) this.#relax(rule);
    }
    for (let rule = this.#nextToRelax(); rule; rule = this.#nextToRelax()) this.#relax(rule);
    for (const rule of LEARNED_WARNINGS) this.lint[rule] = this.#warnOrOff(rule);
  }

  /** Whether `count` is at most this share of the commits. One commit is never a habit. */
  #isWithin(share: number, count: number): boolean {
    return count <= Math.max(1, share * this.patches.length);
  }

  #warnOrOff(rule: LearnedRule): "warn" | "off" {
    // Reviewers cannot reach a noreply address, so its author is always told.
    const isRare = this.#isWithin(SHARES.warning, this.countBreaking([rule]));
    return isRare || rule === "noreply-author" ? "warn" : "off";
  }

  /** Raises the rule's width if that lets nearly all commits pass, and else lowers its level. */
  #relax(rule: LearnedError): void {
    if (rule === "long-subject" || rule === "long-line") {
      const key = WIDTH_KEYS[rule];
      const fits = (width: number) =>
        this.#isWithin(SHARES.raisedWidth, this.countBreaking([rule], { [key]: width }));
      const raised = RAISED_WIDTHS.find((width) => width > this.lint[key] && fits(width));
      if (raised) {
        this.lint[key] = raised;
        return;
      }
    }
    this.lint[rule] = this.#warnOrOff(rule);
  }

  /**
   * If the errors together block too many commits, returns the one that blocks most. It is never
   * the sign-off, which projects require for legal reasons.
   */
  #nextToRelax(): LearnedError | undefined {
    const errors = LEARNED_ERRORS.filter((rule) => this.lint[rule] === "error");
    if (this.#isWithin(SHARES.allErrors, this.countBreaking(errors))) return undefined;
    const counted = errors
      .filter((rule) => rule !== "sign-off")
      .map((rule) => ({ rule, count: this.countBreaking([rule]) }));
    return counted.sort((a, b) => b.count - a.count)[0]?.rule;
  }
}

/** Learns the lint settings that fit these commits. They are never stricter than the defaults. */
export function learnStyle(patches: readonly LintPatch[]): LearnedStyle {
  const total = patches.length;
  if (total < MIN_COMMITS) return { lint: DEFAULTS, findings: [], total };
  const learner = new StyleLearner(patches);
  learner.learn();
  const { lint } = learner;
  const finding = (key: StyleFinding["key"], count: number): StyleFinding => ({
    key,
    value: lint[key],
    count,
    isDefault: lint[key] === DEFAULTS[key],
  });
  const findings = [...LEARNED_ERRORS, ...LEARNED_WARNINGS].flatMap((rule) => {
    const count = learner.countBreaking([rule]);
    const level = finding(rule, count);
    // A rule with a width is listed only if its level changed. The width tells the rest.
    const changedLevel = level.isDefault ? [] : [level];
    if (rule === "wide-line") {
      return [
        finding("wrap-columns", learner.countWiderThan(lint["wrap-columns"])),
        ...changedLevel,
      ];
    }
    const hasWidth = rule === "long-subject" || rule === "long-line";
    return hasWidth ? [finding(WIDTH_KEYS[rule], count), ...changedLevel] : [level];
  });
  return { lint, findings, total };
}
