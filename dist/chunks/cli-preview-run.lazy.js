import {
  writeMailFiles
} from "./cli-mail-files.js";
import {
  Checkout,
  describeStyle,
  isCutShort,
  learnStyle,
  readRecentPatches,
  shallowClone
} from "./cli-learn-messages.js";
import {
  describeSeries,
  firstIdStem,
  formatSeries,
  holdWarnings,
  onlyMerges,
  readContents,
  resolveInReplyTo,
  validateMails
} from "./submit-format-series.js";
import "./series-recipient-limit.js";
import {
  findMaintainers
} from "./maintainers.js";
import {
  holdFinding,
  lintSeries
} from "./lint.js";
import {
  describeFindingsAsText,
  isError
} from "./lint-check.js";
import {
  countAppliedCommits
} from "./series-based-on.js";
import {
  decodeText
} from "./mail-incoming-charset.js";
import "./mail-compose.js";
import "./series-people.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./series-fixed-series.js";
import {
  TEMPLATE_PATHS
} from "./description.js";
import {
  localSeries,
  pathsOf
} from "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./series-verdicts.js";
import "./mail-headers.js";
import "./series-message-id.js";
import {
  parseDescription
} from "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./archive-links.js";
import "./archive-kinds.js";
import {
  destinationOf,
  mainBranchOf
} from "./config-routes.js";
import {
  Workspace,
  configSchema,
  parseConfig
} from "./run-context.js";
import {
  paragraphs
} from "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import {
  isAddress
} from "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import {
  readObjects
} from "./git-objects.js";
import "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  print,
  printJson
} from "./cli-terminal.js";
import "./run-credentials.js";
import {
  decodeFile,
  plural
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/cli/preview/run.ts
import { mkdtemp, readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

// src/cli/preview/base.ts
async function baseBranchOf(checkout, config, { name }) {
  const remotes = (await checkout.output("remote"))?.split("\n") ?? [];
  const ref = await checkout.output("rev-parse", "--symbolic-full-name", name);
  const [, branch] = /^refs\/(?:heads|remotes)\/(.+)$/.exec(ref ?? "") ?? [];
  const remote = remotes.find((one) => branch?.startsWith(`${one}/`));
  const baseBranch = branch?.slice(remote ? remote.length + 1 : 0) ?? name;
  const isUsual = baseBranch === "main" || baseBranch === "master";
  const main = mainBranchOf(config) ?? (isUsual ? baseBranch : await checkout.guessMainBranch());
  return { baseBranch, isMain: !branch || baseBranch === main };
}
async function rangeAbove(checkout, { head }, basedOn) {
  const names = [basedOn, `origin/${basedOn}`, `upstream/${basedOn}`];
  const found = await Promise.all(names.map((name) => checkout.resolveBase(name, head)));
  const own = found.find((base) => base !== void 0);
  if (own) return own;
  throw new OperationalError(
    `The description says "Based-On: ${basedOn}", but there is no such branch here. Fetch it and name the branch, or leave that line out and give its tip as the base.`
  );
}
async function withoutPrerequisites(checkout, series, { basedOn, basedOnMails }) {
  const { commits, head } = series;
  const own = basedOn ? (await rangeAbove(checkout, series, basedOn)).count : commits.length;
  let leftOut = Math.max(commits.length - own, 0);
  if (basedOnMails) leftOut += countAppliedCommits(commits.slice(leftOut), basedOnMails);
  const prerequisites = commits.slice(0, leftOut).map(({ id }) => id);
  const base = prerequisites.at(-1);
  if (!base) return series;
  const range = { base, head, count: commits.length - leftOut };
  const rest = await localSeries(series.git, range, basedOn ?? base);
  return { ...rest, prerequisites, publicBase: series.base };
}

// src/cli/preview/run.ts
var PLACEHOLDER_CONFIG = {
  list: { address: "list@example.org" },
  sender: { address: "gitgitgadget@example.org" }
};
var readOption = (name, path) => readFile(path).catch((error) => {
  throw new OperationalError(
    `The file for --${name} cannot be read (${messageOf(error)}). Check its path.`
  );
});
async function loadConfig(checkout, path) {
  if (path) return parseConfig(await readOption("config", path), path);
  const found = await checkout.findConfig();
  return found && parseConfig(found.bytes, found.source);
}
async function learnLint({ git }, { base, name }) {
  const style = learnStyle(await readRecentPatches(git, base));
  const advice = await isCutShort(git, style.total) && shallowClone;
  return { lint: style.lint, remark: paragraphs(describeStyle(style, name), advice) };
}
var decodeDescription = (bytes) => decodeFile(bytes.includes(0) ? bytes : Buffer.from(decodeText(bytes)));
async function loadTitleAndBody(checkout, { description, title }) {
  const text = description ? decodeDescription(await readOption("description", description)) : "";
  if (text.length > LIMITS.commentLength) {
    throw new OperationalError(
      `GitHub allows at most ${LIMITS.commentLength} characters in a description. Shorten it.`
    );
  }
  if (title) return { title, body: text };
  const [line = "", heading] = /^\s*# +(\S.*)\n?/.exec(text) ?? [];
  const words = (await checkout.branch() ?? "untitled").replace(/[-_]+/g, " ");
  const suggested = words.charAt(0).toUpperCase() + words.slice(1);
  return { title: heading ?? suggested, body: text.slice(line.length) };
}
async function findBase(checkout, head, config, name) {
  const base = await (name ? checkout.resolveBase(name, head) : checkout.guessBase(head, mainBranchOf(config)));
  if (base?.count) return base;
  let cause = "I cannot tell where this branch starts.";
  if (base) cause = `This branch has no commits that ${base.name} lacks.`;
  else if (name) cause = `${name} is not a commit that shares history with this branch.`;
  throw new OperationalError(
    `${cause} Name the base, as in \`gitgitgadget preview origin/main\` or \`HEAD~3\`.`
  );
}
async function findSubmitter(checkout, { commits }) {
  const last = commits.at(-1)?.committer;
  const name = await checkout.output("config", "user.name") ?? last?.name ?? "";
  const addresses = [await checkout.output("config", "user.email"), last?.address];
  return { name, address: addresses.find((one = "") => isAddress(one)) ?? "you@example.org" };
}
async function findTemplate({ git }, { tip }) {
  const names = TEMPLATE_PATHS.map((path) => `${tip}:${path}`);
  const [file] = (await readObjects(git, names)).values();
  return file && decodeFile(file.data);
}
async function hasConflicts({ git, head }, { tip, base }) {
  if (tip === base) return false;
  const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", tip, head]);
  return code === 1 && stdout.length > 0;
}
async function buildPreview(workspace, baseName, options) {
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
    skip: description.skipMaintainers
  });
  const inReplyTo = await resolveInReplyTo(config, description.inReplyTo);
  const input = {
    config,
    destination: destinationOf(config, baseBranch, pathsOf(series)),
    baseBranch: isMain ? void 0 : baseBranch,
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
    thread: inReplyTo ? [inReplyTo] : []
  };
  const seriesMails = formatSeries(input);
  const problems = validateMails(input, seriesMails);
  if (config.lint.conflict === "error" && await hasConflicts(series, base)) {
    problems.push(`This branch conflicts with ${base.name}. Rebase onto it.`);
  }
  const learned = configured ? void 0 : await learnLint(series, base);
  const findings = await lintSeries(series, {
    config: learned ?? config,
    submitter: [input.submitter]
  });
  return {
    base,
    learned: learned?.remark,
    recipientNotes: maintainers?.notes,
    findings: [...holdWarnings(input.destination.list, seriesMails).map(holdFinding), ...findings],
    problems,
    mails: seriesMails.map(({ mail }) => mail)
  };
}
function show(result) {
  const { base, learned, recipientNotes, findings, problems, mails, accepted } = result;
  print(
    paragraphs(
      `${plural(mails.length, "mail")} for ${base.name}..HEAD:`,
      mails.map(({ file, subject }) => `${subject}
  ${file}`).join("\n"),
      recipientNotes,
      learned,
      describeFindingsAsText(findings),
      ...problems.map((problem) => `error: ${problem}`),
      accepted ? "/submit would send this series." : "/submit would refuse this series."
    )
  );
}
async function runPreview(baseName, options) {
  const workspace = new Workspace(tmpdir());
  const found = await buildPreview(workspace, baseName, options).finally(() => workspace.dispose());
  const folder = options.out ?? await mkdtemp(join(tmpdir(), "gitgitgadget-mails-"));
  const files = await writeMailFiles(folder, found.mails);
  const result = {
    ...found,
    mails: found.mails.map(({ subject, recipients }, index) => ({
      file: files[index] ?? "",
      subject,
      recipients
    })),
    accepted: !found.problems.length && !found.findings.some(isError)
  };
  if (!options.json) show(result);
  else {
    const findings = result.findings.map(({ commit, ...rest }) => ({
      ...rest,
      commit: commit?.id
    }));
    printJson({ ...result, findings });
  }
  return result.accepted;
}
export {
  runPreview
};
