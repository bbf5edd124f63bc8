# Copies the branches and tags that `sync` in the configuration names into this repository.
#
# The workflow's own token may not push a change to a workflow file, so this needs an App's token or
# a personal one. Their pushes start the project's CI on each branch. To stop that, disable the CI
# workflow in this repository's Actions tab.
name: GitGitGadget sync
run-name: ${{ inputs.dry-run && 'Dry run' || '' }}

on:
  schedule:
    - cron: "5,35 * * * *"
  workflow_dispatch:
    inputs:
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  sync-upstream:
    name: GitGitGadget sync-upstream
    runs-on: ubuntu-latest
    timeout-minutes: 50
    concurrency:
      group: gitgitgadget-sync
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      contents: write
      pull-requests: read # to keep the base branches of open pull requests
    steps:
      - uses: $/.github/gitgitgadget/actions/sync-upstream
        with:
          token: ${{ secrets.SYNC_TOKEN || github.token }}
          app-client-id: ${{ vars.SYNC_APP_CLIENT_ID }}
          app-private-key: ${{ secrets.SYNC_APP_PRIVATE_KEY }}
          dry-run: ${{ inputs.dry-run || false }}
