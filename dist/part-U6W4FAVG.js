import {
  allLists
} from "./part-ITH5LZLN.js";
import {
  ConfigError,
  parseConfig
} from "./part-FKBFPS4A.js";
import {
  isNoreply
} from "./part-R4JOO4C5.js";
import {
  equalsIgnoringCase,
  listed
} from "./part-PMHVKY62.js";

// src/cli/doctor/finding.ts
var at = (level) => (text, remedy) => ({ level, text, remedy });
var error = at("error");
var warning = at("warning");
var skipped = at("skipped");
var NO_CONFIG = skipped("This check needs the configuration.", "Mend that first.");
function runInit({ mirror, installation }, flags) {
  const published = installation.uses.find(({ uses: uses2 }) => /^\w.*@/.test(uses2))?.uses;
  const uses = published && `--uses ${published.replace(/\/actions\/[\w-]+@/, "@")}`;
  return `Run \`${["gitgitgadget init", mirror.name, uses, flags].filter(Boolean).join(" ")}\`.`;
}

// src/cli/doctor/configuration.ts
function* doubtsAbout(config) {
  const { sender, list, upstream, routes } = config;
  if (allLists(config).some(({ address }) => equalsIgnoringCase(address, sender.address))) {
    yield warning("`sender.address` is the list's address.", "Give the bot a mailbox of its own.");
  }
  if (isNoreply(sender.address)) {
    yield warning("`sender.address` takes no mail, so bounces are lost.", "Use a real mailbox.");
  }
  if (upstream["status-mail"] && !list.archive && !list["archive-mirror"]) {
    yield warning("`upstream.status-mail` is set, but no archive to read.", "Set `list.archive`.");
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
      `\`closing\` has ${listed(untracked)}, which \`branches\` beside it lacks.`,
      "Check the spelling, and list every closing branch in both."
    );
  }
}
function checkConfig(text, source) {
  try {
    const config = parseConfig(text, source);
    return { config, findings: [...doubtsAbout(config)] };
  } catch (cause) {
    if (!(cause instanceof ConfigError)) throw cause;
    const remedy = "Change that line. docs/configuration.md lists every setting.";
    return { findings: cause.problems.map((problem) => error(`${source}, ${problem}`, remedy)) };
  }
}

export {
  error,
  warning,
  skipped,
  NO_CONFIG,
  runInit,
  doubtsAbout,
  checkConfig
};
