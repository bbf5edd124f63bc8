import { listOpenPulls } from "../../github/pulls.ts";
import { completeOlderMails } from "../../overview/older-mails.ts";
import { overviewKeys, readOverview } from "../../overview/read.ts";
import { repliesLastRead } from "../../replies/last-read.ts";
import { createContext } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { type RepositoryTarget, withServices } from "../connect.ts";
import { print, printJson } from "../terminal.ts";
import { overviewText } from "./table.ts";

/** Runs the `status` command, which changes nothing. */
export async function status(options: RepositoryTarget & { json?: boolean }): Promise<void> {
  const { stdout, env } = process;
  if (options.repo === undefined && !env.GITHUB_REPOSITORY)
    throw new OperationalError("Name the mirror: gitgitgadget status OWNER/REPO.");
  const overview = await withServices(options, async (services) => {
    const context = await createContext(services);
    const pulls = (await Promise.all(context.repositories.map(listOpenPulls))).flat();
    const urls = pulls.map(({ url }) => url);
    await context.state.prefetch(overviewKeys(context, urls));
    const completed = await completeOlderMails(context, pulls);
    return readOverview(context, pulls, { completed, lastRead: await repliesLastRead(context) });
  });
  const width = Number(env.COLUMNS) || (stdout.isTTY && stdout.columns) || Infinity;
  if (options.json) printJson(overview);
  else print(overviewText(overview, width));
}
