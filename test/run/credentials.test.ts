import { afterEach, expect, test, vi } from "vitest";
import { readSettings } from "../../src/actions/inputs.ts";
import { settingsFor } from "../../src/cli/connect.ts";
import { basicCredential } from "../../src/git/transfer.ts";
import { createServices } from "../../src/run/context.ts";
import { Report } from "../../src/util/report.ts";

afterEach(() => vi.unstubAllEnvs());

const GIVEN = {
  "push-token": " push-1 ",
  "upstream-token": "upstream-2",
  "smtp-host": " mail.example.org ",
  "smtp-user": "bot",
  "smtp-pass": " pass word ",
  "smtp-security": "starttls",
  "smtp-port": "",
};

function fromInputs() {
  vi.stubEnv("GITHUB_REPOSITORY", "gadget/teapot").stubEnv("INPUT_TOKEN", "main-0");
  for (const [name, value] of Object.entries(GIVEN)) {
    vi.stubEnv(`INPUT_${name.toUpperCase()}`, `${value}\n`);
  }
  return readSettings({ event: "schedule", payload: {} });
}

function fromVariables() {
  vi.stubEnv("GITHUB_TOKEN", "main-0");
  for (const [name, value] of Object.entries(GIVEN)) {
    vi.stubEnv(name.toUpperCase().replace("-", "_"), value);
  }
  return settingsFor({ repo: "gadget/teapot" });
}

test.each([
  ["an action", fromInputs],
  ["the command line", fromVariables],
])("%s reads every credential, and trims all but the password", async (_, read) => {
  const { pushToken, upstreamToken, smtp } = await read();

  expect({ pushToken, upstreamToken, smtp }).toEqual({
    pushToken: "push-1",
    upstreamToken: "upstream-2",
    smtp: { host: "mail.example.org", user: "bot", pass: " pass word ", security: "starttls" },
  });
});

test("the report masks the tokens and the password, but not the host", () => {
  const report = new Report(() => undefined);
  createServices(fromInputs(), report, "command");
  const tokens = ["main-0", "push-1", "upstream-2"];
  const secrets = [...tokens, ...tokens.map(basicCredential), " pass word "];

  report.info([...secrets, "mail.example.org"].join(","));

  expect(report.entries[0].text).toBe(`${"***,".repeat(secrets.length)}mail.example.org`);
});
