// Builds the error messages for an invalid configuration. Each says where the mistake is and how to
// fix it.
import { type Document, isMap, isNode, isScalar, isSeq, visit, type YAMLError } from "yaml";
import type * as z from "zod";
import { LIMITS } from "../util/limits.ts";
import { equalsIgnoringCase, formatList, nearest } from "../util/text.ts";
import { allSettings } from "./reference.ts";
import type { Config } from "./schema.ts";

export interface ConfigProblem {
  /** The position of the mistake in the configuration's text. */
  offset: number;
  text: string;
}

type Path = readonly PropertyKey[];

export const MAX_PROBLEMS = 20;
export const TOO_DEEP = `this is nested over ${LIMITS.configNesting} levels deep. Flatten it.`;
const QUOTE_STAR = "YAML reads a leading * as an alias. Put the value in quotes.";

const STRAIGHT_QUOTES = 'Replace the curly quotes with straight ones (")';

const SYNTAX_HINTS: Record<string, string> = {
  TAB_AS_INDENT: "YAML does not allow tabs for indentation. Use spaces.",
  MULTIPLE_DOCS: "a second document starts here. Remove the `---`.",
  BAD_ALIAS: QUOTE_STAR,
  RESOURCE_EXHAUSTION: TOO_DEEP,
};
const TYPE_NAMES: Record<string, string> = {
  string: "text (put it in quotes)",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

const quoted = (values: readonly unknown[]) => values.map((value) => `\`${String(value)}\``);
const dotted = (path: Path) =>
  path.map((p, i) => (typeof p === "number" ? `[${p}]` : `${i ? "." : ""}${String(p)}`)).join("");

/** Finds characters that YAML accepts but that are always a mistake. */
export function characterProblems(text: string): ConfigProblem[] {
  return [
    { offset: text.indexOf("\uFFFD"), text: "this is not UTF-8. Save the file as UTF-8." },
    {
      offset: text.search(/^ *\u00A0/m),
      text: "this is indented with no-break spaces, as when copied from a web page. Use spaces.",
    },
  ].filter(({ offset }) => offset >= 0);
}

const NO_BREAK_SPACE: [RegExp, string] = [
  /^[ -]*\w[\w-]*:\u00A0/m,
  "a no-break space follows the colon. Use a plain space.",
];

/** Finds a key that YAML has taken for text. That can be valid YAML, which the schema then rejects. */
export function noBreakSpaceProblems(source: string): ConfigProblem[] {
  const [pattern, text] = NO_BREAK_SPACE;
  const offset = source.search(pattern);
  return offset < 0 ? [] : [{ offset, text }];
}

/** Common mistakes for which the YAML parser gives a misleading error, often on the wrong line. */
const COMMON_MISTAKES: [RegExp, string][] = [
  [/^```/m, "this is a Markdown fence. Remove it, and the one at the end."],
  [/^[ \t]*\/\//m, "a comment starts with #, not with //."],
  NO_BREAK_SPACE,
];

/** Explains a YAML syntax error. A common mistake at or before the error is reported instead. */
export function syntaxProblem({ code, message, pos }: YAMLError, source: string): ConfigProblem {
  const mistakes = COMMON_MISTAKES.map(([pattern, text]) => ({
    offset: source.search(pattern),
    text,
  }));
  const line = source.slice(source.lastIndexOf("\n", pos[0]) + 1).split("\n", 1)[0] ?? "";
  const advice = /[“”„‘]/.test(line) ? STRAIGHT_QUOTES : "Check the indentation and the quotes";
  const text = SYNTAX_HINTS[code] ?? `${message}. ${advice}.`;
  return mistakes.find(({ offset }) => offset >= 0 && offset <= pos[1]) ?? { offset: pos[0], text };
}

/** Finds duplicate keys, and unquoted patterns such as `*-next` that YAML read as aliases. */
export function structureProblems(document: Document): ConfigProblem[] {
  const problems: ConfigProblem[] = [];
  const anchors = new Set<string | undefined>();
  visit(document, {
    Value: (_, node) => {
      anchors.add(node.anchor);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        const text = `\`${String(key.value)}\` appears twice. Merge the two.`;
        if (seen.has(key.value)) problems.push({ offset: key.range?.[0] ?? 0, text });
        seen.add(key.value);
      }
    },
    Alias: (_, { source, range }) => {
      if (!anchors.has(source)) problems.push({ offset: range?.[0] ?? 0, text: QUOTE_STAR });
    },
  });
  return problems;
}

