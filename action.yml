# Written by `npm run generate` from actions/*/action.yml.
name: GitGitGadget
description: Sends pull requests to a mailing list as patch series, and brings the review back
branding:
  icon: mail
  color: orange
inputs:
  job:
    description: The action to run (handle-comment, handle-push, mirror-mailing-list, sync-upstream, update-prs). By default, the one for the event; on a schedule or a dispatch with no URL, all five.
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
  pr-url:
    description: The pull request to check, for a `workflow_dispatch`. Without it, the run handles everything that earlier runs missed.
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
  app-client-id:
    description: The client ID of a GitHub App. If it is set, sync pushes with a token of that App, and not with `token`.
  app-private-key:
    description: The private key of that App.
outputs:
  command:
    description: "handle-comment: The name of the last command that the run handled, without its slash."
    value: ${{ steps.handle-comment.outputs.command }}
  outcome:
    description: "handle-comment: The result of that command, one of `done`, `refused`, `hinted`, `ignored`, `answered before` and `left to another run`."
    value: ${{ steps.handle-comment.outputs.outcome }}
  answered:
    description: "handle-comment: How many comments the run answered."
    value: ${{ steps.handle-comment.outputs.answered }}
  mails:
    description: "handle-comment: How many mails were sent."
    value: ${{ steps.handle-comment.outputs.mails }}
  message-id:
    description: "handle-comment: The Message-ID of the first mail of the last send."
    value: ${{ steps.handle-comment.outputs.message-id }}
  version:
    description: "handle-comment: The version of the series that was sent."
    value: ${{ steps.handle-comment.outputs.version }}
  tag:
    description: "handle-comment: That version's tag."
    value: ${{ steps.handle-comment.outputs.tag }}
  checked:
    description: "handle-push: How many pull requests were checked."
    value: ${{ steps.handle-push.outputs.checked }}
  blocked:
    description: "handle-push: How many of those have errors that block `/submit`."
    value: ${{ steps.handle-push.outputs.blocked }}
  welcomed:
    description: "handle-push: How many authors were welcomed."
    value: ${{ steps.handle-push.outputs.welcomed }}
  new-mails:
    description: "mirror-mailing-list: How many mails were read from the archives and the mailbox."
    value: ${{ steps.mirror-mailing-list.outputs.new-mails }}
  mirrored:
    description: "mirror-mailing-list: How many replies were posted."
    value: ${{ steps.mirror-mailing-list.outputs.mirrored }}
  queued:
    description: "mirror-mailing-list: How many replies are left for a later run."
    value: ${{ steps.mirror-mailing-list.outputs.queued }}
  status-updates:
    description: "mirror-mailing-list: How many pull requests got an update from the maintainer's status mail."
    value: ${{ steps.mirror-mailing-list.outputs.status-updates }}
  missing-series:
    description: "mirror-mailing-list: How many authors were told that some of their mails are not in the archive."
    value: ${{ steps.mirror-mailing-list.outputs.missing-series }}
  notices:
    description: "mirror-mailing-list: How many comments told an author that mails were held, rejected or not delivered, or had arrived after all."
    value: ${{ steps.mirror-mailing-list.outputs.notices }}
  updated:
    description: "sync-upstream: How many branches and tags were created or moved."
    value: ${{ steps.sync-upstream.outputs.updated }}
  deleted:
    description: "sync-upstream: How many branches were deleted."
    value: ${{ steps.sync-upstream.outputs.deleted }}
  refused:
    description: "sync-upstream: How many changes the mirror refused."
    value: ${{ steps.sync-upstream.outputs.refused }}
  tracked:
    description: "update-prs: How many open pull requests were looked for upstream."
    value: ${{ steps.update-prs.outputs.tracked }}
  found:
    description: "update-prs: How many of those have a patch there."
    value: ${{ steps.update-prs.outputs.found }}
  closed:
    description: "update-prs: How many were closed as accepted."
    value: ${{ steps.update-prs.outputs.closed }}
  released:
    description: "update-prs: How many got the label of their release."
    value: ${{ steps.update-prs.outputs.released }}
