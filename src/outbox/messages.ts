// What the bot says about the progress and the outcome of a send.
import { code, escape, link, paragraphs } from "../util/markdown.ts";
import { plural } from "../util/text.ts";
import type { OutboxEntry } from "./records.ts";

// Comments, in Markdown

export const closed = "This pull request is closed, so nothing was sent. Reopen it first.";

export const wasGivenUp = (name: string): string =>
  `This command started to send ${name}, but that attempt was later given up. Nothing more was sent.`;

/** The entry's stored success comment, followed by the Cc addresses that the server rejected. */
export function sendSucceeded({ receipt, refused = {} }: OutboxEntry): string {
  const lines = Object.entries(refused).map(
    ([address, reply]) => `- ${code(address)}: ${code(reply)}`,
  );
  return paragraphs(
    receipt,
    lines.length > 0 && "The mail server rejected these addresses. Please check them:",
    lines.join("\n"),
  );
}

export const sentButNotRecorded = ({ name }: OutboxEntry): string =>
  `All mails of ${name} were sent, but I could not record that yet. Please do not delete this comment: it tells the next run not to send them again.`;

export const sendStopped = (entry: OutboxEntry, runUrl?: string): string =>
  paragraphs(escape(sendInterrupted(entry)), runUrl && link("The run's log", runUrl));

export const sendInProgress = ({ name }: OutboxEntry): string =>
  `A run is sending ${name} right now.`;

// Error messages, in plain text

const progress = ({ name, delivered, total }: OutboxEntry) =>
  delivered === total
    ? `All mails of ${name} were sent, but that is not recorded yet.`
    : `Sending ${name} stopped after ${delivered} of ${plural(total, "mail")}.`;

function nextStep({ status, version, delivered, total }: OutboxEntry): string {
  const command = version?.sent.resend ? "/resend" : "/submit";
  if (status === "open") {
    const sooner = version ? ` To do it now, comment ${command}.` : "";
    return `A scheduled run will ${delivered === total ? "record it" : "send the rest"}.${sooner}`;
  }
  return version
    ? `When the problem is fixed, comment ${command} to send the rest. To send a new version instead, push new commits and comment /submit.`
    : "When the problem is fixed, post the command again.";
}

/** Says how many mails were sent, why the send failed, and what happens next. */
export const sendInterrupted = (entry: OutboxEntry): string =>
  [progress(entry), entry.error, nextStep(entry)].filter(Boolean).join(" ");

export const leaseLost = "This run stalled for too long, so another run has to send the rest.";
export const mailsMissing = "The stored mails are missing from the state.";
export const outOfTime = "This run reached its time limit.";
export const cancelled = "The run was cancelled.";
export const closedMeanwhile = "The pull request was closed.";
export const retriesFailed = "Several retries failed too.";
