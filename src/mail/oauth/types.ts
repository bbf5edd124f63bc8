import { OperationalError } from "../../util/errors.ts";

/** The raw values of the `oauth-*` inputs. */
export type OAuthInputs = Partial<
  Record<"tokenUrl" | "clientId" | "clientSecret" | "refreshToken", string>
>;

/** What the OAuth server has issued. `watch` shares one session among all its runs. */
export interface OAuthSession {
  accessToken?: { value: string; renewAt: number };
  /** A refresh token that replaces the configured one. */
  refreshToken?: string;
}

/** No access token could be had. If that is permanent, a maintainer has to change a secret. */
export class OAuthError extends OperationalError {
  constructor(
    message: string,
    readonly isPermanent = true,
  ) {
    super(message);
  }
}
