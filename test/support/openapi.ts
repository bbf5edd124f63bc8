// Validates every API request of a scenario, and the sandbox's answer, against @octokit/openapi.
import { createRequire } from "node:module";
import type { ValidateFunction } from "ajv";
import { inject } from "vitest";
import type { Reply } from "../../sandbox/forge/call.ts";
import type { Exchange } from "../../sandbox/traffic.ts";

let validators: Record<string, ValidateFunction | undefined> | undefined;

function validator(route: string | undefined, part: string | number) {
  validators ??= createRequire(import.meta.url)(inject("openapiValidators"));
  return validators?.[`${route} ${part}`];
}

/** Lists the parts of a request and its answer that do not match the OpenAPI description. */
export function mismatches({ route, path, input }: Exchange, { status, body }: Reply): string[] {
  if (!validator(route, "query")) return [`GitHub has no route ${route}`];
  const check = (part: string | number, value: unknown) => {
    const validate = validator(route, part);
    if (!validate) return [`${route} never answers with ${part}`];
    if (validate(value)) return [];
    const errors = validate.errors!.map(
      ({ instancePath, message, params }) => `${instancePath} ${message} ${JSON.stringify(params)}`,
    );
    return [`${route}, ${typeof part === "number" ? "answer" : part}: ${errors.join("; ").trim()}`];
  };
  // The description lists few of a route's error statuses, so an unlisted one is accepted.
  const described = status < 400 || validator(route, status) !== undefined;
  const isJson = !Buffer.isBuffer(body);
  return [
    ...check("query", Object.fromEntries(new URL(path, "http://forge").searchParams)),
    ...(input === undefined ? [] : check("body", input)),
    ...(described && isJson ? check(status, JSON.parse(JSON.stringify(body ?? {}))) : []),
  ];
}
