// Writes the files that are made from the configuration's schema, actions/*/action.yml and the limits.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { parse } from "yaml";
import { root } from "./files.js";
import { composite } from "./generate-composite.js";
import { load } from "./load.js";

const read = (path) => readFileSync(join(root, path), "utf8");

const SOURCES = `export * from "./src/config/reference.ts";
  export { JOB_NAMES } from "./src/cli/package.ts";
  export { limitTables } from "./scripts/limits-reference.ts";
  export { table } from "./src/util/markdown.ts";`;

const code = (value) => `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;

function typeOf({ type, enum: values, items, anyOf }) {
  if (anyOf) return anyOf.map(typeOf).join(", or ");
  if (values) return values.map(code).join(", ");
  if (items) return items.properties ? "list of sections" : "list";
  return (
    { string: "text", integer: "number", object: "section", boolean: "true, false" }[type] ?? type
  );
}

function settingRow({ path, required, schema }) {
  const isPlain = typeof schema.default !== "object" || schema.default.length > 0;
  const fallback = schema.default !== undefined && isPlain ? code(schema.default) : "";
  return [code(path), typeOf(schema), required ? "required" : fallback, schema.description];
}

/** Lists each input or output once, with the actions that have it. */
function gather(actions, kind) {
  const all = new Map();
  for (const [action, metadata] of actions) {
    for (const [name, entry] of Object.entries(metadata[kind] ?? {})) {
      all.set(name, {
        ...entry,
        ...all.get(name),
        actions: [...(all.get(name)?.actions ?? []), action],
      });
    }
  }
  return all;
}

function fill(page, blocks) {
  const marked = /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g;
  return page.replace(marked, (_, start, name, end) => `${start}\n\n${blocks[name]}\n\n${end}`);
}

/** Maps the path of each generated file to the text that it should have. */
export async function generate() {
  const { allSettings, jsonSchema, JOB_NAMES, limitTables, table } = await load(SOURCES);
  const actions = JOB_NAMES.map((name) => [name, parse(read(`actions/${name}/action.yml`))]);
  const inputs = gather(actions, "inputs");
  const where = (names) => (names.length === actions.length ? "all" : names.join(", "));
  const blocks = {
    settings: table(["Key", "Type", "Default", "Meaning"], allSettings().map(settingRow)),
    inputs: table(
      ["Input", "Actions", "Default", "Meaning"],
      [...inputs].map(([name, input]) => [
        code(name),
        where(input.actions),
        input.default ? code(input.default) : "",
        input.description,
      ]),
    ),
    outputs: table(
      ["Action", "Output", "Meaning"],
      actions.flatMap(([action, { outputs = {} }]) =>
        Object.entries(outputs).map(([name, { description }]) => [action, code(name), description]),
      ),
    ),
  };
  const pretty = async (path, text) => {
    const filepath = join(root, path);
    return [path, await format(text, { ...(await resolveConfig(filepath)), filepath })];
  };
  return new Map([
    ["config.schema.json", `${JSON.stringify(jsonSchema(), null, 2)}\n`],
    await pretty("action.yml", composite(actions, inputs, gather(actions, "outputs"))),
    await pretty("docs/configuration.md", fill(read("docs/configuration.md"), blocks)),
    await pretty("docs/limits.md", fill(read("docs/limits.md"), limitTables())),
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of await generate()) writeFileSync(join(root, path), text);
}
