import {
  findEntry,
  isAllowed,
  isSameLogin,
  listEntries,
  permissionsKey,
  withCurrentLogins
} from "./series-allow-list.js";
import {
  isMaintainer
} from "./series-people.js";
import {
  rootKey
} from "./run-context.js";
import {
  canonicalJson,
  getLoginById
} from "./github-bot.js";

// src/series/permissions.ts
import { isDeepStrictEqual } from "node:util";
async function readAllowList(state) {
  const [root = {}, permissions = {}] = await Promise.all([
    state.get(rootKey),
    state.get(permissionsKey)
  ]);
  return { root, permissions };
}
function writeAllowList(transaction, stored, next) {
  const differs = (part) => !isDeepStrictEqual(stored[part], next[part]) && canonicalJson(stored[part]) !== canonicalJson(next[part]);
  if (differs("root")) transaction.set(rootKey, next.root);
  if (differs("permissions")) transaction.set(permissionsKey, next.permissions);
}
async function isPermitted(services, pull, account) {
  const list = await readAllowList(services.state);
  return isAllowed(list, account) || isMaintainer(services, pull, account.login);
}
async function findCurrentLogins({ mirror, state }, account) {
  const entries = listEntries(await readAllowList(state));
  const logins = /* @__PURE__ */ new Map([[account.id, account.login]]);
  for (const login of logins.values()) {
    const id = entries.find((entry) => login && isSameLogin(entry.login, login))?.id;
    if (id !== void 0 && !logins.has(id)) logins.set(id, await getLoginById(mirror, id));
  }
  return logins;
}
async function planAccountUpdate(services, account) {
  const list = await readAllowList(services.state);
  const own = findEntry(list, account);
  const isUpToDate = own ? own.id !== void 0 && isSameLogin(own.login, account.login) : !listEntries(list).some(({ login }) => isSameLogin(login, account.login));
  if (isUpToDate) return void 0;
  const logins = await findCurrentLogins(services, account);
  return async (transaction) => {
    const stored = await readAllowList(transaction);
    writeAllowList(transaction, stored, withCurrentLogins(stored, logins));
  };
}

export {
  readAllowList,
  writeAllowList,
  isPermitted,
  findCurrentLogins,
  planAccountUpdate
};
