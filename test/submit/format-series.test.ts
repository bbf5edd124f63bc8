import { describe, expect, test } from "vitest";
import { configSchema } from "../../src/config/schema.ts";
import { Mail } from "../../sandbox/list/mail.ts";
import { describeSeries, validateMails, formatSeries } from "../../src/submit/format-series.ts";
import { threadOf } from "../../src/submit/naming.ts";
import { firstChangedLine } from "../../src/submit/patches.ts";
import { commitRecipients } from "../../src/submit/recipients.ts";
import { fetchCommand } from "../../src/submit/mail-bodies.ts";

const CARL = { name: "Carl Castell", address: "carl@example.com" };
const NORA = { name: "Nora Novak", address: "nora@example.com" };
const DIFF = " a | 1 +\n\ndiff --git a/a b/a\n";
const SOURCE = { pullUrl: "PULL", fetchUrl: "URL", ref: "TAG", publishedAs: "PAGE" };
const RANGES = { earlier: { base: "B1", head: "H1" }, current: { base: "B2", head: "H2" } };

const commit = (id, message, author = CARL) => ({
  id,
  message,
  author,
  subject: message.split("\n")[0],
});
const TWO = [
  commit("c1", "pot: heat\n\nIt was cold.\n\nAcked-by: Remy <remy@example.net>\n", NORA),
  commit("c2", "cup: pour\n"),
];

function write({ commits = TWO, body = "Why.", mail, rangeDiff, ...more } = {}) {
  const list = { address: "list@example.org" };
  const config = configSchema.parse({ list, sender: { address: "bot@example.org" }, mail });
  const patches = commits.map((one) => ({ commit: one, diff: Buffer.from(DIFF) }));
  const contents = { patches, diffstat: " STAT\n", base: "BASE", prerequisiteIds: [], rangeDiff };
  const input = {
    ...{ config, contents, destination: { list, cc: [] }, submitter: CARL, source: SOURCE },
    ...{ title: "Make tea", description: describeSeries(body, contents), thread: [] },
    ...{ version: 1, draft: false, resend: false, time: 5000, idStem: "pull.1.tea", ...more },
  };
  const formatted = formatSeries(input);
  const mails = formatted.map(({ mail }) => new Mail(mail.bytes));
  return { mails, problems: validateMails(input, formatted) };
}

describe("a series", () => {
  test("is a thread below a cover letter that copies everyone", () => {
    const { mails } = write({ thread: ["v1@example.org"] });
    const cover = "pull.1.tea.5000.bot@example.org";

    expect(mails.map((m) => [m.subject, m.messageId, m.inReplyTo])).toEqual([
      ["[PATCH 0/2] Make tea", cover, "v1@example.org"],
      ["[PATCH 1/2] pot: heat", "c1.5000.git.bot@example.org", cover],
      ["[PATCH 2/2] cup: pour", "c2.5000.git.bot@example.org", cover],
    ]);
    expect(mails.map((m) => Date.parse(m.header("Date")))).toEqual([3000, 4000, 5000]);
    const everyone = [CARL.address, NORA.address, "remy@example.net"];
    expect(mails.map((m) => m.addresses("Cc"))).toEqual([everyone, everyone, [CARL.address]]);
  });

  test("has its description, footers and notes in their places", () => {
    const body = "Why.\n\n## Patch 2\n\ndiff --git is no patch.";
    const rangeDiff = { ...RANGES, text: "1: a = 1: b" };
    const { mails } = write({ body, rangeDiff, version: 2, comparedWith: 1 });

    expect(mails[0].text).toBe(
      "Why.\n\nCarl Castell (1):\n  cup: pour\n\nNora Novak (1):\n  pot: heat\n\n STAT\n\n" +
        "base-commit: BASE\nPublished-As: PAGE\nFetch-It-Via: git fetch URL TAG\n" +
        "Pull-Request: PULL\n\nRange-diff vs v1:\n\n 1: a = 1: b\n-- \nGitGitGadget\n",
    );
    expect(mails[2].text).toBe(
      `From: Carl Castell <carl@example.com>\n\n---\n    diff --git is no patch.\n\n${DIFF}-- \nGitGitGadget\n`,
    );
  });

  test("can list its patches in order, numbered so that they sort", () => {
    const commits = Array.from({ length: 10 }, (_, index) => commit(`c${index}`, `step ${index}`));
    const { mails } = write({ commits, mail: { "patch-list": "series" } });

    expect(mails[0].subject).toBe("[PATCH 00/10] Make tea");
    expect(mails[0].text).toContain("  [09/10] step 8\n  [10/10] step 9\n");
  });

  test("gives the commands for a range-diff that would make the mail too large", () => {
    const rangeDiff = { ...RANGES, text: "changed\n".repeat(300) };
    const { mails, problems } = write({ rangeDiff, comparedWith: 1, mail: { "max-bytes": 2000 } });

    expect(problems).toEqual([]);
    expect(mails[0].text).toContain("git fetch URL H1\n   git fetch URL H2\n");
    expect(mails[0].text).toMatch(/range-diff --creation-factor=95 \\\s+B1\.\.H1 \\\s+B2\.\.H2/);
  });

  test("is rejected for notes on a patch that does not exist, and for an invalid trailer", () => {
    const commits = [commit("c1", "x\n\nAcked-by: Remy <remy@example>\n"), TWO[1]];

    expect(write({ commits, body: "# Patch 3\n\nNote." }).problems).toEqual([
      expect.stringContaining('"Patch 3", but the series has 2 patches'),
      expect.stringContaining("remy@example>"),
    ]);
  });
});

