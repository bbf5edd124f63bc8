import { parseDocument } from "yaml";
import { OperationalError, messageOf } from "../util/errors.ts";
import { LIMITS } from "../util/limits.ts";
import { decodeFile, oneLine, truncate } from "../util/text.ts";
import {
  characterProblems,
  mainBranchProblems,
  noBreakSpaceProblems,
  MAX_PROBLEMS,
  type ConfigProblem,
  schemaProblems,
  structureProblems,
  syntaxProblem,
  TOO_DEEP,
} from "./problems.ts";
import { type Config, configSchema } from "./schema.ts";

export const CONFIG_PATH = ".github/gitgitgadget.yml";

/** The configuration is invalid. The message lists each problem with its line number. */
export class ConfigError extends OperationalError {
  constructor(
    source: string,
    readonly problems: readonly string[],
  ) {
    super(
      `The configuration (${source}) cannot be used:\n${problems.map((p) => `- ${p}`).join("\n")}`,
    );
  }
}

/** A value in a word processor's quotes, which YAML takes for a part of the value. */
const CURLY_QUOTED = /^(?:[“”„«»]([^“”„«»]*)[“”«»"]|"([^“”"]*)[“”]|[‘’‚]([^‘’‚]*)[‘’'])$/;
/** The keys whose values are shown to people, and so keep such quotes. */
const FREE_TEXT = new Set(["welcome", "paused", "name"]);

/**
 * Prepares parsed YAML for the schema. A key with no value becomes `undefined`, so that its default
 * applies. The top-level `$schema` key, which JSON files have for editors, is removed, and so are curly
 * quotes around a value. Throws a
 * RangeError if the value is nested too deeply.
 */
function withoutBlanks(value: unknown, depth = 0): unknown {
  if (depth > LIMITS.configNesting) throw new RangeError();
  if (Array.isArray(value)) {
    return value.map((item) => (item === null ? null : withoutBlanks(item, depth + 1)));
  }
  if (typeof value === "string") return value.replace(CURLY_QUOTED, "$1$2$3");
  if (typeof value !== "object" || !value) return value ?? undefined;
  const entries = Object.entries(value).filter(([key]) => depth || key !== "$schema");
  return Object.fromEntries(
    entries.map(([key, item]) => [
      key,
      FREE_TEXT.has(key) && typeof item === "string" ? item : withoutBlanks(item, depth + 1),
    ]),
  );
}

/** Returns the configuration, or the problems that make the text invalid. */
function read(text: string): Config | ConfigProblem[] {
  // `structureProblems` finds duplicate keys. The YAML library's own check takes quadratic time,
  // and does not name the key.
  const document = parseDocument(text, { prettyErrors: false, uniqueKeys: false });
  const syntax = document.errors.slice(0, 1).map((error) => syntaxProblem(error, text));
  const [first] = [...characterProblems(text), ...syntax];
  if (first) return [first];
  let value: unknown;
  try {
    const problems = structureProblems(document);
    if (problems.length) return problems;
    value = withoutBlanks(document.toJS()) ?? {};
  } catch (error) {
    const aliases = `${messageOf(error)}. Replace the YAML aliases with their values.`;
    return [{ offset: 0, text: error instanceof RangeError ? TOO_DEEP : aliases }];
  }
  const result = configSchema.safeParse(value, { reportInput: true });
  if (!result.success)
    return [...noBreakSpaceProblems(text), ...schemaProblems(document, result.error.issues)];
  const problems = mainBranchProblems(document, result.data);
  return problems.length ? problems : result.data;
}

/** Parses a YAML or JSON configuration. Error messages name `source` as the origin of the text. */
export function parseConfig(input: string | Uint8Array, source: string): Config {
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  if (bytes.length > LIMITS.configBytes) {
    throw new ConfigError(source, [`It is over ${LIMITS.configBytes} bytes. Shorten it.`]);
  }
  const text = decodeFile(bytes);
  const result = read(text);
  if (!Array.isArray(result)) return result;
  const show = (problem: ConfigProblem) =>
    `line ${text.slice(0, problem.offset).split("\n").length}: ${truncate(oneLine(problem.text), 300)}`;
  const problems = result.sort((a, b) => a.offset - b.offset).slice(0, MAX_PROBLEMS);
  throw new ConfigError(source, problems.map(show));
}
