import { CONFIG_PATH } from "../../config/parse.ts";
import { readFile } from "../../github/contents.ts";
import { listOpenPulls } from "../../github/pulls.ts";
import type { Overview } from "../../overview/model.ts";
import { completeOlderMails } from "../../overview/older-mails.ts";
import { overviewKeys, readOverview } from "../../overview/read.ts";
import { repliesLastRead } from "../../replies/last-read.ts";
import { createContext, type Services } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { type RepositoryTarget, withServices } from "../connect.ts";
import { print, printJson } from "../terminal.ts";
import { overviewText } from "./table.ts";

/**
 * Stands in for a configuration that only the workflows have. `patchwork` makes the overview read
 * the stored Patchwork records. None of these addresses is ever contacted.
 */
const STAND_IN = JSON.stringify({
  list: { address: "list@unknown.invalid" },
  sender: { address: "bot@unknown.invalid" },
  patchwork: { url: "https://unknown.invalid", project: "unknown" },
});

async function overviewOf(services: Services): Promise<Overview> {
  const { mirror, settings, report } = services;
  const text = settings.config?.text ?? (await readFile(mirror, CONFIG_PATH));
  settings.config ??= { text: text ?? STAND_IN, source: CONFIG_PATH };
  const context = await createContext(services);
  const pulls = (await Promise.all(context.repositories.map(listOpenPulls))).flat();
  const urls = pulls.map(({ url }) => url);
  await context.state.prefetch(overviewKeys(context, urls));
  const completed = await completeOlderMails(context, pulls);
  const lastRead = await repliesLastRead(context);
  const overview = await readOverview(context, pulls, { completed, lastRead });
  if (text !== undefined) return overview;
  report.warn(
    `The default branch of ${mirror.name} has no ${CONFIG_PATH}. If the configuration is elsewhere, add --config FILE.`,
  );
  const health = { ...overview.health, paused: undefined, readsReplies: undefined };
  return { ...overview, health };
}

/** Runs the `status` command, which changes nothing. */
export async function status(options: RepositoryTarget & { json?: boolean }): Promise<void> {
  const { stdout, env } = process;
  if (options.repo === undefined && !env.GITHUB_REPOSITORY)
    throw new OperationalError("Name the mirror: gitgitgadget status OWNER/REPO.");
  const overview = await withServices(options, overviewOf);
  const width = Number(env.COLUMNS) || (stdout.isTTY && stdout.columns) || Infinity;
  if (options.json) printJson(overview);
  else print(overviewText(overview, width));
}
