// The loopback flow (RFC 8252): the browser hands a code to a server on this machine. PKCE makes
// that code useless to any other program.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { type EndpointAnswer, postForm } from "../../mail/oauth/endpoint.ts";
import { withTimeLimit } from "../../util/time-limit.ts";
import { MINUTE } from "../../util/time.ts";
import { note } from "../terminal.ts";
import type { OAuthApp } from "./providers.ts";

const SIGN_IN_TIME = 15 * MINUTE;

const randomText = () => randomBytes(32).toString("base64url");

/** Waits for the browser's request that has our `state`. Any other request gets an error page. */
function waitForRedirect(server: Server, state: string): Promise<URLSearchParams> {
  return new Promise((resolve) => {
    server.on("request", (request, response) => {
      const query = new URLSearchParams(request.url?.split("?")[1]);
      response.setHeader("content-type", "text/plain");
      if (query.get("state") !== state) response.writeHead(400).end("This is not the sign-in.\n");
      else
        response.end("You can close this page, and go back to the terminal.\n", () =>
          resolve(query),
        );
    });
  });
}

/** Returns the provider's last answer, which has either the tokens or an error. */
export async function runLoopbackFlow(app: OAuthApp): Promise<EndpointAnswer> {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const redirect_uri = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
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
      prompt: "consent",
    };
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    note(`Open this page in a browser on this machine, and sign in as the bot:\n\n${url.href}\n`);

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
