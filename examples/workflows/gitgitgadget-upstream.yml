# Shows where each series stands upstream, and closes those that were accepted.
name: GitGitGadget upstream
run-name: ${{ inputs.dry-run && 'Dry run' || '' }}

on:
  schedule:
    - cron: "11,41 * * * *"
  workflow_dispatch:
    inputs:
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  update-prs:
    name: GitGitGadget update-prs
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency:
      group: gitgitgadget-upstream
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      actions: read # when replies were last read, for the overview
      contents: write # the state
      issues: write # new labels, and the overview
      pull-requests: write
      statuses: write
    steps:
      - uses: $/.github/gitgitgadget/actions/update-prs
        with:
          dry-run: ${{ inputs.dry-run || false }}
          upstream-token: ${{ secrets.UPSTREAM_TOKEN }}
