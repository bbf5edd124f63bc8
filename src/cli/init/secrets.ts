// Offers to store the credentials in the mirror's environment. The questions follow the table in
// run/credentials.ts. No value is written to a file, an argument or the output.
import type { Config } from "../../config/schema.ts";
import type { Services } from "../../run/context.ts";
import {
  ALL_CREDENTIALS,
  type Credential,
  missingCredentials,
  SYNC_SECRETS,
  SYNC_TOKEN_SECRET,
  variableName,
} from "../../run/credentials.ts";
import { ExpectedError } from "../../util/errors.ts";
import { ENVIRONMENT } from "../package.ts";
import { ask, confirm, note } from "../terminal.ts";

/** What the groups of the table are for. A group that is not named here is offered by its name. */
const PURPOSES: Record<string, string> = {
  smtp: "the login of the mail server that the bot sends through",
  imap: "the login of the bot's mailbox, to read replies and notices from it",
  oauth: "OAuth credentials, for a mail provider that accepts no password",
};
const HINTS: Record<string, string> = {
  pass: "Enter if the provider needs OAuth",
  security: "tls, starttls or none; Enter for tls",
  port: "Enter for the usual one",
};

interface CredentialQuestion extends Pick<Credential, "storedIn" | "sensitive" | "required"> {
  name: string;
  hint?: string;
}

/** Returns the questions about the mail credentials that are not in `stored`, by group. */
function missingByGroup(stored: readonly string[]): Map<string, CredentialQuestion[]> {
  const groups = new Map<string, CredentialQuestion[]>();
  for (const row of ALL_CREDENTIALS) {
    const name = variableName(row);
    if (["github", "syncApp"].includes(row.group) || !row.storedIn || stored.includes(name))
      continue;
    groups.set(row.group, [
      ...(groups.get(row.group) ?? []),
      { ...row, name, hint: HINTS[row.field] },
    ]);
  }
  return groups;
}

/** Asks for one value. Returns an empty text if it was left out, and undefined if the input ended. */
async function askValue({ name, hint, sensitive, required }: CredentialQuestion) {
  const remarks = [sensitive && "not shown", hint ?? (!required && "Enter to skip")].filter(
    Boolean,
  );
  const question = `  ${name}${remarks.length ? ` (${remarks.join("; ")})` : ""}:`;
  const answer = await ask(question, { hidden: !!sensitive });
  return sensitive === "password" ? answer : answer?.trim();
}

/** Asks whether to store a group, then for its values, and stores them. Returns the secrets' names. */
async function offerGroup(
  { mirror, report }: Services,
  purpose: string,
  questions: CredentialQuestion[],
): Promise<string[]> {
  const remark = questions.some(({ required }) => required) ? "" : " (optional)";
  if (!(await confirm(`\nStore ${purpose}?${remark}`))) return [];
  const answers = new Map<CredentialQuestion, string>();
  for (const question of questions) {
    const value = await askValue(question);
    if (value === undefined) return [];
    if (value) answers.set(question, value);
  }
  const { storeSecret, storeVariable } = await import("../../github/secrets.ts");
  const stored: string[] = [];
  for (const [{ name, storedIn }, value] of answers) {
    try {
      await (storedIn === "vars" ? storeVariable : storeSecret)(mirror, ENVIRONMENT, name, value);
      stored.push(name);
    } catch (error) {
      if (!(error instanceof ExpectedError)) throw error;
      report.fail(error, `Could not store ${name}`);
      process.exitCode = 1;
    }
  }
  return stored;
}

/**
 * Offers to store what is missing from `stored`, and returns the names that were added. Optional
 * groups are offered only with a required one, so that an upgrade asks nothing.
 */
export async function offerSecrets(
  services: Services,
  config: Config,
  stored: readonly string[],
): Promise<string[]> {
  const groups = missingByGroup(stored);
  const lacksRequired = missingCredentials((row) => stored.includes(variableName(row))).length > 0;
  const added: string[] = [];
  for (const [group, questions] of lacksRequired ? groups : []) {
    if (!questions.some(({ storedIn }) => storedIn === "secrets")) continue;
    const purpose = PURPOSES[group] ?? `the ${group} credentials`;
    added.push(...(await offerGroup(services, purpose, questions)));
  }
  if (config.sync.length && !SYNC_SECRETS.some((name) => stored.includes(name))) {
    note(
      "\nTo copy upstream's branches, sync needs a token that may write contents and workflows.",
    );
    added.push(
      ...(await offerGroup(services, "such a token", [
        { name: SYNC_TOKEN_SECRET, storedIn: "secrets", sensitive: "github-token", required: true },
      ])),
    );
  }
  return added;
}
