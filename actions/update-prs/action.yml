name: GitGitGadget update-prs
description: Shows where each series stands upstream, closes those that were accepted, and names their release.
inputs:
  token:
    description: The token for GitHub's API and for the state.
    default: ${{ github.token }}
  config:
    description: The configuration as YAML or JSON text. By default, `.github/gitgitgadget.yml` of the default branch.
  dry-run:
    description: Report what would happen, and write and send nothing.
    default: "false"
  upstream-token:
    description: A token for the upstream repository. With it, scheduled and manual runs also handle that repository's pull requests.
outputs:
  tracked:
    description: How many open pull requests were looked for upstream.
  found:
    description: How many of those have a patch there.
  closed:
    description: How many were closed as accepted.
  released:
    description: How many got the label of their release.
runs:
  using: node24
  main: ../../dist/update-prs.js
