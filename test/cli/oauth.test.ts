import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { startOAuthServer } from "../../sandbox/list/oauth.ts";
import { built, expect, SENDER, test } from "../support/sandbox.ts";
import { cli, smtpVariables } from "./cli.ts";

async function signIn(provider, answer) {
  const server = await startOAuthServer(answer);
  onTestFinished(() => void server.close());
  const urls = ["--auth-url", `${server.url}/auth`, "--token-url", `${server.url}/token`];
  return { forms: server.forms, args: ["oauth", provider, "--client-id", "app", ...urls] };
}

test.for([
  [[200, { refresh_token: "the-token" }], { code: 0, stdout: "the-token\n" }, /OAUTH_TOKEN_URL/],
  [[400, { error: "authorization_declined" }], { code: 1, stdout: "" }, /declined/],
  [[400, { error: "expired_token" }], { code: 1, stdout: "" }, /has expired/],
])("the device flow polls until %j", async ([last, expected, message], { sandbox }) => {
  const answers = [
    [200, { device_code: "d", user_code: "AB-CD", verification_uri: "the-page", interval: 0.01 }],
    [400, { error: "authorization_pending" }],
    last,
  ];
  const { args, forms } = await signIn("microsoft", () => answers.shift());

  const result = await cli(sandbox, args);

  expect(result).toMatchObject(expected);
  expect(result.stderr).toMatch(/the-page.*AB-CD/);
  expect(result.stderr).toMatch(message);
  expect(forms[0].scope).toMatch(/SMTP.Send .*IMAP.* offline_access/);
  expect(forms[2].device_code).toBe("d");
});

test("the loopback flow takes only its own state, and proves its code with PKCE", async () => {
  const { args, forms } = await signIn("google", () => [200, { refresh_token: "the-token" }]);
  const env = { OAUTH_CLIENT_SECRET: "app-secret" };
  const child = spawn(process.execPath, [join(built, "dist/cli.js"), ...args], { env });
  onTestFinished(() => void child.kill());
  const stdout = text(child.stdout);
  const [prompt] = await once(child.stderr, "data");
  const query = Object.fromEntries(new URL(/http\S+/.exec(String(prompt))[0]).searchParams);

  expect((await fetch(`${query.redirect_uri}/?code=wrong&state=other`)).status).toBe(400);
  await fetch(`${query.redirect_uri}/?code=right&state=${query.state}`);

  expect(await stdout).toBe("the-token\n");
  expect(forms).toMatchObject([{ code: "right", client_secret: "app-secret" }]);
  const challenge = createHash("sha256").update(forms[0].code_verifier).digest("base64url");
  expect(query).toMatchObject({ code_challenge: challenge, access_type: "offline" });
});

test("doctor sends a mail only on request, and only to the bot", async ({ sandbox }) => {
  sandbox.commitConfig();
  sandbox.smtp.rewrite = (mail) => ({ mail, answer: "2.0.0 OK <new@example.com> [Hostname=x]" });
  const args = ["doctor", sandbox.mirror.name, "--only", "smtp"];
  const env = smtpVariables(sandbox);
  await cli(sandbox, args, { env });
  expect(sandbox.smtp.mails).toEqual([]);

  const { stdout } = await cli(sandbox, [...args, "--send-test-mail"], { env });

  expect(sandbox.smtp.mails.map(({ envelope }) => envelope.to)).toEqual([[SENDER.address]]);
  expect(stdout).toContain("new Message-ID, <new@example.com>");
});
