import { expect, test } from "vitest";
import {
  findDailyLimitProblem,
  findIntervalProblem,
} from "../../src/commands/permissions/send-limits.ts";
import { countEarlierCommands } from "../../src/commands/permissions/strangers.ts";
import { parseConfig } from "../../src/config/parse.ts";
import { describePause } from "../../src/config/paused.ts";
import { describeTooManyRecipients } from "../../src/series/recipient-limit.ts";
import { HOUR, isoTime } from "../../src/util/time.ts";

const REQUIRED = "list: { address: dev@example.org }\nsender: { address: bot@example.org }\n";
const config = (text = "") => parseConfig(REQUIRED + text, "config");
const START = Date.UTC(2026, 0, 1);
const at = (hours) => isoTime(START + hours * HOUR);

const earlier = [
  { at: at(1), account: 1, mails: 4 },
  { at: at(2), account: 2, mails: 8 },
  { at: at(3), account: 1, mails: 4 },
];

test.for([
  ["{}", 1, 900, undefined],
  ["{ daily-limit-per-person: 10 }", 1, 2, undefined],
  ["{ daily-limit-per-person: 10 }", 1, 3, /one person.*after 2026-01-02 01:00 UTC/],
  ["{ daily-limit-per-person: 10 }", 1, 7, /after 2026-01-02 03:00 UTC/],
  ["{ daily-limit-per-person: 10 }", 3, 10, undefined],
  ["{ daily-limit-per-person: 10 }", 3, 11, /needs 11 mails.*split the series/],
  ["{ daily-limit: 20 }", 3, 4, undefined],
  ["{ daily-limit: 17, daily-limit-per-person: 10 }", 1, 6, /the bot.*after 2026-01-02 02:00 UTC/],
])("with mail: %s, account %i sends %i mails", ([mail, account, mails, expected]) => {
  const send = { at: at(4), account, mails };
  expect(findDailyLimitProblem(config(`mail: ${mail}`), earlier, send)).toEqual(
    expected && expect.stringMatching(expected),
  );
});

test("the time between versions counts from the version, and not from its resend", () => {
  const waits = config("mail: { min-hours-between-versions: 24 }");
  const sent = [
    { version: 2, sentAt: at(0) },
    { version: 2, sentAt: at(20), resend: true },
  ];
  const record = { iteration: 2, headCommit: "a", coverLetterMessageId: "id", sent };
  expect(findIntervalProblem(waits, record, START + 23 * HOUR)).toMatch(/v2.*2026-01-02 00:00 UTC/);
  expect(findIntervalProblem(waits, record, START + 24 * HOUR)).toBeUndefined();
  expect(findIntervalProblem(waits, undefined, START)).toBeUndefined();
  expect(findIntervalProblem(config(), record, START)).toBeUndefined();

  const legacy = {
    iteration: 1,
    coverLetterMessageId: `pull.1.git.${START / 1000}.bot@example.org`,
  };
  expect(findIntervalProblem(waits, legacy, START + HOUR)).toMatch(/2026-01-02 00:00 UTC/);
});

test("each recipient counts once, over all mails", () => {
  const two = config("mail: { max-recipients: 2 }");
  const mails = [
    { recipients: ["a@example.org", "b@example.org"] },
    { recipients: ["A@example.org"] },
  ];
  expect(describeTooManyRecipients(two, mails)).toBeUndefined();
  expect(describeTooManyRecipients(two, [...mails, { recipients: ["c@example.org"] }])).toMatch(
    /3 recipients, and the limit is 2/,
  );
});

test("`paused` is true, false or a reason", () => {
  expect(describePause(config())).toBeUndefined();
  expect(describePause(config("paused: false"))).toBeUndefined();
  expect(describePause(config("paused: true"))).toBe("The maintainers have paused all mail.");
  expect(describePause(config("paused: We are moving"))).toMatch(/: We are moving\.$/);
  expect(() => config("paused: no")).toThrow(/must be `false`/);
  expect(() => config("paused: [a]")).toThrow(/true, false, or the reason/);
});

test("a command counts the same account's commands of the last hour", () => {
  const commands = [
    [1, 0],
    [2, 0.1],
    [1, 0.5],
    [1, 0.9],
    [1, 1.2],
    [1, 5],
  ].map(([id, hours]) => ({
    author: { id },
    createdAt: at(hours),
  }));
  expect([...countEarlierCommands(commands).values()]).toEqual([0, 0, 1, 2, 2, 0]);
});
