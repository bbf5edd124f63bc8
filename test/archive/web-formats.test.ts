import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { restoreExportedMail } from "../../src/archive/hyperkitty/mail.ts";
import { archiveKindOf } from "../../src/archive/kinds.ts";
import { mailUrl, messageIdFromUrl } from "../../src/archive/links.ts";
import { restoreMail } from "../../src/archive/pipermail/mail.ts";
import { volumesIn } from "../../src/archive/pipermail/volumes.ts";
import { restoreAddresses } from "../../src/archive/web/addresses.ts";
import { splitMbox } from "../../src/archive/web/mbox.ts";
import { parseMail } from "../../src/mail/incoming/parse.ts";

test.for([
  ["Acked-by: Pat at Home <pat at example.org>", "Acked-by: Pat at Home <pat@example.org>"],
  ["Tested-by: pat at example.org # at v1.2", "Tested-by: pat@example.org # at v1.2"],
  ["> From: Pat <pat+tea at example.org>", "> From: Pat <pat+tea@example.org>"],
  ["Cc: a at example.org, B <b at example.org>", "Cc: a@example.org, B <b@example.org>"],
  ["Acked-by: Pat\n <pat at example.org>", "Acked-by: Pat\n <pat@example.org>"],
  ["Pat <pat at example.org> wrote:", "Pat <pat@example.org> wrote:"],
  ["Look at main.c"],
  ["Note: look at main.c"],
  ["To: be sure, have a look at main.c first"],
])("restores addresses, and no prose: %s", ([text, restored = text]) => {
  expect(restoreAddresses(text, " at ")).toBe(restored);
});

test.for([1, 7, 600, 5000])("splits an mbox that arrives in pieces of %i bytes", async (size) => {
  const first = `Subject: one\n\nFrom here on\nNote: x\n\nFrom ${"a".repeat(40)} Mon Sep 17 00:00:00 2001\nFrom: A\n${"text\n".repeat(200)}`;
  const line = "From a at example.org  Tue Dec  1 09:00:00 2026\n";
  const file = Buffer.from(`${line}${first}${line}Subject: two\n\n`);
  const pieces = [];
  for (let at = 0; at < file.length; at += size) pieces.push(file.subarray(at, at + size));

  const mails = await Readable.from(splitMbox("URL", Readable.from(pieces))).toArray();

  expect(mails.map(({ bytes }) => String(bytes))).toEqual([first, "Subject: two\n\n"]);
  expect(mails[1]).toMatchObject({ start: line.length + first.length, end: file.length });
});

test.for([
  ["2026", "2026-01-01", "2027-01-01"],
  ["2026q4", "2026-10-01", "2027-01-01"],
  ["2026-February", "2026-02-01", "2026-03-01"],
  ["Week-of-Mon-20261228", "2026-12-28", "2027-01-04"],
  ["20260228", "2026-02-28", "2026-03-01"],
])("knows the period of the volume %s", ([name, start, end]) => {
  expect(volumesIn(`<A href="${name}.txt.gz">`, 0)).toEqual([
    { name, start: Date.parse(start), end: Date.parse(end) },
  ]);
});

test("rebuilds a pipermail entry in the list's language and charset", async () => {
  const part = (name, type) =>
    `-------------- next part --------------\nA non-text attachment was scrubbed...\nName: ${name}\nType: ${type}\nURL: <https://example.org/${name}>\n`;
  const entry = `From: ola en example.org (=?utf-8?q?Ol=C3=A1?= (QA))\n\n>From \xb3\nAcked-by: O <ola en example.org>\n${part("fix.diff", "text/x-diff")}${part("s.asc", "application/pgp-signature")}`;

  expect(await parseMail(restoreMail(Buffer.from(entry, "latin1"), "iso-8859-2"))).toMatchObject({
    from: { name: "Olá (QA)", address: "ola@example.org" },
    text: "From ł\nAcked-by: O <ola@example.org>\n\n[Attachment in the archive: fix.diff https://example.org/fix.diff]",
  });
});

test("restores an encoded text from HyperKitty, and keeps the attachment", async () => {
  const text = Buffer.from("if(a)b.c = 1;\nAcked-by: Zoë <zoe(a)example.org>\n").toString("base64");
  const mail = `Content-Type: multipart/mixed; boundary=B\n\n--B\nContent-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: base64\n\n${text}\n\n--B\nContent-Type: image/png\n\nPNG\n--B--\n`;

  expect(await parseMail(await restoreExportedMail(Buffer.from(mail)))).toMatchObject({
    text: "if(a)b.c = 1;\nAcked-by: Zoë <zoe@example.org>",
    attachments: [{ name: "image/png", bytes: 3 }],
  });
});

test.for([
  ["https://example.org/archives/list/tea@example.org/", "hyperkitty"],
  ["https://example.org/pipermail/tea", "pipermail"],
  ["https://lists.sr.ht/~mia/tea", "sourcehut"],
  ["https://example.org/~mia/tea/", "public-inbox"],
  ["https://example.org/list/", "public-inbox"],
])("recognizes %s as %s", ([archive, name]) => {
  expect(archiveKindOf({ archive }).name).toBe(name);
});

test("links to a mail on sourcehut, and reads links back", () => {
  const url = mailUrl({ archive: "https://lists.sr.ht/~mia/tea/" }, "a/b@example.org");

  expect(url).toBe("https://lists.sr.ht/~mia/tea/%3Ca%2Fb@example.org%3E");
  expect(messageIdFromUrl(url)).toBe("a/b@example.org");
  expect(messageIdFromUrl(`${url}#%3Creply@example.org%3E`)).toBe("reply@example.org");
});

test("does not take the list's address in a HyperKitty link for a Message-ID", () => {
  const url = mailUrl({ archive: "https://example.org/list/tea@example.org/" }, "a@example.org");

  expect(url).toMatch(/\/list\/tea@example\.org\/message\/[A-Z2-7]{32}\/$/);
  expect(messageIdFromUrl(url)).toBeUndefined();
});

test('reads a link into a public-inbox that is named "list"', () => {
  expect(messageIdFromUrl("https://example.org/list/a@example.org/")).toBe("a@example.org");
});
