// What GitHub does with a workflow before a runner starts, played with GitHub's own packages.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { data, Evaluator, Lexer, Parser } from "@actions/expressions";
import { truthy } from "@actions/expressions/result";
import { parse } from "yaml";
import { root } from "../support/sandbox.ts";

export interface Occasion {
  event: string;
  payload?: object;
  inputs?: Record<string, unknown>;
  secrets?: Record<string, string>;
  vars?: Record<string, string>;
  steps?: object;
  token?: string;
}

export const read = (path: string) => readFileSync(join(root, path), "utf8");

export const TEMPLATES = readdirSync(join(root, "examples/workflows")).map(
  (name) => `examples/workflows/${name}`,
);

export const KEEP_ALIVE = "examples/optional-workflows/gitgitgadget-keep-alive.yml";

function evaluate(expression: string, occasion: Occasion, failed = false) {
  const { event, payload = {}, token = "own token", ...rest } = occasion;
  const github = { event_name: event, event: payload, token };
  const contexts = { github, inputs: {}, secrets: {}, vars: {}, steps: {}, ...rest };
  const functions = Object.entries({ success: !failed, cancelled: false }).map(([name, value]) => ({
    ...{ name, minArgs: 0, maxArgs: 0 },
    call: () => new data.BooleanData(value),
  }));
  const { tokens } = new Lexer(expression).lex();
  return new Evaluator(
    new Parser(tokens, Object.keys(contexts), functions).parse(),
    JSON.parse(JSON.stringify(contexts), data.reviver),
    new Map(functions.map((definition) => [definition.name, definition])),
  ).evaluate();
}

export const expand = (text: string, occasion: Occasion): string =>
  text.replace(/\$\{\{(.*?)\}\}/gs, (_, inner) => evaluate(inner, occasion).coerceString());

export const expandAll = (values: Record<string, string> = {}, occasion: Occasion) =>
  Object.fromEntries(Object.entries(values).map(([key, text]) => [key, expand(text, occasion)]));

/** As on GitHub, a condition that names no status holds only while nothing has failed. */
export function holds(condition = "true", occasion: Occasion, failed = false): boolean {
  const inner = condition.replace(/^\$\{\{(.*)\}\}$/s, "$1");
  const whole = inner.includes("cancelled()") ? inner : `success() && (${inner})`;
  return truthy(evaluate(whole, occasion, failed));
}

/** The jobs that get a runner, each with its queue and the steps that run. */
export function jobsFor(workflows: string[], given: Occasion) {
  return workflows.flatMap((text) => {
    const { on, jobs } = parse(text);
    if (!(given.event in on)) return [];
    const { types, inputs = {} } = on[given.event] ?? {};
    if (types && !types.includes(given.payload?.action)) return [];
    if (Object.keys(given.inputs ?? {}).some((name) => !(name in inputs))) return [];
    const defaults = Object.entries(inputs).map(([name, input]) => [name, input.default ?? ""]);
    const occasion = { ...given, inputs: { ...Object.fromEntries(defaults), ...given.inputs } };
    return Object.entries(jobs)
      .filter(([, job]) => holds(job.if, occasion))
      .map(([name, job]) => ({
        name,
        group: expand(job.concurrency.group, occasion),
        permissions: job.permissions,
        steps: job.steps
          .filter((step) => holds(step.if, occasion))
          .map((step) => ({ ...step, with: expandAll(step.with, occasion) })),
      }));
  });
}
