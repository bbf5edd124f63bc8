import { expect, test } from "vitest";
import { showMailbox } from "../../../src/mail/address.ts";
import { readHeaders } from "../../../src/mail/incoming/headers.ts";
import { parseMail } from "../../../src/mail/incoming/parse.ts";
import { unwrap } from "../../../src/mail/incoming/wrapper.ts";
import { restorePeople } from "../../../src/mail/incoming/writer.ts";

const LIST = "tea@lists.example.org";
const list = { address: LIST, aliases: ["tea@old.example"] };
const REMY = "Remy Roe <remy@example.net>";
const MUNGED = `From: Remy Roe via Tea <${LIST}>`;
const SECOND = "pot-tea@mail.example.org";

async function peopleOf(...headers) {
  const raw = Buffer.from(`${headers.join("\n")}\n\nText\n`);
  return restorePeople(readHeaders(raw), await parseMail(raw), list);
}

test.each([
  [MUNGED, `Reply-To: Boss <boss@example.net>, ${REMY}`],
  [MUNGED, `Reply-To: ${LIST}`, `Cc: Boss <boss@example.net>, ${REMY}`],
  [MUNGED, "Reply-To: chat@example.com", `Cc: ${REMY}`],
  [MUNGED, "Reply-To: chat@lists.example.org", "Cc: boss@example.net, remy@example.net"],
  [MUNGED, "Reply-To: boss@example.net, remy@example.net", "Cc: other@example.net"],
  [MUNGED, "X-Original-From: Boss <boss@example.net>", `Reply-To: ${REMY}`],
  [MUNGED, "X-Mailman-Version: 3", "X-Original-From: Remy Roe <x@x.example>", `Reply-To: ${REMY}`],
  [`From: Remy Roe via Tea <${SECOND}>`, `List-Post: <mailto:${SECOND}>`, `Reply-To: ${REMY}`],
  ["From: Remy Roe via Tea <tea@old.example>", `Reply-To: ${REMY}`],
  [`From: "'Remy Roe' via Tea" <${LIST}>`, `X-Original-From: ${REMY}`, "Reply-To: b@example.net"],
  [`From: "Remy Roe (via tea Mailing List)" <${LIST}>`, "X-Original-From: remy@example.net"],
  ['From: "Remy Roe via groups.io" <remy=example.net@groups.io>', "Reply-To: boss@example.net"],
])("finds the writer in %s, %s, %s", async (...headers) => {
  expect(showMailbox((await peopleOf(...headers)).from)).toBe(REMY);
});

test("finds a writer without a name, and drops the list's own Reply-To", async () => {
  const cc = "Cc: remy@example.net, boss@example.net";
  expect(
    await peopleOf(`From: remy--- via Tea <${LIST}>`, "Reply-To: chat@example.com", cc),
  ).toMatchObject({ from: { name: "", address: "remy@example.net" }, replyTo: [] });
});

test.each([
  ["Eve <eve@example.com>", "eve@example.com", ""],
  ["Remy Roe via Tea <eve@example.com>", "eve@example.com", ""],
  ["Remy Roe via Tea <remy=example.net@example.com>", "remy=example.net@example.com", ""],
  ["Remy Roe via Tea <eve@example.com>", "", "List-Post: <mailto:eve@example.com>"],
  ["Remy Roe via Tea <eve@lists.example.org>", "", ""],
])("does not let %s pass as someone else", async (from, address, more) => {
  const claims = ["Reply-To", "X-Original-From", "Cc"].map((name) => `${name}: ${REMY}`);
  expect((await peopleOf(`From: ${from}`, ...claims, more)).from.address).toBe(address);
});

test("names the list by one address", async () => {
  const { from, replyTo, recipients } = await peopleOf(
    `From: Someone via Tea <${SECOND}>`,
    `List-Post: <mailto:${SECOND}>`,
    `Reply-To: ${SECOND}`,
    `To: ${SECOND}, tea@old.example`,
  );
  expect([from, ...replyTo, ...recipients].map(({ address }) => address)).toEqual([
    LIST,
    LIST,
    LIST,
  ]);
});

const ORIGINAL = `From: ${REMY}\nIn-Reply-To: <patch@x>\n\nText\n`;
const wrap = (from, original) =>
  Buffer.from(`${from}\nIn-Reply-To: <patch@x>\nContent-Type: message/rfc822\n\n${original}`);

test("unwraps a wrapper", async () => {
  expect(String(await unwrap(wrap(MUNGED, ORIGINAL), list))).toBe(ORIGINAL);
});

test.each([
  ["From: Remy Roe via Tea <eve@example.com>", ORIGINAL],
  [MUNGED, ORIGINAL.replace(REMY, "Boss <boss@example.net>")],
  [MUNGED, ORIGINAL.replace("patch@x", "other@x")],
])("does not unwrap a forwarded mail (%#)", async (from, original) => {
  expect(await unwrap(wrap(from, original), list)).toBeUndefined();
});
