import { OperationalError } from "../../util/errors.ts";

/** The raw values of the `oauth-*` inputs. */
export type OAuthInputs = Partial<
  Record<"tokenUrl" | "clientId" | "clientSecret" | "refreshToken", string>
>;

/** No access token could be had. If that is permanent, a maintainer has to change a secret. */
export class OAuthError extends OperationalError {
  constructor(
    message: string,
    readonly isPermanent = true,
  ) {
    super(message);
  }
}
