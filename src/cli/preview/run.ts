import { mkdtemp, readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseConfig } from "../../config/parse.ts";
import { destinationOf, mainBranchOf } from "../../config/routes.ts";
import { type Config, configSchema } from "../../config/schema.ts";
import { parseDescription, TEMPLATE_PATHS } from "../../description/index.ts";
import { readObjects } from "../../git/objects.ts";
import { Workspace } from "../../git/workspace.ts";
import {
  describeFindingsAsText,
  holdFinding,
  type LintFinding,
  isError,
  lintSeries,
} from "../../lint/index.ts";
import { isAddress, type Mailbox } from "../../mail/address.ts";
import { decodeText } from "../../mail/incoming/charset.ts";
import { findMaintainers } from "../../maintainers/index.ts";
import { localSeries, pathsOf, type Series } from "../../series/series.ts";
import {
  describeSeries,
  type SeriesMailInput,
  validateMails,
  formatSeries,
} from "../../submit/format-series.ts";
import { resolveInReplyTo } from "../../submit/in-reply-to.ts";
import { holdWarnings } from "../../submit/holds.ts";
import { onlyMerges } from "../../submit/messages.ts";
import { firstIdStem } from "../../submit/naming.ts";
import { readContents } from "../../submit/patches.ts";
import { OperationalError, messageOf } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { paragraphs } from "../../util/markdown.ts";
import { decodeFile, plural } from "../../util/text.ts";
import { isCutShort, readRecentPatches } from "../learn/history.ts";
import { describeStyle, shallowClone } from "../learn/messages.ts";
import { learnStyle } from "../learn/style.ts";
import { writeMailFiles } from "../mail-files.ts";
import { print, printJson } from "../terminal.ts";
import { baseBranchOf, withoutPrerequisites } from "./base.ts";
import { type Base, Checkout } from "./checkout.ts";

export interface PreviewOptions {
  description?: string;
  title?: string;
  config?: string;
  out?: string;
  json?: boolean;
}

interface PreviewResult {
  base: Base;
  /** Says where the lint rules come from. Absent if there is a configuration. */
  learned?: string;
  /** Who was left out of the maintainers, and which lines of their file were skipped. */
  recipientNotes?: string;
  findings: LintFinding[];
  /** The reasons, other than lint findings, why `/submit` would refuse the series. */
  problems: string[];
  mails: { file: string; subject: string; recipients: string[] }[];
  accepted: boolean;
}

/** The configuration to use if the repository has none. */
const PLACEHOLDER_CONFIG = {
  list: { address: "list@example.org" },
  sender: { address: "gitgitgadget@example.org" },
};

const readOption = (name: string, path: string) =>
  readFile(path).catch((error: unknown) => {
    throw new OperationalError(
      `The file for --${name} cannot be read (${messageOf(error)}). Check its path.`,
    );
  });

async function loadConfig(checkout: Checkout, path?: string): Promise<Config | undefined> {
  if (path) return parseConfig(await readOption("config", path), path);
  const found = await checkout.findConfig();
  return found && parseConfig(found.bytes, found.source);
}

/** Learns the lint rules from the history below the series. */
async function learnLint({ git }: Series, { base, name }: Base) {
  const style = learnStyle(await readRecentPatches(git, base));
  const advice = (await isCutShort(git, style.total)) && shallowClone;
  return { lint: style.lint, remark: paragraphs(describeStyle(style, name), advice) };
}

/** Decodes a file in UTF-8 or UTF-16, or else in Windows-1252, as older Windows editors save it. */
const decodeDescription = (bytes: Buffer) =>
  decodeFile(bytes.includes(0) ? bytes : Buffer.from(decodeText(bytes)));

/** Returns the title and the description that the pull request would have. */
async function loadTitleAndBody(checkout: Checkout, { description, title }: PreviewOptions) {
  const text = description ? decodeDescription(await readOption("description", description)) : "";
  if (text.length > LIMITS.commentLength) {
    throw new OperationalError(
      `GitHub allows at most ${LIMITS.commentLength} characters in a description. Shorten it.`,
    );
  }
  if (title) return { title, body: text };
  const [line = "", heading] = /^\s*# +(\S.*)\n?/.exec(text) ?? [];
  // Without a title, use the one that GitHub would suggest from the branch's name.
  const words = ((await checkout.branch()) ?? "untitled").replace(/[-_]+/g, " ");
  const suggested = words.charAt(0).toUpperCase() + words.slice(1);
  return { title: heading ?? suggested, body: text.slice(line.length) };
}

/** Resolves the base that the user named, or guesses one. Throws if the series would be empty. */
async function findBase(checkout: Checkout, head: string, config: Config, name?: string) {
  const base = await (name
    ? checkout.resolveBase(name, head)
    : checkout.guessBase(head, mainBranchOf(config)));
  if (base?.count) return base;
  let cause = "I cannot tell where this branch starts.";
  if (base) cause = `This branch has no commits that ${base.name} lacks.`;
  else if (name) cause = `${name} is not a commit that shares history with this branch.`;
  throw new OperationalError(
    `${cause} Name the base, as in \`gitgitgadget preview origin/main\` or \`HEAD~3\`.`,
  );
}

