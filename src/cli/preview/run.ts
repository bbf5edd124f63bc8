import { mkdtemp, readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseConfig } from "../../config/parse.ts";
import { destinationOf, mainBranchOf } from "../../config/routes.ts";
import { type Config, configSchema } from "../../config/schema.ts";
import { parseDescription, TEMPLATE_PATHS } from "../../description/index.ts";
import { readObjects } from "../../git/objects.ts";
import { Workspace } from "../../git/workspace.ts";
import { describeFindingsAsText, type LintFinding, isError, lintSeries } from "../../lint/index.ts";
import { isAddress, type Mailbox } from "../../mail/address.ts";
import { localSeries, pathsOf, type Series } from "../../series/series.ts";
import {
  describeSeries,
  type SeriesMailInput,
  validateMails,
  formatSeries,
} from "../../submit/format-series.ts";
import { onlyMerges } from "../../submit/messages.ts";
import { firstIdStem } from "../../submit/naming.ts";
import { readContents } from "../../submit/patches.ts";
import { OperationalError, messageOf } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { paragraphs } from "../../util/markdown.ts";
import { decodeFile, plural } from "../../util/text.ts";
import { writeMailFiles } from "../mail-files.ts";
import { print, printJson } from "../terminal.ts";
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
  findings: LintFinding[];
  /** What else would stop `/submit`. */
  problems: string[];
  mails: { file: string; subject: string; recipients: string[] }[];
  accepted: boolean;
}

const STAND_IN = {
  list: { address: "list@example.org" },
  sender: { address: "gitgitgadget@example.org" },
};

const readOption = (name: string, path: string) =>
  readFile(path).catch((error: unknown) => {
    throw new OperationalError(
      `The file for --${name} cannot be read (${messageOf(error)}). Check its path.`,
    );
  });

async function loadConfig(checkout: Checkout, path: string | undefined): Promise<Config> {
  if (path) return parseConfig(await readOption("config", path), path);
  const found = await checkout.findConfig();
  return found ? parseConfig(found.bytes, found.source) : configSchema.parse(STAND_IN);
}

async function loadWording(checkout: Checkout, { description, title }: PreviewOptions) {
  const text = description ? decodeFile(await readOption("description", description)) : "";
  if (text.length > LIMITS.commentLength) {
    throw new OperationalError(
      `GitHub takes ${LIMITS.commentLength} characters in a description. Shorten it.`,
    );
  }
  if (title) return { title, body: text };
  const [line = "", heading] = /^# +(\S.*)\n?/.exec(text) ?? [];
  // This is the title that GitHub suggests.
  const words = ((await checkout.branch()) ?? "untitled").replace(/[-_]+/g, " ");
  const suggested = words.charAt(0).toUpperCase() + words.slice(1);
  return { title: heading ?? suggested, body: text.slice(line.length) };
}

async function findBase(checkout: Checkout, head: string, config: Config, name?: string) {
  const base = await (name
    ? checkout.measure(name, head)
    : checkout.guessBase(head, mainBranchOf(config)));
  if (base?.count) return base;
  const cause = base
    ? `This branch has no commits that ${base.name} lacks.`
    : name
      ? `${name} is not a commit that shares history with this branch.`
      : "I cannot tell where this branch starts.";
  throw new OperationalError(
    `${cause} Name the base, as in \`gitgitgadget preview origin/main\` or \`HEAD~3\`.`,
  );
}

/** The commits that `Based-On:` leaves out, if it names a branch that is here. */
async function leaveOut(checkout: Checkout, series: Series, basedOn: string | undefined) {
  if (!basedOn) return series;
  const names = [basedOn, `origin/${basedOn}`, `upstream/${basedOn}`];
  const found = await Promise.all(names.map((name) => checkout.measure(name, series.head)));
  const own = found.find((base) => base !== undefined);
  if (!own) {
    throw new OperationalError(
      `The description says "Based-On: ${basedOn}", which is no branch here. Fetch it and name ` +
        "the branch, or leave that line out and give its tip as the base.",
    );
  }
  if (own.count >= series.commits.length) return series;
  const prerequisites = series.commits.slice(0, -own.count).map(({ id }) => id);
  const rest = await localSeries(series.git, own, basedOn);
  return { ...rest, prerequisites, publicBase: series.base };
}

async function findSubmitter(checkout: Checkout, { commits }: Series): Promise<Mailbox> {
  const last = commits.at(-1)?.committer;
  const name = (await checkout.ask("config", "user.name")) ?? last?.name ?? "";
  const addresses = [await checkout.ask("config", "user.email"), last?.address];
  return { name, address: addresses.find((one = "") => isAddress(one)) ?? "you@example.org" };
}

async function findTemplate({ git }: Series, { tip }: Base): Promise<string | undefined> {
  const names = TEMPLATE_PATHS.map((path) => `${tip}:${path}`);
  const [file] = (await readObjects(git, names)).values();
  return file && decodeFile(file.data);
}

async function conflicts({ git, head }: Series, { tip, base }: Base): Promise<boolean> {
  if (tip === base) return false;
  const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", tip, head]);
  return code === 1 && stdout.length > 0;
}

async function examine(
  workspace: Workspace,
  baseName: string | undefined,
  options: PreviewOptions,
) {
  const checkout = new Checkout();
  const head = await checkout.head();
  const config = await loadConfig(checkout, options.config);
  const { title, body } = await loadWording(checkout, options);
  const base = await findBase(checkout, head, config, baseName);
  const whole = await localSeries(await checkout.borrow(workspace), base, base.name);
  const series = await leaveOut(checkout, whole, parseDescription(body).basedOn);
  const contents = await readContents(series);
  if (!contents.patches.length) throw new OperationalError(onlyMerges);
  const description = describeSeries(body, contents, await findTemplate(series, base));
  const version = description.version ?? 1;
  const remotes = (await checkout.ask("remote"))?.split("\n") ?? [];
  const remote = remotes.find((name) => base.name.startsWith(`${name}/`));
  const baseBranch = remote ? base.name.slice(remote.length + 1) : base.name;
  const input: SeriesMailInput = {
    config,
    destination: destinationOf(config, baseBranch, pathsOf(series)),
    submitter: await findSubmitter(checkout, series),
    title,
    description,
    contents,
    version,
    draft: false,
    resend: false,
    time: Date.now(),
    idStem: firstIdStem(1, version, "preview"),
    thread: description.inReplyTo ? [description.inReplyTo] : [],
  };
  const seriesMails = formatSeries(input);
  const problems = validateMails(input, seriesMails);
  if (config.lint.conflict === "error" && (await conflicts(series, base))) {
    problems.push(`This branch conflicts with ${base.name}. Rebase onto it.`);
  }
  const findings = await lintSeries(series, { config });
  return { base, findings, problems, mails: seriesMails.map(({ mail }) => mail) };
}

function show({ base, findings, problems, mails, accepted }: PreviewResult): void {
  print(
    paragraphs(
      `${plural(mails.length, "mail")} for ${base.name}..HEAD:`,
      mails.map(({ file, subject }) => `${subject}\n  ${file}`).join("\n"),
      describeFindingsAsText(findings),
      ...problems.map((problem) => `error: ${problem}`),
      accepted ? "/submit would send this series." : "/submit would refuse this series.",
    ),
  );
}

/** Gives whether `/submit` would send the branch. */
export async function runPreview(baseName: string | undefined, options: PreviewOptions) {
  const workspace = new Workspace(tmpdir());
  const found = await examine(workspace, baseName, options).finally(() => workspace.dispose());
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
