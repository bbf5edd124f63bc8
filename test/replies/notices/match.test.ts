import { expect, test } from "vitest";
import { addArrivals, addVerdicts } from "../../../src/replies/notices/match.ts";
import { verdictComment } from "../../../src/replies/notices/messages.ts";
import { parseNotice } from "../../../src/replies/notices/parse.ts";
import { stillHeld } from "../../../src/series/verdicts.ts";
import { DAY, HOUR, isoTime } from "../../../src/util/time.ts";

const LIST = "dev@lists.example.org";
const NOW = Date.now();
const SUBJECT = "[PATCH] tea: reject (cold) water";
const sent = (messageId, more = {}) => ({
  ...{ url: `pull/${messageId}`, sendId: messageId, messageId, version: 1, subject: SUBJECT },
  ...{ list: LIST, cc: ["rae@example.net"], time: NOW - HOUR, ...more },
});

let count = 0;
const notice = (head, body, more = {}) =>
  parseNotice({
    bytes: Buffer.from(`Message-ID: <n${++count}@x>\n${head}\n\n${body}`.replaceAll("\n", "\r\n")),
    ...{ list: LIST, isVerified: false, time: NOW, ...more },
  });
const held = (subject = SUBJECT, reason = "Message has more than 10 recipients") =>
  notice(
    "Subject: Your message awaits moderator approval",
    `Subject\n\n    ${subject}\n\nis held:\n\n${reason}\n`,
  );
const refused = (more) =>
  notice(
    'Subject: Request to mailing list "Dev" rejected',
    `Posting titled "${SUBJECT.replace(" water", "\nwater")}"\n\nreason for rejecting your request:\n\n"Buy pills"\n\nAny questions`,
    more,
  );
function dsn(recipients, id = "a@x") {
  const fields = recipients.map(
    ([address, action]) =>
      `Final-Recipient: rfc822; ${address}\nAction: ${action}\nStatus: 5.1.1\nDiagnostic-Code: smtp; 550 Buy pills,\n User unknown\n`,
  );
  const parts = [
    "text/plain\n\nBuy pills\n",
    `message/delivery-status\n\nReporting-MTA: dns; x\n\n${fields.join("\n")}`,
    `text/rfc822-headers\n\nMessage-ID:\n <${id}>\n`,
  ];
  const body = `${parts.map((part) => `--b\nContent-Type: ${part}\n`).join("")}--b--\n`;
  return notice("Content-Type: multipart/report; boundary=b", body, { list: undefined });
}
const verdictsOf = async (notices, mails = [sent("a@x")], arrived = []) =>
  addVerdicts([], await Promise.all(notices), mails, new Set(arrived));

test("finds a held mail by its subject, and takes only known reasons", async () => {
  const reason =
    "Buy pills. Message body is too big: 50123 bytes with a\nlimit of 40 KB https://x/confirm/1";
  expect(await verdictsOf([held(SUBJECT, reason)])).toMatchObject([
    { kind: "held", reasons: ["Message body is too big: 50123 bytes with a limit of 40 KB"] },
  ]);
});

test.each([
  ["a reply", () => held(`Re: ${SUBJECT}`), {}],
  ["a longer subject", () => held(`${SUBJECT} again`), {}],
  ["another list", held, { list: "gui@lists.example.org" }],
  ["a mail that was sent later", held, { time: NOW + HOUR }],
  ["a mail that was sent long ago", held, { time: NOW - 9 * DAY }],
  ["a confirmation of receipt", () => notice("Subject: Ack", `  ${SUBJECT}\n\nwas received`), {}],
  ["another mail's failure", () => dsn([[LIST, "failed"]], "b@x"), {}],
  ["a delay", () => dsn([[LIST, "delayed"]]), {}],
  ["an address that we did not send to", () => dsn([["home@example.com", "failed"]]), {}],
])("ignores a notice about %s", async (_, make, more) => {
  expect(await verdictsOf([make()], [sent("a@x", more)])).toEqual([]);
});

test("gives each notice to one of the mails with its subject", async () => {
  const mails = [sent("a@x"), sent("b@x", { time: NOW - 2 * HOUR })];
  const ids = async (...args) => (await verdictsOf(...args)).map(({ messageId }) => messageId);
  const one = held();

  expect(await ids([one, one], mails)).toEqual(["a@x"]);
  expect(await ids([one, held()], mails)).toEqual(["a@x", "b@x"]);
  expect(await ids([one], mails, ["a@x"])).toEqual(["b@x"]);
  expect(await ids([one], mails, ["a@x", "b@x"])).toEqual([]);
});

