import { array, assert, constantFrom, property, string } from "fast-check";
import { expect, test } from "vitest";
import { isAddress, parseMailboxes, showMailbox, uniqueMailboxes } from "../../src/mail/address.ts";
import { oneLine } from "../../src/util/text.ts";

const read = (text: string) => parseMailboxes(text).mailboxes.map((m) => `${m.name}|${m.address}`);

test.for<[string, ...string[]]>([
  ["jo@example.org", "|jo@example.org"],
  ["Jo Q. Doe <jo@example.org>; al@example.org,", "Jo Q. Doe|jo@example.org", "|al@example.org"],
  ["Jo<jo@example.org>", "Jo|jo@example.org"],
  ['"Doe, Jo \\"JD\\"" <jo@example.org>', 'Doe, Jo "JD"|jo@example.org'],
  ['Jo "JD" O\'Doe <jo@example.org>', 'Jo "JD" O\'Doe|jo@example.org'],
  ["“Doe, Jo” <jo@example.org>", "Doe, Jo|jo@example.org"],
  ["Doe, Jo <jo@example.org>", "Doe, Jo|jo@example.org"],
  ["Jo Doe, Jr. <jo@example.org>", "Jo Doe, Jr.|jo@example.org"],
  ["Jo Doe (Tea, Inc.) <jo@example.org>", "Jo Doe (Tea, Inc.)|jo@example.org"],
  ["jo@example.org (Jo Doe)", "Jo Doe|jo@example.org"],
  ["Jo Doe (jo@example.org)", "Jo Doe|jo@example.org"],
  ["Jo Doe jo@example.org Al al@example.org", "Jo Doe|jo@example.org", "Al|al@example.org"],
  ["jo@example.org and al@example.org.", "|jo@example.org", "|al@example.org"],
  ["jo@example.org, and Al <al@example.org>", "|jo@example.org", "Al|al@example.org"],
  ["Jo [jo@example.org](mailto:jo@example.org)", "Jo|jo@example.org"],
  ["Jo <[jo@example.org](mailto:jo@example.org)>", "Jo|jo@example.org"],
  ["[Jo Doe](mailto:jo@example.org)", "Jo Doe|jo@example.org"],
  ["Jo <jo@example.org<mailto:jo@example.org>>", "Jo|jo@example.org"],
  ["jo@example.org<mailto:jo@example.org>", "|jo@example.org"],
  ["Jo [mailto:jo@example.org]", "Jo|jo@example.org"],
  ["Jo &lt;jo@example.org&gt;", "Jo|jo@example.org"],
  ["Jo \\<j\\_o@example.org\\>", "Jo|j_o@example.org"],
  ["Jo\u00A0<\u200Bjo@example.org >", "Jo|jo@example.org"],
  ["`jo@example.org`", "|jo@example.org"],
  ["`Jo <jo@example.org>`", "Jo|jo@example.org"],
  ["<stable@example.org> # 5.4, 5.10", "|stable@example.org"],
  ["Jo <jo@example.org> [for the docs]", "Jo|jo@example.org"],
  ["=?UTF-8?q?Zo=C3=AB?= <zoe@example.org>", "Zoë|zoe@example.org"],
  ["jo@bücher.example", "|jo@xn--bcher-kva.example"],
  ['"al@example.org, x" <jo@example.org>', "al@example.org, x|jo@example.org"],
])("reads %s", ([text, ...expected]) => {
  expect(read(text)).toEqual(expected);
  expect(parseMailboxes(text).unreadable).toEqual([]);
});

test.for([
  ["Jo <jo@example>", "Jo <jo@example>"],
  ["Jo <jo at example.org>", "Jo <jo at example.org>"],
  ["jo@@example.org", "jo@@example.org"],
  ["zoë@example.org", "zoë@example.org"],
  ["al@example.org, @jo", "@jo"],
  ["al@example.org, Jo Doe", "Jo Doe"],
  ["Jo Doe, Al Roe <al@example.org>", "Jo Doe"],
  ["Jo <jo@example.org", "Jo <jo@example.org"],
])("names what it cannot read in %s", ([text = "", part]) => {
  expect(parseMailboxes(text).unreadable).toEqual([part]);
});

test("keeps each address once, with the first name given", () => {
  const { mailboxes } = parseMailboxes("jo@example.org, Jo <JO@example.org>, J <jo@example.org>");
  expect(uniqueMailboxes(mailboxes)).toEqual([{ name: "Jo", address: "jo@example.org" }]);
});

const pieces = [...'"\\<>()[],;#@ \n.é&', "and", "x", "al@example.org", "mailto:", "](", "&lt;"];
const soup = array(constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(""));

test("returns only valid addresses for any input", () => {
  const check = (text: string) =>
    parseMailboxes(text).mailboxes.every((m) => isAddress(m.address) && m.name === oneLine(m.name));
  assert(property(soup, check));
  assert(property(string({ unit: "binary" }), check));
});

test("no name can add, change or hide an address", () => {
  assert(
    property(soup, (name) => {
      const { mailboxes, unreadable } = parseMailboxes(showMailbox({ name, address: "j@a.org" }));
      expect([mailboxes.map((m) => m.address), unreadable]).toEqual([["j@a.org"], []]);
    }),
  );
});
