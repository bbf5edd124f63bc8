// Loading its libraries takes an action about a quarter of its time. So while one run is under way,
// the process for the next is started, loads what the actions import, and waits.
import { type ChildProcess, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Launch } from "../../../sandbox/runner.ts";

// The flag keeps V8 from optimizing the HTTP parser of `fetch`, which no run lasts long enough for.
const PROGRAM = `
import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
setFlagsFromString("--liftoff-only");
const order = once(process, "message");
await Promise.allSettled(process.argv.slice(1).map((module) => import(module)));
const [{ script, env, cwd }] = await order;
process.disconnect();
Object.assign(process.env, env);
process.chdir(cwd);
await import(script);
`;

/** The modules that the actions' entry points import before they do anything. */
function importsOfActions(suite: string): string[] {
  const modules = readdirSync(join(suite, "actions")).flatMap((action) => {
    const source = readFileSync(join(suite, "dist", `${action}.js`), "utf8");
    return source.match(/(?<=^(?:import|\}) (?:.* )?")\.\/[^"]+(?=";$)/gm) ?? [];
  });
  return [...new Set(modules)].map((path) => pathToFileURL(join(suite, "dist", path)).href);
}

export class Spares {
  readonly #modules: string[];
  #next: ChildProcess;

  /** `env` has what libraries read as they load. */
  constructor(
    suite: string,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.#modules = importsOfActions(suite);
    this.#next = this.#start();
  }

  readonly launch: Launch = (script, { env, cwd }) => {
    const child = this.#next;
    child.send({ script: pathToFileURL(script).href, env, cwd });
    this.#next = this.#start();
    return child;
  };

  dismiss(): void {
    this.#next.kill("SIGKILL");
  }

  #start(): ChildProcess {
    return spawn(process.execPath, ["--input-type=module", "--eval", PROGRAM, ...this.#modules], {
      env: this.env,
      detached: true,
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
  }
}
