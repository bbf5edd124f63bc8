import { listOpenPulls } from "../../github/pulls.ts";
import { rebuildRecords } from "../../outbox/rebuild.ts";
import { createContext } from "../../run/context.ts";
import { withServices } from "../connect.ts";
import { note, print } from "../terminal.ts";
import type { StateOptions } from "./options.ts";

/** Runs `state rebuild`: stores the versions that the open pull requests show and the state lacks. */
export const rebuild = (options: StateOptions): Promise<void> =>
  withServices(options, async (services) => {
    const { state, settings, mirror, bot } = services;
    state.acceptMissingRef();
    const repositories = settings.upstreamToken
      ? (await createContext(services)).repositories
      : [mirror];
    await bot.identify(mirror);
    const pulls = (await Promise.all(repositories.map(listOpenPulls))).flat();
    note("Reading the tags, labels and comments of the open pull requests");
    const lines = await rebuildRecords(services, pulls);
    print(lines.join("\n") || "The state lacks no version of an open pull request.");
    note("Check who may submit with `state get root`: /allow and /disallow cannot be rebuilt.");
  });
