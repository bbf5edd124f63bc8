#!/usr/bin/env node
import {
  DEFAULT_WAIT_SECONDS
} from "./chunks/cli-init-options.js";
import {
  CHECK_NAMES
} from "./chunks/cli-doctor-options.js";
import {
  JOB_NAMES
} from "./chunks/cli-package.js";
import {
  showError
} from "./chunks/cli-terminal.js";
import {
  CREDENTIALS,
  variableName,
  variableNames
} from "./chunks/run-credentials.js";
import {
  formatList
} from "./chunks/util-text.js";
import "./chunks/util-errors.js";

// src/cli/main.ts
import { Command } from "./vendor/commander.js";

// package.json
var version = "0.1.0";
var description = "GitHub Actions that send pull requests to a mailing list as patch series and bring the review back";

// src/cli/demo/command.ts
function registerDemo(program2) {
  program2.command("demo").description("follow one series from /submit to closed, on a local forge, mail server and list").option("--repo <DIR>", "send this repository's commits; it is only read").option("--base <REV>", "where those commits start: the series is REV..HEAD").option("--out <DIR>", "write the mails that were sent to the list here, as *.eml").action(async (options) => {
    const { demo } = await import("./chunks/cli-demo-demo.lazy.js");
    await demo(options);
  });
}

// src/cli/doctor/command.ts
import { Option } from "./vendor/commander.js";
var ENVIRONMENT_HELP = `
GitHub never reveals a secret. To test the login on the mail server, set the environment
variables ${formatList(variableNames("smtp", "required"))}. Also set ${formatList(variableNames("smtp", "optional"))}
if the mirror has them. To test the bot's mailbox, set the same names with IMAP_. With OAuth, set the
OAUTH_* variables instead of the passwords. No mail is sent without --send-test-mail.`;
function registerDoctor(program2) {
  program2.command("doctor").summary("check a configuration, or a whole installation").description(
    "Check the configuration, and count the recent commits that its lint rules would block. With OWNER/REPO, also check that repository's branches, permissions, policy, schedules and secrets, the archive, the mail server and the state. Changes nothing. Exits 1 on an error."
  ).argument("[OWNER/REPO]", "the mirror; some checks need an admin's token").option("--config <FILE>", "the configuration (default: .github/gitgitgadget.yml)").addOption(
    new Option("--only <CHECK>", "check only the configuration and this").choices([
      "configuration",
      ...CHECK_NAMES
    ])
  ).option(
    "--send-test-mail",
    "send one mail to the bot itself, and report what the provider changed"
  ).option("--json", "print the findings as JSON").addHelpText("after", ENVIRONMENT_HELP).action(async (repository, options) => {
    await (await import("./chunks/cli-doctor-doctor.lazy.js")).doctor(repository, options);
  });
}

// src/cli/init/command.ts
function registerInit(program2) {
  program2.command("init").summary("write the configuration and the workflows, or set a mirror up").description(
    "Write the configuration and the workflows. A new configuration is learned from the project's history and files. With OWNER/REPO, show a plan, ask, set that repository up, and prove that its workflows run. In a terminal, ask for what is missing. Safe to repeat."
  ).argument("[OWNER/REPO]", "the mirror; needs an admin's token").option(
    "--list <ADDRESS>",
    "the mailing list (needed the first time, unless .b4-config names it)"
  ).option("--sender <ADDRESS>", "the address that mails come from (needed the first time)").option("--archive <URL>", "the list's archive, from which replies are read").option(
    "--upstream <SOURCE>",
    "what to mirror: OWNER/REPO or a git URL (default: a fork's parent)"
  ).option("--main-branch <NAME>", "the project's main branch (default: detected)").option("--config <FILE>", "start from this configuration").option(
    "--uses <OWNER/REPO@REF>",
    "use this published GitGitGadget (default: copy it into the mirror)"
  ).option("--branch <NAME>", "the default branch to hold the workflows (default: gitgitgadget)").option("--protect-branch", "add a ruleset that lets only admins change that branch").option("--keep-alive", "add a workflow that keeps GitHub from disabling idle schedules").option("--no-keep-alive", "remove that workflow (default: keep it only if it is installed)").option(
    "--enterprise-server",
    "write workflows for GitHub Enterprise Server (default: detected)"
  ).option("--no-enterprise-server", "write workflows for github.com").option(
    "--wait <SECONDS>",
    `how long to wait for the first runs (default: ${DEFAULT_WAIT_SECONDS})`
  ).option("--out <DIR>", "write the files here (default without OWNER/REPO: this folder)").option("-y, --yes", "run the plan without asking, and keep files that someone changed").option("--overwrite", "also replace files that someone changed").option("--dry-run", "show the plan, and change nothing").action(async (repository, options) => {
    await (await import("./chunks/cli-init-init.lazy.js")).init(repository, options);
  });
}

// src/cli/oauth/command.ts
import { Argument } from "./vendor/commander.js";
var HELP = `
First register an OAuth app with the provider, as docs/providers.md describes. For Google, set
OAUTH_CLIENT_SECRET to the app's secret. Only the refresh token goes to standard output.`;
function registerOAuth(program2) {
  program2.command("oauth").description("sign in to the bot's mail account, and print its OAuth refresh token").addArgument(new Argument("<PROVIDER>", "the mail provider").choices(["microsoft", "google"])).requiredOption("--client-id <ID>", "the ID of your OAuth app").option(
    "--tenant <TENANT>",
    "the ID or domain of a Microsoft 365 tenant (default: Outlook.com)"
  ).option("--auth-url <URL>", "another endpoint for the device code or for signing in").option("--token-url <URL>", "another token endpoint").addHelpText("after", HELP).action(async (provider, options) => {
    await (await import("./chunks/cli-oauth-oauth.lazy.js")).getRefreshToken(provider, options);
  });
}

