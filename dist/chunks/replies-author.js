import {
  identityOf
} from "./series-people.js";
import {
  GitHubError
} from "./github-client.js";
import {
  equalsIgnoringCase
} from "./util-text.js";

// src/replies/author.ts
var SeriesAuthors = class {
  /** The name and address of each author, by login. */
  #known = /* @__PURE__ */ new Map();
  /** Looks up the pull request's author, once for each login. Undefined if GitHub does not answer. */
  async find(pull) {
    const login = pull.author?.login;
    if (!login) return void 0;
    if (!this.#known.has(login)) {
      const identity = await identityOf(pull, login).catch((error) => {
        if (error instanceof GitHubError) return void 0;
        throw error;
      });
      this.#known.set(login, identity);
    }
    return this.#known.get(login);
  }
  /** Whether the writer has the name or the address of the pull request's author. */
  async wrote(pull, writer) {
    const author = await this.find(pull);
    if (!author) return false;
    return equalsIgnoringCase(author.address, writer.address) || equalsIgnoringCase(author.name.normalize(), writer.name.normalize());
  }
};

export {
  SeriesAuthors
};
