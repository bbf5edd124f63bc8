/**
 * Decides when to read a list of comments again, to find copies that another run has posted at the
 * same time. One post is checked at once. In a batch, the posts after the first are checked
 * together at the end, unless the first check has shown that another run is posting too.
 */
export class DuplicateCheck {
  #otherRun: "unknown" | "none" | "seen" = "unknown";
  #postponed: string[] = [];

  constructor(private readonly isBatch: boolean) {}

  /** Returns true, and remembers the keys, if the check of these posts can wait. */
  postpone(keys: readonly string[]): boolean {
    const canWait = this.isBatch && this.#otherRun === "none";
    if (canWait) this.#postponed.push(...keys);
    return canWait;
  }

  /** Notes whether a check has found comments of the bot that this run did not know. */
  noteResult(hasNewComments: boolean): void {
    if (this.#otherRun !== "seen") this.#otherRun = hasNewComments ? "seen" : "none";
  }

  /** Returns the keys that still need a check, and forgets them. */
  takePostponed(): string[] {
    return this.#postponed.splice(0);
  }
}
