import type { Report } from "./report.ts";

/** The one gate for all that changes the outside world: it reports each change, or only that. */
export class Effects {
  constructor(
    private readonly report: Report,
    readonly dryRun: boolean,
  ) {}

  /** `what` is an order, such as "close #12". A dry run skips `action` and gives undefined. */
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
