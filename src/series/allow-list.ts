// The allow list, as pure functions. The root record lists the allowed logins, as in legacy
// GitGitGadget. A login can be given up and taken by someone else, so a second record ties each
// listed login to the ID of an account.
import * as z from "zod";
import type { Account } from "../github/accounts.ts";
import { defineRecord } from "../state/key.ts";
import type { RootRecord } from "../state/records.ts";
import { normalizeLogin } from "./people.ts";

/** Identifies a comment, with the time that orders it among others. */
export const commentStampSchema = z.object({
  kind: z.enum(["issue", "review"]),
  id: z.number(),
  createdAt: z.string(),
});

/** A maintainer's last `/allow` or `/disallow` for one account. */
const maintainerDecisionSchema = z.object({
  /** The account's login at that time. It is stored only for people who read the record. */
  login: z.string(),
  /** The maintainer's login. */
  by: z.string(),
  comment: commentStampSchema,
  /** True after a `/disallow`, which only a maintainer's `/allow` lifts. */
  blocked: z.boolean(),
  /** The `/allow` that lifted the last block. Commands from before it stay refused. */
  liftedBy: commentStampSchema.optional(),
});

const permissionsSchema = z.object({
  /** The account ID of each login in `allowedUsers`, by login in lower case. */
  accountIds: z.record(z.string(), z.number()).optional(),
  /** The maintainers' decisions about users, by the user's account ID. */
  maintainerDecisions: z.record(z.string(), maintainerDecisionSchema).optional(),
});

export const permissionsKey = defineRecord("gitgitgadget:permissions", permissionsSchema);

export type CommentStamp = z.infer<typeof commentStampSchema>;
export type MaintainerDecision = z.infer<typeof maintainerDecisionSchema>;
export type AccountRef = Pick<Account, "id" | "login">;

/** The two records that together say who is allowed. */
export interface AllowList {
  root: RootRecord;
  permissions: z.infer<typeof permissionsSchema>;
}

export interface AllowListEntry {
  login: string;
  /** Absent for an entry that an earlier program added, until its user gives a command. */
  id?: number;
  vouchedBy?: { login: string; at: string };
}

/** Whether comment `a` was written after `b`. Within one second, the higher ID is later. */
export const isLater = (a: CommentStamp, b: CommentStamp): boolean =>
  (a.createdAt.localeCompare(b.createdAt) || a.id - b.id) > 0;

export const isSameLogin = (a: string, b: string): boolean =>
  normalizeLogin(a) === normalizeLogin(b);

export function listEntries({ root, permissions }: AllowList): AllowListEntry[] {
  const ids = new Map(Object.entries(permissions.accountIds ?? {}));
  const vouchers = new Map(Object.entries(root.vouchedBy ?? {}));
  return (root.allowedUsers ?? []).map((login) => ({
    login,
    id: ids.get(normalizeLogin(login)),
    vouchedBy: vouchers.get(normalizeLogin(login)),
  }));
}

/** Returns the records for these entries. Of several entries with one login, the first is kept. */
export function withEntries(list: AllowList, all: readonly AllowListEntry[]): AllowList {
  const seen = new Set<string>();
  const entries = all.filter(({ login }) => seen.size < seen.add(normalizeLogin(login)).size);
  const byLogin = <T>(valueOf: (entry: AllowListEntry) => T | undefined) => {
    const pairs = entries.flatMap((entry) => {
      const value = valueOf(entry);
      return value === undefined ? [] : [[normalizeLogin(entry.login), value] as const];
    });
    return pairs.length ? Object.fromEntries(pairs) : undefined;
  };
  return {
    root: {
      ...list.root,
      allowedUsers: entries.map(({ login }) => login),
      vouchedBy: byLogin(({ vouchedBy }) => vouchedBy),
    },
    permissions: { ...list.permissions, accountIds: byLogin(({ id }) => id) },
  };
}

/** Whether an entry is for this account. Only an entry without an ID is matched by its login. */
export const isEntryFor = (entry: AllowListEntry, account: AccountRef): boolean =>
  entry.id === undefined ? isSameLogin(entry.login, account.login) : entry.id === account.id;

export const findEntry = (list: AllowList, account: AccountRef): AllowListEntry | undefined =>
  listEntries(list).find((entry) => isEntryFor(entry, account));

export const maintainerDecisionFor = (
  { permissions }: AllowList,
  { id }: AccountRef,
): MaintainerDecision | undefined => permissions.maintainerDecisions?.[id];

/** Whether the account is on the allow list, and not blocked by a maintainer's `/disallow`. */
export const isAllowed = (list: AllowList, account: AccountRef): boolean =>
  !!findEntry(list, account) && !maintainerDecisionFor(list, account)?.blocked;

/** The current login of some accounts, by ID. It is undefined for an account that was deleted. */
export type CurrentLogins = ReadonlyMap<number, string | undefined>;

/**
 * Brings the list up to date for these accounts. An entry without an ID gets it, the entry of a
 * renamed account gets the new login, and the entry of a deleted account is removed.
 */
export function withCurrentLogins(list: AllowList, logins: CurrentLogins): AllowList {
  const newLogins = new Map<string, string>();
  const entries = listEntries(list).flatMap((entry): AllowListEntry[] => {
    const id =
      entry.id ?? [...logins].find(([, login]) => login && isSameLogin(login, entry.login))?.[0];
    if (id === undefined || !logins.has(id)) return [entry];
    const login = logins.get(id);
    if (!login) return [];
    if (isSameLogin(login, entry.login)) return [{ ...entry, id }];
    newLogins.set(normalizeLogin(entry.login), login);
    return [{ ...entry, id, login }];
  });
  const withNewVouchers = entries.map((entry) => {
    const { vouchedBy } = entry;
    const login = vouchedBy && newLogins.get(normalizeLogin(vouchedBy.login));
    return login ? { ...entry, vouchedBy: { ...vouchedBy, login } } : entry;
  });
  return withEntries(list, withNewVouchers);
}
