import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { isSelected } from "../../src/cli/doctor/access.ts";
import { forEnterpriseServer } from "../../src/cli/init/enterprise.ts";
import { describeRun } from "../../src/cli/init/proof.ts";
import { parseEvents, startsOnPush } from "../../src/cli/project-workflows.ts";

const examples = new URL("../../examples/workflows/", import.meta.url);

test.each(readdirSync(examples))("rewrites %s for Enterprise Server", (file) => {
  const text = forEnterpriseServer(
    `.github/workflows/${file}`,
    readFileSync(new URL(file, examples), "utf8"),
  );

  expect(text).not.toMatch(/\$\/|deployment:|queue:|ubuntu-latest/);
  for (const { steps } of Object.values<{ steps }>(parse(text).jobs)) {
    expect(steps[0]).toMatchObject({
      uses: "actions/checkout@v4",
      with: { ref: "${{ github.event.repository.default_branch }}", "persist-credentials": false },
    });
    expect(steps.at(-1).uses).toMatch(/^\.\/\.github\/gitgitgadget\/actions\//);
  }
});

test.each([
  ["push", true],
  ["[pull_request, push]", true],
  ["{ push: null }", true],
  ["{ push: { paths: [src] } }", true],
  ["{ push: { branches: ['**', '!main'] } }", true],
  ["{ push: { branches-ignore: [main] } }", true],
  ["pull_request", false],
  ["{ push: { branches: main } }", false],
  ["{ push: { branches: ['**', '!ab/**'] } }", false],
  ["{ push: { branches-ignore: ['ab/*'] } }", false],
  ["{ push: { tags: ['v*'] } }", false],
  ["[", false],
])("with `on: %s`, a push to a topic starts the workflow: %s", (on, starts) => {
  expect(startsOnPush({ path: "", events: parseEvents(`on: ${on}`) }, "ab/topic")).toBe(starts);
});

test.each([
  [["tools/*"], true],
  [["Tools/GitGitGadget@*"], true],
  [["tools/gitgitgadget/actions/update-prs@v1"], true],
  [["tools/gitgitgadget@v2"], false],
  [["*", "!tools/*"], false],
  [[], false],
])("the patterns %j allow an action: %s", (patterns_allowed, allowed) => {
  const selected = { github_owned_allowed: true, patterns_allowed };
  expect(isSelected("tools/gitgitgadget/actions/update-prs@v1", selected)).toBe(allowed);
});

test.each([
  [true, "completed", "success", "ok"],
  [true, "completed", "skipped", "error"],
  [true, "queued", null, "error"],
  [false, "in_progress", null, "running"],
  [false, "completed", "failure", "error"],
])("a run (dry: %s) that is %s with %s counts as %s", (isDryRun, status, conclusion, level) => {
  const target = { repo: { name: "a/b" }, isFork: false };
  const result = describeRun(target, { isDryRun }, { status, conclusion, html_url: "URL" });
  expect(result).toEqual({ level, text: expect.stringContaining("URL") });
});
