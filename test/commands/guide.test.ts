import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandTable } from "../../src/commands/table.ts";
import { parseDescription } from "../../src/description/index.ts";

const guide = readFileSync(new URL("../../docs/contributing-patches.md", import.meta.url), "utf8");

/** Removes the padding that Prettier adds to a table. */
const unpadded = (text: string) => text.replace(/ +\|/g, " |").replace(/-{3,}/g, "---");

test("the guide's table of commands matches /help", () => {
  const table = /^\| Command .*\n(\|.*\n)+/m.exec(guide)?.[0] ?? "";
  expect(unpadded(table.trimEnd())).toBe(commandTable());
});

test("the guide's example description is parsed as the guide explains", () => {
  const description = parseDescription(/^```markdown\n([^]*?)^```/m.exec(guide)?.[1] ?? "");
  expect(description).toMatchObject({
    problems: [],
    basedOn: "#12",
    cc: [{ address: "remy@example.net" }, { address: "mia@example.org" }],
  });
  expect([...description.patchNotes.keys()]).toEqual([2]);
  expect(description.text).toMatch(/^Green tea[^]*Changes since v1[^]*asked\.$/);
});
