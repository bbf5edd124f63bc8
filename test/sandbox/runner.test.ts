import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { Workflows } from "../../sandbox/workflows.ts";
import { expect, test } from "../support/sandbox.ts";

const METADATA = `
inputs:
  token: { default: "\${{ github.token }}" }
  dry-run: { default: false }
runs: { using: node24, main: main.mjs }
`;

/** Workflows of a suite whose one action is `script`. */
function suiteOf(sandbox: Sandbox, script: string): Workflows {
  const action = join(sandbox.folder, "suite/actions/update-prs");
  const modules = dirname(dirname(createRequire(import.meta.url).resolve("ajv/package.json")));
  mkdirSync(action, { recursive: true });
  writeFileSync(join(action, "action.yml"), METADATA);
  writeFileSync(join(action, "main.mjs"), script.replaceAll('"@', `"${modules}/@`));
  return new Workflows(sandbox, join(sandbox.folder, "suite"));
}

test("a run gets its inputs, its attempt and the sandbox's time", async ({ sandbox }) => {
  const suite = suiteOf(
    sandbox,
    `import { getInput, setOutput } from "@actions/core/lib/core.js";
     const { GITHUB_RUN_ID, GITHUB_RUN_ATTEMPT } = process.env;
     setOutput("seen", [getInput("token"), getInput("dry-run"), GITHUB_RUN_ID, GITHUB_RUN_ATTEMPT].join("\\n"));
     setOutput("now", new Date().toISOString());`,
  );
  sandbox.clock.advance({ days: 2 });

  const first = await suite.start("update-prs", {});
  const { outputs } = await first.rerun();

  expect(outputs.seen).toBe(`${sandbox.token.value}\nfalse\n${first.runId}\n2`);
  expect(Date.parse(outputs.now)).toBeGreaterThan(Date.now() + 86_400_000);
});

test("a run can be killed at a request", async ({ sandbox }) => {
  const suite = suiteOf(sandbox, "await fetch(`${process.env.GITHUB_API_URL}/rate_limit`);");
  const held = sandbox.traffic.hold("api");
  const running = suite.start("update-prs", {});
  await held;
  running.kill();

  expect((await running).code).toBe(137);
});

test.for([1, 2])(
  "@actions/cache saves, restores, and meets a damaged entry, in version %i",
  async (version, { sandbox }) => {
    const suite = suiteOf(
      sandbox,
      `import { writeFileSync } from "node:fs";
     import { restoreCache, saveCache } from "@actions/cache/lib/cache.js";
     console.log("restored:", await restoreCache(["file"], "key-2", ["key-"]));
     writeFileSync("file", "content");
     await saveCache(["file"], "key-1");`,
    );
    if (version === 2) sandbox.enableCache();
    else sandbox.cache.enabled = true;

    expect((await suite.start("update-prs", {})).log).toContain("restored: undefined");
    expect((await suite.start("update-prs", {})).log).toContain("restored: key-1");
    expect(sandbox.traffic.all.some(({ path }) => path.startsWith("/twirp/"))).toBe(version === 2);
    sandbox.cache.damage();
    expect((await suite.start("update-prs", {})).log).toContain("restored: undefined");
  },
);
