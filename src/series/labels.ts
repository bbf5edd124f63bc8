import { setLabels } from "../github/labels.ts";
import type { Pull } from "../github/pulls.ts";
import type { PullRecord } from "../state/records.ts";

const UNSENT = "unsent changes";

/** `v<N>` for the last version sent, and `unsent changes` while the head differs from it. */
export async function setVersionLabels(pull: Pull, record: PullRecord | undefined): Promise<void> {
  if (!record?.headCommit) return;
  const unsent = record.headCommit === pull.head.commit ? [] : [UNSENT];
  const wanted = [`v${record.iteration ?? 1}`, ...unsent];
  await setLabels(pull, wanted, (label) => label === UNSENT || /^v\d+$/.test(label));
}
