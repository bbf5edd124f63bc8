// Creates git objects and packs without starting git. See gitformat-pack(5).
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import type { Git } from "./git.ts";
import type { GitObject } from "./objects.ts";

const PACK_TYPES = { commit: 1, tree: 2, blob: 3, tag: 4 };

export interface NewObject extends GitObject {
  type: keyof typeof PACK_TYPES;
}

const sha1 = (data: Buffer) => createHash("sha1").update(data).digest();
const withHeader = (type: string, data: Buffer) =>
  Buffer.concat([Buffer.from(`${type} ${data.length}\0`), data]);

export const createObject = (type: NewObject["type"], data: Buffer): NewObject => ({
  id: sha1(withHeader(type, data)).toString("hex"),
  type,
  data,
});

/** Adds the objects to a bare repository, as loose objects. */
export function storeObjects(git: Git, objects: readonly NewObject[]): void {
  for (const { id, type, data } of objects) {
    const folder = join(git.dir, "objects", id.slice(0, 2));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, id.slice(2)), deflateSync(withHeader(type, data), { level: 1 }));
  }
}

/** Encodes an object's type and size: four bits of the size, then seven bits in each further byte. */
function packEntryHeader({ type, data }: NewObject): Buffer {
  const bytes = [(PACK_TYPES[type] << 4) | (data.length & 0x0f)];
  for (let rest = data.length >>> 4; rest > 0; rest >>>= 7) bytes.push(rest & 0x7f);
  return Buffer.from(bytes.map((byte, index) => (index < bytes.length - 1 ? byte | 0x80 : byte)));
}

/** Returns a pack of the objects, without deltas. */
export function createPack(objects: readonly NewObject[]): Buffer {
  const header = Buffer.from("PACK\0\0\0\x02\0\0\0\0", "latin1");
  header.writeUInt32BE(objects.length, 8);
  const entries = objects.flatMap((object) => [packEntryHeader(object), deflateSync(object.data)]);
  const pack = Buffer.concat([header, ...entries]);
  return Buffer.concat([pack, sha1(pack)]);
}
