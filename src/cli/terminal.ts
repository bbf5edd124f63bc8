// Results go to standard output; progress, warnings and errors go to standard error.
import { createInterface } from "node:readline";
import { ExpectedError, messageOf } from "../util/errors.ts";
import type { ReportEntry } from "../util/report.ts";

/** Replaces control characters, so that text from other people cannot control the terminal. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n\t]/gu, " ");

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Prints a line on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Prints one entry of a report on standard error. */
export function noteEntry({ level, text }: ReportEntry): void {
  note({ info: "", effect: "", warning: "warning: ", failure: "error: " }[level] + text);
}

/**
 * Prints an error. Only a bug gets a stack trace: expected errors and failed system calls already
 * name their cause.
 */
export function showError(error: unknown): void {
  const isBug = error instanceof Error && !(error instanceof ExpectedError || "syscall" in error);
  note(`error: ${(isBug ? error.stack : undefined) ?? messageOf(error)}`);
}

let answers: AsyncIterator<string, undefined> | undefined;

/** Asks a yes-or-no question whose default is no. Returns undefined if the input has ended. */
export async function confirm(question: string): Promise<boolean | undefined> {
  // All questions share one reader. A new reader would lose the lines that the last one buffered.
  answers ??= createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  process.stderr.write(`${printable(question)} [y/N] `);
  process.stdin.resume();
  const { value } = await answers.next();
  process.stdin.pause();
  if (!process.stdin.isTTY) note("");
  return value === undefined ? undefined : /^y(es)?$/i.test(value.trim());
}
