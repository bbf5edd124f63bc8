// Writes the settings that were learned from a project into a new configuration, and shows them.
import { type Document, isMap, isScalar, isSeq, Scalar } from "yaml";
import type { LearnedProject } from "../learn/project.ts";
import type { LearnedSetting } from "../learn/setting.ts";
import { print } from "../terminal.ts";

/** Sets one key, with its reason as a comment above it. */
export function writeSetting(document: Document, { path, value, reason }: LearnedSetting): void {
  const node = document.createNode(value);
  if (isSeq(node)) node.flow = node.items.every((item) => isScalar(item));
  document.setIn(path, node);
  const section = path.length > 1 ? document.getIn(path.slice(0, -1)) : document.contents;
  const pair = isMap(section) ? section.items.find((item) => item.value === node) : undefined;
  if (pair) pair.key = Object.assign(new Scalar(path.at(-1)), { commentBefore: ` ${reason}` });
}

export function showLearned({ settings, remarks }: LearnedProject): void {
  const lines = settings.map(({ path, value, reason }) => {
    const shown = typeof value === "string" ? value : JSON.stringify(value);
    return `  ${`${path.join(".")}: ${shown}`.padEnd(34)} # ${reason}`;
  });
  const found = lines.length ? ["Learned from the project:", ...lines] : [];
  if (found.length || remarks.length) print(`${[...found, ...remarks].join("\n")}\n`);
}
