import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { parseConfig } from "../../src/config/parse.ts";
import { blobId } from "../../src/git/objects.ts";
import { built, expect, LIST, root, SENDER, test } from "../support/sandbox.ts";
import { ADDRESSES, cli, PUBLISHED, scratch } from "./cli.ts";

const CONFIG = ".github/gitgitgadget.yml";
const LOCK = ".github/gitgitgadget.lock";
const COMMENT = ".github/workflows/gitgitgadget-comment.yml";
const SYNC = ".github/workflows/gitgitgadget-sync.yml";

const TERMINAL = ["--import", "data:text/javascript,process.stdin.isTTY=true"];

function folder(sandbox) {
  const cwd = scratch(sandbox);
  const command = [process.execPath, ...TERMINAL, join(built, "dist/cli.js")];
  return {
    cwd,
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    init: (args, input?) => cli(sandbox, ["init", ...args], { cwd, input }),
    atTerminal: (args, input?) => cli(sandbox, ["init", ...args], { cwd, input, command }),
  };
}

test("writes the configuration, the workflows and the package, offline", async ({ sandbox }) => {
  const { init, read, path, cwd } = folder(sandbox);
  const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  git("init", "--quiet", "--initial-branch=master");
  git("-c", "user.name=A", "-c", "user.email=a@example.org", "commit", "--allow-empty", "-m", "A");
  writeFileSync(join(cwd, ".gitignore"), "dist\nvendor/\n");

  const { code, stdout } = await init(ADDRESSES);

  expect(code).toBe(0);
  expect(parseConfig(read(CONFIG), CONFIG)).toMatchObject({
    list: { address: LIST.address },
    sender: { address: SENDER.address },
    "main-branch": "master",
    mail: { "daily-limit": 400, "daily-limit-per-person": 100 },
  });
  expect(read(COMMENT)).toContain("uses: $/.github/gitgitgadget/actions/handle-comment\n");
  expect(read("README.md")).toContain("Start from `master`");
  const data = (dist) =>
    readdirSync(dist, { recursive: true }).filter(
      (name) => statSync(join(dist, name)).isFile() && !/\.js$|^manifest\.json$/.test(name),
    );
  expect(data(path(".github/gitgitgadget/dist"))).toEqual(data(join(built, "dist")));
  expect(existsSync(path(".github/gitgitgadget/dist/cli.js"))).toBe(false);
  expect(git("status", "--porcelain", "--ignored")).not.toContain("!!");
  expect(stdout).toMatch(/Left to do:[^]*gh secret set SMTP_PASS[^]*doctor/);
  expect(sandbox.traffic.count()).toBe(0);
});

test("moves between a copy and a published package, and a repeat changes nothing", async ({
  sandbox,
}) => {
  const { init, read, path } = folder(sandbox);
  await init(ADDRESSES);

  await init(PUBLISHED);

  expect(read(COMMENT)).toContain("uses: tools/gitgitgadget/actions/handle-comment@v1\n");
  expect(existsSync(path(".github/gitgitgadget/LICENSE"))).toBe(false);
  writeFileSync(path(COMMENT), read(COMMENT).replaceAll("\n", "\r\n"));
  expect((await init([...ADDRESSES, ...PUBLISHED])).stdout).toMatch(/^\. is up to date.\n\nLeft/);
});

test("undoes a user's changes only when told to", async ({ sandbox }) => {
  const { init, atTerminal, read, path } = folder(sandbox);
  writeFileSync(path("README.md"), "The project's own\n");
  await init([...ADDRESSES, ...PUBLISHED]);
  appendFileSync(path(COMMENT), "# mine\n");
  rmSync(path(SYNC));
  const upgrade = ["--uses", "tools/gitgitgadget@v2"];

  const { stdout } = await init(upgrade, "y\ny\ny\n");

  expect(stdout).toContain(`keep ${COMMENT}`);
  expect(read(".github/workflows/gitgitgadget-push.yml")).toContain("@v2");
  expect([read(COMMENT).endsWith("# mine\n"), existsSync(path(SYNC))]).toEqual([true, false]);

  await atTerminal(upgrade, "n\ny\nn\n");
  expect([read(COMMENT).endsWith("# mine\n"), existsSync(path(SYNC))]).toEqual([true, true]);
  expect(read("README.md")).toBe("The project's own\n");

  await init([...upgrade, "--overwrite"]);
  expect(read(COMMENT)).not.toContain("# mine");
});

