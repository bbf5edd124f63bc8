// Creates a sandbox that reads the generated repositories. A run never writes to them.
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Pull } from "../sandbox/forge/pull.ts";
import { GitDirectory } from "../sandbox/plumbing/directory.ts";
import { Sandbox } from "../sandbox/sandbox.ts";
import { generateArchive } from "./generate/archive.ts";
import { generateHistory, type Submission } from "./generate/history.ts";
import { generateNotes } from "./generate/notes.ts";
import { Random } from "./generate/random.ts";
import { fanOutFor, type Store } from "./generate/store.ts";
import { PEOPLE, prose, subject } from "./generate/text.ts";
import { NOW, type Sizes } from "./sizes.ts";

export async function generate(store: Store, sizes: Sizes) {
  const { commits, files, tags, pullRefs, topics, open } = sizes;
  return {
    sizes,
    history: await store.get(
      "history",
      { commits, files, tags, pullRefs, topics, open },
      generateHistory,
    ),
    notes: await store.get("notes", sizes.notes, generateNotes),
    archive: await store.get("archive", sizes.mails, generateArchive),
  };
}

export type Generated = Awaited<ReturnType<typeof generate>>;

export interface World extends Generated {
  sandbox: Sandbox;
  pulls: (Submission & { pull: Pull })[];
}

export const BRANCHES = ["seen", "next", "master", "maint"];

/** A repository with the objects of `sources`, and those of their refs that match. */
function view(path: string, sources: [GitDirectory, ...GitDirectory[]], refs: RegExp): string {
  const git = GitDirectory.create(path, sources[0].clock);
  const entries = sources.flatMap((source) => {
    git.borrowObjects(source);
    const packed = readFileSync(join(source.path, "packed-refs"), "latin1");
    return packed.match(/^\w{40} .+\n(?:\^.+\n)?/gm) ?? [];
  });
  const kept = entries.filter((entry) => refs.test(entry.slice(41)));
  writeFileSync(
    join(path, "packed-refs"),
    `# pack-refs with: peeled fully-peeled \n${kept.join("")}`,
  );
  return path;
}

export async function createWorld(
  generated: Generated,
  root: string,
  scratch: string,
): Promise<World> {
  const { history, notes, archive, sizes } = generated;
  const folder = mkdtempSync(join(scratch, "world-"));
  const prebuilt = {
    upstream: view(join(folder, "upstream"), [history.git], /^refs\/(tags\/|heads\/\w+\n)/),
    topics: view(join(folder, "topics"), [history.git], /^refs\/(heads|notes)\//),
    mirror: view(join(folder, "mirror"), [history.git, notes.git], /^(?!refs\/notes\/amlog)/),
  };
  const epochs = [view(join(folder, "epoch"), [archive.git], /^/)];
  const sandbox = await Sandbox.create({ root, prebuilt, inbox: { epochs } });
  sandbox.clock.shiftMs = NOW * 1000 - Date.now();
  sandbox.enableCache();
  sandbox.configure({
    lint: { "max-commits": Math.max(30, sizes.patches) },
    upstream: { branches: BRANCHES, closing: ["master", "maint"] },
    sync: [
      { from: sandbox.upstream.name, branches: BRANCHES, tags: true },
      { from: sandbox.topics.name, branches: ["??/*"] },
    ],
  });

  for (const person of PEOPLE) sandbox.forge.addUser(person);
  const pulls = history.facts.map((sent) => ({ ...sent, pull: openPull(sandbox, sent) }));
  sandbox.state.fanOut = fanOutFor(sizes.notes);
  record(sandbox, pulls);
  sandbox.mirror.git.run(["pack-refs", "--all"]);
  return { ...generated, sandbox, pulls };
}

function openPull(sandbox: Sandbox, { number, author, base, commits, time }: Submission): Pull {
  const random = new Random(number);
  const [title, body, head] = [subject(random), prose(random), commits.at(-1)?.id];
  const pull = sandbox.openPull({ number, author: author.login, title, body, baseSha: base, head });
  pull.createdAt = pull.updatedAt = new Date((time - 600) * 1000).toISOString().replace(".000", "");
  pull.mergeable = true;
  return pull;
}

/**
 * Writes the records of the open pull requests. They contain the forge's port, so they cannot be
 * generated in advance.
 */
function record({ state, mirror, inbox }: Sandbox, pulls: World["pulls"]): void {
  const records: Parameters<typeof state.setAll>[0] = {};
  for (const { pull, base, commits, firstMessageId } of pulls) {
    const pullRequestURL = pull.url;
    records[pullRequestURL] = {
      pullRequestURL,
      baseCommit: base,
      baseLabel: `${mirror.owner.login}:${pull.base}`,
      headCommit: pull.head,
      headLabel: `${pull.author.login}:${pull.branch}`,
      iteration: 1,
      coverLetterMessageId: firstMessageId,
    };
    records[firstMessageId] = { messageID: firstMessageId, pullRequestURL };
    for (const { id: originalCommit, messageId: messageID } of commits) {
      records[messageID] = { messageID, originalCommit, pullRequestURL };
    }
  }
  const patches = pulls.flatMap(({ commits }) => commits);
  state.setAll({
    ...records,
    "": {
      allowedUsers: ["carl", ...PEOPLE.map(({ login }) => login)],
      openPRs: Object.fromEntries(pulls.map((sent) => [sent.pull.url, sent.firstMessageId])),
      activeMessageIDs: Object.fromEntries(patches.map(({ id, messageId }) => [messageId, id])),
    },
    // One mail is left unread, so that the first run of mirror-mailing-list stores everything that
    // later runs need.
    "git@vger.kernel.org <-> GitGitGadget": { latestRevision: inbox.epochs[0]?.tip("master~1") },
  });
  state.setNotesOn(Object.fromEntries(patches.map(({ id, messageId }) => [id, messageId])));
}
