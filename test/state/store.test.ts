import { z } from "zod";
import { keyObject, STATE_REF } from "../../sandbox/state.ts";
import { commitKey, pullKey, rootKey } from "../../src/state/records.ts";
import { defineRecord } from "../../src/state/key.ts";
import { expect, test, withSandbox } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

const counter = (key = "counter") => defineRecord(key, z.object({ n: z.number() }));
const increment = ({ state }) =>
  state.update("count", (draft) => draft.change(counter(), (old) => ({ n: (old?.n ?? 0) + 1 })));
const isPush = (exchange) => exchange.service === "git" && exchange.write;

/** Stores the mirror's name, as the first change does. Without it, a run searches for former names. */
const nameTheMirror = ({ state, mirror }) =>
  state.set("gitgitgadget:repository", { id: mirror.id, names: [mirror.name] });

/** Notes on made-up objects, written straight into the tree. */
function pad(sandbox, count, pathOf) {
  const files = Array.from({ length: count }, (_, i) => [pathOf(keyObject(`pad ${i}`)), `${i}\n`]);
  sandbox.mirror.git.commit(STATE_REF, [{ message: "Pad\n", files: new Map(files) }]);
}

test("starts the state so that git notes can read and edit it by hand", () =>
  withSandbox(
    async (sandbox) => {
      await increment(servicesFor(sandbox));

      expect(sandbox.state.noteOn(keyObject("counter"))).toBe('{"n":1}');
      expect(sandbox.state.get("gitgitgadget:format")).toEqual({ version: 1 });
      const { git } = sandbox.mirror;
      expect(git.run(["rev-list", "--objects", STATE_REF])).toContain(`\n${keyObject("counter")} `);
      expect(git.lines(["ls-tree", "-r", STATE_REF])).toHaveLength(3);
    },
    { allowed: [] },
  ));

test.for([0, 1, 2, 3])("reads and rewrites a note at fan-out %i", async (depth, { sandbox }) => {
  sandbox.state.fanOut = depth;
  sandbox.state.set("counter", { n: 4, later: { kept: true } });

  await increment(servicesFor(sandbox));

  expect(sandbox.state.noteOn(keyObject("counter"))).toBe('{"later":{"kept":true},"n":5}');
});

test("puts new notes into folders once the root is full", async ({ sandbox }) => {
  pad(sandbox, 256, (id) => id);
  await increment(servicesFor(sandbox));

  const path = keyObject("counter").replace(/^../, "$&/");
  expect(sandbox.mirror.git.run(["show", `${STATE_REF}:${path}`])).toBe('{"n":1}');
});

test("fetches only the folders on the way to the wanted records", async ({ sandbox }) => {
  pad(sandbox, 8000, (id) => id.replace(/^(..)(..)/, "$1/$2/"));
  sandbox.state.fanOut = 2;
  const keys = Array.from({ length: 60 }, (_, n) => `key ${n}`);
  nameTheMirror(sandbox);
  sandbox.state.setAll(Object.fromEntries(keys.map((key, n) => [key, { n }])));
  const read = async (count) => {
    const { state } = servicesFor(sandbox);
    sandbox.traffic.all.length = 0;
    const found = await Promise.all(keys.slice(0, count).map((key) => state.get(counter(key))));
    expect(found).toEqual(keys.slice(0, count).map((_, n) => ({ n })));
    return [sandbox.traffic.count("git"), sandbox.traffic.bytes("git")];
  };

  const [few, many] = [await read(3), await read(60)];

  expect([few[0], many[0]]).toEqual([6, 6]);
  expect(few[1]).toBeLessThan(25_000);
  expect(many[1]).toBeLessThan(90_000);
});

test.for([
  { what: "the ref", skip: 0, requests: 6 },
  { what: "its commit", skip: 1, requests: 7 },
  { what: "a folder", skip: 2, requests: 6 },
])("falls back to git fetch if the request for $what fails", async (failure, { sandbox }) => {
  nameTheMirror(sandbox);
  sandbox.state.set("counter", { n: 1 });
  sandbox.traffic.fail("git", { status: 404 }, { skip: failure.skip });

  expect(await servicesFor(sandbox).state.get(counter("counter"))).toEqual({ n: 1 });
  expect(sandbox.traffic.count("git")).toBe(failure.requests);
});

