// Doctor's checks of the archive, the mail server and the state. They use the same code as the
// jobs.
import { archiveKindOf } from "../../archive/kinds.ts";
import { detectArchiveType } from "../../archive/web/identify.ts";
import type { ListConfig } from "../../config/schema.ts";
import { parsePullUrl } from "../../github/pulls.ts";
import { oauthLoginOf } from "../../mail/oauth/index.ts";
import { Mailer } from "../../mail/smtp.ts";
import {
  closeMailSources,
  listsByAddress,
  openMailSources,
} from "../../replies/inbound/sources.ts";
import { variableNames, variableNamesIn } from "../../run/credentials.ts";
import { mailKey, pullKey, rootKey } from "../../state/records.ts";
import { InvalidRecordError, type StateKey } from "../../state/key.ts";
import { OperationalError } from "../../util/errors.ts";
import { equalsIgnoringCase, formatList, plural } from "../../util/text.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  NO_CONFIG,
  skipped,
  type DoctorContext,
  warning,
} from "./finding.ts";

/** Calls `attempt`, and yields an error finding if an outside system fails. */
async function* findingOnFailure(
  { report }: DoctorContext,
  remedy: string,
  attempt: () => Promise<unknown>,
) {
  try {
    await attempt();
  } catch (cause) {
    if (!(cause instanceof OperationalError)) throw cause;
    yield error(report.explain(cause), remedy);
  }
}

/** Advises another `archive-type`, if the archive's URL or front page shows one. */
async function typeRemedy(list: ListConfig): Promise<string | undefined> {
  if (!list.archive || list["archive-mirror"]) return undefined;
  const type = await detectArchiveType(list.archive);
  if (!type || type === archiveKindOf(list)?.name) return undefined;
  return `This archive looks like ${type}. Set \`archive-type: ${type}\` beside \`archive\`.`;
}

/** Checks that each list has a mail source, and that each source can be read. */
export const checkArchive: DoctorCheck = async function* (context) {
  const { config } = context;
  if (!config) return yield NO_CONFIG;
  const sources = await openMailSources({ ...context, config, repositories: [context.mirror] });
  try {
    for (const [address, list] of listsByAddress(config)) {
      if (!sources.some(({ lists }) => lists.includes(address))) {
        const remedy =
          "Set `archive` beside that address in the configuration. If the bot reads its mailbox " +
          `instead, set ${formatList(variableNamesIn("imap", "secrets"))} here, and run doctor again.`;
        yield skipped(
          `${address} has no archive, so replies can come back only through the bot's mailbox.`,
          remedy,
        );
      }
      // A source that serves several lists is checked once, with the first of them.
      for (const source of sources.filter(({ lists }) => lists[0] === address)) {
        for await (const finding of findingOnFailure(context, source.remedy, () =>
          source.check(),
        )) {
          const remedy = source.showsOwnMail ? await typeRemedy(list) : undefined;
          yield remedy ? { ...finding, remedy } : finding;
        }
      }
    }
  } finally {
    await closeMailSources(sources);
  }
};

/** Checks the login on the mail server. Sends a mail only if the user has asked for that. */
export const checkSmtp: DoctorCheck = async function* (context) {
  const { smtp } = context.settings;
  if (!smtp.host) {
    const remedy = `Set ${formatList(variableNames("smtp", "required"))} here, and run doctor again.`;
    if (context.sendTestMail)
      return yield error("No test mail was sent, as SMTP_HOST is not set.", remedy);
    return yield skipped("The login was not tried, as GitHub never shows a secret.", remedy);
  }
  const oauth = oauthLoginOf(context);
  let mailer;
  try {
    mailer = new Mailer(smtp, oauth);
    await mailer.connect();
    if (!context.sendTestMail) return;
    if (!context.config) return yield NO_CONFIG;
    const { checkTestMail } = await import("./test-mail.ts");
    yield* checkTestMail(context, mailer, context.config.sender);
  } catch (cause) {
    if (!(cause instanceof OperationalError)) throw cause;
    const remedy = `Correct the SMTP_* ${oauth ? "or OAUTH_* " : ""}variables here, then store the same values in the mirror.`;
    yield error(context.report.explain(cause), remedy);
  } finally {
    await mailer?.close();
  }
};

/**
 * Warns about tracked pull requests of other repositories. The state was then copied from another
 * repository, or GitHub no longer redirects a former name of the mirror.
 */
function* warnAboutOtherRepositories(
  { mirror, config }: DoctorContext,
  urls: string[],
): Generator<DoctorFinding> {
  const known = [mirror.name, config?.upstream.repository ?? ""];
  const names = urls.map((url) => parsePullUrl(url)?.repository ?? url);
  for (const name of new Set(names)) {
    if (known.some((other) => equalsIgnoringCase(name, other))) continue;
    const count = plural(names.filter((other) => other === name).length, "open pull request");
    yield warning(
      `The state tracks ${count} of ${name}, which is neither the mirror nor upstream.`,
      "If that is a former name of the mirror, add it to `names` in the record `gitgitgadget:repository`. Otherwise remove them from `openPRs`.",
    );
  }
}

/** Checks the records of open pull requests and their mails. `state list` checks all records. */
export const checkState: DoctorCheck = async function* (context) {
  const { state, mirror } = context;
  const findings = new Map<string, DoctorFinding>();
  const read = async <T>(key: StateKey<T>) => {
    try {
      return await state.get(key);
    } catch (cause) {
      if (!(cause instanceof InvalidRecordError)) throw cause;
      findings.set(cause.message, error(cause.message, `Add --repo ${mirror.name} to both.`));
      return undefined;
    }
  };
  const { openPRs = {}, activeMessageIDs = {} } = (await read(rootKey)) ?? {};
  const mails = [...Object.values(openPRs), ...Object.keys(activeMessageIDs)];
  const keys: StateKey<unknown>[] = [...Object.keys(openPRs).map(pullKey), ...mails.map(mailKey)];
  await Promise.all(keys.map(read));
  yield* findings.values();
  if (context.config) yield* warnAboutOtherRepositories(context, Object.keys(openPRs));
};
