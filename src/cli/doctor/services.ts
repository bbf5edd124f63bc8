// The archive, the mail server and the state, each tried with the code that the jobs use.
import { allLists } from "../../config/routes.ts";
import { parsePullUrl } from "../../github/pulls.ts";
import { Mailer } from "../../mail/smtp.ts";
import { archivedLists } from "../../replies/inbound/lists.ts";
import { mailKey, pullKey, rootKey } from "../../state/records.ts";
import { InvalidRecordError, type StateKey } from "../../state/key.ts";
import { OperationalError } from "../../util/errors.ts";
import { equalsIgnoringCase, plural } from "../../util/text.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  NO_CONFIG,
  skipped,
  type DoctorContext,
  warning,
} from "./finding.ts";

/** A fault of an outside system becomes a finding. */
async function* trying({ report }: DoctorContext, remedy: string, attempt: () => Promise<unknown>) {
  try {
    await attempt();
  } catch (cause) {
    if (!(cause instanceof OperationalError)) throw cause;
    yield error(report.explain(cause), remedy);
  }
}

export const checkArchive: DoctorCheck = async function* (subject) {
  const { config } = subject;
  if (!config) return yield NO_CONFIG;
  const lists = archivedLists({ ...subject, config, repositories: [subject.mirror] });
  for (const address of new Set(allLists(config).map((list) => list.address.toLowerCase()))) {
    const archive = lists.get(address)?.archive;
    if (!archive) {
      const remedy = "Set `archive` beside that address in the configuration.";
      yield skipped(`${address} has no archive, so no reply is brought back.`, remedy);
      continue;
    }
    const remedy = "Use the URL of the inbox's front page. If it bars git, set `archive-mirror`.";
    const findTip = () => archive.readAfter(undefined, () => Promise.resolve(undefined));
    yield* trying(subject, remedy, findTip);
  }
};

export const checkSmtp: DoctorCheck = async function* (subject) {
  const { smtp } = subject.settings;
  if (!smtp.host) {
    const remedy = "Set SMTP_HOST, SMTP_USER and SMTP_PASS here, and run doctor again.";
    return yield skipped("The login was not tried, as GitHub never shows a secret.", remedy);
  }
  const remedy = "Correct the SMTP_* variables here, then store the same values in the mirror.";
  yield* trying(subject, remedy, async () => {
    const mailer = new Mailer(smtp);
    await mailer.connect();
    await mailer.close();
  });
};

/** A record's key holds the repository's name, so a renamed mirror no longer finds its own. */
function* strays({ mirror, config }: DoctorContext, urls: string[]): Generator<DoctorFinding> {
  const known = [mirror.name, config?.upstream.repository ?? ""];
  const names = urls.map((url) => parsePullUrl(url)?.repository ?? url);
  for (const name of new Set(names)) {
    if (known.some((other) => equalsIgnoringCase(name, other))) continue;
    const count = plural(names.filter((other) => other === name).length, "open pull request");
    yield warning(
      `The state tracks ${count} of ${name}, which is neither the mirror nor upstream.`,
      "If the mirror was renamed, give it its old name back. Else take those out of `openPRs`.",
    );
  }
}

/** Reads the records of all that is in flight. `state list` looks at the rest. */
export const checkState: DoctorCheck = async function* (subject) {
  const { state, mirror } = subject;
  const findings = new Map<string, DoctorFinding>();
  const read = async <T>(slot: StateKey<T>) => {
    try {
      return await state.get(slot);
    } catch (cause) {
      if (!(cause instanceof InvalidRecordError)) throw cause;
      findings.set(cause.message, error(cause.message, `Add --repo ${mirror.name} to both.`));
      return undefined;
    }
  };
  const { openPRs = {}, activeMessageIDs = {} } = (await read(rootKey)) ?? {};
  const mails = [...Object.values(openPRs), ...Object.keys(activeMessageIDs)];
  const slots: StateKey<unknown>[] = [...Object.keys(openPRs).map(pullKey), ...mails.map(mailKey)];
  await Promise.all(slots.map(read));
  yield* findings.values();
  if (subject.config) yield* strays(subject, Object.keys(openPRs));
};
