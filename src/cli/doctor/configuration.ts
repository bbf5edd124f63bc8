import { ConfigError, parseConfig } from "../../config/parse.ts";
import { allLists } from "../../config/routes.ts";
import type { Config } from "../../config/schema.ts";
import { isNoreply } from "../../mail/address.ts";
import { equalsIgnoringCase, formatList } from "../../util/text.ts";
import { error, type DoctorFinding, warning } from "./finding.ts";

/** Warns about settings that are valid but are probably mistakes. */
export function* configWarnings(config: Config): Generator<DoctorFinding> {
  const { sender, list, upstream, routes } = config;
  if (allLists(config).some(({ address }) => equalsIgnoringCase(address, sender.address))) {
    yield warning("`sender.address` is the list's address.", "Give the bot a mailbox of its own.");
  }
  if (isNoreply(sender.address)) {
    yield warning(
      "`sender.address` cannot receive mail, so bounces are lost.",
      "Use a real mailbox.",
    );
  }
  if (upstream["status-mail"] && !list.archive && !list["archive-mirror"]) {
    yield warning(
      "`upstream.status-mail` is set, but there is no archive to read.",
      "Set `list.archive`, unless the bot reads its mailbox with the `imap-*` inputs.",
    );
  }
  if (/[\u00A0\u2013\u2018-\u201D]/.test(upstream["status-mail"]?.subject ?? "")) {
    yield warning(
      "`upstream.status-mail.subject` has a word processor's quote, dash or space.",
      "Copy the subject from the mail itself, or it may never match.",
    );
  }
  for (const tracking of [upstream, ...routes.flatMap((route) => route.upstream ?? [])]) {
    const { branches, closing = [] } = tracking;
    const untracked = closing.filter((name) => branches && !branches.includes(name));
    if (!untracked.length) continue;
    yield warning(
      `\`closing\` has ${formatList(untracked)}, which \`branches\` beside it lacks.`,
      "Check the spelling, and list every closing branch in both.",
    );
  }
}

/** Parses a configuration. Returns its problems, and the configuration itself if it is valid. */
export function checkConfig(
  text: string | Uint8Array,
  source: string,
): { config?: Config; findings: DoctorFinding[] } {
  try {
    const config = parseConfig(text, source);
    return { config, findings: [...configWarnings(config)] };
  } catch (cause) {
    if (!(cause instanceof ConfigError)) throw cause;
    const remedy = "Change that line. docs/configuration.md lists every setting.";
    return { findings: cause.problems.map((problem) => error(`${source}, ${problem}`, remedy)) };
  }
}
