// The schema as data: for editors, for the manual, and for saying where a stray key belongs.
import * as z from "zod";
import { configSchema } from "./schema.ts";

type Schema = z.core.JSONSchema.JSONSchema;

export interface Setting {
  /** Such as `routes[].list.address`. */
  path: string;
  required: boolean;
  schema: Schema;
}

const OPTIONS: z.core.ToJSONSchemaParams = {
  io: "input",
  target: "draft-7",
  // The library leaves out the default of a list, as that may be given as a single value.
  override({ zodSchema, jsonSchema: node }) {
    if (zodSchema instanceof z.ZodDefault) node.default = zodSchema.def.defaultValue;
  },
};

/** For editors. As in the parser, a single value may stand for a list. */
export function jsonSchema(): Schema {
  const widen = (_: string, node: Schema | undefined) => {
    const { type, items, description } = node ?? {};
    if (type !== "array") return node;
    return { description, default: node?.default, anyOf: [{ type, items }, items] };
  };
  const schema = z.toJSONSchema(configSchema, OPTIONS);
  const properties = { $schema: { type: "string" }, ...schema.properties };
  return JSON.parse(JSON.stringify({ ...schema, properties }), widen) as Schema;
}

/** Every key, each section in front of what it holds. */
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
