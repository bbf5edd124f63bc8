import {
  resetTo
} from "./series-range.js";
import {
  push
} from "./git-transfer.js";
import {
  importCommits,
  importData
} from "./git-objects.js";
import {
  oneLine
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";

// src/series/fixed-series.ts
var pullSlug = ({ mirror }, { repo, number }) => repo.name === mirror.name ? String(number) : `${repo.owner}-${number}`;
var formatSignature = ({ name, address, time, zone }) => `${name} <${address}> ${time} ${zone}`;
async function rewriteSeries(series, commits) {
  const firstChanged = commits.findIndex(({ id, message }, index) => {
    const original = series.commits[index];
    return original?.id !== id || original.message !== message;
  });
  if (firstChanged < 0) return commits.at(-1)?.id ?? series.base;
  const stream = commits.slice(firstChanged).map(
    ({ author, committer, message, tree }, index) => [
      "commit refs/rewritten\nmark :1\n",
      `author ${formatSignature(author)}
committer ${formatSignature(committer)}
`,
      importData(message),
      index > 0 ? "" : `from ${commits[firstChanged - 1]?.id ?? series.base}
`,
      `M 040000 ${tree} ""

`
    ].join("")
  );
  return importCommits(series.git, stream.join(""));
}
async function pushFixedSeries(services, pull, series, tip) {
  const ref = `refs/gitgitgadget/fixed/${pullSlug(services, pull)}`;
  await services.effects.perform(`push ${ref}`, async () => {
    const send = () => push(series.git, services.pushRemote, [`+${tip}:${ref}`], { negotiate: true });
    let outcome = await send();
    if (!outcome.accepted.size && !outcome.refused.size) outcome = await send();
    if (outcome.accepted.size) return;
    const reason = oneLine(`${outcome.refused.get(ref) ?? ""} ${outcome.detail}`);
    throw new OperationalError(`GitHub did not take ${ref}: ${reason}`);
  });
  return resetTo(services.mirror.webUrl, ref);
}

export {
  pullSlug,
  rewriteSeries,
  pushFixedSeries
};
