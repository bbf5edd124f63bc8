import type { Command } from "commander";
import { DEFAULT_WAIT_SECONDS, type InitOptions } from "./options.ts";

export function registerInit(program: Command): void {
  program
    .command("init")
    .summary("write the configuration and the workflows, or set a mirror up")
    .description(
      "Write the configuration and the workflows. A new configuration is learned from the project's history and files. With OWNER/REPO, show a plan, ask, set that repository up, and prove that its workflows run. In a terminal, ask for what is missing. Safe to repeat.",
    )
    .argument("[OWNER/REPO]", "the mirror; needs an admin's token")
    .option(
      "--list <ADDRESS>",
      "the mailing list (needed the first time, unless .b4-config names it)",
    )
    .option("--sender <ADDRESS>", "the address that mails come from (needed the first time)")
    .option("--archive <URL>", "the list's archive, from which replies are read")
    .option(
      "--upstream <SOURCE>",
      "what to mirror: OWNER/REPO or a git URL (default: a fork's parent)",
    )
    .option("--main-branch <NAME>", "the project's main branch (default: detected)")
    .option("--config <FILE>", "start from this configuration")
    .option(
      "--uses <OWNER/REPO@REF>",
      "use this published GitGitGadget (default: copy it into the mirror)",
    )
    .option("--branch <NAME>", "the default branch to hold the workflows (default: gitgitgadget)")
    .option("--protect-branch", "add a ruleset that lets only admins change that branch")
    .option("--keep-alive", "add a workflow that keeps GitHub from disabling idle schedules")
    .option("--no-keep-alive", "remove that workflow (default: keep it only if it is installed)")
    .option(
      "--enterprise-server",
      "write workflows for GitHub Enterprise Server (default: detected)",
    )
    .option("--no-enterprise-server", "write workflows for github.com")
    .option(
      "--wait <SECONDS>",
      `how long to wait for the first runs (default: ${DEFAULT_WAIT_SECONDS})`,
    )
    .option("--out <DIR>", "write the files here (default without OWNER/REPO: this folder)")
    .option("-y, --yes", "run the plan without asking, and keep files that someone changed")
    .option("--overwrite", "also replace files that someone changed")
    .option("--dry-run", "show the plan, and change nothing")
    .action(async (repository: string | undefined, options: InitOptions) => {
      await (await import("./init.ts")).init(repository, options);
    });
}
