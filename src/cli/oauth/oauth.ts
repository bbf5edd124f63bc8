import { reasonIn } from "../../mail/oauth/endpoint.ts";
import { CREDENTIALS, variableName } from "../../run/credentials.ts";
import { OperationalError } from "../../util/errors.ts";
import { oneLine } from "../../util/text.ts";
import { note, print } from "../terminal.ts";
import { runDeviceFlow } from "./device-flow.ts";
import { runLoopbackFlow } from "./loopback-flow.ts";
import { appOf, type OAuthApp, type OAuthOptions, type ProviderName } from "./providers.ts";

const { oauth } = CREDENTIALS;

const nextSteps = ({ tokenUrl, client }: OAuthApp) =>
  [
    "You are signed in. Store these secrets in the mirror's environment gitgitgadget:",
    `  ${variableName(oauth.tokenUrl)}: ${tokenUrl.href}`,
    `  ${variableName(oauth.clientId)}: ${client.client_id}`,
    ...(client.client_secret ? [`  ${variableName(oauth.clientSecret)}: the app's secret`] : []),
    `  ${variableName(oauth.refreshToken)}: the token on standard output. Treat it like a password.`,
  ].join("\n");

/** Runs the `oauth` command. It stores nothing, and prints only the token on standard output. */
export async function getRefreshToken(provider: ProviderName, options: OAuthOptions) {
  const app = appOf(provider, options, process.env[variableName(oauth.clientSecret)]?.trim());
  const answer = await (provider === "google" ? runLoopbackFlow : runDeviceFlow)(app);
  const { refresh_token: token, access_token: accessToken } = answer.fields;
  if (!token) {
    const reason = accessToken ? "it gave only an access token" : oneLine(reasonIn(answer));
    throw new OperationalError(
      `The provider gave no refresh token (${reason}). Check the app's settings against docs/providers.md, and run the command again.`,
    );
  }
  note(nextSteps(app));
  print(token);
}
