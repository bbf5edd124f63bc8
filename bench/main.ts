import { execFileSync } from "node:child_process";
import { availableParallelism, cpus, loadavg } from "node:os";
import { join, resolve } from "node:path";
import { note, print, printJson, showError } from "../src/cli/terminal.ts";
import { Store } from "./generate/store.ts";
import { Meter } from "./meter.ts";
import { type Options, readOptions } from "./options.ts";
import { judge, type RowName, type Sample } from "./rows.ts";
import { mailbox } from "./scenarios/mailbox.ts";
import { mirror } from "./scenarios/mirror.ts";
import type { Bench } from "./scenarios/scenario.ts";
import { submit } from "./scenarios/submit.ts";
import { sync } from "./scenarios/sync.ts";
import { update } from "./scenarios/update.ts";
import { watch } from "./scenarios/watch.ts";
import { webArchives } from "./scenarios/web-archive.ts";
import { type Sizes, sizesFor } from "./sizes.ts";
import { table } from "./table.ts";
import { createWorld, generate } from "./world.ts";

interface Places {
  /** The top folder of the repository. */
  root: string;
  /** The package that is measured, with fresh bundles. */
  built: string;
  /** A folder that is removed at the end. */
  scratch: string;
}

/** Runs the scenarios. One that fails is reported, and does not stop the others. */
async function measure({ root, built, scratch }: Places, sizes: Sizes, options: Options) {
  const folder = join(root, "bench");
  const generated = await generate(new Store(resolve(options.keep), folder), sizes);
  const samples = new Map<RowName, [Sample, ...Sample[]]>();
  const bench: Bench = {
    meter: new Meter(folder),
    built,
    wants: (row) => options.only?.includes(row) ?? true,
    report(row, figures, checked) {
      if (bench.wants(row)) samples.set(row, [{ figures, checked }, ...(samples.get(row) ?? [])]);
    },
  };
  const scenarios = [submit, mirror, mailbox, ...webArchives, update, sync, watch].filter(
    ({ rows }) => rows.some(bench.wants),
  );
  for (let round = 0; round < options.repeat; round++) {
    for (const scenario of scenarios) {
      note(`Measuring ${scenario.rows.filter(bench.wants).join(", ")}`);
      const world = await createWorld(generated, built, scratch);
      const stop = () => void world.sandbox.workflows.killAll();
      process.once("exit", stop);
      world.sandbox.traffic.delayMs = options.delay;
      await scenario.play(world, bench).catch(fail);
      await world.sandbox.dispose();
      process.off("exit", stop);
    }
  }
  return [...samples].map(([row, all]) => judge(row, all));
}

function fail(error: unknown): void {
  showError(error);
  process.exitCode = 1;
}

function describeMachine() {
  const version = (program: string) => execFileSync(program, ["--version"]).toString().trim();
  return {
    cpu: cpus()[0]?.model ?? "unknown",
    cores: availableParallelism(),
    load: Number(loadavg()[0]?.toFixed(1)),
    node: version(process.env.SANDBOX_NODE ?? process.execPath),
    git: version("git").replace("git version ", ""),
  };
}

const pairs = (values: object) =>
  Object.entries(values)
    .map(([name, value]) => `${name} ${String(value)}`)
    .join(", ");

export async function main({
  build,
  ...places
}: Omit<Places, "built"> & { build: () => Promise<string> }) {
  const options = readOptions();
  const sizes = sizesFor(options.size, options.scale ?? {});
  const machine = describeMachine();
  // The sandboxes are created in the scratch folder, which is removed even after an interrupt.
  process.env.TMPDIR = places.scratch;
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(130));
  try {
    const results = await measure({ ...places, built: await build() }, sizes, options);
    const method = { delayMs: options.delay, repeat: options.repeat };
    if (options.json) printJson({ machine, sizes, ...method, results });
    else print([pairs(machine), pairs({ ...sizes, ...method }), "", table(results)].join("\n"));
  } catch (error) {
    fail(error);
  }
}
