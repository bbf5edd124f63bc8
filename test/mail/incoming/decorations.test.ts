import { expect, test } from "vitest";
import { plainSubject, withoutListFooter } from "../../../src/mail/incoming/decorations.ts";

const RULE = "_".repeat(47);
const MAILMAN = `${RULE}\nTea mailing list -- tea@example.org\nTo unsubscribe send an email to tea-leave@example.org`;
const quoted = (text) => text.replace(/^/gm, "> ");
const TEXT = "Fine.\n\n-- \nRemy";

test.each([
  MAILMAN,
  MAILMAN.replace(RULE, "-- "),
  `${quoted(MAILMAN)}\n>\n\n${MAILMAN}`,
  `${RULE}\ntea mailing list\ntea@example.org\nhttps://example.org/mailman/listinfo/tea`,
  "-- \nYou received this message because you are subscribed to Tea.\nTo unsubscribe, write to us.",
  "-=-=-=-=-=-=-=-\nLinks: You receive all messages.\nUnsubscribe: https://example.org\n-=-=-=-=-=-=-=-",
])("removes a footer and keeps the signature (%#)", (footer) => {
  expect(withoutListFooter(`${TEXT}\n\n${footer}\n`)).toBe(TEXT);
});

test.each([
  TEXT,
  `${quoted(MAILMAN)}\nThat footer is too long.`,
  `${MAILMAN}\n\nThat footer is too long.`,
  `${RULE}\nHow do I unsubscribe?`,
])("keeps what a person wrote (%#)", (text) => {
  expect(withoutListFooter(text)).toBe(text);
});

test.each([
  ["[Pot] Re: [PATCH 1/2] a", "Re: [PATCH 1/2] a"],
  ["Re: [Pot] RE: AW: [Pot] [PATCH] a", "Re: [PATCH] a"],
  ["Re: [Tea] [PATCH] a", "Re: [PATCH] a"],
  ["[Tea] Re: [meta-oe][PATCH] a", "Re: [meta-oe][PATCH] a"],
  ["[Tea] [PATCH] re: a", "[PATCH] re: a"],
  ["Reword the [Tea] page", "Reword the [Tea] page"],
])("reduces %s", (subject, plain) => {
  expect(plainSubject(subject, ["tea"])).toBe(plain);
});
