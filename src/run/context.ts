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
import { sensitiveValues } from "./credentials.ts";
import { checkNothingWasSent } from "./lost-state.ts";
import { identityOfMirror } from "./mirror-identity.ts";
import type { Settings } from "./settings.ts";

/**
 * The clients and helpers of one run. They need no configuration, so a run can still report that
 * its configuration is invalid.
 */
export interface Services {
  settings: Settings;
  report: Report;
  effects: Effects;
  priority: Priority;
  /** The time after which the run starts no new work, in milliseconds since the epoch. */
  deadline: number;
  mirror: Repo;
  /**
   * The mirror's git remote with `push-token`. Use it to push refs that hold a contributor's
   * commits, because pushes with the default token start no workflows.
   */
  pushRemote: Remote;
  bot: Bot;
  comments: Comments;
  state: Store;
  workspace: Workspace;
}

/** Everything that a job works with: the services and the parsed configuration. */
export interface Context extends Services {
  config: Config;
  /**
   * The repositories whose pull requests the bot handles: the mirror, then the upstream repository
   * if `upstream-token` is set.
   */
  repositories: Repo[];
}

/** How long a run keeps starting new work. */
export const RUN_TIME = 15 * MINUTE;

/** Returns each GitHub token in the settings once, for masking. */
export const githubTokensOf = (settings: Settings): Set<string> =>
  new Set([settings.token, ...sensitiveValues(settings, "github-token")]);

/** Creates the services, and masks the secrets in the report. Sends no request. */
export function createServices(settings: Settings, report: Report, priority: Priority): Services {
  const { token, pushToken = token } = settings;
  for (const secret of githubTokensOf(settings)) {
    report.hide(secret);
    report.hide(basicCredential(secret));
  }
  for (const password of sensitiveValues(settings, "password")) report.hide(password);
  const effects = new Effects(report, settings.dryRun);
  const mirror = new Repo(settings.repository, connect({ ...settings, effects }, priority));
  const workspace = new Workspace(settings.tempDir);
  const openNotes = async () => new Notes(await workspace.repository("state"), mirror.remote);
  const bot = new Bot();
  const comments = new Comments(bot);
  const checkMissingRef = () => checkNothingWasSent({ mirror, workspace, bot, comments });
  return {
    settings,
    report,
    effects,
    priority,
    deadline: Date.now() + RUN_TIME,
    mirror,
    pushRemote: { url: mirror.remote.url, token: pushToken },
    bot,
    comments,
    state: new Store(openNotes, effects, identityOfMirror(settings, mirror), checkMissingRef),
    workspace,
  };
}

/** Parses the configuration given in the settings, or else the file on the default branch. */
export async function loadConfig({ settings, mirror }: Services): Promise<Config> {
  if (settings.config) return parseConfig(settings.config.text, settings.config.source);
  const file = await readFile(mirror, CONFIG_PATH);
  if (file) return parseConfig(file, CONFIG_PATH);
  throw new OperationalError(
    `The default branch of ${mirror.name} has no ${CONFIG_PATH}. ` +
      "Write one with `gitgitgadget init`, or pass the `config` input.",
  );
}

/** Loads the configuration, and connects to the upstream repository if there is a token for it. */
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

/**
 * Finds the pull request at a URL. Returns undefined for any other URL, and for a repository that
 * the bot does not handle.
 */
export function locatePull({ repositories }: Context, url: string): PullRef | undefined {
  const parsed = parsePullUrl(url);
  const repo = repositories.find(({ name }) => equalsIgnoringCase(name, parsed?.repository ?? ""));
  return parsed && repo && { repo, number: parsed.number };
}

/**
 * Returns the git remote for "owner/name" or for a git URL. A URL never gets a token, because it
 * may point to another host.
 */
export function remoteFor(
  { repositories, mirror }: Pick<Context, "repositories" | "mirror">,
  source: string,
): Remote {
  if (!/^\w[\w.-]*\/[\w.-]+$/.test(source)) return { url: source };
  const repo = repositories.find(({ name }) => equalsIgnoringCase(name, source));
  return (repo ?? mirror.sibling(source)).remote;
}

/** Returns the mirror's default branch. Asks GitHub at most once. */
export async function defaultBranchOf({ settings, mirror }: Services): Promise<string> {
  settings.defaultBranch ??= (await mirror.get("GET /repos/{owner}/{repo}")).default_branch;
  return settings.defaultBranch;
}
