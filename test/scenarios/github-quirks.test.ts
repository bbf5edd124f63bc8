import { generateKeyPairSync, verify } from "node:crypto";
import { json, LoopbackServer, tokenOf } from "../../sandbox/http.ts";
import { expect, test } from "../support/sandbox.ts";

const count = (pull, text) => pull.botComments.filter(({ body }) => body.includes(text)).length;

test("--when-green waits for approval, but not for an App's empty suite or the bot", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  const { mirror } = sandbox;
  const commit = pull.head;
  const ci = { id: 1, commit, name: "CI", conclusion: "action_required" };
  mirror.setCheck(commit, "DCO", "success");
  mirror.checkSuites.push(
    ci,
    { id: 2, commit, name: "Coverage", app: "coverage", conclusion: null },
    { id: 3, commit, name: "GitGitGadget push", conclusion: null },
  );

  await sandbox.command(pull, "/submit --when-green");
  await sandbox.run("handle-comment");
  expect(count(pull, "A maintainer must approve `CI`")).toBe(1);

  ci.conclusion = "success";
  mirror.setCheck(commit, "build", "success", ci.id);
  sandbox.traffic.fail(({ path }) => path.includes("/check-suites"), { status: 403 }, { times: 1 });
  await sandbox.run("handle-comment");
  expect(sandbox.smtp.mails).toEqual([]);
  expect((await sandbox.run("handle-comment")).mails).toHaveLength(1);
});

test("a series is sent although its diff is too slow for GitHub", async ({ sandbox }) => {
  sandbox.enableCache();
  sandbox.mirror.hasSlowDiffs = true;
  const pull = sandbox.openPull({ commits: 2 });

  expect((await sandbox.command(pull, "/submit")).mails).toHaveLength(3);
  const { requests } = await sandbox.run("update-prs");
  expect(requests.count("cache")).toBeGreaterThan(1);
  expect(sandbox.cache.entries.map(({ archive }) => !!archive)).toContain(true);
});

test("an older release's result that the commits cannot be found is checked again", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  sandbox.traffic.fail(({ path }) => path.includes("/compare/"), { status: 404 }, { times: 1 });
  await sandbox.run("handle-push");
  expect(count(pull, "shares no history")).toBe(1);
  sandbox.state.set("gitgitgadget:push", { seen: sandbox.state.get("gitgitgadget:push").seen });

  await sandbox.run("handle-push");

  expect(count(pull, "shares no history")).toBe(0);
  expect((await sandbox.run("handle-push")).requests.writes).toEqual([]);
});

test("a tag that GitHub rejects for lack of time is pushed again", async ({ sandbox }) => {
  const { mirror } = sandbox;
  mirror.refusedRefs = ["refs/tags/*"];
  mirror.refusal = "Unable to determine if workflow can be created or updated due to timeout";
  let pushes = 0;
  const countPush = ({ refs = [] }) => {
    if (refs.some((ref) => ref.includes("refs/tags/")) && ++pushes === 3) mirror.refusedRefs = [];
    return false;
  };
  sandbox.traffic.fail(countPush, "drop");

  await sandbox.command(sandbox.openPull({ commits: 1 }), "/submit");

  expect([pushes, Object.keys(mirror.git.refs("refs/tags")).length]).toEqual([3, 1]);
});

test("a comment whose times are one second apart was not edited", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.run("handle-comment");
  sandbox.clock.advance({ minutes: 1 });
  for (const seconds of [1, 2]) {
    const comment = pull.comment(`/test after-${seconds}`);
    const time = new Date(Date.parse(comment.createdAt) + seconds * 1000);
    comment.updatedAt = time.toISOString().replace(".000", "");
  }
  sandbox.clock.advance({ minutes: 10 });

  await sandbox.run("handle-comment");

  expect(["after-1", "after-2", "was edited"].map((text) => count(pull, text))).toEqual([1, 0, 1]);
});

test("sync asks for an App's token only if it has sources, and revokes it", async ({ sandbox }) => {
  const { forge, traffic, clock } = sandbox;
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const token = forge.addToken("sync[bot]").value;
  const calls = [];
  const api = new LoopbackServer(traffic, clock);
  await api.listen((request, url) => {
    if (!url.pathname.includes("/installation")) return forge.api.prepare(request, url);
    const [header, claims, signature = ""] = tokenOf(request).split(".");
    const signed = Buffer.from(`${header}.${claims}`);
    const isApp = verify("sha256", signed, publicKey, Buffer.from(signature, "base64url"));
    calls.push(`${request.method} ${isApp ? JSON.parse(atob(claims)).iss : header}`);
    return {
      exchange: { service: "api", write: false },
      perform: () => json(200, { id: 5, token }),
    };
  });
  const key = privateKey.export({ type: "pkcs1", format: "pem" });
  const options = {
    inputs: { "app-client-id": "Iv1", "app-private-key": key },
    env: { GITHUB_API_URL: forge.apiUrl.replace(forge.url, api.origin) },
  };

  await sandbox.run("sync-upstream", options);
  expect(calls).toEqual([]);
  sandbox.configure({ sync: [{ from: "teapot/teapot", branches: ["next"] }] });
  const { requests, log } = await sandbox.run("sync-upstream", options);
  await api.close();

  expect(calls).toEqual(["GET Iv1", "POST Iv1", `DELETE ${token}`]);
  expect(requests.all.filter(({ write }) => write).map((push) => push.token)).toEqual([token]);
  expect(log).toContain(`::add-mask::${token}`);
});

test("--when-green says how to start CI after the bot has moved the pull request", async ({
  sandbox,
}) => {
  sandbox.commitConfig("workflows");
  const head = sandbox.mirror.git.tip("master");
  const pull = sandbox.openPull({ base: "workflows", head, commits: 1 });
  await sandbox.run("handle-push");

  const { answer } = await sandbox.command(pull, "/submit --when-green");

  expect(answer).toMatch(/did not start the project's CI.*close this pull request and reopen it/);
});

test("an outside check does not make a moved pull request green before its CI has run", async ({
  sandbox,
}) => {
  const { mirror } = sandbox;
  const files = new Map([[".github/workflows/ci.yml", "on: [push, pull_request]\n"]]);
  sandbox.commitConfig("workflows");
  const head = mirror.git.tip("master");
  mirror.git.commit("master", [{ message: "Add CI\n", files }], head);
  const pull = sandbox.openPull({ base: "workflows", head, commits: 1 });
  await sandbox.run("handle-push");
  mirror.setCheck(pull.head, "DCO", "success");

  expect((await sandbox.command(pull, "/submit --when-green")).mails).toEqual([]);
  expect(count(pull, "did not start the project's CI")).toBe(1);

  mirror.checkSuites.push({ id: 1, commit: pull.head, name: "CI", conclusion: "success" });
  mirror.setCheck(pull.head, "build", "success", 1);
  expect((await sandbox.run("handle-comment")).mails).toHaveLength(1);
});

test("an older release's result is no longer looked at once it is replaced", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  sandbox.state.set("gitgitgadget:push", { seen: { [pull.url]: { basis: "old" } } });
  await sandbox.pushEvent(pull, "synchronize");

  const { requests } = await sandbox.run("handle-push");

  expect(requests.all.filter(({ path }) => path.endsWith("/status"))).toEqual([]);
  expect(requests.count("api")).toBe(1);
});
