// The OAuth login and doctor's test mail, against a real Dovecot.
import { afterAll, beforeAll, describe, onTestFinished } from "vitest";
import { startOAuthServer } from "../../sandbox/list/oauth.ts";
import { cli, smtpVariables } from "../cli/cli.ts";
import { expect, test } from "../support/sandbox.ts";
import { Dovecot } from "./dovecot.ts";
import { hasPackages } from "./packages.ts";

describe.skipIf(!hasPackages("dovecot-imapd"))("Dovecot with OAuth", () => {
  let dovecot: Dovecot;
  beforeAll(() => (dovecot = new Dovecot()).start());
  afterAll(() => dovecot.stop());

  async function inputsFor(user, token = dovecot.inputs(user)["imap-pass"]) {
    const server = await startOAuthServer(() => [200, { access_token: token }]);
    onTestFinished(() => void server.close());
    const oauth = { "oauth-token-url": server.url, "oauth-client-id": "app" };
    return {
      ...dovecot.inputs(user),
      ...oauth,
      "oauth-refresh-token": "refresh-0",
      "imap-pass": "",
    };
  }

  test("a refused token is explained, and the runner is told to mask it", async ({ sandbox }) => {
    const inputs = await inputsFor("one", "wrong-token");

    const { code, log } = await sandbox.run("mirror-mailing-list", { inputs });

    expect(code).toBe(1);
    expect(log).toMatch(/refused the login.*OAuth token is for the account in `imap-user`/);
    expect(log.replace(/^::add-mask::.*/gm, "")).not.toContain("wrong-token");
  });

  test("doctor finds its test mail, and reports what has changed", async ({ sandbox }) => {
    const inputs = Object.entries(await inputsFor("two"));
    const variables = inputs.map(([name, value]) => [
      name.toUpperCase().replaceAll("-", "_"),
      value,
    ]);
    const env = { ...smtpVariables(sandbox), ...Object.fromEntries(variables) };
    const inbox = dovecot.inbox("two");
    sandbox.commitConfig();
    sandbox.smtp.acceptToken = (token) => token === dovecot.inputs("two")["imap-pass"];
    sandbox.smtp.rewrite = (mail) => {
      setTimeout(() => inbox.add(Buffer.concat([mail.bytes, Buffer.from("A footer\n")])), 1000);
      return { mail };
    };

    const args = ["doctor", sandbox.mirror.name, "--only", "smtp", "--send-test-mail"];
    const { stdout } = await cli(sandbox, args, { env });

    expect(stdout.match(/The provider changed.*/g)).toEqual([
      "The provider changed the text, so patches may not apply.",
    ]);
    expect(dovecot.commands).toContainEqual(expect.stringMatching(/^AUTHENTICATE XOAUTH2/));
  });
});
