// What an action takes from the runner, the command line takes from its own surroundings.
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
import { listRefs, type Remote } from "../git/transfer.ts";
import { createServices, remoteFor, type Services } from "../run/context.ts";
import type { Settings } from "../run/settings.ts";
import { OperationalError, messageOf } from "../util/errors.ts";
import { Report } from "../util/report.ts";
import { SECOND } from "../util/time.ts";
import { noteEntry } from "./terminal.ts";

const GITHUB = "https://github.com";

const variable = (name: string) => process.env[name]?.trim() || undefined;

/** Where only one of the two is set, the other follows, so that a token stays on its own host. */
export function hosts(): Pick<Settings, "serverUrl" | "apiUrl"> {
  const [server, api] = ["GITHUB_SERVER_URL", "GITHUB_API_URL"].map((name) => {
    const url = variable(name)?.replace(/\/+$/, "");
    if (url === undefined || (/^https?:\/\//.test(url) && URL.canParse(url))) return url;
    throw new OperationalError(`${name} is "${url}". Set it to a URL that starts with https://.`);
  });
  const serverUrl = server ?? (api ? new URL(api).origin.replace("//api.", "//") : GITHUB);
  const hosted = serverUrl === GITHUB || serverUrl.endsWith(".ghe.com");
  const usual = hosted ? serverUrl.replace("//", "//api.") : `${serverUrl}/api/v3`;
  return { serverUrl, apiUrl: api ?? usual };
}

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

/** Takes `owner/name`, or the repository's URL on the server. */
function repositoryName(given: string | undefined, serverUrl: string): string {
  if (given === undefined)
    throw new OperationalError("Name the mirror with --repo OWNER/REPO, or in GITHUB_REPOSITORY.");
  const name = given.replace(`${serverUrl}/`, "").replace(/(\.git)?\/?$/, "");
  if (/^\w[\w-]*\/(?!\.+$)[\w.-]+$/.test(name)) return name;
  throw new OperationalError(
    `"${given}" is not a repository on ${serverUrl}. Write it as OWNER/REPO.`,
  );
}

/** Reads a file that the user has named. */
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

export interface RepositoryTarget {
  repo?: string;
  /** A file, to use in place of the one on the default branch. */
  config?: string;
  dryRun?: boolean;
}

export async function settingsFor({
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
    pushToken: variable("PUSH_TOKEN"),
    upstreamToken: variable("UPSTREAM_TOKEN"),
    dryRun,
    smtp: {
      host: variable("SMTP_HOST"),
      port: variable("SMTP_PORT"),
      user: variable("SMTP_USER"),
      pass: variable("SMTP_PASS") && process.env.SMTP_PASS,
      security: variable("SMTP_SECURITY"),
    },
    run: { id: `cli-${randomUUID()}`, attempt: 1 },
    tempDir: tmpdir(),
  };
}

/** Lends `use` the services for a repository, with progress on standard error. */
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

/** Where git reaches `owner/name` or a git URL. */
export const remoteOf = ({ mirror }: Services, source: string): Remote =>
  remoteFor({ mirror, repositories: [] }, source);

/** The tip of each branch of `owner/name` or a git URL. */
export async function headsOf(services: Services, source: string): Promise<Map<string, string>> {
  const git = await services.workspace.repository("refs");
  const refs = await listRefs(git, remoteOf(services, source), ["heads"]);
  return new Map([...refs].map(([ref, id]) => [ref.slice("refs/heads/".length), id]));
}
