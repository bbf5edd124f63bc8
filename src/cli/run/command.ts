import { Argument, type Command } from "commander";
import { JOB_NAMES, type JobName } from "../package.ts";

export interface RunOptions {
  repo?: string;
  config?: string;
  url?: string;
  dryRun?: boolean;
  json?: boolean;
}

const ENVIRONMENT = `
The other inputs come from the environment: SMTP_HOST, SMTP_PORT, SMTP_USER, SMTP_PASS,
SMTP_SECURITY, PUSH_TOKEN and UPSTREAM_TOKEN. Comments appear under the token's own account.`;

export function registerRun(program: Command): void {
  program
    .command("run")
    .description("run one of the five jobs outside Actions, as its schedule would")
    .addArgument(new Argument("<JOB>", "the job").choices(JOB_NAMES))
    .option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)")
    .option("--config <FILE>", "the configuration (default: that of the default branch)")
    .option("--url <URL>", "only this comment (handle-comment) or pull request (handle-push)")
    .option("--dry-run", "report what would happen; write and send nothing")
    .option("--json", "print the outputs and the report as JSON")
    .addHelpText("after", ENVIRONMENT)
    .action(async (job: JobName, options: RunOptions) => {
      await (await import("./run.ts")).run(job, options);
    });
}