runs:
  using: composite
  steps:
    - id: handle-comment
      if: ${{ !cancelled() && (inputs.job == 'handle-comment' || !inputs.job && (github.event_name == 'issue_comment' || inputs.pr-comment-url || contains(fromJSON('["schedule", "workflow_dispatch"]'), github.event_name) && !inputs.pr-comment-url && !inputs.pr-url)) }}
      uses: $/actions/handle-comment
      with:
        token: ${{ inputs.token }}
        push-token: ${{ inputs.push-token }}
        config: ${{ inputs.config }}
        dry-run: ${{ inputs.dry-run }}
        upstream-token: ${{ inputs.upstream-token }}
        pr-comment-url: ${{ inputs.pr-comment-url }}
        smtp-host: ${{ inputs.smtp-host }}
        smtp-port: ${{ inputs.smtp-port }}
        smtp-user: ${{ inputs.smtp-user }}
        smtp-pass: ${{ inputs.smtp-pass }}
        smtp-security: ${{ inputs.smtp-security }}
        oauth-token-url: ${{ inputs.oauth-token-url }}
        oauth-client-id: ${{ inputs.oauth-client-id }}
        oauth-client-secret: ${{ inputs.oauth-client-secret }}
        oauth-refresh-token: ${{ inputs.oauth-refresh-token }}
    - id: handle-push
      if: ${{ !cancelled() && (inputs.job == 'handle-push' || !inputs.job && (github.event_name == 'pull_request_target' || inputs.pr-url || contains(fromJSON('["schedule", "workflow_dispatch"]'), github.event_name) && !inputs.pr-comment-url && !inputs.pr-url)) }}
      uses: $/actions/handle-push
      with:
        token: ${{ inputs.token }}
        push-token: ${{ inputs.push-token }}
        config: ${{ inputs.config }}
        dry-run: ${{ inputs.dry-run }}
        upstream-token: ${{ inputs.upstream-token }}
        pr-url: ${{ inputs.pr-url }}
    - id: mirror-mailing-list
      if: ${{ !cancelled() && (inputs.job == 'mirror-mailing-list' || !inputs.job && contains(fromJSON('["schedule", "workflow_dispatch"]'), github.event_name) && !inputs.pr-comment-url && !inputs.pr-url) }}
      uses: $/actions/mirror-mailing-list
      with:
        token: ${{ inputs.token }}
        config: ${{ inputs.config }}
        dry-run: ${{ inputs.dry-run }}
        upstream-token: ${{ inputs.upstream-token }}
        imap-host: ${{ inputs.imap-host }}
        imap-port: ${{ inputs.imap-port }}
        imap-user: ${{ inputs.imap-user }}
        imap-pass: ${{ inputs.imap-pass }}
        imap-security: ${{ inputs.imap-security }}
        oauth-token-url: ${{ inputs.oauth-token-url }}
        oauth-client-id: ${{ inputs.oauth-client-id }}
        oauth-client-secret: ${{ inputs.oauth-client-secret }}
        oauth-refresh-token: ${{ inputs.oauth-refresh-token }}
    - id: sync-upstream
      if: ${{ !cancelled() && (inputs.job == 'sync-upstream' || !inputs.job && contains(fromJSON('["schedule", "workflow_dispatch"]'), github.event_name) && !inputs.pr-comment-url && !inputs.pr-url) }}
      uses: $/actions/sync-upstream
      with:
        token: ${{ inputs.token }}
        app-client-id: ${{ inputs.app-client-id }}
        app-private-key: ${{ inputs.app-private-key }}
        config: ${{ inputs.config }}
        dry-run: ${{ inputs.dry-run }}
    - id: update-prs
      if: ${{ !cancelled() && (inputs.job == 'update-prs' || !inputs.job && contains(fromJSON('["schedule", "workflow_dispatch"]'), github.event_name) && !inputs.pr-comment-url && !inputs.pr-url) }}
      uses: $/actions/update-prs
      with:
        token: ${{ inputs.token }}
        config: ${{ inputs.config }}
        dry-run: ${{ inputs.dry-run }}
        upstream-token: ${{ inputs.upstream-token }}
    - if: steps.handle-comment.outcome == 'skipped' && steps.handle-push.outcome == 'skipped' && steps.mirror-mailing-list.outcome == 'skipped' && steps.sync-upstream.outcome == 'skipped' && steps.update-prs.outcome == 'skipped'
      shell: bash
      run: |
        echo "::error::No action fits this event and job. Set the input job to one of: handle-comment, handle-push, mirror-mailing-list, sync-upstream, update-prs."
        exit 1
