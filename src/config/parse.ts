import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import type { z } from "zod";
import { Fault, messageOf } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { decodeFile, listed, nearest } from "../util/text.ts";
import { type Config, configSchema } from "./schema.ts";

export const CONFIG_PATH = ".github/gitgitgadget.yml";

export class ConfigError extends Fault {
  constructor(
    source: string,
    readonly problems: readonly string[],
  ) {
    super(
      `The configuration (${source}) cannot be used:\n${problems.map((p) => `- ${p}`).join("\n")}`,
    );
  }
}

type Path = readonly PropertyKey[];

const SYNTAX_REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: "YAML takes no tabs for indentation. Use spaces.",
  DUPLICATE_KEY: "this key is there twice. Merge the two.",
  MULTIPLE_DOCS: "a second document starts here. Remove the `---`.",
};
const TYPE_NAMES: Record<string, string> = {
  string: "text (put it in quotes)",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  object: "a mapping of keys to values",
};

const dotted = (path: Path) =>
  path.map((p, i) => (typeof p === "number" ? `[${p}]` : `${i ? "." : ""}${String(p)}`)).join("");

/** Where the key at `path` stands, or else the nearest key above it. */
function offsetOf(document: Document, path: Path): number {
  if (!path.length) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}

function describe(issue: z.core.$ZodIssue): [Path, string][] {
  const name = issue.path.length ? `\`${dotted(issue.path)}\`` : "the configuration";
  const say = (text: string): [Path, string][] => [[issue.path, `${name} ${text}.`]];
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map((key) => {
        const path = [...issue.path, key];
        const meant = nearest(key, issue.message.split(" ")) ?? "";
        return [path, `\`${dotted(path)}\` is not a setting. Did you mean \`${meant}\`?`];
      });
    case "invalid_type":
      if (issue.input === undefined) return say("is missing. Add it");
      return say(`must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`);
    case "invalid_value":
      return say(
        `must be ${listed(
          issue.values.map((value) => `\`${String(value)}\``),
          "or",
        )}`,
      );
    case "too_small":
      return say(issue.origin === "number" ? `must be at least ${issue.minimum}` : issue.message);
    case "too_big":
      return say(`must be at most ${issue.maximum}`);
    default:
      return say(issue.message);
  }
}

/** A key with no value counts as absent. */
function withoutNulls(value: unknown, depth = 0): unknown {
  if (depth > LIMITS.configNesting) {
    throw new Error(`It is nested over ${LIMITS.configNesting} levels deep`);
  }
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, depth + 1));
  if (typeof value !== "object" || !value) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutNulls(item, depth + 1)]));
}

/** Reads YAML or JSON. `source` says, for errors, where the text came from. */
export function parseConfig(input: string | Uint8Array, source: string): Config {
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  if (bytes.length > LIMITS.configBytes) {
    throw new ConfigError(source, [`It is over ${LIMITS.configBytes} bytes. Shorten it.`]);
  }
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeFile(bytes), { lineCounter, prettyErrors: false });
  const at = (offset: number, text: string) => `line ${lineCounter.linePos(offset).line}: ${text}`;
  const [syntax] = document.errors;
  if (syntax) {
    const remedy = `${syntax.message}. Check the indentation and the quotes.`;
    throw new ConfigError(source, [at(syntax.pos[0], SYNTAX_REMEDIES[syntax.code] ?? remedy)]);
  }
  let value: unknown;
  try {
    value = withoutNulls(document.toJS()) ?? {};
  } catch (error) {
    throw new ConfigError(source, [
      `${messageOf(error)}. Put a value that starts with * in quotes.`,
    ]);
  }
  const result = configSchema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues
    .flatMap(describe)
    .map(([path, text]) => ({ offset: offsetOf(document, path), text }))
    .sort((a, b) => a.offset - b.offset);
  throw new ConfigError(
    source,
    problems.slice(0, 20).map(({ offset, text }) => at(offset, text)),
  );
}
