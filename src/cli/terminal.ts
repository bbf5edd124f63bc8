// Results go to standard output; progress, warnings and errors go to standard error.
import { createInterface } from "node:readline";
import { ExpectedError, messageOf } from "../util/errors.ts";
import type { ReportEntry } from "../util/report.ts";

/** Other people's text must not steer the terminal. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n\t]/gu, " ");

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function noteEntry({ level, text }: ReportEntry): void {
  note({ info: "", effect: "", warning: "warning: ", failure: "error: " }[level] + text);
}

/** Only a bug gets a stack trace. A failed system call names its file and its cause. */
export function showError(error: unknown): void {
  const isBug = error instanceof Error && !(error instanceof ExpectedError || "syscall" in error);
  note(`error: ${(isBug ? error.stack : undefined) ?? messageOf(error)}`);
}

let answers: AsyncIterator<string, undefined> | undefined;

/** Asks a question whose default is no. Undefined if the input ends without an answer. */
export async function confirm(question: string): Promise<boolean | undefined> {
  // One reader serves all questions, or answers that arrive together would be lost.
  answers ??= createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  process.stderr.write(`${printable(question)} [y/N] `);
  process.stdin.resume();
  const { value } = await answers.next();
  process.stdin.pause();
  if (!process.stdin.isTTY) note("");
  return value === undefined ? undefined : /^y(es)?$/i.test(value.trim());
}
