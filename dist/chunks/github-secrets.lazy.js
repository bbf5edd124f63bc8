import {
  hasStatus
} from "./github-client.js";
import "./util-retry.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-time.js";

// src/github/secrets.ts
import sodium from "../vendor/libsodium-wrappers.js";
var ROUTE = "/repos/{owner}/{repo}/environments/{environment_name}";
async function storeSecret(repo, environment_name, name, value) {
  const { key, key_id } = await repo.get(`GET ${ROUTE}/secrets/public-key`, { environment_name });
  await sodium.ready;
  const box = sodium.crypto_box_seal(value, Buffer.from(key, "base64"));
  const encrypted_value = Buffer.from(box).toString("base64");
  await repo.write(
    `PUT ${ROUTE}/secrets/{secret_name}`,
    { environment_name, secret_name: name, key_id, encrypted_value },
    { what: `store the secret ${name}`, onUnknownOutcome: "repeat" }
  );
}
async function storeVariable(repo, environment_name, name, value) {
  const params = { environment_name, name, value };
  const options = { what: `store the variable ${name}`, onUnknownOutcome: "repeat" };
  try {
    await repo.write(`POST ${ROUTE}/variables`, params, options);
  } catch (error) {
    if (!hasStatus(error, 409)) throw error;
    await repo.write(`PATCH ${ROUTE}/variables/{name}`, params, options);
  }
}
export {
  storeSecret,
  storeVariable
};
