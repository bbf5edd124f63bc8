import { tmpdir } from "node:os";
import { expect, test } from "vitest";
import { b4Settings, parseB4Config } from "../../../src/cli/learn/b4-config.ts";
import { findReleasePatterns } from "../../../src/cli/learn/release-branches.ts";
import { Git } from "../../../src/git/git.ts";

async function settingsOf(lines: string, list?: string) {
  const values = await parseB4Config(new Git(tmpdir()), `# For b4\n[b4]\n${lines}\n`);
  return Object.fromEntries(b4Settings(values, list).map((s) => [s.path.join("."), s.value]));
}

test.each([
  [
    "send-series-to = Tea Lovers <tea@example.org> ; the list",
    { "list.address": "tea@example.org", "list.name": "Tea Lovers" },
  ],
  [
    'Send-Series-To = "~mia/tea@example.org, mia@example.org"\nsend-series-cc = Remy <remy@example.net>',
    {
      "list.address": "~mia/tea@example.org",
      routes: [{ paths: ["*"], cc: ["mia@example.org", "Remy <remy@example.net>"] }],
    },
  ],
  ["send-series-to = the list", {}],
  ["send-prefixes = tea-next", { "mail.subject-prefix": "PATCH tea-next" }],
  ["send-prefixes = PATCH tea", { "mail.subject-prefix": "PATCH tea" }],
  ["send-prefixes =", {}],
  ["send-same-thread = no", { "mail.threading": "none" }],
  ["send-same-thread", { "mail.threading": "deep" }],
  ["midmask = https://example.org/tea/%s", { "list.archive": "https://example.org/tea/" }],
  [
    "linkmask = https://example.org/r/%s\nsearchmask = https://example.org/tea/?x=m&q=%s",
    { "list.archive": "https://example.org/tea/" },
  ],
  ["midmask = https://example.org/all/%s\nlinkmask = https://example.org/%s", {}],
  ["linkmask = https://example.org/project/tea/patch/%s", {}],
  [
    "pw-url = https://pw.example.org/api/1.2/\npw-project = tea",
    { patchwork: { url: "https://pw.example.org", project: "tea" } },
  ],
  ["pw-url = https://pw.example.org/", {}],
  ["[other]\nsend-series-to = tea@example.org", {}],
])(".b4-config with %j", async (lines, expected) => {
  expect(await settingsOf(lines)).toEqual(expected);
});

test("another list takes neither the project's archive nor its further recipients", async () => {
  const lines =
    "send-series-to = tea@example.org\nsend-series-cc = mia@example.org\nmidmask = https://example.org/tea/%s";
  expect(await settingsOf(lines, "test@example.org")).toEqual({});
  expect(Object.keys(await settingsOf(lines, "TEA@example.org"))).toHaveLength(3);
});

test.each([
  ["next seen topic-2 issue-12 issue-13 issue-14 maint", []],
  ["release/1.0 release/2.1 stable", ["release/*", "stable"]],
  ["2024.02.x 2025.11.x next", ["*.x"]],
  ["branch-2.17 branch-3.0 lts-1.0 lts-1.0a openflow-1.0", ["branch-*", "lts-*"]],
  ["1_35_stable 1_36_stable", ["*_stable"]],
  ["23.11 24.11 24.11-staging", ["[0-9]*[0-9]"]],
  ["stable-9.0 stable-docs staging-9.0 staging-9.1 staging-9.2", ["stable-[0-9]*"]],
  ["tea-6.1.y tea-6.6.y tea-6.12.y", ["tea-*.y"]],
  ["dependabot/pip/a-1.0 dependabot/pip/a-1.1 dependabot/pip/a-1.2", []],
])("the release branches among %s", (names, expected) => {
  expect(findReleasePatterns(["main", ...names.split(" ")], "main")).toEqual(expected);
});
