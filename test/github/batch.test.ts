import { Comments } from "../../src/github/comments.ts";
import { Reviews } from "../../src/github/reviews.ts";
import { expect, test } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

const KEYS = ["a", "b", "c", "d", "e", "f"];
const LINE = { path: "recipe-1.txt", line: 1, side: "RIGHT" };

function setUp(sandbox) {
  const pull = sandbox.openPull({ commits: 1 });
  const { bot, mirror } = servicesFor(sandbox);
  const lists = [];
  const list = mirror.list.bind(mirror);
  mirror.list = (route, params) => (lists.push(route), list(route, params));
  const reads = () => lists.filter((route) => route.endsWith("number}/comments")).length;
  return { pull, bot, ref: { repo: mirror, number: pull.number }, reads };
}

test("a batch reads the conversation three times, and deletes a late copy", async ({ sandbox }) => {
  const { pull, bot, ref, reads } = setUp(sandbox);
  const batch = new Comments(bot, true);
  for (const key of KEYS) await batch.post(ref, key, key);
  expect(reads()).toBe(2);

  const first = await new Comments(bot).post(ref, "late", "Late");
  await batch.post(ref, "late", "Late");
  await batch.finishBatch();

  expect(pull.comments).toHaveLength(KEYS.length + 1);
  expect(pull.comments.at(-1).id).toBe(first.id);
});

test("a batch checks every post once it has seen another run", async ({ sandbox }) => {
  const { pull, bot, ref } = setUp(sandbox);
  const [batch, other] = [new Comments(bot, true), new Comments(bot)];
  await batch.all(ref);
  for (const key of ["a", "b"]) {
    const first = await other.post(ref, key, key);
    expect((await batch.post(ref, key, key)).id).toBe(first.id);
  }
  expect(pull.comments).toHaveLength(2);
});

test("a batch of reviews knows its comments, and deletes a late copy", async ({ sandbox }) => {
  const { pull, bot, ref, reads } = setUp(sandbox);
  const batch = new Reviews(bot, ref, true);
  for (const key of KEYS) {
    expect(await batch.find(key)).toBeUndefined();
    await batch.submit(pull.head, { key: `review-${key}`, body: key }, [
      { key, body: key, ...LINE },
    ]);
    expect((await batch.find(key)).id).toBe(pull.reviewComments.at(-1).id);
  }
  expect(reads()).toBe(2);

  const late = { key: "late", body: "Late" };
  await new Reviews(bot, ref).start(pull.head, LINE, late);
  await batch.start(pull.head, LINE, late);
  await batch.finishBatch();

  expect(pull.reviewComments).toHaveLength(KEYS.length + 1);
});
