// When another system stalls or refuses, a run ends by itself and the next one does the rest.
import { vi } from "vitest";
import { expect, SKIP_TIME, test } from "../support/sandbox.ts";
import { review, submitted, watched } from "./scenes.ts";

const nodeArgs = SKIP_TIME;
const WHOLE = ["PATCH 0/2", "PATCH 1/2", "PATCH 2/2"];

const tagsOf = (mails) => mails.map(({ subject }) => /^\[(.*?)\]/.exec(subject)[1]);
const skipsOf = ({ log }) => [...log.matchAll(/^\[skipped (.*) s\]$/gm)].map(([, s]) => Number(s));

/** Options for a run, and a function that makes its time limits expire. */
function hurried() {
  let pid;
  const options = { nodeArgs, started: (id) => (pid ??= id) };
  return { options, expire: () => process.kill(pid, "SIGUSR2") };
}

/** Plays a run in which no matching request is ever answered. Gives how many it waited for. */
async function stalling(sandbox, matches, start) {
  const { options, expire } = hurried();
  let stalls = 0;
  const relent = sandbox.traffic.intercept((exchange, moment) => {
    if (moment === "after" || !matches(exchange)) return undefined;
    stalls++;
    expire();
    return new Promise(() => undefined);
  });
  const run = await start(options);
  relent();
  return { ...run, stalls };
}

async function next(sandbox, action, after = { minutes: 30 }) {
  sandbox.clock.advance(after);
  const run = await sandbox.run(action);
  expect(run.code, run.log).toBe(0);
  return run;
}

const secondaryLimit = (headers = {}) => ({
  status: 403,
  message: "You have exceeded a secondary rate limit.",
  headers,
});

test("a short secondary limit is sat out, a long one left to the next run", async ({ sandbox }) => {
  const { pull, mails } = await submitted(sandbox);
  const isPost = ({ service, method }) => service === "api" && method === "POST";
  const shown = (text) => pull.botComments.filter(({ body }) => body.includes(text));
  sandbox.reply(mails[0], "Where is the milk?\n");
  sandbox.traffic.fail(isPost, secondaryLimit({ "retry-after": "90" }));

  const patient = await sandbox.run("mirror-mailing-list", { nodeArgs });

  expect([patient.code, skipsOf(patient), shown("the milk").length]).toEqual([0, [90], 1]);

  sandbox.reply(mails[0], "Where is the sugar?\n");
  review(sandbox, mails[1]);
  const relent = sandbox.traffic.fail(isPost, secondaryLimit(), { times: Infinity });

  const refused = await sandbox.run("mirror-mailing-list", { nodeArgs });

  expect([refused.code, skipsOf(refused)]).toEqual([0, [60, 120]]);
  expect(refused.requests.count(isPost)).toBe(3);
  expect(refused.summary).toContain("rate limit is reached");

  relent();
  await next(sandbox, "mirror-mailing-list");
  expect([shown("the milk").length, shown("the sugar").length]).toEqual([1, 1]);
  expect(pull.reviewComments.map(({ line }) => line)).toEqual([1, 3]);
});

test("the schedule leaves commands a reserve, and a spent hour loses none", async ({ sandbox }) => {
  const { token, forge } = sandbox;
  const pulls = [await watched(sandbox), sandbox.openPull(), sandbox.openPull()];
  const checked = () => pulls.filter(({ head }) => sandbox.mirror.statusesOf(head).length).length;
  forge.api.limits.enforceHourly = true;
  token.used = token.limit - 110;

  const scheduled = await sandbox.run("handle-push", { nodeArgs });

  expect([scheduled.code, skipsOf(scheduled)]).toEqual([0, []]);
  expect(scheduled.summary).toContain("rate limit is reached");
  expect(checked()).toBeLessThan(pulls.length);
  // Requests that were under way together may dip into the reserve.
  expect(token.limit - token.used).toBeGreaterThan(90);
  expect(tagsOf((await sandbox.command(pulls[0], "/submit")).mails)).toEqual(WHOLE);

  token.used = token.limit;
  const starved = await sandbox.command(pulls[1], "/submit", { nodeArgs });

  expect([starved.code, starved.mails, skipsOf(starved)]).toEqual([1, [], []]);
  expect(starved.summary).toContain("rate limit is reached");

  expect(tagsOf((await next(sandbox, "handle-comment", { hours: 1 })).mails)).toEqual(WHOLE);
  await sandbox.run("handle-push");
  expect(checked()).toBe(pulls.length);
});

