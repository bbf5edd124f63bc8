import {
  canonicalJson
} from "./github-bot.js";

// src/state/digest.ts
import { createHash } from "node:crypto";
var digest = (value) => createHash("sha256").update(canonicalJson(value)).digest("hex").slice(0, 20);

export {
  digest
};
