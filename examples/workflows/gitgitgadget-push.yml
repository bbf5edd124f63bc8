# Welcomes authors and checks their commits.
#
# Add no schedule here: after 60 idle days, GitHub disables a file that has one, with its events.
# The schedule is in gitgitgadget-push-catch-up.yml.
name: GitGitGadget pushes

on:
  # This event's token can write. Never add a step that checks out or runs the pull request's code.
  pull_request_target:
    types: [opened, reopened, synchronize, edited, labeled, unlabeled]
  workflow_dispatch:
    inputs:
      pr-url:
        description: The pull request to check. Leave it empty to handle all that were missed
        type: string
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  handle-push:
    name: GitGitGadget handle-push
    if: github.event.pull_request.state != 'closed'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency:
      group: gitgitgadget-push-${{ github.event.pull_request.number || inputs.pr-url || 'all' }}
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      actions: write # to start the scheduled workflows that are overdue
      contents: write # the state and fixed series
      issues: write # new labels
      pull-requests: write
      statuses: write
    steps:
      - uses: $/.github/gitgitgadget/actions/handle-push
        with:
          pr-url: ${{ inputs.pr-url }}
          dry-run: ${{ inputs.dry-run || false }}
          upstream-token: ${{ secrets.UPSTREAM_TOKEN }}
