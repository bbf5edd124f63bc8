// /submit through the bundle: what only a whole run can show.
import { createHash } from "node:crypto";
import { give, tagsOf } from "../submit/support.ts";
import { expect, SKIP_TIME, test } from "../support/sandbox.ts";

const WHOLE = ["PATCH 0/2", "PATCH 1/2", "PATCH 2/2"];

test.for(["tls", "starttls"])("sends over %s", async (security, { sandbox }) => {
  await sandbox.smtp.listen(security);
  const inputs = security === "tls" ? { "smtp-security": undefined } : {};

  const run = await sandbox.command(sandbox.openPull({ commits: 1 }), "/submit", { inputs });

  expect([run.code, tagsOf(run.mails)]).toEqual([0, ["PATCH"]]);
  expect(run.outputs).toMatchObject({ "message-id": run.mails[0].messageId, version: "1" });
});

test("eight patches take 24 git requests at most, and no history", async ({ sandbox }) => {
  // Hashes do not compress: each of these commits is at least 100 bytes in any pack.
  const noise = (seed) => createHash("sha512").update(String(seed)).digest("base64");
  const submit = async () => {
    const pull = sandbox.openPull({ commits: 8 });
    const run = await sandbox.command(pull, "/submit");
    expect(sandbox.gitAm(pull, run.mails).at(-1).tree).toBe(pull.commits[7].tree);
    expect(run.requests.count("git")).toBeLessThanOrEqual(24);
    return run.requests.bytes("git");
  };
  const short = await submit();
  const history = Array.from({ length: 2000 }, (_, index) => ({
    message: `${noise(index)}\n`,
    files: { "log.txt": noise(-index) },
  }));
  sandbox.mirror.git.commit("master", history);

  expect(await submit()).toBeLessThan(short + 20_000);
});

test("a re-run takes over from a killed run at once, with the same bytes", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const held = sandbox.traffic.hold("smtp", { moment: "after", skip: 1 });
  const running = sandbox.command(pull, "/submit");
  await held;
  running.kill();

  const again = await (await running).rerun({ nodeArgs: SKIP_TIME });

  expect([again.code, again.answer.slice(0, 12)]).toEqual([0, "Submitted as"]);
  expect([...new Set(tagsOf(sandbox.smtp.mails))]).toEqual(WHOLE);
  expect(new Set(sandbox.smtp.mails.map(({ raw }) => raw.toString("latin1"))).size).toBe(3);
});

test.for([
  ["a malformed configuration", () => ({ config: "list:\n  adress: x\n" }), /adress.*address/s],
  ["a missing secret", () => ({ "smtp-pass": undefined }), /smtp-pass.* is empty/],
  ["a wrong password", () => ({ "smtp-pass": "not-the-password" }), /refused the login/],
  [
    "a record that is not JSON",
    (sandbox, pull) => sandbox.state.set(pull.url, "{ oops"),
    /is not JSON.*gitgitgadget state log/s,
  ],
])("says why it failed over %s, and sends later", async ([, spoil, reason], { sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });

  const run = await sandbox.command(pull, "/submit", { inputs: spoil(sandbox, pull) });

  expect([run.code, run.mails]).toEqual([1, []]);
  expect(run.answer).toMatch(reason);
  expect(run.answer).toContain("/actions/runs/");
  sandbox.state.set(pull.url, null);
  expect(tagsOf((await give.submit(sandbox, pull)).mails)).toEqual(["PATCH"]);
});
