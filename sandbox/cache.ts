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

/** The body of a request in version 2 of the protocol. */
interface TwirpRequest {
  key: string;
  version: string;
  restore_keys?: string[];
  size_bytes?: string;
}

/** The host name under which @actions/cache takes the forge for github.com, and uses version 2. */
export const VERSION_2_HOST = "forge.localhost";

/** Node's arguments that resolve `VERSION_2_HOST` to loopback, which not every system does. */
export const RESOLVER_ARGS = [
  "--import",
  `data:text/javascript,${encodeURIComponent(`import dns from "node:dns";
const { lookup } = dns;
dns.lookup = (host, ...rest) => lookup(host === "${VERSION_2_HOST}" ? "127.0.0.1" : host, ...rest);`)}`,
];

/**
 * The Actions cache service. It speaks version 2 of the protocol, as github.com does, and version 1,
 * as Enterprise Server does. @actions/cache chooses by the forge's host name.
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
    if (url.pathname.startsWith("/twirp/")) {
      const method = url.pathname.split("/").at(-1);
      const write = method === "FinalizeCacheEntryUpload";
      const fields = JSON.parse(body.toString()) as TwirpRequest;
      const perform = () => this.#call(method, fields, url.origin);
      return { exchange: { service: "cache", write, bytesIn: body.length }, perform };
    }
    const [, resource, id] = /\/(\w+)(?:\/(\d+))?$/.exec(url.pathname) ?? [];
    // An upload takes effect with its last request, the one that commits it.
    const write = request.method === "POST" && id !== undefined;
    const perform = (): Answer => {
      if (resource === "cache") return this.#lookUp(url);
      if (id === undefined) return this.#reserve(JSON.parse(body.toString()) as CacheEntry);
      const entry = this.entries.find((candidate) => candidate.id === Number(id));
      if (!entry) return { status: 404 };
      if (resource === "blobs") {
        this.#chunks.set(entry.id, [{ offset: 0, bytes: body }]);
        return { status: 201 };
      }
      if (resource !== "archives") return this.#upload(entry, request, body);
      const headers = { "content-length": String(entry.archive?.length ?? 0) };
      return { status: 200, headers, body: entry.archive };
    };
    return { exchange: { service: "cache", write, bytesIn: body.length }, perform };
  }

  /** Finds the entry for the first key that matches: exactly, or else as the newest one's prefix. */
  #find(keys: readonly string[], version: string | null): CacheEntry | undefined {
    const usable = this.entries.filter((entry) => entry.archive && entry.version === version);
    return keys
      .map(
        (key) =>
          usable.find((entry) => entry.key === key) ??
          usable.findLast((entry) => entry.key.startsWith(key)),
      )
      .find(Boolean);
  }

  /** Adds an entry that has no archive yet, and returns its ID. Undefined if the key is taken. */
  #add(key: string, version: string): number | undefined {
    if (this.entries.some((entry) => entry.key === key && entry.version === version)) {
      return undefined;
    }
    const id = this.#chunks.size + 1;
    this.#chunks.set(id, []);
    this.entries.push({ id, key, version });
    return id;
  }

  /** Answers a call of version 2. */
  #call(method: string | undefined, request: TwirpRequest, origin: string): Answer {
    const { key, version, restore_keys: prefixes = [] } = request;
    if (method === "GetCacheEntryDownloadURL") {
      const hit = this.#find([key, ...prefixes], version);
      if (!hit) return json(200, { ok: false });
      const signed_download_url = `${origin}/_cache/archives/${hit.id}`;
      return json(200, { ok: true, signed_download_url, matched_key: hit.key });
    }
    if (method === "CreateCacheEntry") {
      const id = this.#add(key, version);
      if (!id) return json(409, { code: "already_exists", msg: `The key ${key} is taken.` });
      return json(200, { ok: true, signed_upload_url: `${origin}/_cache/blobs/${id}` });
    }
    if (method !== "FinalizeCacheEntryUpload") return json(404, { code: "bad_route" });
    const entry = this.entries.find((one) => one.key === key && one.version === version);
    const bytes = entry && this.#chunks.get(entry.id)?.pop()?.bytes;
    if (!entry || bytes?.length !== Number(request.size_bytes)) return json(200, { ok: false });
    entry.archive = bytes;
    return json(200, { ok: true, entry_id: String(entry.id) });
  }

  #lookUp({ origin, searchParams }: URL): Answer {
    const keys = searchParams.get("keys")?.split(",") ?? [];
    const hit = this.#find(keys, searchParams.get("version"));
    if (!hit) return { status: 204 };
    return json(200, { cacheKey: hit.key, archiveLocation: `${origin}/_cache/archives/${hit.id}` });
  }

  #reserve({ key, version }: CacheEntry): Answer {
    const cacheId = this.#add(key, version);
    if (cacheId) return json(201, { cacheId });
    return json(409, { message: `A cache with the key ${key} exists, and cannot be changed.` });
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
