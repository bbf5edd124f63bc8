// What the bot says about the progress and the outcome of a send.
import { bullets, code, escape, link, paragraphs } from "../util/markdown.ts";
import { plural } from "../util/text.ts";
import type { OutboxEntry, StoredMail } from "./records.ts";

// Comments, in Markdown

export const closed = "This pull request is closed, so nothing was sent. Reopen it first.";

export const wasGivenUp = (name: string): string =>
  `This command started to send ${name}, but that attempt was later given up. Nothing more was sent.`;

export const sendCancelled = ({ name, error = "" }: OutboxEntry): string =>
  `Sending ${name} was cancelled before any mail was sent. ${escape(error)} Nothing is kept to be sent later.`;

export const alreadySent = ({ receipt }: OutboxEntry): string =>
  paragraphs(
    "An earlier command with the same text failed at first, but its mail has been sent since. It was not sent again.",
    receipt,
  );

export const alreadySending = ({ name }: OutboxEntry): string =>
  `A run is already sending ${name}, for an earlier command with the same text. It is sent only once.`;

/** Lists addresses with the mail server's replies below a heading. Empty if there are none. */
function listAddresses(heading: string, replies: [string, string][]): string {
  const lines = replies.map(([address, reply]) => `${code(address)}: ${code(reply)}`);
  return lines.length ? paragraphs(heading, bullets(lines)) : "";
}

/** The entry's stored success comment, followed by the Cc addresses that the server rejected. */
export const sendSucceeded = ({ receipt, refused = {}, deferred }: OutboxEntry): string =>
  paragraphs(
    receipt,
    listAddresses(
      "The mail server rejected these addresses. Please check them:",
      Object.entries(refused),
    ),
    listAddresses(
      "The mail server did not accept these addresses for now. I will keep trying for a day, and tell you if that fails:",
      Object.entries(deferred?.recipients ?? {}).map(([address, { reply }]) => [address, reply]),
    ),
  );

export const ccGivenUp = (name: string, replies: Record<string, string>): string =>
  listAddresses(
    `These addresses did not get all mails of ${name}, and I have stopped trying. The other recipients are not affected.`,
    Object.entries(replies),
  );

export const sentButNotRecorded = ({ name, delivered, total }: OutboxEntry): string =>
  `${delivered === total ? "All" : `${delivered} of the ${total}`} mails of ${name} were sent, but I could not record that yet. Please do not delete this comment: it tells the next run not to send them again.`;

export const sendStopped = (entry: OutboxEntry, runUrl?: string): string =>
  paragraphs(escape(sendInterrupted(entry)), runUrl && link("The run's log", runUrl));

export const sendInProgress = ({ name }: OutboxEntry): string =>
  `A run is sending ${name} right now.`;

// Error messages, in plain text

const progress = ({ name, delivered, total }: OutboxEntry) =>
  delivered === total
    ? `All mails of ${name} were sent, but that is not recorded yet.`
    : `Sending ${name} stopped after ${delivered} of ${plural(total, "mail")}.`;

/** Returns the number of sent mails that a text from `sendInterrupted` names, or 0 if it has none. */
export function readProgress(text: string, entry: OutboxEntry): number {
  for (let delivered = entry.total; delivered > 0; delivered--) {
    if (text.includes(progress({ ...entry, delivered }))) return delivered;
  }
  return 0;
}

function nextStep({ status, version, delivered, total, unconfirmed }: OutboxEntry): string {
  const command = version?.sent.resend ? "/resend" : "/submit";
  if (status === "open") {
    const sooner = version ? ` To do it now, comment ${command}.` : "";
    return `A scheduled run will ${delivered === total ? "record it" : "send the rest"}, possibly hours from now.${sooner}`;
  }
  if (unconfirmed) {
    const action = version ? `comment ${command}` : "post the command again";
    return `The next mail may have arrived, so I will not repeat it by myself. To continue, ${action}. That sends the mail once more, unless the archive shows it by then.`;
  }
  return version
    ? `When the problem is fixed, comment ${command} to send the rest. To send a new version instead, push new commits and comment /submit.`
    : "When the problem is fixed, post the command again.";
}

/** Says how many mails were sent, why the send failed, and what happens next. */
export const sendInterrupted = (entry: OutboxEntry): string =>
  [progress(entry), entry.error, nextStep(entry)].filter(Boolean).join(" ");

export const unconfirmed = ({ subject }: StoredMail, tries: number, isAbsent: boolean): string =>
  `The mail server has not confirmed "${subject}" after ${plural(tries, "attempt")}, and ` +
  (isAbsent ? "I have not seen that mail on the list." : "the archive cannot be read.");

export const foundOnList = ({ subject }: StoredMail): string =>
  `The list already has "${subject}", so it is not sent again.`;

export const cannotSave = (reason: string): string =>
  `The progress cannot be saved. No further mail is sent until it is. ${reason}`;

export const tagNotDeleted = (tag: string, reason: string): string =>
  `The tag ${tag} belongs to a version that was never sent, and could not be deleted. Please delete it. ${reason}`;

export const paused = (reason: string | true): string =>
  `The maintainers have paused all mail${reason === true ? "" : `: ${reason.replace(/\.$/, "")}`}.`;

export const noAnswer = "The mail server did not confirm a mail";
export const leaseLost = "This run stalled for too long, so another run has to send the rest.";
export const mailsMissing = "The stored mails are missing from the state.";
export const outOfTime = "This run reached its time limit.";
export const cancelled = "The run was cancelled.";
export const closedMeanwhile = "The pull request was closed.";
export const retriesFailed = "Several retries failed too.";
