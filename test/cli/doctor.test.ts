// One installation serves all faults: each test breaks one thing, and the mirror is put back.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { checkConfig } from "../../src/cli/doctor/configuration.ts";
import { examine } from "../../src/cli/doctor/examine.ts";
import { CHECK_NAMES } from "../../src/cli/doctor/options.ts";
import { adminOf } from "../../sandbox/forge/admin.ts";
import { Sandbox } from "../../sandbox/sandbox.ts";
import { built, LIST, problemsOf, root, SENDER } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";
import { cli, editFile, install, scratch, smtpVariables } from "./cli.ts";

const CONFIG = ".github/gitgitgadget.yml";
const file = (name: string) => `gitgitgadget-${name}.yml`;
const workflow = (name: string) => `.github/workflows/${file(name)}`;

test.each([
  [{ sender: { address: LIST.address } }, "is the list's address"],
  [{ sender: { address: "1+bot@users.noreply.github.com" } }, "cannot receive mail"],
  [{ upstream: { "status-mail": { from: "mia@example.org", subject: "News" } } }, "no archive"],
  [
    {
      list: { ...LIST, archive: "https://inbox.example/" },
      upstream: { "status-mail": { from: "mia@example.org", subject: "What’s new" } },
    },
    "a word processor's",
  ],
  [{ upstream: { branches: ["main"], closing: ["mian"] } }, "`closing` has mian"],
])("warns about the configuration %j", (settings, text) => {
  const { findings } = checkConfig(stringify({ list: LIST, sender: SENDER, ...settings }), "");
  expect(findings).toMatchObject([{ level: "warning", text: expect.stringContaining(text) }]);
});

