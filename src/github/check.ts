/** A check run, a commit status, or a check suite that has no check run to show its state. */
export interface Check {
  name: string;
  /** "unapproved" is a workflow that a maintainer must approve before it runs. */
  state: "passed" | "failed" | "running" | "unapproved" | "skipped";
  /** True for GitHub Actions, as opposed to an outside service. */
  isWorkflow?: boolean;
}
