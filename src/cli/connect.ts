// Connects the command line to GitHub. It builds the same settings as an action does, but from
// options and environment variables.
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
import { listRefs, type Remote } from "../git/transfer.ts";
import { GitHubError } from "../github/client.ts";
import { createServices, remoteFor, type Services } from "../run/context.ts";
import { type Credential, readCredentials, variableName } from "../run/credentials.ts";
import type { Settings } from "../run/settings.ts";
import { OperationalError, messageOf } from "../util/errors.ts";
import { Report } from "../util/report.ts";
import { SECOND } from "../util/time.ts";
import { noteEntry } from "./terminal.ts";

const GITHUB = "https://github.com";

const variable = (name: string) => process.env[name]?.trim() || undefined;

/** Reads a credential from its environment variable. A password keeps its white space. */
function credentialVariable(credential: Credential): string | undefined {
  const name = variableName(credential);
  const trimmed = variable(name);
  return trimmed && credential.sensitive === "password" ? process.env[name] : trimmed;
}

/**
 * Returns the URLs of GitHub's website and API. If only one is set, the other is derived from it,
 * so that a token is never sent to a different host.
 */
export function hosts(): Pick<Settings, "serverUrl" | "apiUrl"> {
  const [server, api] = ["GITHUB_SERVER_URL", "GITHUB_API_URL"].map((name) => {
    const url = variable(name)?.replace(/\/+$/, "");
    if (url === undefined || (/^https?:\/\//.test(url) && URL.canParse(url))) return url;
    throw new OperationalError(`${name} is "${url}". Set it to a URL that starts with https://.`);
  });
  const serverUrl = server ?? (api ? new URL(api).origin.replace("//api.", "//") : GITHUB);
  const hasApiSubdomain = serverUrl === GITHUB || serverUrl.endsWith(".ghe.com");
  const defaultApi = hasApiSubdomain ? serverUrl.replace("//", "//api.") : `${serverUrl}/api/v3`;
  return { serverUrl, apiUrl: api ?? defaultApi };
}

/** Returns GITHUB_TOKEN, or else the token that the `gh` command has for this server. */
async function findToken(serverUrl: string): Promise<string> {
  const args = ["auth", "token", "--hostname", new URL(serverUrl).host];
  const askGh = () =>
    promisify(execFile)("gh", args, { timeout: 30 * SECOND }).then(
      ({ stdout }) => stdout.trim(),
      () => "",
    );
  const token = variable("GITHUB_TOKEN") ?? (await askGh());
  if (token) return token;
  throw new OperationalError(
    "There is no token. Set GITHUB_TOKEN, or log in with `gh auth login`.",
  );
}

/** Returns the repository as `owner/name`. Also accepts its URL on the server. */
function repositoryName(given: string | undefined, serverUrl: string): string {
  if (given === undefined)
    throw new OperationalError("Name the mirror with --repo OWNER/REPO, or in GITHUB_REPOSITORY.");
  const name = given.replace(`${serverUrl}/`, "").replace(/(\.git)?\/?$/, "");
  if (/^\w[\w-]*\/(?!\.+$)[\w.-]+$/.test(name)) return name;
  throw new OperationalError(
    `"${given}" is not a repository on ${serverUrl}. Write it as OWNER/REPO.`,
  );
}

/** Reads a file that the user named. If that fails, the error message ends with `remedy`. */
export async function readNamedFile(path: string, remedy = "Check the path."): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new OperationalError(
      `${path || '""'} ${absent ? "does not exist" : `cannot be read (${messageOf(error)})`}. ${remedy}`,
    );
  }
}

/** The options of the commands that work on a mirror. */
export interface RepositoryTarget {
  repo?: string;
  /** The path of a configuration file to use instead of the one on the default branch. */
  config?: string;
  dryRun?: boolean;
}

/**
 * Replaces the repository's name as the user typed it, which may be a former name or in other
 * letter case, with GitHub's. If GitHub does not answer, the command's own requests report that.
 */
async function withCurrentName(settings: Settings): Promise<Settings> {
  const { mirror } = createServices(settings, new Report(), "command");
  try {
    const { id, full_name: repository } = await mirror.get("GET /repos/{owner}/{repo}");
    return { ...settings, repository, repositoryId: Number(id) };
  } catch (error) {
    if (error instanceof GitHubError) return settings;
    throw error;
  }
}

/** Builds a run's settings from a command's options and the environment variables. */
export async function settingsAsGiven({
  repo,
  config,
  dryRun = false,
}: RepositoryTarget): Promise<Settings> {
  const { serverUrl, apiUrl } = hosts();
  return {
    serverUrl,
    apiUrl,
    repository: repositoryName(repo ?? variable("GITHUB_REPOSITORY"), serverUrl),
    config:
      config === undefined ? undefined : { text: await readNamedFile(config), source: config },
    token: await findToken(serverUrl),
    ...readCredentials(credentialVariable),
    dryRun,
    run: { id: `cli-${randomUUID()}`, attempt: 1 },
    tempDir: tmpdir(),
  };
}

/** Returns the settings for a command, with the mirror's current name and its ID. */
export const settingsFor = async (target: RepositoryTarget): Promise<Settings> =>
  withCurrentName(await settingsAsGiven(target));

/** Calls `use` with the services for a mirror, then cleans up. Progress goes to standard error. */
export async function withServices<T>(
  target: RepositoryTarget,
  use: (services: Services) => Promise<T>,
): Promise<T> {
  const services = createServices(await settingsFor(target), new Report(noteEntry), "command");
  try {
    return await use(services);
  } finally {
    await services.workspace.dispose();
  }
}

/** Returns the git remote for `owner/name` or for a git URL. */
export const remoteOf = ({ mirror }: Services, source: string): Remote =>
  remoteFor({ mirror, repositories: [] }, source);

/** Lists the branches of `owner/name` or of a git URL, as a map from name to commit ID. */
export async function listBranches(
  services: Services,
  source: string,
): Promise<Map<string, string>> {
  const git = await services.workspace.repository("refs");
  const refs = await listRefs(git, remoteOf(services, source), ["heads"]);
  return new Map([...refs].map(([ref, id]) => [ref.slice("refs/heads/".length), id]));
}
