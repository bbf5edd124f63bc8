# GitHub disables a public repository's schedules after 60 days without activity. This workflow
# enables them again each week, except for those that someone disabled by hand.
#
# It is optional (`gitgitgadget init --keep-alive`), because GitHub has taken down a repository that
# offered such a workflow.
name: GitGitGadget keep-alive

on:
  schedule:
    - cron: "23 4 * * 1"
  workflow_dispatch:

permissions: {}

jobs:
  keep-alive:
    name: GitGitGadget keep-alive
    runs-on: ubuntu-latest
    timeout-minutes: 5
    concurrency:
      group: gitgitgadget-keep-alive
      queue: max
    permissions:
      actions: write
    steps:
      - name: Enable the schedules
        shell: node {0}
        env:
          GITHUB_TOKEN: ${{ github.token }}
        run: |
          const { GITHUB_API_URL, GITHUB_REPOSITORY, GITHUB_TOKEN } = process.env;
          async function call(method, path) {
            const url = `${GITHUB_API_URL}/repos/${GITHUB_REPOSITORY}/actions/workflows/${path}`;
            const headers = { authorization: `Bearer ${GITHUB_TOKEN}` };
            const response = await fetch(url, { method, headers });
            if (response.ok || response.status === 404) return response;
            throw new Error(`GitHub answered ${response.status} to ${method} ${url}`);
          }
          const jobs = ["comment", "comment-catch-up", "push", "push-catch-up", "replies", "upstream", "sync"];
          for (const name of [...jobs, "keep-alive"]) {
            const file = `gitgitgadget-${name}.yml`;
            call("GET", file).then(async (response) => {
              const { state = "absent" } = await response.json();
              console.log(`${file}: ${state}`);
              if (["active", "disabled_inactivity"].includes(state)) await call("PUT", `${file}/enable`);
            });
          }
