// The root action.yml: it has every input and output of the five actions, and picks among them.
import { stringify } from "yaml";

const expression = (text) => `\${{ ${text} }}`;
const mapValues = (entries, to) =>
  Object.fromEntries([...entries].map(([name, value]) => [name, to(value, name)]));

/**
 * Without the `job` input, an action runs on its own event, or on a dispatch that gives its URL
 * input.
 */
const OWN = {
  "handle-comment": "github.event_name == 'issue_comment' || inputs.pr-comment-url",
  "handle-push": "github.event_name == 'pull_request_target' || inputs.pr-url",
};
const NO_URL = "!inputs.pr-comment-url && !inputs.pr-url";
const CATCH_UP = `contains(fromJSON('["schedule", "workflow_dispatch"]'), github.event_name) && ${NO_URL}`;

function actionStep([name, { inputs }]) {
  const unnamed = OWN[name] ? `(${OWN[name]} || ${CATCH_UP})` : CATCH_UP;
  return {
    id: name,
    // When several actions run, a failure of one does not stop the others.
    if: expression(`!cancelled() && (inputs.job == '${name}' || !inputs.job && ${unnamed})`),
    uses: `$/actions/${name}`,
    with: mapValues(Object.entries(inputs), (_, input) => expression(`inputs.${input}`)),
  };
}

export function composite(actions, inputs, outputs) {
  const names = actions.map(([name]) => name);
  const nothingRan = {
    if: names.map((name) => `steps.${name}.outcome == 'skipped'`).join(" && "),
    shell: "bash",
    run: `echo "::error::No action fits this event and job. Set the input job to one of: ${names.join(", ")}."\nexit 1\n`,
  };
  const job = {
    description: `The action to run (${names.join(", ")}). By default, the one for the event; on a schedule or a dispatch with no URL, all five.`,
  };
  const metadata = {
    name: "GitGitGadget",
    description:
      "Sends pull requests to a mailing list as patch series, and brings the review back",
    branding: { icon: "mail", color: "orange" },
    inputs: {
      job,
      ...mapValues(inputs, (input) => ({ description: input.description, default: input.default })),
    },
    outputs: mapValues(outputs, ({ description, actions: owners }, name) => ({
      description: owners.length > 1 ? `See ${owners.join(", ")}` : `${owners[0]}: ${description}`,
      value: expression(owners.map((owner) => `steps.${owner}.outputs.${name}`).join(" || ")),
    })),
    runs: { using: "composite", steps: [...actions.map(actionStep), nothingRan] },
  };
  const head = "# Written by `npm run generate` from actions/*/action.yml.";
  return `${head}\n${stringify(metadata, { lineWidth: 0 })}`;
}
