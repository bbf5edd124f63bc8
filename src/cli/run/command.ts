import { Argument, type Command } from "commander";
import { type Credential, CREDENTIALS, variableName } from "../../run/credentials.ts";
import { JOB_NAMES, type JobName } from "../package.ts";
import type { RunOptions } from "./options.ts";

export const ENVIRONMENT_HELP = `
Credentials come from these environment variables:
${Object.values(CREDENTIALS)
  .map((group) => `  ${Object.values<Credential>(group).map(variableName).join(", ")}`)
  .join("\n")}
Comments are posted from the account that owns the token.`;

export function registerRun(program: Command): void {
  program
    .command("run")
    .description("run one of the five jobs outside Actions, as its schedule would")
    .addArgument(new Argument("<JOB>", "the job").choices(JOB_NAMES))
    .option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)")
    .option("--config <FILE>", "the configuration (default: the file on the default branch)")
    .option(
      "--url <URL>",
      "handle only this comment (handle-comment) or pull request (handle-push)",
    )
    .option("--dry-run", "report what would happen; write and send nothing")
    .option("--json", "print the outputs and the report as JSON")
    .addHelpText("after", ENVIRONMENT_HELP)
    .action(async (job: JobName, options: RunOptions) => {
      await (await import("./run.ts")).run(job, options);
    });
}
