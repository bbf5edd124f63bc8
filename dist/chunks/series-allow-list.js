import {
  normalizeLogin
} from "./series-people.js";
import {
  defineRecord
} from "./github-bot.js";

// src/series/allow-list.ts
import * as z from "../vendor/zod.js";
var commentStampSchema = z.object({
  kind: z.enum(["issue", "review"]),
  id: z.number(),
  createdAt: z.string()
});
var maintainerDecisionSchema = z.object({
  /** The account's login at that time. It is stored only for people who read the record. */
  login: z.string(),
  /** The maintainer's login. */
  by: z.string(),
  comment: commentStampSchema,
  /** True after a `/disallow`, which only a maintainer's `/allow` lifts. */
  blocked: z.boolean(),
  /** The `/allow` that lifted the last block. Commands from before it stay refused. */
  liftedBy: commentStampSchema.optional()
});
var permissionsSchema = z.object({
  /** The account ID of each login in `allowedUsers`, by login in lower case. */
  accountIds: z.record(z.string(), z.number()).optional(),
  /** The maintainers' decisions about users, by the user's account ID. */
  maintainerDecisions: z.record(z.string(), maintainerDecisionSchema).optional()
});
var permissionsKey = defineRecord("gitgitgadget:permissions", permissionsSchema);
var isLater = (a, b) => (a.createdAt.localeCompare(b.createdAt) || a.id - b.id) > 0;
var isSameLogin = (a, b) => normalizeLogin(a) === normalizeLogin(b);
function listEntries({ root, permissions }) {
  const ids = new Map(Object.entries(permissions.accountIds ?? {}));
  const vouchers = new Map(Object.entries(root.vouchedBy ?? {}));
  return (root.allowedUsers ?? []).map((login) => ({
    login,
    id: ids.get(normalizeLogin(login)),
    vouchedBy: vouchers.get(normalizeLogin(login))
  }));
}
function withEntries(list, all) {
  const seen = /* @__PURE__ */ new Set();
  const entries = all.filter(({ login }) => seen.size < seen.add(normalizeLogin(login)).size);
  const byLogin = (valueOf) => {
    const pairs = entries.flatMap((entry) => {
      const value = valueOf(entry);
      return value === void 0 ? [] : [[normalizeLogin(entry.login), value]];
    });
    return pairs.length ? Object.fromEntries(pairs) : void 0;
  };
  return {
    root: {
      ...list.root,
      allowedUsers: entries.map(({ login }) => login),
      vouchedBy: byLogin(({ vouchedBy }) => vouchedBy)
    },
    permissions: { ...list.permissions, accountIds: byLogin(({ id }) => id) }
  };
}
var isEntryFor = (entry, account) => entry.id === void 0 ? isSameLogin(entry.login, account.login) : entry.id === account.id;
var findEntry = (list, account) => listEntries(list).find((entry) => isEntryFor(entry, account));
var maintainerDecisionFor = ({ permissions }, { id }) => permissions.maintainerDecisions?.[id];
var isAllowed = (list, account) => !!findEntry(list, account) && !maintainerDecisionFor(list, account)?.blocked;
function withCurrentLogins(list, logins) {
  const newLogins = /* @__PURE__ */ new Map();
  const entries = listEntries(list).flatMap((entry) => {
    const id = entry.id ?? [...logins].find(([, login2]) => login2 && isSameLogin(login2, entry.login))?.[0];
    if (id === void 0 || !logins.has(id)) return [entry];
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

export {
  commentStampSchema,
  permissionsKey,
  isLater,
  isSameLogin,
  listEntries,
  withEntries,
  isEntryFor,
  findEntry,
  maintainerDecisionFor,
  isAllowed,
  withCurrentLogins
};
