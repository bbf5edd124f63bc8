#!/usr/bin/env node
import {
  registerDoctor
} from "./part-C77OJP23.js";
import {
  JOB_NAMES
} from "./part-QU6VMSFW.js";
import {
  showError
} from "./part-PXFWRL4B.js";
import "./part-RF7WSTNF.js";

// src/cli/main.ts
import { Command } from "./vendor/commander.js";

// package.json
var version = "0.1.0";
var description = "GitHub Actions that send pull requests to a mailing list as patch series and bring the review back";

// src/cli/demo/command.ts
function registerDemo(program2) {
  program2.command("demo").description("follow one series from /submit to closed, on a local forge, mail server and list").option("--repo <DIR>", "send this repository's commits; it is only read").option("--base <REV>", "where those commits start: the series is REV..HEAD").option("--out <DIR>", "leave the mails that were sent to the list here, as *.eml").action(async (options) => {
    const { demo } = await import("./part-2Q7L46BQ.js");
    await demo(options);
  });
}

// src/cli/init/command.ts
function registerInit(program2) {
  program2.command("init").summary("write the configuration and the workflows, or set a mirror up").description(
    "Write the configuration and the workflows. With OWNER/REPO, show a plan, ask, and set that repository up. Safe to repeat."
  ).argument("[OWNER/REPO]", "the mirror; needs an admin's token").option("--list <ADDRESS>", "the mailing list (needed the first time)").option("--sender <ADDRESS>", "the address that mails come from (needed the first time)").option("--archive <URL>", "the list's public-inbox, from which replies are read").option(
    "--upstream <SOURCE>",
    "what to mirror: OWNER/REPO or a git URL (default: a fork's parent)"
  ).option("--main-branch <NAME>", "the project's main branch (default: found out)").option("--config <FILE>", "start from this configuration").option("--uses <OWNER/REPO@REF>", "where this suite is published (default: copy it in)").option("--branch <NAME>", "the default branch to hold the workflows (default: gitgitgadget)").option("--out <DIR>", "write the files here (default without OWNER/REPO: this folder)").option("-y, --yes", "ask nothing: carry the plan out, and keep files that a person changed").option("--overwrite", "also replace files that a person changed").option("--dry-run", "show the plan, and change nothing").action(async (repository, options) => {
    await (await import("./part-YE43ZCSE.js")).init(repository, options);
  });
}

// src/cli/preview/command.ts
function registerPreview(program2) {
  program2.command("preview").summary("lint the current branch and write its mails").description(
    "Lint the current branch and write the mails that /submit would send. Exits with 1 if /submit would be refused. Needs no network and no configuration."
  ).argument("[BASE]", "what the branch starts from (default: the nearest main branch)").option("--description <FILE>", "the pull request's description, in Markdown").option("--title <TEXT>", "its title (default: a first line `# Title`, or the branch's name)").option("--config <FILE>", "the configuration (default: the repository's, if it has one)").option("--out <DIR>", "leave the mails here, as *.eml (default: a new temporary folder)").option("--json", "report as JSON").action(async (base, options) => {
    const { runPreview } = await import("./part-IDQ4R2CW.js");
    if (!await runPreview(base, options)) process.exitCode = 1;
  });
}

// src/cli/run/command.ts
import { Argument } from "./vendor/commander.js";
var ENVIRONMENT = `
The other inputs come from the environment: SMTP_HOST, SMTP_PORT, SMTP_USER, SMTP_PASS,
SMTP_SECURITY, PUSH_TOKEN and UPSTREAM_TOKEN. Comments appear under the token's own account.`;
function registerRun(program2) {
  program2.command("run").description("run one of the five jobs outside Actions, as its schedule would").addArgument(new Argument("<JOB>", "the job").choices(JOB_NAMES)).option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)").option("--config <FILE>", "the configuration (default: that of the default branch)").option("--url <URL>", "only this comment (handle-comment) or pull request (handle-push)").option("--dry-run", "report what would happen; write and send nothing").option("--json", "print the outputs and the report as JSON").addHelpText("after", ENVIRONMENT).action(async (job, options) => {
    await (await import("./part-6SLY2MAU.js")).run(job, options);
  });
}

// src/cli/state/command.ts
import { InvalidArgumentError } from "./vendor/commander.js";
var KEY = "a key, `root`, a pull request's number or URL, a Message-ID, or a submitted commit";
function count(text) {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}
function registerState(program2) {
  const state = program2.command("state").description("read and mend the records of a mirror");
  const load = () => import("./part-5VPNIKC3.js");
  const add = (name, description2) => state.command(name).description(description2).option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)");
  add("get", "print a record, even a damaged one").argument("<KEY>", KEY).option("--json", "print JSON, with the key and what is wrong with the record").action(async (key, options) => (await load()).get(key, options));
  add("set", "replace, change or delete a record").argument("<KEY>", KEY).argument("[VALUE]", "the record as JSON, or - to read it from standard input").option("--merge", "change only the fields that VALUE has; null removes one").option("--delete", "delete the record").option("--dry-run", "show the change, and do not make it").action(
    async (key, value, options) => (await load()).set(key, value, options)
  );
  add("list", "list the keys, and mark the damaged records").argument("[KEY]", "only this one; for a pull request, all that belong to it").option("--json", "print JSON, with the records").action(
    async (key, options) => (await load()).list(key, options)
  );
  add("log", "show the changes to the state, or a record's earlier values").argument("[KEY]", KEY).option("--depth <N>", "how many commits of the state to look through", count, 1e3).option("--json", "print JSON").action(
    async (key, options) => (await load()).log(key, options)
  );
}

// src/cli/main.ts
var program = new Command("gitgitgadget").description(description).version(version).showHelpAfterError("Add --help to see the usage.");
registerDemo(program);
registerPreview(program);
registerInit(program);
registerDoctor(program);
registerState(program);
registerRun(program);
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw error;
});
try {
  await program.parseAsync();
} catch (error) {
  showError(error);
  process.exitCode = 1;
}
