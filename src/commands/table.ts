// The table of all commands. The parser, the permission check and `/help` read it, and a test
// compares the contributor's guide with it. Large handlers that `/submit` does not need are loaded
// only when their command runs.
import { code, fence, table } from "../util/markdown.ts";
import { allow, disallow } from "./permissions/allow.ts";
import type { CommandPermission } from "./permissions/authorize.ts";
import { cc } from "./cc.ts";
import type { Handler } from "./invocation.ts";
import { MATCH, match } from "./match.ts";
import * as messages from "./messages.ts";
import type { CommandSyntax } from "./parse.ts";
import { preview, resend, submit } from "./send.ts";
import { ON_BEHALF, SUBMIT_OPTIONS } from "./send-options.ts";
import { REPLY_SYNTAX } from "./waiting-replies.ts";

export interface Command extends CommandSyntax {
  /** The arguments, as `/help` and the manual show them. */
  usage?: string;
  who: CommandPermission;
  /** What the command does, as `/help` and the manual describe it. */
  effect: string;
  /**
   * The command sends mail, which cannot be taken back. So unexpected arguments are rejected, and a
   * rejection is stored.
   */
  sendsMail?: boolean;
  run: Handler;
}

const ANYTHING = /^/;
const LOGIN = /^@?[\w-]+$/;

export const COMMANDS: readonly Command[] = [
  {
    name: "submit",
    usage: "[--when-green] [--on-behalf]",
    takes: SUBMIT_OPTIONS,
    who: "permitted author",
    effect: "Sends the next version to the list; with `--when-green`, once the checks have passed",
    sendsMail: true,
    run: submit,
  },
  {
    name: "preview",
    usage: "[--on-behalf]",
    takes: ON_BEHALF,
    who: "permitted",
    effect: "Sends the same mails to you alone",
    sendsMail: true,
    run: preview,
  },
  {
    name: "resend",
    usage: "[--on-behalf]",
    takes: ON_BEHALF,
    who: "permitted author",
    effect: "Sends the last version again, marked RESEND",
    sendsMail: true,
    run: resend,
  },
  {
    ...REPLY_SYNTAX,
    usage: "<text>",
    who: "permitted",
    effect: "Sends the text to the list, as an answer to a mail",
    sendsMail: true,
    run: async (...args) => (await import("./reply.ts")).reply(...args),
  },
  {
    name: "trailers",
    who: "author",
    effect: "Offers the series with the Reviewed-by, Acked-by and Tested-by given on the list",
    run: async (...args) => (await import("./trailers.ts")).trailers(...args),
  },
  {
    name: "cc",
    usage: "<addresses>",
    takes: /\w@/,
    who: "permitted",
    effect: "Adds `cc:` lines to the description",
    run: cc,
  },
  {
    name: "reviewers",
    who: "permitted",
    effect: "Suggests people from the history of the changed files, and adds no one",
    run: async (...args) => (await import("./reviewers/index.ts")).reviewers(...args),
  },
  {
    name: "allow",
    usage: "[user]",
    takes: LOGIN,
    who: "permitted",
    effect: "Permits a user, by default the author",
    run: allow,
  },
  {
    name: "disallow",
    usage: "[user]",
    takes: LOGIN,
    who: "permitted",
    effect: "Removes a user from the allow list, by default the author",
    run: disallow,
  },
  {
    name: "match",
    usage: "[patch] <commit, none or auto>",
    takes: MATCH,
    who: "maintainer",
    effect: "Corrects which upstream commit a patch became",
    run: match,
  },
  {
    name: "status",
    who: "anyone",
    effect: "Shows what was sent, who has replied, whose turn it is, and the status upstream",
    run: async (...args) => (await import("./status.ts")).status(...args),
  },
  {
    name: "help",
    who: "anyone",
    effect: "Shows this table",
    run: () => Promise.resolve(messages.help(commandTable())),
  },
  {
    name: "test",
    usage: "[text]",
    takes: ANYTHING,
    hasText: true,
    who: "anyone",
    effect: "Echoes the text, to show that commands arrive",
    run: (_, { text }) => Promise.resolve(messages.echo(text && fence(text))),
  },
];

const WHO: Record<CommandPermission, string> = {
  anyone: "anyone",
  permitted: "permitted users",
  author: "the author",
  "permitted author": "the author, if permitted; maintainers with `--on-behalf`",
  maintainer: "maintainers",
};

const usageOf = ({ name, usage }: Command): string => `/${name}${usage ? ` ${usage}` : ""}`;

/** Formats the commands as a Markdown table. */
export const commandTable = (): string =>
  table(
    ["Command", "Who", "Effect"],
    COMMANDS.map((command) => [code(usageOf(command)), WHO[command.who], command.effect]),
  );
