import type { Command } from "commander";

export function registerStatus(program: Command): void {
  program
    .command("status")
    .description("show every open series, and whose turn it is")
    .argument("[OWNER/REPO]", "the mirror (default: $GITHUB_REPOSITORY)")
    .option("--config <FILE>", "the configuration (default: the file on the default branch)")
    .option("--json", "print JSON, with nothing shortened")
    .action(async (repo: string | undefined, options: { config?: string; json?: boolean }) => {
      await (await import("./status.ts")).status({ ...options, repo });
    });
}
