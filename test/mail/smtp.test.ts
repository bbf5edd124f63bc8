import { once } from "node:events";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test, vi } from "vitest";
import { Mailer, UnconfirmedMailError } from "../../src/mail/smtp.ts";
import { loopbackCertificate } from "../../sandbox/list/certificate.ts";

const MAIL = { from: "bot@example.org", bytes: Buffer.from("Subject: Tea\n\nNow.\n") };

/** A mailer without a login, and a server of its own for it. */
async function connect(security, options) {
  const server = new SMTPServer({
    ...loopbackCertificate(),
    secure: security === "tls",
    disableReverseLookup: true,
    ...options,
  }).on("error", () => undefined);
  await once(server.server.listen(0, "127.0.0.1"), "listening");
  const port = String(server.server.address().port);
  const mailer = new Mailer({ host: "127.0.0.1", port, security });
  onTestFinished(async () => {
    await mailer.close();
    server.server.close();
  });
  return mailer;
}

test.for(["tls", "starttls"])("with %s, an unknown certificate is refused", async (security) => {
  await expect((await connect(security)).connect()).rejects.toMatchObject({
    kind: "permanent",
    message: expect.stringMatching(/no secure connection.*certificate/),
  });
});

test("a server that wants a login says which secrets are missing", async () => {
  const mailer = await connect("none");

  await expect(mailer.send(MAIL, ["a@example.org"])).rejects.toMatchObject({
    kind: "permanent",
    message: expect.stringMatching(/530.*smtp-user/),
  });
});

test("a relay that only offers a login is used without one", async () => {
  const onData = vi.fn((stream, _, done) => stream.on("end", done).resume());
  // A running process cannot be told to trust another certificate.
  vi.stubEnv("NODE_TLS_REJECT_UNAUTHORIZED", "0");
  const warning = vi.spyOn(process, "emitWarning").mockReturnValue();
  onTestFinished(() => {
    vi.unstubAllEnvs();
    warning.mockRestore();
  });
  const mailer = await connect("starttls", { authOptional: true, onData });

  expect(await mailer.send(MAIL, ["a@example.org"])).toEqual([]);
  expect(onData.mock.calls[0][1]).toMatchObject({ secure: true });
});

test.for([
  [9, []],
  [13, { kind: "timeout", constructor: UnconfirmedMailError }],
])("the answer to the data takes %i minutes", async ([minutes, outcome]) => {
  const onData = (stream, _, done) =>
    stream.resume().on("end", () => {
      vi.advanceTimersByTime(minutes * 60_000);
      done();
    });
  const mailer = await connect("none", { authOptional: true, onData });
  await mailer.connect();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });

  const result = await mailer.send(MAIL, ["a@example.org"]).catch((error) => error);

  vi.useRealTimers();
  expect(result).toMatchObject(outcome);
});
