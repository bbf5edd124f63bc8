import { ExpectedError, messageOf } from "./errors.ts";

export type Level = "info" | "effect" | "warning" | "failure";
export interface ReportEntry {
  level: Level;
  text: string;
}
export type OutputValue = string | number | boolean;

/** Everything that one run has to say, in plain text. The entry point decides where it shows. */
export class Report {
  readonly entries: ReportEntry[] = [];
  readonly outputs: Record<string, OutputValue> = {};
  readonly #secrets = new Set<string>();
  readonly #print: (entry: ReportEntry) => void;

  constructor(print: (entry: ReportEntry) => void = () => undefined) {
    this.#print = print;
  }

  get failed(): boolean {
    return this.entries.some(({ level }) => level === "failure");
  }

  /** Keeps a secret out of every entry and explanation. */
  hide(secret: string | undefined): void {
    if (secret) this.#secrets.add(secret);
  }

  /** Shows in the log alone, not in the summary. */
  progress(text: string): void {
    this.#print({ level: "info", text: this.#redact(text) });
  }

  add(level: Level, text: string): void {
    const entry = { level, text: this.#redact(text) };
    this.entries.push(entry);
    this.#print(entry);
  }

  info(text: string): void {
    this.add("info", text);
  }

  warn(text: string): void {
    this.add("warning", text);
  }

  /** Marks the run as failed, and lets it go on. */
  fail(error: unknown, subject?: string): void {
    this.add("failure", `${subject ? `${subject}: ` : ""}${this.explain(error)}`);
    if (error instanceof Error && !(error instanceof ExpectedError))
      this.progress(error.stack ?? "");
  }

  /** An error's message, safe to publish. */
  explain(error: unknown): string {
    return this.#redact(messageOf(error));
  }

  output(name: string, value: OutputValue): void {
    this.outputs[name] = value;
  }

  count(name: string, by = 1): void {
    this.output(name, Number(this.outputs[name] ?? 0) + by);
  }

  #redact(text: string): string {
    return [...this.#secrets].reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  }
}
