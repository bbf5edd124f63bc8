import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { RawMail } from "../types.ts";

/** Keeps the mails that this run has downloaded in a temporary file, so none is fetched twice. */
export class DownloadedMails {
  readonly #places = new Map<string, { position: number; length: number; size: number }>();
  #file: ReturnType<DownloadedMails["createFile"]> | undefined;
  #length = 0;

  constructor(private readonly tempDir = tmpdir()) {}

  async add(key: string, { bytes, size }: RawMail): Promise<void> {
    if (this.#places.has(key)) return;
    const position = this.#length;
    this.#length += bytes.length;
    const { handle } = await (this.#file ??= this.createFile());
    await handle.write(bytes, 0, bytes.length, position);
    this.#places.set(key, { position, length: bytes.length, size });
  }

  async get(key: string): Promise<RawMail | undefined> {
    const place = this.#places.get(key);
    if (!place || !this.#file) return undefined;
    const bytes = Buffer.alloc(place.length);
    await (await this.#file).handle.read(bytes, 0, place.length, place.position);
    return { bytes, size: place.size };
  }

  async close(): Promise<void> {
    if (!this.#file) return;
    const { folder, handle } = await this.#file;
    await handle.close();
    await rm(folder, { recursive: true, force: true });
  }

  private async createFile() {
    const folder = await mkdtemp(join(this.tempDir, "gitgitgadget-mails-"));
    return { folder, handle: await open(join(folder, "mails"), "w+") };
  }
}
