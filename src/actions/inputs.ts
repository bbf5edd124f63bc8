import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { getInput } from "@actions/core";
import { type Credential, readCredentials } from "../run/credentials.ts";
import type { Trigger } from "../run/job.ts";
import type { Settings } from "../run/settings.ts";
import { OperationalError } from "../util/errors.ts";

const nonEmpty = (value: string | undefined) => (value === "" ? undefined : value);
const variable = (name: string) => nonEmpty(process.env[name]);
const input = (name: string) => nonEmpty(getInput(name));
/** Reads an input with its white space, which matters in YAML and may be part of a password. */
function untrimmed(name: string): string | undefined {
  return input(name) && getInput(name, { trimWhitespace: false });
}

/** Reads a credential. A password keeps its white space, except for a final line break. */
function credentialInput({ input: name, sensitive }: Credential): string | undefined {
  return sensitive === "password" ? untrimmed(name)?.replace(/\r?\n$/, "") : input(name);
}

/** Reads a boolean input. An empty input means false. */
function flag(name: string): boolean {
  const value = input(name)?.toLowerCase() ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw new OperationalError(`The input \`${name}\` is "${value}". Set it to true or false.`);
}

/** Reads the event that started the workflow. `urlInput` names the input that may hold a URL. */
export function readTrigger(urlInput?: string): Trigger {
  const path = variable("GITHUB_EVENT_PATH");
  return {
    event: variable("GITHUB_EVENT_NAME") ?? "workflow_dispatch",
    payload: path ? JSON.parse(readFileSync(path, "utf8")) : {},
    url: urlInput && input(urlInput),
  };
}

/** Builds the run's settings from the action's inputs and the runner's environment variables. */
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
  const described = (payload as { repository?: { id?: number; default_branch?: string } })
    .repository;
  return {
    serverUrl,
    apiUrl: (variable("GITHUB_API_URL") ?? "https://api.github.com").replace(/\/$/, ""),
    repository,
    repositoryId: described?.id ?? (Number(variable("GITHUB_REPOSITORY_ID")) || undefined),
    defaultBranch: described?.default_branch,
    token,
    ...readCredentials(credentialInput),
    config: config ? { text: config, source: "the `config` input" } : undefined,
    dryRun: flag("dry-run"),
    run: {
      id,
      attempt: Number(variable("GITHUB_RUN_ATTEMPT") ?? 1),
      url: `${serverUrl}/${repository}/actions/runs/${id}`,
    },
    tempDir: variable("RUNNER_TEMP") ?? tmpdir(),
  };
}
