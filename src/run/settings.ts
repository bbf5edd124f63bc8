import type { ResponseCache } from "../github/response-cache.ts";
import type { OAuthSession } from "../mail/oauth/index.ts";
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
  /**
   * True if the run comes in addition to the scheduled ones. Its failures then use up no retries,
   * so that frequent runs cannot make the bot give up early.
   */
  isExtraRun?: boolean;
  /** Set by `watch`: earlier responses of GitHub's API, for conditional requests. */
  responseCache?: ResponseCache;
  /** Set by `watch`: what a workflow would keep in the Actions cache. */
  cachedTexts?: Map<string, string>;
  /** Set by `watch`, so that it does not ask for an OAuth access token in every round. */
  oauthSession?: OAuthSession;
  /** Set by `watch`: when it last read the list's replies, in milliseconds since the epoch. */
  repliesReadAt?: number;
}
