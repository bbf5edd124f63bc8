const KiB = 1024;
const MiB = 1024 * KiB;

/** The largest inputs that we take. Past one of these comes a refusal, never a slow run. */
export const LIMITS = {
  configBytes: 256 * KiB,
  configNesting: 20,
  /** GitHub's own limit for a comment or a description, in characters. */
  commentLength: 65_536,
  markdownNesting: 32,
  /** Holds even where a label lifts the lint rule on the number of commits. */
  seriesCommits: 500,
  /** Changed files, added up over the commits of a series. */
  seriesFiles: 20_000,
  seriesBytes: 32 * MiB,
  commitMessageBytes: 256 * KiB,
  incomingMailBytes: 10 * MiB,
  incomingMailParts: 200,
  incomingMailNesting: 20,
  /** A longer mail is shown, but searched no further for remarks, trailers or topics. */
  incomingMailLines: 60_000,
  /** Of a longer backlog, the rest is read by the next run. */
  mailsARun: 25_000,
  /** One fetch from an archive, which is at most 2,000 mails. It goes to disk. */
  archivePackBytes: 1024 * MiB,
  manifestBytes: 16 * MiB,
  gitOutputBytes: 128 * MiB,
} as const;
