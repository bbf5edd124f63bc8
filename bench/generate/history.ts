// Twenty years of a project that is run like Git: topics are merged into seen, next and master.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { SENDER } from "../../sandbox/project.ts";
import type { GitDirectory } from "../../sandbox/plumbing/directory.ts";
import { DAY, NOW, type Sizes } from "../sizes.ts";
import { type Branch, Graph, KEEPER, type Patch, type Topic } from "./graph.ts";
import { Random, times } from "./random.ts";
import { fastImport, maintain, notesStream } from "./store.ts";
import { filePaths, identity, paragraph, type Person, somebody, subject, words } from "./text.ts";

export type HistorySizes = Omit<Sizes, "notes" | "mails" | "patches">;

/** An open pull request that has been sent. */
export interface Submission {
  number: number;
  author: Person;
  time: number;
  base: string;
  commits: { id: string; messageId: string }[];
  firstMessageId: string;
  /** The most stable upstream branch that contains the series. */
  stage: Stage | undefined;
}

type Stage = "seen" | "next" | "master";

interface PullPlan extends Pick<Submission, "author" | "time" | "stage"> {
  open: boolean;
}

interface PlacedPull extends PullPlan {
  number: number;
  base: number;
  commits: number[];
  /** The upstream commits that the maintainer made from `commits`. */
  twins: number[];
}

const YEAR = 365 * DAY;
const [START, END] = [NOW - 20 * YEAR, NOW - 2 * DAY];
const TOPICS_A_ROUND = 6;

/** Of every 25 open pull requests, one has just reached master, two next and three seen. */
const STAGES: Stage[] = ["master", "next", "seen", "next", "seen", "seen"];
const CYCLE = 25;

function planPulls(random: Random, { open, pullRefs }: HistorySizes): PullPlan[] {
  const plans = times(Math.max(open, pullRefs), (index) => {
    const stage = index < open ? STAGES[index % CYCLE] : undefined;
    const oldest = index >= open ? 8 * YEAR : stage ? 40 * DAY : 1.5 * YEAR;
    const time = END - random.between(DAY, oldest);
    return { author: somebody(random), time, stage, open: index < open };
  });
  return plans.sort((a, b) => a.time - b.time);
}

class Project {
  readonly graph: Graph;
  readonly pulls: PlacedPull[] = [];
  /** The topics, in the order in which the maintainer applied them. */
  readonly topics: Topic[] = [];
  readonly #cooking: Record<Stage, Topic[]> = { seen: [], next: [], master: [] };
  readonly #random = new Random(2);
  readonly #paths: string[];

