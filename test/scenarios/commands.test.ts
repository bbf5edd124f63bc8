import type { Pull } from "../../sandbox/forge/pull.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { commentPayload } from "../../sandbox/workflows.ts";
import { expect, LIST, test } from "../support/sandbox.ts";

type Said = [pull: Pull, body: string, by?: string];

/** Posts comments, and lets one run answer them all. Returns the answers in the same order. */
async function answersTo(sandbox: Sandbox, ...all: Said[]): Promise<(string | undefined)[]> {
  if (!sandbox.workflows.runs.length) await sandbox.run("handle-comment");
  const posted = all.map(([pull, body, by]) => pull.comment(body, by));
  const { code, comments } = await sandbox.run("handle-comment");
  expect(code).toBe(0);
  return posted.map(({ id }) => comments.find(({ body }) => body.includes(`command:${id}`))?.body);
}

const saying = (...patterns: RegExp[]) =>
  patterns.map((one): unknown => expect.stringMatching(one));

test("a command gets a reaction and one answer, however often its run is repeated", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull();
  const run = await sandbox.command(pull, " /TEST @mia ``` <!-- x -->\r\n", { by: "nora" });

  expect(run).toMatchObject({ code: 0, outputs: { command: "test", outcome: "done" } });
  expect(run.answer).toContain("````\n@mia ``` <!-- x -->\n````");
  expect(pull.comments[0]?.reactions).toHaveLength(1);
  expect((await run.rerun()).requests.writes).toEqual([]);
  expect((await sandbox.run("handle-comment")).requests.writes).toEqual([]);
});

test("each command is refused to those who may not give it, with the next step", async ({
  sandbox,
}) => {
  const [own, other] = [sandbox.openPull({ author: "nora" }), sandbox.openPull()];
  const guarded = ["submit", "preview", "resend", "allow", "disallow carl", "reviewers"];
  const answers = await answersTo(
    sandbox,
    ...[...guarded, "cc jo@example.org", "reply Yes."].map((text): Said => [own, `/${text}`]),
    ...["submit", "resend", "trailers"].map((name): Said => [other, `/${name}`, "mia"]),
    [own, "/trailers"],
    [other, "/status", "nora"],
    [other, "/help", "nora"],
  );

  expect(answers).toEqual(
    saying(
      ...Array<RegExp>(8).fill(/not yet permitted.*`\/allow nora`/),
      ...Array<RegExp>(3).fill(/Only the author, `carl`/),
      /has not been sent/,
      /Nothing has been sent yet/,
      /\| `\/submit \[--when-green\] \[--on-behalf\]` \| the author, if permitted;/,
    ),
  );
  expect(sandbox.smtp.mails).toEqual([]);
  expect(sandbox.state.get("")).toEqual({ allowedUsers: ["carl"] });
});

test("/allow and /disallow update the allow list, and record who allowed whom", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ author: "nora" });
  const answers = await answersTo(
    sandbox,
    [pull, "/allow\n\nWelcome!", "mia"],
    [pull, "/allow @REMY", "nora"],
    [pull, "/allow Nora", "carl"],
    [pull, "/disallow @Carl", "remy"],
    [pull, "/allow carl", "carl"],
    [pull, "/disallow mia"],
    [pull, "/allow nobody"],
    [pull, "/allow me to say"],
  );

  expect(answers).toEqual(
    saying(
      /`nora` is now permitted.*thanks to `mia`/,
      /`remy` is now permitted/,
      /already permitted/,
      /no longer on the allow list/,
      /not yet permitted/,
      /write access to the repository still permits/,
      /no GitHub user `nobody`/,
      /cannot read `me to say`/,
    ),
  );
  expect(sandbox.state.get("")).toMatchObject({
    allowedUsers: ["nora", "remy"],
    vouchedBy: { nora: { login: "mia" }, remy: { login: "nora" } },
  });
});

test("a lost /allow does not undo a later /disallow", async ({ sandbox }) => {
  const pull = sandbox.openPull({ author: "nora" });
  await sandbox.run("handle-comment");
  pull.comment("/allow", "mia");

  const { answer } = await sandbox.command(pull, "/disallow", { by: "mia" });

  expect(answer).toContain("changed nothing");
  expect(sandbox.state.get("")).toMatchObject({ allowedUsers: ["carl"] });
});

test("/cc, /preview, /submit, /resend and /status, one after the other", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1, body: "Text." });
  const answers = await answersTo(
    sandbox,
    [pull, "/cc Jo Doe <jo@example.org>, al@example.org\n/submit"],
    [pull, "/cc Jo JO@example.org"],
    [pull, "/cc bo@example.org, Cy <cy@example>"],
    [pull, "/cc @mia"],
    [pull, "/submit now"],
    [pull, "/sumbit"],
    [pull, "Done.\n\n/submit"],
    [pull, "/preview", "mia"],
    [pull, "/submit"],
    [pull, "/status"],
  );

  expect(answers).toEqual(
    saying(
      /now includes `Jo Doe <jo@example.org>` and `al@example.org`[^]*`\/submit` was not run/,
      /now includes/,
      /added no one.*`Cy <cy@example>`/,
      /GitHub login is not enough/,
      /Nothing was sent.*`now`/,
      /Did you mean `\/submit`/,
      /only at the start of a comment/,
      /preview/,
      /^Submitted as/,
      /\[v1\]\(.*has not changed[^]*jo@example.org/,
    ),
  );
  expect(pull.body).toBe("Text.\n\ncc: Jo Doe <jo@example.org>\ncc: al@example.org");
  expect(sandbox.smtp.mails.map(({ envelope }) => envelope.to.toSorted())).toEqual([
    [sandbox.forge.user("mia").email],
    ["al@example.org", "carl@example.com", "jo@example.org", LIST.address],
  ]);

  sandbox.clock.advance({ hours: 1 });
  pull.push(sandbox.commits(1, { topic: "more" }));
  expect(await answersTo(sandbox, [pull, "/resend"], [pull, "/status"])).toEqual(
    saying(/v1 went again, marked RESEND/, /unsent changes/),
  );
  expect(sandbox.smtp.mails).toHaveLength(3);
});

