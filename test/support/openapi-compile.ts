// Turns the part of GitHub's OpenAPI description that the sandbox serves into validators. Reading
// the description and compiling take seconds, so the generated code is kept between test runs.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import standaloneCode from "ajv/dist/standalone/index.js";
import type { TestProject } from "vitest/node";
import { routes } from "../../sandbox/forge/api.ts";

type Schema = Record<string, unknown> & { properties?: Record<string, Schema> };
type Content = { content?: Record<string, { schema?: Schema }> };
type Parameter = { name: string; in: string; required?: boolean; schema: Schema };

interface Operation {
  parameters?: Parameter[];
  requestBody?: Content & { required?: boolean };
  responses: Record<string, Content>;
}

interface Description {
  paths: Record<string, Record<string, Operation>>;
  components: Record<string, Record<string, Schema>>;
}

declare module "vitest" {
  interface ProvidedContext {
    openapiValidators: string;
  }
}

const require = createRequire(import.meta.url);

export function setup(project: TestProject): void {
  const inputs = [
    readFileSync(fileURLToPath(import.meta.url)),
    require("@octokit/openapi/package.json").version,
    require("ajv/package.json").version,
    ...Object.keys(routes),
  ];
  const hash = createHash("sha1").update(inputs.join("\n")).digest("hex");
  const file = fileURLToPath(
    new URL(`../../node_modules/.cache/openapi/${hash}.cjs`, import.meta.url),
  );
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, generate());
    renameSync(`${file}.${process.pid}`, file);
  }
  project.provide("openapiValidators", file);
}

/** A module that exports `<route> query`, `<route> body` and `<route> <status>`. */
function generate(): string {
  const path = require.resolve("@octokit/openapi/generated/api.github.com.json");
  const description = JSON.parse(readFileSync(path, "utf8")) as Description;
  correct(description.components.schemas);

  const options = {
    strict: false,
    logger: false,
    inlineRefs: false,
    validateSchema: false,
  } as const;
  const ajv = addFormats(new Ajv({ ...options, code: { source: true } }));
  const added = new Set<string>();
  const convert = (schema: unknown): unknown =>
    toJsonSchema(schema, (name) => {
      if (added.has(name)) return;
      added.add(name);
      ajv.addSchema(convert(description.components.schemas[name]) as Schema, name);
    });

  const exported: Record<string, string> = {};
  for (const route of Object.keys(routes)) {
    for (const [part, schema] of Object.entries(schemasOf(description, route))) {
      const id = `part${Object.keys(exported).length}`;
      ajv.addSchema(convert(schema) as Schema, id);
      exported[`${route} ${part}`] = id;
    }
  }
  // Ajv writes `exports.<name>`, which needs an identifier, so the real names are added afterwards.
  const code = standaloneCode(
    ajv,
    Object.fromEntries(Object.values(exported).map((id) => [id, id])),
  );
  const names = Object.entries(exported).map(([name, id]) => `exports["${name}"] = exports.${id};`);
  return [code, ...names].join("\n");
}

/** Allows null in the fields where GitHub is known to send it, against its own description. */
function correct(schemas: Record<string, Schema>): void {
  for (const name of ["pull-request", "pull-request-simple"]) {
    const { head, labels } = schemas[name].properties!;
    head.properties!.repo.nullable = true; // a deleted fork
    (labels.items as Schema).properties!.description.nullable = true;
  }
}

function schemasOf(description: Description, route: string): Record<string, Schema> {
  const [method, path] = route.split(" ");
  const operation = description.paths[path]?.[method.toLowerCase()];
  if (!operation) return {};
  const follow = <T extends object>(part: T): T => {
    if (!("$ref" in part)) return part;
    const [, , kind, name] = String(part.$ref).split("/");
    return description.components[kind][name] as T;
  };
  const jsonOf = (part?: Content) => part && follow(part).content?.["application/json"]?.schema;
  const query = (operation.parameters ?? []).map(follow).filter((p) => p.in === "query");
  const body = jsonOf(operation.requestBody);
  const answers = Object.entries(operation.responses).map(([code, part]) => [
    code,
    jsonOf(part) ?? {},
  ]);
  return {
    query: {
      properties: Object.fromEntries(query.map(({ name, schema }) => [name, asText(schema)])),
      required: query.filter((p) => p.required).map((p) => p.name),
      additionalProperties: false,
    },
    // GitHub ignores a field that it does not know, which would hide a misspelt one.
    body: { ...body, ...(body?.properties && { additionalProperties: false }) },
    ...Object.fromEntries(answers),
  };
}

/** In a query, every value is a string. */
function asText(schema: Schema): Schema {
  if (schema.type === "integer") return { type: "string", pattern: "^\\d+$" };
  return schema.type === "boolean" ? { enum: ["true", "false"] } : schema;
}

/** Rewrites OpenAPI 3.0's dialect, and calls `need` with the name of each schema referred to. */
function toJsonSchema(node: unknown, need: (name: string) => void): unknown {
  if (Array.isArray(node)) return node.map((item) => toJsonSchema(item, need));
  if (typeof node !== "object" || node === null) return node;
  const each = (map: object) =>
    Object.fromEntries(Object.entries(map).map(([key, value]) => [key, toJsonSchema(value, need)]));

  const { nullable, properties, $ref, ...keywords } = node as Schema;
  for (const remark of ["example", "examples", "default", "discriminator"]) delete keywords[remark];
  const schema = { ...each(keywords), ...(properties && { properties: each(properties) }) };
  if (typeof $ref === "string") {
    schema.$ref = $ref.slice($ref.lastIndexOf("/") + 1);
    need(schema.$ref);
  }
  return nullable ? { if: { type: "null" }, else: schema } : schema;
}
