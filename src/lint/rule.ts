import type { LintConfig, RuleName } from "../config/lint.ts";
import type { Commit } from "../git/commits.ts";
import type { Message } from "./message.ts";

/** One commit, with all that a rule may want to know of it. */
export interface LintPatch extends Message {
  commit: Commit;
  /** The files that it changes. */
  paths: readonly string[];
  /** Where it adds white space errors, each as `path:line`. */
  whitespace: readonly string[];
}

export interface RuleProblem {
  /** Markdown that also reads well as plain text. */
  text: string;
  /** Gives the commit message without the problem. Absent if that takes a person. */
  fix?: () => string;
}

export interface Rule {
  /** Also the name of its setting. */
  name: RuleName;
  /** The commit has to go, so as an error this is all that is worth saying about it. */
  overrides?: boolean;
  check(patch: LintPatch, config: LintConfig): RuleProblem | undefined;
}

export interface LintFinding {
  rule: RuleName;
  level: "error" | "warn";
  /** Absent for a finding on the whole series. */
  commit?: Pick<Commit, "id" | "subject">;
  /** Markdown that also reads well as plain text. */
  text: string;
  mechanical: boolean;
}

export const isError = ({ level }: LintFinding): boolean => level === "error";
