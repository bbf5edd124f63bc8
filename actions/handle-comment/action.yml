name: GitGitGadget handle-comment
description: Acts on commands such as /submit in a pull request's comments, and catches up on missed ones.
inputs:
  token:
    description: The token for GitHub's API and for the state.
    default: ${{ github.token }}
  push-token:
    description: The token that pushes tags and fixed series. Keep the default, because its pushes start no workflows.
    default: ${{ github.token }}
  config:
    description: The configuration as YAML or JSON text. By default, `.github/gitgitgadget.yml` of the default branch.
  dry-run:
    description: Report what would happen, and write and send nothing.
    default: "false"
  upstream-token:
    description: A token for the upstream repository. With it, scheduled and manual runs also handle that repository's pull requests.
  pr-comment-url:
    description: The comment to act on, for a `workflow_dispatch`. Without it, the run handles everything that earlier runs missed.
  smtp-host:
    description: The mail server.
  smtp-port:
    description: The mail server's port. By default, 465 for `tls`, 587 for `starttls` and 25 for `none`.
  smtp-user:
    description: The login on the mail server.
  smtp-pass:
    description: The password on the mail server.
  smtp-security:
    description: How the connection to the mail server is encrypted, one of `tls`, `starttls` and `none`.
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
  command:
    description: The name of the last command that the run handled, without its slash.
  outcome:
    description: The result of that command, one of `done`, `refused`, `hinted`, `ignored`, `answered before` and `left to another run`.
  answered:
    description: How many comments the run answered.
  mails:
    description: How many mails were sent.
  message-id:
    description: The Message-ID of the first mail of the last send.
  version:
    description: The version of the series that was sent.
  tag:
    description: That version's tag.
runs:
  using: node24
  main: ../../dist/handle-comment.js
