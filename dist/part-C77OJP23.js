// src/cli/doctor/command.ts
import { Option } from "./vendor/commander.js";
var CHECK_NAMES = [
  "actions",
  "branches",
  "upstream",
  "workflows",
  "permissions",
  "policy",
  "schedules",
  "secrets",
  "archive",
  "smtp",
  "state"
];
var ENVIRONMENT = `
GitHub never shows a secret. To try the mail server's login, set SMTP_HOST, SMTP_USER and
SMTP_PASS here, and SMTP_SECURITY and SMTP_PORT if the mirror has them. No mail is sent.`;
function registerDoctor(program) {
  program.command("doctor").summary("check a configuration, or a whole installation").description(
    "Check the configuration. With OWNER/REPO, also check that repository's branches, permissions, policy, schedules and secrets, the archive, the mail server and the state. Changes nothing. Exits 1 on an error."
  ).argument("[OWNER/REPO]", "the mirror; some checks need an admin's token").option("--config <FILE>", "the configuration (default: .github/gitgitgadget.yml)").addOption(
    new Option("--only <CHECK>", "after the configuration, only this").choices(CHECK_NAMES)
  ).option("--json", "print the findings as JSON").addHelpText("after", ENVIRONMENT).action(async (repository, options) => {
    await (await import("./part-KNJXI4EE.js")).doctor(repository, options);
  });
}

export {
  CHECK_NAMES,
  registerDoctor
};
