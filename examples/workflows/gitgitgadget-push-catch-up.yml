# Checks the pushes whose events were missed.
name: GitGitGadget pushes catch-up
run-name: ${{ inputs.dry-run && 'Dry run' || '' }}

on:
  schedule:
    - cron: "19 * * * *"
  workflow_dispatch:
    inputs:
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  handle-push:
    name: GitGitGadget handle-push
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency:
      group: gitgitgadget-push-all
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      contents: write # the state and fixed series
      issues: write # new labels
      pull-requests: write
      statuses: write
    steps:
      - uses: $/.github/gitgitgadget/actions/handle-push
        with:
          dry-run: ${{ inputs.dry-run || false }}
          upstream-token: ${{ secrets.UPSTREAM_TOKEN }}
