import type { LintConfig, RuleName } from "../config/lint.ts";
import type { Commit } from "../git/commits.ts";
import type { Mailbox } from "../mail/address.ts";
import type { ParsedCommitMessage } from "./message.ts";

/** One commit, with everything that a rule may need to know about it. */
export interface LintPatch extends ParsedCommitMessage {
  commit: Commit;
  /** The paths of the files that the commit changes. */
  paths: readonly string[];
  /** The places where the commit adds white space errors, each as `path:line`. */
  whitespace: readonly string[];
  /** True if the commit's author is not the submitter. No fix may then add the author's sign-off. */
  isByOther?: boolean;
  /** The names and addresses that the submitter uses, the one for the mails first. */
  submitter?: readonly Mailbox[];
}

/** What a rule returns when it finds a problem. */
export interface RuleProblem {
  /** Markdown that also reads well as plain text. */
  text: string;
  /** Returns the commit message with the problem fixed. Absent if only a person can fix it. */
  fix?: () => string;
}

/** A check on one commit. To add a rule, list it in `RULES` in check.ts. */
export interface Rule {
  /** The rule's name, which is also its key in the `lint` configuration. */
  name: RuleName;
  /**
   * If set, an error from this rule hides the commit's other findings. It is for commits that must
   * be removed, where other problems do not matter.
   */
  hidesOtherFindings?: boolean;
  check(patch: LintPatch, config: LintConfig): RuleProblem | undefined;
}

/** A problem as it is reported to the user, with its rule and its configured level. */
export interface LintFinding<
  Name = RuleName | "list-hold" | "already-upstream" | "trailers" | "description" | "maintainers",
> {
  /** A name that is no `RuleName` is always a warning, and has no setting. */
  rule: Name;
  level: "error" | "warn";
  /** The commit that has the problem. Absent if the finding is about the whole series. */
  commit?: Pick<Commit, "id" | "subject">;
  /** Markdown that also reads well as plain text. */
  text: string;
  /** True if the problem has an automatic fix. `preview --json` prints this field. */
  mechanical: boolean;
}

export const isError = ({ level }: LintFinding): boolean => level === "error";
