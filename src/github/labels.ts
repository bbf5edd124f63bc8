import { equalsIgnoringCase, listed, truncate } from "../util/text.ts";
import { ignoreStatus } from "./client.ts";
import { nameOf, type Pull } from "./pulls.ts";

/** The label for a name, within GitHub's limit. */
export const labelFor = (name: string): string => truncate(name, 50);

export const hasLabel = (pull: Pick<Pull, "labels">, name: string): boolean =>
  pull.labels.some((label) => equalsIgnoringCase(label, labelFor(name)));

/**
 * Adds the `wanted` labels that are missing, and removes the others for which `isOurs` holds.
 * Writes only the difference, and keeps `pull.labels` current.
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
      { what: `label ${nameOf(pull)} with ${listed(missing)}`, onUnknownOutcome: "repeat" },
    );
    pull.labels = [...pull.labels, ...missing];
  }
  for (const name of pull.labels.filter((label) => isOurs(label) && !hasLabel({ labels }, label))) {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}",
      { issue_number, name },
      { what: `take the label ${name} off ${nameOf(pull)}`, onUnknownOutcome: "repeat" },
    );
    await ignoreStatus([404], removal);
    pull.labels = pull.labels.filter((label) => label !== name);
  }
}

/**
 * Closes a pull request and labels it in one request, so `pull.labels` has to be fresh. GitHub
 * ignores the labels for some tokens: `pull.labels` then shows what is left for `setLabels`.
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
    { what: `close ${nameOf(pull)}`, onUnknownOutcome: "repeat" },
  );
  if (!closed) return;
  pull.labels = closed.labels.flatMap((one) => (typeof one === "string" ? one : (one.name ?? [])));
}
