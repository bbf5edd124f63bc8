// Builds the configuration file that init writes: the existing file, with the options applied.
import { type Document, parseDocument } from "yaml";
import * as z from "zod";
import { detectArchiveType } from "../../archive/web/identify.ts";
import { address, branch, gitSource, line, repository, webUrl } from "../../config/fields.ts";
import { CONFIG_PATH, parseConfig } from "../../config/parse.ts";
import { mainBranchOf, matchesName } from "../../config/routes.ts";
import type { Config } from "../../config/schema.ts";
import { OperationalError } from "../../util/errors.ts";
import { decodeFile } from "../../util/text.ts";
import { readNamedFile } from "../connect.ts";
import { configWarnings } from "../doctor/configuration.ts";
import { noProject } from "../learn/messages.ts";
import { learnProject, type ProjectSource } from "../learn/project.ts";
import { note } from "../terminal.ts";
import { showLearned, writeSetting } from "./learned.ts";
import type { InitOptions } from "./options.ts";
import { askFor, mayAsk } from "./questions.ts";

export const SCHEMA_NAME = "gitgitgadget.schema.json";

export interface Configuration {
  /** The file's new text. Absent if the existing file needs no change. */
  text?: string;
  config: Config;
  /** The project's main branch. */
  main: string;
}

/** What init has found out about the folder or the mirror that it writes to. */
export interface InitContext {
  /** The configuration file that already exists where init will write. */
  present?: Buffer;
  /** The file on the mirror's current default branch. It is used if `present` is absent. */
  inherited?: Buffer;
  /**
   * The repository that the mirror is a fork of. It is the default for --upstream in a new file.
   */
  parent?: string;
  /** Guesses the main branch's name, from the upstream repository `source` if there is one. */
  guessMain(source: string | undefined): Promise<string>;
  /** Opens the project's main branch for learning. Returns undefined if it cannot be found. */
  openProject(main: string, source: string | undefined): Promise<ProjectSource | undefined>;
  /** The mirror's branches, if init works on a mirror. */
  mirrorBranches?: string[];
}

const HEADER = `# yaml-language-server: $schema=${SCHEMA_NAME}\n`;
const BLANK = `${HEADER}# GitGitGadget's settings. Check a change with \`gitgitgadget doctor\`.\n\nlist:\n  address:\nsender:\n  address:\n`;

/** The limits of a new installation. They keep the bot below the 500 mails a day of Gmail. */
const DAILY_LIMITS = [
  {
    path: ["mail", "daily-limit"],
    value: 400,
    reason: "Gmail allows 500 mails a day. Other providers allow more.",
  },
  {
    path: ["mail", "daily-limit-per-person"],
    value: 100,
    reason: "One person cannot use up the day's mails.",
  },
];

const publishedPackage = z
  .string()
  .regex(/^[\w.-]+\/[\w.-]+@\w[\w./+-]*$/, "must have the form owner/repo@ref");

/** Throws an error for the first option whose value is invalid. */
export function checkOptions(options: InitOptions): void {
  const checks = [
    ["list", options.list, address],
    ["sender", options.sender, address],
    ["archive", options.archive, webUrl],
    ["upstream", options.upstream, gitSource],
    ["main-branch", options.mainBranch, branch],
    ["branch", options.branch, branch],
    ["uses", options.uses, publishedPackage],
    ["config", options.config, line],
    ["out", options.out, line],
    ["wait", options.wait, z.string().regex(/^\d+$/, "must be a number of seconds")],
  ] as const;
  for (const [name, value, schema] of checks) {
    const [issue] = schema.optional().safeParse(value).error?.issues ?? [];
    if (issue)
      throw new OperationalError(
        `--${name} ${issue.message.replace(/;.*/, "")}, not "${value ?? ""}".`,
      );
  }
}

