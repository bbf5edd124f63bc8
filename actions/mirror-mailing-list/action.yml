name: GitGitGadget mirror-mailing-list
description: Brings replies from the list's archive to the pull requests, with each inline comment on its line.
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
    description: A token for the upstream repository. With it, scheduled and manual runs also handle that repository's pull requests.
outputs:
  new-mails:
    description: How many mails were read from the archives.
  mirrored:
    description: How many replies were posted.
  queued:
    description: How many replies are left for a later run.
  status-updates:
    description: How many pull requests got an update from the maintainer's status mail.
  missing-series:
    description: How many authors were told that some of their mails are not in the archive.
runs:
  using: node24
  main: ../../dist/mirror-mailing-list.js
