// Measures the learned lint rules on real histories, and prints the table in docs/learning.md.
// Usage: node scripts/measure-learning.js NAME=REPOSITORY...
import { load } from "./load.js";

const { Git, SAMPLE_SIZE, readRecentPatches, countBlocked, learnStyle, changedSettings, table } =
  await load(`export * from "./src/cli/learn/history.ts";
    export * from "./src/cli/learn/messages.ts";
    export * from "./src/cli/learn/style.ts";
    export { Git } from "./src/git/git.ts";
    export { table } from "./src/util/markdown.ts";`);

/** How often the rules are learned from one sample, and judged on the next newer one. */
const ROUNDS = 4;
const defaults = learnStyle([]).lint;
const percent = (share) => `${(100 * share).toFixed(1)}%`;

function blockedShare(patches, lint) {
  const { count, total } = countBlocked(patches, lint);
  return count / total;
}

async function measure(argument) {
  const [name, folder] = argument.split("=");
  const git = new Git(folder);
  const patches = await readRecentPatches(git, "HEAD", (ROUNDS + 1) * SAMPLE_SIZE);
  const samples = Array.from({ length: ROUNDS + 1 }, (_, index) =>
    patches.slice(index * SAMPLE_SIZE, (index + 1) * SAMPLE_SIZE),
  );
  const styles = samples.map((sample) => learnStyle(sample));
  const later = styles.slice(1).map(({ lint }, index) => blockedShare(samples[index], lint));
  const changed = changedSettings(styles[0]).map((setting) => `\`${setting}\``);
  return [
    name,
    await git.text(["log", "-1", "--format=%h"]),
    percent(blockedShare(samples[0], defaults)),
    percent(blockedShare(samples[0], styles[0].lint)),
    later.map(percent).join(", "),
    changed.join(", ") || "none",
  ];
}

const rows = [];
for (const argument of process.argv.slice(2)) rows.push(await measure(argument));
console.log(table(["Project", "Tip", "Defaults", "Learned", "Later commits", "Changes"], rows));
