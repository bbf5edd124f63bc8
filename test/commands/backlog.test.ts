import { expect, test } from "vitest";
import { findMissed, nextWatch, TRIES } from "../../src/commands/backlog.ts";
import type { PullComment } from "../../src/commands/source.ts";
import { Bot, withKey } from "../../src/github/bot.ts";
import { HOUR, isoTime, MINUTE } from "../../src/util/time.ts";

const START = Date.UTC(2026, 0, 1);
const at = (minutes: number) => isoTime(START + minutes * MINUTE);
const watch = { start: at(0), before: [], cursor: at(0) };

/** Written `id` minutes after the start. */
function said(id: number, body: string, login = "carl", number = 1): PullComment {
  const author = { login, id: login.length, isBot: login.endsWith("[bot]") };
  const comment = { kind: "issue", id, url: `#${id}`, body, author };
  return {
    place: { number },
    comment: { ...comment, createdAt: at(id), updatedAt: at(id) },
  } as PullComment;
}
const answer = (id: number, key: string, number = 1) =>
  said(id, withKey("Done.", key), "github-actions[bot]", number);
const missed = (listed: PullComment[], changes = {}) =>
  findMissed(listed, { ...watch, ...changes }, new Bot());
const ids = (all: PullComment[]) => all.map(({ comment }) => comment.id);

test("a command is missed until the bot itself has answered it on that pull request", () => {
  const listed = [
    ...[1, 2, 3, 4].map((id) => said(id, "/status")),
    answer(5, "command:1"),
    answer(6, "command:2", 2),
    said(7, withKey("Done.", "command:3"), "nora"),
    answer(8, "command:4:failed"),
    said(9, "/status", "other[bot]"),
  ];
  expect(ids(missed(listed))).toEqual([2, 3, 4]);
});

test("nothing from before the first run is missed, nor what has failed too often", () => {
  const listed = [-1, 1, 2, 3].map((id) => said(id, "/submit"));
  const failures = { "command:2": TRIES, "command:3": TRIES - 1 };
  expect(ids(missed(listed, { before: ["command:1"], failures }))).toEqual([3]);
});

test("a hint is no answer to the command that its comment was edited into", () => {
  const hint = answer(2, "command:1:hint");
  expect(missed([said(1, "/sumbit"), hint])).toEqual([]);
  expect(ids(missed([said(1, "/submit"), hint]))).toEqual([1]);
});

test("mail that was asked for again, and sent, is not sent for the lost command too", () => {
  const listed = [said(1, "/reply Yes."), said(2, "/reply No."), said(3, "/reply Yes.")];
  const repeats = missed([...listed, answer(4, "command:3")]).map(({ repeated }) => repeated);
  expect(repeats).toEqual(["#3", undefined]);
});

test("a reply that is given twice before the catch-up comes is sent once", () => {
  const listed = [said(1, "/reply Yes."), said(2, "/reply Yes.\r\n"), said(3, "/reply No.")];
  expect(missed(listed).map(({ repeated }) => repeated)).toEqual(["#2", undefined, undefined]);
});

test("a lost /submit gives way to a later one that waits for the checks", () => {
  const listed = [said(1, "/submit"), said(2, "/submit --when-green"), answer(3, "command:2")];
  expect(missed(listed)).toMatchObject([{ repeated: "#2" }]);
});

test("the cursor moves once that saves a page, and never past a command with no outcome", () => {
  const listed = Array.from({ length: 200 }, (_, index) => said(index + 1, "Text."));
  const progress = { listed, left: [], failed: [], now: START + 3 * HOUR };
  const stuck = listed.slice(109, 110);
  expect(nextWatch(watch, { ...progress, listed: listed.slice(0, 99) })).toEqual(watch);
  expect(nextWatch(watch, progress).cursor).toBe(at(120));
  expect(nextWatch(watch, { ...progress, left: stuck, failed: stuck })).toMatchObject({
    cursor: at(110),
    failures: { "command:110": 1 },
  });
});
