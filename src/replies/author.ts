// Recognizes the mails that the author of a series writes from their own mail program.
import { GitHubError } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import type { Mailbox } from "../mail/address.ts";
import { identityOf } from "../series/people.ts";
import { equalsIgnoringCase } from "../util/text.ts";

export class SeriesAuthors {
  /** The name and address of each author, by login. */
  readonly #known = new Map<string, Mailbox | undefined>();

  /** Looks up the pull request's author, once for each login. Undefined if GitHub does not answer. */
  async find(pull: Pull): Promise<Mailbox | undefined> {
    const login = pull.author?.login;
    if (!login) return undefined;
    if (!this.#known.has(login)) {
      const identity = await identityOf(pull, login).catch((error: unknown) => {
        if (error instanceof GitHubError) return undefined;
        throw error;
      });
      this.#known.set(login, identity);
    }
    return this.#known.get(login);
  }

  /** Whether the writer has the name or the address of the pull request's author. */
  async wrote(pull: Pull, writer: Mailbox): Promise<boolean> {
    const author = await this.find(pull);
    if (!author) return false;
    return (
      equalsIgnoringCase(author.address, writer.address) ||
      equalsIgnoringCase(author.name.normalize(), writer.name.normalize())
    );
  }
}
