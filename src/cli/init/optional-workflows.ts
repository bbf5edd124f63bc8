// Decides about the workflow files that not every installation gets.
import { KEEP_ALIVE_FILE, SCHEDULED_WORKFLOWS } from "../../schedules/workflows.ts";
import { readPackageFile, WORKFLOWS } from "../package.ts";

export const KEEP_ALIVE_PATH = `${WORKFLOWS}/${KEEP_ALIVE_FILE}`;

export const KEEP_ALIVE_NOTE =
  `${KEEP_ALIVE_PATH} stays installed. New installations no longer get it, because GitHub has ` +
  "taken down a repository that offered such a keep-alive. --no-keep-alive removes it.";

export const readKeepAlive = (): string =>
  readPackageFile(`examples/optional-workflows/${KEEP_ALIVE_FILE}`);

/**
 * Finds the catch-up workflows that must not be added, and gives the reason for each. If a user has
 * edited an event's workflow that still has its own schedule, a second schedule would run the same
 * job without the user's settings. If the user has removed it, the job is not wanted.
 */
export async function findUnwantedCatchUps(
  keptPaths: readonly string[],
  read: (path: string) => Promise<Buffer | undefined>,
): Promise<Map<string, string>> {
  const unwanted = new Map<string, string>();
  for (const { file, eventFile } of SCHEDULED_WORKFLOWS) {
    if (!eventFile || !keptPaths.includes(`${WORKFLOWS}/${eventFile}`)) continue;
    const text = (await read(`${WORKFLOWS}/${eventFile}`))?.toString();
    if (text !== undefined && !/^[^#\n]*\bschedule["']?:/m.test(text)) continue;
    const reason =
      text === undefined
        ? `someone removed ${eventFile}.`
        : `${eventFile} still has its own schedule. GitHub disables such a file after 60 idle ` +
          "days, with its events. Run init with --overwrite, then make your changes in both files.";
    unwanted.set(`${WORKFLOWS}/${file}`, `${file} is not added, because ${reason}`);
  }
  return unwanted;
}
