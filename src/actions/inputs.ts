import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { getInput } from "@actions/core";
import type { Trigger } from "../run/job.ts";
import type { Settings } from "../run/settings.ts";
import { OperationalError } from "../util/errors.ts";

const nonEmpty = (value: string | undefined) => (value === "" ? undefined : value);
const variable = (name: string) => nonEmpty(process.env[name]);
const input = (name: string) => nonEmpty(getInput(name));
/** Indentation is part of a configuration, and white space may be part of a password. */
function untrimmed(name: string): string | undefined {
  return input(name) && getInput(name, { trimWhitespace: false });
}

function flag(name: string): boolean {
  const value = input(name)?.toLowerCase() ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw new OperationalError(`The input \`${name}\` is "${value}". Set it to true or false.`);
}

export function readTrigger(urlInput?: string): Trigger {
  const path = variable("GITHUB_EVENT_PATH");
  return {
    event: variable("GITHUB_EVENT_NAME") ?? "workflow_dispatch",
    payload: path ? JSON.parse(readFileSync(path, "utf8")) : {},
    url: urlInput && input(urlInput),
  };
}

export function readSettings({ payload }: Trigger): Settings {
  const repository = variable("GITHUB_REPOSITORY");
  if (!repository) {
    throw new OperationalError(
      "GITHUB_REPOSITORY is not set. Outside Actions, use `gitgitgadget run`.",
    );
  }
  const token = input("token");
  if (!token)
    throw new OperationalError("The input `token` is empty. Leave it out, or set its secret.");
  const serverUrl = (variable("GITHUB_SERVER_URL") ?? "https://github.com").replace(/\/$/, "");
  const id = variable("GITHUB_RUN_ID") ?? String(Date.now());
  const config = untrimmed("config");
  return {
    serverUrl,
    apiUrl: (variable("GITHUB_API_URL") ?? "https://api.github.com").replace(/\/$/, ""),
    repository,
    defaultBranch: (payload as { repository?: { default_branch?: string } }).repository
      ?.default_branch,
    token,
    pushToken: input("push-token"),
    upstreamToken: input("upstream-token"),
    config: config ? { text: config, source: "the `config` input" } : undefined,
    dryRun: flag("dry-run"),
    smtp: {
      host: input("smtp-host"),
      port: input("smtp-port"),
      user: input("smtp-user"),
      pass: untrimmed("smtp-pass")?.replace(/\r?\n$/, ""),
      security: input("smtp-security"),
    },
    run: {
      id,
      attempt: Number(variable("GITHUB_RUN_ATTEMPT") ?? 1),
      url: `${serverUrl}/${repository}/actions/runs/${id}`,
    },
    tempDir: variable("RUNNER_TEMP") ?? tmpdir(),
  };
}
