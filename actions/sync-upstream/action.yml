name: GitGitGadget sync-upstream
description: Copies upstream's branches and tags into the mirror.
inputs:
  token:
    description: The token that pushes to the mirror. To copy changes to workflow files it needs `workflows` write access, which the default lacks.
    default: ${{ github.token }}
  app-client-id:
    description: The client ID of a GitHub App. If it is set, sync pushes with a token of that App, and not with `token`.
  app-private-key:
    description: The private key of that App.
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
