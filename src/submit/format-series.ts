// Formats a series as mails. These functions are pure, so /submit, /preview, /resend and the
// command line all produce the same mails.
import type { Destination } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import { type Description, type ExpandReferences, parseDescription } from "../description/index.ts";
import { type Mailbox, showMailbox } from "../mail/address.ts";
import { composeMail, type OutgoingMail, wireSize } from "../mail/compose.ts";
import type { SeriesMaintainers } from "../maintainers/index.ts";
import type { SentVersion } from "../state/records.ts";
import { paragraphs } from "../util/markdown.ts";
import { SECOND } from "../util/time.ts";
import { describeTooManyRecipients } from "../series/recipient-limit.ts";
import * as messages from "./messages.ts";
import { position } from "./naming.ts";
import type { SeriesContents, MailPatch } from "./patches.ts";
import { buildCcList, commitRecipients, routeCc } from "./recipients.ts";
import {
  baseFooters,
  contextFooters,
  indent,
  listPatches,
  patchBody,
  rangeDiffSection,
  withSignature,
  type FetchInfo,
  sourceFooters,
  splitMessage,
} from "./mail-bodies.ts";
import { splitTitle, subjectPrefix } from "./subject-prefix.ts";

/** The indentation of the notes below a patch's `---` line, in columns. */
const NOTES_INDENT = 4;

/** Everything from which the mails of one version are written. */
export interface SeriesMailInput {
  config: Pick<Config, "sender" | "mail">;
  destination: Destination;
  /** The branch that the series is for. Absent for the project's main branch. */
  baseBranch?: string;
  submitter: Mailbox;
  /** The pull request's author, if a maintainer is the submitter. */
  sentFor?: Mailbox;
  title: string;
  description: Description;
  contents: SeriesContents;
  /** Absent if the project has no maintainers' file. */
  maintainers?: SeriesMaintainers;
  version: number;
  /** The number of the version that the range-diff compares with. */
  comparedWith?: number;
  /** The URL, or else the Message-ID in angle brackets, of the previous version's first mail. */
  previousVersion?: string;
  draft: boolean;
  resend: boolean;
  /** The time of sending, in milliseconds since 1970. It is also part of each Message-ID. */
  time: number;
  /** The start of the first mail's Message-ID. */
  idStem: string;
  /** The Message-IDs for the first mail's References header, oldest first. */
  thread: readonly string[];
  /** The stored mails that these mails replace. Their Message-IDs are reused. */
  replaces?: SentVersion["mails"];
  /** Where readers can fetch the series. Absent on the command line, which has no pull request. */
  source?: FetchInfo;
  /** If set, all mails go to this person instead of their real recipients. */
  previewFor?: Mailbox;
}

export interface SeriesMail {
  mail: OutgoingMail;
  /** The Cc list of the real mail, even if `mail` is a preview. */
  cc: Mailbox[];
  /** The patch in this mail. Absent for the cover letter. */
  patch?: MailPatch;
}

/** The subject and body of one mail, before its headers are added. */
interface MailTemplate {
  subject: string;
  patch?: MailPatch;
  /** The authors, the people in the trailers and the maintainers of this mail's commits. */
  people: Mailbox[];
  /**
   * Returns the body. `notice` is an extra paragraph, which a preview uses to list the recipients.
   */
  body: (notice: string) => Buffer | string;
}

/**
 * Parses the pull request's description for use in the mails. A single patch has no cover letter,
 * so the description goes below its `---` line: wrapped to leave room for the indentation, and
 * without the paragraphs that the commit message already contains.
 */
export function describeSeries(
  markdown: string,
  { patches }: SeriesContents,
  template?: string,
  expand?: ExpandReferences,
) {
  const omit = patches.length === 1 ? patches.map(({ commit }) => commit.message) : [];
  const subjects = patches.map(({ commit }) => commit.subject);
  const indented = parseDescription(markdown, {
    template,
    omit,
    subjects,
    expand,
    width: 76 - NOTES_INDENT,
  });
  if (patches.length === 1) return indented;
  return { ...indented, text: parseDescription(markdown, { template, expand, subjects }).text };
}

/** Returns the range-diff section, or undefined if there is no earlier version to compare with. */
function rangeDiffOf({ contents, comparedWith, source }: SeriesMailInput): string | undefined {
  if (!contents.rangeDiff || comparedWith === undefined) return undefined;
  return rangeDiffSection(contents.rangeDiff, comparedWith, source);
}

/** Returns the footers that follow `base-commit:` in a cover letter. */
const footersOf = (input: SeriesMailInput): string[] => [
  ...sourceFooters(input.source),
  ...contextFooters(input, input.description.basedOnMails),
];

/** Returns the cover letter's text without its signature. The tag's message uses it too. */
export function coverText(input: SeriesMailInput): string {
  const { config, description, contents } = input;
  const commits = contents.patches.map(({ commit }) => commit);
  return paragraphs(
    messages.sentOnBehalf(input.sentFor),
    description.text,
    listPatches(commits, config.mail["patch-list"]),
    contents.diffstat.trimEnd(),
    [baseFooters(contents), ...footersOf(input)].join("\n"),
    rangeDiffOf(input),
  );
}

/**
 * Returns a template for each mail: the cover letter, if there are several patches, then the
 * patches.
 */
