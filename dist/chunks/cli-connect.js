import {
  Report
} from "./util-report.js";
import {
  createServices,
  remoteFor
} from "./run-context.js";
import {
  GitHubError
} from "./github-client.js";
import {
  listRefs
} from "./git-transfer.js";
import {
  noteEntry
} from "./cli-terminal.js";
import {
  readCredentials,
  variableName
} from "./run-credentials.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  SECOND
} from "./util-time.js";

// src/cli/connect.ts
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
var GITHUB = "https://github.com";
var variable = (name) => process.env[name]?.trim() || void 0;
function credentialVariable(credential) {
  const name = variableName(credential);
  const trimmed = variable(name);
  return trimmed && credential.sensitive === "password" ? process.env[name] : trimmed;
}
function hosts() {
  const [server, api] = ["GITHUB_SERVER_URL", "GITHUB_API_URL"].map((name) => {
    const url = variable(name)?.replace(/\/+$/, "");
    if (url === void 0 || /^https?:\/\//.test(url) && URL.canParse(url)) return url;
    throw new OperationalError(`${name} is "${url}". Set it to a URL that starts with https://.`);
  });
  const serverUrl = server ?? (api ? new URL(api).origin.replace("//api.", "//") : GITHUB);
  const hasApiSubdomain = serverUrl === GITHUB || serverUrl.endsWith(".ghe.com");
  const defaultApi = hasApiSubdomain ? serverUrl.replace("//", "//api.") : `${serverUrl}/api/v3`;
  return { serverUrl, apiUrl: api ?? defaultApi };
}
async function findToken(serverUrl) {
  const args = ["auth", "token", "--hostname", new URL(serverUrl).host];
  const askGh = () => promisify(execFile)("gh", args, { timeout: 30 * SECOND }).then(
    ({ stdout }) => stdout.trim(),
    () => ""
  );
  const token = variable("GITHUB_TOKEN") ?? await askGh();
  if (token) return token;
  throw new OperationalError(
    "There is no token. Set GITHUB_TOKEN, or log in with `gh auth login`."
  );
}
function repositoryName(given, serverUrl) {
  if (given === void 0)
    throw new OperationalError("Name the mirror with --repo OWNER/REPO, or in GITHUB_REPOSITORY.");
  const name = given.replace(`${serverUrl}/`, "").replace(/(\.git)?\/?$/, "");
  if (/^\w[\w-]*\/(?!\.+$)[\w.-]+$/.test(name)) return name;
  throw new OperationalError(
    `"${given}" is not a repository on ${serverUrl}. Write it as OWNER/REPO.`
  );
}
async function readNamedFile(path, remedy = "Check the path.") {
  try {
    return await readFile(path);
  } catch (error) {
    const absent = error.code === "ENOENT";
    throw new OperationalError(
      `${path || '""'} ${absent ? "does not exist" : `cannot be read (${messageOf(error)})`}. ${remedy}`
    );
  }
}
async function withCurrentName(settings) {
  const { mirror } = createServices(settings, new Report(), "command");
  try {
    const { id, full_name: repository } = await mirror.get("GET /repos/{owner}/{repo}");
    return { ...settings, repository, repositoryId: Number(id) };
  } catch (error) {
    if (error instanceof GitHubError) return settings;
    throw error;
  }
}
async function settingsAsGiven({
  repo,
  config,
  dryRun = false
}) {
  const { serverUrl, apiUrl } = hosts();
  return {
    serverUrl,
    apiUrl,
    repository: repositoryName(repo ?? variable("GITHUB_REPOSITORY"), serverUrl),
    config: config === void 0 ? void 0 : { text: await readNamedFile(config), source: config },
    token: await findToken(serverUrl),
    ...readCredentials(credentialVariable),
    dryRun,
    run: { id: `cli-${randomUUID()}`, attempt: 1 },
    tempDir: tmpdir()
  };
}
var settingsFor = async (target) => withCurrentName(await settingsAsGiven(target));
async function withServices(target, use) {
  const services = createServices(await settingsFor(target), new Report(noteEntry), "command");
  try {
    return await use(services);
  } finally {
    await services.workspace.dispose();
  }
}
var remoteOf = ({ mirror }, source) => remoteFor({ mirror, repositories: [] }, source);
async function listBranches(services, source) {
  const git = await services.workspace.repository("refs");
  const refs = await listRefs(git, remoteOf(services, source), ["heads"]);
  return new Map([...refs].map(([ref, id]) => [ref.slice("refs/heads/".length), id]));
}

export {
  readNamedFile,
  settingsAsGiven,
  settingsFor,
  withServices,
  remoteOf,
  listBranches
};