// src/cli/preview/command.ts
function registerPreview(program2) {
  program2.command("preview").summary("lint the current branch and write its mails").description(
    "Lint the current branch and write the mails that /submit would send. Exits with 1 if /submit would be refused. Needs no network and no configuration."
  ).argument("[BASE]", "what the branch starts from (default: the nearest main branch)").option("--description <FILE>", "the pull request's description, in Markdown").option("--title <TEXT>", "its title (default: a first line `# Title`, or the branch's name)").option("--config <FILE>", "the configuration (default: the repository's, if it has one)").option("--out <DIR>", "write the mails here, as *.eml (default: a new temporary folder)").option("--json", "report as JSON").action(async (base, options) => {
    const { runPreview } = await import("./chunks/cli-preview-run.lazy.js");
    if (!await runPreview(base, options)) process.exitCode = 1;
  });
}

// src/cli/run/command.ts
import { Argument as Argument2 } from "./vendor/commander.js";
var ENVIRONMENT_HELP2 = `
Credentials come from these environment variables:
${Object.values(CREDENTIALS).map((group) => `  ${Object.values(group).map(variableName).join(", ")}`).join("\n")}
Comments are posted from the account that owns the token.`;
function registerRun(program2) {
  program2.command("run").description("run one of the five jobs outside Actions, as its schedule would").addArgument(new Argument2("<JOB>", "the job").choices(JOB_NAMES)).option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)").option("--config <FILE>", "the configuration (default: the file on the default branch)").option(
    "--url <URL>",
    "handle only this comment (handle-comment) or pull request (handle-push)"
  ).option("--dry-run", "report what would happen; write and send nothing").option("--json", "print the outputs and the report as JSON").addHelpText("after", ENVIRONMENT_HELP2).action(async (job, options) => {
    await (await import("./chunks/cli-run-run.lazy.js")).run(job, options);
  });
}

// src/cli/state/command.ts
import { InvalidArgumentError } from "./vendor/commander.js";
var KEY = "a key, `root`, a pull request's number or URL, a Message-ID, or a submitted commit";
function parseCount(text) {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}
function registerState(program2) {
  const state = program2.command("state").description("read and repair the records of a mirror");
  const load = () => import("./chunks/cli-state-state.lazy.js");
  const add = (name, description2) => state.command(name).description(description2).option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)");
  add("get", "print a record, even a damaged one").argument("<KEY>", KEY).option("--json", "print JSON, with the key and what is wrong with the record").action(async (key, options) => (await load()).get(key, options));
  add("set", "replace, change or delete a record").argument("<KEY>", KEY).argument("[VALUE]", "the record as JSON, or - to read it from standard input").option("--merge", "change only the fields that VALUE has; null removes one").option("--delete", "delete the record").option("--dry-run", "show the change, and do not make it").action(
    async (key, value, options) => (await load()).set(key, value, options)
  );
  add("list", "list the keys, and mark the damaged records").argument("[KEY]", "list only this key; for a pull request, all of its records").option("--json", "print JSON, with the records").action(
    async (key, options) => (await load()).list(key, options)
  );
  add("rebuild", "restore the sent versions from GitHub, after the state was lost or set back").option("--dry-run", "show the result, and change nothing").action(async (options) => (await import("./chunks/cli-state-rebuild.lazy.js")).rebuild(options));
  add("log", "show the changes to the state, or a record's earlier values").argument("[KEY]", KEY).option("--depth <N>", "how many commits of the state to look through", parseCount, 1e3).option("--json", "print JSON").action(
    async (key, options) => (await load()).log(key, options)
  );
}

// src/cli/status/command.ts
function registerStatus(program2) {
  program2.command("status").description("show every open series, and whose turn it is").argument("[OWNER/REPO]", "the mirror (default: $GITHUB_REPOSITORY)").option("--config <FILE>", "the configuration (default: the file on the default branch)").option("--json", "print JSON, with nothing shortened").action(async (repo, options) => {
    await (await import("./chunks/cli-status-status.lazy.js")).status({ ...options, repo });
  });
}

// src/cli/watch/command.ts
function registerWatch(program2) {
  program2.command("watch").summary("run all five jobs in a loop, and answer within a minute").description(
    "Run all five jobs in a loop, beside the workflows or in their place. It needs no webhook and no open port. SIGTERM or Ctrl-C stops it."
  ).argument("<OWNER/REPO>", "the mirror").option("--config <FILE>", "the configuration (default: the file on the default branch)").option("--dry-run", "report what would happen; write and send nothing").addHelpText("after", ENVIRONMENT_HELP2).action(async (repo, options) => {
    await (await import("./chunks/cli-watch-watch.lazy.js")).watch({ ...options, repo });
  });
}

// src/cli/main.ts
var program = new Command("gitgitgadget").description(description).version(version).showHelpAfterError("Add --help to see the usage.");
registerDemo(program);
registerPreview(program);
registerInit(program);
registerDoctor(program);
registerStatus(program);
registerOAuth(program);
registerState(program);
registerRun(program);
registerWatch(program);
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw error;
});
try {
  await program.parseAsync();
} catch (error) {
  showError(error);
  process.exitCode = 1;
}
