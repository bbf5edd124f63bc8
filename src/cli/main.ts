#!/usr/bin/env node
// The command line's entry point. Each command loads its code only when it runs, so that --help is
// quick.
import { Command } from "commander";
import { description, version } from "../../package.json";
import { registerDemo } from "./demo/command.ts";
import { registerDoctor } from "./doctor/command.ts";
import { registerInit } from "./init/command.ts";
import { registerOAuth } from "./oauth/command.ts";
import { registerPreview } from "./preview/command.ts";
import { registerRun } from "./run/command.ts";
import { registerState } from "./state/command.ts";
import { registerStatus } from "./status/command.ts";
import { showError } from "./terminal.ts";
import { registerWatch } from "./watch/command.ts";

const program = new Command("gitgitgadget")
  .description(description)
  .version(version)
  .showHelpAfterError("Add --help to see the usage.");

registerDemo(program);
registerPreview(program);
registerInit(program);
registerDoctor(program);
registerStatus(program);
registerOAuth(program);
registerState(program);
registerRun(program);
registerWatch(program);

// Ignore a closed pipe, as after `| head`, so that work in progress still finishes.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  showError(error);
  process.exitCode = 1;
}
