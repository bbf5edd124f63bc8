// Rewrites the workflows for GitHub Enterprise Server, which lacks some of github.com's syntax.
import { WORKFLOWS } from "../package.ts";

/** The step that brings the copy of the actions to the runner. It never takes a pull request's code. */
const CHECKOUT = [
  "- uses: actions/checkout@v4",
  "  with:",
  // A scheduled run has no such value, and then gets the default branch anyway.
  "    ref: ${{ github.event.repository.default_branch }}",
  "    sparse-checkout: .github",
  "    persist-credentials: false",
];

function rewriteWorkflow(text: string): string {
  const valid = text
    .replace(/^ *(deployment: false|queue: max)\b.*\n/gm, "")
    // Enterprise Server has no runners that GitHub hosts.
    .replaceAll("runs-on: ubuntu-latest", "runs-on: [self-hosted, linux]");
  const addCheckout = (steps: string, indent: string) =>
    steps + CHECKOUT.map((line) => `${indent}  ${line}\n`).join("");
  if (!valid.includes("uses: $/")) return valid;
  return valid.replace(/^( *)steps:\n/gm, addCheckout).replaceAll("uses: $/", "uses: ./");
}

/** Returns the text that a file must have on Enterprise Server. Only workflows differ. */
export const forEnterpriseServer = (path: string, text: string): string =>
  path.startsWith(`${WORKFLOWS}/`) ? rewriteWorkflow(text) : text;
