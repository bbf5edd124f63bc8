name: GitGitGadget mirror-mailing-list
description: Brings replies from the list's archive or the bot's mailbox to the pull requests, with each inline comment on its line.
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
  imap-host:
    description: The IMAP server of the bot's mailbox. With it, replies and the list's notices are read from that mailbox.
  imap-port:
    description: The IMAP server's port. By default, 993 for `tls` and otherwise 143.
  imap-user:
    description: The login on the IMAP server.
  imap-pass:
    description: The password on the IMAP server.
  imap-security:
    description: How the connection to the IMAP server is encrypted, one of `tls`, `starttls` and `none`.
    default: tls
  oauth-token-url:
    description: The provider's OAuth token endpoint. With it, the login uses XOAUTH2 and no password. It must use https, except on loopback.
  oauth-client-id:
    description: The ID of the OAuth app.
  oauth-client-secret:
    description: The secret of the OAuth app, if it has one.
  oauth-refresh-token:
    description: The refresh token of the bot's account. Without it, the app logs in with its client credentials.
outputs:
  new-mails:
    description: How many mails were read from the archives and the mailbox.
  mirrored:
    description: How many replies were posted.
  queued:
    description: How many replies are left for a later run.
  status-updates:
    description: How many pull requests got an update from the maintainer's status mail.
  missing-series:
    description: How many authors were told that some of their mails are not in the archive.
  notices:
    description: How many comments told an author that mails were held, rejected or not delivered, or had arrived after all.
runs:
  using: node24
  main: ../../dist/mirror-mailing-list.js
