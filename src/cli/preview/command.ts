import type { Command } from "commander";
import type { PreviewOptions } from "./run.ts";

export function registerPreview(program: Command): void {
  program
    .command("preview")
    .summary("lint the current branch and write its mails")
    .description(
      "Lint the current branch and write the mails that /submit would send. " +
        "Exits with 1 if /submit would be refused. Needs no network and no configuration.",
    )
    .argument("[BASE]", "what the branch starts from (default: the nearest main branch)")
    .option("--description <FILE>", "the pull request's description, in Markdown")
    .option("--title <TEXT>", "its title (default: a first line `# Title`, or the branch's name)")
    .option("--config <FILE>", "the configuration (default: the repository's, if it has one)")
    .option("--out <DIR>", "write the mails here, as *.eml (default: a new temporary folder)")
    .option("--json", "report as JSON")
    .action(async (base: string | undefined, options: PreviewOptions) => {
      const { runPreview } = await import("./run.ts");
      if (!(await runPreview(base, options))) process.exitCode = 1;
    });
}
