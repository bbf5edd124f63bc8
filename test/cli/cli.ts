// Starts the bundled command line as a user would, always pointed at a sandbox.
import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { adminOf } from "../../sandbox/forge/admin.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { LIST, built, SENDER } from "../support/sandbox.ts";

export interface CliOptions {
  /** The user whose token the command gets. Default: the maintainer. */
  as?: string;
  cwd?: string;
  input?: string;
  /** Runs the command in a pseudo-terminal, and types each answer once its question is shown. */
  dialogue?: [question: string, answer: string][];
  env?: Record<string, string | undefined>;
  /** The program and its first arguments. */
  command?: string[];
}

export const ADDRESSES = ["--list", LIST.address, "--sender", SENDER.address];
export const PUBLISHED = ["--uses", "tools/gitgitgadget@v1"];

export const scratch = (sandbox: Sandbox) => mkdtempSync(join(sandbox.folder, "scratch-"));

export function cli(sandbox: Sandbox, args: string[], options: CliOptions = {}) {
  const { command = [process.execPath, join(built, "dist/cli.js")], as = "mia" } = options;
  const env = {
    PATH: process.env.PATH,
    HOME: sandbox.folder,
    GITHUB_TOKEN: sandbox.forge.addToken(as).value,
    ...sandbox.env,
    ...options.env,
  };
  const cwd = options.cwd ?? sandbox.folder;
  const words = [...command, ...args];
  const inTerminal = ["script", "-qec", words.map((word) => `'${word}'`).join(" "), "/dev/null"];
  const [program, ...rest] = options.dialogue ? inTerminal : words;
  const child = spawn(program, rest, { env, cwd });
  const result = { code: -1, stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (result.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (result.stderr += text));
  child.stdin.on("error", () => undefined);
  if (options.dialogue) {
    const open = [...options.dialogue];
    let answered = 0;
    child.stdout.on("data", () => {
      if (!open.length || !result.stdout.includes(open[0][0], answered)) return;
      answered = result.stdout.length;
      child.stdin.write(`${open.shift()![1]}\r`);
    });
  } else child.stdin.end(options.input);
  return new Promise<typeof result>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ ...result, code: code ?? -1 }));
  });
}

/** The mail server's settings, under the names that the workflows and the command line use. */
export const smtpVariables = ({ smtp }: Sandbox): Record<string, string> =>
  Object.fromEntries(
    Object.entries(smtp.inputs).map(([name, value]) => [
      name.toUpperCase().replace("-", "_"),
      String(value),
    ]),
  );

/** Runs init on the mirror, and stores the secrets that it asks for. */
export async function install(sandbox: Sandbox, args = PUBLISHED) {
  const { mirror, inbox } = sandbox;
  const usual = [mirror.name, ...ADDRESSES, "--archive", inbox.url, "--yes"];
  const result = await cli(sandbox, ["init", ...usual, ...args]);
  if (result.code) throw new Error(result.stderr);
  const { secrets } = adminOf(mirror).environments.get("gitgitgadget")!;
  secrets.push("SMTP_HOST", "SMTP_USER", "SMTP_PASS", "SYNC_TOKEN");
  sandbox.config = undefined;
  return result;
}

export const fileOn = ({ mirror }: Sandbox, path: string, branch = "gitgitgadget") =>
  mirror.git.attempt(["cat-file", "blob", `${branch}:${path}`]);

/** Commits a user's edit to the default branch. If `edit` returns null, removes the file. */
export function editFile(sandbox: Sandbox, path: string, edit: (text: string) => string | null) {
  const text = edit(`${fileOn(sandbox, path) ?? ""}\n`);
  sandbox.mirror.git.commit("gitgitgadget", [
    { message: "Edit\n", files: new Map([[path, text]]) },
  ]);
}
