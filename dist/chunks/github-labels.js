import {
  formatPullRef
} from "./run-context.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  equalsIgnoringCase,
  formatList,
  truncate
} from "./util-text.js";

// src/github/labels.ts
var labelFor = (name) => truncate(name, 50);
var hasLabel = (pull, name) => pull.labels.some((label) => equalsIgnoringCase(label, labelFor(name)));
async function setLabels(pull, wanted, isOurs = () => false) {
  const issue_number = pull.number;
  const labels = wanted.map(labelFor);
  const missing = labels.filter((label) => !hasLabel(pull, label));
  if (missing.length) {
    await pull.repo.write(
      "POST /repos/{owner}/{repo}/issues/{issue_number}/labels",
      { issue_number, labels: missing },
      {
        what: `label ${formatPullRef(pull)} with ${formatList(missing)}`,
        onUnknownOutcome: "repeat"
      }
    );
    pull.labels = [...pull.labels, ...missing];
  }
  for (const name of pull.labels.filter((label) => isOurs(label) && !hasLabel({ labels }, label))) {
    const removal = pull.repo.write(
      "DELETE /repos/{owner}/{repo}/issues/{issue_number}/labels/{name}",
      { issue_number, name },
      { what: `take the label ${name} off ${formatPullRef(pull)}`, onUnknownOutcome: "repeat" }
    );
    await ignoreStatus([404], removal);
    pull.labels = pull.labels.filter((label) => label !== name);
  }
}
async function closeWithLabels(pull, wanted, isOurs) {
  const own = { labels: wanted.map(labelFor) };
  const others = pull.labels.filter((label) => !isOurs(label) && !hasLabel(own, label));
  const closed = await pull.repo.write(
    "PATCH /repos/{owner}/{repo}/issues/{issue_number}",
    { issue_number: pull.number, state: "closed", labels: [...others, ...own.labels] },
    { what: `close ${formatPullRef(pull)}`, onUnknownOutcome: "repeat" }
  );
  if (!closed) return;
  pull.labels = closed.labels.flatMap((one) => typeof one === "string" ? one : one.name ?? []);
}

export {
  labelFor,
  hasLabel,
  setLabels,
  closeWithLabels
};
