import { ExpectedError, messageOf } from "./errors.ts";

export type Level = "info" | "effect" | "warning" | "failure";
export interface ReportEntry {
  level: Level;
  text: string;
}
export type OutputValue = string | number | boolean;

/**
 * Collects the plain-text messages and the outputs of one run. The entry point decides where they
 * appear.
 */
export class Report {
  readonly entries: ReportEntry[] = [];
  readonly outputs: Record<string, OutputValue> = {};
  /** Markdown that the run's summary shows below the messages. */
  readonly sections: string[] = [];
  readonly #secrets = new Set<string>();
  readonly #print: (entry: ReportEntry) => void;

  /** `mask` tells the runner about a secret, so that it masks it in the whole log. */
  constructor(
    print: (entry: ReportEntry) => void = () => undefined,
    private readonly mask?: (secret: string) => void,
  ) {
    this.#print = print;
  }

  get failed(): boolean {
    return this.entries.some(({ level }) => level === "failure");
  }

  /** Registers a secret, which is replaced by `***` in all later messages. */
  hide(secret: string | undefined): void {
    if (secret) this.#secrets.add(secret);
  }

  /** Works like `hide`, for a secret that the runner does not know, such as a new access token. */
  hideEverywhere(secret: string): void {
    if (!this.#secrets.has(secret)) this.mask?.(secret);
    this.hide(secret);
  }

  /** Prints a message to the log, without adding it to the summary. */
  progress(text: string): void {
    this.#print({ level: "info", text: this.#redact(text) });
  }

  add(level: Level, text: string): void {
    const entry = { level, text: this.#redact(text) };
    this.entries.push(entry);
    this.#print(entry);
  }

  addSection(markdown: string): void {
    this.sections.push(this.#redact(markdown));
  }

  info(text: string): void {
    this.add("info", text);
  }

  warn(text: string): void {
    this.add("warning", text);
  }

  /**
   * Reports an error and marks the run as failed, but does not stop it. Logs the stack of an
   * unexpected error.
   */
  fail(error: unknown, subject?: string): void {
    this.add("failure", `${subject ? `${subject}: ` : ""}${this.explain(error)}`);
    if (error instanceof Error && !(error instanceof ExpectedError))
      this.progress(error.stack ?? "");
  }

  /** Returns an error's message with secrets masked, so that it is safe to publish. */
  explain(error: unknown): string {
    return this.#redact(messageOf(error));
  }

  output(name: string, value: OutputValue): void {
    this.outputs[name] = value;
  }

  /** Increases a numeric output. */
  count(name: string, by = 1): void {
    this.output(name, Number(this.outputs[name] ?? 0) + by);
  }

  #redact(text: string): string {
    return [...this.#secrets].reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  }
}
