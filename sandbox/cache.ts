import type { IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { type Answer, json, type Prepared } from "./http.ts";

export interface CacheEntry {
  id: number;
  key: string;
  version: string;
  /** Undefined until the upload is complete. */
  archive?: Buffer;
}

/**
 * The Actions cache service, with the protocol version that @actions/cache uses outside github.com.
 */
export class CacheService {
  /** Whether runs are told about the service. */
  enabled = false;
  entries: CacheEntry[] = [];
  readonly #chunks = new Map<number, { offset: number; bytes: Buffer }[]>();

  /** Cuts every stored archive in half. */
  damage(): void {
    for (const entry of this.entries) {
      entry.archive = entry.archive?.subarray(0, entry.archive.length >> 1);
    }
  }

  async prepare(request: IncomingMessage, url: URL): Promise<Prepared> {
    const body = await buffer(request);
    const [, resource, id] = /\/(\w+)(?:\/(\d+))?$/.exec(url.pathname) ?? [];
    // An upload takes effect with its last request, the one that commits it.
    const write = request.method === "POST" && id !== undefined;
    const perform = (): Answer => {
      if (resource === "cache") return this.#lookUp(url);
      if (id === undefined) return this.#reserve(JSON.parse(body.toString()) as CacheEntry);
      const entry = this.entries.find((candidate) => candidate.id === Number(id));
      if (!entry) return { status: 404 };
      if (resource !== "archives") return this.#upload(entry, request, body);
      const headers = { "content-length": String(entry.archive?.length ?? 0) };
      return { status: 200, headers, body: entry.archive };
    };
    return { exchange: { service: "cache", write, bytesIn: body.length }, perform };
  }

  #lookUp(url: URL): Answer {
    const version = url.searchParams.get("version");
    const usable = this.entries.filter((entry) => entry.archive && entry.version === version);
    for (const key of url.searchParams.get("keys")?.split(",") ?? []) {
      const hit =
        usable.find((entry) => entry.key === key) ??
        usable.findLast((entry) => entry.key.startsWith(key));
      if (!hit) continue;
      const archiveLocation = `${url.origin}/_cache/archives/${hit.id}`;
      return json(200, { cacheKey: hit.key, archiveLocation });
    }
    return { status: 204 };
  }

  #reserve({ key, version }: CacheEntry): Answer {
    if (this.entries.some((entry) => entry.key === key && entry.version === version)) {
      return json(409, { message: `A cache with the key ${key} exists, and cannot be changed.` });
    }
    const id = this.#chunks.size + 1;
    this.#chunks.set(id, []);
    this.entries.push({ id, key, version });
    return json(201, { cacheId: id });
  }

  #upload(entry: CacheEntry, request: IncomingMessage, bytes: Buffer): Answer {
    const chunks = this.#chunks.get(entry.id) ?? [];
    if (request.method === "PATCH") {
      chunks.push({ offset: Number(/\d+/.exec(request.headers["content-range"] ?? "")), bytes });
    } else {
      const sorted = chunks.splice(0).sort((a, b) => a.offset - b.offset);
      entry.archive = Buffer.concat(sorted.map((chunk) => chunk.bytes));
    }
    return { status: 204 };
  }
}
