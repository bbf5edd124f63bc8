// A module of its own, so that only a run with a cache pays for loading this large package.
export { restoreCache, saveCache } from "@actions/cache";