  constructor(sizes: HistorySizes) {
    this.#paths = filePaths(this.#random, sizes.files);
    this.graph = new Graph(this.#paths, START);
    this.#grow(sizes);
    this.#integrate();
    for (const { name, commits } of this.topics.slice(-sizes.topics)) {
      this.graph.setRef(`refs/heads/${name}`, commits.at(-1) ?? 0);
    }
  }

  /** In each round, some topics start from master and are merged into it. */
  #grow(sizes: HistorySizes): void {
    const { graph } = this;
    const waiting = planPulls(this.#random, sizes).reverse();
    for (let [count, tags] = [1, 0]; count < sizes.commits;) {
      const series = times(TOPICS_A_ROUND, () => this.#patches(somebody(this.#random)));
      const timeAt = () => Math.floor(START + (END - START) * Math.min(1, count / sizes.commits));
      const now = timeAt();
      count += series.flat().length + series.length;
      const later = timeAt();
      while ((waiting.at(-1)?.time ?? Infinity) < later) this.#open(waiting.pop() as PullPlan);
      const topics = series.map((patches) => this.#apply(patches, now));
      for (const topic of topics) this.#merge(graph.trunk, "master", topic, later);
      while (tags < sizes.tags * Math.min(1, count / sizes.commits))
        graph.tag(tagName(tags++), later);
      if (now < END - 60 * DAY) graph.setRef("refs/heads/maint", graph.trunk.tip);
    }
    // Most topics in progress came by mail, and have no pull request.
    for (const stage of ["next", "seen"] as const) {
      const others = times(Math.ceil(sizes.topics / 16), () =>
        this.#patches(somebody(this.#random)),
      );
      this.#cooking[stage].push(...others.map((patches) => this.#apply(patches, END)));
    }
  }

  #integrate(): void {
    const { graph } = this;
    const { master: graduated, next: cooked, seen: raw } = this.#cooking;
    const next = graph.fork();
    for (const topic of [...graduated, ...cooked]) this.#merge(next, "next", topic, END + 60);
    for (const topic of graduated) this.#merge(graph.trunk, "master", topic, END + DAY);
    graph.merge(
      next,
      { patches: [], commits: [graph.trunk.tip] },
      "Sync with 'master'\n",
      END + DAY,
    );
    const seen = graph.fork();
    for (const topic of [...cooked, ...raw]) this.#merge(seen, "seen", topic, END + DAY);
    for (const [name, { tip }] of Object.entries({ master: graph.trunk, next, seen })) {
      graph.setRef(`refs/heads/${name}`, tip);
    }
  }

  #open(plan: PullPlan): void {
    const { graph } = this;
    const number = this.pulls.length + 1;
    const patches = this.#patches(plan.author);
    const commits = graph.series(patches, plan.time - 3600);
    graph.setRef(`refs/pull/${number}/head`, commits.at(-1) ?? 0);
    const topic = plan.stage && this.#apply(patches, plan.time + DAY);
    if (plan.stage && topic) this.#cooking[plan.stage].push(topic);
    this.pulls.push({
      ...plan,
      number,
      base: graph.trunk.tip,
      commits,
      twins: topic?.commits ?? [],
    });
  }

  #patches(author: Person): Patch[] {
    const random = this.#random;
    const edit = () => ({ path: random.pick(this.#paths, 2.5), seed: random.seed() });
    return times(random.between(1, 12, 4), () => ({
      author: identity(author),
      seed: random.seed(),
      edits: times(random.between(1, 5, 3), edit),
    }));
  }

  #apply(patches: Patch[], time: number): Topic {
    const initials = (patches[0]?.author ?? "").replace(/[^A-Z]/g, "").toLowerCase();
    const name = `${initials}/${words(this.#random, 3, "-")}-${this.topics.length}`;
    const topic = { name, patches, commits: this.graph.series(patches, time, KEEPER) };
    this.topics.push(topic);
    return topic;
  }

  #merge(branch: Branch, name: Stage, topic: Topic, time: number): void {
    const title = `Merge branch '${topic.name}'${name === "master" ? "" : ` into ${name}`}`;
    const log = topic.patches.map(({ seed }) => `  ${subject(new Random(seed))}\n`).reverse();
    const message = `${title}\n\n${paragraph(this.#random)}\n* ${topic.name}:\n${log.join("")}`;
    this.graph.merge(branch, topic, message, time);
  }
}

/** Names the tags in turn: three release candidates, and then the release. */
function tagName(index: number): string {
  const release = `v${Math.floor(index / 200)}.${Math.floor(index / 4) % 50}.0`;
  return index % 4 === 3 ? release : `${release}-rc${index % 4}`;
}

function submissionOf(pull: PlacedPull, idOf: (mark: number) => string): Submission {
  const { number, author, time, stage } = pull;
  const firstMessageId = `pull.${number}.teapot.${time}.${SENDER.address}`;
  const commits = pull.commits.map(idOf).map((id, _, all) => ({
    id,
    messageId: all.length > 1 ? `${id}.${time}.git.${SENDER.address}` : firstMessageId,
  }));
  return { number, author, time, stage, base: idOf(pull.base), commits, firstMessageId };
}

/** Fills `git` with the refs of upstream, the mirror and the topics. */
export async function generateHistory(
  git: GitDirectory,
  sizes: HistorySizes,
): Promise<Submission[]> {
  const { graph, pulls, topics } = new Project(sizes);
  const marksFile = join(git.path, "marks");
  await fastImport(git, graph.stream(), [`--export-marks=${marksFile}`]);
  const ids: string[] = [];
  for (const line of readFileSync(marksFile, "latin1").trim().split("\n")) {
    ids[parseInt(line.slice(1))] = line.slice(-40);
  }
  rmSync(marksFile);
  const idOf = (mark: number) => ids[mark] ?? "";

  // The amlog notes cover only recent history, and miss one pull request in ten.
  const random = new Random(3);
  const applied = topics.slice(Math.floor(topics.length / 5)).flatMap(({ commits }) => commits);
  const amlog = new Map(
    applied.map((mark) => [mark, `${random.hex(24)}@${words(random, 1)}.example`]),
  );
  const open = pulls.filter((pull) => pull.open);
  for (const [count, pull] of open.filter(({ stage }) => stage).entries()) {
    const { commits } = submissionOf(pull, idOf);
    for (const [index, twin] of pull.twins.entries()) {
      if (count % 10 === 1) amlog.delete(twin);
      else amlog.set(twin, commits[index]?.messageId ?? "");
    }
  }
  const notes = [...amlog].map(([mark, id]) => [idOf(mark), `Message-Id: <${id}>\n`] as const);
  await fastImport(git, notesStream("refs/notes/amlog", notes));
  maintain(git);
  return open.map((pull) => submissionOf(pull, idOf));
}
