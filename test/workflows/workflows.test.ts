import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { build } from "esbuild";
import { describe } from "vitest";
import { parse } from "yaml";
import { generate } from "../../scripts/generate.js";
import { load } from "../../scripts/load.js";
import { JOB_NAMES } from "../../src/cli/package.ts";
import { DRY_RUN_TITLE, SCHEDULED_WORKFLOWS } from "../../src/schedules/workflows.ts";
import { adminOf } from "../../sandbox/forge/admin.ts";
import { expect, root, test } from "../support/sandbox.ts";
import {
  expand,
  expandAll,
  holds,
  jobsFor,
  KEEP_ALIVE,
  type Occasion,
  read,
  TEMPLATES,
} from "./github.ts";
import { neededFor } from "./permissions.ts";

const templates = TEMPLATES.map(read);
const jobs = [...templates, read(KEEP_ALIVE)].flatMap((text) => Object.values(parse(text).jobs));
const template = (file) => parse(read(`examples/workflows/${file}`));
const metadataOf = (name: string) => parse(read(`actions/${name}/action.yml`));
const BUILD = { bundle: true, format: "esm", platform: "node", write: false } as const;

const comment = (body: string, login = "remy", more = {}): Occasion => ({
  event: "issue_comment",
  payload: {
    action: "created",
    issue: { number: 7, user: { login: "carl" }, pull_request: {} },
    comment: { body, user: { login, type: login.endsWith("[bot]") ? "Bot" : "User" } },
    ...more,
  },
});
const push = (action: string, state = "open"): Occasion => ({
  event: "pull_request_target",
  payload: { action, pull_request: { number: 7, state } },
});
const dispatch = (inputs = {}): Occasion => ({ event: "workflow_dispatch", inputs });

test("the generated files are current (npm run generate)", async () => {
  for (const [path, text] of await generate()) expect(read(path), path).toBe(text);
});

test("GitHub's parser accepts every workflow and action, and refuses a mistake", async () => {
  const parser = await load(`export * from "@actions/workflow-parser";
    export * from "@actions/workflow-parser/actions/index";`);
  const errorsIn = async (name: string, content = read(name)) => {
    const kind = name.endsWith("action.yml") ? "Action" : "Workflow";
    const trace = new parser.NoOperationTraceWriter();
    const { context, value } = parser[`parse${kind}`]({ name, content }, trace);
    await parser[`convert${kind}Template`](context, value);
    return context.errors.getErrors().map(({ message }) => message);
  };

  const actions = ["action.yml", ...JOB_NAMES.map((name) => `actions/${name}/action.yml`)];
  for (const path of [...TEMPLATES, KEEP_ALIVE, ".github/workflows/ci.yml", ...actions]) {
    expect(await errorsIn(path), path).toEqual([]);
  }
  for (const path of ["examples/workflows/gitgitgadget-comment.yml", "action.yml"]) {
    expect(await errorsIn(path, read(path).replace("github.event_name", "gthub.x"))).not.toEqual(
      [],
    );
  }
});

