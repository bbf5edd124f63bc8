import {
  mapContacts
} from "./git-mailmap.js";
import {
  maintainersOfPull
} from "./submit.js";
import "./submit-prepare.js";
import "./submit-format-series.js";
import {
  listedMaintainers,
  reviewers
} from "./commands-messages.js";
import "./series-recipient-limit.js";
import "./series-conflict.js";
import "./maintainers.js";
import "./series-based-on.js";
import "./outbox-once-per-command.js";
import "./outbox-sent-version.js";
import "./mail-smtp.js";
import "./outbox-tag.js";
import "./mail-compose.js";
import "./series-people.js";
import "./series-labels.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./series-fixed-series.js";
import "./legacy-versions.js";
import "./description.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./series-verdicts.js";
import "./mail-providers.js";
import "./mail-headers.js";
import "./outbox-records.js";
import "./series-message-id.js";
import {
  parseDescription
} from "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./archive-links.js";
import "./archive-kinds.js";
import {
  allLists,
  matchesName
} from "./config-routes.js";
import {
  readFile
} from "./run-context.js";
import {
  paragraphs
} from "./github-bot.js";
import "./config-lint.js";
import {
  ignoreStatus
} from "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import {
  isAddress,
  isNoreply,
  parseMailboxes,
  uniqueMailboxes
} from "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import {
  DAY
} from "./util-time.js";

// src/commands/reviewers/history.ts
import { posix } from "node:path";
import pLimit from "../vendor/p-limit.js";
var MAX_PATHS = 15;
var COMMITS_PER_PATH = 50;
async function pathsOf({ repo, number }) {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/files";
  const files = await repo.get(route, { pull_number: number, per_page: 100 });
  files.sort((a, b) => b.changes - a.changes || 0);
  const old = files.filter(({ status }) => status !== "added");
  const folders = files.map(({ filename }) => posix.dirname(filename));
  return [...new Set(old.length ? old.map((f) => f.previous_filename ?? f.filename) : folders)];
}
async function readHistory(pull) {
  const { repo, number, base } = pull;
  const [paths, series] = await Promise.all([
    pathsOf(pull),
    repo.get("GET /repos/{owner}/{repo}/pulls/{pull_number}/commits", {
      pull_number: number,
      per_page: 100
    })
  ]);
  const pages = await pLimit(4).map(paths.slice(0, MAX_PATHS), async (path) => {
    const params = { sha: base.branch, per_page: COMMITS_PER_PATH, ...path !== "." && { path } };
    return await ignoreStatus([404], repo.get("GET /repos/{owner}/{repo}/commits", params)) ?? [];
  });
  const past = [...new Map(pages.flat().map((json) => [json.sha, json])).values()].filter(
    ({ parents, author }) => parents.length < 2 && author?.type !== "Bot"
  );
  const authorOf = ({ commit }) => ({
    name: commit.author?.name ?? "",
    address: commit.author?.email ?? ""
  });
  const login = pull.author?.login ?? "";
  const earlier = past.filter(
    ({ author }) => login && equalsIgnoringCase(author?.login ?? "", login)
  );
  return {
    commits: past.map((json) => ({
      author: authorOf(json),
      message: json.commit.message,
      time: Date.parse(json.commit.author?.date ?? "") || 0
    })),
    ownAuthors: [...series, ...earlier].map(authorOf),
    paths: pages.length,
    isPartial: paths.length > MAX_PATHS
  };
}
async function readMailmap({ workspace }, { repo, base }, people) {
  const mailmap = await readFile(repo, ".mailmap", base.branch);
  if (!mailmap) return (person) => person;
  const git = await workspace.repository("mailmap");
  const blob = await git.text(["hash-object", "-w", "--stdin"], { input: mailmap });
  return mapContacts(git, blob, people);
}

// src/commands/reviewers/rank.ts
var HALF_LIFE = 365 * DAY;
var CREDIT = /^(co-authored|co-developed|reviewed|acked|tested|helped)-by:(.{1,400})$/gim;
function contributionsTo(commit) {
  const credited = [...commit.message.matchAll(CREDIT)].flatMap(
    ([, key = "", value = ""]) => parseMailboxes(value).mailboxes.map((person) => ({
      person,
      role: /^co-/i.test(key) ? "wrote" : "reviewed",
      commit
    }))
  );
  return [{ person: commit.author, role: "wrote", commit }, ...credited];
}
function rank(contributions, now) {
  const people = /* @__PURE__ */ new Map();
  const newestFirst = contributions.toSorted((a, b) => b.commit.time - a.commit.time);
  for (const { person, role, commit } of newestFirst) {
    const keys = [person.address.toLowerCase()];
    if (person.name.includes(" ")) keys.push(person.name.toLowerCase());
    const candidate = keys.map((key) => people.get(key)).find(Boolean) ?? {
      ...person,
      wrote: 0,
      reviewed: 0,
      time: commit.time,
      score: 0,
      commits: /* @__PURE__ */ new Set()
    };
    for (const key of keys) people.set(key, candidate);
    if (candidate.commits.has(commit)) continue;
    candidate.commits.add(commit);
    candidate[role]++;
    candidate.score += 0.5 ** (Math.max(now - commit.time, 0) / HALF_LIFE);
  }
  return [...new Set(people.values())].sort((a, b) => b.score - a.score);
}

// src/commands/reviewers/index.ts
var SUGGESTIONS = 5;
var reviewers2 = async (context, { pull }) => {
  const { config } = context;
  const maintainers = await maintainersOfPull(context, pull);
  const listed = uniqueMailboxes([...maintainers?.byCommit.values() ?? []].flat());
  const history = await readHistory(pull);
  const contributions = history.commits.flatMap(contributionsTo);
  const { cc } = parseDescription(pull.body);
  const everyone = [...contributions.map(({ person }) => person), ...history.ownAuthors, ...cc];
  const canonical = await readMailmap(context, pull, everyone);
  const addresses = (all) => new Set(all.map((a) => a.address.toLowerCase()));
  const excluded = addresses([
    ...history.ownAuthors.map(canonical),
    ...allLists(config),
    config.sender
  ]);
  const never = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
  const isWanted = (address) => isAddress(address) && !isNoreply(address) && !excluded.has(address) && !matchesName(never, address);
  const wanted = contributions.map((contribution) => ({ ...contribution, person: canonical(contribution.person) })).filter(({ person }) => isWanted(person.address.toLowerCase()));
  const copied = addresses([...cc.map(canonical), ...listed]);
  const best = rank(wanted, Date.now()).slice(0, SUGGESTIONS);
  const suggestions = best.map((one) => ({
    ...one,
    isCopied: copied.has(one.address.toLowerCase())
  }));
  return paragraphs(
    maintainers && listedMaintainers(listed),
    maintainers?.notes,
    reviewers(suggestions, history)
  );
};
export {
  reviewers2 as reviewers
};
