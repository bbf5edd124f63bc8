import {
  Report
} from "./part-U6XSO6AR.js";
import {
  noteEntry
} from "./part-PXFWRL4B.js";
import {
  createServices,
  remoteFor
} from "./part-ES2IVJSS.js";
import {
  listRefs
} from "./part-FKBFPS4A.js";
import {
  SECOND
} from "./part-PMHVKY62.js";
import {
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/cli/connect.ts
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
var GITHUB = "https://github.com";
var variable = (name) => process.env[name]?.trim() || void 0;
function hosts() {
  const [server, api] = ["GITHUB_SERVER_URL", "GITHUB_API_URL"].map((name) => {
    const url = variable(name)?.replace(/\/+$/, "");
    if (url === void 0 || /^https?:\/\//.test(url) && URL.canParse(url)) return url;
    throw new Fault(`${name} is "${url}". Set it to a URL that starts with https://.`);
  });
  const serverUrl = server ?? (api ? new URL(api).origin.replace("//api.", "//") : GITHUB);
  const hosted = serverUrl === GITHUB || serverUrl.endsWith(".ghe.com");
  const usual = hosted ? serverUrl.replace("//", "//api.") : `${serverUrl}/api/v3`;
  return { serverUrl, apiUrl: api ?? usual };
}
async function findToken(serverUrl) {
  const args = ["auth", "token", "--hostname", new URL(serverUrl).host];
  const askGh = () => promisify(execFile)("gh", args, { timeout: 30 * SECOND }).then(
    ({ stdout }) => stdout.trim(),
    () => ""
  );
  const token = variable("GITHUB_TOKEN") ?? await askGh();
  if (token) return token;
  throw new Fault("There is no token. Set GITHUB_TOKEN, or log in with `gh auth login`.");
}
function repositoryName(given, serverUrl) {
  if (given === void 0)
    throw new Fault("Name the mirror with --repo OWNER/REPO, or in GITHUB_REPOSITORY.");
  const name = given.replace(`${serverUrl}/`, "").replace(/(\.git)?\/?$/, "");
  if (/^\w[\w-]*\/(?!\.+$)[\w.-]+$/.test(name)) return name;
  throw new Fault(`"${given}" is not a repository on ${serverUrl}. Write it as OWNER/REPO.`);
}
async function readNamedFile(path, remedy = "Check the path.") {
  try {
    return await readFile(path);
  } catch (error) {
    const absent = error.code === "ENOENT";
    throw new Fault(
      `${path || '""'} ${absent ? "does not exist" : `cannot be read (${messageOf(error)})`}. ${remedy}`
    );
  }
}
async function settingsFor({ repo, config, dryRun = false }) {
  const { serverUrl, apiUrl } = hosts();
  return {
    serverUrl,
    apiUrl,
    repository: repositoryName(repo ?? variable("GITHUB_REPOSITORY"), serverUrl),
    config: config === void 0 ? void 0 : { text: await readNamedFile(config), source: config },
    token: await findToken(serverUrl),
    pushToken: variable("PUSH_TOKEN"),
    upstreamToken: variable("UPSTREAM_TOKEN"),
    dryRun,
    smtp: {
      host: variable("SMTP_HOST"),
      port: variable("SMTP_PORT"),
      user: variable("SMTP_USER"),
      pass: variable("SMTP_PASS") && process.env.SMTP_PASS,
      security: variable("SMTP_SECURITY")
    },
    run: { id: `cli-${randomUUID()}`, attempt: 1 },
    tempDir: tmpdir()
  };
}
async function withServices(target, use) {
  const services = createServices(await settingsFor(target), new Report(noteEntry), "command");
  try {
    return await use(services);
  } finally {
    await services.workspace.dispose();
  }
}
var remoteOf = ({ mirror }, source) => remoteFor({ mirror, served: [] }, source);
async function headsOf(services, source) {
  const git = await services.workspace.repository("refs");
  const refs = await listRefs(git, remoteOf(services, source), ["heads"]);
  return new Map([...refs].map(([ref, id]) => [ref.slice("refs/heads/".length), id]));
}

export {
  readNamedFile,
  settingsFor,
  withServices,
  remoteOf,
  headsOf
};
