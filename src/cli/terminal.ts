// Results go to standard output; progress, warnings and errors go to standard error.
import { createInterface } from "node:readline/promises";
import { Explained, messageOf } from "../util/errors.ts";
import type { Entry } from "../util/report.ts";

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

export function noteEntry({ level, text }: Entry): void {
  note({ info: "", effect: "", warning: "warning: ", failure: "error: " }[level] + text);
}

/** Only a bug gets a stack trace. A failed system call names its file and its cause. */
export function showError(error: unknown): void {
  const isBug = error instanceof Error && !(error instanceof Explained || "syscall" in error);
  note(`error: ${(isBug ? error.stack : undefined) ?? messageOf(error)}`);
}

/** Asks a question whose default is no. Undefined if the input ends without an answer. */
export async function confirm(question: string): Promise<boolean | undefined> {
  const reader = createInterface({ input: process.stdin, output: process.stderr });
  reader.setPrompt(`${question} [y/N] `);
  reader.prompt();
  try {
    for await (const answer of reader) return /^y(es)?$/i.test(answer.trim());
    return undefined;
  } finally {
    reader.close();
    if (!process.stdin.isTTY) note("");
  }
}
