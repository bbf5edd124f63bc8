import {
  listsByAddress
} from "./replies-inbound-sources.js";
import {
  getPull,
  locatePull
} from "./run-context.js";
import {
  hasStatus
} from "./github-client.js";

// src/replies/inbound/session.ts
var PullCache = class {
  constructor(context) {
    this.context = context;
  }
  context;
  #pulls = /* @__PURE__ */ new Map();
  get(url) {
    const pull = this.#pulls.get(url) ?? this.#fetch(url);
    this.#pulls.set(url, pull);
    return pull;
  }
  async #fetch(url) {
    const ref = locatePull(this.context, url);
    if (!ref) return "not served";
    const pull = await getPull(ref);
    return pull ? { ...pull, url } : "deleted";
  }
};
function createSession(context, sources) {
  const lists = [...listsByAddress(context.config)].filter(
    ([address]) => sources.some((source) => source.lists.includes(address))
  );
  return {
    context,
    sources,
    lists: new Map(lists),
    pulls: new PullCache(context),
    known: /* @__PURE__ */ new Map(),
    damaged: /* @__PURE__ */ new Set(),
    loaded: /* @__PURE__ */ new Map(),
    discussed: /* @__PURE__ */ new Map(),
    changes: []
  };
}
var isLockedOut = (error, pull) => hasStatus(error, 403, 422) && (pull.locked || /\block/i.test(error.message));
async function postToAuthor({ context, pulls }, url, key, write) {
  const pull = await pulls.get(url);
  if (typeof pull === "string" || !pull.open) return false;
  try {
    await context.comments.upsert(pull, key, write(pull.author?.login));
    return true;
  } catch (error) {
    if (isLockedOut(error, pull)) return false;
    throw error;
  }
}

export {
  createSession,
  isLockedOut,
  postToAuthor
};
