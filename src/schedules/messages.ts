// For the run's log, in plain text

export const noPermission =
  "This run may not start the scheduled workflows that are overdue, so they wait for GitHub's " +
  "schedule. To change that, run `gitgitgadget init` again, or give this job `actions: write`.";

export const notStarted = (reason: string): string =>
  `Overdue workflows were left to GitHub's schedule: ${reason}`;

export const cannotEnable = (file: string, repository: string): string =>
  `GitHub has disabled ${file} after 60 days without activity, and this run may not enable it. ` +
  `Enable it in the Actions tab, or with \`gh workflow enable ${file} --repo ${repository}\`.`;
