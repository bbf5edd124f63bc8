// Reads and stores the allow list, and answers who is permitted.
import { isDeepStrictEqual } from "node:util";
import { type Account, getLoginById } from "../github/accounts.ts";
import type { PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { canonicalJson } from "../state/key.ts";
import { rootKey } from "../state/records.ts";
import type { StateReader, Transaction } from "../state/transaction.ts";
import {
  type AccountRef,
  type AllowList,
  type CurrentLogins,
  findEntry,
  isAllowed,
  isSameLogin,
  listEntries,
  permissionsKey,
  withCurrentLogins,
} from "./allow-list.ts";
import { isMaintainer } from "./people.ts";

export async function readAllowList(state: StateReader): Promise<AllowList> {
  const [root = {}, permissions = {}] = await Promise.all([
    state.get(rootKey),
    state.get(permissionsKey),
  ]);
  return { root, permissions };
}

/** Writes those records of `next` that differ from the records of `stored`. */
export function writeAllowList(transaction: Transaction, stored: AllowList, next: AllowList): void {
  const differs = (part: keyof AllowList) =>
    !isDeepStrictEqual(stored[part], next[part]) &&
    canonicalJson(stored[part]) !== canonicalJson(next[part]);
  if (differs("root")) transaction.set(rootKey, next.root);
  if (differs("permissions")) transaction.set(permissionsKey, next.permissions);
}

/**
 * Returns true if the account may use the commands that send mail: it is on the allow list, or it
 * has write access. Throws if GitHub or the state cannot tell.
 */
export async function isPermitted(
  services: Services,
  pull: PullRef,
  account: AccountRef,
): Promise<boolean> {
  const list = await readAllowList(services.state);
  return isAllowed(list, account) || isMaintainer(services, pull, account.login);
}

/**
 * Returns the account's login. If the list has that login for another account, which must have been
 * renamed or deleted since, this also asks GitHub for the current login of that other account.
 */
export async function findCurrentLogins(
  { mirror, state }: Services,
  account: AccountRef,
): Promise<CurrentLogins> {
  const entries = listEntries(await readAllowList(state));
  const logins = new Map<number, string | undefined>([[account.id, account.login]]);
  // The loop also visits the accounts that it adds, as their new logins may be listed too.
  for (const login of logins.values()) {
    const id = entries.find((entry) => login && isSameLogin(entry.login, login))?.id;
    if (id !== undefined && !logins.has(id)) logins.set(id, await getLoginById(mirror, id));
  }
  return logins;
}

/**
 * Returns a state update that stores the ID or the new login of an account that gave a command, or
 * undefined if the allow list is already right about this account and its login.
 */
export async function planAccountUpdate(
  services: Services,
  account: Account,
): Promise<((transaction: Transaction) => Promise<void>) | undefined> {
  const list = await readAllowList(services.state);
  const own = findEntry(list, account);
  const isUpToDate = own
    ? own.id !== undefined && isSameLogin(own.login, account.login)
    : !listEntries(list).some(({ login }) => isSameLogin(login, account.login));
  if (isUpToDate) return undefined;
  const logins = await findCurrentLogins(services, account);
  return async (transaction) => {
    const stored = await readAllowList(transaction);
    writeAllowList(transaction, stored, withCurrentLogins(stored, logins));
  };
}
