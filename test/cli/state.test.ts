import { test as pure } from "vitest";
import { keyFor } from "../../src/cli/state/keys.ts";
import { expect, test } from "../support/sandbox.ts";
import { cli } from "./cli.ts";

const PULL = "https://forge.example/gadget/teapot/pull/7";

pure.each([
  ["root", ""],
  ["", ""],
  ["7", PULL],
  ["#7", PULL],
  ["teapot/teapot#7", "https://forge.example/teapot/teapot/pull/7"],
  [`${PULL}/files#top`, PULL],
  ["<a/b@example.org>", "a/b@example.org"],
  ["Message-ID: <a@example.org>", "a@example.org"],
  ["https://inbox.example/teapot/a%2Fb@example.org/T/#u", "a/b@example.org"],
  ["list@example.org <-> GitGitGadget", "list@example.org <-> GitGitGadget"],
  [`gitgitgadget:outbox:${PULL}`, `gitgitgadget:outbox:${PULL}`],
])("%j names the key %j", (name, key) => {
  expect(keyFor(name, "https://forge.example", "gadget/teapot")).toBe(key);
});

const state = (sandbox, args, options?) => cli(sandbox, ["state", ...args], options);
const json = async (sandbox, args) =>
  JSON.parse((await state(sandbox, [...args, "--json"])).stdout);

test("finds a damaged record, shows its history, and repairs it", async ({ sandbox }) => {
  const url = `${sandbox.mirror.url}/pull/1`;
  sandbox.state.fanOut = 1;
  sandbox.state.set(url, { iteration: 1, pullRequestURL: url });
  sandbox.state.set(url, { iteration: 2, pullRequestURL: url });
  sandbox.state.set(url, '{"iteration":');

  expect((await state(sandbox, ["list"])).stdout).toMatch(`root\n${url}  (is not JSON`);
  expect(await state(sandbox, ["get", "1", "--repo", "Gadget/Teapot"])).toMatchObject({
    stdout: '{"iteration":\n',
    stderr: expect.stringContaining("is not JSON"),
  });
  const past = await json(sandbox, ["log", "#1"]);
  expect(past).toMatchObject([{ damage: expect.any(String) }, { value: { iteration: 2 } }, {}]);

  await state(sandbox, ["set", "1", "-"], { input: JSON.stringify(past[1].value) });

  expect(sandbox.state.get(url)).toEqual({ iteration: 2, pullRequestURL: url });
});

test("merges fields into the fresh record when another run pushes first", async ({ sandbox }) => {
  sandbox.state.update("", { stale: true });
  const held = sandbox.traffic.hold(({ write }) => write);
  const running = state(sandbox, ["set", "root", '{"openPRs":{},"stale":null}', "--merge"]);
  const release = await held;
  sandbox.state.update("", { allowedUsers: ["nora"] });
  release();

  expect((await running).code).toBe(0);
  expect(sandbox.state.get("")).toEqual({ allowedUsers: ["nora"], openPRs: {} });
});

test("lists what belongs to a pull request, and deletes a record", async ({ sandbox }) => {
  const [one, ten] = [1, 10].map((number) => `${sandbox.mirror.url}/pull/${number}`);
  const commit = sandbox.mirror.git.tip("master");
  sandbox.state.setNoteOn(commit, "a@example.org");
  sandbox.state.setAll({
    "a@example.org": { messageID: "a@example.org", pullRequestURL: one },
    [`gitgitgadget:job:${one}`]: {},
    [`gitgitgadget:job:${ten}`]: {},
  });

  const keys = (await json(sandbox, ["list", "1"])).map(({ key }) => key);
  expect(keys).toEqual(["a@example.org", `gitgitgadget:job:${one}`]);
  expect((await state(sandbox, ["get", commit])).stdout).toBe("a@example.org\n");

  await state(sandbox, ["set", "<a@example.org>", "--delete"]);
  expect(sandbox.state.get("a@example.org")).toBeUndefined();
  expect((await state(sandbox, ["log"])).stdout).toMatch(/^\w+ \S+ delete a@example.org by hand\n/);
});

test("refuses a value that would damage a record, and a dry run writes nothing", async ({
  sandbox,
}) => {
  const refusals = [
    [["set", "root", "{allowedUsers"], "VALUE is not JSON"],
    [["set", "root", '{"allowedUsers":"carl"}'], "wrong value in allowedUsers"],
    [["set", "root"], "either a VALUE or --delete"],
    [["get", "absent@example.org"], "There is no record"],
  ];
  for (const [args, message] of refusals) {
    const { code, stderr } = await state(sandbox, args);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
  }
  expect((await state(sandbox, ["set", "root", "{}", "--dry-run"])).stdout).toContain("Would");
  expect(sandbox.traffic.writes).toEqual([]);
});
