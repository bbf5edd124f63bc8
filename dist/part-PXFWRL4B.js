import {
  Explained,
  messageOf
} from "./part-RF7WSTNF.js";

// src/cli/terminal.ts
import { createInterface } from "node:readline";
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
  const isBug = error instanceof Error && !(error instanceof Explained || "syscall" in error);
  note(`error: ${(isBug ? error.stack : void 0) ?? messageOf(error)}`);
}
var answers;
async function confirm(question) {
  answers ??= createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  process.stderr.write(`${printable(question)} [y/N] `);
  process.stdin.resume();
  const { value } = await answers.next();
  process.stdin.pause();
  if (!process.stdin.isTTY) note("");
  return value === void 0 ? void 0 : /^y(es)?$/i.test(value.trim());
}

export {
  print,
  printJson,
  note,
  noteEntry,
  showError,
  confirm
};
