import { expect, test } from "vitest";
import { type RefUpdate, deliver } from "../../src/sync/deliver.ts";

const changes = Array.from({ length: 100 }, (_, index) => ({ ref: `r${index}`, to: "new" }));

/** A mirror that turns down a whole push if it holds one of the `bad` refs. */
function strictMirror(bad: (ref: string) => boolean, refs = new Map<string, string>()) {
  const mirror = {
    pushes: 0,
    deadline: Infinity,
    listRefs: async () => refs,
    async send(batch: readonly RefUpdate[]) {
      mirror.pushes++;
      const names = batch.map(({ ref }) => ref);
      const refused = new Map(names.some(bad) ? names.map((ref) => [ref, "declined"]) : []);
      return { accepted: new Set(refused.size ? [] : names), refused, detail: "Rule 7" };
    },
  };
  return mirror;
}

test("finds the one ref that causes a whole push to be rejected", async () => {
  const mirror = strictMirror((ref) => ref === "r42");
  const { done, refused } = await deliver(mirror, changes);
  expect([done.length, [...refused]]).toEqual([99, [["declined. Rule 7", ["r42"]]]]);
  expect(mirror.pushes).toBeLessThan(16);
});

test("gives up on a mirror that refuses everything, and names every ref", async () => {
  const mirror = strictMirror(() => true);
  const { refused } = await deliver(mirror, changes);
  expect([...refused.values()].flat()).toHaveLength(100);
  expect(mirror.pushes).toBeLessThan(70);
});

test("tells a ref that another run has copied from one that was moved elsewhere", async () => {
  const now = new Map(Object.entries({ r0: "new", r1: "newer" }));
  const { done, movedByOthers, refused } = await deliver(
    strictMirror(() => true, now),
    changes.slice(0, 2),
  );
  expect([done, movedByOthers, refused.size]).toEqual([[changes[0]], [changes[1]], 0]);
});
