import {
  ExpectedError,
  messageOf
} from "./util-errors.js";

// src/cli/terminal.ts
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
var printable = (text) => text.replace(/[^\P{Cc}\n\t]/gu, " ");
function print(text) {
  process.stdout.write(`${printable(text)}
`);
}
function printJson(value) {
  process.stdout.write(`${JSON.stringify(value, null, 2)}
`);
}
function note(text) {
  process.stderr.write(`${printable(text)}
`);
}
function noteEntry({ level, text }) {
  note({ info: "", effect: "", warning: "warning: ", failure: "error: " }[level] + text);
}
function showError(error) {
  const isBug = error instanceof Error && !(error instanceof ExpectedError || "syscall" in error);
  note(`error: ${(isBug ? error.stack : void 0) ?? messageOf(error)}`);
}
var isTerminal = () => process.stdin.isTTY && process.stderr.isTTY;
function openReader() {
  const state = { isMuted: false, isClosed: false };
  const echo = new Writable({
    write(chunk, _, done) {
      if (!state.isMuted) process.stderr.write(chunk);
      done();
    }
  });
  const output = Object.assign(echo, { columns: process.stderr.columns });
  const reader = createInterface({
    input: process.stdin,
    output,
    terminal: isTerminal(),
    historySize: 0
  });
  reader.on("close", () => state.isClosed = true);
  reader.on("SIGINT", () => {
    reader.close();
    process.kill(process.pid, "SIGINT");
  });
  const lines = reader[Symbol.asyncIterator]();
  return { reader, lines, state };
}
var shared;
async function ask(question, { hidden = false } = {}) {
  const { reader, lines, state } = shared ??= openReader();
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
  if (isTerminal()) process.stdin.setRawMode(false);
  if (hidden || value === void 0 || !process.stdin.isTTY) note("");
  return value;
}
async function confirm(question) {
  const answer = await ask(`${question} [y/N]`);
  return answer === void 0 ? void 0 : /^y(es)?$/i.test(answer.trim());
}

export {
  print,
  printJson,
  note,
  noteEntry,
  showError,
  isTerminal,
  ask,
  confirm
};
