import {
  withServices
} from "./cli-connect.js";
import {
  completeOlderMails,
  overviewKeys,
  readOverview,
  repliesLastRead
} from "./overview-read.js";
import {
  PARTIES
} from "./overview-model.js";
import {
  NO_SERIES,
  REASONS,
  dayOf,
  describeHealth,
  patchworkOf,
  repliesOf,
  repliesReadAt,
  trailersOf,
  upstreamOf,
  versionOf,
  waitingFor
} from "./overview-messages.js";
import "./replies-author.js";
import "./track-patchwork-records.js";
import "./outbox.js";
import "./outbox-once-per-command.js";
import "./outbox-sent-version.js";
import "./mail-smtp.js";
import "./outbox-tag.js";
import "./mail-compose.js";
import "./schedules-runs.js";
import "./schedules-workflows.js";
import "./track-records.js";
import "./series-people.js";
import "./series-labels.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./replies-trailers-collect.js";
import "./legacy-posted-mails.js";
import "./replies-trailers-parse.js";
import "./mail-incoming-header-block.js";
import "./series-fixed-series.js";
import "./legacy-versions.js";
import "./description.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./replies-inbound-state.js";
import "./archive-public-inbox-stored.js";
import "./series-verdicts.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./outbox-records.js";
import "./replies-has-source.js";
import "./replies-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
import "./description-description.js";
import {
  columns
} from "./util-columns.js";
import "./config-tracked.js";
import "./util-report.js";
import "./run-job.js";
import "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  CONFIG_PATH,
  createContext,
  listOpenPulls,
  readFile
} from "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import {
  print,
  printJson
} from "./cli-terminal.js";
import "./run-credentials.js";
import {
  oneLine
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/cli/status/table.ts
var GAP = "  ";
var MIN_TITLE = 20;
function cut(text, width) {
  if (columns(text) <= width) return text;
  let kept = "";
  for (const character of text) {
    if (columns(kept + character) >= width) break;
    kept += character;
  }
  return `${kept}…`;
}
var pad = (text, width) => text + " ".repeat(Math.max(width - columns(text), 0));
function wrap(text, width, indent = "") {
  const lines = [];
  for (const word of oneLine(text).split(" ")) {
    const last = lines.at(-1);
    if (last && columns(`${last} ${word}`) <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(cut(indent + word, width));
  }
  return lines;
}
function detailsOf(series) {
  const labelled = (label, text) => text && `${label}: ${text}`;
  const details = [
    REASONS[series.turn.reason],
    labelled("replies", repliesOf(series, 10)),
    trailersOf(series, 10),
    labelled("upstream", upstreamOf(series)),
    labelled("Patchwork", patchworkOf(series))
  ];
  return details.filter(Boolean).join("; ");
}
function overviewText({ repository, series, health }, width) {
  const cellsOf = (one) => [
    `${one.repository === repository ? "" : one.repository}#${one.number}`,
    oneLine(one.title),
    cut(one.author ?? "", 20),
    versionOf(one),
    dayOf(one)
  ];
  const head = ["PR", "TITLE", "AUTHOR", "", "SENT"];
  const rows = [head, ...series.map(cellsOf)];
  const natural = head.map((_, at) => Math.max(...rows.map((row) => columns(row[at] ?? ""))));
  const [numberWidth = 0, titleWidth = 0] = natural;
  const others = natural.reduce((sum, one) => sum + one + GAP.length, -GAP.length) - titleWidth;
  const widths = natural.with(1, Math.min(titleWidth, Math.max(width - others, MIN_TITLE)));
  const line = (cells) => {
    const padded = widths.map((size, at) => pad(cut(cells[at] ?? "", size), size));
    return cut(padded.join(GAP).trimEnd(), width);
  };
  const indent = " ".repeat(numberWidth) + GAP;
  const groups = PARTIES.flatMap((party) => {
    const some = series.filter(({ turn }) => turn.party === party);
    if (!some.length) return [];
    return [
      ...wrap(`${waitingFor(party)} (${some.length})`, width),
      line(head),
      ...some.flatMap((one) => [line(cellsOf(one)), ...wrap(detailsOf(one), width, indent)]),
      ""
    ];
  });
  const body = series.length ? groups : [NO_SERIES];
  return [
    ...body,
    ...wrap(`${describeHealth(health)} ${repliesReadAt(health)}`, width)
  ].join("\n");
}

// src/cli/status/status.ts
var STAND_IN = JSON.stringify({
  list: { address: "list@unknown.invalid" },
  sender: { address: "bot@unknown.invalid" },
  patchwork: { url: "https://unknown.invalid", project: "unknown" }
});
async function overviewOf(services) {
  const { mirror, settings, report } = services;
  const text = settings.config?.text ?? await readFile(mirror, CONFIG_PATH);
  settings.config ??= { text: text ?? STAND_IN, source: CONFIG_PATH };
  const context = await createContext(services);
  const pulls = (await Promise.all(context.repositories.map(listOpenPulls))).flat();
  const urls = pulls.map(({ url }) => url);
  await context.state.prefetch(overviewKeys(context, urls));
  const completed = await completeOlderMails(context, pulls);
  const lastRead = await repliesLastRead(context);
  const overview = await readOverview(context, pulls, { completed, lastRead });
  if (text !== void 0) return overview;
  report.warn(
    `The default branch of ${mirror.name} has no ${CONFIG_PATH}. If the configuration is elsewhere, add --config FILE.`
  );
  const health = { ...overview.health, paused: void 0, readsReplies: void 0 };
  return { ...overview, health };
}
async function status(options) {
  const { stdout, env } = process;
  if (options.repo === void 0 && !env.GITHUB_REPOSITORY)
    throw new OperationalError("Name the mirror: gitgitgadget status OWNER/REPO.");
  const overview = await withServices(options, overviewOf);
  const width = Number(env.COLUMNS) || stdout.isTTY && stdout.columns || Infinity;
  if (options.json) printJson(overview);
  else print(overviewText(overview, width));
}
export {
  status
};
