import { CONFIG_PATH, parseConfig } from "../config/parse.ts";
import type { Config } from "../config/schema.ts";
import { basicCredential, type Remote } from "../git/transfer.ts";
import { Workspace } from "../git/workspace.ts";
import { Bot } from "../github/bot.ts";
import type { Priority } from "../github/rate-limiter.ts";
import { connect, Repo } from "../github/client.ts";
import { Comments } from "../github/comments.ts";
import { readFile } from "../github/contents.ts";
import { parsePullUrl, type PullRef } from "../github/pulls.ts";
import { Notes } from "../state/notes.ts";
import { Store } from "../state/store.ts";
import { Effects } from "../util/effects.ts";
import { OperationalError } from "../util/errors.ts";
import type { Report } from "../util/report.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { MINUTE } from "../util/time.ts";
import type { Settings } from "./settings.ts";

/** What a run can use even when its configuration is broken. Making it sends no request. */
export interface Services {
  settings: Settings;
  report: Report;
  effects: Effects;
  priority: Priority;
  /** After this time a run starts no further piece of work. */
  deadline: number;
  mirror: Repo;
  /** The mirror with `push-token`, for whatever holds a contributor's commits. */
  pushRemote: Remote;
  bot: Bot;
  comments: Comments;
  state: Store;
  workspace: Workspace;
}

export interface Context extends Services {
  config: Config;
  /** The repositories whose pull requests are served: the mirror, then upstream if it has a token. */
  repositories: Repo[];
}

const RUN_TIME = 15 * MINUTE;

export function createServices(settings: Settings, report: Report, priority: Priority): Services {
  const { token, pushToken = token, upstreamToken, smtp } = settings;
  for (const secret of [token, pushToken, upstreamToken ?? token]) {
    report.hide(secret);
    report.hide(basicCredential(secret));
  }
  report.hide(smtp.pass);
  const effects = new Effects(report, settings.dryRun);
  const mirror = new Repo(settings.repository, connect({ ...settings, effects }, priority));
  const workspace = new Workspace(settings.tempDir);
  const openNotes = async () => new Notes(await workspace.repository("state"), mirror.remote);
  const bot = new Bot();
  return {
    settings,
    report,
    effects,
    priority,
    deadline: Date.now() + RUN_TIME,
    mirror,
    pushRemote: { url: mirror.remote.url, token: pushToken },
    bot,
    comments: new Comments(bot),
    state: new Store(openNotes, effects),
    workspace,
  };
}

async function loadConfig({ settings, mirror }: Services): Promise<Config> {
  if (settings.config) return parseConfig(settings.config.text, settings.config.source);
  const file = await readFile(mirror, CONFIG_PATH);
  if (file) return parseConfig(file, CONFIG_PATH);
  throw new OperationalError(
    `The default branch of ${mirror.name} has no ${CONFIG_PATH}. ` +
      "Write one with `gitgitgadget init`, or pass the `config` input.",
  );
}

export async function createContext(services: Services): Promise<Context> {
  const { settings, effects, mirror, priority } = services;
  const config = await loadConfig(services);
  services.bot.learn(config.bot);
  const repositories = [mirror];
  const { repository } = config.upstream;
  if (settings.upstreamToken && repository && !equalsIgnoringCase(repository, mirror.name)) {
    const connection = connect({ ...settings, token: settings.upstreamToken, effects }, priority);
    repositories.push(new Repo(repository, connection));
  }
  return { ...services, config, repositories };
}

/** The pull request at a URL. Undefined if the URL is not one, or its repository is not served. */
export function locatePull({ repositories }: Context, url: string): PullRef | undefined {
  const place = parsePullUrl(url);
  const repo = repositories.find(({ name }) => equalsIgnoringCase(name, place?.repository ?? ""));
  return place && repo && { repo, number: place.number };
}

/** Where git reaches "owner/name" or any git URL. Only the first form is given a token. */
export function remoteFor(
  { repositories, mirror }: Pick<Context, "repositories" | "mirror">,
  source: string,
): Remote {
  if (!/^\w[\w.-]*\/[\w.-]+$/.test(source)) return { url: source };
  const repo = repositories.find(({ name }) => equalsIgnoringCase(name, source));
  return (repo ?? mirror.sibling(source)).remote;
}

/** The mirror's default branch. */
export async function defaultBranchOf({ settings, mirror }: Services): Promise<string> {
  return (settings.defaultBranch ??= (
    await mirror.get("GET /repos/{owner}/{repo}")
  ).default_branch);
}
