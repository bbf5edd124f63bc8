import { expect, test } from "vitest";
import { subjectHeader } from "../../src/mail/headers.ts";
import { findReplyTarget } from "../../src/replies/inbound/reply-target.ts";
import { isRfc, withoutPrefix } from "../../src/series/subject.ts";
import { splitTitle, subjectPrefix } from "../../src/submit/subject-prefix.ts";

function subject({ title = "Tea", commits = [], position = "0/3", ...parts }) {
  const { tags, title: rest } = splitTitle(title, commits);
  const all = { version: 1, draft: false, resend: false, titleTags: tags, ...parts };
  return `${subjectPrefix(all, position)} ${rest}`;
}

const everything = { version: 2, draft: true, resend: true };

test.for([
  [{ position: "" }, "[PATCH]"],
  [everything, "[RESEND RFC PATCH v2 0/3]"],
  [{ configured: "gui", footer: "[GSoC]", ...everything }, "[RESEND gui GSoC RFC PATCH v2 0/3]"],
  [{ configured: "[a][b]" }, "[a b PATCH 0/3]"],
  [{ configured: "gui PATCH", footer: "GSoC PATCH" }, "[gui GSoC PATCH 0/3]"],
  [{ configured: "RFC gui", draft: true }, "[RFC gui PATCH 0/3]"],
  [{ configured: "v5" }, "[v5 PATCH 0/3]"],
  [{ configured: "PATCH net-next", ...everything }, "[RESEND RFC PATCH net-next v2 0/3]"],
  [{ configured: "PATCH net-next", footer: "PATCH net" }, "[PATCH net 0/3]"],
  [{ configured: "PATCH net-next", footer: "net-next" }, "[PATCH net-next 0/3]"],
  [{ configured: "[oe][PATCH]", ...everything }, "[oe][RESEND RFC PATCH v2 0/3]"],
  [{ configured: "[oe][PATCH]", footer: "GSoC" }, "[oe][GSoC PATCH 0/3]"],
  [{ configured: "[oe][PATCH]", footer: "[python][PATCH]" }, "[python][PATCH 0/3]"],
  [{ configured: "oe][PATCH" }, "[oe][PATCH 0/3]"],
  [{ configured: "[oe] [PATCH]" }, "[oe] [PATCH 0/3]"],
  [{ configured: "[PATCH][oe]", version: 2 }, "[PATCH v2 0/3][oe]"],
  [{ configured: "PATCH/RFC", draft: true }, "[PATCH/RFC 0/3]"],
  [{ footer: "PATCH RFC v7", draft: true }, "[PATCH RFC 0/3]"],
  [{ configured: "[oe][{base}][PATCH]" }, "[oe][PATCH 0/3]"],
  [{ configured: "[oe][{base}][PATCH]", baseBranch: "lts" }, "[oe][lts][PATCH 0/3]"],
  [{ footer: "PATCH {base}", baseBranch: "a$&]b" }, "[PATCH a$&b 0/3]"],
  [{ configured: "PATCH {base}", baseBranch: "v5", version: 2 }, "[PATCH v5 v2 0/3]"],
])("the prefix for %j is %s", ([parts, prefix]) => {
  expect(subject(parts)).toBe(`${prefix} Tea`);
});

test.for([
  ["[PATCH v2 0/7] Tea", {}, "[PATCH 0/3] Tea"],
  ["[RFC PATCH] Tea", { draft: true }, "[RFC PATCH 0/3] Tea"],
  ["[rfc][patch] Tea", {}, "[RFC PATCH 0/3] Tea"],
  ["[PATCH/RFC]Tea", { draft: true }, "[RFC PATCH 0/3] Tea"],
  ["[PATCHv4,RFC]: Tea", { version: 2 }, "[RFC PATCH v2 0/3] Tea"],
  ["[V2] [1/1] Tea", {}, "[PATCH 0/3] Tea"],
  ["[GSoC] Tea", {}, "[GSoC PATCH 0/3] Tea"],
  ["[gsoc] Tea", { footer: "GSoC" }, "[GSoC PATCH 0/3] Tea"],
  ["[PATCH net-next v2] Tea", {}, "[PATCH net-next 0/3] Tea"],
  ["[net-next][PATCH] Tea", { configured: "PATCH net-next" }, "[PATCH net-next 0/3] Tea"],
  ["[oe] Tea", { configured: "[oe][PATCH]" }, "[oe][PATCH 0/3] Tea"],
  ["[lts] Tea", { configured: "PATCH {base}", baseBranch: "lts" }, "[PATCH lts 0/3] Tea"],
  ["[RESEND] Tea", { resend: true }, "[RESEND PATCH 0/3] Tea"],
  ["[RFC] [gdb/x] Tea", { commits: ["[gdb/x] Boil"] }, "[RFC PATCH 0/3] [gdb/x] Tea"],
  ["[[nodiscard]] Tea", {}, "[PATCH 0/3] [[nodiscard]] Tea"],
  ["[]byte [RFC]", {}, "[PATCH 0/3] []byte [RFC]"],
  ["[Tea](url)", {}, "[PATCH 0/3] [Tea](url)"],
])("the title %j with %j gives %s", ([title, parts, expected]) => {
  expect(subject({ title, ...parts })).toBe(expected);
});

test.for([
  ["[oe][RFC PATCH v2 1/3] Tea", true, "Tea"],
  ["[PATCH/RFC] Tea", true, "Tea"],
  ["[PATCH 1/2][RFC] Tea", true, "Tea"],
  ["[PATCH] [RFC] Tea", false, "[RFC] Tea"],
  ["[PATCH rfc-2047] Tea", false, "Tea"],
])("reads %j back", ([text, rfc, rest]) => {
  expect([isRfc(text), withoutPrefix(text)]).toEqual([rfc, rest]);
});

test("a branch in the prefix is not taken for the version or the patch number", () => {
  const reply = { subject: "Re: [oe][PATCH v6.1 rel-1/2 v3 2/4] Tea", text: "Why?" };

  expect(findReplyTarget([{}], reply, undefined)).toMatchObject({ version: 3, position: "2/4" });
});

test("all brackets of a prefix stay readable in an encoded subject", () => {
  expect(subjectHeader("[oe][PATCH 1/2] Thé")).toBe("[oe][PATCH 1/2]\n =?UTF-8?Q?Th=C3=A9?=");
});
