// What init and doctor both know about the things that keep GitHub from running a workflow.
import { matchesName } from "../config/routes.ts";
import type { PolicyRule } from "../github/admin.ts";
import type { Repo } from "../github/client.ts";

/** Returns the rules of GitHub's Actions policies that apply to the workflow file at `path`. */
export const rulesFor = (rules: readonly PolicyRule[], path: string): PolicyRule[] =>
  rules.filter(
    ({ include, exclude }) =>
      (!include.length || include.includes("~ALL") || matchesName(include, path)) &&
      !matchesName(exclude, path),
  );

/** Names the button that someone must press before a fork runs any workflow. No API can press it. */
export const adviseOnFork = (repo: Repo): string =>
  `In a fork, open the Actions tab (${repo.webUrl}/actions). If it has the button ` +
  '"I understand my workflows, go ahead and enable them", press it.';

/** Says what to do if GitHub does not list or start the workflows. */
export const adviseOnUnlisted = (repo: Repo, isFork: boolean): string =>
  isFork
    ? adviseOnFork(repo)
    : `Look for an error on the Actions tab (${repo.webUrl}/actions). GitHub may notice a workflow only after a push changes its file.`;
