// Checks the action.yml files and the workflow templates against the table of credentials.
import { expect, test } from "vitest";
import { parse } from "yaml";
import { JOB_NAMES } from "../../src/cli/package.ts";
import { ALL_CREDENTIALS, SYNC_SECRETS, variableName } from "../../src/run/credentials.ts";
import { read, TEMPLATES } from "./github.ts";

const OTHER_INPUTS = ["token", "config", "dry-run", "pr-comment-url", "pr-url"];

const credentialsOf = (action) => ALL_CREDENTIALS.filter(({ actions }) => actions.includes(action));
const onlyCredentials = (inputs) =>
  Object.fromEntries(Object.entries(inputs).filter(([name]) => !OTHER_INPUTS.includes(name)));

test.each(JOB_NAMES)("actions/%s/action.yml declares exactly its credentials", (action) => {
  const declared = onlyCredentials(parse(read(`actions/${action}/action.yml`)).inputs);
  const expected = credentialsOf(action).map(({ input }) => input);

  expect(Object.keys(declared).sort()).toEqual(expected.sort());
});

test.each(JOB_NAMES)("the workflow for %s passes each credential from its store", (action) => {
  const jobs = TEMPLATES.flatMap((path) => parse(read(path)).jobs[action] ?? []);
  const expected = credentialsOf(action)
    .filter(({ storedIn }) => storedIn)
    .map((row) => [row.input, `\${{ ${row.storedIn}.${variableName(row)} }}`]);

  expect(jobs).not.toEqual([]);
  for (const { steps } of jobs)
    expect(onlyCredentials(steps.at(-1).with)).toEqual(Object.fromEntries(expected));
});

test("the sync workflow reads the secrets that init and doctor look for", () => {
  const names = read("examples/workflows/gitgitgadget-sync.yml").match(/(?<=secrets\.)\w+/g);

  expect(names.sort()).toEqual([...SYNC_SECRETS].sort());
});
