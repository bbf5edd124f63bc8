import { onTestFinished, vi } from "vitest";
import { MINUTE } from "../../src/util/time.ts";
import { catchUp, give, tagsOf } from "../submit/support.ts";
import { expect, test } from "../support/sandbox.ts";
import { review, submitted } from "./scenes.ts";

const SLOW = { timeout: 600_000 };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test("twenty runs of mixed jobs at once lose no update", SLOW, async ({ sandbox }) => {
  const { state, forge, maintainer, smtp } = sandbox;
  const { pull: reviewed, mails } = await submitted(sandbox, 1);
  const reply = review(sandbox, mails[0]);
  maintainer.apply(mails, { topic: "cc/recipes" });
  const merge = maintainer.merge("cc/recipes", "seen");
  sandbox.configure({ sync: [{ from: sandbox.upstream.name, branches: ["seen"] }] });
  const guests = times(10, (n) => forge.addUser({ login: `guest${n}`, name: `Guest ${n}` }).login);
  state.update("", { allowedUsers: ["carl", ...guests.slice(7)] });
  const sent = times(4, () => sandbox.openPull({ commits: 1 }));
  const greeted = times(2, () => sandbox.openPull({ author: "nora", commits: 1 }));
  sandbox.workflows.defaults = { timeoutSeconds: 500 };

  // No push of the state lands until ten are waiting, so that these cannot but collide.
  const waiting = [];
  sandbox.traffic.intercept(async ({ refs }, moment) => {
    if (moment !== "before" || !refs?.includes("refs/notes/gitgitgadget")) return;
    if (waiting.length < 9) await new Promise((go) => waiting.push(go));
    else for (const go of waiting) go();
  });
  const runs = await Promise.all([
    ...guests.map((login, n) => sandbox.command(reviewed, `/${n < 7 ? "" : "dis"}allow ${login}`)),
    ...sent.map((pull) => sandbox.command(pull, "/submit")),
    ...greeted.map((pull) => sandbox.pushEvent(pull, "opened")),
    ...times(2, () => sandbox.run("mirror-mailing-list")),
    sandbox.run("update-prs"),
    sandbox.run("sync-upstream"),
  ]);

  expect(runs.map(({ code, log }) => code && log)).toEqual(times(20, () => 0));
  const root = state.get("");
  expect(root.allowedUsers.toSorted()).toEqual(["carl", ...guests.slice(0, 7)]);
  expect(smtp.mails).toHaveLength(1 + sent.length);
  for (const pull of [reviewed, ...sent]) {
    const { iteration, coverLetterMessageId: id } = state.get(pull.url);
    expect([iteration, root.openPRs[pull.url]]).toEqual([1, id]);
    expect(state.get(id)).toMatchObject({ pullRequestURL: pull.url, originalCommit: pull.head });
  }
  expect(state.get(reviewed.url).mergedIntoUpstream).toEqual({ seen: merge });
  expect(state.get(reply.messageId).pullRequestURL).toBe(reviewed.url);
  expect(reviewed.reviewComments.map(({ line }) => line)).toEqual([1, 3]);
  expect(greeted.flatMap(({ labels }) => labels)).toContain("new user");
  expect(sandbox.mirror.git.tip("seen")).toBe(merge);
});

test.for([
  ["claim", /refs\/notes\/gitgitgadget/],
  ["tag", /refs\/tags\//],
])("a run that sleeps past its lease over its %s sends nothing", async ([, push], { sandbox }) => {
  onTestFinished(() => vi.restoreAllMocks());
  const pull = sandbox.openPull({ commits: 1 });
  const held = sandbox.traffic.hold(push, { moment: "after" });
  const sleeper = give.submit(sandbox, pull);
  const wake = await held;

  const now = Date.now;
  vi.spyOn(Date, "now").mockImplementation(() => now() + 11 * MINUTE);
  expect((await catchUp(sandbox)).tags).toEqual(["PATCH"]);
  wake();

  expect((await sleeper).error.message).toContain("stalled");
  expect(tagsOf(sandbox.smtp.mails)).toEqual(["PATCH"]);
  expect(sandbox.state.get(pull.url).sent).toHaveLength(1);
});