describe("the workflows", () => {
  const started = (occasion: Occasion) => jobsFor(templates, occasion).map(({ name }) => name);
  const stepsOf = (job: string, occasion: Occasion) =>
    jobsFor(templates, occasion).find(({ name }) => name === job)?.steps;

  test.each([
    ["a command", comment("/submit"), ["handle-comment"]],
    ["a command with a full-width slash", comment("／help"), ["handle-comment"]],
    ["a command with a backslash", comment("\\help"), ["handle-comment"]],
    ["the author's plain comment", comment("Thanks", "carl"), ["handle-comment"]],
    ["another user's plain comment", comment("Thanks"), []],
    ["a bot's comment", comment("Say /submit", "github-actions[bot]"), []],
    ["an edited comment", comment("/submit", "carl", { action: "edited" }), []],
    ["a comment on an issue", comment("/help", "carl", { issue: { number: 7 } }), []],
    ["a new pull request", push("opened"), ["handle-push"]],
    ["a push", push("synchronize"), ["handle-push"]],
    ["a new label", push("labeled"), ["handle-push"]],
    ["an edit after closing", push("edited", "closed"), []],
  ])("%s starts the right job, or no runner", (_, occasion, names) => {
    expect(started(occasion)).toEqual(names);
  });

  test.each(["schedule", "workflow_dispatch"])("%s starts every job", (event) => {
    expect(new Set(started({ event }))).toEqual(new Set(JOB_NAMES));
    for (const name of JOB_NAMES) {
      const [step] = stepsOf(name, { event });
      expect(step.uses).toBe(`$/.github/gitgitgadget/actions/${name}`);
      expect(step.with["dry-run"]).toBe("false");
      expect(Object.keys(metadataOf(name).inputs)).toEqual(
        expect.arrayContaining(Object.keys(step.with)),
      );
      expect(stepsOf(name, dispatch({ "dry-run": true }))[0].with["dry-run"]).toBe("true");
    }
  });

  test.each(SCHEDULED_WORKFLOWS)("$file has the schedule, and no event", (scheduled) => {
    const { on, "run-name": title } = template(scheduled.file);
    const [minutes] = on.schedule[0].cron.split(" ");
    const step = minutes.split("/")[1] ?? 60 / minutes.split(",").length;

    expect(Object.keys(on)).toEqual(["schedule", "workflow_dispatch"]);
    expect(step * 60_000).toBe(scheduled.interval);
    expect(expand(title, dispatch({ "dry-run": true }))).toBe(DRY_RUN_TITLE);
    expect(expand(title, { event: "schedule" })).toBe("");
    if (scheduled.eventFile) expect(template(scheduled.eventFile).on.schedule).toBeUndefined();
  });

  test("secrets, variables and URLs reach their inputs", () => {
    const secrets = { SMTP_HOST: "h", SMTP_USER: "u", SMTP_PASS: "p", UPSTREAM_TOKEN: "t" };
    const vars = { SMTP_PORT: "587", SMTP_SECURITY: "starttls" };
    const occasion = { ...dispatch({ "pr-comment-url": "c" }), secrets, vars };

    expect(stepsOf("handle-comment", occasion)[0].with).toMatchObject({
      ...{ "pr-comment-url": "c", "dry-run": "false", "upstream-token": "t", "smtp-host": "h" },
      ...{ "smtp-user": "u", "smtp-pass": "p", "smtp-port": "587", "smtp-security": "starttls" },
    });
    expect(stepsOf("handle-push", dispatch({ "pr-url": "p" }))[0].with["pr-url"]).toBe("p");
  });

  test("sync runs no other action, and gets an App's key, a personal token or the workflow's", () => {
    const person = { event: "schedule", secrets: { SYNC_TOKEN: "person's" } };
    const app = {
      ...person,
      vars: { SYNC_APP_CLIENT_ID: "Iv1" },
      secrets: { SYNC_APP_PRIVATE_KEY: "key" },
    };

    expect(
      [app, person, { event: "schedule" }].map((o) => stepsOf("sync-upstream", o)),
    ).toMatchObject([
      [{ with: { "app-client-id": "Iv1", "app-private-key": "key" } }],
      [{ with: { token: "person's" } }],
      [{ with: { token: "own token" } }],
    ]);
  });

  test("runs are queued, with separate queues for each pull request and for the schedule", () => {
    for (const { concurrency } of jobs) {
      expect(concurrency).toEqual({ group: expect.any(String), queue: "max" });
    }
    const groups = [comment("/submit"), push("opened"), { event: "schedule" }].flatMap((occasion) =>
      jobsFor(templates, occasion).map(({ group }) => group),
    );
    expect(new Set(groups).size).toBe(7);
  });

  test("no script holds an expression, nothing is checked out, and secrets need the environment", () => {
    const steps = [...jobs, parse(read("action.yml")).runs].flatMap((j) => j.steps);
    for (const { run = "", uses = "" } of steps) expect(run + uses).not.toMatch(/\$\{\{|checkout/);
    for (const job of jobs.filter((j) => JSON.stringify(j).includes("secrets."))) {
      expect(job.environment.name).toBe("gitgitgadget");
    }
    for (const text of templates) expect(parse(text).permissions).toEqual({});
  });

  test.each(JOB_NAMES)(
    "%s is granted what the routes in its code need, and no more",
    async (name) => {
      const options = {
        packages: "external",
        entryPoints: [`${root}src/actions/${name}.ts`],
      } as const;
      const [{ text }] = (await build({ ...BUILD, ...options })).outputFiles;
      // Every job's bundle includes the Comments class, but sync never calls it.
      const code =
        name === "sync-upstream" ? text.replace(/^var Comments = class[^]*?^};/m, "") : text;
      const routes = (code.match(/\b(GET|POST|PUT|PATCH|DELETE) \/[^"`]+/g) ?? []).flatMap(
        (route) => ["issues", "pulls"].map((folder) => route.replace("${folder}", folder)),
      );

      const { file, eventFile } = SCHEDULED_WORKFLOWS.find(({ job }) => job === name);
      const needed = neededFor(routes);
      // Only a run that an event started dispatches other workflows.
      const actions = ["handle-comment", "update-prs"].includes(name) ? "read" : undefined;

      expect(template(eventFile ?? file).jobs[name].permissions).toEqual(needed);
      expect(template(file).jobs[name].permissions).toEqual({ ...needed, actions });
    },
  );

  test("keep-alive enables the schedules, but none that a person has disabled", async ({
    sandbox,
  }) => {
    const files = [...TEMPLATES.slice(1), KEEP_ALIVE].map((path) => [
      path.replace(/.*\//, ".github/workflows/"),
      read(path),
    ]);
    sandbox.mirror.git.commit("master", [{ message: "Add workflows\n", files: new Map(files) }]);
    const admin = adminOf(sandbox.mirror);
    admin.workflow("gitgitgadget-push.yml").state = "disabled_inactivity";
    admin.workflow("gitgitgadget-sync.yml").state = "disabled_manually";
    const [step] = jobs.at(-1).steps;
    const own = expandAll(step.env, { event: "schedule", token: sandbox.token.value });

    await promisify(execFile)(process.execPath, ["-e", step.run], {
      env: { ...sandbox.env, ...own },
    });

    const enabled = sandbox.traffic.writes.map((line) => /gitgitgadget-(.*)\.yml/.exec(line)?.[1]);
    expect(enabled.sort()).toEqual([
      "comment",
      "keep-alive",
      "push",
      "push-catch-up",
      "replies",
      "upstream",
    ]);
    expect(admin.workflow("gitgitgadget-push.yml").state).toBe("active");
  });
});

describe("the root action", () => {
  const composite = parse(read("action.yml"));

  /** Returns the steps that run. Each one fails, which must not stop the later ones. */
  function stepsFor(given: Occasion) {
    const defaults = Object.entries(composite.inputs).map(([name, input]) => [
      name,
      expand(input.default ?? "", given),
    ]);
    const inputs = { ...Object.fromEntries(defaults), ...given.inputs };
    const occasion = { ...given, inputs, steps: {} };
    const ran = [];
    for (const step of composite.runs.steps) {
      const runs = holds(step.if, occasion, ran.length > 0);
      occasion.steps[step.id] = { outcome: runs ? "failure" : "skipped" };
      if (runs) ran.push({ ...step, with: expandAll(step.with, occasion) });
    }
    return ran;
  }

  test.each([
    [comment("/submit"), ["handle-comment"]],
    [push("opened"), ["handle-push"]],
    [{ event: "schedule" }, JOB_NAMES],
    [dispatch(), JOB_NAMES],
    [dispatch({ "pr-comment-url": "url" }), ["handle-comment"]],
    [dispatch({ "pr-url": "url" }), ["handle-push"]],
    [{ ...comment("/submit"), inputs: { job: "update-prs" } }, ["update-prs"]],
    [{ event: "push", inputs: { job: "sync-upstream" } }, ["sync-upstream"]],
  ])("picks its actions for %j", (occasion, names) => {
    expect(stepsFor(occasion).map(({ uses }) => uses)).toEqual(names.map((n) => `$/actions/${n}`));
  });

  test.each([{ event: "push" }, dispatch({ job: "sync" })])("fails for %j", async (occasion) => {
    const [{ run }] = stepsFor(occasion);
    await expect(promisify(execFile)("bash", ["-c", run])).rejects.toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^::error::.*job.*sync-upstream/),
    });
  });

  test.each(JOB_NAMES)("passes %s its inputs, and hands its outputs on", (job) => {
    const { inputs, outputs, runs } = metadataOf(job);
    const named = (entries: object) => Object.fromEntries(Object.keys(entries).map((k) => [k, k]));
    const plain = dispatch({ job });

    expect(stepsFor(dispatch({ job, ...named(inputs) }))[0].with).toEqual(named(inputs));
    for (const [name, value] of Object.entries(stepsFor(plain)[0].with)) {
      expect(value).toBe(expand(inputs[name].default ?? "", plain));
    }
    const steps = { [job]: { outputs: named(outputs) } };
    for (const name of Object.keys(outputs)) {
      expect(expand(composite.outputs[name].value, { ...plain, steps })).toBe(name);
    }
    expect(runs).toMatchObject({ using: "node24", main: `../../dist/${job}.js` });
  });
});
