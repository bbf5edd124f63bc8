import { expect, test } from "vitest";
import { splitForward } from "../../../src/mail/incoming/forward.ts";
import { parseMail } from "../../../src/mail/incoming/parse.ts";

/** Each character stands for one byte. */
const parse = (raw) => parseMail(Buffer.from(`From: Remy <remy@example.net>\n${raw}`, "latin1"));
const armor = (kind) =>
  `-----BEGIN PGP ${kind}-----\nVersion: 1\n\nAAAA\n=BBBB\n-----END PGP ${kind}-----`;

test.for([
  ["\n\x1b$BCc\x1b(B", "茶"],
  ['Content-Type: text/html\n\n<meta charset="iso-8859-2"><p>\xb3\xf3d\xbc', "łódź"],
  ['Content-Type: text/html\n\n<meta content="text/html; charset=koi8-r">\xde\xc1\xca', "чай"],
  [
    `\n-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n- -cold\n- - one\n${armor("SIGNATURE")}\n- PS`,
    "-cold\n- one\n- PS",
  ],
  [`\nThe tag ends in\n${armor("SIGNATURE")}`, `The tag ends in\n${armor("SIGNATURE")}`],
])("reads %j", async ([raw, text]) => {
  expect((await parse(raw)).text).toBe(text);
});

const smime = (hex) =>
  `Content-Type: application/pkcs7-mime\nContent-Transfer-Encoding: base64\n\n${Buffer.from(hex, "hex").toString("base64")}`;

test("opens an S/MIME mail that is only signed", async () => {
  const piece = (text) =>
    `04${Buffer.of(text.length).toString("hex")}${Buffer.from(text).toString("hex")}`;
  const content = `a0802480${piece("Content-Type: text/plain\r\n\r\nToo ")}${piece("hot.")}00000000`;
  const signed = `308006092a864886f70d010702a08030800201013100308006092a864886f70d010701${content}${"0000".repeat(4)}`;
  expect(await parse(smime(signed))).toMatchObject({ text: "Too hot.", attachments: [] });
});

test.for([
  [smime("300b06092a864886f70d010703"), "S/MIME", ""],
  [smime("3080"), "S/MIME", ""],
  [`\nHello\n${armor("MESSAGE")}`, "PGP", "Hello"],
  [
    "Content-Type: multipart/encrypted; boundary=b\n\n--b\nContent-Type: application/pgp-encrypted\n\nVersion: 1\n--b--",
    "PGP",
    "",
  ],
])("says that %j cannot be opened", async ([raw, kind, text]) => {
  expect(await parse(raw)).toMatchObject({ text, problem: expect.stringContaining(kind) });
});

test("keeps an attached mail apart from the forwarder's words", async () => {
  const inner = "Content-Type: message/rfc822\n\nFrom: Mia <mia@example.org>\n\nDrop it.";
  expect(
    await parse(
      `Content-Type: multipart/mixed; boundary=b\n\n--b\n\nSee this.\n--b\n${inner}\n--b--`,
    ),
  ).toMatchObject({
    text: "See this.",
    forwarded: [{ writer: "Mia <mia@example.org>", text: "Drop it." }],
  });
});

test.for([
  ["---------- Forwarded message ---------\nFrom: Mia\nSubject: Re: [PATCH] tea", "Re: tea"],
  ["Begin forwarded message:\n\nFrom: Mia", "Re: tea"],
  ["Von: Mia\nGesendet: 2. März 2026 10:00\nAn: r@example.net\nBetreff: tea", "WG: tea"],
])("keeps the mail below %j apart from the forwarder's words", ([head, subject]) => {
  expect(splitForward(`See this.\n\n${head}\n\nDrop it.`, subject)).toMatchObject({
    text: "See this.",
    forwarded: [{ text: `${head}\n\nDrop it.` }],
  });
});

test("converts an international domain", async () => {
  const { from } = await parseMail(Buffer.from("From: Ida <ida@tée.example>\n\nHi"));
  expect(from).toEqual({ name: "Ida", address: "ida@xn--te-bja.example" });
});

test.for([
  ["Auto-Submitted: auto-replied", true],
  ["Return-Path: <>", true],
  ["Subject: [tea] Automatische Antwort: [PATCH] tea", true],
  ["Auto-Submitted: no\nPrecedence: bulk\nX-Auto-Response-Suppress: All", false],
  ["Subject: Re: [PATCH] auto: add an automatic reply", false],
])("%j is automatic: %s", async ([headers, expected]) => {
  expect((await parse(`${headers}\n\nHi`)).isAutomatic).toBe(expected);
});
