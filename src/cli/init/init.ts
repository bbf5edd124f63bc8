import { existsSync } from "node:fs";
import { gitSource } from "../../config/fields.ts";
import { CONFIG_PATH } from "../../config/parse.ts";
import { withServices } from "../connect.ts";
import type { InitOptions } from "./options.ts";
import { checkOptions } from "./configuration.ts";
import { initFolder } from "./folder.ts";
import { askFor, mayAsk } from "./questions.ts";
import { initRepository } from "./repository.ts";

/** Asks for the mirror's name, unless this folder already has a configuration to update. */
async function askForMirror(options: InitOptions): Promise<string | undefined> {
  if (!options.isGuided || !mayAsk(options) || existsSync(CONFIG_PATH)) return undefined;
  const question =
    "Which GitHub repository is the mirror? (OWNER/REPO; Enter to only write the files here)";
  return askFor(question, gitSource, { optional: true });
}

/** Runs the `init` command, on a mirror if one is named and otherwise on a folder. */
export async function init(named: string | undefined, given: InitOptions): Promise<void> {
  checkOptions(given);
  const options = { ...given, isGuided: !Object.keys(given).length };
  const repo = named ?? (await askForMirror(options));
  if (repo === undefined) return initFolder(options.out ?? ".", options);
  return withServices({ repo }, (services) => initRepository(services, options));
}