function buildTemplates(input: SeriesMailInput): MailTemplate[] {
  const { description, contents, destination } = input;
  const { patches } = contents;
  const subjects = patches.map(({ commit }) => commit.subject);
  const { tags: titleTags, title } = splitTitle(input.title, subjects);
  const prefixes = { configured: destination.subjectPrefix, footer: description.subjectPrefix };
  const prefix = (index: number) =>
    subjectPrefix(
      { ...input, ...prefixes, titleTags },
      patches.length > 1 ? position(index, patches.length) : undefined,
    );
  const isSinglePatch = patches.length === 1;
  const templates = patches.map((patch, index): MailTemplate => {
    const patchNote = description.patchNotes.get(index + 1);
    const notes = (notice: string) => {
      const text = paragraphs(
        notice,
        isSinglePatch && paragraphs(messages.sentOnBehalf(input.sentFor), description.text),
        patchNote,
      );
      const prose = indent(text, NOTES_INDENT);
      if (!isSinglePatch) return prose;
      return paragraphs(prose, footersOf(input).join("\n"), rangeDiffOf(input));
    };
    return {
      subject: `${prefix(index + 1)} ${splitMessage(patch.commit).subject}`,
      patch,
      people: [
        ...commitRecipients(patch.commit).cc,
        ...(input.maintainers?.byCommit.get(patch.commit.id) ?? []),
      ],
      body: (notice) => patchBody(patch, notes(notice), isSinglePatch ? baseFooters(contents) : ""),
    };
  });
  if (isSinglePatch) return templates;
  const cover: MailTemplate = {
    subject: `${prefix(0)} ${title}`.trimEnd(),
    people: templates.flatMap(({ people }) => people),
    body: (notice) => withSignature(paragraphs(notice, coverText(input))),
  };
  return [cover, ...templates];
}

/** Adds the recipients, dates, Message-IDs and threading headers to the first `count` templates. */
function composeMails(input: SeriesMailInput, count: number): SeriesMail[] {
  const { config, destination, submitter, description, time, thread, previewFor } = input;
  const { sender } = config;
  const list = { name: "", address: destination.list.address };
  const notCopied = [list.address, ...(destination.list.aliases ?? []), sender.address];
  const ccOnEveryMail = [
    submitter,
    ...(input.sentFor ? [input.sentFor] : []),
    ...description.cc,
    ...routeCc(destination.cc),
  ];
  const newMessageId = (stem: string, infix = "") =>
    `${previewFor ? "preview." : ""}${stem}.${time}.${infix}${sender.address}`;
  const [replacedFirst, ...replacedPatches] = input.replaces ?? [];
  const firstId = replacedFirst?.messageId ?? newMessageId(input.idStem);
  const patchMessageId = ({ commit: { id } }: MailPatch) =>
    replacedPatches.find(({ commit }) => commit === id)?.messageId ?? newMessageId(id, "git.");
  const templates = buildTemplates(input);
  return templates.slice(0, count).map(({ subject, patch, people, body }, index) => {
    const cc = buildCcList([...ccOnEveryMail, ...people], notCopied);
    const mail = composeMail({
      sender,
      onBehalfOf: submitter,
      ...(previewFor ? { to: [previewFor], cc: [], replyTo: previewFor } : { to: [list], cc }),
      subject,
      // The dates are one second apart, so that the mails sort in order. The last mail has the
      // current time, so that no date is in the future.
      time: time - (templates.length - 1 - index) * SECOND,
      messageId: index > 0 && patch ? patchMessageId(patch) : firstId,
      transferEncoding: config.mail["transfer-encoding"],
      references: index > 0 ? [...thread, firstId] : thread,
      body: body(previewFor ? messages.previewNotice(list.address, cc.map(showMailbox)) : ""),
    });
    return { mail, cc, patch };
  });
}

/**
 * Formats the first `count` mails of the series. If the range-diff makes the first mail too large,
 * that mail has the git commands that show the range-diff instead.
 */
export function formatSeries(input: SeriesMailInput, count = Infinity): SeriesMail[] {
  const seriesMails = composeMails(input, count);
  const { contents, config } = input;
  const { rangeDiff } = contents;
  const [first] = seriesMails;
  const isTooLarge = first && wireSize(first.mail) > config.mail["max-bytes"];
  if (!isTooLarge || !rangeDiff?.text) return seriesMails;
  const shortened = { ...contents, rangeDiff: { ...rangeDiff, text: undefined } };
  return composeMails({ ...input, contents: shortened }, count);
}

/** Returns the problems that keep these mails from being sent, each in Markdown. */
export function validateMails(
  input: SeriesMailInput,
  seriesMails: readonly SeriesMail[],
): string[] {
  const { config, contents, description } = input;
  const limit = config.mail["max-bytes"];
  const count = contents.patches.length;
  const tooMany = describeTooManyRecipients(
    config,
    seriesMails.map(({ mail }) => mail),
  );
  return [
    ...description.problems,
    ...(tooMany ? [messages.tooManyRecipients(tooMany)] : []),
    ...[...description.patchNotes.keys()]
      .filter((number) => number < 1 || number > count)
      .map((number) => messages.noSuchPatch(number, count)),
    ...contents.patches.flatMap(({ commit }) =>
      commitRecipients(commit).unreadable.map((text) =>
        messages.unreadableTrailer(commit.id, text),
      ),
    ),
    ...seriesMails
      .filter(({ mail }) => wireSize(mail) > limit)
      .map(({ mail, patch }) => messages.mailTooLarge(mail.subject, wireSize(mail), limit, !patch)),
  ];
}
