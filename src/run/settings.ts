import type { CredentialValues } from "./credentials.ts";

/** The settings of one run, from the action's inputs or from the command line. */
export interface Settings extends CredentialValues {
  /** The URLs of GitHub's website and of its API, both without a trailing slash. */
  serverUrl: string;
  apiUrl: string;
  /** The mirror, as "owner/name". */
  repository: string;
  /** GitHub's ID of the mirror, if the runner gives it. This saves a request. */
  repositoryId?: number;
  /** The mirror's default branch, if the event's payload names it. This saves a request. */
  defaultBranch?: string;
  token: string;
  /**
   * The configuration's text and where it came from. If absent, the default branch's file is used.
   */
  config?: { text: string | Uint8Array; source: string };
  dryRun: boolean;
  /**
   * The workflow run. A re-run has the same ID and a higher attempt. Outside Actions it has no URL.
   */
  run: { id: string; attempt: number; url?: string };
  tempDir: string;
}