test("refreshes an unchanged state with one request, and sees a change", async ({ sandbox }) => {
  nameTheMirror(sandbox);
  sandbox.state.set("counter", { n: 1 });
  const { state } = servicesFor(sandbox);
  await state.get(counter("counter"));
  sandbox.traffic.all.length = 0;

  state.refresh();
  expect(await state.get(counter("counter"))).toEqual({ n: 1 });
  expect(sandbox.traffic.count("git")).toBe(1);

  sandbox.state.set("counter", { n: 2 });
  state.refresh();
  expect(await state.get(counter("counter"))).toEqual({ n: 2 });
});

test("loses no update when runs race", async ({ sandbox }) => {
  await Promise.all(Array.from({ length: 6 }, () => increment(servicesFor(sandbox))));

  expect(sandbox.state.get("counter")).toEqual({ n: 6 });
});

test.for(["before", "after"])(
  "counts once if a push fails %s it lands",
  async (moment, { sandbox }) => {
    sandbox.traffic.fail(isPush, { status: 502 }, { moment });

    await increment(servicesFor(sandbox));

    expect(sandbox.state.get("counter")).toEqual({ n: 1 });
  },
);

test("finds its unconfirmed commit in the history after another run has pushed", async ({
  sandbox,
}) => {
  const held = sandbox.traffic.hold(isPush, { moment: "after" });
  const first = increment(servicesFor(sandbox));
  const release = await held;
  await increment(servicesFor(sandbox));
  release("drop");
  await first;

  expect(sandbox.state.get("counter")).toEqual({ n: 2 });
});

test("fails if the ref is deleted during a run, and does not recreate it", async ({ sandbox }) => {
  const services = servicesFor(sandbox);
  await increment(services);
  const { git } = sandbox.mirror;
  const tip = git.tip(STATE_REF);
  git.deleteRef(STATE_REF);

  await expect(increment(services)).rejects.toThrow(new RegExp(`was deleted.*${tip}`));
  expect(git.resolve(STATE_REF)).toBeUndefined();
});

test("names the remedy when the ref is protected", async ({ sandbox }) => {
  sandbox.mirror.refusedRefs = ["refs/notes/*"];

  await expect(increment(servicesFor(sandbox))).rejects.toThrow(/GH013[^]*contents: write/);
});

test("pushes nothing for a change that changes nothing", async ({ sandbox }) => {
  const { state } = servicesFor(sandbox);

  await state.update("keep", (transaction) => transaction.change(rootKey, (root) => ({ ...root })));

  expect(sandbox.traffic.writes).toEqual([]);
});

test("a dry run reads its own changes and pushes none", async ({ sandbox }) => {
  const services = servicesFor(sandbox, { dryRun: true });

  await increment(services);
  await increment(services);

  expect(await services.state.get(counter())).toEqual({ n: 2 });
  expect(sandbox.traffic.writes).toEqual([]);
  expect(services.report.entries[0].text).toBe("Would count (in the state)");
});

test("a damaged record is named and kept, and the others stay usable", async ({ sandbox }) => {
  sandbox.state.set("https://example.org/a/b/pull/1", "{oops");
  const services = servicesFor(sandbox);
  const slot = pullKey("https://example.org/a/b/pull/1");

  const overwrite = services.state.update("write", (transaction) =>
    transaction.set(slot, { iteration: 1 }),
  );

  await expect(overwrite).rejects.toThrow(/pull\/1' is not JSON.*gitgitgadget state set/);
  await increment(services);
  expect(sandbox.state.noteOn(slot.object)).toBe("{oops");
  expect(sandbox.state.get("counter")).toEqual({ n: 1 });
});

test("refuses a state of a later format", async ({ sandbox }) => {
  sandbox.state.set("gitgitgadget:format", { version: 2 });

  await expect(increment(servicesFor(sandbox))).rejects.toThrow(/format 2.*Upgrade/);
});

test("keeps a commit's Message-IDs as plain text", async ({ sandbox }) => {
  const commit = sandbox.mirror.git.tip("master");
  sandbox.state.setNoteOn(commit, "one@example.org");

  await servicesFor(sandbox).state.update("note", (transaction) =>
    transaction.change(commitKey(commit), (ids) => [...ids, "two@example.org"]),
  );

  expect(sandbox.state.noteOn(commit)).toBe("one@example.org\n\ntwo@example.org");
});