/** Returns the position of the key at `path`. If that key is missing, uses its closest parent. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    // The schema accepts a single value for a list, so the YAML may have no list to index.
    if (typeof step === "number" && !isSeq(node)) continue;
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const mark = pair?.key ?? node;
    if (isNode(mark)) offset = mark.range?.[0] ?? offset;
  }
  return offset;
}

/** Reports a `main-branch` that differs from a tracked branch only in case. Git tells them apart. */
export function mainBranchProblems(document: Document, config: Config): ConfigProblem[] {
  const main = config["main-branch"];
  const tracked = [
    config.upstream,
    ...config.routes.flatMap((route) => route.upstream ?? []),
  ].flatMap(({ branches = [], closing = [] }) => [...branches, ...closing]);
  if (!main || tracked.includes(main)) return [];
  const similar = tracked.find((name) => equalsIgnoringCase(name, main));
  if (!similar) return [];
  const text = `\`main-branch\` is \`${main}\`, but the tracked branch is \`${similar}\`. For git these are two branches. Spell both as the repository does.`;
  return [{ offset: offsetOf(document, ["main-branch"]), text }];
}

/**
 * Returns the required keys of the section at `path`. If it has none, returns its first two keys.
 */
function keysBelow(path: Path): string[] {
  const prefix = path.length ? `${dotted(path).replace(/\[\d+\]/g, "[]")}.` : "";
  const children = allSettings()
    .filter((setting) => setting.path.startsWith(prefix))
    .map(({ path: whole, required }) => ({ key: whole.slice(prefix.length), required }))
    .filter(({ key }) => !key.includes("."));
  const required = children.filter((child) => child.required);
  return (required.length ? required : children.slice(0, 2)).map(({ key }) => key);
}

/** Suggests a similar key, or the section that the key belongs in. Otherwise lists the valid keys. */
function unknownKey(path: Path, key: string, siblings: string[]): string {
  const [elsewhere] = allSettings()
    .map((setting) => setting.path)
    .filter((whole) => `.${whole}`.endsWith(`.${key}`))
    .sort((a, b) => a.length - b.length);
  const similar = nearest(key.slice(0, 100), siblings);
  const hints = [
    similar && `Did you mean \`${similar}\`?`,
    elsewhere && `${similar ? "Or move" : "Move"} it, so that it becomes \`${elsewhere}\`.`,
  ].filter(Boolean);
  const advice = hints.join(" ") || `The settings here are ${formatList(quoted(siblings))}.`;
  return `\`${dotted([...path, key])}\` is not a setting. ${advice}`;
}

/** Describes a schema error. The result continues a sentence that starts with the key's name. */
function describeIssue(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "object") {
        const keys = keysBelow(issue.path);
        if (issue.input !== undefined)
          return `must be a section with keys, such as ${formatList(quoted(keys))}`;
        return `is missing. Add ${formatList(quoted(keys.map((key) => dotted([...issue.path, key]))))}`;
      }
      if (issue.input === undefined) return "is missing. Add it";
      if (Array.isArray(issue.input)) return "takes one value, not a list";
      if (typeof issue.input === "string" && /^(\d+|true|false)$/.test(issue.input)) {
        return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, without quotes`;
      }
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${formatList(quoted(issue.values), "or")}`;
    case "too_small":
      return issue.origin === "number" ? `must be at least ${issue.minimum}` : issue.message;
    case "too_big":
      return `must be at most ${issue.maximum}`;
    default:
      return issue.message;
  }
}

/** Turns zod's validation errors into messages with positions. */
export function schemaProblems(document: Document, issues: z.core.$ZodIssue[]): ConfigProblem[] {
  return issues.slice(0, MAX_PROBLEMS).flatMap((issue) => {
    const { path } = issue;
    if (issue.code === "unrecognized_keys") {
      return issue.keys.slice(0, MAX_PROBLEMS).map((key) => ({
        offset: offsetOf(document, [...path, key]),
        text: unknownKey(path, key, issue.message.split(" ")),
      }));
    }
    const name = path.length ? `\`${dotted(path)}\`` : "the configuration";
    const hasCurlyQuote = typeof issue.input === "string" && /^[“”„‘]|[“”’]$/.test(issue.input);
    const advice = hasCurlyQuote ? ` ${STRAIGHT_QUOTES}.` : "";
    return { offset: offsetOf(document, path), text: `${name} ${describeIssue(issue)}.${advice}` };
  });
}
