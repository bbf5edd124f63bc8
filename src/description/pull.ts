// The two things about a description that take GitHub: its template, and adding to its Cc.
import type { Repo } from "../github/client.ts";
import { readFile } from "../github/contents.ts";
import { editPull, getPull, type PullRef } from "../github/pulls.ts";
import { type Mailbox, showMailbox, uniqueMailboxes } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { decodeFile, plural } from "../util/text.ts";
import { parseDescription } from "./description.ts";
import * as messages from "./messages.ts";

const NAMES = ["PULL_REQUEST_TEMPLATE.md", "pull_request_template.md"];

/** Where GitHub looks for the template, in order. */
export const TEMPLATE_PATHS = [".github/", "", "docs/"].flatMap((folder) =>
  NAMES.map((name) => folder + name),
);

/**
 * GitHub offers the template of the default branch. The base branch is asked too, as a pull request
 * may be older than a default branch that only holds the workflows.
 */
export async function readTemplate(repo: Repo, baseBranch: string): Promise<string | undefined> {
  const read = async (places: [folder: string, branch?: string][]) => {
    const files = await Promise.all(
      places.flatMap(([folder, ref]) => NAMES.map((name) => readFile(repo, folder + name, ref))),
    );
    const texts = new Set(files.flatMap((file) => (file ? decodeFile(file) : [])));
    return texts.size ? [...texts].join("\n\n") : undefined;
  };
  return (await read([[".github/"], [".github/", baseBranch]])) ?? read([[""], ["docs/"]]);
}

/** A stranger's name must not mention, link or hide anything on GitHub, nor be long. */
function ccLine({ name, address }: Mailbox): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N} .,'’()-]+|www\.|GH-/giu, " ");
  return `cc: ${showMailbox({ name: name.includes("@") ? "" : plain, address })}`;
}

/** The description with a `cc:` line for each of the mailboxes that it does not name yet. */
export function withCc(
  body: string,
  mailboxes: readonly Mailbox[],
): { body: string; added: Mailbox[] } {
  const lacking = (text: string) => {
    const known = new Set(parseDescription(text).cc.map(({ address }) => address.toLowerCase()));
    return uniqueMailboxes(mailboxes).filter(({ address }) => !known.has(address.toLowerCase()));
  };
  const added = lacking(body);
  if (!added.length) return { body, added };
  const end = body.includes("\r\n") ? "\r\n" : "\n";
  const [text, lines] = [body.trimEnd(), added.map(ccLine).join(end)];
  const endsInCc = /^cc:/i.test(text.slice(text.lastIndexOf("\n") + 1));
  const below = text ? text + end.repeat(endsInCc ? 1 : 2) + lines : lines;
  // Below a code block that is never closed, the lines would not count.
  const edited = [below, lines + end + end + text].find(
    (candidate) => candidate.length <= LIMITS.commentLength && !lacking(candidate).length,
  );
  if (edited === undefined) throw new UserError(messages.noRoomForCc());
  return { body: edited, added };
}

/** Edits the description as it is now, and gives those who were added. Refuses if it is full. */
export async function addCc(pull: PullRef, mailboxes: readonly Mailbox[]): Promise<Mailbox[]> {
  const current = mailboxes.length ? await getPull(pull) : undefined;
  if (!current) return [];
  const { body, added } = withCc(current.body, mailboxes);
  if (added.length) await editPull(pull, `add ${plural(added.length, "cc line")} to`, { body });
  if ("body" in pull) pull.body = body;
  return added;
}
