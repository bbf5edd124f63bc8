import type { GitDirectory } from "../../sandbox/plumbing/directory.ts";
import { SENDER } from "../../sandbox/project.ts";
import { keyObject, STATE_REF } from "../../sandbox/state.ts";
import { DAY, NOW } from "../sizes.ts";
import { Random, times } from "./random.ts";
import { fastImport, notesStream } from "./store.ts";

/** Writes the state that closed pull requests have left: a record and a note for each patch. */
export async function generateNotes(git: GitDirectory, count: number): Promise<void> {
  const random = new Random(4);
  const notes = times(Math.ceil(count / 2), (index) => {
    const originalCommit = random.hex(40);
    const time = NOW - random.between(DAY, 3000 * DAY);
    const messageID = `${originalCommit}.${time}.git.${SENDER.address}`;
    const pullRequestURL = `https://forge.example/gadget/teapot/pull/${1 + (index >> 3)}`;
    const record = { commitInGitGit: random.hex(40), messageID, originalCommit, pullRequestURL };
    return [
      [keyObject(messageID), `${JSON.stringify(record)}\n`],
      [originalCommit, `${messageID}\n`],
    ] as const;
  });
  await fastImport(git, notesStream(STATE_REF, notes.flat().slice(0, count)));
}