test("a lint error is named by /preview, and stops --when-green before it waits", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: [{ message: "pot: warm it\n", files: { a: "a\n" } }] });
  expect(await answersTo(sandbox, [pull, "/preview"], [pull, "/submit --when-green"])).toEqual(
    saying(/preview[^]*please fix[^]*sign-off/, /Nothing was sent[^]*sign-off/),
  );
  expect(sandbox.smtp.mails.map(({ envelope }) => envelope.to)).toEqual([["carl@example.com"]]);
  expect(sandbox.state.get("gitgitgadget:commands:waiting")).toBeUndefined();
});

test("/reviewers reads the history of the touched files, through .mailmap", async ({ sandbox }) => {
  const change = (author: string, path: string, trailer = "") => ({
    author,
    message: `Change ${path}\n\n${trailer}\n`,
    files: { [path]: `${author}${trailer}\n` },
  });
  const review = "Reviewed-by: Remy Ruiz <remy@example.net>";
  sandbox.mirror.git.commit("master", [
    { message: "Map\n", files: { ".mailmap": "Jo Doe <jo@example.org> <old@example.org>\n" } },
    change("jd <old@example.org>", "pot.c"),
    change("jd <old@example.org>", "pot.c", review),
    change("Hidden <1+h@users.noreply.github.com>", "pot.c"),
    change("Carl Castell <carl@example.com>", "pot.c"),
    change("Al Roe <al@example.org>", "cup.c"),
  ]);
  const commits = [{ message: "pot: warm it\n", files: { "pot.c": "warm\n" } }];
  const pull = sandbox.openPull({ commits, body: "Cc: remy@example.net" });
  const { answer, requests } = await sandbox.command(pull, "/reviewers");

  expect(answer.split("\n").filter((line) => line.startsWith("| `"))).toEqual(
    saying(/^\| `Jo Doe <jo@example.org>` \| 2 \| 0/, /remy@example.net>` \(in Cc\) \| 0 \| 1/),
  );
  expect(answer).toContain("\n/cc Jo Doe <jo@example.org>\n");
  expect(pull.body).toBe("Cc: remy@example.net");
  expect(requests.bytes("git")).toBeLessThan(20_000);
});

test("an event without a command makes no request at all", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const other = sandbox.forge.addUser({ login: "other[bot]", type: "Bot" });
  const edit = { ...commentPayload(pull, pull.comment("/submit")), action: "edited" };
  const runs = [
    await sandbox.command(pull, "See a/b.c, and `/submit`.", { by: "remy" }),
    await sandbox.command(pull, "/help", { by: other }),
    await sandbox.command(pull, "/help", { by: null }),
    await sandbox.run("handle-comment", { event: "issue_comment", payload: edit }),
  ];

  expect(runs.map(({ code, requests }) => [code, requests.count()])).toEqual(
    runs.map(() => [0, 0]),
  );
  expect(runs.map(({ summary }) => summary)).toEqual(
    saying(/no command/, /bot/, /deleted account/, /edited/),
  );
});

test("a series that is huge, or aimed at the wrong base, is refused without being fetched", async ({
  sandbox,
}) => {
  const commits = Array.from({ length: 5000 }, (_, index) => ({ message: `Step ${index}\n` }));
  const huge = sandbox.openPull({ commits });
  const stray = sandbox.openPull();
  sandbox.mirror.git.commit("pages", [{ message: "Start\n", files: { a: "a\n" } }], null);
  stray.base = "pages";
  const unreadable = sandbox.openPull({ body: "Cc: Jo <jo at example.org>" });
  const answers = await answersTo(
    sandbox,
    [huge, "/submit"],
    [huge, "/submit --when-green"],
    [stray, "/preview"],
    [unreadable, "/submit --when-green"],
  );

  expect(answers).toEqual(
    saying(
      /5000 commits.*right base/,
      /5000 commits/,
      /no history with `pages`/,
      /cannot read `Jo <jo at example.org>`/,
    ),
  );
  expect(sandbox.smtp.mails).toEqual([]);
  expect(sandbox.traffic.bytes("git")).toBeLessThan(30_000);
});

test("a run that fails says so once, and the catch-up gives the answer", async ({ sandbox }) => {
  const pull = sandbox.openPull({ commits: 1 });
  await sandbox.run("handle-comment");
  const failed = await sandbox.command(pull, "/submit", { inputs: { config: "lsit: {}" } });

  expect(failed.code).toBe(1);
  expect(failed.answer).toMatch(
    /^Sorry, `\/submit` failed in \[this run\]\(.*\/runs\/\d+\)[^]*lsit/,
  );
  expect((await failed.rerun()).comments).toEqual([]);

  const later = await sandbox.run("handle-comment");
  expect(later.answer).toMatch(/^Submitted as/);
  expect([later.code, later.mails.length]).toEqual([0, 1]);
});

test("a dry run reports the answer and changes nothing", async ({ sandbox }) => {
  const pull = sandbox.openPull({ author: "nora" });
  const run = await sandbox.command(pull, "/allow", { by: "mia", inputs: { "dry-run": "true" } });

  expect(run.requests.writes).toEqual([]);
  expect(run.log).toContain("`nora` is now permitted");
});
