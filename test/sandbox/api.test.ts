import { Reply } from "../../sandbox/forge/call.ts";
import { mismatches } from "../support/openapi.ts";
import { expect, FILES, test, withSandbox } from "../support/sandbox.ts";
import { api } from "./clients.ts";

test("every route for reading answers as GitHub's description says", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const { id } = pull.comment("Hello", null);
  const remark = pull.reviewComment("Why?", { path: "recipe-1.txt", line: 2, startLine: 1 });
  pull.replyInThread(remark, "Because.");
  pull.reviewComment("Nice file.", { path: "recipe-2.txt" });
  pull.addLabel("v1");
  pull.close();
  sandbox.mirror.addStatus({ commit: pull.head, context: "ci", state: "success" });
  sandbox.mirror.setCheck(pull.head, "build", null);
  const paths = `/repos/gadget/teapot /repos/carl/teapot /repos/carl/teapot/activity?ref=topic-1
    /users/CARL /user/${pull.author.id} /rate_limit collaborators/mia/permission contents
    contents/brew.c git/ref/heads/master git/matching-refs/pull branches branches/master
    commits?path=brew.c commits/${pull.head} compare/master...carl:topic-1 commits/master/status
    commits/${pull.head}/status commits/${pull.head}/statuses commits/${pull.head}/check-runs commits/${pull.head}/check-suites actions/runs
    pulls?state=all pulls/1 pulls/1/commits pulls/1/files issues?state=all issues/1 issues/1/events
    issues/comments issues/1/comments issues/comments/${id} issues/comments/${id}/reactions
    pulls/comments pulls/1/comments pulls/comments/${remark.id} pulls/1/reviews
    pulls/1/reviews/${remark.reviewId} pulls/1/reviews/${remark.reviewId}/comments
    labels labels/v1 issues/1/labels`;

  for (const path of paths.split(/\s+/)) {
    expect((await api(sandbox, `GET ${path}`)).status, path).toBe(200);
  }
});

test("the check against the description notices wrong requests and answers", () => {
  const route = "POST /repos/{owner}/{repo}/issues/{issue_number}/comments";
  const exchange = { route, path: "/?colour=red", input: { body: "Hi", text: "Hi" } };

  expect(mismatches(exchange as never, new Reply(201, { id: 1 }))).toEqual([
    expect.stringMatching(/query: .*colour/),
    expect.stringMatching(/body: .*text/),
    expect.stringMatching(/answer: must have required property/),
  ]);
});

test("a scenario fails on an unknown route, and on a secret in a comment", async () => {
  await expect(withSandbox((sandbox) => api(sandbox, "GET stargazers"))).rejects.toMatchObject({
    actual: ["No route for GET /repos/gadget/teapot/stargazers"],
  });
  await expect(
    withSandbox((sandbox) => sandbox.openPull().comment(sandbox.token.value)),
  ).rejects.toMatchObject({ actual: ["A secret is in a comment"] });
});

test("lists are paged, and `since` goes by the time of the last edit", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const [first] = Array.from({ length: 101 }, (_, index) => pull.comment(`Comment ${index}`));
  sandbox.clock.advance({ hours: 1 });
  const since = sandbox.clock.iso();
  pull.editComment(first, "Edited");

  const page = await api(sandbox, "GET issues/1/comments?per_page=500");
  expect(page.body).toHaveLength(100);
  expect(page.headers.get("link")).toMatch(/page=2>; rel="next"/);
  const { body } = await api(sandbox, `GET issues/comments?since=${since}`);
  expect(body).toMatchObject([{ body: "Edited" }]);
});

test("a pull request shows conflicts, a deleted fork and at most 250 commits", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 251 });
  sandbox.mirror.git.commit("master", [{ message: "Clash\n", files: { "recipe-1.txt": "no\n" } }]);
  sandbox.forge.deleteRepository(pull.headRepository!);

  const { body } = await api(sandbox, "GET pulls/1");
  expect(body).toMatchObject({ commits: 251, mergeable: false, head: { repo: null } });
  expect(body.base.sha).not.toBe(sandbox.mirror.git.tip("master"));
  expect((await api(sandbox, "GET pulls/1/commits?per_page=100&page=3")).body).toHaveLength(50);
});

