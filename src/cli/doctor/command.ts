import { type Command, Option } from "commander";
import { variableNames } from "../../run/credentials.ts";
import { formatList } from "../../util/text.ts";
import { CHECK_NAMES, type DoctorOptions } from "./options.ts";

const ENVIRONMENT_HELP = `
GitHub never reveals a secret. To test the login on the mail server, set the environment
variables ${formatList(variableNames("smtp", "required"))}. Also set ${formatList(variableNames("smtp", "optional"))}
if the mirror has them. To test the bot's mailbox, set the same names with IMAP_. With OAuth, set the
OAUTH_* variables instead of the passwords. No mail is sent without --send-test-mail.`;

export function registerDoctor(program: Command): void {
  program
    .command("doctor")
    .summary("check a configuration, or a whole installation")
    .description(
      "Check the configuration, and count the recent commits that its lint rules would block. With OWNER/REPO, also check that repository's branches, permissions, policy, schedules and secrets, the archive, the mail server and the state. Changes nothing. Exits 1 on an error.",
    )
    .argument("[OWNER/REPO]", "the mirror; some checks need an admin's token")
    .option("--config <FILE>", "the configuration (default: .github/gitgitgadget.yml)")
    .addOption(
      new Option("--only <CHECK>", "check only the configuration and this").choices([
        "configuration",
        ...CHECK_NAMES,
      ]),
    )
    .option(
      "--send-test-mail",
      "send one mail to the bot itself, and report what the provider changed",
    )
    .option("--json", "print the findings as JSON")
    .addHelpText("after", ENVIRONMENT_HELP)
    .action(async (repository: string | undefined, options: DoctorOptions) => {
      await (await import("./doctor.ts")).doctor(repository, options);
    });
}
