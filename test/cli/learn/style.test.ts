import { expect, test } from "vitest";
import { judgeLint } from "../../../src/cli/doctor/lint.ts";
import { changedSettings } from "../../../src/cli/learn/messages.ts";
import { countBlocked, learnStyle } from "../../../src/cli/learn/style.ts";
import { lintSchema } from "../../../src/config/lint.ts";
import { patchOf, signed } from "../../lint/support.ts";

const prose = (width: number) => `${"tea ".repeat(width).slice(0, width - 1)}s`;
const KINDS = {
  clean: patchOf(signed("Why.")),
  unsigned: patchOf("brew: heat the pot\n\nWhy.\n"),
  capital: patchOf(signed("Why.", "brew: Heat the pot.")),
  link: patchOf(signed("https://example.org/news")),
  bare: patchOf(signed("").replace("\n\n\n", "\n")),
  subject95: patchOf(signed("Why.", prose(95))),
  line79: patchOf(signed(prose(79))),
  line98: patchOf(signed(prose(98))),
  line300: patchOf(signed(prose(300))),
  noreply: patchOf(signed("Why."), { address: "nora@users.noreply.github.com" }),
  fixup: patchOf(signed("Why.", "fixup! brew: heat the pot")),
  bracket: patchOf(signed("Why.", "[brew] heat the pot")),
  dashes: patchOf(signed("One.\n---\nTwo.")),
  folded: patchOf(signed("Why.", "brew: heat\nthe pot")),
};

/** Makes a history with so many commits of each kind, and fills it up with clean ones. */
function history(counts: Record<string, number>, total = 200) {
  const patches = Object.entries(counts).flatMap(([kind, n]) => Array(n).fill(KINDS[kind]));
  return [...patches, ...Array(total - patches.length).fill(KINDS.clean)];
}

test.each([
  [{}, []],
  [{ unsigned: 2, capital: 1, subject95: 1 }, []],
  [{ unsigned: 4 }, []],
  [{ unsigned: 5 }, ["sign-off: warn"]],
  [{ unsigned: 190 }, ["sign-off: off"]],
  [{ capital: 3 }, ["capital-after-area: warn"]],
  [{ capital: 120 }, ["capital-after-area: off"]],
  [{ capital: 120, subject95: 2 }, ["capital-after-area: off", "max-subject-columns: 100"]],
  [{ link: 20 }, ["link-only-body: warn"]],
  [{ bare: 100 }, ["no-explanation: off"]],
  [{ noreply: 150 }, ["noreply-author: warn"]],
  [{ line79: 60 }, ["wrap-columns: 80"]],
  [{ line98: 10 }, ["max-columns: 100"]],
  [{ line98: 100 }, ["max-columns: 100", "wrap-columns: 100"]],
  [{ line300: 10 }, ["long-line: warn"]],
  [{ line300: 100 }, ["long-line: off", "wide-line: off"]],
  // No rule blocks too many commits alone, but together they do.
  [{ unsigned: 4, capital: 1 }, ["capital-after-area: warn"]],
])("a history with %j changes %j", (counts, expected) => {
  const patches = history(counts);
  const style = learnStyle(patches);
  expect(changedSettings(style)).toEqual(expected);
  expect(countBlocked(patches, style.lint).count).toBeLessThanOrEqual(4);
});

test("the rules that protect the patch stay, however often they were broken", () => {
  const patches = history({ fixup: 40, bracket: 60, dashes: 50, folded: 30 });
  const { lint } = learnStyle(patches);
  expect(lint).toEqual(lintSchema.parse({}));
  expect(countBlocked(patches, lint).byRule).toEqual([
    ["misread-subject", 60],
    ["misread-body", 50],
    ["fixup", 40],
    ["blank-second-line", 30],
  ]);
});

test("a short history, or one odd commit, keeps the defaults", () => {
  expect(learnStyle(history({ unsigned: 19 }, 19)).findings).toEqual([]);
  expect(changedSettings(learnStyle(history({ unsigned: 20 }, 20)))).toEqual(["sign-off: off"]);
  expect(changedSettings(learnStyle(history({ unsigned: 1 }, 20)))).toEqual([]);
});

test("doctor gives the share by rule, and warns above 3%", () => {
  const judge = (counts, total?) => judgeLint(history(counts, total), lintSchema.parse({}), "main");
  expect(judge({ capital: 6 })).toMatchObject([{ level: "info" }]);
  expect(judge({ capital: 5 }, 10)).toMatchObject([{ level: "info" }]);
  expect(judge({ capital: 80, fixup: 1 })).toEqual([
    {
      level: "warning",
      text: "Lint would block 81 of the last 200 commits of main (40.5%). By rule: capital-after-area 80 (40%), fixup 1 (0.5%).",
      remedy: "To fit the project's history, set `capital-after-area: off` under `lint`.",
    },
  ]);
  expect(judge({ bracket: 80 })[0].remedy).toContain("Keep the rules that protect the patch");
});
