// The device flow (RFC 8628): the user types a code into a browser on any machine.
import { type EndpointAnswer, isOutage, postForm } from "../../mail/oauth/endpoint.ts";
import { OAuthError } from "../../mail/oauth/index.ts";
import { OperationalError } from "../../util/errors.ts";
import { SECOND, sleep } from "../../util/time.ts";
import { note } from "../terminal.ts";
import type { OAuthApp } from "./providers.ts";

const GRANT = "urn:ietf:params:oauth:grant-type:device_code";
/** The default delay between two polls, and also what "slow_down" adds to it. */
const POLL_DELAY = 5 * SECOND;

/** Returns the provider's last answer, which has either the tokens or an error. */
export async function runDeviceFlow(app: OAuthApp): Promise<EndpointAnswer> {
  const start = await postForm(app.authUrl, { ...app.client, scope: app.scope });
  const { device_code, user_code, verification_uri, interval, expires_in } = start.fields;
  if (!device_code || !user_code || !verification_uri) return start;
  note(`Open ${verification_uri}, enter the code ${user_code}, and sign in as the bot.`);

  const deadline = Date.now() + (Number(expires_in) || 900) * SECOND;
  let delay = Number(interval) * SECOND || POLL_DELAY;
  while (Date.now() < deadline) {
    await sleep(delay);
    const form = { ...app.client, grant_type: GRANT, device_code };
    const answer = await postForm(app.tokenUrl, form).catch((error: unknown) => {
      if (!(error instanceof OAuthError) || error.isPermanent) throw error;
    });
    const error = answer?.fields.error;
    if (error === "expired_token") break;
    if (error === "slow_down") delay += POLL_DELAY;
    else if (answer && error !== "authorization_pending" && !isOutage(answer)) return answer;
  }
  throw new OperationalError("The code has expired. Run the command again.");
}
