// The one table of credentials. The actions' inputs, the command line's environment variables and
// help, `init`, `doctor` and masking all follow it.
//
// To add a credential, add a row here. test/workflows/credentials.test.ts then names the action.yml
// files and the workflow templates that still need its input.

export interface Credential {
  /** The action's input, such as `smtp-host`. Its variable and its secret are named `SMTP_HOST`. */
  input: string;
  /** The name of its variable and its secret, if that does not follow from the input's name. */
  variable?: string;
  /** The actions that have this input. */
  actions: readonly string[];
  /** The context that the workflow templates read it from. Absent if they keep the default. */
  storedIn?: "secrets" | "vars";
  /**
   * Set for a value that must be masked in all output. A `github-token` is also masked in the form
   * that git sends. A `password` is not trimmed, because white space may be part of it.
   */
  sensitive?: "github-token" | "password";
  /** True if `init` asks for this secret and `doctor` reports it when it is missing. */
  required?: boolean;
}

const SMTP_ACTIONS = ["handle-comment"];
const IMAP_ACTIONS = ["mirror-mailing-list"];
const OAUTH = { actions: [...SMTP_ACTIONS, ...IMAP_ACTIONS], storedIn: "secrets" } as const;

/** The credentials by group and field. A run finds `smtp.host` in `settings.smtp.host`. */
export const CREDENTIALS = {
  /** These fields are at the top level of the settings, beside the main `token`. */
  github: {
    pushToken: {
      input: "push-token",
      actions: ["handle-comment", "handle-push"],
      sensitive: "github-token",
    },
    upstreamToken: {
      input: "upstream-token",
      actions: ["handle-comment", "handle-push", "mirror-mailing-list", "update-prs"],
      storedIn: "secrets",
      sensitive: "github-token",
    },
  },
  smtp: {
    host: { input: "smtp-host", actions: SMTP_ACTIONS, storedIn: "secrets", required: true },
    user: { input: "smtp-user", actions: SMTP_ACTIONS, storedIn: "secrets", required: true },
    pass: {
      input: "smtp-pass",
      actions: SMTP_ACTIONS,
      storedIn: "secrets",
      sensitive: "password",
      required: true,
    },
    security: { input: "smtp-security", actions: SMTP_ACTIONS, storedIn: "vars" },
    port: { input: "smtp-port", actions: SMTP_ACTIONS, storedIn: "vars" },
  },
  imap: {
    host: { input: "imap-host", actions: IMAP_ACTIONS, storedIn: "secrets" },
    user: { input: "imap-user", actions: IMAP_ACTIONS, storedIn: "secrets" },
    pass: { input: "imap-pass", actions: IMAP_ACTIONS, storedIn: "secrets", sensitive: "password" },
    security: { input: "imap-security", actions: IMAP_ACTIONS, storedIn: "vars" },
    port: { input: "imap-port", actions: IMAP_ACTIONS, storedIn: "vars" },
  },
  /** With these, SMTP and IMAP log in with XOAUTH2, and their passwords are not used. */
  oauth: {
    tokenUrl: { input: "oauth-token-url", ...OAUTH },
    clientId: { input: "oauth-client-id", ...OAUTH },
    clientSecret: { input: "oauth-client-secret", ...OAUTH, sensitive: "password" },
    refreshToken: { input: "oauth-refresh-token", ...OAUTH, sensitive: "password" },
  },
  /** A GitHub App, as which sync pushes. */
  syncApp: {
    clientId: {
      input: "app-client-id",
      variable: "SYNC_APP_CLIENT_ID",
      actions: ["sync-upstream"],
      storedIn: "vars",
    },
    privateKey: {
      input: "app-private-key",
      variable: "SYNC_APP_PRIVATE_KEY",
      actions: ["sync-upstream"],
      storedIn: "secrets",
      sensitive: "password",
    },
  },
} as const satisfies Record<string, Record<string, Credential>>;

/** The secret for sync's personal token. The sync workflow passes it as the main `token` input. */
export const SYNC_TOKEN_SECRET = "SYNC_TOKEN";
/** Sync needs one of these secrets: a personal token, or the private key of a GitHub App. */
export const SYNC_SECRETS = [SYNC_TOKEN_SECRET, CREDENTIALS.syncApp.privateKey.variable];

type CredentialGroup = keyof typeof CREDENTIALS;
type GroupValues<Group extends CredentialGroup> = {
  -readonly [Field in keyof (typeof CREDENTIALS)[Group]]?: string;
};

/** The credentials as the user gave them. The code that uses a value validates it. */
export type CredentialValues = GroupValues<"github"> & {
  [Group in Exclude<CredentialGroup, "github">]: GroupValues<Group>;
};

/** Every row of the table, with its group and its field. */
export const ALL_CREDENTIALS = Object.entries(CREDENTIALS).flatMap(([group, fields]) =>
  Object.entries<Credential>(fields).map(([field, row]) => ({ ...row, group, field })),
);

/** Returns the name of a credential's environment variable, which is also that of its secret. */
export const variableName = ({ input, variable }: Credential): string =>
  variable ?? input.toUpperCase().replaceAll("-", "_");

/** Returns the variable names of a group's required or optional credentials. */
export function variableNames(group: CredentialGroup, which: "required" | "optional"): string[] {
  return Object.values<Credential>(CREDENTIALS[group])
    .filter(({ required }) => (required ? "required" : "optional") === which)
    .map(variableName);
}

/** Returns the variable names of a group's credentials that are kept in this store. */
export function variableNamesIn(group: CredentialGroup, store: Credential["storedIn"]): string[] {
  return Object.values<Credential>(CREDENTIALS[group])
    .filter(({ storedIn }) => storedIn === store)
    .map(variableName);
}

/**
 * Returns the credentials that are needed but not set. With OAuth, that is the app and either a
 * refresh token or the app's secret, and no password.
 */
export function missingCredentials(isSet: (credential: Credential) => boolean): Credential[] {
  const { oauth } = CREDENTIALS;
  const required: Credential[] = ALL_CREDENTIALS.filter((row) => row.required);
  const needed = Object.values(oauth).some(isSet)
    ? [
        ...required.filter(({ sensitive }) => sensitive !== "password"),
        oauth.tokenUrl,
        oauth.clientId,
        ...(isSet(oauth.clientSecret) ? [] : [oauth.refreshToken]),
      ]
    : required;
  return needed.filter((credential) => !isSet(credential));
}

/** Collects the value of every credential. `read` returns undefined for one that is not set. */
export function readCredentials(
  read: (credential: Credential) => string | undefined,
): CredentialValues {
  const groups: Record<string, Record<string, string | undefined>> = {};
  for (const credential of ALL_CREDENTIALS) {
    const values = (groups[credential.group] ??= {});
    values[credential.field] = read(credential);
  }
  const { github, ...otherGroups } = groups;
  return { ...github, ...otherGroups } as CredentialValues;
}

/** Returns the values that are set for one kind of sensitive credential, for masking. */
export function sensitiveValues(
  values: CredentialValues,
  kind: NonNullable<Credential["sensitive"]>,
): string[] {
  const groups: Record<string, unknown> = { ...values, github: values };
  return ALL_CREDENTIALS.filter(({ sensitive }) => sensitive === kind).flatMap(
    ({ group, field }) => (groups[group] as Record<string, string> | undefined)?.[field] ?? [],
  );
}
