// The OAuth login that SMTP and IMAP share. The rest of this folder loads only if it is configured.
import type { Report } from "../../util/report.ts";
import type { AccessTokens } from "./access-tokens.ts";
import type { OAuthInputs, OAuthSession } from "./types.ts";

export { OAuthError, type OAuthInputs, type OAuthSession } from "./types.ts";

export type LoadAccessTokens = () => Promise<AccessTokens>;

/** What to do if a mail server refuses an access token that the provider has just issued. */
export const adviseOnRefusedToken = (userInput: string): string =>
  `A maintainer needs to check that the OAuth token is for the account in \`${userInput}\`, that ` +
  "it has the scope for this protocol, and that the account may use the protocol.";

/**
 * Returns a function that gives the run's access tokens, or undefined if OAuth is not configured.
 * Any one input shows the intent, so that a forgotten secret gets an error.
 */
export function oauthLoginOf(context: {
  settings: { oauth?: OAuthInputs; oauthSession?: OAuthSession };
  report: Report;
}): LoadAccessTokens | undefined {
  const { oauth = {}, oauthSession } = context.settings;
  if (!Object.values(oauth).some(Boolean)) return undefined;
  let tokens: AccessTokens | undefined;
  return async () => {
    const { AccessTokens } = await import("./access-tokens.ts");
    return (tokens ??= new AccessTokens(oauth, context.report, oauthSession));
  };
}