test("shows a moderator's words only from a verified notice on a held mail", async () => {
  const last = async (...notices) => (await verdictsOf(notices)).at(-1);

  expect(await last(held(), refused({ isVerified: true }))).toMatchObject({
    reasons: ["Buy pills"],
  });
  expect(await last(held(), refused())).toMatchObject({ kind: "rejected", reasons: [] });
  expect(await last(refused({ isVerified: true }))).toMatchObject({
    kind: "rejected",
    reasons: [],
  });
});

test("reads failed deliveries to the list and to a Cc", async () => {
  const [toList, toCc] = await verdictsOf([
    dsn([
      [LIST, "failed"],
      ["Rae@example.net", "failed"],
    ]),
  ]);

  const reasons = ["5.1.1 (the address does not exist)", "User unknown"];
  expect(toList).toMatchObject({ kind: "bounced", reasons });
  expect(verdictComment("carl", "Dev", [toCc], false)).toContain(
    "- `rae@example.net`: `5.1.1 (the address does not exist)` and `User unknown`",
  );
});

test("reads a failure that is only prose", async () => {
  const body =
    "mailbox is full\n\n------ This is a copy of the message\n\nMessage-Id: <a@x>\n\nspam";
  const exim = notice("X-Failed-Recipients: rae@example.net", body, { list: undefined });

  expect(await verdictsOf([exim])).toMatchObject([
    { kind: "cc-bounced", reasons: ["mailbox is full"] },
  ]);
});

test("a hold ends with the arrival, with a rejection, or after a month", async () => {
  const verdicts = await verdictsOf([held()]);

  expect(stillHeld(addArrivals(verdicts, new Set(["b@x"])))).toHaveLength(1);
  expect(stillHeld(addArrivals(verdicts, new Set(["a@x"])))).toEqual([]);
  expect(stillHeld(await verdictsOf([held(), refused()]))).toEqual([]);
  expect(stillHeld([{ ...verdicts[0], at: isoTime(NOW - 31 * DAY) }])).toEqual([]);
});

const report = (...parts) =>
  notice(
    "Content-Type: multipart/report; report-type=delivery-status;\n\tboundary=b",
    `${parts.map((part) => `--b\n${part}\n\n`).join("")}--b--\n`,
    { list: undefined },
  );
const status = (fields) =>
  `Content-Type: message/delivery-status\n\nReporting-MTA: dns; mx.example.org\n\n${fields}`;
const RETURNED = "Content-Type: message/rfc822\n\nMessage-ID: <a@x>\n\nMessage-ID: <b@x>";
const ALTERNATIVE =
  "Content-Type: multipart/alternative; boundary=c\n\n--c\nContent-Type: text/plain\n\nNot delivered.\n--c\nContent-Type: text/html\n\n<p>Not delivered.</p>\n--c--";

// These are written from the servers' known layouts. They are not captured mails.
test.each([
  [
    "Postfix",
    "Content-Description: Notification\nContent-Type: text/plain\n\n<rae@example.net>: failed",
    "Final-Recipient: rfc822; home@example.com\nOriginal-Recipient: rfc822;rae@example.net\nAction: failed\nStatus: 5.2.2\nDiagnostic-Code: X-Postfix; over\n    quota",
    `Content-Description: Undelivered Message\n${RETURNED}`,
    ["5.2.2 (the mailbox is full)", "over quota"],
  ],
  [
    "Exim",
    "Content-type: text/plain\n\n  rae@example.net\n    Unrouteable address",
    "Action: failed\nFinal-Recipient: rfc822;rae@example.net\nStatus: 5.0.0",
    RETURNED,
    ["5.0.0", "Unrouteable address"],
  ],
  [
    "Gmail",
    `Content-Type: multipart/related; boundary=r\n\n--r\n${ALTERNATIVE}\n--r--`,
    "Final-Recipient: rfc822; rae@example.net\nAction: failed\nStatus: 5.1.1\nDiagnostic-Code: smtp; 550-5.1.1 The email account that you tried to reach does\n not exist.",
    RETURNED,
    ["5.1.1 (the address does not exist)", "account that you tried to reach does not exist"],
  ],
  [
    "Exchange, which has replaced the Message-ID",
    ALTERNATIVE,
    "Final-Recipient: rfc822;rae@example.net\nAction: failed\nStatus: 5.1.10\nDiagnostic-Code: smtp;550 5.1.10 Recipient not found",
    "Content-Type: message/rfc822\n\nX-MS-Exchange-Network-Message-Id: 1f-2e\nMessage-ID:\n <new@outlook.example>\nX-Microsoft-Original-Message-ID: <a@x>\n\nText",
    ["5.1.10 (the address does not exist)", "Recipient not found"],
  ],
])("reads a failure in the layout of %s", async (_, text, fields, returned, reasons) => {
  const mails = [sent("b@x"), sent("a@x")];

  expect(await verdictsOf([report(text, status(fields), returned)], mails)).toMatchObject([
    { kind: "cc-bounced", messageId: "a@x", recipient: "rae@example.net", reasons },
  ]);
});
