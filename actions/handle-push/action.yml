name: GitGitGadget handle-push
description: Welcomes newcomers, lints a pull request's commits, offers a mended series and keeps its labels current.
inputs:
  token:
    description: The token for GitHub's API and for the state.
    default: ${{ github.token }}
  push-token:
    description: The token that pushes tags and mended series. Keep the default, whose pushes start no workflows.
    default: ${{ github.token }}
  config:
    description: The configuration as YAML or JSON text. By default, `.github/gitgitgadget.yml` of the default branch.
  dry-run:
    description: Report what would happen, and write and send nothing.
    default: "false"
  upstream-token:
    description: A token for the upstream repository. With it, catch-up and dispatch serve its pull requests too.
  pr-url:
    description: The pull request to check, for a `workflow_dispatch`. Without it, such a run catches up on all.
outputs:
  checked:
    description: How many pull requests were checked.
  blocked:
    description: How many of those have errors that block `/submit`.
  welcomed:
    description: How many authors were welcomed.
runs:
  using: node24
  main: ../../dist/handle-push.js
