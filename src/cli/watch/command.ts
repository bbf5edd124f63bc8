import type { Command } from "commander";
import type { RepositoryTarget } from "../connect.ts";
import { ENVIRONMENT_HELP } from "../run/command.ts";

export function registerWatch(program: Command): void {
  program
    .command("watch")
    .summary("run all five jobs in a loop, and answer within a minute")
    .description(
      "Run all five jobs in a loop, beside the workflows or in their place. It needs no webhook and no open port. SIGTERM or Ctrl-C stops it.",
    )
    .argument("<OWNER/REPO>", "the mirror")
    .option("--config <FILE>", "the configuration (default: the file on the default branch)")
    .option("--dry-run", "report what would happen; write and send nothing")
    .addHelpText("after", ENVIRONMENT_HELP)
    .action(async (repo: string, options: RepositoryTarget) => {
      await (await import("./watch.ts")).watch({ ...options, repo });
    });
}
