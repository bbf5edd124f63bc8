# Brings replies and the maintainer's status mail from the list to the pull requests.
name: GitGitGadget replies
run-name: ${{ inputs.dry-run && 'Dry run' || '' }}

on:
  schedule:
    - cron: "7-59/10 * * * *"
  workflow_dispatch:
    inputs:
      dry-run:
        description: Report what would happen, and change nothing
        type: boolean
        default: false

permissions: {}

jobs:
  mirror-mailing-list:
    name: GitGitGadget mirror-mailing-list
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency:
      group: gitgitgadget-replies
      queue: max
    environment:
      name: gitgitgadget
      deployment: false
    permissions:
      contents: write # the state
      pull-requests: write
    steps:
      - uses: $/.github/gitgitgadget/actions/mirror-mailing-list
        with:
          dry-run: ${{ inputs.dry-run || false }}
          upstream-token: ${{ secrets.UPSTREAM_TOKEN }}
          imap-host: ${{ secrets.IMAP_HOST }}
          imap-user: ${{ secrets.IMAP_USER }}
          imap-pass: ${{ secrets.IMAP_PASS }}
          imap-security: ${{ vars.IMAP_SECURITY }}
          imap-port: ${{ vars.IMAP_PORT }}
          oauth-token-url: ${{ secrets.OAUTH_TOKEN_URL }}
          oauth-client-id: ${{ secrets.OAUTH_CLIENT_ID }}
          oauth-client-secret: ${{ secrets.OAUTH_CLIENT_SECRET }}
          oauth-refresh-token: ${{ secrets.OAUTH_REFRESH_TOKEN }}
