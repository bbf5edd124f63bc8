// This is a separate module so that only runs that use the cache load this large package.
export { restoreCache, saveCache } from "@actions/cache";
