// src/run/credentials.ts
var SMTP_ACTIONS = ["handle-comment"];
var IMAP_ACTIONS = ["mirror-mailing-list"];
var OAUTH = { actions: [...SMTP_ACTIONS, ...IMAP_ACTIONS], storedIn: "secrets" };
var CREDENTIALS = {
  /** These fields are at the top level of the settings, beside the main `token`. */
  github: {
    pushToken: {
      input: "push-token",
      actions: ["handle-comment", "handle-push"],
      sensitive: "github-token"
    },
    upstreamToken: {
      input: "upstream-token",
      actions: ["handle-comment", "handle-push", "mirror-mailing-list", "update-prs"],
      storedIn: "secrets",
      sensitive: "github-token"
    }
  },
  smtp: {
    host: { input: "smtp-host", actions: SMTP_ACTIONS, storedIn: "secrets", required: true },
    user: { input: "smtp-user", actions: SMTP_ACTIONS, storedIn: "secrets", required: true },
    pass: {
      input: "smtp-pass",
      actions: SMTP_ACTIONS,
      storedIn: "secrets",
      sensitive: "password",
      required: true
    },
    security: { input: "smtp-security", actions: SMTP_ACTIONS, storedIn: "vars" },
    port: { input: "smtp-port", actions: SMTP_ACTIONS, storedIn: "vars" }
  },
  imap: {
    host: { input: "imap-host", actions: IMAP_ACTIONS, storedIn: "secrets" },
    user: { input: "imap-user", actions: IMAP_ACTIONS, storedIn: "secrets" },
    pass: { input: "imap-pass", actions: IMAP_ACTIONS, storedIn: "secrets", sensitive: "password" },
    security: { input: "imap-security", actions: IMAP_ACTIONS, storedIn: "vars" },
    port: { input: "imap-port", actions: IMAP_ACTIONS, storedIn: "vars" }
  },
  /** With these, SMTP and IMAP log in with XOAUTH2, and their passwords are not used. */
  oauth: {
    tokenUrl: { input: "oauth-token-url", ...OAUTH },
    clientId: { input: "oauth-client-id", ...OAUTH },
    clientSecret: { input: "oauth-client-secret", ...OAUTH, sensitive: "password" },
    refreshToken: { input: "oauth-refresh-token", ...OAUTH, sensitive: "password" }
  },
  /** A GitHub App, as which sync pushes. */
  syncApp: {
    clientId: {
      input: "app-client-id",
      variable: "SYNC_APP_CLIENT_ID",
      actions: ["sync-upstream"],
      storedIn: "vars"
    },
    privateKey: {
      input: "app-private-key",
      variable: "SYNC_APP_PRIVATE_KEY",
      actions: ["sync-upstream"],
      storedIn: "secrets",
      sensitive: "password"
    }
  }
};
var SYNC_TOKEN_SECRET = "SYNC_TOKEN";
var SYNC_SECRETS = [SYNC_TOKEN_SECRET, CREDENTIALS.syncApp.privateKey.variable];
var ALL_CREDENTIALS = Object.entries(CREDENTIALS).flatMap(
  ([group, fields]) => Object.entries(fields).map(([field, row]) => ({ ...row, group, field }))
);
var variableName = ({ input, variable }) => variable ?? input.toUpperCase().replaceAll("-", "_");
function variableNames(group, which) {
  return Object.values(CREDENTIALS[group]).filter(({ required }) => (required ? "required" : "optional") === which).map(variableName);
}
function variableNamesIn(group, store) {
  return Object.values(CREDENTIALS[group]).filter(({ storedIn }) => storedIn === store).map(variableName);
}
function missingCredentials(isSet) {
  const { oauth } = CREDENTIALS;
  const required = ALL_CREDENTIALS.filter((row) => row.required);
  const needed = Object.values(oauth).some(isSet) ? [
    ...required.filter(({ sensitive }) => sensitive !== "password"),
    oauth.tokenUrl,
    oauth.clientId,
    ...isSet(oauth.clientSecret) ? [] : [oauth.refreshToken]
  ] : required;
  return needed.filter((credential) => !isSet(credential));
}
function readCredentials(read) {
  const groups = {};
  for (const credential of ALL_CREDENTIALS) {
    const values = groups[credential.group] ??= {};
    values[credential.field] = read(credential);
  }
  const { github, ...otherGroups } = groups;
  return { ...github, ...otherGroups };
}
function sensitiveValues(values, kind) {
  const groups = { ...values, github: values };
  return ALL_CREDENTIALS.filter(({ sensitive }) => sensitive === kind).flatMap(
    ({ group, field }) => groups[group]?.[field] ?? []
  );
}

export {
  CREDENTIALS,
  SYNC_TOKEN_SECRET,
  SYNC_SECRETS,
  ALL_CREDENTIALS,
  variableName,
  variableNames,
  variableNamesIn,
  missingCredentials,
  readCredentials,
  sensitiveValues
};
