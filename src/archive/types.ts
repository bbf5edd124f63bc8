// The interfaces between the jobs and the places that hold a list's mail.
// Each kind of place implements them in a folder of its own, and has a row in kinds.ts.
import type * as z from "zod";
import type { Remote } from "../git/transfer.ts";
import type { Workspace } from "../git/workspace.ts";
import type { Mailbox } from "../mail/address.ts";
import type { ThreadHeaders } from "../mail/incoming/headers.ts";
import type { OAuthInputs, OAuthSession } from "../mail/oauth/index.ts";
import type { Report } from "../util/report.ts";

export const ARCHIVE_TYPES = ["public-inbox", "hyperkitty", "pipermail", "sourcehut"] as const;
export type ArchiveType = (typeof ARCHIVE_TYPES)[number];

/** The part of a list's configuration that says where its mail is. */
export interface ListLocation {
  address: string;
  aliases?: readonly string[];
  archive?: string;
  "archive-type"?: ArchiveType;
  "archive-mirror"?: string;
}

/** Converts between Message-IDs and the URLs of one kind of archive. It sends no request. */
export interface ArchiveLinks {
  /** Whether a URL, of an archive or of a page in it, has the form that this kind uses. */
  recognizes(url: string): boolean;
  /** The URL of a mail's page. Undefined if it cannot be derived from the Message-ID. */
  mailUrl(archiveUrl: string, messageId: string, listAddress?: string): string | undefined;
  /** The Message-ID of the mail that a URL shows. Undefined if the URL does not contain it. */
  messageIdFromUrl(url: string): string | undefined;
  /** Whether a URL shows this mail, for a kind whose URLs have only a hash of the Message-ID. */
  showsMail?(url: string, messageId: string): boolean;
}

/** The headers that are needed to decide whether a mail belongs to a pull request. */
export interface MailSummary extends ThreadHeaders {
  /** The mailbox in the From header. Its address is empty unless there is exactly one. */
  from: Mailbox;
  /** The Subject header, decoded and truncated. */
  subject: string;
  /** Whether the mail has MIME parts, or has another mail as its body. */
  hasParts?: boolean;
  /** The Message-ID of the list's copy, if that differs from the one that the writer gave it. */
  aliasId?: string;
  /** The Message-ID that the mail had before a provider replaced it, as a header claims. */
  originalId?: string;
}

/** A mail that a source has found. The body is loaded later, and only if it is needed. */
export interface SourceMail<Locator = unknown> extends MailSummary {
  /** The address of the list that the mail went to, in lower case. */
  list: string;
  /** What `MailSource.load` needs to get this mail, in this run or a later one. */
  locator: Locator;
  /** When the mail reached the list, in milliseconds. It may be wrong if a header supplied it. */
  time: number;
  /** Set if this copy came straight from its writer. It does not prove that the list has the mail. */
  isDirect?: boolean;
}

/** A report on some mail, from a list's software or a mail server. Its text is never posted. */
export interface RawNotice {
  /** The start of the notice, with its headers. */
  bytes: Buffer;
  /** The list that From names, in lower case. Absent for a mail server's report. */
  list?: string;
  /** Whether the bot's mail server, too, takes the list for the sender. Anyone can forge From. */
  isVerified: boolean;
  /** When the notice arrived, in milliseconds. */
  time: number;
}

/** Where a source starts to read if it has no usable cursor. */
export interface StartPoint {
  /** Mails from this time on are wanted. It is in milliseconds. */
  time: number;
  /** This mail and all after it are wanted too, whatever their dates say. */
  messageId?: string;
}

export interface ReadRequest<Cursor = unknown, Locator = unknown> {
  /** The cursor that the last run stored. Absent on the first run. */
  cursor?: Cursor;
  /** The mails from this source that earlier runs have queued and not yet posted. */
  queued: readonly { messageId: string; locator: Locator; seenAt: string }[];
  /**
   * Finds the start of the oldest open series on a list, or undefined if none is open. This reads
   * many records, so call it only if the cursor is absent or no longer valid.
   */
  findStart(list: string): Promise<StartPoint | undefined>;
  /**
   * Finds the first Message-ID of each version of each open series on a list, for a source that
   * can read only by thread. If it is absent, only the start point's thread is wanted.
   */
  findThreads?(list: string): Promise<string[]>;
}

