// Turns a series into its mails. Pure: /submit, /preview, /resend and the command line share it.
import type { Destination } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import { type Description, parseDescription } from "../description/index.ts";
import { type Mailbox, showMailbox } from "../mail/address.ts";
import { composeMail, type OutgoingMail, wireSize } from "../mail/compose.ts";
import type { SentVersion } from "../state/records.ts";
import { paragraphs } from "../util/markdown.ts";
import { SECOND } from "../util/time.ts";
import * as messages from "./messages.ts";
import { bareTitle, position, subjectTag } from "./naming.ts";
import type { SeriesContents, MailPatch } from "./patches.ts";
import { buildCcList, commitRecipients, routeCc } from "./recipients.ts";
import {
  baseFooters,
  indent,
  listPatches,
  patchBody,
  rangeDiffSection,
  signed,
  type FetchInfo,
  sourceFooters,
  splitMessage,
} from "./text.ts";

const NOTES_INDENT = 4;

export interface SeriesMailInput {
  config: Pick<Config, "sender" | "mail">;
  destination: Destination;
  submitter: Mailbox;
  title: string;
  description: Description;
  contents: SeriesContents;
  version: number;
  /** The version that the range-diff compares with. */
  comparedWith?: number;
  draft: boolean;
  resend: boolean;
  /** Unix time in milliseconds. */
  time: number;
  /** How the first mail's Message-ID starts, and its References. */
  idStem: string;
  thread: readonly string[];
  /** The mails that these take the place of, and whose Message-IDs they keep. */
  replaces?: SentVersion["mails"];
  /** Absent on the command line, where there is no pull request. */
  source?: FetchInfo;
  /** Gets all the mails, in place of their recipients. */
  previewFor?: Mailbox;
}

export interface SeriesMail {
  mail: OutgoingMail;
  cc: Mailbox[];
  /** Absent for the cover letter. */
  patch?: MailPatch;
}

/** What one mail says. `notice` is a paragraph that goes before all else that is not the commit's. */
interface MailTemplate {
  subject: string;
  patch?: MailPatch;
  people: Mailbox[];
  body: (notice: string) => Buffer | string;
}

/** A single patch carries the description, less the paragraphs that its message has already. */
export function describeSeries(markdown: string, { patches }: SeriesContents, template?: string) {
  const omit = patches.length === 1 ? patches.map(({ commit }) => commit.message) : [];
  const indented = parseDescription(markdown, { template, omit, width: 76 - NOTES_INDENT });
  if (patches.length === 1) return indented;
  return { ...indented, text: parseDescription(markdown, { template }).text };
}

function rangeDiffOf({ contents, comparedWith, source }: SeriesMailInput): string | undefined {
  if (!contents.rangeDiff || comparedWith === undefined) return undefined;
  return rangeDiffSection(contents.rangeDiff, comparedWith, source);
}

/** The cover letter without its signature. A tag is annotated with it too. */
export function coverText(input: SeriesMailInput): string {
  const { config, description, contents, source } = input;
  const commits = contents.patches.map(({ commit }) => commit);
  return paragraphs(
    description.text,
    listPatches(commits, config.mail["patch-list"]),
    contents.diffstat.trimEnd(),
    [baseFooters(contents), ...sourceFooters(source)].join("\n"),
    rangeDiffOf(input),
  );
}

function buildTemplates(input: SeriesMailInput): MailTemplate[] {
  const { description, contents, destination, source } = input;
  const { patches } = contents;
  const prefixes = [destination.subjectPrefix, description.subjectPrefix];
  const tag = subjectTag({ ...input, prefixes });
  const alone = patches.length === 1;
  const pages = patches.map((patch, index): MailTemplate => {
    const own = description.patchNotes.get(index + 1);
    const notes = (notice: string) => {
      const text = paragraphs(notice, alone && description.text, own);
      const prose = indent(text, NOTES_INDENT);
      if (!alone) return prose;
      return paragraphs(prose, sourceFooters(source).join("\n"), rangeDiffOf(input));
    };
    const number = alone ? "" : ` ${position(index + 1, patches.length)}`;
    return {
      subject: `[${tag}${number}] ${splitMessage(patch.commit).subject}`,
      patch,
      people: commitRecipients(patch.commit).cc,
      body: (notice) => patchBody(patch, notes(notice), alone ? baseFooters(contents) : ""),
    };
  });
  if (alone) return pages;
  const cover: MailTemplate = {
    subject: `[${tag} ${position(0, patches.length)}] ${bareTitle(input.title)}`,
    people: pages.flatMap(({ people }) => people),
    body: (notice) => signed(paragraphs(notice, coverText(input))),
  };
  return [cover, ...pages];
}

function write(input: SeriesMailInput, count: number): SeriesMail[] {
  const { config, destination, submitter, description, time, thread, previewFor } = input;
  const { sender } = config;
  const list = { name: "", address: destination.list.address };
  const always = [submitter, ...description.cc, ...routeCc(destination.cc)];
  const idOf = (stem: string, end = "") =>
    `${previewFor ? "preview." : ""}${stem}.${time}.${end}${sender.address}`;
  const [oldFirst, ...oldPatches] = input.replaces ?? [];
  const firstId = oldFirst?.messageId ?? idOf(input.idStem);
  const patchId = ({ commit: { id } }: MailPatch) =>
    oldPatches.find(({ commit }) => commit === id)?.messageId ?? idOf(id, "git.");
  const pages = buildTemplates(input);
  return pages.slice(0, count).map(({ subject, patch, people, body }, index) => {
    const cc = buildCcList([...always, ...people], [list.address, sender.address]);
    const mail = composeMail({
      sender,
      onBehalfOf: submitter,
      ...(previewFor ? { to: [previewFor], cc: [], replyTo: previewFor } : { to: [list], cc }),
      subject,
      // The last is dated now, so that none comes from the future.
      time: time - (pages.length - 1 - index) * SECOND,
      messageId: index && patch ? patchId(patch) : firstId,
      references: index ? [...thread, firstId] : thread,
      body: body(previewFor ? messages.previewNotice(list.address, cc.map(showMailbox)) : ""),
    });
    return { mail, cc, patch };
  });
}

/** The first `count` mails. A range-diff that makes one too large gives way to its commands. */
export function formatSeries(input: SeriesMailInput, count = Infinity): SeriesMail[] {
  const seriesMails = write(input, count);
  const { contents, config } = input;
  const { rangeDiff } = contents;
  const fits = seriesMails
    .slice(0, 1)
    .every(({ mail }) => wireSize(mail) <= config.mail["max-bytes"]);
  if (fits || !rangeDiff?.text) return seriesMails;
  const shortened = { ...contents, rangeDiff: { ...rangeDiff, text: undefined } };
  return write({ ...input, contents: shortened }, count);
}

/** Why these mails must not go out, in Markdown. */
export function validateMails(
  input: SeriesMailInput,
  seriesMails: readonly SeriesMail[],
): string[] {
  const { config, contents, description } = input;
  const limit = config.mail["max-bytes"];
  const count = contents.patches.length;
  return [
    ...description.problems,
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
