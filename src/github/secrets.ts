// Stores secrets and variables in an environment. Load this module late: libsodium is large.
import sodium from "libsodium-wrappers";
import { hasStatus, type Repo } from "./client.ts";

const ROUTE = "/repos/{owner}/{repo}/environments/{environment_name}";

/** Stores a secret. Its value leaves this process only in a sealed box that GitHub alone can open. */
export async function storeSecret(
  repo: Repo,
  environment_name: string,
  name: string,
  value: string,
): Promise<void> {
  const { key, key_id } = await repo.get(`GET ${ROUTE}/secrets/public-key`, { environment_name });
  await sodium.ready;
  const box = sodium.crypto_box_seal(value, Buffer.from(key, "base64"));
  const encrypted_value = Buffer.from(box).toString("base64");
  await repo.write(
    `PUT ${ROUTE}/secrets/{secret_name}`,
    { environment_name, secret_name: name, key_id, encrypted_value },
    { what: `store the secret ${name}`, onUnknownOutcome: "repeat" },
  );
}

/** Creates a variable, or changes the one that has this name. */
export async function storeVariable(
  repo: Repo,
  environment_name: string,
  name: string,
  value: string,
): Promise<void> {
  const params = { environment_name, name, value };
  const options = { what: `store the variable ${name}`, onUnknownOutcome: "repeat" } as const;
  try {
    await repo.write(`POST ${ROUTE}/variables`, params, options);
  } catch (error) {
    if (!hasStatus(error, 409)) throw error;
    await repo.write(`PATCH ${ROUTE}/variables/{name}`, params, options);
  }
}
