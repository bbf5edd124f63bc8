// Whole mails and comments: input/ has what people write, and expected/ what the product makes of
// it. After a change of wording, run `npm run update-examples` and read the diff.
import { readFileSync } from "node:fs";
import { firstCommit } from "../../sandbox/project.ts";
import { expect, test } from "../support/sandbox.ts";

/** Commits get a fixed time, so that their IDs are always the same. */
const TIME = Date.parse("2026-03-02T09:00:00Z") / 1000;

const input = (path) => readFileSync(new URL(`input/${path}`, import.meta.url), "utf8");

const commit = (message, folder, file) => ({
  message: input(message),
  files: { [file]: input(`${folder}/${file}`) },
  time: TIME,
});

const series = (version) => [
  commit(`${version}/1-commit-message.txt`, version, "brew.c"),
  commit("v1/2-commit-message.txt", "v1", "README.md"),
];

function openPull(sandbox, commits) {
  sandbox.mirror.git.commit("master", [firstCommit(TIME)], null);
  const [title, body] = [input("title.txt").trim(), input("description.md")];
  return sandbox.openPull({ title, body, commits, branch: "green-tea" });
}

/** Compares a text with its expected file. Ports and times differ in each run, and are replaced. */
function expectFile({ forge, archive }, name, text) {
  const stable = String(text)
    .replaceAll(forge.url, "https://github.example.com")
    .replaceAll(archive.server.origin, "https://archive.example.org")
    .replace(/(?<=\.)\d{13}(?=\.)/g, "TIME")
    .replace(/^Date: .*/m, "Date: DATE")
    .replace(/(?<=<!-- gitgitgadget ).*(?= -->)/g, "KEY");
  return expect.soft(`${stable.trimEnd()}\n`).toMatchFileSnapshot(`expected/${name}`);
}

test("a series, its review and its second version", async ({ sandbox }) => {
  const pull = openPull(sandbox, series("v1"));
  const v1 = await sandbox.command(pull, "/submit");
  await expectFile(sandbox, "v1-cover-letter.eml", v1.mails[0].bytes);
  await expectFile(sandbox, "v1-patch-1.eml", v1.mails[1].bytes);
  await expectFile(sandbox, "v1-answer.md", v1.answer);

  sandbox.deliver();
  sandbox.reply(v1.mails[1], { text: input("review.txt"), messageId: "review@example.net" });
  await sandbox.run("mirror-mailing-list");
  const [[review], [inline]] = [pull.reviews, pull.reviewComments];
  await expectFile(sandbox, "review.md", review.body);
  await expectFile(sandbox, "review-inline-comment.md", inline.body);
  expect(pull.reviewComments).toMatchObject([{ path: "brew.c", line: 12 }]);

  pull.forcePush(series("v2"));
  const v2 = await sandbox.command(pull, "/submit");
  await expectFile(sandbox, "v2-cover-letter.eml", v2.mails[0].bytes);
});

test("a commit with problems", async ({ sandbox }) => {
  const pull = openPull(sandbox, [commit("careless-commit-message.txt", "v1", "brew.c")]);

  const { comments } = await sandbox.pushEvent(pull, "synchronize");

  await expectFile(sandbox, "lint-comment.md", comments.at(-1).body);
});
