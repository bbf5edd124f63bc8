// The log of `watch`, in plain text.
import { plural } from "../../util/text.ts";
import { MINUTE, SECOND } from "../../util/time.ts";
import { ROUND } from "./timing.ts";

export const started = (url: string): string =>
  `Watching ${url}, every ${ROUND / SECOND} seconds. Ctrl-C or SIGTERM stops it.`;

export const stopping = "Stopping. A send that is under way saves its progress first.";
export const stopped = "Stopped.";
export const jobsAbandoned = "Stopped before a job had finished. The next run does the rest.";
export const noAnswer = "It did not answer in time.";

export const tryingAgain = (problem: string, delay: number): string =>
  `${problem} Trying again in ${delay < MINUTE ? plural(delay / SECOND, "second") : plural(delay / MINUTE, "minute")}.`;

export const badConfig = (problem: string): string =>
  `${problem}\nNo job runs until the configuration is corrected.`;

export const unknownAccount = (login: string): string =>
  `Comments are posted as ${login}. If the workflows run too, set \`bot: ${login}\` in the ` +
  "configuration. Otherwise they do not recognize these comments, and answer a second time.";
