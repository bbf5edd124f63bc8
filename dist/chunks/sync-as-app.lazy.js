import {
  GitHubError,
  Repo,
  TIME_LIMIT,
  TRIES,
  connect
} from "./github-client.js";
import {
  basicCredential
} from "./git-transfer.js";
import {
  retry
} from "./util-retry.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  createApiRequest
} from "./github-transport.js";
import "./util-http.js";
import {
  SECOND
} from "./util-time.js";

// src/github/app-token.ts
import { sign } from "node:crypto";
var timeLimit = () => ({ signal: AbortSignal.timeout(TIME_LIMIT) });
function signAsApp({ clientId, privateKey }) {
  const now = Math.floor(Date.now() / SECOND);
  const text = [
    { alg: "RS256", typ: "JWT" },
    { iss: clientId, iat: now - 60, exp: now + 480 }
  ].map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  try {
    const signature = sign("sha256", Buffer.from(text), privateKey.replaceAll("\\n", "\n"));
    return `${text}.${signature.toString("base64url")}`;
  } catch {
    throw new OperationalError(
      "The input `app-private-key` is not a private key. Store the App's whole .pem file in the secret SYNC_APP_PRIVATE_KEY."
    );
  }
}
async function createAppToken(apiUrl, { owner, shortName: repo }, app) {
  const send = createApiRequest(apiUrl, signAsApp(app));
  const create = async () => {
    const request = timeLimit();
    const found = await send("GET /repos/{owner}/{repo}/installation", { owner, repo, request });
    const created = await send("POST /app/installations/{installation_id}/access_tokens", {
      installation_id: found.data.id,
      repositories: [repo],
      permissions: { contents: "write", pull_requests: "read", workflows: "write" },
      request
    });
    return created.data.token;
  };
  try {
    return await retry(create, {
      attempts: TRIES,
      shouldRetry: (error) => new GitHubError("", error).status >= 500,
      delay: (attempt) => attempt * SECOND
    });
  } catch (error) {
    throw new OperationalError(
      `GitHub gave no token for the App ${app.clientId}: ${messageOf(error)}. Check its key, and that it is installed on ${owner}/${repo} with write access to contents and workflows and read access to pull requests.`
    );
  }
}
async function revokeAppToken(apiUrl, token) {
  await createApiRequest(apiUrl, token)("DELETE /installation/token", { request: timeLimit() });
}

// src/sync/as-app.ts
async function runAsApp(context, app, run) {
  const { settings, effects, priority, report } = context;
  const token = await createAppToken(settings.apiUrl, context.mirror, app);
  report.hideEverywhere(token);
  report.hideEverywhere(basicCredential(token));
  const mirror = new Repo(context.mirror.name, connect({ ...settings, token, effects }, priority));
  try {
    await run({ ...context, mirror, repositories: context.repositories.with(0, mirror) });
  } finally {
    await revokeAppToken(settings.apiUrl, token).catch((error) => {
      report.info(`The App's token stays valid for up to an hour: ${report.explain(error)}`);
    });
  }
}
export {
  runAsApp
};
