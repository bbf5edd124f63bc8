// Results go to standard output; progress, warnings and errors go to standard error.
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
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

/** Whether a person can see questions and answer them. */
export const isTerminal = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** Opens the line reader that all questions share. A second one would lose buffered lines. */
function openReader() {
  const state = { isMuted: false, isClosed: false };
  const echo = new Writable({
    write(chunk: Buffer, _, done) {
      if (!state.isMuted) process.stderr.write(chunk);
      done();
    },
  });
  const output = Object.assign(echo, { columns: process.stderr.columns });
  const reader = createInterface({
    input: process.stdin,
    output,
    terminal: isTerminal(),
    historySize: 0,
  });
  reader.on("close", () => (state.isClosed = true));
  // In raw mode, Ctrl-C reaches the reader instead of ending the program.
  reader.on("SIGINT", () => {
    reader.close();
    process.kill(process.pid, "SIGINT");
  });
  const lines: AsyncIterator<string, undefined> = reader[Symbol.asyncIterator]();
  return { reader, lines, state };
}

let shared: ReturnType<typeof openReader> | undefined;

/**
 * Asks for one line. A `hidden` answer is not shown while it is typed. Returns undefined if the input
 * has ended.
 */
export async function ask(question: string, { hidden = false } = {}): Promise<string | undefined> {
  const { reader, lines, state } = (shared ??= openReader());
  const prompt = `${printable(question)} `;
  if (state.isClosed) process.stderr.write(prompt);
  else {
    if (isTerminal()) process.stdin.setRawMode(true);
    reader.setPrompt(prompt);
    reader.prompt();
  }
  state.isMuted = hidden;
  const { value } = await lines.next();
  state.isMuted = false;
  if (!state.isClosed) reader.pause();
  // Between questions the terminal must work as usual, so that Ctrl-C ends the program.
  if (isTerminal()) process.stdin.setRawMode(false);
  if (hidden || value === undefined || !process.stdin.isTTY) note("");
  return value;
}

/** Asks a yes-or-no question whose default is no. Returns undefined if the input has ended. */
export async function confirm(question: string): Promise<boolean | undefined> {
  const answer = await ask(`${question} [y/N]`);
  return answer === undefined ? undefined : /^y(es)?$/i.test(answer.trim());
}
