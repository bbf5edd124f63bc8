/** The SMTP inputs as they were given. They are checked when a mail is about to be sent. */
export interface SmtpInputs {
  host?: string;
  port?: string;
  user?: string;
  pass?: string;
  security?: string;
}

/** All that a run takes from its surroundings: the action's inputs, or the command line. */
export interface Settings {
  /** Both without a final slash. */
  serverUrl: string;
  apiUrl: string;
  /** The mirror, as "owner/name". */
  repository: string;
  /** Saves a request where the event names it. */
  defaultBranch?: string;
  token: string;
  pushToken?: string;
  upstreamToken?: string;
  /** Absent if the configuration is to be read from the default branch. */
  config?: { text: string | Uint8Array; source: string };
  dryRun: boolean;
  smtp: SmtpInputs;
  /** A re-run has the same ID and a higher attempt. Outside Actions there is no URL. */
  run: { id: string; attempt: number; url?: string };
  tempDir: string;
}
