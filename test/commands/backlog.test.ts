import { expect, test } from "vitest";
import { findUnanswered, advanceCursor, TRIES } from "../../src/commands/catch-up/backlog.ts";
import type { PullComment } from "../../src/commands/comments.ts";
import { Bot, withKey } from "../../src/github/bot.ts";
import { HOUR, isoTime, MINUTE } from "../../src/util/time.ts";

const START = Date.UTC(2026, 0, 1);
const at = (minutes: number) => isoTime(START + minutes * MINUTE);
const commentCursor = { start: at(0), before: [], cursor: at(0) };

/** Makes a comment that was written `id` minutes after the start. */
function makeComment(id: number, body: string, login = "carl", number = 1): PullComment {
  const author = { login, id: login.length, isBot: login.endsWith("[bot]") };
  const comment = { kind: "issue", id, url: `#${id}`, body, author };
  return {
    place: { number },
    comment: { ...comment, createdAt: at(id), updatedAt: at(id) },
  } as PullComment;
}
const answer = (id: number, key: string, number = 1) =>
  makeComment(id, withKey("Done.", key), "github-actions[bot]", number);
const unanswered = (listed: PullComment[], changes = {}) =>
  findUnanswered(listed, { ...commentCursor, ...changes }, new Bot());
const ids = (all: PullComment[]) => all.map(({ comment }) => comment.id);

test("a command is unanswered until the bot itself has responded on that pull request", () => {
  const listed = [
    ...[1, 2, 3, 4].map((id) => makeComment(id, "/status")),
    answer(5, "command:1"),
    answer(6, "command:2", 2),
    makeComment(7, withKey("Done.", "command:3"), "nora"),
    answer(8, "command:4:failed"),
    makeComment(9, "/status", "other[bot]"),
  ];
  expect(ids(unanswered(listed))).toEqual([2, 3, 4]);
});

test("commands from before the first run, and those that failed too often, are skipped", () => {
  const listed = [-1, 1, 2, 3].map((id) => makeComment(id, "/submit"));
  const failures = { "command:2": TRIES, "command:3": TRIES - 1 };
  expect(ids(unanswered(listed, { before: ["command:1"], failures }))).toEqual([3]);
});

test("a hint does not count as the answer once the comment is edited into a command", () => {
  const hint = answer(2, "command:1:hint");
  expect(unanswered([makeComment(1, "/sumbit"), hint])).toEqual([]);
  expect(ids(unanswered([makeComment(1, "/submit"), hint]))).toEqual([1]);
});

test("an unanswered /reply is marked as repeated if an identical later one was answered", () => {
  const listed = [
    makeComment(1, "/reply Yes."),
    makeComment(2, "/reply No."),
    makeComment(3, "/reply Yes."),
  ];
  const repeats = unanswered([...listed, answer(4, "command:3")]).map(({ repeated }) => repeated);
  expect(repeats).toEqual(["#3", undefined]);
});

test("a /reply that is posted twice before the scheduled run is sent once", () => {
  const listed = [
    makeComment(1, "/reply Yes."),
    makeComment(2, "/reply Yes.\r\n"),
    makeComment(3, "/reply No."),
  ];
  expect(unanswered(listed).map(({ repeated }) => repeated)).toEqual(["#2", undefined, undefined]);
});

test("an unanswered /submit is replaced by a later one that waits for the checks", () => {
  const listed = [
    makeComment(1, "/submit"),
    makeComment(2, "/submit --when-green"),
    answer(3, "command:2"),
  ];
  expect(unanswered(listed)).toMatchObject([{ repeated: "#2" }]);
});

test("the cursor moves once that saves a page, and never past a command with no answer", () => {
  const listed = Array.from({ length: 200 }, (_, index) => makeComment(index + 1, "Text."));
  const progress = { listed, remaining: [], failed: [], now: START + 3 * HOUR };
  const stuck = listed.slice(109, 110);
  expect(advanceCursor(commentCursor, { ...progress, listed: listed.slice(0, 99) })).toEqual(
    commentCursor,
  );
  expect(advanceCursor(commentCursor, progress).cursor).toBe(at(120));
  expect(
    advanceCursor(commentCursor, { ...progress, remaining: stuck, failed: stuck }),
  ).toMatchObject({
    cursor: at(110),
    failures: { "command:110": 1 },
  });
});
