// The OAuth login and doctor's test mail, against a real Dovecot.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer } from "node:tls";
import { afterAll, beforeAll, describe, onTestFinished, vi } from "vitest";
import { loopbackCertificate } from "../../sandbox/list/certificate.ts";
import { startOAuthServer } from "../../sandbox/list/oauth.ts";
import { openSources } from "../../src/archive/kinds.ts";
import { HOUR } from "../../src/util/time.ts";
import { cli, smtpVariables } from "../cli/cli.ts";
import { expect, LIST, test } from "../support/sandbox.ts";
import { Dovecot } from "./dovecot.ts";
import { hasPackages } from "./packages.ts";

const variablesOf = (inputs) =>
  Object.fromEntries(
    Object.entries(inputs).map(([name, value]) => [name.toUpperCase().replaceAll("-", "_"), value]),
  );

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

  test("doctor logs in with TLS, if it trusts the certificate", async ({ sandbox }) => {
    const inputs = await inputsFor("three");
    const [certificate, trusted] = [loopbackCertificate(), join(sandbox.folder, "imap.pem")];
    writeFileSync(trusted, certificate.cert);
    const front = createServer(certificate, (client) => {
      const server = connect(Number(inputs["imap-port"]), "127.0.0.1");
      for (const socket of [client, server]) socket.on("error", () => undefined);
      client.pipe(server).pipe(client);
    });
    await once(front.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void front.close());
    const port = String(front.address().port);
    const env = variablesOf({ ...inputs, "imap-port": port, "imap-security": "tls" });
    sandbox.commitConfig();
    const args = ["doctor", sandbox.mirror.name, "--only", "archive"];

    const refused = await cli(sandbox, args, { env });
    const accepted = await cli(sandbox, args, { env: { ...env, NODE_EXTRA_CA_CERTS: trusted } });

    expect(refused.stdout).toMatch(/IMAP server could not be read: self-signed certificate/);
    expect([refused.code, accepted.code]).toEqual([1, 0]);
    expect(dovecot.commandsAfterLogin).toEqual(["EXAMINE INBOX", "LOGOUT"]);
  });

  test("logs in again with a new token when the old one ends", async () => {
    const inputs = dovecot.inputs("four");
    const server = await startOAuthServer(() => [200, { access_token: inputs["imap-pass"] }]);
    const imap = { host: "127.0.0.1", port: inputs["imap-port"], security: "none", user: "four" };
    const oauth = { tokenUrl: server.url, clientId: "app", refreshToken: "refresh-0" };
    const report = { hideEverywhere: () => undefined };
    const [source] = await openSources({ settings: { imap, oauth }, report }, [LIST]);
    onTestFinished(() => (vi.useRealTimers(), server.close(), source.close()));
    dovecot.commands = [];

    await source.check();
    await source.check();
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + HOUR });
    await source.check();

    expect(server.forms).toHaveLength(2);
    expect(dovecot.commands.filter((line) => line.startsWith("AUTHENTICATE"))).toHaveLength(2);
  });

  test("doctor finds its test mail, and reports what has changed", async ({ sandbox }) => {
    const env = { ...smtpVariables(sandbox), ...variablesOf(await inputsFor("two")) };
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
