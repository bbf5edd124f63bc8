import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { hosts, settingsAsGiven } from "../../src/cli/connect.ts";

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["", "", "https://github.com", "https://api.github.com"],
  ["https://forge.example/", "", "https://forge.example", "https://forge.example/api/v3"],
  ["", "https://forge.example/api/v3", "https://forge.example", "https://forge.example/api/v3"],
  ["https://tea.ghe.com", "", "https://tea.ghe.com", "https://api.tea.ghe.com"],
])("the server %j and the API %j stay on one host", (server, api, serverUrl, apiUrl) => {
  vi.stubEnv("GITHUB_SERVER_URL", server).stubEnv("GITHUB_API_URL", api);
  expect(hosts()).toEqual({ serverUrl, apiUrl });
});

test("asks gh for that host's token, and accepts a repository's URL", async ({
  onTestFinished,
}) => {
  const bin = mkdtempSync(join(tmpdir(), "gh-"));
  onTestFinished(() => rmSync(bin, { recursive: true }));
  writeFileSync(join(bin, "gh"), '#!/bin/sh\necho "$*"\n', { mode: 0o755 });
  vi.stubEnv("PATH", bin).stubEnv("GITHUB_SERVER_URL", "https://forge.example");

  expect(await settingsAsGiven({ repo: "https://forge.example/gadget/teapot.git" })).toMatchObject({
    token: "auth token --hostname forge.example",
    repository: "gadget/teapot",
  });
});