/** Returns the text to apply the options to: --config, an existing file, or a blank template. */
async function startingText(options: InitOptions, { present, inherited }: InitContext) {
  const bytes = options.config ? await readNamedFile(options.config) : (present ?? inherited);
  if (!bytes) return BLANK;
  parseConfig(bytes, options.config ?? CONFIG_PATH);
  const text = decodeFile(bytes);
  return options.config ? HEADER + text.replace(/^# yaml-language-server:.*\n/, "") : text;
}

function warnAbout(config: Config, upstream: string | undefined): void {
  for (const { text, remedy } of configWarnings(config)) note(`warning: ${text} ${remedy}`);
  if (upstream && !config.sync.some(({ from }) => from === upstream)) {
    note(
      `warning: \`sync\` has other sources, so it was not changed. Add ${upstream} to it by hand.`,
    );
  }
}

/** Sets `list.archive`, and `list.archive-type` unless the archive is a public-inbox. */
async function setArchive(document: Document, url: string | undefined): Promise<void> {
  const isKnown = document.getIn(["list", "archive"]) === url;
  if (!url || (isKnown && document.hasIn(["list", "archive-type"]))) return;
  const type = await detectArchiveType(url);
  const hadArchive = document.hasIn(["list", "archive"]);
  document.setIn(["list", "archive"], url);
  if (type && type !== "public-inbox") document.setIn(["list", "archive-type"], type);
  // A type that was set for the former archive says nothing about this one.
  else if (type ?? hadArchive) document.deleteIn(["list", "archive-type"]);
  // Mailman's footer damages a patch that is not ASCII, unless it is sent as base64.
  const isMailman = type === "hyperkitty" || type === "pipermail";
  if (isMailman && !document.hasIn(["mail", "transfer-encoding"])) {
    if (!document.get("mail")) document.delete("mail");
    document.setIn(["mail", "transfer-encoding"], "base64");
  }
}

/** Asks for the addresses and the archive that a new configuration still lacks. */
async function askForMissing(document: Document, options: InitOptions): Promise<void> {
  const questions = [
    ["list", "What is the mailing list's address?"],
    ["sender", "Which address does the bot send from? (a mailbox of its own)"],
  ] as const;
  for (const [name, question] of questions) {
    if (options[name] ?? document.getIn([name, "address"])) continue;
    document.setIn([name, "address"], await askFor(question, address));
  }
  if (!options.isGuided || document.getIn(["list", "archive"])) return;
  const question =
    "Where is the list's archive, from which replies are read? (a URL; Enter for none)";
  await setArchive(document, await askFor(question, webUrl, { optional: true }));
}

/** Throws if a new configuration lacks one of the two required addresses. */
function checkAddresses(document: Document, options: InitOptions): void {
  const missing = (["list", "sender"] as const).filter(
    (name) => !options[name] && !document.getIn([name, "address"]),
  );
  if (!missing.length) return;
  const flags = missing.map((name) => `--${name} ADDRESS`).join(" ");
  throw new OperationalError(`There is no configuration yet. Add ${flags}, or --config FILE.`);
}

/**
 * Fills a blank configuration with what can be learned from the project, and prints that. Returns
 * the patterns of the release branches that `sync` can safely copy.
 */
async function fillBlank(
  document: Document,
  options: InitOptions,
  context: InitContext,
  upstream: string | undefined,
): Promise<string[]> {
  const main = options.mainBranch ?? (await context.guessMain(upstream));
  const source = await context.openProject(main, upstream);
  const learned = source
    ? await learnProject(source, { main, list: options.list })
    : { settings: [], releases: [], remarks: [noProject] };
  const given = new Map([
    ["list.address", options.list],
    ["list.archive", options.archive],
  ]);
  const settings = learned.settings.filter(({ path }) => !given.get(path.join(".")));
  document.set("main-branch", main);
  document.set("overview", true);
  for (const setting of [...settings, ...DAILY_LIMITS]) writeSetting(document, setting);
  if (!mayAsk(options)) checkAddresses(document, options);
  showLearned({ ...learned, settings });
  if (mayAsk(options)) await askForMissing(document, options);
  // Sync would delete a branch of the mirror's own that matches one of its patterns.
  const own = context.mirrorBranches?.filter((name) => !source?.branches.includes(name)) ?? [];
  const isSafe = (pattern: string) => !own.some((name) => matchesName([pattern], name));
  return learned.releases.filter(isSafe);
}

/**
 * Applies the options to the configuration. Other keys and all comments are kept. Only a new
 * configuration learns from the project, so an upgrade changes nothing.
 */
export async function configure(
  options: InitOptions,
  context: InitContext,
): Promise<Configuration> {
  const start = await startingText(options, context);
  const document = parseDocument(start);
  const before = JSON.stringify(document);
  const set = (path: string[], value: unknown) => {
    if (value === undefined) return;
    const [key] = path;
    if (!document.get(key)) document.delete(key);
    document.setIn(path, value);
  };
  const read = () => parseConfig(String(document), CONFIG_PATH);
  const upstream = options.upstream ?? (start === BLANK ? context.parent : undefined);
  const releases = start === BLANK ? await fillBlank(document, options, context, upstream) : [];
  set(["list", "address"], options.list);
  await setArchive(document, options.archive);
  set(["sender", "address"], options.sender);
  set(["main-branch"], options.mainBranch);

  const known = read();
  const main = mainBranchOf(known) ?? (await context.guessMain(upstream ?? known.sync[0]?.from));
  if (!mainBranchOf(known)) set(["main-branch"], main);
  if (repository.safeParse(upstream).success) set(["upstream", "repository"], upstream);
  if (upstream && !known.sync.length) {
    set(["sync"], [{ from: upstream, branches: [main, ...releases], tags: true }]);
  }
  const changed = JSON.stringify(document) !== before;
  const text = changed ? document.toString({ flowCollectionPadding: false, lineWidth: 0 }) : start;
  const isUnchanged = context.present && !options.config && !changed;
  const config = read();
  warnAbout(config, upstream);
  return { text: isUnchanged ? undefined : text, config, main };
}
