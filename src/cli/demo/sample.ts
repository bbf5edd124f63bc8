// The sample series that the demo sends when the user gives no commits.
import type { CommitSpec } from "../../../sandbox/plumbing/import.ts";
import { FILES, PEOPLE } from "../../../sandbox/project.ts";

export const TITLE = "Stop scalding green tea";

export const DESCRIPTION =
  "Green tea wants **cooler** water than black tea, but `brew()` always boils it.";

export const CHANGES = "Changes since v1: 80 degrees instead of 90, as Remy suggested.";

/** Returns the text of brew.c with the given water temperature for green tea. */
export function brewFile(celsius: number): string {
  const heat = `\theat(pot, leaf == GREEN ? ${celsius} : 100);`;
  return FILES["brew.c"].replace("\theat(pot, 100);", heat);
}

/** The sample's commits. The second has no sign-off, so that the demo can show lint. */
export const COMMITS: CommitSpec[] = [
  {
    message: `brew: use cooler water for green tea

Boiling water draws the bitter tannins out of green leaves. Choose the
temperature by the kind of leaf.

Signed-off-by: ${PEOPLE.nora.name} <${PEOPLE.nora.email}>
`,
    files: { "brew.c": brewFile(90) },
  },
  {
    message: `docs: mention the water temperature

People ask why green tea comes out less hot.
`,
    files: { "README.md": `${FILES["README.md"]}\nGreen tea gets cooler water than black tea.\n` },
  },
];
