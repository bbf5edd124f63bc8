import { equalsIgnoringCase, formatList, truncate } from "../util/text.ts";
import { ignoreStatus } from "./client.ts";
import { formatPullRef, type Pull } from "./pulls.ts";

/** Shortens a name to GitHub's maximum length for a label. */
export const labelFor = (name: string): string => truncate(name, 50);

export const hasLabel = (pull: Pick<Pull, "labels">, name: string): boolean =>
  pull.labels.some((label) => equalsIgnoringCase(label, labelFor(name)));

/**
 * Adds the `wanted` labels, and removes the other labels for which `isOurs` is true. It sends only
 * the differences, and updates `pull.labels`.
 */
export async function setLabels(
  pull: Pull,
  wanted: readonly string[],
  isOurs: (label: string) => boolean = () => false,
): Promise<void> {
  const issue_number = pull.number;
  const labels = wanted.map(labelFor);
  const missing = labels.filter((label) => !hasLabel(pull, label));
  if (missing.length) {
    await pull.repo.write(
      "POST /repos/{owner}/{repo}/issues/{issue_number}/labels",
      { issue_number, labels: missing },
      {
        what: `label ${formatPullRef(pull)} with ${formatList(missing)}`,
        onUnknownOutcome: "repeat",
      },
    );
    pull.labels = [...pull.labels, ...missing];
  }
  for (const name of pull.labels.filter((label) => isOurs(label) && !hasLabel({ labels }, label))) {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}",
      { issue_number, name },
      { what: `take the label ${name} off ${formatPullRef(pull)}`, onUnknownOutcome: "repeat" },
    );
    await ignoreStatus([404], removal);
    pull.labels = pull.labels.filter((label) => label !== name);
  }
}

/**
 * Closes a pull request and sets its labels in one request. This replaces all labels, so
 * `pull.labels` must be up to date. GitHub ignores the labels for some tokens, so `pull.labels` is
 * set to the actual result, and the caller can finish with `setLabels`.
 */
export async function closeWithLabels(
  pull: Pull,
  wanted: readonly string[],
  isOurs: (label: string) => boolean,
): Promise<void> {
  const own = { labels: wanted.map(labelFor) };
  const others = pull.labels.filter((label) => !isOurs(label) && !hasLabel(own, label));
  const closed = await pull.repo.write(
    "PATCH /repos/{owner}/{repo}/issues/{issue_number}",
    { issue_number: pull.number, state: "closed", labels: [...others, ...own.labels] },
    { what: `close ${formatPullRef(pull)}`, onUnknownOutcome: "repeat" },
  );
  if (!closed) return;
  pull.labels = closed.labels.flatMap((one) => (typeof one === "string" ? one : (one.name ?? [])));
}
