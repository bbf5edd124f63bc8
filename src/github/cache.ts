import { randomUUID } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Effects } from "../util/effects.ts";
import type { Report } from "../util/report.ts";

interface CacheContext {
  settings: { tempDir: string; cachedTexts?: Map<string, string> };
  effects: Effects;
  report: Report;
}

/** Whether the runner provides the cache service. */
const isCacheAvailable = ({ env } = process) =>
  !!(env.ACTIONS_CACHE_URL ?? env.ACTIONS_RESULTS_URL);

/**
 * A text that is kept in the Actions cache between runs. Cache errors are logged and never fail a
 * run. `watch` has no such cache, and keeps the text in `settings.cachedTexts` instead.
 */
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

  /** Returns the most recently saved text, or undefined if there is none. */
  async restore(): Promise<string | undefined> {
    this.#restored = this.run.settings.cachedTexts?.get(this.#prefix);
    await this.#withCache(async ({ restoreCache }) => {
      const key = await restoreCache([this.#path], this.#prefix, [this.#prefix]);
      if (key) this.#restored = await readFile(this.#path, "utf8");
    });
    return this.#restored;
  }

  /** Saves the text as a new cache entry, unless it equals the restored text. */
  async save(text: string): Promise<void> {
    if (text === this.#restored) return;
    this.run.settings.cachedTexts?.set(this.#prefix, text);
    await this.#withCache(({ saveCache }) =>
      this.run.effects.perform("save the cache", async () => {
        await writeFile(this.#path, text);
        await saveCache([this.#path], this.#prefix + randomUUID());
      }),
    );
  }

  /**
   * Loads the cache library and calls `use`, if there is a cache. Removes the temporary file
   * afterwards.
   */
  async #withCache(use: (service: typeof import("./cache-service.ts")) => Promise<void>) {
    if (!isCacheAvailable()) return;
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
