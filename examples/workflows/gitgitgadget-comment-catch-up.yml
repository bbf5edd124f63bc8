# Handles the commands that no event handled: those that were missed, those in review threads,
# /submit --when-green, and unfinished sends.
name: GitGitGadget commands catch-up
run-name: ${{ inputs.dry-run && 'Dry run' || '' }}

on:
  schedule:
    - cron: "3-59/10 * * * *"
  workflow_dispatch:
    inputs:
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  handle-comment:
    name: GitGitGadget handle-comment
    runs-on: ubuntu-latest
    timeout-minutes: 45
    concurrency:
      group: gitgitgadget-comment-all
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      actions: read # /status says when replies were last read
      checks: read # /submit --when-green
      contents: write # the state, tags and fixed series
      issues: write # reactions and new labels
      pull-requests: write
      statuses: read # /submit --when-green
    steps:
      - uses: $/.github/gitgitgadget/actions/handle-comment
        with:
          dry-run: ${{ inputs.dry-run || false }}
          upstream-token: ${{ secrets.UPSTREAM_TOKEN }}
          smtp-host: ${{ secrets.SMTP_HOST }}
          smtp-user: ${{ secrets.SMTP_USER }}
          smtp-pass: ${{ secrets.SMTP_PASS }}
          smtp-port: ${{ vars.SMTP_PORT }}
          smtp-security: ${{ vars.SMTP_SECURITY }}
          oauth-token-url: ${{ secrets.OAUTH_TOKEN_URL }}
          oauth-client-id: ${{ secrets.OAUTH_CLIENT_ID }}
          oauth-client-secret: ${{ secrets.OAUTH_CLIENT_SECRET }}
          oauth-refresh-token: ${{ secrets.OAUTH_REFRESH_TOKEN }}
