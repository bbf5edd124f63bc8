name: GitGitGadget sync-upstream
description: Copies upstream's branches and tags into the mirror.
inputs:
  token:
    description: The token that pushes to the mirror. To copy changes to workflow files it needs `workflows` write access, which the default lacks.
    default: ${{ github.token }}
  config:
    description: The configuration as YAML or JSON text. By default, `.github/gitgitgadget.yml` of the default branch.
  dry-run:
    description: Report what would happen, and write and send nothing.
    default: "false"
outputs:
  updated:
    description: How many branches and tags were created or moved.
  deleted:
    description: How many branches were deleted.
  refused:
    description: How many changes the mirror refused.
runs:
  using: node24
  main: ../../dist/sync-upstream.js
