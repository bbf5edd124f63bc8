import type { Report } from "./report.ts";

/**
 * Every change to the outside world goes through this class, which reports it and skips it in a dry
 * run.
 */
export class Effects {
  constructor(
    private readonly report: Report,
    readonly dryRun: boolean,
  ) {}

  /**
   * Runs `action` and reports it. `what` describes it in the imperative, such as "close #12". A dry
   * run only reports, and returns undefined.
   */
  async perform<T>(what: string, action: () => Promise<T>): Promise<T | undefined> {
    if (this.dryRun) {
      this.report.add("effect", `Would ${what}`);
      return undefined;
    }
    const result = await action();
    this.report.add("effect", `Done: ${what}`);
    return result;
  }
}
