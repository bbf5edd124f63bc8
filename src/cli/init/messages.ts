import { join } from "node:path";
import { CONFIG_PATH } from "../../config/parse.ts";
import type { Config } from "../../config/schema.ts";
import {
  SYNC_SECRETS,
  SYNC_TOKEN_SECRET,
  missingCredentials,
  variableName,
  variableNames,
  variableNamesIn,
} from "../../run/credentials.ts";
import { formatList, plural } from "../../util/text.ts";
import { ENVIRONMENT } from "../package.ts";
import type { InitOptions } from "./options.ts";
import type { Configuration } from "./configuration.ts";
import { COPY_FOLDER, type FilePlan } from "./files.ts";

/** Formats items as an indented, numbered list. */
export const numbered = (items: string[]): string =>
  items.map((item, index) => `  ${index + 1}. ${item.replaceAll("\n", "\n     ")}`).join("\n");

/**
 * Describes a plan with one line for each file. The files of the package's copy are only counted.
 */
export function describeFiles({ changes, kept, notes }: FilePlan): string[] {
  const inCopy = changes.filter(({ path }) => path.startsWith(`${COPY_FOLDER}/`));
  const copyLines = [...new Set(inCopy.map(({ verb }) => verb))].map((verb) => {
    const count = inCopy.filter((change) => change.verb === verb).length;
    return `  ${verb} ${plural(count, "file")} in ${COPY_FOLDER}/, the copy of this package`;
  });
  return [
    ...changes.filter((c) => !inCopy.includes(c)).map(({ verb, path }) => `  ${verb} ${path}`),
    ...copyLines,
    ...kept.map(
      (path) => `  keep ${path} as it is, because someone changed it (--overwrite undoes that)`,
    ),
    ...notes.map((note) => `  Note: ${note}`),
  ];
}

/** Returns the instructions for storing the required secrets that are not in `present`. */
function secretsToSet(repository: string, config: Config, present: string[]): string[] {
  const set = (name: string) => `  gh secret set ${name} --env ${ENVIRONMENT} --repo ${repository}`;
  const smtp = missingCredentials((row) => present.includes(variableName(row))).map(variableName);
  const lacksSync = config.sync.length && !SYNC_SECRETS.some((name) => present.includes(name));
  const smtpLines = [
    `Store the login of the mail server that sends as ${config.sender.address}:`,
    ...smtp.map(set),
    `Unless it uses TLS on port 465, also set the variables ${formatList(variableNames("smtp", "optional"))} there.`,
    "Outlook.com and Microsoft 365 need OAuth instead of the password: see `gitgitgadget oauth --help`.",
  ];
  const syncLines = [
    "Store a token that may write contents and workflows, for copying upstream's branches:",
    set(SYNC_TOKEN_SECRET),
  ];
  const instructions: string[] = [];
  if (smtp.length) instructions.push(smtpLines.join("\n"));
  if (lacksSync) instructions.push(syncLines.join("\n"));
  return instructions;
}

const MAILMAN_LIMITS =
  "By default, Mailman holds a mail over 40 KB, or with 10 or more addresses, for the moderator.\n" +
  "If the list does that, set list.hold-above-kb and list.hold-at-recipients, so that authors are warned.";

/** Returns the optional steps that bring the list's replies back. */
const mailboxSteps = ({ list }: Config) => [
  ...(list.archive
    ? []
    : [`To see the list's replies, set list.archive in ${CONFIG_PATH}, or do the next step.`]),
  [
    "Optional: let the bot read its mailbox, for replies and for notices of held or rejected mail.",
    `Subscribe it to the list, and store the secrets ${formatList(variableNamesIn("imap", "secrets"))} in the environment ${ENVIRONMENT}.`,
    `Unless it uses TLS on port 993, also set the variables ${formatList(variableNamesIn("imap", "vars"))} there.`,
  ].join("\n"),
];

const lastSteps = (repository: string, { list }: Config) => [
  ...((list["hold-above-kb"] ?? list["hold-at-recipients"]) ? [] : [MAILMAN_LIMITS]),
  `Check it all: gitgitgadget doctor ${repository}`,
  "Open a pull request, and comment /preview on it. Give others access with /allow.",
];

/** Lists what the user still has to do after init has set up a mirror. */
export const todoForMirror = (
  repository: string,
  { config }: Configuration,
  { undone, secrets, unguarded }: { undone: string[]; secrets: string[]; unguarded?: string },
): string[] => [
  ...(undone.length
    ? [["Fix the errors above and run init again, to:", ...undone].join("\n  ")]
    : []),
  ...secretsToSet(repository, config, secrets),
  ...(unguarded
    ? [
        `Recommended: the code on ${unguarded} runs with the secrets. For a ruleset that lets only admins\nchange that branch, run init again with --protect-branch.`,
      ]
    : []),
  ...(variableNamesIn("imap", "secrets").some((name) => secrets.includes(name))
    ? []
    : mailboxSteps(config)),
  ...lastSteps(repository, config),
];

/** Quotes text for a shell, if it needs quotes. */
const shellWord = (text: string) =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** Returns the command that sets up a mirror with the same options as the folder `dir`. */
function commandForMirror(dir: string, { uses, branch, keepAlive }: InitOptions): string {
  const flags = Object.entries({ config: join(dir, CONFIG_PATH), uses, branch });
  const words = flags.flatMap(([name, value]) => (value ? [`--${name}`, shellWord(value)] : []));
  if (keepAlive) words.push("--keep-alive");
  return `gitgitgadget init OWNER/REPO ${words.join(" ")}`;
}

/** Lists what the user still has to do after init has written a folder. */
export const todoForFolder = (
  { config, main }: Configuration,
  dir: string,
  options: InitOptions,
): string[] => [
  `Check that the project's main branch is ${main}. If not, run init again with --main-branch.`,
  [
    `Set the mirror up: ${commandForMirror(dir, options)}`,
    "Or do it by hand:",
    `  commit these files, and no others, to a new branch on top of ${main}, and make it the default;`,
    "  check that the Actions tab lists the workflows, and if not, push a change to each of them;",
    `  create the environment ${ENVIRONMENT}, and limit it to that branch;`,
    "  allow pull_request_target under Settings > Actions > Policies.",
  ].join("\n"),
  ...secretsToSet("OWNER/REPO", config, []),
  ...mailboxSteps(config),
  ...lastSteps("OWNER/REPO", config),
];
