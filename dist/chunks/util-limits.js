// src/util/limits.ts
var KiB = 1024;
var MiB = 1024 * KiB;
var LIMITS = {
  configBytes: 64 * KiB,
  configNesting: 20,
  /** GitHub's own limit for a comment or a description, in characters. */
  commentLength: 65536,
  markdownNesting: 32,
  /** The Markdown parser's time grows with the square of each of these six. */
  markdownLines: 2e3,
  markdownMarkers: 4e3,
  markdownBrackets: 4e3,
  markdownBars: 4e3,
  markdownLinks: 500,
  markdownComments: 200,
  /** More than mail servers take for one mail. */
  addressesACommand: 100,
  /** Holds even where a label lifts the lint rule on the number of commits. */
  seriesCommits: 500,
  /** Changed files, added up over the commits of a series. */
  seriesFiles: 2e4,
  seriesBytes: 32 * MiB,
  /** One changed file, before or after its change. git needs about 40 bytes to diff each line. */
  fileBytes: 32 * MiB,
  fileLines: 1e6,
  /** This limit and the next also count the author's name and address. */
  commitMessageBytes: 256 * KiB,
  seriesMessageBytes: 2 * MiB,
  /** What Linux can check out. Matching a route's pattern takes more than linear time in these. */
  pathLength: 4096,
  fileNameLength: 255,
  pathNesting: 100,
  incomingMailBytes: 10 * MiB,
  incomingMailParts: 200,
  incomingMailNesting: 20,
  /** This limit and those on HTML apply to all parts of a mail together. */
  incomingMailAllLines: 5e5,
  incomingHtmlBytes: MiB,
  incomingHtmlTags: 2e4,
  incomingHtmlNesting: 100,
  /** A longer mail is shown, but searched no further for inline comments, trailers or topics. */
  incomingMailLines: 6e4,
  /** If more mails are waiting, the next run reads the rest. */
  mailsARun: 25e3,
  /** Counts only the lists' mail. It keeps a run under 200 MB. */
  mailboxMailsARun: 5e3,
  /** One fetch from an archive, which is at most 2,000 mails. It goes to disk. */
  archivePackBytes: 1024 * MiB,
  /** A web archive's index page, or HyperKitty's list of mails. */
  archivePageBytes: 8 * MiB,
  /** All files that `maintainers.file` names, together. */
  maintainersBytes: 8 * MiB,
  manifestBytes: 16 * MiB,
  gitOutputBytes: 128 * MiB
};

export {
  LIMITS
};
