name: GitGitGadget mirror-mailing-list
description: Brings replies from the list's archive to the pull requests, each remark on its line.
inputs:
  token:
    description: The token for GitHub's API and for the state.
    default: ${{ github.token }}
  config:
    description: The configuration as YAML or JSON text. By default, `.github/gitgitgadget.yml` of the default branch.
  dry-run:
    description: Report what would happen, and write and send nothing.
    default: "false"
  upstream-token:
    description: A token for the upstream repository. With it, catch-up and dispatch serve its pull requests too.
outputs:
  new-mails:
    description: How many mails were read from the archives.
  mirrored:
    description: How many replies were posted.
  queued:
    description: How many replies are left for a later run.
  status-updates:
    description: How many pull requests were told news from the maintainer's status mail.
  missing-series:
    description: How many authors were told that mails of theirs are not in the archive.
runs:
  using: node24
  main: ../../dist/mirror-mailing-list.js
