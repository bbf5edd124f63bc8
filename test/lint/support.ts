import { lintSchema } from "../../src/config/lint.ts";
import { checkPatch, autofixPatches } from "../../src/lint/check.ts";
import { parseMessage } from "../../src/lint/message.ts";

export const SIGN_OFF = "Signed-off-by: Nora Novak <nora@example.com>";

export const signed = (body: string, subject = "brew: heat the pot") =>
  `${subject}\n\n${body}\n\n${SIGN_OFF}\n`;

export interface Options {
  name?: string;
  address?: string;
  parents?: string[];
  paths?: string[];
  whitespace?: string[];
  lint?: object;
}

export function patchOf(message: string, options: Options = {}) {
  const { name = "Nora Novak", address = "nora@example.com" } = options;
  const { parents = ["2".repeat(40)], paths = ["brew.c"] } = options;
  const author = { name, address, time: 1, zone: "+0000" };
  const parsed = parseMessage(message);
  const ids = { id: "1".repeat(40), tree: "3".repeat(40), parents };
  const commit = { ...ids, author, committer: author, message, subject: parsed.subject };
  return { ...parsed, commit, paths, whitespace: options.whitespace ?? [] };
}

export const findingsOf = (message: string, options: Options = {}) =>
  checkPatch(patchOf(message, options), lintSchema.parse(options.lint ?? {}));

/** Lints a message, and returns each finding as its level and rule, such as "error sign-off". */
export const lint = (message: string, options: Options = {}) =>
  findingsOf(message, options).map(({ level, rule }) => `${level} ${rule}`);

export const autofix = (message: string, options: Options = {}) =>
  autofixPatches([patchOf(message, options)], lintSchema.parse(options.lint ?? {}))?.[0]?.message;
