// The records that jobs share. docs/state.md describes them, and those that jobs keep to themselves.
import * as z from "zod";
import { defineRecord, type StateKey } from "./key.ts";

export const FORMAT_VERSION = 1;
export const formatKey = defineRecord("gitgitgadget:format", z.object({ version: z.number() }));

const text = z.string().optional();
/** The same as `z.record`, which is too slow for the thousands of entries in the root record. */
const textByText = z.custom<Record<string, string>>(
  (value) =>
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    Object.values(value).every((one) => typeof one === "string"),
);
export const mailboxSchema = z.object({ name: z.string(), address: z.string() });

const rootSchema = z.object({
  allowedUsers: z.array(z.string()).optional(),
  /** The Message-ID of the last version's first mail, by the URL of each tracked pull request. */
  openPRs: textByText.optional(),
  /** The submitted commit, by the Message-ID of each patch that is looked for upstream. */
  activeMessageIDs: textByText.optional(),
  /** The bot's own Message-ID, for each ID in `openPRs` that a provider has put in its place. */
  originalIds: textByText.optional(),
  /** Who allowed a user, and when, by login in lower case. */
  vouchedBy: z.record(z.string(), z.object({ login: z.string(), at: z.string() })).optional(),
});

export const sentVersionSchema = z.object({
  version: z.number(),
  /** The parent of the first patch. */
  base: z.string(),
  head: z.string(),
  /** Absent if GitHub refused the tag. */
  tag: text,
  sentAt: z.string(),
  /** The address of the list. */
  list: z.string(),
  cc: z.array(mailboxSchema),
  /** In sending order. A cover letter has no commit. */
  mails: z.array(
    z.object({
      messageId: z.string(),
      /** The bot's own Message-ID, if the provider has replaced it with `messageId`. */
      originalId: text,
      subject: z.string(),
      commit: text,
    }),
  ),
  /** Set if this is a version that went out again, under new Message-IDs. */
  resend: z.boolean().optional(),
  /** The account ID of the maintainer who sent the version on the author's behalf. */
  sentBy: z.number().optional(),
  /** The SHA-256 of the description's prose, to notice that it was not brought up to date. */
  descriptionHash: text,
  /**
   * The route whose `upstream` settings apply to this version, named by its conditions. It is empty
   * if the top-level settings apply, and absent if an older release sent the version.
   */
  upstreamRoute: z
    .object({ base: z.array(z.string()).optional(), paths: z.array(z.string()).optional() })
    .optional(),
});

const pullSchema = z.object({
  pullRequestURL: text,
  /** The parent of the first patch. It may be later than the merge base. */
  baseCommit: text,
  baseLabel: text,
  headCommit: text,
  headLabel: text,
  iteration: z.number().optional(),
  coverLetterMessageId: text,
  latestTag: text,
  /** The first mails of earlier versions, oldest first. */
  referencesMessageIds: z.array(z.string()).optional(),
  tipCommitInGitGit: text,
  branchNameInGitsterGit: text,
  /** The commit that merged the series, by the name of the upstream branch. */
  mergedIntoUpstream: textByText.optional(),
  /** Each finished send, oldest first. Lacks the versions that legacy GitGitGadget sent. */
  sent: z.array(sentVersionSchema).optional(),
});

const replyPartSchema = z.object({
  /** A part of the mail's text, with each quote cut to its last lines. */
  text: z.string(),
  /** The first comment of the review thread that shows the part. Absent for the conversation. */
  thread: z.number().optional(),
});

/** What is needed to answer a reply from the list, and to recognize quotes from it. */
const replySchema = z.object({
  from: mailboxSchema,
  replyTo: z.array(mailboxSchema),
  /** The addresses in To and Cc. */
  recipients: z.array(mailboxSchema),
  /** Set if the archive has dropped To and Cc. */
  lacksRecipients: z.boolean().optional(),
  subject: z.string(),
  /** The Date header as it was written. */
  date: text,
  /** The Message-IDs of the thread's first mail and of the nearest ancestors, oldest first. */
  references: z.array(z.string()),
  /** The address of the list on which the mail was found. */
  list: z.string(),
  /** The parts of the text, in order. The text of a very long mail is truncated. */
  parts: z.array(replyPartSchema),
});

/** The record of any mail in one of our threads: a patch, a cover letter or a reply. */
const mailSchema = z.object({
  messageID: text,
  pullRequestURL: text,
  /** The commit of the patch that this mail is, or that it replies to. */
  originalCommit: text,
  /** The first changed line of the patch's first file. */
  firstPatchLine: z.number().optional(),
  /** The review thread that shows this mail. An answer joins it, unless it quotes another. */
  issueCommentId: z.number().optional(),
  /** The upstream commit that the patch became. */
  commitInGitGit: text,
  /** The version of the series that this mail is part of, or that it answers. */
  version: z.number().optional(),
  /** The Message-ID of the patch or cover letter whose thread this reply is in. */
  below: text,
  /** Set for a patch that someone else sent into the thread, and for all replies to that patch. */
  aside: z.literal(true).optional(),
  /** The Message-ID that the list knows this mail by, if the provider has replaced the bot's. */
  sentAs: text,
  /** In the record of a provider's Message-ID, the one that the bot gave the mail. */
  originalId: text,
  /** Absent for the bot's own mails, and for those that legacy GitGitGadget posted. */
  reply: replySchema.optional(),
});

export type RootRecord = z.infer<typeof rootSchema>;
export type SentVersion = z.infer<typeof sentVersionSchema>;
export type PullRecord = z.infer<typeof pullSchema>;
export type ReplyPart = z.infer<typeof replyPartSchema>;
export type MailRecord = z.infer<typeof mailSchema>;

export const rootKey = defineRecord("", rootSchema);
export const pullKey = (url: string): StateKey<PullRecord> => defineRecord(url, pullSchema);

/** Anyone can choose a Message-ID, so one that looks like another kind of key gets brackets. */
export const mailKey = (messageId: string): StateKey<MailRecord> =>
  defineRecord(
    /^(?:gitgitgadget|https?):/.test(messageId) ? `<${messageId}>` : messageId,
    mailSchema,
  );

/** The Message-IDs under which a commit was sent, newest last. */
export const commitKey = (commit: string): StateKey<string[]> => ({
  object: commit,
  decode: (note) => note.split(/\s+/).filter(Boolean),
  encode: (ids) => `${ids.join("\n\n")}\n`,
});

/** Returns the details of the last send, unless legacy GitGitGadget has sent a version since. */
export function lastSent(pull: PullRecord | undefined): SentVersion | undefined {
  const last = pull?.sent?.at(-1);
  const current = last?.version === pull?.iteration && last?.head === pull?.headCommit;
  return current ? last : undefined;
}
