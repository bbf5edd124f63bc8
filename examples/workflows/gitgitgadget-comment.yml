# Answers commands such as /submit.
#
# Add no schedule here: after 60 idle days, GitHub disables a file that has one, with its events.
# The schedule is in gitgitgadget-comment-catch-up.yml.
name: GitGitGadget commands

on:
  issue_comment:
    types: [created]
  workflow_dispatch:
    inputs:
      pr-comment-url:
        description: The comment to act on. Leave it empty to handle all that were missed
        type: string
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  handle-comment:
    name: GitGitGadget handle-comment
    # An author's comment may need a hint even if it holds no command.
    if: >-
      github.event_name != 'issue_comment' || (
        github.event.issue.pull_request && github.event.comment.user.type != 'Bot' && (
          contains(github.event.comment.body, '/') ||
          contains(github.event.comment.body, '／') ||
          contains(github.event.comment.body, '\') ||
          github.event.comment.user.login == github.event.issue.user.login
        )
      )
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # Each pull request has its own queue, so it never waits for another one or for a scheduled run.
    # If two runs find the same comment, the stored state lets only one of them act on it.
    concurrency:
      group: gitgitgadget-comment-${{ github.event.issue.number || inputs.pr-comment-url || 'all' }}
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      actions: write # to start the scheduled workflows that are overdue
      checks: read # /submit --when-green
      contents: write # the state, tags and fixed series
      issues: write # reactions and new labels
      pull-requests: write
      statuses: read # /submit --when-green
    steps:
      - uses: $/.github/gitgitgadget/actions/handle-comment
        with:
          pr-comment-url: ${{ inputs.pr-comment-url }}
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
