// Steps that the scenes of the crash matrix share.
import { expect, quote } from "../support/sandbox.ts";

export async function submitted(sandbox, commits = 2) {
  const pull = sandbox.openPull({ commits });
  const { mails } = await sandbox.command(pull, "/submit");
  expect(mails).not.toEqual([]);
  sandbox.deliver();
  return { pull, mails };
}

/** A review of the first patch, with two remarks and a trailer. */
export const review = (sandbox, patch) =>
  sandbox.reply(
    patch,
    `Thanks.\n\n${quote(patch, "+recipe 1, line 1")}\n\nHow hot?\n\n> +recipe 1, line 3\n\n` +
      "How long?\n\nReviewed-by: Remy Ruiz <remy@example.net>\n",
  );

/** The catch-up acts only on comments from after the first run of handle-comment. */
export async function watched(sandbox, options = {}) {
  await sandbox.run("handle-comment");
  return sandbox.openPull(options);
}
