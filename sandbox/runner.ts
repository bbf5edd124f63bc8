import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "yaml";

export interface Job {
  /** The folder that holds action.yml. */
  action: string;
  /** Undefined leaves an input at its default. */
  inputs: Record<string, string | undefined>;
  /** What `${{ github.token }}` stands for. */
  token: string;
  event: string;
  payload: object;
  runId: number;
  attempt: number;
  env: Record<string, string | undefined>;
  node: string;
  nodeArgs: string[];
  timeoutSeconds: number;
  /** Called with the process ID of each step. */
  started?: (pid: number) => void;
}

export interface JobResult {
  /** The exit code, or 137 if the process was killed. */
  code: number;
  /** Standard output and standard error, in the order in which the process wrote them. */
  log: string;
  summary: string;
  outputs: Record<string, string>;
  runId: number;
  attempt: number;
  seconds: number;
}

interface Metadata {
  inputs?: Record<string, { default?: string | number | boolean }>;
  runs: { main: string; post?: string };
}

const COMMAND_FILES = ["OUTPUT", "STATE", "STEP_SUMMARY", "ENV", "PATH"];

/** Runs a JavaScript action as a hosted runner does, until it ends or `signal` kills it. */
export async function runJob(job: Job, folder: string, signal: AbortSignal): Promise<JobResult> {
  const metadata = parse(readFileSync(join(job.action, "action.yml"), "utf8")) as Metadata;
  const home = freshHome(folder);
  const env = { ...prepareHome(home, job), ...inputVariables(metadata, job), ...job.env };
  const read = (file: string) => readFileSync(join(home, file), "utf8");
  const output: Buffer[] = [];
  const step = (script: string, extra = {}) =>
    runStep(job, script, { env: { ...env, ...extra }, cwd: join(home, "work"), output, signal });

  const started = performance.now();
  try {
    const code = await step(metadata.runs.main);
    if (metadata.runs.post && !signal.aborted) {
      const state = Object.entries(parseCommandFile(read("STATE")));
      await step(metadata.runs.post, Object.fromEntries(state.map(([k, v]) => [`STATE_${k}`, v])));
    }
    return {
      code,
      log: Buffer.concat(output).toString(),
      summary: read("STEP_SUMMARY"),
      outputs: parseCommandFile(read("OUTPUT")),
      runId: job.runId,
      attempt: job.attempt,
      seconds: (performance.now() - started) / 1000,
    };
  } finally {
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

/**
 * Picks a run's home folder. Consecutive runs get the same path, because a cache entry's version
 * depends on it.
 */
function freshHome(folder: string): string {
  let slot = 1;
  while (existsSync(join(folder, `runner-${slot}`))) slot++;
  return join(folder, `runner-${slot}`);
}

function prepareHome(home: string, job: Job): Record<string, string | undefined> {
  for (const folder of ["work", "temp"]) mkdirSync(join(home, folder), { recursive: true });
  for (const file of COMMAND_FILES) writeFileSync(join(home, file), "");
  writeFileSync(join(home, "event.json"), JSON.stringify(job.payload));
  return {
    ...Object.fromEntries(COMMAND_FILES.map((file) => [`GITHUB_${file}`, join(home, file)])),
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: join(home, "temp"),
    CI: "true",
    GIT_CONFIG_NOSYSTEM: "1",
    GITHUB_ACTIONS: "true",
    GITHUB_EVENT_NAME: job.event,
    GITHUB_EVENT_PATH: join(home, "event.json"),
    GITHUB_RUN_ATTEMPT: String(job.attempt),
    GITHUB_RUN_ID: String(job.runId),
    GITHUB_WORKSPACE: join(home, "work"),
    RUNNER_OS: "Linux",
    RUNNER_TEMP: join(home, "temp"),
  };
}

function inputVariables(metadata: Metadata, job: Job): Record<string, string> {
  const evaluate = (_: string, expression: string) =>
    expression.includes("github.token") ? job.token : "";
  const names = Object.keys({ ...metadata.inputs, ...job.inputs });
  return Object.fromEntries(
    names.map((name) => {
      const fallback = String(metadata.inputs?.[name]?.default ?? "");
      const value = job.inputs[name] ?? fallback.replace(/\$\{\{(.*?)\}\}/g, evaluate);
      return [`INPUT_${name.replaceAll(" ", "_").toUpperCase()}`, value];
    }),
  );
}

interface Step {
  env: NodeJS.ProcessEnv;
  cwd: string;
  output: Buffer[];
  signal: AbortSignal;
}

function runStep(job: Job, script: string, { env, cwd, output, signal }: Step): Promise<number> {
  const path = resolve(job.action, script);
  // A process group of its own, so that a kill also reaches the git that it has started.
  const child = spawn(job.node, [...job.nodeArgs, path], {
    env,
    cwd,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (child.pid) job.started?.(child.pid);
  const kill = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
  };
  const timer = setTimeout(kill, job.timeoutSeconds * 1000);
  signal.addEventListener("abort", kill);
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk: Buffer) => output.push(chunk));
  }
  return new Promise<number>((done, fail) => {
    child.on("error", fail).on("close", (code) => done(code ?? 137));
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener("abort", kill);
  });
}

function parseCommandFile(text: string): Record<string, string> {
  const entries = text.matchAll(/^([\w-]+)(?:<<(.+)\n([^]*?)\n\2|=(.*))$/gm);
  return Object.fromEntries(
    [...entries].map(([, name = "", , block, line = ""]) => [name, block ?? line]),
  );
}
