// Puts what is wrong with a configuration into words, each with its place and its remedy.
import { type Document, isMap, isNode, isScalar, isSeq, visit, type YAMLError } from "yaml";
import type * as z from "zod";
import { LIMITS } from "../util/limits.ts";
import { listed, nearest } from "../util/text.ts";
import { allSettings } from "./reference.ts";

export interface ConfigProblem {
  /** In the text. */
  offset: number;
  text: string;
}

type Path = readonly PropertyKey[];

export const MOST_PROBLEMS = 20;
export const TOO_DEEP = `this is nested over ${LIMITS.configNesting} levels deep. Flatten it.`;
const QUOTE_STAR = "YAML reads a leading * as an alias. Put the value in quotes.";

const SYNTAX_REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: "YAML takes no tabs for indentation. Use spaces.",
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

/** Characters that YAML would take without complaint, though no one means them. */
export function characterProblems(text: string): ConfigProblem[] {
  return [
    { offset: text.indexOf("\uFFFD"), text: "this is not UTF-8. Save the file as UTF-8." },
    {
      offset: text.search(/^ *\u00A0/m),
      text: "this is indented with no-break spaces, as when copied from a web page. Use spaces.",
    },
  ].filter(({ offset }) => offset >= 0);
}

/** What YAML reports as something else, and often on another line. */
const SLIPS: [RegExp, string][] = [
  [/^```/m, "this is a Markdown fence. Remove it, and the one at the end."],
  [/^[ \t]*\/\//m, "a comment starts with #, not with //."],
  [/^[ -]*\w[\w-]*:\u00A0/m, "a no-break space follows the colon. Use a plain space."],
];

export function syntaxProblem({ code, message, pos }: YAMLError, source: string): ConfigProblem {
  const slips = SLIPS.map(([pattern, text]) => ({ offset: source.search(pattern), text }));
  const text = SYNTAX_REMEDIES[code] ?? `${message}. Check the indentation and the quotes.`;
  return slips.find(({ offset }) => offset >= 0 && offset <= pos[1]) ?? { offset: pos[0], text };
}

/** Keys that are there twice, and patterns that were read as aliases. */
export function structureProblems(document: Document): ConfigProblem[] {
  const problems: ConfigProblem[] = [];
  const anchors = new Set<string | undefined>();
  visit(document, {
    Value: (_, node) => {
      anchors.add(node.anchor);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        const text = `\`${String(key.value)}\` is there twice. Merge the two.`;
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

/** Where the key at `path` stands, or else the nearest key above it. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    // A single value may stand for a list.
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

/** The keys that the mapping at `path` must have, or else the first few that it may have. */
function keysBelow(path: Path): string[] {
  const prefix = path.length ? `${dotted(path).replace(/\[\d+\]/g, "[]")}.` : "";
  const children = allSettings()
    .filter((setting) => setting.path.startsWith(prefix))
    .map(({ path: whole, required }) => ({ key: whole.slice(prefix.length), required }))
    .filter(({ key }) => !key.includes("."));
  const required = children.filter((child) => child.required);
  return (required.length ? required : children.slice(0, 2)).map(({ key }) => key);
}

function unknownKey(path: Path, key: string, siblings: string[]): string {
  const [elsewhere] = allSettings()
    .map((setting) => setting.path)
    .filter((whole) => `.${whole}`.endsWith(`.${key}`))
    .sort((a, b) => a.length - b.length);
  const hint = elsewhere ? ` Or nest it, so that it is \`${elsewhere}\`.` : "";
  const meant = nearest(key.slice(0, 100), siblings) ?? "";
  return `\`${dotted([...path, key])}\` is not a setting. Did you mean \`${meant}\`?${hint}`;
}

function complaint(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "object") {
        const keys = keysBelow(issue.path);
        if (issue.input !== undefined) return `must hold keys, such as ${listed(quoted(keys))}`;
        return `is missing. Add ${listed(quoted(keys.map((key) => dotted([...issue.path, key]))))}`;
      }
      if (issue.input === undefined) return "is missing. Add it";
      if (Array.isArray(issue.input)) return "takes one value, not a list";
      if (typeof issue.input === "string" && /^(\d+|true|false)$/.test(issue.input)) {
        return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, without quotes`;
      }
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${listed(quoted(issue.values), "or")}`;
    case "too_small":
      return issue.origin === "number" ? `must be at least ${issue.minimum}` : issue.message;
    case "too_big":
      return `must be at most ${issue.maximum}`;
    default:
      return issue.message;
  }
}

export function schemaProblems(document: Document, issues: z.core.$ZodIssue[]): ConfigProblem[] {
  return issues.slice(0, MOST_PROBLEMS).flatMap((issue) => {
    const { path } = issue;
    if (issue.code === "unrecognized_keys") {
      return issue.keys.slice(0, MOST_PROBLEMS).map((key) => ({
        offset: offsetOf(document, [...path, key]),
        text: unknownKey(path, key, issue.message.split(" ")),
      }));
    }
    const name = path.length ? `\`${dotted(path)}\`` : "the configuration";
    return { offset: offsetOf(document, path), text: `${name} ${complaint(issue)}.` };
  });
}
