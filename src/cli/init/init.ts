import { withServices } from "../connect.ts";
import type { InitOptions } from "./command.ts";
import { checkOptions } from "./configuration.ts";
import { initFolder } from "./folder.ts";
import { initRepository } from "./repository.ts";

export async function init(repo: string | undefined, options: InitOptions): Promise<void> {
  checkOptions(options);
  if (repo === undefined) return initFolder(options.out ?? ".", options);
  return withServices({ repo }, (services) => initRepository(services, options));
}
