// Converts the configuration's schema to plain data. Editors, the manual's table of settings and
// the error messages for misplaced keys use it.
import * as z from "zod";
import { configSchema } from "./schema.ts";

type Schema = z.core.JSONSchema.JSONSchema;

export interface Setting {
  /** The key's full name, such as `routes[].list.address`. */
  path: string;
  required: boolean;
  schema: Schema;
}

const OPTIONS: z.core.ToJSONSchemaParams = {
  io: "input",
  target: "draft-7",
  // zod omits the default of a `listOf` field, because it is preprocessed. Add it back.
  override({ zodSchema, jsonSchema: node }) {
    if (zodSchema instanceof z.ZodDefault) node.default = zodSchema.def.defaultValue;
  },
};

/** Returns the JSON Schema for editors. Like the parser, it accepts a single value for a list. */
export function jsonSchema(): Schema {
  const allowSingleValue = (_: string, node: Schema | undefined) => {
    const { type, items, description } = node ?? {};
    if (type !== "array") return node;
    return { description, default: node?.default, anyOf: [{ type, items }, items] };
  };
  const schema = z.toJSONSchema(configSchema, OPTIONS);
  const properties = { $schema: { type: "string" }, ...schema.properties };
  return JSON.parse(JSON.stringify({ ...schema, properties }), allowSingleValue) as Schema;
}

/** Lists every setting. Each section comes before the keys that it contains. */
export function allSettings(
  schema: Schema = z.toJSONSchema(configSchema, OPTIONS),
  prefix = "",
): Setting[] {
  return Object.entries(schema.properties ?? {}).flatMap(([key, property]) => {
    const child = property as Schema;
    const path = prefix + key;
    const items = child.items as Schema | undefined;
    return [
      { path, required: schema.required?.includes(key) ?? false, schema: child },
      ...allSettings(items ?? child, items ? `${path}[].` : `${path}.`),
    ];
  });
}
