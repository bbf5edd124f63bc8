import { type Command, InvalidArgumentError } from "commander";
import type { StateOptions } from "./options.ts";

const KEY = "a key, `root`, a pull request's number or URL, a Message-ID, or a submitted commit";

function parseCount(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

export function registerState(program: Command): void {
  const state = program.command("state").description("read and repair the records of a mirror");
  const load = () => import("./state.ts");
  const add = (name: string, description: string) =>
    state
      .command(name)
      .description(description)
      .option("--repo <OWNER/REPO>", "the mirror (default: $GITHUB_REPOSITORY)");
  add("get", "print a record, even a damaged one")
    .argument("<KEY>", KEY)
    .option("--json", "print JSON, with the key and what is wrong with the record")
    .action(async (key: string, options: StateOptions) => (await load()).get(key, options));
  add("set", "replace, change or delete a record")
    .argument("<KEY>", KEY)
    .argument("[VALUE]", "the record as JSON, or - to read it from standard input")
    .option("--merge", "change only the fields that VALUE has; null removes one")
    .option("--delete", "delete the record")
    .option("--dry-run", "show the change, and do not make it")
    .action(async (key: string, value: string | undefined, options: StateOptions) =>
      (await load()).set(key, value, options),
    );
  add("list", "list the keys, and mark the damaged records")
    .argument("[KEY]", "list only this key; for a pull request, all of its records")
    .option("--json", "print JSON, with the records")
    .action(async (key: string | undefined, options: StateOptions) =>
      (await load()).list(key, options),
    );
  add("rebuild", "restore the sent versions from GitHub, after the state was lost or set back")
    .option("--dry-run", "show the result, and change nothing")
    .action(async (options: StateOptions) => (await import("./rebuild.ts")).rebuild(options));
  add("log", "show the changes to the state, or a record's earlier values")
    .argument("[KEY]", KEY)
    .option("--depth <N>", "how many commits of the state to look through", parseCount, 1000)
    .option("--json", "print JSON")
    .action(async (key: string | undefined, options: StateOptions) =>
      (await load()).log(key, options),
    );
}
