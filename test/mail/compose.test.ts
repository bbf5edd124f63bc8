import fc from "fast-check";
import { simpleParser } from "mailparser";
import { expect, test } from "vitest";
import { encodeBody } from "../../src/mail/body.ts";
import { composeMail, wireSize } from "../../src/mail/compose.ts";
import { Mail } from "../../sandbox/list/mail.ts";

const FIELDS = {
  sender: { name: "GitGitGadget", address: "gadget@example.org" },
  onBehalfOf: { name: "Carl Castell", address: "carl@example.com" },
  to: [{ name: "", address: "list@example.org" }],
  cc: [],
  subject: "[PATCH] Brew",
  time: Date.UTC(2026, 0, 2, 3, 4, 5),
  messageId: "own@example.org",
  references: [],
  body: "Text",
};
const compose = (fields) => composeMail({ ...FIELDS, ...fields });

test("writes each header once, from values", () => {
  const cc = [
    { name: "Ruiz, Remy", address: "remy@example.net" },
    { name: "Zoë", address: "zoe@example.com" },
    { name: "The list again", address: "LIST@example.org" },
  ];
  const mail = compose({ cc, references: ["v1@example.org", "not an ID", "cover@example.org"] });

  expect(mail.bytes.toString()).toBe(`From: "Carl Castell via GitGitGadget" <gadget@example.org>
To: list@example.org
Cc: "Ruiz, Remy" <remy@example.net>,
 =?UTF-8?Q?Zo=C3=AB?=
 <zoe@example.com>
Reply-To: Carl Castell <carl@example.com>
X-Original-From: Carl Castell <carl@example.com>
Subject: [PATCH] Brew
Date: Fri, 02 Jan 2026 03:04:05 +0000
Message-ID: <own@example.org>
In-Reply-To: <cover@example.org>
References: <v1@example.org>
 <cover@example.org>
MIME-Version: 1.0
Content-Type: text/plain; charset=UTF-8
Content-Transfer-Encoding: 8bit

Text
`);
  expect(mail.recipients).toEqual(["list@example.org", "remy@example.net", "zoe@example.com"]);
  expect(wireSize(mail)).toBe(mail.bytes.toString().replaceAll("\n", "\r\n").length);
});

test("puts the address that must be reached first", () => {
  const cc = [{ name: "", address: "other@example.org" }];

  expect(compose({ cc, mustReach: "other@example.org" }).recipients).toEqual([
    "other@example.org",
    "list@example.org",
  ]);
});

test("any name and subject stay text, in short ASCII lines", async () => {
  const word = fc.constantFrom(
    ...["tea", "Zoë", "山田", "🫖", '"q"', "a,b;", "(c)", "\\", "<eve@example.org>", "=?x?q?y?="],
    ...["\r\nBcc: eve@example.org", "_", "?"],
  );
  const words = fc.array(word, { minLength: 1, maxLength: 8 }).map((all) => all.join(" "));
  const tidy = (text) => text.replace(/\s+/g, " ").trim();
  const staysText = async (name, rest, tail) => {
    const subject = `[PATCH 1/2] ${rest} ${tail}`;
    const { bytes } = compose({ subject, cc: [{ name: `A ${name}`, address: "a@example.org" }] });
    const parsed = await simpleParser(bytes);

    expect(new Mail(bytes).head).toMatch(/^([ -~]{1,998}(\n|$))+$/);
    expect(new Mail(bytes).subject).toBe(tidy(subject));
    expect(parsed.bcc).toBeUndefined();
    expect(parsed.cc.value.map(({ address }) => address)).toEqual(["a@example.org"]);
    // mailparser decodes a name twice.
    if (!name.includes("=?")) expect(parsed.cc.value[0].name).toBe(tidy(`A ${name}`));
  };
  await fc.assert(fc.asyncProperty(words, words, fc.constantFrom("", "w".repeat(1200)), staysText));
});

test.for([
  ["UTF-8", "Grüße \n.\nFrom here on\n", "8bit"],
  ["a line of 998 bytes", `${"x".repeat(998)}\n`, "8bit"],
  ["a line of 1,000 bytes", `${"é".repeat(500)}\n`, "quoted-printable"],
  ["a CR", "a\r\n", "quoted-printable"],
  ["a NUL", "a\0\n", "quoted-printable"],
  ["Latin-1", Buffer.from("Gr\xf6\xdfe\n", "latin1"), "quoted-printable"],
  ["a mailbox's separator", "From x Mon Sep 17 00:00:00 2001\n", "quoted-printable"],
])("a body with %s gets the right transfer encoding", ([, body, encoding]) => {
  expect(encodeBody(Buffer.from(body)).encoding).toBe(encoding);
});

test("quoted-printable keeps every byte, in lines that servers do not change", () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 90, size: "max" }),
    fc.constantFrom("From ", " \n", "\t\n", "=\n", "\r\n"),
    fc.nat(80).map((length) => `\n${"x".repeat(length)}`),
  );
  const keeps = (pieces) => {
    const body = Buffer.concat([...pieces, "\r\n"].map((one) => Buffer.from(one)));
    const { bytes } = compose({ body });

    expect(new Mail(bytes).body).toEqual(body);
    for (const line of encodeBody(body).bytes.toString("latin1").split("\n")) {
      expect(line).toMatch(/^(?!From )([\t -~]{0,75}[!-~])?$/);
    }
  };
  fc.assert(fc.property(fc.array(piece), keeps));
});
