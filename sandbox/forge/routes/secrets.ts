// The routes for secrets and variables. A secret is kept as it was sent, in a sealed box.
import { generateKeyPairSync } from "node:crypto";
import { object, string } from "zod";
import { asAdmin } from "../admin.ts";
import { type Call, created, noContent, type Routes } from "../call.ts";
import { ApiError, found } from "../errors.ts";
import { counted, environmentOf, TIMES } from "./settings.ts";

let keys: { publicKey: Buffer; privateKey: Buffer } | undefined;

/** Returns the X25519 key pair for secrets. A test can open a stored secret with it. */
export function secretKeys() {
  if (keys) return keys;
  const { x = "", d = "" } = generateKeyPairSync("x25519").privateKey.export({ format: "jwk" });
  keys = { publicKey: Buffer.from(x, "base64url"), privateKey: Buffer.from(d, "base64url") };
  return keys;
}

const KEY_ID = "1001";
const ENVIRONMENT = "/repos/{owner}/{repo}/environments/{environment_name}";
const variable = object({ name: string(), value: string() });

const environment = (call: Call) => environmentOf(call, asAdmin(call));
const valuesOf = (call: Call) => (environment(call).values ??= {});
const secretsPage = (call: Call, names: string[]) =>
  call.page(names, (name) => ({ name, ...TIMES }), counted("secrets", names));

export const secretRoutes: Routes = {
  "GET /repos/{owner}/{repo}/actions/secrets": (call) => secretsPage(call, asAdmin(call).secrets),

  [`GET ${ENVIRONMENT}/secrets`]: (call) => secretsPage(call, environment(call).secrets),

  [`GET ${ENVIRONMENT}/secrets/public-key`]: (call) => {
    environment(call);
    return { key_id: KEY_ID, key: secretKeys().publicKey.toString("base64") };
  },

  [`PUT ${ENVIRONMENT}/secrets/{secret_name}`]: (call) => {
    const { key_id, encrypted_value } = call.input(
      object({ key_id: string(), encrypted_value: string() }),
    );
    if (key_id !== KEY_ID) throw new ApiError(422, "Bad request - key_id is not valid");
    const [name, { secrets }] = [call.param("secret_name"), environment(call)];
    valuesOf(call)[name] = encrypted_value;
    if (secrets.includes(name)) return noContent();
    secrets.push(name);
    return created({});
  },

  [`POST ${ENVIRONMENT}/variables`]: (call) => {
    const { name, value } = call.input(variable);
    if (name in valuesOf(call)) throw new ApiError(409, "Already exists");
    valuesOf(call)[name] = value;
    return created({});
  },

  [`PATCH ${ENVIRONMENT}/variables/{name}`]: (call) => {
    found(valuesOf(call)[call.param("name")]);
    valuesOf(call)[call.param("name")] = call.input(object({ value: string() })).value;
    return noContent();
  },
};