export interface ReadResult<Cursor = unknown, Locator = unknown> {
  /** The new mails, oldest first. A mail may be reported again: the caller posts it only once. */
  mails: SourceMail<Locator>[];
  /** The new notices, oldest first. Only the bot's mailbox has any. */
  notices?: RawNotice[];
  /** The Message-IDs of the queued mails that were withdrawn, as spam is. They are never posted. */
  removed: string[];
  /**
   * The cursor for the next run. Absent if it has not moved, so that an idle run stores nothing.
   */
  cursor?: Cursor;
  /**
   * True if the source has left out mails, for example because there are too many for one run.
   * Mails that we sent before now are then never reported as missing.
   */
  hasGap: boolean;
}

export interface RawMail {
  /** The mail with its headers. For a mail over `LIMITS.incomingMailBytes`, only its start. */
  bytes: Buffer;
  /** The size of the whole mail in bytes. */
  size: number;
}

/** How much of the original mail a source keeps. Of several copies, the highest one is used. */
export const FIDELITY = {
  /** The mail was rebuilt, and lacks headers such as To and Cc. */
  rebuilt: 1,
  /** The mail is as the list sent it to a subscriber. */
  subscriberCopy: 2,
  /** The mail is whole, and comes from a public archive. */
  publicCopy: 3,
} as const;

/**
 * A place from which a list's mail can be read. An instance serves one run.
 *
 * A cursor says how far the source was read, and a locator says where one mail is. Both are JSON
 * values that only the source understands. The caller stores them in the state, which is public,
 * so they must be small and hold no secret.
 *
 * A method that cannot reach the source throws an `OperationalError`, within a time limit. The
 * caller then keeps the old cursor and goes on with the other sources.
 */
export interface MailSource<Cursor = unknown, Locator = unknown> {
  /** Identifies the source in the state, as `<kind>:<name>`. It must be the same in every run. */
  readonly id: string;
  /** What error messages call the source, such as "The archive of dev@example.org". */
  readonly title: string;
  /** The addresses of the lists whose mail it holds, in lower case. */
  readonly lists: readonly string[];
  readonly fidelity: (typeof FIDELITY)[keyof typeof FIDELITY];
  /** True if the bot's own mails always appear here, so that an absent one is really missing. */
  readonly showsOwnMail: boolean;
  /** The schemas with which the caller validates the stored cursor and locators. */
  readonly schemas: { cursor: z.ZodType<Cursor>; locator: z.ZodType<Locator> };
  /** What `doctor` advises if `check` fails. */
  readonly remedy: string;

  /** Finds the mails after the cursor. With no cursor and no start point, none is new. */
  read(request: ReadRequest<Cursor, Locator>): Promise<ReadResult<Cursor, Locator>>;
  /** Gets one mail. Undefined if the source no longer has it. */
  load(locator: Locator): Promise<RawMail | undefined>;
  /** Verifies for `doctor` that the source can be read, without downloading mail. */
  check(): Promise<void>;
  /** Closes the connection, if the source keeps one. It is called once, also after a failure. */
  close?(): Promise<void>;
}

/** The raw values of the `imap-*` inputs. */
export type ImapInputs = Partial<Record<"host" | "port" | "user" | "pass" | "security", string>>;

/** What a source may use of the current run. */
export interface SourceContext {
  /** The run's settings. Declare here each further one that a source needs. */
  settings: {
    serverUrl: string;
    tempDir?: string;
    imap?: ImapInputs;
    oauth?: OAuthInputs;
    oauthSession?: OAuthSession;
  };
  /** The bot's own address. */
  sender?: string;
  report: Report;
  workspace: Workspace;
  /** Returns the git remote for "owner/name" or for a URL. */
  remoteFor(repository: string): Remote;
}

/** One row of the table in kinds.ts. */
export interface SourceKind {
  name: ArchiveType | "imap";
  /** Absent for a kind that is not a web archive, such as a mailbox. */
  links?: ArchiveLinks;
  /**
   * Creates the sources, without sending a request. An archive kind gets the lists whose archive is
   * of that kind. Any other kind gets all lists, and returns no source if it is not configured.
   */
  open(context: SourceContext, lists: readonly ListLocation[]): Promise<MailSource[]>;
}
