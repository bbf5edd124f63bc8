import {
  endpointUrl,
  isOutage,
  postForm,
  reasonIn
} from "./mail-oauth-endpoint.js";
import {
  withTimeLimit
} from "./util-time-limit.js";
import "./mail-oauth.js";
import {
  OAuthError
} from "./mail-oauth-types.js";
import {
  note,
  print
} from "./cli-terminal.js";
import {
  CREDENTIALS,
  variableName
} from "./run-credentials.js";
import {
  oneLine
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import {
  MINUTE,
  SECOND,
  setTimeout
} from "./util-time.js";

// src/cli/oauth/device-flow.ts
var GRANT = "urn:ietf:params:oauth:grant-type:device_code";
var POLL_DELAY = 5 * SECOND;
async function runDeviceFlow(app) {
  const start = await postForm(app.authUrl, { ...app.client, scope: app.scope });
  const { device_code, user_code, verification_uri, interval, expires_in } = start.fields;
  if (!device_code || !user_code || !verification_uri) return start;
  note(`Open ${verification_uri}, enter the code ${user_code}, and sign in as the bot.`);
  const deadline = Date.now() + (Number(expires_in) || 900) * SECOND;
  let delay = Number(interval) * SECOND || POLL_DELAY;
  while (Date.now() < deadline) {
    await setTimeout(delay);
    const form = { ...app.client, grant_type: GRANT, device_code };
    const answer = await postForm(app.tokenUrl, form).catch((error2) => {
      if (!(error2 instanceof OAuthError) || error2.isPermanent) throw error2;
    });
    const error = answer?.fields.error;
    if (error === "expired_token") break;
    if (error === "slow_down") delay += POLL_DELAY;
    else if (answer && error !== "authorization_pending" && !isOutage(answer)) return answer;
  }
  throw new OperationalError("The code has expired. Run the command again.");
}

// src/cli/oauth/loopback-flow.ts
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
var SIGN_IN_TIME = 15 * MINUTE;
var randomText = () => randomBytes(32).toString("base64url");
function waitForRedirect(server, state) {
  return new Promise((resolve) => {
    server.on("request", (request, response) => {
      const query = new URLSearchParams(request.url?.split("?")[1]);
      response.setHeader("content-type", "text/plain");
      if (query.get("state") !== state) response.writeHead(400).end("This is not the sign-in.\n");
      else
        response.end(
          "You can close this page, and go back to the terminal.\n",
          () => resolve(query)
        );
    });
  });
}
async function runLoopbackFlow(app) {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const redirect_uri = `http://127.0.0.1:${server.address().port}`;
    const [state, verifier] = [randomText(), randomText()];
    const url = new URL(app.authUrl);
    const query = {
      client_id: app.client.client_id,
      response_type: "code",
      scope: app.scope,
      redirect_uri,
      state,
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
      // Without these two, Google gives no refresh token, or gives it only the first time.
      access_type: "offline",
      prompt: "consent"
    };
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    note(`Open this page in a browser on this machine, and sign in as the bot:

${url.href}
`);
    const tooLate = "Nobody has signed in. Run the command again.";
    const answer = await withTimeLimit(waitForRedirect(server, state), SIGN_IN_TIME, tooLate);
    const code = answer.get("code");
    if (!code) return { status: 400, fields: { error: answer.get("error") ?? "no code" } };
    const grant = { grant_type: "authorization_code", code, code_verifier: verifier, redirect_uri };
    return await postForm(app.tokenUrl, { ...app.client, ...grant });
  } finally {
    server.close().closeAllConnections();
  }
}

// src/cli/oauth/providers.ts
var GOOGLE = {
  authUrl: "https://accounts.google.com/o/oauth2/v2/auth",
  tokenUrl: "https://oauth2.googleapis.com/token",
  scope: "https://mail.google.com/"
};
function microsoft(tenant = "consumers") {
  const base = `https://login.microsoftonline.com/${encodeURIComponent(tenant)}/oauth2/v2.0`;
  const scopes = ["SMTP.Send", "IMAP.AccessAsUser.All"].map(
    (name) => `https://outlook.office.com/${name}`
  );
  return {
    authUrl: `${base}/devicecode`,
    tokenUrl: `${base}/token`,
    scope: [...scopes, "offline_access"].join(" ")
  };
}
function appOf(provider, options, secret) {
  const isGoogle = provider === "google";
  if (isGoogle && options.tenant) throw new OperationalError("--tenant is only for Microsoft.");
  if (isGoogle && !secret) {
    throw new OperationalError("Google needs the app's secret. Set OAUTH_CLIENT_SECRET.");
  }
  if (!options.authUrl !== !options.tokenUrl) {
    throw new OperationalError("Give both --auth-url and --token-url, or neither.");
  }
  const defaults = isGoogle ? GOOGLE : microsoft(options.tenant);
  return {
    authUrl: endpointUrl(options.authUrl ?? defaults.authUrl, "--auth-url"),
    tokenUrl: endpointUrl(options.tokenUrl ?? defaults.tokenUrl, "--token-url"),
    scope: defaults.scope,
    // Microsoft's device flow is for apps without a secret, and refuses one.
    client: { client_id: options.clientId, client_secret: isGoogle ? secret : void 0 }
  };
}

// src/cli/oauth/oauth.ts
var { oauth } = CREDENTIALS;
var nextSteps = ({ tokenUrl, client }) => [
  "You are signed in. Store these secrets in the mirror's environment gitgitgadget:",
  `  ${variableName(oauth.tokenUrl)}: ${tokenUrl.href}`,
  `  ${variableName(oauth.clientId)}: ${client.client_id}`,
  ...client.client_secret ? [`  ${variableName(oauth.clientSecret)}: the app's secret`] : [],
  `  ${variableName(oauth.refreshToken)}: the token on standard output. Treat it like a password.`
].join("\n");
async function getRefreshToken(provider, options) {
  const app = appOf(provider, options, process.env[variableName(oauth.clientSecret)]?.trim());
  const answer = await (provider === "google" ? runLoopbackFlow : runDeviceFlow)(app);
  const { refresh_token: token, access_token: accessToken } = answer.fields;
  if (!token) {
    const reason = accessToken ? "it gave only an access token" : oneLine(reasonIn(answer));
    throw new OperationalError(
      `The provider gave no refresh token (${reason}). Check the app's settings against docs/providers.md, and run the command again.`
    );
  }
  note(nextSteps(app));
  print(token);
}
export {
  getRefreshToken
};
