import { readFileSync } from "node:fs";
import { createTransport } from "nodemailer";
import type { MailServer } from "../../sandbox/list/smtp.ts";
import { expect, test } from "../support/sandbox.ts";

const raw = Buffer.from("Subject: =?UTF-8?q?Th=C3=A9?=\r\n\r\n.\r\n\xe9\r\n", "latin1");

function send(smtp: MailServer, { to = ["list@example.org"], pass = smtp.password } = {}) {
  return createTransport({
    host: "127.0.0.1",
    port: smtp.port,
    secure: smtp.security === "tls",
    requireTLS: smtp.security === "starttls",
    tls: smtp.security === "none" ? {} : { ca: readFileSync(smtp.certificateFile) },
    auth: { user: smtp.user, pass },
  }).sendMail({ raw, envelope: { from: "bot@example.org", to } });
}

test.for(["tls", "starttls", "none"] as const)(
  "keeps a mail's bytes with %s",
  async (mode, { sandbox }) => {
    await sandbox.smtp.listen(mode);
    await send(sandbox.smtp);

    expect(sandbox.smtp.mails).toMatchObject([{ raw, envelope: { to: ["list@example.org"] } }]);
    expect(sandbox.smtp.mails[0].subject).toBe("Thé");
  },
);

test("refuses a login, a recipient or a mail", async ({ sandbox: { smtp } }) => {
  await expect(send(smtp, { pass: "wrong" })).rejects.toMatchObject({ responseCode: 535 });
  smtp.refuseRecipient = (address) => (address.startsWith("gone") ? 550 : undefined);
  const { rejected } = await send(smtp, { to: ["gone@example.org", "here@example.org"] });
  expect(rejected).toEqual(["gone@example.org"]);
  smtp.refuseMail = () => 451;
  await expect(send(smtp)).rejects.toMatchObject({ responseCode: 451 });
  expect(smtp.mails).toHaveLength(1);
});

test("can accept a mail and drop the connection", async ({ sandbox: { smtp, traffic } }) => {
  traffic.fail("smtp", "drop", { moment: "after" });

  await expect(send(smtp)).rejects.toMatchObject({ code: "ECONNECTION" });
  expect(smtp.mails).toHaveLength(1);
});
