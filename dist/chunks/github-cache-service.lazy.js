// src/github/cache-service.ts
import { restoreCache, saveCache } from "../vendor/actions-cache.js";
export {
  restoreCache,
  saveCache
};
