import { array, assert, constantFrom, oneof, property, string } from "fast-check";
import { expect, test } from "vitest";
import {
  headerText,
  parseThreadHeaders,
  readHeaders,
  readIds,
} from "../../../src/mail/incoming/headers.ts";

const lineage = (head) =>
  parseThreadHeaders(readHeaders(Buffer.from(`${head}\n\nReferences: <body@x>\n`)));

test.for([
  ["<a@x> <b@x>", ["a@x", "b@x"]],
  ["<a@x><b@x>,<c@x>", ["a@x", "b@x", "c@x"]],
  [`<a@x> (Remy's message of "Mon, 1 Jan (UTC)")`, ["a@x"]],
  ["<a@x> (message from Remy <remy@x> on Monday)", ["a@x"]],
  [`Message from "Remy <remy@x>" of Monday <a@x>`, ["a@x"]],
  ["<a@x>; from remy@x on Mon, Jan 01", ["a@x"]],
  ["<long. \tfolded@x>", ["long.folded@x"]],
  ["a@x", ["a@x"]],
  ["(never closed <a@x>", ["a@x"]],
  ['<"odd(one"@x> <b@x>', ['"odd(one"@x', "b@x"]],
  ["=?utf-8?q?=3Clong?= =?utf-8?q?=40x=3E?=", ["long@x"]],
  ["<a@x> =?utf-8?q?=3Clong?= =?utf-8?q?=40x=3E?= <b@x>", ["a@x", "long@x", "b@x"]],
  ["<a@x> (Remy =?utf-8?q?=29?= <remy@x>)", ["a@x"]],
  ["<>", []],
])("reads the IDs of %s", ([header, ids]) => {
  expect(readIds(header)).toEqual(ids);
});

test("reads folded, repeated and oddly spelt headers, and never the body", () => {
  const head =
    "From remy Mon Jan  1\r\nMESSAGE-id:\r\n <me@x>\r\nreferences: <a@x>\r\n\t<b@x>\r\nReferences : <c@x>\r";
  expect(lineage(head)).toEqual({
    messageId: "me@x",
    ancestors: ["a@x", "b@x", "c@x"],
    parents: 1,
  });
  expect(lineage("Subject: alone")).toEqual({ messageId: "", ancestors: [], parents: 0 });
});

test("takes both parents where the headers disagree, and never the mail itself", () => {
  const head = "Message-ID: <me@x>\nIn-Reply-To: <c@x>\nReferences: <a@x> <b@x> <me@x>";
  expect(lineage(head)).toMatchObject({ ancestors: ["a@x", "b@x", "c@x"], parents: 2 });
});

test("keeps the first and the nearest of very many ancestors", () => {
  const ids = Array.from({ length: 5000 }, (_, at) => `<${at}@x>`);
  const { ancestors } = lineage(`References: ${ids.join("\n ")}`);
  expect([ancestors.length, ancestors[0], ancestors.at(-1)]).toEqual([12, "0@x", "4999@x"]);
});

test("decodes a header onto one line, in any charset or none", () => {
  const raw = "Subject: =?koi8-r?B?/sHK?=\n =?utf-8?q?=0Atime?=\nFrom: Ren\xe9 <r@x>\n\n";
  const headers = readHeaders(Buffer.from(raw, "latin1"));
  expect(headerText(headers, "subject")).toBe("Чай time");
  expect(headerText(headers, "from")).toBe("René <r@x>");
});

test("gives only clean IDs, whatever a header holds", () => {
  const piece = oneof(string(), constantFrom("<", ">", "(", ")", '"', "\\", "@", "\0", "=?", "\t"));
  const isClean = (pieces) => readIds(pieces.join("")).every((id) => /^[^\s<>\0]+$/.test(id));
  assert(property(array(piece, { maxLength: 30 }), isClean), { seed: 1, numRuns: 500 });
});