test("comments, reactions, labels and statuses have GitHub's limits", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const { id } = pull.comment("Hello");
  const cases: [string, object | undefined, number][] = [
    ["POST issues/1/comments", { body: "x".repeat(65_536) }, 201],
    ["POST issues/1/comments", { body: "x".repeat(65_537) }, 422],
    ["POST issues/1/comments", { body: " \n" }, 422],
    [`PATCH issues/comments/${id}`, { body: "Hello again" }, 200],
    [`POST issues/comments/${id}/reactions`, { content: "eyes" }, 201],
    [`POST issues/comments/${id}/reactions`, { content: "eyes" }, 200],
    [`DELETE issues/comments/${id}`, undefined, 204],
    ["POST issues/1/labels", { labels: ["x".repeat(51)] }, 422],
    ["POST issues/1/labels", { labels: ["new user"] }, 200],
    ["POST labels", { name: "New User" }, 422],
    ["DELETE issues/1/labels/new%20user", undefined, 200],
    ["DELETE issues/1/labels/new%20user", undefined, 404],
    [`POST statuses/${pull.head}`, { state: "success", description: "x".repeat(140) }, 201],
    [`POST statuses/${pull.head}`, { state: "success", description: "x".repeat(141) }, 422],
    [`POST statuses/${"1".repeat(40)}`, { state: "success" }, 422],
    ["PATCH pulls/1", { base: "nowhere" }, 422],
    ["PATCH pulls/1", { state: "closed" }, 200],
    ["POST /repos/teapot/teapot/labels", { name: "v1" }, 403],
    ["GET /user", undefined, 403],
  ];
  for (const [line, input, status] of cases) {
    expect((await api(sandbox, line, input)).status, line).toBe(status);
  }
  pull.locked = true;
  expect((await api(sandbox, "POST issues/1/comments", { body: "Hi" })).status).toBe(403);
});

test("a review comment has to be in the diff of one of the commits", async ({ sandbox }) => {
  const files = { "brew.c": FILES["brew.c"].replace("100", "95") };
  const pull = sandbox.openPull({ commits: [{ message: "Cool down\n", files }] });
  const remark = { body: "Why?", path: "brew.c", line: 12 };
  const post = (fields: object) =>
    api(sandbox, "POST pulls/1/comments", { ...remark, commit_id: pull.head, ...fields });

  const { body: top } = await post({ side: "LEFT" });
  expect(top.diff_hunk).toMatch(/-\theat\(pot, 100\);$/);
  expect((await post({ line: undefined, subject_type: "file" })).status).toBe(201);
  for (const wrong of [
    { line: 1 },
    { start_line: 1 },
    { path: "x" },
    { commit_id: pull.baseSha },
  ]) {
    expect((await post(wrong)).status).toBe(422);
  }
  const reply = (id: number) =>
    api(sandbox, `POST pulls/1/comments/${id}/replies`, { body: "So." });
  expect((await reply((await reply(top.id)).body.id)).status).toBe(422);

  const review = (comments: object[]) =>
    api(sandbox, "POST pulls/1/reviews", { event: "COMMENT", comments });
  expect((await review([remark, { ...remark, line: 1 }])).status).toBe(422);
  expect(pull.reviewComments).toHaveLength(3);
  expect((await review([remark, remark])).status).toBe(200);
});

test("commits can be listed by their author's login", async ({ sandbox }) => {
  sandbox.mirror.git.commit("master", sandbox.commits(1, { author: "nora" }));

  const { body } = await api(sandbox, "GET commits?author=nora");
  expect(body).toMatchObject([{ author: { login: "nora" } }]);
});

test("a file comes raw on request", async ({ sandbox }) => {
  sandbox.commitConfig("workflows");
  const accept = "application/vnd.github.raw+json";

  const raw = await api(sandbox, "GET contents/.github%2Fgitgitgadget.yml", undefined, { accept });
  expect(raw.body).toContain("address: teapot@lists.example.org");
  expect((await api(sandbox, "GET contents/.github?ref=master")).status).toBe(404);
});

test("rate limits refuse only when switched on, and end with time", async ({ sandbox }) => {
  const { limits } = sandbox.forge.api;
  const write = (name: string) => api(sandbox, "POST labels", { name });
  Object.assign(limits, { enforceHourly: true, writesPerMinute: 1 });
  sandbox.token.limit = 3;

  expect((await write("a")).headers.get("x-ratelimit-remaining")).toBe("2");
  expect(Number((await write("b")).headers.get("retry-after"))).toBeGreaterThan(0);
  sandbox.clock.advance({ minutes: 1 });
  expect((await write("b")).status).toBe(201);
  expect((await api(sandbox, "GET labels")).status).toBe(403);
  sandbox.clock.advance({ hours: 1 });
  expect((await api(sandbox, "GET labels")).status).toBe(200);
});

test("a request can fail before or after it takes effect, or be held", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const post = (body: string) => api(sandbox, "POST issues/1/comments", { body });

  sandbox.traffic.fail(/^POST/, { status: 502 });
  expect((await post("lost")).status).toBe(502);
  sandbox.traffic.fail(/^POST/, "drop", { moment: "after" });
  await expect(post("unconfirmed")).rejects.toThrow();
  const held = sandbox.traffic.hold("api");
  const late = post("late");
  const release = await held;
  pull.comment("early");
  release();
  await late;

  expect(pull.comments.map(({ body }) => body)).toEqual(["unconfirmed", "early", "late"]);
});
