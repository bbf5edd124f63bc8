// Creates a copy of a series with changed commit messages, and offers it to the author. Lint's
// automatic fixes and `/trailers` use it.
import type { Commit, Signature } from "../git/commits.ts";
import { importCommits, importData } from "../git/objects.ts";
import { push } from "../git/transfer.ts";
import type { PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import { oneLine } from "../util/text.ts";
import { resetTo } from "./messages.ts";
import type { Series } from "./series.ts";

/**
 * Returns the name of a pull request in refs and Message-IDs: `<number>` if it is on the mirror,
 * and `<owner>-<number>` if it is in another repository.
 */
export const pullSlug = (
  { mirror }: Pick<Services, "mirror">,
  { repo, number }: PullRef,
): string => (repo.name === mirror.name ? String(number) : `${repo.owner}-${number}`);

const formatSignature = ({ name, address, time, zone }: Signature) =>
  `${name} <${address}> ${time} ${zone}`;

/**
 * Recreates `commits`, in order, on top of the series' base, and returns the ID of the last one.
 * Each keeps the tree, author, committer and message that it is given with, so the same input gives
 * the same IDs. Commits before the first one that differs from the series are reused.
 */
export async function rewriteSeries(series: Series, commits: readonly Commit[]): Promise<string> {
  const firstChanged = commits.findIndex(({ id, message }, index) => {
    const original = series.commits[index];
    return original?.id !== id || original.message !== message;
  });
  if (firstChanged < 0) return commits.at(-1)?.id ?? series.base;
  // The input for `git fast-import`. Its `M` line sets the whole tree of the commit.
  const stream = commits
    .slice(firstChanged)
    .map(({ author, committer, message, tree }, index) =>
      [
        "commit refs/rewritten\nmark :1\n",
        `author ${formatSignature(author)}\ncommitter ${formatSignature(committer)}\n`,
        importData(message),
        index > 0 ? "" : `from ${commits[firstChanged - 1]?.id ?? series.base}\n`,
        `M 040000 ${tree} ""\n\n`,
      ].join(""),
    );
  return importCommits(series.git, stream.join(""));
}

/**
 * Pushes a rewritten series to a ref on the mirror. Returns, in Markdown, the git commands with
 * which the author can replace their branch with it.
 */
export async function pushFixedSeries(
  services: Services,
  pull: PullRef,
  series: Series,
  tip: string,
): Promise<string> {
  const ref = `refs/gitgitgadget/fixed/${pullSlug(services, pull)}`;
  await services.effects.perform(`push ${ref}`, async () => {
    const send = () =>
      push(series.git, services.pushRemote, [`+${tip}:${ref}`], { negotiate: true });
    let outcome = await send();
    // If the push was neither accepted nor refused, the connection failed. Try once more.
    if (!outcome.accepted.size && !outcome.refused.size) outcome = await send();
    if (outcome.accepted.size) return;
    const reason = oneLine(`${outcome.refused.get(ref) ?? ""} ${outcome.detail}`);
    throw new OperationalError(`GitHub did not take ${ref}: ${reason}`);
  });
  return resetTo(services.mirror.webUrl, ref);
}
