import { setLabels } from "../github/labels.ts";
import type { Pull } from "../github/pulls.ts";
import { labelledVersion } from "../run/lost-state.ts";
import type { PullRecord } from "../state/records.ts";
import { lastVersion } from "./versions.ts";

const UNSENT = "unsent changes";

/**
 * Sets a pull request's labels: `v<N>` for the last version that was sent, and `unsent changes` if
 * the head differs from that version. Does nothing before the first version. A label for a
 * later version stays, because it proves that the record is out of date.
 */
export async function setVersionLabels(pull: Pull, record: PullRecord | undefined): Promise<void> {
  if (!record?.headCommit || labelledVersion(pull.labels) > lastVersion(record)) return;
  const unsent = record.headCommit === pull.head.commit ? [] : [UNSENT];
  const wanted = [`v${lastVersion(record)}`, ...unsent];
  await setLabels(pull, wanted, (label) => label === UNSENT || /^v\d+$/.test(label));
}