test("a single patch carries what the description adds, below the dashes", () => {
  const { mails } = write({ commits: TWO.slice(0, 1), body: "It was\ncold.\n\nSeen in winter." });

  expect(mails.map((m) => [m.subject, m.messageId])).toEqual([
    ["[PATCH] pot: heat", "pull.1.tea.5000.bot@example.org"],
  ]);
  expect(mails[0].text).toBe(
    "From: Nora Novak <nora@example.com>\n\nIt was cold.\n\nAcked-by: Remy <remy@example.net>\n" +
      "---\n    Seen in winter.\n\nPublished-As: PAGE\nFetch-It-Via: git fetch URL TAG\n" +
      `Pull-Request: PULL\n\n${DIFF}\nbase-commit: BASE\n-- \nGitGitGadget\n`,
  );
});

test.for([
  ["Reported-and-Tested-By: A. B. <a@example.org>", ["a"]],
  ["Cc: <a@example.org> # 4.4+, needs b@example.org's fix", ["a"]],
  ["Cc: Carl <carl@example.com>, a@example.org", ["carl", "a"]],
  ["Helped-by: A Long Name\n  <a@example.org>", ["a"]],
  ["Acked-by: A <a@example.org> (for the docs)", ["a"]],
  ["Signed-off-by: a@example.org\n[cc: reworded]\n\nSigned-off-by: B <b@example.org>", ["a", "b"]],
  ["Reported-by: Coverity\nSuggested-by: Remy (@remy)\nHelped-by: A <a at example.org>", []],
  ["Reported-by: https://lists.example.org/tea/id@example.org/", []],
  ["Reported-by: A <a@example.org> in https://lists.example.org/id@example.org/", ["a"]],
  ["Reported-by: Remy <https://social.example.org/@remy>", []],
  ["Co-authored-by: tidy[bot] <1+tidy[bot]@users.noreply.example.org>", []],
  ["Cc: a@example.org\n\nis what the header said.", []],
  ["Message-ID: <id@example.org>", []],
])("copies the right people for %j", ([trailers, users]) => {
  const { cc, unreadable } = commitRecipients(commit("c", `Subject\n\nText.\n\n${trailers}\n`));

  expect([cc.map(({ address }) => address.split("@")[0]), unreadable]).toEqual([
    ["carl", ...users],
    [],
  ]);
});

test("threads versions as configured", () => {
  const record = { referencesMessageIds: ["v1"], coverLetterMessageId: "v2" };

  expect(["shallow", "deep", "none"].map((style) => threadOf(style, record, "report"))).toEqual([
    ["report", "v1"],
    ["report", "v1", "v2"],
    ["report"],
  ]);
});

test("a branch's name stays one word in the fetch command", () => {
  expect(fetchCommand({ fetchUrl: "URL", ref: "pr-1/c/it's;$x-v1" })).toBe(
    "git fetch URL 'pr-1/c/it'\\''s;$x-v1'",
  );
});

test("finds the first changed line of a diff", () => {
  expect(firstChangedLine(Buffer.from(`${DIFF}@@ -7,4 +7,4 @@\n a\n b\n c\n-d\n+e\n`))).toBe(10);
  expect(firstChangedLine(Buffer.from(DIFF))).toBeUndefined();
});
