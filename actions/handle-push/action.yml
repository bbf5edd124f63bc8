name: GitGitGadget handle-push
description: Welcomes newcomers, lints a pull request's commits, offers a fixed series and keeps its labels current.
inputs:
  token:
    description: The token for GitHub's API and for the state.
    default: ${{ github.token }}
  push-token:
    description: The token that pushes tags and fixed series. Keep the default, because its pushes start no workflows.
    default: ${{ github.token }}
  config:
    description: The configuration as YAML or JSON text. By default, `.github/gitgitgadget.yml` of the default branch.
  dry-run:
    description: Report what would happen, and write and send nothing.
    default: "false"
  upstream-token:
    description: A token for the upstream repository. With it, scheduled and manual runs also handle that repository's pull requests.
  pr-url:
    description: The pull request to check, for a `workflow_dispatch`. Without it, the run handles everything that earlier runs missed.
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
