// The fixture of every scenario:
//
//   test("sends a series", async ({ sandbox }) => {
//     const pull = sandbox.openPull({ commits: 2 });
//     const run = await sandbox.command(pull, "/submit");
//     expect(run.mails).toHaveLength(3);
//   });
import { test as base, expect } from "vitest";
import { root } from "../../scripts/files.js";
import { built } from "../../scripts/test-build.js";
import { Sandbox, type SandboxOptions } from "../../sandbox/sandbox.ts";
import { mismatches } from "./openapi.ts";

export { quote } from "../../sandbox/list/mail.ts";
export { FILES, LIST, PEOPLE, SENDER } from "../../sandbox/project.ts";
export { expect };

/** `root` is the repository. `built` is the package, with fresh bundles in its dist/. */
export { built, root };

/** A run is too short to gain from V8's optimizing compilers and its background threads. */
const QUICK_START = [
  "--liftoff-only",
  "--no-opt",
  "--single-threaded-gc",
  "--min-semi-space-size=16",
];

/** Node's arguments for a run whose pauses take no time. */
export const SKIP_TIME = ["--import", new URL("skip-time.js", import.meta.url).href];

type Options = Partial<SandboxOptions>;

/** Calls `use` with a new sandbox. Afterwards, checks what must be true in every scenario. */
export async function withSandbox<T>(
  use: (sandbox: Sandbox) => T | Promise<T>,
  options: Options = {},
): Promise<T> {
  const sandbox = await Sandbox.create({ root: built, ...options });
  sandbox.workflows.nodeFlags = QUICK_START;
  const offSpec = new Set<string>();
  sandbox.forge.api.observer = (exchange, reply) => {
    for (const mismatch of mismatches(exchange, reply)) offSpec.add(mismatch);
  };
  try {
    const result = await use(sandbox);
    expect([...problemsOf(sandbox), ...offSpec]).toEqual([]);
    return result;
  } finally {
    await sandbox.dispose();
  }
}

export const test = base.extend<{ sandbox: Sandbox }>({
  sandbox: async ({ onTestFailed }, use) => {
    await withSandbox((sandbox) => {
      onTestFailed(() => printRuns(sandbox));
      return use(sandbox);
    });
  },
});

function printRuns({ workflows }: Sandbox): void {
  for (const { action, code, log, answer } of workflows.runs.slice(-3)) {
    console.log(`--- ${action} ended with ${code}\n${log.slice(-4000)}\n${answer.slice(0, 2000)}`);
  }
}

export function problemsOf(sandbox: Sandbox): string[] {
  const { forge, archive, patchwork, traffic } = sandbox;
  const errors = [...forge.server.errors, ...archive.server.errors, ...patchwork.server.errors];
  return [
    ...errors.map((error) => `The sandbox threw ${(error as Error).stack}`),
    ...forge.api.unknownRoutes.map((route) => `No route for ${route}`),
    ...(archive.sawCredentials ? ["The archive was sent credentials"] : []),
    ...(traffic.filter("patchwork").some(({ token }) => token)
      ? ["Patchwork was sent credentials"]
      : []),
    ...leaks(sandbox),
  ];
}

function leaks({ forge, smtp, workflows }: Sandbox): string[] {
  const secrets = [
    smtp.password,
    ...forge.tokens.flatMap(({ value }) => [value, btoa(`x-access-token:${value}`)]),
  ];
  const places = {
    // GitHub's runner removes these lines from the log.
    log: workflows.runs.map(({ log }) => log.replace(/^::add-mask::.*$/gm, "")),
    summary: workflows.runs.map(({ summary }) => summary),
    output: workflows.runs.flatMap(({ outputs }) => Object.values(outputs)),
    mail: smtp.mails.map(({ text }) => text),
    comment: forge.pulls
      .flatMap((pull) => [pull, ...pull.comments, ...pull.reviews, ...pull.reviewComments])
      .map(({ body }) => body ?? ""),
  };
  return Object.entries(places)
    .filter(([, texts]) => texts.some((text) => secrets.some((secret) => text.includes(secret))))
    .map(([place]) => `A secret is in a ${place}`);
}
