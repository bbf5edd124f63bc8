import { join } from "node:path";
import { type CacheService, RESOLVER_ARGS, VERSION_2_HOST } from "./cache.ts";
import type { Clock } from "./clock.ts";
import type { Forge } from "./forge/forge.ts";
import { repositoryJson, userJson } from "./forge/json.ts";
import type { Comment, Token } from "./forge/model.ts";
import type { Pull } from "./forge/pull.ts";
import type { Repository } from "./forge/repository.ts";
import { commentJson } from "./forge/routes/comments.ts";
import { issueJson, pullJson } from "./forge/routes/pulls.ts";
import type { Mail } from "./list/mail.ts";
import type { MailServer } from "./list/smtp.ts";
import { type Job, type JobResult, runJob } from "./runner.ts";
import { RequestLog, type Traffic } from "./traffic.ts";

export type ActionName =
  "handle-comment" | "handle-push" | "mirror-mailing-list" | "update-prs" | "sync-upstream";

export interface RunOptions {
  /** Inputs in addition to the configuration and the SMTP settings. Undefined removes one of those. */
  inputs?: Job["inputs"];
  /** Default: `schedule`. */
  event?: string;
  payload?: object;
  env?: Job["env"];
  /** Default: $SANDBOX_NODE, or else the Node that runs the sandbox. */
  node?: string;
  nodeArgs?: string[];
  timeoutSeconds?: number;
  started?: Job["started"];
}

/** How a run ended, and what happened in the sandbox while it ran. */
export interface Run extends JobResult {
  action: ActionName;
  requests: RequestLog;
  /** The mails that the SMTP server accepted. */
  mails: Mail[];
  /** The bots' new comments in the conversations of all pull requests. */
  comments: Comment[];
  /** The bodies of `comments`, as one text. */
  answer: string;
  /** "Re-run jobs": the same event and run ID, and the next attempt. */
  rerun(options?: RunOptions): Running;
}

export type Running = Promise<Run> & { kill(): void };

export function commentPayload(pull: Pull, comment: Comment): object {
  const sender = userJson(pull.repository.forge, comment.user);
  return { action: "created", issue: issueJson(pull), comment: commentJson(pull, comment), sender };
}

export function pullPayload(pull: Pull, action: string): object {
  const sender = userJson(pull.repository.forge, pull.author);
  return { action, number: pull.number, pull_request: pullJson(pull), sender };
}

/** The parts of the sandbox that a run needs. */
interface WorkflowHost {
  readonly folder: string;
  readonly env: Job["env"];
  readonly config: Record<string, unknown> | undefined;
  readonly mirror: Repository;
  readonly token: Token;
  readonly clock: Clock;
  readonly traffic: Traffic;
  readonly forge: Forge;
  readonly smtp: MailServer;
  readonly cache: CacheService;
}

/** Starts the package's actions in the mirror, as its workflows would. */
export class Workflows {
  /** The runs that have ended. */
  readonly runs: Run[] = [];
  /** The options of every run that does not set its own. */
  defaults: RunOptions = {};
  /** Options for Node that every run gets, whatever its `nodeArgs` are. */
  nodeFlags: string[] = [];
  readonly #running = new Set<Running>();
  #lastRunId = 7000;

  constructor(
    private readonly sandbox: WorkflowHost,
    private readonly root: string,
  ) {}

  start(action: ActionName, options: RunOptions, runId = ++this.#lastRunId, attempt = 1): Running {
    const stopper = new AbortController();
    const job = { ...this.#job(action, options), runId, attempt };
    const changes = this.#watch();
    const ended = runJob(job, this.sandbox.folder, stopper.signal)
      .then((result) => {
        const rerun = (more = {}) =>
          this.start(action, { ...options, ...more }, runId, attempt + 1);
        const run = { ...result, ...changes(), action, rerun };
        this.runs.push(run);
        return run;
      })
      .finally(() => this.#running.delete(running));
    const running: Running = Object.assign(ended, { kill: () => stopper.abort() });
    this.#running.add(running);
    return running;
  }

  async killAll(): Promise<void> {
    for (const running of this.#running) running.kill();
    await Promise.allSettled(this.#running);
  }

  #job(action: ActionName, own: RunOptions): Omit<Job, "runId" | "attempt"> {
    const { config, mirror, smtp, token, clock } = this.sandbox;
    const options = { ...this.defaults, ...own };
    return {
      action: join(this.root, "actions", action),
      inputs: {
        config: config && JSON.stringify(config, null, 2),
        ...(action === "handle-comment" && smtp.inputs),
        ...this.defaults.inputs,
        ...own.inputs,
      },
      token: token.value,
      event: options.event ?? "schedule",
      payload: { repository: repositoryJson(mirror), ...options.payload },
      env: { ...this.#environment(), ...this.defaults.env, ...own.env },
      node: options.node ?? process.env.SANDBOX_NODE ?? process.execPath,
      nodeArgs: [
        ...this.nodeFlags,
        ...(this.sandbox.forge.url.includes(VERSION_2_HOST) ? RESOLVER_ARGS : []),
        ...clock.nodeArgs(),
        ...(options.nodeArgs ?? []),
      ],
      timeoutSeconds: options.timeoutSeconds ?? 150,
      started: options.started,
    };
  }

  #environment(): Job["env"] {
    const { forge, mirror, cache } = this.sandbox;
    return {
      ...this.sandbox.env,
      GITHUB_REPOSITORY_OWNER: mirror.owner.login,
      GITHUB_REF: `refs/heads/${mirror.defaultBranch}`,
      GITHUB_REF_NAME: mirror.defaultBranch,
      ...(cache.enabled && {
        ACTIONS_CACHE_URL: `${forge.url}/_cache/`,
        ACTIONS_RESULTS_URL: `${forge.url}/`,
        ACTIONS_CACHE_SERVICE_V2: "true",
        ACTIONS_RUNTIME_TOKEN: "sandbox-runtime-token",
      }),
    };
  }

  /** Returns a function that lists what has happened in the sandbox since this call. */
  #watch(): () => Pick<Run, "requests" | "mails" | "comments" | "answer"> {
    const { traffic, smtp, forge } = this.sandbox;
    const [requests, mails, id] = [traffic.all.length, smtp.mails.length, forge.nextId()];
    return () => {
      const comments = forge.pulls
        .flatMap((pull) => pull.botComments.filter((comment) => comment.id > id))
        .sort((a, b) => a.id - b.id);
      return {
        requests: new RequestLog(traffic.all.slice(requests)),
        mails: smtp.mails.slice(mails),
        comments,
        answer: comments.map(({ body }) => body).join("\n\n"),
      };
    };
  }
}
