import { expect, test } from "vitest";
import { collectTrailers, readTrailers } from "../../../src/replies/trailers/parse.ts";
import { isGivenBy } from "../../../src/replies/trailers/trailer.ts";

const REVIEWED = "Reviewed-by: Remy Ruiz <remy@example.net>";
const REMY = { name: "Remy Ruiz", address: "remy@example.net" };
const ENGLISH =
  "-----Original Message-----\nFrom: Carl <carl@example.com>\nSent: 3 May 2026 09:00\nSubject: [PATCH] tea\n";
const GERMAN = `${"_".repeat(32)}\nVon: Carl <carl@example.com>\nGesendet: 3. Mai 2026 09:00\nAn: Remy\nBetreff: [PATCH] tea\n`;

test.each([
  "Reviewed-by: Remy Ruiz <mailto:remy@example.net>",
  "Reviewed-by: Remy Ruiz [mailto:remy@example.net]",
  "Reviewed-by: Remy Ruiz <<remy@example.net>>",
  "Reviewed-by: Remy Ruiz <<mailto:remy@example.net>>",
  "Reviewed-by: Remy Ruiz <remy@example.net> <mailto:remy@example.net>",
  "Reviewed-by: Remy Ruiz <remy@example.net <remy@example.net>>",
  "Reviewed-by: Remy Ruiz <[remy@example.net](mailto:remy@example.net)>",
  "Reviewed-by: Remy Ruiz &lt;remy@example.net&gt;",
  "Reviewed-by: Remy Ruiz < remy@example.net >",
  "Reviewed\u2011by\u00A0:\u00A0Remy\u00A0Ruiz\u00A0<remy@example.net>\u200B",
  "Reviewed-by:\nRemy Ruiz\n<remy@example.net>",
  "Reviewed-by: Remy\nRuiz <remy@example.net>",
  "Reviewed-by: Remy Ruiz <\nremy@example.net>",
  "Reviewed-by: Remy Ruiz <remy@example.net\n<mailto:remy@example.net>>",
  `${ENGLISH}\n> +tea\n\n${REVIEWED}`,
  `${GERMAN}\n> +tea\n\n${REVIEWED}`,
])("reads %j", (body) => {
  expect(readTrailers(body, REMY)).toMatchObject({ trailers: [REVIEWED], nearMisses: [] });
});

test.each([ENGLISH, GERMAN])("only names a trailer in an unquoted original: %j", (headers) => {
  const body = `No.\n\n${headers}\nTea.\n\n${REVIEWED}\nAcked-by: Mia <mia@example.org>\n`;
  expect(readTrailers(body, REMY)).toMatchObject({ trailers: [], nearMisses: [REVIEWED] });
});

test.each([
  "Reviewd-by: Remy Ruiz <remy@example.net>",
  "Reviewed by: Remy Ruiz <remy@example.net>",
  "Acked-by Remy Ruiz <remy@example.net>",
  "Tested-by: Remy Ruiz",
  "Reviewed-by: Remy Ruiz <remy@example.net",
  "Reviewed-and-tested-by: Remy Ruiz <remy@example.net>",
  "R-b: Remy Ruiz <remy@example.net>",
  `Fine, so ${REVIEWED}`,
])("names the near miss %j", (line) => {
  expect(readTrailers(line, REMY)).toMatchObject({ trailers: [], nearMisses: [line] });
});

test.each([
  "Tested by running the suite.",
  "Reviewed-by tags are kept.",
  "Reported-by: Remy Ruiz <remy@example.net>",
  "Signed-off-by: Remy Ruiz <remy@example.net>",
  "> Reviewd-by: Remy Ruiz <remy@example.net>",
])("sees no near miss in %j", (line) => {
  expect(readTrailers(line, REMY).nearMisses).toEqual([]);
});

test.each(["Nacked-by", "NAKed-by", "NACKED-BY"])("reads %s", (key) => {
  expect(collectTrailers(`${key}: R <r@example.net>`)).toEqual(["Nacked-by: R <r@example.net>"]);
});

test.each([
  ["For the whole\nseries:", true],
  ["For both patches,", true],
  ["Patches 1-3 are fine.", true],
  ["> for the whole series", false],
  ["For this patch:", false],
])("does %j speak of the series? %s", (text, expected) => {
  expect(readTrailers(`${text}\n\n${REVIEWED}`).mentionsSeries).toBe(expected);
});

test.each([
  ["Zoë Núñez", "Zoe Nunez", true],
  ["Zoe Nunez", "Zoë Núñez".normalize("NFD"), true],
  ["Jörg Müller", "Mueller, Joerg", true],
  ["Łucja Sørli", "Lucja Sorli", true],
  ["Zoë Núñez", "Zoe Nunes", false],
])("is %s the writer %s? %s", (named, name, expected) => {
  const writer = { name, address: "b@example.org" };
  expect(isGivenBy(`Acked-by: ${named} <a@example.com>`, writer)).toBe(expected);
});
