import {
  Report
} from "./util-report.js";
import {
  runJob
} from "./run-job.js";
import {
  githubTokensOf
} from "./run-context.js";
import {
  bullets,
  clip,
  code,
  fence,
  paragraphs
} from "./github-bot.js";
import {
  basicCredential
} from "./git-transfer.js";
import {
  readCredentials
} from "./run-credentials.js";
import {
  OperationalError
} from "./util-errors.js";

// src/actions/run-action.ts
import { setOutput, setSecret, summary } from "../vendor/actions-core.js";

// src/actions/inputs.ts
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { getInput } from "../vendor/actions-core.js";
var nonEmpty = (value) => value === "" ? void 0 : value;
var variable = (name) => nonEmpty(process.env[name]);
var input = (name) => nonEmpty(getInput(name));
function untrimmed(name) {
  return input(name) && getInput(name, { trimWhitespace: false });
}
function credentialInput({ input: name, sensitive }) {
  return sensitive === "password" ? untrimmed(name)?.replace(/\r?\n$/, "") : input(name);
}
function flag(name) {
  const value = input(name)?.toLowerCase() ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw new OperationalError(`The input \`${name}\` is "${value}". Set it to true or false.`);
}
function readTrigger(urlInput) {
  const path = variable("GITHUB_EVENT_PATH");
  return {
    event: variable("GITHUB_EVENT_NAME") ?? "workflow_dispatch",
    payload: path ? JSON.parse(readFileSync(path, "utf8")) : {},
    url: urlInput && input(urlInput)
  };
}
function readSettings({ payload }) {
  const repository = variable("GITHUB_REPOSITORY");
  if (!repository) {
    throw new OperationalError(
      "GITHUB_REPOSITORY is not set. Outside Actions, use `gitgitgadget run`."
    );
  }
  const token = input("token");
  if (!token)
    throw new OperationalError("The input `token` is empty. Leave it out, or set its secret.");
  const serverUrl = (variable("GITHUB_SERVER_URL") ?? "https://github.com").replace(/\/$/, "");
  const id = variable("GITHUB_RUN_ID") ?? String(Date.now());
  const config = untrimmed("config");
  const described = payload.repository;
  return {
    serverUrl,
    apiUrl: (variable("GITHUB_API_URL") ?? "https://api.github.com").replace(/\/$/, ""),
    repository,
    repositoryId: described?.id ?? (Number(variable("GITHUB_REPOSITORY_ID")) || void 0),
    defaultBranch: described?.default_branch,
    token,
    ...readCredentials(credentialInput),
    config: config ? { text: config, source: "the `config` input" } : void 0,
    dryRun: flag("dry-run"),
    run: {
      id,
      attempt: Number(variable("GITHUB_RUN_ATTEMPT") ?? 1),
      url: `${serverUrl}/${repository}/actions/runs/${id}`
    },
    tempDir: variable("RUNNER_TEMP") ?? tmpdir()
  };
}

// src/actions/output.ts
import { error, info, warning } from "../vendor/actions-core.js";
var SUMMARY_LENGTH = 3e5;
var defuse = (text) => text.replace(/[^\P{Cc}\n\t]/gu, " ").replaceAll("##[", "## [").split("\n").map((line) => line.trimStart().startsWith("::") ? `| ${line}` : line).join("\n");
function printEntry({ level, text }) {
  const print = { info, effect: info, warning, failure: error }[level];
  print(defuse(text));
}
function summarize(title, report) {
  const section = (heading, ...levels) => {
    const texts = report.entries.filter((e) => levels.includes(e.level)).map((e) => e.text);
    return texts.length > 0 && `### ${heading}

${fence(texts.join("\n"))}`;
  };
  const outputs = Object.entries(report.outputs).filter(([, value]) => value !== "");
  const summary2 = paragraphs(
    `## GitGitGadget: ${title}`,
    bullets(outputs.map(([name, value]) => `${name}: ${code(String(value))}`)),
    section("Failures", "failure"),
    section("Warnings", "warning"),
    section("What happened", "info", "effect"),
    !report.entries.length && "Nothing to do.",
    ...report.sections
  );
  return `${clip(summary2, SUMMARY_LENGTH)}
`;
}

// src/actions/run-action.ts
async function runAction(job, urlInput) {
  const report = new Report(printEntry, setSecret);
  let title = job.name;
  try {
    const trigger = readTrigger(urlInput);
    const settings = readSettings(trigger);
    for (const token of githubTokensOf(settings)) setSecret(basicCredential(token));
    if (settings.dryRun) title += " (dry run)";
    await runJob(job, settings, trigger, report);
  } catch (error2) {
    report.fail(error2);
  }
  for (const [name, value] of Object.entries(report.outputs)) setOutput(name, value);
  if (process.env.GITHUB_STEP_SUMMARY) await summary.addRaw(summarize(title, report)).write();
  process.exitCode = report.failed ? 1 : 0;
}

export {
  runAction
};
