import { expect, test } from "vitest";
import { effectiveTrailers } from "../../../src/replies/trailers/effective.ts";
import { givenInMail, withGivenTrailers } from "../../../src/replies/trailers/given.ts";
import { readTrailers } from "../../../src/replies/trailers/parse.ts";
import { planTrailers } from "../../../src/replies/trailers/plan.ts";

const ACK = "Acked-by: Remy Ruiz <remy@example.net>";
const NAK = "Nacked-by: Remy Ruiz <remy@work.example.com>";
const branch = ["tea", "milk"].map((id) => ({ id, subject: id, patchId: id, message: id }));

/** Each mail is its text, the patch that it answers (none for the cover letter) and its date. */
function outcomeOf(mails) {
  const given = mails.map(([text, commit, date], index) =>
    givenInMail(readTrailers(text), { messageId: `${index}`, commit, subject: commit }, date),
  );
  const discussion = withGivenTrailers(undefined, given);
  const reviews = [...(discussion.trailers ?? []), ...(discussion.naks ?? [])].map((one) => ({
    ...one,
    reviewed: branch.filter(({ id }) => !one.commit || id === one.commit),
  }));
  const { added, naks } = planTrailers(reviews, branch);
  const effective = effectiveTrailers(discussion);
  return [
    [...added.keys()].join(),
    naks.map(({ subject }) => subject).join(),
    effective.trailers.length,
    effective.naks.length,
  ];
}

// The outcome is: the patches that get the trailer, those with a NAK, and what the overview counts.
test.each([
  [
    "a NAK withdraws a trailer",
    [
      [ACK, "tea"],
      [NAK, "tea"],
    ],
    ["", "tea", 0, 1],
  ],
  [
    "a trailer withdraws a NAK",
    [
      [NAK, "tea"],
      [ACK, "tea"],
    ],
    ["tea", "", 1, 0],
  ],
  [
    "a trailer can be given again",
    [
      [ACK, "tea"],
      [NAK, "tea"],
      [ACK, "tea"],
    ],
    ["tea", "", 1, 0],
  ],
  [
    "a NAK for another patch",
    [
      [ACK, "tea"],
      [NAK, "milk"],
    ],
    ["tea", "milk", 1, 1],
  ],
  ["a NAK for one patch of the series", [[ACK], [NAK, "milk"]], ["tea", "milk", 1, 1]],
  ["a NAK for the series", [[ACK, "tea"], [NAK]], ["", "tea,milk", 0, 1]],
  [
    "someone else's NAK",
    [
      [ACK, "tea"],
      ["Nacked-by: Mia <mia@example.org>", "tea"],
    ],
    ["tea", "tea", 1, 1],
  ],
  [
    "a trailer that the list held back",
    [
      [NAK, "tea", "2 May 2020 10:00 +0000"],
      [ACK, "tea", "1 May 2020 10:00 +0000"],
    ],
    ["", "tea", 0, 1],
  ],
  [
    "a date in the future",
    [
      [ACK, "tea", "1 May 2999 10:00 +0000"],
      [NAK, "tea", "2 May 2020 10:00 +0000"],
    ],
    ["", "tea", 0, 1],
  ],
])("%s", (_, mails, expected) => {
  expect(outcomeOf(mails)).toEqual(expected);
});

test("NAKs are not stored where older releases look for trailers to add", () => {
  const given = givenInMail(readTrailers(NAK), { messageId: "a" });
  expect(withGivenTrailers(undefined, [given]).trailers).toBeUndefined();
});
