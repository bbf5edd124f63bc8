# Answers commands such as /submit. On its schedule it catches up on those that no event brought.
name: GitGitGadget commands

on:
  issue_comment:
    types: [created]
  schedule:
    - cron: "3-59/10 * * * *"
  workflow_dispatch:
    inputs:
      pr-comment-url:
        description: The comment to act on. Leave it empty to catch up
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
          github.event.comment.user.login == github.event.issue.user.login
        )
      )
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # A queue for each pull request, so that no one waits for another's series or for the catch-up.
    # Where two runs meet over one comment, the state decides which of them acts.
    concurrency:
      group: gitgitgadget-comment-${{ github.event.issue.number || inputs.pr-comment-url || 'all' }}
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      checks: read # /submit --when-green
      contents: write # the state, tags and mended series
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
