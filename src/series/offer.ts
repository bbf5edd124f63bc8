// Offers an author the same series with other commit messages.
import type { Commit, Signature } from "../git/commits.ts";
import { importCommits, importData } from "../git/objects.ts";
import { push } from "../git/transfer.ts";
import type { PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import { oneLine } from "../util/text.ts";
import { resetTo } from "./messages.ts";
import type { Series } from "./series.ts";

/** `<N>` for a pull request on the mirror, and `<owner>-<N>` for one elsewhere. */
export const pullSlug = (
  { mirror }: Pick<Services, "mirror">,
  { repo, number }: PullRef,
): string => (repo.name === mirror.name ? String(number) : `${repo.owner}-${number}`);

const signature = ({ name, address, time, zone }: Signature) =>
  `${name} <${address}> ${time} ${zone}`;

/**
 * Writes `commits` as a chain on the series' base, each with its tree, author, committer and
 * message, and gives the tip. The same input gives the same IDs, and commits before the first that
 * differs from the series keep theirs.
 */
export async function rewriteSeries(series: Series, commits: readonly Commit[]): Promise<string> {
  const start = commits.findIndex(({ id, message }, index) => {
    const original = series.commits[index];
    return original?.id !== id || original.message !== message;
  });
  if (start < 0) return commits.at(-1)?.id ?? series.base;
  const stream = commits
    .slice(start)
    .map(({ author, committer, message, tree }, index) =>
      [
        "commit refs/rewritten\nmark :1\n",
        `author ${signature(author)}\ncommitter ${signature(committer)}\n`,
        importData(message),
        index ? "" : `from ${commits[start - 1]?.id ?? series.base}\n`,
        `M 040000 ${tree} ""\n\n`,
      ].join(""),
    );
  return importCommits(series.git, stream.join(""));
}

/** Pushes a rewritten series to the mirror. Gives, in Markdown, the commands that take it over. */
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
    if (!outcome.accepted.size && !outcome.refused.size) outcome = await send();
    if (outcome.accepted.size) return;
    const reason = oneLine(`${outcome.refused.get(ref) ?? ""} ${outcome.detail}`);
    throw new OperationalError(`GitHub did not take ${ref}: ${reason}`);
  });
  return resetTo(services.mirror.webUrl, ref);
}
