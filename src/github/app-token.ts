// Creates a short-lived token of a GitHub App, so that sync needs no other action for that.
import { sign } from "node:crypto";
import { OperationalError, messageOf } from "../util/errors.ts";
import { retry } from "../util/retry.ts";
import { SECOND } from "../util/time.ts";
import { GitHubError, type Repo, TIME_LIMIT, TRIES } from "./client.ts";
import { createApiRequest } from "./transport.ts";

export interface AppCredentials {
  clientId: string;
  /** The private key in PEM format. Its line breaks may be written as `\n`. */
  privateKey: string;
}

const timeLimit = () => ({ signal: AbortSignal.timeout(TIME_LIMIT) });

/** Returns the JSON Web Token by which an App proves who it is. */
function signAsApp({ clientId, privateKey }: AppCredentials): string {
  const now = Math.floor(Date.now() / SECOND);
  // GitHub accepts ten minutes at most. The start lies in the past, in case the clocks differ.
  const text = [
    { alg: "RS256", typ: "JWT" },
    { iss: clientId, iat: now - 60, exp: now + 480 },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  try {
    const signature = sign("sha256", Buffer.from(text), privateKey.replaceAll("\\n", "\n"));
    return `${text}.${signature.toString("base64url")}`;
  } catch {
    throw new OperationalError(
      "The input `app-private-key` is not a private key. Store the App's whole .pem file in the secret SYNC_APP_PRIVATE_KEY.",
    );
  }
}

/** Returns a token that may push branches and workflow files to the mirror, for one hour. */
export async function createAppToken(
  apiUrl: string,
  { owner, shortName: repo }: Pick<Repo, "owner" | "shortName">,
  app: AppCredentials,
): Promise<string> {
  const send = createApiRequest(apiUrl, signAsApp(app));
  const create = async () => {
    const request = timeLimit();
    const found = await send("GET /repos/{owner}/{repo}/installation", { owner, repo, request });
    const created = await send("POST /app/installations/{installation_id}/access_tokens", {
      installation_id: found.data.id,
      repositories: [repo],
      permissions: { contents: "write", pull_requests: "read", workflows: "write" },
      request,
    });
    return created.data.token;
  };
  try {
    return await retry(create, {
      attempts: TRIES,
      shouldRetry: (error) => new GitHubError("", error).status >= 500,
      delay: (attempt) => attempt * SECOND,
    });
  } catch (error) {
    throw new OperationalError(
      `GitHub gave no token for the App ${app.clientId}: ${messageOf(error)}. Check its key, and that it is installed on ${owner}/${repo} with write access to contents and workflows and read access to pull requests.`,
    );
  }
}

export async function revokeAppToken(apiUrl: string, token: string): Promise<void> {
  await createApiRequest(apiUrl, token)("DELETE /installation/token", { request: timeLimit() });
}
