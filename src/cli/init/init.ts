import { withServices } from "../connect.ts";
import type { InitOptions } from "./options.ts";
import { checkOptions } from "./configuration.ts";
import { initFolder } from "./folder.ts";
import { initRepository } from "./repository.ts";

/** Runs the `init` command, on a mirror if one is named and otherwise on a folder. */
export async function init(repo: string | undefined, options: InitOptions): Promise<void> {
  checkOptions(options);
  if (repo === undefined) return initFolder(options.out ?? ".", options);
  return withServices({ repo }, (services) => initRepository(services, options));
}
