// Reads the pull request template from GitHub, and adds Cc lines to a description there.
import type { Repo } from "../github/client.ts";
import { readFile } from "../github/contents.ts";
import { editPull, getPull, type PullRef } from "../github/pulls.ts";
import { type Mailbox, showMailbox, uniqueMailboxes } from "../mail/address.ts";
import { UserError } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { decodeFile, plural } from "../util/text.ts";
import { parseCcList } from "./description.ts";
import * as messages from "./messages.ts";

const NAMES = ["PULL_REQUEST_TEMPLATE.md", "pull_request_template.md"];

/** Where GitHub looks for the template, in order. */
export const TEMPLATE_PATHS = [".github/", "", "docs/"].flatMap((folder) =>
  NAMES.map((name) => folder + name),
);

/**
 * Reads the pull request template. GitHub uses the one on the default branch. The base branch is
 * read too, because the pull request may have been opened before `init` changed the default branch.
 * Leave out `baseBranch` if it is known to be the default branch.
 */
export async function readTemplate(repo: Repo, baseBranch?: string): Promise<string | undefined> {
  const read = async (places: [folder: string, branch?: string][]) => {
    const files = await Promise.all(
      places.flatMap(([folder, ref]) => NAMES.map((name) => readFile(repo, folder + name, ref))),
    );
    const texts = new Set(files.flatMap((file) => (file ? decodeFile(file) : [])));
    return texts.size ? [...texts].join("\n\n") : undefined;
  };
  const inGitHubFolder = baseBranch
    ? read([[".github/"], [".github/", baseBranch]])
    : read([[".github/"]]);
  return (await inGitHubFolder) ?? read([[""], ["docs/"]]);
}

/**
 * Formats a `cc:` line. The name comes from an untrusted mail, so it is shortened, and anything
 * that GitHub would show as a mention, a link or markup is removed.
 */
function ccLine({ name, address }: Mailbox): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N} .,'’()-]+|www\.|GH-/giu, " ");
  return `cc: ${showMailbox({ name: name.includes("@") ? "" : plain, address })}`;
}

/** Returns the description with a `cc:` line added for each mailbox that it does not list yet. */
export function withCc(
  body: string,
  mailboxes: readonly Mailbox[],
): { body: string; added: Mailbox[] } {
  const missingFrom = (text: string) => {
    const known = new Set(parseCcList(text).map(({ address }) => address.toLowerCase()));
    return uniqueMailboxes(mailboxes).filter(({ address }) => !known.has(address.toLowerCase()));
  };
  const added = missingFrom(body);
  if (!added.length) return { body, added };
  const end = body.includes("\r\n") ? "\r\n" : "\n";
  const text = body.trimEnd();
  const lines = added.map(ccLine).join(end);
  const endsInCc = /^cc:/i.test(text.slice(text.lastIndexOf("\n") + 1));
  const below = text ? text + end.repeat(endsInCc ? 1 : 2) + lines : lines;
  // Append the lines if possible. If the description ends in an unclosed code block, they would be
  // read as code there, so put them at the top.
  const edited = [below, lines + end + end + text].find(
    (candidate) => candidate.length <= LIMITS.commentLength && !missingFrom(candidate).length,
  );
  if (edited === undefined) throw new UserError(messages.noRoomForCc());
  return { body: edited, added };
}

/**
 * Adds `cc:` lines to the current description on GitHub, and returns the mailboxes that were added.
 * Throws a UserError if the description would become too long.
 */
export async function addCc(pull: PullRef, mailboxes: readonly Mailbox[]): Promise<Mailbox[]> {
  const current = mailboxes.length ? await getPull(pull) : undefined;
  if (!current) return [];
  const { body, added } = withCc(current.body, mailboxes);
  if (added.length) await editPull(pull, `add ${plural(added.length, "cc line")} to`, { body });
  if ("body" in pull) pull.body = body;
  return added;
}
