import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { setLabels } from "../../src/github/labels.ts";
import { listOpenPulls, parsePullUrl } from "../../src/github/pulls.ts";
import { setStatus } from "../../src/github/statuses.ts";
import { BudgetExceededError } from "../../src/util/errors.ts";
import { expect, test } from "../support/sandbox.ts";
import { seenBy, servicesFor } from "../support/services.ts";

const REPO = "GET /repos/{owner}/{repo}";

test("follows pages", async ({ sandbox }) => {
  const { head, baseSha } = sandbox.openPull();
  for (let i = 0; i < 120; i++) sandbox.openPull({ head, baseSha, headRepository: null });

  const pulls = await listOpenPulls(servicesFor(sandbox).mirror);

  expect(pulls.map(({ number }) => number)).toEqual(sandbox.mirror.pulls.map((p) => p.number));
  expect(sandbox.traffic.count("api")).toBe(2);
  expect(pulls.at(-1).head.repository).toBeUndefined();
});

test.for([{ status: 502 }, "drop", { status: 403, headers: { "retry-after": "1" } }])(
  "reads again after %j",
  async (failure, { sandbox }) => {
    sandbox.traffic.fail("api", failure);

    expect((await servicesFor(sandbox).mirror.get(REPO)).full_name).toBe("gadget/teapot");
  },
);

test("treats a truncated list as a failure, not as an empty list", async ({ sandbox }) => {
  let requests = 0;
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-type": "application/json", connection: "close" });
    if (requests++) response.end('[{"id":1}]');
    else response.write('[{"id"', () => response.socket.end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { mirror } = servicesFor(sandbox, { apiUrl: `http://127.0.0.1:${server.address().port}` });

  expect(await mirror.list("GET /repos/{owner}/{repo}/issues/comments")).toEqual([{ id: 1 }]);
});

test("does not repeat a write that it cannot check", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  sandbox.traffic.fail("api", { status: 502 }, { moment: "after" });

  const write = servicesFor(sandbox).mirror.write(
    "POST /repos/{owner}/{repo}/issues/{issue_number}/comments",
    { issue_number: pull.number, body: "Hello" },
    { what: "greet" },
  );

  await expect(write).rejects.toThrow("GitHub answered 502");
  expect(pull.comments).toHaveLength(1);
});

test("leaves a long wait to the next run, and sends no more requests", async ({ sandbox }) => {
  sandbox.traffic.fail("api", { status: 429, headers: { "retry-after": "1800" } });
  const { mirror } = servicesFor(sandbox);

  await expect(mirror.get(REPO)).rejects.toThrow(BudgetExceededError);
  await expect(mirror.get(REPO)).rejects.toThrow(BudgetExceededError);
  expect(sandbox.traffic.count("api")).toBe(1);
});

test("a background job leaves a reserve that a command may use", async ({ sandbox }) => {
  sandbox.token.used = 899;
  const background = servicesFor(sandbox, { priority: "background" }).mirror;
  const command = servicesFor(sandbox).mirror;

  await background.get(REPO);
  await expect(background.get(REPO)).rejects.toThrow(BudgetExceededError);
  await command.get(REPO);
  await command.get(REPO);
  expect(sandbox.token.used).toBe(902);
});

test("says what to check when the token is wrong", async ({ sandbox }) => {
  const { mirror } = servicesFor(sandbox, { token: "ghs_wrong" });

  await expect(mirror.get(REPO)).rejects.toThrow(/401.*Check that the token/);
});

test("writes only the labels that differ", async ({ sandbox }) => {
  const opened = sandbox.openPull();
  for (const label of ["v1", "Bug", "a/b"]) opened.addLabel(label);
  const pull = await seenBy(servicesFor(sandbox), opened);

  for (let i = 0; i < 2; i++) await setLabels(pull, ["v2", "bug"], (label) => label !== "v1");

  expect(opened.labels).toEqual(["v1", "Bug", "v2"]);
  expect(sandbox.traffic.writes).toHaveLength(2);
});

test("sets a status once, also when the answer is lost", async ({ sandbox }) => {
  const { mirror } = servicesFor(sandbox);
  const status = { name: "lint", state: "success", description: "long ".repeat(50) };
  sandbox.traffic.fail(/^POST/, "drop", { moment: "after" });

  for (let i = 0; i < 2; i++) await setStatus(mirror, sandbox.mirror.git.tip("master"), status);

  expect(sandbox.mirror.statuses).toMatchObject([{ context: "gitgitgadget/lint" }]);
});

test.for([
  ["https://example.org/a/b.c/pull/12#issuecomment-3", { repository: "a/b.c", number: 12 }],
  ["https://example.org/a/b/pull/12/files", { repository: "a/b", number: 12 }],
  ["https://example.org/a/b/issues/12", undefined],
  ["https://example.org/a/b/pull/12x", undefined],
])("splits %s", ([url, place]) => {
  expect(parsePullUrl(url)).toEqual(place);
});