describe("in a mirror", () => {
  let sandbox: Sandbox;
  let restore: () => void;
  /** What the command line would take from its environment. */
  let settings: Record<string, unknown>;

  const admin = () => adminOf(sandbox.mirror);
  const environment = () => admin().environments.get("gitgitgadget")!;
  const replace = (name: string, from: string | RegExp, to: string) =>
    editFile(sandbox, workflow(name), (text) => text.replace(from, to));
  const remove = (path: string) => editFile(sandbox, path, () => null);
  const configure = (more: object) =>
    editFile(sandbox, CONFIG, (text) => stringify({ ...parse(text), ...more }));
  const smtp = (more: object) => {
    const { SMTP_HOST: host, SMTP_PORT: port, SMTP_USER: user } = smtpVariables(sandbox);
    settings.smtp = { host, port, user, pass: sandbox.smtp.password, security: "none", ...more };
  };
  const onlyPushes = { type: "restrict_action_events", parameters: { allowed_events: ["push"] } };

  beforeAll(async () => {
    sandbox = await Sandbox.create({ root: built });
    await install(sandbox, ["--uses", "tools/gitgitgadget@v1", "--upstream", "teapot/teapot"]);
    const { mirror } = sandbox;
    const refs = mirror.git.refs();
    const { actions, environments, policies, pulls, selectedActions } = admin();
    const saved = structuredClone({
      actions,
      environments,
      policies,
      pulls,
      selectedActions,
      secrets: [],
      rulesets: [],
      awaitsButton: false,
    });
    const files = admin().workflowFiles;
    const fresh = { state: "active", createdAt: sandbox.clock.iso() };
    restore = () => {
      for (const [ref, id] of Object.entries(refs)) mirror.git.setRef(ref, id);
      Object.assign(mirror, { defaultBranch: "gitgitgadget", archived: false });
      Object.assign(admin(), structuredClone(saved));
      for (const name of files) Object.assign(admin().workflow(name), fresh, { runs: [] });
      settings = { config: undefined, token: sandbox.forge.addToken("mia").value };
    };
    restore();
  });
  afterEach(() => {
    restore();
    expect(problemsOf(sandbox)).toEqual([]);
  });
  afterAll(() => sandbox.dispose());

  async function findings(check) {
    const all = [];
    for await (const result of examine(servicesFor(sandbox, settings), check)) {
      if (result.check === check) all.push(...result.findings);
    }
    return all.map(({ level, text, remedy }) => `${level}: ${text} ${remedy}`);
  }

  test("needs the replies workflow if the mailbox is the only source", async () => {
    configure({ list: { address: LIST.address } });
    remove(workflow("replies"));
    expect(await findings("workflows")).toEqual([]);

    environment().secrets.push("IMAP_HOST");
    expect(await findings("workflows")).toEqual([
      expect.stringMatching(/^error: No workflow .* runs mirror-mailing-list/),
    ]);
  });

  const faults: Record<string, [string, () => unknown, RegExp][]> = {
    configuration: [
      ["no file", () => remove(CONFIG), /^error: .*has no .*--uses tools\/gitgitgadget@v1 --list/],
      ["a mistyped key", () => configure({ sinc: [] }), /^error: .*line \d+.*mean `sync`/],
      [
        "a mistake in a workflow's input",
        () => replace("push", "with:\n", "with:\n          config: '{}'\n"),
        /^error: the `config` input in .*push.yml, line 1/,
      ],
    ],
    actions: [
      ["an archived mirror", () => (sandbox.mirror.archived = true), /^error: .*Unarchive/],
      [
        "pull requests off",
        () => (admin().pulls.has_pull_requests = false),
        /^error: Pull requests are turned off/,
      ],
      [
        "pull requests for collaborators",
        () => (admin().pulls.pull_request_creation_policy = "collaborators_only"),
        /^warning: Only collaborators/,
      ],
      [
        "a list of actions that lacks ours",
        () => {
          admin().actions.allowed_actions = "selected";
          admin().selectedActions.patterns_allowed = ["tools/other@*"];
        },
        /^error: Only selected actions may run, and tools\/gitgitgadget/,
      ],
      ["Actions off", () => (admin().actions.enabled = false), /^error: .*turned off/],
      [
        "a ban on others' actions",
        () => (admin().actions.allowed_actions = "local_only"),
        /^error: Only gadget's own actions.*run init without --uses/,
      ],
      [
        "a rule that actions be pinned",
        () => Object.assign(admin().actions, { sha_pinning_required: true }),
        /^error: Actions must be pinned .*handle-comment@v1 is not/,
      ],
      [
        "that the token is no admin's",
        () => (settings.token = sandbox.forge.addToken("carl").value),
        /^skipped: .*an admin's token/,
      ],
      [
        "a request that fails",
        () => sandbox.traffic.fail(/actions\/permissions/, { status: 422 }),
        /^error: .*422.*The check ended there/s,
      ],
    ],
    branches: [
      [
        "no main branch",
        () => sandbox.mirror.git.deleteRef("refs/heads/master"),
        /^error: .*master, is not there/,
      ],
      [
        "unrelated histories",
        () => sandbox.mirror.git.commit("master", [{ message: "Anew\n", files: { a: "" } }], null),
        /^error: gitgitgadget shares no history with master.*--branch gitgitgadget/,
      ],
      [
        "a default branch that sync should move",
        () => configure({ "main-branch": "gitgitgadget", sync: [{ from: "teapot/teapot" }] }),
        /^error: .*which sync never touches/,
      ],
      [
        "a ruleset that has left the main branch",
        () => {
          const conditions = { ref_name: { include: ["~DEFAULT_BRANCH"], exclude: [] } };
          admin().rulesets.push({ name: "Trunk", enforcement: "active", conditions });
        },
        /^warning: The ruleset "Trunk" .* gitgitgadget, and not master/,
      ],
      ["that it lacks the configuration", () => remove(CONFIG), /^skipped: .*configuration/],
    ],
    upstream: [
      [
        "a source that is not there",
        () => configure({ sync: [{ from: "teapot/kettle" }] }),
        /^error: teapot\/kettle cannot be read/,
      ],
      [
        "a branch that is not there",
        () => configure({ upstream: { repository: "teapot/teapot", branches: ["seen", "nxet"] } }),
        /^warning: teapot\/teapot has no branch nxet\./,
      ],
      [
        "a route's branch that only the main upstream has",
        () => configure({ routes: [{ base: "gui", upstream: { branches: ["seen"] } }] }),
        /^warning: gadget\/teapot has no branch seen\./,
      ],
    ],
    lint: [
      [
        "that it lacks the main branch",
        () => configure({ "main-branch": "trunk" }),
        /^skipped: .*needs the main branch/,
      ],
    ],
    workflows: [
      [
        "that GitHub lists none",
        () => (admin().awaitsButton = true),
        /^error: GitHub does not list any/,
      ],
      [
        "broken YAML",
        () => editFile(sandbox, workflow("other"), () => "jobs: ["),
        /^error: .*not a valid workflow/,
      ],
      [
        "a missing job",
        () => remove(workflow("replies")),
        /^error: No .* runs mirror-mailing-list/,
      ],
      [
        "a missing event",
        () => replace("comment", "issue_comment:", "issues:"),
        /^warning: .*on `issue_comment`/,
      ],
      [
        "a missing schedule",
        () => replace("push-catch-up", / {2}schedule:\n.*\n/, ""),
        /^warning: .*on `schedule`/,
      ],
      [
        "a missing copy of the package",
        () => replace("push", /- uses: .*/, "- uses: $$/.github/gitgitgadget/actions/handle-push"),
        /^error: .*actions\/handle-push, which is not there/,
      ],
    ],
    permissions: [
      [
        "too little",
        () => replace("push", "statuses: write", "statuses: read"),
        /^error: handle-push .* not granted `statuses: write`\./,
      ],
      [
        "no right to start workflows",
        () => replace("push", / +actions: write.*\n/, ""),
        /^warning: handle-push .*overdue.*`actions: write`/,
      ],
      [
        "none named",
        () => replace("replies", /^ *permissions:.*\n( {6}.*\n)*/gm, ""),
        /^warning: mirror-mailing-list .*default permissions/,
      ],
    ],
    policy: [
      [
        "a policy on actors",
        () => {
          const rules = [{ type: "restrict_actions_actors", parameters: { allowed_actors: [] } }];
          admin().policies?.push({ name: "Staff", enforcement: "active", rules });
        },
        /^error: The policy "Staff" .* only chosen actors start .*comment.yml and .*push.yml/,
      ],
      [
        "a policy that requires a lockfile",
        () =>
          admin().policies?.push({
            name: "Locked",
            enforcement: "active",
            rules: [{ type: "require_lockfile" }],
          }),
        /^error: The policy "Locked" .* requires a lockfile/,
      ],
      [
        "that there is no workflow to check",
        () => (sandbox.mirror.defaultBranch = "master"),
        /^skipped: .*needs the workflows/,
      ],
      [
        "GitHub's default",
        () => (admin().policies = []),
        /^error: No policy allows pull_request_target/,
      ],
      [
        "a policy that blocks an event",
        () => {
          const conditions = { workflow_path: { include: [workflow("comment")], exclude: [] } };
          admin().policies?.push({
            name: "Few",
            enforcement: "active",
            conditions,
            rules: [onlyPushes],
          });
        },
        /^error: The policy "Few" .* keeps issue_comment and workflow_dispatch/,
      ],
    ],
    schedules: [
      [
        "a disabled workflow",
        () => (admin().workflow(file("sync")).state = "disabled_inactivity"),
        /^error: .*sync.yml does not run.*gh workflow enable/,
      ],
      [
        "a schedule in the file of an event",
        () => replace("comment", "\non:\n", '\non:\n  schedule:\n    - cron: "3 * * * *"\n'),
        /^warning: .*comment.yml has both .*60 idle days/,
      ],
      [
        "the gaps between runs",
        () => {
          const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();
          const runs = [12, 7.5, 4, 1].map((hours) => ({
            createdAt: hoursAgo(hours),
            conclusion: "success",
          }));
          admin()
            .workflow(file("replies"))
            .runs.push(...runs, { ...runs[3], event: "workflow_dispatch" });
        },
        /^info: .*replies.yml: .* last 4 scheduled runs was 3.5 hours, and the longest 4.5 hours/,
      ],
      [
        "a schedule that has stopped",
        () =>
          admin()
            .workflow(file("push-catch-up"))
            .runs.push({ createdAt: "2020-01-01T00:00:00Z", conclusion: "success" }),
        /^warning: .*push-catch-up.yml has not run on its schedule since 2020/,
      ],
      [
        "a failed run",
        () =>
          admin()
            .workflow(file("push-catch-up"))
            .runs.push({ createdAt: sandbox.clock.iso(), conclusion: "failure" }),
        /^warning: .*ended in failure.*actions\/runs\/\d+/,
      ],
    ],
    secrets: [
      [
        "no environment",
        () => admin().environments.clear(),
        /^error: The environment gitgitgadget does not exist/,
      ],
      ["an open environment", () => (environment().refs = undefined), /^error: .*not limited/],
      [
        "a closed environment",
        () => (environment().refs = []),
        /^error: The branch gitgitgadget may not use/,
      ],
      [
        "an environment that tags may use",
        () => environment().refs?.push({ name: "pr-*", type: "tag" }),
        /^error: Workflows on pr-\* can read the secrets/,
      ],
      [
        "an environment that waits",
        () => (environment().waitMinutes = 5),
        /^warning: Every job has to wait/,
      ],
      [
        "a missing secret",
        () => environment().secrets.shift(),
        /^error: .*gh secret set SMTP_HOST --env gitgitgadget --repo gadget\/teapot/,
      ],
      ["no token for sync", () => environment().secrets.pop(), /^warning: Sync has no token/],
      [
        "a secret of the whole repository",
        () => admin().secrets.push("SMTP_PASS"),
        /^error: SMTP_PASS .*any branch/,
      ],
    ],
    archive: [
      [
        "a wrong URL",
        () => configure({ list: { ...LIST, archive: sandbox.inbox.url.replace("teapot", "pot") } }),
        /^error: There is no public-inbox/,
      ],
      ["none", () => configure({ list: LIST }), /^skipped: .*only through the bot's mailbox/],
    ],
    smtp: [
      ["that it has no login to try", () => undefined, /^skipped: .*Set SMTP_HOST/],
      ["a wrong password", () => smtp({ pass: "not this one" }), /^error: .*refused the login/],
      [
        "a server without TLS",
        () => smtp({ security: "starttls" }),
        /^error: .*no secure connection/,
      ],
    ],
    state: [
      [
        "a damaged root",
        () => sandbox.state.set("", "{"),
        /^error: .*record '' is not JSON.*state log/,
      ],
      [
        "a damaged record in flight",
        () => {
          const url = `${sandbox.mirror.url}/pull/1`;
          sandbox.state.setAll({ "": { openPRs: { [url]: "a@b" } }, [url]: { iteration: "2" } });
        },
        /^error: .*pull\/1' has a wrong value in iteration/,
      ],
      [
        "a newer format",
        () => sandbox.state.set("gitgitgadget:format", { version: 99 }),
        /^error: .*format 99/,
      ],
      [
        "a renamed mirror",
        () =>
          sandbox.state.update("", { openPRs: { [`${sandbox.forge.url}/old/pot/pull/1`]: "a@b" } }),
        /^warning: The state tracks 1 open pull request of old\/pot/,
      ],
    ],
  };

  for (const [check, cases] of Object.entries(faults)) {
    test.each(cases)(`${check} finds %s`, async (_, spoil, finding) => {
      spoil();
      expect((await findings(check))[0]).toMatch(finding);
    });
  }

  test("finds nothing in a correct installation, and only reads", async () => {
    const { writes } = sandbox.traffic;

    const { code, stdout } = await cli(sandbox, ["doctor", "gadget/teapot", "--json"], {
      env: smtpVariables(sandbox),
    });

    const report = JSON.parse(stdout);
    expect(report.checks).toEqual(
      ["configuration", ...CHECK_NAMES].map((check) => ({ check, findings: [] })),
    );
    expect([code, report.ok]).toEqual([0, true]);
    expect(sandbox.traffic.writes).toEqual(writes);
  });

  test("--only takes every check that the manual lists", async () => {
    const manual = readFileSync(join(root, "docs/cli.md"), "utf8");
    const section = manual.slice(manual.indexOf("## doctor")).split("\n## ")[0];
    const listed = [...section.matchAll(/^\| `(\w+)` /gm)].map(([, name]) => name);

    const refused = await cli(sandbox, ["doctor", "--only", "nothing"]);
    const alone = await cli(sandbox, ["doctor", "gadget/teapot", "--only", "configuration"]);

    expect(refused.stderr).toContain(`Allowed choices are ${listed.join(", ")}.`);
    expect(alone.stdout).toBe("ok       configuration\n\nNo problem found.\n");
  });

  test("with no repository, checks a file and makes no request", async () => {
    const path = join(scratch(sandbox), "settings.yml");
    writeFileSync(path, "list:\n  adress: a@example.org\n");
    const requests = sandbox.traffic.count();

    const { code, stdout } = await cli(sandbox, ["doctor", "--config", path]);

    expect(stdout).toMatch(/line 2: `list.adress` is not a setting. Did you mean `address`/);
    expect([code, sandbox.traffic.count()]).toEqual([1, requests]);
  });
});