/** Returns the user's name and address, from git's configuration or else the last commit. */
async function findSubmitter(checkout: Checkout, { commits }: Series): Promise<Mailbox> {
  const last = commits.at(-1)?.committer;
  const name = (await checkout.output("config", "user.name")) ?? last?.name ?? "";
  const addresses = [await checkout.output("config", "user.email"), last?.address];
  return { name, address: addresses.find((one = "") => isAddress(one)) ?? "you@example.org" };
}

/** Reads the pull request template of the base branch, if it has one. */
async function findTemplate({ git }: Series, { tip }: Base): Promise<string | undefined> {
  const names = TEMPLATE_PATHS.map((path) => `${tip}:${path}`);
  const [file] = (await readObjects(git, names)).values();
  return file && decodeFile(file.data);
}

/** Returns whether merging the series into the base branch would give a conflict. */
async function hasConflicts({ git, head }: Series, { tip, base }: Base): Promise<boolean> {
  if (tip === base) return false;
  const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", tip, head]);
  return code === 1 && stdout.length > 0;
}

/** Lints the current branch and formats its mails, with the same code as `/submit`. */
async function buildPreview(
  workspace: Workspace,
  baseName: string | undefined,
  options: PreviewOptions,
) {
  const checkout = new Checkout();
  const head = await checkout.head();
  const configured = await loadConfig(checkout, options.config);
  const config = configured ?? configSchema.parse(PLACEHOLDER_CONFIG);
  const { title, body } = await loadTitleAndBody(checkout, options);
  const base = await findBase(checkout, head, config, baseName);
  const whole = await localSeries(await checkout.temporaryRepository(workspace), base, base.name);
  const series = await withoutPrerequisites(checkout, whole, parseDescription(body));
  const contents = await readContents(series);
  if (!contents.patches.length) throw new OperationalError(onlyMerges);
  const description = describeSeries(body, contents, await findTemplate(series, base));
  const version = description.version ?? 1;
  const { baseBranch, isMain } = await baseBranchOf(checkout, config, base);
  const maintainers = await findMaintainers({
    config,
    series,
    patches: contents.patches,
    base: () => Promise.resolve({ branch: base.name, commit: base.tip }),
    skip: description.skipMaintainers,
  });
  const inReplyTo = await resolveInReplyTo(config, description.inReplyTo);
  const input: SeriesMailInput = {
    config,
    destination: destinationOf(config, baseBranch, pathsOf(series)),
    baseBranch: isMain ? undefined : baseBranch,
    submitter: await findSubmitter(checkout, series),
    title,
    description,
    contents,
    maintainers,
    version,
    draft: false,
    resend: false,
    time: Date.now(),
    idStem: firstIdStem(1, version, "preview"),
    thread: inReplyTo ? [inReplyTo] : [],
  };
  const seriesMails = formatSeries(input);
  const problems = validateMails(input, seriesMails);
  if (config.lint.conflict === "error" && (await hasConflicts(series, base))) {
    problems.push(`This branch conflicts with ${base.name}. Rebase onto it.`);
  }
  const learned = configured ? undefined : await learnLint(series, base);
  const findings = await lintSeries(series, {
    config: learned ?? config,
    submitter: [input.submitter],
  });
  return {
    base,
    learned: learned?.remark,
    recipientNotes: maintainers?.notes,
    findings: [...holdWarnings(input.destination.list, seriesMails).map(holdFinding), ...findings],
    problems,
    mails: seriesMails.map(({ mail }) => mail),
  };
}

function show(result: PreviewResult): void {
  const { base, learned, recipientNotes, findings, problems, mails, accepted } = result;
  print(
    paragraphs(
      `${plural(mails.length, "mail")} for ${base.name}..HEAD:`,
      mails.map(({ file, subject }) => `${subject}\n  ${file}`).join("\n"),
      recipientNotes,
      learned,
      describeFindingsAsText(findings),
      ...problems.map((problem) => `error: ${problem}`),
      accepted ? "/submit would send this series." : "/submit would refuse this series.",
    ),
  );
}

/** Runs the `preview` command. Returns whether `/submit` would send the branch. */
export async function runPreview(baseName: string | undefined, options: PreviewOptions) {
  const workspace = new Workspace(tmpdir());
  const found = await buildPreview(workspace, baseName, options).finally(() => workspace.dispose());
  const folder = options.out ?? (await mkdtemp(join(tmpdir(), "gitgitgadget-mails-")));
  const files = await writeMailFiles(folder, found.mails);
  const result: PreviewResult = {
    ...found,
    mails: found.mails.map(({ subject, recipients }, index) => ({
      file: files[index] ?? "",
      subject,
      recipients,
    })),
    accepted: !found.problems.length && !found.findings.some(isError),
  };
  if (!options.json) show(result);
  else {
    const findings = result.findings.map(({ commit, ...rest }) => ({
      ...rest,
      commit: commit?.id,
    }));
    printJson({ ...result, findings });
  }
  return result.accepted;
}