test("a mail server that hangs is not tried again until the next run", async ({ sandbox }) => {
  const { smtp } = sandbox;
  const pull = await watched(sandbox);
  const { options, expire } = hurried();
  smtp.silent = true;

  // The login starts while git still reads the diffs, whose time limits must not expire too. The
  // search for patches in the base branch comes after that.
  const searches = () => sandbox.traffic.filter(/^GET .*\/commits(\?|$)/).length;
  const searchesBefore = searches();
  const running = sandbox.command(pull, "/submit", options);
  await vi.waitUntil(() => smtp.connections && searches() > searchesBefore, { timeout: 120_000 });
  expire();
  const ungreeted = await running;

  expect([ungreeted.code, smtp.connections]).toEqual([1, 1]);
  expect(ungreeted.answer).toContain("did not answer in time");

  smtp.silent = false;
  sandbox.clock.advance({ minutes: 30 });
  const isSecond = ({ service }) => service === "smtp" && smtp.mails.length === 1;
  const hung = await stalling(sandbox, isSecond, (o) => sandbox.run("handle-comment", o));

  expect([hung.stalls, tagsOf(hung.mails)]).toEqual([1, WHOLE.slice(0, 1)]);
  expect(hung.summary).toContain("did not answer in time");

  expect((await next(sandbox, "handle-comment")).answer).toContain("Submitted as");
  expect(tagsOf(smtp.mails)).toEqual(WHOLE);
});

test("a git server that stalls ends each job, and the next run does its work", async ({
  sandbox,
}) => {
  const { mirror, upstream, maintainer, smtp } = sandbox;
  const pull = await watched(sandbox);
  sandbox.configure({ sync: [{ from: upstream.name, branches: ["seen"] }] });
  const survives = async (action, stalled, isDone) => {
    const matches = ({ service }) => service === stalled;
    const run = await stalling(sandbox, matches, (options) => sandbox.run(action, options));
    expect([action, run.code, isDone()], run.log).toEqual([action, 1, false]);
    expect(run.summary).toMatch(/did not finish in \d+ seconds|stall|aborted|not read within/);
    expect(run.stalls, run.log).toBeLessThanOrEqual(3);
    await next(sandbox, action);
    expect(isDone(), action).toBe(true);
  };

  await survives("handle-push", "git", () => mirror.statusesOf(pull.head).length > 0);
  pull.comment("/submit");
  await survives("handle-comment", "git", () => smtp.mails.length === 3);
  sandbox.deliver();
  review(sandbox, smtp.mails[1]);
  await survives("mirror-mailing-list", "archive", () => pull.reviewComments.length === 2);
  maintainer.apply(smtp.mails, { topic: "cc/recipes" });
  const merge = maintainer.merge("cc/recipes", "seen");
  await survives("update-prs", "git", () => pull.labels.includes("seen"));
  await survives("sync-upstream", "git", () => mirror.git.resolve("seen") === merge);
});

test("an API that never answers is asked three times", async ({ sandbox }) => {
  sandbox.openPull();
  const isListing = ({ path }) => path.includes("/pulls?");

  const run = await stalling(sandbox, isListing, (o) => sandbox.run("handle-push", o));

  expect([run.code, run.stalls]).toEqual([1, 3]);
  expect(run.summary).toContain("GitHub did not answer");
});
