import { createHash } from "node:crypto";
import { canonicalJson } from "./key.ts";

/** Returns a short hash of a JSON value. The order of an object's keys does not matter. */
export const digest = (value: unknown): string =>
  createHash("sha256").update(canonicalJson(value)).digest("hex").slice(0, 20);
