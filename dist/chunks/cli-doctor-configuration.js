import {
  error,
  warning
} from "./cli-doctor-finding.js";
import {
  allLists
} from "./config-routes.js";
import {
  ConfigError,
  parseConfig
} from "./run-context.js";
import {
  isNoreply
} from "./mail-address.js";
import {
  equalsIgnoringCase,
  formatList
} from "./util-text.js";

// src/cli/doctor/configuration.ts
function* configWarnings(config) {
  const { sender, list, upstream, routes } = config;
  if (allLists(config).some(({ address }) => equalsIgnoringCase(address, sender.address))) {
    yield warning("`sender.address` is the list's address.", "Give the bot a mailbox of its own.");
  }
  if (isNoreply(sender.address)) {
    yield warning(
      "`sender.address` cannot receive mail, so bounces are lost.",
      "Use a real mailbox."
    );
  }
  if (upstream["status-mail"] && !list.archive && !list["archive-mirror"]) {
    yield warning(
      "`upstream.status-mail` is set, but there is no archive to read.",
      "Set `list.archive`, unless the bot reads its mailbox with the `imap-*` inputs."
    );
  }
  if (/[\u00A0\u2013\u2018-\u201D]/.test(upstream["status-mail"]?.subject ?? "")) {
    yield warning(
      "`upstream.status-mail.subject` has a word processor's quote, dash or space.",
      "Copy the subject from the mail itself, or it may never match."
    );
  }
  for (const tracking of [upstream, ...routes.flatMap((route) => route.upstream ?? [])]) {
    const { branches, closing = [] } = tracking;
    const untracked = closing.filter((name) => branches && !branches.includes(name));
    if (!untracked.length) continue;
    yield warning(
      `\`closing\` has ${formatList(untracked)}, which \`branches\` beside it lacks.`,
      "Check the spelling, and list every closing branch in both."
    );
  }
}
function checkConfig(text, source) {
  try {
    const config = parseConfig(text, source);
    return { config, findings: [...configWarnings(config)] };
  } catch (cause) {
    if (!(cause instanceof ConfigError)) throw cause;
    const remedy = "Change that line. docs/configuration.md lists every setting.";
    return { findings: cause.problems.map((problem) => error(`${source}, ${problem}`, remedy)) };
  }
}

export {
  configWarnings,
  checkConfig
};
