import { expect, test } from "vitest";
import { lintSchema } from "../../src/config/lint.ts";
import { parseMessage } from "../../src/lint/message.ts";
import { submitterSignOff } from "../../src/lint/rules/sign-off.ts";

const CARL = { name: "Carl Castell", address: "carl@example.com" };
const AT_WORK = { name: "cc", address: "cc@work.example.com" };
const NORA = { name: "Nora Novak", address: "nora@example.com" };

test.for([
  ["someone else's commit", NORA, [NORA], {}, true],
  ["the same with both sign-offs", NORA, [NORA, CARL], {}, false],
  ["a sign-off under the submitter's other name", NORA, [NORA, AT_WORK], {}, false],
  ["the submitter's own commit", AT_WORK, [], {}, false],
  ["a project that does not sign off", NORA, [], { "sign-off": "off" }, false],
])("%s", ([, author, signers, settings, isReported]) => {
  const trailers = signers.map(({ name, address }) => `Signed-off-by: ${name} <${address}>\n`);
  const message = parseMessage(`pot: heat\n\nIt was cold.\n\n${trailers.join("")}`);
  const patch = { ...message, commit: { author }, submitter: [CARL, AT_WORK] };

  expect(submitterSignOff.check(patch, lintSchema.parse(settings))?.text).toEqual(
    isReported
      ? expect.stringContaining("Signed-off-by: Carl Castell <carl@example.com>")
      : undefined,
  );
});
