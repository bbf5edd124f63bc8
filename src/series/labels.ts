import { setLabels } from "../github/labels.ts";
import type { Pull } from "../github/pulls.ts";
import type { PullRecord } from "../state/records.ts";
import { lastVersion } from "./versions.ts";

const UNSENT = "unsent changes";

/**
 * Sets a pull request's labels: `v<N>` for the last version that was sent, and `unsent changes` if
 * the head differs from that version. Does nothing before the first version.
 */
export async function setVersionLabels(pull: Pull, record: PullRecord | undefined): Promise<void> {
  if (!record?.headCommit) return;
  const unsent = record.headCommit === pull.head.commit ? [] : [UNSENT];
  const wanted = [`v${lastVersion(record)}`, ...unsent];
  await setLabels(pull, wanted, (label) => label === UNSENT || /^v\d+$/.test(label));
}
