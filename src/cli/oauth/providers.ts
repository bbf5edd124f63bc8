// The endpoints and scopes of the providers that the `oauth` command knows.
import { endpointUrl } from "../../mail/oauth/endpoint.ts";
import { OperationalError } from "../../util/errors.ts";

export type ProviderName = "microsoft" | "google";

/** The options of the `oauth` command. command.ts describes each one. */
export interface OAuthOptions {
  clientId: string;
  tenant?: string;
  authUrl?: string;
  tokenUrl?: string;
}

export interface OAuthApp {
  /** Where a sign-in starts. */
  authUrl: URL;
  tokenUrl: URL;
  scope: string;
  client: { client_id: string; client_secret?: string };
}

const GOOGLE = {
  authUrl: "https://accounts.google.com/o/oauth2/v2/auth",
  tokenUrl: "https://oauth2.googleapis.com/token",
  scope: "https://mail.google.com/",
};

function microsoft(tenant = "consumers") {
  const base = `https://login.microsoftonline.com/${encodeURIComponent(tenant)}/oauth2/v2.0`;
  const scopes = ["SMTP.Send", "IMAP.AccessAsUser.All"].map(
    (name) => `https://outlook.office.com/${name}`,
  );
  return {
    authUrl: `${base}/devicecode`,
    tokenUrl: `${base}/token`,
    scope: [...scopes, "offline_access"].join(" "),
  };
}

/** Combines a provider's defaults with the user's options. Throws if those do not fit. */
export function appOf(provider: ProviderName, options: OAuthOptions, secret?: string): OAuthApp {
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
    client: { client_id: options.clientId, client_secret: isGoogle ? secret : undefined },
  };
}
