import { randomUUID } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Effects } from "../util/effects.ts";
import type { Report } from "../util/report.ts";

interface CacheContext {
  settings: { tempDir: string };
  effects: Effects;
  report: Report;
}

const isOffered = ({ env } = process) => !!(env.ACTIONS_CACHE_URL ?? env.ACTIONS_RESULTS_URL);

/** One text in the Actions cache. No failure of the cache fails a run. */
export class CachedText {
  readonly #prefix: string;
  readonly #path: string;
  #restored: string | undefined;

  constructor(
    private readonly run: CacheContext,
    name: string,
  ) {
    this.#prefix = `gitgitgadget-${name}-`;
    // The path is part of an entry's identity, so it has to be the same in every run.
    this.#path = join(run.settings.tempDir, `${this.#prefix}cache`);
  }

  /** The newest text that was saved, if any. */
  async restore(): Promise<string | undefined> {
    await this.#using(async ({ restoreCache }) => {
      const key = await restoreCache([this.#path], this.#prefix, [this.#prefix]);
      if (key) this.#restored = await readFile(this.#path, "utf8");
    });
    return this.#restored;
  }

  /** Saves nothing if the text is the one that was restored. */
  async save(text: string): Promise<void> {
    if (text === this.#restored) return;
    await this.#using(({ saveCache }) =>
      this.run.effects.perform("save the cache", async () => {
        await writeFile(this.#path, text);
        await saveCache([this.#path], this.#prefix + randomUUID());
      }),
    );
  }

  async #using(use: (service: typeof import("./cache-service.ts")) => Promise<void>) {
    if (!isOffered()) return;
    const { report } = this.run;
    try {
      await use(await import("./cache-service.ts"));
    } catch (error) {
      report.info(`Going on without the cache: ${report.explain(error)}`);
    } finally {
      await rm(this.#path, { force: true });
    }
  }
}