test("changes one key of a user's configuration, after asking", async ({ sandbox }) => {
  const { init, atTerminal, read, path } = folder(sandbox);
  await init([...PUBLISHED, "--config", join(root, "examples/git.yml")]);
  appendFileSync(path(CONFIG), "\nbot: teapot[bot] # our App\n");
  const mine = read(CONFIG);
  await init(PUBLISHED);
  const other = [...PUBLISHED, "--sender", "other@example.org"];

  expect((await atTerminal(other)).stderr).toContain(`Someone wrote or changed ${CONFIG}`);
  expect(read(CONFIG)).toBe(mine);

  await atTerminal(other, "y\n");
  expect(read(CONFIG)).toBe(mine.replace("gadget@example.org", "other@example.org"));
});

test("warns about suspicious options, and gives a next command that fits them", async ({
  sandbox,
}) => {
  const { init } = folder(sandbox);
  const flags = [...PUBLISHED, "--out", "my files", "--config", join(root, "examples/ffmpeg.yml")];
  const doubtful = ["--sender", "ffmpeg-devel@ffmpeg.org", "--upstream", "https://git.example/x"];

  const { stdout, stderr } = await init([...flags, ...doubtful]);

  expect(stdout).toContain(`--config 'my files/${CONFIG}' --uses tools/gitgitgadget@v1\n`);
  expect(stderr).toMatch(/is the list's address[^]*Add https:\/\/git.example\/x to it by hand/);
});

test("an upgrade removes the bundles that only an earlier version had", async ({ sandbox }) => {
  const { init, read, path } = folder(sandbox);
  await init(ADDRESSES);
  const chunk = ".github/gitgitgadget/dist/part-U6W4FAVG.js";
  writeFileSync(path(chunk), "export {};\n");
  const lock = { ...JSON.parse(read(LOCK)), [chunk]: blobId("export {};\n") };
  writeFileSync(path(LOCK), JSON.stringify(lock));

  expect((await init([])).stdout).toContain("remove 1 file in .github/gitgitgadget/");

  expect(existsSync(path(chunk))).toBe(false);
  expect(read(LOCK)).not.toContain(chunk);
});

test("a lock that names other files cannot remove them", async ({ sandbox }) => {
  const { init, path } = folder(sandbox);
  await init([...ADDRESSES, ...PUBLISHED]);
  writeFileSync(path("empty"), "");
  const id = "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391";
  const lock = { empty: id, ".github/gitgitgadget/../../empty": id };
  writeFileSync(path(LOCK), JSON.stringify(lock));

  expect((await init(PUBLISHED)).code).toBe(0);

  expect(existsSync(path("empty"))).toBe(true);
});

test("explains a mistake, with no stack trace, and writes nothing", async ({ sandbox }) => {
  const { init, path } = folder(sandbox);
  writeFileSync(path("file"), "");
  const mistakes = [
    [[], "Add --list ADDRESS --sender ADDRESS"],
    [["--list", "teapot"], "--list must be one bare address"],
    [[...ADDRESSES, "--uses", "tools/gitgitgadget"], "--uses must have the form owner/repo@ref"],
    [["--config", "absent.yml"], "absent.yml does not exist"],
    [[...ADDRESSES, "--out", "file"], "file is not a folder"],
    [[...ADDRESSES, "teapot"], "Write it as OWNER/REPO"],
    [[...ADDRESSES, ""], "Write it as OWNER/REPO"],
    [[...ADDRESSES, "--out", ""], "--out must not be empty"],
    [["--lsit", "x"], "Did you mean --list?"],
  ];
  for (const [args, message] of mistakes) {
    const { code, stderr } = await init(args);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
    expect(stderr).not.toMatch(/^\s+at /m);
  }
  expect(existsSync(path(".github"))).toBe(false);
});
