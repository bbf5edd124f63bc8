// The small project that a sandbox starts with.
import { type CommitSpec, MAINTAINER } from "./plumbing/import.ts";

export const LIST = { name: "Teapot list", address: "teapot@lists.example.org" };
export const SENDER = { name: "GitGitGadget", address: "gadget@example.org" };

export const PEOPLE = {
  /** The maintainer, an admin of the mirror and of upstream. */
  mia: { login: "mia", ...MAINTAINER },
  /** A contributor on the allow list. */
  carl: { login: "carl", name: "Carl Castell", email: "carl@example.com" },
  /** A newcomer. */
  nora: { login: "nora", name: "Nora Novak", email: "nora@example.com" },
  /** A reviewer, who writes to the list. */
  remy: { login: "remy", name: "Remy Ruiz", email: "remy@example.net" },
};

export const FILES = {
  "README.md": "# Teapot\n\nBrews tea from the command line.\n",
  "brew.c": `#include "teapot.h"

int steep_seconds(enum leaf leaf)
{
\tif (leaf == BLACK)
\t\treturn 240;
\treturn 180;
}

int brew(struct pot *pot, enum leaf leaf)
{
\theat(pot, 100);
\tsteep(pot, steep_seconds(leaf));
\treturn pour(pot);
}
`,
};

export function firstCommit(now: number): CommitSpec {
  return { message: "Start the teapot\n", files: FILES, time: now - 30 * 86_400 };
}

/** Commits that pass lint. Commit N adds `<topic>-N.txt`, with the lines `<topic> N, line 1` to 3. */
export function cleanCommits(count: number, author: string, topic: string): CommitSpec[] {
  return Array.from({ length: count }, (_, index) => {
    const name = `${topic} ${index + 1}`;
    const lines = [1, 2, 3].map((line) => `${name}, line ${line}\n`);
    return {
      author,
      message: `docs: add ${name}\n\nNobody had written down ${name} yet.\n\nSigned-off-by: ${author}\n`,
      files: { [`${topic}-${index + 1}.txt`]: lines.join("") },
    };
  });
}
