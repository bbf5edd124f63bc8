import { join } from "node:path";
import { CONFIG_PATH } from "../../config/parse.ts";
import type { Config } from "../../config/schema.ts";
import { plural } from "../../util/text.ts";
import { ENVIRONMENT, SMTP_SECRETS, SYNC_SECRETS } from "../package.ts";
import type { InitOptions } from "./command.ts";
import type { Configuration } from "./configuration.ts";
import { COPY, type FilePlan } from "./files.ts";

export const numbered = (items: string[]): string =>
  items.map((item, index) => `  ${index + 1}. ${item.replaceAll("\n", "\n     ")}`).join("\n");

/** One line a file, but one for all of the suite's copy. */
export function describeFiles({ changes, kept }: FilePlan): string[] {
  const inCopy = changes.filter(({ path }) => path.startsWith(`${COPY}/`));
  const copyLines = [...new Set(inCopy.map(({ verb }) => verb))].map((verb) => {
    const count = inCopy.filter((change) => change.verb === verb).length;
    return `  ${verb} ${plural(count, "file")} in ${COPY}/, the copy of this suite`;
  });
  return [
    ...changes.filter((c) => !inCopy.includes(c)).map(({ verb, path }) => `  ${verb} ${path}`),
    ...copyLines,
    ...kept.map((path) => `  keep ${path} as a person left it (--overwrite undoes that)`),
  ];
}

function secretsToSet(repository: string, config: Config, present: string[]): string[] {
  const set = (name: string) => `  gh secret set ${name} --env ${ENVIRONMENT} --repo ${repository}`;
  const smtp = SMTP_SECRETS.filter((name) => !present.includes(name));
  const lacksSync = config.sync.length && !SYNC_SECRETS.some((name) => present.includes(name));
  const smtpLines = [
    `Store the login of the mail server that sends as ${config.sender.address}:`,
    ...smtp.map(set),
    "Unless it takes TLS on port 465, also set the variables SMTP_SECURITY and SMTP_PORT there.",
  ];
  const syncLines = [
    "Store a token that may write contents and workflows, for copying upstream's branches:",
    set("SYNC_TOKEN"),
  ];
  return [smtp.length ? smtpLines.join("\n") : [], lacksSync ? syncLines.join("\n") : []].flat();
}

const lastSteps = (repository: string, { list }: Config) => [
  ...(list.archive ? [] : [`To see the list's replies, set list.archive in ${CONFIG_PATH}.`]),
  `Check it all: gitgitgadget doctor ${repository}`,
  "Open a pull request, and comment /preview on it. Let others in with /allow.",
];

export const leftInRepository = (
  repository: string,
  { config }: Configuration,
  { undone, secrets }: { undone: string[]; secrets: string[] },
): string[] => [
  ...(undone.length
    ? [["Mend the errors above and run init again, to:", ...undone].join("\n  ")]
    : []),
  ...secretsToSet(repository, config, secrets),
  ...lastSteps(repository, config),
];

const shellWord = (text: string) =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** The command that does to a repository what these options did to the folder `dir`. */
function sameForRepository(dir: string, { uses, branch }: InitOptions): string {
  const flags = Object.entries({ config: join(dir, CONFIG_PATH), uses, branch });
  const words = flags.flatMap(([name, value]) => (value ? [`--${name}`, shellWord(value)] : []));
  return `gitgitgadget init OWNER/REPO ${words.join(" ")}`;
}

export const leftByHand = (
  { config, main }: Configuration,
  dir: string,
  options: InitOptions,
): string[] => [
  `Check that the project's main branch is ${main}. If not, run init again with --main-branch.`,
  [
    `Set the mirror up: ${sameForRepository(dir, options)}`,
    "Or do it by hand:",
    `  commit these files, and no others, to a new branch on top of ${main}, and make it the default;`,
    `  create the environment ${ENVIRONMENT}, and limit it to that branch;`,
    "  allow pull_request_target under Settings > Actions > Policies.",
  ].join("\n"),
  ...secretsToSet("OWNER/REPO", config, []),
  ...lastSteps("OWNER/REPO", config),
];
