// What init does with the workflow files that the release d6ecda4 wrote.
import { expect, test } from "vitest";
import { planFiles } from "../../src/cli/init/files.ts";
import { blobId } from "../../src/git/objects.ts";
import { read, TEMPLATES } from "./github.ts";

const pathOf = (name) => `.github/workflows/gitgitgadget-${name}.yml`;
const LOCK = ".github/gitgitgadget.lock";
const RELEASED = ["comment", "push", "replies", "sync", "upstream", "keep-alive"].map(pathOf);

const released = () =>
  new Map(
    [...RELEASED, LOCK].map((path) => [
      path,
      read(`test/release/fixtures/d6ecda4/installed/${path}`),
    ]),
  );

/** Runs init's plan on `files`, and returns its notes. */
async function init(files, options = {}) {
  const wanted = new Map(
    TEMPLATES.map((path) => [path.replace("examples", ".github"), read(path)]),
  );
  const tree = {
    idOf: (path) => (files.has(path) ? blobId(files.get(path)) : undefined),
    read: async (path) => (files.has(path) ? Buffer.from(files.get(path)) : undefined),
  };
  const { changes, notes } = await planFiles(wanted, tree, { yes: true, ...options });
  for (const { path, text } of changes) {
    if (text === undefined) files.delete(path);
    else files.set(path, text);
  }
  return notes.join("\n");
}

test("a new installation gets the keep-alive only on request", async () => {
  const files = new Map();
  expect(await init(files)).toBe("");
  expect(files.has(pathOf("keep-alive"))).toBe(false);
  await init(files, { keepAlive: true });
  expect(files.has(pathOf("keep-alive"))).toBe(true);
  await init(files, { keepAlive: false });
  expect(files.has(pathOf("keep-alive"))).toBe(false);
});

test("an upgrade moves the schedules, keeps the keep-alive and reads the same secrets", async () => {
  const files = released();
  const secrets = () => [...new Set([...files.values()].join().match(/(secrets|vars)\.\w+/g))];
  const before = secrets();

  expect(await init(files)).toMatch(/keep-alive.yml stays installed.*--no-keep-alive/);

  expect(files.get(pathOf("keep-alive"))).toContain('"comment-catch-up"');
  expect(files.get(pathOf("comment"))).not.toContain("cron");
  expect(files.get(pathOf("comment-catch-up"))).toContain("cron");
  expect(secrets()).toEqual(expect.arrayContaining(before));
});

test("an edited or removed workflow gets no second schedule", async () => {
  const files = released();
  files.set(pathOf("comment"), files.get(pathOf("comment")).replace("ubuntu-latest", "own"));
  files.delete(pathOf("push"));
  const catchUps = () => [...files.keys()].filter((path) => path.includes("catch-up"));

  const notes = await init(files);

  expect(catchUps()).toEqual([]);
  expect(notes).toMatch(/comment.yml still has its own schedule[^]*removed gitgitgadget-push.yml/);
  await init(files, { overwrite: true });
  expect(catchUps()).toHaveLength(2);
});
