import {
  locatePull
} from "./part-ES2IVJSS.js";
import {
  getPull,
  hasStatus
} from "./part-FKBFPS4A.js";

// src/replies/mirror/session.ts
var Pulls = class {
  constructor(context) {
    this.context = context;
  }
  context;
  #read = /* @__PURE__ */ new Map();
  get(url) {
    const read = async () => {
      const place = locatePull(this.context, url);
      const pull = place && await getPull(place);
      return pull ? { ...pull, url } : place ? "deleted" : "not served";
    };
    const found = this.#read.get(url) ?? read();
    this.#read.set(url, found);
    return found;
  }
};
var isLockedOut = (error, pull) => hasStatus(error, 403, 422) && (pull.locked || /\block/i.test(error.message));

export {
  Pulls,
  isLockedOut
};
