import { expect, test } from "vitest";
import { describeChanges } from "../../src/cli/doctor/mail-changes.ts";
import { composeMail } from "../../src/mail/compose.ts";
import { isAboutRecipientCount, replacedIdIn } from "../../src/mail/providers.ts";
import { rethread } from "../../src/outbox/replaced-ids.ts";
import { missingCredentials } from "../../src/run/credentials.ts";

const OWN = "pull.1.git.1700000000.bot@example.org";
const TOKEN = "0102018c1a2b3c4d-11111111-2222-3333-4444-555555555555-000000";

test.each([
  ["250 2.0.0 OK <AB1@x.example.com> [Hostname=x.example.com]", "h", "AB1@x.example.com"],
  [
    "250 2.6.0 <AB2@x.example.com> [InternalId=7] Queued mail for delivery",
    "h",
    "AB2@x.example.com",
  ],
  [`250 Ok ${TOKEN}`, "email-smtp.eu-west-1.amazonaws.com", `${TOKEN}@eu-west-1.amazonses.com`],
  [`250 Ok ${TOKEN}`, "email-smtp.us-east-1.amazonaws.com", `${TOKEN}@email.amazonses.com`],
  [`250 2.0.0 OK <${OWN}> [Hostname=x.example.com]`, "h", undefined],
  ["250 2.0.0 Ok: queued as 4XyZ12abcd", "h", undefined],
  ["250 OK id=1rAbCd-000123-4E", "h", undefined],
  ["250 2.0.0 OK  1700000000 a1-20020a05.12 - gsmtp", "h", undefined],
  ["250 Ok 4XyZ12abcd", "h", undefined],
  ["250 2.1.5 <list@example.org> accepted for delivery", "h", undefined],
])("the answer %s from %s names the Message-ID %s", (answer, host, id) => {
  expect(replacedIdIn(answer, OWN, host)).toBe(id);
});

test.each([
  ["554 Transaction failed: Recipient count exceeds 50.", true],
  ["552 Too many recipients", true],
  ["550 Too many recipients this hour", false],
  ["550 5.1.1 No such user", false],
])("%s is about the number of recipients: %s", (reply, expected) => {
  expect(isAboutRecipientCount(reply)).toBe(expected);
});

const bot = { name: "Bot", address: "bot@example.org" };
const mail = composeMail({
  ...{ sender: bot, onBehalfOf: bot, to: [bot], cc: [], subject: "Tea <a@b>", time: 0 },
  ...{ messageId: OWN, references: ["x@y", "a@b"], body: "References: <a@b>\nä \nEnd\n" },
});

test("rethreading changes only the two headers of the thread", () => {
  const expected = mail.bytes
    .toString()
    .replace("In-Reply-To: <a@b>", "In-Reply-To: <new@b>")
    .replace("<x@y>\n <a@b>", "<x@y>\n <new@b>")
    .replace("\n\n", `\nX-Original-Message-ID: <${OWN}>\n\n`);

  expect(rethread(mail, { "a@b": "new@b" }).bytes.toString()).toBe(expected);
});

test.each([
  ["", "", /^info The mail arrived unchanged/],
  ["ä \n", "ä\n", /^error .*changed the text/],
  ['" <bot@', '" <other@', /^error .*other@example.org/],
  ["Bot via Bot", "Account", /^warning .*"Account"/],
  [
    "Message-ID:",
    "Message-ID: <n@b>\nX-Microsoft-Original-Message-ID:",
    /^warning .*<n@b>.*header keeps/,
  ],
])("doctor reports a change from %j to %j", async (from, to, expected) => {
  const findings = await describeChanges(
    mail,
    Buffer.from(mail.bytes.toString().replace(from, to)),
  );

  expect(findings.map((one) => `${one.level} ${one.text} ${one.remedy}`)).toEqual([
    expect.stringMatching(expected),
  ]);
});

test.each([
  [[], ["smtp-pass"]],
  [["oauth-token-url"], ["oauth-client-id", "oauth-refresh-token"]],
  [["oauth-token-url", "oauth-client-id", "oauth-client-secret"], []],
])("with a host, a user and %j, the secrets %j are missing", (more, missing) => {
  const isSet = ({ input }) => ["smtp-host", "smtp-user", ...more].includes(input);

  expect(missingCredentials(isSet).map(({ input }) => input)).toEqual(missing);
});
