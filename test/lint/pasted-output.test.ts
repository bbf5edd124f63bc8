import { expect, test } from "vitest";
import { lint, signed } from "./support.ts";

const LONG = "the kettle was asked to boil while it was empty, and so it has now turned itself off";

test.each([
  `insmod: ERROR: ${LONG}`,
  `kettle01 1 TBROK: ${LONG}`,
  `[0:06:39.291083146] [1922] ${LONG}`,
  `2026-01-02 10:11:12 ${LONG}`,
  `Jan  2 10:11:12 kitchen ${LONG}`,
  `tea.KettleError: ${LONG}`,
  `kettle.dtsi:556.21-573.5: ${LONG}`,
  `make[2]: ${LONG}`,
  `In member function ‘void Kettle::boil(int degrees, int seconds, bool whistle) [with T = int]’:`,
  `kettle_boil+0x1a/0x30 ${LONG}`,
  `kettle --boil --whistle ${LONG}`,
  `New kettle found, vendor=0525, product=a4a5, device=7e ${LONG}`,
  `$ kettle boil\n${LONG}`,
  `root@kitchen:~# kettle boil\n${LONG}`,
  `error: it failed\n${LONG}`,
  `It fails with:\nkettle: ${LONG}`,
])("is not prose: %j", (text) => {
  expect(lint(signed(text))).toEqual([]);
});

test.each([
  `$ kettle boil\n\nAfter that, ${LONG}`,
  `There is one reason:\n${LONG}`,
  `With --boil and --whistle, ${LONG}`,
  `When level=0 is set, ${LONG}`,
  `Return an ERROR if ${LONG}`,
  `The code prints\nerror: it failed\nwhenever ${LONG}`,
])("is still prose: %j", (text) => {
  expect(lint(signed(text))).toEqual(["error long-line"]);
});

test("a name in pasted output keeps its capital in the subject", () => {
  const body = "It fails with:\nkettle: cannot load Samovar";

  expect(lint(signed(body, "brew: Samovar needs water"))).toEqual([]);
});
